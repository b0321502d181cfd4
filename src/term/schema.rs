//! A rule, with what matching needs to know of its metavariables.

use super::depth::{Depth, SpaceSet};
use super::store::{Store, Term};
use super::vocabulary::Vocabulary;
use certify_kernel::rule::{Guard, GuardedRule, Pattern, Purpose, Rule, Site};

#[derive(Debug)]
pub struct Schema {
    pub rule: Rule,
    pub guards: Vec<Guard>,
    /// The sites for which a node has one more argument each, after those of its conclusion.
    pub witnesses: Vec<usize>,
    pub purpose: Purpose,
    pub sites: Vec<SiteShape>,
    /// By site.
    pub(super) shortcuts: Vec<Shortcut>,
    /// For each metavariable, the index of its `where` clause.
    clauses: Vec<Option<usize>>,
}

/// How a metavariable's value relates to the term at one of its sites. A value is kept under its parameters alone.
#[derive(Debug)]
pub struct SiteShape {
    /// For each space, `u32::MAX` if the value and the term agree on its variables, else 0.
    pub keep: Depth,
    /// The space of each parameter, and its index in the value.
    pub params: Vec<(usize, u32)>,
    pub param_depth: Depth,
    /// The binders of the rule that are in scope at the site.
    pub depth: Depth,
}

/// At most sites, the term is just the value of the metavariable. This is all that it takes to see that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub meta: u8,
    /// The value and the term differ only in variables of these spaces, unless the site has a suffix.
    pub moved: SpaceSet,
    pub has_suffix: bool,
    pub determines: bool,
    pub has_clause: bool,
}

impl Schema {
    pub fn new(vocabulary: &Vocabulary, guarded: GuardedRule) -> Schema {
        let sites: Vec<SiteShape> =
            (0..guarded.rule.sites.len()).map(|site| SiteShape::new(vocabulary, &guarded, site)).collect();
        let GuardedRule { rule, guards, witnesses, purpose, .. } = guarded;
        let clause_of = |meta: usize| rule.wheres.iter().position(|(its, _)| *its == meta);
        let clauses: Vec<Option<usize>> = (0..rule.metas.len()).map(clause_of).collect();
        let shortcut = |(site, shape): (&Site, &SiteShape)| Shortcut {
            meta: site.meta as u8,
            moved: SpaceSet::having(&shape.keep.0, |keep| keep == 0),
            has_suffix: !site.suffix.is_empty(),
            determines: site.determines,
            has_clause: clauses[site.meta].is_some(),
        };
        let shortcuts = rule.sites.iter().zip(&sites).map(shortcut).collect();
        Schema { rule, guards, witnesses, purpose, sites, shortcuts, clauses }
    }

    /// The form that a `where` clause gives this metavariable.
    pub fn clause(&self, meta: usize) -> Option<&Pattern> {
        self.clauses[meta].map(|clause| &self.rule.wheres[clause].1)
    }

    /// The value that the term at a site gives its metavariable.
    #[inline]
    pub fn value_at(&self, store: &mut Store, site: usize, term: Term) -> Option<Term> {
        let is_unmoved = store.loose(term).and(self.shortcuts[site].moved).is_empty();
        if is_unmoved { Some(term) } else { self.moved_value_at(store, site, term) }
    }

    fn moved_value_at(&self, store: &mut Store, site: usize, term: Term) -> Option<Term> {
        let moved = self.shortcuts[site].moved;
        let shape = &self.sites[site];
        let site = &self.rule.sites[site];
        store.replace_among(term, moved, &Depth::ZERO, &mut |store, space, index| {
            let param = || site.args.iter().position(|arg| *arg == Pattern::Bound { space, index });
            let index = match index.checked_sub(shape.depth.0[space]) {
                Some(outer) => outer + shape.param_depth.0[space],
                None => shape.params[param()?].1,
            };
            Some(store.variable(space, index))
        })
    }

    /// The metavariable that a pattern is, if it is one.
    pub fn meta_at(&self, pattern: &Pattern) -> Option<usize> {
        if let Pattern::Site(site) = pattern { Some(self.rule.sites[*site].meta) } else { None }
    }
}

impl SiteShape {
    fn new(vocabulary: &Vocabulary, guarded: &GuardedRule, site: usize) -> SiteShape {
        let depth = Depth(guarded.binders_over(site));
        let site = &guarded.rule.sites[site];
        if site.args.is_empty() {
            let keep = Depth(depth.0.map(|binders| if binders == 0 { u32::MAX } else { 0 }));
            return SiteShape { keep, params: Vec::new(), param_depth: Depth::ZERO, depth };
        }
        let sorts = guarded.rule.metas[site.meta].params.iter();
        let spaces: Vec<usize> = sorts.filter_map(|&sort| vocabulary.space_of(sort)).collect();
        let count = |spaces: &[usize], space: usize| spaces.iter().filter(|&&its| its == space).count() as u32;
        let params: Vec<(usize, u32)> =
            spaces.iter().enumerate().map(|(at, &space)| (space, count(&spaces[at + 1..], space))).collect();
        let param_depth = Depth::counting(&spaces);
        let keep = Depth(std::array::from_fn(|space| {
            let mut own = params.iter().zip(&site.args).filter(|((its, _), _)| *its == space);
            let in_place = own.all(|(&(space, index), arg)| *arg == Pattern::Bound { space, index });
            if in_place && depth.0[space] == param_depth.0[space] { u32::MAX } else { 0 }
        }));
        SiteShape { keep, params, param_depth, depth }
    }
}
