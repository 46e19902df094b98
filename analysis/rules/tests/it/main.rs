//! Each rule where it applies, and where exactly one of its premises fails.

mod bounds;
mod clauses;
mod fairness;
mod families;
mod judgements;
mod lemmas;
mod nesting;
mod refinement;
mod steps;
mod temporal;
mod timers;
mod trees;

use std::sync::{Arc, LazyLock};

use eventb_database::fixture;
use eventb_logic::{Cancel, Frame, Property};
use eventb_prover::{Budget, Config, Prover, Verdict};
use eventb_rules::{Derivation, Plan, Premise, Standing};

static PROVER: LazyLock<Prover> = LazyLock::new(|| Prover::new(Config::default()));

/// A machine in short: `variables | invariant | initial actions`, then a line
/// `event parameters | guard | actions` for each event, with `;` between actions.
fn machine_text(short: &str) -> String {
    let actions = |text: &str| -> String {
        let labelled =
            text.split(';').enumerate().map(|(n, action)| format!(" @act{n} {action}\n"));
        if text.is_empty() {
            String::new()
        } else {
            format!("then {}", String::from_iter(labelled))
        }
    };
    let mut text = String::new();
    for line in short.lines().filter(|line| !line.trim().is_empty()) {
        let fields: Vec<&str> = line.split('|').map(str::trim).collect();
        let [head, condition, effect] = fields[..] else { panic!("three fields: {line}") };
        let (name, parameters) = head.split_once(' ').unwrap_or((head, ""));
        let any = if parameters.is_empty() { "" } else { "any" };
        text += &match text.is_empty() {
            true => format!(
                "machine M variables {head} invariants @inv {condition}\nevents event INITIALISATION"
            ),
            false => format!("event {name} {any} {parameters} where @grd {condition}"),
        };
        text += &format!("\n{} end\n", actions(effect));
    }
    text
}

struct Case {
    property: Arc<Property>,
    frame: Arc<Frame>,
    plan: Arc<Plan>,
    premises: Vec<Premise>,
}

impl Case {
    /// The last of `properties`. Those before it serve as its lemmas.
    fn new(machine: &str, properties: &str) -> Case {
        let text = format!("{}properties\n{properties}\nend", machine_text(machine));
        Case::of_text(&text)
    }

    /// The last property of the last machine.
    fn of_text(text: &str) -> Case {
        let model = fixture::components(text).pop().expect("a machine");
        let (machine, last) = (
            model.machine.clone().expect("a machine"),
            model.properties.last().expect("a property"),
        );
        let property = last.checked.property.clone().expect("a property");
        let plan = last.attempt.as_ref().expect("an attempt").plan.clone();
        let events = [&machine.initialisation].into_iter().chain(&machine.events);
        let mut premises = plan.machine_premises(&machine);
        premises.extend(events.flat_map(|event| plan.event_premises(event)));
        Case { property, frame: machine.frame.clone(), plan, premises }
    }

    /// The derivation once nothing more is wanted, and where each premise then stands.
    fn prove(&self) -> (Derivation, Vec<Standing>) {
        let mut standings = vec![Standing::Pending; self.premises.len()];
        loop {
            let derivation =
                self.plan.derive(&Vec::from_iter(&self.premises), |index| standings[index]);
            if derivation.wanted().is_empty() {
                return (derivation, standings);
            }
            let budget = Budget { counterexample: false, ..Budget::default() };
            for index in derivation.wanted() {
                let verdict =
                    PROVER.prove(&self.premises[index].sequent, &budget, &Cancel::default());
                assert_eq!(PROVER.solver_problem(), None);
                let is_proved = matches!(verdict, Verdict::Proved { .. });
                standings[index] = if is_proved { Standing::Proved } else { Standing::Unproved };
            }
        }
    }
}

/// Compares with `by RULE…` for all the rules and lemmas of a complete derivation, or else with
/// `fails NAME…` for its unproved premises.
#[track_caller]
fn check(machine: &str, properties: &str, expected: &str) {
    check_case(&Case::new(machine, properties), expected);
}

#[track_caller]
fn check_case(case: &Case, expected: &str) {
    let (derivation, standings) = case.prove();
    let name = |index: usize| case.premises[index].name.to_string();
    let mut names: Vec<String> = derivation.premises().into_iter().map(name).collect();
    names.sort();
    assert!(names.windows(2).all(|pair| pair[0] != pair[1]), "a name repeats: {names:?}");

    let mut words = vec![if derivation.is_complete() { "by" } else { "fails" }.to_owned()];
    if derivation.is_complete() {
        derivation.root().walk(&mut |node| {
            words.extend(node.rule.map(|rule| rule.to_string()));
            words.extend(node.lemma.as_ref().map(|label| format!("@{label}")));
        });
    }
    let unproved = derivation.premises().into_iter().filter(|&i| standings[i] != Standing::Proved);
    words.extend(unproved.map(name));
    assert_eq!(words.join(" "), expected, "{}", case.property.claim);
}

/// Counts down from 3, and starts again.
const CYCLE: &str = "
    x | x ∈ 0‥3 | x ≔ 3
    tick | x > 0 | x ≔ x − 1
    reload | x = 0 | x ≔ 3";

/// Counts down from 3, and stops.
const COUNTDOWN: &str = "
    x | x ∈ 0‥3 | x ≔ 3
    tick | x > 0 | x ≔ x − 1";
