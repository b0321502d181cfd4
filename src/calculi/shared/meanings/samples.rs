//! Terms without regard for types: from the signature, and from the left sides of rules, laid over each other.

use crate::calculi::shared::TM;
use crate::calculi::shared::names::con;
use crate::term::{Depth, Schema, Store, Symbol, Term};
use crate::theory::{CalculusId, Theory};
use certify_kernel::rule::Pattern;
use certify_kernel::signature::{ConId, Constructor, Kind, LABEL, NUMBER, SortId};
use fastrand::Rng;
use std::collections::BTreeMap;

/// One that stands twice is twice as likely. Rules overlap where labels or numbers are the same, so they are few.
const LABELS: &[&str] = &["l", "l", "m"];
const NUMBERS: &[&str] = &["0", "0", "1", "1", "2", "-1", "1.5"];

/// A part of a rule that a term should match.
#[derive(Clone, Copy)]
struct Wish<'t> {
    schema: &'t Schema,
    pattern: &'t Pattern,
}

impl<'t> Wish<'t> {
    /// The same, with a metavariable replaced by its `where` clause. `None` if any term will do.
    fn spelled_out(self) -> Option<Wish<'t>> {
        let pattern = self.schema.meta_at(self.pattern).map_or(Some(self.pattern), |meta| self.schema.clause(meta))?;
        Some(Wish { pattern, ..self })
    }

    fn head(self) -> Option<ConId> {
        if let Pattern::Node { con, .. } = self.pattern { Some(*con) } else { None }
    }

    fn part(self, position: usize) -> Option<Wish<'t>> {
        let Pattern::Node { args, .. } = self.pattern else { return None };
        Wish { pattern: &args[position], ..self }.spelled_out()
    }
}

/// What the terms of one calculus are made of.
pub struct Materials<'t> {
    theory: &'t Theory,
    /// By sort: the constructors that the rules of the calculus mention, and all that there are.
    own: Vec<Vec<ConId>>,
    all: Vec<Vec<ConId>>,
    /// The terms that the conclusions of rules are about, by their heads.
    left_sides: BTreeMap<ConId, Vec<Wish<'t>>>,
    /// Those of the rules that allocate. Only they make a location that is in the store.
    allocating: Vec<Wish<'t>>,
}

impl<'t> Materials<'t> {
    /// With the left sides of the rules that conclude these judgements.
    pub fn new(theory: &'t Theory, calculus: CalculusId, forms: &[ConId]) -> Materials<'t> {
        let signature = &theory.library().signature;
        let has_leaf =
            |sort: SortId| [LABEL, NUMBER].contains(&sort) || theory.vocabulary.first_constant(sort).is_some();
        let is_usable =
            |its: &Constructor| its.kind == Kind::Node && its.params.iter().all(|param| has_leaf(param.sort));
        let mut all = vec![Vec::new(); signature.sorts.len()];
        for (con, declared) in signature.constructors.iter().enumerate().filter(|(_, declared)| is_usable(declared)) {
            all[declared.sort].push(con);
        }
        let grammar = theory.grammar(Some(calculus), true);
        let own = all.iter().map(|cons| cons.iter().copied().filter(|&con| !grammar.syntax[con].is_foreign).collect());
        let mut materials =
            Materials { theory, own: own.collect(), all, left_sides: BTreeMap::new(), allocating: vec![] };
        let rules = theory.rules(calculus).map(|id| &theory.rule(id).schema);
        rules.filter(|schema| forms.contains(&schema.rule.conclusion.form)).for_each(|schema| materials.add(schema));
        materials
    }

    fn add(&mut self, schema: &'t Schema) {
        let shapes = self.theory.shapes();
        let conclusion = &schema.rule.conclusion;
        let subject = shapes[conclusion.form].declared.params.iter().position(|param| param.sort == self.term_sort());
        let wish = subject.and_then(|at| Wish { schema, pattern: &conclusion.args[at] }.spelled_out());
        let Some((wish, head)) = wish.and_then(|wish| Some((wish, wish.head()?))) else { return };
        self.left_sides.entry(head).or_default().push(wish);
        if schema.rule.premises.iter().any(|premise| shapes[premise.form].symbol == Symbol::of("allocates")) {
            self.allocating.push(wish);
        }
    }

    fn term_sort(&self) -> SortId {
        self.declared(self.theory.vocabulary.variables[TM]).sort
    }

    fn declared(&self, con: ConId) -> &'t Constructor {
        &self.theory.shapes()[con].declared
    }
}

