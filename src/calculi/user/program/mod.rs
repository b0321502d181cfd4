//! A file of a calculus that has only its rules, statement by statement.

pub mod insight;
mod partial;
mod refutations;
mod runs;
mod theorems;

use super::messages::Writer;
use super::syntax::{UserStatement, Written, WrittenJudgement};
use crate::calculi::partial::PartialStep;
use crate::calculi::setback::{Cause, Setback};
use crate::calculi::statements::{Description, Heading, Statements, TheoremInstance};
use crate::certificate::Refuted;
use crate::derive::tabling::{GoalId, Table};
use crate::derive::{ByRules, Checkpoint, Derivation, Limit, Outcome, Prover, Stop, Trail};
use crate::notation::remarks::Remarks;
use crate::notation::source::Span;
use crate::notation::{FULL, Names};
use crate::options::Options;
use crate::term::Term;
use crate::theory::{Calculus, TheoryRule};
use certify_kernel::signature::{ConId, ENV};
use refutations::{Denials, Refutations};
use runs::Run;
use std::rc::Rc;

const NOT_STRICT: &str =
    "the rules of a rule file have the origin `user`, and --strict allows only those that the papers print";

pub struct UserProgram<'a, 't> {
    pub(super) calculus: &'t Calculus,
    pub(super) options: &'a Options,
    pub(super) prover: Prover<'t>,
    pub(super) table: Table<'t>,
    pub(super) names: Names,
    pub(super) refutations: Refutations,
    statements: Rc<[Written]>,
    /// The assumptions in force at the current statement.
    pub(super) env: Option<Term>,
    /// The goal that the current statement needs in vain, and the outputs that it asks of it.
    dead_end: Option<(GoalId, Vec<Term>)>,
}

#[derive(Default)]
pub struct Derived {
    pub claims: Vec<Derivation>,
    pub denials: Denials,
    pub description: Description,
    /// The judgement of a `check`, which may be the first premise of theorems.
    pub checked: Option<Derivation>,
    /// It is described only when the statement is accepted, since its trace is long.
    pub run: Option<Run>,
}

/// A prover for a calculus that takes no decisions. Its store is the one to parse a program into.
pub fn prover_for(calculus: &Calculus) -> Prover<'_> {
    Prover::new(calculus.theory(), &ByRules, false)
}

impl<'a, 't> UserProgram<'a, 't> {
    pub fn new(
        calculus: &'t Calculus,
        mut prover: Prover<'t>,
        statements: Rc<[Written]>,
        options: &'a Options,
    ) -> Self {
        prover.trail = options.for_showing.then(Trail::default);
        UserProgram {
            calculus,
            options,
            prover,
            table: Table::new(calculus.plans(), options.fuel),
            names: Names::default(),
            refutations: Refutations::default(),
            statements,
            env: None,
            dead_end: None,
        }
    }

    /// Does some work of the statement at `span`, which can stop only at a limit.
    pub(super) fn search<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Result<T, Setback> {
        work(self).map_err(|stop| match stop {
            Stop::Limit(limit) => {
                let mut setback = Setback::at_limit(span, limit, self.options.fuel);
                if let (Limit::Undecided(_), Some(rule)) = (limit, self.table.busiest_rule()) {
                    let name = &self.prover.theory.rule(rule).parsed().name;
                    setback.message += &format!("\nthe rule that it tried most is ({name})");
                }
                setback
            }
            other => Setback::new(Cause::Bug, span, format!("no derivation could be built ({other:?})")),
        })
    }

    pub(super) fn writer(&mut self) -> Writer<'_, 't> {
        let UserProgram { prover, table, names, options, env, .. } = self;
        Writer { prover, table, names, unicode: options.unicode, env: *env, fresh: Vec::new() }
    }

