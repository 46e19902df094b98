#![allow(clippy::unwrap_used)]

mod camille_x;
mod components;
mod encoding;
mod errors;
mod exporting;
mod format;
mod formulas;
mod fuzz;
mod names;
mod prob;
mod prob_meaning;
mod rodin;
mod show;
mod strict;
