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
            all => {
                for (name, solver) in ["Z3", "cvc5"].into_iter().zip(all) {
                    let eventb_prover::Solver { version, path, origin } = solver;
                    print(format_args!("{name} {version} at {}, {origin}\n", path.display()))?;
                }
            }
        }
        Ok(Exit::Success)
    }
}
