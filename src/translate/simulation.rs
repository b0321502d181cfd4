//! The image of a reduction: Theorems 3.2(2), 3.3(1) and 5.2(2).
//!
//! The map follows the source derivation through the target term, and takes real target steps at each source redex.
//! It never needs the image of a term in the middle of a run: the kernel checks that the end is the right one.

use super::{Mapper, Table};
use crate::logic::{C, J, Outcome, Proof, R, Stop, Term, with_stack};
use crate::reduce::Ending;

/// Target reductions in a row.
struct Trace {
    start: Term,
    current: Term,
    reductions: Vec<Proof>,
    /// The first contraction of the whole term, and how many reductions come before it.
    at_head: Option<(Proof, usize)>,
}

impl Mapper<'_> {
    /// From `a ~>* b` and the image of `a` to a reduction of that image.
    pub(super) fn simulate(&mut self, source: Proof, image: Term) -> Outcome<Proof> {
        if let Some(&known) = self.memo().simulations.get(&(source, image)) {
            return Ok(known);
        }
        let target = self.systems.target;
        let reduction = with_stack(|| match self.prover.name_of(source) {
            R::RedRefl => self.prover.chain(target, image, &[]),
            R::RedTrans => {
                let first = self.simulate(self.prover.premise(source, 0), image)?;
                let second = self.simulate(self.prover.premise(source, 1), self.prover.output(first))?;
                self.infer(R::RedTrans, &[first, second])
            }
            R::RedStep => {
                let trace = self.simulate_contraction(self.prover.premise(source, 0), image)?;
                self.prover.chain(target, image, &trace.reductions)
            }
            _ => {
                let (path, inner) = self.place_of_congruence(source)?;
                let inner = self.simulate(inner, self.part(image, &path)?)?;
                self.prover.lift(target, image, &path, inner)
            }
        })?;
        self.memo().simulations.insert((source, image), reduction);
        Ok(reduction)
    }

    /// Where the subterm that a congruence reduces is in the image, and the reduction of that subterm.
    fn place_of_congruence(&self, source: Proof) -> Outcome<(Vec<usize>, Proof)> {
        let (term, mut inner) = (self.prover.arg(source, 0), self.prover.premise(source, 0));
        let position = self.prover.instance_of(source).reduces_in.ok_or(Stop::Bug("a reduction rule has no image"))?;
        if self.prover.judgement_of(inner) == J::Reduces {
            return Ok((self.place_of_argument(term, position), inner));
        }
        if self.systems.table.keeps_rules() {
            let mut path = vec![position];
            while self.prover.judgement_of(inner) != J::Reduces {
                path.extend(self.prover.instance_of(inner).reduces_in);
                inner = self.prover.premise(inner, 0);
            }
            return Ok((path, inner));
        }
        // A method is an argument of `create`, which is applied to the later methods after it.
        while self.prover.judgement_of(self.prover.premise(inner, 0)) != J::Reduces {
            inner = self.prover.premise(inner, 0);
        }
        let mut path = vec![0; self.prover.store.cells(self.prover.arg(inner, 0)).len() - 1];
        path.extend([1, 1]);
        Ok((path, self.prover.premise(inner, 0)))
    }

    fn place_of_argument(&self, term: Term, position: usize) -> Vec<usize> {
        match (self.prover.store.kind(term), position) {
            (C::Use | C::SelfSelect | C::SelfOverride, 0) => vec![0, 0],
            (C::Wrap, _) => vec![1, 2],
            (C::SelfOverride, _) => vec![3, 1, 2, 3],
            _ if self.systems.table == Table::SelfQuantifier => vec![position],
            (C::Select | C::Update | C::SelfUpdate, 0) => vec![0, 0],
            (C::SelfUpdate, _) => vec![3, 1, 0, 0, 1, 1, 1],
            (C::Update, _) => vec![3, 1, 1],
            _ => vec![position],
        }
    }

    fn simulate_contraction(&mut self, source: Proof, image: Term) -> Outcome<Trace> {
        // The places to contract, once the object is opened.
        let kind = self.prover.store.kind(self.prover.arg(source, 0));
        let script: &[&[usize]] = match kind {
            _ if self.systems.table == Table::SelfQuantifier => &[],
            C::Select => &[&[0], &[1], &[]],
            C::Update => &[&[0], &[]],
            C::SelfUpdate => &[&[1, 0], &[1, 1], &[1], &[0], &[]],
            _ => &[],
        };
        let mut trace = Trace { start: image, current: image, reductions: Vec::new(), at_head: None };
        if !script.is_empty() {
            let unrolled = self.unroll(self.part(image, &[0, 0])?)?;
            self.extend(&mut trace, &[0, 0], unrolled)?;
        }
        if !script.is_empty() || matches!(kind, C::Use | C::SelfSelect | C::SelfOverride) {
            self.contract(&mut trace, &[0])?;
        }
        self.contract(&mut trace, &[])?;
        for path in script {
            self.contract(&mut trace, path)?;
        }
        Ok(trace)
    }

    fn contract(&mut self, trace: &mut Trace, path: &[usize]) -> Outcome<()> {
        let contraction = self.prover.contraction(self.systems.target, self.part(trace.current, path)?)?;
        let contraction = contraction.ok_or(Stop::Bug("the image of a redex has no redex where its table puts one"))?;
        if path.is_empty() {
            trace.at_head.get_or_insert((contraction, trace.reductions.len()));
        }
        let step = self.infer(R::RedStep, &[contraction])?;
        self.extend(trace, path, step)
    }

    fn extend(&mut self, trace: &mut Trace, path: &[usize], reduction: Proof) -> Outcome<()> {
        let lifted = self.prover.lift(self.systems.target, trace.current, path, reduction)?;
        trace.reductions.push(lifted);
        trace.current = self.prover.output(lifted);
        Ok(())
    }

    /// From the image of a result to a result: `create` takes its arguments.
    pub(super) fn unroll(&mut self, image: Term) -> Outcome<Proof> {
        if let Some(&known) = self.memo().unrollings.get(&image) {
            return Ok(known);
        }
        let target = self.systems.target;
        let Ending::Stops(run) = self.prover.without_fuel(|prover| prover.run(target, image))? else {
            return Err(Stop::Bug("the image of a result diverges"));
        };
        let reduction = run.reduction(self.prover, target)?;
        self.memo().unrollings.insert(image, reduction);
        Ok(reduction)
    }

    /// From `a diverges` and the image of `a` to a derivation that the image diverges.
    pub(super) fn simulate_divergence(&mut self, source: Proof, image: Term) -> Outcome<Proof> {
        let (first, second) = (self.prover.premise(source, 0), self.prover.premise(source, 1));
        match self.prover.name_of(source) {
            R::DivergesLater => {
                let before = self.simulate(first, image)?;
                let rest = with_stack(|| self.simulate_divergence(second, self.prover.output(before)))?;
                self.infer(R::DivergesLater, &[before, rest])
            }
            R::DivergesInside => {
                let term = self.prover.arg(source, 0);
                let position = self.prover.position_of(term, self.prover.output(first))?;
                let path = self.place_of_argument(term, position);
                let mut diverges = with_stack(|| self.simulate_divergence(second, self.part(image, &path)?))?;
                for length in (0..path.len()).rev() {
                    let needs = self.solve(J::Needs, &[self.part(image, &path[..length])?])?;
                    diverges = self.infer(R::DivergesInside, &[needs, diverges])?;
                }
                Ok(diverges)
            }
            _ => self.simulate_cycle(first, second, image),
        }
    }

    /// The target's cycle starts at its first contraction of the whole term.
    fn simulate_cycle(&mut self, contraction: Proof, back: Proof, image: Term) -> Outcome<Proof> {
        let (target, trace) = (self.systems.target, self.simulate_contraction(contraction, image)?);
        let (at_head, place) = trace.at_head.ok_or(Stop::Bug("the image of a step has no step at the head"))?;
        let before = self.prover.chain(target, trace.start, &trace.reductions[..place])?;
        let mut round = trace.reductions[place + 1..].to_vec();
        round.extend([self.simulate(back, trace.current)?, before]);
        let round = self.prover.chain(target, trace.start, &round)?;
        let cycle = self.infer(R::DivergesCycle, &[at_head, round])?;
        self.infer(R::DivergesLater, &[before, cycle])
    }
}
