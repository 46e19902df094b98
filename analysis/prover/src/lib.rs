//! Sequent in, verdict out. docs/prover.md says how.

mod applying;
mod arbiter;
mod arrows;
mod cache;
mod chaining;
mod closures;
mod config;
mod decide;
mod definedness;
mod division;
mod encode;
mod exhaust;
mod extremes;
mod filter;
mod induction;
mod instantiate;
mod matching;
mod model;
mod names;
mod normal;
mod portfolio;
mod prover;
mod recheck;
mod simplify;
mod solver;
mod subgoal;
mod terms;
mod theories;
mod unfold;
mod verdict;

pub use arbiter::{Arbiter, Witness};
pub use config::{Budget, Config, Notify, default_cache_dir};
pub use prover::{Prover, relevant, smt_text};
pub use recheck::{Opinion, Rechecker};
pub use solver::{
    Origin, Solver, Solvers, install_solver, keep_to_background_solvers, locate_solver,
};
pub use verdict::{Counterexample, Reason, Satisfiability, Verdict};
