//! The theorem instances that go with each kind of statement.

use super::{Mapper, Table};
use crate::check::{Fact, Subject};
use crate::logic::{J, Outcome, Proof, Stop, Term};
use crate::reduce::Ending;

#[derive(Clone, Copy, Debug)]
pub struct Theorem {
    pub proof: Proof,
    /// False for "up to type annotations".
    pub exact: bool,
}

impl Mapper<'_> {
    pub fn theorems(&mut self, env: Term, fact: Fact) -> Outcome<Vec<Theorem>> {
        let table = self.systems.table;
        let mut proofs =
            Vec::from_iter((table != Table::UntypedFunctions).then(|| self.keeps_environment(env)).transpose()?);
        if let Fact::Subtype(subtyping) = fact {
            for position in [1, 2] {
                proofs.push(self.keeps_type(env, self.prover.arg(subtyping, position))?);
            }
            proofs.push(self.keeps_subtyping(subtyping)?);
        }
        if let Some(subject) = fact.subject() {
            let (typing, image) = self.subject_image(env, subject)?;
            match typing {
                Some(typing) => proofs
                    .extend([self.keeps_type(env, self.prover.output(typing))?, self.keeps_typing(typing, image)?]),
                None => proofs.push(self.instance_in(env, J::ClaimEncodes, &[image])?),
            }
            match (fact, typing) {
                (Fact::Evaluates { reduction, .. }, _) if table.is_encoding() => {
                    proofs.extend(self.keeps_constant(env, typing, image, reduction)?);
                }
                (_, Some(typing)) if !table.is_encoding() && table != Table::Classes => {
                    proofs.extend(self.about_runs(typing, fact)?)
                }
                _ => {}
            }
        }
        let theorem = |proof| Theorem { proof, exact: self.prover.judgement_of(proof) != J::KeepsErasedReduction };
        Ok(proofs.into_iter().map(theorem).collect())
    }

    /// The typing that is mapped, and the derivation of the image that goes with it.
    pub(super) fn subject_image(&mut self, env: Term, subject: Subject) -> Outcome<(Option<Proof>, Proof)> {
        let (mut term, Some(mut typing)) = (subject.term, subject.typing) else {
            return Ok((None, self.image(J::Encodes, &[subject.term])?));
        };
        if self.systems.table == Table::InvariantFunctions {
            let ty = self.prover.output(typing);
            term = self.settle(env, term, ty)?;
            typing = self.prover.check(self.systems.source, env, term, ty)?;
        }
        Ok((Some(typing), self.image(J::TermImage, &[env, term])?))
    }

    fn about_runs(&mut self, typing: Proof, fact: Fact) -> Outcome<Vec<Proof>> {
        let mut proofs = Vec::new();
        match (fact, self.systems.table) {
            (Fact::Evaluates { reduction, result: Some(_), .. }, Table::Imperative) => {
                proofs.push(self.keeps_run(typing, reduction)?)
            }
            (_, Table::Imperative) => {}
            (Fact::Reduces { reduction, .. } | Fact::Evaluates { reduction, .. }, _) => {
                proofs.push(self.keeps_reduction(typing, reduction)?);
            }
            _ => {}
        }
        // Adequacy is about closed terms, and Sections 4 and 5 do not state it.
        match fact {
            _ if matches!(self.systems.table, Table::Imperative | Table::SelfTypes) => {}
            Fact::Evaluates { reduction, result: Some(result), .. } if self.is_closed(typing) => {
                proofs.push(self.keeps_convergence(typing, reduction, result)?);
            }
            Fact::Diverges { divergence, .. } if self.is_closed(typing) => {
                let [typing, image] = self.in_empty_environment(typing)?;
                let target = self.simulate_divergence(divergence, self.prover.output(image))?;
                proofs.push(self.instance(J::KeepsDivergence, &[typing, divergence, image, target])?);
            }
            _ => {}
        }
        Ok(proofs)
    }

    /// Applies the translation's theorem that concludes this judgement.
    fn instance(&mut self, judgement: J, premises: &[Proof]) -> Outcome<Proof> {
        self.instance_in(Term::NONE, judgement, premises)
    }

    /// The same, where no premise may have the environment.
    fn instance_in(&mut self, env: Term, judgement: J, premises: &[Proof]) -> Outcome<Proof> {
        let (theory, leading) = (self.prover.theory, Vec::from_iter((env != Term::NONE).then_some(env)));
        let rule = theory.rules_for(self.systems.rules, theory.form(judgement)).first();
        self.prover.apply(*rule.ok_or(Stop::Bug("the translation lacks a theorem"))?, premises, &leading, &[])
    }

    fn keeps_environment(&mut self, env: Term) -> Outcome<Proof> {
        let source = self.prover.solve(self.systems.source, J::Environment, &[env])?;
        let image = self.image(J::EnvironmentImage, &[env])?;
        let target = self.environment(self.prover.output(image))?;
        self.instance(J::KeepsEnvironment, &[source, image, target])
    }

    fn keeps_type(&mut self, env: Term, ty: Term) -> Outcome<Proof> {
        let source = self.prover.solve(self.systems.source, J::WellFormed, &[env, ty])?;
        let images = [self.image(J::EnvironmentImage, &[env])?, self.image(J::TypeImage, &[ty])?];
        let target = self.solve(J::WellFormed, &images.map(|image| self.prover.output(image)))?;
        self.instance(J::KeepsType, &[source, images[0], images[1], target])
    }

    fn keeps_subtyping(&mut self, source: Proof) -> Outcome<Proof> {
        let [env, lower, upper] = [0, 1, 2].map(|position| self.prover.arg(source, position));
        let scope = self.scope_of(env)?;
        let premises = [
            source,
            self.image(J::EnvironmentImage, &[env])?,
            self.image(J::TypeImage, &[lower])?,
            self.image(J::TypeImage, &[upper])?,
            self.map(scope, source)?,
        ];
        self.instance(J::KeepsSubtype, &premises)
    }

    fn keeps_typing(&mut self, source: Proof, image: Proof) -> Outcome<Proof> {
        let (env, ty) = (self.prover.arg(source, 0), self.prover.output(source));
        let scope = self.scope_of(env)?;
        let premises = [
            source,
            self.image(J::EnvironmentImage, &[env])?,
            image,
            self.image(J::TypeImage, &[ty])?,
            self.map(scope, source)?,
        ];
        self.instance(J::KeepsTyping, &premises)
    }

    fn keeps_reduction(&mut self, typing: Proof, reduction: Proof) -> Outcome<Proof> {
        let env = self.prover.arg(typing, 0);
        let before = self.image(J::TermImage, &[env, self.prover.arg(reduction, 0)])?;
        let after = self.image(J::TermImage, &[env, self.prover.output(reduction)])?;
        let target = self.simulate(reduction, self.prover.output(before))?;
        let mut premises = vec![typing, reduction, self.image(J::EnvironmentImage, &[env])?, before, after, target];
        let ends = [target, after].map(|proof| self.prover.output(proof));
        if ends[0] == ends[1] || self.systems.table != Table::SelfTypes {
            return self.instance(J::KeepsReduction, &premises);
        }
        premises.push(self.image(J::ErasesLike, &ends)?);
        self.instance(J::KeepsErasedReduction, &premises)
    }

    /// With a store there is no simulation to follow, so the image is run.
    fn keeps_run(&mut self, typing: Proof, reduction: Proof) -> Outcome<Proof> {
        let env = self.prover.arg(typing, 0);
        let image = self.image(J::TermImage, &[env, self.prover.arg(typing, 1)])?;
        let target = self.run_of(image)?;
        let premises = [
            typing,
            self.prover.solve(self.systems.source, J::NewStore, &[])?,
            reduction,
            self.image(J::EnvironmentImage, &[env])?,
            image,
            target,
            self.image(J::Agrees, &[self.prover.output(reduction), self.prover.output(target)])?,
        ];
        self.instance(J::KeepsRun, &premises)
    }

    /// The run of an image, which ends if the theorem holds.
    fn run_of(&mut self, image: Proof) -> Outcome<Proof> {
        let target = self.systems.target;
        match self.prover.without_fuel(|prover| prover.run(target, prover.output(image)))? {
            Ending::Stops(run) => run.reduction(self.prover, target),
            Ending::Cycles(..) => Err(Stop::NoRule),
        }
    }

    /// If the source ends in a number or a Boolean, so does the image.
    fn keeps_constant(
        &mut self,
        env: Term,
        typing: Option<Proof>,
        image: Proof,
        reduction: Proof,
    ) -> Outcome<Option<Proof>> {
        let end = self.prover.output(reduction);
        let Some(constant) = self.prover.try_solve(self.systems.source, J::Constant, &[end])? else { return Ok(None) };
        let (target, environment) =
            (self.run_of(image)?, typing.map(|_| self.image(J::EnvironmentImage, &[env])).transpose()?);
        if self.prover.output(target) != end {
            return Err(Stop::NoRule);
        }
        let premises = typing.into_iter().chain([reduction, constant]).chain(environment).chain([image, target]);
        self.instance_in(env, J::KeepsRun, &Vec::from_iter(premises)).map(Some)
    }

    fn keeps_convergence(&mut self, typing: Proof, reduction: Proof, result: Proof) -> Outcome<Proof> {
        let [typing, image] = self.in_empty_environment(typing)?;
        let simulation = self.simulate(reduction, self.prover.output(image))?;
        let unrolling = self.unroll(self.prover.output(simulation))?;
        let target = self.prover.chain(self.systems.target, self.prover.output(image), &[simulation, unrolling])?;
        let target_result = self.solve(J::Result, &[self.prover.output(target)])?;
        self.instance(J::KeepsConvergence, &[typing, reduction, result, image, target, target_result])
    }

    fn is_closed(&self, typing: Proof) -> bool {
        self.prover.store.is_closed(self.prover.arg(typing, 1))
    }

    /// The typing and the image of a closed term, under no assumptions.
    fn in_empty_environment(&mut self, typing: Proof) -> Outcome<[Proof; 2]> {
        let (empty, term) = (self.prover.store.empty_env(), self.prover.arg(typing, 1));
        Ok([self.prover.synthesise(self.systems.source, empty, term)?, self.image(J::TermImage, &[empty, term])?])
    }
}
