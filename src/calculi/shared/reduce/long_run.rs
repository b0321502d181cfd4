//! The evaluator for long runs with a store. It takes the steps of the usual one, and writes them down by admissible
//! rules: one node for a step, one for a part, and one pass for all the fields of a record.
//!
//! What a term does next seldom depends on the store, so that is worked out once for each term.

use super::cut::Cuts;
use super::run::Run;
use super::steps::{State, chain, contraction, next_part, states};
use crate::calculi::shared::TM;
use crate::calculi::shared::names::{con, form, rule};
use crate::derive::{Derivation, Limit, Outcome, Prover, Stop};
use crate::term::{Depth, Term, with_stack};
use crate::theory::CalculusId;
use certify_kernel::signature::ConId;
use rustc_hash::{FxHashMap, FxHashSet};

/// A shorter run keeps to the rules that `--strict` accepts.
pub const WORK_OF_A_LONG_RUN: u64 = 50_000;

/// So many links hang one below the other. Such stretches form a balanced tree.
const LINKS_OF_A_STRETCH: usize = 32;

/// A redex has come up inside its own run.
const ENDLESS: Stop = Stop::Limit(Limit::Incomplete("the run comes back to a redex"));

/// What takes a run from one state to another.
#[derive(Clone, Copy)]
enum Link {
    Pure(Derivation),
    Step(Derivation),
    Part { frame: Derivation, reduction: Derivation },
    Whole(Derivation),
}

/// A reduction with at least one step, and their number.
type Progress = Option<(Derivation, u64)>;

struct Machine<'a, 't> {
    prover: &'a mut Prover<'t>,
    calculus: CalculusId,
    cuts: Cuts,
    /// The constructors that a result can have.
    result_heads: Vec<ConId>,
    /// The constructors that have been seen to run their first subterm, and its position. Evaluation is from left to
    /// right, so while that subterm has steps, no rule needs to be asked.
    first_parts: FxHashMap<ConId, usize>,
    next_parts: FxHashMap<Term, Option<Term>>,
    contractions: FxHashMap<Term, Option<Derivation>>,
    /// By a term, and what its part has become.
    frames: FxHashMap<(Term, Term), Derivation>,
    /// By store, and then by term. Many parts run in one store, so its own table stays in the cache.
    finished: FxHashMap<Term, FxHashMap<Term, (Derivation, u64)>>,
    /// The states that have no step, and are no results.
    stopped: FxHashSet<State>,
    /// The links of the parts under evaluation that are in no stretch yet.
    links: Vec<Link>,
    /// The redexes that those parts have contracted, in order and as a set.
    redexes: Vec<State>,
    contracted: FxHashSet<State>,
}

/// Starts the run again, with the fuel that it had then. `None` if the rules are not to be had, or if the run is seen to
/// be endless: the usual evaluator then goes on, and says why.
pub fn long_run(prover: &mut Prover, calculus: CalculusId, start: State, fuel: u64) -> Outcome<Option<Run>> {
    if prover.strict || prover.theory.rule_named(calculus, rule::RED_PURE).is_none() {
        return Ok(None);
    }
    let fuel_left = prover.budget.fuel();
    prover.budget.set_fuel(fuel);
    let theory = prover.theory;
    let results = theory.rules_for(calculus, theory.vocabulary.con(form::RESULT));
    let mut machine = Machine {
        prover,
        calculus,
        cuts: Cuts::new(calculus),
        result_heads: results.iter().filter_map(|&rule| theory.rule(rule).heads[0]).collect(),
        first_parts: FxHashMap::default(),
        next_parts: FxHashMap::default(),
        contractions: FxHashMap::default(),
        frames: FxHashMap::default(),
        finished: FxHashMap::default(),
        stopped: FxHashSet::default(),
        links: Vec::new(),
        redexes: Vec::new(),
        contracted: FxHashSet::default(),
    };
    match machine.run(start) {
        Ok(Some((reduction, steps))) => Ok(Some(Run::new(reduction, states(prover, reduction)[1], steps))),
        Ok(None) | Err(ENDLESS) => {
            prover.budget.set_fuel(fuel_left);
            Ok(None)
        }
        Err(stop) => Err(stop),
    }
}

