//! Tries the parser and the printer of users' calculi on each other.

use super::{UserStatement, WrittenJudgement, parse_program, rule_file_of};
use crate::calculi::user::load_rules;
use crate::notation::grammar::TOKENS_OF_A_LONG_TEXT;
use crate::notation::source::Source;
use crate::notation::{FULL, Names, Printer, Style};
use crate::term::{Store, Term};
use crate::terminal::Palette;
use crate::theory::Theory;
use std::path::Path;

/// Reads `program` by `rules`, and gives the number of its judgements. A faulty text has none.
///
/// # Panics
///
/// If one of them is printed so that it does not read back.
pub fn read_and_print(rules: &str, program: &str) -> usize {
    let loaded = load_rules(Path::new("input.rules"), &mut |_| Ok(rules.into()), Palette::default());
    let theory = loaded.map(|loaded| loaded.theory).ok();
    let Some(theory) = theory.filter(|theory| theory.calculus_by_templates().is_some()) else { return 0 };
    let source = Source::new("input.ob", program);
    let mut store = Store::new(&theory.vocabulary);
    let statements = parse_program(&theory, &mut store, &source).unwrap_or_else(|errors| {
        errors.iter().for_each(|error| drop(source.render(error.span, &error.message, Palette::default())));
        Vec::new()
    });
    require_same_if_long(&theory, &mut store, program);
    let judgements = statements.iter().filter_map(|written| match &written.statement {
        UserStatement::Check(judgement) | UserStatement::Reject(judgement) => Some(judgement),
        _ => None,
    });
    let style = Style::new(&theory, theory.calculus_by_templates(), false);
    judgements.map(|judgement| read_back(&theory, &mut store, judgement, style)).filter(|text| !text.is_empty()).count()
}

/// The text of a judgement, which must read as that judgement unless it is cut.
pub(super) fn read_back(theory: &Theory, store: &mut Store, judgement: &WrittenJudgement, style: Style) -> String {
    let args: Vec<Term> =
        judgement.args.iter().map(|&arg| if arg == Term::NONE { store.blank() } else { arg }).collect();
    let names = Names::default();
    let mut printer = Printer::new(store, &names, style);
    let text = printer.judgement(judgement.form, &args, "", FULL);
    if !printer.has_cut() {
        let read = parse_program(theory, store, &Source::new("printed.ob", &format!("check {text}")));
        require_same_if_long(theory, store, &format!("check {text}"));
        let is_same = |its: &WrittenJudgement| its.form == judgement.form && its.args == judgement.args;
        let statement = read.as_ref().ok().and_then(|statements| statements.first()).map(|its| &its.statement);
        assert!(matches!(statement, Some(UserStatement::Check(its)) if is_same(its)), "{text}\nreads as {read:?}");
    }
    text
}

/// A long text is first read in a faster way, which must not show. Semicolons before the first statement make it long.
pub(super) fn require_same_if_long(theory: &Theory, store: &mut Store, program: &str) {
    let source = Source::new("input.ob", program);
    let (heading, body) = source.text().split_at(rule_file_of(&source).map_or(0, |(_, span)| span.end as usize));
    let [short, long] = ["  ", "; "].map(|padding| {
        let text = format!("{heading}{}\n{body}", padding.repeat(TOKENS_OF_A_LONG_TEXT));
        parse_program(theory, store, &Source::new("input.ob", &text))
    });
    // A longer text may take more work.
    if !short.as_ref().is_err_and(|errors| errors.iter().any(|error| error.is_limit)) {
        assert_eq!(format!("{short:?}"), format!("{long:?}"), "{program}");
    }
}
