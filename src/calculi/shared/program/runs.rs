//! The statements about reductions and runs.

use super::{Derived, Program};
use crate::calculi::setback::{Cause, Setback};
use crate::calculi::shared::decide::{check, strategy};
use crate::calculi::shared::fact::{Fact, Subject};
use crate::calculi::shared::language::Feature;
use crate::calculi::shared::names::{con, form, rule};
use crate::calculi::shared::reduce::{
    Ending, Run, State, evaluate, find_reduction, is_constant, runs_to_constants, states,
};
use crate::calculi::shared::syntax::ast::TermId;
use crate::derive::{Derivation, Outcome, Prover};
use crate::notation::counted_steps;
use crate::notation::source::Span;
use crate::term::{Symbol, Term};
use crate::theory::{CalculusId, RuleName};

/// A run that ends neither in a result nor by waiting, and is not stuck.
pub struct AbruptEnd {
    /// The rule of the statement's claim, and its premise about the last state.
    pub claim: RuleName,
    pub reason: Derivation,
    pub value: Term,
    /// What a report with theorem instances says in place of the value.
    pub remark: &'static str,
}

/// The run of a typed term, as far as it goes.
#[derive(Clone, Copy)]
pub struct TypedRun {
    pub calculus: CalculusId,
    pub typing: Derivation,
    pub reduction: Derivation,
    /// Why it goes no further.
    pub ending: Derivation,
    /// With a store there is none.
    pub typing_of_end: Option<Derivation>,
}

/// Derives a statement about the run of a term, in the calculus that the program is at.
pub type Runner<'r> = &'r dyn Fn(&mut Program, Subject) -> Result<Derived, Setback>;

/// What a paper adds to the statements about runs.
pub trait RunClaims: Sync {
    fn derive_run(
        &self,
        program: &mut Program,
        subject: Subject,
        _span: Span,
        run: Runner,
    ) -> Result<Derived, Setback> {
        run(program, subject)
    }

    fn abrupt_end(&self, _prover: &mut Prover, _calculus: CalculusId, _state: State) -> Outcome<Option<AbruptEnd>> {
        Ok(None)
    }

    /// The instances of its theorems that are no part of a translation.
    fn theorems_of_run(&self, _prover: &mut Prover, _run: TypedRun) -> Outcome<Vec<Derivation>> {
        Ok(Vec::new())
    }

    fn theorems_of_divergence(&self, _prover: &mut Prover, _claim: Derivation) -> Outcome<Vec<Derivation>> {
        Ok(Vec::new())
    }

    /// An instance that the first release did not give the statement. Its judgement has the note `@ optional`.
    fn optional_theorem(&self, _prover: &mut Prover, _claim: Derivation, _fact: Fact) -> Outcome<Option<Derivation>> {
        Ok(None)
    }
}

