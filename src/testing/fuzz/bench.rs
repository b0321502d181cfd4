//! What the random and the exhaustive campaigns on a built-in calculus, or on an extension of one, have in common.

use super::{Campaign, Findings, thread_pool, unusable};
use crate::calculi::{Generator, Language, Translation, built_in_theory};
use crate::check::report::{Error, Report, Verdict};
use crate::options::Options;
use crate::testing::extension;
use crate::theory::{Calculus, CalculusId, Theory};
use certify_kernel::certificate::Certificate;
use std::time::Instant;

/// Programs are tried in batches, so that progress can be shown and the first failure does not depend on threads.
pub const BATCH: u64 = 128;
/// A generated program that takes more than this is not worth waiting for.
const FUEL: u64 = 20_000;

pub struct Bench<'a> {
    pub campaign: &'a Campaign,
    /// For one program.
    pub options: Options,
    pub pool: rayon::ThreadPool,
    pub start: Instant,
    theory: &'a Theory,
    language: &'static Language,
    /// The calculus, and its translation if it has one.
    tried: Vec<CalculusId>,
}

impl<'a> Bench<'a> {
    pub fn new(campaign: &'a Campaign, extension: Option<&'a Calculus>, options: &Options) -> Result<Self, Error> {
        let start = Instant::now();
        let (theory, language) = match extension {
            Some(own) => (own.theory(), Language::extended_in(own.theory())),
            None => (
                built_in_theory().map_err(Error::bug)?,
                Language::with(&campaign.calculus, &campaign.variants).map_err(unusable)?,
            ),
        };
        if options.strict && language.is_unsound() {
            return Err(unusable("--strict allows no unsound variant".into()));
        }
        let mut tried = vec![language.calculus(theory)];
        tried.extend(Translation::chosen(theory, language, options).map_err(unusable)?.map(|its| its.rules));
        let pool = thread_pool(options)?;
        let fuel = options.fuel.min(FUEL);
        let options = Options { fuel, threads: 1, trace: false, rules: extension.cloned(), ..options.clone() };
        Ok(Bench { campaign, options, pool, start, theory, language, tried })
    }

    pub fn generator(&self, seed: u64) -> Generator<'a> {
        Generator::new(self.theory, self.language, seed, self.options.strict)
    }

    /// Each rule that a certificate may cite is still to be reached.
    pub fn no_findings(&self) -> Result<Findings, Error> {
        if let Some(own) = &self.options.rules {
            let calculus = self.campaign.calculus.clone();
            return Ok(Findings { calculus, unreached: extension::rule_names(own), ..Findings::default() });
        }
        let theory = built_in_theory().map_err(Error::bug)?;
        let rules = self.tried.iter().flat_map(|&calculus| theory.rules(calculus)).map(|id| theory.rule(id));
        let allowed = rules.filter(|rule| !self.options.strict || self.options.policy().allows(rule.origin));
        let unreached = allowed.map(|rule| rule.parsed().name.as_str()).collect();
        Ok(Findings { calculus: self.language.to_string(), unreached, ..Findings::default() })
    }

    /// Adds a report without a counterexample to the findings.
    pub fn record(&self, findings: &mut Findings, report: &Report) -> Result<(), Error> {
        findings.count(report);
        let Some(made) = &report.certificate else { return Ok(()) };
        for cited in Certificate::decode(self.theory.library(), &made.bytes)?.rules {
            if self.tried.contains(&CalculusId::from_index(cited.calculus)) {
                findings.reached.extend(findings.unreached.take(cited.rule.name.as_str()));
            }
        }
        Ok(())
    }
}

impl Findings {
    fn count(&mut self, report: &Report) {
        self.programs += 1;
        for statement in &report.statements {
            self.certified += u64::from(statement.verdict == Verdict::Certified);
            self.gave_up += u64::from(statement.verdict == Verdict::GaveUp);
            let repaired = statement.theorems.iter().filter(|theorem| !theorem.exact || !theorem.repairs.is_empty());
            self.repaired += repaired.count() as u64;
        }
    }
}
