//! A library of rule files as the producer uses it: indexed rules, modes, and how terms are written.
//!
//! A [`Theory`] is an owned value. Stores and provers borrow one, so several can live in one process.

mod alterations;
mod calculus;
mod condition;
mod demands;
mod dialect;
mod grammar;
mod index;
mod mode;
mod plans;
pub mod productions;
mod rule;
mod sieve;
mod syntax;
pub mod template;
pub mod topic;

pub use alterations::Alterations;
pub use calculus::Calculus;
pub use condition::{Closed, Test};
pub use dialect::Dialect;
pub use grammar::Grammar;
pub use mode::Mode;
pub use plans::{PlannedAlternative, PlannedRule, PlannedTheorem, Plans};
pub use rule::{CalculusId, RuleId, RuleName, TheoryRule, USER_ORIGIN, origin_name, origin_names};
pub use sieve::{Candidates, Sieve};
pub use syntax::{Case, Series, Syntax};

use crate::term::{Shape, Symbol, Vocabulary};
use certify_kernel::library::Library;
use certify_kernel::rule::Role;
use certify_kernel::signature::{ConId, Constructor};
use index::{Extension, Index};
use productions::{GrammarFault, Productions};
use std::borrow::Cow;
use std::sync::OnceLock;

/// What the code that goes with some calculi adds to their rule files.
#[derive(Default)]
pub struct Supplement {
    /// Constructors that steer a search, and are erased from derivations.
    pub annotations: Vec<Constructor>,
    /// Rules that the code chooses. The search from the rules never tries them by itself.
    pub chosen_rules: Vec<RuleName>,
    /// By calculus. One that has none gets the default.
    pub dialects: Vec<Dialect>,
    /// For each space, the entry that a binder of that space adds to an environment.
    pub entries: Vec<Symbol>,
    /// Each built-in declaration whose name a user has taken, with that name. To the code, the name still means it.
    pub displaced: Vec<(ConId, Symbol)>,
}

#[derive(Debug)]
pub struct Theory {
    library: Cow<'static, Library>,
    pub vocabulary: Vocabulary,
    /// By [`ConId`].
    modes: Vec<Mode>,
    dialects: Vec<Dialect>,
    chosen_rules: Vec<RuleName>,
    /// By calculus. This and the grammars are built when first used, so that a small file starts fast.
    indexes: Vec<OnceLock<Index>>,
    /// By calculus, and then one for none. Each has a second form for claims.
    grammars: Vec<[OnceLock<Grammar>; 2]>,
    productions: OnceLock<Result<Productions, Vec<GrammarFault>>>,
}

impl Theory {
    pub fn load(library: Cow<'static, Library>, supplement: Supplement) -> Result<Theory, String> {
        let Supplement { annotations, chosen_rules, mut dialects, entries, displaced } = supplement;
        let vocabulary = Vocabulary::new(&library.signature, annotations, &entries, &displaced)?;
        dialects.resize_with(library.calculi.len(), Dialect::default);
        Ok(Theory {
            modes: vocabulary.shapes.iter().map(Mode::new).collect(),
            grammars: (0..=library.calculi.len()).map(|_| Default::default()).collect(),
            indexes: library.calculi.iter().map(|_| OnceLock::new()).collect(),
            productions: OnceLock::new(),
            library,
            vocabulary,
            dialects,
            chosen_rules,
        })
    }

    /// The faults in the notes that say how terms are written. A test asks this of the built-in library, so that no
    /// start pays for it.
    pub fn note_faults(&self) -> Vec<(ConId, String)> {
        grammar::note_faults(self)
    }

    pub fn library(&self) -> &Library {
        &self.library
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.vocabulary.shapes
    }

    pub fn mode(&self, form: ConId) -> &Mode {
        &self.modes[form]
    }

    /// How a calculus writes its terms. A translation writes as its source. An exact grammar is one for claims.
    pub fn grammar(&self, calculus: Option<CalculusId>, is_exact: bool) -> &Grammar {
        let calculus = calculus.map(|calculus| self.calculus_in_role(calculus, Role::Source));
        let slot = &self.grammars[calculus.map_or(self.library.calculi.len(), CalculusId::index)];
        slot[usize::from(is_exact)].get_or_init(|| Grammar::new(self, calculus, is_exact))
    }

