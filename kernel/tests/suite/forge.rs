//! Builds certificates entry by entry, right or wrong.

use certify_kernel::certificate::{Header, MAGIC, VERSION};
use certify_kernel::library::Library;
use certify_kernel::{Policy, Refusal, verify};
use sha2::{Digest, Sha256};

pub fn standard() -> &'static Library {
    Library::standard().unwrap()
}

/// Any bytes, under a right checksum.
pub fn seal(body: &[u8]) -> Vec<u8> {
    let bytes = [MAGIC, &[VERSION][..], body].concat();
    [&bytes[..], &Sha256::digest(&bytes)].concat()
}

pub fn sealed(header: &Header, stream: &[u8]) -> Vec<u8> {
    seal(&[&bincode::serde::encode_to_vec(header, bincode::config::standard()).unwrap(), stream].concat())
}

#[derive(Clone, PartialEq)]
pub enum Term {
    Node(String, Vec<u32>),
    Variable(String, u32),
    Label(String),
    Number(String),
}

#[derive(Clone)]
pub struct Node {
    pub rule: usize,
    pub premises: Vec<u32>,
    pub conclusion: Vec<u32>,
}

#[derive(Clone)]
pub struct Forge<'a> {
    pub library: &'a Library,
    pub terms: Vec<Term>,
    /// A calculus and the name of a rule.
    pub rules: Vec<(usize, String)>,
    pub nodes: Vec<Node>,
    pub claims: Vec<u32>,
}

pub fn index_of<T: PartialEq>(table: &mut Vec<T>, item: T) -> u32 {
    table.iter().position(|known| *known == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    }) as u32
}

impl<'a> Forge<'a> {
    pub fn new(library: &'a Library) -> Forge<'a> {
        Forge { library, terms: vec![], rules: vec![], nodes: vec![], claims: vec![] }
    }

    pub fn add(&mut self, term: Term) -> u32 {
        self.terms.push(term);
        self.terms.len() as u32 - 1
    }

    pub fn node_in(&mut self, calculus: usize, rule: &str, premises: &[u32], conclusion: &[u32]) -> u32 {
        let rule = index_of(&mut self.rules, (calculus, rule.into())) as usize;
        self.nodes.push(Node { rule, premises: premises.into(), conclusion: conclusion.into() });
        self.nodes.len() as u32 - 1
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut header = Header { terms: self.terms.len() as u32, nodes: self.nodes.len() as u32, ..Header::default() };
        header.labels.extend(
            self.terms.iter().filter_map(|term| if let Term::Label(text) = term { Some(&text[..]) } else { None }),
        );
        header.labels.sort_unstable();
        header.labels.dedup();
        header.claims.extend(self.claims.iter().map(|&node| (1, node)));
        for (calculus, name) in &self.rules {
            let (rule, _) = self.library.rules_of(*calculus).find(|(rule, _)| rule.name == *name).unwrap();
            header.rules.push((&self.library.calculi[*calculus].name, rule.hash));
        }
        let mut numbers = Vec::new();
        for (own, term) in (0..).zip(&self.terms) {
            let (con, rest) = match term {
                Term::Node(con, args) => (&con[..], args.iter().map(|arg| own - 1 - arg).collect()),
                Term::Variable(sort, index) => (&sort[..], vec![*index]),
                Term::Label(text) => ("label", vec![index_of(&mut header.labels, text)]),
                Term::Number(text) => ("number", vec![index_of(&mut header.numbers, text)]),
            };
            numbers.push(index_of(&mut header.constructors, con));
            numbers.extend(rest);
        }
        let mut latest = [0; 8];
        for (own, node) in (0..).zip(&self.nodes) {
            numbers.push(node.rule as u32);
            for (latest, &arg) in latest.iter_mut().zip(&node.conclusion) {
                numbers.push(if arg >= *latest { 2 * (arg - *latest) } else { 2 * (*latest - arg) - 1 });
                *latest = arg;
            }
            numbers.extend(node.premises.iter().map(|premise| own - 1 - premise));
        }
        let mut stream = Vec::new();
        for mut number in numbers {
            while number >= 0x80 {
                stream.push(number as u8 | 0x80);
                number >>= 7;
            }
            stream.push(number as u8);
        }
        sealed(&header, &stream)
    }

    pub fn verdict(&self) -> Result<(), Refusal> {
        verify(self.library, &self.bytes(), Policy { strict: false, allow_unsound: true }, 1).map(drop)
    }
}
