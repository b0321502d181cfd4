//! Tries what the built-in claims mean on the rules themselves: on ill-typed terms too, and on every derivation.
//!
//! The kernel only asks whether a node fits its rule, so it cannot see a rule that derives too much.

mod cells;
mod images;
mod machine;
mod runs;
mod samples;

use super::TM;
use super::decide::synthesise;
use super::generate::Generator;
use super::language::{Feature, Language};
use crate::certificate::export_unclaimed;
use crate::derive::{Derivation, Outcome, Prover, Stop};
use crate::notation::{FULL, Names, Printer, Style};
use crate::term::{Symbol, Term};
use crate::theory::{CalculusId, Theory};
use certify_kernel::Policy;
use certify_kernel::library::Library;
use certify_kernel::rule::Role;
use images::ImageRules;
use machine::{Machine, RunRules};
use runs::Runs;
use samples::{Materials, Sampler};
use std::collections::BTreeSet;

const FUEL: u64 = 400;
const MOST_WORK: u64 = 2_000_000;

/// What `SPEC.md` says of the claims, beyond that they are derivable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Promise {
    ATypedTermIsNotStuck,
    /// All results of a term are of one kind, and are the same number or Boolean if they are one.
    OneResult,
    /// A term does only one of these: give a result, wait, get stuck, end in `null`, diverge.
    OneOutcome,
    EndsHaveACommonReduct,
    /// A term that is a result, waits or is stuck is no redex, and needs none.
    AnEndHasNoStep,
    OneRunWithAStore,
    ARunStartsWithoutCells,
    AnUnfitLiteralIsInert,
    OneImage,
}

struct Breach {
    promise: Promise,
    evidence: Vec<Derivation>,
}

#[derive(Clone, Copy)]
struct Subject {
    env: Term,
    /// It may have ascriptions.
    term: Term,
    /// Any type, for the images of types.
    ty: Term,
}

/// A shrunk breach whose derivations the kernel has accepted.
struct Finding {
    promise: Promise,
    trial: u64,
    judgements: Vec<String>,
    /// Whether the kernel accepts them under the built-in rules too.
    holds_as_built_in: bool,
}

#[derive(Debug, Default)]
struct Tally {
    trials: u64,
    typed: u64,
    /// Those with an ending or a divergence, or those with an image.
    with_outcome: u64,
    /// Those of which every reduct was visited.
    whole: u64,
    states: u64,
    gave_up: u64,
    /// The rules of the searched judgements that no derivation had.
    unused: BTreeSet<String>,
}

enum Rules {
    Runs(RunRules),
    Images(ImageRules),
}

/// The trials of the runs of a calculus, or of the images of a translation.
struct Examination<'t> {
    theory: &'t Theory,
    calculus: CalculusId,
    language: &'static Language,
    rules: Rules,
    materials: Materials<'t>,
}

