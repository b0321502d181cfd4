//! Programs over the grammars of `tests/grammars/`.

mod printing;

use super::*;
use crate::theory::Supplement;
use certify_kernel::library::Library;
use certify_kernel::signature::Kind;
use std::borrow::Cow;
use std::path::Path;

macro_rules! example {
    ($name:literal) => {
        include_str!(concat!("../../../../../", $name))
    };
}

const STLC: &str = example!("corpus/own/stlc.rules");
const FSUB: &str = example!("corpus/own/fsub.rules");
const IMP: &str = example!("tests/grammars/imp.rules");
const JAVA: &str = example!("tests/grammars/java.rules");
const PI: &str = example!("tests/grammars/pi.rules");
const REGEX: &str = example!("tests/grammars/regex.rules");
const MIXED: &str = example!("tests/grammars/mixed.rules");

/// Each has some rules, a program, and the number of its judgements.
const EXAMPLES: [(&str, &str, usize); 7] = [
    (STLC, example!("corpus/own/stlc.ob"), 14),
    (FSUB, example!("corpus/own/fsub.ob"), 9),
    (IMP, example!("tests/grammars/imp.ob"), 3),
    (JAVA, example!("tests/grammars/java.ob"), 3),
    (PI, example!("tests/grammars/pi.ob"), 2),
    (REGEX, example!("tests/grammars/regex.ob"), 3),
    (MIXED, example!("tests/grammars/mixed.ob"), 3),
];

/// Faults of the templates do not keep it from loading.
pub fn theory(rules: &str) -> Theory {
    let library = Library::load(Path::new("own.rules"), &mut |_| Ok(rules.into()));
    let library = library.unwrap_or_else(|faults| panic!("{}", faults[0].problem));
    Theory::load(Cow::Owned(library), Supplement::default()).unwrap()
}

/// The term by the names of its constructors, with each variable as its de Bruijn index.
pub fn tree(store: &Store, term: Term) -> String {
    if term == Term::NONE {
        return "_".into();
    }
    let declared = &store.shape(term).declared;
    match declared.kind {
        Kind::Atom => store.text(term).into(),
        Kind::Variable(_) => format!("{}#{}", declared.name, store.payload(term)),
        Kind::Node if declared.params.is_empty() => declared.name.clone(),
        Kind::Node => format!("{}({})", declared.name, trees(store, store.children(term))),
    }
}

fn trees(store: &Store, terms: &[Term]) -> String {
    terms.iter().map(|&term| tree(store, term)).collect::<Vec<_>>().join(", ")
}

/// The last statement as a tree, or each error with its place.
fn read(theory: &Theory, program: &str) -> String {
    let source = Source::new("test.ob", program);
    let mut store = Store::new(&theory.vocabulary);
    round_trip::require_same_if_long(theory, &mut Store::new(&theory.vocabulary), program);
    let show =
        |error: &SyntaxError| format!("{}:{}: {}", source.line(error.span), source.column(error.span), error.message);
    let written = match parse_program(theory, &mut store, &source) {
        Ok(written) => written,
        Err(errors) => return errors.iter().map(show).collect::<Vec<_>>().join("\n"),
    };
    let judgement =
        |its: &WrittenJudgement| format!("{}: {}", theory.shapes()[its.form].declared.name, trees(&store, &its.args));
    match &written.last().unwrap().statement {
        UserStatement::Declare { name, term, .. } => term.map_or(name.clone(), |term| tree(&store, term)),
        UserStatement::Check(its) | UserStatement::Reject(its) => judgement(its),
        UserStatement::Eval(term, Some((value, _))) => trees(&store, &[*term, *value]),
        UserStatement::Eval(term, None) | UserStatement::Stuck(term) | UserStatement::Diverges(term) => {
            tree(&store, *term)
        }
        UserStatement::Counterexample { theorem, given, values } => {
            let values = values.iter().map(|(name, _, term)| format!("{name} = {}", tree(&store, *term)));
            [theorem.0.clone()]
                .into_iter()
                .chain(given.iter().map(judgement))
                .chain(values)
                .collect::<Vec<_>>()
                .join("; ")
        }
    }
}

