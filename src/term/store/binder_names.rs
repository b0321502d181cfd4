//! What the user has called the binders of a term. The names are only for printing.

use super::{Store, Term};
use crate::term::symbol::Symbol;

/// The names of a term's binders, with spaces between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint(pub(super) u32);

impl Store<'_> {
    pub fn new_hint(&mut self, names: &str) -> Hint {
        Hint(self.intern(names))
    }

    pub fn hint(&self, term: Term) -> Option<Hint> {
        self.entries[term.index()].hint.map(|hint| Hint(hint.get()))
    }

    pub fn binder_names(&self, term: Term) -> Option<&str> {
        self.hint(term).map(|hint| &*self.texts[hint.0 as usize])
    }

    /// The first names that a term gets are the ones that it keeps. A later statement only lends it others.
    pub fn suggest(&mut self, term: Term, hint: Option<Hint>) -> Term {
        let Some(hint) = hint else { return term };
        let kept = &mut self.entries[term.index()].hint;
        match *kept {
            None => *kept = hint.0.try_into().ok(),
            Some(own) if own.get() != hint.0 && term.index() < self.loans.older => self.offer_names(term, hint),
            Some(_) => {}
        }
        term
    }

    /// Overrides the names that a term has.
    pub fn rename(&mut self, term: Term, names: &str) {
        self.loans.by_term.remove(&term);
        self.entries[term.index()].hint = self.intern(names).try_into().ok();
    }

    pub fn make_named(&mut self, symbol: Symbol, args: &[Term], names: &str) -> Term {
        let term = self.make(symbol, args);
        let hint = self.new_hint(names);
        self.suggest(term, Some(hint))
    }
}
