//! Random well-typed programs, for trying the theorems on.

mod case;
mod clients;
mod extensible;
mod fuzz;
mod self_quantifier;
mod shrink;
mod stateful;
mod terms;
mod types;
mod untyped;

pub use fuzz::{Campaign, Findings, fuzz};

use crate::Options;
use crate::calculus::{Calculus, Feature};
use crate::logic::{Depth, Prover, System, Term, Theory};
use crate::report::{Error, Status};

/// A random `.ob` file whose statements all hold in `calculus`, so each theorem applies to them. The same arguments
/// give the same file. Under `options.strict` it has only the constructs of the paper's calculus.
pub fn random_program(calculus: &str, seed: u64, size: usize, options: &Options) -> Result<String, Error> {
    let mut generator = Generator::new(Calculus::with(calculus, &[""; 0]).map_err(unusable)?, seed, options)?;
    let case = generator.case(size);
    let statements = generator.statements(&case);
    Ok(generator.program(&case, &statements))
}

fn unusable(message: String) -> Error {
    Error::new(Status::BadInput, message)
}

struct Generator {
    prover: Prover,
    system: System,
    calculus: &'static Calculus,
    /// Use numbers, and functions where the calculus adds them.
    additions: bool,
    rng: fastrand::Rng,
    env: Term,
    depth: Depth,
    /// How many more terms may be tried. Some types have none.
    attempts: usize,
}

impl Generator {
    fn new(calculus: &'static Calculus, seed: u64, options: &Options) -> Result<Generator, Error> {
        let theory = Theory::standard().map_err(Error::bug)?;
        let system = theory.system(&calculus.system_name()).ok_or_else(|| Error::bug("a calculus has no rules"))?;
        let (mut prover, mut rng) = (Prover::new(theory, options.strict), fastrand::Rng::with_seed(seed));
        let (env, additions) = (prover.store.empty_env(), !options.strict && rng.bool());
        Ok(Generator { prover, system, calculus, additions, rng, env, depth: Depth::ZERO, attempts: 0 })
    }

    fn has(&self, feature: Feature) -> bool {
        self.calculus.has(feature)
    }

    /// `Top`, or in its absence the type with no members.
    fn top(&mut self) -> Term {
        let has_top = self.calculus.has_base_type("Top") || self.has(Feature::Untyped);
        if has_top { self.make(crate::logic::C::Top, &[]) } else { self.with_components(Vec::new()) }
    }

    fn is_unsound(&self) -> bool {
        !self.calculus.variants.is_empty()
    }

    /// Makes a trial in another calculus.
    fn case_in(&mut self, calculus: &'static Calculus, size: usize) -> Option<case::Case> {
        let own = (self.system, self.calculus);
        (self.system, self.calculus) = (self.prover.theory.system(calculus.name)?, calculus);
        let case = self.case(size);
        (self.system, self.calculus) = own;
        Some(case)
    }

    fn has_functions(&self) -> bool {
        self.additions || self.has(Feature::Extraction) || !self.has(Feature::Objects)
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn make(&mut self, kind: crate::logic::C, args: &[Term]) -> Term {
        self.prover.store.make(kind, args)
    }

    fn assume(&mut self, space: usize, ty: Term) {
        self.env = self.prover.store.extend(self.env, space, ty);
        self.depth.0[space] += 1;
    }

    /// Makes `env` the environment, if each of its entries is in the scope of those before it.
    fn enter(&mut self, env: Term) -> bool {
        let Some((earlier, space, ty)) = self.prover.store.latest_entry(env) else {
            (self.env, self.depth) = (env, Depth::ZERO);
            return true;
        };
        let is_scoped = self.enter(earlier) && self.prover.store.reach(ty).within(self.depth);
        self.declare(space, ty);
        is_scoped
    }

    /// An `assume` statement, with a name that no binder gets.
    fn declare(&mut self, space: usize, ty: Term) {
        self.assume(space, ty);
        self.prover.store.rename(self.env, &format!("{}{}", ["z", "Z"][space], self.depth.0[space]));
    }

    fn under<T>(&mut self, space: usize, ty: Term, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.env, self.depth);
        self.assume(space, ty);
        let made = inner(self);
        (self.env, self.depth) = outer;
        made
    }

    fn variable(&mut self, space: usize) -> Option<Term> {
        let index = self.rng.choice(0..self.depth.0[space])?;
        Some(self.prover.store.variable(space, index))
    }
}
