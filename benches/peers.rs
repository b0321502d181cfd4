//! certify beside its peers, in one run: `cargo bench --bench peers [PART]`. `docs/speed.md` has the method.

mod common;
mod stlc;

use certify::{Options, Source};
use common::{CERTIFY, STLC, is_on_path, is_wanted, medians, peak_memory, seconds, warm_seconds};
use std::path::Path;
use std::process::Command;

const PROGRAMS: &str = include_str!("redex/programs.ob");
const MODELS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/redex");
const SET_MM: &str = "/usr/share/metamath/databases/set.mm";
const LEAST_NODES: usize = 5_000_000;

fn row(what: &str, ours: String, peer: String, ratio: f64) {
    println!("| {what} | {ours} | {peer} | {ratio:.2} |");
}

fn has(program: &str) -> bool {
    let is_there = is_on_path(program);
    if !is_there {
        println!("| `{program}` is not on the PATH, so its comparison is left out | | | |");
    }
    is_there
}

/// Random programs of `ob` with all their theorem instances, as many as it takes.
fn many_programs() -> (Vec<u8>, usize) {
    let mut options = Options::default();
    options.fuel *= 8;
    let program = |seed: u64| certify::random_program("ob", seed, 24, &options).unwrap();
    let closed = (0..).map(program).filter(|program| !program.contains("assume"));
    let mut runs =
        closed.filter_map(|program| Some(format!("{}\n", program.lines().find(|line| line.starts_with("eval"))?)));
    let mut text = String::new();
    loop {
        text.extend(runs.by_ref().take(4000));
        let report = certify::certify(&Source::new("large.ob", &text), &options);
        let problems = report.as_error();
        let certificate = report.certificate.unwrap_or_else(|| panic!("{problems:.500}"));
        if certificate.nodes >= LEAST_NODES {
            return (certificate.bytes, certificate.nodes);
        }
    }
}

/// One run of `ob` with its theorem instances.
fn long_run() -> (Vec<u8>, usize) {
    let text = "eval [go = sigma(s: [go: Int -> Int]) fun(n) if n == 0 then 0 else s.go(n - 1)].go(150000)";
    let mut options = Options::default();
    options.fuel *= 16;
    let certificate = certify::certify(&Source::new("run.ob", text), &options).certificate.unwrap();
    assert!(certificate.nodes >= LEAST_NODES);
    (certificate.bytes, certificate.nodes)
}

/// The steps of the compressed proofs: each ends in a letter from A to T.
fn metamath_steps(database: &str) -> usize {
    let code = database.split("$(").map(|piece| piece.rsplit("$)").next().unwrap_or(piece)).collect::<String>();
    let proofs = code.split("$=").skip(1).filter_map(|rest| rest.split("$.").next()?.split_once(" )"));
    proofs.map(|(_, letters)| letters.bytes().filter(|letter| (b'A'..=b'T').contains(letter)).count()).sum()
}

/// The path of `set.mm` and its steps, if it and its verifier are there.
fn metamath() -> Option<(String, usize)> {
    let database = std::env::var("SET_MM").unwrap_or(SET_MM.into());
    let missing = |_: &_| println!("| {database} is missing, so Metamath is left out; SET_MM names another | | | |");
    let text = std::fs::read_to_string(&database).inspect_err(missing).ok()?;
    has("metamath-knife").then(|| (database, metamath_steps(&text)))
}

