//! A campaign against the theorems of a calculus: what it is asked for, what it finds, and which kind of search it takes.

mod bench;
mod exhaustive;
mod failures;
mod random;

pub use exhaustive::{Coverage, CoveredSize, SmallestErratum};

use super::extension;
use super::theorems::{self, Enumerated, TheoremFindings};
use crate::calculi::{Generator, Language, built_in_theory};
use crate::check::report::{Error, Status};
use crate::options::Options;
use bench::Bench;
use serde::Serialize;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// The name of a built-in calculus, or the path of a `.rules` file.
    pub calculus: String,
    /// With an unsound variant, the search is for a typed program that gets stuck.
    pub variants: Vec<String>,
    /// How many programs to try. For a rule file, how many trials each theorem gets.
    pub count: u64,
    pub seed: u64,
    /// Programs have up to about this many constructs, beyond those that their types force.
    pub size: usize,
    /// Try only the theorem of this name, which a rule file states.
    pub theorem: Option<String>,
    /// Stop after this time, if `count` is not reached before.
    pub seconds: Option<f64>,
    /// In place of random instances, try each one whose inputs have at most this many constructors.
    pub exhaustive: Option<usize>,
}

impl Campaign {
    pub const DEFAULT_COUNT: u64 = 10_000;
    pub const DEFAULT_SIZE: usize = 16;
    /// A trial of a rule file's theorem is far cheaper than a program with its certificate.
    const DEFAULT_TRIALS: u64 = 50_000;
    pub(super) const MOST_EXHAUSTIVE: usize = 64;

    pub fn new(calculus: &str) -> Campaign {
        Campaign {
            calculus: calculus.into(),
            variants: Vec::new(),
            count: if is_rule_file(calculus) { Self::DEFAULT_TRIALS } else { Self::DEFAULT_COUNT },
            seed: 0,
            size: Self::DEFAULT_SIZE,
            theorem: None,
            seconds: None,
            exhaustive: None,
        }
    }

    fn deadline(&self, start: Instant) -> Option<Instant> {
        start.checked_add(Duration::try_from_secs_f64(self.seconds?.max(0.0)).ok()?)
    }

    pub(super) fn is_out_of_time(&self, start: Instant) -> bool {
        self.deadline(start).is_some_and(|deadline| Instant::now() >= deadline)
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Findings {
    pub calculus: String,
    #[serde(rename = "ok", serialize_with = "Status::serialize_as_ok")]
    pub status: Status,
    pub programs: u64,
    /// The statements that the kernel accepted.
    pub certified: u64,
    /// The statements that gave up, and so tried nothing.
    pub gave_up: u64,
    /// The theorem instances that needed a repair, or hold only up to type annotations.
    pub repaired: u64,
    /// The instances of the Church-Rosser theorem: two reducts of a term, certified with a reduct of both.
    pub joins: u64,
    /// The rules of the calculus and of its translation that some certificate used, and those that none did.
    pub reached: BTreeSet<&'static str>,
    pub unreached: BTreeSet<&'static str>,
    /// For an exhaustive campaign on a built-in calculus.
    #[serde(rename = "exhaustive", skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
    /// An `.ob` file with a statement that fails. In an unsound variant, one that certifies a term as typed and as stuck.
    pub counterexample: Option<String>,
    /// For a rule file that states its own theorems: what was tried of each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub theorems: Vec<TheoremFindings>,
    /// For an exhaustive campaign on such a file.
    #[serde(rename = "exhaustive", skip_serializing_if = "Option::is_none")]
    pub enumerated: Option<Enumerated>,
}

/// A random `.ob` file whose statements all hold in `calculus`, so each theorem applies to them. The same arguments
/// give the same file. Under `options.strict` it has only the constructs of the paper's calculus.
pub fn random_program(language: &str, seed: u64, size: usize, options: &Options) -> Result<String, Error> {
    let mut generator = Generator::new(
        built_in_theory().map_err(Error::bug)?,
        Language::with(language, &[""; 0]).map_err(unusable)?,
        seed,
        options.strict,
    );
    let case = generator.case(size);
    let statements = generator.statements(&case);
    Ok(generator.program(&case, &statements))
}

pub(super) fn is_rule_file(calculus: &str) -> bool {
    calculus.ends_with(".rules")
}

pub(super) fn thread_pool(options: &Options) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.max(1)).build();
    pool.map_err(|error| Error::new(Status::GaveUp, error.to_string()))
}

fn unusable(message: String) -> Error {
    Error::new(Status::BadInput, message)
}

/// `progress` is called after each batch of programs. The findings do not depend on the number of threads.
pub fn fuzz(campaign: &Campaign, options: &Options, progress: impl FnMut(&Findings)) -> Result<Findings, Error> {
    let extension = extension::load(campaign, options)?;
    if let Some(calculus) = extension.as_ref().filter(|calculus| calculus.base().is_none()) {
        return theorems::test(calculus, campaign, options, progress);
    }
    if campaign.theorem.is_some() {
        return Err(unusable("--theorem is for a rule file that extends no built-in calculus".into()));
    }
    let bench = Bench::new(campaign, extension.as_ref(), options)?;
    let mut findings = bench.no_findings()?;
    match campaign.exhaustive {
        Some(most) => exhaustive::Sweep { bench: &bench }.try_all(most, &mut findings, progress)?,
        None => random::try_programs(&bench, &mut findings, progress)?,
    }
    Ok(findings)
}
