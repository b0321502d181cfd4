//! A file of a built-in calculus, statement by statement: what each one claims, and its theorem instances.

mod equations;
mod insight;
mod messages;
mod normal_forms;
mod optional;
mod partial;
mod runs;
mod statements;

pub use runs::{AbruptEnd, RunClaims, Runner, TypedRun};

use super::decide::BuiltInDecisions;
use super::elaborate::{Elaborated, Elaborator, NameScope, Problem, name_type_after_term};
use super::fact::Fact;
use super::language::{Feature, Language};
use super::reduce::trace;
use super::shorthands::{Shown, report_printer};
use super::syntax::ast::{File, Statement};
use super::translate::{HeldStatement, ImageMemo, Mapper, Theorem, Translation, encodings_of, write_image};
use crate::calculi::partial::{PartialStep, partial_derivation};
use crate::calculi::setback::Setback;
use crate::calculi::statements::{Description, Heading, Statements, TheoremInstance};
use crate::certificate::Refuted;
use crate::derive::{Checkpoint, Derivation, Prover, Stop, Trail};
use crate::notation::source::{Source, Span};
use crate::notation::{BRIEF, FULL, Names, Printer, Style};
use crate::options::Options;
use crate::term::Term;
use crate::theory::{CalculusId, Theory, TheoryRule};
use optional::OptionalInstances;
use partial::links_of_failures;

pub struct Program<'a, 't> {
    pub source: &'a Source,
    pub file: &'a File,
    pub options: &'a Options,
    pub prover: Prover<'t>,
    pub scope: NameScope,
    pub calculus: CalculusId,
    pub names: Names,
    translation: Option<Translation>,
    images: ImageMemo,
    held: Vec<HeldStatement>,
    optional: OptionalInstances,
}

/// A statement that holds in its own calculus.
pub struct Derived {
    pub claim: Derivation,
    pub fact: Fact,
    /// Where its run ends, and after how many steps.
    pub end: Option<(Term, u64)>,
    /// Instances of the theorems about its run that are no part of a translation.
    pub instances: Vec<Derivation>,
    /// What the report says in place of the value.
    pub remark: Option<&'static str>,
}

impl Derived {
    pub fn new(claim: Derivation, fact: Fact) -> Derived {
        Derived { claim, fact, end: None, instances: Vec::new(), remark: None }
    }
}

impl<'a, 't> Program<'a, 't> {
    /// The error is a message about the options.
    pub fn new(theory: &'t Theory, source: &'a Source, file: &'a File, options: &'a Options) -> Result<Self, String> {
        let mut prover = Prover::new(theory, &BuiltInDecisions, options.strict);
        prover.trail = options.for_showing.then(Trail::default);
        let mut names = Names::default();
        names.has_eager_fields = file.language.has(Feature::EagerFields);
        Ok(Program {
            source,
            file,
            options,
            scope: NameScope::new(&mut prover.store, file),
            prover,
            calculus: file.language.calculus(theory),
            names,
            translation: Translation::chosen(theory, file.language, options)?,
            images: ImageMemo::default(),
            held: Vec::new(),
            optional: OptionalInstances::default(),
        })
    }

    /// Why [`Program::image`] has nothing to give, if that is so.
    pub fn lacks_translation(&self) -> Option<String> {
        let own = self.file.language;
        self.translation.is_none().then(|| match encodings_of(own).next() {
            Some(encoding) => format!("the calculus `{own}` has a translation only with `--to {encoding}`"),
            None => {
                let others = Language::list(|other| other.translation.is_some());
                format!("the calculus `{own}` has no translation; these have one: {others}")
            }
        })
    }

    /// The statements that hold, as a file of the target calculus.
    pub fn image(&mut self) -> Result<String, Setback> {
        self.prover.refuel(self.options.fuel);
        let image = self.translation.ok_or(Stop::Bug("there is no translation")).and_then(|translation| {
            let mapper = Mapper::new(&mut self.prover, &mut self.images, translation);
            write_image(mapper, &self.held, &self.names, self.options)
        });
        image.map_err(|stop| self.unexpected(stop, Span::default()))
    }

    pub fn mapper(&mut self, translation: Translation) -> Mapper<'_, 't> {
        Mapper::new(&mut self.prover, &mut self.images, translation)
    }

