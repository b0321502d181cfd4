//! Tells the terms that a certificate can hold from those that it cannot.
//!
//! A user's rule can ask for a row that is not sorted, or for a variable that its environment lacks. No judgement has
//! such a term, so the rule does not apply there.

use super::Depth;
use super::store::{Store, Term};
use super::symbol::Symbol;
use certify_kernel::signature::{ConId, ENV};
use rustc_hash::{FxHashMap, FxHashSet};

/// What is known of the terms of one store.
#[derive(Default)]
pub struct WellFormed {
    /// How many terms the store had at the last question.
    examined: usize,
    /// It is nearly always empty.
    faulty: FxHashSet<Term>,
    /// The variables that each environment declares.
    supplied: FxHashMap<Term, Depth>,
}

impl WellFormed {
    /// Whether these can be the leading arguments of a judgement. Any further ones must only be well formed.
    #[inline]
    pub fn judgement(&mut self, store: &Store, form: ConId, args: &[Term]) -> bool {
        if self.examined < store.count() {
            self.catch_up(store);
        }
        !self.has_faulty(args)
            && (!store.vocabulary.traits[form].has_environment || self.supplied_to(store, form, args).is_some())
    }

    #[inline]
    fn has_faulty(&self, terms: &[Term]) -> bool {
        !self.faulty.is_empty() && terms.iter().any(|term| self.faulty.contains(term))
    }

    fn catch_up(&mut self, store: &Store) {
        for term in store.terms_from(self.examined) {
            let traits = &store.vocabulary.traits[store.con(term)];
            if traits.is_environment || traits.has_environment || traits.is_sorted || !self.faulty.is_empty() {
                self.examine(store, term);
            }
        }
        self.examined = store.count();
    }

    fn examine(&mut self, store: &Store, term: Term) {
        let declared = &store.shape(term).declared;
        let args = store.children(term);
        let supplied = self.supplied_to(store, store.con(term), args).copied();
        if self.has_faulty(args) || supplied.is_none() || (declared.sorted && !is_in_order(store, args)) {
            self.faulty.insert(term);
        }
        if declared.sort == ENV {
            let own = declared.binds.map_or(Depth::ZERO, |space| Depth::of(space, 1));
            self.supplied.insert(term, supplied.unwrap_or(Depth::ZERO).plus(own));
        }
    }

    /// The variables of the environment among the arguments, if those after it need no others.
    fn supplied_to(&self, store: &Store, con: ConId, args: &[Term]) -> Option<&Depth> {
        let mut supplied: Option<&Depth> = None;
        let shape = &store.vocabulary.shapes[con];
        for ((param, &bound), &arg) in shape.declared.params.iter().zip(&shape.bound).zip(args) {
            if param.sort == ENV {
                supplied = self.supplied.get(&arg);
            } else if let Some(&supplied) = supplied
                && !store.is_closed(arg)
                && !store.reach(arg).minus(bound).within(supplied)
            {
                return None;
            }
        }
        Some(supplied.unwrap_or(&Depth::ZERO))
    }
}

/// Whether the label of a sorted cell comes before that of the next cell.
fn is_in_order(store: &Store, cell: &[Term]) -> bool {
    let [label, .., rest] = *cell else { return true };
    if !store.shape(rest).declared.sorted {
        return true;
    }
    let labels = [label, store.arg(rest, 0)];
    labels.iter().any(|&label| store.symbol(label) != Symbol::LABEL) || store.text(labels[0]) < store.text(labels[1])
}
