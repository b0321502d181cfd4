//! Takes the statements of a file in turn, and gives each its verdict and its claims.

use super::exhibit::{Exhibit, MOST_PARTIAL_DERIVATIONS, ShownStatement};
use super::report::{CertificateReport, Error, Explanation, Report, StatementReport, Status, TheoremReport, Verdict};
use crate::calculi::{Cause, Heading, Setback, Statements, TheoremInstance};
use crate::certificate::export;
use crate::derive::Derivation;
use crate::notation::diagnostic::{Diagnostic, Place};
use crate::notation::source::{Source, Span};
use crate::notation::{MOST_COUNTED_STEPS, abridged};
use crate::options::Options;
use crate::theory::Theory;
use certify_kernel::rule::Origin;
use certify_kernel::{Policy, Refusal};

/// How much of a statement the report repeats.
const ECHO: usize = 96;

pub struct Session<'a, P> {
    source: &'a Source,
    options: &'a Options,
    program: &'a mut P,
    /// What the certificate is to claim, each with the line of its statement.
    claims: Vec<(usize, Derivation)>,
    verdicts: Verdicts,
    exhibit: Exhibit,
    partial_derivations: usize,
}

/// What has become of some statements, before the kernel has had its say.
#[derive(Default)]
pub struct Verdicts {
    statements: Vec<StatementReport>,
    status: Status,
    is_unsound: bool,
}

impl Verdicts {
    pub fn append(&mut self, later: Verdicts) {
        self.statements.extend(later.statements);
        self.status = self.status.max(later.status);
        self.is_unsound |= later.is_unsound;
    }

    /// The report, if the kernel accepts the certificate of these statements. It names no calculus yet.
    pub fn confirmed(
        self,
        bytes: Vec<u8>,
        theory: &Theory,
        source: &Source,
        options: &Options,
    ) -> Result<Report, Refusal> {
        let Verdicts { statements, status, is_unsound } = self;
        let policy = Policy { allow_unsound: true, ..options.policy() };
        let nodes =
            certify_kernel::verify(theory.library(), &bytes, policy, options.threads)?.certificate().node_count();
        let (certificate, held) = match status {
            Status::Holds => (Some(CertificateReport { path: None, bytes, nodes }), None),
            _ => (None, Some(bytes)),
        };
        Ok(Report {
            file: source.name().into(),
            unsound: is_unsound,
            status,
            certificate,
            errors: statements.iter().filter(|it| it.diagnostic.is_some()).filter_map(|it| it.reason.clone()).collect(),
            statements,
            exhibit: Exhibit { held, ..Exhibit::default() },
            ..Report::default()
        })
    }
}

/// For a certificate that `certify` has just made.
pub fn error_of_refusal(refusal: Refusal, source: &Source) -> Error {
    match refusal {
        Refusal::Limit(_) => Error::from(refusal).about(source.name()),
        _ => Error::bug(format!("the kernel refused its certificate: {refusal}")).about(source.name()),
    }
}

impl<'a, 't, P: Statements<'t>> Session<'a, P> {
    pub fn new(source: &'a Source, options: &'a Options, program: &'a mut P) -> Self {
        let exhibit = Exhibit { source: options.for_showing.then(|| source.text().into()), ..Exhibit::default() };
        let verdicts = Verdicts::default();
        Session { source, options, program, claims: Vec::new(), verdicts, exhibit, partial_derivations: 0 }
    }

    /// Checks the statements, and has the kernel verify what they claim. The kernel gets the memory of the derivations.
    pub fn report(mut self) -> Result<Report, Error> {
        let bytes = self.certificate();
        self.program.prover_mut().take_built();
        self.report_on(bytes)
    }

    /// The same for a program whose derivations are still needed.
    pub fn report_and_keep(mut self) -> Result<Report, Error> {
        let bytes = self.certificate();
        self.report_on(bytes)
    }

    fn certificate(&mut self) -> Result<Vec<u8>, Refusal> {
        for (index, heading) in self.program.headings().into_iter().enumerate() {
            self.take(index, heading);
        }
        let refuted = self.program.finish();
        export(self.program.prover(), &self.claims, self.program.names(), &refuted)
    }

