//! The command line: a thin shell over the library.

mod cli;

/// It asks for huge pages, and the tables of terms and nodes are read at random.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run().exit_code().into()
}
