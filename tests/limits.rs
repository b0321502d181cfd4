//! Large input is shared or handled in linear space, and past a limit the answer is "gave up".

mod common;

use certify::{Status, Verdict};
use common::*;

const COUNT_DOWN: &str = "def c = [down = sigma(s: [down: Int -> Int]) fun(n) if n == 0 then 0 else s.down(n - 1)]";

#[test]
fn abbreviations_that_double_stay_small() {
    let types = format!("type T0 = []\n{}", lines(40, |n| format!("type T{n} = [a: T{0}, b: T{0}]", n - 1)));
    let text = format!(
        "{types} assume x : T40 check T40 <: [a: T39] eval x.a.b := x.b.b reject T40 <: T39 check fun(y: T40) y.a"
    );

    assert!(nodes(&text) < 10_000);
    holds(&translation(&text));
    holds_with(&text.replace("check fun(y: T40) y.a", ""), &strict());

    let definitions = lines(40, |n| format!("def d{n} = [a = [l = d{0}], b = [m = d{0}]]", n - 1));
    for start in ["def d0 = []", "assume d0 : []"] {
        let text = format!("{start}\n{definitions} eval d40.a.l.b.m");
        assert!(nodes(&text) < 200_000);
        holds(&translation(&text));
    }
    let open = lines(40, |n| format!("type T{n} = (All(Y <: X) T{0}) -> Some(Y <: Top) T{0}", n - 1));
    assert!(
        nodes(&format!("calculus fmu assume X <: Top type T0 = X\n{open} check fun(Z <: Top) fun(t: T40) t")) < 100_000
    );
}

#[test]
fn nodes_grow_linearly() {
    let programs: [fn(usize) -> String; 5] = [
        |n| format!("{COUNT_DOWN} eval c.down({n}) ~> 0"),
        |n| {
            format!(
                "def c = [up = sigma(s: [up: Int -> Int]) fun(n) if n == 0 then 0 else 1 + s.up(n - 1)] eval c.up({n})"
            )
        },
        |n| {
            format!("def d0 = []\n{} eval d{n}{}", lines(n, |i| format!("def d{i} = [l = d{}]", i - 1)), ".l".repeat(n))
        },
        |n| format!("check [m: Top, l: {0}Top{1}] <: [l: {0}Top{1}]", "[l: ".repeat(n), "]".repeat(n)),
        |n| {
            format!(
                "check [{}] <: [{}]",
                lines(n, |i| format!("l{i}: Top,")),
                lines(n / 2, |i| format!("l{}: Top,", 2 * i))
            )
        },
    ];
    for program in programs {
        let (small, large) = (nodes(&program(100)), nodes(&program(1000)));
        assert!(large < 12 * small, "{small} nodes, then {large}: {}", program(1));
    }
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let depth = 12_000;
    holds(&format!("eval {}1{} ~> 1", "(".repeat(depth), ")".repeat(depth)));
    holds(&translation(&format!("eval 0{} ~> {depth}", " + 1".repeat(depth))));
    holds(&format!("eval fun(first: Int) {}first", "fun(x: Int) ".repeat(depth)));
    holds(&format!("reject {0}Int <: {0}Bool", "Int -> ".repeat(depth)));
    assert_eq!(check(&format!("eval {}", "(".repeat(200_000))).status, Status::GaveUp);
}

#[test]
fn endless_work_gives_up() {
    let undecided = "calculus fmu
        type T = All(X <: Top) All(Z <: All(Y <: X) All(W <: Y) W) Z
        assume X0 <: T
        check X0 <: All(X1 <: X0) All(Z <: X1) Z";
    for text in [
        undecided,
        &undecided.replace("check", "reject"),
        &format!("{COUNT_DOWN} eval c.down(-1)"),
        &format!("{COUNT_DOWN} diverges c.down(-1)"),
        &format!("{COUNT_DOWN} stuck c.down(-1)"),
        "calculus self check Obj(X)[a-: Obj(Y)[a-: Y, b+: X]] <: Obj(X)[a-: X]",
        "eval [l = sigma(x: [l: Int]) x.l].l",
        "diverges [l = sigma(x: [l: Int]) 1 + x.l].l",
        "eval [f = sigma(s: [f: Int -> Int]) fun(n) if n == 0 then 0 else s.f(n * n)].f(3)",
    ] {
        let report = check_with(&format!("{text}\ncheck 1 : Int"), &options(|options| options.fuel = 50_000));
        let verdicts: Vec<Verdict> = report.statements.iter().map(|statement| statement.verdict).collect();
        assert_eq!(
            (report.status, &verdicts[..]),
            (Status::GaveUp, &[Verdict::GaveUp, Verdict::Certified][..]),
            "{text}"
        );
        assert!(report.as_error().message.contains("--fuel") && report.certificate.is_none());
    }
}

#[test]
fn fuel_counts_steps() {
    let with_fuel = |fuel: u64| check_with("eval 1 + 1 + 1 + 1", &options(|options| options.fuel = fuel)).status;
    assert_eq!([with_fuel(2), with_fuel(3)], [Status::GaveUp, Status::Holds]);
    assert_eq!(check_with("eval 1 + 1 check 1 : Bool", &options(|options| options.fuel = 0)).status, Status::Fails);
}

#[test]
fn long_numbers_and_labels_are_past_a_limit() {
    holds(&format!("eval {} - 1 check [{} = 1]", "9".repeat(100_000), "l".repeat(1000)));
    for text in [
        format!("eval 1{}", "0".repeat(100_000)),
        format!("eval {} + 1", "9".repeat(100_000)),
        format!("check [{} = 1]", "l".repeat(1001)),
    ] {
        assert_eq!(check(&text).status, Status::GaveUp);
    }
}

#[test]
fn what_uses_an_undecided_name_gives_up_too() {
    let text =
        "calculus fmu assume X <: Int assume x : X assume Y <: X assume y : Y def n : Int = y check n reject n : Bool";
    let report = check_with(text, &options(|options| options.fuel = 0));
    assert_eq!(report.statements.iter().map(|statement| statement.verdict).collect::<Vec<_>>(), [Verdict::GaveUp; 3]);
}
