//! The answers to requests, in the protocol's terms.

pub(super) mod actions;
mod commands;
pub(super) mod completion;
mod focus;
pub(super) mod formatting;
pub(super) mod goal;
pub(super) mod grounds;
pub(super) mod hierarchy;
pub(super) mod hints;
pub(super) mod hover;
mod hypotheses;
mod inline_values;
pub(super) mod lenses;
pub(super) mod navigation;
pub(super) mod new_property;
pub(super) mod outline;
pub(super) mod project;
mod refine;
pub(super) mod retry;
pub(super) mod summary;
pub(super) mod tokens;
pub(super) mod tree;

use tower_lsp::jsonrpc::{Error, ErrorCode};

pub(super) use self::focus::{Named, trace_of};
pub(super) use self::goal::merged;

/// Our commands, and the editor's.
pub(super) const APPLY_ACTION: &str = "eventb-ltl.applyAction";
pub(super) const REFINE: &str = "eventb-ltl.refine";
pub(super) const TRY_HARDER: &str = "eventb-ltl.tryHarder";
pub(super) const SHOW_GOAL: &str = "eventb.showGoal";
pub(super) const REVEAL: &str = "eventb.reveal";

/// The protocol's `RequestFailed`: the request was understood, and the message says why not.
pub(super) fn refusal(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into(), data: None }
}
