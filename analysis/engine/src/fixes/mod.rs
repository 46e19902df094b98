//! Edits that complete proofs. Search proposes; an edit is offered only once the edited text proves.

#![allow(dead_code)]

mod actions;
mod clauses;
mod edit;
mod layout;
mod trial;

use eventb_logic::Cancel;

pub use self::actions::{Action, ActionKind, property_actions};
pub(crate) use self::edit::Edit;
pub use self::layout::apply_edits;
pub(crate) use self::trial::Site;
use crate::Engine;
use crate::task::Repair;

pub(crate) enum Found {
    Edit(Edit),
    /// The best candidate and the events that it fails on, in words.
    NearMiss(String),
    Nothing,
}

pub(crate) fn search(_: &Engine, _: &Repair, _: &Site, _: &Cancel) -> Found {
    Found::Nothing
}
