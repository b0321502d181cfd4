//! When to derive a judgement in a smaller environment, so that one derivation serves in many.

use super::{C, Goal, Prover, RuleId};

/// Smaller subjects are derived where they stand, so that the papers' examples need only the papers' rules.
const LARGE_CLOSED: usize = 24;
/// An open subject has to be copied for each entry that is dropped, so it must be larger to gain.
const LARGE_OPEN: usize = 200;

impl Prover {
    pub fn weakening_for(&self, goal: &Goal) -> Option<RuleId> {
        let (store, env) = (&self.store, goal.args[0]);
        let (_, space, _) = store.latest_entry(env).filter(|_| !self.strict)?;
        let subjects = &goal.args[1..self.theory.shapes[goal.form()].inputs];
        let size: usize = subjects.iter().map(|&subject| store.size(subject)).sum();
        let entry = if size >= LARGE_CLOSED && subjects.iter().all(|&subject| store.is_closed(subject)) {
            C::Empty
        } else if size >= LARGE_OPEN && !subjects.iter().any(|&subject| store.may_mention_latest(subject, space)) {
            store.kind(env)
        } else {
            return None;
        };
        self.theory.weakening(goal.system, goal.form(), entry)
    }
}
