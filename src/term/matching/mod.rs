//! Second-order matching and instantiation of a rule's patterns. It shares no code with the kernel's.

mod deferring;
mod stepwise;

pub use stepwise::{Instance, Schedule};

use super::Depth;
use super::schema::Schema;
use super::store::{Hint, INLINE_ARGS, Store, Term, padded};
use super::symbol::Symbol;
use bigdecimal::BigDecimal;
use certify_kernel::certificate::MAX_NUMBER_BYTES;
use certify_kernel::rule::{Condition, Guard, Operand, Pattern};
use certify_kernel::signature::ConId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

/// Why a side condition is neither true nor false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecidable {
    TooFewOperands,
    NumberTooLong,
}

/// A rule with more metavariables than this keeps their values on the heap.
const INLINE_METAS: usize = 16;

/// The values of a rule's metavariables. Each is kept under its own parameters and no other binder of the rule.
pub struct Bindings<'t> {
    pub schema: &'t Schema,
    values: SmallVec<[Term; INLINE_METAS]>,
    /// What the user called the binders that the rule last matched, to pass on to those that it builds.
    names: Option<(&'t [String], Hint)>,
    /// Compare a metavariable that has a value with each further term that it meets.
    compare: bool,
    /// See [`Bindings::deferring`]. A `where` clause then waits for [`Bindings::settle`].
    defers: bool,
}

/// The derived one would copy the values one by one.
impl Clone for Bindings<'_> {
    #[inline]
    fn clone(&self) -> Self {
        let inline = <[Term; INLINE_METAS]>::try_from(&self.values[..]);
        Bindings { values: inline.map_or_else(|_| SmallVec::from_slice(&self.values), SmallVec::from_buf), ..*self }
    }
}

