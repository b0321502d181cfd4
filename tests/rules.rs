//! The kernel accepts a right use of each rule and refuses wrong ones. `tests/rules/README.md` has the format.

use certify::certificate::{Document, NodeEntry, RuleEntry, TermEntry};
use certify::kernel::library::{Library, RULE_FILES};
use certify::kernel::rule::{Judgement, Pattern, Rule};
use certify::kernel::signature::{JUDGEMENT, Signature};
use certify::kernel::{Policy, Refusal, verify};
use std::collections::{BTreeSet, HashMap};

struct Entry {
    fragment: String,
    rule: String,
    /// The right use first.
    uses: Vec<String>,
}

fn lines(file: &str) -> Vec<String> {
    let path = format!("{}/tests/rules/{file}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    text.replace("\n ", "").lines().filter(|line| !line.starts_with("//")).map(String::from).collect()
}

fn expand(text: &str, letters: &HashMap<String, String>) -> String {
    let in_word = |c: char| c.is_alphanumeric() || "_#".contains(c);
    let expand_word = |piece: &str| {
        let word = piece.trim_end_matches(|c| !in_word(c));
        letters.get(word).map_or(piece.to_string(), |meaning| meaning.clone() + &piece[word.len()..])
    };
    text.split_inclusive(|c| !in_word(c)).map(expand_word).collect()
}

/// The text with every right choice, then with each wrong one in turn.
fn choices(text: &str) -> Vec<String> {
    let pieces: Vec<&str> = text.split(['[', ']']).collect();
    let with_wrong = |wrong: usize| {
        let choose =
            |(at, piece): (usize, &&str)| piece.split('/').nth(usize::from(at == wrong && at > 0)).unwrap().to_string();
        pieces.iter().enumerate().map(choose).collect()
    };
    std::iter::once(0).chain((1..pieces.len()).step_by(2)).map(with_wrong).collect()
}

fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    for (file, _) in RULE_FILES.iter().filter(|(_, text)| text.contains("\n---")) {
        let mut letters = HashMap::new();
        for line in lines("letters").into_iter().chain(lines(file)) {
            if let Some((letter, meaning)) = line.strip_prefix("let ").and_then(|line| line.split_once(" = ")) {
                letters.insert(letter.to_string(), expand(meaning, &letters));
            } else {
                let (rule, text) = line.split_once(": ").unwrap();
                entries.push(Entry {
                    fragment: file[3..].into(),
                    rule: rule.into(),
                    uses: choices(&expand(text, &letters)),
                });
            }
        }
    }
    entries
}

/// For each form of judgement, a rule that concludes anything of that form.
fn axioms(signature: &Signature) -> String {
    let forms = signature.constructors.iter().filter(|con| con.sort == JUDGEMENT);
    let axiom = |con: &certify::kernel::signature::Constructor| {
        let mut args = con.params.iter().enumerate().map(|(at, param)| match param.binders.len() {
            0 => format!("A{at}"),
            _ => format!("x. A{at}{{x}}"),
        });
        let words: Vec<String> =
            con.form.split(' ').map(|word| if word == "_" { args.next().unwrap() } else { word.into() }).collect();
        format!("--- Assume {} [unsound]\n{}\n\n", con.name, words.join(" "))
    };
    forms.map(axiom).collect()
}

/// The standard rules, with the axioms in every calculus, and with each use parsed as a rule of no calculus.
fn library(entries: &[Entry]) -> Library {
    let mut uses = String::new();
    for (entry, text) in entries.iter().flat_map(|entry| entry.uses.iter().map(move |text| (entry, text))) {
        let mut judgements: Vec<&str> = text.split(';').map(str::trim).collect();
        let bar = format!("--- {} [unsound]", entry.rule);
        judgements.insert(judgements.len() - 1, &bar);
        uses += &format!("{}\n\n", judgements.join("\n"));
    }
    let axioms = axioms(&Library::standard().unwrap().signature);
    let calculi = RULE_FILES[0].1.replace(" = ", " = axioms ");
    let mut files = vec![(RULE_FILES[0].0, &calculi[..])];
    files.extend(RULE_FILES[1..].iter().copied().chain([("axioms", &axioms[..]), ("uses", &uses[..])]));
    Library::parse(&files).unwrap_or_else(|error| {
        panic!("{error}\n{}", uses.lines().skip(error.line - 1).take(8).collect::<Vec<_>>().join("\n"))
    })
}

struct Builder<'a> {
    library: &'a Library,
    document: Document,
}

