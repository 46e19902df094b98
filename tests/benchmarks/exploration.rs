//! The speed of exploration: `cargo bench -p eventb-ltl --bench exploration [-- CORPUS]`.
//!
//! With no argument it compares `check` with Spin's compiled verifier, which needs `spin` and `cc`,
//! and refutes a property of 300 events. With a folder of projects it compares the explorer with a
//! plain search, on each machine that has a set among its variables.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

mod stocks;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use eventb_animator::{Call, Limits, StateGraph, Stepper, TransitionSystem, Width, instances};
use eventb_engine::Project;
use eventb_logic::{Cancel, Deadline, Machine, Valuation, Value};
use eventb_prover::{Config, Prover};
use rustc_hash::FxBuildHasher;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const RUNS: usize = 5;
/// A machine is measured on this many states, or as many as the plain search finds in this time.
const STATES: std::ops::Range<usize> = 1000..100_000;
const PLAIN_TIME: Duration = Duration::from_secs(2);

/// The median time of a command, which must print something.
fn seconds(command: &mut Command, expected: &str) -> f64 {
    median((0..RUNS).map(|_| {
        let start = Instant::now();
        let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
        assert!(output.contains(expected), "{command:?} printed {output}");
        start.elapsed().as_secs_f64()
    }))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn check(path: &Path, jobs: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eventb-ltl"));
    command.arg("check").arg(path).arg("--no-cache").args(jobs);
    command
}

fn against_spin(folder: &Path) {
    let model = folder.join("counters.eventb");
    std::fs::write(&model, include_str!("counters.eventb")).unwrap();
    std::fs::write(folder.join("counters.pml"), include_str!("counters.pml")).unwrap();
    for line in [&["spin", "-a", "counters.pml"][..], &["cc", "-O2", "-o", "pan", "pan.c"]] {
        let output = Command::new(line[0]).args(&line[1..]).current_dir(folder).output();
        assert!(output.is_ok_and(|output| output.status.success()), "{line:?} failed");
    }
    let spin = seconds(Command::new(folder.join("pan")).arg("-a").current_dir(folder), "errors: 0");
    for (title, jobs) in [("every core", &[][..]), ("one job", &["--jobs=1"])] {
        let own = seconds(&mut check(&model, jobs), "1 checked");
        println!(
            "counters on {title}: {:.2} times Spin's time ({own:.2} s against {spin:.2} s)",
            own / spin
        );
    }
}

fn many_events(folder: &Path) {
    let (model, text) = (folder.join("stocks.eventb"), stocks::machine(300, true));
    std::fs::write(&model, text.replace("□◇(fuel = 0)\n    variant fuel", "□◇(s0 = 100)")).unwrap();
    println!(
        "300 events, proved and refuted: {:.2} s",
        seconds(&mut check(&model, &[]), "1 refuted")
    );
}

/// Breadth first on one thread, with every guard and action evaluated in every state. Gives the
/// number of states that it found.
fn plain_search(machine: &Machine, instance: &Valuation) -> usize {
    let system = TransitionSystem::new(machine, None);
    let mut stepper = Stepper::new(&system, instance, Width::Full.effort());
    let deadline = Deadline::after(PLAIN_TIME, &Cancel::default());
    let mut known: HashSet<Box<[Value]>, FxBuildHasher> = HashSet::default();
    let mut waiting = std::collections::VecDeque::<Box<[Value]>>::new();
    let mut add = |state: &[Value], waiting: &mut std::collections::VecDeque<_>| {
        if !known.contains(state) {
            known.insert(state.into());
            waiting.push_back(state.into());
        }
    };
    let (_, mut expanded) = (stepper.initialise(&deadline, |state| add(state, &mut waiting)), 0);
    while expanded + waiting.len() < STATES.end && !deadline.has_passed() {
        let Some(state) = waiting.pop_front() else { break };
        stepper.enter(&state);
        for event in 0..machine.events.len() {
            for parameters in stepper.enabling(&Call::any(event)).values {
                _ = stepper.fire(event, &parameters, &deadline, |next| add(next, &mut waiting));
            }
        }
        expanded += 1;
    }
    expanded + waiting.len()
}

/// The explorer's states a second over the plain search's, on the first large instance among a few.
fn speed_up(machine: &Machine, prover: &Prover) -> Option<f64> {
    let cancel = Cancel::default();
    let explore = |instance: &Valuation, states: usize, seconds: f64| {
        let limits = Limits { states, ..Limits::for_seconds(seconds) };
        StateGraph::explore(machine, instance, &limits, &cancel).states().len()
    };
    let found = instances(machine, None, prover, &Limits::for_seconds(1.0), &cancel).found;
    let mut few = found.iter().rev().step_by(found.len().div_ceil(4).max(1));
    let instance = few.find(|instance| explore(instance, STATES.start, 0.1) >= STATES.start)?;
    let start = Instant::now();
    let states = plain_search(machine, instance);
    let plain = states as f64 / start.elapsed().as_secs_f64();
    let start = Instant::now();
    let own = explore(instance, states - 1, 20.0) as f64 / start.elapsed().as_secs_f64();
    println!(
        "  {:<28} {states:>7} states: {own:>8.0} a second against {plain:>7.0}",
        machine.frame.name
    );
    Some(own / plain)
}

fn against_plain_search(corpus: &Path) {
    let entries = std::fs::read_dir(corpus).unwrap().map(|entry| entry.unwrap().path());
    let mut folders: Vec<PathBuf> = entries.filter(|path| path.is_dir()).collect();
    folders.sort();
    let (prover, mut ratios) = (Prover::new(Config::default()), Vec::new());
    for folder in folders {
        let (project, files) = Project::open(std::slice::from_ref(&folder)).unwrap();
        println!("{}", folder.file_name().unwrap().display());
        let models = files.iter().flat_map(|path| project.database().models(path));
        for machine in models.filter_map(|model| model.machine.clone()) {
            if machine.frame.variables.iter().any(|var| var.ty.element().is_some()) {
                ratios.extend(speed_up(&machine, &prover));
            }
        }
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let (count, least) = (ratios.len(), ratios.iter().copied().fold(f64::MAX, f64::min));
    println!(
        "{count} machines, times the states a second: median {:.1}, geometric mean {mean:.1}, least {least:.1}",
        median(ratios.into_iter())
    );
}

fn main() {
    let Some(corpus) = std::env::args_os().skip(1).find(|argument| argument != "--bench") else {
        let folder = tempfile::tempdir().unwrap();
        against_spin(folder.path());
        return many_events(folder.path());
    };
    let pool = rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build().unwrap();
    pool.install(|| against_plain_search(Path::new(&corpus)));
}
