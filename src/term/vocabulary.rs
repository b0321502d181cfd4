//! The constructors that terms are made of: those of a signature, and a few that never reach a certificate.

use super::depth::Depth;
use super::symbol::Symbol;
use certify_kernel::signature::{ConId, Constructor, ENV, JUDGEMENT, Kind, LABEL, Param, Signature, SortId};
use rustc_hash::FxHashMap;

/// A constructor or a judgement.
#[derive(Debug)]
pub struct Shape {
    pub declared: Constructor,
    pub symbol: Symbol,
    /// The binders that it puts over each argument.
    pub bound: Vec<Depth>,
    /// `@ annotation`: it steers a search, and a derivation has its first argument in its place.
    pub is_annotation: bool,
    /// `@ allocated`: only the environment that it stands in knows its type, though it has no variable.
    pub is_allocated: bool,
}

impl Shape {
    fn new(declared: Constructor) -> Shape {
        let has_note = |wanted: &str| declared.notes.iter().any(|note| note == wanted);
        Shape {
            symbol: Symbol::of(&declared.name),
            bound: declared.params.iter().map(|param| Depth::counting(&param.binders)).collect(),
            is_annotation: has_note("annotation"),
            is_allocated: has_note("allocated"),
            declared,
        }
    }

    pub fn has_note(&self, wanted: &str) -> bool {
        self.declared.notes.iter().any(|note| note == wanted)
    }

    /// The rest of the note that starts with this word.
    pub fn note(&self, word: &str) -> Option<&str> {
        self.declared.notes.iter().find_map(|note| note.strip_prefix(word)?.strip_prefix(' '))
    }
}

/// What the store reads of a [`Shape`] for each term that it makes. A table of these fits in the nearest cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traits {
    pub symbol: Symbol,
    pub arity: u8,
    /// If it is a variable: its space.
    pub space: Option<u8>,
    pub is_node: bool,
    pub is_environment: bool,
    pub has_environment: bool,
    pub is_sorted: bool,
    pub has_binders: bool,
    pub is_annotation: bool,
    pub is_allocated: bool,
}

impl Traits {
    fn of(shape: &Shape) -> Traits {
        Traits {
            symbol: shape.symbol,
            arity: shape.declared.params.len() as u8,
            space: if let Kind::Variable(space) = shape.declared.kind { Some(space as u8) } else { None },
            is_node: shape.declared.kind == Kind::Node,
            is_environment: shape.declared.sort == ENV,
            has_environment: shape.declared.params.iter().any(|param| param.sort == ENV),
            is_sorted: shape.declared.sorted,
            has_binders: shape.bound.iter().any(|&bound| bound != Depth::ZERO),
            is_annotation: shape.is_annotation,
            is_allocated: shape.is_allocated,
        }
    }
}

#[derive(Debug)]
pub struct Vocabulary {
    /// By [`ConId`]. Those of the signature come first.
    pub shapes: Vec<Shape>,
    pub(super) traits: Vec<Traits>,
    /// The constructor of variables, for each space.
    pub variables: Vec<ConId>,
    by_symbol: FxHashMap<Symbol, ConId>,
    /// The environment without entries, if there are environments.
    pub empty_environment: Option<ConId>,
    /// For each space, the entry that a binder of that space adds to an environment.
    pub(super) entries: Vec<Option<ConId>>,
}

impl Vocabulary {
    pub fn new(
        signature: &Signature,
        annotations: Vec<Constructor>,
        entries: &[Symbol],
        displaced: &[(ConId, Symbol)],
    ) -> Result<Vocabulary, String> {
        let for_printing = [wrapper("(text)", LABEL), wrapper("(mark)", JUDGEMENT)];
        let declared = signature.constructors.iter().cloned().chain(annotations).chain(for_printing);
        let mut shapes: Vec<Shape> = declared.map(Shape::new).collect();
        for &(con, symbol) in displaced {
            let freed = std::mem::replace(&mut shapes[con].symbol, symbol);
            shapes[con + 1..].iter_mut().filter(|shape| shape.symbol == symbol).for_each(|taker| taker.symbol = freed);
        }
        if shapes.len() > usize::from(u16::MAX) {
            return Err("there are too many declarations".into());
        }
        let mut by_symbol = FxHashMap::default();
        for (con, shape) in shapes.iter().enumerate() {
            if let Some(other) = by_symbol.insert(shape.symbol, con) {
                let names = [&shapes[other].declared.name, &shape.declared.name];
                return Err(format!("`{}` and `{}` have the same hash; rename one", names[0], names[1]));
            }
        }
        let empty_environment =
            shapes.iter().position(|shape| shape.declared.sort == ENV && shape.declared.params.is_empty());
        let entries = entries.iter().map(|entry| by_symbol.get(entry).copied()).collect();
        let traits = shapes.iter().map(Traits::of).collect();
        Ok(Vocabulary { shapes, traits, variables: signature.variables.clone(), by_symbol, empty_environment, entries })
    }

    pub fn find(&self, symbol: Symbol) -> Option<ConId> {
        self.by_symbol.get(&symbol).copied()
    }

    /// For a name that the code mentions. A test holds those to the rule files, so no input can make this fail.
    pub fn con(&self, symbol: Symbol) -> ConId {
        self.find(symbol).expect("the rule files declare each constructor and judgement that the code names")
    }

    /// In a sort of lists, it is the one that ends them.
    pub fn first_constant(&self, sort: SortId) -> Option<ConId> {
        let is_constant = |its: &Constructor| its.sort == sort && its.kind == Kind::Node && its.params.is_empty();
        self.shapes.iter().position(|shape| is_constant(&shape.declared))
    }

    /// The space of the variables of a sort, if it has any.
    pub fn space_of(&self, sort: SortId) -> Option<usize> {
        self.variables.iter().position(|&con| self.shapes[con].declared.sort == sort)
    }
}

/// A constructor that can stand anywhere, so it has the one sort that no term has.
fn wrapper(name: &str, holds: SortId) -> Constructor {
    Constructor {
        name: name.into(),
        sort: JUDGEMENT,
        kind: Kind::Node,
        params: vec![Param { sort: holds, binders: Vec::new(), depth: Default::default() }],
        notes: vec!["show 9 $1".into()],
        ..Constructor::default()
    }
}
