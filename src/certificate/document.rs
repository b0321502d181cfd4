//! A whole certificate as plain data, which is also its JSON form. The kernel sees it only after it is encoded.

use super::encoder::Encoder;
use super::hints::{BinderHints, abbreviation_hints};
use super::objects::{Object, objects};
use crate::terminal::printable;
use certify_kernel::certificate::{Certificate, USER_VERSION, VERSION};
use certify_kernel::library::Library;
use certify_kernel::rule::GuardedRule;
use certify_kernel::signature::{Kind, LABEL};
use certify_kernel::{Place, Refusal};
use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "certify-certificate";

/// Entries refer to each other by their index, from 0, and only to earlier ones of their own table.
///
/// It has the derivations and their claims. Version 2, which is about a user's calculus, can also have a digest and
/// refutations. They are no part of this struct, and [`crate::json`] writes them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Document {
    /// Always `certify-certificate`.
    pub format: String,
    pub version: u8,
    #[serde(deserialize_with = "objects")]
    pub rules: Vec<RuleEntry>,
    /// Terms that are equal must be one entry.
    #[serde(deserialize_with = "objects")]
    pub terms: Vec<TermEntry>,
    #[serde(deserialize_with = "objects")]
    pub nodes: Vec<NodeEntry>,
    #[serde(deserialize_with = "objects")]
    pub claims: Vec<Claim>,
    #[serde(default, deserialize_with = "objects")]
    pub abbreviations: Vec<Abbreviation>,
}

/// A rule of a calculus, by its hash or by its name. If both are given, they must agree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleEntry {
    pub calculus: String,
    pub name: Option<String>,
    pub hash: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a term: `con` with `args`, `var` with `index`, `label`, or `number`, and no key twice"
)]
pub enum TermEntry {
    Node {
        con: String,
        #[serde(default)]
        args: Vec<u32>,
        /// The names of its binders, with spaces between them: a hint for printing.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        names: Option<String>,
    },
    /// `var` is the sort, and `index` counts the binders of that sort.
    Variable {
        var: String,
        index: u32,
    },
    Label {
        label: String,
    },
    Number {
        number: String,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NodeEntry {
    pub rule: u32,
    pub premises: Vec<u32>,
    /// The arguments of the judgement that the rule concludes, and then its witnesses.
    pub conclusion: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// The line of the statement in its source: a hint.
    #[serde(default)]
    pub line: u32,
    pub node: u32,
}

/// A hint for printing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Abbreviation {
    pub name: String,
    pub term: u32,
}

impl RuleEntry {
    fn resolve<'l>(&self, library: &'l Library) -> Result<&'l GuardedRule, Refusal> {
        let calculus = library.calculus(&self.calculus).into_iter();
        let mut rules = calculus.flat_map(|calculus| library.guarded_rules_of(calculus)).map(|(rule, _)| rule);
        let hash = self.hash.as_ref().map(|hash| hex::decode(hash).unwrap_or_default());
        let is_meant = |GuardedRule { rule, .. }: &&GuardedRule| {
            (self.name.is_some() || hash.is_some())
                && self.name.as_ref().is_none_or(|name| *name == rule.name)
                && hash.as_ref().is_none_or(|hash| *hash == rule.hash)
        };
        rules.find(is_meant).ok_or_else(|| {
            let given: Vec<String> = self.name.iter().chain(&self.hash).map(|text| format!("{text:?}")).collect();
            Refusal::UnknownRule { calculus: self.calculus.clone(), hash: given.join(" with the hash ") }
        })
    }
}

/// The version that some JSON says that it has, whatever else is in it.
pub fn version_of(json: &[u8]) -> Option<u8> {
    #[derive(Deserialize)]
    struct Heading {
        version: u8,
    }
    serde_json::from_slice(json).ok().map(|Object(Heading { version })| version)
}

pub(super) fn unreadable(error: serde_json::Error) -> Refusal {
    // The error may quote a key.
    Refusal::Malformed(format!("its JSON cannot be read: {}", printable(error)))
}

impl Document {
    /// The document and each of its entries must be an object, with no unknown key and none twice.
    pub fn from_json(json: &[u8]) -> Result<Document, Refusal> {
        let refusal = |error| match version_of(json) {
            None | Some(VERSION | USER_VERSION) => unreadable(error),
            Some(version) => Refusal::Version(version),
        };
        serde_json::from_slice(json).map(|Object(document)| document).map_err(refusal)
    }

    pub fn from_certificate(certificate: &Certificate) -> Document {
        let (header, binders) = (&certificate.header, BinderHints::new(certificate));
        let term = |index: u32| match certificate.constructor(index) {
            con if con.kind == Kind::Node => {
                let names = binders.get(index).map(|names| names.to_string());
                TermEntry::Node { con: con.name.clone(), args: certificate.args(index).to_vec(), names }
            }
            con if con.kind != Kind::Atom => {
                TermEntry::Variable { var: con.name.clone(), index: certificate.term(index).value }
            }
            con if con.sort == LABEL => TermEntry::Label { label: certificate.atom(index).into() },
            _ => TermEntry::Number { number: certificate.atom(index).into() },
        };
        let node = |index: usize| {
            let node = certificate.node(index);
            NodeEntry { rule: node.rule, premises: node.premises.to_vec(), conclusion: node.conclusion.to_vec() }
        };
        let rules = header.rules.iter().zip(&certificate.rules).map(|((calculus, hash), cited)| RuleEntry {
            calculus: calculus.to_string(),
            name: Some(cited.rule.name.clone()),
            hash: Some(hex::encode(hash)),
        });
        let abbreviations = abbreviation_hints(certificate).into_iter();
        Document {
            format: FORMAT.into(),
            version: if certificate.library.user().is_some() { USER_VERSION } else { VERSION },
            rules: rules.collect(),
            terms: (0..header.terms).map(term).collect(),
            nodes: (0..certificate.node_count()).map(node).collect(),
            claims: header.claims.iter().map(|&(line, node)| Claim { line, node }).collect(),
            abbreviations: abbreviations.map(|(term, name)| Abbreviation { name: name.into(), term }).collect(),
        }
    }

