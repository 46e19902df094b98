//! The command line.

mod allowance;
mod check;
mod converting;
mod diff;
mod explain;
mod export;
mod fix;
mod fmt;
mod grouping;
mod human;
mod import;
mod import_prob;
mod interim;
mod names;
mod proving;
mod recheck;
mod refine;
mod run;
mod sarif;
mod solver;

use std::fmt::Display;
use std::io::Write;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use rayon::ThreadPoolBuilder;
use tracing::level_filters::LevelFilter;

const EXAMPLES: &str = "\
Examples:
  eventb-ltl check models/                 prove all that is in a folder
  eventb-ltl fix lift.eventb               write the variants that its properties need
  eventb-ltl explain lift.eventb arrives   show a property's derivation
  eventb-ltl import project.zip -o text/   turn a Rodin project into text

Exit status: 0 when there is no error and everything is proved or checked, 1 otherwise, and 2 when
the tool itself could not run.";

/// Proves Event-B models, liveness included.
#[derive(Parser)]
#[command(name = "eventb-ltl", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How much to log on standard error: off, error, warn, info, debug or trace
    #[arg(
        long,
        global = true,
        value_name = "LEVEL",
        env = "EVENTB_LTL_LOG",
        default_value = "warn"
    )]
    log: LevelFilter,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Fix(fix::Fix),
    Explain(explain::Explain),
    Run(run::Run),
    Refine(refine::Refine),
    Fmt(fmt::Fmt),
    Import(import::Import),
    Export(export::Export),
    Solver(solver::Solver),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  eventb-ltl completions bash > ~/.local/share/bash-completion/completions/eventb-ltl"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Success,
    /// The model has an error, or something in it is not proved.
    Unsettled,
    /// The tool itself could not run.
    Broken,
}

impl Exit {
    fn success_if(condition: bool) -> Exit {
        if condition { Exit::Success } else { Exit::Unsettled }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}

/// The error is why the tool itself could not run.
type Outcome = Result<Exit, Box<dyn std::error::Error + Send + Sync>>;

pub(crate) fn run() -> Exit {
    let Arguments { command, log } = Arguments::parse();
    crate::logging::set_level(log);
    let outcome = match command {
        Command::Check(check) => check.run(),
        Command::Fix(fix) => fix.run(),
        Command::Explain(explain) => explain.run(),
        Command::Run(run) => run.run(),
        Command::Refine(refine) => refine.run(),
        Command::Fmt(fmt) => fmt.run(),
        Command::Import(import) => import.run(),
        Command::Export(export) => export.run(),
        Command::Solver(solver) => solver.run(),
        Command::Lsp { stdio: _ } => serve(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "eventb-ltl", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Exit::Success).map_err(Into::into)
        }
    };
    outcome.unwrap_or_else(|error| {
        note(format_args!("error: {error}"));
        Exit::Broken
    })
}

/// The protocol asks for 1 when the editor leaves without `shutdown`.
fn serve() -> Outcome {
    threads(None).build_global()?;
    Ok(Exit::success_if(crate::lsp::serve()?))
}

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
fn print(text: impl Display) -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.to_string().as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes a line to standard error.
fn note(line: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Those that files are read and obligations proved on; one for each core by default.
fn threads(jobs: Option<NonZeroUsize>) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from)).stack_size(crate::STACK_SIZE)
}

/// A command's own thread is one of them, as it would otherwise only wait.
fn start_threads(jobs: Option<NonZeroUsize>) -> Result<(), String> {
    let started = threads(jobs).use_current_thread().build_global();
    started.map_err(|cause| format!("cannot start a thread for each job: {cause}"))
}
