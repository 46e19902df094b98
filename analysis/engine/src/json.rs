//! Reports as the JSON of `check --format json`, which `eventb/proofStatus` shares.

use std::path::Path;

use eventb_database::term_text;
use eventb_logic::{Name, Strength};
use eventb_search::{Exploration, Trace};
use eventb_syntax::TextRange;
use eventb_syntax::items::ComponentKind;
use serde::{Serialize, Serializer};

use crate::{
    ComponentReport, FileReport, Grounds, HintReport, InvariantReport, ObligationReport,
    ObligationStatus, PropertyReport, PropertyStatus, Reachability, Severity,
};

/// Adding a field does not change it.
const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Check<'a> {
    version: u32,
    diagnostics: Vec<Diagnostic<'a>>,
    components: Vec<Component<'a, ()>>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    file: String,
    line: u32,
    column: u32,
    severity: Severity,
    code: &'a str,
    message: String,
}

/// `R` is how a client wants ranges, if it wants them.
#[derive(Serialize)]
pub struct Component<'a, R> {
    name: &'a str,
    kind: &'static str,
    file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<R>,
    obligations: Vec<Obligation<'a, R>>,
    properties: Vec<Property<'a, R>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    invariants: Vec<Invariant<'a, R>>,
}

/// One that some event is not proved to keep.
#[derive(Serialize)]
struct Invariant<'a, R> {
    label: &'a str,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Run>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<R>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Obligation<'a, R> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    property: Option<&'a str>,
    status: ObligationStatus,
    ms: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Values<'a>>,
    /// The conjunct of the goal that the counterexample makes false.
    #[serde(rename = "false", skip_serializing_if = "Option::is_none")]
    false_conjunct: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rests_on: Option<Grounds>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reviewed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<Box<Hint<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<R>,
}

#[derive(Serialize)]
struct Hint<'a> {
    file: String,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    misfit: Option<&'a str>,
    leaves: usize,
    unproved: Vec<Leaf<'a>>,
}

#[derive(Serialize)]
struct Leaf<'a> {
    file: String,
    line: u32,
    goal: String,
    status: ObligationStatus,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Values<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reviewed: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Property<'a, R> {
    label: &'a str,
    status: PropertyStatus,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    missing: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    ill_defined: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    rests_on: Option<&'a Grounds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explored: Option<Coverage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Run>,
    /// Where and why exploration ended without an answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<R>,
}

/// How much was explored for a property that is checked.
#[derive(Serialize)]
struct Coverage {
    states: usize,
    instances: usize,
}

#[derive(Serialize)]
pub struct Run {
    constants: OwnedValues,
    steps: Vec<TraceStep>,
    #[serde(rename = "loop")]
    loop_start: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    starved: Vec<String>,
    #[serde(rename = "starvedStrongly", skip_serializing_if = "Vec::is_empty")]
    starved_strongly: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    forever: Option<Forever>,
    #[serde(skip_serializing_if = "Option::is_none")]
    onward: Option<Onward>,
}

/// How a run goes on, where that takes too many steps to list.
#[derive(Serialize)]
pub struct Onward {
    steps: Vec<Stretch>,
    deadlock: bool,
    text: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Stretch {
    Step(TraceStep),
    Rounds { round: String, times: Option<String>, steps: Vec<Stretch>, state: OwnedValues },
}

/// How a run with no loop goes on.
#[derive(Serialize)]
pub struct Forever {
    predicate: String,
    events: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    always: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    recurring: Vec<String>,
}

#[derive(Serialize)]
struct TraceStep {
    event: String,
    parameters: OwnedValues,
    state: OwnedValues,
}

/// An object whose keys keep their order.
pub struct Values<'a>(pub &'a [(Name, String)]);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name.as_str(), value)))
    }
}

/// The same, for values that were spelled for the occasion.
struct OwnedValues(Vec<(Name, String)>);