impl Program<'_, '_> {
    fn runs(&self) -> &'static dyn RunClaims {
        self.file.language.paper.runs
    }

    /// The term that a run ends in, for the user to read. A location is shown as what it holds.
    fn outcome(&mut self, State { store, term }: State) -> Term {
        let address = self.prover.store.at(term, &[0]).filter(|_| self.prover.store.symbol(term) == con::LOCATION);
        address
            .and_then(|address| self.prover.compute(self.calculus, form::READS, &[store, address]).ok())
            .unwrap_or(term)
    }

    pub(super) fn reduction(&mut self, from: TermId, to: TermId, span: Span) -> Result<Derived, Setback> {
        let subject = self.subject(from, None)?;
        let from = subject.term;
        let (to, _) = self.counterpart(subject, to)?;
        let found = self.step(span, |this| this.reduction_between(from, to));
        let Some(reduction) = found.map_err(|setback| self.unless_altered(setback))? else {
            let message = format!("no sequence of steps takes {} to {}", self.quote(from), self.quote(to));
            return Err(self.unless_altered(Setback::new(Cause::NotDerivable, span, message)));
        };
        let claim = self.infer(span, rule::CLAIM_REDUCES, subject.typing.into_iter().chain([reduction]));
        let claim = claim.map_err(|setback| self.unless_altered(setback))?;
        Ok(Derived::new(claim, Fact::Reduces { subject, reduction }))
    }

    /// A term reduces to a constant only if its run ends there, and a run shares work that the search would repeat.
    fn reduction_between(&mut self, from: Term, to: Term) -> Outcome<Option<Derivation>> {
        let Program { prover, calculus, .. } = self;
        let runs = is_constant(&prover.store, to).then(|| runs_to_constants(prover, *calculus, [from, to], u64::MAX));
        match runs.flatten() {
            Some([run, _]) => (run.end.term == to).then(|| run.reduction(prover, *calculus)).transpose(),
            None => find_reduction(prover, *calculus, from, to),
        }
    }

    /// A run that is meant to end, and its derivation.
    fn finite_run(&mut self, term: Term, span: Span) -> Result<(Run, Derivation), Setback> {
        match self.step(span, |this| evaluate(&mut this.prover, this.calculus, term))? {
            Ending::Stops(run) => Ok((run, self.step(span, |this| run.reduction(&mut this.prover, this.calculus))?)),
            Ending::Cycles(_, again) => {
                let advice = "so no --fuel is enough; `diverges` certifies that";
                let reason = match again.grows {
                    true => format!("the run of {} needs its own result and grows for ever", self.quote(again.redex)),
                    false => format!("the run comes back to {}", self.quote(again.redex)),
                };
                Err(Setback::gave_up(span, format!("{reason}, {advice}")))
            }
        }
    }

    fn holds(&mut self, judgement: Symbol, inputs: &[Term], span: Span) -> Result<Option<Derivation>, Setback> {
        self.step(span, |this| this.prover.try_solve(this.calculus, judgement, inputs))
    }

    pub(super) fn evaluation(
        &mut self,
        term: TermId,
        expected: Option<TermId>,
        span: Span,
    ) -> Result<Derived, Setback> {
        let subject = self.subject(term, None)?;
        let expected = expected.map(|id| self.counterpart(subject, id)).transpose()?;
        self.runs().derive_run(self, subject, span, &|this, subject| {
            let mut derived = this.evaluate(subject, span)?;
            if let Some((expected, place)) = expected {
                derived.claim = this.same_result(&derived, expected, place)?;
            }
            Ok(derived)
        })
    }

    fn evaluate(&mut self, subject: Subject, span: Span) -> Result<Derived, Setback> {
        let (run, reduction) = self.finite_run(subject.term, span)?;
        self.prover.note_reached(reduction);
        let mut end = run.end.term;
        let mut value = self.outcome(run.end);
        let mut remark = None;
        let result = self.holds(form::RESULT, &[end], span)?;
        let (rule, ending) = if let Some(result) = result {
            (rule::CLAIM_RESULT, result)
        } else if let Some(waits) = self.holds(form::WAITS, &[end], span)? {
            (rule::CLAIM_WAITS, waits)
        } else if let Some(abrupt) =
            self.step(span, |this| this.runs().abrupt_end(&mut this.prover, this.calculus, run.end))?
        {
            [end, value] = [abrupt.value; 2];
            remark = self.options.translate.then_some(abrupt.remark);
            (abrupt.claim, abrupt.reason)
        } else {
            return Err(Setback::new(Cause::GetsStuck, span, format!("the run gets stuck at {}", self.quote(end))));
        };
        let mut premises = Vec::from_iter(subject.typing.into_iter().chain([reduction, ending]));
        let mut instances = Vec::new();
        if let Some(typing) = subject.typing {
            let mut typed = TypedRun { calculus: self.calculus, typing, reduction, ending, typing_of_end: None };
            let theorems = self.subject_reduction(&mut typed, subject.written, run.end);
            instances = theorems.map_err(|stop| self.theorem_setback(stop, span, "subject reduction"))?;
            premises.extend(typed.typing_of_end);
        }
        let claim = self.infer(span, rule, premises)?;
        let fact = Fact::Evaluates { subject, reduction, result, end };
        Ok(Derived { claim, fact, end: Some((value, run.steps)), instances, remark })
    }

    /// Types the end of the run if there is no store, and gives the instances of the calculus's own theorems.
    fn subject_reduction(&mut self, run: &mut TypedRun, written: Term, end: State) -> Outcome<Vec<Derivation>> {
        let runs = self.runs();
        let prover = &mut self.prover;
        if !end.has_store() {
            let reduct = strategy(prover, run.calculus).typable_reduct(prover, run.typing, written, run.reduction)?;
            let ty = prover.nodes.output(run.typing);
            run.typing_of_end = Some(check(prover, run.calculus, prover.nodes.arg(run.typing, 0), reduct, ty)?);
        }
        if self.options.translate { runs.theorems_of_run(prover, *run) } else { Ok(Vec::new()) }
    }

    fn same_result(&mut self, derived: &Derived, expected: Term, place: Span) -> Result<Derivation, Setback> {
        let (other, reduction) = self.finite_run(expected, place)?;
        if other.end.store != states(&self.prover, reduction)[0].store {
            return Err(Setback::new(
                Cause::OtherEnd,
                place,
                "with a store, the expected result is a number or a Boolean",
            ));
        }
        if let Some((value, _)) = derived.end.filter(|_| other.end.term != self.prover.nodes.output(derived.claim)) {
            let message = format!("the result is {}, not {}", self.quote(value), self.quote(other.end.term));
            let advice = self.advice_to_normalize([value, other.end.term]);
            return Err(Setback { advice, ..Setback::new(Cause::OtherEnd, place, message) });
        }
        self.infer(place, rule::CLAIM_SAME_RESULT, [derived.claim, reduction])
    }

    fn ends_instead(&mut self, run: Run, span: Span, missed: &str) -> Setback {
        let value = self.outcome(run.end);
        Setback::new(
            Cause::OtherEnd,
            span,
            format!("the run {missed}: it ends in {} after {}", self.quote(value), counted_steps(run.steps)),
        )
    }

    pub(super) fn divergence(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let subject = self.subject(term, None)?;
        self.runs().derive_run(self, subject, span, &|this, subject| this.diverge(subject, span))
    }

    fn diverge(&mut self, subject: Subject, span: Span) -> Result<Derived, Setback> {
        match self.step(span, |this| evaluate(&mut this.prover, this.calculus, subject.term))? {
            Ending::Stops(run) => Err(self.ends_instead(run, span, "does not diverge")),
            Ending::Cycles(divergence, _) => {
                let claim = self.infer(span, rule::CLAIM_DIVERGES, subject.typing.into_iter().chain([divergence]))?;
                let instances = match self.options.translate {
                    true => self.step(span, |this| this.runs().theorems_of_divergence(&mut this.prover, claim))?,
                    false => Vec::new(),
                };
                Ok(Derived { instances, ..Derived::new(claim, Fact::Diverges { subject, divergence }) })
            }
        }
    }

    /// The term is not type checked: in a sound calculus, no typed term would do.
    pub(super) fn stuck(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let subject = Subject::unchecked(self.untyped(term, None)?);
        self.runs().derive_run(self, subject, span, &|this, subject| this.get_stuck(subject.term, span))
    }

    fn get_stuck(&mut self, term: Term, span: Span) -> Result<Derived, Setback> {
        let run = match self.step(span, |this| evaluate(&mut this.prover, this.calculus, term))? {
            Ending::Stops(run) => run,
            Ending::Cycles(..) => {
                return Err(Setback::new(Cause::OtherEnd, span, "the run does not get stuck: it diverges"));
            }
        };
        let stuck = match run.end {
            State { store, term } if run.end.has_store() => self.holds(form::STORE_STUCK, &[store, term], span)?,
            State { term, .. } => self.holds(form::STUCK, &[term], span)?,
        };
        let Some(stuck) = stuck else {
            return Err(self.ends_instead(run, span, "does not get stuck"));
        };
        let reduction = self.step(span, |this| run.reduction(&mut this.prover, this.calculus))?;
        let is_typed = !self.file.language.has(Feature::Untyped);
        let environment = if is_typed { self.holds(form::ENVIRONMENT, &[self.scope.env], span)? } else { None };
        let claim = self.infer(span, rule::CLAIM_STUCK, environment.into_iter().chain([reduction, stuck]))?;
        Ok(Derived { end: Some((run.end.term, run.steps)), ..Derived::new(claim, Fact::Stuck { reduction }) })
    }
}
