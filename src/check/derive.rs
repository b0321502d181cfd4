//! What each kind of statement asks for, derived in the file's own calculus.

use super::session::Session;
use crate::elaborate::{Elaborated, Elaborator, at};
use crate::logic::{C, J, Outcome, Proof, R, Stop, Term};
use crate::print::{BRIEF, counted};
use crate::reduce::{Ending, Run, State};
use crate::syntax::Span;
use crate::syntax::ast::{Assertion, Binder, Statement, TermId, TypeId};
use crate::translate::Fact;

/// A statement that holds in its own calculus.
pub struct Derived {
    pub claim: Proof,
    pub fact: Fact,
    /// Where its run ends, and after how many steps.
    pub end: Option<(Term, u64)>,
}

/// Why a statement does not hold, with the place and the message.
pub enum Setback {
    /// There is no derivation, so a `reject` holds.
    No(Span, String),
    /// The statement fails, and so would a `reject`.
    Fails(Span, String),
    GaveUp(Span, String),
    Bug(Span, String),
}

/// A term with its ascriptions, and its typing at the type given, or else at its least one.
fn typed(elaborator: &mut Elaborator, id: TermId, ty: Option<TypeId>) -> Elaborated<(Term, Proof)> {
    let expected = ty.map(|ty| elaborator.ty(ty)).transpose()?;
    let term = elaborator.term(id, expected)?;
    let (system, env, span) = (elaborator.system, elaborator.scope.env, elaborator.span(id));
    let typing = match expected {
        Some(expected) => elaborator.prover.check(system, env, term, expected),
        None => elaborator.prover.synthesise(system, env, term),
    };
    Ok((term, typing.map_err(at(span))?))
}

fn well_formed(elaborator: &mut Elaborator, id: TypeId) -> Elaborated<Term> {
    let (ty, span) = (elaborator.ty(id)?, elaborator.file.types[id.0].1);
    elaborator.prover.solve(elaborator.system, J::WellFormed, &[elaborator.scope.env, ty]).map_err(at(span))?;
    Ok(ty)
}

