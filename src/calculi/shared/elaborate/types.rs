//! Types.

use super::{Elaborated, Elaborator, Problem, at, fault};
use crate::calculi::shared::TY;
use crate::calculi::shared::names::{con, form};
use crate::calculi::shared::syntax::ast::{Binder, Bounded, Component, TypeId, WrittenType};
use crate::derive::Stop;
use crate::term::{Term, with_stack};
use rustc_hash::FxHashMap;

/// The type variable that stands for an object's own type in the types of its methods.
#[derive(Clone, Copy)]
pub enum SelfVariable {
    None,
    Unnamed,
    Named(Binder),
}

impl Elaborator<'_, '_> {
    pub fn ty(&mut self, id: TypeId) -> Elaborated<Term> {
        let (written, span) = &self.file.types[id.0];
        let ty = with_stack(|| match written {
            _ if let Some(own) = self.file.language.paper.elaboration.ty(self, written, *span) => own,
            WrittenType::Name(name) => self.look_up(*name, *span),
            WrittenType::Instance(name, arguments) => {
                let arguments: Vec<Term> = arguments.iter().map(|&each| self.ty(each)).collect::<Elaborated<_>>()?;
                self.instance(*name, &arguments, *span)
            }
            WrittenType::Escaped(name) => {
                let name = &self.file.names[name.0].text;
                fault(
                    *span,
                    Problem::IllFormed(format!("the result type cannot mention the hidden `{name}`, by (Val Open)")),
                )
            }
            WrittenType::Constant(kind) => Ok(self.prover.store.make(*kind, &[])),
            WrittenType::Arrow(from, to) => {
                let parts = [self.ty(*from)?, self.ty(*to)?];
                Ok(self.prover.store.make(con::ARROW, &parts))
            }
            WrittenType::Object(components) => {
                let row = self.under_self(SelfVariable::None, |this| this.fields_of(components))?;
                self.make(con::OBJECT_TYPE, &[row])
            }
            WrittenType::Record(components) => {
                self.fields_of(components).map(|row| self.prover.store.make(con::RECORD_TYPE, &[row]))
            }
            WrittenType::Applied(kind, contents) => {
                self.ty(*contents).and_then(|contents| self.make(*kind, &[contents]))
            }
            WrittenType::Built(built) => self.built(built, *span),
            WrittenType::Own(_) => Err(at(*span)(Stop::Bug("a paper does not elaborate its own type"))),
            WrittenType::Binding(kind, variable, body) => {
                let top = self.prover.store.make(con::TOP, &[]);
                let body = self.type_under(*variable, top, *body)?;
                Ok(self.binding(*kind, &[body], &[(TY, Some(*variable))]))
            }
            WrittenType::Quantified(kind, bounded, body) => {
                let bound = self.bound(*bounded)?;
                let body = self.type_under(bounded.variable, bound, *body)?;
                Ok(self.binding(*kind, &[bound, body], &[(TY, Some(bounded.variable))]))
            }
        })?;
        if self.places.is_some() && !self.file.language.has_bare_terms() {
            let expanded = self.expand(ty);
            self.prover.solve(self.calculus, form::WELL_FORMED, &[self.scope.env, expanded]).map_err(at(*span))?;
        }
        Ok(ty)
    }

    /// A type that is well formed with `Bool` for each of these parameters.
    pub fn well_formed(&mut self, parameters: &[Binder], id: TypeId) -> Elaborated<Term> {
        self.scoped(|this| {
            for &parameter in parameters {
                let any = this.make(con::BOOL, &[])?;
                this.alias(Some(parameter), any);
            }
            let ty = this.ty(id)?;
            let inputs = [this.scope.env, this.expand(ty)];
            this.prover.solve(this.calculus, form::WELL_FORMED, &inputs).map_err(at(this.file.types[id.0].1))?;
            Ok(ty)
        })
    }

    pub fn bound(&mut self, bounded: Bounded) -> Elaborated<Term> {
        match bounded.bound {
            Some(bound) => self.ty(bound),
            None => Ok(self.prover.store.make(con::TOP, &[])),
        }
    }

    pub fn type_under(&mut self, variable: Binder, bound: Term, body: TypeId) -> Elaborated<Term> {
        self.scoped(|this| {
            this.assume(Some(variable), TY, bound);
            this.ty(body)
        })
    }

    /// Elaborates the components of an object type.
    pub fn under_self<T>(
        &mut self,
        variable: SelfVariable,
        inner: impl FnOnce(&mut Self) -> Elaborated<T>,
    ) -> Elaborated<T> {
        let top = self.prover.store.make(con::TOP, &[]);
        self.scoped(|this| {
            match variable {
                SelfVariable::None => {}
                SelfVariable::Unnamed => this.assume(None, TY, top),
                SelfVariable::Named(name) => this.assume(Some(name), TY, top),
            }
            inner(this)
        })
    }

    /// A row, in the order of the labels.
    pub fn fields_of(&mut self, components: &[Component]) -> Elaborated<Term> {
        let fields: Vec<(Term, Term)> = self.typed(components)?.into_iter().map(|(label, _, ty)| (label, ty)).collect();
        Ok(self.prover.store.list(con::FIELD, con::NO_FIELDS, &fields))
    }

    /// Each component between its label and its type, in the order of the labels. A shared type is elaborated once.
    pub fn typed<'c>(&mut self, components: &'c [Component]) -> Elaborated<Vec<(Term, &'c Component, Term)>> {
        let shares_types = components.windows(2).any(|pair| pair[0].ty.0 == pair[1].ty.0);
        let mut done = FxHashMap::default();
        let mut typed = Vec::with_capacity(components.len());
        for (label, component) in self.sorted(components, |component| component.label)? {
            let ty = done.get(&component.ty.0).copied().map_or_else(|| self.ty(component.ty), Ok)?;
            if shares_types {
                done.insert(component.ty.0, ty);
            }
            typed.push((label, component, ty));
        }
        Ok(typed)
    }
}
