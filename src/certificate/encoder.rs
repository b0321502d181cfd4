//! Writes the wire format that `SPEC.md` describes.

use certify_kernel::Refusal;
use certify_kernel::certificate::{Header, MAGIC, MAX_HEADER_BYTES, USER_VERSION, VERSION};
use certify_kernel::library::Library;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};
use std::mem::take;

const BYTES_PER_ENTRY: usize = 8;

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

/// Unsigned LEB128 numbers.
#[derive(Default)]
struct Stream(Vec<u8>);

impl Stream {
    #[inline(always)]
    fn put(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }
}

/// A list in the section of refutations, whose length is written before it.
#[derive(Default)]
struct List {
    length: u32,
    items: Stream,
}

impl List {
    /// The stream that takes the numbers of one more item.
    fn next_item(&mut self) -> &mut Stream {
        self.length += 1;
        &mut self.items
    }
}

/// Takes terms, nodes, goals and denials. A term may refer only to earlier terms, and a node only to earlier nodes.
#[derive(Default)]
pub struct Encoder<'a> {
    header: Header<'a>,
    constructors: Table<'a>,
    labels: Table<'a>,
    numbers: Table<'a>,
    names: Table<'a>,
    terms: Stream,
    nodes: Stream,
    forms: Table<'a>,
    goals: List,
    denials: List,
    latest_arguments: Vec<u32>,
    latest_with_binders: u32,
}

impl<'a> Encoder<'a> {
    /// This comes before the first term, since the table of labels is sorted.
    pub fn declare_labels(&mut self, mut labels: Vec<&'a str>) {
        labels.sort_unstable();
        for label in labels {
            self.labels.index(label);
        }
    }

    pub fn node_count(&self) -> u32 {
        self.header.nodes
    }

    /// Makes room for about so many entries, so that the streams are not copied as they grow.
    pub fn reserve(&mut self, terms: usize, nodes: usize) {
        self.terms.0.reserve(terms * BYTES_PER_ENTRY);
        self.nodes.0.reserve(nodes * BYTES_PER_ENTRY);
    }

    /// The index of a constructor, for [`Encoder::term`].
    pub fn constructor(&mut self, name: &'a str) -> u32 {
        self.constructors.index(name)
    }

