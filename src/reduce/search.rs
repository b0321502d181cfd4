//! Looks for a reduction from one term to another, with steps anywhere.
//!
//! By standardisation it is enough to take steps at the head, and after each to try the arguments pairwise. The number
//! of head steps in a row is bounded, and the bound grows until the search succeeds or is not cut short.

use crate::logic::{C, Limit, Outcome, Proof, Prover, R, Stop, System, TM, Term, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

struct Search {
    system: System,
    bound: usize,
    cut_short: bool,
    /// Bookkeeping has no normal forms, and only some of its steps are tried.
    is_complete: bool,
    reached: FxHashMap<(Term, Term), Option<Proof>>,
    head_steps: FxHashMap<Term, Option<Proof>>,
}

impl Prover {
    /// `None` means that there is no such reduction.
    pub fn find_reduction(&mut self, system: System, from: Term, to: Term) -> Outcome<Option<Proof>> {
        let (reached, head_steps) = Default::default();
        let mut search = Search { system, bound: 8, cut_short: false, is_complete: true, reached, head_steps };
        loop {
            let found = self.reach(&mut search, from, to)?;
            if found.is_none() && !search.cut_short && !search.is_complete {
                return Err(Stop::Limit(Limit::Bookkeeping));
            } else if found.is_some() || !search.cut_short {
                return Ok(found);
            }
            search.reached.retain(|_, reduction| reduction.is_some());
            (search.bound, search.cut_short) = (search.bound * 4, false);
        }
    }

    fn reach(&mut self, search: &mut Search, from: Term, to: Term) -> Outcome<Option<Proof>> {
        if let Some(&known) = search.reached.get(&(from, to)) {
            return Ok(known);
        }
        let (mut current, mut steps, mut seen) = (from, Vec::new(), FxHashSet::default());
        let found = loop {
            self.burn(1, Limit::Steps)?;
            if let Some(inner) = with_stack(|| self.reach_inside(search, current, to))? {
                steps.extend(inner);
                break Some(self.chain(search.system, from, &steps)?);
            }
            search.is_complete &= !matches!(self.store.kind(current), C::Extend | C::Override | C::Select)
                || !self.keeps_books(search.system);
            let mut step = self.head_step(search.system, &mut search.head_steps, current)?;
            if step.is_none() && matches!(self.store.kind(current), C::Extend | C::Override) {
                step = self.rearrange_towards(search.system, current, to)?.map(|(reduction, _)| reduction);
            }
            let Some(step) = step.filter(|_| seen.insert(current)) else {
                break None;
            };
            if steps.len() == search.bound {
                search.cut_short = true;
                break None;
            }
            steps.push(step);
            current = self.output(step);
        };
        search.reached.insert((from, to), found);
        Ok(found)
    }

    /// Reductions in the arguments of `from` that make it `to`.
    fn reach_inside(&mut self, search: &mut Search, from: Term, to: Term) -> Outcome<Option<Vec<Proof>>> {
        let mut places = Vec::new();
        if !self.differences(search.system, from, to, &mut Vec::new(), &mut places) {
            return Ok(None);
        }
        let mut found = Vec::new();
        for (path, part, wanted) in places {
            let Some(reduction) = self.reach(search, part, wanted)? else { return Ok(None) };
            found.push((path, reduction));
        }
        let (mut current, mut lifted) = (from, Vec::new());
        for (path, reduction) in found {
            let reduction = self.lift(search.system, current, &path, reduction)?;
            current = self.output(reduction);
            lifted.push(reduction);
        }
        Ok(Some(lifted))
    }

    /// Lists the nearest subterms in which two terms differ. False if they differ in anything that no step changes.
    fn differences(
        &mut self,
        system: System,
        from: Term,
        to: Term,
        path: &mut Vec<usize>,
        places: &mut Vec<(Vec<usize>, Term, Term)>,
    ) -> bool {
        let (con, shape) = (self.store.con(from), self.store.shape(from));
        if from == to || con != self.store.con(to) || shape.declared.params.is_empty() {
            return from == to;
        }
        (0..shape.declared.params.len()).all(|position| {
            let (part, wanted) = (self.store.arg(from, position), self.store.arg(to, position));
            if part == wanted || self.theory.congruence(system, con, position).is_none() {
                return part == wanted;
            }
            path.push(position);
            self.store.work += path.len() as u64;
            let may_agree = if self.store.space_of(part) == Some(TM) {
                places.push((path.clone(), part, wanted));
                true
            } else {
                with_stack(|| self.differences(system, part, wanted, path, places))
            };
            path.pop();
            may_agree
        })
    }

    /// The first step of the run of `term`. `known` remembers the answers.
    pub fn head_step(
        &mut self,
        system: System,
        known: &mut FxHashMap<Term, Option<Proof>>,
        term: Term,
    ) -> Outcome<Option<Proof>> {
        if let Some(&step) = known.get(&term) {
            return Ok(step);
        }
        let prepared = if self.keeps_books(system) { self.prepare_send(system, term)? } else { None };
        let step = if let Some((reduction, _)) = prepared {
            Some(reduction)
        } else if let Some(contraction) = self.contraction(system, term)? {
            Some(self.infer(system, R::RedStep, &[contraction])?)
        } else if let Some(part) = self.next_part(system, term)? {
            let inner = with_stack(|| self.head_step(system, known, part))?;
            inner.map(|step| self.lift_part(system, term, step)).transpose()?
        } else {
            None
        };
        known.insert(term, step);
        Ok(step)
    }
}
