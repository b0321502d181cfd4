//! The decisions of the typing and subtyping algorithms. The engine does the rest from the rule files.

mod bidirectional;
mod explain;
mod preservation;
mod subtyping;
mod terms;

pub use explain::{Explainer, culprit};
