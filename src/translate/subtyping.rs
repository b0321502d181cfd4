//! The image of a subtyping derivation: Theorem 3.1(3).

use super::Mapper;
use super::scope::Scope;
use crate::logic::{C, J, Outcome, Proof, R, Stop, TY, Term};

impl Mapper<'_> {
    pub(super) fn map_subtyping(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (env, lower, upper) = (self.env(scope), self.prover.arg(source, 1), self.prover.arg(source, 2));
        match self.prover.name_of(source) {
            rule @ (R::SubRefl | R::SubTop) => {
                let image = self.type_image(scope, lower)?;
                let well_formed = self.solve(J::WellFormed, &[env, image])?;
                self.infer(rule, &[well_formed])
            }
            rule @ (R::SubTrans | R::SubArrow) => {
                let premises = [self.map_premise(scope, source, 0)?, self.map_premise(scope, source, 1)?];
                self.infer(rule, &premises)
            }
            R::SubObject => {
                let (lower, upper) = (self.type_image(scope, lower)?, self.type_image(scope, upper)?);
                self.forget_fields(env, lower, upper)
            }
            _ => Err(Stop::Bug("a subtyping rule has no image")),
        }
    }

    /// `mu(Y) Some(X <: Y) {R} <: mu(Y) Some(X <: Y) {S}`, where `S` is `R` without some fields.
    pub(super) fn forget_fields(&mut self, env: Term, lower: Term, upper: Term) -> Outcome<Proof> {
        if let Some(&known) = self.memo().widths.get(&[env, lower, upper]) {
            return Ok(known);
        }
        let store = &mut self.prover.store;
        let empty = store.empty_env();
        let proof = if env != empty && !self.prover.strict && store.is_closed(lower) && store.is_closed(upper) {
            let closed = self.forget_fields(empty, lower, upper)?;
            self.weaken(closed, C::Empty, env)?
        } else {
            let (top, latest) = (store.make(C::Top, &[]), store.variable(TY, 0));
            let with_upper = store.extend(env, TY, top);
            let with_lower = store.extend(with_upper, TY, latest);
            let with_self = store.extend(with_lower, TY, latest);
            let (longer, shorter) = (self.record_under_sub_rec(lower)?, self.record_under_sub_rec(upper)?);
            let premises = [self.below_bound(with_lower, 0)?, self.record_width(with_self, longer, shorter)?];
            let existentials = self.infer(R::SubExists, &premises)?;
            let premises =
                [self.solve(J::WellFormed, &[env, lower])?, self.solve(J::WellFormed, &[env, upper])?, existentials];
            self.infer(R::SubRec, &premises)?
        };
        self.memo().widths.insert([env, lower, upper], proof);
        Ok(proof)
    }

    /// The record type inside an image, under the two variables of (Sub Rec) and its own.
    fn record_under_sub_rec(&mut self, image: Term) -> Outcome<Term> {
        let record = self.part(image, &[0, 1])?;
        let moved = self
            .prover
            .store
            .replace_in(record, TY, |store, index| Some(store.variable(TY, if index == 0 { 0 } else { index + 1 })));
        Ok(moved.unwrap_or(record))
    }

    /// (Sub Record) for two record types that agree on their common fields.
    pub(super) fn record_width(&mut self, env: Term, longer: Term, shorter: Term) -> Outcome<Proof> {
        let (mut row, mut kept, mut steps) = (self.part(longer, &[0])?, self.part(shorter, &[0])?, Vec::new());
        while self.prover.store.kind(kept) == C::Field {
            let (label, ty) = (self.part(row, &[0])?, self.part(row, &[1])?);
            row = self.part(row, &[2])?;
            if label == self.part(kept, &[0])? {
                kept = self.part(kept, &[2])?;
                steps.push((R::SubFieldsBoth, label, self.reflexivity(env, ty)?));
            } else {
                steps.push((R::SubFieldsExtra, label, self.solve(J::WellFormed, &[env, ty])?));
            }
        }
        let rest = self.solve(J::RowWellFormed, &[env, row])?;
        let mut rows = self.infer(R::SubFieldsNone, &[rest])?;
        for (rule, label, field) in steps.into_iter().rev() {
            rows = self.infer_given(rule, &[field, rows], &[("l", label)])?;
        }
        self.infer(R::SubRecord, &[rows])
    }
}
