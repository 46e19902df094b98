#![allow(clippy::unwrap_used)]

mod statuses;
mod support;
mod toy;
mod trees;
