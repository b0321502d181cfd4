//! The goals that have come up, each once, with their answers so far.

use crate::derive::filing::{Filing, Vacancy};
use crate::derive::nodes::Derivation;
use crate::term::{NEW_ENTRY_WORK, Store, Term, WellFormed, newest};
use certify_kernel::signature::ConId;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;

/// A judgement with its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GoalId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// No rule has been tried.
    New,
    /// The current search is working on it.
    Open,
    /// It is open, and has been found to depend on work that is still to do.
    Unfinished,
    /// It has all its answers.
    Complete,
}

pub struct Entry {
    form: u16,
    pub state: State,
    input_count: u8,
    first_input: u32,
    /// While it is open: the latest of the ways that take its answers.
    pub latest_consumer: Option<u32>,
    pub answers: SmallVec<[Derivation; 4]>,
}

#[derive(Default)]
pub struct Goals {
    entries: Vec<Entry>,
    inputs: Vec<Term>,
    filing: Filing,
    pub well_formed: WellFormed,
}

impl Goals {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// `None` if the inputs are not well formed.
    #[inline]
    pub fn find_or_add(&mut self, store: &mut Store, form: ConId, inputs: &[Term]) -> Option<GoalId> {
        let is_it = |entry: usize| {
            let goal = GoalId(entry as u32);
            self.form(goal) == form && self.inputs(goal).iter().eq(inputs)
        };
        match self.filing.find(newest(inputs), || FxBuildHasher.hash_one((form, inputs)), is_it) {
            Ok(entry) => Some(GoalId(entry as u32)),
            Err(_) if !self.well_formed.judgement(store, form, inputs) => None,
            Err(vacancy) => {
                store.work += NEW_ENTRY_WORK;
                Some(self.add(form, inputs, vacancy))
            }
        }
    }

    /// A goal without inputs that no premise can find.
    pub fn add_unlisted(&mut self, form: ConId) -> GoalId {
        self.add(form, &[], Vacancy::Nowhere)
    }

    #[inline(always)]
    fn add(&mut self, form: ConId, inputs: &[Term], vacancy: Vacancy) -> GoalId {
        self.entries.push(Entry {
            form: form as u16,
            state: State::New,
            input_count: inputs.len() as u8,
            first_input: self.inputs.len() as u32,
            latest_consumer: None,
            answers: SmallVec::new(),
        });
        inputs.iter().for_each(|&input| self.inputs.push(input));
        self.filing.add(vacancy);
        GoalId(self.entries.len() as u32 - 1)
    }

    pub fn entry(&mut self, goal: GoalId) -> &mut Entry {
        &mut self.entries[goal.0 as usize]
    }

    pub fn form(&self, goal: GoalId) -> ConId {
        self.entries[goal.0 as usize].form.into()
    }

    pub fn state(&self, goal: GoalId) -> State {
        self.entries[goal.0 as usize].state
    }

    pub fn inputs(&self, goal: GoalId) -> &[Term] {
        let entry = &self.entries[goal.0 as usize];
        &self.inputs[entry.first_input as usize..][..entry.input_count.into()]
    }

    pub fn answers(&self, goal: GoalId) -> &[Derivation] {
        &self.entries[goal.0 as usize].answers
    }
}
