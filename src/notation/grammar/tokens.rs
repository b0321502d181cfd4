//! The tokens of a text, by the words and signs of its calculus.

use crate::notation::source::Span;
use crate::theory::productions::Part;
use crate::theory::productions::lexicon::{Kinds, Lexicon, Literal, kind, starts_word};
use certify_kernel::signature::SortId;
use rustc_hash::FxHashMap;

/// An index into the words of a text.
pub type Word = usize;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub span: Span,
    pub kinds: Kinds,
    /// 0 if it is none.
    literal: u16,
    word: u32,
}

impl Token {
    pub fn literal(self) -> Option<Literal> {
        (self.literal != 0).then_some(self.literal.into())
    }

    pub fn is(self, kinds: Kinds) -> bool {
        self.kinds & kinds != 0
    }

    /// Whether it can be this part of a production. `abbreviates` says whether it is an abbreviation at a sort.
    #[inline]
    pub fn fits(self, part: Part, abbreviates: impl FnOnce(SortId) -> bool) -> bool {
        match part {
            Part::Literal(literal) => self.literal() == Some(literal),
            Part::Token(kinds) => self.is(kinds),
            Part::Abbreviation(sort) => self.is(kind::NAME) && abbreviates(sort),
            Part::Hole(_) | Part::End => false,
        }
    }

    /// For a name or a keyword.
    pub fn word(self) -> Word {
        self.word as usize
    }
}

/// The different words of a text.
#[derive(Default)]
pub struct Words<'a> {
    /// Each with a token for it.
    by_text: FxHashMap<&'a str, Token>,
    pub texts: Vec<&'a str>,
}

impl<'a> Words<'a> {
    fn token(&mut self, lexicon: &Lexicon, text: &'a str) -> Token {
        if let Some(&known) = self.by_text.get(text) {
            return known;
        }
        *self.by_text.entry(text).or_insert_with(|| {
            let kinds = match text {
                "_" => kind::BLANK,
                _ if lexicon.is_keyword(text) => kind::KEYWORD,
                _ => kind::NAME,
            };
            self.texts.push(text);
            let literal = lexicon.find(text).unwrap_or(0) as u16;
            Token { span: Span::default(), kinds, literal, word: self.texts.len() as u32 - 1 }
        })
    }

    pub fn find(&self, text: &str) -> Option<Word> {
        self.by_text.get(text).map(|token| token.word())
    }
}

/// The signs that statements have, whether the calculus has them or not.
const STATEMENT_SIGNS: [&str; 3] = ["~>", "↝", "⇝"];

pub fn is_result_sign(text: &str) -> bool {
    STATEMENT_SIGNS.contains(&text)
}

/// The text from its first token on. A comment that is not closed is a token.
#[inline(always)]
pub fn skip_blanks(text: &str) -> &str {
    let text = text.strip_prefix(' ').unwrap_or(text);
    match text.as_bytes() {
        [b'!'..=b'.' | b'0'..=b'~', ..] => text,
        _ => skip_any_blanks(text),
    }
}

fn skip_any_blanks(mut text: &str) -> &str {
    let is_blank = |c: char| c.is_whitespace() || "\u{feff}\u{200b}\u{2060}\x1a".contains(c);
    loop {
        text = text.trim_ascii_start();
        text = match text.as_bytes() {
            [b'/', b'/', ..] => text.find('\n').map_or(&text[text.len()..], |end| &text[end..]),
            [b'/', b'*', ..] if let Some(end) = text[2..].find("*/") => &text[end + 4..],
            [b' '..=b'~', ..] => return text,
            _ if let Some(rest) = text.strip_prefix(is_blank) => rest,
            _ => return text,
        };
    }
}

/// The tokens of `text` from the byte `from` on. The last is the end, just after the one before it.
pub fn tokens<'a>(lexicon: &Lexicon, text: &'a str, from: usize, words: &mut Words<'a>) -> Vec<Token> {
    let plain = |kinds: Kinds, literal: Option<Literal>| Token {
        span: Span::default(),
        kinds,
        literal: literal.unwrap_or(0) as u16,
        word: 0,
    };
    let mut tokens: Vec<Token> = Vec::with_capacity((text.len() - from) / 2 + 1);
    let mut rest = skip_blanks(&text[from..]);
    let mut end = from as u32;
    while let Some(first) = rest.chars().next() {
        let start = (text.len() - rest.len()) as u32;
        if let Some(literal) = lexicon.lone_sign(rest.as_bytes()[0]) {
            end = start + 1;
            tokens.push(Token { span: Span { start, end }, ..plain(0, Some(literal)) });
            rest = skip_blanks(&rest[1..]);
            continue;
        }
        let (token, length) = if starts_word(first) {
            let length = lexicon.word_length(rest).max(first.len_utf8());
            (words.token(lexicon, &rest[..length]), length)
        } else if first.is_ascii_digit() {
            let length = rest.bytes().take_while(u8::is_ascii_digit).count();
            (plain(kind::DIGITS, lexicon.find(&rest[..length])), length)
        } else if rest.starts_with("/*") {
            (plain(0, None), rest.len())
        } else if let Some((literal, length)) =
            lexicon.sign(rest).filter(|(_, its)| *its > 1 || !rest.starts_with("~>"))
        {
            (plain(0, Some(literal)), length)
        } else if let Some(length) = quoted_length(rest) {
            (plain(kind::QUOTED, None), length)
        } else {
            (plain(0, None), if rest.starts_with("~>") { 2 } else { first.len_utf8() })
        };
        let follows_digits = || start == end && tokens.last().is_some_and(|last| last.is(kind::DIGITS));
        let (own, after) = rest.split_at(length);
        let in_number = match own {
            _ if !after.as_bytes().first().is_some_and(u8::is_ascii_digit) => 0,
            "-" | "−" => kind::SIGN,
            "." if follows_digits() => kind::POINT,
            _ => 0,
        };
        end = start + length as u32;
        tokens.push(Token { span: Span { start, end }, kinds: token.kinds | in_number, ..token });
        rest = skip_blanks(after);
    }
    tokens.push(Token { span: Span { start: end, end }, ..plain(kind::END, None) });
    tokens
}

/// The length of the label in quotes that `text` starts with.
fn quoted_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('"')?;
    let end = inner.find(['"', '\n']).filter(|&end| inner[end..].starts_with('"'))?;
    Some(end + 2)
}

/// The label that a token in quotes stands for, with each `\u{..}` replaced.
pub fn unquoted(token: &str) -> String {
    let mut parts = token[1..token.len() - 1].split("\\u{");
    let mut label = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let escape = |(digits, rest)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
        match part.split_once('}').and_then(escape) {
            Some((c, rest)) => label += &format!("{c}{rest}"),
            None => label += &format!("\\u{{{part}"),
        }
    }
    label
}
