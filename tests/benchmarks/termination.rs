//! How soon and how often `fix` finds a proof: `cargo bench -p eventb-ltl --bench termination -- FOLDER`.
//!
//! Each property has a comment such as `expect: proved`, or `expect: refuted` if it is false. `fix`
//! works on a copy of each model, and then `check` has to prove what it wrote.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use serde_json::Value;

fn run(arguments: &[&str], path: &Path) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eventb-ltl"));
    command.args(arguments).arg(path).arg("--no-cache").output().unwrap().stdout
}

/// Each of the model's own properties and whether it ends up proved, and the seconds that both
/// commands took.
fn proves(text: &str) -> (Vec<(String, bool)>, f64) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.eventb");
    std::fs::write(&path, text).unwrap();
    let start = Instant::now();
    run(&["fix"], &path);
    let report: Value =
        serde_json::from_slice(&run(&["check", "--format", "json"], &path)).unwrap();
    let components = report["components"].as_array().unwrap().iter();
    let properties = components.flat_map(|own| own["properties"].as_array().unwrap());
    let all = properties
        .map(|own| (own["label"].as_str().unwrap().to_owned(), own["status"] == "proved"));
    // The lemmas that `fix` has added do not count.
    let own = all.filter(|(label, _)| text.contains(&format!("@{label} ")));
    (own.collect(), start.elapsed().as_secs_f64())
}

fn main() -> ExitCode {
    let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        println!("give the absolute path of a folder of models");
        return ExitCode::SUCCESS;
    };
    let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let files = files.map(|entry| entry.unwrap().into_path());
    let (mut counts, mut times, start) = ([[0; 2]; 2], Vec::new(), Instant::now());
    for path in files.filter(|path| path.extension().is_some_and(|own| own == "eventb")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let (properties, seconds) = proves(&text);
        let expected = Vec::from_iter(text.lines().filter_map(|line| line.split_once("expect: ")));
        assert_eq!(properties.len(), expected.len(), "{}", path.display());
        for ((label, is_proved), (_, status)) in properties.into_iter().zip(&expected) {
            let is_false = status.starts_with("refuted");
            if is_proved == is_false {
                let outcome = if is_false { "WRONGLY PROVED" } else { "missed" };
                println!("{}, {label}: {outcome}", path.display());
            }
            counts[usize::from(is_false)][usize::from(is_proved)] += 1;
            times.extend((!is_false).then_some(seconds / expected.len() as f64));
        }
    }
    for (kind, [others, proved]) in ["true", "false"].into_iter().zip(counts) {
        println!("{proved} of {} {kind} properties are proved", others + proved);
    }
    times.sort_by(f64::total_cmp);
    if let (Some(median), Some(most)) = (times.get(times.len() / 2), times.last()) {
        println!("a true one takes a median of {median:.2} s, and at most {most:.1} s");
    }
    println!("{:.0} s in all", start.elapsed().as_secs_f64());
    if counts[1][1] == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
