//! Finds all the ways in which some tokens fit the productions, by Earley's method.
//!
//! A production gets an item only when its first token is there, and keeps it only if the next token can fit. A chain
//! that is nested to the right is closed in one leap, as in Leo's "A general context-free parsing algorithm running in
//! linear time on every LR(k) grammar without using lookahead". So a text that has one reading takes linear time in the
//! grammars that people write.

mod automaton;
mod direct;

pub use direct::Direct;

use super::repeated;
use super::tokens::Token;
use crate::theory::productions::{Block, Lookahead, Production, Productions, SORTS_IN_BLOCK, Start, Summary};
use certify_kernel::signature::SortId;
use smallvec::SmallVec;

/// An index into the items, the nodes or the tokens.
pub type Index = u32;
const NONE: Index = Index::MAX;
/// The child of a hole that has no token.
pub const EMPTY: Index = Index::MAX;

/// A production, read from `origin` up to `slot`.
#[derive(Clone, Copy)]
struct Item {
    slot: u32,
    origin: Index,
    /// The same, one slot earlier. There is none before the first token.
    previous: Index,
    /// The token or the node that the slot before this one holds.
    child: Index,
    /// For an item that waits for its last part: the outermost one that ends when it does, once that is known. For a
    /// finished item that a leap made: that outermost one, and then `previous` is the innermost.
    top: Index,
    /// The next finished item of the same node.
    next: Index,
}

/// The tokens from `start` to `end`, as a term of some sort and level.
#[derive(Clone, Copy)]
pub struct Node {
    pub sort: u16,
    pub level: u8,
    pub start: Index,
    pub end: Index,
    /// The first of its finished items, each of which is one way to read it.
    item: Index,
    /// The node before it with the same start.
    sibling: Index,
}

/// Why the tokens were not read.
pub enum Stop {
    /// Nothing takes the token at this position.
    At(usize),
    OutOfWork,
}

pub struct Chart<'a> {
    productions: &'a Productions,
    summaries: &'a [Summary],
    items: Vec<Item>,
    nodes: Vec<Node>,
    /// The items that wait for a term, by position, and where those of each position start.
    waiting: Vec<Index>,
    waiting_starts: Vec<Index>,
    /// The items that wait for the token at hand.
    scanning: Vec<Index>,
    /// For each position and sort, the levels of what can start there.
    predicted: Vec<Block>,
    blocks_per_position: usize,
    /// By position: the latest node that starts there.
    latest: Vec<Index>,
    /// Room for [`Chart::top`] to work in.
    chain: Vec<Index>,
    position: Index,
    next: Lookahead,
    /// Some node has several readings.
    pub has_choices: bool,
    pub work: u64,
}

