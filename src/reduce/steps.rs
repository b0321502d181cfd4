//! Putting steps together: contraction, congruence and transitivity.

use crate::logic::{J, Outcome, Proof, Prover, R, Stop, System, Term};

impl Prover {
    /// `term ~> reduct`, if `term` is a redex.
    pub fn contraction(&mut self, system: System, term: Term) -> Outcome<Option<Proof>> {
        // A run remembers its own states, so the engine need not.
        match self.by_rules(self.goal(system, J::Contracts, &[term])) {
            Err(Stop::NoRule | Stop::No(_)) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// The argument of `term` that is evaluated next, and its position. It may be a result already.
    pub fn next_part(&mut self, system: System, term: Term) -> Outcome<Option<(usize, Term)>> {
        let part = self.try_solve(system, J::Needs, &[term])?.map(|needs| self.output(needs));
        Ok(self.store.children(term).iter().copied().enumerate().find(|&(_, arg)| Some(arg) == part))
    }

    /// From a reduction of the subterm at `path` to one of `term`.
    pub fn lift(&mut self, system: System, term: Term, path: &[usize], mut reduction: Proof) -> Outcome<Proof> {
        const NO_PLACE: Stop = Stop::Bug("a reduction is lifted from a place that the term lacks");
        let mut outer = Vec::with_capacity(path.len());
        path.iter().try_fold(term, |term, &position| {
            outer.push((term, position));
            self.store.at(term, &[position]).ok_or(NO_PLACE)
        })?;
        for (term, position) in outer.into_iter().rev() {
            let rule = self.theory.congruence(system, self.store.con(term), position).ok_or(NO_PLACE)?;
            reduction = self.apply(rule, &[reduction], &[term], &[])?;
        }
        Ok(reduction)
    }

    /// The reductions one after the other, from `start`. The tree is balanced, so it stays shallow.
    pub fn chain(&mut self, system: System, start: Term, reductions: &[Proof]) -> Outcome<Proof> {
        match reductions {
            [] => self.infer_given(system, R::RedRefl, &[], &[("a", start)]),
            [only] => Ok(*only),
            _ => {
                let (first, second) = reductions.split_at(reductions.len() / 2);
                let halves = [self.chain(system, start, first)?, self.chain(system, start, second)?];
                self.infer(system, R::RedTrans, &halves)
            }
        }
    }
}
