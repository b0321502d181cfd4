//! Self types: the two errata are reported instance by instance, and only where they apply.

mod common;

use certify::{Status, Verdict};
use common::*;

/// The instances of the last statement that are not as printed.
fn departures(text: &str) -> Vec<String> {
    let theorems = holds(&format!("calculus self {text}")).statements.pop().unwrap().theorems;
    theorems.iter().filter(|theorem| !theorem.exact || !theorem.repairs.is_empty()).map(ToString::to_string).collect()
}

#[test]
fn each_statement_gets_its_theorems() {
    let report = holds("calculus self check Obj(X)[l: X] <: Top eval obj(X = Obj(X)[l: X])[l = sigma(x: X) x].l");
    let names = |at: usize| report.statements[at].theorems.iter().map(|theorem| &theorem.name[..]).collect::<Vec<_>>();
    assert_eq!([names(0), names(1)], [&["5.1(1)", "5.1(2)", "5.1(3)"][..], &["5.1(1)", "5.1(2)", "5.2(1)", "5.2(2)"]]);
}

#[test]
fn the_repair_is_used_only_where_the_bound_of_self_is() {
    let repaired = ["5.1(3) with the repair (Sub Rec Self)"];
    for text in [
        "check Obj(X)[l+: X] <: Obj(X)[l+: Obj(Z)[]]",
        "check Obj(X)[l-: Obj(Z)[]] <: Obj(X)[l-: X]",
        "check Obj(X)[l+: Obj(Y)[m+: X]] <: Obj(X)[l+: Obj(Y)[m+: Obj(Z)[]]]",
        "check Obj(X)[l+: Obj(Y)[m+: Y]] <: Obj(X)[l+: Obj(Y)[m+: Obj(Z)[]]]",
    ] {
        assert_eq!(departures(text), repaired, "{text}");
    }
    for text in [
        "check Obj(X)[l: X, m: Top] <: Obj(X)[l+: X]",
        "check Obj(X)[l+: X] <: Obj(X)[l+: Top]",
        "check Obj(X)[l+: Obj(Y)[m: Y, k+: X]] <: Obj(X)[l+: Obj(Y)[k+: X]]",
        "assume T <: Obj(Z)[] check Obj(X)[l+: T] <: Obj(X)[l+: Obj(Z)[]]",
        "assume o : Obj(X)[l+: Obj(Y)[m+: X, k-: X -> Int]] check o.l",
    ] {
        assert_eq!(departures(text), [""; 0], "{text}");
    }
    assert_eq!(
        departures("assume o : Obj(X)[l+: X] check o : Obj(X)[l+: Obj(Z)[]]"),
        ["5.2(1) with the repair (Sub Rec Self)"]
    );
}

#[test]
fn a_reduction_is_exact_unless_a_least_type_falls() {
    let report = holds(&read("corpus/errata/reduction.ob"));
    let last_instance = |at: usize| {
        report.statements[at].theorems.last().map(|theorem| (&theorem.name[..], theorem.exact, theorem.repairs.len()))
    };
    assert_eq!([last_instance(1), last_instance(2)], [Some(("5.2(2)", false, 0)), Some(("5.2(2)", true, 0))]);
    let verification = certify::verify("test.cert", &report.certificate.unwrap().bytes, &Default::default());
    assert!(
        verification.claims.iter().any(|claim| claim.rule == "5.2(2) up to types")
            && verification.rules["repair"].contains("Erase Open")
    );
}

#[test]
fn strict_explains_each_gap() {
    let text = read("tests/cases/self-errata.ob");
    let report = check_with(&text, &strict());
    let seen: Vec<_> = report
        .statements
        .iter()
        .map(|statement| (statement.verdict, &statement.message.as_ref().unwrap()[..31]))
        .collect();
    assert_eq!(
        seen,
        [(Verdict::Failed, "Theorem 5.1(3) fails as printed"), (Verdict::Failed, "Theorem 5.2(2) fails as printed")]
    );
    assert_eq!(certify::verify("test.cert", &certificate(&text), &strict()).status, Status::Fails);
    holds_with(&text, &options(|options| (options.strict, options.translate) = (true, false)));
}

