//! All terms of a decoded certificate as terms of a store, and its nodes as the producer's matcher sees them.

use super::stated::witnesses;
use crate::term::{Bindings, Store, Term};
use crate::theory::{CalculusId, Theory};
use certify_kernel::certificate::Certificate;
use certify_kernel::rule::Pattern;
use certify_kernel::signature::Kind;

pub struct Whole<'c> {
    pub certificate: &'c Certificate<'c>,
    pub theory: &'c Theory,
    terms: Vec<Term>,
}

impl<'c> Whole<'c> {
    pub fn new(theory: &'c Theory, certificate: &'c Certificate<'c>, store: &mut Store) -> Whole<'c> {
        let mut terms: Vec<Term> = Vec::new();
        for (index, entry) in (0..).zip(&certificate.terms) {
            let args: Vec<Term> = certificate.args(index).iter().map(|&arg| terms[arg as usize]).collect();
            terms.push(match certificate.constructor(index).kind {
                Kind::Variable(space) => store.variable(space, entry.value),
                Kind::Atom => store.atom(theory.shapes()[entry.con()].symbol, certificate.atom(index)),
                Kind::Node => store.make_con(entry.con(), &args),
            });
        }
        Whole { certificate, theory, terms }
    }

    pub fn term(&self, index: u32) -> Term {
        self.terms[index as usize]
    }

    /// With the witnesses.
    pub fn conclusion(&self, node: usize) -> Vec<Term> {
        self.certificate.node(node).conclusion.iter().map(|&arg| self.terms[arg as usize]).collect()
    }

    /// Each argument of the rule's premises and conclusion, with the term that stands there.
    pub fn places(&self, index: usize, bindings: &Bindings<'c>) -> Vec<(&'c Pattern, Term)> {
        let (rule, premises) =
            (&bindings.schema.rule, self.certificate.node(index).premises.iter().map(|&node| node as usize));
        let judgements = rule.premises.iter().zip(premises).chain([(&rule.conclusion, index)]);
        judgements.flat_map(|(judgement, node)| judgement.args.iter().zip(self.conclusion(node))).collect()
    }

    /// The values that a node gives the metavariables of its rule. It does not compare their other sites.
    pub fn bindings(&self, index: usize, store: &mut Store) -> Option<Bindings<'c>> {
        let cited = self.certificate.node(index).cited;
        let id = self.theory.rule_with_hash(CalculusId::from_index(cited.calculus), &cited.rule.hash)?;
        let mut bindings = Bindings::trusting(&self.theory.rule(id).schema);
        let schema = bindings.schema;
        let mut fits =
            self.places(index, &bindings).into_iter().all(|(pattern, term)| bindings.matches(store, pattern, term));
        for (&site, &witness) in schema.witnesses.iter().zip(witnesses(self.certificate.node(index))) {
            let value = schema.value_at(store, site, self.term(witness))?;
            fits &= bindings.give(store, &schema.rule.metas[schema.rule.sites[site].meta].name, value);
        }
        // A metavariable may have several clauses, and only the first is matched when it gets its value.
        for (meta, pattern) in &schema.rule.wheres {
            let value = bindings.value(*meta);
            fits &= value == Term::NONE || bindings.matches(store, pattern, value);
        }
        fits.then_some(bindings)
    }
}
