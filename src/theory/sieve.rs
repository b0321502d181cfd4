//! Rules out most rules of a judgement at once, by the constructors near the top of a goal's inputs.
//!
//! Constructors and rules are both taken modulo 64, so that a set of them is one word. That only lets more rules pass.

use crate::term::{Store, Term};
use certify_kernel::signature::ConId;

const WORD: usize = u64::BITS as usize;
/// More probes than this cost more than the matches that they save.
const MOST_PROBES: usize = 6;

/// The constructors that a term may have at its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heads(u64);

impl Heads {
    pub const ANY: Heads = Heads(u64::MAX);
    pub const NONE: Heads = Heads(0);

    pub fn only(con: ConId) -> Heads {
        Heads(1 << (con % WORD))
    }

    pub fn and(self, other: Heads) -> Heads {
        Heads(self.0 & other.0)
    }

    pub fn or(self, other: Heads) -> Heads {
        Heads(self.0 | other.0)
    }
}

/// An input of a goal, or an argument of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    /// This comes first, so that the inputs themselves do.
    pub argument: Option<usize>,
    pub input: usize,
}

#[derive(Debug)]
struct Probe {
    spot: Spot,
    /// By constructor: the rules that allow it there.
    rules: [u64; WORD],
}

#[derive(Debug, Default)]
pub struct Sieve {
    rule_count: usize,
    probes: Vec<Probe>,
}

/// The rules that have passed, by their positions.
#[derive(Clone, Copy)]
pub struct Candidates {
    passed: u64,
    next: u32,
    end: u32,
}

impl Sieve {
    /// For each rule in order, what its conclusion needs at some spots.
    pub fn new(demands: &[Vec<(Spot, Heads)>]) -> Sieve {
        let telling = demands.iter().flatten().filter(|(_, heads)| *heads != Heads::ANY);
        let mut spots: Vec<Spot> = telling.map(|&(spot, _)| spot).collect();
        spots.sort_unstable();
        spots.dedup();
        spots.truncate(MOST_PROBES);
        Sieve { rule_count: demands.len(), probes: spots.into_iter().map(|spot| Probe::new(spot, demands)).collect() }
    }

    #[inline]
    pub fn candidates(&self, store: &Store, inputs: &[Term]) -> Candidates {
        let mut passed = u64::MAX;
        for Probe { spot, rules } in &self.probes {
            let input = inputs[spot.input];
            let term = spot.argument.map_or(Some(&input), |argument| store.children(input).get(argument));
            passed &= term.map_or(u64::MAX, |&term| rules[store.con(term) % WORD]);
        }
        Candidates { passed, next: 0, end: self.rule_count as u32 }
    }
}

impl Probe {
    fn new(spot: Spot, demands: &[Vec<(Spot, Heads)>]) -> Probe {
        let mut rules = [0; WORD];
        let mut indifferent = 0;
        for (position, own) in demands.iter().enumerate() {
            let rule = 1 << (position % WORD);
            match own.iter().find(|&&(its, heads)| its == spot && heads != Heads::ANY) {
                Some(&(_, Heads(mut heads))) => {
                    while heads != 0 {
                        rules[heads.trailing_zeros() as usize] |= rule;
                        heads &= heads - 1;
                    }
                }
                None => indifferent |= rule,
            }
        }
        Probe { spot, rules: rules.map(|rules| rules | indifferent) }
    }
}

impl Candidates {
    #[inline]
    fn first(self) -> Option<u32> {
        let position = self.next + self.passed.rotate_right(self.next).trailing_zeros();
        (self.passed != 0 && position < self.end).then_some(position)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.first().is_none()
    }
}

impl Iterator for Candidates {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let position = self.first()?;
        self.next = position + 1;
        Some(position as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Symbol, Vocabulary};
    use certify_kernel::library::Library;

    #[test]
    fn no_rule_that_fits_is_lost_among_more_than_a_word_of_rules_and_constructors() {
        let names: Vec<String> = (0..150).map(|number| format!("thing{number}")).collect();
        let text: String = names.iter().map(|name| format!("constructor {name}: thing\n")).collect();
        let library = Library::parse(&[("things", &format!("sort thing\n{text}"))]).unwrap();
        let vocabulary = Vocabulary::new(&library.signature, vec![], &[], &[]).unwrap();
        let mut store = Store::new(&vocabulary);
        let things: Vec<Term> = names.iter().map(|name| store.make(Symbol::of(name), &[])).collect();
        let spot = Spot { input: 0, argument: None };
        let demands: Vec<_> = things.iter().map(|&thing| vec![(spot, Heads::only(store.con(thing)))]).collect();
        let sieve = Sieve::new(&demands);
        for (position, &thing) in things.iter().enumerate() {
            let expected: Vec<usize> = (position % WORD..things.len()).step_by(WORD).collect();
            assert_eq!(Vec::from_iter(sieve.candidates(&store, &[thing])), expected);
        }
    }
}
