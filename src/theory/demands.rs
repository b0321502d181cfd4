//! The constructors that the inputs of a rule must have, by its conclusion and by what its premises can hold of.
//!
//! So a rule such as "a constant is a value" is tried only on constants, though its conclusion fits any term.

use super::Theory;
use super::plans::PlannedRule;
use super::sieve::{Heads, Sieve, Spot};
use crate::term::Schema;
use certify_kernel::rule::Pattern;

/// Rules that pass a term along a longer chain of judgements than this get no help from their premises.
const MOST_ROUNDS: usize = 8;

struct Analysis<'t> {
    theory: &'t Theory,
    /// By judgement and input: the heads that it can be derived of.
    derivable: Vec<Vec<Heads>>,
}

/// One sieve for each judgement, whose rules are in `by_form`.
pub(super) fn sieves(theory: &Theory, by_form: &[Vec<PlannedRule>]) -> Vec<Sieve> {
    let analysis = Analysis::least(theory, by_form).unwrap_or_else(|| Analysis::assuming(theory, |_| Heads::ANY));
    let sieve = |rules: &Vec<PlannedRule>| {
        Sieve::new(&Vec::from_iter(rules.iter().map(|rule| analysis.demands(&theory.rule(rule.id).schema))))
    };
    by_form.iter().map(sieve).collect()
}

impl<'t> Analysis<'t> {
    fn assuming(theory: &'t Theory, heads: impl Fn(usize) -> Heads) -> Analysis<'t> {
        let derivable = (0..theory.shapes().len()).map(|form| vec![heads(form); theory.mode(form).inputs]).collect();
        Analysis { theory, derivable }
    }

    /// The least heads that are closed under the rules. By induction, every derivation concludes one of those.
    fn least(theory: &'t Theory, by_form: &[Vec<PlannedRule>]) -> Option<Analysis<'t>> {
        // A judgement without plans may be given its answers.
        let mut analysis =
            Analysis::assuming(theory, |form| if by_form[form].is_empty() { Heads::ANY } else { Heads::NONE });
        for _ in 0..MOST_ROUNDS {
            let mut has_grown = false;
            for rule in by_form.iter().flatten() {
                has_grown |= analysis.add_conclusion(&theory.rule(rule.id).schema);
            }
            if !has_grown {
                return Some(analysis);
            }
        }
        None
    }

    fn add_conclusion(&mut self, schema: &Schema) -> bool {
        let mut has_grown = false;
        for (spot, heads) in self.demands(schema).into_iter().filter(|(spot, _)| spot.argument.is_none()) {
            let known = &mut self.derivable[schema.rule.conclusion.form][spot.input];
            has_grown |= known.or(heads) != *known;
            *known = known.or(heads);
        }
        has_grown
    }

    fn demands(&self, schema: &Schema) -> Vec<(Spot, Heads)> {
        let of_metas = self.heads_of_metas(schema);
        let heads = |pattern: &Pattern| match pattern {
            Pattern::Node { con, .. } => Heads::only(*con),
            Pattern::Bound { space, .. } => Heads::only(self.theory.vocabulary.variables[*space]),
            _ => bare_meta(schema, pattern).map_or(Heads::ANY, |meta| of_metas[meta]),
        };
        let conclusion = &schema.rule.conclusion;
        let mut demands = Vec::new();
        for (input, pattern) in conclusion.args[..self.theory.mode(conclusion.form).inputs].iter().enumerate() {
            demands.push((Spot { input, argument: None }, heads(pattern)));
            if let Pattern::Node { args, .. } = pattern {
                let spots = (0..).map(|argument| Spot { input, argument: Some(argument) });
                demands.extend(spots.zip(args.iter().map(heads)));
            }
        }
        demands
    }

    fn heads_of_metas(&self, schema: &Schema) -> Vec<Heads> {
        let mut heads = vec![Heads::ANY; schema.rule.metas.len()];
        for premise in &schema.rule.premises {
            for (pattern, &derivable) in premise.args.iter().zip(&self.derivable[premise.form]) {
                if let Some(meta) = bare_meta(schema, pattern) {
                    heads[meta] = heads[meta].and(derivable);
                }
            }
        }
        heads
    }
}

/// A metavariable without arguments has one constructor at all its sites, since binders only renumber its variables.
fn bare_meta(schema: &Schema, pattern: &Pattern) -> Option<usize> {
    let Pattern::Site(site) = pattern else { return None };
    let site = &schema.rule.sites[*site];
    site.args.is_empty().then_some(site.meta)
}
