//! Environments, which are terms: a list of entries with the latest outermost.

use super::{C, Depth, Outcome, Prover, Stop, Store, TM, TY, Term};

impl Store {
    pub fn empty_env(&mut self) -> Term {
        self.make(C::Empty, &[])
    }

    /// `env, x: ty` or `env, X <: ty`.
    pub fn extend(&mut self, env: Term, space: usize, ty: Term) -> Term {
        self.make(if space == TM { C::AssumeTerm } else { C::AssumeType }, &[env, ty])
    }

    /// The environment before its latest entry, the space of that entry's variable, and its type or bound.
    pub fn latest_entry(&self, env: Term) -> Option<(Term, usize, Term)> {
        let space = self.shape(env).declared.binds?;
        Some((self.arg(env, 0), space, self.arg(env, 1)))
    }
}

impl Prover {
    /// The bound of a type variable, without a derivation.
    pub fn bound_of(&mut self, mut env: Term, variable: Term) -> Outcome<Term> {
        let (index, mut passed) = (self.store.payload(variable), 0);
        while let Some((earlier, space, bound)) = self.store.latest_entry(env) {
            self.store.work += 1;
            passed += u32::from(space == TY);
            if passed > index {
                return Ok(self.store.shift(bound, Depth::of(TY, passed)));
            }
            env = earlier;
        }
        Err(Stop::Bug("a type variable is not in its environment"))
    }

    /// The least supertype that is no variable.
    pub fn expose(&mut self, env: Term, mut ty: Term) -> Outcome<Term> {
        while self.store.kind(ty) == C::TypeVar {
            ty = self.bound_of(env, ty)?;
        }
        Ok(ty)
    }
}
