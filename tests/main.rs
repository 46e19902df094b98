//! End-to-end tests of the executable.

#![allow(clippy::unwrap_used)]

mod cases;
mod check;
mod docs;
mod explain;
mod fix;
mod obligations;
mod statuses;
mod support;
