//! What the user can choose about a check.

use crate::terminal::Palette;
use crate::theory::Calculus;
use certify_kernel::Policy;

pub const DEFAULT_FUEL: u64 = 1_000_000;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Produce and accept only printed and auxiliary rules.
    pub strict: bool,
    /// Certify the theorem instances as well as the source judgements.
    pub translate: bool,
    /// Which translation the instances are about, if not the usual one: `objects` or `variant-objects`.
    pub to: Option<String>,
    /// How many steps a statement may take before it gives up.
    pub fuel: u64,
    /// Accept a certificate that uses an unsound variant.
    pub allow_unsound: bool,
    pub unicode: bool,
    /// Report each step of a run.
    pub trace: bool,
    /// Keep in the [`crate::Report`] what it takes to draw the source, and the statements that do not hold.
    pub for_showing: bool,
    /// Print each claim in a [`crate::Verification`]. Without this they are verified and counted.
    pub list_claims: bool,
    /// Print the type and the value of each statement in a [`crate::Report`]. Without this only its verdict is sure to be there.
    pub describe: bool,
    /// How many threads may work on one file or certificate. No result depends on it.
    pub threads: usize,
    /// The colours of diagnostics. Leave it plain for a report that is to become JSON or a web page.
    pub palette: Palette,
    /// The calculus that a certificate is about, if it is a user's. A source that names the rule file by the path that
    /// it was loaded from gets it too, so that the file is not read again.
    pub rules: Option<Calculus>,
    /// A limit on the work of a statement below the usual one, for an editor that wants a first answer soon.
    pub(crate) most_work: u64,
    /// Among the theorem instances are those that the first release did not have.
    pub(crate) optional_instances: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strict: false,
            translate: true,
            to: None,
            fuel: DEFAULT_FUEL,
            allow_unsound: false,
            unicode: false,
            trace: false,
            for_showing: false,
            list_claims: true,
            describe: true,
            threads: 1,
            palette: Palette::Plain,
            rules: None,
            most_work: u64::MAX,
            optional_instances: true,
        }
    }
}

impl Options {
    pub(crate) fn policy(&self) -> Policy {
        Policy { strict: self.strict, allow_unsound: self.allow_unsound }
    }
}
