//! Tokens. Words are not told from keywords here, because that depends on the calculus and on the place.

use super::source::Span;
use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\u{2060}\x1a]+")]
pub enum Token {
    #[regex(r"[\p{XID_Start}_#][\p{XID_Continue}#'′″‴’₀-₉]*")]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]+")]
    Decimal,
    /// The path of a file.
    #[regex(r#""[^"\n]*""#)]
    Quoted,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Dot,
    #[token(":")]
    Colon,
    #[token("=")]
    Equal,
    #[token(":=")]
    Assign,
    #[token("<:")]
    Below,
    #[regex("<=|⇐|↼")]
    Override,
    #[regex("->|→")]
    Arrow,
    #[regex("=>|⇒")]
    FatArrow,
    #[regex("~>|↝|⇝")]
    Reduces,
    #[regex("<->|↔")]
    Equation,
    #[token("==")]
    Equals,
    #[token("<")]
    Less,
    /// Composing accents turns the older angle brackets into U+3008 and U+3009.
    #[regex(r">|⟩|\u{3009}")]
    Greater,
    #[regex(r"⟨|\u{3008}")]
    OpenAngle,
    /// `<-` is two tokens, since `x<-1` is a comparison.
    #[token("←")]
    LeftArrow,
    #[token("!")]
    Bang,
    #[token("+")]
    Plus,
    #[regex("-|−")]
    Minus,
    #[token("*")]
    Times,
    #[regex(r"\^|↑")]
    Undefined,
    #[token("⁺")]
    Covariant,
    #[token("⁻")]
    Contravariant,
    #[token("⁰")]
    Invariant,
    /// A symbol that is short for a keyword.
    #[regex(r"@|\\|⊤|∀|∃")]
    Sign,
    /// Only a comment that is not closed is ever produced.
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    OpenComment,
    Unknown,
    End,
}

fn line_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
    FilterResult::Skip
}

fn block_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    if end.is_some() { FilterResult::Skip } else { FilterResult::Emit(()) }
}

/// The last token is [`Token::End`], just after the one before it.
pub fn tokens(text: &str) -> Vec<(Token, Span)> {
    let span = |range: std::ops::Range<usize>| Span { start: range.start as u32, end: range.end as u32 };
    let lexed = lazy_tokens(text).map(|(token, range)| (token, span(range)));
    let mut tokens: Vec<(Token, Span)> = Vec::with_capacity(text.len() / 2);
    tokens.extend(lexed);
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, Span { start: end, end }));
    tokens
}

/// The tokens one at a time, for a caller that needs only the first few.
pub fn lazy_tokens(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> {
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Unknown), range))
}

/// Whether `text` reads back as one name or label.
pub fn is_word(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Word)) && lexer.span() == (0..text.len())
}