    fn style(&self) -> Style<'t> {
        Style::new(self.prover.theory, Some(self.file.language.calculus(self.prover.theory)), self.options.unicode)
    }

    /// A printer that has the names of the assumed variables, if `term` needs them.
    fn printer(&self, term: Term) -> Printer<'_> {
        self.printer_beside(term, None)
    }

    /// The same for a term whose type is printed too.
    fn printer_beside(&self, term: Term, ty: Option<Term>) -> Printer<'_> {
        report_printer(
            &self.prover.store,
            &self.names,
            self.style(),
            Shown { env: self.scope.env, term, ty, limit: FULL },
        )
    }

    fn elaborator(&mut self) -> Elaborator<'_, 't> {
        let Program { prover, scope, calculus, source, file, .. } = self;
        Elaborator { prover, scope, calculus: *calculus, source, file, places: None, notes: Default::default() }
    }

    /// Elaborates and checks at once. After a type error it does so again, slowly, to find the place.
    fn elaborate<T>(&mut self, work: impl Fn(&mut Elaborator) -> Elaborated<T>) -> Elaborated<T> {
        let mut elaborator = self.elaborator();
        let elaborated = match work(&mut elaborator) {
            Err(fault)
                if matches!(
                    fault.problem,
                    Problem::Stop(Stop::No(_) | Stop::NoRule | Stop::Unclear(_)) | Problem::Unclear { .. }
                ) =>
            {
                // The second pass stops at the innermost term, so only the first knows the whole way there.
                if let Problem::Stop(stop) = fault.problem {
                    elaborator.prover.note_dead_end(stop, None);
                }
                elaborator.places = Some(Default::default());
                work(&mut elaborator).and(Err(fault))
            }
            elaborated => elaborated,
        };
        if elaborated.is_err() || !self.scope.wording.is_declaration {
            self.names.focus = Some(self.scope.wording.focus(self.file, self.source, &self.names));
        }
        elaborated
    }
}

impl<'t> Statements<'t> for Program<'_, 't> {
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
        let heading = |&(statement, span): &(Statement, Span)| Heading {
            keyword: statement.keyword(),
            span,
            is_rejection: matches!(statement, Statement::Reject(_)),
            is_declaration: statement.is_declaration(),
        };
        self.file.statements.iter().map(heading).collect()
    }

    fn start(&mut self) -> Checkpoint {
        self.prover.store.end_loans();
        self.scope.wording.start_statement();
        let start = self.prover.refuel(self.options.fuel);
        self.prover.limit_work(self.options.most_work);
        start
    }

    fn derive(&mut self, index: usize) -> Result<Option<Derived>, Setback> {
        self.derive_statement(index).map_err(|setback| self.with_missed_rules(setback))
    }

    fn claims(derived: &Derived) -> &[Derivation] {
        std::slice::from_ref(&derived.claim)
    }

    fn theorems(&mut self, derived: &Derived, span: Span) -> Result<Vec<TheoremInstance>, Setback> {
        let env = self.scope.env;
        let of_translation = match self.translation {
            Some(translation) => translation.mapping.theorems(&mut self.mapper(translation), env, derived.fact),
            None => Ok(Vec::new()),
        };
        let mut theorems = of_translation.map_err(|stop| self.theorem_setback(stop, span, "the translation"))?;
        theorems.extend(derived.instances.iter().copied().map(Theorem::exact));
        theorems.extend(self.optional_theorem(derived, span)?.map(Theorem::exact));
        let named = |Theorem { derivation, exact }| {
            // A theorem with two kinds of instance has two rules, whose names differ after the first word.
            let name = self.prover.nodes.rule(derivation).parsed().name.split(' ').next().unwrap_or_default();
            TheoremInstance { name: name.into(), derivation, exact }
        };
        Ok(theorems.into_iter().map(named).collect())
    }

    fn accept(&mut self, derived: Derived, line: usize) -> Description {
        let env = self.scope.env;
        self.held.push(HeldStatement { line, env, fact: derived.fact });
        if !self.options.describe {
            return Description::default();
        }
        let ty = derived.fact.typing().map(|typing| self.prover.nodes.output(typing));
        if let Some((subject, ty)) = derived.fact.subject().zip(ty) {
            name_type_after_term(&mut self.prover.store, subject.term, ty, BRIEF);
        }
        let value = derived.end.map(|(value, _)| self.printer_beside(value, ty).spell_out(value, FULL));
        let run = derived.fact.run().filter(|_| self.options.trace);
        let style = self.style();
        Description {
            ty: ty.map(|ty| self.printer(ty).show(ty, FULL)),
            remark: match derived.fact {
                Fact::Stuck { .. } => value.as_ref().map(|end| format!("reaches {end}")),
                _ => derived.remark.map(String::from),
            },
            value,
            steps: derived.end.map(|(_, steps)| steps),
            trace: run.map(|run| trace(&mut self.prover, &self.names, style, env, run)).unwrap_or_default(),
            ..Description::default()
        }
    }

    fn partial_derivation(&mut self, claims: &[Derivation]) -> Vec<PartialStep> {
        let Some(&Trail { dead_end, reached, .. }) = self.prover.trail.as_ref() else { return Vec::new() };
        let links = dead_end.map(|(stop, goal)| links_of_failures(&mut self.prover, stop, goal)).unwrap_or_default();
        let derived = if claims.is_empty() { reached.as_slice() } else { claims };
        partial_derivation(&mut self.prover, &self.names, Some(self.scope.env), links, derived)
    }

    fn abandon(&mut self, start: Checkpoint) {
        self.note_full_memory();
        if self.prover.discard_since(start) {
            self.images = ImageMemo::default();
            self.scope.deferred.forget_terms();
        }
    }

    fn not_strict(&self, rule: &TheoryRule) -> String {
        self.why_not_strict(rule)
    }

    fn finish(&mut self) -> Refuted {
        self.prover.store.end_loans();
        self.names.focus = None;
        self.prover.forget_answers();
        self.images = ImageMemo::default();
        Refuted::default()
    }
}
