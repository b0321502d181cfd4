//! What a run keeps of a typing, and the runs of a calculus that has only those of its images.

use super::derive::{Derived, Setback};
use super::fact::{Fact, Subject};
use super::session::Session;
use crate::calculus::Feature;
use crate::logic::{J, Outcome, Proof, R, Term};
use crate::syntax::Span;
use crate::translate::{Mapper, Translation};

impl Session<'_> {
    fn has_rule(&self, name: R) -> bool {
        self.prover.theory.rule(self.system, name).is_some()
    }

    /// The typing of the end of a run, if its claim has one, and the instances of the calculus's own theorems.
    pub(super) fn subject_reduction(
        &mut self,
        typing: Proof,
        written: Term,
        reduction: Proof,
        ending: Proof,
    ) -> Outcome<(Option<Proof>, Vec<Proof>)> {
        let (system, wanted) = (self.system, self.options.translate);
        let Some(new) = self.prover.new_store(system)? else {
            let preserved = self.prover.preserved_typing(typing, written, reduction)?;
            let is_named = wanted && self.has_rule(R::SubjectReduction);
            let instance =
                is_named.then(|| self.prover.infer(system, R::SubjectReduction, &[typing, reduction, preserved]));
            return Ok((Some(preserved), Vec::from_iter(instance.transpose()?)));
        };
        if !wanted || !self.has_rule(R::TypedState) {
            return Ok((None, Vec::new()));
        }
        if self.prover.judgement_of(ending) == J::BlackHole {
            let null = self.prover.infer(system, R::NullState, &[typing, new, reduction, ending])?;
            return Ok((None, vec![null, self.prover.infer(system, R::SoundNull, &[null])?]));
        }
        let (end, ty) = (self.prover.states(reduction)[1], self.prover.output(typing));
        let state = self.prover.solve(system, J::StateTyping, &[self.scope.env, end.store, end.term, ty])?;
        let mut instances = vec![self.prover.infer(system, R::TypedState, &[typing, new, reduction, state])?];
        if self.prover.judgement_of(ending) == J::Result {
            instances.push(self.prover.infer(system, R::SoundResult, &[instances[0], ending])?);
        }
        Ok((None, instances))
    }

    pub(super) fn sound_divergence(&mut self, claim: Proof) -> Outcome<Vec<Proof>> {
        let wanted = self.options.translate && self.has_rule(R::SoundDivergence);
        wanted.then(|| self.prover.infer(self.system, R::SoundDivergence, &[claim])).into_iter().collect()
    }

    /// Derives a statement about a run. A LOOP program has none of its own, so there `run` gets the image, in SOOP.
    pub(super) fn by_meaning(
        &mut self,
        subject: Subject,
        span: Span,
        run: impl FnOnce(&mut Self, Subject) -> Result<Derived, Setback>,
    ) -> Result<Derived, Setback> {
        let (calculus, env) = (self.file.calculus, self.scope.env);
        let Some(translation) =
            Translation::of(self.prover.theory, calculus).filter(|_| calculus.has(Feature::Classes))
        else {
            return run(self, subject);
        };
        let meaning = Mapper::new(&mut self.prover, translation).meaning(env, subject);
        let meaning = meaning.map_err(|stop| self.theorem_setback(stop, span, "the translation"))?;
        (self.system, self.scope.env) = (translation.target, meaning.env);
        let derived = run(self, meaning.subject);
        (self.system, self.scope.env) = (translation.source, env);
        let mut derived = derived?;

        let rule = match self.prover.name_of(derived.claim) {
            R::ClaimWaits | R::ClaimNull => R::ClaimResult,
            same => same,
        };
        let sound = derived.instances.last().copied().filter(|&last| self.prover.judgement_of(last) == J::IsSound);
        let mut of_source = |rule: R, of_image: Proof| {
            let premises = [&meaning.premises[..], &[of_image]].concat();
            self.step(span, |this| this.prover.infer(translation.rules, rule, &premises))
        };
        derived.claim = of_source(rule, derived.claim)?;
        derived.instances.extend(sound.map(|sound| of_source(R::Safety, sound)).transpose()?);
        if let Fact::Evaluates { subject: own, .. } | Fact::Diverges { subject: own, .. } = &mut derived.fact {
            *own = subject;
        }
        Ok(derived)
    }
}
