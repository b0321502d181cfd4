//! The image of a typing derivation: Theorem 3.2(1).

use super::Mapper;
use super::scope::{Scope, Stands};
use crate::logic::{C, J, Outcome, Proof, R, Stop, TM, TY, Term};

impl Mapper<'_> {
    pub(super) fn map_typing(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (env, term) = (self.env(scope), self.prover.arg(source, 1));
        match self.prover.name_of(source) {
            R::ValX => {
                let (index, stands) = self.place(scope, TM, term)?;
                let typing = self.variable(env, index)?;
                if stands == Stands::Narrowed { self.promote(typing) } else { Ok(typing) }
            }
            R::ValObject => self.map_object(scope, source),
            R::ValSelect => self.map_select(scope, source),
            R::ValUpdate => self.map_update(scope, source),
            R::ValFun => {
                let parameter = self.type_image(scope, self.part(term, &[0])?)?;
                self.map_function(scope, parameter, Stands::ForSource, self.prover.premise(source, 0))
            }
            rule @ (R::ValSubsumption | R::ValAppl | R::ValIf) => {
                let premises = self.prover.premises(source).to_vec();
                let images: Vec<Proof> = premises.into_iter().map(|p| self.map(scope, p)).collect::<Outcome<_>>()?;
                self.infer(rule, &images)
            }
            rule @ (R::ValInt | R::ValReal | R::ValTrue | R::ValFalse) => {
                let (rule, environment) = (self.prover.rule(self.systems.target, rule)?, self.environment(env)?);
                self.prover.apply(rule, &[environment], &[env, term], &[])
            }
            R::ValOperator => {
                let signature = self.prover.premise(source, 0);
                let signature =
                    self.solve(J::Operates, &[0, 1].map(|position| self.prover.arg(signature, position)))?;
                let premises = [signature, self.map_premise(scope, source, 1)?, self.map_premise(scope, source, 2)?];
                self.infer(R::ValOperator, &premises)
            }
            _ => Err(Stop::Bug("a typing rule has no image")),
        }
    }

    /// `fun(x: parameter) b*`, from the typing of `b`.
    fn map_function(&mut self, scope: Scope, parameter: Term, stands: Stands, body: Proof) -> Outcome<Proof> {
        let inner = self.enter(scope, TM, parameter, stands);
        let body = self.map(inner, body)?;
        self.infer(R::ValFun, &[body])
    }

    /// `create`, applied to each method.
    fn map_object(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (self_type, mut methods) = (self.prover.output(source), self.prover.premise(source, 0));
        let mut image = self.create(scope, self_type, self.prover.arg(methods, 2))?;
        let self_type = self.type_image(scope, self_type)?;
        while self.prover.name_of(methods) == R::MethodsMore {
            let method = self.map_function(scope, self_type, Stands::ForSource, self.prover.premise(methods, 0))?;
            image = self.infer(R::ValAppl, &[image, method])?;
            methods = self.prover.premise(methods, 1);
        }
        Ok(image)
    }

    fn map_select(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let (env, label) = (self.env(scope), self.part(self.prover.arg(source, 1), &[1])?);
        let (object, result) =
            (self.map_premise(scope, source, 0)?, self.type_image(scope, self.prover.output(source))?);
        let (select, own) = (self.field_label(label, "#sel"), self.prover.store.label("#self"));

        // The paper's L: the image of the object's type, with only the two fields that selection needs.
        let store = &mut self.prover.store;
        let (self_type, end) = (store.variable(TY, 0), store.make(C::NoFields, &[]));
        let method = store.make(C::Arrow, &[self_type, result]);
        let row = store.make(C::Field, &[select, method, end]);
        let row = store.make(C::Field, &[own, self_type, row]);
        let record = store.make(C::RecordType, &[row]);
        let package = store.make(C::Exists, &[self_type, record]);
        let selectable = store.make(C::Mu, &[package]);

        let forgetful = self.forget_fields(env, self.prover.output(object), selectable)?;
        let object = self.infer(R::ValSubsumption, &[object, forgetful])?;
        self.open(scope, object, result, |mapper, _, record| {
            let premises = [mapper.project(record, select)?, mapper.project(record, own)?];
            mapper.infer(R::ValAppl, &premises)
        })
    }

    fn map_update(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let update = self.field_label(self.part(self.prover.arg(source, 1), &[1])?, "#upd");
        let (object, body) = (self.map_premise(scope, source, 0)?, self.prover.premise(source, 2));
        self.open(scope, object, self.prover.output(object), |mapper, inner, record| {
            let self_type = mapper.prover.store.variable(TY, 0);
            let premises =
                [mapper.project(record, update)?, mapper.map_function(inner, self_type, Stands::Narrowed, body)?];
            let updated = mapper.infer(R::ValAppl, &premises)?;
            mapper.promote(updated)
        })
    }

    /// `open unfold(object) as X, x in ... : result`. The body gets the inner scope and the typing of `x`.
    fn open(
        &mut self,
        scope: Scope,
        object: Proof,
        result: Term,
        body: impl FnOnce(&mut Self, Scope, Proof) -> Outcome<Proof>,
    ) -> Outcome<Proof> {
        let package = self.infer(R::ValUnfold, &[object])?;
        let [bound, record, ..] = self.prover.store.args(self.prover.output(package));
        let with_self = self.enter(scope, TY, bound, Stands::Extra);
        let inner = self.enter(with_self, TM, record, Stands::Extra);
        let (env, inner_env) = (self.env(scope), self.env(inner));
        let record = self.variable(inner_env, 0)?;
        let premises = [package, self.solve(J::WellFormed, &[env, result])?, body(self, inner, record)?];
        self.infer(R::ValOpen, &premises)
    }
}
