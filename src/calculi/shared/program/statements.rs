//! What each kind of statement asks for, derived in the file's own calculus.

use super::{Derived, Program};
use crate::calculi::setback::{Cause, Setback};
use crate::calculi::shared::TY;
use crate::calculi::shared::decide::{check, synthesise};
use crate::calculi::shared::elaborate::{Elaborated, Elaborator, at};
use crate::calculi::shared::fact::{Fact, Subject};
use crate::calculi::shared::language::Feature;
use crate::calculi::shared::names::{con, form};
use crate::calculi::shared::reduce::new_store;
use crate::calculi::shared::syntax::ast::{Assertion, Binder, Statement, TermId, TypeId};
use crate::calculi::shared::translate::Translation;
use crate::derive::{Derivation, Outcome, Stop};
use crate::notation::BRIEF;
use crate::notation::source::Span;
use crate::term::Term;
use crate::theory::RuleName;

/// A term with its ascriptions, and its typing at the type given, or else at its least one.
fn typed(elaborator: &mut Elaborator, id: TermId, ty: Option<TypeId>) -> Elaborated<(Term, Derivation)> {
    let expected = ty.map(|ty| elaborator.ty(ty)).transpose()?;
    let term = elaborator.term(id, expected)?;
    let calculus = elaborator.calculus;
    let env = elaborator.scope.env;
    let span = elaborator.span(id);
    let typing = match expected {
        Some(expected) => check(elaborator.prover, calculus, env, term, expected),
        None => synthesise(elaborator.prover, calculus, env, term),
    };
    let is_bare = elaborator.file.language.has_bare_terms();
    Ok((term, typing.map_err(|stop| if is_bare { elaborator.at_culprit(stop, span) } else { at(span)(stop) })?))
}

/// The value of a `def` or a `type`, and its type. That is `Top` if it has none.
fn definition(elaborator: &mut Elaborator, statement: Statement) -> Elaborated<(Term, Term)> {
    let value = match statement {
        Statement::Def(_, id) if elaborator.has(Feature::Untyped) => {
            elaborator.term(id, None).map(|term| elaborator.prover.erase(term))?
        }
        Statement::Def(_, id) => {
            return typed(elaborator, id, None).map(|(term, typing)| (term, elaborator.prover.nodes.output(typing)));
        }
        Statement::Type(name, id) => elaborator.well_formed(elaborator.file.parameters_of(name), id)?,
        _ => return Err(at(Span::default())(Stop::Bug("a statement that defines nothing is taken for a definition"))),
    };
    Ok((value, elaborator.prover.store.make(con::TOP, &[])))
}

impl Program<'_, '_> {
    pub(super) fn derive_statement(&mut self, index: usize) -> Result<Option<Derived>, Setback> {
        let (statement, span) = self.file.statements[index];
        let derived = match statement {
            Statement::Type(name, _) | Statement::Def(name, _) | Statement::Assume(name, _) => {
                self.scope.wording.is_declaration = true;
                let declared = self.declare(statement, span, name);
                if declared.as_ref().is_err_and(|setback| setback.cause == Cause::GaveUp) {
                    self.scope.leave_undecided(name);
                }
                return declared.map(|()| None);
            }
            Statement::Check(assertion) | Statement::Reject(assertion) => match assertion {
                Assertion::Subtype(lower, upper) => self.subtyping(lower, upper, span)?,
                Assertion::Typing(term, ty) => {
                    let (subject, claim) = self.typing(term, ty)?;
                    Derived::new(claim, Fact::Typing(subject))
                }
                Assertion::Equation(left, right, ty) => self.equation([left, right], ty, span)?,
                Assertion::Reduces(from, to) => self.reduction(from, to, span)?,
            },
            Statement::Eval(term, expected) => self.evaluation(term, expected, span)?,
            Statement::Normalize(term, expected) => self.normalization(term, expected, span)?,
            Statement::Diverges(term) => self.divergence(term, span)?,
            Statement::Stuck(term) => self.stuck(term, span)?,
        };
        Ok(Some(derived))
    }

    fn elaborated<T>(&mut self, work: impl Fn(&mut Elaborator) -> Elaborated<T>) -> Result<T, Setback> {
        self.elaborate(work).map_err(|fault| self.fault_setback(*fault))
    }

    /// For a step that is no question: it can stop only at a limit.
    pub fn step<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Result<T, Setback> {
        work(self).map_err(|stop| self.theorem_setback(stop, span, "the run"))
    }