#[track_caller]
fn assert_read(rules: &str, cases: &[(&str, &str)]) {
    let theory = theory(rules);
    let wrong = cases.iter().map(|(program, expected)| (program, expected, read(&theory, program)));
    let wrong = wrong.filter(|(_, expected, found)| *expected != found);
    let report: String =
        wrong.map(|(program, expected, found)| format!("\n{program}\n  want {expected}\n  have {found}")).collect();
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_rule_file_is_named_first() {
    let path = |text: &str| rule_file_of(&Source::new("", text)).map(|(path, span)| (path, span.start, span.end));
    assert_eq!(path("// one\n/* two */ calculus  \"a b\\c.rules\" // three"), Some(("a b\\c.rules".into(), 27, 40)));
    for text in ["", "calculus ob", "calculus \"a\n\"", "check a\ncalculus \"a\"", "calculus \""] {
        assert_eq!(path(text), None);
    }
}

#[test]
fn levels_binders_and_assumptions() {
    assert_read(
        STLC,
        &[
            (
                "eval fun(f: Int -> Int -> List) fun(x: Int) f x (f x)",
                "fun(Arrow(Int, Arrow(Int, List)), fun(Int, app(app(tm#1, tm#0), app(tm#1, tm#0))))",
            ),
            ("eval plus -1 2.50 ~> ((007))", "app(app(plus, num(-1)), num(2.5)), num(7)"),
            ("check ⊢ fun(_: Int → Int) 1 : _;", "typing: empty, fun(Arrow(Int, Int), num(1)), _"),
            ("check empty |- nil /* a */\n  // b\n: List", "typing: empty, nil, List"),
            ("eval fun(empty: Int) fun(check: Int)\n check empty", "fun(Int, fun(Int, app(tm#0, tm#1)))"),
            (
                "assume g : Int\ndef h = g g\ncheck x: List |- fun(g: Int) h g : _",
                "typing: entry(entry(empty, Int), List), fun(Int, app(app(tm#2, tm#2), tm#0)), _",
            ),
            ("def x = 1\neval x (fun(x: Int) x)", "app(num(1), fun(Int, tm#0))"),
            ("assume x : Int\ndef x = nil\ncheck |- x : _", "typing: entry(empty, Int), nil, _"),
            (
                "def x = nil\nassume y: Int, x : Int\ncheck |- x y : _",
                "typing: entry(entry(empty, Int), Int), app(tm#0, tm#1), _",
            ),
            ("type N = Int\ndef N = nil\ncheck |- N : N", "typing: empty, nil, Int"),
            ("eval %app(hd, %fun(Int, x. x))", "app(hd, fun(Int, tm#0))"),
        ],
    );
}

#[test]
fn lists_labels_and_sorts_of_names() {
    assert_read(
        FSUB,
        &[
            (
                "eval {b = {}, value = {}, a = {}}.Top",
                "project(record(field(a, record(no_fields), field(b, record(no_fields), field(value, record(no_fields), no_fields)))), Top)",
            ),
            ("def e = {}\ncheck |- e : e", "typing: empty, record(no_fields), Record(NoFields)"),
            ("def r = b: Top\ntype T = {c: Top, r}", "Record(Field(b, Top, Field(c, Top, NoFields)))"),
            ("check x <: Top, x: x |- x : x", "typing: term_entry(type_entry(empty, Top), ty#0), tm#0, ty#0"),
            ("type T = All X <: Top. X -> X", "All(Top, Arrow(ty#0, ty#0))"),
            ("check a: Top, b: {} has b : _", "has: Field(a, Top, Field(b, Record(NoFields), NoFields)), b, _"),
            ("check () all values", "are_values: no_fields"),
            (
                "assume A <: Top\ndef G = X <: A, y: X\nassume B <: Top\ncheck G, z: A |- y : X",
                "typing: term_entry(term_entry(type_entry(type_entry(type_entry(empty, Top), Top), ty#1), ty#0), ty#2), tm#1, ty#0",
            ),
            ("type T = {a: Top, b: Top, a: {}}", "1:27: the label `a` is repeated"),
        ],
    );
}

#[test]
fn numbers_and_signs() {
    assert_read(
        IMP,
        &[
            ("def e = n -1", "sub(cell(n), num(1))"),
            ("def e = n-1*-2.5", "sub(cell(n), mul(num(1), num(-2.5)))"),
            ("def e = -1 - - 1 - -(1)", "sub(sub(num(-1), neg(num(1))), neg(num(1)))"),
            ("def t = true\ndef c = while !t do skip", "loop(not(true), skip)"),
            (
                "def e = x + 1\ncheck e in y = 2, x = -1 gives _",
                "computes: add(cell(x), num(1)), holds(x, -1, holds(y, 2, no_cells)), _",
            ),
            ("eval do := \"do\"; skip; {}", "state(seq(assign(do, cell(do)), skip), no_cells)"),
        ],
    );
}

#[test]
fn calculi_of_other_kinds() {
    assert_read(
        JAVA,
        &[
            (
                "def e = (A) new B(x, this).f.m()",
                "cast(named(A), call(get(new(named(B), more_exprs(var(x), more_exprs(this, no_exprs))), f), m, no_exprs))",
            ),
            (
                "def T = class A extends Object { Object f; A id(A x) { return x; } }\ncheck T; x: A |- x : _",
                "typing: declared(A, Object, param(Object, f, no_params), method(id, named(A), param(named(A), x, no_params), var(x), no_methods), no_classes), typed(empty, x, named(A)), var(x), _",
            ),
            ("assume x: A\ncheck ; |- x : A", "typing: no_classes, typed(empty, x, named(A)), var(x), named(A)"),
            ("check has _", "method_name: no_classes, _"),
        ],
    );
    assert_read(
        PI,
        &[
            (
                "def P = νx.νy. x<y>.0 | x(z).'a.τ.0",
                "restrict(restrict(par(send(channel#1, channel#0, stop), receive(channel#1, act(coname(a), act(tau, stop))))))",
            ),
            (
                "check μX. a.X + b.0 --a--> _",
                "moves: rec(choice(act(name(a), process#0), act(name(b), stop))), name(a), _",
            ),
        ],
    );
    assert_read(
        REGEX,
        &[
            (
                "check (a|b)* c** matches a, matches",
                "matches: then(star(either(letter(a), letter(b))), star(star(letter(c)))), next_letter(a, next_letter(matches, no_letters))",
            ),
            (
                "check <push -1 r2 add, 1 :: []> ==> _",
                "runs: first(push(-1), first(load(2), first(add, done))), top(1, bottom), _",
            ),
            ("check <, []> ==> []", "runs: done, bottom, bottom"),
            (
                "def i = block(add, (a, b), [])",
                "block(first(add, done), next_letter(a, next_letter(b, no_letters)), bottom)",
            ),
        ],
    );
}

#[test]
fn injections_telescopes_and_late_binders() {
    assert_read(
        MIXED,
        &[
            ("eval λf.λx. f x x", "value(lam(value(lam(app(app(value(val#1), value(val#0)), value(val#0))))))"),
            ("eval x x where x = ()", "local(value(unit), app(value(val#0), value(val#0)))"),
            (
                "check X <: Unit, lock, f: X |- f X f : _",
                "typing: val_entry(lock(ty_entry(empty, Unit)), ty#0), app(inst(value(val#0), ty#0), value(val#0)), _",
            ),
            ("type T = ∀X. {a: X, b: X ⊸ X}", "Forall(Sigma(part(ty#0, part(Pi(ty#0, ty#0), no_more))))"),
            (
                "eval 1 - 2 * 3 - 4",
                "binary(minus, binary(minus, value(num(1)), binary(times, value(num(2)), value(num(3)))), value(num(4)))",
            ),
            ("eval ().1.2 1.2", "app(select(select(value(unit), 1), 2), value(num(1.2)))"),
            ("eval unpack((), X. x. x X)", "unpack(value(unit), inst(value(val#0), ty#0))"),
            ("eval 2 -1", "binary(minus, value(num(2)), value(num(1)))"),
            ("eval begin l l end l", "labelled(value(val#0))"),
            ("eval begin l l end m", "1:20: expected `l` again, found `m`"),
            ("check ((1, 2)) listed", "listed: term(value(pair(value(num(1)), value(num(2)))), no_terms)"),
            (
                "check x: Unit |- x ==> y: Unit, z: Unit |- y",
                "moves: val_entry(empty, Unit), value(val#0), val_entry(val_entry(empty, Unit), Unit), value(val#1)",
            ),
            ("check 1 abstracts to x. x", "abstracts: value(num(1)), value(val#0)"),
            ("check 1 abstracts to _", "abstracts: value(num(1)), _"),
            ("check 1 ~> _", "step: value(num(1)), _"),
        ],
    );
}

#[test]
fn counterexamples() {
    let theorems = "
E |- A <: B
============= Not Lost
E |- B <: C
or E |- All(A, X. D{X}) <: A

========== Same
E |- A <: A
";
    assert_read(
        &format!("{FSUB}{theorems}"),
        &[
            (
                "counterexample Not  Lost\n  given X <: Top |- X <: Top\n  where C = X -> X, D{Y} = {a: Y, b: X}",
                "Not Lost; subtype: type_entry(empty, Top), ty#0, Top; C = Arrow(ty#0, ty#0); D = Record(Field(a, ty#0, Field(b, ty#1, NoFields)))",
            ),
            (
                "counterexample Same where A = {where: X} where E = X <: Top, x: X",
                "Same; E = term_entry(type_entry(empty, Top), ty#0); A = Record(Field(where, ty#0, NoFields))",
            ),
            ("counterexample Sam", "1:16: this calculus has no theorem `Sam`; did you mean `Same`?"),
            ("counterexample", "1:15: expected the name of a theorem, but the statement ends"),
            ("counterexample Same where Z = Top", "1:27: expected a metavariable of the theorem, found `Z`"),
            ("counterexample Same where A = Top, A = Top", "1:36: `A` has a value already"),
            ("counterexample Same where A", "1:28: expected `=`, but the statement ends"),
        ],
    );
}

#[test]
fn errors_say_where_and_what() {
    let of_stlc = [
        "eval fun(x: Itn) x",
        "def twice = 1\neval twcie 1\neval (1\ncheck nil vlaue",
        "eval hd fun(x: Int) x",
        "eval fun(hd: Int) 1",
        "def nil = 1",
        "def a = (\neval a\neval b",
        "check _ --> 1",
        "check 1 --> hd _",
        "type T = Int\neval T",
        "assume g : Int\neval hd g\ncheck g value",
        "eval 1\nchekc 1 value",
        "eval 1\n  check 1 value",
        "eval 1 ? 2\neval /* 1",
        "check nil : List",
        "check\nassume\ndef\ndef x\neval 1 ~>\ncalculus \"a\"",
        "evl 1",
    ];
    let others = [
        (JAVA, "eval x"),
        (IMP, "assume x : 1"),
        (IMP, "def c = x := true"),
        (IMP, "def c = if true then if false then skip else skip"),
        (REGEX, "def e = (a|b|c)*"),
    ];
    let show = |(rules, program)| format!("{program}\n----\n{}\n\n", read(&theory(rules), program));
    let errors: String = of_stlc.map(|program| (STLC, program)).into_iter().chain(others).map(show).collect();
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots/grammar.txt");
    snapbox::assert_data_eq!(errors, snapbox::Data::read_from(&path, None).raw());
}

#[test]
fn faulty_templates_are_named() {
    for (declarations, problem) in [
        ("constructor pair(tree, tree): tree\n@ show 9 <$2>", "leaves out `$1`"),
        ("constructor pair(tree): tree\n@ show 9 $1", "around itself"),
        ("constructor none: tree\n@ show 9\nconstructor pair(tree, tree): tree\n@ show 9 $1 $2", "as nothing"),
        ("sort list\nconstructor pair(tree, list): list\n@ show 9 $1", "no constant"),
        ("constructor pair(tree): tree\n@ show 9 $2", "no number from 1 to 1"),
    ] {
        let theory = theory(&format!("sort tree\nconstructor leaf: tree\n{declarations}"));
        let [(con, found)] = &grammar_faults(&theory)[..] else { panic!("{declarations}") };
        assert!(theory.shapes()[*con].declared.name == "pair" && found.contains(problem), "{found}");
        assert!(read(&theory, "def t = leaf").contains(problem));
    }
}

/// Each would run out of work if its time grew with the square of its length.
#[test]
fn long_chains_are_read() {
    let length = 20_000;
    let labels: String = (0..length).rev().map(|at| format!("l{at}: Top, ")).collect();
    for (rules, program) in [
        (STLC, format!("eval {}", "hd ".repeat(length))),
        (STLC, format!("type T = {}Int", "Int -> ".repeat(length))),
        (STLC, format!("def y = 1\neval {}{}", "fun(x: Int) ".repeat(length), "x y ".repeat(length))),
        (STLC, format!("eval {}1{}", "(".repeat(length), ")".repeat(length))),
        (STLC, format!("check {}y: Int |- x : _", "x: Int, ".repeat(length))),
        (FSUB, format!("type T = {{{labels} z: Top}}")),
        (IMP, format!("eval {}{{}}", "x := x - 1; ".repeat(length))),
        (REGEX, format!("def i = block({}, {}[])", "add ".repeat(length), "a, ".repeat(length))),
        (MIXED, format!("check X <: Unit, f: X |- {} : _", "f X ".repeat(length))),
    ] {
        let theory = theory(rules);
        let read = parse_program(&theory, &mut Store::new(&theory.vocabulary), &Source::new("", &program));
        assert!(read.is_ok(), "{}: {:?}", &program[..40], read.err());
    }
}

#[test]
fn past_a_limit_it_gives_up() {
    for (rules, program, limit) in [
        (STLC, format!("eval {}1{}", "(".repeat(100_001), ")".repeat(100_001)), "nested"),
        (STLC, format!("eval {}", "1".repeat(100_001)), "digits"),
        (IMP, format!("def e = {}", "x".repeat(1025)), "label"),
        (REGEX, format!("def e = {}a", "a|".repeat(2000)), "too much work"),
    ] {
        let error = read(&theory(rules), &program);
        assert!(error.contains("gave up") && error.contains(limit), "{error}");
    }
}
