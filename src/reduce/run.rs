//! The evaluator: leftmost, outermost, and not under binders.
//!
//! It works on the innermost part that is needed, and lifts that part's whole run at once. So n steps take O(n) nodes,
//! however deep they are. A part that comes up twice, as an argument passed by name does, is run once.

use crate::logic::{C, J, Limit, Outcome, Proof, Prover, R, Stop, System, Term};
use rustc_hash::FxHashMap;

/// A reduction to a term that has no step at its head.
#[derive(Clone, Copy)]
pub struct Run {
    /// `None` if there was no step.
    reduction: Option<Proof>,
    pub end: Term,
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
    start: Term,
    current: Term,
    /// Go on under `fold`. A part of an `unfold` need not.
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
    contracted: FxHashMap<Term, usize>,
    finished: FxHashMap<(Term, bool), Run>,
}

impl Run {
    /// `start ~>* end`.
    pub fn reduction(self, prover: &mut Prover, system: System) -> Outcome<Proof> {
        prover.chain(system, self.end, self.reduction.as_slice())
    }
}

impl Prover {
    pub fn run(&mut self, system: System, start: Term) -> Outcome<Ending> {
        let mut machine = Machine::default();
        let mut frame = Frame { start, current: start, whole: true, steps: 0, first: 0 };
        loop {
            let term = frame.current;
            if let Some(contraction) = self.contraction(system, term)? {
                match machine.contracted.insert(term, machine.reductions.len()) {
                    Some(place) if place >= frame.first => return self.close_cycle(system, machine, frame, place),
                    // What is under a `fold` may be dropped when a part needs only the `fold`.
                    Some(_) if !frame.whole => return Err(Stop::Limit(Limit::Growth)),
                    _ => {}
                }
                self.burn(1, Limit::Steps)?;
                machine.reductions.push(self.infer(system, R::RedStep, &[contraction])?);
                (frame.current, frame.steps) = (self.output(contraction), frame.steps.saturating_add(1));
                continue;
            }
            let is_fold = self.store.kind(term) == C::Fold;
            let part = if is_fold && !frame.whole { None } else { self.next_part(system, term)? };
            if let Some((position, part)) = part {
                let whole = is_fold || self.store.kind(part) == C::Fold;
                match machine.finished.get(&(part, whole)) {
                    None => {
                        let inner =
                            Frame { start: part, current: part, whole, steps: 0, first: machine.reductions.len() };
                        machine.waiting.push(std::mem::replace(&mut frame, inner));
                        continue;
                    }
                    Some(&Run { reduction: Some(reduction), steps, .. }) => {
                        let lifted = self.lift(system, term, &[position], reduction)?;
                        machine.reductions.push(lifted);
                        (frame.current, frame.steps) = (self.output(lifted), frame.steps.saturating_add(steps));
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
        let own = machine.reductions.split_off(frame.first);
        for &reduction in &own {
            machine.contracted.remove(&self.arg(reduction, 0));
        }
        let reduction = if own.is_empty() { None } else { Some(self.chain(system, frame.start, &own)?) };
        let run = Run { reduction, end: frame.current, steps: frame.steps };
        machine.finished.insert((frame.current, frame.whole), Run { reduction: None, steps: 0, ..run });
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
            let Some(outer) = machine.waiting.pop() else { return Ok(Ending::Cycles(diverges, redex)) };
            let needs = self.solve(system, J::Needs, &[outer.current])?;
            diverges = self.infer(system, R::DivergesInside, &[needs, diverges])?;
            frame = outer;
        }
    }
}
