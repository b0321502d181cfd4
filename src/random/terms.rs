//! Random terms of a given type. Each is a guess that the type checker then confirms.

use super::Generator;
use crate::calculus::Feature;
use crate::logic::{C, Depth, J, TM, TY, Term, with_stack};

/// Past this many binders a type is taken to have no small term.
const MOST_BINDERS: u32 = 24;

impl Generator {
    /// A term whose least type is below `ty`, with about `size` constructs that are not forced by the type.
    pub(super) fn term(&mut self, ty: Term, size: usize) -> Option<Term> {
        for attempt in 0..4 {
            self.attempts = self.attempts.checked_sub(1).filter(|_| self.depth.0[TM] < MOST_BINDERS)?;
            let guess = with_stack(|| match attempt {
                0 | 1 if size > 0 => self.guess_term(ty, size - 1),
                3 => self.introduction(ty, 0),
                _ => self.use_of_variable(ty),
            });
            if let Some(guess) = guess.filter(|&guess| self.has_type(guess, ty)) {
                return Some(guess);
            }
        }
        None
    }

    pub(super) fn has_type(&mut self, term: Term, ty: Term) -> bool {
        self.prover.refuel(super::case::FUEL);
        self.prover.check(self.system, self.env, term, ty).is_ok()
    }

    fn guess_term(&mut self, ty: Term, size: usize) -> Option<Term> {
        if self.has(Feature::Extensible) {
            return self.extensible_term(ty, size);
        } else if self.has(Feature::Naturals) && self.rng.bool() {
            return self.stateful_term(ty, size);
        }
        let half = size / 2;
        match self.rng.u32(..16) {
            0 => self.use_of_variable(ty),
            3 | 4 | 8 | 14 if self.has(Feature::SelfQuantifier) => self.self_elimination(ty, half),
            1..=4 => self.selection(ty, size),
            5..=8 if self.has(Feature::Objects) || self.has(Feature::FieldUpdate) && self.rng.bool() => {
                let own = self.relative(ty, true);
                self.update(own, half).or_else(|| self.introduction(own, size))
            }
            5 | 6 if self.has(Feature::SecondOrder) => self.second_order_elimination(ty, half),
            12 | 13 if self.has(Feature::Objects) && self.has(Feature::SecondOrder) => {
                self.second_order_elimination(ty, half)
            }
            12 if self.has(Feature::Cloning) => self.term(ty, size).map(|object| self.make(C::Clone, &[object])),
            13 | 14 if self.has(Feature::Cloning) => {
                let bound = if self.rng.bool() { self.relative(ty, true) } else { self.ty(2) };
                let parts = [bound, self.term(bound, half)?, self.under(TM, bound, |this| this.term(ty, half))?];
                Some(self.make(C::Let, &parts))
            }
            7..=10 if self.has_functions() => {
                let argument = self.ty(1);
                let function = self.make(C::Arrow, &[argument, ty]);
                let parts = [self.term(function, half)?, self.term(argument, half)?];
                Some(self.make(C::App, &parts))
            }
            11 if self.additions => {
                let condition = self.make(C::Bool, &[]);
                let parts = [ty, self.term(condition, half / 2)?, self.term(ty, half)?, self.term(ty, half / 2)?];
                Some(self.make(C::Cond, &parts))
            }
            _ => {
                let own = self.relative(ty, true);
                self.introduction(own, size)
            }
        }
    }

    pub(super) fn select(&mut self, owner: Term, label: Term) -> Term {
        let others = [(Feature::Records, C::Project), (Feature::Classes, C::Message)];
        let kind = others.into_iter().find(|&(feature, _)| self.has(feature)).map_or(C::Select, |(_, kind)| kind);
        self.make(kind, &[owner, label])
    }

    /// Selects from something that has a member of type `ty`, or that has the type `ty` and a method that gives Self.
    fn selection(&mut self, ty: Term, size: usize) -> Option<Term> {
        let ([label, variance, _], has_self) = (self.component(0), self.has(Feature::SelfTypes));
        let mut components = vec![[label, variance, self.prover.store.shift(ty, Depth::of(TY, has_self.into()))]];
        if has_self && self.one_in(3) {
            components[0][2] = self.prover.store.variable(TY, 0);
            components.extend(self.components(ty));
        }
        components.extend((0..self.rng.u32(..2)).map(|_| self.component(1)));
        let owner = self.with_components(components);
        self.is_below(owner, owner).then_some(())?;
        self.term(owner, size).map(|owner| self.select(owner, label))
    }

