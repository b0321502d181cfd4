//! From the prover's derivations to the bytes of a certificate. Only what the claims need is written.

use super::encoder::Encoder;
use super::needed::Needed;
use super::refuted::{DeniedClaim, Refuted, RefutedGoal};
use crate::derive::{Derivation, Nodes, Prover};
use crate::notation::Names;
use crate::term::{Store, Symbol, Term};
use crate::theory::{RuleId, Theory};
use certify_kernel::Refusal;
use certify_kernel::signature::Kind;

/// Each claim comes with the line of its statement.
pub fn export(
    prover: &Prover,
    claims: &[(usize, Derivation)],
    names: &Names,
    refuted: &Refuted,
) -> Result<Vec<u8>, Refusal> {
    let (mut writer, needed) = written(prover, claims, refuted);
    refuted.goals.iter().for_each(|goal| writer.goal(&needed, goal));
    writer.claims(&needed, claims);
    writer.denials(&needed, refuted, |goal| goal as u32);
    for (term, name) in names.all().into_iter().filter(|&(term, _)| needed.has_term(term)) {
        writer.encoder.abbreviation(needed.term(term), name);
    }
    writer.finish()
}

/// The nodes alone. A claim must be closed, and these need not be.
#[cfg(any(test, fuzzing))]
pub fn export_unclaimed(prover: &Prover, derivations: &[Derivation]) -> Result<Vec<u8>, Refusal> {
    let wanted: Vec<(usize, Derivation)> = derivations.iter().map(|&derivation| (0, derivation)).collect();
    written(prover, &wanted, &Refuted::default()).0.finish()
}

/// A writer that has the terms and the nodes.
fn written<'p>(prover: &'p Prover, claims: &[(usize, Derivation)], refuted: &Refuted) -> (Writer<'p>, Needed) {
    let mut needed = Needed::find(&prover.store, &prover.nodes, claims, refuted);
    needed.number_terms();
    let mut writer = Writer::new(prover.theory);
    writer.terms(&prover.store, &needed);
    writer.nodes(&prover.nodes, &mut needed);
    (writer, needed)
}

/// Hands the producer's tables to an encoder. It takes the terms of one store, and the nodes of any number of provers.
pub(super) struct Writer<'a> {
    theory: &'a Theory,
    pub encoder: Encoder<'a>,
    /// By calculus and position: the index of each rule in the certificate.
    cited: Vec<Vec<Option<u32>>>,
}

impl<'a> Writer<'a> {
    pub fn new(theory: &'a Theory) -> Writer<'a> {
        Writer { theory, encoder: Encoder::default(), cited: vec![Vec::new(); theory.library().calculi.len()] }
    }

    #[inline(never)]
    pub fn terms(&mut self, store: &'a Store, needed: &Needed) {
        let encoder = &mut self.encoder;
        encoder.reserve(store.count(), 0);
        let kept = || store.terms().filter(|&term| needed.has_term(term));
        let labels = kept().filter(|&term| store.symbol(term) == Symbol::LABEL);
        encoder.declare_labels(labels.map(|label| store.text(label)).collect());
        let mut constructors = vec![None; self.theory.shapes().len()];
        for term in kept() {
            let shape = store.shape(term);
            match (shape.declared.kind, shape.symbol) {
                (Kind::Variable(_), _) => encoder.leaf(&shape.declared.name, store.payload(term)),
                (Kind::Atom, Symbol::LABEL) => encoder.label(store.text(term)),
                (Kind::Atom, _) => encoder.number(store.text(term)),
                (Kind::Node, _) => {
                    let con =
                        *constructors[store.con(term)].get_or_insert_with(|| encoder.constructor(&shape.declared.name));
                    encoder.term(con, needed.each_term(store.children(term)), store.binder_names(term));
                }
            }
        }
    }

    /// The terms must have their indices by now. The nodes get theirs here.
    #[inline(never)]
    pub fn nodes(&mut self, nodes: &Nodes, needed: &mut Needed) {
        needed.number_nodes_from(self.encoder.node_count());
        self.encoder.reserve(0, nodes.count());
        for derivation in nodes.all().filter(|&derivation| needed.has_node(derivation)) {
            let id = nodes.rule_id(derivation);
            let known = self.cited[id.calculus().index()].get(id.position()).copied().flatten();
            let rule = known.unwrap_or_else(|| self.cite(id));
            let premises = nodes.premises(derivation).iter().map(|&premise| needed.node(premise));
            self.encoder.node(rule, needed.each_term(nodes.conclusion(derivation)), premises);
        }
    }

    #[cold]
    fn cite(&mut self, id: RuleId) -> u32 {
        let index = self.encoder.rule(self.theory.calculus_name(id.calculus()), self.theory.rule(id).parsed().hash);
        let of_calculus = &mut self.cited[id.calculus().index()];
        of_calculus.resize(of_calculus.len().max(id.position() + 1), None);
        of_calculus[id.position()] = Some(index);
        index
    }

    pub fn claims(&mut self, needed: &Needed, claims: &[(usize, Derivation)]) {
        for &(line, derivation) in claims {
            self.encoder.claim(line as u32, needed.node(derivation));
        }
    }

    pub fn goal(&mut self, needed: &Needed, goal: &RefutedGoal) {
        let form = &self.theory.library().signature.constructors[goal.form];
        let answers = goal.answers.iter().map(|outputs| needed.each_term(outputs));
        self.encoder.goal(&form.name, needed.each_term(&goal.inputs), answers);
    }

    /// `index_of` gives the index in the certificate of each goal of `refuted`.
    pub fn denials(&mut self, needed: &Needed, refuted: &Refuted, index_of: impl Fn(usize) -> u32) {
        for (line, denied) in &refuted.denials {
            match denied {
                DeniedClaim::Judgement { goal, outputs } => {
                    let outputs = outputs.iter().map(|&term| (term != Term::NONE).then(|| needed.term(term)));
                    self.encoder.deny_judgement(*line as u32, index_of(*goal), outputs);
                }
                DeniedClaim::Conclusion(node) => self.encoder.deny_conclusion(*line as u32, needed.node(*node)),
            }
        }
    }

    pub fn finish(self) -> Result<Vec<u8>, Refusal> {
        self.encoder.finish(self.theory.library())
    }
}
