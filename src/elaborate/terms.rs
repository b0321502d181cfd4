//! Terms other than objects. An expected type is a guide to missing annotations, and is not checked here.

use super::{Elaborated, Elaborator, Problem, at, fault};
use crate::calculus::Feature;
use crate::logic::{C, Depth, J, Stop, TM, TY, Term, with_stack};
use crate::syntax::Span;
use crate::syntax::ast::{self, Binder, Bounded, Label, Opening, Parameter, TermId, TypeId};
use bigdecimal::BigDecimal;

impl Elaborator<'_> {
    pub fn span(&self, id: TermId) -> Span {
        self.file.terms[id.0].1
    }

    pub fn term(&mut self, id: TermId, expected: Option<Term>) -> Elaborated<Term> {
        // Where terms carry no types, nothing is filled in: the type checker is what passes types down.
        let expected = expected.filter(|_| !self.file.calculus.has_bare_terms());
        let (term, span) = (with_stack(|| self.construct(id, expected))?, self.span(id));
        if self.places.is_some() {
            self.type_of(term, span)?;
            let expanded = self.expand(term);
            self.places.get_or_insert_default().insert(expanded, span);
        }
        Ok(term)
    }

    /// Elaborates a term that should have a type as written.
    pub(super) fn term_at(&mut self, id: TermId, written: Term) -> Elaborated<Term> {
        let expected = self.expand(written);
        self.term(id, Some(expected))
    }

    pub(super) fn make(&mut self, kind: C, args: &[Term]) -> Elaborated<Term> {
        Ok(self.prover.store.make(kind, args))
    }

    /// The arguments of `ty`, if it has this constructor.
    pub(super) fn parts(&self, ty: Option<Term>, kind: C) -> Option<[Term; 2]> {
        let [first, second, ..] = self.prover.store.args(ty.filter(|&ty| self.prover.store.kind(ty) == kind)?);
        Some([first, second])
    }

    fn construct(&mut self, id: TermId, expected: Option<Term>) -> Elaborated<Term> {
        let (written, span) = (&self.file.terms[id.0].0, self.span(id));
        match *written {
            ast::Term::Name(name) if self.file.names[name.0].is_class_name => {
                self.look_up(name, span).and_then(|variable| self.make(C::Itself, &[variable]))
            }
            ast::Term::Name(name) => self.look_up(name, span),
            ast::Term::Modify(kind, object, label, body) => {
                let parts = [self.term(object, None)?, self.label(label), self.term(body, None)?];
                self.make(kind, &parts)
            }
            ast::Term::Primitive(operator, operand) => {
                let parts = [self.make(operator, &[])?, self.term(operand, None)?];
                self.make(C::Primitive, &parts)
            }
            ast::Term::Prefix(kind, operand) => self.prefixed(kind, operand, expected),
            ast::Term::SetRef(cell, value) => self.set_reference(cell, value),
            ast::Term::Sar(parameter, body) => self.single_assignment(parameter, body, expected, span),
            ast::Term::Message(object, label) => {
                let parts = [self.term(object, None)?, self.label(label)];
                self.make(C::Message, &parts)
            }
            ast::Term::Class(ref class) => self.class(class, span),
            ast::Term::Select(object, label) if self.has(Feature::Classes) => self.own_member(object, label, None),
            ast::Term::Update(object, _, ref method) if self.has(Feature::Classes) => {
                self.own_member(object, method.label, Some(method.body))
            }
            ast::Term::Constant(kind) => self.make(kind, &[]),
            ast::Term::Number(kind, negative, digits) => {
                let value: BigDecimal =
                    self.source.slice(digits).parse().or(Err(at(span)(Stop::Bug("a bad number"))))?;
                let parts = [self.make(kind, &[])?, self.prover.store.number(if negative { -value } else { value })];
                self.make(C::Literal, &parts)
            }
            ast::Term::Binary(operator, left, right) => {
                let parts = [self.make(operator, &[])?, self.term(left, None)?, self.term(right, None)?];
                self.make(C::Binary, &parts)
            }
            ast::Term::If(condition, yes, no) => self.conditional([condition, yes, no], expected, span),
            ast::Term::Fun(parameter, body) => self.function(parameter, body, expected, span),
            ast::Term::App(function, argument) => {
                let applied = self.term(function, None)?;
                let guide = self.guide_from(applied, span)?;
                let parts = [applied, self.term(argument, self.parts(guide, C::Arrow).map(|[from, _]| from))?];
                self.make(C::App, &parts)
            }
            ast::Term::Let(parameter, value, body) => self.definition(parameter, value, body, expected),
            ast::Term::Ascribe(term, ty) => {
                let ty = self.ty(ty)?;
                let inner = self.term_at(term, ty)?;
                match (&self.file.terms[term.0].0, self.prover.store.args(inner)) {
                    // The type as it is written, which may be an alias of the one that was expected.
                    (ast::Term::If(..), [_, condition, yes, no, _]) if !self.has(Feature::Extensible) => {
                        self.make(C::Cond, &[ty, condition, yes, no])
                    }
                    _ => self.make(C::Ascribe, &[inner, ty]),
                }
            }
            ast::Term::Object(own, ref methods) => self.object(own, methods, expected, span),
            ast::Term::Select(object, label) => {
                let (object, label) = (self.term(object, None)?, self.label(label));
                match self.self_object_type(object, label, span)? {
                    Some(ty) => self.make(C::SelfSelect, &[object, ty, label]),
                    None => {
                        self.make(if self.has(Feature::Records) { C::Project } else { C::Select }, &[object, label])
                    }
                }
            }
            ast::Term::Extract(object, label) => {
                let (object, ty) = self.at_annotation_or_exposed_type(object, None)?;
                let parts = [object, ty, self.label(label)];
                self.make(C::Extract, &parts)
            }
            ast::Term::Wrap(hidden, witness, body) => self.wrap(hidden, witness, body),
            ast::Term::Update(object, structural, ref method) => self.update(object, structural, method),
            ast::Term::Clone(object) => self.term(object, None).and_then(|object| self.make(C::Clone, &[object])),
            ast::Term::Nil(ty) => self.ty(ty).and_then(|ty| self.make(C::Nil, &[ty])),
            ast::Term::Record(ref fields) => self.record(fields, expected),
            ast::Term::Fold(ty, body) => {
                let ty = self.ty(ty)?;
                let unfolded = self.parts(Some(ty), C::Mu).map(|[body, _]| self.prover.store.substitute(body, TY, ty));
                let guide = unfolded.map(|unfolded| self.expand(unfolded));
                let parts = [ty, self.term(body, guide)?];
                self.make(C::Fold, &parts)
            }
            ast::Term::Unfold(folded) => self.term(folded, None).and_then(|folded| self.make(C::Unfold, &[folded])),
            ast::Term::Fun2(bounded, body) => {
                let (bound, guide) = (self.bound(bounded)?, self.parts(expected, C::All).map(|[_, body]| body));
                let body = self.term_under(Some(bounded.variable), TY, bound, body, guide)?;
                Ok(self.binding(C::Fun2, &[bound, body], &[(TY, Some(bounded.variable))]))
            }
            ast::Term::App2(function, argument) => {
                let parts = [self.term(function, None)?, self.ty(argument)?];
                self.make(C::App2, &parts)
            }
            ast::Term::Pack { hidden, witness, body, interface } => self.pack(hidden, witness, body, interface),
            ast::Term::Open(kind, opening) => self.open(kind, opening),
        }
    }

    pub(super) fn label(&mut self, label: Label) -> Term {
        self.prover.store.label(self.source.slice(label))
    }

    pub(super) fn term_under(
        &mut self,
        variable: Option<Binder>,
        space: usize,
        ty: Term,
        body: TermId,
        expected: Option<Term>,
    ) -> Elaborated<Term> {
        self.scoped(|this| {
            this.assume(variable, space, ty);
            this.term(body, expected)
        })
    }

    fn conditional(
        &mut self,
        [condition, yes, no]: [TermId; 3],
        expected: Option<Term>,
        span: Span,
    ) -> Elaborated<Term> {
        let (condition, first, second) =
            (self.term(condition, None)?, self.term(yes, expected)?, self.term(no, expected)?);
        let ty = match expected {
            Some(expected) => expected,
            None => {
                let types = [self.type_of(first, self.span(yes))?, self.type_of(second, self.span(no))?];
                self.larger(types, span)?
            }
        };
        let ty = self.contract(ty);
        self.make(C::Cond, &[ty, condition, first, second])
    }

    fn larger(&mut self, [first, second]: [Term; 2], span: Span) -> Elaborated<Term> {
        if self.file.calculus.has_bare_terms() {
            return Ok(first);
        }
        for (lower, upper) in [(first, second), (second, first)] {
            let below = self.prover.try_solve(self.system, J::Subtype, &[self.scope.env, lower, upper]);
            if below.map_err(at(span))?.is_some() {
                return Ok(upper);
            }
        }
        let advice =
            "neither branch has a type above the other's: give the `if` a type, as in `(if c then a else b : A)`";
        fault(span, Problem::Unclear(advice.into()))
    }

    fn function(&mut self, parameter: Parameter, body: TermId, expected: Option<Term>, span: Span) -> Elaborated<Term> {
        let guide = self.parts(expected, C::Arrow);
        let ty = match (parameter.annotation, guide) {
            (Some(annotation), _) => self.ty(annotation)?,
            (None, Some([from, _])) => self.contract(from),
            (None, None) if self.file.calculus.has_bare_terms() => self.make(C::Top, &[])?,
            (None, None) => return self.needs_annotation(parameter.variable, "fun", span),
        };
        let body = self.term_under(Some(parameter.variable), TM, ty, body, guide.map(|[_, to]| to))?;
        Ok(self.abstraction(ty, body, Some(parameter.variable)))
    }

    /// Where terms carry no types, the type of the parameter is ascribed, with `Top` for the unknown result.
    fn abstraction(&mut self, ty: Term, body: Term, variable: Option<Binder>) -> Term {
        let top = self.prover.store.make(C::Top, &[]);
        if !self.has(Feature::Extensible) || ty == top {
            return self.binding(C::Fun, &[ty, body], &[(TM, variable)]);
        }
        let parts =
            [self.binding(C::Fun, &[top, body], &[(TM, variable)]), self.prover.store.make(C::Arrow, &[ty, top])];
        self.prover.store.make(C::Ascribe, &parts)
    }

    pub(super) fn needs_annotation<T>(&self, variable: Binder, keyword: &str, span: Span) -> Elaborated<T> {
        let name = &self.file.names[variable.0].text;
        fault(span, Problem::Unclear(format!("nothing here gives the type of `{name}`: write `{keyword}({name}: A)`")))
    }

    /// `let x: A = a in b` is `(fun(x: A) b)(a)`, but for the calculus that has it as a construct.
    fn definition(
        &mut self,
        parameter: Option<Parameter>,
        value: TermId,
        body: TermId,
        expected: Option<Term>,
    ) -> Elaborated<Term> {
        let variable = parameter.map(|parameter| parameter.variable);
        let (value, ty) =
            self.at_annotation_or_own_type(value, parameter.and_then(|parameter| parameter.annotation))?;
        let body = self.term_under(variable, TM, ty, body, expected)?;
        if self.has(Feature::Cloning) {
            return Ok(self.binding(C::Let, &[ty, value, body], &[(TM, variable)]));
        }
        let function = self.abstraction(ty, body, variable);
        self.make(C::App, &[function, value])
    }

    /// A term, and the type that is written for it or else its least one.
    pub(super) fn at_annotation_or_own_type(
        &mut self,
        id: TermId,
        annotation: Option<TypeId>,
    ) -> Elaborated<(Term, Term)> {
        if let Some(annotation) = annotation {
            let ty = self.ty(annotation)?;
            return Ok((self.term_at(id, ty)?, ty));
        }
        let term = self.term(id, None)?;
        let found = self.type_of(term, self.span(id))?;
        Ok((term, self.contract(found)))
    }

    /// The least type of a term that is no variable, as it would be written.
    pub(super) fn exposed_type(&mut self, term: Term, span: Span) -> Elaborated<Term> {
        let least = self.type_of(term, span)?;
        self.expose(least, span).map(|exposed| self.contract(exposed))
    }

    pub(super) fn at_annotation_or_exposed_type(
        &mut self,
        id: TermId,
        annotation: Option<TypeId>,
    ) -> Elaborated<(Term, Term)> {
        if annotation.is_some() {
            return self.at_annotation_or_own_type(id, annotation);
        }
        let term = self.term(id, None)?;
        match self.parts(Some(term), C::Ascribe) {
            Some([_, written]) if self.prover.store.kind(written) == C::ObjectType => Ok((term, written)),
            _ => Ok((term, self.exposed_type(term, self.span(id))?)),
        }
    }

    fn record(&mut self, fields: &[(Label, TermId)], expected: Option<Term>) -> Elaborated<Term> {
        let guides = expected.filter(|&ty| self.prover.store.kind(ty) == C::RecordType).map(|ty| self.components(ty));
        let mut cells = Vec::new();
        for (label, &(_, value)) in self.sorted(fields, |(label, _)| *label)? {
            cells.push((label, self.term(value, guides.as_ref().and_then(|guides| guides.get(&label).copied()))?));
        }
        let fields = self.prover.store.list(C::Value, C::NoValues, &cells);
        self.make(C::Record, &[fields])
    }

    fn pack(&mut self, hidden: Bounded, witness: TypeId, body: TermId, interface: TypeId) -> Elaborated<Term> {
        let (bound, witness) = (self.bound(hidden)?, self.ty(witness)?);
        let interface = self.type_under(hidden.variable, bound, interface)?;
        let body = self.scoped(|this| {
            this.alias(Some(hidden.variable), witness);
            this.term_at(body, interface)
        })?;
        Ok(self.binding(C::Pack, &[bound, witness, body, interface], &[(TY, Some(hidden.variable)); 2]))
    }

    fn open(&mut self, kind: C, opening: Opening) -> Elaborated<Term> {
        let Opening { package, hidden, contents, body, result } = opening;
        let (span, result, package) = (self.span(package), self.ty(result)?, self.term(package, None)?);
        let bound = match hidden.bound {
            None if kind == C::Use => self.exposed_type(package, span)?,
            _ => self.bound(hidden)?,
        };
        // The rule reads the body of the quantifier, so an alias is put in.
        let bound = if kind == C::Use {
            self.self_body(bound, span).map(|body| self.prover.store.make(C::SelfQuantifier, &[body]))?
        } else {
            bound
        };
        let interface = match contents.annotation {
            Some(annotation) => self.type_under(hidden.variable, bound, annotation)?,
            None if kind == C::Use => self.self_body(bound, span)?,
            None => {
                let found = self.guide_from(package, span)?.map(|found| self.contract(found));
                let Some([_, interface]) = self.parts(found, C::Exists) else {
                    return self.needs_annotation(contents.variable, "", span);
                };
                interface
            }
        };
        let body = self.scoped(|this| {
            this.assume(Some(hidden.variable), TY, bound);
            this.assume(Some(contents.variable), TM, interface);
            let result = this.prover.store.shift(result, Depth::of(TY, 1));
            this.term_at(body, result)
        })?;
        let binders = [(TY, Some(hidden.variable)), (TY, Some(hidden.variable)), (TM, Some(contents.variable))];
        Ok(self.binding(kind, &[package, bound, interface, body, result], &binders))
    }
}
