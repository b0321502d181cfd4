//! Builds the terms of the chart's nodes, and chooses among the ways to read one.

mod names;
mod plain;

use super::chart::{EMPTY, Index};
use super::scopes::{Binding, Scope};
use super::tokens::{Token, Word, unquoted};
use super::{Reader, Reading, repeated};
use crate::notation::source::MAX_NESTING;
use crate::term::{Store, Term, with_stack};
use crate::theory::productions::lexicon::kind;
use crate::theory::productions::{Argument, Construction, Meaning, Part, Production, level};
use certify_kernel::certificate::{MAX_LABEL_BYTES, MAX_NUMBER_BYTES};
use certify_kernel::signature::{ENV, JUDGEMENT, SortId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops::Range;

/// What counts against a reading. Of two, the one with the lesser sum wins.
pub(super) mod doubt {
    /// It is written in a way that the calculus does not declare, or takes a word or a sign of the calculus for part of
    /// a number. So `n -1` is a difference where there are differences.
    pub const UNUSUAL: u32 = 1;
    /// It takes a keyword or a name in scope for a label, or splits a number.
    pub const UNLIKELY: u32 = 2;
}

/// One reading of a node.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub term: Term,
    pub scope: Scope,
    pub doubt: u32,
    /// How many binders in it reach as far right as they can, and the sum of the positions where they end.
    open_binders: u32,
    reach: u64,
    /// An index into the ambiguities, if some part of it has two readings.
    ambiguity: Option<u32>,
}

/// Why a reading is none.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    pub token: usize,
    pub problem: Problem,
}

#[derive(Clone, Copy)]
pub(super) enum Problem {
    /// No reading of the tokens before it can take this one, or end before it.
    Misfit,
    UnknownName(SortId, Scope),
    RepeatedLabel(Term),
    /// The cells bind variables of each other, so they cannot be moved.
    Unsorted,
    BlankInput,
    /// The template shows a binder twice, which has the name at this token too.
    OtherName(usize),
    OtherTerm,
    /// An environment does not start from the assumptions.
    OtherStart,
    Ambiguous {
        end: usize,
        scope: Scope,
        terms: [Term; 2],
    },
    Limit(Limit),
}

#[derive(Clone, Copy)]
pub(super) enum Limit {
    Work,
    Nesting,
    Label,
    Number,
}

impl Failure {
    pub const OUT_OF_WORK: Failure = Failure { token: 0, problem: Problem::Limit(Limit::Work) };
}

pub(super) type Outcome = Result<Candidate, Failure>;

impl Candidate {
    pub fn new(term: Term, scope: Scope, doubt: u32) -> Candidate {
        Candidate { term, scope, doubt, open_binders: 0, reach: 0, ambiguity: None }
    }

    pub fn absorb(&mut self, part: Candidate) {
        self.doubt = self.doubt.saturating_add(part.doubt);
        self.open_binders = self.open_binders.saturating_add(part.open_binders);
        self.reach = self.reach.saturating_add(part.reach);
        self.ambiguity = self.ambiguity.or(part.ambiguity);
    }

    /// The better one is less.
    fn compare(&self, other: &Candidate) -> Ordering {
        let by_reach =
            if self.open_binders == other.open_binders { other.reach.cmp(&self.reach) } else { Ordering::Equal };
        self.doubt.cmp(&other.doubt).then(by_reach)
    }
}

/// A production with what stands in its slots.
pub(super) struct Use<'u> {
    pub production: &'u Production,
    pub children: &'u [Index],
    /// Positions among all the tokens.
    pub tokens: Range<usize>,
    pub scope: Scope,
}

pub(super) struct Evaluation<'e, 'a, 'v> {
    pub reader: &'e mut Reader<'a>,
    pub store: &'e mut Store<'v>,
    /// The tokens of the chart.
    tokens: Range<usize>,
    /// Some of them could be `_` or a part of a number.
    has_doubtful_signs: bool,
    /// The chart has just one reading, so there is nothing to weigh.
    is_certain: bool,
    known: FxHashMap<(Index, Scope), Outcome>,
    ambiguities: Vec<Failure>,
    /// The token of the label of each cell that is not yet sorted into its list.
    pub labels: FxHashMap<Term, usize>,
    nesting: usize,
    most_work: u64,
    /// That of the store before.
    store_work: u64,
}

