//! Claims, trees and traces as text.

mod common;

use certify::{Options, Selection};
use common::*;

fn claims(text: &str, options: &Options) -> Vec<String> {
    let bytes = holds_with(text, options).certificate.unwrap().bytes;
    certify::verify("test.cert", &bytes, options).claims.into_iter().map(|claim| claim.judgement).collect()
}

#[track_caller]
fn assert_claims(text: &str, judgement: &str) {
    let claims = claims(text, &Options::default());
    assert!(claims.iter().any(|claim| claim == judgement), "{claims:#?}");
}

fn trees(text: &str, width: Option<usize>) -> String {
    let (mut selection, mut out) = (Selection::default(), Vec::new());
    selection.width = width;
    certify::show(&mut out, &certificate(text), selection, &Options::default()).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn an_image_is_its_source_with_a_star() {
    assert_claims("type P = [x: Int] def p = [x = 1] check p : P", "|- p : P ==> |- p* : P*");
    assert_claims("check [x: Int] <: []", "|- [x: Int] <: [] ==> |- [x: Int]* <: []*");
    assert_claims("type P = [] check P -> Int <: Top", "|- P -> Int ==> |- P* -> Int");
    assert_claims("type F = Int -> Int check F <: Top", "|- F ==> |- F");
    assert_claims("calculus sob check Self(X) [l: X] <: Top", "|- Self(X) [l: X] ==> |- (Self(X) [l: X])*");
    assert_claims(
        "calculus self assume Y <: Top check Obj(X)[l: Y] <: Top",
        "Y <: Top |- Obj(X)[l: Y] ==> Y <: Top |- Obj(X)[l: Y]*",
    );
}

#[test]
fn the_node_that_gives_an_image_spells_it_out() {
    assert!(trees("type P = [] check P <: Top", None).contains("type P => mu(Y) Some(X <: Y) {#self: X}    (Image"));
}

#[test]
fn what_the_user_wrote_gets_no_star() {
    let text = "check Int -> Int <: Top check [arg: Int, val: Int] <: Top";
    let claims = claims(text, &options(|options| options.to = Some("objects".into())));
    assert!(claims.contains(&"|- [arg: Int, val: Int] <: Top".into()), "{claims:#?}");
}

#[test]
fn a_tree_is_wrapped_and_loses_nothing() {
    let text = read("corpus/programs/points.ob");
    let signs = |tree: &str| {
        let is_depth = |word: &&str| word.trim_matches(['<', '>']).parse::<usize>().is_ok() && word.starts_with('<');
        tree.split_whitespace().filter(|word| !is_depth(word)).collect::<String>()
    };
    for width in [40, 80] {
        let wrapped = trees(&text, Some(width));
        assert_eq!(wrapped.lines().map(|line| line.chars().count()).max(), Some(width));
        assert!(signs(&wrapped) == signs(&trees(&text, None)));
    }
    assert!(trees("check 1", Some(0)).contains('1'));
}

#[test]
fn a_trace_shows_a_step_that_is_far_into_a_term() {
    let fields = lines(40, |n| format!("field{n} = {n},"));
    let text = format!("calculus fmu check {{{fields} last = 20 + 22}} ~> {{{fields} last = 42}}");
    let report = holds_with(&text, &options(|options| options.trace = true));
    let [step] = &report.statements[0].trace[..] else { panic!("{report}") };
    assert!(step.starts_with("(Eval Plus) ...") && step.ends_with("last = 42}"), "{step}");
}
