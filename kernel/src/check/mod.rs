//! Checks that each node is an instance of its rule. It builds no term.
//!
//! If so, the conclusion of each node is derivable, by induction on the table, since premises are earlier nodes. The
//! check of one node reads only the conclusions of others, and never whether they are valid. So nodes can be checked in
//! any order, and on any thread.
//!
//! `node` has the conditions in the order of `SPEC.md`. `shape` finds the term at each site of the rule, `instance`
//! compares the sites of a metavariable, and `condition` and `guard` decide the side conditions.

mod condition;
mod guard;
mod instance;
mod node;
mod shape;

use crate::certificate::{Certificate, NODES_PER_THREAD, NodeId};
use crate::count::{Count, fits_depth};
use crate::refusal::Refusal;
use crate::signature::{Binders, Depth};
use crate::work::Work;
use node::Checker;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// A thread takes so many nodes at a time, so that none is left with much to do at the end.
const STRETCH: usize = 1 << 12;

/// The answer is always that of one thread which checks the nodes in order. The threads only say yes, and only where
/// that one would. In every other case it is run, so a refusal is always for the first faulty node.
pub(crate) fn all_nodes(certificate: &Certificate, work: Work, threads: usize) -> Result<(), Refusal> {
    if threads_accept(certificate, work, threads) {
        return Ok(());
    }
    check_stretches(certificate, work, &AtomicUsize::new(0)).map(drop)
}

/// Whether several threads find every node valid, within one budget for all of them.
///
/// No node is left out: this thread is one of them, the counter gives each stretch to exactly one, a thread stops only
/// at a refusal or when the counter is past the last node, and every thread must have started and come back with `Ok`.
/// The work of a node does not depend on the thread, so the sum is what one thread would spend.
fn threads_accept(certificate: &Certificate, mut work: Work, threads: usize) -> bool {
    let threads = threads.min(certificate.node_count().div_ceil(NODES_PER_THREAD));
    if threads < 2 {
        return false;
    }
    let next = AtomicUsize::new(0);
    let spent: Option<u64> = thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, || check_stretches(certificate, work, &next));
        let others: Vec<_> = (1..threads).map(start).collect();
        let mut spent = check_stretches(certificate, work, &next).ok()?;
        for other in others {
            let started = other.ok()?;
            let outcome = started.join().ok()?;
            spent += outcome.ok()?;
        }
        Some(spent)
    });
    let Some(spent) = spent else { return false };
    work.spend(spent);
    !work.is_exhausted()
}

/// Checks stretches of nodes until `next` has none left, and returns the work that this took. A free thread takes the
/// next stretch, since some parts of a certificate are dearer than others.
fn check_stretches(certificate: &Certificate, work: Work, next: &AtomicUsize) -> Result<u64, Refusal> {
    if fits_depth(&certificate.library.signature) {
        check_stretches_in::<Depth>(certificate, work, next)
    } else {
        check_stretches_in::<Binders>(certificate, work, next)
    }
}

fn check_stretches_in<C: Count>(certificate: &Certificate, work: Work, next: &AtomicUsize) -> Result<u64, Refusal> {
    let count = certificate.node_count();
    let mut checker = Checker::<C>::new(certificate, work);
    loop {
        let first = next.fetch_add(STRETCH, Ordering::Relaxed);
        if first >= count {
            return Ok(checker.spent());
        }
        for node in first..count.min(first + STRETCH) {
            checker.check(NodeId(node))?;
        }
    }
}
