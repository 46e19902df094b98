//! Time and memory of `check`: `cargo bench -p eventb-ltl --bench check [-- PROJECT…]`.
//!
//! With no project it measures scaling, a second core and a second run, on generated machines. With
//! projects it measures a second core on each; or, with `ROSSI` set to the path of Rossi's `rossi`,
//! it compares `check --no-prove` with `rossi build`.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

mod stocks;

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const RUNS: usize = 7;

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    mebibytes: f64,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.0} ms, {:.0} MiB", self.milliseconds, self.mebibytes)
    }
}

fn cost(command: &mut Command) -> Cost {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let usage = child.wait4().unwrap();
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    assert!(matches!(usage.status.code(), Some(0 | 1)), "{command:?} failed");
    Cost { milliseconds, mebibytes: usage.rusage.maxrss as f64 / f64::from(1 << 20) }
}

/// Runs two things in turn, so that both meet the same load, and prints the ratio of their medians.
fn compare(title: &str, mut first: impl FnMut() -> Cost, mut second: impl FnMut() -> Cost) {
    let (first, second): (Vec<Cost>, Vec<Cost>) = (0..RUNS).map(|_| (first(), second())).unzip();
    let [first, second] = [first, second].map(|mut costs| {
        costs.sort_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds));
        costs[RUNS / 2]
    });
    let (time, memory) =
        (first.milliseconds / second.milliseconds, first.mebibytes / second.mebibytes);
    println!(
        "{title}: {time:.2} times the time, {memory:.2} times the memory ({first} against {second})"
    );
}

fn check(path: impl AsRef<OsStr>, options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eventb-ltl"));
    command.arg("check").arg(path).args(["--format", "json"]).args(options);
    command
}

/// One job alone would spread over two cores with its solver, so Linux is told to withhold them.
fn on_cores(cores: usize, mut command: Command) -> Command {
    command.arg(format!("--jobs={cores}"));
    if !cfg!(target_os = "linux") {
        return command;
    }
    let mut confined = Command::new("taskset");
    confined.args(["-c", &format!("0-{}", cores - 1)]);
    confined.arg(command.get_program()).args(command.get_args());
    confined
}

fn second_core(path: &Path) {
    let with = |cores| cost(&mut on_cores(cores, check(path, &["--no-cache", "--timeout=1000"])));
    let title = format!("one core against two on {}", path.file_name().unwrap().display());
    compare(&title, || with(1), || with(2));
}

fn beside_rossi(rossi: &OsStr, project: &str) {
    let build = || {
        let output = tempfile::tempdir().unwrap();
        cost(Command::new(rossi).args(["build", project, "-o"]).arg(output.path()))
    };
    compare(&format!("rossi build against check --no-prove on {project}"), build, || {
        cost(&mut check(project, &["--no-prove"]))
    });
}

fn on_generated_machines(folder: &Path) {
    let machine = |events: usize| {
        let path = folder.join(format!("{events}.eventb"));
        std::fs::write(&path, stocks::machine(events, true)).unwrap();
        path
    };
    let [small, medium, large] = [50, 500, 5000].map(machine);
    let run = |path: &Path, options: &[&str]| cost(&mut check(path, options));
    compare(
        "5,000 events against 500, no proofs",
        || run(&large, &["--no-prove"]),
        || run(&medium, &["--no-prove"]),
    );
    compare(
        "500 events against 50, proved",
        || run(&medium, &["--no-cache"]),
        || run(&small, &["--no-cache"]),
    );
    second_core(&medium);

    let z3 = eventb_prover::locate_solver(&Default::default()).unwrap().z3.path;
    let cache = folder.join("cache");
    let cached =
        || cost(check(&medium, &[]).env("EVENTB_LTL_CACHE", &cache).env("EVENTB_LTL_Z3", &z3));
    let cold = || {
        std::fs::remove_dir_all(&cache).ok();
        cached()
    };
    compare("a first check against a second", cold, cached);
}

/// Ten times the input should take about ten times as long.
fn on_long_inputs(folder: &Path) {
    let write = |name: String, text: String| {
        std::fs::write(folder.join(&name), text).unwrap();
        folder.join(name)
    };
    let chain = |length: usize| {
        let link = |(last, next)| {
            format!(
                "context C{next} extends C{last} constants k{next} axioms @a k{next} > k{last} end\n"
            )
        };
        let links: String = (0..).zip(1..length).map(link).collect();
        write(
            format!("chain{length}.eventb"),
            format!("context C0 constants k0 axioms @a k0 ∈ ℕ end\n{links}"),
        )
    };
    let line = |errors: usize| {
        let axioms: String = (0..errors).map(|index| format!("@a{index} y{index} ∈ ℕ ")).collect();
        write(format!("line{errors}.eventb"), format!("context C axioms {axioms}end"))
    };
    for (title, [long, short]) in [
        ("500 chained contexts against 50", [500, 50].map(chain)),
        ("20,000 errors on a line against 2,000", [20_000, 2000].map(line)),
    ] {
        let run = |path: &Path| cost(&mut check(path, &["--no-cache"]));
        compare(title, || run(&long), || run(&short));
    }
}

fn main() {
    let projects: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    for project in &projects {
        match std::env::var_os("ROSSI") {
            Some(rossi) => beside_rossi(&rossi, project),
            None => second_core(Path::new(project)),
        }
    }
    if projects.is_empty() {
        on_generated_machines(tempfile::tempdir().unwrap().path());
        on_long_inputs(tempfile::tempdir().unwrap().path());
    }
}
