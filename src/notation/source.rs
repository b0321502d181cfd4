//! The text of a file, however it was saved, and places in it.

mod imports;
mod places;

pub use imports::{ImportedFile, Imports};

use super::remarks::Remarks;
use crate::terminal::{Palette, printable};
use annotate_snippets::{Annotation, AnnotationKind, Level, Snippet};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

pub const MAX_SOURCE_BYTES: usize = 16 << 20;
pub const MAX_STATEMENTS: usize = 200_000;
pub const MAX_NESTING: usize = 100_000;
/// After so many syntax errors, the rest of a file is not read.
pub const MAX_ERRORS: usize = 20;

/// How much of a long line a message shows, on each side of the place.
const CONTEXT_BYTES: usize = 400;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn moved(self, offset: u32) -> Span {
        Span { start: self.start + offset, end: self.end + offset }
    }
}

/// A syntax error or an unknown name.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// The text may be right, but it is past a limit.
    pub is_limit: bool,
    pub remarks: Box<Remarks>,
}

impl SyntaxError {
    pub fn new(span: Span, message: String) -> SyntaxError {
        SyntaxError { span, message, is_limit: false, remarks: Box::default() }
    }

    pub fn at_limit(span: Span, message: String) -> SyntaxError {
        SyntaxError { is_limit: true, ..SyntaxError::new(span, message) }
    }

    pub fn advising(mut self, advice: impl IntoIterator<Item = String>) -> SyntaxError {
        self.remarks.advice.extend(advice);
        self
    }
}

/// The extent of a statement, right or wrong.
pub struct Extent {
    pub span: Span,
    /// The text ends before the statement does.
    pub is_unfinished: bool,
}

/// The text of an `.ob` file, with `\n` for line ends and composed accents.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Empty if the lines count from 1.
    line_numbers: Vec<usize>,
    is_ascii: bool,
    imports: Imports,
}

impl Source {
    /// `name` is what messages call the file.
    pub fn new(name: &str, text: &str) -> Source {
        let text = text.trim_start_matches('\u{feff}');
        let text: String = match text.is_ascii() && !text.contains('\r') {
            true => text.into(),
            false => text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n").nfc().collect(),
        };
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        Source {
            name: name.into(),
            is_ascii: text.is_ascii(),
            text,
            line_starts,
            line_numbers: Vec::new(),
            imports: Imports::default(),
        }
    }

    /// Reads UTF-8, UTF-16, and failing those Windows-1252, which includes Latin-1.
    pub fn decode(name: &str, bytes: &[u8]) -> Source {
        let encoding = match (Encoding::for_bom(bytes), bytes) {
            (Some((marked, _)), _) if marked != UTF_8 => marked,
            (None, [1..=255, 0, ..]) => UTF_16LE,
            (None, [0, 1..=255, ..]) => UTF_16BE,
            _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
            _ => return Source::new(name, &decode_mixed(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))),
        };
        Source::new(name, &encoding.decode(bytes).0)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub(crate) fn refuse_too_large(&self) -> Result<(), SyntaxError> {
        if self.text.len() > MAX_SOURCE_BYTES {
            let message = format!("gave up: the file is larger than {} MiB", MAX_SOURCE_BYTES >> 20);
            return Err(SyntaxError::at_limit(Span::default(), message));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_else(|| self.imported_slice(span))
    }

    fn imported_slice(&self, span: Span) -> &str {
        let (file, span) = self.file_at(span);
        &file.text[span.start as usize..span.end as usize]
    }

    /// The text of its file before it, and the text from its start on.
    pub(crate) fn split_at(&self, span: Span) -> (&str, &str) {
        let (file, span) = self.file_at(span);
        file.text.split_at(span.start as usize)
    }

    /// Counted from 1. A place in an imported file has the line and the column of the `import`.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.number_of(self.row(self.in_own_text(span)))
    }

