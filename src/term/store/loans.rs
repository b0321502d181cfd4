//! Names for one statement. A term keeps the first names that it gets, so a later statement that has an equal term
//! only lends it others, and the certificate does not depend on them.

use super::{Hint, Store, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(super) struct Loans {
    /// The terms before this index are those of earlier statements.
    pub older: usize,
    pub by_term: FxHashMap<Term, Loan>,
}

#[derive(Clone, Copy)]
pub(super) struct Loan {
    kept: Hint,
    /// The statement has written the term itself.
    is_written: bool,
}

impl Store<'_> {
    /// Gives each term its own names back, and starts another statement.
    pub fn end_loans(&mut self) {
        for (term, loan) in std::mem::take(&mut self.loans.by_term) {
            self.set_hint(term, loan.kept);
        }
        self.loans.older = self.count();
    }

    /// The term has these names until other ones are lent.
    pub fn lend_names(&mut self, term: Term, hint: Hint) {
        let kept = self.hint(term).unwrap_or(hint);
        self.loans.by_term.entry(term).or_insert(Loan { kept, is_written: true }).is_written = true;
        self.set_hint(term, hint);
    }

    /// The same, unless the statement has already written the term.
    pub fn write_names(&mut self, term: Term, hint: Hint) {
        if self.hint(term).is_none() {
            self.set_hint(term, hint);
        } else if term.index() < self.loans.older && !self.loans.by_term.get(&term).is_some_and(|loan| loan.is_written)
        {
            self.lend_names(term, hint);
        }
    }

    /// The same for a term that the statement has come by in another way, unless it has lent the term any names.
    #[cold]
    pub fn offer_names(&mut self, term: Term, hint: Hint) {
        if !self.loans.by_term.contains_key(&term) {
            self.loans.by_term.insert(term, Loan { kept: self.hint(term).unwrap_or(hint), is_written: false });
            self.set_hint(term, hint);
        }
    }

    /// The terms, other than environments, that now have other names than their own.
    pub fn lent_names(&self) -> impl Iterator<Item = (Term, Hint)> {
        let lent = self.loans.by_term.iter().filter(|(term, _)| self.latest_entry(**term).is_none());
        lent.filter_map(|(&term, loan)| self.hint(term).filter(|&hint| hint != loan.kept).map(|hint| (term, hint)))
    }

    fn set_hint(&mut self, term: Term, hint: Hint) {
        self.entries[term.index()].hint = hint.0.try_into().ok();
    }
}
