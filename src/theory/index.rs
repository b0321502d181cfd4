//! The rules of one calculus, and the tables that lead to them.

use super::alterations::Alterations;
use super::rule::{CalculusId, RuleId, RuleName, TheoryRule};
use super::sieve::{Heads, Sieve, Spot};
use certify_kernel::rule::{Origin, Purpose};
use certify_kernel::signature::ConId;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

#[derive(Debug, Default)]
pub(super) struct Index {
    pub rules: Vec<TheoryRule>,
    pub by_name: FxHashMap<RuleName, RuleId>,
    pub by_hash: FxHashMap<[u8; 32], RuleId>,
    /// The rules that the search tries for each judgement, in order.
    pub by_form: Vec<Vec<RuleId>>,
    /// By judgement, from its first goal on.
    pub sieves: Vec<OnceLock<Sieve>>,
    /// By judgement, and by the entry that the rule adds, if it is not for a closed judgement.
    pub weakenings: FxHashMap<(ConId, Option<ConId>), RuleId>,
    /// By constructor and argument.
    pub congruences: FxHashMap<(ConId, usize), RuleId>,
    pub alterations: Option<Alterations>,
}

/// What a user's file has done to the rules of a built-in calculus.
pub(super) struct Extension {
    /// By position: the rule is the user's.
    pub is_own: Vec<bool>,
    /// The rules of the base that are dropped or replaced.
    pub removed: Vec<TheoryRule>,
    /// By judgement: the user has declared it.
    pub is_new: Vec<bool>,
}

impl Index {
    pub fn new(calculus: CalculusId, rules: Vec<TheoryRule>, forms: usize, chosen: &[RuleName]) -> Index {
        let mut index = Index { by_form: vec![Vec::new(); forms], ..Index::default() };
        for (position, rule) in rules.iter().enumerate() {
            let id = RuleId::new(calculus, position);
            index.by_hash.insert(rule.parsed().hash, id);
            index.file(id, rule, chosen);
        }
        index.of_rules(rules)
    }

    /// Completes the tables once each rule is filed.
    fn of_rules(self, rules: Vec<TheoryRule>) -> Index {
        Index { rules, sieves: self.by_form.iter().map(|_| OnceLock::new()).collect(), ..self }
    }

    /// It goes by the heads of the inputs alone, since a rule that fails in a premise has something to tell the user.
    pub fn sieve(&self, rules: &[RuleId], inputs: usize) -> Sieve {
        let demand = |(input, head): (usize, &Option<ConId>)| {
            (Spot { input, argument: None }, head.map_or(Heads::ANY, Heads::only))
        };
        let demands = |id: &RuleId| self.rules[id.position()].heads[..inputs].iter().enumerate().map(demand).collect();
        Sieve::new(&Vec::from_iter(rules.iter().map(demands)))
    }

    /// Enters `id` in the tables where a rule like `model` belongs.
    fn file(&mut self, id: RuleId, model: &TheoryRule, chosen: &[RuleName]) {
        let form = model.parsed().conclusion.form;
        let first_head = model.heads.first().copied().flatten();
        self.by_name.insert(model.name, id);
        if model.parsed().origin == Origin::Admissible {
            self.weakenings.insert((form, first_head), id);
        } else if let Some(place) = first_head.zip(model.reduces_in) {
            self.congruences.insert(place, id);
        } else if !chosen.contains(&model.name) {
            self.by_form[form].push(id);
        }
    }

    /// A user's rule takes the place of the removed one that has its name and its judgement, in every table.
    pub fn extending(
        calculus: CalculusId,
        mut rules: Vec<TheoryRule>,
        extension: Extension,
        chosen: &[RuleName],
    ) -> Index {
        let Extension { is_own, mut removed, is_new } = extension;
        let forms = is_new.len();
        let mut index = Index { by_form: vec![Vec::new(); forms], ..Index::default() };
        let mut alterations = Alterations {
            further: vec![Vec::new(); forms],
            is_changed: vec![false; forms],
            is_new,
            ..Alterations::default()
        };
        for (position, rule) in rules.iter_mut().enumerate() {
            let id = RuleId::new(calculus, position);
            let form = rule.parsed().conclusion.form;
            index.by_hash.insert(rule.parsed().hash, id);
            if !is_own[position] {
                index.file(id, rule, chosen);
            } else if rule.schema.purpose == Purpose::Rule {
                let is_replaced = |old: &TheoryRule| old.name == rule.name && old.parsed().conclusion.form == form;
                let old = removed.iter().position(is_replaced).map(|position| removed.remove(position));
                let is_same = old.as_ref().is_some_and(|old| old.parsed().hash == rule.parsed().hash);
                if !index.file_own(id, rule, old.as_ref(), chosen) && !is_same {
                    alterations.further[form].push(id);
                }
                alterations.is_changed[form] |= !is_same;
                alterations.own.insert(id, old);
            }
        }
        removed.iter().for_each(|dropped| alterations.is_changed[dropped.parsed().conclusion.form] = true);
        let is_altered = !alterations.own.is_empty() || !removed.is_empty();
        index.alterations = is_altered.then_some(Alterations { dropped: removed, ..alterations });
        index.of_rules(rules)
    }

    /// Says whether the tables now lead to the rule for each goal that it can conclude.
    fn file_own(&mut self, id: RuleId, rule: &mut TheoryRule, old: Option<&TheoryRule>, chosen: &[RuleName]) -> bool {
        let Some(old) = old else {
            let place = rule.heads.first().copied().flatten().zip(rule.reduces_in);
            return place.is_some_and(|place| *self.congruences.entry(place).or_insert(id) == id);
        };
        self.file(id, old, chosen);
        rule.reduces_in = old.reduces_in;
        let is_searched = self.by_form[old.parsed().conclusion.form].last() == Some(&id);
        (is_searched || old.reduces_in.is_some())
            && rule.heads.iter().zip(&old.heads).all(|(new, old)| old.is_none() || new == old)
    }
}