impl Session<'_> {
    /// `None` for a declaration.
    pub fn derive(&mut self, statement: Statement, span: Span) -> Result<Option<Derived>, Setback> {
        let derived = match statement {
            Statement::Type(name, _) | Statement::Def(name, _) | Statement::Assume(name, _) => {
                let declared = self.declare(statement, name);
                if let Err(Setback::GaveUp(..)) = declared {
                    self.scope.leave_undecided(name);
                }
                return declared.map(|()| None);
            }
            Statement::Check(assertion) | Statement::Reject(assertion) => match assertion {
                Assertion::Subtype(lower, upper) => self.subtyping(lower, upper, span)?,
                Assertion::Typing(term, ty) => {
                    let claim = self.typing(term, ty)?;
                    Derived { claim, fact: Fact::Typing(claim), end: None }
                }
                Assertion::Reduces(from, to) => self.reduction(from, to, span)?,
            },
            Statement::Eval(term, expected) => self.evaluation(term, expected, span)?,
            Statement::Diverges(term) => self.divergence(term, span)?,
            Statement::Stuck(term) => self.stuck(term, span)?,
        };
        Ok(Some(derived))
    }

    fn elaborated<T>(&mut self, work: impl Fn(&mut Elaborator) -> Elaborated<T>) -> Result<T, Setback> {
        self.elaborate(work).map_err(|fault| self.fault_setback(*fault))
    }

    /// For a step that is no question: it can stop only at a limit.
    fn step<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Result<T, Setback> {
        work(self).map_err(|stop| self.theorem_setback(stop, span, "the run"))
    }

    /// Applies the rule of a claim. With a store, its last premise says which one the run starts from.
    fn infer(&mut self, span: Span, rule: R, premises: &[Proof]) -> Result<Proof, Setback> {
        self.step(span, |this| {
            let premises: Vec<Proof> = premises.iter().copied().chain(this.prover.new_store(this.system)?).collect();
            this.prover.infer(this.system, rule, &premises)
        })
    }

    /// The term that a run ends in, for the user to read. A location is shown as what it holds.
    fn outcome(&mut self, State { store, term }: State) -> Term {
        let address = self.prover.store.at(term, &[0]).filter(|_| self.prover.store.kind(term) == C::Location);
        address.and_then(|address| self.prover.compute(self.system, J::Reads, &[store, address]).ok()).unwrap_or(term)
    }

    fn declare(&mut self, statement: Statement, name: Binder) -> Result<(), Setback> {
        let (text, space) = (&self.file.names[name.0].text, self.file.names[name.0].space);
        let (value, printed) = match statement {
            Statement::Def(_, term) => {
                let (value, typing) = self.elaborated(|elaborator| typed(elaborator, term, None))?;
                // The name reads back with the type of the definition, which an ascription can make too large.
                let erased = self.prover.erase(value);
                let least = self.prover.compute(self.system, J::Typing, &[self.scope.env, erased]);
                (value, (least == Ok(self.prover.output(typing))).then_some(erased))
            }
            Statement::Type(_, ty) => {
                self.elaborated(|elaborator| well_formed(elaborator, ty)).map(|ty| (ty, Some(ty)))?
            }
            Statement::Assume(_, ty) => {
                self.elaborated(|elaborator| {
                    well_formed(elaborator, ty).map(|ty| elaborator.assume(Some(name), space, ty))
                })?;
                self.prover.store.rename(self.scope.env, text);
                self.names.forget(space, text);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.prover.store.mark_shared(value);
        self.scope.abbreviate(name, value);
        let store = &self.prover.store;
        let is_worth_a_name =
            |&term: &Term| store.is_closed(term) && store.size(term) > 1 && store.kind(term) != C::Literal;
        match printed.filter(is_worth_a_name) {
            Some(term) => self.names.define(space, text, term),
            None => self.names.forget(space, text),
        }
        Ok(())
    }

    fn subtyping(&mut self, lower: TypeId, upper: TypeId, span: Span) -> Result<Derived, Setback> {
        let (lower, upper) =
            self.elaborated(|elaborator| Ok((well_formed(elaborator, lower)?, well_formed(elaborator, upper)?)))?;
        let goal = self.prover.goal(self.system, J::Subtype, &[self.scope.env, lower, upper]);
        let claim = self.prover.solve_goal(goal).map_err(|stop| self.stop_setback(stop, span, Some(goal)))?;
        Ok(Derived { claim, fact: Fact::Subtype(claim), end: None })
    }

    fn typing(&mut self, id: TermId, ty: Option<TypeId>) -> Result<Proof, Setback> {
        let (term, typing) = self.elaborated(|elaborator| typed(elaborator, id, ty))?;
        if !self.prover.store.has_ascription(term) || self.file.calculus.translation.is_none() {
            return Ok(typing);
        }
        // The translations read the least type of each subterm, so they need the derivation that has those.
        let [env, erased, ty] = [0, 1, 2].map(|position| self.prover.arg(typing, position));
        self.step(self.file.terms[id.0].1, |this| this.prover.check(this.system, env, erased, ty))
    }

    /// A term that is not type checked. `guide` helps to fill in its annotations.
    fn untyped(&mut self, id: TermId, guide: Option<Term>) -> Result<Term, Setback> {
        let term = self.elaborated(|elaborator| elaborator.term(id, guide))?;
        Ok(self.prover.erase(term))
    }

    fn quote(&self, term: Term) -> String {
        format!("`{}`", self.printer(term).spell_out(term, BRIEF))
    }

    fn reduction(&mut self, from: TermId, to: TermId, span: Span) -> Result<Derived, Setback> {
        let typing = self.typing(from, None)?;
        let (from, to) = (self.prover.arg(typing, 1), self.untyped(to, Some(self.prover.output(typing)))?);
        let Some(reduction) = self.step(span, |this| this.prover.find_reduction(this.system, from, to))? else {
            return Err(Setback::No(
                span,
                format!("no sequence of steps takes {} to {}", self.quote(from), self.quote(to)),
            ));
        };
        let claim = self.infer(span, R::ClaimReduces, &[typing, reduction])?;
        Ok(Derived { claim, fact: Fact::Reduces { typing, reduction }, end: None })
    }

    /// A run that is meant to end, and its derivation.
    fn finite_run(&mut self, term: Term, span: Span) -> Result<(Run, Proof), Setback> {
        match self.step(span, |this| this.prover.run(this.system, term))? {
            Ending::Stops(run) => Ok((run, self.step(span, |this| run.reduction(&mut this.prover, this.system))?)),
            Ending::Cycles(_, again) => {
                let advice = "so no --fuel is enough; `diverges` certifies that";
                Err(Setback::GaveUp(span, format!("gave up: the run comes back to {}, {advice}", self.quote(again))))
            }
        }
    }

    fn holds(&mut self, judgement: J, inputs: &[Term], span: Span) -> Result<Option<Proof>, Setback> {
        self.step(span, |this| this.prover.try_solve(this.system, judgement, inputs))
    }

    fn evaluation(&mut self, term: TermId, expected: Option<TermId>, span: Span) -> Result<Derived, Setback> {
        let typing = self.typing(term, None)?;
        let [env, term, ty] = [0, 1, 2].map(|position| self.prover.arg(typing, position));
        let (run, reduction) = self.finite_run(term, span)?;
        let (end, value) = (run.end.term, self.outcome(run.end));
        let result = self.holds(J::Result, &[end], span)?;
        let (rule, ending) = match (result, self.holds(J::Waits, &[end], span)?) {
            (Some(result), _) => (R::ClaimResult, result),
            (None, Some(waits)) => (R::ClaimWaits, waits),
            (None, None) => return Err(Setback::Fails(span, format!("the run gets stuck at {}", self.quote(end)))),
        };
        let mut premises = vec![typing, reduction, ending];
        // No rule gives a location a type.
        if !run.end.has_store() {
            let preserved = self.prover.check(self.system, env, end, ty);
            premises.push(preserved.map_err(|stop| self.theorem_setback(stop, span, "subject reduction"))?);
        }
        let mut claim = self.infer(span, rule, &premises)?;
        if let Some(expected) = expected {
            let (place, expected) = (self.file.terms[expected.0].1, self.untyped(expected, Some(ty))?);
            let (other, its_reduction) = self.finite_run(expected, place)?;
            if other.end.store != self.prover.states(its_reduction)[0].store {
                return Err(Setback::Fails(place, "with a store, the expected result is a number or a Boolean".into()));
            }
            if other.end.term != end {
                return Err(Setback::Fails(
                    place,
                    format!("the result is {}, not {}", self.quote(value), self.quote(other.end.term)),
                ));
            }
            claim = self.infer(span, R::ClaimSameResult, &[claim, its_reduction])?;
        }
        Ok(Derived { claim, fact: Fact::Evaluates { typing, reduction, result }, end: Some((value, run.steps)) })
    }

    fn ends_instead(&mut self, run: Run, span: Span, missed: &str) -> Setback {
        let value = self.outcome(run.end);
        Setback::Fails(
            span,
            format!("the run {missed}: it ends in {} after {}", self.quote(value), counted(run.steps, "step")),
        )
    }

    fn divergence(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let typing = self.typing(term, None)?;
        let term = self.prover.arg(typing, 1);
        match self.step(span, |this| this.prover.run(this.system, term))? {
            Ending::Stops(run) => Err(self.ends_instead(run, span, "does not diverge")),
            Ending::Cycles(divergence, _) => {
                let claim = self.infer(span, R::ClaimDiverges, &[typing, divergence])?;
                Ok(Derived { claim, fact: Fact::Diverges { typing, divergence }, end: None })
            }
        }
    }

    /// The term is not type checked: in a sound calculus, no typed term would do.
    fn stuck(&mut self, term: TermId, span: Span) -> Result<Derived, Setback> {
        let term = self.untyped(term, None)?;
        let run = match self.step(span, |this| this.prover.run(this.system, term))? {
            Ending::Stops(run) => run,
            Ending::Cycles(..) => return Err(Setback::Fails(span, "the run does not get stuck: it diverges".into())),
        };
        let stuck = match run.end {
            State { store, term } if run.end.has_store() => self.holds(J::StoreStuck, &[store, term], span)?,
            State { term, .. } => self.holds(J::Stuck, &[term], span)?,
        };
        let Some(stuck) = stuck else {
            return Err(self.ends_instead(run, span, "does not get stuck"));
        };
        let premises = self.step(span, |this| -> Result<_, Stop> {
            let environment = this.prover.solve(this.system, J::Environment, &[this.scope.env])?;
            Ok([environment, run.reduction(&mut this.prover, this.system)?, stuck])
        })?;
        let claim = self.infer(span, R::ClaimStuck, &premises)?;
        Ok(Derived { claim, fact: Fact::Stuck { reduction: premises[1] }, end: Some((run.end.term, run.steps)) })
    }
}