    fn report_on(self, bytes: Result<Vec<u8>, Refusal>) -> Result<Report, Error> {
        let Session { source, options, program, verdicts, exhibit, .. } = self;
        let report = bytes.and_then(|bytes| verdicts.confirmed(bytes, program.prover().theory, source, options));
        let report = report.map_err(|refusal| error_of_refusal(refusal, source))?;
        Ok(Report { exhibit: Exhibit { held: report.exhibit.held, ..exhibit }, ..report })
    }

    /// Checks one statement, and says whether it came to an answer.
    pub fn take(&mut self, index: usize, heading: Heading) -> bool {
        let Some(report) = self.statement(index, heading) else { return true };
        let is_answered = report.verdict != Verdict::GaveUp;
        self.verdicts.statements.push(report);
        is_answered
    }

    /// The verdicts and the claims since this was last asked.
    pub fn hand_over(&mut self) -> (Verdicts, Vec<(usize, Derivation)>) {
        (std::mem::take(&mut self.verdicts), std::mem::take(&mut self.claims))
    }

    /// A declaration that holds has no report.
    fn statement(&mut self, index: usize, heading: Heading) -> Option<StatementReport> {
        let start = self.program.start();
        let outcome = self.program.derive(index).transpose()?;
        let Place { line, column, end_line, end_column } = self.source.place(heading.span);
        let mut report = StatementReport {
            line,
            column,
            end_line,
            end_column,
            kind: heading.keyword,
            verdict: Verdict::Certified,
            ty: None,
            value: None,
            steps: None,
            steps_more_than: None,
            remark: None,
            theorems: Vec::new(),
            repairs: Vec::new(),
            unsound: Vec::new(),
            cause: None,
            explanation: None,
            reason: None,
            message: None,
            diagnostic: None,
            trace: Vec::new(),
            found: Vec::new(),
            is_refuted: false,
            text: abridged(self.source.slice(heading.span), ECHO),
        };
        let own_claims = outcome.as_ref().ok().filter(|_| self.options.for_showing).map(|own| P::claims(own).to_vec());
        let outcome = outcome.and_then(|derived| match heading.is_rejection {
            true => Err(self.derivable(P::claims(&derived), heading.span)),
            false => self.claim(derived, heading.span, &mut report),
        });
        self.keep_for_showing(heading.span, outcome.as_ref().err(), &own_claims.unwrap_or_default());
        let Err(Setback { cause, span, message, advice, mut remarks }) = outcome else { return Some(report) };
        self.program.abandon(start);
        report.cause = Some(cause);
        let Error { status, message, .. } = error_of(cause, message);
        if cause == Cause::NotDerivable && heading.is_rejection {
            report.verdict = Verdict::Rejected;
        } else {
            report.verdict = if status == Status::GaveUp { Verdict::GaveUp } else { Verdict::Failed };
            remarks.advice.extend(advice.filter(|_| report.verdict == Verdict::Failed));
            self.verdicts.status = self.verdicts.status.max(status);
            report.diagnostic = Some(self.source.render_with(span, &message, &remarks, self.options.palette));
        }
        report.reason = Some(Diagnostic::at(cause.kind(), self.source, span, &message).with(self.source, &remarks));
        report.message = Some(remarks.after(&message));
        report.explanation = Some(Explanation { cause: message, remarks: *remarks });
        Some(report)
    }

    fn keep_for_showing(&mut self, span: Span, setback: Option<&Setback>, claims: &[Derivation]) {
        if !self.options.for_showing {
            return;
        }
        // Where the search gave up or needs to be told more, no premise is known to lack a derivation.
        let is_decided = setback.is_some_and(|it| !matches!(it.cause, Cause::GaveUp | Cause::Incomplete | Cause::Bug));
        let mut partial = Vec::new();
        if is_decided && self.partial_derivations < MOST_PARTIAL_DERIVATIONS {
            self.partial_derivations += 1;
            partial = self.program.partial_derivation(claims);
        }
        self.exhibit.statements.push(ShownStatement { span: self.source.in_own_text(span), partial });
    }

