#![allow(clippy::unwrap_used)]

mod cases;
mod counts;
mod fairness;
mod graph;
mod hard_instances;
mod instances;
mod recurrence;
mod routes;
mod steps;
mod stories;
mod verdicts;

use std::sync::LazyLock;
use std::time::Duration;

use eventb_database::fixture::{self, Model};
use eventb_logic::{Cancel, Machine, Property};
use eventb_prover::{Config, Prover};
use eventb_search::{Exploration, Limits};

static PROVER: LazyLock<Prover> = LazyLock::new(|| Prover::new(Config::default()));

/// Ends by the number of states, so that no result depends on how busy the computer is.
const LIMITS: Limits =
    Limits { states: 400, instances: 64, solver_steps: 2, time: Duration::from_secs(600) };

fn explore(machine: &Machine, property: &Property) -> Exploration {
    eventb_search::explore(machine, property, &PROVER, &LIMITS, &Cancel::default())
}

/// A model from one line for each part: `sets S`, `constants c`, `axiom P`, `theorem P`,
/// `var x ∈ S`, `init A; B`, `name any p where G; H then A; B`, and `@label property`.
fn model(text: &str) -> Model {
    let [mut context, mut axioms, mut names, mut invariants, mut events, mut properties] =
        [const { String::new() }; 6];
    for (number, line) in text.lines().map(str::trim).filter(|line| !line.is_empty()).enumerate() {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        match word {
            "sets" | "constants" => context += &format!("{line}\n"),
            "axiom" => axioms += &format!("@a{number} {rest}\n"),
            "theorem" => axioms += &format!("theorem @a{number} {rest}\n"),
            "var" => {
                names += &format!(" {}", rest.split(' ').next().unwrap_or_default());
                invariants += &format!("@i{number} {rest}\n");
            }
            "init" => events += &event(&format!("INITIALISATION then {rest}")),
            _ if line.starts_with('@') => properties += &format!("{line}\n"),
            _ => events += &event(line),
        }
    }
    fixture::model(&format!(
        "context C\n{context}axioms\n{axioms}end\nmachine M sees C variables{names}\n\
         invariants\n{invariants}events\n{events}properties\n{properties}end"
    ))
}

fn event(line: &str) -> String {
    let mut text = String::from("event");
    for (number, word) in line.split(' ').enumerate() {
        text += &match word.strip_suffix(';') {
            Some(last) => format!(" {last} @l{number}"),
            None if word == "where" || word == "then" => format!(" {word} @l{number}"),
            None => format!(" {word}"),
        };
    }
    text + " end\n"
}
