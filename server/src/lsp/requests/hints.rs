//! `eventb/addHint`, and the hint that keeps what a longer try found.

use eventb_engine::hints::{add_step, shortcut};
use eventb_engine::{ComponentReport, ObligationReport};
use eventb_ide::{FileEdit, QuickFix};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Range, Url};

use super::focus::{Focus, Named};
use super::refusal;
use crate::lsp::view::View;

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    pub(in crate::lsp) named: Named,
    /// Among the leaves of the obligation's hint.
    leaf: Option<usize>,
    step: String,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Replacement {
    /// The file may not exist yet.
    location: Location,
    text: String,
}

pub(in crate::lsp) fn add(view: &View<'_>, params: &Params) -> Result<Replacement> {
    let Params { named, leaf, step } = params;
    let focus = view.report().and_then(|report| Focus::named(report, named));
    let focus = focus.ok_or_else(|| named.unknown())?;
    let report = focus.obligations.iter().find(|own| own.name == named.name);
    let report = report.ok_or_else(|| named.unknown())?;
    let leaves = report.hint.as_ref().map_or(&[][..], |hint| &hint.leaves);
    let leaf = leaf.map(|at| leaves.get(at).ok_or_else(Error::content_modified)).transpose()?;
    let project = &view.workspace.project;
    let (path, edit) =
        add_step(project, &focus.component.model, report, leaf, step).map_err(refusal)?;
    let new_file = || Some(Location::new(Url::from_file_path(&path).ok()?, Range::default()));
    let location = view.workspace.location(&path, edit.range).or_else(new_file);
    Ok(Replacement { location: location.ok_or_else(Error::internal_error)?, text: edit.text })
}

/// For the obligation, and for each leaf of its hint, that only a longer try proved.
pub(super) fn shortcuts(
    view: &View<'_>,
    component: &ComponentReport,
    report: &ObligationReport,
) -> Vec<QuickFix> {
    let leaves = report.hint.iter().flat_map(|hint| &hint.leaves).map(Some);
    let fix = |leaf: Option<&eventb_engine::LeafReport>| {
        let step = shortcut(leaf.map_or(report, |leaf| &leaf.report))?;
        let project = &view.workspace.project;
        let (path, edit) = add_step(project, &component.model, report, leaf, &step).ok()?;
        Some(QuickFix {
            title: format!("Add the hint `{step}` for `{}`", report.name),
            code: "slow-proof",
            range: report.range,
            is_preferred: false,
            edits: vec![FileEdit { path, edits: vec![edit] }],
        })
    };
    [None].into_iter().chain(leaves).filter_map(fix).collect()
}
