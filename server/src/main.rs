//! The executable: the command line, and the language server behind its `lsp` command.

mod cli;
mod logging;
mod lsp;

use std::process::ExitCode;

/// A quarter of the time of reading a project goes to the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Formulas are walked by recursion. Only the part of a stack that is used takes memory, but
/// all of it counts against a limit on address space.
pub(crate) const STACK_SIZE: usize = 64 << 20;

fn main() -> ExitCode {
    let thread =
        std::thread::Builder::new().name("main".into()).stack_size(STACK_SIZE).spawn(cli::run);
    thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(cli::Exit::Broken).into()
}