    /// A variable has the name of its sort for a constructor.
    pub fn leaf(&mut self, constructor: &'a str, value: u32) {
        let constructor = self.constructor(constructor);
        self.terms.put(constructor);
        self.terms.put(value);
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

    #[inline(always)]
    pub fn term(&mut self, constructor: u32, args: impl Iterator<Item = u32>, binders: Option<&'a str>) {
        let own = self.header.terms;
        self.terms.put(constructor);
        for arg in args {
            self.terms.put(own - 1 - arg);
        }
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

    /// `conclusion` has the arguments of the judgement, and then the witnesses.
    #[inline(always)]
    pub fn node(
        &mut self,
        rule: u32,
        conclusion: impl ExactSizeIterator<Item = u32>,
        premises: impl Iterator<Item = u32>,
    ) {
        let own = self.header.nodes;
        self.nodes.put(rule);
        if self.latest_arguments.len() < conclusion.len() {
            self.latest_arguments.resize(conclusion.len(), 0);
        }
        for (latest, arg) in self.latest_arguments.iter_mut().zip(conclusion) {
            let distance = arg.wrapping_sub(std::mem::replace(latest, arg)).cast_signed();
            self.nodes.put((distance << 1 ^ distance >> 31).cast_unsigned());
        }
        for premise in premises {
            self.nodes.put(own - 1 - premise);
        }
        self.header.nodes += 1;
    }

    pub fn claim(&mut self, line: u32, node: u32) {
        self.header.claims.push((line, node));
    }

    pub fn abbreviation(&mut self, term: u32, name: &'a str) {
        self.header.abbreviations.push((term, self.names.index(name)));
    }

    /// `form` is the name of a judgement, and each answer is its outputs.
    pub fn goal(
        &mut self,
        form: &'a str,
        inputs: impl Iterator<Item = u32>,
        answers: impl ExactSizeIterator<Item = impl Iterator<Item = u32>>,
    ) {
        let item = self.goals.next_item();
        item.put(self.forms.index(form));
        inputs.for_each(|input| item.put(input));
        item.put(answers.len() as u32);
        answers.flatten().for_each(|output| item.put(output));
    }

    /// `None` is `_`.
    pub fn deny_judgement(&mut self, line: u32, goal: u32, outputs: impl Iterator<Item = Option<u32>>) {
        let item = self.denials.next_item();
        [line, 0, goal].into_iter().for_each(|number| item.put(number));
        outputs.for_each(|output| item.put(output.map_or(0, |term| term + 1)));
    }

    pub fn deny_conclusion(&mut self, line: u32, node: u32) {
        let item = self.denials.next_item();
        [line, 1, node].into_iter().for_each(|number| item.put(number));
    }

    /// Writes format 2 if the library is a user's, and else format 1, which has no place for refutations.
    pub fn finish(mut self, library: &Library) -> Result<Vec<u8>, Refusal> {
        let header = self.header_bytes()?;
        let mut bytes = MAGIC.to_vec();
        bytes.reserve(header.len() + self.terms.0.len() + self.nodes.0.len() + Sha256::output_size() + 1);
        match library.user() {
            Some(user) => {
                bytes.push(USER_VERSION);
                bytes.extend(user.digest);
                for section in [&header, &self.terms.0, &self.nodes.0, &self.refutation_bytes()] {
                    bytes.extend((section.len() as u32).to_le_bytes());
                    bytes.extend(section);
                }
            }
            None if self.goals.length > 0 || self.denials.length > 0 => {
                return Err(Refusal::Malformed("it has refutations, and its calculus is built in".into()));
            }
            None => {
                bytes.push(VERSION);
                [header, self.terms.0, self.nodes.0].into_iter().for_each(|part| bytes.extend(part));
            }
        }
        bytes.extend(Sha256::digest(&bytes));
        Ok(bytes)
    }

    /// This takes the tables of the header out of the encoder.
    fn header_bytes(&mut self) -> Result<Vec<u8>, Refusal> {
        let header = Header {
            constructors: take(&mut self.constructors.texts),
            labels: take(&mut self.labels.texts),
            numbers: take(&mut self.numbers.texts),
            names: take(&mut self.names.texts),
            ..take(&mut self.header)
        };
        let bytes = bincode::serde::encode_to_vec(&header, bincode::config::standard());
        let bytes = bytes.map_err(|error| Refusal::Malformed(error.to_string()))?;
        if bytes.len() > MAX_HEADER_BYTES {
            return Err(Refusal::Limit("the certificate's labels, numbers and names take more than 32 MiB"));
        }
        Ok(bytes)
    }

    fn refutation_bytes(&self) -> Vec<u8> {
        let mut section = Stream::default();
        section.put(self.forms.texts.len() as u32);
        for name in &self.forms.texts {
            section.put(name.len() as u32);
            section.0.extend(name.as_bytes());
        }
        for list in [&self.goals, &self.denials] {
            section.put(list.length);
            section.0.extend(&list.items.0);
        }
        section.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_takes_seven_bits_to_the_byte() {
        let cases: [(u32, &[u8]); 7] = [
            (0, &[0]),
            (127, &[0x7f]),
            (128, &[0x80, 1]),
            (16_383, &[0xff, 0x7f]),
            (16_384, &[0x80, 0x80, 1]),
            ((1 << 28) - 1, &[0xff, 0xff, 0xff, 0x7f]),
            (u32::MAX, &[0xff, 0xff, 0xff, 0xff, 0x0f]),
        ];
        for (number, bytes) in cases {
            let mut stream = Stream::default();
            stream.put(number);
            assert_eq!(stream.0, bytes);
        }
    }
}
