//! The typings of the images of objects, selection, update and cloning: Tables 2, 4 and 6.

use super::scope::{Scope, Stands};
use super::{Mapper, Table};
use crate::logic::{C, Depth, J, Outcome, Proof, R, TM, TY, Term};

impl Mapper<'_> {
    /// `create`, applied to each method.
    pub(super) fn map_object(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (self_type, mut methods) =
            (self.prover.output(source), self.prover.premise(source, self.prover.premises(source).len() - 1));
        let mut image = self.create(scope, self_type, self.prover.arg(methods, 2))?;
        let self_type = self.type_image(scope, self_type)?;
        while self.prover.name_of(methods) == R::MethodsMore {
            let method = self.map_function(scope, self_type, Stands::ForSource, self.prover.premise(methods, 0))?;
            image = self.infer(R::ValAppl, &[image, method])?;
            methods = self.prover.premise(methods, 1);
        }
        Ok(image)
    }

    /// The field that has the method of a selection or an update, or that replaces it.
    fn field_for(&mut self, source: Proof, suffix: &str) -> Outcome<Term> {
        let label = self.part(self.prover.arg(source, 1), &[1])?;
        Ok(if self.systems.table == Table::Imperative { label } else { self.field_label(label, suffix) })
    }

    /// `{#self: X, label: ty}`, under `X`.
    fn self_and(&mut self, label: Term, ty: Term) -> Term {
        let store = &mut self.prover.store;
        let own = (store.label("#self"), store.variable(TY, 0));
        let row = store.list(C::Field, C::NoFields, &[own, (label, ty)]);
        store.make(C::RecordType, &[row])
    }

    /// `x.label(x.#self)`.
    fn invoke(&mut self, record: Proof, label: Term) -> Outcome<Proof> {
        let own = self.prover.store.label("#self");
        let premises = [self.project(record, label)?, self.project(record, own)?];
        self.infer(R::ValAppl, &premises)
    }

    pub(super) fn map_select(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (env, field) = (self.env(scope), self.field_for(source, "#sel")?);
        let (object, result) =
            (self.map_premise(scope, source, 0)?, self.type_image(scope, self.prover.output(source))?);

        // The paper's L: the image of the object's type, with only the two fields that selection needs.
        let own_type = self.prover.store.variable(TY, 0);
        let method = self.prover.store.make(C::Arrow, &[own_type, result]);
        let record = self.self_and(field, method);
        let package = self.prover.store.make(C::Exists, &[own_type, record]);
        let selectable = self.prover.store.make(C::Mu, &[package]);

        let forgetful = self.structurally(env, self.prover.output(object), selectable)?;
        let object = self.infer(R::ValSubsumption, &[object, forgetful])?;
        let package = self.infer(R::ValUnfold, &[object])?;
        self.open(scope, package, result, |mapper, _, record| mapper.invoke(record, field))
    }

    pub(super) fn map_update(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (field, object) = (self.field_for(source, "#upd")?, self.map_premise(scope, source, 0)?);
        let (package, self_type) = (self.infer(R::ValUnfold, &[object])?, self.prover.output(object));
        self.open(scope, package, self_type, |mapper, inner, record| {
            let own_type = mapper.prover.store.variable(TY, 0);
            let method = mapper.map_function(inner, own_type, Stands::Narrowed, mapper.prover.premise(source, 2))?;
            if mapper.systems.table == Table::Imperative {
                let (updated, env) = (mapper.assign(record, field, method)?, mapper.env(inner));
                let witness = mapper.below_bound(env, 0)?;
                return mapper.wrap(self_type, witness, updated);
            }
            mapper.call_field(record, field, method)
        })
    }

    pub(super) fn map_clone(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (field, object) = (self.prover.store.label("#clone"), self.map_premise(scope, source, 0)?);
        let package = self.infer(R::ValUnfold, &[object])?;
        self.open(scope, package, self.prover.output(object), |mapper, _, record| {
            let nothing = mapper.record(mapper.prover.arg(record, 0), &[])?;
            mapper.call_field(record, field, nothing)
        })
    }

    /// `x.field(argument)`, which has the hidden type, at the bound of that type.
    fn call_field(&mut self, record: Proof, field: Term, argument: Proof) -> Outcome<Proof> {
        let function = self.project(record, field)?;
        let call = self.infer(R::ValAppl, &[function, argument])?;
        self.promote(call)
    }

    /// `unfold(a*) : Some(X <: A*) {#self: X, field: ...}`, from the first two premises of a structural rule.
    fn structural_package(&mut self, scope: Scope, source: Proof, field: Term) -> Outcome<Proof> {
        let (env, premises) =
            (self.env(scope), [self.map_premise(scope, source, 1)?, self.map_premise(scope, source, 0)?]);
        let package = self.infer(R::StructValUnfold, &premises)?;
        let [bound, record, ..] = self.prover.store.args(self.prover.output(package));
        let has = self.solve(J::Has, &[self.part(record, &[0])?, field])?;
        let (needed, with_self) =
            (self.self_and(field, self.prover.output(has)), self.prover.store.extend(env, TY, bound));
        let premises = [self.reflexivity(env, bound)?, self.record_subtyping(with_self, record, needed, &[])?];
        let forgetful = self.infer(R::SubExists, &premises)?;
        self.infer(R::ValSubsumption, &[package, forgetful])
    }

    pub(super) fn map_structural_select(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (field, result) = (self.field_for(source, "#sel")?, self.type_image(scope, self.prover.output(source))?);
        let package = self.structural_package(scope, source, field)?;
        self.open(scope, package, result, |mapper, _, record| {
            // The call has the type B*{X}, and Self is covariant in B.
            let call = mapper.invoke(record, field)?;
            mapper.forget_self(call, result)
        })
    }

    /// From a typing at `B{X}`, under an `open` that binds `X`, to one at the `result` outside, which is `B{A}`.
    pub(super) fn forget_self(&mut self, typing: Proof, result: Term) -> Outcome<Proof> {
        let (found, result) = (self.prover.output(typing), self.prover.store.shift(result, Depth::of(TY, 1)));
        if found == result {
            return Ok(typing);
        }
        let covariance = self.structurally(self.prover.arg(typing, 0), found, result)?;
        self.infer(R::ValSubsumption, &[typing, covariance])
    }

    pub(super) fn map_structural_update(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (field, self_type) = (self.field_for(source, "#upd")?, self.type_image(scope, self.prover.output(source))?);
        let package = self.structural_package(scope, source, field)?;
        self.open(scope, package, self_type, |mapper, inner, record| {
            let store = &mut mapper.prover.store;
            let (bound, own_type, own) =
                (store.shift(self_type, Depth::of(TY, 1)), store.variable(TY, 0), store.label("#self"));
            let with_type = mapper.enter(inner, TY, bound, Stands::ForSource);
            let with_old = mapper.enter(with_type, TM, own_type, Stands::ForSource);
            let method =
                mapper.map_function(with_old, own_type, Stands::ForSource, mapper.prover.premise(source, 4))?;
            let of_old = mapper.infer(R::ValFun, &[method])?;
            let (polymorphic, env) = (mapper.infer(R::ValFun2, &[of_old])?, mapper.env(inner));
            let premises = [polymorphic, mapper.below_bound(env, 0)?];
            let premises = [mapper.infer(R::ValAppl2, &premises)?, mapper.project(record, own)?];
            let method = mapper.infer(R::ValAppl, &premises)?;
            mapper.call_field(record, field, method)
        })
    }

    /// `open package as X, x in ... : result`. The body gets the inner scope and the typing of `x`.
    pub(super) fn open(
        &mut self,
        scope: Scope,
        package: Proof,
        result: Term,
        body: impl FnOnce(&mut Self, Scope, Proof) -> Outcome<Proof>,
    ) -> Outcome<Proof> {
        let [bound, record, ..] = self.prover.store.args(self.prover.output(package));
        let with_self = self.enter(scope, TY, bound, Stands::Extra);
        let inner = self.enter(with_self, TM, record, Stands::Extra);
        let (env, inner_env) = (self.env(scope), self.env(inner));
        let record = self.variable(inner_env, 0)?;
        let premises = [package, self.solve(J::WellFormed, &[env, result])?, body(self, inner, record)?];
        self.infer(R::ValOpen, &premises)
    }
}
