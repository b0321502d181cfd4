//! Statements as they are written. Nodes live in flat tables, so that dropping a deep tree takes no stack.

use crate::calculi::shared::language::{Feature, Language};
use crate::notation::source::Span;
use crate::term::Symbol;
use std::any::Any;

#[derive(Clone, Copy, Debug)]
pub struct TypeId(pub usize);

#[derive(Clone, Copy, Debug)]
pub struct TermId(pub usize);

/// One introduction of a name: by a binder, or by `type`, `def` or `assume`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binder(pub usize);

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    /// Empty if the user has not written it.
    pub span: Span,
    pub space: usize,
    pub used: bool,
    /// The constructor that each use of it stands in.
    pub wrapper: Option<Symbol>,
    /// For the `X` of `λX. b`, which may be a term or a type.
    pub as_type: Option<TypeReading>,
    /// Those of `type Pair(A, B)`.
    pub parameters: Vec<Binder>,
}

/// The type variable that a parameter may turn out to be, and the type that its name means otherwise.
#[derive(Clone, Copy, Debug)]
pub struct TypeReading {
    pub variable: Binder,
    pub hides: Option<Binder>,
}

/// Labels are kept as their place in the source.
pub type Label = Span;

#[derive(Clone, Debug)]
pub struct Component {
    pub label: Label,
    pub variance: Option<Symbol>,
    pub ty: TypeId,
}

pub enum WrittenType {
    Name(Binder),
    /// An abbreviation with a type for each of its parameters.
    Instance(Binder, Vec<TypeId>),
    /// The variable of an `open`, in the result type that must not mention it.
    Escaped(Binder),
    Constant(Symbol),
    Arrow(TypeId, TypeId),
    Object(Vec<Component>),
    Record(Vec<Component>),
    /// A binder without a bound, such as `mu`.
    Binding(Symbol, Binder, TypeId),
    Quantified(Symbol, Bounded, TypeId),
    /// A constructor of one type.
    Applied(Symbol, TypeId),
    Built(Built),
    /// A form that only its paper knows.
    Own(Box<dyn Any + Send + Sync>),
}

/// `X <: A`, or `X` for `X <: Top`.
#[derive(Clone, Copy, Debug)]
pub struct Bounded {
    pub variable: Binder,
    pub bound: Option<TypeId>,
}

/// `x: A`, or `x`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub variable: Binder,
    pub annotation: Option<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub label: Label,
    /// `None` for a field.
    pub self_parameter: Option<Parameter>,
    pub body: TermId,
}

pub enum WrittenTerm {
    Name(Binder),
    /// Its type, whether it is negative, and its digits.
    Number(Symbol, bool, Span),
    Constant(Symbol),
    Binary(Symbol, TermId, TermId),
    Negation(TermId),
    If(TermId, TermId, TermId),
    Fun(Parameter, TermId),
    App(TermId, TermId),
    /// Without a parameter, `(a; b)`.
    Let(Option<Parameter>, TermId, TermId),
    Ascribe(TermId, TypeId),
    Object(Vec<Method>),
    Select(TermId, Label),
    /// With `(Y <: A, y: Y)`, if it is written.
    Update(TermId, Option<(Bounded, Parameter)>, Method),
    Record(Vec<(Label, TermId)>),
    Fold(TypeId, TermId),
    Fun2(Bounded, TermId),
    Pack {
        hidden: Bounded,
        witness: TypeId,
        body: TermId,
        interface: Option<TypeId>,
    },
    Open(Opening),
    /// A constructor that binds nothing, and whose arguments are all written and guide nothing.
    Plain(Symbol, Vec<Argument>),
    Built(Built),
    /// A form that only its paper knows.
    Own(Box<dyn Any + Send + Sync>),
}

#[derive(Clone, Copy, Debug)]
pub enum Argument {
    Term(TermId),
    Type(TypeId),
    Label(Label),
    Constant(Symbol),
}

/// `name(a, x. b)`: a constructor that a user's rule file declares. Each argument has its binders.
pub struct Built {
    pub constructor: Symbol,
    pub arguments: Vec<(Vec<Binder>, Part)>,
}

#[derive(Clone, Copy)]
pub enum Part {
    /// A term of any sort but those below.
    Term(TermId),
    Type(TypeId),
    Label(Label),
    /// Whether it is negative, and its digits.
    Number(bool, Span),
}

#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub package: TermId,
    pub hidden: Bounded,
    pub contents: Parameter,
    pub body: TermId,
    pub result: Option<TypeId>,
}

/// What `check` and `reject` are given.
#[derive(Clone, Copy, Debug)]
pub enum Assertion {
    Subtype(TypeId, TypeId),
    Typing(TermId, Option<TypeId>),
    Reduces(TermId, TermId),
    /// Only the untyped calculus has no type here.
    Equation(TermId, TermId, Option<TypeId>),
}

#[derive(Clone, Copy, Debug)]
pub enum Statement {
    Type(Binder, TypeId),
    Def(Binder, TermId),
    Assume(Binder, TypeId),
    Check(Assertion),
    Reject(Assertion),
    Eval(TermId, Option<TermId>),
    Normalize(TermId, Option<TermId>),
    Diverges(TermId),
    Stuck(TermId),
}

pub struct File {
    pub language: &'static Language,
    /// It has a `calculus` statement.
    pub names_its_calculus: bool,
    pub statements: Vec<(Statement, Span)>,
    pub types: Vec<(WrittenType, Span)>,
    pub terms: Vec<(WrittenTerm, Span)>,
    pub names: Vec<Name>,
}

impl File {
    pub fn parameters_of(&self, name: Binder) -> &[Binder] {
        &self.names[name.0].parameters
    }

    /// Whether it has a number or a Boolean.
    pub fn has_constants(&self) -> bool {
        self.terms.iter().any(|(term, _)| matches!(term, WrittenTerm::Number(..) | WrittenTerm::Constant(_)))
    }

    /// What to tell the author, if the file may be meant for a calculus without types.
    pub fn untyped_advice(&self) -> Option<String> {
        let untyped =
            Language::plain().find(|language| language.has(Feature::Untyped) && !language.has(Feature::Store))?;
        let looks_untyped = !self.names_its_calculus && self.types.is_empty();
        looks_untyped
            .then(|| format!("this file has no types: if it is meant so, add `calculus {untyped}` as its first line"))
    }
}

impl Statement {
    pub fn is_declaration(&self) -> bool {
        matches!(self, Statement::Type(..) | Statement::Def(..) | Statement::Assume(..))
    }

    pub fn keyword(&self) -> &'static str {
        match self {
            Statement::Type(..) => "type",
            Statement::Def(..) => "def",
            Statement::Assume(..) => "assume",
            Statement::Check(_) => "check",
            Statement::Reject(_) => "reject",
            Statement::Eval(..) => "eval",
            Statement::Normalize(..) => "normalize",
            Statement::Diverges(_) => "diverges",
            Statement::Stuck(_) => "stuck",
        }
    }
}
