//! The words and signs of a calculus, as its templates have them.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// A word or a sign of the calculus. The numbers below [`FIRST_LITERAL`] are those of the bits of [`Kinds`], so that one
/// set can hold both.
pub type Literal = usize;
pub const FIRST_LITERAL: Literal = 8;

/// What a token can be, apart from a [`Literal`]. It can be several of these at once.
pub type Kinds = u8;

pub mod kind {
    use super::Kinds;

    /// A word that is no keyword.
    pub const NAME: Kinds = 1;
    pub const KEYWORD: Kinds = 1 << 1;
    pub const QUOTED: Kinds = 1 << 2;
    pub const DIGITS: Kinds = 1 << 3;
    /// A `-` just before digits.
    pub const SIGN: Kinds = 1 << 4;
    /// A `.` just between digits.
    pub const POINT: Kinds = 1 << 5;
    /// `_`
    pub const BLANK: Kinds = 1 << 6;
    pub const END: Kinds = 1 << 7;
}

/// Where a calculus has one of a pair, a program may write the other.
const COMMON_SPELLINGS: [(&str, &str); 17] = [
    ("|-", "⊢"),
    ("->", "→"),
    ("-->", "⟶"),
    ("=>", "⇒"),
    ("==>", "⟹"),
    ("~>", "↝"),
    ("~>", "⇝"),
    ("<-", "←"),
    ("<->", "↔"),
    ("|->", "↦"),
    ("<=", "≤"),
    (">=", "≥"),
    ("!=", "≠"),
    ("-", "−"),
    ("\\", "λ"),
    ("/\\", "∧"),
    ("\\/", "∨"),
];

#[derive(Debug, Default)]
pub struct Lexicon {
    /// From [`FIRST_LITERAL`] on: the text, and whether it is a keyword.
    literals: Vec<(String, bool)>,
    by_text: FxHashMap<String, Literal>,
    /// By their first byte, the longest first.
    signs: Vec<Vec<(String, Literal)>>,
    /// The keywords that need no space after them, as in `λx` or `r1`.
    prefixes: Vec<String>,
    /// In bytes.
    longest: usize,
    /// Some template has a `'` just after an argument, so that it is no part of a name.
    pub(super) has_postfix_prime: bool,
}

pub fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '′' | '″' | '‴' | '’')
}

/// Brackets and punctuation are signs of their own, so that `}}` or `).` in a template does not hide them elsewhere.
fn joins_signs(c: char) -> bool {
    c.is_ascii_punctuation() && !"()[]{},.;_".contains(c)
}

