//! The answer to each goal that has been searched for.

use crate::derive::filing::{Filing, Vacancy};
use crate::derive::goal::Goal;
use crate::derive::nodes::Derivation;
use crate::derive::outcome::FailureId;
use crate::term::newest;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

type Answer = Result<Derivation, FailureId>;

#[derive(Default)]
pub(super) struct Answers {
    entries: Vec<(Goal, Answer)>,
    filing: Filing,
}

impl Answers {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&mut self) {
        self.filing.clear(self.entries.drain(..).map(|(goal, _)| newest(&goal.args)));
    }

    #[inline(always)]
    fn find(&self, goal: &Goal) -> Result<usize, Vacancy> {
        self.filing.find(newest(&goal.args), || FxBuildHasher.hash_one(goal), |entry| self.entries[entry].0 == *goal)
    }

    #[inline]
    pub fn get(&self, goal: &Goal) -> Option<Answer> {
        self.find(goal).ok().map(|entry| self.entries[entry].1)
    }

    #[inline]
    pub fn insert(&mut self, goal: Goal, answer: Answer) {
        match self.find(&goal) {
            Ok(entry) => self.entries[entry].1 = answer,
            Err(vacancy) => {
                self.filing.add(vacancy);
                self.entries.push((goal, answer));
            }
        }
    }
}
