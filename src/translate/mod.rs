//! The translations: maps from source derivations to target derivations, by recursion, as in the paper's proofs.
//!
//! The images of types and terms come from the rule files. Nothing in this module calls the type checker of the target.

mod create;
pub mod file;
mod objects;
mod scope;
mod simulation;
mod subtyping;
mod target;
mod theorems;
mod typing;

pub use theorems::{Fact, Theorem};

use crate::calculus::{Calculus, Feature};
use crate::logic::{J, Outcome, Proof, Prover, System, Term, Theory};
use certify_kernel::rule::Role;
use rustc_hash::FxHashMap;
use scope::{Scope, Scopes};

/// The three systems that a translation involves.
#[derive(Clone, Copy, Debug)]
pub struct Translation {
    pub rules: System,
    pub source: System,
    pub target: System,
    pub table: Table,
}

/// Which of the paper's translations it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// Table 2.
    Functional,
    /// Table 4.
    Imperative,
    /// Table 6.
    SelfTypes,
}

impl Translation {
    pub fn of(theory: &Theory, calculus: &Calculus) -> Option<Translation> {
        let rules = theory.system(calculus.translation?)?;
        let table = match (calculus.has(Feature::SelfTypes), calculus.has(Feature::Store)) {
            (true, _) => Table::SelfTypes,
            (_, true) => Table::Imperative,
            _ => Table::Functional,
        };
        Some(Translation {
            rules,
            source: theory.system_of(rules, Role::Source),
            target: theory.system_of(rules, Role::Target),
            table,
        })
    }
}

#[derive(Default)]
pub struct Memo {
    scopes: Scopes,
    derivations: FxHashMap<(Scope, Proof), Proof>,
    variables: FxHashMap<(Term, u32), Proof>,
    structural: FxHashMap<[Term; 3], Proof>,
    bounds_used: FxHashMap<Proof, std::rc::Rc<[u32]>>,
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
