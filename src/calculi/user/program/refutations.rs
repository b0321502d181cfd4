//! Collects what the statements deny, and the closed table of goals from which the kernel can see it.

use super::UserProgram;
use crate::certificate::{DeniedClaim, Refuted, RefutedGoal};
use crate::derive::tabling::GoalId;
use crate::derive::{Derivation, Outcome};
use crate::term::Term;
use certify_kernel::signature::ConId;
use rustc_hash::FxHashMap;

/// Goals by their judgement and inputs, with their index in the certificate. The search's own table may be emptied
/// between two statements, so its indices will not do.
type GoalIndex = FxHashMap<(ConId, Vec<Term>), usize>;

/// What one statement denies, and the goals that it adds to the table.
#[derive(Default)]
pub struct Denials {
    claims: Vec<DeniedClaim>,
    goals: Vec<RefutedGoal>,
    index: GoalIndex,
}

/// What the accepted statements deny.
#[derive(Default)]
pub struct Refutations {
    refuted: Refuted,
    index: GoalIndex,
}

impl Refutations {
    pub fn add(&mut self, denials: Denials, line: usize) {
        self.refuted.goals.extend(denials.goals);
        self.refuted.denials.extend(denials.claims.into_iter().map(|claim| (line, claim)));
        self.index.extend(denials.index);
    }

    pub fn into_refuted(self) -> Refuted {
        self.refuted
    }
}

impl UserProgram<'_, '_> {
    /// For a goal that has no answer with these outputs.
    pub(super) fn deny(&mut self, denials: &mut Denials, goal: GoalId, outputs: &[Term]) -> Outcome<()> {
        let mut needed = Vec::new();
        let goal = self.list(denials, goal, &mut needed)?;
        denials.claims.push(DeniedClaim::Judgement { goal, outputs: outputs.to_vec() });
        self.close(denials, needed)
    }

    /// For a theorem's hypothesis whose alternatives all fail, by the answers of the `needed` goals.
    pub(super) fn deny_conclusion(
        &mut self,
        denials: &mut Denials,
        hypothesis: Derivation,
        needed: Vec<GoalId>,
    ) -> Outcome<()> {
        denials.claims.push(DeniedClaim::Conclusion(hypothesis));
        self.close(denials, needed)
    }

    fn close(&mut self, denials: &mut Denials, mut needed: Vec<GoalId>) -> Outcome<()> {
        let spent_before = self.table.spent();
        while let Some(goal) = needed.pop() {
            self.table.require_allowance_since(spent_before)?;
            self.list(denials, goal, &mut needed)?;
        }
        Ok(())
    }

    /// The index of the goal in the certificate. If it is new there, the goals that it needs are added to `needed`.
    fn list(&mut self, denials: &mut Denials, goal: GoalId, needed: &mut Vec<GoalId>) -> Outcome<usize> {
        let key = (self.table.form(goal), self.table.inputs(goal).to_vec());
        if let Some(&index) = self.refutations.index.get(&key).or_else(|| denials.index.get(&key)) {
            return Ok(index);
        }
        let (form, inputs) = key.clone();
        let answers = self.table.all(&mut self.prover, goal)?.iter();
        let answers = answers.map(|&answer| self.prover.nodes.judgement(answer)[inputs.len()..].to_vec()).collect();
        let index = self.refutations.refuted.goals.len() + denials.goals.len();
        denials.goals.push(RefutedGoal { form, inputs, answers });
        denials.index.insert(key, index);
        needed.extend(self.table.needed_by(&mut self.prover, goal)?);
        Ok(index)
    }
}
