//! One certificate from the work of several provers. Equal terms become one entry, and so do equal goals.

use super::export::Writer;
use super::needed::Needed;
use super::refuted::Refuted;
use crate::derive::{Derivation, Nodes, Prover};
use crate::term::{Store, Term};
use crate::theory::Theory;
use certify_kernel::Refusal;
use certify_kernel::signature::ConId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What one prover has built, in a form that can go to another thread.
pub struct Contribution<'t> {
    store: Store<'t>,
    nodes: Nodes<'t>,
    needed: Needed,
    claims: Vec<(usize, Derivation)>,
    names: Vec<(Term, String)>,
    refuted: Refuted,
}

impl<'t> Contribution<'t> {
    pub fn new(
        prover: &mut Prover<'t>,
        claims: Vec<(usize, Derivation)>,
        names: Vec<(Term, String)>,
        refuted: Refuted,
    ) -> Self {
        let (store, nodes) = prover.take_built();
        Contribution { needed: Needed::find(&store, &nodes, &claims, &refuted), store, nodes, claims, names, refuted }
    }
}

pub struct Joint<'t> {
    /// It has just the terms of the certificate. They are written last, when all labels are known.
    store: Store<'t>,
    writer: Writer<'t>,
    /// The index of each goal, by its judgement and its inputs.
    goals: FxHashMap<(ConId, Vec<u32>), u32>,
    abbreviations: BTreeMap<u32, String>,
}

impl<'t> Joint<'t> {
    pub fn new(theory: &'t Theory) -> Joint<'t> {
        Joint {
            store: Store::new(&theory.vocabulary),
            writer: Writer::new(theory),
            goals: FxHashMap::default(),
            abbreviations: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, Contribution { store, nodes, mut needed, claims, names, refuted }: Contribution) {
        self.add_terms(&store, &mut needed);
        self.writer.nodes(&nodes, &mut needed);
        self.writer.claims(&needed, &claims);
        self.add_refutations(&needed, &refuted);
        let names = names.into_iter().filter(|&(term, _)| needed.has_term(term));
        self.abbreviations.extend(names.map(|(term, name)| (needed.term(term), name)));
    }

    fn add_terms(&mut self, store: &Store, needed: &mut Needed) {
        for term in store.terms() {
            if !needed.has_term(term) {
                continue;
            }
            let copy = self.store.copy(store, term, |arg| Term::from_index(needed.term(arg)));
            needed.set_term(term, copy.index() as u32);
            // An assumption names its entry, though an earlier statement may have had the same one under a binder.
            if let Some(names) = store.binder_names(term).filter(|_| store.shape(term).declared.binds.is_some()) {
                self.store.rename(copy, names);
            }
        }
    }

    /// A goal has all its answers, so it has the same ones wherever it comes up.
    fn add_refutations(&mut self, needed: &Needed, refuted: &Refuted) {
        let mut indices = Vec::new();
        for goal in &refuted.goals {
            let next = self.goals.len() as u32;
            let index = *self.goals.entry((goal.form, needed.each_term(&goal.inputs).collect())).or_insert(next);
            if index == next {
                self.writer.goal(needed, goal);
            }
            indices.push(index);
        }
        self.writer.denials(needed, refuted, |goal| indices[goal]);
    }

    pub fn finish(self) -> Result<Vec<u8>, Refusal> {
        let Joint { store, writer, abbreviations, .. } = self;
        let mut writer: Writer = writer;
        writer.terms(&store, &Needed::all_terms(&store));
        abbreviations.iter().for_each(|(&term, name)| writer.encoder.abbreviation(term, name));
        writer.finish()
    }
}
