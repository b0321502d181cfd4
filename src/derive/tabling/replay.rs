//! Goes over the ways of a finished search again, to say what they needed and where they ended.
//!
//! The search itself records neither, since most of its goals are never asked about.

use super::Table;
use super::goals::GoalId;
use super::way::{Progress, Way};
use crate::derive::outcome::{Limit, Outcome, Stop};
use crate::derive::prover::Prover;
use crate::term::NEW_ENTRY_WORK;

/// Is told of each point at which a way ends or needs a premise.
pub(super) type Observer<'a, 't> = &'a mut dyn FnMut(&Way<'t>, &Progress);

impl<'t> Table<'t> {
    /// A count that grows with every search.
    pub fn spent(&self) -> u64 {
        self.search.spent
    }

    /// A rule that the sieve has spared the search can lead a replay to ever new goals, each of them cheap. So all the
    /// searches of one replay share an allowance.
    pub fn require_allowance_since(&mut self, spent_before: u64) -> Outcome<()> {
        if self.spent() - spent_before <= self.allowance {
            return Ok(());
        }
        self.search.busiest_rule = None;
        Err(Stop::Limit(Limit::Undecided("the search has found neither a derivation nor an end to its premises")))
    }

    /// The goals that a table must have beside this one, for the kernel to see that it has no further answer.
    pub fn needed_by(&mut self, prover: &mut Prover<'t>, goal: GoalId) -> Outcome<Vec<GoalId>> {
        let mut needed = Vec::new();
        let has_outputs = self.inputs(goal).len() < prover.theory.shapes()[self.form(goal)].declared.params.len();
        if has_outputs || self.all(prover, goal)?.is_empty() {
            for way in self.starts(prover, goal) {
                self.replay(prover, way, &mut |_, progress| {
                    if let Progress::Needs(premise) = progress {
                        needed.push(*premise);
                    }
                })?;
            }
        }
        Ok(needed)
    }

    /// One way for each rule whose conclusion fits the goal. The kernel has no sieve, so neither has this.
    pub(super) fn starts(&self, prover: &Prover<'t>, goal: GoalId) -> Vec<Way<'t>> {
        let inputs = self.inputs(goal);
        let rules = self.plans.rules_for(self.form(goal)).iter();
        let ways = rules.map(|rule| Way::new(prover.theory, rule));
        ways.filter_map(|mut way| way.aim_at(&prover.store, inputs).then_some(way)).collect()
    }

    pub(super) fn replay(
        &mut self,
        prover: &mut Prover<'t>,
        start: Way<'t>,
        observer: Observer<'_, 't>,
    ) -> Outcome<()> {
        let mut ways = vec![start];
        while let Some(mut way) = ways.pop() {
            prover.check_limits()?;
            let progress = way.advance(prover, &mut self.goals)?;
            observer(&way, &progress);
            let Progress::Needs(premise) = progress else { continue };
            for &answer in self.all(prover, premise)?.iter().rev() {
                prover.store.work += NEW_ENTRY_WORK;
                let mut further = way.clone();
                if further.take_answer(prover, answer) {
                    ways.push(further);
                }
            }
        }
        Ok(())
    }
}
