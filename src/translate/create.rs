//! The typing of `create`. It depends on the type of an object alone, so it is derived once for each type.

use super::scope::Scope;
use super::{Mapper, Table};
use crate::logic::{C, Depth, J, Outcome, Proof, R, TM, TY, Term};

/// The inside of `create`: the environment with `w` and each `f`, and the label and type of each `f`.
struct Inside {
    env: Term,
    self_type: Term,
    parameters: Vec<(Term, Term)>,
}

impl Mapper<'_> {
    /// `row` has the result type of each method of the source type `self_type`.
    pub(super) fn create(&mut self, scope: Scope, self_type: Term, row: Term) -> Outcome<Proof> {
        let image = self.prover.compute(self.systems.rules, J::TypeImage, &[self_type])?;
        let parameters = self.prover.compute(self.systems.rules, J::Parameters, &[row, image])?;
        let (env, image, parameters) =
            (self.env(scope), self.relocate(scope, image)?, self.relocate(scope, parameters)?);
        self.create_in(env, image, parameters)
    }

    fn create_in(&mut self, env: Term, self_type: Term, parameters: Term) -> Outcome<Proof> {
        if let Some(&known) = self.memo().creates.get(&[env, self_type, parameters]) {
            return Ok(known);
        }
        let empty = self.prover.store.empty_env();
        let typing = if env != empty && !self.prover.strict && self.prover.store.is_closed(self_type) {
            let closed = self.create_in(empty, self_type, parameters)?;
            self.weaken(closed, C::Empty, env)?
        } else {
            self.fixed_point(env, self_type, parameters)?
        };
        self.memo().creates.insert([env, self_type, parameters], typing);
        Ok(typing)
    }

    /// `unfold(W)(W)`, where `W = fold(T, fun(w: T) fun(f1) ... fun(fn) body)` and `T = mu(Z) Z -> F`.
    fn fixed_point(&mut self, env: Term, self_type: Term, row: Term) -> Outcome<Proof> {
        let curried = self.prover.compute(self.systems.rules, J::Curried, &[row, self_type])?;
        let store = &mut self.prover.store;
        let arrow = [store.variable(TY, 0), store.shift(curried, Depth::of(TY, 1))];
        let arrow = store.make(C::Arrow, &arrow);
        let recursive = store.make(C::Mu, &[arrow]);
        let parameters: Vec<(Term, Term)> = store.cells(row).iter().map(|cell| (cell[0], cell[1])).collect();
        let with_w = store.extend(env, TM, recursive);
        let env = parameters.iter().fold(with_w, |env, &(_, ty)| store.extend(env, TM, ty));

        let inside = Inside { env, self_type, parameters };
        let mut typing = match self.systems.table {
            Table::Imperative => self.imperative_body(&inside)?,
            _ => self.functional_body(&inside)?,
        };
        for _ in 0..=inside.parameters.len() {
            typing = self.infer(R::ValFun, &[typing])?;
        }
        let folded = self.infer_given(R::ValFold, &[typing], &[("A", recursive)])?;
        self.self_application(folded)
    }

    fn self_application(&mut self, folded: Proof) -> Outcome<Proof> {
        let function = self.infer(R::ValUnfold, &[folded])?;
        self.infer(R::ValAppl, &[function, folded])
    }

    /// The recursive call, in an environment with `extra` variables after the parameters. `argument` gets the position
    /// of a parameter and the index of its variable.
    fn recursive_call(
        &mut self,
        inside: &Inside,
        (env, extra): (Term, u32),
        mut argument: impl FnMut(&mut Self, usize, u32) -> Outcome<Proof>,
    ) -> Outcome<Proof> {
        let count = inside.parameters.len() as u32;
        let w = self.variable(env, count + extra)?;
        let mut call = self.self_application(w)?;
        for (position, index) in (extra..count + extra).rev().enumerate() {
            let argument = argument(self, position, index)?;
            call = self.infer(R::ValAppl, &[call, argument])?;
        }
        Ok(call)
    }

    fn functional_body(&mut self, inside: &Inside) -> Outcome<Proof> {
        let env = inside.env;
        let itself = self.recursive_call(inside, (env, 0), |mapper, _, index| mapper.variable(env, index))?;
        let mut fields = vec![(self.prover.store.label("#self"), itself)];
        for (replaced, &(label, ty)) in inside.parameters.iter().enumerate() {
            let method = self.variable(env, (inside.parameters.len() - 1 - replaced) as u32)?;
            let with_g = self.prover.store.extend(env, TM, ty);
            let updated = self.recursive_call(inside, (with_g, 1), |mapper, position, index| {
                mapper.variable(with_g, if position == replaced { 0 } else { index })
            })?;
            fields.push((self.field_label(label, "#sel"), method));
            fields.push((self.field_label(label, "#upd"), self.infer(R::ValFun, &[updated])?));
        }
        let (mut record, visible) = (self.record(env, &fields)?, self.contents_type(inside.self_type)?);
        if self.prover.output(record) != visible {
            // A variance forbids some of the fields.
            let hiding = self.record_subtyping(env, self.prover.output(record), visible, &[])?;
            record = self.infer(R::ValSubsumption, &[record, hiding])?;
        }
        let witness = self.reflexivity(env, inside.self_type)?;
        self.wrap(inside.self_type, witness, record)
    }

    /// `let z = {...} in (z.#clone := ...; z.#self := ...; z.#self)`.
    fn imperative_body(&mut self, inside: &Inside) -> Outcome<Proof> {
        let (env, self_type, contents) = (inside.env, inside.self_type, self.contents_type(inside.self_type)?);
        let cloner_type = self.part(contents, &[0, 1])?;
        let store = &mut self.prover.store;
        let (cloner, own) = (store.label("#clone"), store.label("#self"));
        let with_z = store.extend(env, TM, contents);
        let with_argument = store.extend(with_z, TM, store.arg(cloner_type, 0));
        let after_first = store.extend(with_z, TM, contents);
        let after_second = store.extend(after_first, TM, contents);

        let mut fields = Vec::new();
        for (label, ty) in [(cloner, cloner_type), (own, self_type)] {
            let well_formed = self.solve(J::WellFormed, &[env, ty])?;
            fields.push((label, self.infer(R::ValNil, &[well_formed])?));
        }
        for (index, &(label, _)) in (0..inside.parameters.len() as u32).rev().zip(&inside.parameters) {
            fields.push((label, self.variable(env, index)?));
        }
        let record = self.record(env, &fields)?;

        let copy = self.recursive_call(inside, (with_argument, 2), |mapper, position, _| {
            let z = mapper.variable(with_argument, 1)?;
            mapper.project(z, inside.parameters[position].0)
        })?;
        let (z, copy) = (self.variable(with_z, 0)?, self.infer(R::ValFun, &[copy])?);
        let first = self.assign(z, cloner, copy)?;
        let (z, witness) = (self.variable(after_first, 1)?, self.reflexivity(after_first, self_type)?);
        let wrapped = self.wrap(self_type, witness, z)?;
        let second = self.assign(z, own, wrapped)?;
        let z = self.variable(after_second, 2)?;
        let result = self.project(z, own)?;
        [second, first, record].into_iter().try_fold(result, |body, value| {
            let function = self.infer(R::ValFun, &[body])?;
            self.infer(R::ValAppl, &[function, value])
        })
    }

    /// The paper's `C_A{X}`, under `X`.
    fn interface(&mut self, self_type: Term) -> Outcome<Term> {
        let package = self.part(self_type, &[0])?;
        let unfolded = self.prover.store.substitute(package, TY, self_type);
        self.part(unfolded, &[1])
    }

    /// `C_A{A*}`.
    fn contents_type(&mut self, self_type: Term) -> Outcome<Term> {
        self.interface(self_type).map(|interface| self.prover.store.substitute(interface, TY, self_type))
    }

    pub(super) fn record(&mut self, env: Term, fields: &[(Term, Proof)]) -> Outcome<Proof> {
        let environment = self.environment(env)?;
        let mut typing = self.infer(R::FieldsNone, &[environment])?;
        for &(label, field) in fields.iter().rev() {
            typing = self.infer_given(R::FieldsMore, &[field, typing], &[("l", label)])?;
        }
        self.infer(R::ValRecord, &[typing])
    }

    /// `fold(A*, pack X <: A* = C with record : C_A{X})`, where `witness` derives `C <: A*`.
    pub(super) fn wrap(&mut self, self_type: Term, witness: Proof, record: Proof) -> Outcome<Proof> {
        let body = self.prover.arg(record, 1);
        let given = [("B", self.interface(self_type)?), ("b", self.prover.store.shift(body, Depth::of(TY, 1)))];
        let packed = self.infer_given(R::ValPack, &[witness, record], &given)?;
        self.infer_given(R::ValFold, &[packed], &[("A", self_type)])
    }
}
