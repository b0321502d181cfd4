//! The lambda calculus of objects.

mod common;

use certify::{Options, Status, Verdict};
use common::*;

const POINT: &str = "calculus fhm type Point = class t.<<x: Int, move: Int -> t>>
    def p : Point = <x = fun(self) 3, move = fun(self) fun(dx) <self <- x = fun(s) self.x + dx>>\n";

#[test]
fn a_missing_annotation_is_asked_for_and_is_no_rejection() {
    for term in ["fun(x) x", "<m = fun(self) self.m>", "<m = fun(self) fun(n) n>", "(fun(f) f(1))(fun(x) x)"] {
        for keyword in ["check", "reject"] {
            fails(&format!("calculus fhm {keyword} {term}"), Verdict::Failed, "nothing here gives the type");
        }
    }
    let error = check("calculus fhm\ncheck 1 + (fun(f) 1)(fun(x) x)").as_error();
    assert!(error.message.contains("test.ob:2:22"), "{error}");
}

#[test]
fn types_are_worked_out_where_there_is_only_one() {
    for (term, ty) in [
        ("<>", "class t.<<>>"),
        ("<x = fun(s) 1, me = fun(s) s, y = fun(s) s.x < 2>", "class t.<<me: t, x: Int, y: Bool>>"),
        ("<p <-+ jump = fun(s) s.move(10)>.jump.move", "Int -> class t.<<jump: t, move: Int -> t, x: Int>>"),
        ("let q = p in fun(d: Int) if d < 0 then q else q.move(d)", "Int -> Point"),
    ] {
        assert_eq!(holds(&format!("{POINT}check {term}")).statements[0].ty.as_deref(), Some(ty));
    }
}

#[test]
fn what_has_no_type_is_rejected_with_a_reason() {
    for (statement, reason) in [
        ("p.y", "the type `Point` has no method `y`"),
        ("<p <- y = fun(s) 1>", "has no method `y`"),
        ("<p <-+ x = fun(s) 1>", "has a method `x` already"),
        ("<p <- x = fun(s) true>", "`true` has the type `Bool`, and not `Int`"),
        ("<p <- move = fun(s) fun(d) p>", "no subsumption"),
        ("<p <- x = fun(s: Point) 1>", "the parameter of"),
        ("<p <- x = 1>", "`1` has the type `Int`"),
        ("1.x", "not a class type"),
        ("fun(x) x : Int", "is a function"),
        ("<x = fun(s) 1> : class t.<<>>", "has a method `x`, which the type"),
        ("<> : class t.<<m: Int, m: Int>>", "repeated"),
    ] {
        fails(&format!("{POINT}reject {statement}"), Verdict::Rejected, reason);
    }
    refused("calculus fhm check Int <: Int", "no subtyping");
    refused("calculus fhm assume x : Top", "unknown type `Top`");
}

#[test]
fn the_result_of_a_run_has_the_type_of_the_term() {
    let report = holds(&format!(
        "{POINT}assume z : Point assume n : Int
         eval <p <-+ c = fun(s) s.x>.move(1).move(2)
         eval p.move
         eval (fun(q) fun(d) q.move(d) : Point -> Int -> Point)(p.move(1))
         eval <z <-+ c = fun(s) 1>.move(n)
         eval if n < 0 then p else p.move(n)"
    ));
    assert!(report.statements.iter().all(|statement| statement.theorems[0].name == "subject-reduction"));
}

#[test]
fn repeated_sends_do_not_pile_up_overrides() {
    let prelude = "calculus fhm def o : class t.<<a: t, b: t, flip: t>> =
        <a = fun(s) s, b = fun(s) s, flip = fun(s) <<s <- a = fun(u) u> <- b = fun(u) u>>";
    let run = |count: usize| holds(&format!("{prelude} eval o{}.a", ".a.flip.b".repeat(count))).statements.remove(0);
    let (short, long) = (run(10), run(1000));
    assert_eq!(short.value, long.value);
    assert!(long.steps.unwrap() < 110 * short.steps.unwrap());
}

#[test]
fn bookkeeping_is_certified_and_is_no_divergence() {
    let text = format!("{POINT}eval p.x");
    let trace = holds_with(&text, &options(|options| options.trace = true)).statements.remove(0).trace;
    let rules: Vec<&str> = trace.iter().map(|step| step.split(')').next().unwrap()).collect();
    assert_eq!(rules, ["(add ov", "(switch ext ov", "(send ov", "(Eval Beta"]);
    fails(&format!("{POINT}diverges p.x"), Verdict::Failed, "does not diverge");
    holds(
        "calculus fhm def o : class t.<<a: Int, b: Int>> = <<a = fun(s) 1, b = fun(s) s.a> <- a = fun(s) s.b> diverges o.a",
    );
    holds(&format!(
        "{POINT}stuck p.y stuck <1 <-+ m = fun(s) 1>.n
         check <<p <- x = fun(s) 1> <- x = fun(s) 2> ~> <p <- x = fun(s) 2>
         check <<p <- x = fun(s) 1> <-+ c = fun(s) 2> ~> <<p <-+ c = fun(s) 2> <- x = fun(s) 1>
         reject 1 + 1 ~> 3"
    ));
    assert_eq!(check(&format!("{POINT}reject p ~> <>")).status, Status::GaveUp);
}

#[test]
fn the_papers_spellings_are_read() {
    let report = holds(
        "calculus fhm eval (⟨⟨m = λs. 1⟩ ←+ n = λs. (s ⇐ m) + 1⟩ : class t.⟨⟨m: Int, n: Int⟩⟩) <= n ~> 2 eval 1 <-1 ~> false",
    );
    let verified = certify::verify("test.cert", &report.certificate.unwrap().bytes, &Options::default());
    assert!(
        verified.claims[0].judgement.contains("<m = fun(s) 1, n = fun(s) s.m + 1>.n"),
        "{}",
        verified.claims[0].judgement
    );
}

#[test]
fn objects_print_in_the_papers_notation_and_read_back() {
    let term = "(<<p <- x = fun(s) 1> <-+ c = fun(s) <b = fun(z) 1 < 2>> : class t.<<x: Int, move: Int -> t, c: class u.<<b: Bool>>>>)";
    for (unicode, value, ty) in [
        (false, "<<p <- x = fun(s) 1> <-+ c = fun(s) <b = fun(z) 1 < 2>>", "c: class u.<<b: Bool>>"),
        (true, "⟨⟨p ← x = λ(s) 1⟩ ←+ c = λ(s) ⟨b = λ(z) 1 < 2⟩⟩", "c: class u.⟨⟨b: Bool⟩⟩"),
    ] {
        let report = holds_with(&format!("{POINT}eval {term}"), &options(|options| options.unicode = unicode));
        let printed_type = report.statements[0].ty.as_deref().unwrap();
        assert_eq!(report.statements[0].value.as_deref(), Some(value));
        assert!(printed_type.contains(ty), "{printed_type}");
        holds(&format!("{POINT}eval {term} ~> ({value} : {printed_type})"));
    }
}
