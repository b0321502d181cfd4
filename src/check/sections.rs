//! Checks a long file in sections, each with a prover of its own, and so on several threads.
//!
//! Where the sections start depends only on the file, so the report and the bytes are the same on any number of threads.
//! A section cannot use what an earlier one has derived, and has only its share of the memory. So if a statement gives
//! up, or the certificate reaches a limit, the sections come to nothing and the file is checked in one piece.

use super::report::{Error, Report};
use super::session::{Session, Verdicts, error_of_refusal};
use crate::calculi::{Heading, Statements};
use crate::certificate::{Contribution, Joint};
use crate::notation::source::Source;
use crate::options::Options;
use crate::theory::Theory;
use certify_kernel::Refusal;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::{panic, thread};

/// What several sections need is derived in each, so more of them make a larger certificate.
const MOST_SECTIONS: usize = 8;
const LEAST_SECTION_BYTES: usize = 48 << 10;
/// Each section goes through the declarations before it. So it has at least this many times as much text as they have.
const TEXT_PER_DECLARED_BYTE: usize = 4;

pub struct Sections<'a, 't> {
    source: &'a Source,
    options: &'a Options,
    theory: &'t Theory,
    headings: Vec<Heading>,
    /// The statements of each.
    ranges: Vec<Range<usize>>,
    next: AtomicUsize,
    is_abandoned: AtomicBool,
    assembly: Mutex<Assembly<'t>>,
}

/// The sections that are done. They join the certificate in their order.
struct Assembly<'t> {
    joined: usize,
    verdicts: Verdicts,
    certificate: Joint<'t>,
    waiting: BTreeMap<usize, (Verdicts, Contribution<'t>)>,
}

impl<'a, 't> Sections<'a, 't> {
    /// `None` for a file that is better checked in one piece.
    pub fn of(source: &'a Source, options: &'a Options, theory: &'t Theory, headings: Vec<Heading>) -> Option<Self> {
        let ranges = ranges(&headings);
        (ranges.len() > 1 && !options.for_showing).then(|| Sections {
            source,
            options,
            theory,
            headings,
            ranges,
            next: AtomicUsize::new(0),
            is_abandoned: AtomicBool::new(false),
            assembly: Mutex::new(Assembly {
                joined: 0,
                verdicts: Verdicts::default(),
                certificate: Joint::new(theory),
                waiting: BTreeMap::new(),
            }),
        })
    }

    /// `start` gives the program for one section, whose prover is one of so many. `None` means that the file must be
    /// checked in one piece after all.
    pub fn report<P: Statements<'t>>(self, start: impl Fn(usize) -> Option<P> + Sync) -> Option<Result<Report, Error>> {
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, || self.work(&start)).ok();
            let others: Vec<_> = (1..self.options.threads.min(self.ranges.len())).filter_map(spawn).collect();
            self.work(&start);
            others.into_iter().for_each(|other| other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        });
        let assembly = self.assembly.into_inner().ok().filter(|assembly| assembly.joined == self.ranges.len())?;
        let confirmed = |bytes| assembly.verdicts.confirmed(bytes, self.theory, self.source, self.options);
        match assembly.certificate.finish().and_then(confirmed) {
            Err(Refusal::Limit(_)) => None,
            report => Some(report.map_err(|refusal| error_of_refusal(refusal, self.source))),
        }
    }

    fn work<P: Statements<'t>>(&self, start: impl Fn(usize) -> Option<P>) {
        loop {
            let number = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(range) = self.ranges.get(number) else { return };
            let section = start(self.ranges.len()).and_then(|program| self.check(program, range.clone()));
            match section.zip(self.assembly.lock().ok()) {
                Some((section, mut assembly)) => assembly.add(number, section),
                None => return self.is_abandoned.store(true, Ordering::Relaxed),
            }
        }
    }

    fn check<P: Statements<'t>>(&self, mut program: P, own: Range<usize>) -> Option<(Verdicts, Contribution<'t>)> {
        let mut session = Session::new(self.source, self.options, &mut program);
        let take = |session: &mut Session<P>, index: usize| {
            (!self.is_abandoned.load(Ordering::Relaxed) && session.take(index, self.headings[index])).then_some(())
        };
        let mut declarations = (0..own.start).filter(|&index| self.headings[index].declaration_cost.is_some());
        declarations.try_for_each(|index| take(&mut session, index))?;
        // A declaration that fails is reported by its own section.
        session.hand_over();
        own.into_iter().try_for_each(|index| take(&mut session, index))?;
        let (verdicts, claims) = session.hand_over();
        let refuted = program.finish();
        let names = program.names().all().into_iter().map(|(term, name)| (term, name.into())).collect();
        Some((verdicts, Contribution::new(program.prover_mut(), claims, names, refuted)))
    }
}

impl<'t> Assembly<'t> {
    fn add(&mut self, number: usize, section: (Verdicts, Contribution<'t>)) {
        self.waiting.insert(number, section);
        while let Some((verdicts, contribution)) = self.waiting.remove(&self.joined) {
            self.verdicts.append(verdicts);
            self.certificate.add(contribution);
            self.joined += 1;
        }
    }
}

/// Sections with about equally much text. Their number is a power of two, as that of the threads mostly is.
fn ranges(headings: &[Heading]) -> Vec<Range<usize>> {
    let bytes = |heading: &Heading| (heading.span.end - heading.span.start) as usize;
    let total: usize = headings.iter().map(bytes).sum();
    let declared: usize = headings.iter().filter_map(|heading| heading.declaration_cost).sum();
    let most = total / LEAST_SECTION_BYTES.max(declared * TEXT_PER_DECLARED_BYTE);
    let count = 1 << most.clamp(1, MOST_SECTIONS).ilog2();
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut taken = 0;
    for (index, heading) in headings.iter().enumerate() {
        let is_due = ranges.len() < count && taken * count >= total * ranges.len();
        match ranges.last_mut() {
            Some(latest) if !is_due => latest.end += 1,
            _ => ranges.push(index..index + 1),
        }
        taken += bytes(heading);
    }
    ranges
}
