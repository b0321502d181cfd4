//! The terms of a decoded certificate as terms of a store, to print and to compare them.

use crate::calculus::CALCULI;
use crate::logic::{Store, Term, with_stack};
use crate::print::Names;
use crate::syntax::is_word;
use certify_kernel::certificate::Certificate;
use certify_kernel::signature::Kind;
use rustc_hash::FxHashMap;

pub struct Import<'c> {
    pub certificate: &'c Certificate<'c>,
    pub store: Store,
    pub names: Names,
    binders: FxHashMap<u32, &'c str>,
    imported: FxHashMap<u32, Term>,
}

/// The names of the binders of each term that has a hint. The kernel does not look at hints, so any may be faulty.
pub fn binder_hints<'c>(certificate: &Certificate<'c>) -> FxHashMap<u32, &'c str> {
    let (header, mut term) = (&certificate.header, 0u32);
    let hint = |&(distance, name): &(u32, u32)| {
        term = term.saturating_add(distance);
        Some((term, *header.names.get(name as usize)?))
    };
    header.binders.iter().filter_map(hint).collect()
}

/// Each abbreviation that refers to a term and a name.
pub fn abbreviation_hints<'c>(certificate: &Certificate<'c>) -> Vec<(u32, &'c str)> {
    let header = &certificate.header;
    let hints = header.abbreviations.iter().filter(|(term, _)| *term < header.terms);
    hints.filter_map(|&(term, name)| Some((term, *header.names.get(name as usize)?))).collect()
}

impl<'c> Import<'c> {
    /// A term that `store` has already keeps its identity.
    pub fn new(certificate: &'c Certificate<'c>, store: Store) -> Import<'c> {
        let (names, imported) = Default::default();
        let mut import = Import { certificate, store, names, binders: binder_hints(certificate), imported };
        for (term, name) in abbreviation_hints(certificate) {
            let term = import.term(term);
            // A name must not pass for anything else, such as `Int`.
            let is_name = |space: &usize| is_word(name) && !CALCULI.iter().any(|each| each.reserves(*space, name));
            let space = import.store.space_of(term).filter(|&space| space < 2 && import.store.is_closed(term));
            if let Some(space) = space.filter(is_name) {
                import.names.define(space, name, term);
            }
        }
        import
    }

    pub fn conclusion(&mut self, node: usize) -> Vec<Term> {
        self.certificate.node(node).conclusion.iter().map(|&arg| self.term(arg)).collect()
    }

    fn term(&mut self, index: u32) -> Term {
        if let Some(&term) = self.imported.get(&index) {
            return term;
        }
        let (certificate, entry) = (self.certificate, self.certificate.term(index));
        let term = match certificate.constructor(index).kind {
            Kind::Variable(space) => self.store.variable(space, entry.value),
            Kind::Atom => self.store.atom(self.store.theory.shapes[entry.con()].kind, certificate.atom(index)),
            Kind::Node => {
                let args: Vec<Term> =
                    with_stack(|| certificate.args(index).iter().map(|&arg| self.term(arg)).collect());
                let term = self.store.make_con(entry.con(), &args);
                let hint = self.binders.get(&index).map(|names| self.store.new_hint(names));
                self.store.suggest(term, hint)
            }
        };
        self.imported.insert(index, term);
        term
    }
}
