//! Random finite machines, properties and blindly chosen clauses, against a reference semantics:
//! no verdict is wrong, and every property is decided. `PROPTEST_CASES` sets the number of machines.

mod generate;
mod model;
mod reference;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

use eventb_engine::{Depth, Engine, Project, PropertyReport, PropertyStatus, Settings, Urgency};
use eventb_prover::Prover;
use eventb_search::{Exploration, Trace};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use self::model::{Machine, Property};
use self::reference::{Label, State, System};

#[test]
fn verdicts_agree_with_the_reference() {
    let engine = Engine::new(Prover::new(Default::default()), Settings::default());
    let mut config =
        Config { failure_persistence: None, max_shrink_iters: 100, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 100;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(5);
    }
    let tally = RefCell::new(BTreeMap::<String, usize>::new());
    let result =
        TestRunner::new(config).run(&proptest::collection::vec(any::<u8>(), 300), |genes| {
            let machine = generate::machine(&genes);
            let (system, reports) = (machine.system(), reports(&engine, &machine));
            prop_assert_eq!(reports.len(), machine.properties.len(), "\n{}", machine);
            for (property, report) in machine.properties.iter().zip(&reports) {
                let (status, is_true) =
                    (report.status.name(), system.satisfies(&machine, property));
                let is_right = is_right(&machine, property, report, is_true);
                prop_assert!(
                    is_right,
                    "{} is {status}, and its truth is {is_true}:\n{machine}",
                    report.label
                );
                *tally.borrow_mut().entry(status.to_owned()).or_default() += 1;
            }
            Ok(())
        });
    if let Err(proptest::test_runner::TestError::Fail(reason, _)) = &result {
        panic!("{reason}");
    }
    let tally = tally.into_inner();
    println!("{tally:?}");
    let total: usize = tally.values().sum();
    for status in ["proved", "checked", "refuted"] {
        assert!(
            tally.get(status).is_some_and(|count| count * 12 > total),
            "few are {status}: {tally:?}"
        );
    }
}

fn reports(engine: &Engine, machine: &Machine) -> Vec<PropertyReport> {
    let (mut project, path) = (Project::default(), PathBuf::from("random.eventb"));
    project.set_text(&path, &machine.to_string());
    // Vacuity only gives warnings.
    let files = engine.settle_some(&project, &[path], Depth::Proofs, &(), |_, task| {
        task.urgency != Urgency::Vacuity
    });
    engine.sweep();
    files
        .iter()
        .flat_map(|file| &file.components)
        .flat_map(|component| component.properties.clone())
        .collect()
}

fn is_right(
    machine: &Machine,
    property: &Property,
    report: &PropertyReport,
    is_true: bool,
) -> bool {
    match (report.status, report.exploration.as_deref()) {
        (PropertyStatus::Proved | PropertyStatus::Checked, _) => is_true,
        // It rests on a false invariant, and exploration has decided it.
        (PropertyStatus::Conditional, Some(Exploration::Checked { .. })) => {
            is_true && report.rests_on.as_ref().is_some_and(|grounds| grounds.lemmas.is_empty())
        }
        (PropertyStatus::Refuted, Some(Exploration::Refuted(trace))) => {
            let violates =
                |lasso: System| trace.loop_start().is_none() || !lasso.satisfies(machine, property);
            !is_true && follow(machine, trace).is_some_and(violates)
        }
        // A rule or a lemma that does not fit the claim is a fault in the text.
        (PropertyStatus::Error, _) => {
            property.clauses.iter().any(|own| own.starts_with("by") || own.starts_with("using"))
        }
        _ => false,
    }
}

/// The trace as a system with one path, if it is a trace of the machine.
fn follow(machine: &Machine, trace: &Trace) -> Option<System> {
    let number = |values: &[(eventb_logic::Name, String)], name: &str| {
        values
            .iter()
            .find(|(own, _)| own == name)
            .map_or(Some(0), |(_, text)| text.parse::<i64>().ok())
    };
    let (n, p) = (number(&trace.constants(), "n")?, number(&trace.constants(), "p")?);
    let spelled = trace.steps();
    let states = spelled
        .iter()
        .map(|step| Some([number(&step.state, "x")?, number(&step.state, "y")?, n, p]));
    let mut states: Vec<State> = states.collect::<Option<_>>()?;
    machine.initial_states(n, p).contains(states.first()?).then_some(())?;
    let mut steps = Vec::new();
    for (at, step) in spelled.iter().enumerate().skip(1) {
        let label: Label = match step.event.as_str() {
            "ext" => None,
            name => Some((name.strip_prefix('e')?.parse().ok()?, number(&step.parameters, "p")?)),
        };
        machine.successors(states[at - 1]).contains(&(label, states[at])).then_some(())?;
        steps.push((at - 1, label, at));
    }
    if let Some(start) = trace.loop_start() {
        (states.pop()? == *states.get(start)?).then_some(())?;
        steps.last_mut()?.2 = start;
    }
    Some(System { states, initial: vec![0], steps })
}
