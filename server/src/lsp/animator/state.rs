//! An animation in the protocol's terms.

use eventb_database::term_text;
use eventb_engine::animation::{Animation, Lapse, Offer, Projection, Refusal, verdict};
use eventb_engine::json::Values;
use serde_json::{Value, json};

use super::driver::{Driver, Model, Origin};
use super::places::Places;
use crate::lsp::requests::merged;

/// The steps that are listed on either side of the current one.
const STEPS_AROUND: usize = 50;
const MOST_FORMULAS: usize = 100;

pub(super) fn describe(
    driver: &Driver,
    model: &Model,
    places: &Places,
    formulas: &[String],
) -> Value {
    let candidates = driver
        .candidates
        .as_ref()
        .map(|own| json!({"predicate": own.predicate, "index": own.index, "count": own.all.len()}));
    let general = json!({
        "machine": model.name.as_str(),
        "revision": driver.revision,
        "outdated": model.machine.as_ref().err(),
        "notes": driver.notes,
        "candidates": candidates,
    });
    let run = driver.animation.as_ref().map(|animation| {
        let offers = driver.offers.as_deref().unwrap_or_default();
        let value = |formula: &String| match animation.evaluate(formula) {
            Ok(value) => json!({"formula": formula, "value": value}),
            Err(error) => json!({"formula": formula, "error": error}),
        };
        let unchecked = animation.invariants().filter(|own| !own.2);
        merged([
            history(animation, places),
            json!({
                "constants": Values(&animation.spelled_constants()),
                "trace": driver.origin.as_ref().map(origin),
                "events": Vec::from_iter(offers.iter().map(|own| event(own, places))),
                "deadlock": animation.position() > 0 && offers.iter().all(Offer::is_disabled),
                "lapses": Vec::from_iter(animation.lapses().iter().map(|own| lapse(own, places))),
                "unchecked": Vec::from_iter(unchecked.map(|own| own.0.label.as_str())),
                "values": Vec::from_iter(formulas.iter().take(MOST_FORMULAS).map(value)),
            }),
        ])
    });
    merged([general, json!({"run": run})])
}

fn history(animation: &Animation, places: &Places) -> Value {
    let position = animation.position();
    let step = |number: usize| {
        let own = animation.change(number)?;
        let mut before = number
            .checked_sub(1)
            .and_then(|it| animation.step(it))
            .map_or(Vec::new(), |it| it.state);
        before.retain(|(name, _)| own.state.iter().any(|(changed, _)| changed == name));
        Some(merged([json!({
            "number": number,
            "event": own.event.as_str(),
            "parameters": Values(&own.parameters),
            "changes": Values(&own.state),
            "before": Values(&before),
            "location": places.events.get(&own.event),
        })]))
    };
    let listed = position.saturating_sub(STEPS_AROUND)..position + STEPS_AROUND;
    let state = position.checked_sub(1).and_then(|last| animation.step(last));
    json!({
        "position": position,
        "length": animation.length(),
        "loop": animation.loop_start(),
        "steps": Vec::from_iter(listed.map_while(step)),
        "state": Values(&state.map_or(Vec::new(), |step| step.state)),
    })
}

fn origin(Origin { label, length, forever, onward }: &Origin) -> Value {
    let forever = forever.as_ref().map(eventb_engine::json::forever);
    let onward = onward.as_ref().map(eventb_engine::json::onward);
    merged([json!({"label": label, "length": length, "forever": forever, "onward": onward})])
}

fn event(offer: &Offer, places: &Places) -> Value {
    let choices = offer.choices.iter().map(|choice| {
        json!({"parameters": Values(&choice.shown.parameters), "changes": Values(&choice.shown.state)})
    });
    let guard = match &offer.refusal {
        Some(Refusal::Guard { fact, term }) => {
            Some(json!({"label": fact.label.as_str(), "text": term_text(term)}))
        }
        _ => None,
    };
    merged([json!({
        "name": offer.event.as_str(),
        "location": places.events.get(&offer.event),
        "choices": Vec::from_iter(choices),
        "hasMore": offer.has_more,
        "reason": offer.refusal.as_ref().map(ToString::to_string),
        "falseGuard": guard,
    })])
}

fn lapse(lapse: &Lapse, places: &Places) -> Value {
    merged([json!({
        "label": lapse.fact.label.as_str(),
        "component": lapse.fact.component.as_str(),
        "conjunct": term_text(&lapse.conjunct),
        "verdict": verdict(lapse.undecided),
        "broken": lapse.is_certain(),
        "location": places.invariants.get(&lapse.fact),
    })])
}

pub(super) fn graph(projection: &Projection) -> Value {
    let nodes = projection.nodes.iter().map(|node| {
        json!({
            "lines": node.lines,
            "states": node.states,
            "initial": node.is_initial,
            "current": node.is_current,
            "deadlock": node.is_deadlock,
            "broken": node.breaks_invariant,
            "hasMore": node.has_more,
        })
    });
    let edges = projection.arrows.iter().map(|((from, to), events)| {
        json!({"from": from, "to": to, "events": Vec::from_iter(events.iter().map(|own| own.as_str()))})
    });
    json!({
        "nodes": Vec::from_iter(nodes),
        "edges": Vec::from_iter(edges),
        "states": projection.states,
        "complete": projection.is_complete,
    })
}
