//! The gate for CI: is this a certificate of exactly this source?
//!
//! Anyone can copy a hash of the source, so the gate checks the source again and compares the claims. The derivations
//! may differ, and so may lines and names, which are hints.

use crate::certificate::Import;
use crate::logic::{Store, Term, Theory};
use crate::print::Style;
use crate::report::{Error, Report, Status};
use crate::verify::{Verification, with_verified};
use crate::{Options, Source};
use certify_kernel::certificate::Certificate;

/// A claim without its derivation: the calculus, the form of judgement and the arguments.
type Statement = (usize, usize, Vec<Term>);

/// Verifies a certificate, and that its claims are those of `source`, whose `reject` statements must hold too.
pub fn gate(file: &str, bytes: &[u8], source: &Source, options: &Options) -> Verification {
    let compare = |theory: &'static Theory, given: &Certificate| {
        let report = crate::certify(source, options);
        let Some(wanted) = &report.certificate else {
            let error = report.as_error();
            return Err(Error::new(error.status, format!("its source does not pass:\n{error}")));
        };
        let mut import = Import::new(given, Store::new(theory));
        let verification = Verification::of(file, &mut import, options);
        let (given, wanted) = (statements(&mut import), Certificate::decode(theory.library, &wanted.bytes)?);
        match first_difference(&given, &mut Import::new(&wanted, import.store), &verification, &report) {
            Some(difference) => Err(Error::new(Status::Fails, difference)),
            None => Ok(verification),
        }
    };
    with_verified(bytes, options.policy(), options.threads, compare)
        .unwrap_or_else(|error| Verification::refused(file, error.about(file)))
}

fn statements(import: &mut Import) -> Vec<Statement> {
    let certificate = import.certificate;
    let statement = |&(_, node): &(u32, u32)| {
        let cited = certificate.node(node as usize).cited;
        (cited.calculus, cited.rule.conclusion.form, import.conclusion(node as usize))
    };
    certificate.header.claims.iter().map(statement).collect()
}

fn first_difference(
    given: &[Statement],
    import: &mut Import,
    verification: &Verification,
    report: &Report,
) -> Option<String> {
    let (wanted, certificate) = (statements(import), import.certificate);
    let position = (0..given.len().max(wanted.len())).find(|&position| given.get(position) != wanted.get(position))?;
    let is_theorem = |statement: &Statement| certificate.library.calculi[statement.0].between.is_some();
    let advice = match [given, &wanted].map(|statements| statements.iter().any(is_theorem)) {
        [false, true] if !given.is_empty() => "\n  it has no theorem instances: was it made with --no-translate?",
        [true, false] if !wanted.is_empty() => "\n  it has theorem instances, and none are asked for here",
        _ => "",
    };
    let found = verification.claims.get(position).map_or("nothing more", |claim| &claim.judgement);
    let Some(&(line, node)) = certificate.header.claims.get(position) else {
        return Some(format!("it claims more than {} states: {found}{advice}", report.file));
    };
    let statement = report.statements.iter().find(|statement| statement.line == line as usize);
    let (text, needed) =
        (statement.map_or("", |statement| &statement.text), import.judgement(node as usize, Style::default()));
    Some(format!(
        "it does not certify {}:{line}: {text}\n  that needs:  {needed}\n  it claims:   {found}{advice}",
        report.file
    ))
}
