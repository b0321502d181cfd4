//! Applies a rule to premises. The code names the rule, and the rule file supplies the conclusion.

use super::Prover;
use crate::derive::nodes::Derivation;
use crate::derive::outcome::{Outcome, Stop};
use crate::term::{Bindings, NEW_ENTRY_WORK, Store, Term};
use crate::theory::{CalculusId, RuleId, RuleName, TheoryRule};
use rustc_hash::FxHashMap;

impl<'t> Prover<'t> {
    pub fn infer(&mut self, calculus: CalculusId, name: RuleName, premises: &[Derivation]) -> Outcome<Derivation> {
        self.infer_given(calculus, name, premises, &[])
    }

    /// The same, with values for the metavariables that the premises leave open.
    pub fn infer_given(
        &mut self,
        calculus: CalculusId,
        name: RuleName,
        premises: &[Derivation],
        given: &[(&str, Term)],
    ) -> Outcome<Derivation> {
        self.apply(self.rule_id(calculus, name)?, premises, &[], given)
    }

    /// The same, where the leading arguments of the conclusion are known.
    pub fn apply(
        &mut self,
        id: RuleId,
        premises: &[Derivation],
        leading: &[Term],
        given: &[(&str, Term)],
    ) -> Outcome<Derivation> {
        if let Some(alterations) = self.alterations.filter(|alterations| alterations.is_own(id)) {
            return self.apply_own(alterations, id, premises, leading, given);
        }
        let rule = self.theory.rule(id);
        let mut bindings = Bindings::trusting(&rule.schema);
        if !self.fit(&mut bindings, premises, leading, given) {
            return Err(Stop::Misapplied(id));
        }
        self.conclude((id, rule), &mut bindings, leading, premises)
    }

    /// Adds a node whose whole conclusion the caller knows, without a look at the rule.
    pub fn state(&mut self, id: RuleId, premises: &[Derivation], conclusion: &[Term]) -> Outcome<Derivation> {
        self.store.work += NEW_ENTRY_WORK;
        self.check_limits()?;
        let argument = |position: usize| conclusion.get(position).copied();
        self.nodes.push((id, self.theory.rule(id)), premises, argument).ok_or(Stop::Misapplied(id))
    }

    #[inline]
    pub(super) fn fit(
        &mut self,
        bindings: &mut Bindings<'t>,
        premises: &[Derivation],
        leading: &[Term],
        given: &[(&str, Term)],
    ) -> bool {
        let parsed = &bindings.schema.rule;
        let Prover { store, nodes, .. } = self;
        premises.len() == parsed.premises.len()
            && given.iter().all(|&(name, value)| bindings.give(store, name, value))
            && bindings.all_match(store, &parsed.conclusion.args, leading)
            && (parsed.premises.iter().zip(premises))
                .all(|(wanted, &premise)| bindings.all_match(store, &wanted.args, nodes.conclusion(premise)))
    }

    pub(super) fn conclude(
        &mut self,
        (id, rule): (RuleId, &'t TheoryRule),
        bindings: &mut Bindings<'t>,
        leading: &[Term],
        premises: &[Derivation],
    ) -> Outcome<Derivation> {
        self.store.work += NEW_ENTRY_WORK;
        self.check_limits()?;
        if self.alterations.is_some() {
            return self.conclude_altered((id, rule), bindings, leading, premises);
        }
        let Prover { store, nodes, memo, .. } = self;
        let argument = |position: usize| argument(store, &mut memo.erased, bindings, leading, position);
        nodes.push((id, rule), premises, argument).ok_or(Stop::Misapplied(id))
    }

    /// Among a user's rules, the code may ask for a node that does not follow.
    #[cold]
    fn conclude_altered(
        &mut self,
        (id, rule): (RuleId, &'t TheoryRule),
        bindings: &mut Bindings<'t>,
        leading: &[Term],
        premises: &[Derivation],
    ) -> Outcome<Derivation> {
        let argument = |position: usize| argument(&mut self.store, &mut self.memo.erased, bindings, leading, position);
        let args: Option<Vec<Term>> = (0..rule.heads.len() + rule.schema.witnesses.len()).map(argument).collect();
        let args = args.filter(|args| self.is_valid_node(rule, args, premises)).ok_or(Stop::Misapplied(id))?;
        self.nodes.push((id, rule), premises, |position| Some(args[position])).ok_or(Stop::Misapplied(id))
    }
}

/// An argument of the conclusion or a witness, without annotations.
#[inline(always)]
fn argument(
    store: &mut Store,
    erased: &mut FxHashMap<Term, Term>,
    bindings: &mut Bindings,
    leading: &[Term],
    position: usize,
) -> Option<Term> {
    let schema = bindings.schema;
    let patterns = &schema.rule.conclusion.args;
    let term = match (leading.get(position), patterns.get(position)) {
        (Some(&given), _) => given,
        (None, Some(pattern)) => bindings.instantiate(store, pattern)?,
        (None, None) => bindings.instantiate_site(store, schema.witnesses[position - patterns.len()])?,
    };
    Some(store.erase(term, erased))
}