impl<'t> Examination<'t> {
    fn new(theory: &'t Theory, name: &str) -> Examination<'t> {
        let calculus = theory.calculus(name).unwrap();
        let source = theory.calculus_in_role(calculus, Role::Source);
        let language = super::paper::language_of(Symbol::of(theory.calculus_name(source))).unwrap();
        let rules = match source == calculus {
            true => Rules::Runs(RunRules::new(theory, calculus)),
            false => Rules::Images(ImageRules::new(theory, calculus)),
        };
        Examination { theory, calculus, language, materials: Materials::new(theory, calculus, rules.forms()), rules }
    }

    /// The first breach of a wanted promise in so many trials. The number of a trial is its seed.
    fn search(&self, trials: u64, is_wanted: impl Fn(Promise) -> bool) -> (Option<Finding>, Tally) {
        let mut tally = Tally::default();
        let mut unused = BTreeSet::from_iter(self.theory.rules(self.calculus));
        unused.retain(|&rule| self.rules.forms().contains(&self.theory.rule(rule).parsed().conclusion.form));
        for trial in 0..trials {
            let mut generator = Generator::new(self.theory, self.language, trial, false);
            let subject = self.subject(&mut generator);
            tally.trials += 1;
            let breaches = self.examine(&mut generator, subject, &mut tally);
            if let Some(breach) = breaches.into_iter().find(|breach| is_wanted(breach.promise)) {
                let breach = self.shrink(&mut generator, subject, breach);
                return (Some(self.confirm(&generator.prover, trial, &breach)), tally);
            }
            for derivation in generator.prover.nodes.all() {
                unused.remove(&generator.prover.nodes.rule_id(derivation));
            }
        }
        tally.unused = unused.into_iter().map(|rule| self.theory.rule(rule).parsed().name.clone()).collect();
        (None, tally)
    }

    /// One in four is a typed program of `certify fuzz`.
    fn subject<'a>(&'a self, generator: &mut Generator<'a>) -> Subject {
        generator.prover.refuel(FUEL);
        let has_store = generator.has(Feature::Store) && matches!(self.rules, Rules::Runs(_));
        if has_store && generator.one_in(4) {
            let vacant = generator.make(Symbol::of("vacant"), &[]);
            generator.env = generator.make(super::names::con::WITH_CELLS, &[generator.env, vacant]);
        }
        if generator.one_in(4) {
            let size = generator.rng.usize(..12);
            let case = generator.case(size);
            return Subject { env: case.env, term: case.term, ty: case.ty };
        }
        let usual_type = generator.make(self.language.paper.generation.habits(self.language).number_type, &[]);
        if generator.rng.bool() {
            generator.declare(TM, usual_type);
        }
        let height = generator.rng.usize(1..5);
        let prefers_functions = generator.one_in(3);
        let has_one_label = generator.rng.bool();
        let Generator { prover, rng, env, depth, .. } = generator;
        let store = &mut prover.store;
        let mut sampler = Sampler {
            materials: &self.materials,
            store,
            rng,
            usual_type,
            prefers_functions,
            has_one_label,
            latest_number: None,
        };
        Subject { env: *env, term: sampler.term(*depth, height), ty: sampler.ty(3) }
    }

    fn examine<'a>(&'a self, generator: &mut Generator<'a>, subject: Subject, tally: &mut Tally) -> Vec<Breach> {
        let prover = &mut generator.prover;
        prover.refuel(FUEL);
        prover.limit_work(MOST_WORK);
        let is_typed = !self.language.has(Feature::Untyped);
        let typing = is_typed.then(|| synthesise(prover, generator.calculus, subject.env, subject.term).ok()).flatten();
        tally.typed += u64::from(typing.is_some());
        let breaches = match &self.rules {
            Rules::Runs(rules) => examine_runs(Machine::new(prover, rules), subject, typing, tally),
            Rules::Images(rules) => rules.examine(generator, subject).map(|(has_image, breaches)| {
                tally.with_outcome += u64::from(has_image);
                breaches
            }),
        };
        breaches.unwrap_or_else(|stop| {
            assert!(matches!(stop, Stop::Limit(_)), "{stop:?}");
            tally.gave_up += 1;
            Vec::new()
        })
    }

    fn shrink<'a>(&'a self, generator: &mut Generator<'a>, mut subject: Subject, mut breach: Breach) -> Breach {
        generator.enter(subject.env);
        loop {
            let store = &mut generator.prover.store;
            let mut candidates = samples::smaller(store, subject.term, generator.depth);
            candidates.retain(|&term| store.size(term) < store.size(subject.term));
            candidates.sort_by_key(|&term| store.size(term));
            let smaller = candidates.into_iter().find_map(|term| {
                let breaches = self.examine(generator, Subject { term, ..subject }, &mut Tally::default());
                Some((term, breaches.into_iter().find(|other| other.promise == breach.promise)?))
            });
            let Some(smaller) = smaller else { return breach };
            (subject.term, breach) = smaller;
        }
    }

    fn confirm(&self, prover: &Prover, trial: u64, Breach { promise, evidence }: &Breach) -> Finding {
        let names = Names::default();
        let show = |&derivation: &Derivation| {
            let style = Style::new(self.theory, Some(prover.nodes.rule_id(derivation).calculus()), false);
            let form = prover.nodes.rule(derivation).parsed().conclusion.form;
            Printer::new(&prover.store, &names, style).judgement(form, prover.nodes.judgement(derivation), "", FULL)
        };
        let judgements: Vec<String> = evidence.iter().map(show).collect();
        assert!(is_accepted(prover, self.theory.library(), evidence), "the kernel refuses one of {judgements:#?}");
        let holds_as_built_in = is_accepted(prover, Library::standard().unwrap(), evidence);
        Finding { promise: *promise, trial, judgements, holds_as_built_in }
    }
}