fn verifying(folder: &Path, name: &str, (bytes, nodes): (Vec<u8>, usize)) {
    std::fs::write(folder.join("large.cert"), &bytes).unwrap();
    let row = |what: &str, ours, peer, ratio| row(&format!("{name}: {what}"), ours, peer, ratio);
    let quiet = |jobs: &'static str| [CERTIFY, "verify", "--quiet", "--jobs", jobs, "large.cert"];
    let (listing, metamath) = ([CERTIFY, "verify", "--jobs", "1", "large.cert"], metamath());
    let time = |command: &[&str]| warm_seconds(folder, command, 1);
    let knife = || metamath.as_ref().map_or(0.0, |(database, _)| time(&["metamath-knife", "--verify", database]));
    let [one, two, listed, knife] =
        medians(7, [&|| time(&quiet("1")), &|| time(&quiet("2")), &|| time(&listing), &knife]);
    if let Some((_, steps)) = metamath {
        let rate =
            |count: usize, time: f64, unit: &str| format!("{:.1} million {unit} in {time:.2} s", count as f64 / 1e6);
        for (what, ours) in [("one thread, against `metamath-knife`", one), ("the same, listing the claims", listed)] {
            let ratio = (nodes as f64 / ours) / (steps as f64 / knife);
            row(what, rate(nodes, ours, "nodes"), rate(steps, knife, "steps"), ratio);
        }
    }
    row("listing the claims, against `--quiet`", format!("{listed:.2} s"), format!("{one:.2} s"), listed / one);
    row("two threads, against one", format!("{two:.2} s"), format!("{one:.2} s"), one / two);
    let (size, megabytes) = (bytes.len() as f64, |bytes: f64| format!("{:.0} MB", bytes / 1e6));
    row("bytes for each node", megabytes(size), format!("{nodes} nodes"), size / nodes as f64);
    for (what, command) in [("peak memory, to the file", &quiet("1")[..]), ("the same, listing the claims", &listing)] {
        if let Some(peak) = has("time").then(|| peak_memory(folder, command)).flatten() {
            row(what, megabytes(peak), megabytes(size), peak / size);
        }
    }
}

fn against_coq(folder: &Path) {
    let text: String = PROGRAMS.lines().take(10).flat_map(|line| [line, "\n"]).collect();
    let certificate = certify::certify(&Source::new("programs.ob", &text), &Options::default()).certificate.unwrap();
    let export = certify::coq(&certificate.bytes, Default::default(), &Options::default()).unwrap();
    std::fs::write(folder.join("programs.cert"), &certificate.bytes).unwrap();
    std::fs::write(folder.join("programs.v"), export).unwrap();
    let [ours] = medians(21, [&|| seconds(folder, &[CERTIFY, "verify", "--quiet", "--jobs", "1", "programs.cert"])]);
    let coq = seconds(folder, &["coqc", "programs.v"]);
    let what = format!("Verifying {} nodes, against `coqc`", certificate.nodes);
    row(&what, format!("{:.1} ms", ours * 1e3), format!("{coq:.1} s"), coq / ours);
}

/// The seconds that a Redex model reports for these programs, and the lines that it prints after that.
fn run_model(model: &str, programs: &Path) -> (f64, Vec<String>) {
    let input = std::fs::File::open(programs).unwrap();
    let output = Command::new("racket").arg(Path::new(MODELS).join(model)).stdin(input).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    let mut lines = text.lines();
    let time = lines.next().and_then(|line| line.parse().ok()).expect("racket runs the model");
    (time, lines.map(String::from).collect())
}

/// Redex reports its own time without its start-up. Ours is the whole process.
fn beside_redex(folder: &Path, file: &str, programs: &str, redex: &dyn Fn() -> f64) {
    let time = |flags: &[&str]| warm_seconds(folder, &[&[CERTIFY, "--quiet", file], flags].concat(), 3);
    let plain = || time(&["--no-translate"]);
    let plain_alone = || time(&["--no-translate", "--jobs", "1"]);
    let whole = || time(&[]);
    let whole_alone = || time(&["--jobs", "1"]);
    let [redex, plain, plain_alone, whole, whole_alone] =
        medians(7, [redex, &plain, &plain_alone, &whole, &whole_alone]);
    for (what, ours) in [
        (format!("Typing and running {programs}, against Redex").as_str(), plain),
        ("The same on one thread", plain_alone),
        ("With the theorem instances", whole),
        ("The same on one thread", whole_alone),
    ] {
        row(what, format!("{:.1} ms", ours * 1e3), format!("{:.0} ms", redex * 1e3), redex / ours);
    }
}

