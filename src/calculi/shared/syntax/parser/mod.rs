//! The parser's state: the tokens, the names in scope, and what is built.

mod advice;
mod extension;
mod functions;
mod imports;
mod packages;
mod recovery;
mod slips;
mod statements;
mod terms;
mod types;

pub use extension::parse_extension;
pub use recovery::{continues_statement, first_word, starts_statement, statement_from};
pub use statements::parse;

use super::ast::{Binder, Bounded, File, Label, Name, Parameter};
use super::{Syntax, SyntaxError};
use crate::calculi::shared::language::{Feature, Language, main_spelling};
use crate::calculi::shared::paper::papers;
use crate::calculi::shared::{TM, TY};
use crate::notation::lexer::{Token, tokens};
use crate::notation::source::{MAX_NESTING, Source, Span};
use crate::term::with_stack;
use crate::theory::Theory;
use certify_kernel::certificate::MAX_LABEL_BYTES;
use rustc_hash::FxHashMap;
use slips::Surroundings;

pub type Parsed<T> = Result<T, Box<SyntaxError>>;

pub struct Parser<'a> {
    pub source: &'a Source,
    pub file: File,
    pub tokens: Vec<(Token, Span)>,
    pub position: usize,
    pub nesting: usize,
    /// An unknown name does not stop the parse, because the text may turn out to be of another sort.
    pub unknown: Option<(usize, Span)>,
    /// Variables that are out of scope, but whose use is a type error and not an unknown name.
    pub escaping: Vec<Binder>,
    pub bound: Vec<Binder>,
    /// What comes next is the expected result of an `eval`.
    pub expects_result: bool,
    /// The position of the statement's keyword.
    statement_start: usize,
    /// Those of the next token, and those of the unknown name.
    around: Surroundings,
    around_unknown: Surroundings,
    meanings: [FxHashMap<String, Vec<Binder>>; 2],
    /// The user's calculus, if the file is in one that extends a built-in calculus.
    extension: Option<&'a Theory>,
    /// The names of each imported file that has been read, by its index.
    exports: FxHashMap<usize, Vec<Binder>>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source) -> Parser<'a> {
        let (statements, types, terms, names) = Default::default();
        let file =
            File { language: Language::default_one(), names_its_calculus: false, statements, types, terms, names };
        let (escaping, bound, meanings, expects_result) = Default::default();
        let tokens = tokens(source.text());
        Parser {
            source,
            file,
            tokens,
            position: 0,
            nesting: 0,
            unknown: None,
            escaping,
            bound,
            expects_result,
            statement_start: 0,
            around: Surroundings::default(),
            around_unknown: Surroundings::default(),
            meanings,
            extension: None,
            exports: FxHashMap::default(),
        }
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.position + distance).map_or(Token::End, |(token, _)| *token)
    }

    pub fn peek(&self) -> Token {
        self.ahead(0)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].1
    }

    pub fn text(&self) -> &'a str {
        self.source.slice(self.span())
    }

    pub fn text_ahead(&self, distance: usize) -> &'a str {
        self.tokens.get(self.position + distance).map_or("", |&(_, span)| self.source.slice(span))
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].1)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.position += usize::from(self.peek() != Token::End);
        span
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.expected(what) }
    }

    /// The next token as a keyword of this space, in its main spelling.
    pub fn keyword(&self, space: usize) -> Option<&'a str> {
        let is_keyword = match self.peek() {
            Token::Word => self.file.language.reserves(space, self.text()),
            token => token == Token::Sign,
        };
        is_keyword.then(|| main_spelling(self.text()))
    }

    pub fn expect_keyword(&mut self, word: &str) -> Parsed<()> {
        if self.keyword(TM) != Some(word) {
            return self.expected(&format!("`{word}`"));
        }
        self.advance();
        Ok(())
    }

    pub fn error<T>(&self, span: Span, message: String) -> Parsed<T> {
        Err(Box::new(SyntaxError::new(span, message)))
    }

    pub fn past_limit<T>(&self, span: Span, message: String) -> Parsed<T> {
        Err(Box::new(SyntaxError::at_limit(span, format!("gave up: {message}"))))
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.file.language.has(feature)
    }

    /// The syntax of the file's own paper.
    fn own_syntax(&self) -> &'static dyn Syntax {
        self.file.language.paper.syntax
    }

    /// What the first paper that knows the next form makes of it.
    fn by_any_paper<T>(&mut self, read: impl Fn(&dyn Syntax, &mut Self) -> Parsed<Option<T>>) -> Parsed<Option<T>> {
        papers().iter().find_map(|paper| read(paper.syntax, self).transpose()).transpose()
    }

    pub fn deepen(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return self.past_limit(self.span(), format!("this is nested more than {MAX_NESTING} deep"));
        }
        Ok(())
    }

    /// Parses one level deeper. The names that `inner` binds go out of scope after it.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let nesting = self.nesting;
        let bound = self.bound.len();
        let parsed = self.deepen().and_then(|()| with_stack(|| inner(self)));
        self.nesting = nesting;
        self.unbind_to(bound);
        parsed
    }

    /// Items with commas between them, up to and with `close`.
    pub fn list<T>(&mut self, close: (Token, &str), mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close.0) {
            items.push(item(self)?);
            if self.peek() != close.0 && !self.eat(Token::Comma) {
                return self.expected(&format!("`,` or `{}`", close.1));
            }
        }
        Ok(items)
    }

    /// Words are short, so a plain loop is the fastest search.
    fn has_hash(&self) -> bool {
        self.text().bytes().any(|byte| byte == b'#')
    }

    pub fn label(&mut self) -> Parsed<Label> {
        // The translations add a suffix to each label.
        let longest = MAX_LABEL_BYTES - if self.file.language.translation.is_some() { 24 } else { 0 };
        if self.peek() != Token::Word {
            self.expected("a label")
        } else if self.has_hash() && !self.has(Feature::Records) {
            self.error(self.span(), "only the target calculi allow `#` in a label".into())
        } else if self.text().len() > longest {
            self.past_limit(self.span(), format!("this label is longer than {longest} bytes"))
        } else {
            Ok(self.advance())
        }
    }

    /// At `<-`, where that is no comparison with a negative number.
    pub fn at_left_arrow(&self) -> bool {
        let is_spelled = [self.peek(), self.ahead(1)] == [Token::Less, Token::Minus]
            && matches!(self.ahead(2), Token::Word | Token::Plus)
            && self.span().end == self.tokens[self.position + 1].1.start;
        is_spelled || self.peek() == Token::LeftArrow
    }

    pub fn eat_left_arrow(&mut self) -> bool {
        self.at_left_arrow() && (self.eat(Token::LeftArrow) || self.eat(Token::Less) && self.eat(Token::Minus))
    }

    /// Reads a new name. It is not in scope until [`Parser::bind`].
    pub fn new_name(&mut self, space: usize) -> Parsed<Binder> {
        if self.peek() != Token::Word || self.has_hash() {
            return self.expected("a name");
        }
        if self.keyword(space).is_some_and(|word| !self.own_syntax().own_may_name_type(word)) {
            let word = self.text();
            let language = self.file.language.name;
            return self.error(self.span(), format!("`{word}` is a keyword in `{language}`, and cannot be a name"));
        }
        let span = self.advance();
        let binder = self.add_name(self.source.slice(span), space);
        self.file.names[binder.0].span = span;
        Ok(binder)
    }

    pub fn add_name(&mut self, text: &str, space: usize) -> Binder {
        let (span, wrapper, as_type, parameters) = Default::default();
        self.file.names.push(Name { text: text.into(), span, space, used: false, wrapper, as_type, parameters });
        Binder(self.file.names.len() - 1)
    }

    pub fn bind(&mut self, binder: Binder) {
        let name = &self.file.names[binder.0];
        match self.meanings[name.space].get_mut(&name.text) {
            Some(meanings) => meanings.push(binder),
            None => drop(self.meanings[name.space].insert(name.text.clone(), vec![binder])),
        }
        self.bound.push(binder);
    }

    #[inline]
    pub fn unbind_to(&mut self, count: usize) {
        while self.bound.len() > count
            && let Some(binder) = self.bound.pop()
        {
            let name = &self.file.names[binder.0];
            self.meanings[name.space].get_mut(&name.text).and_then(Vec::pop);
        }
    }

    pub fn meaning(&self, space: usize, text: &str) -> Option<Binder> {
        self.meanings[space].get(text)?.last().copied()
    }

    /// Reads a use of a name.
    pub fn old_name(&mut self, space: usize) -> Binder {
        let text = self.text();
        let span = self.advance();
        let binder = self.meaning(space, text).unwrap_or_else(|| {
            if self.unknown.is_none() {
                (self.unknown, self.around_unknown) = (Some((space, span)), self.around);
            }
            // Without its text, so that it is never suggested for another name.
            self.add_name("", space)
        });
        self.file.names[binder.0].used = true;
        binder
    }

    /// Reads a term that stands in these surroundings.
    fn surrounded<T>(&mut self, around: Surroundings, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.around, around);
        let parsed = inner(self);
        self.around = outer;
        parsed
    }

    /// `x` or `x: A`. The name is not bound yet.
    pub fn parameter(&mut self) -> Parsed<Parameter> {
        let variable = self.new_name(TM)?;
        Ok(Parameter { variable, annotation: self.eat(Token::Colon).then(|| self.ty()).transpose()? })
    }

    /// `X` or `X <: A`. The name is not bound yet.
    pub fn bounded(&mut self) -> Parsed<Bounded> {
        let variable = self.new_name(TY)?;
        Ok(Bounded { variable, bound: self.eat(Token::Below).then(|| self.ty()).transpose()? })
    }

    pub fn parenthesised<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::OpenParen, "`(`")?;
        let parsed = inner(self)?;
        self.expect(Token::CloseParen, "`)`")?;
        Ok(parsed)
    }

    /// What a binder binds: in parentheses, or bare as in `λx. b`. A `.` or `=>` may follow.
    pub fn binding<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let parsed = if self.peek() == Token::OpenParen { self.parenthesised(inner)? } else { inner(self)? };
        let _ = self.eat(Token::Dot) || self.eat(Token::FatArrow);
        Ok(parsed)
    }

    /// Takes the keyword of a binder, in any spelling. Greek letters are letters, so `λx` in `λx. b` is one word: then
    /// this takes only the `λ`, unless the whole word is a name in scope.
    pub fn eat_binder_keyword(&mut self, space: usize, wanted: &str) -> bool {
        if !matches!(self.peek(), Token::Word | Token::Sign) {
            return false;
        }
        if main_spelling(self.text()) == wanted && self.keyword(space).is_some() {
            self.advance();
            return true;
        }
        let text = self.text();
        let binds = matches!(self.ahead(1), Token::Dot | Token::Colon | Token::Below | Token::FatArrow)
            || wanted == "fun" && matches!(self.ahead(1), Token::Word | Token::Comma | Token::Arrow);
        let Some((letter, name)) = text.split_at_checked('λ'.len_utf8()).filter(|_| binds && !text.is_ascii()) else {
            return false;
        };
        let is_glued = main_spelling(letter) == wanted
            && self.file.language.reserves(space, letter)
            && name.starts_with(char::is_alphabetic)
            && (name.starts_with(|first: char| first.is_ascii()) || !name.chars().skip(1).any(char::is_alphabetic))
            && self.meaning(space, text).is_none();
        if is_glued {
            self.tokens[self.position].1.start += letter.len() as u32;
        }
        is_glued
    }
}