impl Machine<'_, '_> {
    fn run(&mut self, start: State) -> Outcome<Progress> {
        if self.result(start.term)?.is_some() || self.stopped.contains(&start) {
            return Ok(None);
        } else if let Some(&known) = self.finished.get(&start.store).and_then(|by_term| by_term.get(&start.term)) {
            return Ok(Some(known));
        }
        let (first_link, first_redex) = (self.links.len(), self.redexes.len());
        let mut stretches = Vec::new();
        let mut steps: u64 = 0;
        let mut state = start;
        loop {
            let Some((link, its_steps)) = self.advance(&mut state)? else {
                self.stopped.insert(state);
                break;
            };
            self.links.push(link);
            steps = steps.saturating_add(its_steps);
            if self.links.len() - first_link == LINKS_OF_A_STRETCH {
                stretches.extend(self.stretch(first_link, state)?);
            }
            if self.result(state.term)?.is_some() {
                break;
            }
        }
        for redex in self.redexes.drain(first_redex..) {
            self.contracted.remove(&redex);
        }
        let reduction = match self.stretch(first_link, state)? {
            None if stretches.is_empty() => return Ok(None),
            Some(only) if stretches.is_empty() => only,
            last => {
                stretches.extend(last);
                chain(self.prover, self.calculus, start, &stretches)?
            }
        };
        self.finished.entry(start.store).or_default().insert(start.term, (reduction, steps));
        Ok(Some((reduction, steps)))
    }

    /// Takes a step of the whole term, or all the steps of its next part.
    fn advance(&mut self, state: &mut State) -> Outcome<Option<(Link, u64)>> {
        if let Some(link) = self.run_rest_of_cut(state)? {
            return Ok(Some(link));
        }
        let term = state.term;
        let first = self.first_parts.get(&self.prover.store.con(term)).map(|&at| self.prover.store.arg(term, at));
        if let Some(link) = first.map_or(Ok(None), |first| self.run_part(state, first))? {
            return Ok(Some(link));
        }
        if let Some(contraction) = self.pure_contraction(term)? {
            self.count_step(*state)?;
            state.term = self.prover.nodes.output(contraction);
            return Ok(Some((Link::Pure(contraction), 1)));
        }
        if let Some(contraction) = self.store_contraction(*state)? {
            self.count_step(*state)?;
            *state = states(self.prover, contraction)[1];
            return Ok(Some((Link::Step(contraction), 1)));
        }
        if self.prover.store.symbol(term) == con::RECORD {
            return self.run_fields(state);
        }
        match self.next_part(term)? {
            Some(part) => self.run_part(state, part),
            None => Ok(None),
        }
    }

    fn next_part(&mut self, term: Term) -> Outcome<Option<Term>> {
        if let Some(&known) = self.next_parts.get(&term) {
            return Ok(known);
        }
        let part = next_part(self.prover, self.calculus, term)?;
        let store = &self.prover.store;
        let first = store.children(term).iter().position(|&child| store.space_of(child) == Some(TM));
        let is_it = |&at: &usize| Some(store.arg(term, at)) == part && store.shape(term).bound[at] == Depth::ZERO;
        self.first_parts.extend(first.filter(is_it).map(|at| (store.con(term), at)));
        self.next_parts.insert(term, part);
        Ok(part)
    }

    fn pure_contraction(&mut self, term: Term) -> Outcome<Option<Derivation>> {
        if let Some(&known) = self.contractions.get(&term) {
            return Ok(known);
        }
        let contraction = contraction(self.prover, self.calculus, term)?;
        self.contractions.insert(term, contraction);
        Ok(contraction)
    }

    fn result(&mut self, term: Term) -> Outcome<Option<Derivation>> {
        if !self.result_heads.contains(&self.prover.store.con(term)) {
            return Ok(None);
        }
        self.prover.try_solve(self.calculus, form::RESULT, &[term])
    }

    /// By a rule for this very constructor, which (Eval Pure) is not.
    fn store_contraction(&mut self, State { store, term }: State) -> Outcome<Option<Derivation>> {
        let theory = self.prover.theory;
        let goal = self.prover.goal(self.calculus, form::STORE_CONTRACTS, &[store, term]);
        let head = Some(self.prover.store.con(term));
        for &rule in theory.rules_for(self.calculus, goal.form()).iter().filter(|&&id| theory.rule(id).heads[1] == head)
        {
            match self.prover.attempt(rule, goal, &[]) {
                Err(Stop::NoRule | Stop::No(_)) => {}
                outcome => return outcome.map(Some),
            }
        }
        Ok(None)
    }

    fn count_step(&mut self, redex: State) -> Outcome<()> {
        if !self.contracted.insert(redex) {
            return Err(ENDLESS);
        }
        self.redexes.push(redex);
        self.prover.budget.burn(1, Limit::Steps)
    }