impl Serialize for OwnedValues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Values(&self.0).serialize(serializer)
    }
}

pub fn trace(trace: &Trace) -> Run {
    let steps = trace.steps().into_iter().map(trace_step);
    let starved = |strength: Strength| {
        let own = trace.starved.iter().filter(|fair| fair.strength == strength);
        own.map(|fair| fair.group.to_string()).collect()
    };
    Run {
        constants: OwnedValues(trace.constants()),
        steps: steps.collect(),
        loop_start: trace.loop_start(),
        starved: starved(Strength::Weak),
        starved_strongly: starved(Strength::Strong),
        forever: trace.forever().map(forever),
        onward: trace.onward().map(onward),
    }
}

fn trace_step(step: eventb_animator::SpelledStep) -> TraceStep {
    TraceStep {
        event: step.event.into(),
        parameters: OwnedValues(step.parameters),
        state: OwnedValues(step.state),
    }
}

pub fn onward(onward: &eventb_search::Onward) -> Onward {
    fn stretch(own: eventb_search::Stretch) -> Stretch {
        match own {
            eventb_search::Stretch::Step(step) => Stretch::Step(trace_step(step)),
            eventb_search::Stretch::Rounds { round, times, stretches, state } => {
                let steps = stretches.into_iter().map(stretch).collect();
                Stretch::Rounds { round: round.into(), times, steps, state: OwnedValues(state) }
            }
        }
    }
    let steps = onward.stretches.iter().cloned().map(stretch).collect();
    Onward { steps, deadlock: onward.ends_in_deadlock, text: onward.story() }
}

pub fn forever(forever: &eventb_search::Forever) -> Forever {
    Forever {
        predicate: term_text(&forever.set),
        events: forever.events.iter().map(ToString::to_string).collect(),
        always: forever.always.iter().map(term_text).collect(),
        recurring: forever.recurring.iter().map(term_text).collect(),
    }
}

fn invariant<R>(report: &InvariantReport, range: Option<R>) -> Invariant<'_, R> {
    let (status, trace, reason) = match &report.reachability {
        Reachability::Violated(found) => ("violated", Some(trace(found)), None),
        Reachability::Holds(why) => ("holds", None, Some(why.as_str())),
        Reachability::Unknown(why) => ("unknown", None, Some(why.as_str())),
    };
    Invariant { label: &report.label, status, trace, reason, range }
}

fn obligation<'a, R>(
    report: &'a ObligationReport,
    rests_on: Option<Grounds>,
    property: Option<&'a str>,
    range: Option<R>,
) -> Obligation<'a, R> {
    Obligation {
        name: &report.name,
        property,
        status: report.status,
        ms: report.milliseconds().unwrap_or(0),
        counterexample: report.counterexample().map(|found| Values(&found.values)),
        false_conjunct: report
            .counterexample()
            .map(|found| crate::explain::legible(report, &found.false_conjunct).to_string()),
        reason: report.reason(),
        rests_on,
        reviewed: report.is_reviewed(),
        hint: report.hint.as_deref().map(|own| Box::new(hint(own))),
        range,
    }
}

fn hint(report: &HintReport) -> Hint<'_> {
    let unproved = report.unproved().map(|leaf| Leaf {
        file: leaf.path.display().to_string(),
        line: leaf.line,
        goal: term_text(&leaf.report.sequent.goal),
        status: leaf.report.status,
        counterexample: leaf.report.counterexample().map(|found| Values(&found.values)),
        reason: leaf.report.reason(),
        reviewed: leaf.reviewed.as_deref(),
    });
    Hint {
        file: report.path.display().to_string(),
        line: report.line,
        misfit: report.misfit.as_deref(),
        leaves: report.leaves.len(),
        unproved: unproved.collect(),
    }
}

