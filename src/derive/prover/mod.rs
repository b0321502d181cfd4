//! The state of a search: its terms, its derivations, its failures and its limits.

mod altered;
mod answers;
mod backward;
mod forward;
mod own_rules;
mod savepoint;
mod trail;

pub use altered::is_no;
pub use trail::Trail;

use super::budget::Budget;
use super::decisions::Decisions;
use super::goal::Goal;
use super::nodes::Nodes;
use super::outcome::{Failure, FailureId, Limit, Outcome, Stop};
use super::weakening::FirstUses;
use crate::term::{NEW_ENTRY_WORK, Store, Term};
use crate::theory::{Alterations, CalculusId, RuleId, RuleName, Theory, TheoryRule};
use altered::AlteredMemo;
use answers::Answers;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// A failed statement that built more terms and nodes than this has them freed.
const WORTH_FREEING: usize = 100_000;

pub struct Prover<'t> {
    pub theory: &'t Theory,
    pub store: Store<'t>,
    pub nodes: Nodes<'t>,
    pub budget: Budget,
    /// Use only the rules that `--strict` allows, wherever there is a choice.
    pub strict: bool,
    /// A decision has chosen between two answers of which neither is better, so a "no" may be wrong.
    pub has_guessed: bool,
    /// How a user has altered the built-in calculus, if at all.
    pub alterations: Option<&'t Alterations>,
    /// The first of the user's rules that is a reason for `has_guessed`.
    pub doubted: Option<&'t TheoryRule>,
    /// The rules that the user has dropped, and that the statement could have used.
    pub missed: RefCell<Vec<&'t TheoryRule>>,
    /// Set if failures are to be drawn.
    pub trail: Option<Trail>,
    /// So many provers work on the file, and each has an equal share of its memory.
    pub peers: usize,
    decisions: &'t dyn Decisions,
    failures: Vec<Failure>,
    memo: Memo,
}

/// All that is remembered for speed, or to see that a goal needs itself.
#[derive(Default)]
struct Memo {
    solved: Answers,
    erased: FxHashMap<Term, Term>,
    /// The goals of [`Prover::solve_unless_open`] that are being worked on.
    open_goals: FxHashSet<Goal>,
    /// How often one of those has come up inside itself.
    repeated_goals: u64,
    first_uses: FirstUses,
    altered: AlteredMemo,
}

/// How much had been built when a statement started.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    terms: usize,
    nodes: usize,
}

