//! Single steps of target derivations.

use super::Mapper;
use super::scope::{Scope, Stands};
use crate::logic::{C, J, Outcome, Proof, R, Stop, TM, TY, Term, with_stack};
use certify_kernel::rule::Origin;

impl Mapper<'_> {
    /// Maps a source derivation of a typing or a subtyping into `scope`.
    pub(super) fn map(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        if let Some(&known) = self.memo().derivations.get(&(scope, source)) {
            return Ok(known);
        }
        let image = with_stack(|| match self.prover.judgement_of(source) {
            _ if self.prover.instance_of(source).origin == Origin::Admissible => self.map_weakening(scope, source),
            _ if self.systems.table.keeps_rules() => self.map_rule(scope, source),
            J::Subtype => self.map_subtyping(scope, source),
            _ => self.map_typing(scope, source),
        })?;
        self.memo().derivations.insert((scope, source), image);
        Ok(image)
    }

    pub(super) fn map_premise(&mut self, scope: Scope, source: Proof, position: usize) -> Outcome<Proof> {
        self.map(scope, self.prover.premise(source, position))
    }

    fn map_weakening(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let inner = self.prover.premise(source, 0);
        if self.prover.store.kind(self.prover.arg(inner, 0)) == C::Empty {
            let (closed, env) = (self.map(None, inner)?, self.env(scope));
            return self.weaken(closed, C::Empty, env);
        }
        // Drop the entry of the source's latest variable, and the extra ones that came with it.
        let (mut dropped, mut rest, mut has_variable) = (Vec::new(), scope, false);
        while let Some(entry) = self.entry(rest).filter(|entry| entry.stands == Stands::Extra || !has_variable) {
            has_variable |= entry.stands != Stands::Extra;
            dropped.push(entry);
            rest = entry.outer;
        }
        let mut image = self.map(rest, inner)?;
        for entry in dropped.iter().rev() {
            image = self.weaken(image, self.prover.store.kind(entry.env), entry.env)?;
        }
        Ok(image)
    }

    pub(super) fn weaken(&mut self, proof: Proof, by: C, env: Term) -> Outcome<Proof> {
        let form = self.prover.instance_of(proof).rule.conclusion.form;
        let rule = self.prover.theory.weakening(self.systems.target, form, by);
        let environment = self.environment(env)?;
        self.prover.apply(rule.ok_or(Stop::Bug("the target cannot weaken"))?, &[proof, environment], &[], &[])
    }

    pub(super) fn infer(&mut self, name: R, premises: &[Proof]) -> Outcome<Proof> {
        self.prover.infer(self.systems.target, name, premises)
    }

    pub(super) fn infer_given(&mut self, name: R, premises: &[Proof], given: &[(&str, Term)]) -> Outcome<Proof> {
        self.prover.infer_given(self.systems.target, name, premises, given)
    }

    /// A judgement that has one derivation: well-formedness, or a look-up.
    pub(super) fn solve(&mut self, judgement: J, inputs: &[Term]) -> Outcome<Proof> {
        self.prover.solve(self.systems.target, judgement, inputs)
    }

    pub(super) fn environment(&mut self, env: Term) -> Outcome<Proof> {
        self.solve(J::Environment, &[env])
    }

    pub(super) fn reflexivity(&mut self, env: Term, ty: Term) -> Outcome<Proof> {
        let well_formed = self.solve(J::WellFormed, &[env, ty])?;
        self.infer(R::SubRefl, &[well_formed])
    }

    /// `X <: A` for the type variable of this index.
    pub(super) fn below_bound(&mut self, env: Term, index: u32) -> Outcome<Proof> {
        let variable = self.prover.store.variable(TY, index);
        let premises = [self.environment(env)?, self.solve(J::Bounds, &[env, variable])?];
        self.infer(R::SubX, &premises)
    }

    pub(super) fn variable(&mut self, env: Term, index: u32) -> Outcome<Proof> {
        if let Some(&known) = self.memo().variables.get(&(env, index)) {
            return Ok(known);
        }
        let variable = self.prover.store.variable(TM, index);
        let premises = [self.environment(env)?, self.solve(J::Declares, &[env, variable])?];
        let typing = self.infer(R::ValX, &premises)?;
        self.memo().variables.insert((env, index), typing);
        Ok(typing)
    }

    /// From the typing of a term whose type is a variable to its typing at that variable's bound.
    pub(super) fn promote(&mut self, typing: Proof) -> Outcome<Proof> {
        let index = self.prover.store.payload(self.prover.output(typing));
        let bound = self.below_bound(self.prover.arg(typing, 0), index)?;
        self.infer(R::ValSubsumption, &[typing, bound])
    }

    pub(super) fn project(&mut self, record: Proof, label: Term) -> Outcome<Proof> {
        let has = self.has(self.prover.output(record), label)?;
        self.infer(R::ValRecordSelect, &[record, has])
    }

    pub(super) fn select(&mut self, object: Proof, label: Term) -> Outcome<Proof> {
        let has = self.has(self.prover.output(object), label)?;
        self.infer(R::ValSelect, &[object, has])
    }

    /// The look-up of a label in an object type or a record type.
    pub(super) fn has(&mut self, ty: Term, label: Term) -> Outcome<Proof> {
        self.solve(J::Has, &[self.part(ty, &[0])?, label])
    }

    /// `record.label := value`.
    pub(super) fn assign(&mut self, record: Proof, label: Term, value: Proof) -> Outcome<Proof> {
        let has = self.has(self.prover.output(record), label)?;
        self.infer(R::ValRecordUpdate, &[record, has, value])
    }

    /// The field for a method: `l#sel`, say.
    pub(super) fn field_label(&mut self, method: Term, suffix: &str) -> Term {
        let store = &mut self.prover.store;
        store.label(&[store.text(method), suffix].concat())
    }

    pub(super) fn part(&self, term: Term, path: &[usize]) -> Outcome<Term> {
        self.prover.store.at(term, path).ok_or(Stop::Bug("an image does not have the form of its table"))
    }
}