/// `text` so many times, with other labels in each copy, so that neither side can reuse a result.
fn with_renamed_labels(text: &str, copies: usize) -> String {
    let is_label = |word: &str| ["self", "then", "clone", "get", "a", "b"].contains(&word);
    let pieces = || text.split_inclusive(|c: char| !c.is_alphanumeric());
    let renamed = |piece: &str, copy: usize| {
        let (word, rest) = piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
        if is_label(word) { format!("{word}{copy}{rest}") } else { piece.into() }
    };
    (0..copies).flat_map(|copy| pieces().map(move |piece| renamed(piece, copy))).collect()
}

fn against_redex(folder: &Path) {
    let ours = with_renamed_labels(PROGRAMS, 10);
    std::fs::write(folder.join("programs.ob"), &ours).unwrap();
    std::fs::write(folder.join("programs.sexp"), with_renamed_labels(include_str!("redex/programs.sexp"), 10)).unwrap();
    let redex = || run_model("ob.rkt", &folder.join("programs.sexp")).0;
    beside_redex(folder, "programs.ob", &format!("{} programs of `ob`", ours.lines().count()), &redex);
}

/// `STLC_PROGRAMS` sets how many programs there are. Both sides must find the same values.
fn stlc_against_redex(folder: &Path) {
    let count = std::env::var("STLC_PROGRAMS").map_or(1000, |count| count.parse().unwrap());
    let mut ours = format!("calculus {STLC:?}\n");
    let mut theirs = String::new();
    for seed in 0..count {
        let program = stlc::program(seed, 16);
        ours += &format!("def p{seed} = {}\ncheck |- p{seed} : Int\neval p{seed}\n", program.ours);
        theirs += &format!("{}\n", program.redex);
    }
    std::fs::write(folder.join("stlc.ob"), &ours).unwrap();
    std::fs::write(folder.join("stlc.sexp"), theirs).unwrap();

    let report = certify::certify(&Source::new("stlc.ob", &ours), &Options::default());
    let steps: u64 = report.statements.iter().filter_map(|statement| statement.steps).sum();
    let values: Vec<String> = report.statements.into_iter().filter_map(|statement| statement.value).collect();
    let redex = || {
        let (time, its_values) = run_model("stlc.rkt", &folder.join("stlc.sexp"));
        assert_eq!(its_values, values);
        time
    };
    beside_redex(folder, "stlc.ob", &format!("{count} programs of `stlc.rules` ({steps} steps)"), &redex);
}

fn starting(folder: &Path, what: &str, text: &str) {
    std::fs::write(folder.join("line.ob"), text).unwrap();
    let [ours] = medians(101, [&|| seconds(folder, &[CERTIFY, "line.ob"])]);
    row(&format!("{what}, against 10 ms"), format!("{:.1} ms", ours * 1e3), "10 ms".into(), 0.01 / ours);
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("| What | Ours | Beside | Ratio |\n|---|---|---|---|");
    if is_wanted("verify") {
        verifying(folder.path(), "A long run", long_run());
        verifying(folder.path(), "Many programs", many_programs());
    }
    if is_wanted("coq") && has("coqc") {
        against_coq(folder.path());
    }
    if is_wanted("redex") && has("racket") {
        against_redex(folder.path());
    }
    if is_wanted("start") {
        starting(folder.path(), "A one-line file", "eval [l = 1].l\n");
    }
    if is_wanted("stlc") {
        if has("racket") {
            stlc_against_redex(folder.path());
        }
        let line = format!("calculus {STLC:?}\ncheck |- (fun(x: Int) plus x 1) 2 : Int\n");
        starting(folder.path(), "A one-line program of `stlc.rules`", &line);
    }
}
