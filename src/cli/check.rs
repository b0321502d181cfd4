//! `certify PATH...`

use super::arguments::{Arguments, Flags};
use super::files::{self, Found, Kind};
use super::output::{Message, Output};
use certify::{Error, Report};
use clap::CommandFactory;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub fn run(paths: &[PathBuf], flags: &Flags, output: &mut Output) -> Result<(), Error> {
    refuse_misspelt_command(paths)?;
    let sources = files::all_below(paths, Kind::Source)?;
    let jobs: Vec<(&Path, Option<PathBuf>)> =
        sources.iter().map(|found| (&*found.path, destination(found, flags))).collect();
    refuse_collisions(&jobs)?;
    let options = flags.options();
    output.each(&jobs, flags, |(path, destination)| {
        let mut report = match files::read_source(path) {
            Ok(source) => certify::certify(&source, &options),
            Err(error) => Report::refused(&files::name(path), error),
        };
        if let Some((certificate, destination)) = report.certificate.as_mut().zip(destination.as_ref()) {
            match files::write(destination, &certificate.bytes) {
                Ok(()) => certificate.path = Some(files::name(destination)),
                Err(error) => {
                    (report.status, report.error, report.certificate) = (error.status, Some(error.message), None)
                }
            }
        }
        Message::new(flags, report.status, &report, || report.to_string(), report.problems())
    });
    Ok(())
}

/// A command that does not exist is taken for the first path.
fn refuse_misspelt_command(paths: &[PathBuf]) -> Result<(), Error> {
    let Some(first) =
        paths.first().filter(|path| !files::is_stdin(path) && path.extension().is_none() && !path.exists())
    else {
        return Ok(());
    };
    let (word, command) = (files::name(first), Arguments::command());
    let mut names = command.get_subcommands().map(|command| command.get_name());
    match names.find(|name| strsim::osa_distance(name, &word) * 3 <= word.len()) {
        Some(name) => Err(files::unusable(first, format!("there is no such file or command; did you mean `{name}`?"))),
        None => Ok(()),
    }
}

fn destination(source: &Found, flags: &Flags) -> Option<PathBuf> {
    match &flags.output {
        _ if flags.no_write => None,
        Some(folder) => Some(folder.join(&source.relative).with_extension("cert")),
        // A pipe has no place beside it.
        None => (!files::is_stdin(&source.path) && source.path.is_file()).then(|| source.path.with_extension("cert")),
    }
}

/// No certificate may take the place of another, or of a source.
fn refuse_collisions(jobs: &[(&Path, Option<PathBuf>)]) -> Result<(), Error> {
    let mut writers: HashMap<&Path, &Path> = HashMap::new();
    let is_same = |first: &Path, second: &Path| {
        first == second
            || first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
    };
    for (source, destination) in
        jobs.iter().filter_map(|(source, destination)| Some((*source, destination.as_deref()?)))
    {
        if files::has_extension(source, "cert") && is_same(source, destination) {
            return Err(files::unusable(
                source,
                "its certificate would take its place; `certify verify` checks a certificate",
            ));
        }
        if let Some(other) = writers.insert(destination, source).filter(|other| !is_same(other, source)) {
            let (other, source) = (other.display(), source.display());
            return Err(files::unusable(
                destination,
                format!("it would be the certificate of both {other} and {source}"),
            ));
        }
    }
    Ok(())
}
