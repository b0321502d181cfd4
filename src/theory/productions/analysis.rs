//! What follows from the productions: what can be empty, what can start where, and which tokens can come next.

use super::lexicon::{FIRST_LITERAL, Kinds, Literal, kind};
use super::{GrammarFault, Hole, Levels, Meaning, Part, Production, Productions, Slot};
use certify_kernel::signature::SortId;
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub struct Tables {
    /// By slot: the production by which its hole is empty, if it can be.
    pub empty: Vec<Option<usize>>,
    /// By sort: the same for a hole that takes any level.
    pub empty_of_sort: Vec<Option<usize>>,
    /// The slots that can take the first token of their production: by literal, or by the bit of a kind.
    pub starts_by_token: Vec<Vec<Start>>,
    /// By sort: the holes that can hold the first token of their production.
    pub starts_by_sort: Vec<Vec<Start>>,
    /// By slot.
    pub summaries: Vec<Summary>,
    /// By sort: the first word of the tokens that can follow one of its `starts_by_sort`.
    after_start: Vec<u64>,
    /// By slot: an index into `predictions`, for a hole.
    prediction_of: Vec<usize>,
    /// For each sort, the levels of what can stand at the start of a hole.
    predictions: Vec<Vec<Block>>,
    /// By slot: the tokens that can come next there.
    next: Sets,
}

/// The levels of so many sorts are joined at once.
pub const SORTS_IN_BLOCK: usize = 8;
pub type Block = [Levels; SORTS_IN_BLOCK];

/// A slot that can hold the first token of its production, with the sort and the level that the production makes.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub slot: usize,
    pub sort: SortId,
    pub level_bit: Levels,
}

impl Start {
    pub fn of(production: &Production, slot: usize) -> Start {
        Start { slot, sort: production.sort, level_bit: 1 << production.level }
    }
}

/// What a chart asks of a slot again and again, in one place.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    /// Those of its production.
    pub sort: u16,
    pub level: u8,
    pub is_end: bool,
    /// The end comes after it.
    pub is_last: bool,
    pub can_be_empty: bool,
    /// What its hole takes. Any other part has no levels.
    hole_sort: u16,
    hole_levels: Levels,
    /// The first word of the tokens that can come next here.
    next: u64,
}

impl Summary {
    pub fn is_hole(&self) -> bool {
        self.hole_levels != 0
    }

    #[inline]
    pub fn takes(&self, sort: u16, level: u8) -> bool {
        self.hole_sort == sort && self.hole_levels >> level & 1 == 1
    }
}

/// The token at hand, as a set.
#[derive(Clone, Copy)]
pub struct Lookahead {
    first_word: u64,
    rest: Rest,
}

#[derive(Clone, Copy)]
enum Rest {
    Nothing,
    Literal(Literal),
    Everything,
}

impl Lookahead {
    /// It rules nothing out.
    pub const ANY: Lookahead = Lookahead { first_word: u64::MAX, rest: Rest::Everything };

    #[inline]
    pub fn new(kinds: Kinds, literal: Option<Literal>) -> Lookahead {
        match literal {
            Some(literal @ ..64) => Lookahead { first_word: u64::from(kinds) | 1 << literal, rest: Rest::Nothing },
            _ => Lookahead { first_word: kinds.into(), rest: literal.map_or(Rest::Nothing, Rest::Literal) },
        }
    }
}

/// Sets of literals and kinds, in one block.
#[derive(Debug, Default)]
struct Sets {
    width: usize,
    bits: Vec<u64>,
}

impl Sets {
    fn new(count: usize, members: usize) -> Sets {
        let width = members.div_ceil(64);
        Sets { width, bits: vec![0; count * width] }
    }

    fn get(&self, set: usize) -> &[u64] {
        &self.bits[set * self.width..][..self.width]
    }

    /// Whether the set has grown.
    fn extend(&mut self, set: usize, more: &[u64]) -> bool {
        let own = self.bits[set * self.width..].iter_mut().zip(more);
        own.fold(false, |has_grown, (own, more)| has_grown | (std::mem::replace(own, *own | more) != *own))
    }
}

impl Tables {
    pub(super) fn new(productions: &Productions) -> Result<Tables, Vec<GrammarFault>> {
        let mut tables = Tables::default();
        tables.find_empty(productions)?;
        tables.find_starts(productions);
        tables.refuse_cycles(productions)?;
        tables.find_predictions(productions);
        tables.find_next(productions);
        tables.summarise(productions);
        Ok(tables)
    }