#[test]
fn the_target_reports_its_own_use_of_the_repair() {
    let text = read("corpus/errata/subtyping-repaired.ob");
    assert_eq!(holds(&text).statements[0].repairs, ["Sub Rec Self"]);
    assert_eq!(check_with(&text, &strict()).status, Status::Fails);
    holds_with(&read("corpus/errata/subtyping-image.ob").replace("calculus fmu", "calculus fmu-str"), &strict());
}

#[test]
fn a_goal_that_needs_itself_is_a_no() {
    for options in [Default::default(), strict()] {
        for text in [
            "type T = Obj(X)[l-: X] reject Obj(X)[l-: T] <: T",
            "assume Z <: Top type T = Obj(X)[l-: X, m: Z] reject Obj(X)[l-: T, m: Z] <: T",
        ] {
            let report = holds_with(&format!("calculus self {text}"), &options);
            assert!(report.statements[0].message.as_ref().unwrap().contains("would have to contain itself"));
        }
    }
}

#[test]
fn unfolding_without_a_least_type_gives_up_and_never_rejects() {
    let with = |statement: &str| {
        last(&format!("calculus fmu-str type M = mu(X) X -> X assume C <: M assume c : C assume m : M {statement}")).0
    };
    for statement in
        ["check unfold(c) : C -> C", "check unfold(c) : M -> M", "check unfold(c)(c) : C", "check unfold((c : M))(m)"]
    {
        assert_eq!(with(statement), Verdict::Certified, "{statement}");
    }
    assert_eq!([with("check unfold(c)(m)"), with("check unfold(c) reject unfold(c)(m)")], [Verdict::GaveUp; 2]);
    assert_eq!(with("check unfold(c) reject m : C"), Verdict::Rejected);
    holds(
        "calculus fmu-str assume C <: mu(X) {next: X} assume c : C check unfold(unfold(c).next).next : C reject unfold(c).last",
    );
    holds("calculus fmu-str assume C <: mu(X) X -> Int assume c : C check fun(m: mu(X) X -> Int) unfold(c)(m)");
}

#[test]
fn sugar_and_marks_mean_the_full_forms() {
    holds(
        "calculus self
         type P = Obj(X)[n: Int, me⁺: X, put⁻: Int, k⁰: Top]
         def p : P = [n = 1, me = sigma(s) s, put = 2, k^]
         eval p.n := 2 ~> p.n <= (Y <: P, y: Y) sigma(x: Y) 2
         eval [a = 1] ~> obj(X = Obj(X)[a: Int])[a = sigma(x: X) 1]
         check [a: Int] <: Obj(X)[a+: Int]
         eval obj(X = Obj(X)[l: X])[l = sigma(x: X) (if true then x else x : X)].l.l
         reject obj(X = Obj(X)[l: Top])[l = sigma(x: Top) x]
         reject p.n <= (Y <: P, y: P) sigma(x: Y) 1
         stuck p.absent stuck p.absent := 1 stuck 1.l <= (Y <: P, y: Y) sigma(x: Y) x",
    );
}

#[test]
fn a_failure_says_why() {
    for (text, expected) in [
        ("Obj(X)[eq: X -> Bool] <: Top", "must be covariant, and is not in the type of `eq` [(Type Object)"),
        ("Obj(X)[a+: Obj(Y)[b+: Top]] <: Obj(X)[a+: Obj(Y)[b+: Int]]", "at `a.b`, that needs `Top` below `Int`"),
        ("Obj(X)[a+: Int] <: Obj(X)[a: Int]", "`a+: Int` cannot stand for `a: Int`"),
        ("fun(o: Obj(X)[a-: Int]) o.a", "marked `-`, so it cannot be selected"),
        ("fun(o: Obj(X)[a: X]) o.b", "the type `Obj(X)[a: X]` has no method `b`"),
        ("fun(o: Top) o.b", "`Top` is not an object type"),
    ] {
        let (verdict, message) = last(&format!("calculus self check {text}"));
        assert!(verdict == Verdict::Failed && message.contains(expected), "{text}: {message}");
    }
}
