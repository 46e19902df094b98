//! `eventb/goal` and `eventb/solverInput`: all that is known of a few obligations.

use eventb_database::{ComponentModel, term_text};
use eventb_engine::hints::{Offer, offers, shortcut};
use eventb_engine::json::{self, Values};
use eventb_engine::{
    LeafReport, ObligationReport, ObligationStatus, PropertyReport, Reachability, explain,
};
use eventb_search::Trace;
use eventb_syntax::TextSize;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tower_lsp::lsp_types::{Location, Range, TextDocumentPositionParams};

use super::focus::{Focus, Named};
use super::grounds::Atlas;
use super::tree::Describer;
use super::{hypotheses, inline_values};
use crate::lsp::view::View;

const MOST_OBLIGATIONS: usize = 50;
/// Of one among several obligations, and of one that is asked for alone.
const MOST_HYPOTHESES: usize = 200;
const MOST_HYPOTHESES_ALONE: usize = 5000;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    invariant: Option<Value>,
    obligations: Vec<Value>,
    omitted: usize,
}

#[derive(Serialize)]
struct Hypothesis {
    label: String,
    text: String,
    relevant: bool,
    used: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    location: Option<Location>,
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
pub(in crate::lsp) fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let objects = parts.into_iter().filter_map(|part| match part {
        Value::Object(fields) => Some(fields),
        _ => None,
    });
    objects.flatten().filter(|field| !field.1.is_null()).collect::<Map<_, _>>().into()
}

fn goals(view: &View<'_>, focus: Focus<'_>) -> Option<Goals> {
    let (document, model) = (view.document?, &focus.component.model);
    let describer = Describer::new(view, model);
    let atlas = Atlas::new(view, model);
    let most = if focus.obligations.len() == 1 { MOST_HYPOTHESES_ALONE } else { MOST_HYPOTHESES };
    let obligation = |own: &&ObligationReport| {
        let previous = document.last_tries.obligation(&model.name, own).map(verdict);
        let violated = focus.component.invariants.iter().find(|invariant| {
            own.statement() == Some(&invariant.label)
                && own.counterexample().is_some()
                && matches!(invariant.reachability, Reachability::Violated(_))
        });
        merged([
            json!(describer.obligation(own)),
            verdict(own),
            sequent(&atlas, own, most),
            hint(view, &atlas, model, own),
            json!({
                "previous": previous,
                "inlineValues": inline_values::of(view, model, own),
                "violates": violated.map(|invariant| invariant.label.as_str()),
            }),
        ])
    };
    let property = |own: &PropertyReport| {
        let last = document.last_tries.property(&model.name, own);
        let previous =
            last.map(|last| merged([json!({"status": last.status}), findings(&describer, last)]));
        let more = json!({
            "fix": own.fix.as_ref().map(|found| &found.fix.title),
            "previous": previous,
            "restsOn": atlas.grounds(own),
        });
        merged([json!(describer.property(own)), findings(&describer, own), more])
    };
    let invariant = focus.invariant.map(|own| {
        merged([json!({
            "label": own.label.as_str(),
            "finding": explain::invariant(own),
            "trace": focus.trace().map(|found| trace(&describer, found)),
        })])
    });
    Some(Goals {
        version: document.version,
        component: model.name.to_string(),
        range: view.range(focus.range),
        property: focus.property.map(property),
        invariant,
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
        "ms": report.milliseconds(),
        "counterexample": counterexample.map(|found| Values(&found.values)),
        "false": counterexample.map(|found| term_text(&explain::legible(report, &found.false_conjunct))),
    })])
}

fn sequent(atlas: &Atlas<'_>, report: &ObligationReport, most: usize) -> Value {
    let ranked = hypotheses::ranked(report);
    let hypotheses = ranked.all.iter().take(most).enumerate().map(|(rank, own)| {
        let relevant = rank < ranked.relevant;
        Hypothesis {
            label: explain::origin(own),
            text: term_text(&own.term),
            relevant,
            used: relevant && report.used().is_some(),
            location: own.fact.as_ref().filter(|_| relevant).and_then(|fact| atlas.fact(fact)),
        }
    });
    json!({
        "hypotheses": hypotheses.collect::<Vec<_>>(),
        "omittedHypotheses": ranked.all.len().saturating_sub(most),
        "goal": term_text(&explain::legible(report, &report.sequent.goal)),
        "lacksVariant": explain::lacks_variant(report, &report.sequent.goal).then_some(true),
    })
}

/// The steps that could be taken on it, or else what its hint leaves, with the steps for that.
fn hint(
    view: &View<'_>,
    atlas: &Atlas<'_>,
    model: &ComponentModel,
    report: &ObligationReport,
) -> Value {
    let steps = |own: &ObligationReport| {
        let is_unproved = matches!(own.status, ObligationStatus::Open | ObligationStatus::Failed);
        match shortcut(own) {
            Some(step) => Some(vec![Offer { step, needs: None }]),
            None => is_unproved.then(|| offers(model, &own.sequent, &hypotheses::likely(own))),
        }
    };
    let Some(hint) = &report.hint else {
        let may_help = report.status != ObligationStatus::Failed && report.caveat.is_none();
        return json!({"steps": may_help.then(|| steps(report))});
    };
    let leaf = |(index, leaf): (usize, &LeafReport)| {
        let more = json!({
            "index": index,
            "steps": steps(&leaf.report)?,
            "finding": explain::leaf_finding(leaf),
            "location": view.workspace.location(&leaf.path, leaf.report.range),
        });
        Some(merged([verdict(&leaf.report), sequent(atlas, &leaf.report, MOST_HYPOTHESES), more]))
    };
    let leaves = hint.leaves.iter().enumerate().filter_map(leaf).take(MOST_OBLIGATIONS);
    json!({"hint": merged([json!({
        "location": view.workspace.location(&hint.path, hint.range),
        "misfit": hint.misfit,
        "leaves": leaves.collect::<Vec<_>>(),
    })])})
}

fn trace(describer: &Describer<'_>, trace: &Trace) -> Value {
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
}

fn findings(describer: &Describer<'_>, report: &PropertyReport) -> Value {
    json!({
        "exploration": explain::exploration(report),
        "homogeneity": report.homogeneity.as_ref().map(ToString::to_string),
        "nearMiss": report.near_miss,
        "trace": report.trace().map(|found| trace(describer, found)),
    })
}
