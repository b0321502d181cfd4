//! The theorem instances that go with each kind of statement.

use super::{Mapper, Table};
use crate::logic::{J, Outcome, Proof, Stop, Term};
use crate::reduce::Ending;

/// What a statement has established in its own calculus.
#[derive(Clone, Copy, Debug)]
pub enum Fact {
    Subtype(Proof),
    Typing(Proof),
    Reduces {
        typing: Proof,
        reduction: Proof,
    },
    /// `result` derives that the run's end is a result, and is `None` if the run waits.
    Evaluates {
        typing: Proof,
        reduction: Proof,
        result: Option<Proof>,
    },
    Diverges {
        typing: Proof,
        divergence: Proof,
    },
    Stuck {
        reduction: Proof,
    },
}

impl Fact {
    pub fn typing(self) -> Option<Proof> {
        match self {
            Fact::Typing(typing)
            | Fact::Reduces { typing, .. }
            | Fact::Evaluates { typing, .. }
            | Fact::Diverges { typing, .. } => Some(typing),
            Fact::Subtype(_) | Fact::Stuck { .. } => None,
        }
    }

    /// The derivation that has the steps.
    pub fn run(self) -> Option<Proof> {
        match self {
            Fact::Reduces { reduction, .. } | Fact::Evaluates { reduction, .. } | Fact::Stuck { reduction } => {
                Some(reduction)
            }
            Fact::Diverges { divergence, .. } => Some(divergence),
            Fact::Subtype(_) | Fact::Typing(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Theorem {
    pub proof: Proof,
    /// False for "up to type annotations".
    pub exact: bool,
}

impl Mapper<'_> {
    pub fn theorems(&mut self, env: Term, fact: Fact) -> Outcome<Vec<Theorem>> {
        let mut proofs = vec![self.keeps_environment(env)?];
        if let Fact::Subtype(subtyping) = fact {
            for position in [1, 2] {
                proofs.push(self.keeps_type(env, self.prover.arg(subtyping, position))?);
            }
            proofs.push(self.keeps_subtyping(subtyping)?);
        }
        if let Some(typing) = fact.typing() {
            proofs.extend([self.keeps_type(env, self.prover.output(typing))?, self.keeps_typing(typing)?]);
        }
        match (fact, self.systems.table) {
            (Fact::Evaluates { typing, reduction, result: Some(_) }, Table::Imperative) => {
                proofs.push(self.keeps_run(typing, reduction)?)
            }
            (_, Table::Imperative) => {}
            (Fact::Reduces { typing, reduction } | Fact::Evaluates { typing, reduction, .. }, _) => {
                proofs.push(self.keeps_reduction(typing, reduction)?);
            }
            _ => {}
        }
        // Adequacy is a theorem of Section 3, about closed terms.
        match fact {
            _ if self.systems.table != Table::Functional => {}
            Fact::Evaluates { typing, reduction, result: Some(result) } if self.is_closed(typing) => {
                proofs.push(self.keeps_convergence(typing, reduction, result)?);
            }
            Fact::Diverges { typing, divergence } if self.is_closed(typing) => {
                let [typing, image] = self.in_empty_environment(typing)?;
                let target = self.simulate_divergence(divergence, self.prover.output(image))?;
                proofs.push(self.instance(J::KeepsDivergence, &[typing, divergence, image, target])?);
            }
            _ => {}
        }
        let theorem = |proof| Theorem { proof, exact: self.prover.judgement_of(proof) != J::KeepsErasedReduction };
        Ok(proofs.into_iter().map(theorem).collect())
    }

    /// Applies the translation's theorem that concludes this judgement.
    fn instance(&mut self, judgement: J, premises: &[Proof]) -> Outcome<Proof> {
        let theory = self.prover.theory;
        let rule = theory.rules_for(self.systems.rules, theory.form(judgement)).first();
        self.prover.apply(*rule.ok_or(Stop::Bug("the translation lacks a theorem"))?, premises, &[], &[])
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

    fn keeps_typing(&mut self, source: Proof) -> Outcome<Proof> {
        let [env, term, ty] = [0, 1, 2].map(|position| self.prover.arg(source, position));
        let scope = self.scope_of(env)?;
        let premises = [
            source,
            self.image(J::EnvironmentImage, &[env])?,
            self.image(J::TermImage, &[env, term])?,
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
        let (env, target) = (self.prover.arg(typing, 0), self.systems.target);
        let image = self.image(J::TermImage, &[env, self.prover.arg(typing, 1)])?;
        let Ending::Stops(run) = self.prover.without_fuel(|prover| prover.run(target, prover.output(image)))? else {
            return Err(Stop::NoRule);
        };
        let premises = [
            typing,
            self.prover.solve(self.systems.source, J::NewStore, &[])?,
            reduction,
            self.image(J::EnvironmentImage, &[env])?,
            image,
            run.reduction(self.prover, target)?,
            self.image(J::Agrees, &[self.prover.output(reduction), run.end.term])?,
        ];
        self.instance(J::KeepsRun, &premises)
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
