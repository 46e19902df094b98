//! Sequent in, verdict out. docs/prover.md says how.

mod cache;
mod config;
mod encode;
mod exhaust;
mod filter;
mod instantiate;
mod model;
mod names;
mod normal;
mod portfolio;
mod prover;
mod simplify;
mod solver;
mod subgoal;
mod terms;
mod verdict;

pub use config::{Budget, Config, Notify, default_cache_dir};
pub use prover::{Prover, relevant, smt_text};
pub use solver::{Origin, Solver, Solvers, install_solver, locate_solver};
pub use verdict::{Counterexample, Reason, Satisfiability, Verdict};
