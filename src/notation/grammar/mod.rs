//! Reads terms and judgements by the templates of their calculus.
//!
//! The chart finds every way in which the tokens fit the productions. Those readings are then built in the store, where
//! scope rules some out and a few preferences choose among the others. Two different terms that are left are an error.
//! A long text is first tried in a faster way, which takes only what plainly has one reading.

mod chart;
mod messages;
mod reading;
mod scopes;
mod tokens;
mod watch;

pub use scopes::Scope;
pub use tokens::{Token, is_result_sign, skip_blanks};
pub use watch::{Sighting, Watch};

use super::source::{Span, SyntaxError};
use crate::term::{Store, Term};
use crate::theory::Theory;
use crate::theory::productions::Productions;
use crate::theory::productions::lexicon::kind;
use certify_kernel::signature::{ENV, SortId};
use chart::{Chart, Direct, Stop};
use reading::{Evaluation, Failure, Problem};
use scopes::{Abbreviation, Binding, Scopes};
use smallvec::SmallVec;
use std::ops::Range;
use tokens::Words;

/// The work that a text may take: this much, and some more for each token.
const FREE_WORK: u64 = 10_000_000;
const WORK_PER_TOKEN: u64 = 200;
/// The most for one term, which bounds the memory.
const MOST_WORK_AT_ONCE: u64 = 60_000_000;
/// A text with fewer tokens does not pay for the states of [`Direct`].
pub const TOKENS_OF_A_LONG_TEXT: usize = 1000;

/// What some tokens stand for.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub sort: SortId,
    /// A judgement is a term too, with [`blank`] for each `_`.
    pub term: Term,
    /// After an environment, or the last one of a judgement, it has the entries. Otherwise it is as before.
    pub scope: Scope,
}

pub struct Reader<'a> {
    theory: &'a Theory,
    productions: &'a Productions,
    text: &'a str,
    /// The last is the end.
    tokens: Vec<Token>,
    words: Words<'a>,
    scopes: Scopes,
    chart: Chart<'a>,
    direct: Option<Direct<'a>>,
    /// What it has done apart from the chart and the scopes.
    work: u64,
    pub watch: Option<&'a mut Watch>,
}

impl<'a> Reader<'a> {
    /// For `text` from the byte `from` on.
    pub fn new(
        theory: &'a Theory,
        productions: &'a Productions,
        store: &mut Store,
        text: &'a str,
        from: usize,
    ) -> Self {
        Reader::of_pieces(theory, productions, store, text, std::iter::once(from..text.len()))
    }

    /// For these ranges of `text`, one after the other. The tokens of each have an end of their own.
    pub fn of_pieces(
        theory: &'a Theory,
        productions: &'a Productions,
        store: &mut Store,
        text: &'a str,
        pieces: impl Iterator<Item = Range<usize>>,
    ) -> Self {
        let mut words = Words::default();
        let each =
            pieces.map(|piece| tokens::tokens(&productions.lexicon, &text[..piece.end], piece.start, &mut words));
        let joined = each.reduce(|mut earlier, later| {
            earlier.extend(later);
            earlier
        });
        let tokens = joined.unwrap_or_default();
        let empty = theory.vocabulary.empty_environment.map(|con| store.make_con(con, &[]));
        let scopes = Scopes::new(words.texts.len(), theory.vocabulary.variables.len(), empty);
        let chart = Chart::new(productions);
        let direct = Direct::new(&chart).filter(|_| tokens.len() >= TOKENS_OF_A_LONG_TEXT);
        Reader { theory, productions, text, tokens, words, scopes, chart, direct, work: 0, watch: None }
    }

    /// The last is the end.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The different words of the text.
    pub fn words(&self) -> &[&'a str] {
        &self.words.texts
    }

