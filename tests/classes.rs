//! LOOP and SOOP.

mod common;

use certify::{Options, Verdict};
use common::*;

fn theorems(text: &str, options: &Options) -> Vec<String> {
    holds_with(text, options).statements.pop().unwrap().theorems.into_iter().map(|theorem| theorem.name).collect()
}

#[test]
fn each_kind_of_run_has_its_theorems() {
    let spin = "(new class s is empty with {{}, {f: Num -> Num = fun(n) s.f(n)}}) <- f(0)";
    for (text, expected) in [
        ("calculus loop check new empty".into(), "5.3"),
        ("calculus loop eval new empty".into(), "5.3 4.4 4.6 5.4"),
        ("calculus loop eval new class s is empty with {{x: Num = s.x}, {}} ~> null".into(), "5.3 4.4 4.6 5.4"),
        (format!("calculus loop diverges {spin}"), "5.3 4.6 5.4"),
        (
            "calculus loop assume n : Num eval new class s is empty with {{x = succ(n)}, {f = fun(a: Num) n}}".into(),
            "5.3 4.4",
        ),
        ("calculus soop assume n : Num eval ref(fun(a: Num) n)".into(), "4.4 4.6"),
    ] {
        let text: String = text;
        assert_eq!(theorems(&text, &Options::default()).join(" "), expected, "{text}");
        assert!(theorems(&text, &options(|options| options.translate = false)).is_empty());
    }
}

#[test]
fn a_typed_state_includes_its_store() {
    let bytes = certificate("calculus soop eval let r = ref(fun(n: Num) n) in (set(r, fun(n: Num) (!r)(n)); 0)");
    let rules = &certify::verify("test.cert", &bytes, &Options::default()).rules["auxiliary"];
    assert!(rules.contains("Stored Reference") && rules.contains("Val Cell"));
}

#[test]
fn members_are_evaluated_once_for_each_object() {
    holds(
        "calculus loop
         def Counter = class s is empty with {{n = 0}, {next = fun(a: unit) s.n := succ(s.n)}}
         eval let c = new Counter in
           let A = class s is empty with {{}, {id: Num = c <- next(())}} in
           let B = class s is A with {{}, {other: Num = 0}} in
           let b = new B in (b <- id; b <- id; (new B) <- id) ~> 2
         eval let o = new class s is Counter with {{n = 5}, {}} in o <- next() ~> 6",
    );
}

#[test]
fn self_can_be_passed_on() {
    holds(
        "calculus loop
         def bump = fun(o: TOpenObj{{x: Num}, {}}) o.x := o.x + 1
         eval (new class s is empty with {{x = 1, y = true}, {go: unit -> Num = fun(a) (bump(s); bump(s))}}) <- go(()) ~> 3",
    );
}

#[test]
fn ill_typed_programs_are_rejected_with_a_reason() {
    let base = "calculus loop def B = class s is empty with {{x: Num = 0}, {m: Num = 0}}";
    for (statement, reason) in [
        ("class s is B with {{x: Bool = true}, {}}", "`x` is invariant"),
        ("class s is B with {{}, {m: Bool = true}}", "at `m`"),
        ("class s is B with {{m: Num = 0}, {}}", "both an instance variable and a method"),
        ("class s is B with {{}, {k: Num = s.y}}", "no instance variable or method `y`"),
        ("class s is B with {{}, {k: Num = s.m := 1}}", "no instance variable `m`"),
        ("class s is B with {{}, {k: Num = s <- m}}", "inside a class, write `s.m`"),
        ("class s is 1 with {{}, {}}", "can be extended"),
        ("class s is B : TClass{{}, {}} with {{}, {}}", "class types have no subtyping"),
        ("new 1", "not a class type"),
        ("succ(true)", "not a subtype of `Num`"),
    ] {
        fails(&format!("{base} reject {statement}"), Verdict::Rejected, reason);
    }
    fails("calculus loop reject class s is empty with {{}, {f = s.f}}", Verdict::Failed, "write `f: A = ...`");
    for (statement, reason) in
        [("!1", "not a reference type"), ("^ref(1)", "not a type `SAR(A)`"), ("set(ref(1), true)", "not a subtype")]
    {
        fails(&format!("calculus soop reject {statement}"), Verdict::Rejected, reason);
    }
}

#[test]
fn numbers_are_natural() {
    holds("calculus soop eval 2 - 5 ~> 0 eval 5 - 2 * 2 ~> 1 eval pred(0) ~> 0 eval is_zero(3 - 3) == (1 < 2) ~> true");
    refused("calculus soop eval -1", "not negative");
    refused("calculus loop eval 1.5", "whole number");
    refused("calculus loop assume n : Int", "the numbers here are `Num`");
}

#[test]
fn null_is_a_result_of_runs_alone() {
    refused("calculus soop eval null", "only after the `~>`");
    fails("calculus soop eval 1 ~> null", Verdict::Failed, "the result is `1`, not `null`");
    fails("calculus soop eval let s: Num be SAR to ^s ~> 0", Verdict::Failed, "the result is `null`, not `0`");
    fails("calculus soop stuck let s: Num be SAR to ^s", Verdict::Failed, "does not get stuck");
    holds("calculus soop stuck let s: Num be SAR to !s stuck set(1, 2) stuck {a = 1}.b stuck succ(true) stuck !{}");
    holds("calculus loop stuck (new empty) <- m stuck succ(empty)");
}
