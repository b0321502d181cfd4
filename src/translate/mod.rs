//! The translations: maps from source derivations to target derivations, by recursion, as in the paper's proofs.
//!
//! The images of types and terms come from the rule files. Nothing in this module calls the type checker of the target.

mod create;
pub mod file;
mod scope;
mod simulation;
mod subtyping;
mod target;
mod theorems;
mod typing;

pub use theorems::{Fact, Theorem};

use crate::logic::{J, Outcome, Proof, Prover, System, Term};
use rustc_hash::FxHashMap;
use scope::{Scope, Scopes};

/// The three systems that a translation involves.
#[derive(Clone, Copy, Debug)]
pub struct Translation {
    pub rules: System,
    pub source: System,
    pub target: System,
}

#[derive(Default)]
pub struct Memo {
    scopes: Scopes,
    derivations: FxHashMap<(Scope, Proof), Proof>,
    variables: FxHashMap<(Term, u32), Proof>,
    widths: FxHashMap<[Term; 3], Proof>,
    creates: FxHashMap<[Term; 3], Proof>,
    simulations: FxHashMap<(Proof, Term), Proof>,
    unrollings: FxHashMap<Term, Proof>,
}

pub struct Mapper<'a> {
    prover: &'a mut Prover,
    systems: Translation,
}

impl<'a> Mapper<'a> {
    pub fn new(prover: &'a mut Prover, systems: Translation) -> Mapper<'a> {
        Mapper { prover, systems }
    }

    fn memo(&mut self) -> &mut Memo {
        &mut self.prover.memo.images
    }

    /// A derivation that relates an environment, a type, or a term in an environment, to its image.
    fn image(&mut self, judgement: J, inputs: &[Term]) -> Outcome<Proof> {
        self.prover.solve(self.systems.rules, judgement, inputs)
    }
}
