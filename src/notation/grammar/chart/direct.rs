//! Fills the chart with the one reading of some tokens, where one token of lookahead always tells what to do.
//!
//! That is so for most statements, and takes a third of the time of Earley's method. For any other it gives up.

use super::automaton::{Automaton, Move, Sorts, StateId};
use super::{Chart, EMPTY, Index, Item, NONE, Node};
use crate::notation::grammar::tokens::Token;
use certify_kernel::signature::SortId;

/// A grammar can skip empty holes for ever, so there is a limit on the moves for each token.
const MOVES_PER_TOKEN: usize = 16;

/// A token, a node or an empty hole that has been read, and the state after it.
#[derive(Clone, Copy)]
struct Read {
    child: Index,
    start: Index,
    state: StateId,
}

pub struct Direct<'a> {
    automaton: Automaton<'a>,
    /// The first entry has only the state before the text.
    stack: Vec<Read>,
}

impl<'a> Direct<'a> {
    pub fn new(chart: &Chart<'a>) -> Option<Direct<'a>> {
        Some(Direct { automaton: Automaton::new(chart.productions)?, stack: Vec::new() })
    }

    /// Gives the root, if the tokens are a term of one of `sorts` in just one way. `end` is a token for their end.
    pub fn fill(
        &mut self,
        chart: &mut Chart,
        (tokens, end): (&[Token], Token),
        sorts: &[SortId],
        abbreviated: impl Fn(Token) -> Sorts,
    ) -> Option<Index> {
        chart.start(&[]);
        let mut state = self.automaton.start(sorts);
        self.stack.clear();
        self.stack.push(Read { child: NONE, start: 0, state });
        let mut at: Index = 0;
        for _ in 0..MOVES_PER_TOKEN * (tokens.len() + 1) {
            let token = tokens.get(at as usize).copied().unwrap_or(end);
            let next_move = self.automaton.next_move(state, token, abbreviated(token));
            if at as usize == tokens.len()
                && let Some(root) = self.whole(chart, sorts)
            {
                // With a further move, the tokens might be a term in another way too.
                return (next_move == Move::Stuck).then_some(root);
            }
            let read = match next_move {
                Move::Shift(state) => Read { child: at, start: at, state },
                Move::Skip(state) => Read { child: EMPTY, start: at, state },
                Move::Reduce(production) => self.reduce(chart, production as usize, at)?,
                Move::Stuck | Move::Unsure => return None,
            };
            at += Index::from(matches!(next_move, Move::Shift(_)));
            state = read.state;
            self.stack.push(read);
        }
        None
    }

    /// The node that has all that has been read, if it has one of the sorts.
    fn whole(&self, chart: &Chart, sorts: &[SortId]) -> Option<Index> {
        let last = chart.nodes.last().filter(|_| self.stack.len() == 2)?;
        let is_whole = last.start == 0 && sorts.contains(&last.sort.into());
        is_whole.then_some(chart.nodes.len() as Index - 1)
    }

    /// Takes the parts of the production off the stack, and makes their node.
    #[inline(always)]
    fn reduce(&mut self, chart: &mut Chart, production: usize, end: Index) -> Option<Read> {
        let production = &chart.productions.all[production];
        let first = self.stack.len() - production.slots.len();
        let start = self.stack[first].start;
        // A term without tokens is an empty hole, and no node.
        if start == end {
            return None;
        }
        let mut item = NONE;
        for (part, slot) in self.stack[first..].iter().zip(production.slots.start as u32 + 1..) {
            chart.items.push(Item { slot, origin: start, previous: item, child: part.child, top: NONE, next: NONE });
            item = chart.items.len() as Index - 1;
        }
        let sort = production.sort as u16;
        chart.nodes.push(Node { sort, level: production.level, start, end, item, sibling: NONE });
        self.stack.truncate(first);
        let state = self.automaton.after(self.stack[first - 1].state, sort, production.level)?;
        Some(Read { child: chart.nodes.len() as Index - 1, start, state })
    }
}
