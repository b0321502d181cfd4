//! Builds derivations from the rules of a theory, within limits. Nothing here is trusted.

mod budget;
mod decisions;
mod filing;
mod folding;
mod goal;
mod nodes;
mod outcome;
mod prover;
pub mod tabling;
mod weakening;

pub use decisions::{ByRules, Decisions, Premise};
pub use folding::{Derivations, Drawn, Folding, RuleKind};
pub use goal::Goal;
pub use nodes::{Derivation, Nodes};
pub use outcome::{Failure, Limit, Outcome, Stop};
pub use prover::{Checkpoint, Prover, Trail, is_no};
