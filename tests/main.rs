//! End-to-end tests of the executable.

#![allow(clippy::unwrap_used)]

mod best_candidate;
mod budgets;
mod cases;
mod chains;
mod check;
mod converting;
mod docs;
mod explain;
#[cfg(unix)]
mod files;
mod fix;
mod grounds;
mod hints;
mod invented_lemmas;
mod library;
mod lsp;
mod obligations;
mod prob;
mod procedures;
#[cfg(unix)]
mod recheck;
mod refine;
mod released;
mod rodin_projects;
mod run;
mod sarif;
mod search_values;
#[cfg(unix)]
mod solvers;
mod statuses;
mod strict;
mod support;
mod theories;
