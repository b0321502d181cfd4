//! Random types, and random subtypes and supertypes of a type. Each is a guess that the type checker then confirms.

use super::Generator;
use crate::calculus::Feature;
use crate::logic::{C, J, TY, Term};

/// Few labels make types overlap. These are keywords and names of the translation's fields too.
const LABELS: &[&str] = &["a", "b", "self", "clone", "if"];

impl Generator {
    pub(super) fn label(&mut self) -> Term {
        self.prover.store.label(LABELS[self.rng.usize(..LABELS.len())])
    }

    pub(super) fn is_below(&mut self, lower: Term, upper: Term) -> bool {
        self.prover.refuel(super::case::FUEL);
        self.prover.subtype(self.system, self.env, lower, upper).is_ok()
    }

    pub(super) fn ty(&mut self, depth: usize) -> Term {
        let guess = self.guess_type(depth);
        let well_formed = self.prover.solve(self.system, J::WellFormed, &[self.env, guess]);
        if well_formed.is_ok() { guess } else { self.with_components(Vec::new()) }
    }

    fn guess_type(&mut self, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 7 } else { 20 }) {
            0 => self.make(C::Top, &[]),
            1 | 2 if self.additions => {
                let kind = [C::Int, C::Int, C::Bool, C::Real][self.rng.usize(..4)];
                self.make(kind, &[])
            }
            3..=5 if self.depth.0[TY] > 0 => self.variable(TY).unwrap_or(Term::NONE),
            1..=6 => self.with_components(Vec::new()),
            7..=9 if self.has_functions() => {
                let parts = [self.guess_type(inner), self.guess_type(inner)];
                self.make(C::Arrow, &parts)
            }
            kind @ 10..=13 if self.has(Feature::SecondOrder) => {
                let bound = if kind < 12 || self.rng.bool() { self.make(C::Top, &[]) } else { self.guess_type(inner) };
                let body = self.under(TY, bound, |this| this.guess_type(inner));
                match kind {
                    12 => self.make(C::All, &[bound, body]),
                    13 => self.make(C::Exists, &[bound, body]),
                    _ => self.make(C::Mu, &[body]),
                }
            }
            _ => {
                let components = (0..self.rng.u32(1..4)).map(|_| self.component(inner)).collect();
                self.with_components(components)
            }
        }
    }

    /// A label and its type.
    pub(super) fn component(&mut self, depth: usize) -> (Term, Term) {
        (self.label(), self.guess_type(depth))
    }

    /// An object type or a record type. Of two components with one label, the first counts.
    pub(super) fn with_components(&mut self, mut components: Vec<(Term, Term)>) -> Term {
        components.sort_by_key(|&(label, _)| self.prover.store.text(label).to_string());
        components.dedup_by_key(|(label, _)| *label);
        let row = self.prover.store.list(C::Field, C::NoFields, &components);
        self.make(if self.has(Feature::Objects) { C::ObjectType } else { C::RecordType }, &[row])
    }

    pub(super) fn components(&self, ty: Term) -> Vec<(Term, Term)> {
        let store = &self.prover.store;
        let row = store.at(ty, &[0]).filter(|_| matches!(store.kind(ty), C::ObjectType | C::RecordType));
        row.map_or(Vec::new(), |row| store.cells(row).iter().map(|cell| (cell[0], cell[1])).collect())
    }

    /// A subtype of `ty` if `down`, else a supertype.
    pub(super) fn relative(&mut self, ty: Term, down: bool) -> Term {
        for _ in 0..3 {
            let guess = self.vary(ty, down);
            if if down { self.is_below(guess, ty) } else { self.is_below(ty, guess) } {
                return guess;
            }
        }
        ty
    }

    fn vary(&mut self, ty: Term, down: bool) -> Term {
        let [first, second, ..] = self.prover.store.args(ty);
        match self.prover.store.kind(ty) {
            C::Top if down => self.guess_type(1),
            _ if !down && self.one_in(8) => self.make(C::Top, &[]),
            C::TypeVar if self.rng.bool() => self.guess_type(0),
            C::Arrow => {
                let parts = [self.vary(first, !down), self.vary(second, down)];
                self.make(C::Arrow, &parts)
            }
            C::Mu => {
                let top = self.make(C::Top, &[]);
                let body = self.under(TY, top, |this| this.vary(first, down));
                self.make(C::Mu, &[body])
            }
            kind @ (C::All | C::Exists) => {
                let parts = [
                    self.vary(first, down == (kind == C::Exists)),
                    self.under(TY, first, |this| this.vary(second, down)),
                ];
                self.make(kind, &parts)
            }
            C::ObjectType | C::RecordType => {
                let mut components = self.components(ty);
                components.retain(|_| down || !self.one_in(3));
                for (_, ty) in &mut components {
                    *ty = if self.one_in(4) { self.vary(*ty, down) } else { *ty };
                }
                components.extend((0..if down { self.rng.u32(..3) } else { 0 }).map(|_| self.component(0)));
                self.with_components(components)
            }
            _ => ty,
        }
    }
}
