//! Second-order matching and instantiation of a rule's patterns. It shares no code with the kernel's.

use super::prover::{Limit, Outcome, Stop};
use super::store::{Hint, Store, Term};
use super::theory::{Instance, MAX_ARGS};
use super::{C, Depth};
use bigdecimal::BigDecimal;
use certify_kernel::certificate::MAX_NUMBER_BYTES;
use certify_kernel::rule::{Condition, Operand, Pattern};
use std::rc::Rc;

pub const MAX_METAS: usize = 16;

/// The values of a rule's metavariables. Each is kept under its own parameters and no other binder of the rule.
#[derive(Clone, Copy)]
pub struct Bindings {
    pub instance: &'static Instance,
    values: [Term; MAX_METAS],
    /// What the user called the binders that the rule last matched, to pass on to those that it builds.
    names: Option<(&'static [String], Hint)>,
    /// Compare a metavariable that has a value with each further term that it meets.
    compare: bool,
}

impl Bindings {
    /// For finding out whether a rule applies.
    pub fn comparing(instance: &'static Instance) -> Bindings {
        Bindings { instance, values: [Term::NONE; MAX_METAS], names: None, compare: true }
    }

    /// For a rule that is known to apply. The kernel does the comparing.
    pub fn trusting(instance: &'static Instance) -> Bindings {
        Bindings { compare: false, ..Bindings::comparing(instance) }
    }

    /// Gives a value to the metavariable of this name.
    pub fn give(&mut self, store: &mut Store, name: &str, value: Term) -> bool {
        let meta = self.instance.rule.metas.iter().position(|meta| meta.name == name);
        meta.is_some_and(|meta| self.bind(store, meta, value))
    }

    pub fn value(&self, meta: usize) -> Term {
        self.values[meta]
    }

    fn bind(&mut self, store: &mut Store, meta: usize, value: Term) -> bool {
        self.values[meta] = value;
        self.instance.wheres[meta].is_none_or(|pattern| self.matches(store, pattern, value))
    }

    pub fn all_match(&mut self, store: &mut Store, patterns: &'static [Pattern], terms: &[Term]) -> bool {
        patterns.iter().zip(terms).all(|(pattern, &term)| self.matches(store, pattern, term))
    }

    pub fn matches(&mut self, store: &mut Store, pattern: &'static Pattern, term: Term) -> bool {
        match pattern {
            Pattern::Node { con, args, names } => {
                if store.con(term) != *con {
                    return false;
                }
                if !names.is_empty() && self.names.is_none() {
                    self.names = store.hint(term).map(|hint| (&names[..], hint));
                }
                let terms = store.args(term);
                self.all_match(store, args, &terms)
            }
            Pattern::Site(index) => {
                let site = &self.instance.rule.sites[*index];
                if site.determines && self.values[site.meta] == Term::NONE {
                    self.abstracted(store, *index, term).is_some_and(|value| self.bind(store, site.meta, value))
                } else {
                    !self.compare || self.instantiate(store, pattern) == Some(term)
                }
            }
            Pattern::Bound { .. } | Pattern::Atom(_) => !self.compare || self.instantiate(store, pattern) == Some(term),
        }
    }

    /// The value that the term at a site gives its metavariable.
    fn abstracted(&self, store: &mut Store, site: usize, term: Term) -> Option<Term> {
        let (shape, site) = (&self.instance.sites[site], &self.instance.rule.sites[site]);
        if store.reach(term).within(shape.keep) {
            return Some(term);
        }
        store.replace(term, shape.keep, &mut |store, space, index| {
            let param = || site.args.iter().position(|arg| *arg == Pattern::Bound { space, index });
            let index = match index.checked_sub(site.depth.0[space]) {
                Some(outer) => outer + shape.param_depth.0[space],
                None => shape.params[param()?].1,
            };
            Some(store.variable(space, index))
        })
    }

    /// `None` if a metavariable of the pattern has no value yet.
    pub fn instantiate(&mut self, store: &mut Store, pattern: &'static Pattern) -> Option<Term> {
        match pattern {
            Pattern::Bound { space, index } => Some(store.variable(*space, *index)),
            Pattern::Atom(text) => {
                Some(store.atom(if text.starts_with(char::is_numeric) { C::Number } else { C::Label }, text))
            }
            Pattern::Site(site) => self.instantiate_site(store, *site),
            Pattern::Node { con, args, names } => {
                let terms = self.instantiate_all(store, args)?;
                let term = store.make_con(*con, &terms[..args.len()]);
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

    pub fn instantiate_all(&mut self, store: &mut Store, patterns: &'static [Pattern]) -> Option<[Term; MAX_ARGS]> {
        let mut terms = [Term::NONE; MAX_ARGS];
        for (term, pattern) in terms.iter_mut().zip(patterns) {
            *term = self.instantiate(store, pattern)?;
        }
        Some(terms)
    }

    fn instantiate_site(&mut self, store: &mut Store, site: usize) -> Option<Term> {
        let (shape, site) = (&self.instance.sites[site], &self.instance.rule.sites[site]);
        if self.values[site.meta] == Term::NONE {
            self.values[site.meta] = self.instantiate(store, self.instance.wheres[site.meta]?)?;
        }
        let value = self.values[site.meta];
        if !site.suffix.is_empty() {
            return Some(store.label(&[store.text(value), &site.suffix].concat()));
        }
        if store.reach(value).within(shape.keep) {
            return Some(value);
        }
        if site.args.is_empty() {
            return Some(store.shift(value, site.depth));
        }
        let args = self.instantiate_all(store, &site.args)?;
        let Depth(params) = shape.param_depth;
        store.replace(value, shape.keep, &mut |store, space, index| match index.checked_sub(params[space]) {
            Some(outer) => Some(store.variable(space, outer + site.depth.0[space])),
            None => shape.params.iter().position(|param| *param == (space, index)).map(|param| args[param]),
        })
    }

    fn number(&self, store: &Store, operand: &Operand) -> Option<Rc<BigDecimal>> {
        match operand {
            Operand::Number(text) => text.parse().ok().map(Rc::new),
            Operand::Meta(meta) if self.values[*meta] == Term::NONE => None,
            Operand::Meta(meta) => store.number_value(self.values[*meta]),
        }
    }

    /// Decides a side condition. A sum or a product works out the operand that has no value yet.
    pub fn satisfies(&mut self, store: &mut Store, condition: &Condition) -> Outcome<bool> {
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
            _ => return Err(Stop::Bug("a side condition has too few known operands")),
        };
        match (unknown, self.number(store, unknown)) {
            (Operand::Meta(meta), None) => {
                self.values[*meta] = store.number(value);
                let fits = store.text(self.values[*meta]).len() <= MAX_NUMBER_BYTES;
                if fits { Ok(true) } else { Err(Stop::Limit(Limit::Number)) }
            }
            (_, known) => Ok(known.is_some_and(|known| *known == value)),
        }
    }
}