impl<'e, 'a, 'v> Evaluation<'e, 'a, 'v> {
    pub fn new(reader: &'e mut Reader<'a>, store: &'e mut Store<'v>, tokens: Range<usize>, most_work: u64) -> Self {
        let kinds = reader.tokens[tokens.clone()].iter().fold(0, |kinds, token| kinds | token.kinds);
        Evaluation {
            has_doubtful_signs: kinds & (kind::SIGN | kind::POINT | kind::BLANK) != 0,
            store_work: store.work,
            reader,
            store,
            tokens,
            is_certain: false,
            known: FxHashMap::default(),
            ambiguities: Vec::new(),
            labels: FxHashMap::default(),
            nesting: 0,
            most_work,
        }
    }

    /// The reading at each sort where there is one that is as good as any.
    pub fn best(mut self, sorts: &[SortId], scope: Scope) -> Result<Vec<Reading>, Failure> {
        let outcomes: SmallVec<[_; 2]> =
            sorts.iter().filter_map(|&sort| Some((sort, self.whole(sort, scope)?))).collect();
        self.reader.work += self.store.work - self.store_work;
        let failures = || outcomes.iter().filter_map(|(_, outcome)| outcome.err());
        if let Some(limit) = failures().find(|failure| matches!(failure.problem, Problem::Limit(_))) {
            return Err(limit);
        }
        let candidates = || outcomes.iter().filter_map(|(sort, outcome)| Some((*sort, outcome.ok()?)));
        let Some(least) = candidates().map(|(_, candidate)| candidate.doubt).min() else {
            return Err(failures()
                .reduce(further)
                .unwrap_or(Failure { token: self.tokens.end, problem: Problem::Misfit }));
        };
        let reading = |(sort, Candidate { term, scope, ambiguity, .. })| match ambiguity {
            Some(index) => Err(self.ambiguities[index as usize]),
            None => Ok(Reading { sort, term, scope }),
        };
        candidates().filter(|(_, candidate)| candidate.doubt == least).map(reading).collect()
    }

    fn whole(&mut self, sort: SortId, scope: Scope) -> Option<Outcome> {
        let tokens = self.tokens.clone();
        if tokens.is_empty() {
            let production = self.reader.productions.tables.empty_of_sort[sort]?;
            return Some(self.empty(production, tokens.start, scope));
        }
        let mut best = None;
        for root in self.reader.roots(&[sort]) {
            let outcome = self.placed(root, scope, false).and_then(|candidate| self.in_order(candidate));
            best = Some(best.map_or(outcome, |best| self.choose(best, outcome, tokens.clone(), scope)));
        }
        best
    }

    /// The position among all the tokens of one of the chart.
    pub fn position(&self, index: Index) -> usize {
        self.tokens.start + index as usize
    }

    pub fn token(&self, index: Index) -> Token {
        self.reader.tokens[self.position(index)]
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.reader.work += work as u64;
        let is_left = self.reader.work_done() + (self.store.work - self.store_work) <= self.most_work;
        if is_left { Ok(()) } else { Err(Failure::OUT_OF_WORK) }
    }

    #[inline(always)]
    fn node(&mut self, index: Index, scope: Scope) -> Outcome {
        if self.is_certain && self.is_plain(index) {
            return self.plain(index, scope, 0).map(|term| Candidate::new(term, scope, 0));
        }
        self.weighed(index, scope)
    }

    fn weighed(&mut self, index: Index, scope: Scope) -> Outcome {
        let has_choices = self.reader.chart.has_choices;
        if has_choices && let Some(&known) = self.known.get(&(index, scope)) {
            return known;
        }
        let node = self.reader.chart.node(index);
        let tokens = self.position(node.start)..self.position(node.end);
        let deepens = usize::from(tokens.len() > 1 && usize::from(node.sort) != JUDGEMENT);
        if self.nesting + deepens > MAX_NESTING {
            return Err(Failure { token: tokens.start, problem: Problem::Limit(Limit::Nesting) });
        }
        self.nesting += deepens;
        let outcome = with_stack(|| self.best_way(index, tokens.clone(), scope));
        if let (Some(_), Ok(candidate)) = (&self.reader.watch, &outcome) {
            self.reader.sight(tokens, scope, candidate.term);
        }
        self.nesting -= deepens;
        if has_choices {
            self.known.insert((index, scope), outcome);
        }
        outcome
    }

