//! The templates of a calculus as a context-free grammar, with the tables that a chart parser needs.
//!
//! What a production makes has a sort and a level. A place for an argument, a [`Hole`], takes one sort at some levels.

mod analysis;
mod build;
pub mod lexicon;

pub use analysis::{Block, Lookahead, SORTS_IN_BLOCK, Start, Summary, Tables};

use super::{Case, Theory};
use certify_kernel::signature::{ConId, SortId};
use lexicon::{Kinds, Lexicon, Literal};
use std::ops::Range;

/// The levels above those of templates.
pub mod level {
    /// A term in parentheses.
    pub const GROUP: u8 = 10;
    /// A variable or an abbreviation.
    pub const NAME: u8 = 11;
    /// A list with at least one cell.
    pub const LIST: u8 = 12;
    /// `_`
    pub const BLANK: u8 = 13;
}

/// A set of levels, with one bit for each.
pub type Levels = u16;

/// A constructor, and what is wrong with the way it is written.
pub type GrammarFault = (ConId, String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hole {
    pub sort: SortId,
    pub levels: Levels,
    /// It takes a term that is written as nothing, if there is one.
    pub may_be_empty: bool,
}

impl Hole {
    pub fn takes(self, sort: SortId, level: u8) -> bool {
        self.sort == sort && self.levels & 1 << level != 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Literal(Literal),
    /// A token of one of these kinds.
    Token(Kinds),
    /// A name that abbreviates a term of this sort.
    Abbreviation(SortId),
    Hole(Hole),
    /// Follows the last part of a production.
    End,
}

/// A place in a production.
#[derive(Debug)]
pub struct Slot {
    pub part: Part,
    pub production: usize,
}

#[derive(Debug)]
pub struct Production {
    pub sort: SortId,
    pub level: u8,
    /// Without its [`Part::End`].
    pub slots: Range<usize>,
    pub meaning: Meaning,
    /// It is another way to write something. It yields to the usual ones, and messages do not offer it.
    pub is_fallback: bool,
}

#[derive(Debug)]
pub enum Meaning {
    Construct(Construction),
    /// The empty environment, which stands for that of the assumptions.
    NoEntries(ConId),
    Group,
    /// A variable or an abbreviation. That of an environment can follow some entries.
    Name,
    Label,
    Number,
    Blank,
}

/// A constructor or a judgement. Each `offset` counts the parts of the production.
#[derive(Clone, Debug, Default)]
pub struct Construction {
    pub con: ConId,
    /// In the order of their positions.
    pub arguments: Vec<Argument>,
    /// The number of each binder that is shown, and its offset.
    pub binders: Vec<(usize, usize)>,
    /// For each binder that is not shown, the one whose name it has.
    pub twins: Vec<Option<usize>>,
    /// For the last cell of a list, the constant that ends it.
    pub end: Option<ConId>,
    /// It ends in the scope of a binder, which reaches as far right as it can.
    pub is_open_ended: bool,
    /// It is a term with each argument written once, and has nothing to do with binders, entries or lists.
    pub is_plain: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub position: usize,
    pub offset: usize,
    /// A list is printed in parentheses here.
    pub is_alone: bool,
}

#[derive(Debug)]
pub struct Productions {
    pub lexicon: Lexicon,
    pub all: Vec<Production>,
    pub slots: Vec<Slot>,
    /// By sort: the constant that ends its lists, if it has cells.
    pub list_ends: Vec<Option<ConId>>,
    /// By [`ConId`]: `%name(a, x. b)`, which reads as nothing else.
    pub by_name: Vec<Case>,
    is_read: Vec<bool>,
    pub tables: Tables,
}

impl Productions {
    pub(super) fn new(theory: &Theory) -> Result<Productions, Vec<GrammarFault>> {
        let mut productions = build::productions(theory)?;
        productions.tables = Tables::new(&productions)?;
        Ok(productions)
    }

    /// Whether a program can have this constructor or judgement. What the tool declares has its name in parentheses.
    pub fn reads(&self, con: ConId) -> bool {
        self.is_read[con]
    }

    pub fn ends_list(&self, con: ConId) -> bool {
        self.list_ends.contains(&Some(con))
    }

    pub fn sort_count(&self) -> usize {
        self.list_ends.len()
    }

    pub fn production_of(&self, slot: usize) -> &Production {
        &self.all[self.slots[slot].production]
    }
}
