//! `--watch`. It polls, which also follows an editor that saves by renaming, and works on any file system.

use super::arguments::{Arguments, Command};
use super::files::{self, Kind};
use super::output::Output;
use certify::{Error, Status};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

const POLL: Duration = Duration::from_millis(150);

/// Each file with its time and size, if it can be read.
type Stamps = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

pub fn run(arguments: &Arguments, output: &mut Output, command: fn(&Arguments, &mut Output)) -> Result<(), Error> {
    let inputs = inputs(arguments);
    if inputs.is_empty() || inputs.iter().any(|(path, _)| files::is_stdin(path)) {
        return Err(Error::new(Status::BadInput, "--watch needs files or folders to watch"));
    }
    // Taken before each run, so that a change during it is not missed.
    let mut seen = stamps(&inputs);
    loop {
        output.forget_status();
        command(arguments, output);
        if output.is_closed() {
            return Ok(());
        }
        let flags = &arguments.flags;
        output.remark(
            Status::Holds,
            (!flags.quiet && !flags.json).then(|| "waiting for a change; Ctrl-C stops\n".into()),
        );
        seen = next_change(&inputs, &seen);
    }
}

fn inputs(arguments: &Arguments) -> Vec<(&Path, Kind)> {
    match &arguments.command {
        None => arguments.paths.iter().map(|path| (&**path, Kind::Source)).collect(),
        Some(Command::Verify { paths, source }) => {
            let certificates = paths.iter().map(|path| (&**path, Kind::Certificate));
            certificates.chain(source.as_deref().map(|path| (path, Kind::Source))).collect()
        }
        Some(Command::Translate { file } | Command::Show { file, .. }) => vec![(file, Kind::Source)],
        Some(_) => Vec::new(),
    }
}

fn stamps(inputs: &[(&Path, Kind)]) -> Stamps {
    let stamp = |path: &Path| path.metadata().and_then(|about| Ok((about.modified()?, about.len()))).ok();
    let found = inputs.iter().flat_map(|&(path, kind)| files::below(path, kind).unwrap_or_default());
    found.map(|found| (found.path.clone(), stamp(&found.path))).collect()
}

/// Waits until the files differ from `seen` and have come to rest, as saving can take several writes.
fn next_change(inputs: &[(&Path, Kind)], seen: &Stamps) -> Stamps {
    let mut previous = seen.clone();
    loop {
        sleep(POLL);
        let current = stamps(inputs);
        if current != *seen && current == previous {
            return current;
        }
        previous = current;
    }
}
