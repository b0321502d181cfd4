//! The bare verifier: the kernel, and nothing else of `certify`.

use certify_kernel::certificate::{Certificate, MAX_BYTES};
use certify_kernel::{Policy, Refusal, library::Library, signature::Kind, verify};
use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: certify-verify [--strict] [--allow-unsound] [--quiet] CERTIFICATE...";
/// How many constructors of a term are printed.
const SHOWN: usize = 40;

fn main() -> ExitCode {
    let (options, paths): (Vec<_>, Vec<_>) =
        std::env::args_os().skip(1).partition(|arg| arg.as_encoded_bytes().starts_with(b"--"));
    let has = |name: &str| options.iter().any(|option| option == name);
    let known = ["--strict", "--allow-unsound", "--quiet"];
    if paths.is_empty() || !options.iter().all(|option| known.iter().any(|name| option == name)) {
        eprintln!("{USAGE}");
        return ExitCode::from(if has("--help") { 0 } else { 2 });
    }
    let policy = Policy { strict: has("--strict"), allow_unsound: has("--allow-unsound") };
    let mut statuses = Vec::new();
    for path in paths {
        match check(path.as_ref(), policy, !has("--quiet")) {
            Ok(_) if has("--quiet") => {}
            // A closed pipe does not change the verdict.
            Ok(report) => drop(writeln!(std::io::stdout(), "{}: {report}", path.display())),
            Err((status, problem)) => {
                eprintln!("{}: {problem}", path.display());
                statuses.push(status);
            }
        }
    }
    ExitCode::from([4, 2, 1, 3].into_iter().find(|status| statuses.contains(status)).unwrap_or(0))
}

fn check(path: &std::path::Path, policy: Policy, list: bool) -> Result<String, (u8, String)> {
    let library = Library::standard().map_err(|error| (4, error.to_string()))?;
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| (2, error.to_string()))?;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let verified = verify(library, &bytes, policy, threads)
        .map_err(|refusal| (if matches!(refusal, Refusal::Limit(_)) { 3 } else { 1 }, refusal.to_string()))?;
    let certificate = verified.certificate();
    let origins: BTreeSet<_> = certificate.rules.iter().map(|cited| cited.origin).collect();
    let origins: Vec<String> = origins.iter().map(|origin| origin.to_string().replace("unsound", "UNSOUND")).collect();
    let mut report = format!("valid, {} nodes, origins of its rules: {}", certificate.node_count(), origins.join(", "));
    for &(line, node) in certificate.header.claims.iter().take_while(|_| list) {
        let node = certificate.node(node as usize);
        report += &format!("\n  line {line}, in {}:", library.calculi[node.cited.calculus].name);
        let mut args = node.conclusion.iter();
        for word in library.signature.constructors[node.cited.rule.conclusion.form].form.split(' ') {
            let arg = if word == "_" { args.next() } else { None };
            report += &format!(" {}", arg.map_or(word.into(), |&arg| show(certificate, arg, &mut { SHOWN })));
        }
    }
    Ok(report)
}

fn show(certificate: &Certificate, term: u32, left: &mut usize) -> String {
    let Some(fewer) = left.checked_sub(1) else { return "...".into() };
    *left = fewer;
    let constructor = certificate.constructor(term);
    let args: Vec<String> = certificate.args(term).iter().map(|&arg| show(certificate, arg, left)).collect();
    match constructor.kind {
        Kind::Variable(_) => format!("{}.{}", constructor.name, certificate.term(term).value),
        Kind::Atom => format!("{:?}", certificate.atom(term)),
        Kind::Node if args.is_empty() => constructor.name.clone(),
        Kind::Node => format!("{}({})", constructor.name, args.join(", ")),
    }
}
