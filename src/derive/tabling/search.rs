//! One search: an agenda of rules to try and of answers to hand on.
//!
//! It goes depth first, so the first answer is the one that the order of the rules gives. A long search turns to
//! breadth first, so that an endless branch cannot hide a derivation. Its calls nest only to a fixed depth, so a
//! deep derivation costs no stack.

use super::goals::{GoalId, Goals, State};
use super::way::{Arguments, Progress, Way};
use crate::derive::nodes::Derivation;
use crate::derive::outcome::{Limit, Outcome, Stop};
use crate::derive::prover::Prover;
use crate::term::{NEW_ENTRY_WORK, Term};
use crate::theory::{Candidates, Plans, RuleId};
use certify_kernel::rule::Purpose;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// A search goes depth first for this many tries, or for half of its allowance if that is less.
const DEPTH_FIRST_TRIES: u64 = 200_000;
/// After so many tries, and each time that they double, a search looks whether what is left still matters.
const FIRST_REVIEW: u64 = 1024;
/// A search that has its answer may double its tries to complete its goals, and take this many more.
const COMPLETING_TRIES: u64 = 64;
/// So many premises can be solved on the spot, one inside the other.
const MOST_NESTING: usize = 24;

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    First,
    /// The first answer with these outputs, of which [`Term::NONE`] stands for any.
    Matching(&'a [Term]),
    All,
}

#[derive(Clone, Copy)]
enum Task {
    /// Try the first of these rules on the goal.
    Try(GoalId, Candidates),
    /// Hand the next answer to this consumer.
    Resume(u32),
}

/// A way that waits for the answers of its next premise.
struct Consumer<'t> {
    way: Way<'t>,
    /// The goal that the way is to conclude.
    owner: GoalId,
    premise: GoalId,
    answers_taken: u32,
    is_on_agenda: bool,
    /// The consumer of the same premise before this one.
    earlier: Option<u32>,
}

/// Between two searches it is empty, and only keeps its memory.
pub struct Search<'t> {
    plans: &'t Plans,
    agenda: VecDeque<Task>,
    consumers: Vec<Consumer<'t>>,
    opened: Vec<GoalId>,
    /// The outputs of each answer but the first of its goal.
    later_answers: FxHashSet<(GoalId, Arguments)>,
    /// Goals that depend on work that is not done, and whose consumers have yet to learn it.
    unfinished: Vec<GoalId>,
    tries: u64,
    /// The tries of all the searches that have ended, and one more for each new goal that was asked for.
    pub spent: u64,
    /// Up to so many tries, the search does nothing but go depth first.
    depth_first_until: u64,
    nesting: usize,
    /// For the latest search that ran out of tries: the rule with the most ways that waited for a premise.
    pub busiest_rule: Option<RuleId>,
}

