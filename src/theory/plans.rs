//! For a calculus that is run from its rules alone: the order in which each rule and theorem fixes an instance.

use super::rule::{CalculusId, RuleId};
use super::{Sieve, Theory, demands};
use crate::term::Schedule;
use certify_kernel::modes::{self, Start};
use certify_kernel::rule::{GuardedRule, Purpose};
use certify_kernel::signature::ConId;
use certify_kernel::user::Theorem;

#[derive(Debug)]
pub struct PlannedRule {
    pub id: RuleId,
    pub schedule: Schedule,
}

#[derive(Debug)]
pub struct PlannedTheorem {
    pub name: String,
    /// The hypothesis, when its first premise is given. `None` if that leaves an input of another unknown.
    pub after_first: Option<PlannedRule>,
    /// The hypothesis, when all its premises and the values of `unbound` are given.
    pub after_all: PlannedRule,
    /// The metavariables of the hypothesis that its premises do not determine.
    pub unbound: Vec<usize>,
    /// The hypothesis, when the values of `inputs` are given.
    pub from_inputs: PlannedRule,
    /// The metavariables of the hypothesis from which the others follow by solving its premises.
    pub inputs: Vec<usize>,
    pub alternatives: Vec<PlannedAlternative>,
}

/// An alternative of a theorem, when the hypothesis is given.
#[derive(Debug)]
pub struct PlannedAlternative {
    pub rule: PlannedRule,
    /// The position of a witness of the hypothesis, and the metavariable here that it gives a value.
    pub shared: Vec<(usize, usize)>,
}

#[derive(Debug, Default)]
pub struct Plans {
    /// The rules that conclude each judgement, in order, when its inputs are given.
    by_form: Vec<Vec<PlannedRule>>,
    sieves: Vec<Sieve>,
    pub theorems: Vec<PlannedTheorem>,
}

impl Plans {
    pub fn new(theory: &Theory, calculus: CalculusId) -> Result<Plans, String> {
        let library = theory.library();
        let rules = library.guarded_rules_of(calculus.index()).map(|(rule, _)| rule).collect();
        let planner = Planner { theory, calculus, rules };
        let mut by_form: Vec<Vec<PlannedRule>> = theory.shapes().iter().map(|_| Vec::new()).collect();
        for (position, rule) in planner.rules.iter().enumerate() {
            if rule.purpose == Purpose::Rule {
                by_form[rule.rule.conclusion.form].push(planner.plan(position, Start::Inputs)?);
            }
        }
        let theorems = library.user().into_iter().flat_map(|user| &user.theorems);
        let theorems = theorems.map(|theorem| planner.theorem(theorem)).collect::<Result<_, _>>()?;
        Ok(Plans { sieves: demands::sieves(theory, &by_form), by_form, theorems })
    }

    /// For a built-in calculus, where not every rule is well moded: the plans of these judgements and of all that
    /// their premises need, in the source or the target too. Those in `given` get none.
    #[cfg(test)]
    pub fn for_judgements(
        theory: &Theory,
        calculus: CalculusId,
        forms: &[ConId],
        given: &[ConId],
    ) -> Result<Plans, String> {
        let mut by_form: Vec<Vec<PlannedRule>> = theory.shapes().iter().map(|_| Vec::new()).collect();
        let mut homes = vec![None; by_form.len()];
        let mut pending: Vec<(CalculusId, ConId)> = forms.iter().map(|&form| (calculus, form)).collect();
        while let Some((calculus, form)) = pending.pop() {
            let earlier = homes[form].replace(calculus);
            if earlier.is_some_and(|earlier| earlier != calculus) {
                return Err(format!("`{}` is needed in two calculi", theory.shapes()[form].declared.name));
            }
            if earlier.is_some() || given.contains(&form) {
                continue;
            }
            let rules = theory.library().guarded_rules_of(calculus.index()).map(|(rule, _)| rule).collect();
            let planner = Planner { theory, calculus, rules };
            for (position, guarded) in
                planner.rules.iter().enumerate().filter(|(_, it)| it.rule.conclusion.form == form)
            {
                by_form[form].push(planner.plan(position, Start::Inputs)?);
                let premises = guarded.rule.premises.iter();
                pending.extend(premises.map(|premise| (theory.calculus_in_role(calculus, premise.role), premise.form)));
            }
        }
        Ok(Plans { sieves: demands::sieves(theory, &by_form), by_form, theorems: Vec::new() })
    }

    pub fn rules_for(&self, form: ConId) -> &[PlannedRule] {
        &self.by_form[form]
    }

    /// A rule that it holds back has no way to a conclusion, though the conclusion may fit the goal.
    pub fn sieve(&self, form: ConId) -> &Sieve {
        &self.sieves[form]
    }
}

struct Planner<'t> {
    theory: &'t Theory,
    calculus: CalculusId,
    rules: Vec<&'t GuardedRule>,
}

impl Planner<'_> {
    fn plan(&self, position: usize, start: Start) -> Result<PlannedRule, String> {
        let guarded = self.rules[position];
        let id = RuleId::new(self.calculus, position);
        match modes::plan(&self.theory.library().signature, guarded, start) {
            Ok(plan) => Ok(PlannedRule { id, schedule: Schedule::new(&self.theory.rule(id).schema, plan.steps) }),
            Err(undetermined) => {
                let meta = &guarded.rule.metas[undetermined.meta].name;
                Err(format!("nothing determines `{meta}` in ({})", guarded.rule.name))
            }
        }
    }

    fn theorem(&self, theorem: &Theorem) -> Result<PlannedTheorem, String> {
        let hypothesis = self.rules[theorem.hypothesis];
        let premises = hypothesis.rule.premises.len();
        let alternative = |&position: &usize| {
            let shared = modes::shared_witnesses(hypothesis, self.rules[position]);
            let known: Vec<usize> = shared.iter().map(|&(_, meta)| meta).collect();
            Ok(PlannedAlternative { rule: self.plan(position, Start::Premises(premises, &known))?, shared })
        };
        let unbound = self.unbound(theorem.hypothesis, premises);
        let inputs = self.unbound(theorem.hypothesis, 0);
        Ok(PlannedTheorem {
            name: theorem.name.clone(),
            after_first: self.plan(theorem.hypothesis, Start::Premises(1, &[])).ok().filter(|_| premises > 0),
            after_all: self.plan(theorem.hypothesis, Start::Premises(premises, &unbound))?,
            unbound,
            from_inputs: self.plan(theorem.hypothesis, Start::Premises(0, &inputs))?,
            inputs,
            alternatives: theorem.alternatives.iter().map(alternative).collect::<Result<_, String>>()?,
        })
    }

    /// Starts from all metavariables, and drops each that follows from the others, when so many premises are given.
    fn unbound(&self, hypothesis: usize, given: usize) -> Vec<usize> {
        let rule = &self.rules[hypothesis].rule;
        let has_clause = |meta: usize| rule.wheres.iter().any(|&(defined, _)| defined == meta);
        let mut unbound: Vec<usize> = (0..rule.metas.len()).filter(|&meta| !has_clause(meta)).collect();
        for position in (0..unbound.len()).rev() {
            let meta = unbound.remove(position);
            if self.plan(hypothesis, Start::Premises(given, &unbound)).is_err() {
                unbound.insert(position, meta);
            }
        }
        unbound
    }
}