impl<'t> Prover<'t> {
    pub fn new(theory: &'t Theory, decisions: &'t dyn Decisions, strict: bool) -> Prover<'t> {
        Prover {
            theory,
            store: Store::new(&theory.vocabulary),
            nodes: Nodes::new(theory),
            budget: Budget::default(),
            strict,
            has_guessed: false,
            alterations: theory.alterations(),
            doubted: None,
            missed: RefCell::default(),
            trail: None,
            peers: 1,
            decisions,
            failures: Vec::new(),
            memo: Memo::default(),
        }
    }

    /// Starts a statement.
    pub fn refuel(&mut self, fuel: u64) -> Checkpoint {
        self.budget = Budget::new(fuel, self.store.work);
        self.budget.most_entries /= self.peers;
        self.memo.open_goals.clear();
        self.memo.first_uses.has_seen_second = false;
        self.doubted = None;
        self.trail.iter_mut().for_each(Trail::start_statement);
        // A remembered answer would not tell of its doubts, or of the rules that it lacks.
        let has_missed = !self.missed.take().is_empty();
        if std::mem::take(&mut self.has_guessed) || has_missed {
            self.memo.solved.clear();
            self.memo.altered.forget_answers();
        }
        Checkpoint { terms: self.store.count(), nodes: self.nodes.count() }
    }

    /// Allows the statement at most so much more work.
    pub fn limit_work(&mut self, work: u64) {
        self.budget.most_work = self.budget.most_work.min(self.store.work.saturating_add(work));
    }

    /// Runs `body` with at most so much of the work that is left.
    pub fn with_work<T>(&mut self, work: u64, body: impl FnOnce(&mut Self) -> T) -> T {
        let most_work = self.budget.most_work;
        self.limit_work(work);
        let outcome = body(self);
        self.budget.most_work = most_work;
        outcome
    }

    /// Runs work that is known to end, and that the user's fuel is not meant for.
    pub fn without_fuel<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let fuel = std::mem::replace(&mut self.budget.fuel, u64::MAX);
        let outcome = body(self);
        self.budget.fuel = fuel;
        outcome
    }

    /// Runs work on a share of the fuel. `None` means that the share ran out.
    pub fn with_fuel<T>(&mut self, share: u64, body: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Option<T>> {
        let kept = self.budget.fuel.saturating_sub(share);
        self.budget.fuel -= kept;
        let outcome = body(self);
        self.budget.fuel += kept;
        match outcome {
            Err(Stop::Limit(Limit::Steps)) if kept > 0 => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    #[inline]
    pub fn check_limits(&self) -> Outcome<()> {
        let entries = self.store.count() + self.nodes.count() + self.failures.len() + self.memo.solved.len();
        if entries > self.budget.most_entries {
            Err(Stop::Limit(Limit::Memory))
        } else if self.store.work > self.budget.most_work {
            Err(Stop::Limit(Limit::Work))
        } else {
            Ok(())
        }
    }

    /// Frees what was built since `checkpoint`, if that is much, and says whether it did. Nothing that was built since
    /// then may be used again.
    pub fn discard_since(&mut self, checkpoint: Checkpoint) -> bool {
        let entries = self.store.count() + self.nodes.count() + self.failures.len();
        if entries < checkpoint.terms + checkpoint.nodes + WORTH_FREEING {
            return false;
        }
        self.nodes.truncate(checkpoint.nodes);
        self.store.truncate(checkpoint.terms);
        self.failures.clear();
        self.trail.iter_mut().for_each(|trail| *trail = Trail::default());
        self.forget_answers();
        true
    }

    /// Nothing that was built may be used with this prover again.
    pub fn take_built(&mut self) -> (Store<'t>, Nodes<'t>) {
        let store = std::mem::replace(&mut self.store, Store::new(&self.theory.vocabulary));
        (store, std::mem::replace(&mut self.nodes, Nodes::new(self.theory)))
    }

    pub fn forget_answers(&mut self) {
        self.memo = Memo::default();
        self.has_guessed = false;
    }

    /// The term without its annotations.
    pub fn erase(&mut self, term: Term) -> Term {
        self.store.erase(term, &mut self.memo.erased)
    }

    pub fn rule_id(&self, calculus: CalculusId, name: RuleName) -> Outcome<RuleId> {
        self.theory.rule_named(calculus, name).ok_or_else(|| {
            let mut dropped = self.alterations.into_iter().flat_map(|alterations| &alterations.dropped);
            let Some(rule) = dropped.find(|rule| rule.name == name) else {
                return Stop::Bug("the calculus lacks a rule that the code asks for");
            };
            self.miss(rule);
            Stop::NoRule
        })
    }

    fn miss(&self, dropped: &'t TheoryRule) {
        let mut missed = self.missed.borrow_mut();
        if missed.iter().all(|rule| rule.name != dropped.name) {
            missed.push(dropped);
        }
    }

    /// That of the goal that stopped.
    pub fn first_failure(&self, stop: Stop) -> Option<Failure> {
        if let Stop::No(id) = stop { Some(self.failures[id.0 as usize]) } else { None }
    }

    /// The failures from the goal that stopped down to the one that no rule concludes.
    pub fn failures(&self, stop: Stop) -> Vec<Failure> {
        let failure = |id: FailureId| self.failures[id.0 as usize];
        std::iter::successors(self.first_failure(stop), |outer| outer.cause.map(failure)).collect()
    }

    pub fn fail(&mut self, failure: Failure) -> Stop {
        self.store.work += NEW_ENTRY_WORK;
        self.failures.push(failure);
        Stop::No(FailureId(self.failures.len() as u32 - 1))
    }

    /// Records that `goal`, a premise of `rule`, has no derivation. Any other stop passes through.
    pub fn blame(&mut self, stop: Stop, rule: RuleId, premise: usize, goal: Goal) -> Stop {
        let cause = match stop {
            Stop::NoRule => None,
            Stop::No(cause) => Some(cause),
            other => return other,
        };
        self.fail(Failure { premise: Some(premise), cause, ..Failure::of(rule, goal) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::derive::ByRules;
    use crate::term::Symbol;
    use crate::theory::Supplement;
    use certify_kernel::library::Library;
    use std::borrow::Cow;

    fn theory(declarations: &str) -> Theory {
        let library = Library::parse(&[("own", &format!("calculus own = own\n\n{declarations}"))]).unwrap();
        Theory::load(Cow::Owned(library), Supplement::default()).unwrap()
    }

    /// The two give one name to different constructors, and neither has what a built-in calculus has.
    #[test]
    fn two_theories_live_side_by_side() {
        let parity = theory(
            "sort nat\nconstructor zero: nat\nconstructor next(nat): nat\njudgement holds: nat even\n\n\
             --- Zero [printed]\nzero even\n\nn even\n--- Two More [printed]\nnext(next(n)) even\n",
        );
        let trees = theory(
            "sort tree\nconstructor next(tree, tree, tree, tree, tree, tree, tree): tree\nconstructor zero: tree\n\
             judgement holds: tree full\n\n--- Leaf [printed]\nzero full\n\n\
             t full\n--- Fork [printed]\nnext(t, t, t, t, t, t, t) full\n",
        );
        let mut first = Prover::new(&parity, &ByRules, false);
        let mut second = Prover::new(&trees, &ByRules, false);
        let [zero, next, holds] = ["zero", "next", "holds"].map(Symbol::of);
        let own = CalculusId::from_index(0);
        first.refuel(100);
        second.refuel(100);

        let mut number = first.store.make(zero, &[]);
        let mut tree = second.store.make(zero, &[]);
        let leaf = tree;
        for count in 1..=4 {
            number = first.store.make(next, &[number]);
            let uneven = second.store.make(next, &[tree, tree, tree, tree, tree, tree, leaf]);
            tree = second.store.make(next, &[tree; 7]);
            assert_eq!(first.solve(own, holds, &[number]).is_ok(), count % 2 == 0);
            assert!(second.solve(own, holds, &[tree]).is_ok());
            assert_eq!(second.solve(own, holds, &[uneven]).is_ok(), count == 1);
        }
    }
}
