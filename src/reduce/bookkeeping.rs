//! The bookkeeping of the lambda calculus of objects, which brings a method outermost for a send.
//!
//! The spine of an object is its extensions and overrides, as far as they are evaluated. Each send first cancels the
//! overrides that later ones hide, so a spine keeps at most one override of each method.

use crate::logic::{C, J, Outcome, Proof, Prover, R, Store, System, Term, with_stack};
use rustc_hash::FxHashMap;

/// A reduction that takes at least one step, and how many.
pub type Steps = Option<(Proof, u64)>;

impl Store {
    fn spine(&self, object: Term) -> impl Iterator<Item = Term> {
        let layers = std::iter::successors(Some(object), |&layer| self.at(layer, &[0]));
        layers.take_while(|&layer| matches!(self.kind(layer), C::Extend | C::Override))
    }

    /// The outermost layer with this label.
    fn layer(&self, object: Term, label: Term) -> Option<Term> {
        self.spine(object).find(|&layer| self.arg(layer, 1) == label)
    }

    /// How many layers there are down to the last override that another one hides.
    fn untidy_layers(&mut self, object: Term) -> usize {
        let (mut outer, mut untidy, mut count) = (FxHashMap::default(), 0, 0);
        for layer in self.spine(object) {
            count += 1;
            if outer.insert(self.arg(layer, 1), self.kind(layer)) == Some(C::Override)
                && self.kind(layer) == C::Override
            {
                untidy = count;
            }
        }
        self.work += count as u64;
        untidy
    }
}

impl Prover {
    pub fn keeps_books(&self, system: System) -> bool {
        self.theory.rule(system, R::RedBookkeeping).is_some()
    }

    /// The steps that make a send a redex, if its method is in the spine.
    pub fn prepare_send(&mut self, system: System, send: Term) -> Outcome<Steps> {
        let [object, label, ..] = self.store.args(send);
        if self.store.kind(send) != C::Select || self.store.layer(object, label).is_none() {
            return Ok(None);
        }
        let layers = self.store.untidy_layers(object);
        let mut steps = self.tidy(system, object, layers)?;
        let tidy = self.end_of(object, steps);
        if self.store.arg(tidy, 1) != label {
            steps = self.raise(system, tidy, label).and_then(|raised| self.then(system, steps, raised))?;
        }
        self.inside(system, send, steps)
    }

    /// Steps at the top of an object that may make it more like `wanted`.
    pub fn rearrange_towards(&mut self, system: System, object: Term, wanted: Term) -> Outcome<Steps> {
        let (store, label) = (&self.store, self.store.arg(wanted, 1));
        let is_override = |term: Term| store.kind(term) == C::Override;
        if is_override(wanted) && store.layer(object, label).is_some_and(|layer| layer != object || !is_override(layer))
        {
            return self.raise(system, object, label);
        }
        self.cancel(system, object)
    }

    fn tidy(&mut self, system: System, object: Term, layers: usize) -> Outcome<Steps> {
        if layers < 2 {
            return Ok(None);
        }
        let inner = with_stack(|| self.tidy(system, self.store.arg(object, 0), layers - 1))?;
        let inner = self.inside(system, object, inner)?;
        let cancelled = self.cancel(system, self.end_of(object, inner))?;
        self.then(system, inner, cancelled)
    }

    /// Takes away the override that the outermost one hides, if there is one.
    fn cancel(&mut self, system: System, object: Term) -> Outcome<Steps> {
        let ([inner, label, ..], store) = (self.store.args(object), &self.store);
        let is_override = |term: Term| store.kind(term) == C::Override;
        if !is_override(object) || !store.layer(inner, label).is_some_and(is_override) {
            return Ok(None);
        }
        self.after_raising(system, object, label, R::CancelOvOv)
    }

    /// Makes the method, which is in the spine, the outermost override.
    fn raise(&mut self, system: System, object: Term, label: Term) -> Outcome<Steps> {
        match (self.store.arg(object, 1) == label, self.store.kind(object)) {
            (true, C::Override) => Ok(None),
            (true, _) => self.bookkeep(system, R::AddOv, object),
            (false, C::Override) => self.after_raising(system, object, label, R::PermOvOv),
            (false, _) => self.after_raising(system, object, label, R::SwitchExtOv),
        }
    }

    fn after_raising(&mut self, system: System, object: Term, label: Term, rule: R) -> Outcome<Steps> {
        let inner = with_stack(|| self.raise(system, self.store.arg(object, 0), label))?;
        let inner = self.inside(system, object, inner)?;
        let last = self.bookkeep(system, rule, self.end_of(object, inner))?;
        self.then(system, inner, last)
    }

    fn bookkeep(&mut self, system: System, name: R, object: Term) -> Outcome<Steps> {
        let step = self.attempt(self.rule(system, name)?, self.goal(system, J::Rearranges, &[object]), &[])?;
        Ok(Some((self.infer(system, R::RedBookkeeping, &[step])?, 1)))
    }

    fn end_of(&self, start: Term, steps: Steps) -> Term {
        steps.map_or(start, |(reduction, _)| self.output(reduction))
    }

    fn inside(&mut self, system: System, term: Term, steps: Steps) -> Outcome<Steps> {
        steps.map(|(reduction, count)| Ok((self.lift(system, term, &[0], reduction)?, count))).transpose()
    }

    fn then(&mut self, system: System, first: Steps, second: Steps) -> Outcome<Steps> {
        let (Some(first), Some(second)) = (first, second) else { return Ok(first.or(second)) };
        Ok(Some((self.infer(system, R::RedTrans, &[first.0, second.0])?, first.1 + second.1)))
    }
}
