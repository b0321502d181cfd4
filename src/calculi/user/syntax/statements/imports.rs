//! `import "FILE"`. The declarations of the file come before the statement, and it is read with no abbreviations but
//! its own.

use super::{Parsed, Parser, UserStatement};
use crate::notation::grammar::{Reading, Scope};
use crate::notation::source::{Source, SyntaxError};
use crate::term::with_stack;
use crate::theory::productions::lexicon::kind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{ControlFlow, Range};

pub struct Definition<'a> {
    pub name: &'a str,
    pub keyword: &'static str,
    pub readings: Vec<Reading>,
    pub scope: Scope,
}

/// The abbreviations of all files, and which of them each file has.
#[derive(Default)]
pub struct Definitions<'a> {
    all: Vec<Definition<'a>>,
    /// Those of the file that is being read, in their order.
    visible: Vec<usize>,
    /// The same at the end of each imported file, by its index.
    exports: FxHashMap<usize, Vec<usize>>,
}

impl<'a> Parser<'a, '_, '_> {
    pub(super) fn define(&mut self, definition: Definition<'a>) {
        self.definitions.all.push(definition);
        self.reveal(self.definitions.all.len() - 1);
    }

    fn reveal(&mut self, index: usize) {
        let Definition { name, keyword, readings, scope } = &self.definitions.all[index];
        self.reader.abbreviate(name, keyword, readings, *scope);
        self.definitions.visible.push(index);
    }

    fn hide_all(&mut self) -> Vec<usize> {
        let hidden = std::mem::take(&mut self.definitions.visible);
        hidden.iter().for_each(|&index| self.reader.forget_abbreviation(self.definitions.all[index].name));
        hidden
    }

    /// The calculus may have the word too, so it takes the path to make a statement.
    pub fn is_import(&self, at: usize) -> bool {
        self.reader.token_text(at) == "import" && self.reader.tokens()[at + 1].is(kind::QUOTED)
    }

    /// Reading breaks off if the file cannot be imported, since each use of its names would be one more error.
    pub(super) fn import(
        &mut self,
        source: &Source,
        tokens: Range<usize>,
        errors: &mut Vec<SyntaxError>,
    ) -> ControlFlow<()> {
        let index = match self.imported_file(source, tokens) {
            Ok(index) => index,
            Err(error) => {
                errors.push(error);
                return ControlFlow::Break(());
            }
        };
        if !self.definitions.exports.contains_key(&index) {
            let importers = self.hide_all();
            let earlier = self.written.len();
            let body = source.imported_files()[index].body;
            let first = self.reader.tokens().partition_point(|token| token.span.start < body.start);
            with_stack(|| self.read_statements(source, self.first_token(first), u32::MAX, errors))?;
            let added = self.written.split_off(earlier).into_iter();
            self.written.extend(added.filter(|written| matches!(written.statement, UserStatement::Declare { .. })));
            let exports = self.hide_all();
            self.definitions.exports.insert(index, exports);
            importers.into_iter().for_each(|definition| self.reveal(definition));
        }
        let present: FxHashSet<usize> = self.definitions.visible.iter().copied().collect();
        let exports = self.definitions.exports[&index].clone();
        exports.into_iter().filter(|definition| !present.contains(definition)).for_each(|new| self.reveal(new));
        ControlFlow::Continue(())
    }

    fn imported_file(&self, source: &Source, tokens: Range<usize>) -> Parsed<usize> {
        let path = tokens.start + 1..tokens.start + 2;
        if tokens.end > path.end {
            return Err(self.reader.unexpected(path.end, tokens.end, "the end of the statement"));
        }
        source.import_at(self.reader.span(path))
    }
}
