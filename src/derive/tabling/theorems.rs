//! The instances of a user's theorem: ways through its hypothesis, and for each an alternative that holds.

use super::Table;
use super::explanation::Attempt;
use super::goals::GoalId;
use super::search::Wanted;
use super::way::{Arguments, Progress, Way};
use crate::derive::nodes::Derivation;
use crate::derive::outcome::{Outcome, Stop};
use crate::derive::prover::Prover;
use crate::term::Term;
use crate::theory::{PlannedAlternative, PlannedTheorem};

/// What becomes of a theorem's conclusion for one derivation of its hypothesis.
pub enum Conclusion {
    /// This derives the hypothesis and one alternative.
    Holds(Derivation),
    /// No alternative holds. Seeing that needs all the answers of these goals.
    Refuted(Vec<GoalId>),
    /// No alternative holds, and a line of one is no judgement at all for these values.
    IllFormed,
}

impl<'t> Table<'t> {
    /// Each derivation of the theorem's hypothesis whose first premise is `first`. There is none if `first` does not fit
    /// that premise, or leaves an input of another one unknown.
    pub fn hypotheses_from(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        first: Derivation,
    ) -> Outcome<Vec<Derivation>> {
        let Some(rule) = &theorem.after_first else { return Ok(Vec::new()) };
        let mut way = Way::new(prover.theory, rule);
        if !way.assume(prover, first) {
            return Ok(Vec::new());
        }
        self.all_by(prover, way)
    }

    /// Each derivation of the hypothesis in which the theorem's inputs have these values.
    pub fn hypotheses_for(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        values: impl Iterator<Item = (usize, Term)>,
    ) -> Outcome<Vec<Derivation>> {
        let way = from_inputs(prover, theorem, values);
        self.all_by(prover, way)
    }

    /// The first of those.
    pub fn first_hypothesis_for(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        values: impl Iterator<Item = (usize, Term)>,
    ) -> Outcome<Option<Derivation>> {
        let way = from_inputs(prover, theorem, values);
        self.first_by(prover, way, Wanted::First)
    }

    /// The hypothesis from one derivation for each of its premises and one value for each of its unbound
    /// metavariables, if they fit it.
    pub fn hypothesis(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        premises: &[Derivation],
        values: &[Term],
    ) -> Outcome<Option<Derivation>> {
        let mut way = Way::new(prover.theory, &theorem.after_all);
        theorem.unbound.iter().zip(values).for_each(|(&meta, &value)| way.instance.give(meta, value));
        if !premises.iter().all(|&premise| way.assume(prover, premise)) {
            return Ok(None);
        }
        self.first_by(prover, way, Wanted::First)
    }

    /// It gives up only if no alternative is found to hold.
    pub fn conclusion(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        hypothesis: Derivation,
    ) -> Outcome<Conclusion> {
        let mut undecided = None;
        for alternative in &theorem.alternatives {
            let way = start_of(prover, alternative, hypothesis)?;
            match self.first_by(prover, way, Wanted::Matching(&[])) {
                Ok(Some(instance)) => return Ok(Conclusion::Holds(instance)),
                Ok(None) => {}
                Err(stop) => undecided = Some(stop),
            }
        }
        undecided.map_or_else(|| self.refutation(prover, theorem, hypothesis), Err)
    }

    /// For a refuted conclusion: how far each alternative gets.
    pub fn failed_alternatives(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        hypothesis: Derivation,
    ) -> Outcome<Vec<Attempt>> {
        let mut attempts = Vec::new();
        for alternative in &theorem.alternatives {
            let way = start_of(prover, alternative, hypothesis)?;
            attempts.extend(self.attempt(prover, way, 0)?);
        }
        Ok(attempts)
    }

    fn refutation(
        &mut self,
        prover: &mut Prover<'t>,
        theorem: &'t PlannedTheorem,
        hypothesis: Derivation,
    ) -> Outcome<Conclusion> {
        let mut needed = Vec::new();
        let mut is_ill_formed = false;
        for alternative in &theorem.alternatives {
            let way = start_of(prover, alternative, hypothesis)?;
            self.replay(prover, way, &mut |_, progress| match progress {
                Progress::Needs(goal) => needed.push(*goal),
                // The search dropped a way that concludes, so one of its witnesses is ill formed.
                Progress::IllFormed | Progress::Concludes => is_ill_formed = true,
                Progress::Misfit => {}
            })?;
        }
        Ok(if is_ill_formed { Conclusion::IllFormed } else { Conclusion::Refuted(needed) })
    }

    fn all_by(&mut self, prover: &mut Prover<'t>, way: Way<'t>) -> Outcome<Vec<Derivation>> {
        let root = self.root_of(&way);
        self.search.follow(prover, &mut self.goals, (root, way), Wanted::All, self.allowance)?;
        Ok(self.goals.answers(root).to_vec())
    }

    fn first_by(&mut self, prover: &mut Prover<'t>, way: Way<'t>, wanted: Wanted) -> Outcome<Option<Derivation>> {
        let root = self.root_of(&way);
        self.search.follow(prover, &mut self.goals, (root, way), wanted, self.allowance)
    }

    fn root_of(&mut self, way: &Way) -> GoalId {
        self.goals.add_unlisted(way.instance.schema().rule.conclusion.form)
    }
}

fn from_inputs<'t>(
    prover: &Prover<'t>,
    theorem: &'t PlannedTheorem,
    values: impl Iterator<Item = (usize, Term)>,
) -> Way<'t> {
    let mut way = Way::new(prover.theory, &theorem.from_inputs);
    values.for_each(|(meta, value)| way.instance.give(meta, value));
    way
}

/// The way into an alternative that has the premises and the values of the hypothesis.
fn start_of<'t>(
    prover: &mut Prover<'t>,
    alternative: &'t PlannedAlternative,
    hypothesis: Derivation,
) -> Outcome<Way<'t>> {
    let misapplied = Stop::Misapplied(alternative.rule.id);
    let schema = &prover.nodes.rule(hypothesis).schema;
    let witnesses = Arguments::from_slice(prover.nodes.conclusion(hypothesis));
    let mut way = Way::new(prover.theory, &alternative.rule);
    for &(position, meta) in &alternative.shared {
        let value = schema.value_at(&mut prover.store, schema.witnesses[position], witnesses[position]);
        way.instance.give(meta, value.ok_or(misapplied)?);
    }
    let fits = prover.nodes.premises(hypothesis).iter().all(|&premise| way.assume(prover, premise));
    if fits { Ok(way) } else { Err(misapplied) }
}
