//! Checks a file: text, terms, derivations, bytes, kernel, report.

pub mod dialogue;
pub mod exhibit;
pub mod gate;
pub mod imports;
pub mod outline;
pub mod report;
pub mod rule_files;
mod sections;
mod session;
pub mod verification;
pub mod verify;

use crate::calculi::user::{self, UserProgram, parse_program, prover_for, rule_file_of, with_parser};
use crate::calculi::{Insight, Program, built_in_theory, parse, parse_extension, warnings};
use crate::notation::diagnostic::{Diagnostic, DiagnosticKind};
use crate::notation::source::{Source, SyntaxError};
use crate::notation::warning::{Warning, WarningKind};
use crate::options::Options;
use crate::term::Store;
use crate::theory::Calculus;
use imports::with_imports;
use report::{Error, Report, Status};
use rule_files::calculus_of;
use sections::Sections;
use session::{Session, error_of};

/// What a report has in place of the name of a built-in calculus.
const USER: &str = "user";

/// Checks every statement of `source`. A statement is reported as certified only after the kernel has accepted it from
/// the encoded bytes.
///
/// A source that starts with `calculus "FILE.rules"` has that file read, relative to the source's name, and so has
/// each `import "FILE"`.
pub fn certify(source: &Source, options: &Options) -> Report {
    let source = &*with_imports(source);
    let report = calculus_of(source, options).and_then(|calculus| {
        let mut report = match &calculus {
            Some(calculus) if calculus.base().is_none() => by_rules_alone(source, calculus, options)?,
            _ => by_checker(source, calculus.as_ref(), options)?,
        };
        if let Some(calculus) = calculus {
            report.calculus = Some(USER);
            report.rules = Some(calculus.path().display().to_string());
        }
        Ok(report)
    });
    report.unwrap_or_else(|error| Report::refused(source.name(), error))
}

/// The image of `source`, as a file of its target calculus. Every statement of `source` must hold.
pub fn translate(source: &Source, options: &Options) -> Result<String, Error> {
    let unusable = |message: String| Error::new(Status::BadInput, message).about(source.name());
    if calculus_of(source, options)?.is_some() {
        return Err(unusable("a calculus from a rule file has no translation".into()));
    }
    with_program(
        &with_imports(source),
        None,
        &Options { translate: true, optional_instances: false, ..options.clone() },
        |program| {
            let report = Session::new(program.source, program.options, program).report_and_keep()?;
            if let Some(message) = program.lacks_translation() {
                return Err(unusable(message));
            }
            if report.status != Status::Holds {
                return Err(report.as_error());
            }
            program.image().map_err(|setback| error_of(setback.cause, setback.message).about(source.name()))
        },
    )
}

/// For a built-in calculus, or one that extends it. A file that its optional instances take past a limit is checked again
/// without them, as the first release did.
fn by_checker(source: &Source, extension: Option<&Calculus>, options: &Options) -> Result<Report, Error> {
    let (report, burden) = with_program(source, extension, options, |program| {
        let report = in_sections(program).unwrap_or_else(|| Session::new(source, options, program).report());
        let report = report.map(|report| about_language(report, program));
        let is_too_large = report.as_ref().is_err_and(|error| error.status == Status::GaveUp);
        Ok((report, program.burdensome_instance(is_too_large)))
    })?;
    // A hurried check is followed by a full one anyway.
    let Some(span) = burden.filter(|_| options.most_work == u64::MAX) else { return report };
    let mut report = by_checker(source, extension, &Options { optional_instances: false, ..options.clone() })?;
    let message = "with its instances of subject reduction the file reaches a limit, so it is checked without them; a \
        larger --fuel may keep them";
    report.warnings.push(Warning::new(WarningKind::InstancesLeftOut, source, span, message.into(), options.palette));
    Ok(report)
}

