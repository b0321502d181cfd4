//! certify beside its peers, in one run: `cargo bench --bench peers [PART]`. `docs/speed.md` has the method.

mod common;

use certify::{Options, Source};
use common::{CERTIFY, is_on_path, is_wanted, median, peak_memory, seconds};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const PROGRAMS: &str = include_str!("redex/programs.ob");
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
fn large_certificate() -> (Vec<u8>, usize) {
    let mut options = Options::default();
    options.fuel *= 8;
    let program = |seed: u64| certify::random_program("ob", seed, 24, &options).unwrap();
    let mut closed = (0..).map(program).filter(|program| !program.contains("assume"));
    let mut text = String::new();
    loop {
        text.extend(closed.by_ref().take(4000).map(|program| program.replace("calculus ob\n", "")));
        let certificate = certify::certify(&Source::new("large.ob", &text), &options).certificate.unwrap();
        if certificate.nodes >= LEAST_NODES {
            return (certificate.bytes, certificate.nodes);
        }
    }
}

/// The steps of the compressed proofs: each ends in a letter from A to T.
fn metamath_steps(database: &str) -> usize {
    let code = database.split("$(").map(|piece| piece.rsplit("$)").next().unwrap_or(piece)).collect::<String>();
    let proofs = code.split("$=").skip(1).filter_map(|rest| rest.split("$.").next()?.split_once(" )"));
    proofs.map(|(_, letters)| letters.bytes().filter(|letter| (b'A'..=b'T').contains(letter)).count()).sum()
}

fn verifying(folder: &Path) {
    let (bytes, nodes) = large_certificate();
    std::fs::write(folder.join("large.cert"), &bytes).unwrap();
    let verify = |jobs: &'static str| [CERTIFY, "verify", "--quiet", "--jobs", jobs, "large.cert"];
    let [one, two] = ["1", "2"].map(|jobs| median(7, || seconds(folder, &verify(jobs))));
    let rate = |count: usize, time: f64, unit: &str| format!("{count} {unit} in {time:.2} s");
    let database = std::env::var("SET_MM").unwrap_or(SET_MM.into());
    match std::fs::read_to_string(&database) {
        Ok(text) if has("metamath-knife") => {
            let (steps, time) =
                (metamath_steps(&text), median(7, || seconds(folder, &["metamath-knife", "--verify", &database])));
            let ratio = (nodes as f64 / one) / (steps as f64 / time);
            row(
                "Verifying on one thread, against `metamath-knife`",
                rate(nodes, one, "nodes"),
                rate(steps, time, "steps"),
                ratio,
            );
        }
        Ok(_) => {}
        Err(_) => println!("| {database} is missing, so Metamath is left out; SET_MM names another | | | |"),
    }
    row("Verifying on two threads, against one", format!("{two:.2} s"), format!("{one:.2} s"), one / two);
    row(
        "Bytes of the certificate, to its nodes",
        format!("{} bytes", bytes.len()),
        format!("{nodes} nodes"),
        bytes.len() as f64 / nodes as f64,
    );
    if let Some(peak) = has("time").then(|| peak_memory(folder, &verify("1"))).flatten() {
        row(
            "Peak memory of `verify`, to the file",
            format!("{peak} bytes"),
            format!("{} bytes", bytes.len()),
            peak / bytes.len() as f64,
        );
    }
}

fn against_coq(folder: &Path) {
    let text: String = PROGRAMS.lines().take(10).flat_map(|line| [line, "\n"]).collect();
    let certificate = certify::certify(&Source::new("programs.ob", &text), &Options::default()).certificate.unwrap();
    let export = certify::coq(&certificate.bytes, Default::default(), &Options::default()).unwrap();
    std::fs::write(folder.join("programs.cert"), &certificate.bytes).unwrap();
    std::fs::write(folder.join("programs.v"), export).unwrap();
    let ours = median(21, || seconds(folder, &[CERTIFY, "verify", "--quiet", "--jobs", "1", "programs.cert"]));
    let coq = seconds(folder, &["coqc", "programs.v"]);
    let what = format!("Verifying {} nodes, against `coqc`", certificate.nodes);
    row(&what, format!("{:.1} ms", ours * 1e3), format!("{coq:.1} s"), coq / ours);
}

/// Redex reports its own time without its start-up. Ours is given both ways.
fn against_redex(folder: &Path) {
    let model = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/redex");
    let redex = median(7, || {
        let input = std::fs::File::open(model.join("programs.sexp")).unwrap();
        let output = Command::new("racket").arg(model.join("ob.rkt")).stdin(input).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().parse().expect("racket runs the model")
    });
    std::fs::write(folder.join("programs.ob"), PROGRAMS).unwrap();
    for (what, translate) in [("Typing and running", false), ("With the theorem instances", true)] {
        let mut options = Options::default();
        options.translate = translate;
        let started = median(21, || {
            let start = Instant::now();
            assert!(certify::certify(&Source::new("programs.ob", PROGRAMS), &options).certificate.is_some());
            start.elapsed().as_secs_f64()
        });
        let command = [CERTIFY, "--quiet", "--jobs", "1", "programs.ob", "--no-translate"];
        let whole = median(21, || seconds(folder, &command[..command.len() - usize::from(translate)]));
        for (how, ours) in [("without start-up", started), ("our whole process", whole)] {
            row(
                &format!("{what}, against Redex: {how}"),
                format!("{:.1} ms", ours * 1e3),
                format!("{:.0} ms", redex * 1e3),
                redex / ours,
            );
        }
    }
}

fn starting(folder: &Path) {
    std::fs::write(folder.join("line.ob"), "eval [l = 1].l\n").unwrap();
    let ours = median(101, || seconds(folder, &[CERTIFY, "line.ob"]));
    row("A one-line file, against 10 ms", format!("{:.1} ms", ours * 1e3), "10 ms".into(), 0.01 / ours);
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("| What | Ours | Beside | Ratio |\n|---|---|---|---|");
    if is_wanted("verify") {
        verifying(folder.path());
    }
    if is_wanted("coq") && has("coqc") {
        against_coq(folder.path());
    }
    if is_wanted("redex") && has("racket") {
        against_redex(folder.path());
    }
    if is_wanted("start") {
        starting(folder.path());
    }
}
