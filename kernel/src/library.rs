//! All rule files, parsed, and the calculi that they make up.

use crate::rule::{Origin, Role, Rule};
use crate::signature::Signature;
use crate::{compile, notation};
use std::collections::HashMap;
use std::sync::OnceLock;

/// The name and the text of each file in `rules/`, in order.
pub const RULE_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/rule_files.rs"));

/// A list of fragments. A translation is a calculus too, whose rules have premises in two others.
#[derive(Clone, Debug)]
pub struct Calculus {
    pub name: String,
    /// The indices of the source and the target, if this is a translation.
    pub between: Option<(usize, usize)>,
    /// The index of each rule in the library, and its origin in this calculus.
    pub rules: Vec<(usize, Origin)>,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub signature: Signature,
    pub rules: Vec<Rule>,
    pub calculi: Vec<Calculus>,
    /// The indices of the rules of each.
    fragments: HashMap<String, Vec<usize>>,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}.rules, paragraph at line {line}: {problem}")]
pub struct RuleFileError {
    pub file: String,
    pub line: usize,
    pub problem: String,
}

impl Library {
    /// The rules that are built in.
    pub fn standard() -> Result<&'static Library, &'static RuleFileError> {
        static STANDARD: OnceLock<Result<Library, RuleFileError>> = OnceLock::new();
        STANDARD.get_or_init(|| Library::parse(RULE_FILES)).as_ref()
    }

    /// A fragment has the name of its file, without the number in front.
    pub fn parse(files: &[(&str, &str)]) -> Result<Library, RuleFileError> {
        let at = |file: &str, line: usize, problem: String| RuleFileError { file: file.into(), line, problem };
        let signature = Signature::with_built_in_sorts().map_err(|problem| at("", 0, problem))?;
        let mut library = Library { signature, rules: Vec::new(), calculi: Vec::new(), fragments: HashMap::new() };
        let files: Vec<_> = files.iter().map(|(file, text)| (*file, notation::paragraphs(text))).collect();
        for pass in [Pass::Sorts, Pass::Constructors, Pass::Rules, Pass::Calculi] {
            for (file, paragraphs) in &files {
                let fragment = file.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-');
                for (line, lines) in paragraphs {
                    library.read(pass, fragment, lines).map_err(|problem| at(file, *line, problem))?;
                }
            }
        }
        Ok(library)
    }

    pub fn calculus(&self, name: &str) -> Option<usize> {
        self.calculi.iter().position(|calculus| calculus.name == name)
    }

    /// The calculus of a premise that has this role in a rule of `calculus`.
    pub fn calculus_of(&self, calculus: usize, role: Role) -> usize {
        match (role, self.calculi[calculus].between) {
            (Role::Source, Some((source, _))) => source,
            (Role::Target, Some((_, target))) => target,
            _ => calculus,
        }
    }

    fn read(&mut self, pass: Pass, fragment: &str, lines: &[String]) -> Result<(), String> {
        if lines.iter().any(|line| line.starts_with("---")) {
            if pass == Pass::Rules {
                self.fragments.entry(fragment.into()).or_default().push(self.rules.len());
                self.rules.push(compile::rule(&self.signature, fragment, lines)?);
            }
            return Ok(());
        }
        for (at, line) in lines.iter().enumerate() {
            let notes = lines[at + 1..].iter().map_while(|line| line.strip_prefix("@ ").map(String::from));
            match (line.split(' ').next().unwrap_or(""), pass) {
                ("sort", Pass::Sorts) => self.signature.declare_sort(line)?,
                ("constructor" | "judgement", Pass::Constructors) => self.signature.declare(line, notes.collect())?,
                ("calculus", Pass::Calculi) => self.declare_calculus(line)?,
                ("sort" | "constructor" | "judgement" | "calculus" | "@", _) => {}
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
        let mut rules = Vec::new();
        for word in fragments {
            let least = if word.starts_with('+') { Origin::Addition } else { Origin::Printed };
            let before = rules.len();
            let own = self.fragments.get(word.trim_start_matches('+')).into_iter().flatten();
            rules.extend(own.map(|&index| (index, self.rules[index].origin.max(least))));
            if rules.len() == before {
                return Err(format!("`{word}` is not a fragment with rules"));
            }
        }
        let mut premises = rules.iter().flat_map(|&(rule, _)| &self.rules[rule].premises);
        if between.is_none() && premises.any(|premise| premise.role != Role::Own) {
            return Err("only a translation has a source and a target".into());
        }
        self.calculi.push(Calculus { name: name.to_string(), between, rules });
        Ok(())
    }
}

/// Files are read in passes, so that a name can be used before its declaration.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Sorts,
    Constructors,
    Rules,
    Calculi,
}