    fn declare(&mut self, statement: Statement, span: Span, name: Binder) -> Result<(), Setback> {
        let text = &self.file.names[name.0].text;
        let space = self.file.names[name.0].space;
        if self.elaborator().define_by_outline(name, (statement, span), |elaborator| definition(elaborator, statement))
        {
            self.scope.wording.declare(&self.prover.store, self.file, name, None);
            self.names.forget(space, text);
            return Ok(());
        }
        let (value, ty) = match statement {
            Statement::Assume(_, ty) => {
                // The `Top` of a name that is assumed alone is no type of a calculus with bare terms.
                let is_placeholder = self.is_untyped() || space == TY && self.file.language.has_bare_terms();
                self.elaborated(|elaborator| {
                    let ty = if is_placeholder { elaborator.ty(ty)? } else { elaborator.well_formed(&[], ty)? };
                    elaborator.assume(Some(name), space, ty);
                    Ok(())
                })?;
                self.scope.wording.declare(&self.prover.store, self.file, name, None);
                self.prover.store.rename(self.scope.env, text);
                self.names.forget(space, text);
                return Ok(());
            }
            _ => self.elaborated(|elaborator| definition(elaborator, statement))?,
        };
        self.elaborator().define(name, value, ty);
        let erased = self.prover.erase(value);
        // The name reads back with the type of the definition, which an ascription can make too large.
        let has_ascriptions = erased != value && !self.file.language.has_bare_terms();
        let printed = self.file.parameters_of(name).is_empty().then_some(erased).filter(|&erased| {
            !has_ascriptions || self.prover.compute(self.calculus, form::TYPING, &[self.scope.env, erased]) == Ok(ty)
        });
        let store = &self.prover.store;
        let is_worth_a_name =
            |&term: &Term| store.is_closed(term) && store.size(term) > 1 && store.symbol(term) != con::LITERAL;
        let printed = printed.filter(is_worth_a_name);
        self.scope.wording.declare(store, self.file, name, printed);
        match printed {
            Some(term) => self.names.define(space, text, term),
            None => self.names.forget(space, text),
        }
        Ok(())
    }

    fn subtyping(&mut self, lower: TypeId, upper: TypeId, span: Span) -> Result<Derived, Setback> {
        let (lower, upper) = self
            .elaborated(|elaborator| Ok((elaborator.well_formed(&[], lower)?, elaborator.well_formed(&[], upper)?)))?;
        let goal = self.prover.goal(self.calculus, form::SUBTYPE, &[self.scope.env, lower, upper]);
        let claim = self.prover.solve_goal(goal).map_err(|stop| self.stop_setback(stop, span, Some(goal)))?;
        Ok(Derived::new(claim, Fact::Subtype(claim)))
    }

    fn typing(&mut self, id: TermId, ty: Option<TypeId>) -> Result<(Subject, Derivation), Setback> {
        let (written, mut typing) = self.elaborated(|elaborator| typed(elaborator, id, ty))?;
        let [env, term, ty] = [0, 1, 2].map(|position| self.prover.nodes.arg(typing, position));
        if written != term && Translation::of(self.prover.theory, self.file.language).is_some() {
            // The translations read the least type of each subterm, so they need the derivation that has those.
            typing =
                self.step(self.file.terms[id.0].1, |this| check(&mut this.prover, this.calculus, env, term, ty))?;
        }
        Ok((Subject { term, written, typing: Some(typing) }, typing))
    }

    fn is_untyped(&self) -> bool {
        self.file.language.has(Feature::Untyped)
    }

    /// A term, which is type checked if the calculus has types.
    pub(super) fn subject(&mut self, id: TermId, ty: Option<TypeId>) -> Result<Subject, Setback> {
        if self.is_untyped() {
            return self.untyped(id, None).map(Subject::unchecked);
        }
        self.typing(id, ty).map(|(subject, _)| subject)
    }

    /// A term that is not type checked. `guide` helps to fill in its annotations.
    pub(super) fn untyped(&mut self, id: TermId, guide: Option<Term>) -> Result<Term, Setback> {
        let term = self.elaborated(|elaborator| elaborator.term(id, guide)).map_err(|mut setback| {
            if setback.cause == Cause::NotDerivable && !setback.remarks.rules.is_empty() {
                let advice =
                    "this term need not have a type, but then its annotations cannot be worked out: write them";
                setback.advice = Some(advice.into());
            }
            setback
        })?;
        Ok(self.prover.erase(term))
    }

    /// The term that `subject` is to reduce to, with its place. The type of the subject is its guide.
    pub(super) fn counterpart(&mut self, subject: Subject, id: TermId) -> Result<(Term, Span), Setback> {
        let ty = subject.typing.map(|typing| self.prover.nodes.output(typing));
        Ok((self.untyped(id, ty)?, self.file.terms[id.0].1))
    }

    pub(super) fn quote(&self, term: Term) -> String {
        format!("`{}`", self.printer(term).spell_out(term, BRIEF))
    }

    /// Applies the rule of a claim. With a store, its last premise says which one the run starts from.
    pub(super) fn infer(
        &mut self,
        span: Span,
        rule: RuleName,
        premises: impl IntoIterator<Item = Derivation>,
    ) -> Result<Derivation, Setback> {
        self.step(span, |this| {
            let premises: Vec<Derivation> =
                premises.into_iter().chain(new_store(&mut this.prover, this.calculus)?).collect();
            this.prover.apply(this.prover.rule_id(this.calculus, rule)?, &premises, &[this.scope.env], &[])
        })
    }
}
