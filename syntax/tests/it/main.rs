#![allow(clippy::unwrap_used)]

mod components;
mod encoding;
mod errors;
mod format;
mod formulas;
mod fuzz;
mod rodin;
mod show;