    #[inline(always)]
    fn best_way(&mut self, node: Index, tokens: Range<usize>, scope: Scope) -> Outcome {
        let mut way = self.reader.chart.first_way(node);
        if self.reader.chart.next_way(way).is_none() {
            return self.way(way, tokens, scope);
        }
        let mut best = self.way(way, tokens.clone(), scope);
        while let Some(next) = self.reader.chart.next_way(way).filter(|_| !is_limit(&best)) {
            way = next;
            let other = self.way(way, tokens.clone(), scope);
            best = self.choose(best, other, tokens.clone(), scope);
        }
        best
    }

    fn choose(&mut self, one: Outcome, other: Outcome, tokens: Range<usize>, scope: Scope) -> Outcome {
        match (one, other) {
            _ if is_limit(&one) => one,
            _ if is_limit(&other) => other,
            (Err(one), Err(other)) => Err(further(one, other)),
            (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
            (Ok(one), Ok(other)) => Ok(match one.compare(&other) {
                Ordering::Less => one,
                Ordering::Greater => other,
                Ordering::Equal => {
                    let mut ambiguity = one.ambiguity.or(other.ambiguity);
                    if ambiguity.is_none() && one.term != other.term {
                        ambiguity = Some(self.ambiguities.len() as u32);
                        let problem = Problem::Ambiguous { end: tokens.end, scope, terms: [one.term, other.term] };
                        self.ambiguities.push(Failure { token: tokens.start, problem });
                    }
                    Candidate { ambiguity, ..one }
                }
            }),
        }
    }

    #[inline(always)]
    fn way(&mut self, way: Index, tokens: Range<usize>, scope: Scope) -> Outcome {
        let (production, children) = self.reader.chart.parts(way);
        self.build(&Use { production: &self.reader.productions.all[production], children: &children, tokens, scope })
    }

    /// The term that is written as nothing before the token `at`.
    fn empty(&mut self, production: usize, at: usize, scope: Scope) -> Outcome {
        let production = &self.reader.productions.all[production];
        let children = repeated(EMPTY, production.slots.len());
        with_stack(|| self.build(&Use { production, children: &children, tokens: at..at, scope }))
    }

    /// The term in the hole at this offset.
    #[inline(always)]
    pub fn term(&mut self, used: &Use, offset: usize, scope: Scope, is_alone: bool) -> Outcome {
        match self.reader.productions.tables.empty[used.production.slots.start + offset] {
            Some(production) if used.children[offset] == EMPTY => self.empty(production, used.tokens.start, scope),
            _ => self.placed(used.children[offset], scope, is_alone),
        }
    }

    fn build(&mut self, used: &Use) -> Outcome {
        self.spend(4 + used.children.len())?;
        let mut candidate = match &used.production.meaning {
            Meaning::Construct(construction) => self.construct(construction, used),
            Meaning::NoEntries(_) => Ok(Candidate::new(self.env(used.scope), used.scope, 0)),
            Meaning::Group => self.term(used, 1, used.scope, false),
            Meaning::Name => self.name(used),
            Meaning::Label => self.label(used.children[0], used.scope),
            Meaning::Number => self.number(used),
            Meaning::Blank => Ok(Candidate::new(self.store.blank(), used.scope, 0)),
        }?;
        if used.production.is_fallback && !used.children.is_empty() {
            candidate.doubt = candidate.doubt.saturating_add(doubt::UNUSUAL);
        }
        Ok(candidate)
    }

    pub fn env(&self, scope: Scope) -> Term {
        self.reader.scopes.env(scope).expect("an environment has productions only if there is an empty one")
    }

    fn part(&self, used: &Use, offset: usize) -> Part {
        self.reader.productions.slots[used.production.slots.start + offset].part
    }

    #[inline(always)]
    fn construct(&mut self, construction: &Construction, used: &Use) -> Outcome {
        let declared = &self.reader.theory.shapes()[construction.con].declared;
        let names =
            if construction.twins.is_empty() { SmallVec::new() } else { self.binder_names(construction, used)? };
        let doubt = if self.has_doubtful_signs { self.signs_doubt(used) } else { 0 };
        let mut whole = Candidate::new(Term::NONE, used.scope, doubt);
        let mut args = repeated(Term::NONE, declared.params.len());
        let args = &mut args[..];
        if let Some((rest, end)) = args.last_mut().zip(construction.end) {
            *rest = self.store.make_con(end, &[]);
        }
        for argument in &construction.arguments {
            let param = &declared.params[argument.position];
            // An environment binds the variables of the arguments after it, up to the next one.
            let mut scope = if param.sort == ENV { used.scope } else { whole.scope };
            if !param.binders.is_empty() {
                let earlier: usize = declared.params[..argument.position].iter().map(|its| its.binders.len()).sum();
                for (&space, &name) in param.binders.iter().zip(&names[earlier..]) {
                    scope = self.reader.scopes.extend(scope, Binding { space: Some(space), name, env: None });
                }
            }
            let part = self.argument(construction, argument, used, scope)?;
            if ![Term::NONE, part.term].contains(&std::mem::replace(&mut args[argument.position], part.term)) {
                return Err(Failure { token: self.start_of(used, argument.offset), problem: Problem::OtherTerm });
            }
            whole.absorb(part);
            if param.sort == ENV {
                whole.scope = part.scope;
            }
        }
        if declared.sort == ENV {
            match args.first_mut() {
                Some(earlier) => *earlier = self.env(whole.scope),
                None if used.scope == Scope::default() => {}
                None => return Err(Failure { token: used.tokens.start, problem: Problem::OtherStart }),
            }
        }
        whole.term = self.store.make_con(construction.con, args);
        if names.iter().any(Option::is_some) && self.store.hint(whole.term).is_none() {
            self.suggest_names(whole.term, &names);
        }
        if declared.sort == ENV {
            let name = declared.binds.and_then(|_| *names.last()?);
            let entry = Binding { space: declared.binds, name, env: Some(whole.term) };
            whole.scope = self.reader.scopes.extend(whole.scope, entry);
        }
        if declared.sorted
            && let Some(label) = construction.arguments.first()
        {
            self.labels.insert(whole.term, self.start_of(used, label.offset));
        }
        if construction.is_open_ended {
            whole.absorb(Candidate {
                open_binders: 1,
                reach: used.tokens.end as u64,
                ..Candidate::new(whole.term, used.scope, 0)
            });
        }
        Ok(whole)
    }

    /// The first token of what stands at this offset.
    fn start_of(&self, used: &Use, offset: usize) -> usize {
        match (self.part(used, offset), used.children[offset]) {
            (_, EMPTY) => used.tokens.start,
            (Part::Hole(_), node) => self.position(self.reader.chart.node(node).start),
            (_, token) => self.position(token),
        }
    }

    #[inline(always)]
    fn argument(&mut self, construction: &Construction, argument: &Argument, used: &Use, scope: Scope) -> Outcome {
        let declared = &self.reader.theory.shapes()[construction.con].declared;
        let child = used.children[argument.offset];
        let is_hole = matches!(self.part(used, argument.offset), Part::Hole(_));
        let level = (is_hole && child != EMPTY).then(|| self.reader.chart.node(child).level);
        if level == Some(level::BLANK) || !is_hole && self.token(child).is(kind::BLANK) {
            if argument.position < self.reader.theory.mode(construction.con).inputs {
                return Err(Failure { token: self.start_of(used, argument.offset), problem: Problem::BlankInput });
            }
            return Ok(Candidate::new(self.store.blank(), scope, 0));
        }
        if !is_hole {
            return self.label(child, scope);
        }
        let mut part = self.term(used, argument.offset, scope, argument.is_alone)?;
        let is_last = argument.position + 1 == declared.params.len();
        let is_rest = is_last && declared.params[argument.position].sort == declared.sort;
        if is_rest && used.production.level == level::LIST && level == Some(level::NAME) {
            part.doubt = part.doubt.saturating_add(doubt::UNUSUAL);
        }
        // A list is sorted once, by what holds its first cell.
        if is_rest && declared.sorted { Ok(part) } else { self.in_order(part) }
    }

    /// Parentheses are rather those of a tuple than those of a list, unless the list is printed with them.
    #[inline(always)]
    fn placed(&mut self, index: Index, scope: Scope, is_alone: bool) -> Outcome {
        let mut candidate = self.node(index, scope)?;
        let node = self.reader.chart.node(index);
        let is_list = self.reader.productions.list_ends[usize::from(node.sort)].is_some();
        let has_parenthesis = is_list && self.reader.token_text(self.position(node.start)) == "(";
        if has_parenthesis && (node.level == level::GROUP) != is_alone {
            candidate.doubt = candidate.doubt.saturating_add(doubt::UNUSUAL);
        }
        Ok(candidate)
    }

    /// What counts against taking `_`, or a part of a number, for a sign of the calculus. The `-` of `-1` is rather an
    /// operator only where it stands between two other parts.
    fn signs_doubt(&self, used: &Use) -> u32 {
        let count = used.children.len();
        let doubt = |offset: usize| {
            let is_edge = count > 1 && (offset == 0 || offset + 1 == count);
            match (self.part(used, offset), used.children[offset]) {
                (Part::Literal(_), token) => match self.token(token).kinds {
                    kind::SIGN if is_edge => doubt::UNLIKELY,
                    kind::POINT | kind::BLANK => doubt::UNUSUAL,
                    _ => 0,
                },
                (Part::Hole(_), node) if is_edge && node != EMPTY => {
                    let node = self.reader.chart.node(node);
                    u32::from(node.end == node.start + 1 && self.token(node.start).is(kind::SIGN)) * doubt::UNLIKELY
                }
                _ => 0,
            }
        };
        (0..count).map(doubt).sum()
    }

    fn binder_names(&self, construction: &Construction, used: &Use) -> Result<SmallVec<[Option<Word>; 4]>, Failure> {
        let mut shown: SmallVec<[Option<Index>; 8]> = repeated(None, construction.twins.len());
        for &(binder, offset) in &construction.binders {
            let token = used.children[offset];
            let first = *shown[binder].get_or_insert(token);
            if self.token(first).word() != self.token(token).word() {
                return Err(Failure { token: self.position(token), problem: Problem::OtherName(self.position(first)) });
            }
        }
        let name = |(binder, twin): (usize, &Option<usize>)| {
            let token = self.token(shown[twin.unwrap_or(binder)]?);
            token.is(kind::NAME).then(|| token.word())
        };
        Ok(construction.twins.iter().enumerate().map(name).collect())
    }

    fn suggest_names(&mut self, term: Term, names: &[Option<Word>]) {
        let text = |name: &Option<Word>| name.map_or("", |word| self.reader.words.texts[word]);
        let hint = match names {
            [only] => self.store.new_hint(text(only)),
            _ => self.store.new_hint(&names.iter().map(text).collect::<Vec<_>>().join(" ")),
        };
        self.store.suggest(term, Some(hint));
    }

    fn label(&mut self, index: Index, scope: Scope) -> Outcome {
        let token = self.token(index);
        let written = self.reader.token_text(self.position(index));
        let text = if token.is(kind::QUOTED) { unquoted(written).into() } else { std::borrow::Cow::from(written) };
        if text.len() > MAX_LABEL_BYTES {
            return Err(Failure { token: self.position(index), problem: Problem::Limit(Limit::Label) });
        }
        let means_more = token.is(kind::KEYWORD) || token.is(kind::NAME) && self.has_meaning(token.word(), scope);
        Ok(Candidate::new(self.store.label(&text), scope, u32::from(means_more) * doubt::UNLIKELY))
    }

    fn number(&mut self, used: &Use) -> Outcome {
        let tokens = &self.reader.tokens[used.tokens.clone()];
        let is_negative = tokens[0].is(kind::SIGN);
        let first = used.tokens.start + usize::from(is_negative);
        let span = self.reader.span(first..used.tokens.end);
        let (before, digits) = self.reader.text[..span.end as usize].split_at(span.start as usize);
        if digits.len() >= MAX_NUMBER_BYTES {
            return Err(Failure { token: first, problem: Problem::Limit(Limit::Number) });
        }
        let is_literal = used.tokens.len() == 1 && tokens[0].literal().is_some();
        // As in `pair.1.2`.
        let is_selection = before.ends_with('.') && digits.contains('.');
        let doubt = u32::from(is_negative || is_literal) * doubt::UNUSUAL + u32::from(is_selection) * doubt::UNLIKELY;
        Ok(Candidate::new(self.store.numeral(is_negative, digits), used.scope, doubt))
    }
}

fn is_limit(outcome: &Outcome) -> bool {
    matches!(outcome, Err(Failure { problem: Problem::Limit(_), .. }))
}

/// The reading that came further is more likely the one that was meant.
fn further(one: Failure, other: Failure) -> Failure {
    if other.token > one.token { other } else { one }
}