    /// A variable, or a selection from one, that fits. This is where methods use their self.
    pub(super) fn use_of_variable(&mut self, ty: Term) -> Option<Term> {
        let mut uses = Vec::new();
        for index in 0..self.depth.0[TM].min(6) {
            let variable = self.prover.store.variable(TM, index);
            let own = self.prover.compute(self.system, J::Typing, &[self.env, variable]).ok()?;
            if self.has(Feature::Naturals) {
                uses.extend(self.uses_of_cell_or_self(variable, own));
            }
            if self.prover.store.kind(own) != C::TSelf {
                uses.extend([variable, variable]);
            }
            for (label, member) in self.members(own) {
                let selection = self.select(variable, label);
                uses.push(selection);
                let further = if self.has_clients() { self.members(member) } else { Vec::new() };
                uses.extend(further.into_iter().flat_map(|(label, _)| [self.select(selection, label); 2]));
            }
        }
        self.rng.shuffle(&mut uses);
        uses.into_iter().find(|&candidate| self.has_type(candidate, ty))
    }

    fn update(&mut self, ty: Term, size: usize) -> Option<Term> {
        let members = self.members(ty);
        let (position, object) = (self.rng.choice(0..members.len())?, self.term(ty, size)?);
        let (label, result) = members[position];
        if self.has(Feature::Records) {
            return self.term(result, size).map(|value| self.make(C::Assign, &[object, label, value]));
        }
        if !self.has(Feature::SelfTypes) {
            let body = self.under(TM, ty, |this| this.term(result, size))?;
            return Some(self.make(C::Update, &[object, label, ty, body]));
        }
        let body = self.under(TY, ty, |this| {
            let own = this.prover.store.variable(TY, 0);
            let (_, result) = this.members(own)[position];
            this.under(TM, own, |this| this.under(TM, own, |this| this.term(result, size)))
        })?;
        Some(self.make(C::SelfUpdate, &[object, label, ty, body]))
    }

    fn second_order_elimination(&mut self, ty: Term, size: usize) -> Option<Term> {
        let (result, variable) = (self.prover.store.shift(ty, Depth::of(TY, 1)), self.prover.store.variable(TY, 0));
        let bound = self.relative(ty, false);
        match self.rng.u32(..3) {
            0 => {
                let [label, invariant, _] = self.component(0);
                let body = self.under(TY, bound, |this| {
                    let other = this.component(1);
                    this.with_components(vec![[label, invariant, result], other])
                });
                let recursive = self.make(C::Mu, &[body]);
                let folded = self.term(recursive, 2 * size)?;
                let unfolded = self.make(C::Unfold, &[folded]);
                Some(self.select(unfolded, label))
            }
            1 if self.has_functions() => {
                let body = self.make(C::Arrow, &[variable, variable]);
                let polymorphic = self.make(C::All, &[bound, body]);
                let parts = [self.term(polymorphic, size)?, ty];
                let parts = [self.make(C::App2, &parts), self.term(ty, size)?];
                Some(self.make(C::App, &parts))
            }
            _ => {
                let interface = self.under(TY, bound, |this| this.ty(1));
                let package = self.make(C::Exists, &[bound, interface]);
                let body = self.under(TY, bound, |this| this.under(TM, interface, |this| this.term(result, size)))?;
                let parts = [self.term(package, size)?, bound, interface, body, ty];
                Some(self.make(C::Open, &parts))
            }
        }
    }

