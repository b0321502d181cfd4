//! The rule library, with the indexes that the producer needs.

use super::names::{C, J, R};
use certify_kernel::library::Library;
use certify_kernel::rule::{Origin, Pattern, Role, Rule, Site};
use certify_kernel::signature::{ConId, Constructor, Depth, Param, SPACES};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// The most arguments that a constructor has, and the most inputs that a judgement has.
pub const MAX_ARGS: usize = 5;

/// A calculus or a translation of the rule library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct System(pub u16);

/// A rule in one system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId {
    system: u16,
    position: u16,
}

impl RuleId {
    pub fn system(self) -> System {
        System(self.system)
    }
}

/// A constructor or a judgement, with what its `@` lines say.
#[derive(Debug)]
pub struct Shape {
    pub declared: Constructor,
    pub kind: C,
    pub judgement: J,
    /// The leading arguments of a judgement that determine the others.
    pub inputs: usize,
    /// The first rule whose conclusion matches is the only one that can apply.
    pub commit: bool,
    /// The same goal hardly ever comes up twice, so it is not remembered.
    pub once: bool,
    /// Its rules say where a term can reduce.
    pub congruence: bool,
    /// It is a theorem, though it is written without `==>`.
    pub theorem: bool,
}

/// How a metavariable's value relates to the term at one of its sites. A value is kept under its parameters alone.
#[derive(Debug)]
pub struct SiteShape {
    /// For each space, `u32::MAX` if the value and the term agree on its variables, else 0.
    pub keep: Depth,
    /// The space of each parameter, and its index in the value.
    pub params: Vec<(usize, u32)>,
    pub param_depth: Depth,
}

#[derive(Debug)]
pub struct Instance {
    pub rule: &'static Rule,
    pub name: R,
    pub origin: Origin,
    /// The constructor that each argument of the conclusion must have, where the rule fixes it.
    pub heads: Vec<Option<ConId>>,
    pub sites: Vec<SiteShape>,
    /// The `where` clause of each metavariable.
    pub wheres: Vec<Option<&'static Pattern>>,
    /// If this is a congruence rule, the argument in which it reduces.
    pub reduces_in: Option<usize>,
}

#[derive(Debug, Default)]
struct Tables {
    instances: Vec<Instance>,
    by_name: FxHashMap<R, RuleId>,
    by_hash: FxHashMap<[u8; 32], RuleId>,
    /// The rules that the engine tries for each judgement, in order.
    by_form: Vec<Vec<RuleId>>,
    /// By judgement, and by the entry that the rule adds, or `Empty` for a closed judgement.
    weakenings: FxHashMap<(ConId, C), RuleId>,
    congruences: FxHashMap<(ConId, usize), RuleId>,
}

#[derive(Debug)]
pub struct Theory {
    pub library: &'static Library,
    pub shapes: Vec<Shape>,
    constructors: Vec<ConId>,
    forms: Vec<ConId>,
    /// Built when a system is first used, so that a small file starts fast.
    tables: Vec<OnceLock<Tables>>,
}

