//! Subtyping: reflexivity, then `Top`, then promotion of a variable, then the rule for the two types' constructor.

use crate::logic::{C, Goal, J, Limit, Outcome, Proof, Prover, R, Stop, System, Term};

/// Only promotion can go on for ever, so only promotion burns fuel: one unit, and one more for each so many promotions
/// that it is inside of. A search that only gets deeper then ends early, and a wide one is cheap.
const DEPTH_PER_FUEL: usize = 16;

impl Prover {
    pub fn subtype(&mut self, system: System, env: Term, lower: Term, upper: Term) -> Outcome<Proof> {
        self.solve(system, J::Subtype, &[env, lower, upper])
    }

    pub(crate) fn decide_subtyping(&mut self, goal: Goal) -> Outcome<Proof> {
        let [_, lower, upper, ..] = goal.args;
        match (self.store.kind(lower), self.store.kind(upper)) {
            _ if lower == upper => self.attempt(self.rule(goal.system, R::SubRefl)?, goal, &[]),
            (_, C::Top) => self.attempt(self.rule(goal.system, R::SubTop)?, goal, &[]),
            (C::TypeVar, _) => self.promote(goal),
            (C::Mu, C::Mu) => self.recursive_types(goal),
            _ => self.by_rules(goal),
        }
    }

    /// (Sub Rec), and the repair only where that fails.
    fn recursive_types(&mut self, goal: Goal) -> Outcome<Proof> {
        match (self.by_rules(goal), self.theory.rule(goal.system, R::SubRecSelf)) {
            (Err(printed @ Stop::No(_)), Some(repair)) => {
                self.attempt(repair, goal, &[]).map_err(|stop| if stop == Stop::NoRule { printed } else { stop })
            }
            (outcome, _) => outcome,
        }
    }

    /// `X <: B` by way of the bound of `X`.
    fn promote(&mut self, goal: Goal) -> Outcome<Proof> {
        let ([env, variable, upper, ..], system) = (goal.args, goal.system);
        let bound = self.bound_of(env, variable)?;
        if bound == upper {
            return self.attempt(self.rule(system, R::SubX)?, goal, &[]);
        }
        self.burn(1 + (self.memo.open_goals.len() / DEPTH_PER_FUEL) as u64, Limit::Subtyping)?;
        let (transitivity, rest) =
            (self.rule(system, R::SubTrans)?, self.goal(system, J::Subtype, &[env, bound, upper]));
        let essence = self.without_unused_entries(rest);
        let above = if self.memo.open_goals.insert(essence) {
            let above = self.solve_goal(rest);
            self.memo.open_goals.remove(&essence);
            above
        } else {
            // A least derivation cannot contain its own conclusion.
            self.memo.circles += 1;
            Err(Stop::NoRule)
        };
        let above = above.map_err(|stop| self.blame(stop, transitivity, 1, rest))?;
        let below = self.subtype(system, env, variable, bound)?;
        self.apply(transitivity, &[below, above], &[], &[])
    }

    /// The same goal, without the latest entries of its environment that it does not mention.
    fn without_unused_entries(&mut self, mut goal: Goal) -> Goal {
        let [env, lower, upper, ..] = &mut goal.args;
        if self.store.is_closed(*lower) && self.store.is_closed(*upper) {
            *env = self.store.empty_env();
        }
        while let Some((earlier, space, _)) = self.store.latest_entry(*env) {
            let (Some(low), Some(up)) = (self.store.lower(*lower, space), self.store.lower(*upper, space)) else {
                break;
            };
            self.store.work += 1;
            (*env, *lower, *upper) = (earlier, low, up);
        }
        goal
    }
}
