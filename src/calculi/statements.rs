//! What checking a file needs of its calculus, whether that is built in or comes from a rule file.

use super::partial::PartialStep;
use super::setback::Setback;
use crate::certificate::Refuted;
use crate::derive::{Checkpoint, Derivation, Prover};
use crate::notation::Names;
use crate::notation::source::Span;
use crate::theory::TheoryRule;

/// What can be told of a statement before it is derived.
#[derive(Clone, Copy)]
pub struct Heading {
    pub keyword: &'static str,
    pub span: Span,
    /// It holds if the search finds no derivation, and the certificate says nothing of it.
    pub is_rejection: bool,
    /// Later statements depend on it. On any other statement they do not.
    pub is_declaration: bool,
}

pub struct TheoremInstance {
    pub name: String,
    pub derivation: Derivation,
    /// False for "up to type annotations".
    pub exact: bool,
}

/// What a report says of a statement that holds.
#[derive(Default)]
pub struct Description {
    pub ty: Option<String>,
    pub value: Option<String>,
    pub steps: Option<u64>,
    /// In place of the value, for a run that does not end in one.
    pub remark: Option<String>,
    pub trace: Vec<String>,
    /// What each `_` of the statement stands for.
    pub found: Vec<String>,
    /// For a `reject` that the certificate refutes: why there is no derivation.
    pub rejection: Option<String>,
}

/// The statements of one file. They are taken in order, and each is either accepted or abandoned.
pub trait Statements<'t> {
    /// A statement that holds in its own calculus.
    type Derived;

    fn prover(&self) -> &Prover<'t>;

    fn prover_mut(&mut self) -> &mut Prover<'t>;

    fn names(&self) -> &Names;

    fn headings(&self) -> Vec<Heading>;

    /// Gives the next statement its fuel.
    fn start(&mut self) -> Checkpoint;

    /// A declaration that holds gives `None`.
    fn derive(&mut self, index: usize) -> Result<Option<Self::Derived>, Setback>;

    /// The derivations that say what the statement says.
    fn claims(derived: &Self::Derived) -> &[Derivation];

    fn theorems(&mut self, derived: &Self::Derived, span: Span) -> Result<Vec<TheoremInstance>, Setback>;

    fn accept(&mut self, derived: Self::Derived, line: usize) -> Description;

    /// How far a statement came that is about to be abandoned. `claims` are its own, if it got that far.
    fn partial_derivation(&mut self, claims: &[Derivation]) -> Vec<PartialStep>;

    /// Gives up what a statement has built since it started.
    fn abandon(&mut self, start: Checkpoint);

    /// Why `--strict` refuses a statement that needs this rule.
    fn not_strict(&self, rule: &TheoryRule) -> String;

    /// Frees what is remembered only for speed, and gives what the accepted statements deny.
    fn finish(&mut self) -> Refuted;
}