    pub(super) fn introduction(&mut self, ty: Term, size: usize) -> Option<Term> {
        let [first, second, ..] = self.prover.store.args(ty);
        let (kind, parts) = match self.prover.store.kind(ty) {
            C::Top => {
                let any = self.with_components(Vec::new());
                return self.introduction(any, size);
            }
            C::RefType | C::TObj | C::TClass => return self.stateful_introduction(ty, size),
            C::ClassType => return self.extensions(ty, size),
            C::Arrow if self.has(Feature::Extensible) => {
                (C::Fun, vec![self.make(C::Top, &[]), self.under(TM, first, |this| this.term(second, size))?])
            }
            C::Int | C::Real | C::Bool | C::Num => return self.constant_or_operation(ty, size),
            C::ObjectType | C::RecordType | C::SelfType => return self.literal(ty, size),
            C::SelfQuantifier => return self.wrapped(ty, size),
            C::Arrow => (C::Fun, vec![first, self.under(TM, first, |this| this.term(second, size))?]),
            C::All => (C::Fun2, vec![first, self.under(TY, first, |this| this.term(second, size))?]),
            C::Mu => {
                let unfolded = self.prover.store.substitute(first, TY, ty);
                // A type like `mu(X) {l: X}` has no finite term, and adds no binder on the way down.
                self.attempts = self.attempts.checked_sub(20)?;
                (C::Fold, vec![ty, self.term(unfolded, size)?])
            }
            C::Exists => {
                let witness = self.relative(first, true);
                let contents = self.prover.store.substitute(second, TY, witness);
                let contents = self.term(contents, size)?;
                (C::Pack, vec![first, witness, self.prover.store.shift(contents, Depth::of(TY, 1)), second])
            }
            _ => return None,
        };
        Some(self.make(kind, &parts))
    }

    pub(super) fn literal(&mut self, ty: Term, size: usize) -> Option<Term> {
        let (components, is_object) = (self.members(ty), self.has(Feature::Objects));
        let (size, mut list) =
            (size / components.len().max(1), self.make(if is_object { C::NoMethods } else { C::NoValues }, &[]));
        for (label, result) in components.into_iter().rev() {
            list = if is_object {
                let body = self.under(TM, ty, |this| this.term(result, size))?;
                let own = if self.has(Feature::SelfTypes) { self.prover.store.variable(TY, 0) } else { ty };
                let body = self.over_self(body, ty);
                self.make(C::Method, &[label, own, body, list])
            } else {
                let value = self.term(result, size)?;
                self.make(C::Value, &[label, value, list])
            };
        }
        Some(match self.prover.store.kind(ty) {
            C::SelfType => self.make(C::SelfObject, &[ty, list]),
            _ => self.make(if is_object { C::Object } else { C::Record }, &[list]),
        })
    }

    /// Moves a method's body under `obj(X = ty)`, and now and then writes `X` for `ty` in the update that it is.
    fn over_self(&mut self, body: Term, ty: Term) -> Term {
        if !self.has(Feature::SelfTypes) {
            return body;
        }
        let uses_self =
            self.prover.store.kind(body) == C::SelfUpdate && self.prover.store.arg(body, 2) == ty && self.rng.bool();
        let body = self.prover.store.shift(body, Depth::of(TY, 1));
        let ([object, label, _, method, _], own) = (self.prover.store.args(body), self.prover.store.variable(TY, 0));
        if uses_self { self.make(C::SelfUpdate, &[object, label, own, method]) } else { body }
    }

    pub(super) fn numbers(&mut self) -> Term {
        self.make(if self.has(Feature::Naturals) { C::Num } else { C::Int }, &[])
    }

    fn constant_or_operation(&mut self, ty: Term, size: usize) -> Option<Term> {
        let kind = self.prover.store.kind(ty);
        if size > 0 && self.has(Feature::Naturals) && self.rng.bool() {
            let operator = if kind == C::Bool { C::IsZero } else { [C::Succ, C::Pred][self.rng.usize(..2)] };
            let numbers = self.numbers();
            let parts = [self.make(operator, &[]), self.term(numbers, size / 2)?];
            return Some(self.make(C::Primitive, &parts));
        }
        if size > 0 && self.additions && self.rng.bool() {
            let (operators, operands) = match kind {
                C::Bool if self.one_in(4) => (&[C::Equals][..], ty),
                C::Bool => (&[C::Equals, C::Less][..], self.numbers()),
                _ => (&[C::Plus, C::Minus, C::Times][..], ty),
            };
            let operator = *self.rng.choice(operators)?;
            let parts = [self.make(operator, &[]), self.term(operands, size / 2)?, self.term(operands, size / 2)?];
            return Some(self.make(C::Binary, &parts));
        }
        if kind == C::Bool {
            let constant = if self.rng.bool() { C::True } else { C::False };
            return Some(self.make(constant, &[]));
        }
        let number = self
            .prover
            .store
            .number((self.rng.i64(if kind == C::Num { 0..4 } else { -3..12 }), i64::from(kind == C::Real)).into());
        Some(self.make(C::Literal, &[ty, number]))
    }
}