    /// Adds the statement's claims and its theorem instances, and fills in its report.
    fn claim(&mut self, derived: P::Derived, span: Span, report: &mut StatementReport) -> Result<(), Setback> {
        P::claims(&derived).iter().try_for_each(|&claim| self.require_allowed(claim, span))?;
        let theorems = self.program.theorems(&derived, span)?;
        theorems.iter().try_for_each(|theorem| self.require_allowed(theorem.derivation, span))?;

        let first_claim = self.claims.len();
        for &claim in P::claims(&derived) {
            self.claims.push((report.line, claim));
            report.repairs.extend(self.rule_of_origin(claim, Origin::Repair));
            report.unsound.extend(self.rule_of_origin(claim, Origin::Unsound));
        }
        self.claims.extend(theorems.iter().map(|theorem| (report.line, theorem.derivation)));
        let nodes = &self.program.prover().nodes;
        self.verdicts.is_unsound |=
            self.claims[first_claim..].iter().any(|&(_, claim)| nodes.uses(claim, Origin::Unsound));
        report.theorems = theorems.into_iter().map(|theorem| self.theorem_report(theorem)).collect();
        report.theorems.dedup_by(|later, earlier| later.name == earlier.name);
        let description = self.program.accept(derived, report.line);
        report.ty = description.ty;
        report.value = description.value;
        report.steps = description.steps.filter(|&steps| steps < u64::MAX);
        report.steps_more_than = (description.steps == Some(u64::MAX)).then_some(MOST_COUNTED_STEPS);
        report.remark = description.remark;
        report.trace = description.trace;
        report.found = description.found;
        if description.rejection.is_some() {
            report.verdict = Verdict::Rejected;
            report.is_refuted = true;
            report.message = description.rejection;
        }
        Ok(())
    }

    fn theorem_report(&self, TheoremInstance { name, derivation, exact }: TheoremInstance) -> TheoremReport {
        // The weaker claim is itself the repair, and `exact` says so.
        let repairs = if exact { self.rule_of_origin(derivation, Origin::Repair) } else { Vec::new() };
        TheoremReport { name, exact, repairs }
    }

    fn rule_of_origin(&self, derivation: Derivation, origin: Origin) -> Vec<String> {
        let rule = self.program.prover().nodes.find_origin(derivation, origin);
        Vec::from_iter(rule.map(|rule| rule.parsed().name.clone()))
    }

    /// What a derivation means for a `reject`. A repair is used only where no printed rule reaches.
    fn derivable(&self, claims: &[Derivation], span: Span) -> Setback {
        let mut repairs = claims.iter().flat_map(|&claim| self.rule_of_origin(claim, Origin::Repair));
        match repairs.next().filter(|_| self.options.strict && !self.program.prover().has_guessed) {
            Some(repair) => Setback::new(
                Cause::NotDerivable,
                span,
                format!("no printed rule derives this, only the repair ({repair})"),
            ),
            None => Setback::new(Cause::Derivable, span, "this is derivable, so it cannot be rejected"),
        }
    }

    /// Under `--strict` the kernel would refuse the whole file, so the one statement fails here.
    fn require_allowed(&self, derivation: Derivation, span: Span) -> Result<(), Setback> {
        let mut forbidden =
            Origin::ALL.into_iter().filter(|&origin| self.options.strict && !self.options.policy().allows(origin));
        match forbidden.find_map(|origin| self.program.prover().nodes.find_origin(derivation, origin)) {
            Some(rule) => Err(Setback::new(Cause::Forbidden(rule.name), span, self.program.not_strict(rule))),
            None => Ok(()),
        }
    }
}

pub fn error_of(cause: Cause, message: String) -> Error {
    match cause {
        Cause::GaveUp => Error::new(Status::GaveUp, message),
        Cause::Bug => Error::bug(message),
        _ => Error::new(Status::Fails, message),
    }
}