impl Builder<'_> {
    fn term(&mut self, pattern: &Pattern) -> u32 {
        let signature = &self.library.signature;
        let entry = match pattern {
            Pattern::Node { con, args, .. } => {
                let args = args.iter().map(|arg| self.term(arg)).collect();
                TermEntry::Node { con: signature.constructors[*con].name.clone(), args, names: None }
            }
            Pattern::Bound { space, index } => TermEntry::Variable {
                var: signature.constructors[signature.variables[*space]].name.clone(),
                index: *index,
            },
            Pattern::Atom(text) if text.starts_with('#') => TermEntry::Label { label: text.clone() },
            Pattern::Atom(text) => TermEntry::Number { number: text.replace("999", "0.5") },
            Pattern::Site(_) => panic!("a letter is neither defined nor bound"),
        };
        let terms = &mut self.document.terms;
        terms.iter().position(|known| *known == entry).unwrap_or_else(|| {
            terms.push(entry);
            terms.len() - 1
        }) as u32
    }

    fn node(&mut self, calculus: usize, rule: &str, judgement: &Judgement, premises: Vec<u32>) {
        let conclusion = judgement.args.iter().map(|arg| self.term(arg)).collect();
        self.document.nodes.push(NodeEntry { rule: self.document.rules.len() as u32, premises, conclusion });
        let calculus = self.library.calculi[calculus].name.clone();
        self.document.rules.push(RuleEntry { calculus, name: Some(rule.into()), hash: None });
    }
}

/// A certificate that assumes the premises of `instance` and applies its rule.
fn certificate(library: &Library, calculus: usize, instance: &Rule) -> Document {
    let empty =
        r#"{"format": "certify-certificate", "version": 1, "rules": [], "terms": [], "nodes": [], "claims": []}"#;
    let mut builder = Builder { library, document: Document::from_json(empty.as_bytes()).unwrap() };
    for premise in &instance.premises {
        let axiom = format!("Assume {}", library.signature.constructors[premise.form].name);
        builder.node(library.calculus_of(calculus, premise.role), &axiom, premise, Vec::new());
    }
    builder.node(calculus, &instance.name, &instance.conclusion, (0..instance.premises.len() as u32).collect());
    builder.document
}

fn verdict(library: &Library, document: &Document) -> Result<(), Refusal> {
    verify(library, &document.encode(library).unwrap(), Policy { strict: false, allow_unsound: true }, 1).map(drop)
}

#[test]
fn each_rule_has_a_right_and_a_wrong_use() {
    let tested: BTreeSet<_> =
        entries().into_iter().filter(|entry| entry.uses.len() > 1).map(|e| (e.fragment, e.rule)).collect();
    let rules: BTreeSet<_> =
        Library::standard().unwrap().rules.iter().map(|rule| (rule.fragment.clone(), rule.name.clone())).collect();
    assert_eq!(rules.symmetric_difference(&tested).collect::<Vec<_>>(), Vec::<&(String, String)>::new());
}

#[test]
fn the_kernel_accepts_right_uses_and_refuses_wrong_ones() {
    let entries = entries();
    let library = library(&entries);
    let (mut instances, mut mistakes) = (library.rules.iter().filter(|rule| rule.fragment == "uses"), Vec::new());
    for entry in &entries {
        let has_it = |calculus: &usize| {
            library.calculi[*calculus].rules.iter().any(|&(rule, _)| library.rules[rule].fragment == entry.fragment)
        };
        let calculi: Vec<usize> = (0..library.calculi.len()).filter(has_it).collect();
        assert!(!calculi.is_empty(), "no calculus has the fragment {}", entry.fragment);
        for ((number, text), instance) in entry.uses.iter().enumerate().zip(&mut instances) {
            for &calculus in &calculi {
                let mut document = certificate(&library, calculus, instance);
                match (number, verdict(&library, &document)) {
                    (0, Ok(())) => {}
                    (1.., Err(Refusal::Node { node, .. })) if node == instance.premises.len() => continue,
                    (_, other) => mistakes.push(format!("({}) use {number}, {text}: {other:?}", entry.rule)),
                }
                // The right premises, from another calculus.
                for position in 0..instance.premises.len() {
                    let other =
                        library.calculi.iter().find(|other| other.name != document.rules[position].calculus).unwrap();
                    let own = std::mem::replace(&mut document.rules[position].calculus, other.name.clone());
                    assert!(matches!(verdict(&library, &document), Err(Refusal::Node { .. })), "({})", entry.rule);
                    document.rules[position].calculus = own;
                }
            }
        }
    }
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}
