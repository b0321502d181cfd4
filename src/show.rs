//! Derivations and rules, for reading.

use crate::Options;
use crate::calculus::Calculus;
use crate::certificate::Import;
use crate::logic::{System, Theory};
use crate::print::Style;
use crate::print::rules::RuleText;
use crate::report::{Error, Status};
use crate::verify::with_verified;
use certify_kernel::certificate::Certificate;
use certify_kernel::rule::Origin;
use serde::Serialize;
use std::io::{self, ErrorKind, Write};

/// Which part of a certificate to show.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Only the claims of the statement that starts on this line.
    pub line: Option<usize>,
    /// Only this many levels of premises.
    pub depth: Option<usize>,
}

impl Selection {
    /// The line and the node of each selected claim.
    pub(crate) fn claims(self, certificate: &Certificate) -> Result<Vec<(u32, u32)>, Error> {
        let mut claims = certificate.header.claims.clone();
        claims.retain(|&(line, _)| self.line.is_none_or(|wanted| wanted == line as usize));
        match self.line.filter(|_| claims.is_empty()) {
            Some(line) => Err(Error::new(Status::BadInput, format!("no certified statement starts on line {line}"))),
            None => Ok(claims),
        }
    }
}

/// Verifies a certificate, and gives its rules and derivations as a Coq file. A proof has all its levels.
pub fn coq(bytes: &[u8], selection: Selection, options: &Options) -> Result<String, Error> {
    with_verified(bytes, options.policy(), options.threads, |theory, certificate| {
        crate::coq::export(theory, certificate, &selection.claims(certificate)?)
    })
}

/// Verifies a certificate, and writes its derivations as indented trees. A closed pipe ends it quietly.
pub fn show(out: &mut dyn Write, bytes: &[u8], selection: Selection, options: &Options) -> Result<(), Error> {
    with_verified(bytes, options.policy(), options.threads, |theory, certificate| {
        let claims = selection.claims(certificate)?;
        let (mut import, mut shown) = (Import::new(theory, certificate), Default::default());
        let style = Style { unicode: options.unicode, ..Style::default() };
        let mut write = || -> io::Result<()> {
            if certificate.rules.iter().any(|cited| cited.origin == Origin::Unsound) {
                writeln!(out, "UNSOUND: this certificate uses rules that are wrong on purpose")?;
            }
            import.abbreviations(style).try_for_each(|line| writeln!(out, "{line}"))?;
            for &(line, node) in &claims {
                writeln!(out, "\nline {line}")?;
                import.derivation(out, node as usize, selection.depth, &mut shown, style)?;
            }
            out.flush()
        };
        match write() {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::new(Status::BadInput, format!("cannot write: {error}")))
            }
            _ => Ok(()),
        }
    })
}

/// A rule that the kernel enforces, in one calculus.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuleReport {
    pub calculus: &'static str,
    /// The rule file that it stands in.
    pub fragment: &'static str,
    pub name: &'static str,
    pub origin: String,
    /// Where a printed rule is printed.
    pub reference: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub conditions: Vec<String>,
    /// The SHA-256 of `canonical`, by which certificates name the rule.
    pub hash: String,
    pub canonical: &'static str,
    /// The premises over a named bar.
    #[serde(skip)]
    pub text: String,
}

/// The rules of a calculus and of its translation, or those of all calculi.
pub fn rules(calculus: Option<&str>, options: &Options) -> Result<Vec<RuleReport>, Error> {
    let theory = Theory::standard().map_err(Error::bug)?;
    let calculi = &theory.library.calculi;
    if let Some(unknown) = calculus.filter(|name| theory.system(name).is_none()) {
        return Err(Error::new(Status::BadInput, Calculus::unknown(unknown)));
    }
    let is_wanted = |index: &usize| {
        let source = calculi[*index].between.map_or(*index, |(source, _)| source);
        calculus.is_none_or(|name| [*index, source].iter().any(|&index| calculi[index].name == name))
    };
    let rules = (0..calculi.len()).filter(is_wanted).flat_map(|index| theory.rules(System(index as u16)));
    let allowed = rules.filter(|&id| !options.strict || options.policy().allows(theory.instance(id).origin));
    let report = |id: crate::logic::RuleId| {
        let (rule, origin) = (theory.instance(id).rule, theory.instance(id).origin);
        let text = RuleText::new(theory, id, options.unicode);
        RuleReport {
            calculus: theory.system_name(id.system()),
            fragment: &rule.fragment,
            name: &rule.name,
            origin: origin.to_string(),
            reference: &rule.reference,
            hash: hex::encode(rule.hash),
            canonical: &rule.canonical,
            text: text.layout(rule, origin),
            premises: text.premises,
            conclusion: text.conclusion,
            conditions: text.conditions,
        }
    };
    Ok(allowed.map(report).collect())
}
