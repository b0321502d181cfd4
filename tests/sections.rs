//! A long file is checked in sections, and nothing but the size of its certificate shows that.

mod common;

use certify::{Options, Report, Source, Status, Verdict};
use common::*;
use std::collections::HashSet;

/// Enough for four sections.
const STATEMENTS: usize = 120;

/// A comment after its keyword makes each statement long, and leaves it cheap.
fn long_file(start: &str, statement: impl Fn(usize) -> String) -> String {
    let padding = format!(" /* {} */ ", "-".repeat(2000));
    format!("{start}\n{}", lines(STATEMENTS, |number| statement(number).replacen(' ', &padding, 1)))
}

fn objects() -> String {
    long_file("type Point = [x: Int] def origin = [x = 0] assume z : Point", |n| match n % 4 {
        0 => format!("eval (origin.x := {n}).x + 1"),
        1 => format!("check [x = {n}, y{} = z] : Point", n % 3),
        2 => format!("reject origin : [x: Int, l{n}: Int]"),
        _ => "check fun(p: Point) p.x + z.x".into(),
    })
}

fn on_threads(threads: usize, options: &Options) -> Options {
    let mut options = options.clone();
    options.threads = threads;
    options
}

/// A file that is to be drawn is never split.
fn in_one_piece(text: &str, options: &Options) -> Report {
    let mut options = options.clone();
    options.for_showing = true;
    check_with(text, &options)
}

fn bytes(report: &Report) -> &[u8] {
    &report.certificate.as_ref().unwrap().bytes
}

fn statements(report: &Report) -> serde_json::Value {
    serde_json::json!(report.statements)
}

#[track_caller]
fn agrees_with_one_piece(text: &str, options: &Options) {
    let whole = in_one_piece(text, options);
    let split = holds_with(text, options);
    assert!(split.certificate.as_ref().unwrap().nodes > whole.certificate.as_ref().unwrap().nodes, "it is not split");
    assert_eq!(statements(&split), statements(&whole));
    for threads in [2, 3, 8] {
        assert!(bytes(&holds_with(text, &on_threads(threads, options))) == bytes(&split), "on {threads} threads");
    }
    let listing = |report: &Report| {
        let verification = certify::verify("test.cert", bytes(report), options);
        serde_json::json!([verification.abbreviations, verification.claims, verification.denials])
    };
    assert_eq!(listing(&split), listing(&whole));
    let gate = certify::gate("test.cert", bytes(&whole), &Source::new("test.ob", text), options);
    assert_eq!(gate.status, Status::Holds, "{:?}", gate.error);

    let mut terms = certify::document(bytes(&split), options).unwrap().terms;
    for term in &mut terms {
        if let certify::certificate::TermEntry::Node { names, .. } = term {
            *names = None;
        }
    }
    assert_eq!(HashSet::<_>::from_iter(&terms).len(), terms.len(), "a term has two entries");
}

#[test]
fn a_built_in_calculus_gives_the_same_claims_on_any_threads() {
    agrees_with_one_piece(&objects(), &Options::default());
}

#[test]
fn a_users_calculus_gives_the_same_claims_and_denials_on_any_threads() {
    let path = root().join("corpus/own/stlc.rules");
    let rules = certify::load_calculus(&path, &Options::default()).unwrap();
    let text = long_file(&format!("calculus {path:?}\ndef double = fun(x: Int) plus x x"), |n| match n % 4 {
        0 => format!("eval double {n}"),
        1 => format!("check |- double (double {n}) : _"),
        2 => format!("reject |- double (cons {} nil) : _", n % 3),
        _ => "stuck hd nil".into(),
    });
    agrees_with_one_piece(&text, &options(|options| options.rules = Some(rules)));
}

#[test]
fn a_declaration_that_fails_is_reported_once() {
    let text =
        long_file("def broken = 1 + true", |n| if n % 50 == 0 { "eval broken".into() } else { format!("eval {n}") });
    let split = check_with(&text, &on_threads(2, &Options::default()));
    assert_eq!(split.status, Status::Fails);
    assert_eq!(split.errors.len(), 3);
    assert_eq!(statements(&split), statements(&in_one_piece(&text, &Options::default())));
}

#[test]
fn a_file_in_which_a_statement_gives_up_is_checked_in_one_piece() {
    let text = long_file("", |n| if n == 70 { "eval 1 + 2 + 3 + 4".into() } else { format!("eval {n} + 1") });
    let options = options(|options| options.fuel = 2);
    let whole = in_one_piece(&text, &options);
    assert_eq!(whole.statements[69].verdict, Verdict::GaveUp);
    for threads in [1, 2] {
        assert_eq!(statements(&check_with(&text, &on_threads(threads, &options))), statements(&whole));
    }
}

#[test]
fn a_syntax_error_in_the_last_section_refuses_the_whole_file() {
    let start = format!("calculus {:?}", root().join("corpus/own/stlc.rules"));
    let text = long_file(&start, |n| if n == STATEMENTS { "eval plus )".into() } else { format!("eval plus {n} 1") });
    let report = check_with(&text, &on_threads(2, &Options::default()));
    assert_eq!((report.status, report.statements.len()), (Status::BadInput, 0));
    assert_eq!(report.error, in_one_piece(&text, &Options::default()).error);
}
