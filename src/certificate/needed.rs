//! The nodes and terms that some claims need, and the index of each in the certificate.

use super::refuted::{DeniedClaim, Refuted};
use crate::derive::{Derivation, Nodes};
use crate::term::{Store, Term};

const DROPPED: u32 = u32::MAX;
/// The index of an entry that is kept, until it has its own.
const KEPT: u32 = 0;

pub struct Needed {
    nodes: Vec<u32>,
    terms: Vec<u32>,
}

impl Needed {
    /// Each table is passed over once, from its end, since an entry refers only to earlier ones.
    pub fn find(store: &Store, nodes: &Nodes, claims: &[(usize, Derivation)], refuted: &Refuted) -> Needed {
        let mut needed = Needed { nodes: vec![DROPPED; nodes.count()], terms: vec![DROPPED; store.count()] };
        claims.iter().for_each(|&(_, claim)| needed.keep_nodes(&[claim]));
        needed.keep_refuted(refuted);
        for derivation in nodes.all().rev() {
            if needed.has_node(derivation) {
                needed.keep_nodes(nodes.premises(derivation));
                needed.keep_terms(nodes.conclusion(derivation));
            }
        }
        for term in store.terms().rev() {
            if needed.has_term(term) {
                needed.keep_terms(store.children(term));
            }
        }
        needed
    }

    /// Every term of the store, by its own index.
    pub fn all_terms(store: &Store) -> Needed {
        Needed { nodes: Vec::new(), terms: (0..store.count() as u32).collect() }
    }

    #[inline(always)]
    fn keep_nodes(&mut self, derivations: &[Derivation]) {
        let nodes = &mut self.nodes[..];
        derivations.iter().for_each(|derivation| nodes[derivation.index()] = KEPT);
    }

    #[inline(always)]
    fn keep_terms(&mut self, kept: &[Term]) {
        let terms = &mut self.terms[..];
        kept.iter().for_each(|term| terms[term.index()] = KEPT);
    }

    fn keep_refuted(&mut self, refuted: &Refuted) {
        for goal in &refuted.goals {
            goal.answers.iter().chain([&goal.inputs]).for_each(|terms| self.keep_terms(terms));
        }
        for (_, denied) in &refuted.denials {
            match denied {
                DeniedClaim::Judgement { outputs, .. } => {
                    outputs.iter().filter(|&&term| term != Term::NONE).for_each(|&term| self.keep_terms(&[term]));
                }
                DeniedClaim::Conclusion(derivation) => self.keep_nodes(&[*derivation]),
            }
        }
    }

    pub fn number_nodes_from(&mut self, first: u32) {
        number_from(&mut self.nodes, first);
    }

    pub fn number_terms(&mut self) {
        number_from(&mut self.terms, 0);
    }

    pub fn set_term(&mut self, term: Term, index: u32) {
        self.terms[term.index()] = index;
    }

    #[inline]
    pub fn has_node(&self, derivation: Derivation) -> bool {
        self.node(derivation) != DROPPED
    }

    #[inline]
    pub fn has_term(&self, term: Term) -> bool {
        self.term(term) != DROPPED
    }

    #[inline]
    pub fn node(&self, derivation: Derivation) -> u32 {
        self.nodes[derivation.index()]
    }

    #[inline]
    pub fn term(&self, term: Term) -> u32 {
        self.terms[term.index()]
    }

    #[inline]
    pub fn each_term(&self, terms: &[Term]) -> impl ExactSizeIterator<Item = u32> {
        let indices = &self.terms[..];
        terms.iter().map(move |term| indices[term.index()])
    }
}

fn number_from(entries: &mut [u32], first: u32) {
    entries.iter_mut().filter(|index| **index != DROPPED).zip(first..).for_each(|(index, new)| *index = new);
}