    /// In characters, counted from 1.
    pub(crate) fn column(&self, span: Span) -> usize {
        let span = self.in_own_text(span);
        let before = self.slice(Span { start: self.line_starts[self.row(span)], end: span.start });
        1 + if self.is_ascii { before.len() } else { before.chars().count() }
    }

    /// The message over the file, line and column, and the line of source with the place marked.
    pub(crate) fn render(&self, span: Span, message: &str, palette: Palette) -> String {
        self.render_with(span, message, &Remarks::default(), palette)
    }

    /// The same, with a line below for each remark.
    pub(crate) fn render_with(&self, span: Span, message: &str, remarks: &Remarks, palette: Palette) -> String {
        let level = if remarks.is_consequence { Level::NOTE } else { Level::ERROR };
        self.render_as(level, span, message, remarks, palette)
    }

    pub(crate) fn render_as(
        &self,
        level: Level,
        span: Span,
        message: &str,
        remarks: &Remarks,
        palette: Palette,
    ) -> String {
        if let Some((file, span)) = self.imported_at(span) {
            let in_file = |(place, label)| Some((self.place_in(file, place)?, label));
            let remarks = Remarks { related: remarks.related.clone().and_then(in_file), ..remarks.clone() };
            return file.source.render_as(level, span, message, &remarks, palette);
        }
        let span = self.as_typed(span);
        let related = remarks.related.as_ref().filter(|(place, _)| self.imported_at(*place).is_none());
        let mut shown = self.shown_around(span);
        // A place a little earlier is shown in one piece with the other.
        let earlier = related.map(|(place, _)| self.shown_around(*place).start);
        shown.start = earlier
            .filter(|&start| (start..start + 4 * CONTEXT_BYTES as u32).contains(&shown.start))
            .unwrap_or(shown.start);
        let mut snippet = self.snippet(shown).annotation(AnnotationKind::Primary.span(within(shown, span)));
        let mut elsewhere = None;
        if let Some((place, label)) = related {
            let mark = |shown: Span| AnnotationKind::Context.span(within(shown, *place)).label(label);
            if (shown.start..shown.end).contains(&place.start) {
                snippet = snippet.annotation(mark(shown));
            } else {
                let other = self.shown_around(*place);
                elsewhere = Some(self.snippet(other).annotation(mark(other)));
            }
        }
        let lines = remarks.lines().map(|(name, text)| Level::NOTE.with_name(name).message(printable(text)));
        let report = level.primary_title(message).elements(elsewhere).element(snippet).elements(lines);
        // The place goes in front, where editors look for it, and is right even if the line is cut.
        let place = format!("{}:{}:{}", printable(&self.name), self.line(span), self.column(span));
        format!("{place}: {}", palette.renderer().render(&[report]))
    }

    /// The line where `span` starts, cut if it is long.
    fn shown_around(&self, span: Span) -> Span {
        let line = self.row(span) + 1;
        let start = span.start as usize;
        let line_start = self.line_starts[line - 1] as usize;
        let line_end = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        let from = self.text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES).max(line_start));
        let to = self.text.floor_char_boundary(line_end.min(start + CONTEXT_BYTES));
        Span { start: from as u32, end: to as u32 }
    }

    fn snippet(&self, shown: Span) -> Snippet<'_, Annotation<'_>> {
        Snippet::source(self.slice(shown)).line_start(self.line(shown))
    }
}

/// The part of `span` that is shown, counted from the start of that.
fn within(shown: Span, span: Span) -> std::ops::Range<usize> {
    (span.start - shown.start) as usize..(span.end.min(shown.end) - shown.start) as usize
}

/// A UTF-8 file can have a line or a comment that was pasted from elsewhere, so each is decoded for itself.
fn decode_mixed(bytes: &[u8]) -> String {
    let decode = |line| match std::str::from_utf8(line) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    bytes.split_inclusive(|byte| b"\n\r/".contains(byte)).map(decode).collect()
}
