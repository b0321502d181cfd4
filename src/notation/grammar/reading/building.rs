//! Builds the term for one use of a production, and weighs what counts against that reading.

use super::{Candidate, Evaluation, Failure, Limit, Outcome, Problem, Use, doubt};
use crate::notation::grammar::chart::{EMPTY, Index};
use crate::notation::grammar::repeated;
use crate::notation::grammar::scopes::{Binding, Scope};
use crate::notation::grammar::tokens::{Word, unquoted};
use crate::term::Term;
use crate::theory::productions::lexicon::kind;
use crate::theory::productions::{Argument, Construction, Meaning, Part, level};
use certify_kernel::certificate::{MAX_LABEL_BYTES, MAX_NUMBER_BYTES};
use certify_kernel::signature::ENV;
use smallvec::SmallVec;

impl Evaluation<'_, '_, '_> {
    pub fn build(&mut self, used: &Use) -> Outcome {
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
    pub fn placed(&mut self, index: Index, scope: Scope, is_alone: bool) -> Outcome {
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

    pub fn label(&mut self, index: Index, scope: Scope) -> Outcome {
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
