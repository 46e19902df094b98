//! `eventb/goal` and `eventb/solverInput`: all that is known of a few obligations.

use eventb_database::term_text;
use eventb_engine::json::{self, Values};
use eventb_engine::{ObligationReport, PropertyReport, explain};
use eventb_syntax::TextSize;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tower_lsp::lsp_types::{Range, TextDocumentPositionParams};

use super::focus::{Focus, Named};
use super::tree::Describer;
use crate::lsp::view::View;

const MOST_OBLIGATIONS: usize = 50;
const MOST_HYPOTHESES: usize = 200;

#[derive(Deserialize)]
#[serde(untagged)]
pub(in crate::lsp) enum Params {
    Named(Named),
    At(TextDocumentPositionParams),
}

#[derive(Serialize)]
pub(in crate::lsp) struct Goals {
    version: i32,
    component: String,
    title: String,
    range: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    property: Option<Value>,
    obligations: Vec<Value>,
    omitted: usize,
}

#[derive(Serialize)]
struct Hypothesis {
    label: String,
    text: String,
    relevant: bool,
    used: bool,
}

pub(in crate::lsp) fn at(view: &View<'_>, offset: TextSize) -> Option<Goals> {
    goals(view, Focus::at(view.report()?, offset)?)
}

pub(in crate::lsp) fn named(view: &View<'_>, named: &Named) -> Option<Goals> {
    goals(view, Focus::named(view.report()?, named)?)
}

pub(in crate::lsp) fn solver_input(view: &View<'_>, named: &Named) -> Option<Value> {
    let focus = Focus::named(view.report()?, named)?;
    let scripts: Vec<String> = focus.obligations.into_iter().map(explain::smt_script).collect();
    Some(json!({"text": scripts.join(explain::BETWEEN_SCRIPTS)}))
}

/// One object with the fields of all, but for those that are `null`.
fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let objects = parts.into_iter().filter_map(|part| match part {
        Value::Object(fields) => Some(fields),
        _ => None,
    });
    objects.flatten().filter(|field| !field.1.is_null()).collect::<Map<_, _>>().into()
}

fn goals(view: &View<'_>, focus: Focus<'_>) -> Option<Goals> {
    let (document, model) = (view.document?, &focus.component.model);
    let describer = Describer::new(view, model);
    let obligation = |own: &&ObligationReport| {
        let previous = document.last_tries.obligation(&model.name, own).map(verdict);
        merged([
            json!(describer.obligation(own)),
            verdict(own),
            sequent(own),
            json!({"previous": previous}),
        ])
    };
    let property = |own: &PropertyReport| {
        let last = document.last_tries.property(&model.name, own);
        let previous =
            last.map(|last| merged([json!({"status": last.status}), findings(&describer, last)]));
        let more =
            json!({"fix": own.fix.as_ref().map(|found| &found.fix.title), "previous": previous});
        merged([json!(describer.property(own)), findings(&describer, own), more])
    };
    Some(Goals {
        version: document.version,
        component: model.name.to_string(),
        range: view.range(focus.range),
        property: focus.property.map(property),
        obligations: focus.obligations.iter().take(MOST_OBLIGATIONS).map(obligation).collect(),
        omitted: focus.obligations.len().saturating_sub(MOST_OBLIGATIONS),
        title: focus.title,
    })
}

fn verdict(report: &ObligationReport) -> Value {
    let counterexample = report.counterexample();
    merged([json!({
        "status": report.status,
        "finding": explain::finding(report),
        "ms": report.outcome.as_ref().map(|outcome| outcome.milliseconds),
        "counterexample": counterexample.map(|found| Values(&found.values)),
        "false": counterexample.map(|found| term_text(&found.false_conjunct)),
    })])
}

fn sequent(report: &ObligationReport) -> Value {
    let all = report.sequent.hypotheses.to_vec();
    let (likely, used) =
        (eventb_prover::relevant(&report.sequent), report.used().unwrap_or_default());
    let is_relevant = |index: usize| {
        all[index].role.is_local() || likely.binary_search(&index).is_ok() || used.contains(&index)
    };
    let mut order: Vec<usize> = (0..all.len()).collect();
    // Where some must be left out, those of the event itself stay.
    order.sort_by_cached_key(|&index| (!is_relevant(index), !all[index].role.is_local()));
    order.truncate(MOST_HYPOTHESES);
    order.sort_by_cached_key(|&index| (!is_relevant(index), index));
    let hypotheses = order.into_iter().map(|index| Hypothesis {
        label: explain::origin(all[index]),
        text: term_text(&all[index].term),
        relevant: is_relevant(index),
        used: used.contains(&index),
    });
    json!({
        "hypotheses": hypotheses.collect::<Vec<_>>(),
        "omittedHypotheses": all.len().saturating_sub(MOST_HYPOTHESES),
        "goal": term_text(&report.sequent.goal),
    })
}

fn findings(describer: &Describer<'_>, report: &PropertyReport) -> Value {
    let trace = report.trace().map(|trace| {
        let mut run = json!(json::trace(trace));
        run["deadlock"] = trace.is_deadlock().into();
        let steps = trace.steps();
        let events = steps.len().saturating_sub(trace.is_deadlock().into());
        for (index, step) in steps[..events].iter().enumerate() {
            if let Some(location) = describer.event_location(&step.event) {
                run["steps"][index]["location"] = json!(location);
            }
        }
        run
    });
    json!({
        "exploration": explain::exploration(report),
        "homogeneity": report.homogeneity.as_ref().map(ToString::to_string),
        "nearMiss": report.near_miss,
        "trace": trace,
    })
}
