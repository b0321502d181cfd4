//! The statements about reductions and runs.

use super::derive::{Derived, Setback};
use super::fact::Fact;
use super::session::Session;
use crate::calculus::Feature;
use crate::logic::{C, J, Proof, R, Term};
use crate::print::counted;
use crate::reduce::{Ending, Run, State};
use crate::syntax::Span;
use crate::syntax::ast::TermId;

impl Session<'_> {
    /// The term that a run ends in, for the user to read. A location is shown as what it holds.
    fn outcome(&mut self, State { store, term }: State) -> Term {
        let address = self.prover.store.at(term, &[0]).filter(|_| self.prover.store.kind(term) == C::Location);
        address.and_then(|address| self.prover.compute(self.system, J::Reads, &[store, address]).ok()).unwrap_or(term)
    }

    pub(super) fn reduction(&mut self, from: TermId, to: TermId, span: Span) -> Result<Derived, Setback> {
        let subject = self.subject(from, None)?;
        let (from, to) = (subject.term, self.untyped(to, subject.typing.map(|typing| self.prover.output(typing)))?);
        let Some(reduction) = self.step(span, |this| this.prover.find_reduction(this.system, from, to))? else {
            return Err(Setback::No(
                span,
                format!("no sequence of steps takes {} to {}", self.quote(from), self.quote(to)),
            ));
        };
        let claim = self.infer(span, R::ClaimReduces, subject.typing.into_iter().chain([reduction]))?;
        Ok(Derived { claim, fact: Fact::Reduces { subject, reduction }, end: None })
    }

    /// A run that is meant to end, and its derivation.
    fn finite_run(&mut self, term: Term, span: Span) -> Result<(Run, Proof), Setback> {
        match self.step(span, |this| this.prover.run(this.system, term))? {
            Ending::Stops(run) => Ok((run, self.step(span, |this| run.reduction(&mut this.prover, this.system))?)),
            Ending::Cycles(_, again) => {
                let advice = "so no --fuel is enough; `diverges` certifies that";
                Err(Setback::GaveUp(span, format!("gave up: the run comes back to {}, {advice}", self.quote(again))))
            }
        }
    }

    fn holds(&mut self, judgement: J, inputs: &[Term], span: Span) -> Result<Option<Proof>, Setback> {
        self.step(span, |this| this.prover.try_solve(this.system, judgement, inputs))
    }

    pub(super) fn evaluation(
        &mut self,
        term: TermId,
        expected: Option<TermId>,
        span: Span,
    ) -> Result<Derived, Setback> {
        let subject = self.subject(term, None)?;
        let ty = subject.typing.map(|typing| self.prover.output(typing));
        let (run, reduction) = self.finite_run(subject.term, span)?;
        let (end, value) = (run.end.term, self.outcome(run.end));
        let result = self.holds(J::Result, &[end], span)?;
        let (rule, ending) = match (result, self.holds(J::Waits, &[end], span)?) {
            (Some(result), _) => (R::ClaimResult, result),
            (None, Some(waits)) => (R::ClaimWaits, waits),
            (None, None) => return Err(Setback::Fails(span, format!("the run gets stuck at {}", self.quote(end)))),
        };
        let mut premises = Vec::from_iter(subject.typing.into_iter().chain([reduction, ending]));
        // No rule gives a location a type.
        if let Some(ty) = ty.filter(|_| !run.end.has_store()) {
            let preserved = self.prover.check(self.system, self.scope.env, end, ty);
            premises.push(preserved.map_err(|stop| self.theorem_setback(stop, span, "subject reduction"))?);
        }
        let mut claim = self.infer(span, rule, premises)?;
        if let Some(expected) = expected {
            let (place, expected) = (self.file.terms[expected.0].1, self.untyped(expected, ty)?);
            let (other, its_reduction) = self.finite_run(expected, place)?;
            if other.end.store != self.prover.states(its_reduction)[0].store {
                return Err(Setback::Fails(place, "with a store, the expected result is a number or a Boolean".into()));
            }
            if other.end.term != end {
                return Err(Setback::Fails(
                    place,
                    format!("the result is {}, not {}", self.quote(value), self.quote(other.end.term)),
                ));
            }
            claim = self.infer(span, R::ClaimSameResult, [claim, its_reduction])?;
        }
        Ok(Derived { claim, fact: Fact::Evaluates { subject, reduction, result }, end: Some((value, run.steps)) })
    }

    fn ends_instead(&mut self, run: Run, span: Span, missed: &str) -> Setback {
        let value = self.outcome(run.end);
        Setback::Fails(
            span,
            format!("the run {missed}: it ends in {} after {}", self.quote(value), counted(run.steps, "step")),
        )
    }

    pub(super) fn divergence(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let subject = self.subject(term, None)?;
        match self.step(span, |this| this.prover.run(this.system, subject.term))? {
            Ending::Stops(run) => Err(self.ends_instead(run, span, "does not diverge")),
            Ending::Cycles(divergence, _) => {
                let claim = self.infer(span, R::ClaimDiverges, subject.typing.into_iter().chain([divergence]))?;
                Ok(Derived { claim, fact: Fact::Diverges { subject, divergence }, end: None })
            }
        }
    }

    /// The term is not type checked: in a sound calculus, no typed term would do.
    pub(super) fn stuck(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let term = self.untyped(term, None)?;
        let run = match self.step(span, |this| this.prover.run(this.system, term))? {
            Ending::Stops(run) => run,
            Ending::Cycles(..) => return Err(Setback::Fails(span, "the run does not get stuck: it diverges".into())),
        };
        let stuck = match run.end {
            State { store, term } if run.end.has_store() => self.holds(J::StoreStuck, &[store, term], span)?,
            State { term, .. } => self.holds(J::Stuck, &[term], span)?,
        };
        let Some(stuck) = stuck else {
            return Err(self.ends_instead(run, span, "does not get stuck"));
        };
        let reduction = self.step(span, |this| run.reduction(&mut this.prover, this.system))?;
        let is_typed = !self.file.calculus.has(Feature::Untyped);
        let environment = if is_typed { self.holds(J::Environment, &[self.scope.env], span)? } else { None };
        let claim = self.infer(span, R::ClaimStuck, environment.into_iter().chain([reduction, stuck]))?;
        Ok(Derived { claim, fact: Fact::Stuck { reduction }, end: Some((run.end.term, run.steps)) })
    }
}