    /// The one calculus of the theory, if its programs are read by its templates and not by code.
    pub fn calculus_by_templates(&self) -> Option<CalculusId> {
        let has_base = self.library.user().is_some_and(|user| user.base.is_some());
        matches!(&self.dialects[..], [only] if only.base.is_none() && !has_base).then(|| CalculusId::from_index(0))
    }

    /// The templates of that calculus as a grammar, or all that keeps them from being one.
    pub fn productions(&self) -> Result<&Productions, &[GrammarFault]> {
        self.productions.get_or_init(|| Productions::new(self)).as_ref().map_err(Vec::as_slice)
    }

    pub fn calculus(&self, name: &str) -> Option<CalculusId> {
        self.library.calculus(name).map(CalculusId::from_index)
    }

    pub fn calculus_name(&self, calculus: CalculusId) -> &str {
        &self.library.calculi[calculus.index()].name
    }

    /// The source or the target of a translation. Any other calculus has each role itself.
    pub fn calculus_in_role(&self, calculus: CalculusId, role: Role) -> CalculusId {
        self.library.calculus_of(calculus.index(), role).map_or(calculus, CalculusId::from_index)
    }

    pub fn dialect(&self, calculus: CalculusId) -> &Dialect {
        &self.dialects[calculus.index()]
    }

    #[inline]
    pub fn rule(&self, id: RuleId) -> &TheoryRule {
        &self.index(id.calculus()).rules[id.position()]
    }

    pub fn rule_named(&self, calculus: CalculusId, name: RuleName) -> Option<RuleId> {
        self.index(calculus).by_name.get(&name).copied()
    }

    pub fn rule_with_hash(&self, calculus: CalculusId, hash: &[u8; 32]) -> Option<RuleId> {
        self.index(calculus).by_hash.get(hash).copied()
    }

    pub fn rules(&self, calculus: CalculusId) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.index(calculus).rules.len()).map(move |position| RuleId::new(calculus, position))
    }

    /// The rules that the search tries for a judgement, in order.
    pub fn rules_for(&self, calculus: CalculusId, form: ConId) -> &[RuleId] {
        &self.index(calculus).by_form[form]
    }

    /// The same, with a sieve for them.
    #[inline]
    pub fn sieved_rules_for(&self, calculus: CalculusId, form: ConId) -> (&[RuleId], &Sieve) {
        let index = self.index(calculus);
        let rules = &index.by_form[form];
        (rules, index.sieves[form].get_or_init(|| index.sieve(rules, self.mode(form).inputs)))
    }

    /// The rule that adds this entry to the environment of a judgement. Without an entry, the one for a closed judgement.
    pub fn weakening(&self, calculus: CalculusId, form: ConId, entry: Option<ConId>) -> Option<RuleId> {
        self.index(calculus).weakenings.get(&(form, entry)).copied()
    }

    /// The rule that reduces in this argument of a constructor.
    pub fn congruence(&self, calculus: CalculusId, con: ConId, position: usize) -> Option<RuleId> {
        self.index(calculus).congruences.get(&(con, position)).copied()
    }

    /// How a user's file alters the built-in calculus that it extends, if it does. Such a theory has no other calculus.
    pub fn alterations(&self) -> Option<&Alterations> {
        self.library.user()?.base.as_ref()?;
        self.index(CalculusId::from_index(0)).alterations.as_ref()
    }

    #[inline]
    fn index(&self, calculus: CalculusId) -> &Index {
        self.indexes[calculus.index()].get_or_init(|| {
            let indexed = |(rule, origin)| TheoryRule::new(&self.vocabulary, &self.modes, rule, origin);
            let guarded_rules = || self.library.guarded_rules_of(calculus.index());
            let rules = guarded_rules().map(indexed).collect();
            let Some(user) = self.library.user().filter(|user| user.base.is_some()) else {
                return Index::new(calculus, rules, self.modes.len(), &self.chosen_rules);
            };
            let is_new = |form: ConId| matches!(user.declaration_locations.get(form), Some(Some(_)));
            let extension = Extension {
                is_own: guarded_rules().map(|(rule, _)| rule.is_user).collect(),
                removed: user.removed.iter().map(|old| indexed((old, old.rule.origin))).collect(),
                is_new: (0..self.modes.len()).map(is_new).collect(),
            };
            Index::extending(calculus, rules, extension, &self.chosen_rules)
        })
    }
}
