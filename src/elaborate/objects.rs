//! Object literals and updates, with their self types filled in.

use super::{Elaborated, Elaborator};
use crate::logic::{C, Depth, TM, Term};
use crate::syntax::Span;
use crate::syntax::ast::{Binder, Method, TermId, TypeId};

fn self_variable(method: &Method) -> Option<Binder> {
    method.self_parameter.map(|parameter| parameter.variable)
}

fn annotation(method: &Method) -> Option<TypeId> {
    method.self_parameter.and_then(|parameter| parameter.annotation)
}

impl Elaborator<'_> {
    /// The self type comes from a method, or else from an expected type with the same labels, or else from the fields.
    pub(super) fn object(&mut self, methods: &[Method], expected: Option<Term>, span: Span) -> Elaborated<Term> {
        let written = methods.iter().find_map(annotation).map(|ty| self.ty(ty)).transpose()?;
        let methods = self.sorted(methods, |method| method.label)?;
        let has_same_labels = |&ty: &Term| {
            let store = &self.prover.store;
            let labels = || store.cells(store.arg(ty, 0)).into_iter().map(|cell| cell[0]);
            store.kind(ty) == C::ObjectType && labels().eq(methods.iter().map(|(label, _)| *label))
        };
        let self_type = written.or(expected.filter(has_same_labels).map(|ty| self.contract(ty)));
        let cells = match self_type {
            Some(self_type) => self.methods_at(&methods, self_type)?,
            None => self.fields(&methods, span)?,
        };
        let mut list = self.prover.store.make(C::NoMethods, &[]);
        for ((label, method), (self_type, body)) in methods.into_iter().zip(cells).rev() {
            list = self.binding(C::Method, &[label, self_type, body, list], &[(TM, self_variable(method))]);
        }
        Ok(self.prover.store.make(C::Object, &[list]))
    }

    /// The self type and the body of each method.
    fn methods_at(&mut self, methods: &[(Term, &Method)], self_type: Term) -> Elaborated<Vec<(Term, Term)>> {
        let guides = self.method_types(self_type);
        let cell = |&(label, method): &(Term, &Method)| {
            let own = annotation(method).map_or(Ok(self_type), |ty| self.ty(ty))?;
            Ok((own, self.term_under(self_variable(method), TM, own, method.body, guides.get(&label).copied())?))
        };
        methods.iter().map(cell).collect()
    }

    fn method_types(&mut self, written: Term) -> rustc_hash::FxHashMap<Term, Term> {
        let ty = self.expand(written);
        if self.prover.store.kind(ty) == C::ObjectType { self.components(ty) } else { Default::default() }
    }

    /// The same for an object whose methods do not use self. Its type is made of theirs.
    fn fields(&mut self, methods: &[(Term, &Method)], span: Span) -> Elaborated<Vec<(Term, Term)>> {
        let (mut types, mut bodies) = (Vec::new(), Vec::new());
        for &(label, method) in methods {
            if let Some(variable) = self_variable(method).filter(|variable| self.file.names[variable.0].used) {
                return self.needs_annotation(variable, "sigma", span);
            }
            let (body, ty) = self.at_annotation_or_own_type(method.body, None)?;
            types.push((label, ty));
            bodies.push(self.prover.store.shift(body, Depth::of(TM, 1)));
        }
        let row = self.prover.store.list(C::Field, C::NoFields, &types);
        let self_type = self.prover.store.make(C::ObjectType, &[row]);
        Ok(bodies.into_iter().map(|body| (self_type, body)).collect())
    }

    pub(super) fn update(&mut self, object: TermId, method: &Method) -> Elaborated<Term> {
        let (object, self_type) = self.at_annotation_or_own_type(object, annotation(method))?;
        let (label, variable) = (self.label(method.label), self_variable(method));
        let guide = self.method_types(self_type).get(&label).copied();
        let body = self.term_under(variable, TM, self_type, method.body, guide)?;
        Ok(self.binding(C::Update, &[object, label, self_type, body], &[(TM, variable)]))
    }
}
