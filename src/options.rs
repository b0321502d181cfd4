//! What the user can choose about a check.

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
    /// How many threads the kernel may use for one certificate.
    pub threads: usize,
}

impl Default for Options {
    fn default() -> Options {
        let (strict, allow_unsound, unicode, trace) = Default::default();
        Options { strict, translate: true, to: None, fuel: DEFAULT_FUEL, allow_unsound, unicode, trace, threads: 1 }
    }
}

impl Options {
    pub(crate) fn policy(&self) -> Policy {
        Policy { strict: self.strict, allow_unsound: self.allow_unsound }
    }
}
