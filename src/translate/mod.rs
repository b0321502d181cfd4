//! The translations: maps from source derivations to target derivations, by recursion, as in the paper's proofs.
//!
//! The images of types and terms come from the rule files. Nothing in this module calls the type checker of the target.

mod classes;
mod create;
pub mod file;
mod functions;
mod objects;
mod same;
mod scope;
mod self_quantifier;
mod simulation;
mod subtyping;
mod target;
mod theorems;
mod typing;

pub use theorems::Theorem;

use crate::calculus::Calculus;
use crate::logic::{J, Outcome, Proof, Prover, System, Term, Theory};
use crate::{Error, Options, Status};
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

/// Which translation it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// Table 2.
    Functional,
    /// Table 4.
    Imperative,
    /// Table 6.
    SelfTypes,
    /// The definition of the Self quantifier, from Abadi and Cardelli's slides. So are the next three.
    SelfQuantifier,
    UntypedFunctions,
    InvariantFunctions,
    VariantFunctions,
    /// Figure 7 of Eifrig et al.
    Classes,
}

impl Table {
    /// It takes functions away, and keeps no run step by step.
    fn is_encoding(self) -> bool {
        matches!(self, Table::UntypedFunctions | Table::InvariantFunctions | Table::VariantFunctions)
    }

    /// Most of its rules are their own images.
    fn keeps_rules(self) -> bool {
        matches!(self, Table::SelfQuantifier | Table::Classes) || self.is_encoding()
    }
}

impl Translation {
    fn named(theory: &Theory, name: &str) -> Option<Translation> {
        let table = match name {
            "ob-to-fmu" => Table::Functional,
            "imp-to-fmu-imp" => Table::Imperative,
            "self-to-fmu-str" => Table::SelfTypes,
            "loop-to-soop" => Table::Classes,
            "sob-to-fob" => Table::SelfQuantifier,
            "untyped-to-objects" => Table::UntypedFunctions,
            "ob-to-objects" => Table::InvariantFunctions,
            "ob-to-variant-objects" => Table::VariantFunctions,
            _ => return None,
        };
        let rules = theory.system(name)?;
        let [source, target] = [Role::Source, Role::Target].map(|role| theory.system_of(rules, role));
        Some(Translation { rules, source, target, table })
    }

    /// The one that the calculus has by default.
    pub fn of(theory: &Theory, calculus: &Calculus) -> Option<Translation> {
        Translation::named(theory, calculus.translation?)
    }

    /// The one that the options ask for.
    pub fn chosen(theory: &Theory, calculus: &Calculus, options: &Options) -> Result<Option<Translation>, Error> {
        let Some(to) = options.to.as_deref().filter(|_| options.translate) else {
            return Ok(Translation::of(theory, calculus).filter(|_| options.translate));
        };
        let found = Translation::named(theory, &format!("{}-to-{to}", calculus.system_name()));
        found.map(Some).ok_or_else(|| {
            let advice = match Calculus::list(|other| other.encodings.contains(&to)) {
                others if others.is_empty() => "`--to` takes `objects` or `variant-objects`".into(),
                others => format!("these have: {others}"),
            };
            Error::new(Status::BadInput, format!("the calculus `{calculus}` has no translation to `{to}`; {advice}"))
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
    settled: FxHashMap<[Term; 3], Term>,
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
