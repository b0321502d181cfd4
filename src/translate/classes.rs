//! The image of a LOOP derivation in SOOP: Lemma 5.3.

use super::Mapper;
use super::scope::{Scope, Stands};
use crate::check::Subject;
use crate::logic::{J, Outcome, Proof, R, TM, Term};
use rustc_hash::FxHashMap;

/// The image of a statement's term, for it to be run.
pub struct Meaning {
    pub env: Term,
    pub subject: Subject,
    /// What each rule that takes a claim back to the source starts with.
    pub premises: Vec<Proof>,
}

impl Mapper<'_> {
    pub fn meaning(&mut self, env: Term, subject: Subject) -> Outcome<Meaning> {
        let images = [self.image(J::EnvironmentImage, &[env])?, self.image(J::TermImage, &[env, subject.term])?];
        let [target_env, term] = images.map(|image| self.prover.output(image));
        let mut meaning = Meaning { env: target_env, subject: Subject::unchecked(term), premises: images.into() };
        if let Some(typing) = subject.typing {
            meaning.subject.typing = Some(self.scope_of(env).and_then(|scope| self.map(scope, typing))?);
            meaning.premises.insert(0, typing);
            meaning.premises.push(self.image(J::TypeImage, &[self.prover.output(typing)])?);
        }
        Ok(meaning)
    }

    fn inst_and_meth(&mut self) -> [Term; 2] {
        ["inst", "meth"].map(|label| self.prover.store.label(label))
    }

    pub(super) fn map_object_subtyping(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let rows = self.map_premise(scope, source, self.prover.premises(source).len() - 1)?;
        let methods = self.infer(R::SubRecord, &[rows])?;
        if self.prover.name_of(source) == R::TObj {
            return Ok(methods);
        }
        let (lower, upper) =
            (self.type_image(scope, self.prover.arg(source, 1))?, self.type_image(scope, self.prover.output(source))?);
        let (env, [inst, meth]) = (self.env(scope), self.inst_and_meth());
        let variables = self.record_subtyping(env, self.part(lower, &[0, 1])?, self.part(upper, &[0, 1])?, &[])?;
        self.record_subtyping(env, lower, upper, &[(inst, variables), (meth, methods)])
    }

    pub(super) fn map_member_use(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let ([first, label, ..], [inst, meth]) =
            (self.prover.store.args(self.prover.arg(source, 1)), self.inst_and_meth());
        let rule = self.prover.name_of(source);
        if rule == R::ClassName {
            let (env, (index, _)) = (self.env(scope), self.place(scope, TM, first)?);
            return self.variable(env, index).and_then(|cell| self.infer(R::ValReadSar, &[cell]));
        }
        let mut record = self.map_premise(scope, source, 0)?;
        if rule != R::Mesg {
            record = self.project(record, if rule == R::OwnMethod { meth } else { inst })?;
        }
        let member = self.project(record, label)?;
        match rule {
            R::Inst => self.infer(R::ValDeref, &[member]),
            R::Assn => self.map_premise(scope, source, 2).and_then(|value| self.infer(R::ValSet, &[member, value])),
            _ => Ok(member),
        }
    }

    /// `(let s be SAR to e*(s)).meth`.
    pub(super) fn map_new(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let class = self.type_image(scope, self.prover.output(self.prover.premise(source, 0)))?;
        let inner = self.enter(scope, TM, self.part(class, &[0])?, Stands::Extra);
        let (env, [_, meth]) = (self.env(inner), self.inst_and_meth());
        let premises = [self.map_premise(inner, source, 0)?, self.variable(env, 0)?];
        let record = self.infer(R::ValAppl, &premises)?;
        self.infer(R::ValSar, &[record]).and_then(|object| self.project(object, meth))
    }

    /// `fun(s) (fun(z) {inst = ..., meth = ...})(e*(s))`. The covariance of `SAR` lets the superclass take `s`.
    pub(super) fn map_class(&mut self, scope: Scope, source: Proof) -> Outcome<Proof> {
        let class = self.type_image(scope, self.prover.output(source))?;
        let (cell, [inst, meth]) = (self.part(class, &[0])?, self.inst_and_meth());
        let outside = self.enter(scope, TM, cell, Stands::Extra);
        let env = self.env(outside);
        if self.prover.name_of(source) == R::Empty {
            let nothing = self.record(env, &[])?;
            return self
                .record(env, &[(inst, nothing), (meth, nothing)])
                .and_then(|record| self.infer(R::ValFun, &[record]));
        }
        let subtyping = self.map_premise(outside, source, 3)?;
        let premises = [self.variable(env, 0)?, self.infer(R::SubSar, &[subtyping])?];
        let premises = [self.map_premise(outside, source, 0)?, self.infer(R::ValSubsumption, &premises)?];
        let inherited = self.infer(R::ValAppl, &premises)?;

        let with_self = self.enter(scope, TM, cell, Stands::ForSource);
        let inside = self.enter(with_self, TM, self.prover.output(inherited), Stands::Extra);
        let halves = [(inst, self.half(inside, source, 0)?), (meth, self.half(inside, source, 1)?)];
        let inner_env = self.env(inside);
        let premises =
            [self.record(inner_env, &halves).and_then(|record| self.infer(R::ValFun, &[record]))?, inherited];
        self.infer(R::ValAppl, &premises).and_then(|extended| self.infer(R::ValFun, &[extended]))
    }

    /// The record of the instance variables, or that of the methods: the class's own, and the others from `z`.
    fn half(&mut self, scope: Scope, source: Proof, side: usize) -> Outcome<Proof> {
        let (mut members, mut own) = (self.prover.premise(source, 4 + side), FxHashMap::default());
        while self.prover.name_of(members) == R::MembersMore {
            let body = self.map_premise(scope, members, 0)?;
            let field = if side == 0 { self.infer(R::ValRef, &[body])? } else { body };
            own.insert(self.part(self.prover.arg(members, 1), &[0])?, field);
            members = self.prover.premise(members, 1);
        }
        let (env, name, mut fields) = (self.env(scope), self.inst_and_meth()[side], Vec::new());
        let inherited = self.variable(env, 0).and_then(|record| self.project(record, name))?;
        for [label, ..] in self.prover.store.cells(self.part(self.prover.output(source), &[side])?) {
            fields.push((label, own.get(&label).map_or_else(|| self.project(inherited, label), |&field| Ok(field))?));
        }
        self.record(env, &fields)
    }
}
