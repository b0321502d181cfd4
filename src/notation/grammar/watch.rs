//! Notes the terms that are read around one place of the text, for an editor.

use super::Reader;
use super::scopes::Scope;
use crate::notation::source::Span;
use crate::term::Term;
use crate::theory::productions::lexicon::kind;
use std::ops::Range;

pub struct Watch {
    /// The first byte of a token.
    at: u32,
    /// The scope in which the latest reading started.
    pub(super) outermost: Scope,
    sightings: Vec<Sighting>,
}

/// One reading of some tokens around the watched one. It may have lost to another.
pub struct Sighting {
    pub span: Span,
    pub term: Term,
    /// Only the assumptions are in scope.
    pub is_outside_binders: bool,
    /// If the watched token is a name that is bound here: how deep its binder is.
    pub binder_height: Option<usize>,
    /// The first token with that name.
    pub first_mention: Option<Span>,
}

impl Watch {
    pub fn at(at: u32) -> Watch {
        Watch { at, outermost: Scope::default(), sightings: Vec::new() }
    }

    /// A part comes before the whole.
    pub fn into_sightings(self) -> Vec<Sighting> {
        self.sightings
    }
}

impl Reader<'_> {
    pub(super) fn sight(&mut self, tokens: Range<usize>, scope: Scope, term: Term) {
        let span = self.span(tokens.clone());
        let Some(watch) = self.watch.as_mut().filter(|watch| (span.start..span.end).contains(&watch.at)) else {
            return;
        };
        let watched = self.tokens[self.tokens.partition_point(|token| token.span.end <= watch.at)];
        let name = watched.is(kind::NAME).then(|| watched.word());
        let mention = self.tokens[tokens].iter().find(|token| token.is(kind::NAME) && Some(token.word()) == name);
        watch.sightings.push(Sighting {
            span,
            term,
            is_outside_binders: scope == watch.outermost,
            first_mention: mention.map(|token| token.span),
            binder_height: name.and_then(|name| self.scopes.latest_binder(scope, name)),
        });
    }
}
