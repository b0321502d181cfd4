//! The evaluator. It contracts the whole term if it can, and else goes to the part that the frames name.
//!
//! It lifts the whole run of a part at once, so n steps take O(n) nodes however deep they are. A part that comes up
//! twice in one state, as an argument passed by name does, is run once.

use super::steps::State;
use crate::logic::{C, J, Limit, Outcome, Proof, Prover, R, Stop, System, Term};
use rustc_hash::FxHashMap;

/// A reduction to a term that has no step at its head.
#[derive(Clone, Copy)]
pub struct Run {
    /// `None` if there was no step.
    reduction: Option<Proof>,
    pub end: State,
    /// Counts a shared part as often as it is used, up to `u64::MAX`.
    pub steps: u64,
}

pub enum Ending {
    Stops(Run),
    /// A derivation that the term diverges, and the term that comes back.
    Cycles(Proof, Term),
}

/// A part under evaluation.
struct Frame {
    start: State,
    current: State,
    /// Go on under `fold`. By name, the operand of an `unfold` need not.
    whole: bool,
    steps: u64,
    /// Where this part's reductions start in [`Machine::reductions`].
    first: usize,
}

#[derive(Default)]
struct Machine {
    waiting: Vec<Frame>,
    reductions: Vec<Proof>,
    /// Each redex that a part under evaluation has contracted, with the place of that step in `reductions`.
    contracted: FxHashMap<State, usize>,
    finished: FxHashMap<(State, bool), Run>,
}

impl Run {
    /// `start ~>* end`.
    pub fn reduction(self, prover: &mut Prover, system: System) -> Outcome<Proof> {
        prover.chain(system, self.end, self.reduction.as_slice())
    }
}

impl Prover {
    pub fn run(&mut self, system: System, term: Term) -> Outcome<Ending> {
        let (mut machine, start) = (Machine::default(), self.initial_state(system, term)?);
        let is_lazy_fold = |prover: &Prover, term: Term| !start.has_store() && prover.store.kind(term) == C::Fold;
        let mut frame = Frame { start, current: start, whole: true, steps: 0, first: 0 };
        let keeps_books = self.keeps_books(system);
        loop {
            if let Some((reduction, steps)) =
                if keeps_books { self.prepare_send(system, frame.current.term)? } else { None }
            {
                self.burn(steps, Limit::Steps)?;
                machine.reductions.push(reduction);
                (frame.current, frame.steps) = (self.states(reduction)[1], frame.steps.saturating_add(steps));
            }
            let state = frame.current;
            if let Some(contraction) = self.contraction(system, state)? {
                match machine.contracted.insert(state, machine.reductions.len()) {
                    Some(place) if place >= frame.first => return self.close_cycle(system, machine, frame, place),
                    Some(_) if !frame.whole => return Err(Stop::Limit(Limit::Growth)),
                    _ => {}
                }
                self.burn(1, Limit::Steps)?;
                machine.reductions.push(self.infer(system, R::RedStep, &[contraction])?);
                (frame.current, frame.steps) = (self.states(contraction)[1], frame.steps.saturating_add(1));
                continue;
            }
            let is_fold = is_lazy_fold(self, state.term);
            let part = if is_fold && !frame.whole { None } else { self.next_part(system, state.term)? };
            if let Some(term) = part {
                let (start, whole) = (State { term, ..state }, is_fold || is_lazy_fold(self, term));
                match machine.finished.get(&(start, whole)) {
                    None => {
                        let inner = Frame { start, current: start, whole, steps: 0, first: machine.reductions.len() };
                        machine.waiting.push(std::mem::replace(&mut frame, inner));
                        continue;
                    }
                    Some(&Run { reduction: Some(reduction), steps, .. }) => {
                        let lifted = self.lift_part(system, state.term, reduction)?;
                        machine.reductions.push(lifted);
                        (frame.current, frame.steps) = (self.states(lifted)[1], frame.steps.saturating_add(steps));
                        continue;
                    }
                    Some(_) => {}
                }
            }
            let run = self.finish(system, &mut machine, &frame)?;
            match machine.waiting.pop() {
                Some(outer) => frame = outer,
                None => return Ok(Ending::Stops(run)),
            }
        }
    }

    fn finish(&mut self, system: System, machine: &mut Machine, frame: &Frame) -> Outcome<Run> {
        let own = &machine.reductions[frame.first..];
        for &reduction in own {
            machine.contracted.remove(&self.states(reduction)[0]);
        }
        let reduction = if own.is_empty() { None } else { Some(self.chain(system, frame.start, own)?) };
        let run = Run { reduction, end: frame.current, steps: frame.steps };
        machine.reductions.truncate(frame.first);
        machine.finished.insert((frame.start, frame.whole), run);
        Ok(run)
    }

    /// The part in hand is at the redex that it contracted at `place`.
    fn close_cycle(&mut self, system: System, mut machine: Machine, mut frame: Frame, place: usize) -> Outcome<Ending> {
        let (redex, cycle) = (frame.current, machine.reductions.split_off(place));
        let contraction = self.premise(cycle[0], 0);
        let back = self.chain(system, redex, &cycle[1..])?;
        let mut diverges = self.infer(system, R::DivergesCycle, &[contraction, back])?;
        loop {
            let before = machine.reductions.split_off(frame.first);
            if !before.is_empty() {
                let before = self.chain(system, frame.start, &before)?;
                diverges = self.infer(system, R::DivergesLater, &[before, diverges])?;
            }
            let Some(outer) = machine.waiting.pop() else { return Ok(Ending::Cycles(diverges, redex.term)) };
            let needs = self.solve(system, J::Needs, &[outer.current.term])?;
            diverges = self.infer(system, R::DivergesInside, &[needs, diverges])?;
            frame = outer;
        }
    }
}
