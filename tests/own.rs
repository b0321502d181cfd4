//! Users' calculi as their authors meet them: the corpus, the behaviour of the search, and its messages.

mod common;

use certify::{Options, Report, Source, Status, Verdict};
use common::{files, options, read, root};
use sha2::{Digest, Sha256};
use std::path::Path;

fn source(path: &Path) -> Source {
    Source::new(path.to_str().unwrap(), &read(path))
}

fn with_rules(path: impl AsRef<Path>) -> Options {
    let rules = certify::load_calculus(root().join(path), &Options::default());
    options(|options| options.rules = Some(rules.unwrap_or_else(|error| panic!("{error}"))))
}

#[test]
fn every_program_of_the_corpus_passes_and_its_certificates_verify() {
    for path in files("corpus/own", "ob") {
        let options = with_rules(path.with_extension("rules"));
        let report = certify::certify(&source(&path), &Options::default());
        assert_eq!(report.status, Status::Holds, "{}", report.as_error());
        assert!(report.statements.iter().all(|statement| statement.is_refuted || statement.kind != "reject"));

        let bytes = report.certificate.unwrap().bytes;
        assert_eq!(certify::verify("new.cert", &bytes, &options).status, Status::Holds, "{path:?}");
        assert_ne!(certify::verify("new.cert", &bytes, &Options::default()).status, Status::Holds, "{path:?}");

        let committed = root().join("certs/own").join(path.file_name().unwrap()).with_extension("cert");
        let gate = certify::gate("old.cert", &std::fs::read(committed).unwrap(), &source(&path), &Options::default());
        assert_eq!(gate.status, Status::Holds, "{path:?}: {:?}", gate.error);
    }
}

#[test]
fn every_rule_file_of_the_corpus_loads_and_is_a_calculus_of_its_own() {
    let stlc = certify::certify(&source(&root().join("corpus/own/stlc.ob")), &Options::default());
    let bytes = stlc.certificate.unwrap().bytes;
    for path in files("corpus/own", "rules") {
        let is_accepted = certify::verify("stlc.cert", &bytes, &with_rules(&path)).status == Status::Holds;
        assert_eq!(is_accepted, path.ends_with("stlc.rules"), "{path:?}");
    }
}

#[test]
fn the_frozen_certificate_of_format_2_is_unchanged_and_verifies() {
    let bytes_of = |name: &str| std::fs::read(root().join("tests/frozen/version-2").join(name)).unwrap();
    let sums = read("tests/frozen/version-2/SHA256SUMS");
    assert_eq!(sums.lines().count(), 3);
    for (sum, name) in sums.lines().map(|line| line.split_once("  ").unwrap()) {
        assert_eq!(format!("{:x}", Sha256::digest(bytes_of(name))), sum, "{name} has changed");
    }

    let options = with_rules("tests/frozen/version-2/faulty-tail.rules");
    let verification = certify::verify("frozen.cert", &bytes_of("faulty-tail.cert"), &options);
    assert_eq!(verification.status, Status::Holds, "{:?}", verification.error);
    let text = verification.to_string();
    for line in [6, 7, 8, 9, 10, 11, 12, 13] {
        assert!(text.contains(&format!("line {line},")), "nothing is claimed for line {line}:\n{text}");
    }
}

const NUMBERS: &str = "
sort nat
constructor z: nat
constructor s(nat): nat

judgement any: any nat
@ inputs 0
judgement splits: nat splits into nat and nat
@ inputs 1
judgement climbs: nat climbs
judgement escapes: nat escapes
judgement loops: nat loops
judgement is_small: nat is small
judgement halves: number lowers to number
@ inputs 1

--- Zero
any z

any n
--- Next
any s(n)

--- Split Here
n splits into z and n

n splits into a and b
--- Split Later
s(n) splits into s(a) and b

s(n) climbs
--- Climb
n climbs

n climbs
--- Escape Never
n escapes

--- Escape
z escapes

n loops
--- Loop
n loops

--- Small
z is small

--- Lower
m lowers to n
if n + 1 = m
if 0 < n

