//! How time, memory and the certificate grow at ten times the size: `cargo bench --bench growth [PART]`.

mod common;

use common::{CERTIFY, STLC, is_wanted, medians, peak_memory, warm_seconds};
use std::path::Path;
use tempfile::TempDir;

/// A name, the larger size, and the files for a size.
type Workload = (String, usize, Box<dyn Fn(usize) -> Vec<String>>);

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

const OBJECT_LOOP: &str = "eval [go = sigma(s: [go: Int -> Int]) fun(n) if n == 0 then 0 else s.go(n - 1)].go(N)";
const FOLD_LOOP: &str = "type W = mu(Z) Z -> Int -> Int
    def w = fold(W, fun(w: W) fun(n: Int) if n == 0 then 0 else unfold(w)(w)(n - 1)) eval unfold(w)(w)(N)";

/// For each calculus, a loop that counts down from `N`. By name, the count is a sum that grows, and is shared.
const LOOPS: &[(&str, &str)] = &[
    ("ob", OBJECT_LOOP),
    ("self", OBJECT_LOOP),
    ("imp", OBJECT_LOOP),
    ("fmu", FOLD_LOOP),
    ("fmu-str", FOLD_LOOP),
    ("fmu-imp", FOLD_LOOP),
    ("untyped", "eval [go = sigma(s) fun(n) if n == 0 then 0 else s.go(n - 1)].go(N)"),
    ("fob", OBJECT_LOOP),
    (
        "sob",
        "type A = Self(X) [go: Int -> Int]
         eval (wrap(X = A) [go = sigma(s) fun(n) if n == 0 then 0 else (wrap(Y = A) s).go(n - 1)]).go(N)",
    ),
    (
        "fhm",
        "eval (<go = fun(s) fun(n) if n == 0 then 0 else s.go(n - 1), b = fun(s) 0> : class t.<<go: Int -> Int, b: Int>>).go(N)",
    ),
    (
        "loop",
        "eval (new class s is empty with {{}, {go: Num -> Num = fun(n) if n == 0 then 0 else s.go(n - 1)}}) <- go(N)",
    ),
    ("soop", "eval (let f: Num -> Num be SAR to fun(n) if n == 0 then 0 else (^f)(n - 1))(N)"),
];

/// A turn of each loop takes at least so many steps.
const STEPS_PER_TURN: usize = 5;