/// The tokens of the text of a template.
pub(super) fn split(text: &str) -> Vec<String> {
    let composed: String = if text.is_ascii() { text.into() } else { text.nfc().collect() };
    let mut tokens = Vec::new();
    let mut rest = composed.trim_start();
    while let Some(first) = rest.chars().next() {
        let end = match first {
            _ if starts_word(first) => rest.find(|c| !continues_word(c)),
            _ if first.is_ascii_digit() => rest.find(|c: char| !c.is_ascii_digit()),
            _ if joins_signs(first) => rest.find(|c| !joins_signs(c)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(end.unwrap_or(rest.len()));
        tokens.push(token.into());
        rest = after.trim_start();
    }
    tokens
}

impl Lexicon {
    /// A word that is never added as a keyword can be a name too.
    pub(super) fn add(&mut self, text: &str, is_keyword: bool) -> Literal {
        let literal = self.find(text).unwrap_or_else(|| {
            self.by_text.insert(text.into(), self.count());
            self.literals.push((text.into(), false));
            self.count() - 1
        });
        self.literals[literal - FIRST_LITERAL].1 |= is_keyword && text.starts_with(starts_word) && text != "_";
        literal
    }

    pub(super) fn add_prefix(&mut self, literal: Literal) {
        if self.prefixes.iter().all(|other| other != self.text(literal)) {
            self.prefixes.push(self.text(literal).into());
        }
    }

    /// Adds the other spellings, and indexes the signs.
    pub(super) fn finish(&mut self) {
        for (own, other) in COMMON_SPELLINGS.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]) {
            let reads_already = other.chars().all(|c| self.find(c.encode_utf8(&mut [0; 4])).is_some());
            if let Some(literal) = self.find(own).filter(|_| self.find(other).is_none() && !reads_already) {
                self.by_text.insert(other.into(), literal);
                self.prefixes.extend(other.starts_with(starts_word).then(|| other.into()));
            }
        }
        self.longest = self.by_text.keys().map(String::len).max().unwrap_or(0);
        self.signs = vec![Vec::new(); 256];
        for (text, &literal) in &self.by_text {
            if !text.starts_with(|c: char| starts_word(c) || c.is_ascii_digit()) {
                self.signs[usize::from(text.as_bytes()[0])].push((text.clone(), literal));
            }
        }
        self.signs.iter_mut().for_each(|signs| signs.sort_by_key(|(text, _)| std::cmp::Reverse(text.len())));
    }

    /// One more than the last literal.
    pub fn count(&self) -> usize {
        FIRST_LITERAL + self.literals.len()
    }

    pub fn find(&self, text: &str) -> Option<Literal> {
        self.by_text.get(text).copied()
    }

    pub fn text(&self, literal: Literal) -> &str {
        &self.literals[literal - FIRST_LITERAL].0
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        self.literals.iter().filter(|(_, is_keyword)| *is_keyword).map(|(text, _)| text.as_str())
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.find(word).is_some_and(|literal| self.literals[literal - FIRST_LITERAL].1 || self.text(literal) != word)
    }

    /// Whether `text` reads as one word.
    pub fn is_word(&self, text: &str) -> bool {
        text.starts_with(starts_word) && self.word_length(text) == text.len() && text != "_"
    }

    pub fn is_name(&self, text: &str) -> bool {
        self.is_word(text) && !self.is_keyword(text)
    }

    /// The length of the word that `text` starts with.
    pub fn word_length(&self, text: &str) -> usize {
        let end = |text: &str, is_prime_apart: bool| {
            let plain = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
            if text.as_bytes().get(plain).is_none_or(|&next| next.is_ascii() && !matches!(next, b'_' | b'\'')) {
                return plain;
            }
            let ends = |c: char| !continues_word(c) || is_prime_apart && c == '\'';
            text[plain..].find(ends).map_or(text.len(), |rest| plain + rest)
        };
        if self.prefixes.is_empty() && !self.has_postfix_prime {
            return end(text, false);
        }
        // Only so much is looked at, or a long run of prefixes would be scanned again for each.
        let whole = &text[..end(&text[..text.floor_char_boundary(self.longest + 4)], false)];
        if self.find(whole).is_some() {
            return whole.len();
        }
        let is_split = |prefix: &str| {
            let is_next = |c: char| if prefix.is_ascii() { c.is_ascii_digit() } else { c.is_alphanumeric() };
            text.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(is_next))
        };
        let prefix = self.prefixes.iter().find(|prefix| is_split(prefix));
        prefix.map_or_else(|| end(text, self.has_postfix_prime), String::len)
    }

    /// The bracket or comma that this byte is, unless a longer sign starts with it. Half of all tokens can be those.
    #[inline]
    pub fn lone_sign(&self, byte: u8) -> Option<Literal> {
        match &self.signs[usize::from(byte)][..] {
            [(sign, literal)] if sign.len() == 1 && matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',') => {
                Some(*literal)
            }
            _ => None,
        }
    }

    /// The longest sign that `text` starts with, and its length.
    pub fn sign(&self, text: &str) -> Option<(Literal, usize)> {
        let signs = &self.signs[usize::from(*text.as_bytes().first()?)];
        let found = signs.iter().find(|(sign, _)| sign.len() == 1 || text.starts_with(sign));
        found.map(|(sign, literal)| (*literal, sign.len()))
    }
}
