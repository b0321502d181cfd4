//! Minimum typing. Each construct has one rule, and subsumption is used where a premise fixes the type.

use crate::logic::{C, Failure, Goal, J, Outcome, Proof, Prover, R, Stop, System, Term};

impl Prover {
    /// A derivation of the least type of `term`, but for what its ascriptions hide.
    pub fn synthesise(&mut self, system: System, env: Term, term: Term) -> Outcome<Proof> {
        self.solve(system, J::Typing, &[env, term])
    }

    pub fn check(&mut self, system: System, env: Term, term: Term, expected: Term) -> Outcome<Proof> {
        if self.is_bidirectional(system) {
            return self.solve(system, J::Typing, &[env, term, expected]);
        }
        let typing = self.synthesise(system, env, term)?;
        match self.subsume(system, typing, expected) {
            Err(Stop::No(_)) if self.name_of(typing) == R::StructValUnfold && self.memo.has_guessed => {
                let plain = self.by_rules(self.goal(system, J::Typing, &[env, term]))?;
                self.subsume(system, plain, expected)
            }
            outcome => outcome,
        }
    }

    fn subsume(&mut self, system: System, typing: Proof, expected: Term) -> Outcome<Proof> {
        let (env, found) = (self.arg(typing, 0), self.output(typing));
        if found == expected {
            return Ok(typing);
        }
        let subsumption = self.rule(system, R::ValSubsumption)?;
        let goal = self.goal(system, J::Subtype, &[env, found, expected]);
        let subtyping = self.solve_goal(goal).map_err(|stop| self.blame(stop, subsumption, 1, goal))?;
        self.apply(subsumption, &[typing, subtyping], &[], &[])
    }

    pub(crate) fn decide_typing(&mut self, goal: Goal) -> Outcome<Proof> {
        if self.is_bidirectional(goal.system) { self.bidirectionally(goal) } else { self.least_typing(goal) }
    }

    pub(super) fn least_typing(&mut self, goal: Goal) -> Outcome<Proof> {
        let ([env, term, ..], system) = (goal.args, goal.system);
        let [first, second, third, ..] = self.store.args(term);
        match self.store.kind(term) {
            C::Ascribe => self.check(system, env, first, second),
            C::Object => {
                let self_type = self.compute(system, J::Annotated, &[first])?;
                self.by_rule_at(R::ValObject, goal, self_type)
            }
            C::SelfObject => self.by_rule_at(R::ValObject, goal, first),
            C::Unfold if self.theory.rule(system, R::StructValUnfold).is_some() => self.structural_unfolding(goal),
            C::Update => self.by_rule_at(R::ValUpdate, goal, third),
            C::Binary => {
                let left = self.compute(system, J::Typing, &[env, second])?;
                let operands = self.expose(env, left)?;
                self.by_rule_at(R::ValOperator, goal, operands)
            }
            C::Fold => self.by_rule_at(R::ValFold, goal, first),
            C::Instantiate => self.by_rule_at(R::New, goal, first),
            C::Wrap => self.by_rule_at(R::ValSelf, goal, first),
            C::Use => self.by_rule_at(R::ValUse, goal, second),
            C::SelfSelect => self.by_rule_at(R::ValSelfSelect, goal, second),
            C::SelfOverride => self.by_rule_at(R::ValSelfOverride, goal, third),
            C::Extract => self.by_rule_at(R::ValExtract, goal, second),
            _ => self.by_rules(goal),
        }
    }

    /// If `a : C` and `C <: mu(X) B{X}`, then `unfold(a)` has both `B{C}` and `B{mu(X) B{X}}`. Where `C` is a variable
    /// that `B` has in both polarities, neither is the least type.
    fn structural_unfolding(&mut self, goal: Goal) -> Outcome<Proof> {
        let ([env, term, ..], system) = (goal.args, goal.system);
        let plain = self.by_rules(goal)?;
        let own = self.compute(system, J::Typing, &[env, self.store.arg(term, 0)])?;
        if self.store.kind(own) != C::TypeVar {
            return Ok(plain);
        }
        let structural = self.attempt(self.rule(system, R::StructValUnfold)?, goal, &[("C", own)])?;
        for (least, other) in [(plain, structural), (structural, plain)] {
            if self.try_solve(system, J::Subtype, &[env, self.output(least), self.output(other)])?.is_some() {
                return Ok(least);
            }
        }
        self.memo.has_guessed = true;
        Ok(structural)
    }

    /// Applies a rule with `ty` for its `A`, which may have the wrong form for it.
    pub(super) fn by_rule_at(&mut self, name: R, goal: Goal, ty: Term) -> Outcome<Proof> {
        let rule = self.rule(goal.system, name)?;
        self.attempt(rule, goal, &[("A", ty)]).map_err(|stop| match stop {
            Stop::NoRule => {
                self.fail(Failure { rule, premise: None, goal, found: Some(ty), cause: None, reason: None })
            }
            other => other,
        })
    }
}
