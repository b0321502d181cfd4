//! Writes the wire format that `SPEC.md` describes.

use certify_kernel::Refusal;
use certify_kernel::certificate::{Header, MAGIC, MAX_HEADER_BYTES, VERSION};
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

/// Gives each text an index, in the order in which they come.
#[derive(Default)]
struct Table<'a> {
    texts: Vec<&'a str>,
    index: FxHashMap<&'a str, u32>,
}

impl<'a> Table<'a> {
    fn index(&mut self, text: &'a str) -> u32 {
        *self.index.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() as u32 - 1
        })
    }
}

/// Takes all terms, then all nodes. Each may refer only to earlier ones.
#[derive(Default)]
pub struct Encoder<'a> {
    header: Header<'a>,
    constructors: Table<'a>,
    labels: Table<'a>,
    numbers: Table<'a>,
    names: Table<'a>,
    stream: Vec<u8>,
    latest_arguments: Vec<u32>,
    latest_with_binders: u32,
}

impl<'a> Encoder<'a> {
    pub fn new(mut labels: Vec<&'a str>) -> Encoder<'a> {
        let mut encoder = Encoder::default();
        labels.sort_unstable();
        for label in labels {
            encoder.labels.index(label);
        }
        encoder
    }

    fn put(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.stream.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.stream.push(value as u8);
    }

    /// The index of a constructor, for [`Encoder::term`].
    pub fn constructor(&mut self, name: &'a str) -> u32 {
        self.constructors.index(name)
    }

    /// A variable has the name of its sort for a constructor.
    pub fn leaf(&mut self, constructor: &'a str, value: u32) {
        let constructor = self.constructor(constructor);
        self.put(constructor);
        self.put(value);
        self.header.terms += 1;
    }

    pub fn label(&mut self, text: &'a str) {
        let index = self.labels.index(text);
        self.leaf("label", index);
    }

    pub fn number(&mut self, text: &'a str) {
        let index = self.numbers.index(text);
        self.leaf("number", index);
    }

    pub fn term(&mut self, constructor: u32, args: impl Iterator<Item = u32>, binders: Option<&'a str>) {
        let own = self.header.terms;
        self.put(constructor);
        args.for_each(|arg| self.put(own - 1 - arg));
        if let Some(binders) = binders {
            self.header.binders.push((own - self.latest_with_binders, self.names.index(binders)));
            self.latest_with_binders = own;
        }
        self.header.terms += 1;
    }

    /// The index of a rule, for [`Encoder::node`].
    pub fn rule(&mut self, calculus: &'a str, hash: [u8; 32]) -> u32 {
        self.header.rules.push((calculus, hash));
        self.header.rules.len() as u32 - 1
    }

    pub fn node(&mut self, rule: u32, conclusion: impl Iterator<Item = u32>, premises: impl Iterator<Item = u32>) {
        let own = self.header.nodes;
        self.put(rule);
        for (position, arg) in conclusion.enumerate() {
            if position == self.latest_arguments.len() {
                self.latest_arguments.push(0);
            }
            let latest = std::mem::replace(&mut self.latest_arguments[position], arg);
            self.put(if arg >= latest { 2 * (arg - latest) } else { 2 * (latest - arg) - 1 });
        }
        premises.for_each(|premise| self.put(own - 1 - premise));
        self.header.nodes += 1;
    }

    pub fn claim(&mut self, line: u32, node: u32) {
        self.header.claims.push((line, node));
    }

    pub fn abbreviation(&mut self, term: u32, name: &'a str) {
        self.header.abbreviations.push((term, self.names.index(name)));
    }

    pub fn finish(self) -> Result<Vec<u8>, Refusal> {
        let [constructors, labels, numbers, names] =
            [self.constructors, self.labels, self.numbers, self.names].map(|table| table.texts);
        let header = Header { constructors, labels, numbers, names, ..self.header };
        let mut bytes = [&MAGIC[..], &[VERSION]].concat();
        let length = bincode::serde::encode_into_std_write(&header, &mut bytes, bincode::config::standard());
        if length.map_err(|error| Refusal::Malformed(error.to_string()))? > MAX_HEADER_BYTES {
            return Err(Refusal::Limit("the certificate's labels, numbers and names take more than 32 MiB"));
        }
        bytes.extend(self.stream);
        bytes.extend(Sha256::digest(&bytes));
        Ok(bytes)
    }
}
