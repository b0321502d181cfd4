//! The calculi that users write. They have only their rules, so nothing here names a constructor or takes a decision.

mod environments;
mod load;
mod messages;
mod outline;
mod program;
mod syntax;

pub use load::{LoadMessage, NOTES, load_rules};
pub use messages::Writer;
pub use outline::{Outliner, Phrase, Reason};
pub use program::insight::insight;
pub use program::{UserProgram, prover_for};
#[cfg(any(test, fuzzing))]
pub use syntax::round_trip::read_and_print;
pub use syntax::{parse_program, recovery, rule_file_of, with_parser};
