//! Builds derivations. The code names a rule and gives premises, and the rule file supplies the conclusion.

use super::engine::Goal;
use super::matching::Bindings;
use super::store::{NEW_ENTRY_WORK, Store, Term};
use super::theory::{Instance, RuleId, System, Theory};
use super::{J, R};

use certify_kernel::rule::Origin;
use rustc_hash::{FxHashMap, FxHashSet};

/// A derivation. Nothing says that it is right until the kernel has checked it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Proof(u32);

impl Proof {
    /// Fills the unused places of an array.
    pub(super) const NONE: Proof = Proof(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FailureId(u32);

/// A rule whose premise has no derivation.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub rule: RuleId,
    /// Counted from 0. `None` if the conclusion itself does not fit.
    pub premise: Option<usize>,
    pub goal: Goal,
    /// What a term or a type turned out to be, where the premise asks for another form.
    pub found: Option<Term>,
    pub cause: Option<FailureId>,
    /// What is wrong, where no premise says it. Each `$` stands for one of the terms.
    pub reason: Option<(&'static str, [Term; 3])>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Subtyping,
    Work,
    Memory,
    Number,
    /// A translated file would be too large to read back.
    Text,
    /// The run reaches a term that needs its own result, so it grows without end.
    Growth,
    /// A search for a reduction found none, but did not try every way to rearrange an object.
    Bookkeeping,
}

/// Why there is no derivation to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// No rule concludes a judgement of this form.
    NoRule,
    No(FailureId),
    /// There may be a derivation.
    Limit(Limit),
    /// Nothing gives the type of this term, so there may be a derivation.
    Unclear(Term),
    /// The translation has no image for this derivation of a subtyping between function types.
    Arrows(Proof),
    Bug(&'static str),
}

pub type Outcome<T> = Result<T, Stop>;

struct Node {
    rule: RuleId,
    /// One bit for each origin of a rule in the whole derivation.
    origins: u8,
    conclusion: u32,
    premises: u32,
}

/// All that is remembered for speed alone.
#[derive(Default)]
pub struct Memo {
    pub solved: FxHashMap<Goal, Result<Proof, FailureId>>,
    pub erased: FxHashMap<Term, Term>,
    /// The subtyping goals that are being worked on, and how often one has come up again.
    pub open_goals: FxHashSet<Goal>,
    pub circles: u64,
    /// The type checker has chosen between two types of which neither is below the other, so a "no" may be wrong.
    pub has_guessed: bool,
    pub images: crate::translate::Memo,
}

pub struct Prover {
    pub store: Store,
    pub theory: &'static Theory,
    /// Use only the rules that `--strict` allows, wherever there is a choice.
    pub strict: bool,
    pub memo: Memo,
    nodes: Vec<Node>,
    conclusions: Vec<Term>,
    premises: Vec<Proof>,
    failures: Vec<Failure>,
    fuel: u64,
    work_limit: u64,
    entry_limit: usize,
}

/// How much has been built.
#[derive(Clone, Copy)]
pub struct Mark {
    terms: usize,
    nodes: usize,
}

/// Building terms and nodes is bounded too, so that a run of few but huge steps ends.
const WORK_PER_FUEL: u64 = 128;
/// And so is all that a file has built, which bounds the memory.
const ENTRIES_PER_FUEL: u64 = 16;
/// Indices have 32 bits, and a node has several.
const MOST_ENTRIES: u64 = 1 << 28;
/// A failed statement that left more than this behind is cleared away.
const LITTER: usize = 100_000;

impl Prover {
    pub fn new(theory: &'static Theory, strict: bool) -> Prover {
        let (store, memo) = (Store::new(theory), Memo::default());
        let (nodes, conclusions, premises, failures) = Default::default();
        Prover {
            store,
            theory,
            strict,
            memo,
            nodes,
            conclusions,
            premises,
            failures,
            fuel: 0,
            work_limit: 0,
            entry_limit: 0,
        }
    }

    /// Starts a statement.
    pub fn refuel(&mut self, fuel: u64) -> Mark {
        self.fuel = fuel;
        // Little fuel is meant to cut a run short, and not to refuse large terms.
        let room = fuel.max(crate::DEFAULT_FUEL);
        self.work_limit = self.store.work.saturating_add(room.saturating_mul(WORK_PER_FUEL));
        self.entry_limit = room.saturating_mul(ENTRIES_PER_FUEL).min(MOST_ENTRIES) as usize;
        self.memo.open_goals.clear();
        if std::mem::take(&mut self.memo.has_guessed) {
            self.memo.solved.clear();
        }
        Mark { terms: self.store.count(), nodes: self.nodes.len() }
    }

    /// Allows the statement at most so much more work.
    pub fn limit_work(&mut self, work: u64) {
        self.work_limit = self.work_limit.min(self.store.work.saturating_add(work));
    }

    pub fn burn(&mut self, fuel: u64, limit: Limit) -> Outcome<()> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Stop::Limit(limit))?;
        Ok(())
    }

