//! Writing certificates, and reading them back: as bytes, as JSON, and as terms to print or compare.

mod comparison;
mod document;
mod encoder;
mod export;
mod hints;
mod images;
mod import;
mod joining;
mod json;
mod needed;
mod objects;
mod refuted;
pub(crate) mod stated;
mod whole;

pub(crate) use comparison::Comparison;
pub use document::{Abbreviation, Claim, Document, NodeEntry, RuleEntry, TermEntry};
pub(crate) use document::{FORMAT, version_of};
pub(crate) use export::export;
#[cfg(any(test, fuzzing))]
pub(crate) use export::export_unclaimed;
pub(crate) use import::{Context, Import};
pub(crate) use joining::{Contribution, Joint};
pub(crate) use json::Json;
pub(crate) use refuted::{DeniedClaim, Refuted, RefutedGoal};
pub(crate) use whole::Whole;