fn property<R>(report: &PropertyReport, range: Option<R>) -> Property<'_, R> {
    let decided = matches!(report.status, PropertyStatus::Refuted | PropertyStatus::Checked);
    let derivation = report.derivation.as_ref().filter(|_| !decided);
    Property {
        label: &report.label,
        status: report.status,
        rule: derivation.and_then(|derivation| derivation.rule()).map(|rule| rule.name()),
        missing: if decided { &[] } else { &report.missing },
        ill_defined: &report.ill_defined,
        rests_on: report.rests_on.as_ref(),
        explored: match (report.status, report.exploration.as_deref()) {
            (PropertyStatus::Checked, Some(&Exploration::Checked { states, instances })) => {
                Some(Coverage { states, instances })
            }
            _ => None,
        },
        trace: report.trace().map(trace),
        stopped: report.exploration_stopped(),
        range,
    }
}

/// A component for an editor. This is sent after each edit, so it leaves out what each of thousands
/// of obligations rests on.
pub fn component<'a, R>(
    report: &'a ComponentReport,
    file: &Path,
    range: impl Fn(TextRange) -> Option<R>,
) -> Component<'a, R> {
    component_with(report, file, range, |_| None)
}

fn checked_component(report: &ComponentReport) -> Component<'_, ()> {
    let model = &report.model;
    component_with(report, &model.path, |_| None, |own| Grounds::of_obligation(own, &model.name))
}

/// A `properties of` appears as the machine that it speaks of.
fn component_with<'a, R>(
    report: &'a ComponentReport,
    file: &Path,
    range: impl Fn(TextRange) -> Option<R>,
    grounds: impl Fn(&ObligationReport) -> Option<Grounds>,
) -> Component<'a, R> {
    let own =
        report.obligations.iter().map(|own| obligation(own, grounds(own), None, range(own.range)));
    let premises = report.properties.iter().flat_map(|property| {
        property
            .premises
            .iter()
            .map(|(_, own)| obligation(own, grounds(own), Some(&property.label), range(own.range)))
    });
    let mut obligations = Vec::with_capacity(report.all_obligations().count());
    own.chain(premises).for_each(|own| obligations.push(own));
    Component {
        name: &report.model.name,
        kind: if report.model.kind.is_static() { report.model.kind.keyword() } else { "machine" },
        file: file.display().to_string(),
        range: range(report.range),
        obligations,
        properties: report.properties.iter().map(|own| property(own, range(own.range))).collect(),
        invariants: report.invariants.iter().map(|own| invariant(own, range(own.range))).collect(),
    }
}

/// Where a machine and its `properties of` are both among the reports, they are one component.
pub fn check(reports: &[FileReport]) -> Check<'_> {
    let all = reports.iter().flat_map(FileReport::without_hints);
    let (lists, own): (Vec<_>, Vec<_>) =
        all.partition(|report| report.model.kind == ComponentKind::Properties);
    let mut places: Vec<_> =
        own.iter().map(|report| Some((&report.model.path, report.model.index))).collect();
    let mut components: Vec<_> = own.iter().map(|report| checked_component(report)).collect();
    for list in lists {
        let mut more = checked_component(list);
        let machine = list.model.parent.as_ref().map(|machine| (&machine.path, machine.index));
        match places.iter().position(|place| machine.is_some() && *place == machine) {
            Some(position) => {
                components[position].obligations.append(&mut more.obligations);
                components[position].properties.append(&mut more.properties);
            }
            None => {
                places.push(machine);
                components.push(more);
            }
        }
    }
    Check {
        version: VERSION,
        diagnostics: reports.iter().flat_map(diagnostics).collect(),
        components,
    }
}

fn diagnostics(file: &FileReport) -> impl Iterator<Item = Diagnostic<'_>> {
    file.diagnostics.iter().map(|diagnostic| {
        let place = file.source.place(diagnostic.range.start());
        Diagnostic {
            file: file.path.display().to_string(),
            line: place.line,
            column: place.column,
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: place.prefix(&diagnostic.message),
        }
    })
}
