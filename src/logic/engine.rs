//! Runs judgements backwards from the rule files, and remembers the answers.
//!
//! The leading arguments of a judgement are its inputs. The engine matches them against the conclusion of each rule,
//! solves the premises in order, and reads the other arguments off. Typing and subtyping take decisions, so it hands
//! those goals to [`crate::typing`], which calls back with the rule that it chose.

use super::matching::Bindings;
use super::prover::{Failure, Outcome, Proof, Prover, Stop};
use super::store::{Term, padded};
use super::theory::{MAX_ARGS, RuleId, System};
use super::{C, J, with_stack};
use certify_kernel::rule::Judgement;
use certify_kernel::signature::ConId;

pub const MAX_PREMISES: usize = 9;

/// A judgement of which the inputs are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub system: System,
    form: u16,
    pub args: [Term; MAX_ARGS],
}

impl Goal {
    pub fn form(&self) -> ConId {
        self.form.into()
    }
}

fn if_derivable(outcome: Outcome<Proof>) -> Outcome<Option<Proof>> {
    match outcome {
        Err(Stop::NoRule | Stop::No(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Prover {
    pub fn goal(&self, system: System, judgement: J, inputs: &[Term]) -> Goal {
        Goal { system, form: self.theory.form(judgement) as u16, args: padded(inputs) }
    }

    pub fn solve(&mut self, system: System, judgement: J, inputs: &[Term]) -> Outcome<Proof> {
        self.solve_goal(self.goal(system, judgement, inputs))
    }

    /// For a judgement that may well not hold.
    pub fn try_solve(&mut self, system: System, judgement: J, inputs: &[Term]) -> Outcome<Option<Proof>> {
        if_derivable(self.solve(system, judgement, inputs))
    }

    /// The same, for a goal that is not worth remembering.
    pub fn try_once(&mut self, goal: Goal) -> Outcome<Option<Proof>> {
        if_derivable(self.by_rules(goal))
    }

    /// The output of a judgement that is a function of its inputs.
    pub fn compute(&mut self, system: System, judgement: J, inputs: &[Term]) -> Outcome<Term> {
        self.solve(system, judgement, inputs).map(|proof| self.output(proof))
    }

    pub fn solve_goal(&mut self, goal: Goal) -> Outcome<Proof> {
        if self.theory.shapes[goal.form()].once {
            return with_stack(|| self.derive(goal));
        }
        if let Some(known) = self.memo.solved.get(&goal) {
            return known.map_err(Stop::No);
        }
        self.check_limits()?;
        let circles = self.memo.circles;
        let outcome = with_stack(|| self.derive(goal));
        match outcome {
            Ok(proof) => drop(self.memo.solved.insert(goal, Ok(proof))),
            // A goal that failed by needing one that is still open may hold once that one is settled.
            Err(Stop::No(failure)) if circles == self.memo.circles => drop(self.memo.solved.insert(goal, Err(failure))),
            Err(_) => {}
        }
        outcome
    }

    fn derive(&mut self, goal: Goal) -> Outcome<Proof> {
        match self.weakening_for(&goal).map(|weakening| self.attempt(weakening, goal, &[])) {
            // The subject mentions the entry that would be dropped.
            None | Some(Err(Stop::NoRule)) => {}
            Some(outcome) => return outcome,
        }
        match self.theory.shapes[goal.form()].judgement {
            J::Subtype => self.decide_subtyping(goal),
            J::Typing => self.decide_typing(goal),
            // An ascription steers the typings that an image reads, and has no image of its own.
            J::TermImage if self.store.kind(goal.args[1]) == C::Ascribe => {
                self.solve(goal.system, J::TermImage, &[goal.args[0], self.store.arg(goal.args[1], 0)])
            }
            _ => self.by_rules(goal),
        }
    }

    /// Tries the rules of the goal's judgement in the order of the rule files.
    pub fn by_rules(&mut self, goal: Goal) -> Outcome<Proof> {
        let (theory, mut last) = (self.theory, Stop::NoRule);
        let shape = &theory.shapes[goal.form()];
        for &rule in theory.rules_for(goal.system, goal.form()) {
            let mut heads = theory.instance(rule).heads.iter().zip(&goal.args[..shape.inputs]);
            if !heads.all(|(head, &input)| head.is_none_or(|head| head == self.store.con(input))) {
                continue;
            }
            match self.attempt(rule, goal, &[]) {
                Err(Stop::NoRule) => {}
                Err(stop @ Stop::No(_)) if !shape.commit => last = stop,
                outcome => return outcome,
            }
        }
        Err(last)
    }

    /// Applies one rule backwards, with values for some of its metavariables.
    pub fn attempt(&mut self, rule: RuleId, goal: Goal, given: &[(&str, Term)]) -> Outcome<Proof> {
        let instance = self.theory.instance(rule);
        let inputs = &goal.args[..self.theory.shapes[goal.form()].inputs];
        let mut bindings = Bindings::comparing(instance);
        if !bindings.all_match(&mut self.store, &instance.rule.conclusion.args, inputs)
            || !given.iter().all(|&(name, value)| bindings.give(&mut self.store, name, value))
        {
            return Err(Stop::NoRule);
        }
        let mut premises = [Proof::NONE; MAX_PREMISES];
        for (position, wanted) in instance.rule.premises.iter().enumerate() {
            premises[position] = self.derive_premise(rule, position, wanted, &mut bindings)?;
        }
        for condition in &instance.rule.conditions {
            if !bindings.satisfies(&mut self.store, condition)? {
                return Err(Stop::NoRule);
            }
        }
        self.conclude(rule, &mut bindings, inputs, &premises[..instance.rule.premises.len()])
    }

    fn derive_premise(
        &mut self,
        rule: RuleId,
        position: usize,
        wanted: &'static Judgement,
        bindings: &mut Bindings,
    ) -> Outcome<Proof> {
        let (system, shape) = (self.theory.system_of(rule.system(), wanted.role), &self.theory.shapes[wanted.form]);
        let is_typing = matches!(shape.judgement, J::Typing | J::Subtype);
        let inputs = if is_typing { 2 } else { shape.inputs };
        let args = bindings.instantiate_all(&mut self.store, &wanted.args[..inputs]);
        let args = args.ok_or(Stop::Bug("an input of a premise is not determined"))?;
        let mut goal = Goal { system, form: wanted.form as u16, args };
        let mut failure = Failure { rule, premise: Some(position), goal, found: None, cause: None, reason: None };

        if !is_typing {
            let proof = self.solve_goal(goal).map_err(|stop| self.blame(stop, rule, position, goal))?;
            let fits = self.match_conclusion(bindings, &wanted.args, proof, inputs);
            return if fits {
                Ok(proof)
            } else {
                Err(self.fail(Failure { found: Some(self.output(proof)), ..failure }))
            };
        }
        let [env, subject, ..] = args;
        if let Some(expected) = bindings.instantiate(&mut self.store, &wanted.args[2]) {
            goal.args[2] = expected;
            let proof = match shape.judgement {
                J::Typing => self.check(system, env, subject, expected),
                _ => self.solve_goal(goal),
            };
            return proof.map_err(|stop| self.blame(stop, rule, position, goal));
        }
        // The rule gives only the form of the type: take the least type that has that form.
        let least = match shape.judgement {
            J::Typing => self.compute(system, J::Typing, &[env, subject]),
            _ => Ok(subject),
        };
        let mut found = least.map_err(|stop| self.blame(stop, rule, position, goal))?;
        failure.found = Some(found);
        let before = *bindings;
        while !bindings.matches(&mut self.store, &wanted.args[2], found) {
            if self.store.kind(found) != C::TypeVar {
                return Err(self.fail(failure));
            }
            (*bindings, found) = (before, self.bound_of(env, found)?);
        }
        match shape.judgement {
            J::Typing => self.check(system, env, subject, found),
            _ => self.solve(system, J::Subtype, &[env, subject, found]),
        }
    }
}