    fn run_part(&mut self, state: &mut State, part: Term) -> Outcome<Option<(Link, u64)>> {
        let Some((reduction, steps)) = with_stack(|| self.run(State { term: part, ..*state }))? else {
            return Ok(None);
        };
        let end = states(self.prover, reduction)[1];
        let frame = self.frame(state.term, end.term)?;
        *state = State { term: self.prover.nodes.output(frame), ..end };
        Ok(Some((Link::Part { frame, reduction }, steps)))
    }

    fn run_rest_of_cut(&mut self, state: &mut State) -> Outcome<Option<(Link, u64)>> {
        let Some(cut) = self.cuts.find(self.prover, *state) else { return Ok(None) };
        let progress = with_stack(|| self.run(cut.rest))?;
        self.cuts.note(progress.map_or(0, |(_, steps)| steps));
        let Some((reduction, steps)) = progress else { return Ok(None) };
        let reduction = cut.rejoin(self.prover, self.calculus, reduction)?;
        *state = states(self.prover, reduction)[1];
        Ok(Some((Link::Whole(reduction), steps)))
    }

    fn frame(&mut self, term: Term, new_part: Term) -> Outcome<Derivation> {
        if let Some(&known) = self.frames.get(&(term, new_part)) {
            return Ok(known);
        }
        let frame = self.prover.try_once(self.prover.goal(self.calculus, form::FRAME, &[term, new_part]))?;
        let frame = frame.ok_or(Stop::Bug("a term has no frame around its next part"))?;
        self.frames.insert((term, new_part), frame);
        Ok(frame)
    }

    /// Runs the fields of a record in order, up to the first that ends in no result.
    fn run_fields(&mut self, state: &mut State) -> Outcome<Option<(Link, u64)>> {
        let (mut store, mut cell) = (state.store, self.prover.store.arg(state.term, 0));
        let mut fields = Vec::new();
        let mut steps: u64 = 0;
        while self.prover.store.symbol(cell) == con::VALUE {
            let start = State { store, term: self.prover.store.arg(cell, 1) };
            let (reduction, its_steps) = match with_stack(|| self.run(start))? {
                Some(progress) => progress,
                None => (chain(self.prover, self.calculus, start, &[])?, 0),
            };
            let end = states(self.prover, reduction)[1];
            let result = self.result(end.term)?;
            fields.push(([store, cell], reduction, result));
            (store, cell, steps) = (end.store, self.prover.store.arg(cell, 2), steps.saturating_add(its_steps));
            if result.is_none() {
                break;
            }
        }
        let Some((start, last, _)) = fields.pop().filter(|_| steps > 0) else { return Ok(None) };
        let mut rest =
            self.prover.apply(self.prover.rule_id(self.calculus, rule::RED_FIRST_FIELD)?, &[last], &start, &[])?;
        let later = self.prover.rule_id(self.calculus, rule::RED_LATER_FIELDS)?;
        for (start, reduction, result) in fields.into_iter().rev() {
            let result = result.ok_or(Stop::Bug("a record is run past a field that is no result"))?;
            rest = self.prover.apply(later, &[reduction, result, rest], &start, &[])?;
        }
        let reduction = self.prover.infer(self.calculus, rule::RED_FIELDS, &[rest])?;
        *state = states(self.prover, reduction)[1];
        Ok(Some((Link::Whole(reduction), steps)))
    }

    /// Takes the links from `first` on, which lead to `end`, and makes them one reduction.
    fn stretch(&mut self, first: usize, end: State) -> Outcome<Option<Derivation>> {
        let Machine { prover, calculus, links, .. } = self;
        let calculus = *calculus;
        let mut rest = None;
        for link in links.drain(first..).rev() {
            rest = Some(match (link, rest) {
                (Link::Pure(step), None) => {
                    prover.apply(prover.rule_id(calculus, rule::RED_PURE)?, &[step], &[end.store], &[])?
                }
                (Link::Pure(step), Some(rest)) => prover.infer(calculus, rule::RED_PURE_THEN, &[step, rest])?,
                (Link::Step(step), None) => prover.infer(calculus, rule::RED_STEP, &[step])?,
                (Link::Step(step), Some(rest)) => prover.infer(calculus, rule::RED_STEP_THEN, &[step, rest])?,
                (Link::Part { frame, reduction }, None) => {
                    prover.infer(calculus, rule::RED_FRAME, &[frame, reduction])?
                }
                (Link::Part { frame, reduction }, Some(rest)) => {
                    prover.infer(calculus, rule::RED_FRAME_THEN, &[frame, reduction, rest])?
                }
                (Link::Whole(reduction), None) => reduction,
                (Link::Whole(reduction), Some(rest)) => prover.infer(calculus, rule::RED_TRANS, &[reduction, rest])?,
            });
        }
        Ok(rest)
    }
}