fn in_sections(program: &Program) -> Option<Result<Report, Error>> {
    let Program { source, file, options, .. } = *program;
    let theory = program.prover.theory;
    let declarations = file.statements.iter().filter(|(statement, _)| statement.is_declaration());
    let declared = declarations.map(|(_, span)| (span.end - span.start) as usize).sum();
    Sections::of(source, options, theory, declared)?.report(|_| Program::new(theory, source, file, options).ok())
}

fn about_language(report: Report, &Program { source, file, options, .. }: &Program) -> Report {
    Report {
        calculus: Some(file.language.name),
        variants: file.language.variants,
        has_unsound_variant: file.language.is_unsound(),
        warnings: warnings(file, source, options.palette),
        ..report
    }
}

/// What the calculus knows of the token at the byte `at`, which is in the last statement.
pub fn insight_at(source: &Source, at: u32, options: &Options) -> Result<Insight, Error> {
    match calculus_of(source, options)? {
        Some(calculus) if calculus.base().is_none() => {
            user::insight(&calculus, source, at, options).map_err(|errors| syntax_errors(source, &errors, options))
        }
        extension => with_program(source, extension.as_ref(), options, |program| Ok(program.insight(at))),
    }
}

fn with_program<T>(
    source: &Source,
    extension: Option<&Calculus>,
    options: &Options,
    work: impl FnOnce(&mut Program) -> Result<T, Error>,
) -> Result<T, Error> {
    let theory = match extension {
        Some(calculus) => calculus.theory(),
        None => built_in_theory().map_err(Error::bug)?,
    };
    let file = match rule_file_of(source).filter(|_| extension.is_some()) {
        Some((_, heading)) => parse_extension(source, heading, theory),
        None => parse(source),
    };
    let file = file.map_err(|errors| syntax_errors(source, &errors, options))?;
    let program = Program::new(theory, source, &file, options);
    let mut program = program.map_err(|message| Error::new(Status::BadInput, message).about(source.name()))?;
    work(&mut program)
}

fn by_rules_alone(source: &Source, calculus: &Calculus, options: &Options) -> Result<Report, Error> {
    if options.to.is_some() {
        let message = "a calculus from a rule file has no translation, so --to does not apply";
        return Err(Error::new(Status::BadInput, message).about(source.name()));
    }
    if let Some(report) = by_rules_in_sections(source, calculus, options) {
        return report;
    }
    let mut prover = prover_for(calculus);
    let statements = parse_program(calculus.theory(), &mut prover.store, source);
    let statements = statements.map_err(|errors| syntax_errors(source, &errors, options))?;
    Session::new(source, options, &mut UserProgram::new(calculus, prover, statements.into(), options)).report()
}

/// One section is read while others are derived. Reading is all the work that a declaration takes.
fn by_rules_in_sections(source: &Source, calculus: &Calculus, options: &Options) -> Option<Result<Report, Error>> {
    let theory = calculus.theory();
    let sections = Sections::of(source, options, theory, 0)?;
    let report = with_parser(theory, &mut Store::new(&theory.vocabulary), source, None, |mut parser| {
        sections.report(|end| {
            let statements = parser.read_until(source, end)?.into();
            let mut prover = prover_for(calculus);
            prover.store = parser.store.clone();
            Some(UserProgram::new(calculus, prover, statements, options))
        })
    });
    report.ok()?
}

fn syntax_errors(source: &Source, errors: &[SyntaxError], options: &Options) -> Error {
    let status = if errors.iter().all(|error| error.is_limit) { Status::GaveUp } else { Status::BadInput };
    let messages: Vec<String> = errors
        .iter()
        .map(|error| source.render_with(error.span, &error.message, &error.remarks, options.palette))
        .collect();
    let part = |error: &SyntaxError| {
        let kind = if error.is_limit { DiagnosticKind::GaveUp } else { DiagnosticKind::Syntax };
        Diagnostic::at(kind, source, error.span, &error.message).with(source, &error.remarks)
    };
    Error::new(status, messages.join("\n")).with(errors.iter().map(part))
}
