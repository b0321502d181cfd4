//! One thread's terms and derivations, and the tabled search that decides each instance.

use super::survey::{Subject, Survey};
use crate::calculi::user::{Writer, prover_for};
use crate::derive::tabling::{Conclusion, Table};
use crate::derive::{Derivation, Outcome, Prover};
use crate::notation::Names;
use crate::term::{Bindings, Term, with_stack};
use certify_kernel::signature::Kind;
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// An instance that takes more tries than this is not worth waiting for.
const MOST_TRIES: u64 = 4_000;
const MOST_WORK: u64 = 200_000;
/// An impatient lab allows no fewer tries than this, and so many more after each search that has ended.
const FEWEST_TRIES: u64 = 200;
const TRIES_REGAINED: u64 = 1;
/// With more terms and nodes than this, a lab should make way for a new one.
const MOST_ENTRIES: usize = 1 << 20;

pub struct Lab<'t> {
    pub survey: &'t Survey<'t>,
    pub prover: Prover<'t>,
    pub table: Table<'t>,
    /// Each search that runs out of tries halves those of the next. Else runs without end would take all the time.
    pub is_impatient: bool,
    pub most_tries: u64,
    /// What an impatient lab allows by now.
    patience: u64,
    fingerprints: FxHashMap<Term, u64>,
    /// For each node, the latest walk that came by.
    visits: Vec<u32>,
    walks: u32,
}

impl<'t> Lab<'t> {
    pub fn new(survey: &'t Survey<'t>, fuel: u64) -> Lab<'t> {
        let most_tries = fuel.min(MOST_TRIES);
        Lab {
            survey,
            prover: prover_for(survey.calculus),
            table: Table::new(survey.calculus.plans(), most_tries),
            is_impatient: false,
            most_tries,
            patience: most_tries,
            fingerprints: FxHashMap::default(),
            visits: Vec::new(),
            walks: 0,
        }
    }

    pub fn is_full(&self) -> bool {
        self.prover.store.count() + self.prover.nodes.count() > MOST_ENTRIES
    }

    /// Runs a search with a budget of its own.
    pub fn search<T>(&mut self, body: impl FnOnce(&mut Table<'t>, &mut Prover<'t>) -> Outcome<T>) -> Outcome<T> {
        self.table.allowance = if self.is_impatient { self.patience } else { self.most_tries };
        self.prover.refuel(self.table.allowance);
        self.prover.limit_work(MOST_WORK);
        let outcome = body(&mut self.table, &mut self.prover);
        let patience = if outcome.is_ok() { self.patience + TRIES_REGAINED } else { self.patience / 2 };
        self.patience = patience.max(FEWEST_TRIES).min(self.most_tries);
        outcome
    }

    /// The ways in which the lines above the bar hold for these values of the inputs.
    pub fn hypotheses(&mut self, subject: &Subject<'t>, values: &[Term]) -> Outcome<Hypotheses> {
        let given = || subject.inputs.iter().map(|input| input.meta).zip(values.iter().copied());
        let all = self.search(|table, prover| table.hypotheses_for(prover, subject.theorem, given()));
        all.map(|found| Hypotheses { found, is_complete: true }).or_else(|stop| {
            // A premise may have answers without end.
            let first = self.search(|table, prover| table.first_hypothesis_for(prover, subject.theorem, given()))?;
            Ok(Hypotheses { found: vec![first.ok_or(stop)?], is_complete: false })
        })
    }

    pub fn conclusion(&mut self, subject: &Subject<'t>, hypothesis: Derivation) -> Outcome<Conclusion> {
        self.search(|table, prover| table.conclusion(prover, subject.theorem, hypothesis))
    }

    /// The values that the inputs have in a derivation of the hypothesis.
    pub fn inputs(&mut self, subject: &Subject<'t>, hypothesis: Derivation) -> Option<Vec<Term>> {
        let Prover { nodes, store, .. } = &mut self.prover;
        let schema = &nodes.rule(hypothesis).schema;
        let mut bindings = Bindings::trusting(schema);
        for (premise, &derivation) in schema.rule.premises.iter().zip(nodes.premises(hypothesis)) {
            bindings.all_match(store, &premise.args, nodes.judgement(derivation));
        }
        for (&site, &witness) in schema.witnesses.iter().zip(nodes.conclusion(hypothesis)) {
            let value = schema.value_at(store, site, witness)?;
            bindings.give(store, &schema.rule.metas[schema.rule.sites[site].meta].name, value);
        }
        subject.inputs.iter().map(|input| Some(bindings.value(input.meta)).filter(|&it| it != Term::NONE)).collect()
    }

    /// Each node of a derivation once, by its distance from the last.
    pub fn nodes_of(&mut self, derivation: Derivation) -> Vec<Derivation> {
        self.visits.resize(self.prover.nodes.count(), 0);
        self.walks += 1;
        let mut found = Vec::with_capacity(32);
        found.push(derivation);
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            let is_new =
                |premise: &&Derivation| std::mem::replace(&mut self.visits[premise.index()], self.walks) != self.walks;
            found.extend(self.prover.nodes.premises(node).iter().filter(is_new));
            next += 1;
        }
        found
    }

    /// The same in every lab for one instance of a theorem.
    pub fn fingerprint_of_instance(&mut self, hypothesis: Derivation) -> u64 {
        let nodes = &self.prover.nodes;
        let premises = nodes.premises(hypothesis).iter().flat_map(|&premise| nodes.judgement(premise));
        let terms: Vec<Term> = premises.chain(nodes.conclusion(hypothesis)).copied().collect();
        self.fingerprint(&terms)
    }

    pub fn fingerprint(&mut self, terms: &[Term]) -> u64 {
        let mut hasher = DefaultHasher::new();
        terms.iter().for_each(|&term| self.fingerprint_of_term(term).hash(&mut hasher));
        hasher.finish()
    }

    fn fingerprint_of_term(&mut self, term: Term) -> u64 {
        if let Some(&known) = self.fingerprints.get(&term) {
            return known;
        }
        let store = &self.prover.store;
        let mut hasher = DefaultHasher::new();
        store.con(term).hash(&mut hasher);
        match store.shape(term).declared.kind {
            Kind::Variable(_) => store.payload(term).hash(&mut hasher),
            Kind::Atom => store.text(term).hash(&mut hasher),
            Kind::Node => {
                for position in 0..store.children(term).len() {
                    with_stack(|| self.fingerprint_of_term(self.prover.store.arg(term, position))).hash(&mut hasher);
                }
            }
        }
        *self.fingerprints.entry(term).or_insert(hasher.finish())
    }

    /// The `counterexample` statement for a refuted hypothesis.
    pub fn statement(&mut self, subject: &Subject<'t>, hypothesis: Derivation) -> String {
        let names = &Names::default();
        let mut writer = Writer {
            prover: &mut self.prover,
            table: &mut self.table,
            names,
            unicode: false,
            env: None,
            fresh: Vec::new(),
        };
        writer.counterexample(subject.theorem, hypothesis)
    }
}

pub struct Hypotheses {
    pub found: Vec<Derivation>,
    /// There is no other.
    pub is_complete: bool,
}
