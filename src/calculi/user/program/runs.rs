//! The statements about runs: they repeat the judgement with `@ step`, by its first answer.

use super::{Derived, UserProgram};
use crate::calculi::setback::{Cause, Setback};
use crate::derive::tabling::GoalId;
use crate::derive::{Derivation, Limit, Outcome, Prover, Stop};
use crate::notation::source::Span;
use crate::notation::{BRIEF, FULL, MOST_TRACED_STEPS, counted, end_of_trace};
use crate::options::DEFAULT_FUEL;
use crate::term::Term;
use crate::theory::{Calculus, RuleId, RuleName};
use certify_kernel::signature::ConId;
use rustc_hash::FxHashMap;

/// The rules that the kernel generates for a calculus with `@ step`.
const NO_STEPS: RuleName = RuleName::of("Run None");
const ONE_STEP: RuleName = RuleName::of("Run Step");
const BOTH: RuleName = RuleName::of("Run Both");
const CYCLE: RuleName = RuleName::of("Run Cycle");
const VALUE: RuleName = RuleName::of("Run Value");
const SAME_VALUE: RuleName = RuleName::of("Run Same");

pub struct Run {
    start: Term,
    steps: Vec<Derivation>,
    end: Term,
    /// If the run comes back to `end`: after how many steps it was first there.
    repeats_from: Option<usize>,
}

impl UserProgram<'_, '_> {
    pub(super) fn evaluation(
        &mut self,
        term: Term,
        expected: Option<(Term, Span)>,
        span: Span,
    ) -> Result<Derived, Setback> {
        let run = self.finite_run(term, span)?;
        let mut derived = Derived::default();
        let reaches = self.search(span, |this| this.reaches(run.start, &run.steps))?;
        self.prover.note_reached(reaches);
        let value = self.value_of(run.end, span)?;
        match (self.calculus.value(), value) {
            (_, Some(value)) => derived.claims.push(self.infer(VALUE, &[reaches, value], span)?),
            (Some(_), None) => {
                let end = self.writer().term(run.end, BRIEF);
                let message = format!("the run gets stuck at {end}, after {}", counted(run.steps.len(), "step"));
                return Err(Setback::new(Cause::GetsStuck, span, message));
            }
            // Without `@ value` a run may end wherever there is no step.
            (None, None) => {
                derived.claims.push(reaches);
                self.deny_of(&mut derived, self.calculus.step(), run.end, span)?;
            }
        }
        if let Some((expected, place)) = expected {
            let other = self.same_end(&run, expected, place)?;
            match value {
                Some(_) => derived.claims[0] = self.infer(SAME_VALUE, &[derived.claims[0], other], place)?,
                None => derived.claims.push(other),
            }
        }
        derived.description.value = self.options.describe.then(|| self.writer().term(run.end, FULL));
        derived.description.steps = Some(run.steps.len() as u64);
        Ok(Derived { run: Some(run), ..derived })
    }

    /// The derivation that `expected` reaches the end of `run`.
    fn same_end(&mut self, run: &Run, expected: Term, place: Span) -> Result<Derivation, Setback> {
        let other = self.finite_run(expected, place)?;
        if other.end != run.end {
            let [found, expected] = [run.end, other.end].map(|end| self.writer().term(end, BRIEF));
            return Err(Setback::new(Cause::OtherEnd, place, format!("the result is {found}, not {expected}")));
        }
        self.search(place, |this| this.reaches(other.start, &other.steps))
    }

    pub(super) fn stuck(&mut self, term: Term, span: Span) -> Result<Derived, Setback> {
        if self.calculus.value().is_none() {
            let message = "no judgement has `@ value`, so a run may end anywhere and is never stuck; use `eval`";
            return Err(Setback::new(Cause::OtherEnd, span, message));
        }
        let run = self.run(term, span)?;
        if run.repeats_from.is_some() {
            return Err(Setback::new(Cause::OtherEnd, span, "the run does not get stuck: it diverges"));
        }
        if self.value_of(run.end, span)?.is_some() {
            return Err(self.ends_instead(&run, span, "does not get stuck"));
        }
        let mut derived = Derived::default();
        derived.claims.push(self.search(span, |this| this.reaches(run.start, &run.steps))?);
        self.deny_of(&mut derived, self.calculus.step(), run.end, span)?;
        self.deny_of(&mut derived, self.calculus.value(), run.end, span)?;
        let end = self.writer().term(run.end, FULL);
        derived.description.remark = Some(format!("reaches {end}"));
        derived.description.value = Some(end);
        derived.description.steps = Some(run.steps.len() as u64);
        Ok(Derived { run: Some(run), ..derived })
    }

    pub(super) fn divergence(&mut self, term: Term, span: Span) -> Result<Derived, Setback> {
        let run = self.run(term, span)?;
        let Some((before, [step, back @ ..])) = run.repeats_from.map(|first| run.steps.split_at(first)) else {
            return Err(self.ends_instead(&run, span, "does not diverge"));
        };
        let reaches = self.search(span, |this| this.reaches(run.start, before))?;
        let returns = self.search(span, |this| this.reaches(this.prover.nodes.output(*step), back))?;
        let claim = self.infer(CYCLE, &[reaches, *step, returns], span)?;
        Ok(Derived { claims: vec![claim], run: Some(run), ..Derived::default() })
    }

