//! Equations between two terms of one construct, from equations between their parts.

use super::{Mode, Search, Sides};
use crate::logic::{C, J, Outcome, Proof, R, TM, Term};

/// A part that both sides have: its position, the type of its binder if it has one, and its own type.
type Part = (usize, Option<Term>, Term);

impl Search<'_> {
    /// The equation may come out at a subtype.
    pub(super) fn congruence(&mut self, sides: Sides, mode: Mode) -> Outcome<Option<Proof>> {
        let store = &self.prover.store;
        let (rule, positions): (R, &[usize]) = match store.kind(sides.left) {
            _ if store.con(sides.left) != store.con(sides.right) => return Ok(None),
            C::Object => return self.objects(sides, mode),
            C::Select => (R::EqSelect, &[0]),
            C::Update => (R::EqOverride, &[0, 3]),
            C::Fun => (R::EqFun, &[1]),
            C::App => (R::EqAppl, &[0, 1]),
            C::Binary => (R::EqOperator, &[1, 2]),
            C::Cond => (R::EqIf, &[1, 2, 3]),
            _ => return Ok(None),
        };
        let mut pairs = store.children(sides.left).iter().zip(store.children(sides.right)).enumerate();
        if pairs.any(|(position, (left, right))| left != right && !positions.contains(&position)) {
            return Ok(None);
        }
        let (parts, look_up) = match sides.is_typed() {
            true => self.typed_parts(sides)?,
            false => (positions.iter().map(|&position| (position, None, Term::NONE)).collect(), None),
        };
        let mut premises = Vec::new();
        for (position, binder, ty) in parts {
            let [left, right] = [sides.left, sides.right].map(|side| self.prover.store.arg(side, position));
            let env = binder.map_or(sides.env, |binder| self.prover.store.extend(sides.env, TM, binder));
            let part = Sides { env, left, right, ty };
            if part.is_typed() && mode == Mode::Search && !self.have_type(part)? {
                return Ok(None);
            }
            let Some(proof) = self.equate(part, mode)? else { return Ok(None) };
            premises.push(proof);
        }
        if let Some(look_up) = look_up {
            premises.insert(usize::from(rule != R::EqOperator), look_up);
        }
        self.conclude(rule, sides, &premises).map(Some)
    }

    pub(super) fn conclude(&mut self, name: R, sides: Sides, premises: &[Proof]) -> Outcome<Proof> {
        let leading = [sides.env, sides.left, sides.right];
        self.prover.apply(
            self.prover.rule(self.system, name)?,
            premises,
            &leading[usize::from(!sides.is_typed())..],
            &[],
        )
    }

    /// Each part at the largest type that will do, where the most is equal, and the rule's other premise.
    fn typed_parts(&mut self, Sides { env, left, ty, .. }: Sides) -> Outcome<(Vec<Part>, Option<Proof>)> {
        let [first, second, third, ..] = self.prover.store.args(left);
        Ok(match self.prover.store.kind(left) {
            C::Select => {
                let result = self.type_of(env, left)?;
                let row = self.prover.store.list(C::Field, C::NoFields, &[(second, result)]);
                let has = self.prover.solve(self.system, J::Has, &[row, second])?;
                (vec![(0, None, self.prover.store.make(C::ObjectType, &[row]))], Some(has))
            }
            C::Update => {
                let has = self.prover.solve(self.system, J::Has, &[self.prover.store.arg(third, 0), second])?;
                (vec![(0, None, third), (3, Some(third), self.prover.output(has))], Some(has))
            }
            C::Fun => (vec![(1, Some(first), self.prover.store.arg(ty, 1))], None),
            C::App => {
                let parameter = self.type_of(env, first).map(|function| self.prover.store.arg(function, 0))?;
                (vec![(0, None, self.prover.store.make(C::Arrow, &[parameter, ty])), (1, None, parameter)], None)
            }
            C::Binary => {
                let operand = self.type_of(env, second)?;
                let signature = self.prover.solve(self.system, J::Operates, &[first, operand])?;
                (vec![(1, None, operand), (2, None, operand)], Some(signature))
            }
            _ => (vec![(1, None, self.prover.store.make(C::Bool, &[])), (2, None, first), (3, None, first)], None),
        })
    }
}
