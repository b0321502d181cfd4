//! Tries the theorems on random programs, and shrinks the first counterexample.

use super::Findings;
use super::bench::{BATCH, Bench};
use super::failures::{check_text, explained, fails_alike, is_counterexample, is_typed_and_stuck};
use crate::calculi::{Case, Generator};
use crate::check::report::{Error, Report, Status};
use crate::testing::extension;
use fastrand::Rng;
use rayon::prelude::*;

/// How many more programs are tried for one that gets stuck, once one has lost its type.
const PATIENCE: u64 = 5_000;

pub(super) fn try_programs(
    bench: &Bench,
    findings: &mut Findings,
    mut progress: impl FnMut(&Findings),
) -> Result<(), Error> {
    let count = bench.campaign.count;
    // A term that only loses its type shows less than one that gets stuck, so the search goes on for a while.
    let mut lesser: Option<(u64, Report)> = None;
    while findings.programs < lesser.as_ref().map_or(count, |(number, _)| count.min(number + PATIENCE)) {
        let batch = findings.programs..count.min(findings.programs.saturating_add(BATCH));
        let checked: Vec<(Report, bool)> =
            bench.pool.install(|| batch.into_par_iter().map(|number| check_trial(bench, number)).collect());
        for (report, has_join) in checked {
            if is_counterexample(&report) {
                if bench.options.rules.is_none() || !extension::only_loses_its_type(&report) {
                    add_counterexample(bench, findings, findings.programs, &report);
                    return Ok(());
                }
                lesser.get_or_insert((findings.programs, report.clone()));
            }
            findings.joins += u64::from(has_join && report.status == Status::Holds);
            bench.record(findings, &report)?;
        }
        progress(findings);
        if bench.campaign.is_out_of_time(bench.start) {
            break;
        }
    }
    if let Some((number, report)) = lesser {
        add_counterexample(bench, findings, number, &report);
    }
    Ok(())
}

fn trial<'a>(bench: &Bench<'a>, number: u64) -> (Generator<'a>, Case) {
    // Neighbouring seeds must not share programs.
    let mut rng = Rng::with_seed(Rng::with_seed(bench.campaign.seed).u64(..) ^ number);
    let mut generator = bench.generator(rng.u64(..));
    let case = generator.case(rng.usize(..=bench.campaign.size));
    (generator, case)
}

/// The report, and whether the program has a join.
fn check_trial(bench: &Bench, number: u64) -> (Report, bool) {
    let (mut generator, case) = trial(bench, number);
    let (statements, has_join) = statements_of(&mut generator, &case);
    (check_text(&generator.program(&case, &statements), &bench.options), has_join)
}

/// The statements, and whether they have a join.
fn statements_of(generator: &mut Generator, case: &Case) -> (Vec<String>, bool) {
    let mut statements = generator.statements(case);
    let join = generator.join(case);
    let has_join = !join.is_empty();
    statements.extend(join);
    (statements, has_join)
}

fn add_counterexample(bench: &Bench, findings: &mut Findings, number: u64, report: &Report) {
    findings.counterexample = Some(smallest_failure(bench, number, report));
    findings.status = report.status.max(Status::Fails);
    findings.programs = number + 1;
}

/// The smallest trial that fails in the same way, with only the statement that does.
fn smallest_failure(bench: &Bench, number: u64, first: &Report) -> String {
    let fails = |program: &String| fails_alike(&check_text(program, &bench.options), first);
    let (mut generator, case) = trial(bench, number);
    let case = generator.shrink(case, |generator, case| {
        let (statements, _) = statements_of(generator, case);
        fails(&generator.program(case, &statements))
    });
    let (statements, _) = statements_of(&mut generator, &case);
    if is_typed_and_stuck(first) {
        let last_two = &statements[statements.len().saturating_sub(2)..];
        return format!("// This term has a type, and its run gets stuck.\n{}", generator.program(&case, last_two));
    }
    let alone = statements.chunks(1).map(|statement| generator.program(&case, statement)).find(fails);
    explained(&alone.unwrap_or_else(|| generator.program(&case, &statements)), &bench.options)
}