    pub fn token_text(&self, at: usize) -> &'a str {
        let span = self.tokens[at].span;
        &self.text[span.start as usize..span.end as usize]
    }

    /// Without tokens, it is the place just after the one before.
    pub fn span(&self, tokens: Range<usize>) -> Span {
        let end = self.tokens[tokens.end.max(1) - 1].span.end;
        Span { start: if tokens.is_empty() { end } else { self.tokens[tokens.start].span.start }, end }
    }

    pub fn read(
        &mut self,
        store: &mut Store,
        tokens: Range<usize>,
        sort: SortId,
        scope: Scope,
    ) -> Result<Reading, SyntaxError> {
        Ok(self.read_any(store, tokens, &[sort], scope)?[0])
    }

    /// The best readings of some tokens: at least one, and at most one for each of `sorts`.
    pub fn read_any(
        &mut self,
        store: &mut Store,
        tokens: Range<usize>,
        sorts: &[SortId],
        scope: Scope,
    ) -> Result<Vec<Reading>, SyntaxError> {
        let readings = self.readings(store, tokens.clone(), sorts, scope);
        readings.map_err(|failure| self.explain(store, failure, tokens, sorts, scope))
    }

    /// The one term that the whole text stands for. It words no error, so the printer can use it.
    pub fn read_all(&mut self, store: &mut Store, sort: SortId, scope: Scope) -> Option<Term> {
        Some(self.readings(store, 0..self.tokens.len() - 1, &[sort], scope).ok()?[0].term)
    }

    fn readings(
        &mut self,
        store: &mut Store,
        tokens: Range<usize>,
        sorts: &[SortId],
        scope: Scope,
    ) -> Result<Vec<Reading>, Failure> {
        if let Some(watch) = &mut self.watch {
            watch.outermost = scope;
        }
        let most_work = self.allowed_work().min(self.work_done() + MOST_WORK_AT_ONCE);
        if let Some(reading) = self.only_reading(store, tokens.clone(), sorts, scope, most_work) {
            return Ok(vec![reading]);
        }
        self.fill_chart(tokens.clone(), self.tokens.last().copied(), sorts, most_work).map_err(|stop| match stop {
            Stop::At(at) => Failure { token: tokens.start + at, problem: Problem::Misfit },
            Stop::OutOfWork => Failure::OUT_OF_WORK,
        })?;
        Evaluation::new(self, store, tokens, most_work).best(sorts, scope)
    }

    /// `None` says nothing: the full chart then finds the readings, or the fault.
    fn only_reading(
        &mut self,
        store: &mut Store,
        tokens: Range<usize>,
        sorts: &[SortId],
        scope: Scope,
        most_work: u64,
    ) -> Option<Reading> {
        let direct = self.direct.as_mut().filter(|_| self.watch.is_none())?;
        let abbreviated = |token: Token| {
            let meanings = if token.is(kind::NAME) { &self.scopes.abbreviations[token.word()][..] } else { &[] };
            meanings.iter().fold(0, |sorts, meaning| sorts | 1 << meaning.sort)
        };
        let text = (&self.tokens[tokens.clone()], *self.tokens.last()?);
        let root = direct.fill(&mut self.chart, text, sorts, abbreviated)?;
        Evaluation::new(self, store, tokens, most_work).only(root, scope)
    }

    fn fill_chart(
        &mut self,
        tokens: Range<usize>,
        last: Option<Token>,
        sorts: &[SortId],
        most_work: u64,
    ) -> Result<(), Stop> {
        let abbreviates = |token: Token, sort: SortId| self.scopes.abbreviation(token.word(), sort).is_some();
        let left = most_work.saturating_sub(self.work + self.scopes.work);
        self.chart.fill(&self.tokens[tokens], last, sorts, abbreviates, left)
    }

    /// The nodes of these sorts that have all the tokens of the chart.
    fn roots(&self, sorts: &[SortId]) -> SmallVec<[chart::Index; 4]> {
        let is_wanted = |node: chart::Node| {
            sorts.contains(&node.sort.into()) && node.level != crate::theory::productions::level::BLANK
        };
        self.chart.roots().filter(|&root| is_wanted(self.chart.node(root))).collect()
    }

    fn work_done(&self) -> u64 {
        self.work + self.chart.work + self.scopes.work
    }

    fn allowed_work(&self) -> u64 {
        FREE_WORK + WORK_PER_TOKEN * self.tokens.len() as u64
    }

    pub fn is_out_of_work(&self) -> bool {
        self.work_done() > self.allowed_work()
    }

    pub fn is_abbreviation(&self, name: Token) -> bool {
        !self.scopes.abbreviations[name.word()].is_empty()
    }

    /// Makes `name` stand for each of `readings` at its sort, in place of what `keyword` made it stand for before.
    pub fn abbreviate(&mut self, name: &str, keyword: &'static str, readings: &[Reading], scope: Scope) {
        let Some(word) = self.words.find(name) else { return };
        let meanings = &mut self.scopes.abbreviations[word];
        meanings.retain(|old| old.keyword != keyword && readings.iter().all(|new| new.sort != old.sort));
        let meaning = |new: &Reading| Abbreviation { sort: new.sort, term: new.term, scope, after: new.scope, keyword };
        meanings.extend(readings.iter().map(meaning));
    }

    pub fn forget_abbreviation(&mut self, name: &str) {
        if let Some(word) = self.words.find(name) {
            self.scopes.abbreviations[word].clear();
        }
    }

    /// The scope with one more variable.
    pub fn bind(&mut self, scope: Scope, space: usize, name: &str) -> Scope {
        let binding = Binding { space: Some(space), name: self.words.find(name), env: self.scopes.env(scope) };
        self.scopes.extend(scope, binding)
    }

    /// The scope without its latest `count` bindings.
    pub fn outside(&self, scope: Scope, count: usize) -> Scope {
        (0..count).fold(scope, |scope, _| self.scopes.outer(scope))
    }

    /// The environment of a scope, if it has entries.
    pub fn environment(&self, scope: Scope) -> Option<Term> {
        self.scopes.env(scope).filter(|_| scope != Scope::default())
    }

    /// The name of each entry that `inner` adds to `outer`. It is empty for one that binds nothing.
    pub fn entry_names(&self, outer: Scope, inner: Scope) -> Vec<&'a str> {
        let name = |binding: &Binding| binding.name.map_or("", |word| self.words.texts[word]);
        self.scopes.between(outer, inner).iter().map(name).collect()
    }

    /// The name of a variable of `scope` that `term` has free, outside its own `binders`.
    pub fn free_name(&self, store: &Store, term: Term, binders: &[usize], scope: Scope) -> Option<&'a str> {
        if store.is_closed(term) || store.shape(term).declared.sort == ENV {
            return None;
        }
        let bindings = self.scopes.between(Scope::default(), scope);
        (0..self.theory.vocabulary.variables.len()).find_map(|space| {
            let own = binders.iter().filter(|&&its| its == space).count();
            let index = (store.reach(term).0[space] as usize).checked_sub(own + 1)?;
            let binding = bindings.iter().rev().filter(|binding| binding.space == Some(space)).nth(index)?;
            Some(binding.name.map_or("_", |word| self.words.texts[word]))
        })
    }
}

/// `smallvec![item; count]`, without a call where it fits inline.
#[inline(always)]
fn repeated<T: Copy>(item: T, count: usize) -> SmallVec<[T; 8]> {
    if count <= 8 { SmallVec::from_buf_and_len([item; 8], count) } else { SmallVec::from_elem(item, count) }
}
