mod clauses;
mod finite;
mod models;
mod plain;
mod programs;
mod protocols;
mod shapes;
mod timers;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use eventb_database::fixture::{self, Model};
use eventb_database::helpful_text;
use eventb_logic::{Cancel, Clauses, Machine, Property, Term};
use eventb_prover::{Config, Prover, Verdict};
use eventb_rules::{Standing, plan};
use eventb_synthesis::{Budget, Suggestion, suggest};

static PROVER: LazyLock<Prover> = LazyLock::new(|| Prover::new(Config::default()));

/// So ample that no result depends on the speed of the machine or the build.
const BUDGET: Budget = Budget { time: Duration::from_secs(600), timeout: Duration::from_secs(60) };

/// A machine in short: `variables | invariant | initial actions`, then a line
/// `event parameters | guard | actions` for each event, with `;` between actions. A first line that
/// starts with `context C` is its context.
fn model(short: &str, properties: &str) -> Model {
    let mut lines = short.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
    let context = lines.next_if(|line| line.starts_with("context C"));
    let mut text =
        context.map_or("machine M".to_owned(), |context| format!("{context} end machine M sees C"));
    for (index, line) in lines.enumerate() {
        let [head, condition, effect] = Vec::from_iter(line.split('|').map(str::trim))[..] else {
            panic!("three fields: {line}")
        };
        text += &match head.split_once(' ') {
            _ if index == 0 => {
                let invariants =
                    condition.split(';').enumerate().map(|(n, own)| format!(" @inv{n} {own}"));
                format!(
                    " variables {head} invariants {} events event INITIALISATION",
                    String::from_iter(invariants)
                )
            }
            Some((name, parameters)) => {
                format!(" event {name} any {parameters} where @grd {condition}")
            }
            None => format!(" event {head} where @grd {condition}"),
        };
        let actions = effect.split(';').filter(|action| !action.is_empty());
        for (n, action) in actions.enumerate() {
            text += &format!(" {} @act{n} {action}", if n == 0 { "then" } else { "" });
        }
        text += " end\n";
    }
    let properties =
        if properties.is_empty() { String::new() } else { format!("properties {properties}") };
    fixture::model(&format!("{text} {properties}\nend"))
}

/// Suggests clauses, and sees to it that `complete` tells the truth.
fn suggested(machine: &Machine, property: &Arc<Property>) -> Option<Suggestion> {
    let found = suggest(machine, property, &[], &PROVER, &BUDGET, &Cancel::default());
    assert_eq!(PROVER.solver_problem(), None);
    found.inspect(|found| assert_eq!(is_proved(machine, property, &found.clauses), found.complete))
}

/// The text of clauses that prove the property, once they have been read back and proved again.
fn proof(machine: &str, property: &str) -> Option<String> {
    let typed = model(machine, &format!("@p {property}"));
    let found = suggested(&typed.machine, &typed.properties[0]).filter(|found| found.complete)?;
    let text = written(&found.clauses);
    let read = model(machine, &format!("@p {property}\n{text}"));
    let edited = &read.properties[0];
    assert!(is_proved(&read.machine, edited, &edited.clauses), "{machine}\n{property}\n{text}");
    Some(text)
}

fn is_proved(machine: &Machine, property: &Property, clauses: &Clauses) -> bool {
    let property = Arc::new(Property { clauses: clauses.clone(), ..property.clone() });
    let plan = plan(&machine.frame, &property, &[], &machine.events);
    let mut premises = plan.machine_premises(machine);
    premises.extend(
        machine.events.iter().chain([&machine.initialisation]).flat_map(|e| plan.event_premises(e)),
    );
    let mut standings = vec![Standing::Pending; premises.len()];
    let budget = eventb_prover::Budget { timeout: BUDGET.timeout, counterexample: false };
    loop {
        let derivation = plan.derive(&Vec::from_iter(&premises), |index| standings[index]);
        if derivation.wanted().is_empty() {
            return derivation.is_complete();
        }
        for index in derivation.wanted() {
            standings[index] =
                match PROVER.prove(&premises[index].sequent, &budget, &Cancel::default()) {
                    Verdict::Proved { .. } => Standing::Proved,
                    _ => Standing::Unproved,
                };
        }
    }
}

/// The clauses as they would be written, one a line.
fn written(clauses: &Clauses) -> String {
    let variant = Vec::from_iter(clauses.variant.iter().map(|term| term.to_string())).join(", ");
    let mut lines = Vec::from_iter((!variant.is_empty()).then(|| format!("variant {variant}")));
    lines.extend(clauses.via.iter().map(|term| format!("via {term}")));
    lines.extend(clauses.invariants.iter().map(|term| format!("invariant {term}")));
    lines.extend(clauses.helpful.iter().map(|helpful| helpful_text(helpful, &Term::to_string)));
    lines.extend(clauses.by.iter().map(|rule| format!("by {rule}")));
    lines.join("\n")
}
