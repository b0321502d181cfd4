//! The hash-consed store of terms. Equal terms, up to the names of binders, are the same [`Term`].

mod atoms;
mod binder_names;
mod lists;
mod loans;
mod substitution;

pub use binder_names::Hint;

use super::depth::{Depth, SpaceSet};
use super::symbol::Symbol;
use super::vocabulary::{Shape, Vocabulary};
use bigdecimal::BigDecimal;
use certify_kernel::signature::{ConId, ENV, Kind, MAX_SPACES};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::Arc;

/// A term of any sort: a type, a row, a label or an environment too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    /// Fills the unused places of an array.
    pub const NONE: Term = Term(u32::MAX);

    pub fn from_index(index: u32) -> Term {
        Term(index)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A new entry costs memory, so it counts as more work than finding an old one.
pub const NEW_ENTRY_WORK: u64 = 8;

/// A term has up to this many arguments in its own entry. One with more has them all in a table beside.
pub const INLINE_ARGS: usize = 5;

/// An entry has room for this many spaces of variables. Few calculi have more.
const INLINE_SPACES: usize = 3;

const COMMON_VARIABLES: usize = 32;

/// The first arguments of a term or a goal, padded with [`Term::NONE`] for use in a slice pattern.
pub type Parts = [Term; INLINE_ARGS];

const ANNOTATED: u8 = 1;
const ALLOCATED: u8 = 2;

#[derive(Clone, Copy)]
struct Entry {
    con: u16,
    /// A variable or an atom has its index in the first place.
    args: Parts,
    /// How many binders it needs around it, in the first spaces.
    reach: [u32; INLINE_SPACES],
    /// The size as a tree, saturating.
    size: u16,
    arity: u8,
    /// The spaces in which it has a loose variable.
    loose: SpaceSet,
    /// [`ANNOTATED`] and [`ALLOCATED`], if some part has them.
    marks: u8,
    /// It is the value of an abbreviation, or was made from one by substitution.
    shared: bool,
    hint: Option<std::num::NonZeroU32>,
    /// The first term that had this one as its newest argument, or [`Term::NONE`].
    parent: Term,
}

#[derive(Clone)]
pub struct Store<'v> {
    pub vocabulary: &'v Vocabulary,
    entries: Vec<Entry>,
    /// The index of each entry that is no `parent`, with its hash, so that growing the table does not visit the
    /// entries. Most new terms are parents, and so are made without a visit to far memory.
    table: HashTable<(u32, u32)>,
    /// The arguments of each term that has more than [`INLINE_ARGS`], and the term that has each such list.
    wide_arguments: FxHashMap<Term, Arc<[Term]>>,
    wide_terms: FxHashMap<(ConId, Arc<[Term]>), Term>,
    /// By term, if there are more than [`INLINE_SPACES`]: how many binders it needs in all of them.
    wide_reaches: Vec<Depth>,
    /// The commonest variables, by space and index. [`Term::NONE`] is one that is not made yet.
    variables: [[Term; COMMON_VARIABLES]; MAX_SPACES],
    /// By constructor: its term, if it has no arguments and that is made.
    constants: Vec<Term>,
    texts: Vec<Arc<str>>,
    text_index: FxHashMap<Arc<str>, u32>,
    scratch_text: String,
    numbers: FxHashMap<u32, Arc<BigDecimal>>,
    loans: loans::Loans,
    pub work: u64,
}

/// A copy of unknown length would be a call, and this is on the hottest path.
pub fn padded(terms: &[Term]) -> Parts {
    std::array::from_fn(|at| terms.get(at).copied().unwrap_or(Term::NONE))
}

/// The one that was made last, or [`Term::NONE`] if there is none.
#[inline(always)]
pub fn newest(parts: &[Term]) -> Term {
    // Adding one makes `NONE` the least.
    Term(parts.iter().fold(0, |most, part| part.0.wrapping_add(1).max(most)).wrapping_sub(1))
}

/// A hash table reads both the low and the high bits.
#[inline]
pub fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn hash(con: u16, args: &Parts) -> u32 {
    let pair = |low: Term, high: Term| u64::from(low.0) | u64::from(high.0) << 32;
    FxBuildHasher.hash_one((pair(args[0], args[1]), pair(args[2], args[3]), pair(args[4], Term(con.into())))) as u32
}