impl Theory {
    pub fn standard() -> Result<&'static Theory, String> {
        static STANDARD: OnceLock<Result<Theory, String>> = OnceLock::new();
        let load = || Theory::new(Library::standard().map_err(ToString::to_string)?);
        STANDARD.get_or_init(load).as_ref().map_err(Clone::clone)
    }

    fn new(library: &'static Library) -> Result<Theory, String> {
        let signature = &library.signature;
        let sort_of = |name: &str| signature.find(name).map_or(0, |con| signature.constructors[con].sort);
        let own = |name: &str, params: &[&str], note: &str| Constructor {
            name: name.into(),
            sort: sort_of("tm"),
            params: params.iter().map(|p| Param { sort: sort_of(p), binders: vec![], depth: Depth::ZERO }).collect(),
            notes: vec![note.into()],
            ..Constructor::default()
        };
        let own = [
            own("(ascribe)", &["tm", "ty"], "show 9 ($1 : $2)"),
            own("(text)", &["label"], "show 9 $1"),
            own("(mark)", &["tm"], "show 9 $1"),
        ];
        let shapes: Vec<Shape> = signature.constructors.iter().cloned().chain(own).map(shape).collect();
        let find = |name: &str| {
            shapes.iter().position(|shape| shape.declared.name == name).ok_or(format!("no rule file declares {name}"))
        };
        Ok(Theory {
            library,
            constructors: C::NAMED.iter().map(|(_, name)| find(name)).collect::<Result<_, _>>()?,
            forms: J::NAMED.iter().map(|(_, name)| find(name)).collect::<Result<_, _>>()?,
            tables: library.calculi.iter().map(|_| OnceLock::new()).collect(),
            shapes,
        })
    }

    pub fn con(&self, kind: C) -> ConId {
        self.constructors[kind as usize]
    }

    pub fn form(&self, judgement: J) -> ConId {
        self.forms[judgement as usize]
    }

    pub fn system(&self, name: &str) -> Option<System> {
        self.library.calculus(name).map(|index| System(index as u16))
    }

    pub fn system_name(&self, system: System) -> &'static str {
        &self.library.calculi[system.0 as usize].name
    }

    pub fn system_of(&self, system: System, role: Role) -> System {
        self.library.calculus_of(system.0 as usize, role).map_or(system, |calculus| System(calculus as u16))
    }

    pub fn instance(&self, rule: RuleId) -> &Instance {
        &self.tables(rule.system()).instances[rule.position as usize]
    }

    pub fn rule(&self, system: System, name: R) -> Option<RuleId> {
        self.tables(system).by_name.get(&name).copied()
    }

    /// The same rule in another system.
    pub fn counterpart(&self, rule: RuleId, system: System) -> Option<RuleId> {
        self.tables(system).by_hash.get(&self.instance(rule).rule.hash).copied()
    }

    pub fn rules(&self, system: System) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.tables(system).instances.len() as u16).map(move |position| RuleId { system: system.0, position })
    }

    pub fn rules_for(&self, system: System, form: ConId) -> &[RuleId] {
        &self.tables(system).by_form[form]
    }

    pub fn weakening(&self, system: System, form: ConId, entry: C) -> Option<RuleId> {
        self.tables(system).weakenings.get(&(form, entry)).copied()
    }

    pub fn congruence(&self, system: System, con: ConId, position: usize) -> Option<RuleId> {
        self.tables(system).congruences.get(&(con, position)).copied()
    }

    fn tables(&self, system: System) -> &Tables {
        self.tables[system.0 as usize].get_or_init(|| self.index(system))
    }

    fn index(&self, system: System) -> Tables {
        let mut tables = Tables { by_form: vec![Vec::new(); self.shapes.len()], ..Tables::default() };
        for (position, (rule, origin)) in (0..).zip(self.library.rules_of(system.0 as usize)) {
            let (id, instance) = (RuleId { system: system.0, position }, self.describe(rule, origin));
            let form = instance.rule.conclusion.form;
            tables.by_name.insert(instance.name, id);
            tables.by_hash.insert(instance.rule.hash, id);
            if instance.rule.origin == Origin::Admissible {
                tables.weakenings.insert((form, instance.heads[0].map_or(C::Empty, |con| self.shapes[con].kind)), id);
            } else if let (Some(position), Some(&Some(con))) = (instance.reduces_in, instance.heads.first()) {
                tables.congruences.insert((con, position), id);
            } else if !is_chosen_by_code(instance.name) {
                tables.by_form[form].push(id);
            }
            tables.instances.push(instance);
        }
        tables
    }

    fn describe(&self, rule: &'static Rule, origin: Origin) -> Instance {
        let clause = |meta: usize| rule.wheres.iter().find(|(its, _)| *its == meta).map(|(_, pattern)| pattern);
        let head = |pattern: &Pattern| match pattern {
            Pattern::Node { con, .. } => Some(*con),
            Pattern::Site(site) => match clause(rule.sites[*site].meta) {
                Some(Pattern::Node { con, .. }) => Some(*con),
                _ => self.variable_head(rule, rule.sites[*site].meta),
            },
            _ => None,
        };
        Instance {
            rule,
            name: R::from_name(&rule.name),
            origin,
            heads: rule.conclusion.args.iter().map(head).collect(),
            sites: rule.sites.iter().map(|site| self.site_shape(rule, site)).collect(),
            wheres: (0..rule.metas.len()).map(clause).collect(),
            reduces_in: self.congruence_position(rule),
        }
    }

    /// A metavariable that a premise looks up stands for a variable.
    fn variable_head(&self, rule: &Rule, meta: usize) -> Option<ConId> {
        let looked_up = rule.premises.iter().any(|premise| {
            let subject = match self.shapes[premise.form].judgement {
                J::Declares | J::Bounds | J::DeclaresType => &premise.args[1],
                J::IsVariable | J::IsTypeVariable => &premise.args[0],
                _ => return false,
            };
            matches!(subject, Pattern::Site(site) if rule.sites[*site].meta == meta)
        });
        let mut variables = self.library.signature.variables.iter().copied();
        variables.find(|&con| looked_up && self.shapes[con].declared.sort == rule.metas[meta].sort)
    }

    fn congruence_position(&self, rule: &Rule) -> Option<usize> {
        let [Pattern::Node { args: before, .. }, Pattern::Node { args: after, .. }] = &rule.conclusion.args[..] else {
            return None;
        };
        let meta =
            |pattern: &Pattern| if let Pattern::Site(site) = pattern { Some(rule.sites[*site].meta) } else { None };
        let is_congruence = self.shapes[rule.conclusion.form].congruence;
        before.iter().zip(after).position(|(before, after)| is_congruence && meta(before) != meta(after))
    }

    fn site_shape(&self, rule: &Rule, site: &Site) -> SiteShape {
        let variables = &self.library.signature.variables;
        let space_of = |sort: &usize| variables.iter().position(|&con| self.shapes[con].declared.sort == *sort);
        let spaces: Vec<usize> = rule.metas[site.meta].params.iter().filter_map(space_of).collect();
        let count = |spaces: &[usize], space: usize| spaces.iter().filter(|&&its| its == space).count() as u32;
        let params: Vec<(usize, u32)> =
            spaces.iter().enumerate().map(|(at, &space)| (space, count(&spaces[at + 1..], space))).collect();
        let param_depth = Depth(std::array::from_fn(|space| count(&spaces, space)));
        let keep = std::array::from_fn::<_, SPACES, _>(|space| {
            let mut own = params.iter().zip(&site.args).filter(|((its, _), _)| *its == space);
            let in_place = own.all(|(&(space, index), arg)| *arg == Pattern::Bound { space, index });
            if in_place && site.depth.0[space] == param_depth.0[space] { u32::MAX } else { 0 }
        });
        SiteShape { keep: Depth(keep), params, param_depth }
    }
}

