//! Goes over the chart's nodes, and chooses among the ways to read each.

mod building;
mod names;
mod plain;

use super::chart::{EMPTY, Index};
use super::scopes::Scope;
use super::tokens::Token;
use super::{Reader, Reading, repeated};
use crate::notation::source::MAX_NESTING;
use crate::term::{Store, Term, with_stack};
use crate::theory::productions::Production;
use crate::theory::productions::lexicon::kind;
use certify_kernel::signature::{JUDGEMENT, SortId};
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
}

fn is_limit(outcome: &Outcome) -> bool {
    matches!(outcome, Err(Failure { problem: Problem::Limit(_), .. }))
}

/// The reading that came further is more likely the one that was meant.
fn further(one: Failure, other: Failure) -> Failure {
    if other.token > one.token { other } else { one }
}