impl<'v> Store<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Store<'v> {
        Store {
            vocabulary,
            entries: Vec::new(),
            table: HashTable::new(),
            wide_arguments: FxHashMap::default(),
            wide_terms: FxHashMap::default(),
            wide_reaches: Vec::new(),
            variables: [[Term::NONE; _]; _],
            constants: vec![Term::NONE; vocabulary.shapes.len()],
            texts: vec!["".into()],
            text_index: FxHashMap::default(),
            scratch_text: String::new(),
            numbers: FxHashMap::default(),
            loans: loans::Loans::default(),
            work: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Every term, each after its arguments.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        self.terms_from(0)
    }

    /// Those that were made since there were `count`.
    pub fn terms_from(&self, count: usize) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (count as u32..self.entries.len() as u32).map(Term)
    }

    /// Forgets the terms made since there were `count`.
    pub fn truncate(&mut self, count: usize) {
        for term in self.terms_from(count) {
            if let Some(child) = self.children(term).iter().max().copied() {
                let parent = &mut self.entries[child.index()].parent;
                *parent = if *parent == term { Term::NONE } else { *parent };
            }
        }
        self.entries.truncate(count);
        self.wide_reaches.truncate(count);
        self.variables = [[Term::NONE; _]; _];
        self.constants.fill(Term::NONE);
        self.loans.by_term.retain(|term, _| term.index() < count);
        self.table.retain(|(index, _)| (*index as usize) < count);
        self.wide_arguments.retain(|term, _| term.index() < count);
        self.wide_terms.retain(|_, term| term.index() < count);
    }

    pub fn make(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        self.make_con(self.vocabulary.con(symbol), args)
    }

    #[inline]
    pub fn make_con(&mut self, con: ConId, given: &[Term]) -> Term {
        match given.len() {
            0 => self.constant(con),
            1..=INLINE_ARGS => self.make_padded(con, padded(given)),
            _ => self.make_wide(con, given),
        }
    }

    #[inline]
    pub(super) fn constant(&mut self, con: ConId) -> Term {
        if self.constants[con] == Term::NONE {
            self.constants[con] = self.make_padded(con, padded(&[]));
        } else {
            self.work += 1;
        }
        self.constants[con]
    }

    /// For a constructor with at most [`INLINE_ARGS`] arguments.
    pub(super) fn make_padded(&mut self, con: ConId, args: Parts) -> Term {
        let traits = self.vocabulary.traits[con];
        let con = con as u16;
        let new = Term(self.entries.len() as u32);
        let is_it = |entry: &Entry| entry.con == con && entry.args == args;
        let newest_child = if traits.is_node { newest(&args) } else { Term::NONE };
        let found = match self.entries.get(newest_child.index()).map(|child| child.parent) {
            Some(Term::NONE) => {
                self.entries[newest_child.index()].parent = new;
                new
            }
            Some(parent) if is_it(&self.entries[parent.index()]) => parent,
            _ => {
                let key = hash(con, &args);
                let same = |&(index, hash): &(u32, u32)| hash == key && is_it(&self.entries[index as usize]);
                let known = self.table.find(widened(key), same).map(|&(index, _)| Term(index));
                known.unwrap_or_else(|| self.enter(new, key))
            }
        };
        if found == new {
            self.add(con, args, &args[..if traits.is_node { traits.arity.into() } else { 0 }]);
        }
        self.work += if found == new { NEW_ENTRY_WORK } else { 1 };
        found
    }

    #[inline(never)]
    fn enter(&mut self, new: Term, key: u32) -> Term {
        self.table.insert_unique(widened(key), (new.0, key), |&(_, hash)| widened(hash));
        new
    }

    #[cold]
    fn make_wide(&mut self, con: ConId, given: &[Term]) -> Term {
        let new = Term(self.entries.len() as u32);
        let args: Arc<[Term]> = given.into();
        let found = *self.wide_terms.entry((con, args.clone())).or_insert(new);
        if found == new {
            self.wide_arguments.insert(new, args);
            self.add(con as u16, padded(given), given);
        }
        self.work += given.len() as u64 + NEW_ENTRY_WORK;
        found
    }

    #[inline(never)]
    fn add(&mut self, con: u16, args: Parts, children: &[Term]) {
        let traits = self.vocabulary.traits[usize::from(con)];
        let shape = &self.vocabulary.shapes[usize::from(con)];
        let mut reach = [0; INLINE_SPACES];
        let mut size = 1u16;
        let mut marks = u8::from(traits.is_annotation) * ANNOTATED + u8::from(traits.is_allocated) * ALLOCATED;
        if let Some(space) = traits.space.map(usize::from).filter(|&space| space < INLINE_SPACES) {
            reach[space] = args[0].0 + 1;
        }
        for (position, child) in children.iter().enumerate().filter(|_| !traits.is_environment) {
            let inner = &self.entries[child.index()];
            size = size.saturating_add(inner.size);
            marks |= inner.marks;
            if !inner.loose.is_empty() {
                let bound = if traits.has_binders { &shape.bound[position] } else { &Depth::ZERO };
                reach =
                    std::array::from_fn(|space| reach[space].max(inner.reach[space].saturating_sub(bound.0[space])));
            }
        }
        let loose = match self.vocabulary.variables.len() {
            ..=INLINE_SPACES => SpaceSet::having(&reach, |count| count > 0),
            _ => self.add_wide_reach(shape, args[0], children),
        };
        let arity = traits.arity;
        self.entries.push(Entry {
            con,
            args,
            reach,
            size,
            arity,
            loose,
            marks,
            shared: false,
            hint: None,
            parent: Term::NONE,
        });
    }

    /// Gives the spaces in which the new term has a loose variable.
    #[cold]
    fn add_wide_reach(&mut self, shape: &Shape, payload: Term, children: &[Term]) -> SpaceSet {
        let mut reach = Depth::ZERO;
        if let Kind::Variable(space) = shape.declared.kind {
            reach = Depth::of(space, payload.0 + 1);
        }
        for (&bound, &arg) in shape.bound.iter().zip(children).filter(|_| shape.declared.sort != ENV) {
            reach = reach.zip(self.reach(arg).minus(bound), u32::max);
        }
        self.wide_reaches.push(reach);
        SpaceSet::having(&reach.0, |count| count > 0)
    }

    pub fn variable(&mut self, space: usize, index: u32) -> Term {
        if let Some(&known) = self.variables[space].get(index as usize).filter(|&&known| known != Term::NONE) {
            self.work += 1;
            return known;
        }
        let variable = self.make_con(self.vocabulary.variables[space], &[Term(index)]);
        if let Some(slot) = self.variables[space].get_mut(index as usize) {
            *slot = variable;
        }
        variable
    }

    /// The de Bruijn index of a variable.
    pub fn payload(&self, term: Term) -> u32 {
        self.entries[term.index()].args[0].0
    }

    pub fn con(&self, term: Term) -> ConId {
        self.entries[term.index()].con as ConId
    }

    pub fn shape(&self, term: Term) -> &'v Shape {
        &self.vocabulary.shapes[self.con(term)]
    }

    pub fn symbol(&self, term: Term) -> Symbol {
        self.vocabulary.traits[self.con(term)].symbol
    }

    /// The space of the variables that have this term's sort.
    pub fn space_of(&self, term: Term) -> Option<usize> {
        self.vocabulary.space_of(self.shape(term).declared.sort)
    }

    pub fn parts(&self, term: Term) -> Parts {
        self.entries[term.index()].args
    }

    #[inline]
    pub fn children(&self, term: Term) -> &[Term] {
        let entry = &self.entries[term.index()];
        entry.args.get(..entry.arity.into()).unwrap_or_else(|| self.wide_children(term))
    }

    #[cold]
    fn wide_children(&self, term: Term) -> &[Term] {
        &self.wide_arguments[&term]
    }

    pub fn arg(&self, term: Term, position: usize) -> Term {
        self.entries[term.index()].args.get(position).copied().unwrap_or_else(|| self.wide_children(term)[position])
    }

    /// The subterm that these argument positions lead to.
    pub fn at(&self, term: Term, path: &[usize]) -> Option<Term> {
        path.iter().try_fold(term, |term, &position| self.children(term).get(position).copied())
    }

    /// How many binders the term needs around it.
    #[inline]
    pub fn reach(&self, term: Term) -> Depth {
        self.wide_reaches.get(term.index()).copied().unwrap_or_else(|| {
            let mut reach = [0; MAX_SPACES];
            reach[..INLINE_SPACES].copy_from_slice(&self.entries[term.index()].reach);
            Depth(reach)
        })
    }

    pub fn is_closed(&self, term: Term) -> bool {
        self.loose(term).is_empty()
    }

    /// The spaces in which the term has a loose variable.
    #[inline]
    pub fn loose(&self, term: Term) -> SpaceSet {
        self.entries[term.index()].loose
    }

    #[inline]
    fn reach_in(&self, term: Term, space: usize) -> u32 {
        let inline = self.entries[term.index()].reach.get(space);
        inline.copied().unwrap_or_else(|| self.wide_reaches[term.index()].0[space])
    }

    pub fn mark_shared(&mut self, term: Term) {
        self.entries[term.index()].shared = true;
    }

    pub fn is_shared(&self, term: Term) -> bool {
        self.entries[term.index()].shared
    }

    /// The size as a tree, up to 65,535.
    pub fn size(&self, term: Term) -> usize {
        self.entries[term.index()].size.into()
    }

    pub fn has_annotation(&self, term: Term) -> bool {
        self.entries[term.index()].marks & ANNOTATED != 0
    }

    pub fn has_allocated_part(&self, term: Term) -> bool {
        self.entries[term.index()].marks & ALLOCATED != 0
    }

    /// The term of another store, whose arguments have these copies here. It keeps any names that it has here.
    #[inline]
    pub fn copy(&mut self, from: &Store, term: Term, copy_of: impl Fn(Term) -> Term) -> Term {
        let con = from.con(term);
        let copy = match (from.shape(term).declared.kind, from.children(term)) {
            (Kind::Variable(space), _) => self.variable(space, from.payload(term)),
            (Kind::Atom, _) => self.atom(from.symbol(term), from.text(term)),
            (Kind::Node, args) if args.len() > INLINE_ARGS => {
                self.make_wide(con, &Vec::from_iter(args.iter().map(|&arg| copy_of(arg))))
            }
            (Kind::Node, args) => {
                self.make_padded(con, std::array::from_fn(|at| args.get(at).map_or(Term::NONE, |&arg| copy_of(arg))))
            }
        };
        if let Some(names) = from.binder_names(term).filter(|_| self.hint(copy).is_none()) {
            self.rename(copy, names);
        }
        copy
    }

    /// The same constructor and names over other arguments.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        let rebuilt = self.make_con(self.con(term), args);
        self.take_after(term, rebuilt)
    }

    #[inline]
    fn take_after(&mut self, term: Term, rebuilt: Term) -> Term {
        self.entries[rebuilt.index()].shared |= self.is_shared(term);
        self.suggest(rebuilt, self.hint(term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use certify_kernel::library::Library;

    #[test]
    fn equal_terms_are_one_term_also_after_truncation() {
        let text = "sort tree\nconstructor leaf: tree\nconstructor pair(tree, tree): tree\n\
                    constructor wide(tree, tree, tree, tree, tree, tree): tree";
        let vocabulary =
            Vocabulary::new(&Library::parse(&[("trees", text)]).unwrap().signature, vec![], &[], &[]).unwrap();
        let mut store = Store::new(&vocabulary);
        let mut random = fastrand::Rng::with_seed(1);
        let mut made = vec![Vec::new()];
        store.make(Symbol::of("leaf"), &[]);
        for _ in 0..6000 {
            let (name, arity) = if random.bool() { ("pair", 2) } else { ("wide", 6) };
            let last = Term(random.u32(..made.len() as u32));
            let args = [vec![Term(random.u32(..made.len() as u32)); arity - 1], vec![last]].concat();
            let expected = made.iter().position(|known| *known == args).unwrap_or(made.len());
            let term = store.make(Symbol::of(name), &args);
            assert_eq!((term.index(), store.children(term)), (expected, &args[..]));
            made.extend((expected == made.len()).then_some(args));
            if random.u8(..10) == 0 {
                made.truncate(random.usize(1..=made.len()));
                store.truncate(made.len());
            }
        }
    }
}
