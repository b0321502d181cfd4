//! Putting steps together: contraction, congruence and transitivity, with or without a store.

use crate::logic::{J, Outcome, Proof, Prover, R, Stop, System, Term};

const NO_PLACE: Stop = Stop::Bug("a reduction is lifted from a place that the term lacks");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// [`Term::NONE`] in a calculus without one.
    pub store: Term,
    pub term: Term,
}

impl From<Term> for State {
    fn from(term: Term) -> State {
        State { store: Term::NONE, term }
    }
}

impl State {
    pub fn has_store(self) -> bool {
        self.store != Term::NONE
    }
}

impl Prover {
    /// `S is new`, in a calculus with a store.
    pub fn new_store(&mut self, system: System) -> Outcome<Option<Proof>> {
        self.try_solve(system, J::NewStore, &[])
    }

    pub fn initial_state(&mut self, system: System, term: Term) -> Outcome<State> {
        Ok(State { store: self.new_store(system)?.map_or(Term::NONE, |new| self.output(new)), term })
    }

    /// The two sides of a contraction or a reduction.
    pub fn states(&self, reduction: Proof) -> [State; 2] {
        match *self.conclusion(reduction) {
            [store, term, new_store, reduct] => [State { store, term }, State { store: new_store, term: reduct }],
            _ => [self.arg(reduction, 0).into(), self.output(reduction).into()],
        }
    }

    /// `term ~> reduct`, if the term is a redex.
    pub fn contraction(&mut self, system: System, state: impl Into<State>) -> Outcome<Option<Proof>> {
        let goal = match state.into() {
            state if state.has_store() => self.goal(system, J::StoreContracts, &[state.store, state.term]),
            state => self.goal(system, J::Contracts, &[state.term]),
        };
        self.try_once(goal)
    }

    /// The part of `term` that is evaluated next. It may be a result already.
    pub fn next_part(&mut self, system: System, term: Term) -> Outcome<Option<Term>> {
        let frame = self.try_once(self.goal(system, J::Frame, &[term, term]))?;
        Ok(frame.map(|frame| self.arg(frame, 2)))
    }

    pub fn position_of(&self, term: Term, part: Term) -> Outcome<usize> {
        self.store.children(term).iter().position(|&arg| arg == part).ok_or(NO_PLACE)
    }

    /// From a reduction of the next part of `term` to one of `term`.
    pub fn lift_part(&mut self, system: System, term: Term, reduction: Proof) -> Outcome<Proof> {
        let [before, after] = self.states(reduction);
        if !before.has_store() {
            // A send can need a part that is further down the spine of its object.
            let spine = || std::iter::successors(Some(term), |&layer| self.store.at(layer, &[0]));
            let path = match self.position_of(term, before.term) {
                Ok(position) => vec![position],
                Err(stop) => vec![0; spine().position(|layer| layer == before.term).ok_or(stop)?],
            };
            return self.lift(system, term, &path, reduction);
        }
        let frame = self.try_once(self.goal(system, J::Frame, &[term, after.term]))?.ok_or(NO_PLACE)?;
        self.infer(system, R::RedFrame, &[frame, reduction])
    }

    /// From a reduction of the subterm at `path` to one of `term`, by congruence.
    pub fn lift(&mut self, system: System, term: Term, path: &[usize], reduction: Proof) -> Outcome<Proof> {
        let Some((&position, rest)) = path.split_first() else { return Ok(reduction) };
        let part = self.store.at(term, &[position]).ok_or(NO_PLACE)?;
        let inner = if rest.is_empty() {
            reduction
        } else {
            crate::logic::with_stack(|| self.lift(system, part, rest, reduction))?
        };
        let rule = self.theory.congruence(system, self.store.con(term), position).ok_or(NO_PLACE)?;
        self.apply(rule, &[inner], &[term], &[])
    }

    /// The reductions one after the other, from `start`. The tree is balanced, so it stays shallow.
    pub fn chain(&mut self, system: System, start: impl Into<State>, reductions: &[Proof]) -> Outcome<Proof> {
        let start: State = start.into();
        match reductions {
            [] if start.has_store() => self.apply(self.rule(system, R::RedRefl)?, &[], &[start.store, start.term], &[]),
            [] => self.apply(self.rule(system, R::RedRefl)?, &[], &[start.term], &[]),
            [only] => Ok(*only),
            _ => {
                let (first, second) = reductions.split_at(reductions.len() / 2);
                let halves = [self.chain(system, start, first)?, self.chain(system, start, second)?];
                self.infer(system, R::RedTrans, &halves)
            }
        }
    }
}
