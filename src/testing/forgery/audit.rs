//! The producer's opinion of a certificate.
//!
//! Each node is matched against its rule again, by the producer's own matcher. And where the producer can decide the
//! node's judgement from nothing, by its type checker or its evaluator, it does.

use crate::calculi::{BuiltInDecisions, built_in_theory, decide_afresh};
use crate::certificate::{Document, Whole};
use crate::derive::{Prover, Stop};
use crate::term::Term;
use crate::theory::CalculusId;
use certify_kernel::Policy;
use certify_kernel::certificate::{Certificate, Node};

use rustc_hash::FxHashSet;

const FUEL: u64 = 20_000;

pub struct Auditor {
    prover: Prover<'static>,
    seen: FxHashSet<(CalculusId, usize, Vec<Term>)>,
    /// For deciding one judgement afresh.
    pub fuel: u64,
    /// How many different judgements it has agreed with, and how many ran into a limit or need an annotation.
    pub confirmed: usize,
    pub undecided: usize,
}

impl Default for Auditor {
    fn default() -> Auditor {
        let prover = Prover::new(built_in_theory().expect("the rule files parse"), &BuiltInDecisions, false);
        Auditor { prover, seen: FxHashSet::default(), fuel: FUEL, confirmed: 0, undecided: 0 }
    }
}

impl Auditor {
    /// Whether the kernel accepts the certificate. An error is one that it accepts and the producer does not.
    pub fn judge(&mut self, document: &Document) -> Result<bool, String> {
        let library = self.prover.theory.library();
        match document.encode(library) {
            Ok(bytes) if certify_kernel::verify(library, &bytes, Policy::default(), 1).is_ok() => {
                self.confirm(&bytes).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    pub fn confirm(&mut self, bytes: &[u8]) -> Result<(), String> {
        let certificate =
            Certificate::decode(self.prover.theory.library(), bytes).map_err(|refusal| refusal.to_string())?;
        let whole = Whole::new(self.prover.theory, &certificate, &mut self.prover.store);
        for index in 0..certificate.node_count() {
            let node = certificate.node(index);
            let calculus = CalculusId::from_index(node.cited.calculus);
            let form = node.cited.rule.conclusion.form;
            let args = whole.conclusion(index);
            let objection = |what: &str| Err(format!("node {index}, by ({}), {what}", node.cited.rule.name));
            self.prover.refuel(self.fuel);
            if !self.has_right_premises(&certificate, node) || !self.is_instance(&whole, index) {
                return objection("is no instance of its rule");
            }
            if self.seen.insert((calculus, form, args.clone())) {
                let judgement = self.prover.theory.shapes()[form].symbol;
                match decide_afresh(&mut self.prover, calculus, judgement, &args) {
                    Ok(true) => self.confirmed += 1,
                    Err(Stop::Limit(_) | Stop::Unclear(_)) => self.undecided += 1,
                    _ if self.prover.has_guessed => self.undecided += 1,
                    _ => return objection("concludes what does not hold"),
                }
            }
        }
        Ok(())
    }

    fn has_right_premises(&self, certificate: &Certificate, node: Node) -> bool {
        node.cited.rule.premises.iter().zip(node.premises).all(|(wanted, &premise)| {
            let given = certificate.node(premise as usize).cited;
            let own = CalculusId::from_index(node.cited.calculus);
            given.rule.conclusion.form == wanted.form
                && CalculusId::from_index(given.calculus) == self.prover.theory.calculus_in_role(own, wanted.role)
        })
    }

    fn is_instance(&mut self, whole: &Whole, index: usize) -> bool {
        let store = &mut self.prover.store;
        let Some(mut bindings) = whole.bindings(index, store) else { return false };
        let rule = &bindings.schema.rule;
        whole
            .places(index, &bindings)
            .into_iter()
            .all(|(pattern, term)| bindings.instantiate(store, pattern) == Some(term))
            && rule
                .wheres
                .iter()
                .all(|(meta, pattern)| bindings.instantiate(store, pattern) == Some(bindings.value(*meta)))
            && bindings.meets_conditions(store) == Ok(true)
    }
}
