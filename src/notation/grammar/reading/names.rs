//! The terms that names stand for, and the order of the labels in a sorted list.

use super::{Candidate, Evaluation, Failure, Outcome, Problem, Use, doubt};
use crate::notation::grammar::scopes::{Abbreviation, Binding, Scope};
use crate::notation::grammar::tokens::Word;
use crate::term::{Depth, Store, Term};
use certify_kernel::signature::ENV;

impl Evaluation<'_, '_, '_> {
    pub fn has_meaning(&mut self, name: Word, scope: Scope) -> bool {
        !self.reader.scopes.abbreviations[name].is_empty() || self.reader.scopes.latest_binder(scope, name).is_some()
    }

    /// Of a variable and an abbreviation of one sort, the later has the name.
    pub fn name(&mut self, used: &Use) -> Outcome {
        let sort = used.production.sort;
        let token = used.children[used.children.len() - 1];
        let name = self.token(token).word();
        let scopes = &mut self.reader.scopes;
        let abbreviation = scopes.abbreviation(name, sort);
        if let Some(space) = self.store.vocabulary.space_of(sort)
            && let Some(binder) = scopes.binder(used.scope, name, space)
            && abbreviation.is_none_or(|its| scopes.height(its.scope) < scopes.height(binder))
        {
            let index = scopes.depth(used.scope).0[space] - scopes.depth(binder).0[space];
            return Ok(Candidate::new(self.store.variable(space, index), used.scope, 0));
        }
        let unknown = Failure { token: self.position(token), problem: Problem::UnknownName(sort, used.scope) };
        let abbreviation = abbreviation.ok_or(unknown)?;
        if sort == ENV {
            return self.entries(abbreviation, used);
        }
        let scopes = &mut self.reader.scopes;
        let is_shadowed = scopes.latest_binder(used.scope, name) > Some(scopes.height(abbreviation.scope));
        let term =
            self.store.shift(abbreviation.term, scopes.depth(used.scope).minus(scopes.depth(abbreviation.scope)));
        Ok(Candidate::new(term, used.scope, u32::from(is_shadowed) * doubt::UNUSUAL))
    }

    /// The entries of an abbreviated environment, after those that stand before it here.
    fn entries(&mut self, abbreviation: Abbreviation, used: &Use) -> Outcome {
        let mut whole = match used.children {
            [_] => Candidate::new(self.env(used.scope), used.scope, 0),
            _ => self.term(used, 0, used.scope, false)?,
        };
        let start = self.reader.scopes.depth(whole.scope);
        let by = start.minus(self.reader.scopes.depth(abbreviation.scope));
        for entry in self.reader.scopes.between(abbreviation.scope, abbreviation.after) {
            self.spend(4)?;
            let Some(old) = entry.env else { continue };
            let own = self.reader.scopes.depth(whole.scope).minus(start);
            let mut args = self.store.children(old).to_vec();
            let shape = self.store.shape(old);
            for ((arg, param), &bound) in args.iter_mut().zip(&shape.declared.params).zip(&shape.bound) {
                *arg = if param.sort == ENV { whole.term } else { shifted(self.store, *arg, own.plus(bound), by) };
            }
            whole.term = self.store.rebuild(old, &args);
            whole.scope = self.reader.scopes.extend(whole.scope, Binding { env: Some(whole.term), ..entry });
        }
        Ok(whole)
    }

    /// The same with its cells in the order of their labels, if it is a sorted list.
    #[inline(always)]
    pub fn in_order(&mut self, list: Candidate) -> Outcome {
        if self.store.shape(list.term).declared.sorted { self.sorted(list) } else { Ok(list) }
    }

    fn sorted(&mut self, list: Candidate) -> Outcome {
        let store = &*self.store;
        let rest = |cell: Term| store.children(cell).last().copied();
        let label = |cell: &Term| store.text(store.arg(*cell, 0));
        let cells = std::iter::successors(Some(list.term), |&cell| rest(cell));
        let mut cells: Vec<Term> = cells.take_while(|&cell| store.shape(cell).declared.sorted).collect();
        let count = cells.len();
        if cells.is_sorted_by(|one, other| label(one) < label(other)) {
            return self.spend(count).map(|()| list);
        }
        let end = cells.last().and_then(|&last| rest(last)).unwrap_or(list.term);
        let place = |cell: &Term| self.labels.get(cell).copied();
        let first_place = place(&list.term).unwrap_or_default();
        let binds = |cell: &Term| store.shape(*cell).declared.params.last().is_some_and(|its| !its.binders.is_empty());
        if cells.iter().any(binds) {
            return Err(Failure { token: first_place, problem: Problem::Unsorted });
        }
        cells.sort_by(|one, other| label(one).cmp(label(other)));
        if let Some(pair) = cells.windows(2).find(|pair| label(&pair[0]) == label(&pair[1])) {
            let token = place(&pair[1]).or(place(&pair[0])).unwrap_or(first_place);
            return Err(Failure { token, problem: Problem::RepeatedLabel(store.arg(pair[0], 0)) });
        }
        self.spend(count)?;
        let term = cells.iter().rev().fold(end, |rest, &cell| {
            let mut args = self.store.children(cell).to_vec();
            args.pop();
            args.push(rest);
            self.store.rebuild(cell, &args)
        });
        let mut sorted = list;
        sorted.term = term;
        Ok(sorted)
    }
}

/// Moves `term` under more binders, which come outside the innermost `own`.
fn shifted(store: &mut Store, term: Term, own: Depth, by: Depth) -> Term {
    let raise = &mut |store: &mut Store, space: usize, index: u32| {
        Some(store.variable(space, if index < own.0[space] { index } else { index + by.0[space] }))
    };
    store.replace(term, own, raise).unwrap_or(term)
}
