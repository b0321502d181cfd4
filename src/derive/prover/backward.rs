//! Runs judgements backwards from the rule files, and remembers the answers.
//!
//! The leading arguments of a judgement are its inputs. The search matches them against the conclusion of each rule,
//! solves the premises in order, and reads the other arguments off. Each goal and each premise goes through the
//! calculus's [`Decisions`](crate::derive::Decisions) first.

use super::Prover;
use super::altered::is_no;
use crate::derive::decisions::Premise;
use crate::derive::goal::Goal;
use crate::derive::nodes::Derivation;
use crate::derive::outcome::{Failure, Outcome, Stop};
use crate::derive::weakening::weakening_for;
use crate::term::{Bindings, Symbol, Term, padded, with_stack};
use crate::theory::{CalculusId, RuleId, TheoryRule};
use smallvec::SmallVec;

pub(super) const UNDETERMINED: Stop = Stop::Bug("an input of a premise is not determined");

fn if_derivable(outcome: Outcome<Derivation>) -> Outcome<Option<Derivation>> {
    match outcome {
        Err(Stop::NoRule | Stop::No(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl<'t> Prover<'t> {
    pub fn goal(&self, calculus: CalculusId, form: Symbol, inputs: &[Term]) -> Goal {
        Goal::new(calculus, self.theory.vocabulary.con(form), padded(inputs))
    }

    pub fn form_of(&self, goal: &Goal) -> Symbol {
        self.theory.shapes()[goal.form()].symbol
    }

    pub fn solve(&mut self, calculus: CalculusId, form: Symbol, inputs: &[Term]) -> Outcome<Derivation> {
        self.solve_goal(self.goal(calculus, form, inputs))
    }

    /// For a judgement that may well not hold.
    pub fn try_solve(&mut self, calculus: CalculusId, form: Symbol, inputs: &[Term]) -> Outcome<Option<Derivation>> {
        if_derivable(self.solve(calculus, form, inputs))
    }

    /// The same, for a goal that is not worth remembering.
    pub fn try_once(&mut self, goal: Goal) -> Outcome<Option<Derivation>> {
        if_derivable(match self.alterations {
            None => self.by_rules(goal),
            Some(alterations) => self.derive_altered(alterations, goal, Self::by_rules),
        })
    }

    /// The output of a judgement that is a function of its inputs.
    pub fn compute(&mut self, calculus: CalculusId, form: Symbol, inputs: &[Term]) -> Outcome<Term> {
        self.solve(calculus, form, inputs).map(|derivation| self.nodes.output(derivation))
    }

    pub fn solve_goal(&mut self, goal: Goal) -> Outcome<Derivation> {
        if self.theory.mode(goal.form()).once {
            return with_stack(|| self.derive(goal));
        }
        if let Some(known) = self.memo.solved.get(&goal) {
            return known.map_err(Stop::No);
        }
        self.check_limits()?;
        let repeated_before = self.memo.repeated_goals;
        let outcome = with_stack(|| self.derive(goal));
        match outcome {
            Ok(derivation) => self.memo.solved.insert(goal, Ok(derivation)),
            // A goal that failed by needing one that is still open may hold once that one is settled.
            Err(Stop::No(failure)) if repeated_before == self.memo.repeated_goals => {
                self.memo.solved.insert(goal, Err(failure));
            }
            Err(_) => {}
        }
        outcome
    }

    /// Solves `goal`, unless this call is inside one with the same `key`: a least derivation cannot contain its own
    /// conclusion.
    pub fn solve_unless_open(&mut self, goal: Goal, key: Goal) -> Outcome<Derivation> {
        if !self.memo.open_goals.insert(key) {
            self.memo.repeated_goals += 1;
            return Err(Stop::NoRule);
        }
        let outcome = self.solve_goal(goal);
        self.memo.open_goals.remove(&key);
        outcome
    }

    /// How many calls of [`Prover::solve_unless_open`] this one is inside.
    pub fn open_goals(&self) -> usize {
        self.memo.open_goals.len()
    }

    fn derive(&mut self, goal: Goal) -> Outcome<Derivation> {
        match self.alterations {
            None => self.derive_as_usual(goal),
            Some(alterations) => self.derive_altered(alterations, goal, Self::derive_as_usual),
        }
    }

    #[inline]
    fn derive_as_usual(&mut self, goal: Goal) -> Outcome<Derivation> {
        let weakening =
            if self.strict { None } else { weakening_for(self.theory, &self.store, &mut self.memo.first_uses, &goal) };
        match weakening.map(|weakening| self.attempt(weakening, goal, &[])) {
            // The subject mentions the entry that would be dropped.
            None | Some(Err(Stop::NoRule)) => self.decisions.derive(self, goal),
            // A user's rule may need an entry that the subject does not mention.
            Some(outcome) if self.alterations.is_some() && is_no(&outcome) => self.decisions.derive(self, goal),
            Some(outcome) => outcome,
        }
    }

    /// Tries the rules of the goal's judgement in the order of the rule files.
    pub fn by_rules(&mut self, goal: Goal) -> Outcome<Derivation> {
        let theory = self.theory;
        let is_changed = self.alterations.is_some_and(|alterations| alterations.is_changed(goal.form()));
        let commits = theory.mode(goal.form()).commit && !is_changed;
        let mut last = Stop::NoRule;
        let inputs = &goal.args[..theory.mode(goal.form()).inputs];
        let (rules, sieve) = theory.sieved_rules_for(goal.calculus, goal.form());
        for id in sieve.candidates(&self.store, inputs).map(|position| rules[position]) {
            if !self.has_heads(theory.rule(id), &goal) {
                continue;
            }
            match self.attempt(id, goal, &[]) {
                Err(Stop::NoRule) => {}
                Err(stop @ Stop::No(_)) if !commits => last = stop,
                outcome => return outcome,
            }
        }
        Err(last)
    }

    /// Whether the inputs of the goal have the constructors that the rule asks for.
    #[inline]
    pub(super) fn has_heads(&self, rule: &TheoryRule, goal: &Goal) -> bool {
        let mut heads = rule.heads.iter().zip(&goal.args[..self.theory.mode(goal.form()).inputs]);
        heads.all(|(head, &input)| head.is_none_or(|head| head == self.store.con(input)))
    }

    /// Applies one rule backwards, with values for some of its metavariables.
    pub fn attempt(&mut self, id: RuleId, goal: Goal, given: &[(&str, Term)]) -> Outcome<Derivation> {
        if let Some(alterations) = self.alterations.filter(|alterations| alterations.is_own(id)) {
            return self
                .attempt_own(alterations, id, goal, given)
                .map_err(|stop| self.note_attempt(stop, id, goal, &[]));
        }
        let rule = self.theory.rule(id);
        let parsed = rule.parsed();
        let inputs = &goal.args[..self.theory.mode(goal.form()).inputs];
        let mut bindings = Bindings::comparing(&rule.schema);
        if !bindings.all_match(&mut self.store, &parsed.conclusion.args, inputs)
            || !given.iter().all(|&(name, value)| bindings.give(&mut self.store, name, value))
        {
            return Err(Stop::NoRule);
        }
        let mut premises = SmallVec::<[Derivation; 10]>::new();
        for (position, pattern) in parsed.premises.iter().enumerate() {
            let premise = self.decisions.derive_premise(self, Premise { rule: id, position, pattern }, &mut bindings);
            premises.push(premise.map_err(|stop| self.note_attempt(stop, id, goal, &premises))?);
        }
        if !bindings.meets_conditions(&mut self.store)? {
            return Err(Stop::NoRule);
        }
        self.conclude((id, rule), &mut bindings, inputs, &premises)
    }

    /// The goal that has the first `inputs` arguments of a premise.
    #[inline]
    pub fn premise_goal(&mut self, premise: Premise<'t>, bindings: &mut Bindings<'t>, inputs: usize) -> Outcome<Goal> {
        let Premise { rule, pattern, .. } = premise;
        let mut args = padded(&[]);
        let determined = bindings.instantiate_into(&mut self.store, &pattern.args[..inputs], &mut args);
        determined.ok_or(UNDETERMINED)?;
        Ok(Goal::new(self.theory.calculus_in_role(rule.calculus(), pattern.role), pattern.form, args))
    }

    /// Solves a premise from its inputs, and matches its outputs.
    pub fn solve_premise(&mut self, premise: Premise<'t>, bindings: &mut Bindings<'t>) -> Outcome<Derivation> {
        let Premise { rule, position, pattern } = premise;
        let inputs = self.theory.mode(pattern.form).inputs;
        let goal = self.premise_goal(premise, bindings, inputs)?;
        let derivation = self.solve_goal(goal).map_err(|stop| self.blame(stop, rule, position, goal))?;
        if bindings.all_match(&mut self.store, &pattern.args[inputs..], &self.nodes.conclusion(derivation)[inputs..]) {
            return Ok(derivation);
        }
        let found = Some(self.nodes.output(derivation));
        Err(self.fail(Failure { premise: Some(position), found, ..Failure::of(rule, goal) }))
    }
}