    fn ends_instead(&mut self, run: &Run, span: Span, missed: &str) -> Setback {
        let end = self.writer().term(run.end, BRIEF);
        let steps = counted(run.steps.len(), "step");
        Setback::new(Cause::OtherEnd, span, format!("the run {missed}: it ends in {end} after {steps}"))
    }

    fn finite_run(&mut self, term: Term, span: Span) -> Result<Run, Setback> {
        let run = self.run(term, span)?;
        if run.repeats_from.is_none() {
            return Ok(run);
        }
        let again = self.writer().term(run.end, BRIEF);
        let advice = "so no --fuel is enough; `diverges` certifies that";
        Err(Setback::gave_up(span, format!("the run comes back to {again}, {advice}")))
    }

    fn run(&mut self, start: Term, span: Span) -> Result<Run, Setback> {
        // Little fuel is meant to cut a run short, and not to refuse a step deep in a term.
        self.table.allowance = self.options.fuel.max(DEFAULT_FUEL);
        self.search(span, |this| {
            let mut run = Run { start, steps: Vec::new(), end: start, repeats_from: None };
            let mut visited = FxHashMap::default();
            while run.repeats_from.is_none() {
                visited.insert(run.end, run.steps.len());
                this.table.trim();
                let goal = this.goal_about(this.calculus.step(), run.end)?;
                let Some(step) = this.table.first(&mut this.prover, goal)? else { break };
                this.prover.budget.burn(1, Limit::Steps)?;
                run.steps.push(step);
                run.end = this.prover.nodes.output(step);
                run.repeats_from = visited.get(&run.end).copied();
            }
            Ok(run)
        })
    }

    fn goal_about(&mut self, form: Option<ConId>, term: Term) -> Outcome<GoalId> {
        let goal = form.and_then(|form| self.table.goal(&mut self.prover, form, &[term]));
        goal.ok_or(Stop::Bug("a run has no judgement, or has reached an ill-formed term"))
    }

    fn value_of(&mut self, term: Term, span: Span) -> Result<Option<Derivation>, Setback> {
        let Some(form) = self.calculus.value() else { return Ok(None) };
        self.search(span, |this| {
            let goal = this.goal_about(Some(form), term)?;
            this.table.first(&mut this.prover, goal)
        })
    }

    /// Denies that the judgement holds of the term, with any output.
    fn deny_of(&mut self, derived: &mut Derived, form: Option<ConId>, term: Term, span: Span) -> Result<(), Setback> {
        self.search(span, |this| {
            let goal = this.goal_about(form, term)?;
            let outputs = this.prover.theory.shapes()[this.table.form(goal)].declared.params.len() - 1;
            this.deny(&mut derived.denials, goal, &vec![Term::NONE; outputs])
        })
    }

    fn reaches(&mut self, start: Term, steps: &[Derivation]) -> Outcome<Derivation> {
        let [none, one, both] = [NO_STEPS, ONE_STEP, BOTH].map(|name| self.prover.rule_id(Calculus::ID, name));
        match steps {
            [] => self.prover.state(none?, &[], &[start, start]),
            _ => Ok(joined(&mut self.prover, [one?, both?], start, steps)?.0),
        }
    }

    fn infer(&mut self, rule: RuleName, premises: &[Derivation], span: Span) -> Result<Derivation, Setback> {
        self.search(span, |this| this.prover.infer(Calculus::ID, rule, premises))
    }

    /// One line for each step: its innermost rule, and the whole term after it.
    pub(super) fn trace(&mut self, run: &Run) -> Vec<String> {
        let mut lines = Vec::new();
        for &step in run.steps.iter().take(MOST_TRACED_STEPS) {
            let inner = |&outer: &Derivation| {
                self.prover.nodes.premises(outer).iter().copied().find(|&premise| self.is_rewriting(premise))
            };
            let innermost = std::iter::successors(Some(step), inner).last().unwrap_or(step);
            let name = &self.prover.nodes.rule(innermost).parsed().name;
            let reduct = self.prover.nodes.output(step);
            lines.push(format!("({name}) {}", self.writer().term(reduct, BRIEF)));
        }
        lines.extend(end_of_trace(run.steps.len()));
        lines
    }

    /// Whether its judgement takes one term to another of the same sort, as a step does.
    fn is_rewriting(&self, derivation: Derivation) -> bool {
        let form = self.prover.nodes.rule(derivation).parsed().conclusion.form;
        let declared = &self.prover.theory.shapes()[form].declared;
        declared.inputs() == 1 && matches!(&declared.params[..], [from, to] if from.sort == to.sort)
    }
}

/// Joins one step or more as a balanced tree, so that a long run has a shallow derivation. It gives their end too.
fn joined(
    prover: &mut Prover,
    [one, both]: [RuleId; 2],
    start: Term,
    steps: &[Derivation],
) -> Outcome<(Derivation, Term)> {
    if let [step] = *steps {
        let end = prover.nodes.arg(step, 1);
        return Ok((prover.state(one, steps, &[start, end])?, end));
    }
    let (early, late) = steps.split_at(steps.len() / 2);
    let (early, middle) = joined(prover, [one, both], start, early)?;
    let (late, end) = joined(prover, [one, both], middle, late)?;
    Ok((prover.state(both, &[early, late], &[start, end])?, end))
}
