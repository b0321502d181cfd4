//! The calculi that a file can name, and which constructs each has.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Objects,
    SelfTypes,
    Records,
    /// Recursive types and quantifiers.
    SecondOrder,
    TypeVariables,
    Store,
    /// `clone`, and `let` as a construct: Table 10.
    Cloning,
    FieldUpdate,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Calculus {
    /// Its name in files, and in the rule library.
    pub name: &'static str,
    pub features: &'static [Feature],
    /// The name of its translation in the rule library.
    pub translation: Option<&'static str>,
}

use Feature::*;

/// The default comes first.
pub const CALCULI: &[Calculus] = &[
    Calculus { name: "ob", features: &[Objects], translation: Some("ob-to-fmu") },
    Calculus { name: "fmu", features: &[Records, SecondOrder, TypeVariables], translation: None },
    Calculus { name: "self", features: &[Objects, SelfTypes, TypeVariables], translation: Some("self-to-fmu-str") },
    Calculus { name: "fmu-str", features: &[Records, SecondOrder, TypeVariables], translation: None },
    Calculus { name: "imp", features: &[Objects, Store, Cloning], translation: Some("imp-to-fmu-imp") },
    Calculus {
        name: "fmu-imp",
        features: &[Records, SecondOrder, TypeVariables, Store, FieldUpdate],
        translation: None,
    },
];

const STATEMENT_KEYWORDS: &[&str] =
    &["calculus", "type", "def", "assume", "check", "reject", "eval", "diverges", "stuck"];

/// Each keyword, with the features that reserve it. No feature means that every calculus does.
type Keywords = &'static [(&'static [Feature], &'static [&'static str])];

const TERM_KEYWORDS: Keywords = &[
    (&[], &["true", "false", "if", "then", "else", "let", "in", "fun", "lambda", "fn", "λ"]),
    (&[Objects], &["sigma", "ς", "ζ"]),
    (&[SelfTypes], &["obj"]),
    (&[SecondOrder], &["fold", "unfold", "pack", "with", "open", "as"]),
    (&[Cloning], &["clone"]),
    (&[FieldUpdate], &["nil"]),
];

const TYPE_KEYWORDS: Keywords = &[
    (&[], &["Top", "Int", "Real", "Bool"]),
    (&[SelfTypes], &["Obj"]),
    (&[SecondOrder], &["mu", "μ", "µ", "All", "Some"]),
];

impl Calculus {
    pub fn named(name: &str) -> Option<&'static Calculus> {
        CALCULI.iter().find(|calculus| calculus.name == name)
    }

    /// For messages: "`ob`, `fmu`".
    pub fn list(wanted: impl Fn(&Calculus) -> bool) -> String {
        let names: Vec<String> =
            CALCULI.iter().filter(|each| wanted(each)).map(|each| format!("`{}`", each.name)).collect();
        names.join(", ")
    }

    /// The message for a name that is no calculus.
    pub fn unknown(name: &str) -> String {
        format!("this version has no calculus `{name}`; it has {}", Calculus::list(|_| true))
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// Whether `word` cannot name a variable of this space.
    pub fn reserves(&self, space: usize, word: &str) -> bool {
        let keywords = if space == crate::logic::TM { TERM_KEYWORDS } else { TYPE_KEYWORDS };
        let mut reserved = keywords.iter().filter(|(features, _)| features.iter().all(|&feature| self.has(feature)));
        is_statement_keyword(word) || reserved.any(|(_, words)| words.contains(&word))
    }
}

pub fn is_statement_keyword(word: &str) -> bool {
    STATEMENT_KEYWORDS.contains(&word)
}