    /// The binary form. It refuses only what that form cannot express: all else is for the kernel to judge.
    pub fn encode(&self, library: &Library) -> Result<Vec<u8>, Refusal> {
        self.check_heading(library)?;
        self.encoder(library)?.finish(library)
    }

    /// The version must be the one that [`Encoder::finish`] writes for the library.
    pub(super) fn check_heading(&self, library: &Library) -> Result<(), Refusal> {
        if self.format != FORMAT {
            return Err(Refusal::NotACertificate);
        }
        match (self.version, library.user()) {
            (VERSION, None) | (USER_VERSION, Some(_)) => Ok(()),
            (VERSION, Some(_)) => Err(Refusal::BuiltInCalculus),
            (USER_VERSION, None) => Err(Refusal::NeedsRules),
            (version, _) => Err(Refusal::Version(version)),
        }
    }

    /// An encoder that has all the tables of the document.
    pub(super) fn encoder(&self, library: &Library) -> Result<Encoder<'_>, Refusal> {
        let labels = self
            .terms
            .iter()
            .filter_map(|term| if let TermEntry::Label { label } = term { Some(&**label) } else { None });
        let mut encoder = Encoder::default();
        encoder.declare_labels(labels.collect());
        for (index, term) in self.terms.iter().enumerate() {
            encode_term(&mut encoder, library, index, term).map_err(|problem| Refusal::Entry {
                table: "term",
                index,
                problem,
            })?;
        }
        let rules: Vec<&GuardedRule> =
            self.rules.iter().map(|entry| entry.resolve(library)).collect::<Result<_, _>>()?;
        for (entry, guarded) in self.rules.iter().zip(&rules) {
            encoder.rule(&entry.calculus, guarded.rule.hash);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let no_rule = Refusal::Entry { table: "node", index, problem: "its rule is not in the table" };
            let guarded = rules.get(node.rule as usize).ok_or(no_rule)?;
            if let Some((place, problem)) = self.inexpressible(index, guarded) {
                let calculus = self.rules[node.rule as usize].calculus.clone();
                return Err(Refusal::Node {
                    node: index,
                    rule: guarded.rule.name.clone(),
                    calculus,
                    place,
                    problem: problem.into(),
                });
            }
            encoder.node(node.rule, node.conclusion.iter().copied(), node.premises.iter().copied());
        }
        self.claims.iter().for_each(|claim| encoder.claim(claim.line, claim.node));
        self.abbreviations.iter().for_each(|hint| encoder.abbreviation(hint.term, &hint.name));
        Ok(encoder)
    }

    fn inexpressible(&self, index: usize, guarded: &GuardedRule) -> Option<(Place, &'static str)> {
        let rule = &guarded.rule;
        let NodeEntry { premises, conclusion, .. } = &self.nodes[index];
        if premises.len() != rule.premises.len() {
            let problem =
                if premises.len() < rule.premises.len() { "it is missing" } else { "the rule has no such premise" };
            Some((Place::Premise(premises.len().min(rule.premises.len()) + 1), problem))
        } else if let Some(position) = premises.iter().position(|&premise| premise as usize >= index) {
            Some((Place::Premise(position + 1), "it is not an earlier node"))
        } else if conclusion.len() != rule.conclusion.args.len() + guarded.witnesses.len() {
            Some((Place::Conclusion, "it has the wrong number of arguments"))
        } else {
            conclusion
                .iter()
                .any(|&arg| arg as usize >= self.terms.len())
                .then_some((Place::Conclusion, "it refers to no term"))
        }
    }
}

fn encode_term<'a>(
    encoder: &mut Encoder<'a>,
    library: &Library,
    index: usize,
    term: &'a TermEntry,
) -> Result<(), &'static str> {
    let declared = |name: &str| library.signature.find(name).map(|con| &library.signature.constructors[con]);
    match term {
        TermEntry::Label { label } => encoder.label(label),
        TermEntry::Number { number } => encoder.number(number),
        TermEntry::Variable { var, index } => {
            declared(var).filter(|con| matches!(con.kind, Kind::Variable(_))).ok_or("its sort has no variables")?;
            encoder.leaf(var, *index);
        }
        TermEntry::Node { con, args, names } => {
            let declared = declared(con).filter(|con| con.kind == Kind::Node).ok_or("its constructor is unknown")?;
            if args.len() != declared.params.len() {
                return Err("it has the wrong number of arguments");
            }
            if args.iter().any(|&arg| arg as usize >= index) {
                return Err("it refers to no earlier entry");
            }
            let con = encoder.constructor(con);
            encoder.term(con, args.iter().copied(), names.as_deref());
        }
    }
    Ok(())
}
