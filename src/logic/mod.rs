//! Terms and derivations, and the engine that builds derivations from the rule files. Nothing here is trusted.

mod engine;
mod environment;
mod matching;
mod names;
mod prover;
mod store;
mod substitute;
mod theory;
mod weakening;

pub use engine::Goal;
pub use matching::Bindings;
pub use names::{C, J, R};
pub use prover::{Failure, Limit, Outcome, Proof, Prover, Stop};
pub use store::{Store, Term};
pub use theory::{Instance, RuleId, System, Theory};

pub use certify_kernel::signature::Depth;

/// The spaces of term variables and of type variables.
pub const TM: usize = 0;
pub const TY: usize = 1;
/// That of row variables, which no file can name.
pub const RV: usize = 2;

/// Runs `body` with room on the stack. Every function that recurses on user input goes through here.
pub fn with_stack<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 8 * 1024 * 1024, body)
}