n is small
=== Endless
n climbs

n splits into a and b
=== Even
if a = b
";

const LAMBDA: &str = r"
sort tm with variables
constructor lam(tm.tm): tm
@ show 0 \%1. $1
constructor app(tm, tm): tm
@ show 8 $1@8 $2@9
judgement step: tm --> tm
@ inputs 1
@ step

--- Beta
app(lam(x. b{x}), a) --> b{a}

fresh tm x: b{x} --> c{x}
--- Under
lam(x. b{x}) --> lam(x. c{x})

f --> g
--- Left
app(f, a) --> app(g, a)

a --> b
--- Right
app(f, a) --> app(f, b)
";

fn check_with(rules: &str, statements: &str, mut options: Options) -> Report {
    options.rules = Some(certify::load_calculus_with("test.rules", &options, |_| Ok(rules.into())).unwrap());
    certify::certify(&Source::new("test.ob", &format!("calculus \"test.rules\"\n{statements}")), &options)
}

/// The verdict and the message of the only statement, with little fuel.
#[track_caller]
fn outcome(rules: &str, statement: &str) -> (Verdict, String) {
    let mut report = check_with(rules, statement, options(|options| options.fuel = 2000));
    let statement = report.statements.pop().unwrap_or_else(|| panic!("{}", report.as_error()));
    (statement.verdict, statement.message.unwrap_or_default())
}

#[track_caller]
fn says(rules: &str, statement: &str, verdict: Verdict, part: &str) {
    let (found, message) = outcome(rules, statement);
    assert!(found == verdict && message.contains(part), "{statement}\n{found}: {message}");
}

#[test]
fn an_endless_search_finds_what_is_there() {
    for statement in ["check any s(s(s(z)))", "check z escapes"] {
        assert_eq!(outcome(NUMBERS, statement).0, Verdict::Certified, "{statement}");
    }
    says(NUMBERS, "reject any s(z)", Verdict::Failed, "(Next) derives any s(z)");
}

#[test]
fn an_endless_search_never_says_no_and_names_its_busiest_rule() {
    for statement in ["reject z climbs", "check z climbs", "reject s(z) escapes"] {
        says(NUMBERS, statement, Verdict::GaveUp, "the rule that it tried most is (Climb)");
    }
}

/// The search sees at once that (Grow) cannot apply to `z`, but its first premise leads on for ever.
#[test]
fn the_fuel_bounds_the_premises_of_a_rule_that_the_search_has_left_out() {
    let rules = "sort nat
constructor z: nat
constructor s(nat): nat
constructor other: nat
judgement odd: nat is odd
judgement good: nat is good

--- Odd
other is odd

s(n) is good
n is odd
--- Grow
n is good
";
    for statement in ["reject z is good", "check z is good"] {
        says(rules, statement, Verdict::GaveUp, "neither a derivation nor an end to its premises");
    }
}

#[test]
fn an_endless_instance_names_its_theorem() {
    says(NUMBERS, "check z is small", Verdict::GaveUp, "for the theorem Endless");
    let without_instances = options(|options| options.translate = false);
    assert_eq!(check_with(NUMBERS, "check z is small", without_instances).status, Status::Holds);
}

#[test]
fn a_goal_that_needs_only_itself_is_refuted() {
    assert_eq!(outcome(NUMBERS, "reject z loops").0, Verdict::Rejected);
    says(NUMBERS, "check z loops", Verdict::Failed, "(Loop) needs z loops");
}

#[test]
fn each_blank_gets_its_output_of_one_answer() {
    let without_instances = options(|options| options.translate = false);
    let statements = "check s(z) splits into _ and _\ncheck s(s(z)) splits into _ and z\ncheck 2.5 lowers to _";
    let report = check_with(NUMBERS, statements, without_instances);
    let found: Vec<String> = report.statements.iter().map(|statement| statement.found.join("; ")).collect();
    assert_eq!(found, ["z; s(z)", "s(s(z))", "1.5"]);
}

