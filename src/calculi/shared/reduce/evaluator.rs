//! Chooses between the run by name and the one that computes arguments first.
//!
//! The run by name gets all the fuel, so the other can only add answers. That one is tried while the first pauses, on a
//! budget of its own, and what it built is freed unless it ends.

use super::cut::Cuts;
use super::eager::{is_constant, run_eagerly};
use super::long_run::{WORK_OF_A_LONG_RUN, long_run};
use super::run::{Ending, Finished, Machine, Run};
use super::steps::initial_state;
use crate::derive::{Limit, Outcome, Prover, Stop};
use crate::term::Term;
use crate::theory::CalculusId;

/// After so many moves the run by name pauses.
const PAUSES: [u64; 2] = [40_000, 400_000];
/// The other run has to be this many times shorter.
const GAIN: u64 = 4;

/// What a search spends on the runs of two terms, to see whether it is needed at all.
pub const FUEL_FOR_A_GLANCE: u64 = 10_000;

/// Runs terms, and shares the runs of their parts.
pub struct Evaluator {
    calculus: CalculusId,
    finished: Finished,
    cuts: Cuts,
}

/// Ends as the run by name does, and far sooner if that one repeats work on equal arguments.
pub fn evaluate(prover: &mut Prover, calculus: CalculusId, term: Term) -> Outcome<Ending> {
    Evaluator::new(calculus).evaluate(prover, term)
}

/// The runs of two terms, if both end in a constant on this much fuel. Otherwise the statement is as it was.
pub fn runs_to_constants(prover: &mut Prover, calculus: CalculusId, terms: [Term; 2], fuel: u64) -> Option<[Run; 2]> {
    // A user's rules may give a term two results, or equate two constants.
    if prover.alterations.is_some() {
        return None;
    }
    let before = prover.savepoint();
    let runs = prover.with_fuel(fuel, |prover| {
        let mut constant = |term: Term| match evaluate(prover, calculus, term) {
            Ok(Ending::Stops(run)) if is_constant(&prover.store, run.end.term) => Some(run),
            _ => None,
        };
        Ok(constant(terms[0]).and_then(|first| Some([first, constant(terms[1])?])))
    });
    let runs = runs.ok().flatten().flatten();
    if runs.is_none() {
        prover.restore(before);
    }
    runs
}

impl Evaluator {
    pub fn new(calculus: CalculusId) -> Evaluator {
        Evaluator { calculus, finished: Finished::default(), cuts: Cuts::new(calculus) }
    }

    pub fn evaluate(&mut self, prover: &mut Prover, term: Term) -> Outcome<Ending> {
        let start = initial_state(prover, self.calculus, term)?;
        // A user's rules need not be confluent.
        let has_choice = !start.has_store() && prover.alterations.is_none();
        let at_start = prover.savepoint();
        let mut machine = Machine::new(prover, self.calculus, start);
        let mut moves = 0;
        let work_before = prover.store.work;
        let fuel = prover.budget.fuel();
        let mut is_long_at = start.has_store().then(|| prover.store.work + WORK_OF_A_LONG_RUN);
        let stop = loop {
            if is_long_at.take_if(|work| prover.store.work > *work).is_some()
                && let Some(run) = long_run(prover, self.calculus, start, fuel)?
            {
                return Ok(Ending::Stops(run));
            }
            let moved = match start.has_store() {
                true => machine.advance(prover, &mut self.finished),
                false => self.cuts.advance(prover, &mut machine, &mut self.finished),
            };
            match moved {
                Ok(None) => moves += 1,
                Ok(Some(ending)) => return Ok(ending),
                Err(stop @ Stop::Limit(Limit::Steps | Limit::Work | Limit::Memory)) if has_choice => break stop,
                Err(stop) => return Err(stop),
            }
            if has_choice
                && PAUSES.contains(&moves)
                && let Some(ending) = self.try_eagerly(prover, term, moves / GAIN, prover.store.work - work_before)?
            {
                return Ok(ending);
            }
        };
        drop(machine);
        *self = Evaluator::new(self.calculus);
        prover.restore(at_start);
        self.try_eagerly(prover, term, moves / GAIN, u64::MAX)?.ok_or(stop)
    }

    /// The other run makes no cuts, so its moves can be far dearer. That is why it has a limit on its work too.
    fn try_eagerly(&self, prover: &mut Prover, term: Term, moves: u64, work: u64) -> Outcome<Option<Ending>> {
        let before = prover.savepoint();
        match prover.with_work(work, |prover| run_eagerly(prover, self.calculus, term, moves)) {
            Err(Stop::Limit(_)) => {
                prover.restore(before);
                Ok(None)
            }
            ending => ending.map(Some),
        }
    }
}
