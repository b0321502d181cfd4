//! The tables of a certificate's header, and what their entries stand for in the library.

use super::stream::malformed;
use crate::decimal::{Decimal, MAX_LENGTH as MAX_NUMBER_BYTES};
use crate::library::Library;
use crate::refusal::{Refusal, hex};
use crate::rule::{GuardedRule, Origin, Role, Rule};
use crate::signature::{ConId, JUDGEMENT, Param, Signature};

pub const MAX_HEADER_BYTES: usize = 1 << 25;
/// Terms and nodes together.
pub const MAX_ENTRIES: usize = 1 << 25;
pub const MAX_LABEL_BYTES: usize = 1024;

/// The tables that come before the streams of terms and nodes.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Header<'a> {
    #[serde(borrow)]
    pub constructors: Vec<&'a str>,
    /// In strictly ascending order of bytes.
    pub labels: Vec<&'a str>,
    pub numbers: Vec<&'a str>,
    /// The name of a calculus, and the hash of one of its rules.
    pub rules: Vec<(&'a str, [u8; 32])>,
    pub terms: u32,
    pub nodes: u32,
    /// A line of the source, which is only a hint, and a node.
    pub claims: Vec<(u32, u32)>,
    /// This and the two tables after it are hints for printing.
    pub names: Vec<&'a str>,
    /// The distance from the term of the entry before, and the name that lists its binders.
    pub binders: Vec<(u32, u32)>,
    /// A term and its name.
    pub abbreviations: Vec<(u32, u32)>,
}

/// A rule as a certificate cites it: in one calculus.
#[derive(Clone, Copy, Debug)]
pub struct Cited<'a> {
    pub calculus: usize,
    pub rule: &'a Rule,
    pub origin: Origin,
    /// `rule`, with its guards, its witnesses and its purpose.
    pub guarded: &'a GuardedRule,
    /// The calculus of a premise, by its role. This and the rest are copies, since each use of a node needs them.
    pub(crate) calculi: [Option<usize>; 3],
    /// Of the rule's conclusion.
    pub(crate) form: ConId,
    pub(super) params: &'a [Param],
    /// How many terms a node has: the arguments of the conclusion, and the witnesses.
    pub(super) terms: usize,
    pub(super) premises: usize,
}

/// The header at the front of `bytes`, and what follows it.
pub(super) fn read(bytes: &[u8]) -> Result<(Header<'_>, &[u8]), Refusal> {
    let config = bincode::config::standard();
    let front = &bytes[..bytes.len().min(MAX_HEADER_BYTES)];
    let (header, length): (Header, usize) = bincode::serde::borrow_decode_from_slice(front, config)
        .map_err(|error| malformed(format!("its header cannot be read ({error})")))?;
    // `bincode` reads an integer in any width, and writes it in the least.
    let mut shortest = bincode::enc::write::SizeWriter::default();
    bincode::serde::encode_into_writer(&header, &mut shortest, config).map_err(malformed)?;
    if shortest.bytes_written != length {
        return Err(malformed("an integer in its header is padded"));
    }
    Ok((header, &bytes[length..]))
}

impl Header<'_> {
    /// `room` is the number of bytes that the terms and nodes have. Each takes at least one, so once this has passed,
    /// their counts are safe to reserve memory by.
    pub(super) fn check_sizes(&self, room: usize) -> Result<(), Refusal> {
        let entries = (self.terms as usize).saturating_add(self.nodes as usize);
        if entries > room {
            return Err(malformed("it has fewer bytes than entries"));
        }
        if entries > MAX_ENTRIES || self.numbers.len() > MAX_ENTRIES / 8 {
            return Err(Refusal::Limit("the certificate has too many terms, nodes or numbers"));
        }
        let has_long_label = self.labels.iter().any(|label| label.len() > MAX_LABEL_BYTES);
        let has_long_number = self.numbers.iter().any(|number| number.len() > MAX_NUMBER_BYTES);
        if has_long_label || has_long_number {
            return Err(Refusal::Limit("a label or a number is too long"));
        }
        Ok(())
    }

    /// After this, two labels compare as their positions in the table do.
    pub(super) fn check_labels_ascend(&self) -> Result<(), Refusal> {
        let ascend = self.labels.is_sorted_by(|first, second| first < second);
        if ascend { Ok(()) } else { Err(malformed("its labels are not in ascending order")) }
    }

    pub(super) fn parse_numbers(&self) -> Result<Vec<Decimal>, Refusal> {
        let numbers: Option<_> = self.numbers.iter().map(|text| Decimal::parse(text)).collect();
        numbers.ok_or_else(|| malformed("a number is not a decimal in its shortest form"))
    }

    pub(super) fn find_constructors(&self, signature: &Signature) -> Result<Vec<ConId>, Refusal> {
        self.constructors.iter().map(|name| find_constructor(signature, name)).collect()
    }
}

fn find_constructor(signature: &Signature, name: &str) -> Result<ConId, Refusal> {
    // The signature also finds a judgement, and an entry of an environment by its form.
    let is_term = |&con: &ConId| signature.constructors[con].sort != JUDGEMENT && !name.contains(' ');
    let unknown = || malformed(format!("this verifier knows no constructor {name:?}"));
    signature.find(name).filter(is_term).ok_or_else(unknown)
}

impl<'a> Cited<'a> {
    /// A certificate only names a rule. All that is checked comes from the library.
    pub(super) fn find(library: &'a Library, name: &str, hash: &[u8; 32]) -> Result<Cited<'a>, Refusal> {
        let unknown = || Refusal::UnknownRule { calculus: name.into(), hash: hex(hash) };
        let calculus = library.calculus(name).ok_or_else(unknown)?;
        let found = library.guarded_rules_of(calculus).find(|(guarded, _)| guarded.rule.hash == *hash);
        let (guarded, origin) = found.ok_or_else(unknown)?;
        let rule = &guarded.rule;
        Ok(Cited {
            calculus,
            rule,
            origin,
            guarded,
            calculi: [Role::Own, Role::Source, Role::Target].map(|role| library.calculus_of(calculus, role)),
            form: rule.conclusion.form,
            params: &library.signature.constructors[rule.conclusion.form].params,
            terms: rule.conclusion.args.len() + guarded.witnesses.len(),
            premises: rule.premises.len(),
        })
    }
}
