//! From the prover's derivations to the bytes of a certificate. Only what the claims need is written.

use super::encoder::Encoder;
use crate::logic::{C, Proof, Prover};
use crate::print::Names;
use certify_kernel::Refusal;
use certify_kernel::signature::Kind;
use rustc_hash::FxHashMap;

/// Which entries are kept, and then the index of each among those.
struct Selection(Vec<u32>);

impl Selection {
    const DROPPED: u32 = u32::MAX;

    fn keep(&mut self, index: usize) {
        self.0[index] = 0;
    }

    fn keeps(&self, index: usize) -> bool {
        self.0[index] != Self::DROPPED
    }

    fn renumber(&mut self) {
        self.0.iter_mut().filter(|index| **index != Self::DROPPED).zip(0..).for_each(|(index, new)| *index = new);
    }
}

/// Each claim comes with the line of its statement.
pub fn export(prover: &Prover, claims: &[(usize, Proof)], names: &Names) -> Result<Vec<u8>, Refusal> {
    let store = &prover.store;
    let [mut nodes, mut terms] =
        [prover.node_count(), store.count()].map(|count| Selection(vec![Selection::DROPPED; count]));
    claims.iter().for_each(|(_, proof)| nodes.keep(proof.index()));
    for proof in prover.proofs().rev() {
        if nodes.keeps(proof.index()) {
            prover.premises(proof).iter().for_each(|premise| nodes.keep(premise.index()));
            prover.conclusion(proof).iter().for_each(|term| terms.keep(term.index()));
        }
    }
    let mut labels = Vec::new();
    for term in store.terms().rev() {
        if terms.keeps(term.index()) {
            store.children(term).iter().for_each(|arg| terms.keep(arg.index()));
            labels.extend((store.kind(term) == C::Label).then(|| store.text(term)));
        }
    }
    nodes.renumber();
    terms.renumber();

    let mut encoder = Encoder::new(labels);
    let mut constructors = vec![None; prover.theory.shapes.len()];
    for term in store.terms().filter(|term| terms.keeps(term.index())) {
        let shape = store.shape(term);
        match (shape.declared.kind, shape.kind) {
            (Kind::Variable(_), _) => encoder.leaf(&shape.declared.name, store.payload(term)),
            (Kind::Atom, C::Label) => encoder.label(store.text(term)),
            (Kind::Atom, _) => encoder.number(store.text(term)),
            (Kind::Node, _) => {
                let con =
                    *constructors[store.con(term)].get_or_insert_with(|| encoder.constructor(&shape.declared.name));
                let args = store.children(term).iter().map(|arg| terms.0[arg.index()]);
                encoder.term(con, args, store.binder_names(term));
            }
        }
    }
    let mut rules = FxHashMap::default();
    for proof in prover.proofs().filter(|proof| nodes.keeps(proof.index())) {
        let id = prover.rule_of(proof);
        let cite = || encoder.rule(prover.theory.system_name(id.system()), prover.instance_of(proof).rule.hash);
        let rule = *rules.entry(id).or_insert_with(cite);
        let conclusion = prover.conclusion(proof).iter().map(|term| terms.0[term.index()]);
        encoder.node(rule, conclusion, prover.premises(proof).iter().map(|premise| nodes.0[premise.index()]));
    }
    for &(line, proof) in claims {
        encoder.claim(line as u32, nodes.0[proof.index()]);
    }
    for (term, name) in names.all().into_iter().filter(|(term, _)| terms.keeps(term.index())) {
        encoder.abbreviation(terms.0[term.index()], name);
    }
    encoder.finish()
}
