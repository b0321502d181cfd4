//! Checks a long file in sections, each with a prover of its own, and so on several threads.
//!
//! Where the sections start depends only on the file, so the report and the bytes are the same on any number of threads.
//! A section cannot use what an earlier one has derived, and has only its share of the memory. So if a statement gives
//! up, or the certificate reaches a limit, the sections come to nothing and the file is checked in one piece.

use super::report::{Error, Report};
use super::session::{Session, Verdicts, error_of_refusal};
use crate::calculi::Statements;
use crate::certificate::{Contribution, Joint};
use crate::notation::source::Source;
use crate::options::Options;
use crate::theory::Theory;
use certify_kernel::Refusal;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{panic, thread};

/// What several sections need is derived in each, so more of them make a larger certificate.
const MOST_SECTIONS: usize = 8;
const LEAST_SECTION_BYTES: usize = 48 << 10;
/// A file with fewer lines for each section is taken to have few statements.
const LEAST_SECTION_LINES: usize = 16;
/// Each section derives the declarations before it. So it has at least this many times as much text as they have.
const TEXT_PER_DECLARED_BYTE: usize = 4;

pub struct Sections<'a, 't> {
    source: &'a Source,
    options: &'a Options,
    theory: &'t Theory,
    count: usize,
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
    /// `declared` is the bytes of the declarations that take work to derive. `None` for a file that is better checked
    /// in one piece.
    pub fn of(source: &'a Source, options: &'a Options, theory: &'t Theory, declared: usize) -> Option<Self> {
        let by_bytes = source.text().len() / LEAST_SECTION_BYTES.max(declared * TEXT_PER_DECLARED_BYTE);
        let most = by_bytes.min(source.line_count() / LEAST_SECTION_LINES).min(MOST_SECTIONS);
        (most > 1 && !options.for_showing).then(|| Sections {
            source,
            options,
            theory,
            // The number of threads is mostly a power of two as well.
            count: 1 << most.ilog2(),
            is_abandoned: AtomicBool::new(false),
            assembly: Mutex::new(Assembly {
                joined: 0,
                verdicts: Verdicts::default(),
                certificate: Joint::new(theory),
                waiting: BTreeMap::new(),
            }),
        })
    }

    /// `start` is called for each section in order, with the byte where it ends, and gives a new program that has all
    /// statements up to there. `None`, from either function, means that the file must be checked in one piece.
    pub fn report<P: Statements<'t>>(
        self,
        mut start: impl FnMut(u32) -> Option<P> + Send,
    ) -> Option<Result<Report, Error>> {
        let mut numbers = 0..self.count;
        let next = Mutex::new(|| numbers.next().map(|number| (number, start(self.bytes_of(number).end))));
        let work = || self.work(|| next.lock().ok()?());
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.options.threads.min(self.count)).filter_map(spawn).collect();
            work();
            others.into_iter().for_each(|other| other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        });
        let assembly = self.assembly.into_inner().ok().filter(|assembly| assembly.joined == self.count)?;
        let confirmed = |bytes| assembly.verdicts.confirmed(bytes, self.theory, self.source, self.options);
        match assembly.certificate.finish().and_then(confirmed) {
            Err(Refusal::Limit(_)) => None,
            report => Some(report.map_err(|refusal| error_of_refusal(refusal, self.source))),
        }
    }

    /// A statement belongs to the section in which it starts.
    fn bytes_of(&self, number: usize) -> Range<u32> {
        let start_of = |number: usize| (self.source.text().len() * number / self.count) as u32;
        start_of(number)..if number + 1 == self.count { u32::MAX } else { start_of(number + 1) }
    }

    fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }

    fn work<P: Statements<'t>>(&self, next: impl Fn() -> Option<(usize, Option<P>)>) {
        while !self.is_abandoned()
            && let Some((number, program)) = next()
        {
            let section = program.and_then(|program| self.check(program, self.bytes_of(number)));
            match section.zip(self.assembly.lock().ok()) {
                Some((section, mut assembly)) => assembly.add(number, section),
                None => self.is_abandoned.store(true, Ordering::Relaxed),
            }
        }
    }

    fn check<P: Statements<'t>>(&self, mut program: P, bytes: Range<u32>) -> Option<(Verdicts, Contribution<'t>)> {
        program.prover_mut().peers = self.count;
        let headings = program.headings();
        let [first, end] = [bytes.start, bytes.end]
            .map(|byte| headings.partition_point(|heading| self.source.in_own_text(heading.span).start < byte));
        let mut session = Session::new(self.source, self.options, &mut program);
        let take = |session: &mut Session<P>, index: usize| {
            (!self.is_abandoned() && session.take(index, headings[index])).then_some(())
        };
        (0..first).filter(|&index| headings[index].is_declaration).try_for_each(|index| take(&mut session, index))?;
        // A declaration that fails is reported by its own section.
        session.hand_over();
        (first..end).try_for_each(|index| take(&mut session, index))?;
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