    /// The goal of a judgement as the user wrote it, and the outputs that they ask of it.
    pub(super) fn goal_of<'j>(&mut self, judgement: &'j WrittenJudgement) -> Result<(GoalId, &'j [Term]), Setback> {
        let (inputs, outputs) = judgement.args.split_at(self.prover.theory.mode(judgement.form).inputs);
        let goal = self.table.goal(&mut self.prover, judgement.form, inputs);
        let message = "this is no judgement: it has a variable that its environment does not declare";
        Ok((goal.ok_or_else(|| Setback::new(Cause::Incomplete, judgement.span, message))?, outputs))
    }

    pub(super) fn derivation_of(&mut self, judgement: &WrittenJudgement) -> Result<Derivation, Setback> {
        let (goal, outputs) = self.goal_of(judgement)?;
        match self.search(judgement.span, |this| this.table.find(&mut this.prover, goal, outputs))? {
            Some(derivation) => Ok(derivation),
            None => {
                let message = self.search(judgement.span, |this| this.writer().why_not(goal, outputs))?;
                self.dead_end = Some((goal, outputs.to_vec()));
                let named_rules = self.search(judgement.span, |this| this.writer().blamed_rules(goal))?;
                Err(Setback::new(Cause::NotDerivable, judgement.span, message)
                    .with(Remarks { named_rules, ..Remarks::default() }))
            }
        }
    }

    /// A claim stands by itself, so only an environment of its own can bind its variables.
    fn require_closed(&self, form: ConId, args: &[Term], span: Span) -> Result<(), Setback> {
        let shape = &self.prover.theory.shapes()[form];
        let before_env = shape.declared.params.iter().take_while(|param| param.sort != ENV).count();
        let mut unbound = args[..before_env].iter().zip(&shape.bound);
        if unbound.all(|(&arg, &bound)| self.prover.store.reach(arg).within(bound)) {
            return Ok(());
        }
        let message = "the rules give an output with a variable that no environment of the judgement declares";
        Err(Setback::new(Cause::Incomplete, span, message))
    }

    fn check(&mut self, judgement: &WrittenJudgement) -> Result<Derived, Setback> {
        let claim = self.derivation_of(judgement)?;
        let args = self.prover.nodes.judgement(claim).to_vec();
        self.require_closed(judgement.form, &args, judgement.span)?;
        let blanks = (0..args.len()).filter(|&position| judgement.args[position] == Term::NONE);
        let found = blanks.map(|position| self.writer().argument(judgement.form, &args, position, FULL)).collect();
        let description = Description { found, ..Description::default() };
        Ok(Derived { claims: vec![claim], checked: Some(claim), description, ..Derived::default() })
    }

    fn reject(&mut self, judgement: &WrittenJudgement) -> Result<Derived, Setback> {
        let span = judgement.span;
        let (goal, outputs) = self.goal_of(judgement)?;
        if let Some(derivation) = self.search(span, |this| this.table.find(&mut this.prover, goal, outputs))? {
            self.prover.note_reached(derivation);
            let derived = self.writer().derived(derivation);
            return Err(Setback::new(Cause::Derivable, span, format!("this cannot be rejected: {derived}")));
        }
        let mut derived = Derived::default();
        self.search(span, |this| this.deny(&mut derived.denials, goal, outputs))?;
        derived.description.rejection = Some(self.search(span, |this| this.writer().reason(goal, outputs))?);
        Ok(derived)
    }

    fn declare(&mut self, name: &str, term: Option<Term>) {
        // One name means one thing, whatever its sort.
        let spaces = 0..self.prover.theory.vocabulary.variables.len().max(1);
        spaces.clone().for_each(|space| self.names.forget(space, name));
        if let Some(term) = term {
            self.prover.store.mark_shared(term);
            spaces.for_each(|space| self.names.define(space, name, term));
        }
    }
}

impl<'t> Statements<'t> for UserProgram<'_, 't> {
    type Derived = Derived;

    fn prover(&self) -> &Prover<'t> {
        &self.prover
    }

    fn prover_mut(&mut self) -> &mut Prover<'t> {
        &mut self.prover
    }

    fn names(&self) -> &Names {
        &self.names
    }

    fn headings(&self) -> Vec<Heading> {
        let heading = |written: &Written| Heading {
            keyword: keyword(&written.statement),
            span: written.span,
            is_rejection: false,
            is_declaration: matches!(written.statement, UserStatement::Declare { .. }),
        };
        self.statements.iter().map(heading).collect()
    }

    fn start(&mut self) -> Checkpoint {
        self.dead_end = None;
        self.table.trim();
        self.table.allowance = self.options.fuel;
        let start = self.prover.refuel(self.options.fuel);
        self.prover.limit_work(self.options.most_work);
        start
    }

    fn derive(&mut self, index: usize) -> Result<Option<Derived>, Setback> {
        let statements = self.statements.clone();
        let Written { statement, span, env } = &statements[index];
        self.env = *env;
        let derived = match statement {
            UserStatement::Declare { name, term, .. } => {
                self.declare(name, *term);
                return Ok(None);
            }
            _ if self.options.strict => Err(Setback::new(Cause::UserRules, *span, NOT_STRICT)),
            UserStatement::Check(judgement) => self.check(judgement),
            UserStatement::Reject(judgement) => self.reject(judgement),
            UserStatement::Eval(term, expected) => self.evaluation(*term, *expected, *span),
            UserStatement::Stuck(term) => self.stuck(*term, *span),
            UserStatement::Diverges(term) => self.divergence(*term, *span),
            UserStatement::Counterexample { theorem, given, values } => {
                self.counterexample(theorem, given, values, *span)
            }
        };
        derived.map(Some)
    }

    fn claims(derived: &Derived) -> &[Derivation] {
        &derived.claims
    }

    fn theorems(&mut self, derived: &Derived, span: Span) -> Result<Vec<TheoremInstance>, Setback> {
        match derived.checked.filter(|_| self.options.translate) {
            Some(checked) => self.instances(checked, span),
            None => Ok(Vec::new()),
        }
    }

    fn accept(&mut self, derived: Derived, line: usize) -> Description {
        self.refutations.add(derived.denials, line);
        let trace = derived.run.filter(|_| self.options.trace).map(|run| self.trace(&run));
        Description { trace: trace.unwrap_or_default(), ..derived.description }
    }

    fn partial_derivation(&mut self, claims: &[Derivation]) -> Vec<PartialStep> {
        self.partial(claims)
    }

    fn abandon(&mut self, start: Checkpoint) {
        if self.prover.discard_since(start) {
            self.table.forget();
        }
    }

    fn not_strict(&self, _rule: &TheoryRule) -> String {
        NOT_STRICT.into()
    }

    fn finish(&mut self) -> Refuted {
        self.table.forget();
        std::mem::take(&mut self.refutations).into_refuted()
    }
}

fn keyword(statement: &UserStatement) -> &'static str {
    match statement {
        UserStatement::Declare { keyword, .. } => keyword,
        UserStatement::Check(_) => "check",
        UserStatement::Reject(_) => "reject",
        UserStatement::Eval(..) => "eval",
        UserStatement::Stuck(_) => "stuck",
        UserStatement::Diverges(_) => "diverges",
        UserStatement::Counterexample { .. } => "counterexample",
    }
}
