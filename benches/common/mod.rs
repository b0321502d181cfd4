//! Running and timing whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub const CERTIFY: &str = env!("CARGO_BIN_EXE_certify");
pub const STLC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/own/stlc.rules");

pub fn is_on_path(program: &str) -> bool {
    std::env::var_os("PATH").is_some_and(|paths| std::env::split_paths(&paths).any(|path| path.join(program).is_file()))
}

/// The median of each measure. They take turns, so that a slow spell of the machine falls on all alike.
pub fn medians<const N: usize>(rounds: usize, measures: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let rounds: Vec<[f64; N]> = (0..rounds).map(|_| measures.map(|measure| measure())).collect();
    std::array::from_fn(|at| {
        let mut values: Vec<f64> = rounds.iter().map(|round| round[at]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    })
}

/// The seconds that a command takes in `folder`. It must succeed.
pub fn seconds(folder: &Path, command: &[&str]) -> f64 {
    let start = Instant::now();
    let output =
        Command::new(command[0]).args(&command[1..]).current_dir(folder).stdout(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{command:?}: {:.300}", String::from_utf8_lossy(&output.stderr));
    start.elapsed().as_secs_f64()
}

/// The median of so many runs, after one that is not timed.
///
/// A virtual machine gives idle memory back to its host, and the next process that needs it pays for getting it again.
/// That can double the time of whichever command follows a pause or a smaller one.
pub fn warm_seconds(folder: &Path, command: &[&str], runs: usize) -> f64 {
    seconds(folder, command);
    let [median] = medians(runs, [&|| seconds(folder, command)]);
    median
}

/// The most bytes that a command has resident, if GNU `time` is there to tell.
pub fn peak_memory(folder: &Path, command: &[&str]) -> Option<f64> {
    is_on_path("time").then(|| seconds(folder, &[&["time", "-f", "%M", "-o", "peak"], command].concat()))?;
    Some(std::fs::read_to_string(folder.join("peak")).ok()?.trim().parse::<f64>().ok()? * 1024.0)
}

/// Whether the arguments of `cargo bench` ask for this part. Without any, they ask for all.
pub fn is_wanted(name: &str) -> bool {
    let filters: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}
