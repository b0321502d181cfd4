//! A run, step by step.

use super::{BRIEF, Names, Printer, Style};
use crate::logic::{Proof, Prover, R, Term, with_stack};

/// A run can be far longer than its derivation, so a trace has an end.
const MOST_STEPS: usize = 1000;

/// One line for each step of a derivation of `~>*` or of `diverges`: its rule, and the whole term after it.
pub fn trace(prover: &mut Prover, names: &Names, style: Style, env: Term, proof: Proof) -> Vec<String> {
    let mut steps = Vec::new();
    collect(prover, proof, &mut Vec::new(), &mut steps);
    let mut printer = Printer::new(&prover.store, names, style).within(env);
    let line = |&(rule, term): &(&str, Term)| format!("({rule}) {}", printer.show(term, BRIEF));
    let cut = (steps.len() > MOST_STEPS).then(|| format!("... (only the first {MOST_STEPS} steps are shown)"));
    steps.iter().take(MOST_STEPS).map(line).chain(cut).collect()
}

/// `around` has the terms that enclose the one being reduced, each with the position of the next.
fn collect(prover: &mut Prover, proof: Proof, around: &mut Vec<(Term, usize)>, steps: &mut Vec<(&'static str, Term)>) {
    let (instance, premises) = (prover.instance_of(proof), prover.premises(proof).to_vec());
    if steps.len() > MOST_STEPS {
        return;
    }
    if prover.judgement_of(proof) == crate::logic::J::Contracts {
        let whole = around.iter().rev().fold(prover.output(proof), |part, &(outer, position)| {
            let mut args = prover.store.children(outer).to_vec();
            args[position] = part;
            prover.store.rebuild(outer, &args)
        });
        return steps.push((&instance.rule.name, whole));
    }
    let term = prover.arg(proof, 0);
    let (position, parts) = match instance.name {
        R::DivergesInside => {
            let part = prover.output(premises[0]);
            (prover.store.children(term).iter().position(|&arg| arg == part), &premises[1..])
        }
        _ => (instance.reduces_in, &premises[..]),
    };
    let outer = around.len();
    around.extend(position.map(|position| (term, position)));
    with_stack(|| parts.iter().for_each(|&part| collect(prover, part, around, steps)));
    around.truncate(outer);
}
