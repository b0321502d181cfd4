//! The translations that take some constructs away, and in which the other rules are their own images.

use super::scope::{Scope, Stands};
use super::{Mapper, Table};
use crate::logic::{J, Outcome, Proof, R, Stop, Term};

impl Mapper<'_> {
    pub(super) fn map_rule(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let is_encoding = self.systems.table.is_encoding();
        match self.prover.name_of(source) {
            R::ValX if is_encoding => self.map_parameter(scope, source),
            R::ValX | R::ValZero | R::ValNum | R::ValInt | R::ValReal | R::ValTrue | R::ValFalse => {
                self.map_typing(scope, source)
            }
            R::SubX => self.map_subtyping(scope, source),
            R::ValFun if is_encoding => self.map_function_to_object(scope, source),
            R::ValAppl if is_encoding => self.map_application(scope, source),
            R::SubArrow if self.systems.table == Table::InvariantFunctions => Err(Stop::Arrows(source)),
            R::SubArrow if is_encoding => self.map_variant_arrows(scope, source),
            R::SubSelf => self.map_sub_self(scope, source),
            R::ValSelf => self.map_wrap(scope, source),
            R::ValUse => self.map_use(scope, source),
            R::ValSelfSelect => self.map_self_select(scope, source),
            R::ValSelfOverride => self.map_self_override(scope, source),
            R::TObj | R::TOpenObj => self.map_object_subtyping(scope, source),
            R::ClassName | R::Mesg | R::Inst | R::OwnMethod | R::Assn => self.map_member_use(scope, source),
            R::Empty | R::Class => self.map_class(scope, source),
            R::New => self.map_new(scope, source),
            _ => self.map_by_same_rule(scope, source),
        }
    }

    fn map_by_same_rule(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let premises: Vec<Proof> = (0..self.prover.premises(source).len())
            .map(|position| self.map_any_premise(scope, source, position))
            .collect::<Outcome<_>>()?;
        let ([first, ..], output) = (self.prover.store.args(self.prover.arg(source, 1)), self.prover.output(source));
        // What the premises leave open.
        let given = match self.prover.name_of(source) {
            R::MethodsNone | R::ValFold => vec![("A", self.type_image(scope, output)?)],
            R::MethodsMore | R::SubFieldsBoth | R::SubFieldsExtra => vec![("l", first)],
            R::ValPack => {
                let image = self.term_image(source)?;
                vec![("b", self.part(image, &[2])?), ("B", self.part(image, &[3])?)]
            }
            _ => Vec::new(),
        };
        let rule = self.prover.theory.counterpart(self.prover.rule_of(source), self.systems.target);
        self.prover.apply(rule.ok_or(Stop::Bug("a rule has no image"))?, &premises, &[], &given)
    }

    /// The image of the subject of a typing, where no variable has moved.
    pub(super) fn term_image(&mut self, typing: Proof) -> Outcome<Term> {
        self.prover.compute(self.systems.rules, J::TermImage, &[0, 1].map(|position| self.prover.arg(typing, position)))
    }

    /// Maps a premise under the images of the entries that it adds to the environment.
    pub(super) fn map_any_premise(&mut self, scope: Scope, source: Proof, position: usize) -> Outcome<Proof> {
        let premise = self.prover.premise(source, position);
        let (judgement, args) = (self.prover.judgement_of(premise), self.prover.conclusion(premise).to_vec());
        match judgement {
            J::Has => return self.row_image(scope, args[0]).and_then(|row| self.solve(J::Has, &[row, args[1]])),
            J::Includes => {
                let rows = [self.row_image(scope, args[0])?, self.row_image(scope, args[1])?];
                return self.solve(J::Includes, &rows);
            }
            J::Operates => return self.solve(J::Operates, &args[..2]),
            _ => {}
        }
        let scope = self.enter_entries(scope, self.prover.arg(source, 0), args[0])?;
        let env = self.env(scope);
        match judgement {
            J::Environment => self.environment(env),
            J::WellFormed => self.type_image(scope, args[1]).and_then(|ty| self.solve(judgement, &[env, ty])),
            J::RowWellFormed => self.row_image(scope, args[1]).and_then(|row| self.solve(judgement, &[env, row])),
            _ => self.map(scope, premise),
        }
    }

    fn enter_entries(&mut self, scope: Scope, outer: Term, inner: Term) -> Outcome<Scope> {
        let Some((earlier, space, ty)) = self.prover.store.latest_entry(inner).filter(|_| inner != outer) else {
            return Ok(scope);
        };
        let scope = self.enter_entries(scope, outer, earlier)?;
        let image = self.type_image(scope, ty)?;
        Ok(self.enter(scope, space, image, Stands::ForSource))
    }

    fn row_image(&mut self, scope: Scope, row: Term) -> Outcome<Term> {
        let judgement = if self.systems.table == Table::Classes { J::MethodRowImage } else { J::RowImages };
        let image = self.prover.compute(self.systems.rules, judgement, &[row])?;
        self.relocate(scope, image)
    }
}