    /// Runs work that is known to end, and that the user's fuel is not meant for.
    pub fn without_fuel<T>(&mut self, body: impl FnOnce(&mut Prover) -> T) -> T {
        let fuel = std::mem::replace(&mut self.fuel, u64::MAX);
        let outcome = body(self);
        self.fuel = fuel;
        outcome
    }

    /// Runs work on a share of the fuel. `None` means that the share ran out.
    pub fn with_fuel<T>(&mut self, share: u64, body: impl FnOnce(&mut Prover) -> Outcome<T>) -> Outcome<Option<T>> {
        let kept = self.fuel.saturating_sub(share);
        self.fuel -= kept;
        let outcome = body(self);
        self.fuel += kept;
        match outcome {
            Err(Stop::Limit(Limit::Steps | Limit::Growth)) if kept > 0 => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    pub fn check_limits(&self) -> Outcome<()> {
        if self.store.count() + self.nodes.len() + self.failures.len() + self.memo.solved.len() > self.entry_limit {
            Err(Stop::Limit(Limit::Memory))
        } else if self.store.work > self.work_limit {
            Err(Stop::Limit(Limit::Work))
        } else {
            Ok(())
        }
    }

    /// Frees what was built since `mark`, if that is much. Nothing built since then may be used again.
    pub fn discard_since(&mut self, mark: Mark) {
        if self.store.count() + self.nodes.len() + self.failures.len() < mark.terms + mark.nodes + LITTER {
            return;
        }
        if let Some(first) = self.nodes.get(mark.nodes) {
            self.conclusions.truncate(first.conclusion as usize);
            self.premises.truncate(first.premises as usize);
        }
        self.nodes.truncate(mark.nodes);
        self.store.truncate(mark.terms);
        self.failures.clear();
        self.memo = Memo::default();
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Every derivation, each after its premises.
    pub fn proofs(&self) -> impl DoubleEndedIterator<Item = Proof> + use<> {
        (0..self.nodes.len() as u32).map(Proof)
    }

    pub fn rule_of(&self, proof: Proof) -> RuleId {
        self.nodes[proof.index()].rule
    }

    pub fn instance_of(&self, proof: Proof) -> &'static Instance {
        self.theory.instance(self.rule_of(proof))
    }

    pub fn name_of(&self, proof: Proof) -> R {
        self.instance_of(proof).name
    }

    pub fn judgement_of(&self, proof: Proof) -> J {
        self.theory.shapes[self.instance_of(proof).rule.conclusion.form].judgement
    }

    pub fn conclusion(&self, proof: Proof) -> &[Term] {
        let start = self.nodes[proof.index()].conclusion as usize;
        let end = self.nodes.get(proof.index() + 1).map_or(self.conclusions.len(), |next| next.conclusion as usize);
        &self.conclusions[start..end]
    }

    pub fn arg(&self, proof: Proof, position: usize) -> Term {
        self.conclusion(proof)[position]
    }

    /// The last argument of the conclusion: the type of a typing, the reduct of a reduction, the image.
    pub fn output(&self, proof: Proof) -> Term {
        self.conclusion(proof).last().copied().unwrap_or(Term::NONE)
    }

    pub fn premises(&self, proof: Proof) -> &[Proof] {
        let start = self.nodes[proof.index()].premises as usize;
        let end = self.nodes.get(proof.index() + 1).map_or(self.premises.len(), |next| next.premises as usize);
        &self.premises[start..end]
    }

    pub fn premise(&self, proof: Proof, position: usize) -> Proof {
        self.premises(proof)[position]
    }

    pub fn uses(&self, proof: Proof, origin: Origin) -> bool {
        self.nodes[proof.index()].origins & 1 << origin as u8 != 0
    }

    /// One rule of this origin in the derivation, if there is any.
    pub fn find_origin(&self, mut proof: Proof, origin: Origin) -> Option<&'static Instance> {
        while self.instance_of(proof).origin != origin {
            proof = *self.premises(proof).iter().find(|&&premise| self.uses(premise, origin))?;
        }
        Some(self.instance_of(proof))
    }

    pub fn rule(&self, system: System, name: R) -> Outcome<RuleId> {
        self.theory.rule(system, name).ok_or(Stop::Bug("the calculus lacks a rule that the code asks for"))
    }

    /// Applies a rule forwards.
    pub fn infer(&mut self, system: System, name: R, premises: &[Proof]) -> Outcome<Proof> {
        self.infer_given(system, name, premises, &[])
    }

    /// The same, with values for the metavariables that the premises leave open.
    pub fn infer_given(
        &mut self,
        system: System,
        name: R,
        premises: &[Proof],
        given: &[(&str, Term)],
    ) -> Outcome<Proof> {
        self.apply(self.rule(system, name)?, premises, &[], given)
    }

    /// The same, where the leading arguments of the conclusion are known.
    pub fn apply(
        &mut self,
        rule: RuleId,
        premises: &[Proof],
        leading: &[Term],
        given: &[(&str, Term)],
    ) -> Outcome<Proof> {
        let instance = self.theory.instance(rule);
        let mut bindings = Bindings::trusting(instance);
        let mut fits = premises.len() == instance.rule.premises.len()
            && given.iter().all(|&(name, value)| bindings.give(&mut self.store, name, value))
            && bindings.all_match(&mut self.store, &instance.rule.conclusion.args, leading);
        for (wanted, &premise) in instance.rule.premises.iter().zip(premises) {
            fits = fits && self.match_conclusion(&mut bindings, &wanted.args, premise, 0);
        }
        if !fits {
            return Err(Stop::Bug(&instance.rule.name));
        }
        self.conclude(rule, &mut bindings, leading, premises)
    }

    /// Matches the arguments of a conclusion from position `from` on.
    pub(super) fn match_conclusion(
        &mut self,
        bindings: &mut Bindings,
        patterns: &'static [certify_kernel::rule::Pattern],
        proof: Proof,
        from: usize,
    ) -> bool {
        let terms = self.conclusions.get(self.nodes[proof.index()].conclusion as usize + from..).unwrap_or(&[]);
        bindings.all_match(&mut self.store, &patterns[from..], terms)
    }

    pub(super) fn conclude(
        &mut self,
        rule: RuleId,
        bindings: &mut Bindings,
        leading: &[Term],
        premises: &[Proof],
    ) -> Outcome<Proof> {
        self.store.work += NEW_ENTRY_WORK;
        self.check_limits()?;
        let instance = self.theory.instance(rule);
        let start = self.conclusions.len();
        for (position, pattern) in instance.rule.conclusion.args.iter().enumerate() {
            let Some(term) = leading.get(position).copied().or_else(|| bindings.instantiate(&mut self.store, pattern))
            else {
                self.conclusions.truncate(start);
                return Err(Stop::Bug(&instance.rule.name));
            };
            let term = self.erase(term);
            self.conclusions.push(term);
        }
        let origins = premises.iter().fold(1 << instance.origin as u8, |all, p| all | self.nodes[p.index()].origins);
        self.nodes.push(Node { rule, origins, conclusion: start as u32, premises: self.premises.len() as u32 });
        self.premises.extend(premises);
        Ok(Proof(self.nodes.len() as u32 - 1))
    }

    pub fn erase(&mut self, term: Term) -> Term {
        self.store.erase(term, &mut self.memo.erased)
    }

    pub fn failure(&self, id: FailureId) -> Failure {
        self.failures[id.0 as usize]
    }

    pub fn fail(&mut self, failure: Failure) -> Stop {
        self.store.work += NEW_ENTRY_WORK;
        self.failures.push(failure);
        Stop::No(FailureId(self.failures.len() as u32 - 1))
    }

    /// Records that `goal`, a premise of `rule`, has no derivation. Any other stop passes through.
    pub fn blame(&mut self, stop: Stop, rule: RuleId, premise: usize, goal: Goal) -> Stop {
        let cause = match stop {
            Stop::NoRule => None,
            Stop::No(cause) => Some(cause),
            other => return other,
        };
        self.fail(Failure { rule, premise: Some(premise), goal, found: None, cause, reason: None })
    }
}
