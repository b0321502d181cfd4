//! When to derive a judgement in a smaller environment, so that one derivation serves in many.

use super::{C, Goal, Prover, RuleId, Term};

/// Smaller subjects are derived where they stand, so that the papers' examples need only the papers' rules.
const LARGE: usize = 24;

impl Prover {
    /// A rule worth trying. An open subject is copied for each entry that is dropped, which pays only for an
    /// abbreviation: that may stand in exponentially many environments.
    pub fn weakening_for(&self, goal: &Goal) -> Option<RuleId> {
        let (store, env) = (&self.store, goal.args[0]);
        let subjects = goal.args.get(1..self.theory.shapes[goal.form()].inputs)?;
        // The rule would work out the type, where this goal gives it.
        let is_checking = goal.args.get(subjects.len() + 1).is_some_and(|&output| output != Term::NONE);
        store.latest_entry(env).filter(|_| !self.strict && !is_checking)?;
        let size: usize = subjects.iter().map(|&subject| store.size(subject)).sum();
        let entry = if size >= LARGE
            && subjects.iter().all(|&subject| store.is_closed(subject) && !store.has_location(subject))
        {
            C::Empty
        } else if size >= LARGE
            && subjects.iter().any(|&subject| store.is_shared(subject) || store.has_location(subject))
        {
            store.kind(env)
        } else {
            return None;
        };
        self.theory.weakening(goal.system, goal.form(), entry)
    }
}