fn workloads() -> Vec<Workload> {
    let file = |name: &str, size: usize, text: fn(usize) -> String| -> Workload {
        (name.into(), size, Box::new(move |size| vec![text(size)]))
    };
    fn statement(n: usize) -> String {
        format!("eval ([a = {n}, b = sigma(s: [a: Int, b: Int]) s.a + 1].a := {n} * 2).b")
    }
    fn functions(size: usize, end: &str) -> String {
        let definitions = joined(size, "\n", |n| format!("def d{n} = fun(x: Int) d{}(x) + 1", n - 1));
        format!("assume z : Int def d0 = fun(x: Int) x + {end}\n{definitions}\neval d{size}(0)")
    }
    let mut all = vec![
        file("statements in a file", 10_000, |size| joined(size, "\n", statement)),
        ("files in a folder".into(), 2000, Box::new(|size| (0..size).map(statement).collect())),
        file("objects allocated", 20_000, |size| {
            format!(
                "calculus imp eval [go = sigma(s: [go: Int -> Int]) fun(n) if n == 0 then 0 else (clone(s); s.go(n - 1))].go({size})"
            )
        }),
        file("a chain of selections", 20_000, |size| {
            format!("calculus self eval obj(X = Obj(X)[me: X])[me = sigma(s: X) s]{}", ".me".repeat(size))
        }),
        file("a chain of definitions", 10_000, |size| {
            format!(
                "def d0 = [n = 0]\n{}\neval d{size}.n",
                joined(size, "\n", |n| format!("def d{n} = d{}.n := {n}", n - 1))
            )
        }),
        file("a chain of functions", 10_000, |size| functions(size, "1")),
        file("a chain of functions, to an assumed variable", 10_000, |size| functions(size, "z")),
        file("a chain of objects, to an assumed variable", 2000, |size| {
            let definitions = joined(size, "\n", |n| format!("def d{n} = [a = d{}]", n - 1));
            format!("assume d0 : Int\n{definitions}\neval d{size}{}", ".a".repeat(size))
        }),
        file("depth of a type", 5000, |size| {
            let ty = format!("{}Int{}", "[l: ".repeat(size), "]".repeat(size));
            format!("assume z : [l: {ty}, m: Int] check z.l : {ty}")
        }),
        file("depth of a type, in subtyping", 5000, |size| {
            let ty = |end: &str| format!("{}{end}{}", "Obj(X)[l+: ".repeat(size), "]".repeat(size));
            format!("calculus self check {} <: {}", ty("Int"), ty("Top"))
        }),
        file("width of a type, in subtyping", 10_000, |size| {
            let row = |step: usize| joined(size / step, ", ", |n| format!("l{}: Int", n * step));
            format!("check [{}] <: [{}]", row(1), row(2))
        }),
        file("methods of a literal, checked", 500, |size| {
            format!("check [{}]", joined(size, ", ", |n| format!("l{n} = {n}")))
        }),
        file("methods of a literal, run", 500, |size| {
            format!("eval [{}].l1", joined(size, ", ", |n| format!("l{n} = {n}")))
        }),
        file("references in a record", 20_000, |size| {
            format!("calculus soop eval {{{}}}", joined(size, ", ", |n| format!("l{n} = ref({n})")))
        }),
        file("nested functions in fhm", 30_000, |size| format!("calculus fhm eval {}1", "fun(x: Int) ".repeat(size))),
        // Nine times a Church numeral for a power of ten takes as many steps as the next power, and a few more.
        file("steps of a run in stlc.rules", 100_000, |steps| {
            let times = |n: usize| format!("fun(f: Int -> Int) fun(x: Int) {}x{}", "f (".repeat(n), ")".repeat(n));
            let tens = steps.ilog10() as usize - 1;
            let run = format!("nine ({}plus 1{}) 0", "ten (".repeat(tens), ")".repeat(tens));
            format!("calculus {STLC:?}\ndef nine = {}\ndef ten = {}\neval {run}", times(9), times(10))
        }),
    ];
    for (calculus, program) in LOOPS {
        let text = move |steps: usize| {
            vec![format!("calculus {calculus}\n{}", program.replace("(N)", &format!("({})", steps / STEPS_PER_TURN)))]
        };
        all.push((format!("steps of a run in {calculus}"), 100_000, Box::new(text)));
    }
    all
}

const COMMAND: &[&str] = &[CERTIFY, "--quiet", "--jobs", "1", "."];

fn folder_of(files: &[String]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (number, text) in files.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.ob")), text).unwrap();
    }
    folder
}

fn certificate_bytes(folder: &Path) -> f64 {
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let certificates = files.filter(|path| path.extension().is_some_and(|extension| extension == "cert"));
    certificates.map(|path| path.metadata().unwrap().len() as f64).sum()
}

fn main() {
    println!("| What grows | To | Time | Memory | Bytes | Seconds at the larger size |\n|---|---|---|---|---|---|");
    for (name, size, files) in workloads().into_iter().filter(|(name, ..)| is_wanted(name)) {
        let folders = [size / 10, size].map(|size| folder_of(&files(size)));
        let [small, large] = folders.each_ref().map(TempDir::path);
        let [before, after] = medians(3, [&|| warm_seconds(small, COMMAND, 3), &|| warm_seconds(large, COMMAND, 1)]);
        let peak = |folder| peak_memory(folder, COMMAND).unwrap_or(f64::NAN);
        let (memory, bytes) = (peak(large) / peak(small), certificate_bytes(large) / certificate_bytes(small));
        println!("| {name} | {size} | {:.1} | {memory:.1} | {bytes:.1} | {after:.2} |", after / before);
    }
}
