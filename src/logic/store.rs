//! The hash-consed store of terms. Equal terms, up to the names of binders, are the same [`Term`].

use super::names::C;
use super::theory::{MAX_ARGS, Shape, Theory};
use bigdecimal::BigDecimal;
use certify_kernel::signature::{ConId, Depth, ENV, Kind};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::rc::Rc;

/// A term of any sort: a type, a row, a label or an environment too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    /// Fills the unused places of an array.
    pub const NONE: Term = Term(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names of a term's binders, with spaces between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint(u32);

/// A new entry costs memory, so it counts as more work than finding an old one.
pub const NEW_ENTRY_WORK: u64 = 8;

#[derive(Clone, Copy)]
struct Entry {
    con: u16,
    /// A variable or an atom has its index in the first place.
    args: [Term; MAX_ARGS],
    reach: Depth,
    /// The size as a tree, saturating.
    size: u16,
    ascribed: bool,
    /// It has a location in it, whose type only its own environment knows.
    located: bool,
    /// It is the value of an abbreviation, or was made from one by substitution.
    shared: bool,
    hint: Option<std::num::NonZeroU32>,
    /// The first term that had this one as its newest argument, or [`Term::NONE`].
    parent: Term,
}

pub struct Store {
    pub theory: &'static Theory,
    entries: Vec<Entry>,
    /// The index of each entry that is no `parent`, with its hash, so that growing the table does not visit the
    /// entries. Most new terms are parents, and so are made without a visit to far memory.
    table: HashTable<(u32, u32)>,
    texts: Vec<Rc<str>>,
    text_index: FxHashMap<Rc<str>, u32>,
    numbers: FxHashMap<u32, Rc<BigDecimal>>,
    pub work: u64,
}

/// A copy of unknown length would be a call, and this is on the hottest path.
pub(super) fn padded(terms: &[Term]) -> [Term; MAX_ARGS] {
    assert!(terms.len() <= MAX_ARGS);
    std::array::from_fn(|at| terms.get(at).copied().unwrap_or(Term::NONE))
}

/// The table reads both the low and the high bits.
fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn hash(con: u16, args: &[Term; MAX_ARGS]) -> u32 {
    let pair = |low: Term, high: Term| u64::from(low.0) | u64::from(high.0) << 32;
    FxBuildHasher.hash_one((pair(args[0], args[1]), pair(args[2], args[3]), pair(args[4], Term(con.into())))) as u32
}

impl Store {
    pub fn new(theory: &'static Theory) -> Store {
        let (table, text_index, numbers) = Default::default();
        Store { theory, entries: Vec::new(), table, texts: vec!["".into()], text_index, numbers, work: 0 }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Every term, each after its arguments.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (0..self.entries.len() as u32).map(Term)
    }

    /// Forgets the terms made since there were `count`.
    pub fn truncate(&mut self, count: usize) {
        for term in (count as u32..self.entries.len() as u32).map(Term) {
            if let Some(child) = self.children(term).iter().max().copied() {
                let parent = &mut self.entries[child.index()].parent;
                *parent = if *parent == term { Term::NONE } else { *parent };
            }
        }
        self.entries.truncate(count);
        self.table.retain(|(index, _)| (*index as usize) < count);
    }

    pub fn make(&mut self, kind: C, args: &[Term]) -> Term {
        self.make_con(self.theory.con(kind), args)
    }

    pub fn make_con(&mut self, con: ConId, given: &[Term]) -> Term {
        let args = padded(given);
        let is_node = self.theory.shapes[con].declared.kind == Kind::Node;
        let (con, new) = (con as u16, Term(self.entries.len() as u32));
        let is_it = |entry: &Entry| (entry.con, &entry.args) == (con, &args);
        let found = match given
            .iter()
            .max()
            .filter(|_| is_node)
            .map(|child| (child, self.entries[child.index()].parent))
        {
            Some((child, Term::NONE)) => {
                self.entries[child.index()].parent = new;
                new
            }
            Some((_, parent)) if is_it(&self.entries[parent.index()]) => parent,
            _ => {
                let key = hash(con, &args);
                let same = |&(index, hash): &(u32, u32)| hash == key && is_it(&self.entries[index as usize]);
                Term(self.table.entry(widened(key), same, |&(_, hash)| widened(hash)).or_insert((new.0, key)).get().0)
            }
        };
        if found == new {
            self.entries.push(self.summarise(con, args));
        }
        self.work += if found == new { NEW_ENTRY_WORK } else { 1 };
        found
    }

    fn summarise(&self, con: u16, args: [Term; MAX_ARGS]) -> Entry {
        let shape = &self.theory.shapes[con as usize];
        let (ascribed, located) = (shape.kind == C::Ascribe, shape.kind == C::Location);
        let (reach, parent) = (Depth::ZERO, Term::NONE);
        let mut entry = Entry { con, args, reach, size: 1, ascribed, located, shared: false, hint: None, parent };
        if let Kind::Variable(space) = shape.declared.kind {
            entry.reach = Depth::of(space, args[0].0 + 1);
        }
        for (param, arg) in shape.declared.params.iter().zip(args).filter(|_| shape.declared.sort != ENV) {
            let inner = &self.entries[arg.index()];
            entry.reach = entry.reach.zip(inner.reach.minus(param.depth), u32::max);
            entry.size = entry.size.saturating_add(inner.size);
            entry.ascribed |= inner.ascribed;
            entry.located |= inner.located;
        }
        entry
    }

    pub fn variable(&mut self, space: usize, index: u32) -> Term {
        self.make_con(self.theory.library.signature.variables[space], &[Term(index)])
    }

    fn intern(&mut self, text: &str) -> u32 {
        if let Some(&index) = self.text_index.get(text) {
            return index;
        }
        let (index, text): (u32, Rc<str>) = (self.texts.len() as u32, text.into());
        self.work += text.len() as u64;
        self.texts.push(text.clone());
        self.text_index.insert(text, index);
        index
    }

    /// A label, or a number in its shortest form.
    pub fn atom(&mut self, kind: C, text: &str) -> Term {
        let index = self.intern(text);
        self.make(kind, &[Term(index)])
    }

    pub fn label(&mut self, text: &str) -> Term {
        self.atom(C::Label, text)
    }

    pub fn number(&mut self, value: BigDecimal) -> Term {
        let mut text = value.to_plain_string();
        if text.contains('.') {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        // Converting between bases takes quadratic time.
        self.work += (text.len() as u64 / 128).pow(2);
        let term = self.atom(C::Number, &text);
        let scale = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        self.numbers.entry(self.payload(term)).or_insert_with(|| value.with_scale(scale as i64).into());
        term
    }

    pub fn number_value(&self, term: Term) -> Option<Rc<BigDecimal>> {
        self.numbers.get(&self.payload(term)).cloned().or_else(|| self.text(term).parse().ok().map(Rc::new))
    }

    /// The text of a label or a number.
    pub fn text(&self, term: Term) -> &str {
        &self.texts[self.payload(term) as usize]
    }

    /// The de Bruijn index of a variable.
    pub fn payload(&self, term: Term) -> u32 {
        self.entries[term.index()].args[0].0
    }

    pub fn con(&self, term: Term) -> ConId {
        self.entries[term.index()].con as ConId
    }

    pub fn shape(&self, term: Term) -> &'static Shape {
        &self.theory.shapes[self.con(term)]
    }

    pub fn kind(&self, term: Term) -> C {
        self.shape(term).kind
    }

    /// The space of the variables that have this term's sort.
    pub fn space_of(&self, term: Term) -> Option<usize> {
        let (sort, variables) = (self.shape(term).declared.sort, &self.theory.library.signature.variables);
        variables.iter().position(|&con| self.theory.shapes[con].declared.sort == sort)
    }

    /// The arguments, padded for use in a slice pattern.
    pub fn args(&self, term: Term) -> [Term; MAX_ARGS] {
        self.entries[term.index()].args
    }

    pub fn children(&self, term: Term) -> &[Term] {
        &self.entries[term.index()].args[..self.shape(term).declared.params.len()]
    }

    pub fn arg(&self, term: Term, position: usize) -> Term {
        self.entries[term.index()].args[position]
    }

    /// The subterm that these argument positions lead to.
    pub fn at(&self, term: Term, path: &[usize]) -> Option<Term> {
        path.iter().try_fold(term, |term, &position| self.children(term).get(position).copied())
    }

    /// The cells of a row, or of another sorted list, without the rest of the list in each.
    pub fn cells(&self, list: Term) -> Vec<[Term; MAX_ARGS]> {
        let cells = std::iter::successors(Some(list), |&cell| self.children(cell).last().copied());
        cells.take_while(|&cell| self.shape(cell).declared.sorted).map(|cell| self.args(cell)).collect()
    }

    /// A sorted list from its labels, in order, and what stands at each.
    pub fn list(&mut self, cell: C, end: C, items: &[(Term, Term)]) -> Term {
        let end = self.make(end, &[]);
        items.iter().rev().fold(end, |rest, &(label, item)| self.make(cell, &[label, item, rest]))
    }

    /// An object type from the label, the variance and the type of each method, in order. With Self types those types
    /// are under the Self variable; without, the variances are ignored.
    pub fn object_type(&mut self, has_self: bool, components: &[[Term; 3]]) -> Term {
        let end = self.make(if has_self { C::NoComponents } else { C::NoFields }, &[]);
        let row = components.iter().rev().fold(end, |rest, &[label, variance, ty]| match has_self {
            true => self.make(C::Component, &[label, variance, ty, rest]),
            false => self.make(C::Field, &[label, ty, rest]),
        });
        self.make(if has_self { C::SelfType } else { C::ObjectType }, &[row])
    }

    /// How many binders the term needs around it.
    pub fn reach(&self, term: Term) -> Depth {
        self.entries[term.index()].reach
    }

    pub fn is_closed(&self, term: Term) -> bool {
        self.reach(term) == Depth::ZERO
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

    pub fn has_ascription(&self, term: Term) -> bool {
        self.entries[term.index()].ascribed
    }

    pub fn has_location(&self, term: Term) -> bool {
        self.entries[term.index()].located
    }

    pub fn new_hint(&mut self, names: &str) -> Hint {
        Hint(self.intern(names))
    }

    pub fn hint(&self, term: Term) -> Option<Hint> {
        self.entries[term.index()].hint.map(|hint| Hint(hint.get()))
    }

    pub fn binder_names(&self, term: Term) -> Option<&str> {
        self.hint(term).map(|hint| &*self.texts[hint.0 as usize])
    }

    /// The first names that a term gets are the ones that it keeps.
    pub fn suggest(&mut self, term: Term, hint: Option<Hint>) -> Term {
        let kept = &mut self.entries[term.index()].hint;
        *kept = kept.or(hint.and_then(|hint| hint.0.try_into().ok()));
        term
    }

    /// Overrides the names that a term has.
    pub fn rename(&mut self, term: Term, names: &str) {
        self.entries[term.index()].hint = self.intern(names).try_into().ok();
    }

    pub fn make_named(&mut self, kind: C, args: &[Term], names: &str) -> Term {
        let (term, hint) = (self.make(kind, args), self.new_hint(names));
        self.suggest(term, Some(hint))
    }

    /// The same constructor and names over other arguments.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        let rebuilt = self.make_con(self.con(term), args);
        self.entries[rebuilt.index()].shared |= self.is_shared(term);
        self.suggest(rebuilt, self.hint(term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_terms_are_one_term_also_after_truncation() {
        let (mut store, mut random) = (Store::new(Theory::standard().unwrap()), fastrand::Rng::with_seed(1));
        let mut made = vec![[Term::NONE; 2]];
        store.make(C::Top, &[]);
        for _ in 0..3000 {
            let args = [(); 2].map(|()| Term(random.u32(..made.len() as u32)));
            let expected = made.iter().position(|known| *known == args).unwrap_or(made.len());
            assert_eq!(store.make(C::Arrow, &args).index(), expected);
            made.extend((expected == made.len()).then_some(args));
            if random.u8(..10) == 0 {
                made.truncate(random.usize(1..=made.len()));
                store.truncate(made.len());
            }
        }
    }
}
