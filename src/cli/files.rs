//! Finding, reading and writing files.

use certify::kernel::certificate::MAX_BYTES;
use certify::{Error, MAX_SOURCE_BYTES, Source, Status};
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Source,
    Certificate,
}

pub struct Found {
    pub path: PathBuf,
    /// Its place below the folder that was named, or else its own name.
    pub relative: PathBuf,
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name(path: &Path) -> String {
    path.display().to_string()
}

pub fn unusable(path: &Path, problem: impl Display) -> Error {
    Error::new(Status::BadInput, problem.to_string()).about(path.display())
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Kind {
    fn includes(self, path: &Path) -> bool {
        match self {
            Kind::Source => has_extension(path, "ob"),
            // A folder can hold other JSON too. A file that cannot be read is kept, so that this gets reported.
            Kind::Certificate => {
                let is_meant = || read(path).map_or(true, |bytes| certify::is_certificate(&bytes));
                has_extension(path, "cert") || (has_extension(path, "json") && is_meant())
            }
        }
    }

    pub fn none_below(self, folder: &Path) -> Error {
        unusable(
            folder,
            if self == Kind::Source { "there is no .ob file below it" } else { "there is no certificate below it" },
        )
    }
}

/// The files of this kind below a folder, in the order of their names. Any other path stands for itself.
pub fn below(path: &Path, kind: Kind) -> Result<Vec<Found>, Error> {
    if is_stdin(path) || !path.is_dir() {
        let name = path.file_name().filter(|_| !is_stdin(path)).unwrap_or("stdin".as_ref());
        return Ok(vec![Found { path: path.into(), relative: name.into() }]);
    }
    let mut found = Vec::new();
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let file = match entry {
            Ok(entry) if entry.file_type().is_file() => entry.into_path(),
            Ok(_) => continue,
            // A link to a folder above leads to nothing new. One to nowhere matters only if it has the name of a file.
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) => error.path().filter(|link| link.is_symlink()).ok_or_else(|| unusable(path, &error))?.into(),
        };
        if kind.includes(&file) {
            found.push(Found { relative: file.strip_prefix(path).unwrap_or(&file).into(), path: file });
        }
    }
    Ok(found)
}

/// The same for several paths. A folder without such a file is an error.
pub fn all_below(paths: &[PathBuf], kind: Kind) -> Result<Vec<Found>, Error> {
    let mut all = Vec::new();
    for path in paths {
        let found = below(path, kind)?;
        if found.is_empty() {
            return Err(kind.none_below(path));
        }
        all.extend(found);
    }
    Ok(all)
}

/// Reads one byte more than a certificate may have, so that an endless input ends in a refusal.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let (mut bytes, most) = (Vec::new(), MAX_BYTES as u64 + 1);
    let read = if is_stdin(path) {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve_exact(file.metadata()?.len().min(most) as usize);
            file.take(most).read_to_end(&mut bytes)
        })
    };
    read.map_err(|error| unusable(path, format!("cannot read it: {error}")))?;
    Ok(bytes)
}

pub fn source(path: &Path, bytes: &[u8]) -> Result<Source, Error> {
    if certify::is_certificate(bytes) {
        return Err(unusable(path, "this is a certificate, not a source; `certify verify` checks it"));
    }
    // Enough to be past the limit in any encoding.
    let bytes = &bytes[..bytes.len().min(4 * MAX_SOURCE_BYTES + 8)];
    Ok(Source::decode(&name(path), bytes))
}

pub fn read_source(path: &Path) -> Result<Source, Error> {
    source(path, &read(path)?)
}

/// Writes a file whole or not at all: a new file in the same folder takes its place.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| unusable(path, format!("cannot write it: {error}")))
}
