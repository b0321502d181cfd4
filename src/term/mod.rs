//! Terms of any signature: the hash-consed store, substitution, and the matching of a rule's patterns.

mod depth;
mod matching;
mod schema;
mod store;
mod symbol;
mod vocabulary;
mod well_formed;

pub use depth::Depth;
pub use matching::{Bindings, Instance, Schedule, Undecidable};
pub use schema::Schema;
pub use store::{Hint, NEW_ENTRY_WORK, Parts, Store, Term, newest, padded, widened};
pub use symbol::Symbol;
pub use vocabulary::{Shape, Vocabulary};
pub use well_formed::WellFormed;

/// Runs `body` with room on the stack. Every function that recurses on user input goes through here.
pub fn with_stack<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 8 * 1024 * 1024, body)
}