    /// Whether a token can come next at this slot, in some program.
    #[inline(always)]
    pub fn allows(&self, slot: usize, token: &Lookahead) -> bool {
        self.summaries[slot].next & token.first_word != 0
            || match token.rest {
                Rest::Nothing => false,
                Rest::Literal(literal) => self.next.get(slot)[literal / 64] >> (literal % 64) & 1 == 1,
                Rest::Everything => true,
            }
    }

    /// False if no production starts with a term of this sort that the token follows.
    #[inline]
    pub fn may_start_with(&self, sort: SortId, token: &Lookahead) -> bool {
        self.after_start[sort] & token.first_word != 0 || !matches!(token.rest, Rest::Nothing)
    }

    /// For each sort, the levels of what can stand at the start of the hole at this slot.
    pub fn prediction(&self, slot: usize) -> &[Block] {
        &self.predictions[self.prediction_of[slot]]
    }

    /// The same for any term of a sort.
    pub fn prediction_of_sort(&self, sort: SortId) -> &[Block] {
        &self.predictions[sort]
    }

    fn summarise(&mut self, productions: &Productions) {
        let summary = |(slot, Slot { part, production }): (usize, &Slot)| {
            let production = &productions.all[*production];
            let (hole_sort, hole_levels) = if let Part::Hole(hole) = part { (hole.sort, hole.levels) } else { (0, 0) };
            Summary {
                sort: production.sort as u16,
                level: production.level,
                is_end: slot == production.slots.end,
                is_last: slot + 1 == production.slots.end,
                can_be_empty: self.empty[slot].is_some(),
                hole_sort: hole_sort as u16,
                hole_levels,
                next: self.next.get(slot)[0],
            }
        };
        self.summaries = productions.slots.iter().enumerate().map(summary).collect();
        let after = |starts: &Vec<Start>| starts.iter().fold(0, |all, start| all | self.summaries[start.slot + 1].next);
        self.after_start = self.starts_by_sort.iter().map(after).collect();
    }

    fn find_empty(&mut self, productions: &Productions) -> Result<(), Vec<GrammarFault>> {
        self.empty = vec![None; productions.slots.len()];
        self.empty_of_sort = vec![None; productions.sort_count()];
        loop {
            let is_empty = |index: &usize| productions.all[*index].slots.clone().all(|slot| self.empty[slot].is_some());
            let is_new = |index: &usize| self.empty_of_sort[productions.all[*index].sort] != Some(*index);
            let Some(index) = (0..productions.all.len()).filter(is_new).find(is_empty) else { return Ok(()) };
            let production = &productions.all[index];
            if self.empty_of_sort[production.sort].replace(index).is_some() {
                return Err(fault(production, "it can be written as nothing, and so can another term of its sort"));
            }
            for (empty, slot) in self.empty.iter_mut().zip(&productions.slots) {
                if matches!(slot.part, Part::Hole(hole) if hole.may_be_empty && hole.takes(production.sort, production.level))
                {
                    *empty = Some(index);
                }
            }
        }
    }

    fn find_starts(&mut self, productions: &Productions) {
        self.starts_by_token = vec![Vec::new(); productions.lexicon.count()];
        self.starts_by_sort = vec![Vec::new(); productions.sort_count()];
        for production in &productions.all {
            for slot in production.slots.clone() {
                let start = Start::of(production, slot);
                match productions.slots[slot].part {
                    Part::Literal(literal) => self.starts_by_token[literal].push(start),
                    Part::Hole(hole) => self.starts_by_sort[hole.sort].push(start),
                    part => {
                        let bits = (0..FIRST_LITERAL).filter(|bit| kinds_of(part) >> bit & 1 == 1);
                        bits.for_each(|bit| self.starts_by_token[bit].push(start));
                    }
                }
                if self.empty[slot].is_none() {
                    break;
                }
            }
        }
    }

