//! Subject reduction where terms carry no types.
//!
//! The bidirectional checker needs ascriptions, and a run has none. So the run is played again on the term as it was
//! written, and whatever a step moves gets an ascription. The checker can then type the result.

use crate::logic::{C, Outcome, Proof, Prover, R, Stop, System, TM, Term, with_stack};
use rustc_hash::FxHashMap;

const LOST: Stop = Stop::Bug("a step does not fit the type of its term");

struct Replay<'a> {
    prover: &'a mut Prover,
    system: System,
    env: Term,
    done: FxHashMap<(Proof, Term, Term), Term>,
}

impl Prover {
    /// From `typing`, of the term that was `written`, to a typing of the end of `reduction`.
    pub fn preserved_typing(&mut self, typing: Proof, written: Term, reduction: Proof) -> Outcome<Proof> {
        let (system, env, ty) = (self.rule_of(typing).system(), self.arg(typing, 0), self.output(typing));
        let mut end = self.output(reduction);
        if self.is_bidirectional(system) && !matches!(self.store.kind(end), C::Literal | C::True | C::False) {
            end = Replay { prover: self, system, env, done: FxHashMap::default() }.reduct(reduction, written, ty)?;
        }
        self.check(system, env, end, ty)
    }
}

impl Replay<'_> {
    /// `term` checks against `ty`, and so does the result.
    fn reduct(&mut self, reduction: Proof, term: Term, ty: Term) -> Outcome<Term> {
        if let Some(&known) = self.done.get(&(reduction, term, ty)) {
            return Ok(known);
        }
        self.prover.check_limits()?;
        let (bare, premises) = (self.bare(term), self.prover.premises(reduction).to_vec());
        let reduct = with_stack(|| match self.prover.name_of(reduction) {
            R::RedRefl => Ok(term),
            R::RedTrans => self.reduct(premises[0], term, ty).and_then(|middle| self.reduct(premises[1], middle, ty)),
            R::RedStep => self.contracted(premises[0], bare, ty),
            R::RedBookkeeping => Ok(self.rearranged(premises[0], bare)),
            _ => {
                let position = self.prover.instance_of(reduction).reduces_in.ok_or(LOST)?;
                let (mut args, own) = (self.prover.store.children(bare).to_vec(), self.part_type(bare, position, ty)?);
                args[position] = self.reduct(premises[0], args[position], own).map(|part| self.ascribed(part, own))?;
                Ok(self.prover.store.rebuild(bare, &args))
            }
        })?;
        self.done.insert((reduction, term, ty), reduct);
        Ok(reduct)
    }

    fn bare(&self, mut term: Term) -> Term {
        while self.prover.store.kind(term) == C::Ascribe {
            term = self.prover.store.arg(term, 0);
        }
        term
    }

    fn ascribed(&mut self, term: Term, ty: Term) -> Term {
        let ascribed = self.prover.store.make(C::Ascribe, &[self.bare(term), ty]);
        self.prover.store.mark_shared(ascribed);
        ascribed
    }

    /// An ascription is taken at its word, so that the terms in the middle of a run need not be checked.
    fn own_type(&mut self, term: Term) -> Outcome<Option<Term>> {
        let store = &self.prover.store;
        if store.kind(term) == C::Ascribe && store.written_parameter(term).is_none() {
            return Ok(Some(store.arg(term, 1)));
        }
        match (store.kind(term), store.arg(term, 0)) {
            (C::Override, object) => with_stack(|| self.own_type(object)),
            _ => self.prover.evident_type(self.system, self.env, term),
        }
    }

    fn part_type(&mut self, term: Term, position: usize, ty: Term) -> Outcome<Term> {
        let (part, label) = (self.prover.store.arg(term, position), self.prover.store.arg(term, 1));
        match self.prover.store.kind(term) {
            C::Override => Ok(ty),
            C::Extend => Ok(self.prover.store.without_method(ty, label).ok_or(LOST)?.1),
            C::Cond => Ok(self.prover.store.make(C::Bool, &[])),
            C::Binary => self.own_type(self.prover.store.arg(term, 1))?.ok_or(LOST),
            C::App => match self.own_type(part)? {
                Some(function) => Ok(function),
                None => self
                    .prover
                    .parameter_type(self.system, self.env, term)
                    .map(|from| self.prover.store.make(C::Arrow, &[from, ty])),
            },
            _ => self.own_type(part)?.ok_or(LOST),
        }
    }

    fn contracted(&mut self, contraction: Proof, redex: Term, ty: Term) -> Outcome<Term> {
        let [first, second, third, fourth, _] = self.prover.store.args(redex);
        Ok(match self.prover.store.kind(redex) {
            C::App => {
                let parameter = self.part_type(redex, 0, ty).map(|function| self.prover.store.arg(function, 0))?;
                let (body, argument) = (self.prover.store.arg(self.bare(first), 1), self.ascribed(second, parameter));
                self.prover.store.substitute(body, TM, argument)
            }
            C::Select => {
                let own = self.part_type(redex, 0, ty)?;
                let (method, specialised) =
                    (self.prover.store.arg(self.bare(first), 2), self.prover.store.make(C::Arrow, &[own, ty]));
                let parts = [self.ascribed(method, specialised), self.ascribed(first, own)];
                self.prover.store.make(C::App, &parts)
            }
            C::Cond if self.prover.store.kind(self.bare(second)) == C::True => third,
            C::Cond => fourth,
            _ => self.prover.output(contraction),
        })
    }

    fn rearranged(&mut self, step: Proof, outer: Term) -> Term {
        let [inner, label, method, ..] = self.prover.store.args(outer);
        let (inner, rule) = (self.bare(inner), self.prover.name_of(step));
        let ([rest, inner_label, inner_method, ..], store) = (self.prover.store.args(inner), &mut self.prover.store);
        match rule {
            R::AddOv => store.make(C::Override, &[outer, label, method]),
            R::CancelOvOv => store.rebuild(outer, &[rest, label, method]),
            _ => {
                let moved = store.rebuild(outer, &[rest, label, method]);
                store.make(C::Override, &[moved, inner_label, inner_method])
            }
        }
    }
}
