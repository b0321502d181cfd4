//! Finds the entries of a table of goals by their arguments.
//!
//! An entry is filed under the newest of its arguments. That term was nearly always made a moment ago, so a look-up
//! stays in the cache, where one in a hash table of millions of goals would not.

use crate::term::{Term, widened};
use hashbrown::HashTable;

/// A term has a list of at most so many entries. Any others go to the hash table.
const LONGEST_LIST: usize = 6;
const END: u32 = u32::MAX;
/// The lists grow by so many terms at once.
const GROWTH: usize = 1024;

#[derive(Default)]
pub struct Filing {
    /// By term: the latest entry of its list. The first list is for the entries without arguments.
    latest: Vec<u32>,
    /// By entry: the one before it in its list.
    earlier: Vec<u32>,
    /// Each entry has its hash beside it, so that growing the table does not visit the entries.
    others: HashTable<(u32, u32)>,
}

/// Where a missing entry belongs, until another one is filed.
#[derive(Clone, Copy)]
pub enum Vacancy {
    InList(usize),
    AmongOthers {
        hash: u32,
    },
    /// No look-up is to find it.
    Nowhere,
}

impl Filing {
    /// `newest` is [`Term::NONE`] for an entry without arguments.
    #[inline(always)]
    pub fn find(
        &self,
        newest: Term,
        hash: impl FnOnce() -> u64,
        is_it: impl Fn(usize) -> bool,
    ) -> Result<usize, Vacancy> {
        let list = list_of(newest);
        let mut entry = self.latest.get(list).copied().unwrap_or(END) as usize;
        for _ in 0..LONGEST_LIST {
            // A list with room has sent none of its entries to the others.
            let Some(&earlier) = self.earlier.get(entry) else { return Err(Vacancy::InList(list)) };
            if is_it(entry) {
                return Ok(entry);
            }
            entry = earlier as usize;
        }
        let hash = hash() as u32;
        let found = self.others.find(widened(hash), |&(entry, its_hash)| its_hash == hash && is_it(entry as usize));
        found.map(|&(entry, _)| entry as usize).ok_or(Vacancy::AmongOthers { hash })
    }

    /// Files the next entry. Entries count from 0.
    #[inline(always)]
    pub fn add(&mut self, vacancy: Vacancy) {
        let entry = self.earlier.len() as u32;
        let mut earlier = END;
        match vacancy {
            Vacancy::InList(list) => {
                if list >= self.latest.len() {
                    self.latest.resize(list + GROWTH, END);
                }
                earlier = std::mem::replace(&mut self.latest[list], entry);
            }
            Vacancy::AmongOthers { hash } => {
                self.others.insert_unique(widened(hash), (entry, hash), |&(_, hash)| widened(hash));
            }
            Vacancy::Nowhere => {}
        }
        self.earlier.push(earlier);
    }

    /// Given the newest argument of each entry, this takes as long as there are entries, however many terms there are.
    pub fn clear(&mut self, newest: impl Iterator<Item = Term>) {
        newest.for_each(|term| self.latest[list_of(term)] = END);
        self.earlier.clear();
        self.others.clear();
    }
}

#[inline]
fn list_of(newest: Term) -> usize {
    (newest.index() as u32).wrapping_add(1) as usize
}
