//! `solver`.

use eventb_prover::{Config, install_solver, locate_solver};

use super::{Exit, Outcome, note, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl solver
  eventb-ltl solver install";

/// Say which solver is in use
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Solver {
    #[command(subcommand)]
    action: Option<Action>,
    /// Print only the path of Z3
    #[arg(long, global = true)]
    path: bool,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Fetch the pinned Z3 into the user's cache
    Install,
}

impl Solver {
    pub(super) fn run(self) -> Outcome {
        let solvers = match self.action {
            Some(Action::Install) => vec![install_solver()?],
            None => match locate_solver(&Config { second_solver: true, ..Config::default() }) {
                Ok(found) => [found.z3].into_iter().chain(found.cvc5).collect(),
                Err(problem) => {
                    note(problem);
                    return Ok(Exit::Unsettled);
                }
            },
        };
        match &solvers[..] {
            [z3, ..] if self.path => print(format_args!("{}\n", z3.path.display()))?,
            all => all.iter().try_for_each(|solver| {
                print(format_args!(
                    "{} at {}, {}\n",
                    solver.version,
                    solver.path.display(),
                    solver.origin
                ))
            })?,
        }
        Ok(Exit::Success)
    }
}
