//! The commands that print something to read: `translate`, `show` and `rules`.

use super::arguments::{Flags, Format};
use super::files;
use super::output::{Output, json_line};
use certify::{Error, Selection, Status};
use std::path::Path;

pub fn translate(file: &Path, flags: &Flags, output: &mut Output) -> Result<(), Error> {
    output.print(&certify::translate(&files::read_source(file)?, &flags.options())?);
    Ok(())
}

pub fn show(
    file: &Path,
    format: Format,
    line: Option<usize>,
    depth: Option<usize>,
    flags: &Flags,
    output: &mut Output,
) -> Result<(), Error> {
    let (mut options, mut bytes) = (flags.options(), files::read(file)?);
    if !certify::is_certificate(&bytes)
        && !["cert", "json"].iter().any(|extension| files::has_extension(file, extension))
    {
        let report = certify::certify(&files::source(file, &bytes)?, &options);
        // The source names its variant itself.
        options.allow_unsound = true;
        let error = report.as_error();
        bytes = report.certificate.ok_or(error)?.bytes;
    }
    let about_file = |error: Error| error.about(file.display());
    let mut selection = Selection::default();
    (selection.line, selection.depth) = (line, depth);
    if format == Format::Text && !flags.json {
        return certify::show(&mut output.stdout, &bytes, selection, &options).map_err(about_file);
    }
    if depth.is_some() {
        return Err(Error::new(
            Status::BadInput,
            "--depth is for text: the other formats are checked, and need every premise",
        ));
    }
    if format == Format::Coq {
        output.print(&certify::coq(&bytes, selection, &options).map_err(about_file)?);
        return Ok(());
    }
    let mut document = certify::document(&bytes, &options).map_err(about_file)?;
    if let Some(line) = line {
        document.claims.retain(|claim| claim.line as usize == line);
        if document.claims.is_empty() {
            return Err(files::unusable(file, format!("no certified statement starts on line {line}")));
        }
    }
    output.print(&json_line(&document));
    Ok(())
}

pub fn rules(calculus: Option<&str>, flags: &Flags, output: &mut Output) -> Result<(), Error> {
    let (mut text, mut heading) = (String::new(), ("", ""));
    for rule in certify::rules(calculus, &flags.options())? {
        if flags.json {
            text += &json_line(&rule);
            continue;
        }
        if heading != (rule.calculus, rule.fragment) {
            heading = (rule.calculus, rule.fragment);
            text += &format!("// {}: {}\n\n", rule.calculus, rule.fragment);
        }
        text += &format!("{}\n\n", rule.text);
    }
    output.print(&text);
    Ok(())
}
