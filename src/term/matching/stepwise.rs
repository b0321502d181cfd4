//! Fixes an instance of a rule by the steps of its plan, so that a site can wait for the values that it needs.

use super::{Bindings, Undecidable};
use crate::term::schema::Schema;
use crate::term::store::{Store, Term};
use certify_kernel::modes::Step;
use certify_kernel::rule::Pattern;

/// A plan, with a register for each site that it matches. The first registers are those of the metavariables.
///
/// Most sites that give a metavariable its value give it their very term. Such a site shares the metavariable's
/// register, and needs no step.
#[derive(Debug)]
pub struct Schedule {
    pub steps: Vec<Step>,
    /// By site.
    register_of: Vec<u32>,
    registers: usize,
}

impl Schedule {
    pub fn new(schema: &Schema, plan: Vec<Step>) -> Schedule {
        let rule = &schema.rule;
        let mut schedule =
            Schedule { steps: Vec::new(), register_of: vec![0; rule.sites.len()], registers: rule.metas.len() };
        for step in plan {
            match step {
                Step::Bind(site) if schema.shortcuts[site].moved.is_empty() => {
                    schedule.register_of[site] = rule.sites[site].meta as u32;
                    continue;
                }
                Step::Bind(site) | Step::Compare(site) => {
                    schedule.register_of[site] = schedule.registers as u32;
                    schedule.registers += 1;
                }
                _ => {}
            }
            schedule.steps.push(step);
        }
        schedule
    }
}

#[derive(Clone)]
pub struct Instance<'t> {
    bindings: Bindings<'t>,
    schedule: &'t Schedule,
}

impl<'t> Instance<'t> {
    #[inline(always)]
    pub fn new(schema: &'t Schema, schedule: &'t Schedule) -> Instance<'t> {
        Instance { bindings: Bindings::with_registers(schema, schedule.registers), schedule }
    }

    pub fn schema(&self) -> &'t Schema {
        self.bindings.schema
    }

    /// The value of a metavariable, under one binder for each of its parameters.
    pub fn value(&self, meta: usize) -> Option<Term> {
        Some(self.bindings.values[meta]).filter(|&value| value != Term::NONE)
    }

    pub fn give(&mut self, meta: usize, value: Term) {
        self.bindings.values[meta] = value;
    }

    #[inline(always)]
    fn register(&mut self, site: usize) -> &mut Term {
        &mut self.bindings.values[self.schedule.register_of[site] as usize]
    }

    /// Whether the terms have the constructors of the patterns. If so, it has noted the term at each site. If not,
    /// the instance is spoilt.
    #[inline(always)]
    pub fn fit(&mut self, store: &Store, patterns: &'t [Pattern], terms: &[Term]) -> bool {
        for (pattern, &term) in patterns.iter().zip(terms) {
            if let Pattern::Site(site) = pattern {
                *self.register(*site) = term;
            } else if !self.fit_form(store, pattern, term) {
                return false;
            }
        }
        true
    }

    fn fit_form(&mut self, store: &Store, pattern: &'t Pattern, term: Term) -> bool {
        match pattern {
            Pattern::Node { con, args, names } if store.con(term) == *con => {
                self.bindings.remember_names(store, names, term);
                self.fit(store, args, store.children(term))
            }
            Pattern::Bound { space, index } => {
                store.con(term) == store.vocabulary.variables[*space] && store.payload(term) == *index
            }
            Pattern::Atom(text) => store.text(term) == text,
            _ => false,
        }
    }

    /// `None` if a metavariable of the pattern has no value yet.
    #[inline(always)]
    pub fn instantiate(&mut self, store: &mut Store, pattern: &'t Pattern) -> Option<Term> {
        self.bindings.instantiate(store, pattern)
    }

    pub fn instantiate_site(&mut self, store: &mut Store, site: usize) -> Option<Term> {
        self.bindings.instantiate_site(store, site)
    }

    /// For a message: the pattern with `_` in place of what is not known yet.
    pub fn sketch(&mut self, store: &mut Store, pattern: &'t Pattern) -> Term {
        match (self.instantiate(store, pattern), pattern) {
            (Some(term), _) => term,
            (None, Pattern::Node { con, args, .. }) => {
                let args: Vec<Term> = args.iter().map(|arg| self.sketch(store, arg)).collect();
                store.make_con(*con, &args)
            }
            (None, _) => store.blank(),
        }
    }

    /// Whether the instance survives the step. Solving a premise is for the caller.
    pub fn take(&mut self, store: &mut Store, step: Step) -> Result<bool, Undecidable> {
        let schema = self.schema();
        let rule = &schema.rule;
        let planned = |term: Option<Term>| term.ok_or(Undecidable::TooFewOperands);
        match step {
            Step::Bind(site) => {
                let Some(value) = schema.value_at(store, site, *self.register(site)) else { return Ok(false) };
                self.give(rule.sites[site].meta, value);
            }
            Step::Compare(site) => return Ok(planned(self.instantiate_site(store, site))? == *self.register(site)),
            Step::Unfold(clause) => {
                let (meta, pattern) = &rule.wheres[clause];
                return Ok(self.fit(store, std::slice::from_ref(pattern), &[planned(self.value(*meta))?]));
            }
            Step::Fold(clause) => {
                let (meta, pattern) = &rule.wheres[clause];
                let value = planned(self.instantiate(store, pattern))?;
                self.give(*meta, value);
            }
            Step::Test(condition) | Step::Compute { condition, .. } => {
                return self.bindings.satisfies(store, &rule.conditions[condition]);
            }
            Step::Guard(guard) => {
                return self.bindings.passes(store, schema.guards[guard]).ok_or(Undecidable::TooFewOperands);
            }
            Step::Equate { from, to } => *self.register(to) = planned(self.instantiate_site(store, from))?,
            _ => return Err(Undecidable::TooFewOperands),
        }
        Ok(true)
    }
}
