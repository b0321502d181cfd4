//! How far each rule gets with a goal.

use super::Table;
use super::goals::GoalId;
use super::way::{Progress, Way};
use crate::derive::nodes::Derivation;
use crate::derive::outcome::Outcome;
use crate::derive::prover::Prover;
use crate::term::Term;
use crate::theory::RuleId;
use certify_kernel::modes::Step;
use certify_kernel::rule::{Pattern, Rule};
use certify_kernel::signature::ENV;
use rustc_hash::FxHashSet;

/// The way through a rule that gets furthest.
pub struct Attempt {
    pub rule: RuleId,
    pub obstacle: Obstacle,
    /// The premises before the obstacle.
    pub held: Vec<Derivation>,
    /// How many constructors the rule's conclusion asks of the inputs but the environment, and then how many premises hold.
    promise: (usize, usize),
}

impl Attempt {
    pub fn premises_that_hold(&self) -> usize {
        self.promise.1
    }
}

pub enum Obstacle {
    /// A premise has no answer with these outputs, in which `_` stands for any term.
    Premise { goal: GoalId, outputs: Vec<Term> },
    /// A line below the conclusion does not hold. They count in the order: `where` clauses, conditions, guards.
    /// `values` has those of the metavariables so far.
    Condition { line: usize, values: Vec<Option<Term>> },
    /// The premise at this position would have an unsorted row, or a variable that its environment lacks.
    IllFormed(usize),
    /// Nothing stops the way, so the rule gives some answer or an ill-formed conclusion.
    None,
}

impl<'t> Table<'t> {
    /// One attempt for each rule whose conclusion fits the inputs of the goal.
    pub fn attempts(&mut self, prover: &mut Prover<'t>, goal: GoalId) -> Outcome<Vec<Attempt>> {
        let inputs = self.inputs(goal).len();
        let mut attempts = Vec::new();
        for start in self.starts(prover, goal) {
            attempts.extend(self.attempt(prover, start, inputs)?);
        }
        Ok(attempts)
    }

    /// From a goal without the wanted answer down to the premise that is most likely to blame. Each attempt is the most
    /// promising one for the premise at which the one before it stops.
    pub fn deepest_failure(&mut self, prover: &mut Prover<'t>, mut goal: GoalId) -> Outcome<Vec<Attempt>> {
        let mut path = Vec::new();
        let mut visited = FxHashSet::default();
        let spent_before = self.spent();
        while visited.insert(goal) && self.all(prover, goal)?.is_empty() {
            self.require_allowance_since(spent_before)?;
            let leads_back = |attempt: &Attempt| match attempt.obstacle {
                Obstacle::Premise { goal, .. } => visited.contains(&goal),
                _ => false,
            };
            let attempts = self.attempts(prover, goal)?.into_iter().rev();
            let Some(best) = attempts.max_by_key(|attempt| (!leads_back(attempt), attempt.promise)) else { break };
            if let Obstacle::Premise { goal: premise, .. } = best.obstacle {
                goal = premise;
            }
            path.push(best);
        }
        // A rule that takes any term and fails at once, as one for variables does, says less than the goal before it.
        let tells =
            |attempt: &Attempt| attempt.promise > (0, 0) || !matches!(attempt.obstacle, Obstacle::Premise { .. });
        path.truncate(path.iter().rposition(tells).unwrap_or(0) + 1);
        Ok(path)
    }

    /// `None` if the rule's conclusion does not fit after all, as when it has one metavariable twice.
    pub(super) fn attempt(
        &mut self,
        prover: &mut Prover<'t>,
        start: Way<'t>,
        inputs: usize,
    ) -> Outcome<Option<Attempt>> {
        let rule = &start.instance.schema().rule;
        let id = start.rule.id;
        let mut furthest: Option<(Way<'t>, Progress)> = None;
        self.replay(prover, start, &mut |way, &progress| {
            let is_mismatch = matches!(progress, Progress::Misfit) && failed_line(rule, way).is_none();
            if !is_mismatch && furthest.as_ref().is_none_or(|(best, _)| way.steps_taken > best.steps_taken) {
                furthest = Some((way.clone(), progress));
            }
        })?;
        let Some((mut way, progress)) = furthest else { return Ok(None) };
        let position = way.premises.len();
        let obstacle = match progress {
            Progress::Needs(goal) => {
                let patterns = way.next_premise().args[self.inputs(goal).len()..].iter();
                let outputs = patterns.map(|pattern| way.instance.sketch(&mut prover.store, pattern)).collect();
                Obstacle::Premise { goal, outputs }
            }
            Progress::Misfit => {
                let values = (0..rule.metas.len()).map(|meta| way.instance.value(meta)).collect();
                failed_line(rule, &way).map_or(Obstacle::None, |line| Obstacle::Condition { line, values })
            }
            Progress::IllFormed => Obstacle::IllFormed(position),
            Progress::Concludes => Obstacle::None,
        };
        let params = &prover.theory.shapes()[rule.conclusion.form].declared.params;
        let subjects = rule.conclusion.args[..inputs].iter().zip(params).filter(|(_, param)| param.sort != ENV);
        let asked = subjects.map(|(pattern, _)| constructors(pattern)).sum();
        Ok(Some(Attempt { rule: id, obstacle, held: way.premises.to_vec(), promise: (asked, position) }))
    }
}

/// The line below the conclusion that the way's next step is about. Without one, a term does not fit its place.
fn failed_line(rule: &Rule, way: &Way) -> Option<usize> {
    match way.next_step()? {
        Step::Unfold(clause) => Some(clause),
        Step::Test(condition) => Some(rule.wheres.len() + condition),
        Step::Guard(guard) => Some(rule.wheres.len() + rule.conditions.len() + guard),
        _ => None,
    }
}

fn constructors(pattern: &Pattern) -> usize {
    match pattern {
        Pattern::Node { args, .. } => 1 + args.iter().map(constructors).sum::<usize>(),
        Pattern::Bound { .. } | Pattern::Atom(_) => 1,
        Pattern::Site(_) => 0,
    }
}