#[test]
fn a_failure_lists_the_other_answers_and_the_values_in_a_condition() {
    let answers = "only `s(z) splits into z and s(z)` and `s(z) splits into s(z) and z`";
    says(NUMBERS, "check s(z) splits into z and z", Verdict::Failed, answers);
    says(NUMBERS, "check 1 lowers to _", Verdict::Failed, "(Lower) needs 0 < n (where n is 0)");
}

#[test]
fn a_false_instance_prints_a_counterexample_that_is_certified() {
    let (verdict, message) = outcome(NUMBERS, "check s(z) splits into z and _");
    assert_eq!(verdict, Verdict::Failed);
    let statement = &message[message.find("counterexample Even").unwrap()..];
    assert_eq!(outcome(NUMBERS, statement).0, Verdict::Certified);
    says(NUMBERS, "counterexample Even\n  given z splits into z and z", Verdict::Failed, "no counterexample");
}

#[test]
fn a_run_goes_under_binders_without_capture() {
    let statements = "def two = \\f. \\x. f (f x)\neval two two ~> \\f. \\x. f (f (f (f x)))";
    assert_eq!(outcome(LAMBDA, statements).0, Verdict::Certified);
}

#[test]
fn a_failure_names_the_variables_of_fresh_and_of_an_outer_environment() {
    let (_, message) = outcome(LAMBDA, r"check \x. \y. x y --> _");
    assert!(message.contains("(Under) needs x x1 --> _") && !message.contains('?'), "{message}");

    let stlc = read("corpus/own/stlc.rules");
    says(&stlc, "check f: Int |- f f : _", Verdict::Failed, "(T-Constant) needs f f is constant of _");
}

#[test]
fn a_rule_may_have_twenty_premises_and_forty_metavariables() {
    let listed =
        |item: &dyn Fn(usize) -> String, separator: &str| (1..=20).map(item).collect::<Vec<_>>().join(separator);
    let rules = format!(
        "sort t\nconstructor leaf(number): t\n@ show 9 $1\nconstructor wide({}): t\njudgement next: t ~ t\n@ inputs 1\n\n\
         --- Leaf\nleaf(m) ~ leaf(n)\nif m + 1 = n\n\n{}\n--- Wide\nwide({}) ~ wide({})\n",
        listed(&|_| "t".into(), ", "),
        listed(&|n| format!("a{n} ~ b{n}"), "\n"),
        listed(&|n| format!("a{n}"), ", "),
        listed(&|n| format!("b{n}"), ", "),
    );
    let [before, after] = [0, 1].map(|added| format!("wide({})", listed(&|n| (n + added).to_string(), ", ")));
    let report =
        check_with(&rules, &format!("check {before} ~ {after}\nreject {before} ~ {before}"), Options::default());
    assert_eq!(report.status, Status::Holds, "{}", report.as_error());
}

#[test]
fn a_failed_look_up_shows_the_whole_list() {
    let fsub = read("corpus/own/fsub.rules");
    says(&fsub, "check x: {a: Top} |- x.b : _", Verdict::Failed, "derivation: (T-Project) needs (a: Top) has b : _");
}

#[test]
fn the_brackets_of_a_judgement_are_printed_as_they_are_written() {
    let references = read("corpus/own/references.rules");
    says(&references, "check cells [unit] under [] : [Int]", Verdict::Failed, "only cells [unit] under [] : [Unit]");
}

#[test]
fn the_value_of_a_where_clause_lacks_the_entries_that_the_theorem_writes_out() {
    let rules = read("corpus/own/lemmas.rules") + "\nE, x: A |- b{x} : B\n=== Any Term\nE |- a : B\n";
    let statement = |term: &str| {
        format!("counterexample Any Term\n  given g: Unit -> Unit, u: Unit, z: Unit |- z : Unit\n  where a = {term}")
    };
    assert_eq!(outcome(&rules, &statement("g")).0, Verdict::Certified);
    says(&rules, &statement("u"), Verdict::Failed, "no counterexample");
    assert_eq!(check_with(&rules, &statement("z"), Options::default()).status, Status::BadInput);
}
