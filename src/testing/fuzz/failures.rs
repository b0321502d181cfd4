//! Which reports on a generated program are counterexamples, and how one is shown.

use crate::calculi::Cause;
use crate::check::report::{Report, Status, Verdict};
use crate::notation::source::Source;
use crate::options::Options;

pub fn is_counterexample(report: &Report) -> bool {
    let mut failures = report.statements.iter().filter(|statement| statement.verdict == Verdict::Failed);
    // By a user's rules, a random program need not have the type that it was made for.
    let counts = |cause: Option<Cause>| match report.rules {
        Some(_) => matches!(cause, Some(Cause::Refutes(_) | Cause::GetsStuck)),
        None => cause != Some(Cause::OutsideTranslation),
    };
    report.status > Status::Fails || failures.any(|failure| counts(failure.cause)) || is_typed_and_stuck(report)
}

/// The trial's statements say that its term has a type, so a `stuck` among them contradicts soundness.
pub fn is_typed_and_stuck(report: &Report) -> bool {
    let is_typed_by_own_rules =
        report.rules.is_some() && report.statements.iter().any(|statement| statement.ty.is_some());
    (report.unsound || is_typed_by_own_rules)
        && report.status == Status::Holds
        && report.statements.iter().any(|statement| statement.kind == "stuck")
}

/// What tells one kind of failure from another.
fn symptom(report: &Report) -> (Status, Option<Cause>) {
    let failed = report.statements.iter().find(|statement| statement.verdict == Verdict::Failed);
    (report.status, failed.and_then(|statement| statement.cause))
}

pub fn fails_alike(report: &Report, first: &Report) -> bool {
    is_counterexample(report) && symptom(report) == symptom(first)
}

pub fn check_text(text: &str, options: &Options) -> Report {
    crate::check::certify(&Source::new("random.ob", text), options)
}

/// The file, after a comment that says why it fails.
pub fn explained(program: &str, options: &Options) -> String {
    let report = check_text(program, options);
    let reasons =
        report.statements.iter().filter_map(|statement| statement.message.as_deref()).chain(report.error.as_deref());
    let comment: String = reasons.flat_map(str::lines).map(|line| format!("// {line}\n")).collect();
    comment + program
}
