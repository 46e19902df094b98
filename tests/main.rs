//! End-to-end tests of the executable.

#![allow(clippy::unwrap_used)]

mod cases;
mod check;
mod converting;
mod docs;
mod explain;
mod fix;
mod lsp;
mod obligations;
mod refine;
#[cfg(unix)]
mod solvers;
mod statuses;
mod support;