    /// Each hole that can hold the first token of its production, with its slot.
    fn leading_holes<'p>(&self, productions: &'p Productions) -> Vec<(usize, Hole, &'p Production)> {
        let with_hole = |&Start { slot, .. }: &Start| match productions.slots[slot].part {
            Part::Hole(hole) => Some((slot, hole, productions.production_of(slot))),
            _ => None,
        };
        self.starts_by_sort.iter().flatten().filter_map(with_hole).collect()
    }

    /// A production that can hold itself and no more text gives each of its terms endlessly many readings.
    fn refuse_cycles(&self, productions: &Productions) -> Result<(), Vec<GrammarFault>> {
        let mut wrappers = self.leading_holes(productions);
        wrappers.retain(|(slot, _, production)| (slot + 1..production.slots.end).all(|at| self.empty[at].is_some()));
        // What is left in the end holds one that is left, and is held by one.
        loop {
            let mut made: Vec<Levels> = vec![0; productions.sort_count()];
            let mut held = made.clone();
            for (_, hole, production) in &wrappers {
                made[production.sort] |= 1 << production.level;
                held[hole.sort] |= hole.levels;
            }
            let count = wrappers.len();
            wrappers
                .retain(|(_, hole, its)| made[hole.sort] & hole.levels != 0 && held[its.sort] >> its.level & 1 == 1);
            if wrappers.len() == count {
                break;
            }
        }
        let problem = "it can stand around itself without any more text, so a program would have endlessly many \
                       readings; give its template a word or a sign, or its argument a higher level";
        let mut faults: Vec<GrammarFault> = wrappers.iter().flat_map(|(_, _, its)| fault(its, problem)).collect();
        faults.sort_unstable();
        faults.dedup();
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }

    fn find_predictions(&mut self, productions: &Productions) {
        let sorts = productions.sort_count();
        let mut leading: Vec<Vec<(u8, SortId, Levels)>> = vec![Vec::new(); sorts];
        for (_, hole, production) in self.leading_holes(productions) {
            leading[production.sort].push((production.level, hole.sort, hole.levels));
        }
        let closure = |sort: SortId, levels: Levels| {
            let mut blocks: Vec<Block> = vec![[0; _]; sorts.div_ceil(SORTS_IN_BLOCK)];
            let wanted = blocks.as_flattened_mut();
            let mut pending = vec![(sort, levels)];
            while let Some((sort, levels)) = pending.pop() {
                let new = levels & !wanted[sort];
                wanted[sort] |= new;
                if new != 0 {
                    let starts = leading[sort].iter().filter(|(level, ..)| new >> level & 1 == 1);
                    pending.extend(starts.map(|&(_, sort, levels)| (sort, levels)));
                }
            }
            blocks
        };
        self.predictions = (0..sorts).map(|sort| closure(sort, !(1 << super::level::BLANK))).collect();
        let mut known = FxHashMap::default();
        for slot in &productions.slots {
            self.prediction_of.push(match slot.part {
                Part::Hole(Hole { sort, levels, .. }) => *known.entry((sort, levels)).or_insert_with(|| {
                    self.predictions.push(closure(sort, levels));
                    self.predictions.len() - 1
                }),
                _ => 0,
            });
        }
    }

    /// The first tokens of a sort are those of all its levels. What can follow a term depends on its level, as that is
    /// what keeps a chain of operators from being closed at each one.
    fn find_next(&mut self, productions: &Productions) {
        const LEVELS: usize = Levels::BITS as usize;
        let members = productions.lexicon.count();
        let sorts = productions.sort_count();
        let mut first = Sets::new(sorts, members);
        let mut follow = Sets::new(sorts * LEVELS, members);
        let mut next = Sets::new(productions.slots.len(), members);
        let mut tokens = vec![0; next.width];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &productions.all {
                tokens.fill(0);
                let leading = production.slots.clone().take_while(|&slot| self.empty[slot].is_some()).count() + 1;
                for slot in production.slots.clone().take(leading) {
                    add_first(&mut tokens, productions.slots[slot].part, &first);
                }
                has_grown |= first.extend(production.sort, &tokens);
            }
        }
        has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &productions.all {
                tokens.copy_from_slice(follow.get(production.sort * LEVELS + usize::from(production.level)));
                tokens[0] |= u64::from(kind::END);
                next.extend(production.slots.end, &tokens);
                for slot in production.slots.clone().rev() {
                    let part = productions.slots[slot].part;
                    if let Part::Hole(hole) = part {
                        for level in (0..LEVELS).filter(|level| hole.levels >> level & 1 == 1) {
                            has_grown |= follow.extend(hole.sort * LEVELS + level, &tokens);
                        }
                    }
                    if self.empty[slot].is_none() {
                        tokens.fill(0);
                    }
                    add_first(&mut tokens, part, &first);
                    next.extend(slot, &tokens);
                }
            }
        }
        self.next = next;
    }
}

fn kinds_of(part: Part) -> Kinds {
    match part {
        Part::Token(kinds) => kinds,
        Part::Abbreviation(_) => kind::NAME,
        _ => 0,
    }
}

fn add_first(tokens: &mut [u64], part: Part, first: &Sets) {
    match part {
        Part::Literal(literal) => tokens[literal / 64] |= 1 << (literal % 64),
        Part::Hole(hole) => tokens.iter_mut().zip(first.get(hole.sort)).for_each(|(own, more)| *own |= more),
        _ => tokens[0] |= u64::from(kinds_of(part)),
    }
}

fn fault(production: &Production, problem: &str) -> Vec<GrammarFault> {
    match production.meaning {
        Meaning::Construct(ref construction) => vec![(construction.con, problem.into())],
        Meaning::NoEntries(con) => vec![(con, problem.into())],
        _ => Vec::new(),
    }
}
