//! The wording of errors: what was expected, what may have been meant, and the two readings of an ambiguous text.

use super::reading::{Failure, Limit, Problem};
use super::scopes::Scope;
use super::{MOST_WORK_AT_ONCE, Reader};
use crate::notation::source::{MAX_NESTING, SyntaxError};
use crate::notation::spelling::{did_you_mean, nearest};
use crate::notation::{BRIEF, Names, Printer, Style, abridged};
use crate::term::{Store, Term};
use crate::theory::productions::lexicon::kind;
use crate::theory::productions::{Part, level};
use certify_kernel::certificate::{MAX_LABEL_BYTES, MAX_NUMBER_BYTES};
use certify_kernel::signature::{ENV, JUDGEMENT, LABEL, NUMBER, SortId};
use std::ops::Range;

/// How many of the things that could come next a message names.
const MOST_EXPECTED: usize = 12;
/// How many tokens before a misfit are searched for a misspelt keyword.
const MOST_SUSPECTS: usize = 50;

impl Reader<'_> {
    fn error(&self, tokens: Range<usize>, message: String) -> SyntaxError {
        SyntaxError::new(self.span(tokens), message)
    }

    fn quote(&self, at: usize) -> String {
        format!("`{}`", abridged(self.token_text(at), 40))
    }

    fn sort_name(&self, sort: SortId) -> &str {
        &self.theory.library().signature.sorts[sort]
    }

    fn describe(&self, sort: SortId) -> String {
        match sort {
            LABEL => "a label".into(),
            NUMBER => "a number".into(),
            ENV => "an entry of an environment".into(),
            JUDGEMENT => "a judgement".into(),
            _ => format!("a term of the sort `{}`", self.sort_name(sort)),
        }
    }

    /// The error for the token `at`, which is not `expected`. The statement ends at the token `end`.
    pub fn unexpected(&self, at: usize, end: usize, expected: &str) -> SyntaxError {
        if at >= end {
            let is_followed = self.tokens[at].span.start > 0 && !self.tokens[at].is(kind::END);
            let is_line_start = is_followed && self.text[..self.tokens[at].span.start as usize].ends_with('\n');
            if !is_followed || is_line_start {
                return self.error(at..at, format!("expected {expected}, but the statement ends"));
            }
        }
        let token = self.tokens[at];
        let message = match self.token_text(at) {
            text if text.starts_with("/*") => "this comment is not closed".into(),
            text if token.kinds == 0 && token.literal().is_none() && text != "=" && !super::is_result_sign(text) => {
                format!("expected {expected}, found `{}`, which has no meaning in this calculus", text.escape_debug())
            }
            _ => format!("expected {expected}, found {}", self.quote(at)),
        };
        self.error(at..at + 1, message)
    }

    /// The error for the token `at`, which no reading of the tokens before it can take.
    fn misfit(&mut self, tokens: Range<usize>, at: usize, sorts: &[SortId], scope: Scope) -> SyntaxError {
        let most_work = self.work_done() + MOST_WORK_AT_ONCE;
        if self.fill_chart(tokens.start..at, None, sorts, most_work).is_err() {
            return self.unexpected(at, tokens.end, "something else");
        }
        let productions = self.productions;
        let mut slots: Vec<usize> = self.chart.open_slots().collect();
        slots.sort_unstable();
        slots.dedup();
        if slots.iter().any(|&slot| !productions.production_of(slot).is_fallback) {
            slots.retain(|&slot| !productions.production_of(slot).is_fallback);
        }
        let parts: Vec<Part> = slots.iter().map(|&slot| productions.slots[slot].part).collect();
        let mut wanted: Vec<SortId> = if at == tokens.start { sorts.into() } else { Vec::new() };
        wanted.extend(parts.iter().filter_map(|part| if let Part::Hole(hole) = part { Some(hole.sort) } else { None }));

        let mut expected: Vec<String> = match wanted.len() {
            2.. if at == tokens.start => vec!["a term".into()],
            _ => wanted.iter().map(|&sort| self.describe(sort)).collect(),
        };
        expected.extend(parts.iter().filter_map(|&part| match part {
            Part::Literal(literal) => Some(format!("`{}`", productions.lexicon.text(literal))),
            Part::Token(kinds) if kinds & kind::QUOTED != 0 => Some("a label".into()),
            Part::Token(kinds) if kinds & kind::NAME != 0 => Some("a name".into()),
            _ => None,
        }));
        expected.extend((!self.roots(sorts).is_empty()).then(|| "the end".into()));
        let mut error = self.unexpected(at, tokens.end, &alternatives(expected));
        let advice = if at < tokens.end { self.advice(at, &parts, &wanted, scope) } else { None };
        error.message += &advice.or_else(|| self.misspelt_keyword(tokens, at, scope)).unwrap_or_default();
        error
    }

    /// Why the token `at` may stand where one of `parts`, or a term of one of `sorts`, was expected.
    fn advice(&self, at: usize, parts: &[Part], sorts: &[SortId], scope: Scope) -> Option<String> {
        let productions = self.productions;
        let token = self.tokens[at];
        if token.is(kind::BLANK) {
            return Some("; `_` stands only for a whole output of a judgement".into());
        }
        let starts = token.literal().map_or(&[][..], |literal| &productions.tables.starts_by_token[literal]);
        let mut started = starts.iter().map(|start| productions.production_of(start.slot));
        if started.any(|its| sorts.contains(&its.sort) && its.level < level::GROUP && !its.is_fallback) {
            return Some("; the term that it starts needs parentheses here".into());
        }
        let wants_name = |part: &Part| matches!(part, Part::Token(kinds) if kinds & kind::NAME != 0);
        if token.is(kind::KEYWORD) && parts.iter().any(wants_name) {
            return Some(", which is a keyword".into());
        }
        if !token.is(kind::NAME) {
            return None;
        }
        let meaning = self.other_meaning(at, scope);
        let literal =
            |part: &Part| if let Part::Literal(its) = part { Some(productions.lexicon.text(*its)) } else { None };
        let candidates =
            parts.iter().filter_map(literal).chain(sorts.iter().flat_map(|&sort| self.names_at(sort, scope)));
        meaning.or_else(|| Some(did_you_mean(self.token_text(at), candidates))).filter(|advice| !advice.is_empty())
    }

    /// The sort of what the name at this token does stand for.
    fn other_meaning(&self, at: usize, scope: Scope) -> Option<String> {
        let name = self.tokens[at].word();
        let bindings = self.scopes.between(Scope::default(), scope);
        let space = bindings.iter().rev().find(|binding| binding.name == Some(name)).and_then(|binding| binding.space);
        let variable = space.map(|space| self.theory.shapes()[self.theory.vocabulary.variables[space]].declared.sort);
        let sort = variable.or_else(|| Some(self.scopes.abbreviations[name].first()?.sort))?;
        Some(format!("; {} has the sort `{}`", self.quote(at), self.sort_name(sort)))
    }

    /// The words that can start a term of this sort.
    fn names_at(&self, sort: SortId, scope: Scope) -> Vec<&str> {
        let productions = self.productions;
        let predicted = productions.tables.prediction_of_sort(sort).as_flattened();
        let is_of_sort =
            |space: usize| predicted[self.theory.shapes()[self.theory.vocabulary.variables[space]].declared.sort] != 0;
        let bindings = self.scopes.between(Scope::default(), scope).into_iter().rev();
        let variables = bindings.filter(|binding| binding.space.is_some_and(is_of_sort)).filter_map(|its| its.name);
        let is_defined = |word: &usize| self.scopes.abbreviations[*word].iter().any(|its| predicted[its.sort] != 0);
        let abbreviations = (0..self.words.texts.len()).rev().filter(is_defined);
        let own = productions.all.iter().filter(|its| predicted[its.sort] != 0 && !its.is_fallback);
        let keywords = own.filter_map(|production| match productions.slots[production.slots.start].part {
            Part::Literal(literal) => Some(productions.lexicon.text(literal)),
            _ => None,
        });
        let keywords = keywords.filter(|text| productions.lexicon.is_keyword(text));
        keywords.chain(variables.chain(abbreviations).map(|word| self.words.texts[word])).collect()
    }

    /// A misspelt keyword passes for a variable or a label, so the misfit can come later. The latest word that means
    /// nothing, occurs once and is near a keyword is the likely cause.
    fn misspelt_keyword(&self, tokens: Range<usize>, at: usize, scope: Scope) -> Option<String> {
        let near = at.saturating_sub(MOST_SUSPECTS).max(tokens.start)..tokens.end.min(at + MOST_SUSPECTS);
        let is_suspect = |&suspect: &usize| {
            let text = self.token_text(suspect);
            let is_single = || near.clone().filter(|&other| self.token_text(other) == text).count() == 1;
            self.tokens[suspect].is(kind::NAME)
                && text.len() > 2
                && is_single()
                && self.other_meaning(suspect, scope).is_none()
        };
        (near.start..tokens.end.min(at + 1)).rev().filter(is_suspect).find_map(|suspect| {
            let meant = nearest(self.token_text(suspect), self.productions.lexicon.keywords())?;
            Some(format!("; did you mean `{meant}` for {}?", self.quote(suspect)))
        })
    }

    /// The error for `all`, which were to be a term of one of `sorts`.
    pub(super) fn explain(
        &mut self,
        store: &Store,
        failure: Failure,
        all: Range<usize>,
        sorts: &[SortId],
        scope: Scope,
    ) -> SyntaxError {
        let Failure { token, problem } = failure;
        let message = match problem {
            Problem::Misfit => return self.misfit(all, token, sorts, scope),
            Problem::UnknownName(sort, scope) => {
                let candidates = self.names_at(sort, scope).into_iter().chain(self.productions.lexicon.keywords());
                let advice = self.other_meaning(token, scope);
                let advice = advice.unwrap_or_else(|| did_you_mean(self.token_text(token), candidates));
                format!("unknown name {} of the sort `{}`{advice}", self.quote(token), self.sort_name(sort))
            }
            Problem::RepeatedLabel(label) => format!("the label `{}` is repeated", abridged(store.text(label), 40)),
            Problem::Unsorted => {
                "these cells bind variables, so their labels must be written in ascending order".into()
            }
            Problem::BlankInput => {
                "`_` stands only for an output, and this argument is an input; `@ inputs N` after a \
                                    judgement says that only its first N arguments are"
                    .into()
            }
            Problem::OtherName(first) => format!("expected {} again, found {}", self.quote(first), self.quote(token)),
            Problem::OtherTerm => {
                "the template shows one argument twice, so this must be the same term as before".into()
            }
            Problem::OtherStart => "this environment cannot follow the entries of `assume`".into(),
            Problem::Ambiguous { end, scope, terms } => {
                let [one, other] = terms.map(|term| self.show(store, term, scope));
                return self.error(token..end, format!("this is ambiguous: it reads as `{one}` and as `{other}`"));
            }
            Problem::Limit(limit) => return self.gave_up(limit, token, all),
        };
        self.error(token..token + 1, message)
    }

    fn gave_up(&self, limit: Limit, token: usize, all: Range<usize>) -> SyntaxError {
        let problem = match limit {
            Limit::Work => "this takes too much work to read; it may have very many readings, which parentheses or \
                            levels in the templates would rule out"
                .into(),
            Limit::Nesting => format!("this is nested more than {MAX_NESTING} deep"),
            Limit::Label => format!("this label is longer than {MAX_LABEL_BYTES} bytes"),
            Limit::Number => format!("this number has {MAX_NUMBER_BYTES} digits or more"),
        };
        let span = self.span(if let Limit::Work = limit { all } else { token..token + 1 });
        SyntaxError::at_limit(span, format!("gave up: {problem}"))
    }

    fn show(&self, store: &Store, term: Term, scope: Scope) -> String {
        let names = Names::default();
        let mut printer =
            Printer::new(store, &names, Style::new(self.theory, self.theory.calculus_by_templates(), false));
        for binding in self.scopes.between(Scope::default(), scope) {
            if let Some(space) = binding.space {
                printer.assume(space, binding.name.map_or("", |word| self.words.texts[word]));
            }
        }
        match store.shape(term).declared.sort {
            JUDGEMENT => {
                let binders = store.binder_names(term).unwrap_or_default();
                printer.judgement(store.con(term), store.children(term), binders, BRIEF)
            }
            _ => printer.show(term, BRIEF),
        }
    }
}

/// "a, b or c", without repeats.
fn alternatives(all: Vec<String>) -> String {
    let mut different: Vec<String> = Vec::new();
    for one in all {
        if different.len() == MOST_EXPECTED {
            different.push("something else".into());
        } else if different.len() < MOST_EXPECTED && !different.contains(&one) {
            different.push(one);
        }
    }
    match different.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".into(),
    }
}
