//! `certify verify`, with and without `--source`.

use super::arguments::Flags;
use super::files::{self, Kind};
use super::output::{Message, Output};
use certify::{Error, Status, Verification};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

fn message(flags: &Flags, verification: &Verification, text: impl FnOnce() -> String) -> Message {
    Message::new(flags, verification.status, verification, text, verification.error.as_deref().into_iter())
}

pub fn run(paths: &[PathBuf], flags: &Flags, output: &mut Output) -> Result<(), Error> {
    let options = flags.options();
    output.each(&files::all_below(paths, Kind::Certificate)?, flags, |found| {
        let name = files::name(&found.path);
        let verified = files::read(&found.path).map(|bytes| certify::verify(&name, &bytes, &options));
        let verification = verified.unwrap_or_else(|error| Verification::refused(&name, error));
        message(flags, &verification, || verification.to_string())
    });
    Ok(())
}

/// What the gate looks at together.
enum Pair {
    Both {
        certificate: PathBuf,
        source: PathBuf,
    },
    /// A file, and what it lacks.
    Alone(PathBuf, String),
}

pub fn gate(paths: &[PathBuf], sources: &Path, flags: &Flags, output: &mut Output) -> Result<(), Error> {
    let pairs = match paths {
        [certificates] if certificates.is_dir() && sources.is_dir() => pair_folders(certificates, sources)?,
        [certificate] if !certificate.is_dir() && !sources.is_dir() => {
            vec![Pair::Both { certificate: certificate.clone(), source: sources.into() }]
        }
        _ => {
            let missing = paths.iter().map(PathBuf::as_path).chain([sources]).find(|path| !path.exists());
            let usage = || Error::new(Status::BadInput, "--source compares two files, or two folders");
            return Err(missing.map_or_else(usage, |path| files::unusable(path, "there is no such file or folder")));
        }
    };
    let options = flags.options();
    output.each(&pairs, flags, |pair| {
        let verification = match pair {
            Pair::Alone(path, lack) => {
                Verification::refused(&files::name(path), Error::new(Status::Fails, lack).about(path.display()))
            }
            Pair::Both { certificate, source } => {
                let name = files::name(certificate);
                let gate =
                    || Ok(certify::gate(&name, &files::read(certificate)?, &files::read_source(source)?, &options));
                gate().unwrap_or_else(|error| Verification::refused(&name, error))
            }
        };
        let holds = verification.status == Status::Holds;
        message(flags, &verification, || {
            if holds { verification.summary() + "; it matches its source\n" } else { String::new() }
        })
    });
    Ok(())
}

/// Pairs the files that have the same place and name below the two folders.
fn pair_folders(certificates: &Path, sources: &Path) -> Result<Vec<Pair>, Error> {
    let mut by_stem: BTreeMap<PathBuf, [Vec<PathBuf>; 2]> = BTreeMap::new();
    for (side, (folder, kind)) in [(certificates, Kind::Certificate), (sources, Kind::Source)].into_iter().enumerate() {
        for found in files::below(folder, kind)? {
            by_stem.entry(found.relative.with_extension("cert")).or_default()[side].push(found.path);
        }
    }
    if by_stem.is_empty() {
        return Err(Error::new(Status::Fails, Kind::Source.none_below(sources).message));
    }
    let mut pairs = Vec::new();
    for (place, [its_certificates, its_sources]) in by_stem {
        if its_certificates.is_empty() {
            let lack = format!("it has no certificate {}", certificates.join(&place).display());
            pairs.extend(its_sources.iter().map(|source| Pair::Alone(source.clone(), lack.clone())));
        }
        for certificate in its_certificates {
            if its_sources.is_empty() {
                let lack = format!("it has no source {}", sources.join(&place).with_extension("ob").display());
                pairs.push(Pair::Alone(certificate.clone(), lack));
            }
            pairs.extend(
                its_sources
                    .iter()
                    .map(|source| Pair::Both { certificate: certificate.clone(), source: source.clone() }),
            );
        }
    }
    Ok(pairs)
}
