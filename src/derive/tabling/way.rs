//! One way through a rule: an instance, and an answer for each premise so far.

use super::goals::{GoalId, Goals};
use crate::derive::nodes::Derivation;
use crate::derive::outcome::{Outcome, Stop};
use crate::derive::prover::Prover;
use crate::term::{Instance, Store, Term};
use crate::theory::{PlannedRule, Theory};
use certify_kernel::modes::Step;
use certify_kernel::rule::{Judgement, Pattern};
use smallvec::SmallVec;

const UNDETERMINED: Stop = Stop::Bug("a plan leaves a metavariable without a value");

pub type Arguments = SmallVec<[Term; 8]>;

pub struct Way<'t> {
    pub rule: &'t PlannedRule,
    pub instance: Instance<'t>,
    pub premises: SmallVec<[Derivation; 4]>,
    /// How many steps of the plan it has taken.
    pub steps_taken: usize,
}

/// How far a way gets by itself.
#[derive(Clone, Copy)]
pub enum Progress {
    /// Its next premise has this goal.
    Needs(GoalId),
    /// It has taken all its steps.
    Concludes,
    /// Its next step fails.
    Misfit,
    /// Its next premise has an input that no judgement can have.
    IllFormed,
}

/// The derived one would copy the premises one by one.
impl Clone for Way<'_> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let premises = if self.premises.is_empty() { SmallVec::new() } else { SmallVec::from_slice(&self.premises) };
        Way { instance: self.instance.clone(), premises, ..*self }
    }
}

impl<'t> Way<'t> {
    #[inline(always)]
    pub fn new(theory: &'t Theory, rule: &'t PlannedRule) -> Way<'t> {
        let instance = Instance::new(&theory.rule(rule.id).schema, &rule.schedule);
        Way { rule, instance, premises: SmallVec::new(), steps_taken: 0 }
    }

    /// Takes the inputs of a goal before the plan starts. False if the conclusion has other constructors.
    #[inline]
    pub fn aim_at(&mut self, store: &Store, inputs: &[Term]) -> bool {
        self.instance.fit(store, &self.instance.schema().rule.conclusion.args, inputs)
    }

    pub fn next_step(&self) -> Option<Step> {
        self.rule.schedule.steps.get(self.steps_taken).copied()
    }

    pub fn next_premise(&self) -> &'t Judgement {
        &self.instance.schema().rule.premises[self.premises.len()]
    }

    /// Takes a derivation as the next premise before the plan starts. False if it does not have that form.
    pub fn assume(&mut self, prover: &Prover, given: Derivation) -> bool {
        let premise = self.next_premise();
        self.premises.push(given);
        prover.nodes.rule(given).parsed().conclusion.form == premise.form
            && self.instance.fit(&prover.store, &premise.args, prover.nodes.conclusion(given))
    }

    #[inline(always)]
    pub fn advance(&mut self, prover: &mut Prover, goals: &mut Goals) -> Outcome<Progress> {
        while let Some(step) = self.next_step() {
            if let Step::Solve(_) = step {
                let premise = self.next_premise();
                let patterns = &premise.args[..prover.theory.mode(premise.form).inputs];
                let mut inputs = Arguments::new();
                self.instantiate(&mut prover.store, patterns, &mut inputs)?;
                let goal = goals.find_or_add(&mut prover.store, premise.form, &inputs);
                return Ok(goal.map_or(Progress::IllFormed, Progress::Needs));
            }
            if !self.instance.take(&mut prover.store, step)? {
                return Ok(Progress::Misfit);
            }
            self.steps_taken += 1;
        }
        Ok(Progress::Concludes)
    }

    /// Takes an answer of the goal that the way needs. If the outputs do not have the premise's form, the way ends.
    #[inline(always)]
    pub fn take_answer(&mut self, prover: &Prover, answer: Derivation) -> bool {
        let premise = self.next_premise();
        let inputs = prover.theory.mode(premise.form).inputs;
        let fits =
            self.instance.fit(&prover.store, &premise.args[inputs..], &prover.nodes.conclusion(answer)[inputs..]);
        if fits {
            self.premises.push(answer);
            self.steps_taken += 1;
        }
        fits
    }

    /// Adds the outputs and the witnesses of the node that the way concludes to its inputs. False if they are not well
    /// formed.
    #[inline]
    pub fn complete(&mut self, store: &mut Store, goals: &mut Goals, args: &mut Arguments) -> Outcome<bool> {
        let schema = self.instance.schema();
        let conclusion = &schema.rule.conclusion;
        let inputs = args.len();
        self.instantiate(store, &conclusion.args[inputs..], args)?;
        for &site in &schema.witnesses {
            args.push(self.instance.instantiate_site(store, site).ok_or(UNDETERMINED)?);
        }
        Ok(args.len() == inputs || goals.well_formed.judgement(store, conclusion.form, args))
    }

    #[inline(always)]
    fn instantiate(&mut self, store: &mut Store, patterns: &'t [Pattern], terms: &mut Arguments) -> Outcome<()> {
        for pattern in patterns {
            terms.push(self.instance.instantiate(store, pattern).ok_or(UNDETERMINED)?);
        }
        Ok(())
    }
}
