//! All rule files, and the calculi that they make up. A file's rules are compiled when they are first asked for, so
//! that start-up does not pay for the calculi that are not used.

use crate::rule::{Origin, Role, Rule};
use crate::signature::Signature;
use crate::{compile, notation};
use std::sync::OnceLock;

/// The name and the text of each file in `rules/`, in order.
pub const RULE_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/rule_files.rs"));

/// A list of fragments. A translation is a calculus too, whose rules have premises in two others.
#[derive(Clone, Debug)]
pub struct Calculus {
    pub name: String,
    /// The indices of the source and the target, if this is a translation.
    pub between: Option<(usize, usize)>,
    /// The index of each fragment, and the least origin that its rules have here.
    fragments: Vec<(usize, Origin)>,
}

#[derive(Clone, Debug)]
struct Fragment {
    file: String,
    /// The text of each rule.
    paragraphs: Vec<(usize, Vec<String>)>,
    rules: OnceLock<Result<Vec<Rule>, RuleFileError>>,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub signature: Signature,
    pub calculi: Vec<Calculus>,
    fragments: Vec<Fragment>,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}.rules, paragraph at line {line}: {problem}")]
pub struct RuleFileError {
    pub file: String,
    pub line: usize,
    pub problem: String,
}

fn at(file: &str, line: usize) -> impl Fn(String) -> RuleFileError {
    move |problem| RuleFileError { file: file.into(), line, problem }
}

/// A fragment has the name of its file, without the number in front.
fn name_of(file: &str) -> &str {
    file.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-')
}

impl Library {
    /// The rules that are built in.
    pub fn standard() -> Result<&'static Library, &'static RuleFileError> {
        static STANDARD: OnceLock<Result<Library, RuleFileError>> = OnceLock::new();
        STANDARD.get_or_init(|| Library::declare(RULE_FILES)).as_ref()
    }

    /// Compiles all rules at once, so that every fault is reported.
    pub fn parse(files: &[(&str, &str)]) -> Result<Library, RuleFileError> {
        let library = Library::declare(files)?;
        let fault = library.fragments.iter().find_map(|fragment| library.compiled(fragment).clone().err());
        fault.map_or(Ok(library), Err)
    }

    /// Declarations are read kind by kind, so that a name can be used before its own.
    fn declare(files: &[(&str, &str)]) -> Result<Library, RuleFileError> {
        let signature = Signature::with_built_in_sorts().map_err(at("", 0))?;
        let (mut library, mut declarations) = (Library { signature, calculi: vec![], fragments: vec![] }, Vec::new());
        for &(file, text) in files {
            let is_rule = |(_, lines): &(usize, Vec<String>)| lines.iter().any(|line| line.starts_with("---"));
            let (paragraphs, others): (Vec<_>, Vec<_>) = notation::paragraphs(text).into_iter().partition(is_rule);
            library.fragments.push(Fragment { file: file.into(), paragraphs, rules: OnceLock::new() });
            declarations.extend(others.into_iter().map(|(line, lines)| (at(file, line), lines)));
        }
        for kinds in [&["sort"][..], &["constructor", "judgement"], &["calculus"]] {
            declarations.iter().try_for_each(|(at, lines)| library.read(kinds, lines).map_err(at))?;
        }
        Ok(library)
    }

    fn compiled<'a>(&self, fragment: &'a Fragment) -> &'a Result<Vec<Rule>, RuleFileError> {
        let (file, name) = (&fragment.file, name_of(&fragment.file));
        let rule = |(line, lines): &(_, Vec<_>)| compile::rule(&self.signature, name, lines).map_err(at(file, *line));
        fragment.rules.get_or_init(|| fragment.paragraphs.iter().map(rule).collect())
    }

    /// Every rule, in the order of the files. A faulty file has none: [`Library::parse`] says why.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.fragments.iter().flat_map(|fragment| self.compiled(fragment).iter().flatten())
    }

    /// The rules of a calculus, each with its origin there.
    pub fn rules_of(&self, calculus: usize) -> impl Iterator<Item = (&Rule, Origin)> {
        self.calculi[calculus].fragments.iter().flat_map(|&(fragment, least)| {
            self.compiled(&self.fragments[fragment]).iter().flatten().map(move |rule| (rule, rule.origin.max(least)))
        })
    }

    pub fn calculus(&self, name: &str) -> Option<usize> {
        self.calculi.iter().position(|calculus| calculus.name == name)
    }

    /// The calculus of a premise that has this role in a rule of `calculus`. Only a translation has other roles.
    pub fn calculus_of(&self, calculus: usize, role: Role) -> Option<usize> {
        let (source, target) = self.calculi[calculus].between.unzip();
        [Some(calculus), source, target][role as usize]
    }

    fn read(&mut self, kinds: &[&str], lines: &[String]) -> Result<(), String> {
        for (at, line) in lines.iter().enumerate() {
            let notes = lines[at + 1..].iter().map_while(|line| line.strip_prefix("@ ").map(String::from));
            match line.split(' ').next().unwrap_or("") {
                kind @ ("sort" | "constructor" | "judgement" | "calculus" | "@") if !kinds.contains(&kind) => {}
                "sort" => self.signature.declare_sort(line)?,
                "constructor" | "judgement" => self.signature.declare(line, notes.collect())?,
                "calculus" => self.declare_calculus(line)?,
                _ => return Err(format!("expected a declaration or a rule, not `{line}`")),
            }
        }
        Ok(())
    }

    /// `calculus NAME = FRAGMENTS` or `calculus NAME from SOURCE to TARGET = FRAGMENTS`. A fragment written `+NAME` is
    /// an addition to this calculus, wherever else it is printed.
    fn declare_calculus(&mut self, line: &str) -> Result<(), String> {
        let find = |name: &str| self.calculus(name).ok_or_else(|| format!("`{name}` is not an earlier calculus"));
        let words: Vec<&str> = line.split_whitespace().collect();
        let (name, between, fragments) = match &words[..] {
            [_, name, ..] if find(name).is_ok() => return Err(format!("`{name}` is declared twice")),
            [_, name, "=", fragments @ ..] => (name, None, fragments),
            [_, name, "from", from, "to", to, "=", fragments @ ..] => (name, Some((find(from)?, find(to)?)), fragments),
            _ => return Err("expected `calculus NAME = FRAGMENTS`".into()),
        };
        let fragment = |word: &&str| {
            let (name, least) = word.strip_prefix('+').map_or((*word, Origin::Printed), |own| (own, Origin::Addition));
            let is_meant = |it: &Fragment| it.file.ends_with(name) && name_of(&it.file) == name;
            let index =
                self.fragments.iter().position(|fragment| is_meant(fragment) && !fragment.paragraphs.is_empty());
            index.map(|index| (index, least)).ok_or_else(|| format!("`{word}` is not a fragment with rules"))
        };
        let fragments = fragments.iter().map(fragment).collect::<Result<_, _>>()?;
        self.calculi.push(Calculus { name: name.to_string(), between, fragments });
        Ok(())
    }
}
