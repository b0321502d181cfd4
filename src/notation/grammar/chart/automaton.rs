//! The states of a shift-reduce parser with one token of lookahead, each made when a text first needs it.
//!
//! The grammar need not suit such a parser. A move is given only where no other could lead to a reading, so the moves
//! that get through a text show that it has just one.

use crate::notation::grammar::tokens::Token;
use crate::theory::productions::lexicon::Kinds;
use crate::theory::productions::{Block, Lookahead, Part, Productions, SORTS_IN_BLOCK, Start};
use certify_kernel::signature::SortId;
use rustc_hash::FxHashMap;

/// Making moves may visit so many slots in all. After that a move that is not yet known is [`Move::Unsure`].
const MOST_EFFORT: usize = 4_000_000;

pub type StateId = u32;

/// A set of sorts, with one bit for each.
pub type Sorts = u64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Shift(StateId),
    /// Past a hole that is written as nothing.
    Skip(StateId),
    /// By the production with this index.
    Reduce(u32),
    Stuck,
    Unsure,
}

struct State {
    /// How far each production has been read that has started.
    slots: Vec<usize>,
    /// What can start here.
    predicted: Vec<Block>,
}

/// All that a move depends on.
#[derive(PartialEq, Eq, Hash)]
struct Situation {
    state: StateId,
    literal: u16,
    kinds: Kinds,
    abbreviated: Sorts,
}

pub struct Automaton<'a> {
    productions: &'a Productions,
    states: Vec<State>,
    by_slots: FxHashMap<Vec<usize>, StateId>,
    by_sorts: FxHashMap<Sorts, StateId>,
    moves: FxHashMap<Situation, Move>,
    /// By a state, and the sort and the level of a term that starts there.
    after_term: FxHashMap<(StateId, u16, u8), StateId>,
    effort: usize,
}

impl<'a> Automaton<'a> {
    /// `None` if the sorts do not fit in [`Sorts`].
    pub fn new(productions: &'a Productions) -> Option<Automaton<'a>> {
        (productions.sort_count() <= Sorts::BITS as usize).then(|| Automaton {
            productions,
            states: Vec::new(),
            by_slots: FxHashMap::default(),
            by_sorts: FxHashMap::default(),
            moves: FxHashMap::default(),
            after_term: FxHashMap::default(),
            effort: 0,
        })
    }

    /// The state before a term of one of these sorts.
    pub fn start(&mut self, sorts: &[SortId]) -> StateId {
        let set = sorts.iter().fold(0, |set, sort| set | 1 << sort);
        if let Some(&known) = self.by_sorts.get(&set) {
            return known;
        }
        let tables = &self.productions.tables;
        let state = self.add(Vec::new(), sorts.iter().map(|&sort| tables.prediction_of_sort(sort)).collect());
        self.by_sorts.insert(set, state);
        state
    }

    /// `abbreviated` has the sorts at which the token is an abbreviation.
    #[inline(always)]
    pub fn next_move(&mut self, state: StateId, token: Token, abbreviated: Sorts) -> Move {
        let situation =
            Situation { state, literal: token.literal().unwrap_or(0) as u16, kinds: token.kinds, abbreviated };
        match self.moves.get(&situation) {
            Some(&known) => known,
            None => self.find_move(situation, token),
        }
    }

    #[cold]
    fn find_move(&mut self, situation: Situation, token: Token) -> Move {
        if !self.spend_effort() {
            return Move::Unsure;
        }
        let Productions { slots, tables, .. } = self.productions;
        let next = Lookahead::new(token.kinds, token.literal());
        let mut moves = Vec::new();
        let (mut shifted, mut skipped) = (Vec::new(), Vec::new());
        for slot in self.slots_of(situation.state).into_iter().filter(|&slot| tables.allows(slot, &next)) {
            match slots[slot].part {
                Part::End => moves.push(Move::Reduce(slots[slot].production as u32)),
                Part::Hole(_) if tables.empty[slot].is_some() && tables.allows(slot + 1, &next) => {
                    skipped.push(slot + 1)
                }
                part if token.fits(part, |sort| situation.abbreviated >> sort & 1 == 1) => shifted.push(slot + 1),
                _ => {}
            }
        }
        moves.extend((!shifted.is_empty()).then(|| Move::Shift(self.state_with(shifted))));
        moves.extend((!skipped.is_empty()).then(|| Move::Skip(self.state_with(skipped))));
        let only = match moves[..] {
            [] => Move::Stuck,
            [only] => only,
            _ => Move::Unsure,
        };
        self.moves.insert(situation, only);
        only
    }

    /// The state after a term that starts in this one.
    #[inline(always)]
    pub fn after(&mut self, state: StateId, sort: u16, level: u8) -> Option<StateId> {
        self.after_term.get(&(state, sort, level)).copied().or_else(|| self.find_after(state, sort, level))
    }

    #[cold]
    fn find_after(&mut self, state: StateId, sort: u16, level: u8) -> Option<StateId> {
        self.spend_effort().then_some(())?;
        let summaries = &self.productions.tables.summaries;
        let takers = self.slots_of(state).into_iter().filter(|&slot| summaries[slot].takes(sort, level));
        let after = self.state_with(takers.map(|slot| slot + 1).collect());
        self.after_term.insert((state, sort, level), after);
        Some(after)
    }

    fn spend_effort(&mut self) -> bool {
        self.effort += self.productions.slots.len();
        self.effort <= MOST_EFFORT
    }

    /// Those of the state, and the first of each production that can start there.
    fn slots_of(&self, state: StateId) -> Vec<usize> {
        let State { slots, predicted } = &self.states[state as usize];
        let firsts = self.productions.all.iter().filter(|production| !production.slots.is_empty());
        let starts = firsts.map(|production| Start::of(production, production.slots.start));
        let predicted = starts.filter(|start| predicted.as_flattened()[start.sort] & start.level_bit != 0);
        slots.iter().copied().chain(predicted.map(|start| start.slot)).collect()
    }

    fn state_with(&mut self, mut slots: Vec<usize>) -> StateId {
        slots.sort_unstable();
        if let Some(&known) = self.by_slots.get(&slots) {
            return known;
        }
        let tables = &self.productions.tables;
        let holes = slots.iter().filter(|&&slot| tables.summaries[slot].is_hole());
        let state = self.add(slots.clone(), holes.map(|&slot| tables.prediction(slot)).collect());
        self.by_slots.insert(slots, state);
        state
    }

    fn add(&mut self, slots: Vec<usize>, predictions: Vec<&[Block]>) -> StateId {
        let mut predicted = vec![[0; _]; self.productions.sort_count().div_ceil(SORTS_IN_BLOCK)];
        for prediction in predictions {
            predicted.as_flattened_mut().iter_mut().zip(prediction.as_flattened()).for_each(|(own, more)| *own |= more);
        }
        self.states.push(State { slots, predicted });
        self.states.len() as StateId - 1
    }
}
