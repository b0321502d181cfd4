//! The image of a subtyping derivation: Theorems 3.1(3) and 5.1(3).

use super::scope::{Scope, Stands};
use super::{Mapper, Table};
use crate::logic::{C, J, Outcome, Proof, R, Stop, TY, Term, with_stack};
use certify_kernel::rule::Origin;
use std::rc::Rc;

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
            R::SubX => self.below_bound(env, self.place(scope, TY, lower)?.0),
            R::SubObject => {
                let (lower, upper) = (self.type_image(scope, lower)?, self.type_image(scope, upper)?);
                match self.systems.table {
                    Table::SelfTypes => self.map_self_subtyping(scope, [lower, upper], self.prover.premise(source, 2)),
                    _ => self.structurally(env, lower, upper),
                }
            }
            _ => Err(Stop::Bug("a subtyping rule has no image")),
        }
    }

    /// The source compares the components under `Y <: A`. The paper's proof goes through (Sub Rec), where the image of
    /// `Y` has no such bound. That is enough unless the source derivation uses the bound; then only the repair reaches.
    fn map_self_subtyping(&mut self, scope: Scope, [lower, upper]: [Term; 2], components: Proof) -> Outcome<Proof> {
        let (env, needs_bound) = (self.env(scope), self.bounds_used(components).contains(&0));
        let (top, latest) = (self.prover.store.make(C::Top, &[]), self.prover.store.variable(TY, 0));
        let inner = if needs_bound {
            self.enter(scope, TY, lower, Stands::ForSource)
        } else {
            let with_upper = self.enter(scope, TY, top, Stands::Extra);
            let with_lower = self.enter(with_upper, TY, latest, Stands::Extra);
            self.enter(with_lower, TY, latest, Stands::ForSource)
        };
        let (fields, inner_env) = (self.map_components(inner, components)?, self.env(inner));
        if !needs_bound {
            return self.by_sub_rec(env, [lower, upper], &fields);
        }
        let [longer, shorter] = [self.record_of(lower, 0)?, self.record_of(upper, 0)?];
        let premises = [
            self.solve(J::WellFormed, &[env, lower])?,
            self.solve(J::WellFormed, &[env, upper])?,
            self.record_subtyping(inner_env, longer, shorter, &fields)?,
        ];
        self.infer(R::SubRecSelf, &premises)
    }

    /// For each covariant or contravariant component of the supertype, its field's label and subtyping.
    fn map_components(&mut self, scope: Scope, mut components: Proof) -> Outcome<Vec<(Term, Proof)>> {
        let (env, own_type, mut fields) = (self.env(scope), self.prover.store.variable(TY, 0), Vec::new());
        while self.prover.name_of(components) != R::SubComponentsNone {
            let (label, first) = (self.part(self.prover.arg(components, 1), &[0])?, self.prover.premise(components, 0));
            let is_common = self.prover.name_of(components) == R::SubComponentsBoth;
            components = self.prover.premise(components, usize::from(is_common));
            if let rule @ (R::SubCovariant | R::SubContravariant) = self.prover.name_of(first) {
                let (same_self, result) = (self.reflexivity(env, own_type)?, self.map_premise(scope, first, 1)?);
                let method = self.infer(R::SubArrow, &[same_self, result])?;
                fields.push(match rule {
                    R::SubCovariant => (self.field_label(label, "#sel"), method),
                    _ => (self.field_label(label, "#upd"), self.infer(R::SubArrow, &[method, same_self])?),
                });
            }
        }
        Ok(fields)
    }

    /// The indices of the type variables whose bound a source derivation about subtypes uses.
    fn bounds_used(&mut self, source: Proof) -> Rc<[u32]> {
        if let Some(known) = self.memo().bounds_used.get(&source) {
            return known.clone();
        }
        let (instance, env) = (self.prover.instance_of(source), self.prover.arg(source, 0));
        let mut used =
            Vec::from_iter((instance.name == R::SubX).then(|| self.prover.store.payload(self.prover.arg(source, 1))));
        for premise in self.prover.premises(source).to_vec() {
            if matches!(self.prover.judgement_of(premise), J::Subtype | J::VarianceSubtype | J::ComponentsSubtype) {
                let inner = with_stack(|| self.bounds_used(premise));
                let is_weakened = instance.origin == Origin::Admissible && self.prover.store.kind(env) == C::AssumeType;
                let (dropped, added) = (u32::from(is_weakened), u32::from(instance.name == R::SubObject));
                used.extend(inner.iter().filter_map(|index| (index + dropped).checked_sub(added)));
            }
        }
        used.sort_unstable();
        used.dedup();
        self.memo().bounds_used.entry(source).or_insert(used.into()).clone()
    }

    /// A subtyping between two images of one shape. The upper one may lack fields, and where the lower one has a
    /// variable covariantly, the upper one may have its bound. This is the paper's lemma for (Sub Object), and the
    /// one that makes `B{X} <: B{A}` follow from `X <: A`.
    pub(super) fn structurally(&mut self, env: Term, lower: Term, upper: Term) -> Outcome<Proof> {
        if let Some(&known) = self.memo().structural.get(&[env, lower, upper]) {
            return Ok(known);
        }
        let store = &mut self.prover.store;
        let (empty, [lower_from, lower_to, ..], [upper_from, upper_to, ..]) =
            (store.empty_env(), store.args(lower), store.args(upper));
        let (kind, is_closed) = (store.kind(lower), store.is_closed(lower) && store.is_closed(upper));
        let proof = with_stack(|| match kind {
            _ if lower == upper => self.reflexivity(env, lower),
            _ if is_closed && env != empty && !self.prover.strict => {
                let closed = self.structurally(empty, lower, upper)?;
                self.weaken(closed, C::Empty, env)
            }
            C::TypeVar => self.below_bound(env, self.prover.store.payload(lower)),
            C::Arrow if self.prover.store.kind(upper) == C::Arrow => {
                let premises =
                    [self.structurally(env, upper_from, lower_from)?, self.structurally(env, lower_to, upper_to)?];
                self.infer(R::SubArrow, &premises)
            }
            _ if self.systems.table == Table::SelfQuantifier => self.under_quantifier(env, lower, upper),
            _ => self.by_sub_rec(env, [lower, upper], &[]),
        })?;
        self.memo().structural.insert([env, lower, upper], proof);
        Ok(proof)
    }

    /// `mu(Y) Some(X <: Y) {R} <: mu(Y) Some(X <: Y) {S}`, by (Sub Rec), (Sub Exists) and (Sub Record).
    fn by_sub_rec(&mut self, env: Term, [lower, upper]: [Term; 2], fields: &[(Term, Proof)]) -> Outcome<Proof> {
        let store = &mut self.prover.store;
        let (top, latest) = (store.make(C::Top, &[]), store.variable(TY, 0));
        let with_upper = store.extend(env, TY, top);
        let with_lower = store.extend(with_upper, TY, latest);
        let with_self = store.extend(with_lower, TY, latest);
        let (longer, shorter) = (self.record_of(lower, 2)?, self.record_of(upper, 2)?);
        let premises = [self.below_bound(with_lower, 0)?, self.record_subtyping(with_self, longer, shorter, fields)?];
        let existentials = self.infer(R::SubExists, &premises)?;
        self.sub_rec(env, [lower, upper], existentials)
    }

    pub(super) fn sub_rec(&mut self, env: Term, [lower, upper]: [Term; 2], bodies: Proof) -> Outcome<Proof> {
        let premises = [self.solve(J::WellFormed, &[env, lower])?, self.solve(J::WellFormed, &[env, upper])?, bodies];
        self.infer(R::SubRec, &premises)
    }

    /// The record type inside an image, under its own variable, with `between` others in place of that of the `mu`.
    fn record_of(&mut self, image: Term, between: u32) -> Outcome<Term> {
        let record = self.part(image, &[0, 1])?;
        let moved = self.prover.store.replace_in(record, TY, |store, index| {
            Some(store.variable(TY, if index == 0 { 0 } else { index + between - 1 }))
        });
        Ok(moved.unwrap_or(record))
    }

    /// (Sub Record). `fields` has, in order, the subtypings of the common fields that are not just structural.
    pub(super) fn record_subtyping(
        &mut self,
        env: Term,
        longer: Term,
        shorter: Term,
        mut fields: &[(Term, Proof)],
    ) -> Outcome<Proof> {
        let (mut row, mut kept, mut steps) = (self.part(longer, &[0])?, self.part(shorter, &[0])?, Vec::new());
        if self.systems.table == Table::Imperative {
            let premises = [self.solve(J::RowWellFormed, &[env, row])?, self.solve(J::Includes, &[row, kept])?];
            return self.infer(R::SubRecordWidth, &premises);
        }
        while self.prover.store.kind(kept) == C::Field {
            let (label, ty) = (self.part(row, &[0])?, self.part(row, &[1])?);
            row = self.part(row, &[2])?;
            if label != self.part(kept, &[0])? {
                steps.push((R::SubFieldsExtra, label, self.solve(J::WellFormed, &[env, ty])?));
                continue;
            }
            let given =
                if fields.first().is_some_and(|(its, _)| *its == label) { fields.split_off_first() } else { None };
            let field =
                given.map_or_else(|| self.structurally(env, ty, self.part(kept, &[1])?), |(_, field)| Ok(*field))?;
            steps.push((R::SubFieldsBoth, label, field));
            kept = self.part(kept, &[2])?;
        }
        let rest = self.solve(J::RowWellFormed, &[env, row])?;
        let mut rows = self.infer(R::SubFieldsNone, &[rest])?;
        for (rule, label, field) in steps.into_iter().rev() {
            rows = self.infer_given(rule, &[field, rows], &[("l", label)])?;
        }
        self.infer(R::SubRecord, &[rows])
    }
}
