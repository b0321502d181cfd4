//! The producer's opinion of a certificate.
//!
//! Each node is matched against its rule again, by the producer's own matcher. And where the producer can decide the
//! node's judgement from nothing, by its type checker or its evaluator, it does.

use crate::certificate::{Document, Whole};
use crate::logic::{J, Outcome, Prover, Stop, System, Term, Theory};
use crate::reduce::Ending;
use certify_kernel::Policy;
use certify_kernel::certificate::{Certificate, Node};

use rustc_hash::FxHashSet;

const FUEL: u64 = 20_000;

pub struct Auditor {
    prover: Prover,
    seen: FxHashSet<(System, usize, Vec<Term>)>,
    /// How many different judgements it has agreed with, and how many ran into a limit or need an annotation.
    pub confirmed: usize,
    pub undecided: usize,
}

impl Default for Auditor {
    fn default() -> Auditor {
        let prover = Prover::new(Theory::standard().expect("the rule files parse"), false);
        Auditor { prover, seen: FxHashSet::default(), confirmed: 0, undecided: 0 }
    }
}

impl Auditor {
    /// Whether the kernel accepts the certificate. An error is one that it accepts and the producer does not.
    pub fn judge(&mut self, document: &Document) -> Result<bool, String> {
        let library = self.prover.theory.library;
        match document.encode(library) {
            Ok(bytes) if certify_kernel::verify(library, &bytes, Policy::default(), 1).is_ok() => {
                self.confirm(&bytes).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    pub fn confirm(&mut self, bytes: &[u8]) -> Result<(), String> {
        let certificate =
            Certificate::decode(self.prover.theory.library, bytes).map_err(|refusal| refusal.to_string())?;
        let whole = Whole::new(&certificate, &mut self.prover.store);
        for index in 0..certificate.node_count() {
            let node = certificate.node(index);
            let (system, form, args) =
                (System(node.cited.calculus as u16), node.cited.rule.conclusion.form, whole.conclusion(index));
            let objection = |what: &str| Err(format!("node {index}, by ({}), {what}", node.cited.rule.name));
            self.prover.refuel(FUEL);
            if !self.has_right_premises(&certificate, node) || !self.is_instance(&whole, index) {
                return objection("is no instance of its rule");
            }
            if self.seen.insert((system, form, args.clone())) {
                match self.decide(system, self.prover.theory.shapes[form].judgement, &args) {
                    Ok(true) => self.confirmed += 1,
                    Err(Stop::Limit(_) | Stop::Unclear(_)) => self.undecided += 1,
                    _ if self.prover.memo.has_guessed => self.undecided += 1,
                    _ => return objection("concludes what does not hold"),
                }
            }
        }
        Ok(())
    }

    fn has_right_premises(&self, certificate: &Certificate, node: Node) -> bool {
        node.cited.rule.premises.iter().zip(node.premises).all(|(wanted, &premise)| {
            let (given, own) = (certificate.node(premise as usize).cited, System(node.cited.calculus as u16));
            given.rule.conclusion.form == wanted.form
                && System(given.calculus as u16) == self.prover.theory.system_of(own, wanted.role)
        })
    }

    fn is_instance(&mut self, whole: &Whole, index: usize) -> bool {
        let store = &mut self.prover.store;
        let Some(mut bindings) = whole.bindings(index, store) else { return false };
        let rule = bindings.instance.rule;
        whole
            .places(index, &bindings)
            .into_iter()
            .all(|(pattern, term)| bindings.instantiate(store, pattern) == Some(term))
            && rule
                .wheres
                .iter()
                .all(|(meta, pattern)| bindings.instantiate(store, pattern) == Some(bindings.value(*meta)))
            && rule.conditions.iter().all(|condition| bindings.satisfies(store, condition) == Ok(true))
    }

    fn decide(&mut self, system: System, judgement: J, args: &[Term]) -> Outcome<bool> {
        let prover = &mut self.prover;
        match (judgement, args) {
            (J::Typing, &[env, term, ty]) => prover.check(system, env, term, ty).map(|_| true),
            (J::Reduces, &[from, to]) => Ok(prover.find_reduction(system, from, to)?.is_some()),
            (J::Diverges, &[term]) => Ok(matches!(prover.run(system, term)?, Ending::Cycles(..))),
            (
                J::Environment
                | J::WellFormed
                | J::Subtype
                | J::Contracts
                | J::StoreContracts
                | J::Result
                | J::EnvironmentImage
                | J::TypeImage
                | J::TermImage
                | J::ErasesLike
                | J::Reads
                | J::Has
                | J::Declares
                | J::Bounds
                | J::AllCovariant,
                _,
            ) => {
                let inputs = prover.theory.shapes[prover.theory.form(judgement)].inputs;
                prover.solve(system, judgement, &args[..inputs]).map(|proof| prover.conclusion(proof) == args)
            }
            // The rest only put together premises, which are confirmed already.
            _ => Ok(true),
        }
    }
}