impl Rules {
    fn forms(&self) -> &[usize] {
        match self {
            Rules::Runs(rules) => &rules.forms,
            Rules::Images(rules) => &rules.forms,
        }
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:?} fails in trial {}:\n    {}", self.promise, self.trial, self.judgements.join("\n    "))
    }
}

fn examine_runs(
    mut machine: Machine,
    subject: Subject,
    typing: Option<Derivation>,
    tally: &mut Tally,
) -> Outcome<Vec<Breach>> {
    let term = machine.prover.erase(subject.term);
    let runs = Runs::of(&mut machine, term)?;
    tally.states += runs.graph.states.len() as u64;
    tally.whole += u64::from(runs.graph.is_whole);
    tally.with_outcome += u64::from(!runs.endings.is_empty() || runs.divergence.is_some());
    let mut breaches = runs.breaches(&mut machine, typing)?;
    if runs.graph.states[0].has_store() {
        breaches.extend(cells::breaches(&mut machine, subject.env, typing, &runs)?);
    }
    Ok(breaches)
}

/// Whether the kernel accepts each node of these derivations. They are no claims, so they may have free variables.
fn is_accepted(prover: &Prover, library: &Library, derivations: &[Derivation]) -> bool {
    let policy = Policy { strict: false, allow_unsound: true };
    export_unclaimed(prover, derivations).is_ok_and(|bytes| certify_kernel::verify(library, &bytes, policy, 1).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::shared::supplement::{built_in_theory, supplement};
    use certify_kernel::library::RULE_FILES;
    use std::borrow::Cow;

    /// How many trials may be needed for a breach that is known to be there.
    const PATIENCE: u64 = 20_000;

    /// Where `SPEC.md` says that a promise is not made.
    fn is_exempt(name: &str, promise: Promise) -> bool {
        match promise {
            Promise::ATypedTermIsNotStuck => name == "fmu-imp" || name.contains("-with-"),
            Promise::OneImage => ["ob-to-objects", "ob-to-variant-objects"].contains(&name),
            _ => false,
        }
    }

    /// `TERMS=100000 cargo test --lib the_claims_mean -- --nocapture` is the long run.
    #[test]
    fn the_claims_mean_what_the_specification_says() {
        let trials: u64 = std::env::var("TERMS").map_or(200, |count| count.parse().unwrap());
        let theory = built_in_theory().unwrap();
        let mut findings = Vec::new();
        // A program of `loop` runs as its image does.
        for name in theory.library().calculi.iter().map(|calculus| &calculus.name).filter(|&name| name != "loop") {
            let (finding, tally) = Examination::new(theory, name).search(trials, |promise| !is_exempt(name, promise));
            println!("{name}: {tally:?}");
            assert!(finding.is_some() || tally.with_outcome > trials / 4, "the terms have lost their reach");
            findings.extend(finding.map(|finding| format!("in {name}, {finding}")));
        }
        assert!(findings.is_empty(), "{}", findings.join("\n"));
    }

    #[test]
    fn a_promise_that_is_not_made_is_found_to_fail() {
        for (name, promise) in [
            ("fmu-imp", Promise::ATypedTermIsNotStuck),
            ("ob-with-covariant-objects", Promise::ATypedTermIsNotStuck),
            ("ob-to-objects", Promise::OneImage),
            ("ob-to-variant-objects", Promise::OneImage),
        ] {
            let (finding, _) = Examination::new(built_in_theory().unwrap(), name).search(PATIENCE, |it| it == promise);
            let finding = finding.unwrap_or_else(|| panic!("nothing is found in {name}"));
            println!("in {name}, {finding}");
            assert!(is_exempt(name, promise) && finding.holds_as_built_in);
        }
    }

    /// The built-in rules, with a change to the first one of this name in `file`, from its bar on.
    fn edited(file: &str, rule: &str, change: impl Fn(&str) -> String) -> Theory {
        let edit = |text: &str| {
            let start = text.find(&format!("- {rule} [")).unwrap();
            let end = text[start..].find("\n\n").map_or(text.trim_end().len(), |length| start + length);
            [&text[..start], &change(&text[start..end]), &text[end..]].concat()
        };
        let text_of = |name: &str, text: &str| if name.contains(file) { edit(text) } else { text.into() };
        let texts: Vec<String> = RULE_FILES.iter().map(|(name, text)| text_of(name, text)).collect();
        let files: Vec<(&str, &str)> =
            RULE_FILES.iter().zip(&texts).map(|((name, _), text)| (*name, &text[..])).collect();
        let library = Library::parse(&files).unwrap();
        let supplement = supplement(&library);
        Theory::load(Cow::Owned(library), supplement).unwrap()
    }

    /// The number of a file, a rule, its correction, a calculus that has it, and what fails without it.
    const CORRECTIONS: &[(&str, &str, &str, &str, Promise)] = &[
        ("43", "switch ext ov", "m != n", "fhm", Promise::OneResult),
        ("18", "Frame Unfold", "a is no fold", "fmu", Promise::AnEndHasNoStep),
        ("18", "Frame Pack", "b != a{C}", "fmu-imp", Promise::AnEndHasNoStep),
        ("07", "Result Int", "n integer", "fob", Promise::AnUnfitLiteralIsInert),
        ("54", "Result Num", "n natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Succ", "m natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Pred", "m natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Is Not Zero", "n natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Minus Below", "m natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Minus Below", "n natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Minus Same", "n natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Minus Above", "m natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("54", "Eval Minus Above", "n natural", "soop", Promise::AnUnfitLiteralIsInert),
        ("05", "Claim Result", "E has no with_cells", "soop", Promise::ARunStartsWithoutCells),
        ("05", "Claim Waits", "E has no with_cells", "soop", Promise::ARunStartsWithoutCells),
        ("05", "Claim Same Result", "b has no location", "soop", Promise::ARunStartsWithoutCells),
        ("05", "Claim Stuck", "E has no with_cells", "soop", Promise::ARunStartsWithoutCells),
        ("05", "Claim Stuck", "a has no location", "imp", Promise::ARunStartsWithoutCells),
        ("54", "Claim Null", "E has no with_cells", "soop", Promise::ARunStartsWithoutCells),
        ("56", "4.4 null", "E has no with_cells", "soop", Promise::ARunStartsWithoutCells),
    ];

    #[test]
    fn each_corrected_fault_is_found_again() {
        for &(file, rule, condition, name, promise) in CORRECTIONS {
            let theory = edited(file, rule, |text| text.replace(&format!("\ncorrected if {condition}"), ""));
            let (finding, _) = Examination::new(&theory, name).search(PATIENCE, |it| it == promise);
            let finding = finding.unwrap_or_else(|| panic!("({rule}) without `{condition}` is missed"));
            println!("({rule}) without `{condition}`: {finding}");
            assert!(!finding.holds_as_built_in, "the correction does not stop it");
        }
    }

    /// `I apart M` keeps two terms from printing alike, which is no promise about a run or an image. The fault of
    /// (Claim Diverges) takes a typed term that loops through the store, and the samples have none.
    #[test]
    fn the_list_has_each_correction_that_these_trials_can_reach() {
        let count = |clause: &str| RULE_FILES.iter().map(|(_, text)| text.matches(clause).count()).sum::<usize>();
        assert_eq!(count("\ncorrected if"), CORRECTIONS.len() + count("\ncorrected if I apart M") + 1);
    }

    /// No released rule had a fault against the other promises. Each of these is one rule too many.
    #[test]
    fn a_planted_fault_is_found() {
        for (file, neighbour, conclusion, name, promise) in [
            ("19", "Frame Argument", "app(c, a) with b for a is app(c, b)", "imp", Promise::OneRunWithAStore),
            ("06", "Eval If True", "cond(A, c, a, b) ~> a", "ob", Promise::OneOutcome),
            (
                "18",
                "Eval Update",
                "update(object(M), l, A, x. b{x}) ~> object(M)",
                "ob",
                Promise::EndsHaveACommonReduct,
            ),
            ("17", "Least If", "E |- a least Object(NoFields)", "imp-to-fmu-imp", Promise::OneImage),
        ] {
            let theory = edited(file, neighbour, |rule| format!("{rule}\n\n--- Planted [addition]\n{conclusion}"));
            let (finding, _) = Examination::new(&theory, name).search(PATIENCE, |it| it == promise);
            let finding = finding.unwrap_or_else(|| panic!("`{conclusion}` is missed"));
            println!("with `{conclusion}`: {finding}");
            assert!(!finding.holds_as_built_in);
        }
    }
}
