//! The image of a typing derivation: Theorems 3.2(1) and 5.2(1), and their analogue with a store.

use super::Mapper;
use super::scope::{Scope, Stands};
use crate::logic::{J, Outcome, Proof, R, Stop, TM, Term};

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
            R::StructValSelect => self.map_structural_select(scope, source),
            R::StructValUpdate => self.map_structural_update(scope, source),
            R::ValClone => self.map_clone(scope, source),
            R::ValLet => {
                let value = self.map_premise(scope, source, 0)?;
                let body = self.map_function(
                    scope,
                    self.prover.output(value),
                    Stands::ForSource,
                    self.prover.premise(source, 1),
                )?;
                self.infer(R::ValAppl, &[body, value])
            }
            R::ValFun => {
                let parameter = self.type_image(scope, self.part(term, &[0])?)?;
                self.map_function(scope, parameter, Stands::ForSource, self.prover.premise(source, 0))
            }
            rule @ (R::ValSubsumption | R::ValAppl | R::ValIf) => {
                let premises = self.prover.premises(source).to_vec();
                let images: Vec<Proof> = premises.into_iter().map(|p| self.map(scope, p)).collect::<Outcome<_>>()?;
                self.infer(rule, &images)
            }
            rule @ (R::ValZero | R::ValNum | R::ValInt | R::ValReal | R::ValTrue | R::ValFalse) => {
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
    pub(super) fn map_function(
        &mut self,
        scope: Scope,
        parameter: Term,
        stands: Stands,
        body: Proof,
    ) -> Outcome<Proof> {
        let inner = self.enter(scope, TM, parameter, stands);
        let body = self.map(inner, body)?;
        self.infer(R::ValFun, &[body])
    }
}
