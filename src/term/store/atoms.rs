//! Labels and numbers: the terms that are a text.

use super::{Store, Term};
use crate::term::symbol::Symbol;
use bigdecimal::BigDecimal;
use std::sync::Arc;

impl Store<'_> {
    pub(super) fn intern(&mut self, text: &str) -> u32 {
        if let Some(&index) = self.text_index.get(text) {
            return index;
        }
        let (index, text): (u32, Arc<str>) = (self.texts.len() as u32, text.into());
        self.work += text.len() as u64;
        self.texts.push(text.clone());
        self.text_index.insert(text, index);
        index
    }

    /// A label, or a number in its shortest form.
    pub fn atom(&mut self, symbol: Symbol, text: &str) -> Term {
        let index = self.intern(text);
        self.make(symbol, &[Term(index)])
    }

    pub fn label(&mut self, text: &str) -> Term {
        self.atom(Symbol::LABEL, text)
    }

    pub(in crate::term) fn label_with_suffix(&mut self, label: Term, suffix: &str) -> Term {
        let mut text = std::mem::take(&mut self.scratch_text);
        text.clear();
        text.extend([self.text(label), suffix]);
        let suffixed = self.label(&text);
        self.scratch_text = text;
        suffixed
    }

    /// Stands for any term in a message, and is printed as `_`.
    pub fn blank(&mut self) -> Term {
        let text = self.label("_");
        self.make(Symbol::TEXT, &[text])
    }

    pub fn number(&mut self, value: BigDecimal) -> Term {
        let mut text = value.to_plain_string();
        if text.contains('.') {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        // Converting between bases takes quadratic time.
        self.work += (text.len() as u64 / 128).pow(2);
        let term = self.atom(Symbol::NUMBER, &text);
        let scale = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        self.numbers.entry(self.payload(term)).or_insert_with(|| value.with_scale(scale as i64).into());
        term
    }

    /// The number that is written with these digits, and perhaps a point among them.
    pub fn numeral(&mut self, is_negative: bool, digits: &str) -> Term {
        let is_shortest = !is_negative && !digits.starts_with('0') && !digits.contains('.');
        if is_shortest
            && let Some(&known) = self.text_index.get(digits).filter(|known| self.numbers.contains_key(known))
        {
            return self.make(Symbol::NUMBER, &[Term(known)]);
        }
        let value = digits.parse::<u64>().map_or_else(|_| digits.parse().unwrap_or_default(), BigDecimal::from);
        self.number(if is_negative { -value } else { value })
    }

    pub fn number_value(&self, term: Term) -> Option<Arc<BigDecimal>> {
        self.numbers.get(&self.payload(term)).cloned().or_else(|| self.text(term).parse().ok().map(Arc::new))
    }

    /// The text of a label or a number.
    pub fn text(&self, term: Term) -> &str {
        &self.texts[self.payload(term) as usize]
    }
}
