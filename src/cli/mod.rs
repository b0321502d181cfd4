//! The commands.

mod arguments;
mod check;
mod files;
mod fuzz;
mod output;
mod read;
mod verify;

use arguments::{Arguments, Command};
use certify::Status;
use clap::Parser;
use output::Output;

pub fn run() -> Status {
    let arguments = Arguments::parse();
    let (flags, mut output) = (&arguments.flags, Output::default());
    let outcome = match &arguments.command {
        None => check::run(&arguments.paths, flags, &mut output),
        Some(Command::Verify { paths, source: None }) => verify::run(paths, flags, &mut output),
        Some(Command::Verify { paths, source: Some(source) }) => verify::gate(paths, source, flags, &mut output),
        Some(Command::Translate { file }) => read::translate(file, flags, &mut output),
        Some(Command::Show { file, format, line, depth }) => {
            read::show(file, *format, *line, *depth, flags, &mut output)
        }
        Some(Command::Fuzz(arguments)) => fuzz::run(arguments, flags, &mut output),
        Some(Command::Rules { calculus, format }) => read::rules(calculus.as_deref(), *format, flags, &mut output),
    };
    if let Err(error) = outcome {
        output.refuse(&error);
    }
    output.finish()
}