impl<'t> Bindings<'t> {
    /// For finding out whether a rule applies.
    #[inline]
    pub fn comparing(schema: &'t Schema) -> Bindings<'t> {
        Bindings::with_registers(schema, schema.rule.metas.len())
    }

    #[inline(always)]
    fn with_registers(schema: &'t Schema, count: usize) -> Bindings<'t> {
        let values = match count {
            ..=INLINE_METAS => SmallVec::from_buf([Term::NONE; INLINE_METAS]),
            count => SmallVec::from_elem(Term::NONE, count),
        };
        Bindings { schema, values, names: None, compare: true, defers: false }
    }

    /// For a rule that is known to apply. The kernel does the comparing.
    #[inline]
    pub fn trusting(schema: &'t Schema) -> Bindings<'t> {
        Bindings { compare: false, ..Bindings::comparing(schema) }
    }

    /// Gives a value to the metavariable of this name.
    pub fn give(&mut self, store: &mut Store, name: &str, value: Term) -> bool {
        let meta = self.schema.rule.metas.iter().position(|meta| meta.name == name);
        meta.is_some_and(|meta| self.bind(store, meta, value))
    }

    pub fn value(&self, meta: usize) -> Term {
        self.values[meta]
    }

    /// Unlike [`Bindings::give`], it leaves the metavariable's `where` clause alone.
    pub fn set(&mut self, meta: usize, value: Term) {
        self.values[meta] = value;
    }

    fn bind(&mut self, store: &mut Store, meta: usize, value: Term) -> bool {
        self.values[meta] = value;
        self.schema.clause(meta).is_none_or(|pattern| self.matches(store, pattern, value))
    }

    #[inline(always)]
    pub fn all_match(&mut self, store: &mut Store, patterns: &'t [Pattern], terms: &[Term]) -> bool {
        for position in 0..patterns.len().min(terms.len()) {
            if !self.matches(store, &patterns[position], terms[position]) {
                return false;
            }
        }
        true
    }

    /// Most patterns are sites, so that case is kept apart from the recursion.
    #[inline(always)]
    pub fn matches(&mut self, store: &mut Store, pattern: &'t Pattern, term: Term) -> bool {
        match pattern {
            Pattern::Site(site) => self.matches_site(store, *site, term),
            _ => self.has_form(store, pattern, term),
        }
    }

    fn has_form(&mut self, store: &mut Store, pattern: &'t Pattern, term: Term) -> bool {
        let Pattern::Node { con, args, names } = pattern else {
            return !self.compare || self.instantiate_form(store, pattern) == Some(term);
        };
        if store.con(term) != *con {
            return false;
        }
        self.remember_names(store, names, term);
        if args.len() > INLINE_ARGS {
            return self.has_wide_form(store, args, term);
        }
        let terms = store.parts(term);
        self.all_match(store, args, &terms)
    }

    #[cold]
    fn has_wide_form(&mut self, store: &mut Store, patterns: &'t [Pattern], term: Term) -> bool {
        let terms = store.children(term).to_vec();
        self.all_match(store, patterns, &terms)
    }

    #[inline(always)]
    fn matches_site(&mut self, store: &mut Store, site: usize, term: Term) -> bool {
        let shortcut = self.schema.shortcuts[site];
        let value = &mut self.values[usize::from(shortcut.meta)];
        let is_unmoved = || shortcut.moved.is_empty() || store.loose(term).and(shortcut.moved).is_empty();
        if *value == Term::NONE {
            if shortcut.determines && !shortcut.has_clause && is_unmoved() {
                *value = term;
                return true;
            }
        } else if !self.compare || *value == term && !shortcut.has_suffix && is_unmoved() {
            return true;
        }
        self.matches_any_site(store, site, term)
    }

    #[inline(never)]
    fn matches_any_site(&mut self, store: &mut Store, index: usize, term: Term) -> bool {
        let site = &self.schema.rule.sites[index];
        if site.determines && self.values[site.meta] == Term::NONE {
            self.schema.value_at(store, index, term).is_some_and(|value| self.bind(store, site.meta, value))
        } else {
            !self.compare || self.instantiate_site(store, index).map_or(self.defers, |instance| instance == term)
        }
    }

    #[inline]
    fn remember_names(&mut self, store: &Store, names: &'t [String], term: Term) {
        if !names.is_empty() && self.names.is_none() {
            self.names = store.hint(term).map(|hint| (names, hint));
        }
    }

    /// `None` if a metavariable of the pattern has no value yet.
    #[inline(always)]
    pub fn instantiate(&mut self, store: &mut Store, pattern: &'t Pattern) -> Option<Term> {
        match pattern {
            Pattern::Site(site) => self.instantiate_site(store, *site),
            _ => self.instantiate_form(store, pattern),
        }
    }

    fn instantiate_form(&mut self, store: &mut Store, pattern: &'t Pattern) -> Option<Term> {
        match pattern {
            Pattern::Bound { space, index } => Some(store.variable(*space, *index)),
            Pattern::Atom(text) => {
                let is_number = text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
                Some(store.atom(if is_number { Symbol::NUMBER } else { Symbol::LABEL }, text))
            }
            Pattern::Site(site) => self.instantiate_site(store, *site),
            Pattern::Node { con, args, .. } if args.is_empty() => Some(store.constant(*con)),
            Pattern::Node { con, args, names } => {
                let term = if args.len() > INLINE_ARGS {
                    let terms = self.instances(store, args)?;
                    store.make_con(*con, &terms)
                } else {
                    let mut terms = padded(&[]);
                    self.instantiate_into(store, args, &mut terms)?;
                    store.make_padded(*con, terms)
                };
                if names.is_empty() || store.hint(term).is_some() {
                    return Some(term);
                }
                let hint = match self.names {
                    Some((matched, hint)) if matched == names => Some(hint),
                    _ if names.iter().all(|name| name == "x" || name == "X") => None,
                    _ => Some(store.new_hint(&names.join(" "))),
                };
                Some(store.suggest(term, hint))
            }
        }
    }

    /// Puts the instance of each pattern in its place in `terms`.
    #[inline(always)]
    pub fn instantiate_into(&mut self, store: &mut Store, patterns: &'t [Pattern], terms: &mut [Term]) -> Option<()> {
        for position in 0..patterns.len().min(terms.len()) {
            terms[position] = self.instantiate(store, &patterns[position])?;
        }
        Some(())
    }

    fn instances(&mut self, store: &mut Store, patterns: &'t [Pattern]) -> Option<SmallVec<[Term; INLINE_ARGS]>> {
        let mut terms = SmallVec::new();
        for pattern in patterns {
            terms.push(self.instantiate(store, pattern)?);
        }
        Some(terms)
    }

    #[inline(always)]
    pub fn instantiate_site(&mut self, store: &mut Store, site: usize) -> Option<Term> {
        let shortcut = self.schema.shortcuts[site];
        let value = self.values[usize::from(shortcut.meta)];
        let is_unmoved = || shortcut.moved.is_empty() || store.loose(value).and(shortcut.moved).is_empty();
        if value != Term::NONE && !shortcut.has_suffix && is_unmoved() {
            return Some(value);
        }
        self.instantiate_any_site(store, site)
    }

    #[inline(never)]
    fn instantiate_any_site(&mut self, store: &mut Store, site: usize) -> Option<Term> {
        let moved = self.schema.shortcuts[site].moved;
        let shape = &self.schema.sites[site];
        let site = &self.schema.rule.sites[site];
        if self.values[site.meta] == Term::NONE {
            self.values[site.meta] =
                self.instantiate(store, self.schema.clause(site.meta).filter(|_| !self.defers)?)?;
        }
        let value = self.values[site.meta];
        if !site.suffix.is_empty() {
            return Some(store.label_with_suffix(value, &site.suffix));
        }
        if store.loose(value).and(moved).is_empty() {
            return Some(value);
        }
        if site.args.is_empty() {
            return Some(store.shift_by(value, &shape.depth));
        }
        let Depth(params) = &shape.param_depth;
        let args = self.instances(store, &site.args)?;
        store.replace_among(value, moved, &Depth::ZERO, &mut |store, space, index| match index
            .checked_sub(params[space])
        {
            Some(outer) => Some(store.variable(space, outer + shape.depth.0[space])),
            None => shape.params.iter().position(|param| *param == (space, index)).map(|param| args[param]),
        })
    }

    fn number(&self, store: &Store, operand: &Operand) -> Option<Arc<BigDecimal>> {
        match operand {
            Operand::Number(text) => text.parse().ok().map(Arc::new),
            Operand::Meta(meta) if self.values[*meta] == Term::NONE => None,
            Operand::Meta(meta) => store.number_value(self.values[*meta]),
        }
    }

    /// Whether all side conditions and guards of the rule hold.
    #[inline]
    pub fn meets_conditions(&mut self, store: &mut Store) -> Result<bool, Undecidable> {
        let has_none = self.schema.rule.conditions.is_empty() && self.schema.guards.is_empty();
        if has_none { Ok(true) } else { self.meets_each_condition(store) }
    }

    fn meets_each_condition(&mut self, store: &mut Store) -> Result<bool, Undecidable> {
        let schema = self.schema;
        for condition in &schema.rule.conditions {
            if !self.satisfies(store, condition)? {
                return Ok(false);
            }
        }
        for &guard in &schema.guards {
            if !self.passes(store, guard).ok_or(Undecidable::TooFewOperands)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn passes(&mut self, store: &mut Store, guard: Guard) -> Option<bool> {
        let mut at = |site: usize| self.instantiate_site(store, site);
        Some(match guard {
            Guard::Equal(left, right) => at(left)? == at(right)?,
            Guard::Different(left, right) => at(left)? != at(right)?,
            Guard::Apart(left, right) => {
                let [left, right] = [at(left)?, at(right)?];
                let labels: FxHashSet<Term> = store.cells(left).iter().map(|cell| cell[0]).collect();
                store.cells(right).iter().all(|cell| !labels.contains(&cell[0]))
            }
            Guard::IsNo(site, con) => at(site).map(|term| store.con(term) != con)?,
            Guard::HasNo(site, con) => at(site).map(|term| !occurs_in(store, con, term))?,
            Guard::Natural(site) => at(site).map(|term| !store.text(term).contains(['-', '.']))?,
            _ => return None,
        })
    }

    /// Decides a side condition. A sum or a product works out the operand that has no value yet.
    pub fn satisfies(&mut self, store: &mut Store, condition: &Condition) -> Result<bool, Undecidable> {
        let (operands, is_sum) = match condition {
            Condition::LabelBelow(low, high) => {
                return Ok(store.text(self.values[*low]) < store.text(self.values[*high]));
            }
            Condition::Below([m, n]) => return Ok(self.number(store, m) < self.number(store, n)),
            Condition::Integer(n) => return Ok(self.number(store, n).is_some_and(|n| n.is_integer())),
            Condition::Sum(operands) => (operands, true),
            Condition::Product(operands) => (operands, false),
        };
        let (unknown, value) = match operands.each_ref().map(|operand| self.number(store, operand)) {
            [Some(m), Some(n), _] => (&operands[2], if is_sum { &*m + &*n } else { &*m * &*n }),
            [None, Some(n), Some(k)] if is_sum => (&operands[0], &*k - &*n),
            [Some(m), None, Some(k)] if is_sum => (&operands[1], &*k - &*m),
            _ => return Err(Undecidable::TooFewOperands),
        };
        match (unknown, self.number(store, unknown)) {
            (Operand::Meta(meta), None) => {
                self.values[*meta] = store.number(value);
                let fits = store.text(self.values[*meta]).len() <= MAX_NUMBER_BYTES;
                if fits { Ok(true) } else { Err(Undecidable::NumberTooLong) }
            }
            (_, known) => Ok(known.is_some_and(|known| *known == value)),
        }
    }
}

fn occurs_in(store: &Store, con: ConId, term: Term) -> bool {
    let mut pending = vec![term];
    let mut seen = FxHashSet::default();
    while let Some(part) = pending.pop() {
        if store.con(part) == con {
            return true;
        }
        pending.extend(store.children(part).iter().filter(|&&child| seen.insert(child)));
    }
    false
}
