//! Tries the theorems of a built-in calculus on all small programs, smallest first.

use super::bench::{BATCH, Bench};
use super::failures::{check_text, explained, fails_alike, is_counterexample};
use super::{Findings, unusable};
use crate::calculi::{Detached, Enumerator, Specimen, Trial};
use crate::check::report::{Error, Report, Status, Verdict};
use crate::derive::Stop;
use rayon::prelude::*;
use serde::Serialize;

const LABELS: &[&str] = &["l", "m"];

/// What an exhaustive campaign on a built-in calculus has tried.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// All closed programs and subtypings up to this size have been tried.
    pub size: usize,
    pub labels: &'static [&'static str],
    /// The constructs, and how a size is counted.
    pub measure: &'static str,
    /// From the size 1 on. One beyond `size` is unfinished.
    pub sizes: Vec<CoveredSize>,
    /// For each theorem that needed an erratum, the first statement that did.
    pub errata: Vec<SmallestErratum>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CoveredSize {
    pub size: usize,
    pub programs: u64,
    pub subtypings: u64,
    /// Those of them with a statement that gave up, or whose run neither ended nor came back to a term.
    pub gave_up: u64,
    /// The candidates on which the type checker gave up. No program with such a part is tried.
    pub undecided: u64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SmallestErratum {
    pub theorem: String,
    pub size: usize,
    pub statement: String,
}

pub(super) struct Sweep<'b, 'a> {
    pub bench: &'b Bench<'a>,
}

impl Sweep<'_, '_> {
    /// The status is that of giving up if the time or the memory runs out before `most` is covered.
    pub fn try_all(&self, most: usize, findings: &mut Findings, progress: impl FnMut(&Findings)) -> Result<(), Error> {
        let deadline = self.bench.campaign.deadline(self.bench.start);
        let Some(mut enumerator) = Enumerator::new(self.bench.generator(0), LABELS, deadline) else {
            let offered = Enumerator::calculi();
            let name = &findings.calculus;
            return Err(unusable(format!(
                "--exhaustive is offered for {offered} and for rule files, and not for `{name}`"
            )));
        };
        let measure = enumerator.description();
        let mut coverage = Coverage { size: 0, labels: LABELS, measure, sizes: Vec::new(), errata: Vec::new() };
        self.cover(most, &mut enumerator, &mut coverage, findings, progress)?;
        if coverage.size < most && findings.counterexample.is_none() {
            findings.status = Status::GaveUp;
        }
        findings.coverage = Some(coverage);
        Ok(())
    }

    fn cover(
        &self,
        most: usize,
        enumerator: &mut Enumerator,
        coverage: &mut Coverage,
        findings: &mut Findings,
        mut progress: impl FnMut(&Findings),
    ) -> Result<(), Error> {
        for size in 1..=most {
            let specimens = match enumerator.specimens(size) {
                Ok(specimens) => specimens,
                Err(Stop::Limit(_)) => return Ok(()),
                Err(stop) => return Err(Error::bug(format!("the enumeration stopped with {stop:?}"))),
            };
            let undecided = std::mem::take(&mut enumerator.undecided);
            coverage.sizes.push(CoveredSize { size, undecided, ..CoveredSize::default() });
            for batch in specimens.chunks(BATCH as usize * self.bench.pool.current_num_threads()) {
                if self.bench.campaign.is_out_of_time(self.bench.start) {
                    return Ok(());
                }
                let detached: Vec<Detached> = batch.iter().map(|&specimen| enumerator.detach(specimen)).collect();
                for (&specimen, (trial, report)) in batch.iter().zip(self.check_each(&detached)) {
                    coverage.count(specimen, &trial, &report);
                    if is_counterexample(&report) {
                        findings.counterexample = Some(self.failing_statement(&trial, &report));
                        findings.status = report.status.max(Status::Fails);
                        findings.programs += 1;
                        return Ok(());
                    }
                    self.bench.record(findings, &report)?;
                }
                progress(findings);
            }
            coverage.size = size;
        }
        Ok(())
    }

    fn check_each(&self, specimens: &[Detached]) -> Vec<(Trial, Report)> {
        let check = |specimen: &Detached| {
            let mut generator = self.bench.generator(0);
            let trial = generator.trial(specimen);
            let report = check_text(&generator.closed_program(&trial.statements), &self.bench.options);
            (trial, report)
        };
        self.bench.pool.install(|| specimens.par_iter().map(check).collect())
    }

    /// A file with the first statement that fails by itself as the trial did, or else with all.
    fn failing_statement(&self, trial: &Trial, first: &Report) -> String {
        let generator = self.bench.generator(0);
        let fails = |program: &String| fails_alike(&check_text(program, &self.bench.options), first);
        let alone = trial.statements.chunks(1).map(|statement| generator.closed_program(statement)).find(fails);
        explained(&alone.unwrap_or_else(|| generator.closed_program(&trial.statements)), &self.bench.options)
    }
}

impl Coverage {
    fn count(&mut self, specimen: Specimen, trial: &Trial, report: &Report) {
        let Some(covered) = self.sizes.last_mut() else { return };
        match specimen {
            Specimen::Subtyping(..) => covered.subtypings += 1,
            Specimen::Program(..) => covered.programs += 1,
        }
        covered.gave_up +=
            u64::from(trial.lacks_run || report.statements.iter().any(|it| it.verdict == Verdict::GaveUp));
        // A report may also have the line that names the calculus, so the statements are paired from the end.
        for (statement, reported) in trial.statements.iter().rev().zip(report.statements.iter().rev()).rev() {
            for theorem in reported.theorems.iter().filter(|theorem| !theorem.exact || !theorem.repairs.is_empty()) {
                if self.errata.iter().all(|known| known.theorem != theorem.name) {
                    let theorem = theorem.name.clone();
                    self.errata.push(SmallestErratum { theorem, size: covered.size, statement: statement.clone() });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::{Generator, Language, built_in_theory};
    use crate::notation::source::Source;
    use crate::options::Options;

    /// Writes every text of the grammar, with no regard for types and no code of the enumerator.
    struct Naive {
        has_self_types: bool,
        labels: &'static [&'static str],
    }

    /// How many term variables and type variables are in scope.
    #[derive(Clone, Copy, Default)]
    struct Bound {
        terms: usize,
        types: usize,
    }

    impl Naive {
        /// Each list of members over `labels` whose parts together have this size.
        fn members(labels: &[&str], size: usize, member: &dyn Fn(&str, usize) -> Vec<String>) -> Vec<Vec<String>> {
            let Some((label, later)) = labels.split_first() else { return Vec::from_iter((size == 0).then(Vec::new)) };
            let mut lists = Naive::members(later, size, member);
            for own in 1..=size {
                for rest in Naive::members(later, size - own, member) {
                    lists.extend(member(label, own).into_iter().map(|first| [vec![first], rest.clone()].concat()));
                }
            }
            lists
        }

        fn types(&self, bound: Bound, size: usize) -> Vec<String> {
            let mut types = Vec::new();
            if size == 1 {
                types.extend((0..bound.types).map(|at| format!("X{at}")).chain(["Top".into()]));
            }
            let marks: &[&str] = if self.has_self_types { &["", "+", "-"] } else { &[""] };
            let inner = Bound { types: bound.types + usize::from(self.has_self_types), ..bound };
            let component = |label: &str, size: usize| {
                let types = self.types(inner, size);
                marks.iter().flat_map(|mark| types.iter().map(move |ty| format!("{label}{mark}: {ty}"))).collect()
            };
            let head = if self.has_self_types { format!("Obj(X{})", bound.types) } else { String::new() };
            let rows = Naive::members(self.labels, size - 1, &component);
            types.into_iter().chain(rows.iter().map(|row| format!("{head}[{}]", row.join(", ")))).collect()
        }

        fn terms(&self, bound: Bound, size: usize) -> Vec<String> {
            if size == 1 {
                return (0..bound.terms).map(|at| format!("x{at}")).collect();
            }
            let mut terms = Vec::new();
            for object in self.terms(bound, size - 1) {
                terms.extend(self.labels.iter().map(|label| format!("({object}).{label}")));
            }
            for type_size in 1..size {
                for ty in self.types(bound, type_size) {
                    terms.extend(self.objects(bound, &ty, size - 1 - type_size));
                    terms.extend(self.updates(bound, &ty, size - 1 - type_size));
                }
            }
            terms
        }

        fn objects(&self, bound: Bound, ty: &str, size: usize) -> Vec<String> {
            let inner = Bound { terms: bound.terms + 1, types: bound.types + usize::from(self.has_self_types) };
            let own = if self.has_self_types { format!("X{}", bound.types) } else { ty.into() };
            let method = |label: &str, size: usize| {
                let bodies = self.terms(inner, size).into_iter();
                bodies.map(|body| format!("{label} = sigma(x{}: {own}) {body}", bound.terms)).collect()
            };
            let head = if self.has_self_types { format!("obj({own} = {ty})") } else { String::new() };
            // Without Self types, an object that has no method does not show its type.
            let lists = Naive::members(self.labels, size, &method).into_iter();
            let shown = lists.filter(|methods| self.has_self_types || !methods.is_empty() || ty == "[]");
            shown.map(|methods| format!("{head}[{}]", methods.join(", "))).collect()
        }

        fn updates(&self, bound: Bound, ty: &str, size: usize) -> Vec<String> {
            let Bound { terms, types } = bound;
            let (binders, inner) = match self.has_self_types {
                true => (
                    format!("(X{types} <: {ty}, x{terms}: X{types}) sigma(x{}: X{types})", terms + 1),
                    Bound { terms: terms + 2, types: types + 1 },
                ),
                false => (format!("sigma(x{terms}: {ty})"), Bound { terms: terms + 1, types }),
            };
            let mut updates = Vec::new();
            for object_size in 1..size {
                for object in self.terms(bound, object_size) {
                    for body in self.terms(inner, size - object_size) {
                        updates.extend(
                            self.labels.iter().map(|label| format!("(({object}).{label} <= {binders} {body})")),
                        );
                    }
                }
            }
            updates
        }

        fn subtypings(&self, size: usize) -> Vec<String> {
            let closed = |size: usize| self.types(Bound::default(), size);
            let pairs = |own: usize| {
                let uppers = closed(size - own);
                let with_each = move |lower: String| Vec::from_iter(uppers.iter().map(|it| format!("{lower} <: {it}")));
                closed(own).into_iter().flat_map(with_each)
            };
            (1..size).flat_map(pairs).collect()
        }
    }

    fn certified(calculus: &str, subjects: &[String]) -> usize {
        let options = Options { translate: false, ..Options::default() };
        let count = |subjects: &[String]| {
            let checks: String = subjects.iter().map(|subject| format!("check {subject}\n")).collect();
            let report =
                crate::check::certify(&Source::new("naive.ob", &format!("calculus {calculus}\n{checks}")), &options);
            assert!(report.status <= Status::Fails, "{:?}", report.error);
            assert_eq!(report.statements.len(), subjects.len());
            report.statements.iter().filter(|statement| statement.verdict == Verdict::Certified).count()
        };
        subjects.chunks(50).map(count).sum()
    }

    /// The smallest closed program with an update has the size 7.
    #[test]
    fn the_enumerator_lists_as_many_as_a_naive_count_finds() {
        for (name, labels, most) in [("ob", LABELS, 7), ("self", LABELS, 4), ("self", &LABELS[..1], 7)] {
            let naive = Naive { has_self_types: name == "self", labels };
            let generator = Generator::new(built_in_theory().unwrap(), Language::named(name).unwrap(), 0, false);
            let mut enumerator = Enumerator::new(generator, labels, None).unwrap();
            for size in 1..=most {
                let specimens = enumerator.specimens(size).unwrap();
                assert_eq!(specimens.iter().collect::<std::collections::HashSet<_>>().len(), specimens.len());
                let programs = specimens.iter().filter(|specimen| matches!(specimen, Specimen::Program(..))).count();
                assert_eq!(programs, certified(name, &naive.terms(Bound::default(), size)), "{name}, size {size}");
                if size <= 5 {
                    assert_eq!(specimens.len() - programs, certified(name, &naive.subtypings(size)), "{name}, {size}");
                }
            }
            assert_eq!(enumerator.undecided, 0);
        }
    }
}