/// The rules that take a decision. The engine never tries them by itself.
fn is_chosen_by_code(name: R) -> bool {
    matches!(
        name,
        R::SubRefl | R::SubTrans | R::SubTop | R::SubX | R::SubRecSelf | R::ValSubsumption | R::StructValUnfold
    )
}

fn shape(declared: Constructor) -> Shape {
    let has_note = |wanted: &str| declared.notes.iter().any(|note| note == wanted);
    let inputs = declared.notes.iter().find_map(|note| note.strip_prefix("inputs ")?.parse().ok());
    Shape {
        kind: C::from_name(&declared.name),
        judgement: J::from_name(&declared.name),
        inputs: inputs.unwrap_or(declared.params.len()),
        commit: has_note("commit"),
        once: has_note("once"),
        congruence: has_note("congruence"),
        theorem: has_note("theorem"),
        declared,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{TM, TY};

    #[test]
    fn the_rule_files_have_what_the_code_expects() {
        let theory = Theory::standard().unwrap();
        let signature = &theory.library.signature;
        assert_eq!([signature.variables[TM], signature.variables[TY]], [theory.con(C::Var), theory.con(C::TypeVar)]);
        for (_, name) in R::NAMED {
            assert!(theory.library.rules().any(|rule| rule.name == *name), "no rule is called {name}");
        }
        for shape in theory.shapes.iter().filter(|shape| shape.declared.form.is_empty()) {
            assert!(shape.declared.params.len() <= MAX_ARGS, "{}", shape.declared.name);
        }
        for rule in theory.library.rules() {
            assert!(rule.metas.len() <= crate::logic::matching::MAX_METAS, "{}", rule.name);
            assert!(rule.premises.len() <= crate::logic::engine::MAX_PREMISES, "{}", rule.name);
        }
    }

    #[test]
    fn a_calculus_has_each_name_and_each_rule_once() {
        let library = Library::parse(certify_kernel::library::RULE_FILES).unwrap();
        for (index, calculus) in library.calculi.iter().enumerate() {
            let rules: Vec<_> = library.rules_of(index).map(|(rule, _)| rule).collect();
            for (at, rule) in rules.iter().enumerate() {
                let twin = rules[..at].iter().find(|other| other.name == rule.name || other.hash == rule.hash);
                assert!(twin.is_none(), "{} has ({}) twice", calculus.name, rule.name);
                let has_calculus = |role| library.calculus_of(index, role).is_some();
                assert!(rule.premises.iter().all(|premise| has_calculus(premise.role)), "({})", rule.name);
            }
        }
    }
}