pub struct Sampler<'a, 't> {
    pub materials: &'a Materials<'t>,
    pub store: &'a mut Store<'t>,
    pub rng: &'a mut Rng,
    /// The type of the calculus's numbers. Most operators want it twice.
    pub usual_type: Term,
    /// A method or an operator shows which one was taken only if it gives a constant.
    pub prefers_functions: bool,
    pub has_one_label: bool,
    /// Some rules want one number twice.
    pub latest_number: Option<Term>,
}

impl<'t> Sampler<'_, 't> {
    pub fn term(&mut self, scope: Depth, height: usize) -> Term {
        self.of_sort(self.materials.term_sort(), scope, height, Vec::new())
    }

    pub fn ty(&mut self, height: usize) -> Term {
        self.of_sort(self.store.shape(self.usual_type).declared.sort, Depth::ZERO, height, Vec::new())
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        self.rng.choice(items).copied()
    }

    /// Where the wishes disagree, the earlier one has its way.
    fn of_sort(&mut self, sort: SortId, scope: Depth, height: usize, mut wishes: Vec<Wish<'t>>) -> Term {
        let materials = self.materials;
        if [LABEL, NUMBER].contains(&sort) {
            return self.atom(sort, &wishes);
        }
        let wants_location =
            wishes.first().and_then(|wish| wish.head()) == materials.theory.vocabulary.find(con::LOCATION);
        if wants_location && !self.one_in(6) {
            if let Some(variable) = self.one_in(3).then(|| self.variable(sort, scope)).flatten() {
                return variable;
            }
            wishes = Vec::from_iter(self.pick(&materials.allocating).filter(|_| height > 0 || !self.one_in(3)));
        }
        if sort == materials.term_sort() && !self.prefers_functions && self.one_in(16) {
            return self.term_without_subterms(scope);
        }
        let wants_redex = sort == materials.term_sort() && height > 0 && !self.one_in(3);
        if wishes.is_empty() && wants_redex {
            wishes.extend(self.rng.choice(materials.left_sides.values()).and_then(|alike| self.pick(alike)));
        }
        let con = match wishes.iter().find_map(|wish| wish.head()) {
            Some(con) => con,
            None => match self.leaf(sort, scope, height) {
                Some(leaf) => return leaf,
                None => self.constructor(sort, height),
            },
        };
        wishes.retain(|wish| wish.head() == Some(con));
        if height > 0 && self.rng.bool() {
            wishes.extend(materials.left_sides.get(&con).and_then(|alike| self.pick(alike)));
        }
        self.node(con, scope, height, &wishes)
    }

    /// It stands in place of whatever a rule wishes for, and may have the right type all the same.
    fn term_without_subterms(&mut self, scope: Depth) -> Term {
        let materials = self.materials;
        let type_sort = self.store.shape(self.usual_type).declared.sort;
        let has_only_types = |con: &&ConId| materials.declared(**con).params.iter().all(|it| it.sort == type_sort);
        let fitting = Vec::from_iter(materials.own[materials.term_sort()].iter().filter(has_only_types).copied());
        match self.pick(&fitting) {
            Some(con) => self.node(con, scope, 1, &[]),
            None => self.constant(),
        }
    }

    fn node(&mut self, con: ConId, scope: Depth, height: usize, wishes: &[Wish<'t>]) -> Term {
        let shape = &self.materials.theory.shapes()[con];
        let mut args = Vec::new();
        for (position, param) in shape.declared.params.iter().enumerate() {
            let wishes = wishes.iter().filter_map(|wish| wish.part(position)).collect();
            let is_list = self.materials.all[param.sort].iter().any(|&cell| self.materials.declared(cell).sorted);
            let below = if is_list && !shape.declared.sorted { height } else { height.saturating_sub(1) };
            // The first argument is the one that is run, and the functions beside it tell the runs apart.
            let below = if self.prefers_functions && position > 0 && !is_list { 0 } else { below };
            args.push(self.of_sort(param.sort, scope.plus(shape.bound[position]), below, wishes));
        }
        if let (true, &[label, .., rest]) = (shape.declared.sorted, &args[..])
            && self.store.cells(rest).first().is_some_and(|next| self.store.text(next[0]) <= self.store.text(label))
        {
            return rest;
        }
        self.store.make_con(con, &args)
    }

    fn atom(&mut self, sort: SortId, wishes: &[Wish]) -> Term {
        let (symbol, texts) = if sort == LABEL { (Symbol::LABEL, LABELS) } else { (Symbol::NUMBER, NUMBERS) };
        let text = match wishes.first().map(|wish| wish.pattern) {
            Some(Pattern::Atom(text)) => text,
            _ if sort == LABEL && self.has_one_label => texts[0],
            _ if sort == NUMBER
                && let Some(latest) = self.latest_number.take()
                && self.one_in(3) =>
            {
                return latest;
            }
            _ => texts[self.rng.usize(..texts.len())],
        };
        let atom = self.store.atom(symbol, text);
        if sort == NUMBER {
            self.latest_number = Some(atom);
        }
        atom
    }

    fn variable(&mut self, sort: SortId, scope: Depth) -> Option<Term> {
        let space = self.store.vocabulary.space_of(sort)?;
        let index = self.rng.choice(0..scope.0[space])?;
        Some(self.store.variable(space, if self.rng.bool() { 0 } else { index }))
    }

    /// The small terms that should be more frequent than the signature makes them.
    fn leaf(&mut self, sort: SortId, scope: Depth, height: usize) -> Option<Term> {
        let is_term = sort == self.materials.term_sort();
        if is_term && self.prefers_functions && (height == 0 || self.rng.bool()) {
            let constant = self.constant();
            return Some(self.store.make(con::FUN, &[self.usual_type, constant]));
        }
        if let Some(variable) =
            self.one_in(if height == 0 { 3 } else { 5 }).then(|| self.variable(sort, scope)).flatten()
        {
            return Some(variable);
        }
        if is_term {
            return (height == 0 && !self.one_in(3)).then(|| self.constant());
        }
        (sort == self.store.shape(self.usual_type).declared.sort && !self.one_in(3)).then_some(self.usual_type)
    }

    fn constant(&mut self) -> Term {
        let number = self.atom(NUMBER, &[]);
        match self.rng.u32(..4) {
            0 => self.store.make(con::TRUE, &[]),
            1 => self.store.make(con::FALSE, &[]),
            _ => self.store.make(con::LITERAL, &[self.usual_type, number]),
        }
    }

    /// Now and then it is one of another calculus, which a certificate may well have.
    fn constructor(&mut self, sort: SortId, height: usize) -> ConId {
        let materials = self.materials;
        let is_own = !self.one_in(40);
        let may_go_on = self.rng.bool();
        let fits = |con: &ConId| {
            let declared = materials.declared(*con);
            height > 0 || declared.params.is_empty() || declared.sorted && may_go_on
        };
        let fitting = |cons: &[ConId]| Vec::from_iter(cons.iter().copied().filter(fits));
        let own = self.pick(&fitting(&materials.own[sort])).filter(|_| is_own);
        own.or_else(|| self.pick(&fitting(&materials.all[sort]))).expect("each sort that is asked for has a constant")
    }
}

/// The term with one part replaced by a part of that part, or by a constant.
pub fn smaller(store: &mut Store, term: Term, scope: Depth) -> Vec<Term> {
    let shape = store.shape(term);
    let mut parts = store.children(term).to_vec();
    let mut visited = 0;
    while let Some(&part) = parts.get(visited) {
        parts.extend(store.children(part));
        visited += 1;
    }
    parts
        .extend((!parts.is_empty()).then(|| [con::TRUE, con::BOOL].map(|leaf| store.make(leaf, &[]))).iter().flatten());
    parts.retain(|&part| store.shape(part).declared.sort == shape.declared.sort && store.reach(part).within(scope));
    for (position, &bound) in shape.bound.iter().enumerate() {
        let mut args = store.children(term).to_vec();
        for part in smaller(store, args[position], scope.plus(bound)) {
            args[position] = part;
            parts.push(store.rebuild(term, &args));
        }
    }
    parts
}