impl<'t> Search<'t> {
    pub fn new(plans: &'t Plans) -> Search<'t> {
        Search {
            plans,
            agenda: VecDeque::new(),
            consumers: Vec::new(),
            opened: Vec::new(),
            later_answers: FxHashSet::default(),
            unfinished: Vec::new(),
            tries: 0,
            spent: 0,
            depth_first_until: 0,
            nesting: 0,
            busiest_rule: None,
        }
    }

    /// With `Ok(None)` the goal is complete.
    pub fn solve(
        &mut self,
        prover: &mut Prover<'t>,
        goals: &mut Goals,
        root: GoalId,
        wanted: Wanted,
        allowance: u64,
    ) -> Outcome<Option<Derivation>> {
        if goals.state(root) == State::New {
            self.spent += 1;
            self.open(prover, goals, root);
        }
        let outcome = self.work(prover, goals, root, wanted, allowance);
        self.settle(goals);
        outcome
    }

    /// The same for a new goal that only this way can conclude.
    pub fn follow(
        &mut self,
        prover: &mut Prover<'t>,
        goals: &mut Goals,
        (root, mut way): (GoalId, Way<'t>),
        wanted: Wanted,
        allowance: u64,
    ) -> Outcome<Option<Derivation>> {
        goals.entry(root).state = State::Open;
        self.opened.push(root);
        let awaited = self.pursue(prover, goals, root, &mut way);
        let started = awaited.map(|awaited| awaited.map_or((), |premise| self.wait(goals, root, way, premise)));
        let outcome = started.and_then(|()| self.work(prover, goals, root, wanted, allowance));
        self.settle(goals);
        outcome
    }

    fn work(
        &mut self,
        prover: &mut Prover<'t>,
        goals: &mut Goals,
        root: GoalId,
        wanted: Wanted,
        allowance: u64,
    ) -> Outcome<Option<Derivation>> {
        let mut answers_seen = 0;
        let mut next_review = FIRST_REVIEW;
        loop {
            let new_answers = &goals.answers(root)[answers_seen..];
            answers_seen += new_answers.len();
            if let Some(&found) = new_answers.iter().find(|&&answer| is_wanted(prover, wanted, answer)) {
                if let Wanted::Matching(_) = wanted {
                    self.complete_if_cheap(prover, goals);
                }
                return Ok(Some(found));
            }
            if self.tries >= next_review.min(allowance) {
                next_review = self.tries.saturating_mul(2);
                if !self.depends_on_agenda(goals, root) {
                    return Ok(None);
                }
                if self.tries >= allowance {
                    self.busiest_rule = self.rule_with_most_consumers();
                    return Err(Stop::Limit(Limit::Undecided("the search has found neither a derivation nor its end")));
                }
            }
            self.depth_first_until = DEPTH_FIRST_TRIES.min(allowance / 2).min(next_review);
            let is_depth_first = self.tries < self.depth_first_until;
            let task = if is_depth_first { self.agenda.pop_back() } else { self.agenda.pop_front() };
            let Some(task) = task else { return Ok(None) };
            self.perform(prover, goals, task)?;
        }
    }

    fn rule_with_most_consumers(&self) -> Option<RuleId> {
        let rules = || self.consumers.iter().map(|consumer| consumer.way.rule.id);
        let mut counts: FxHashMap<RuleId, usize> = FxHashMap::default();
        rules().for_each(|rule| *counts.entry(rule).or_default() += 1);
        rules().max_by_key(|rule| counts[rule])
    }

    fn complete_if_cheap(&mut self, prover: &mut Prover<'t>, goals: &mut Goals) {
        self.depth_first_until = 2 * self.tries + COMPLETING_TRIES;
        while self.tries < self.depth_first_until
            && let Some(task) = self.agenda.pop_back()
            && self.perform(prover, goals, task).is_ok()
        {}
    }

    fn owner(&self, task: Task) -> GoalId {
        match task {
            Task::Try(goal, _) => goal,
            Task::Resume(consumer) => self.consumers[consumer as usize].owner,
        }
    }

    fn perform(&mut self, prover: &mut Prover<'t>, goals: &mut Goals, task: Task) -> Outcome<()> {
        let owner = self.owner(task);
        if goals.state(owner) == State::Complete {
            return Ok(());
        }
        let mut way;
        let fits = match task {
            Task::Try(goal, mut rules) => {
                let Some(position) = rules.next() else { return Ok(()) };
                if !rules.is_empty() {
                    self.agenda.push_back(Task::Try(goal, rules));
                }
                way = Way::new(prover.theory, &self.plans.rules_for(goals.form(goal))[position]);
                way.aim_at(&prover.store, goals.inputs(goal))
            }
            Task::Resume(index) => {
                let consumer = &mut self.consumers[index as usize];
                let answer = goals.answers(consumer.premise)[consumer.answers_taken as usize];
                way = consumer.way.clone();
                consumer.answers_taken += 1;
                consumer.is_on_agenda = false;
                self.schedule_consumer(goals, index);
                way.take_answer(prover, answer)
            }
        };
        // A rule that has only slipped through the sieve is no try.
        self.tries += u64::from(fits || matches!(task, Task::Resume(_)));
        if fits && let Some(premise) = self.pursue(prover, goals, owner, &mut way)? {
            self.wait(goals, owner, way, premise);
        }
        Ok(())
    }

    /// Takes the way to its end, or to a premise for which it must wait.
    #[inline(always)]
    fn pursue(
        &mut self,
        prover: &mut Prover<'t>,
        goals: &mut Goals,
        owner: GoalId,
        way: &mut Way<'t>,
    ) -> Outcome<Option<GoalId>> {
        let outcome = prover.check_limits().and_then(|()| self.pursue_within_limits(prover, goals, owner, way));
        if outcome.is_err() {
            // The way is lost, and with it perhaps an answer.
            self.unfinished.push(owner);
        }
        outcome
    }

    fn pursue_within_limits(
        &mut self,
        prover: &mut Prover<'t>,
        goals: &mut Goals,
        owner: GoalId,
        way: &mut Way<'t>,
    ) -> Outcome<Option<GoalId>> {
        loop {
            prover.store.work += 1;
            let premise = match way.advance(prover, goals)? {
                Progress::Needs(premise) => premise,
                Progress::Concludes => return self.conclude(prover, goals, owner, way).map(|()| None),
                Progress::Misfit | Progress::IllFormed => return Ok(None),
            };
            self.tries += 1;
            if goals.state(premise) == State::New {
                self.solve_on_the_spot(prover, goals, premise)?;
            }
            match (goals.state(premise), goals.answers(premise)) {
                (State::Complete, &[only]) if way.take_answer(prover, only) => {}
                (State::Complete, [] | [_]) => return Ok(None),
                _ => return Ok(Some(premise)),
            }
        }
    }

    /// Opens the goal, and does the tasks up to its first answer, as going depth first would do next anyway. Most goals
    /// are then complete, and the way that needs one goes on without having to wait.
    #[inline(always)]
    fn solve_on_the_spot(&mut self, prover: &mut Prover<'t>, goals: &mut Goals, goal: GoalId) -> Outcome<()> {
        let (tasks, consumers) = (self.agenda.len(), self.consumers.len());
        self.open(prover, goals, goal);
        while self.agenda.len() > tasks && self.nesting < MOST_NESTING && self.tries < self.depth_first_until {
            let task = self.agenda[self.agenda.len() - 1];
            if !goals.answers(goal).is_empty() && goals.state(self.owner(task)) != State::Complete {
                break;
            }
            self.agenda.pop_back();
            self.nesting += 1;
            let outcome = self.perform(prover, goals, task);
            self.nesting -= 1;
            outcome?;
        }
        // Each way towards it has ended, since none is on the agenda and none waits.
        if self.agenda.len() == tasks && self.consumers.len() == consumers {
            goals.entry(goal).state = State::Complete;
        }
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, prover: &Prover, goals: &mut Goals, goal: GoalId) {
        let rules = self.plans.sieve(goals.form(goal)).candidates(&prover.store, goals.inputs(goal));
        if rules.is_empty() {
            goals.entry(goal).state = State::Complete;
        } else {
            goals.entry(goal).state = State::Open;
            self.opened.push(goal);
            self.agenda.push_back(Task::Try(goal, rules));
        }
    }

    #[inline(always)]
    fn wait(&mut self, goals: &mut Goals, owner: GoalId, way: Way<'t>, premise: GoalId) {
        let index = self.consumers.len() as u32;
        let entry = goals.entry(premise);
        let earlier = if entry.state == State::Open { entry.latest_consumer.replace(index) } else { None };
        self.consumers.push(Consumer { way, owner, premise, answers_taken: 0, is_on_agenda: false, earlier });
        self.schedule_consumer(goals, index);
    }

    /// Puts the consumer on the agenda, if there is an answer that it has not had.
    #[inline(always)]
    fn schedule_consumer(&mut self, goals: &Goals, index: u32) {
        let consumer = &mut self.consumers[index as usize];
        if !consumer.is_on_agenda && (consumer.answers_taken as usize) < goals.answers(consumer.premise).len() {
            consumer.is_on_agenda = true;
            self.agenda.push_back(Task::Resume(index));
        }
    }

    fn conclude(&mut self, prover: &mut Prover<'t>, goals: &mut Goals, goal: GoalId, way: &mut Way<'t>) -> Outcome<()> {
        let mut args = Arguments::new();
        goals.inputs(goal).iter().for_each(|&input| args.push(input));
        let first_output = args.len();
        if !way.complete(&mut prover.store, goals, &mut args)? {
            return Ok(());
        }
        let rule = prover.theory.rule(way.rule.id);
        let outputs = &args[first_output..rule.parsed().conclusion.args.len()];
        // Each way through the hypothesis of a theorem is an instance of its own.
        let counts_each_way = matches!(rule.schema.purpose, Purpose::Hypothesis { .. });
        if !counts_each_way && !self.is_new_answer(prover, goals, goal, outputs) {
            return Ok(());
        }
        prover.store.work += NEW_ENTRY_WORK;
        let node = prover.nodes.push((way.rule.id, rule), &way.premises, |position| args.get(position).copied());
        let entry = goals.entry(goal);
        entry.answers.push(node.ok_or(Stop::Misapplied(way.rule.id))?);
        if outputs.is_empty() && !counts_each_way {
            entry.state = State::Complete;
        }
        let mut next = entry.latest_consumer;
        while let Some(index) = next {
            self.schedule_consumer(goals, index);
            next = self.consumers[index as usize].earlier;
            prover.store.work += 1;
        }
        Ok(())
    }

    fn is_new_answer(&mut self, prover: &Prover, goals: &Goals, goal: GoalId, outputs: &[Term]) -> bool {
        let Some(&first) = goals.answers(goal).first() else { return true };
        !prover.nodes.judgement(first).ends_with(outputs) && self.later_answers.insert((goal, outputs.into()))
    }

    /// Marks each open goal that could still get an answer from the agenda.
    fn mark_unfinished(&mut self, goals: &mut Goals) {
        for position in 0..self.agenda.len() {
            self.unfinished.push(self.owner(self.agenda[position]));
        }
        while let Some(goal) = self.unfinished.pop() {
            let entry = goals.entry(goal);
            if entry.state == State::Open {
                entry.state = State::Unfinished;
                let earlier = |&index: &u32| self.consumers[index as usize].earlier;
                let consumers = std::iter::successors(entry.latest_consumer, earlier);
                self.unfinished.extend(consumers.map(|index| self.consumers[index as usize].owner));
            }
        }
    }

    /// The agenda may hold only work for goals that have since been answered otherwise.
    fn depends_on_agenda(&mut self, goals: &mut Goals, root: GoalId) -> bool {
        self.mark_unfinished(goals);
        let depends = goals.state(root) == State::Unfinished;
        for &goal in &self.opened {
            if goals.state(goal) == State::Unfinished {
                goals.entry(goal).state = State::Open;
            }
        }
        depends
    }

    /// Ends the search. Each goal that it opened is complete, or else starts afresh when it is next needed.
    fn settle(&mut self, goals: &mut Goals) {
        self.mark_unfinished(goals);
        for goal in self.opened.drain(..) {
            let entry = goals.entry(goal);
            entry.latest_consumer = None;
            if entry.state == State::Unfinished {
                entry.state = State::New;
                entry.answers.clear();
            } else {
                entry.state = State::Complete;
            }
        }
        self.agenda.clear();
        self.consumers.clear();
        if !self.later_answers.is_empty() {
            self.later_answers = FxHashSet::default();
        }
        self.spent += std::mem::take(&mut self.tries);
        self.depth_first_until = 0;
    }
}

fn is_wanted(prover: &Prover, wanted: Wanted, answer: Derivation) -> bool {
    match wanted {
        Wanted::First => true,
        Wanted::Matching(outputs) => {
            let mut pairs = outputs.iter().rev().zip(prover.nodes.judgement(answer).iter().rev());
            pairs.all(|(&wanted, &found)| wanted == Term::NONE || wanted == found)
        }
        Wanted::All => false,
    }
}