impl<'a> Chart<'a> {
    pub fn new(productions: &'a Productions) -> Chart<'a> {
        Chart {
            productions,
            summaries: &productions.tables.summaries,
            blocks_per_position: productions.sort_count().div_ceil(SORTS_IN_BLOCK),
            items: Vec::new(),
            nodes: Vec::new(),
            waiting: Vec::new(),
            waiting_starts: Vec::new(),
            scanning: Vec::new(),
            predicted: Vec::new(),
            latest: Vec::new(),
            chain: Vec::new(),
            position: 0,
            next: Lookahead::ANY,
            has_choices: false,
            work: 0,
        }
    }

    /// Reads `tokens` as the start of a term of one of `sorts`, which `last` follows.
    pub fn fill(
        &mut self,
        tokens: &[Token],
        last: Option<Token>,
        sorts: &[SortId],
        abbreviates: impl Fn(Token, SortId) -> bool,
        most_work: u64,
    ) -> Result<(), Stop> {
        let productions = self.productions;
        self.start(sorts);
        let mut scanned = Vec::new();
        for (at, &token) in tokens.iter().enumerate() {
            let takes = |slot: usize| token.fits(productions.slots[slot].part, |sort| abbreviates(token, sort));
            std::mem::swap(&mut scanned, &mut self.scanning);
            self.open(at + 1, tokens.get(at + 1).copied().or(last));
            let mut done = self.nodes.len();
            let mut is_taken = false;
            for &index in &scanned {
                let item = self.items[index as usize];
                if takes(item.slot as usize) {
                    is_taken = true;
                    self.advance(item.slot as usize, item.origin, index, at as Index);
                }
            }
            scanned.clear();
            if let Some(literal) = token.literal() {
                is_taken |= self.begin(at as Index, &productions.tables.starts_by_token[literal], |_| true);
            }
            if token.kinds != 0 {
                let kind = token.kinds.trailing_zeros() as usize;
                is_taken |= self.begin(at as Index, &productions.tables.starts_by_token[kind], takes);
            }
            if !is_taken {
                return Err(Stop::At(at));
            }
            while done < self.nodes.len() && self.work <= most_work {
                self.pass_on(done as Index);
                done += 1;
            }
            if self.work > most_work {
                return Err(Stop::OutOfWork);
            }
        }
        Ok(())
    }

    fn start(&mut self, sorts: &[SortId]) {
        self.items.clear();
        self.nodes.clear();
        self.waiting.clear();
        self.waiting_starts.clear();
        self.scanning.clear();
        self.predicted.clear();
        self.latest.clear();
        self.has_choices = false;
        self.open(0, None);
        sorts.iter().for_each(|&sort| self.predict(self.productions.tables.prediction_of_sort(sort)));
    }

    #[inline(always)]
    fn open(&mut self, position: usize, next: Option<Token>) {
        self.position = position as Index;
        self.next = next.map_or(Lookahead::ANY, |next| Lookahead::new(next.kinds, next.literal()));
        self.waiting_starts.push(self.waiting.len() as Index);
        (0..self.blocks_per_position).for_each(|_| self.predicted.push([0; _]));
        self.latest.push(NONE);
        self.work += self.blocks_per_position as u64 - 1;
    }

    #[inline(always)]
    fn predict(&mut self, prediction: &[Block]) {
        let start = self.predicted.len() - prediction.len();
        for (own, more) in self.predicted[start..].iter_mut().zip(prediction) {
            *own = std::array::from_fn(|sort| own[sort] | more[sort]);
        }
    }

    /// Whether the production can start at a position.
    #[inline(always)]
    fn is_predicted(&self, position: Index, start: &Start) -> bool {
        let first = position as usize * self.blocks_per_position * SORTS_IN_BLOCK;
        self.predicted.as_flattened()[first + start.sort] & start.level_bit != 0
    }

    /// Gives the token at this position to each production that can start with it. False if there is none.
    #[inline(always)]
    fn begin(&mut self, at: Index, starts: &[Start], takes: impl Fn(usize) -> bool) -> bool {
        self.work += starts.len() as u64;
        let mut is_taken = false;
        for start in starts {
            if self.is_predicted(at, start) && takes(start.slot) {
                is_taken = true;
                self.advance(start.slot, at, NONE, at);
            }
        }
        is_taken
    }

    #[inline(always)]
    fn allows(&self, slot: usize) -> bool {
        self.productions.tables.allows(slot, &self.next)
    }

    #[inline(always)]
    fn add_item(&mut self, slot: usize, origin: Index, previous: Index, child: Index) -> Index {
        self.work += 2;
        self.items.push(Item { slot: slot as u32, origin, previous, child, top: NONE, next: NONE });
        self.items.len() as Index - 1
    }

    /// Puts `child` in `slot`, and goes on past each hole that can be empty.
    #[inline(always)]
    fn advance(&mut self, mut slot: usize, origin: Index, mut previous: Index, mut child: Index) {
        while self.allows(slot + 1) {
            slot += 1;
            let item = self.add_item(slot, origin, previous, child);
            let summary = &self.summaries[slot];
            if summary.is_end {
                return self.finish(item);
            } else if !summary.is_hole() {
                return self.scanning.push(item);
            }
            self.waiting.push(item);
            self.predict(self.productions.tables.prediction(slot));
            if !summary.can_be_empty {
                return;
            }
            previous = item;
            child = EMPTY;
        }
    }

    /// The node that a finished item is one reading of, if it ends at `end`.
    fn node_for(&self, item: Index, end: Index) -> Node {
        let Item { slot, origin, .. } = self.items[item as usize];
        let Summary { sort, level, .. } = self.summaries[slot as usize];
        Node { sort, level, start: origin, end, item, sibling: NONE }
    }

    fn finish(&mut self, item: Index) {
        let new = self.node_for(item, self.position);
        let latest = self.latest[new.start as usize];
        let mut sibling = latest;
        while let Some(node) = self.nodes.get_mut(sibling as usize).filter(|node| node.end == new.end) {
            if node.sort == new.sort && node.level == new.level {
                self.items[item as usize].next = std::mem::replace(&mut node.item, item);
                self.has_choices = true;
                return;
            }
            self.work += 1;
            sibling = node.sibling;
        }
        self.latest[new.start as usize] = self.nodes.len() as Index;
        self.nodes.push(Node { sibling: latest, ..new });
    }

    /// Where the items that wait at an earlier position are in `waiting`.
    fn waiting_at(&self, position: Index) -> std::ops::Range<usize> {
        self.waiting_starts[position as usize] as usize..self.waiting_starts[position as usize + 1] as usize
    }

    /// Gives a new node to all that can take it.
    #[inline(always)]
    fn pass_on(&mut self, index: Index) {
        let Node { sort, level, start, .. } = self.nodes[index as usize];
        let starts = &self.productions.tables.starts_by_sort[usize::from(sort)];
        self.work += (self.waiting_at(start).len() + starts.len()) as u64 / 2 + 1;
        for at in self.waiting_at(start) {
            let waiting = self.waiting[at];
            let item = self.items[waiting as usize];
            let slot = item.slot as usize;
            if !self.summaries[slot].takes(sort, level) || !self.allows(slot + 1) {
                continue;
            }
            let top = if self.summaries[slot].is_last { self.top(waiting) } else { waiting };
            let outermost = self.items[top as usize];
            if top == waiting {
                self.advance(slot, item.origin, waiting, index);
            } else if self.allows(outermost.slot as usize + 1) {
                let finished = self.add_item(outermost.slot as usize + 1, outermost.origin, waiting, index);
                self.items[finished as usize].top = top;
                self.finish(finished);
            }
        }
        if !self.productions.tables.may_start_with(sort.into(), &self.next) {
            return;
        }
        for outer in starts {
            if self.is_predicted(start, outer) && self.summaries[outer.slot].takes(sort, level) {
                self.advance(outer.slot, start, NONE, index);
            }
        }
    }

    /// The item that ends when this one does, if nothing else can take what this one makes.
    fn above(&mut self, item: Index) -> Option<Index> {
        let Item { slot, origin, .. } = self.items[item as usize];
        let Summary { sort, level, .. } = self.summaries[slot as usize];
        let starts = &self.productions.tables.starts_by_sort[usize::from(sort)];
        self.work += (self.waiting_at(origin).len() + starts.len()) as u64 / 2;
        let takes = |slot: usize| self.summaries[slot].takes(sort, level);
        let slot_of = |item: Index| self.items[item as usize].slot as usize;
        let mut takers = self.waiting[self.waiting_at(origin)].iter().copied().filter(|&item| takes(slot_of(item)));
        let only = takers.next().filter(|&only| self.summaries[slot_of(only)].is_last && takers.next().is_none())?;
        starts.iter().all(|start| !self.is_predicted(origin, start) || !takes(start.slot)).then_some(only)
    }

    fn top(&mut self, innermost: Index) -> Index {
        let mut item = innermost;
        while self.items[item as usize].top == NONE {
            match self.above(item) {
                Some(above) => self.chain.push(std::mem::replace(&mut item, above)),
                None => self.items[item as usize].top = item,
            }
        }
        let top = self.items[item as usize].top;
        while let Some(item) = self.chain.pop() {
            self.items[item as usize].top = top;
        }
        top
    }

    /// Makes the nodes that a leap passed over.
    fn fill_in(&mut self, finished: Index) {
        let Item { previous: mut item, mut child, top, .. } = self.items[finished as usize];
        let end = self.nodes[child as usize].end;
        while item != top {
            let Item { slot, origin, .. } = self.items[item as usize];
            let passed = self.add_item(slot as usize + 1, origin, item, child);
            child = self.nodes.len() as Index;
            self.nodes.push(self.node_for(passed, end));
            item = self.above(item).expect("a leap goes along this chain");
        }
        let finished = &mut self.items[finished as usize];
        *finished = Item { previous: top, child, top: NONE, ..*finished };
    }

    /// The nodes that have all the tokens.
    pub fn roots(&self) -> impl Iterator<Item = Index> {
        let siblings =
            std::iter::successors(Some(self.latest[0]), |&node| Some(self.nodes.get(node as usize)?.sibling));
        siblings.take_while(|&node| self.nodes.get(node as usize).is_some_and(|node| node.end == self.position))
    }

    pub fn node(&self, index: Index) -> Node {
        self.nodes[index as usize]
    }

    /// That of the first way to read a node.
    #[inline]
    pub fn production_of(&self, node: Index) -> &'a Production {
        self.productions.production_of(self.items[self.first_way(node) as usize].slot as usize)
    }

    /// The first way to read a node.
    pub fn first_way(&self, node: Index) -> Index {
        self.nodes[node as usize].item
    }

    pub fn next_way(&self, way: Index) -> Option<Index> {
        Some(self.items[way as usize].next).filter(|&next| next != NONE)
    }

    /// The production of one way to read a node, and the token or the node in each of its slots.
    #[inline(always)]
    pub fn parts(&mut self, way: Index) -> (usize, SmallVec<[Index; 8]>) {
        if self.items[way as usize].top != NONE {
            self.fill_in(way);
        }
        let production = self.productions.slots[self.items[way as usize].slot as usize].production;
        let mut children = repeated(EMPTY, self.productions.all[production].slots.len());
        let mut index = way;
        for child in children.iter_mut().rev() {
            let Some(item) = self.items.get(index as usize) else { break };
            *child = item.child;
            index = item.previous;
        }
        (production, children)
    }

    /// The slots that wait for more, after the last token.
    pub fn open_slots(&self) -> impl Iterator<Item = usize> {
        let waiting = &self.waiting[self.waiting_starts[self.position as usize] as usize..];
        waiting.iter().chain(&self.scanning).map(|&item| self.items[item as usize].slot as usize)
    }
}
