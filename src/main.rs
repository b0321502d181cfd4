//! The command line: a thin shell over the library.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run().exit_code().into()
}
