//! How soon and how often `check` refutes: `cargo bench -p eventb-ltl --bench refutation [-- FOLDER]`.
//!
//! With no folder it times large generated machines. In a folder, each model has one property, and a
//! comment `expect: refuted` if that is false.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

mod stocks;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

const CHAIN_EVENTS: usize = 110;
const CHAIN_DEPTH: usize = 8;

/// Each property of a file, and the seconds that `check` took.
fn check(path: &Path) -> (Vec<Value>, f64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eventb-ltl"));
    command.arg("check").arg(path).args(["--format", "json", "--no-cache"]);
    let start = Instant::now();
    let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let components = report["components"].as_array().unwrap().iter();
    let properties = components.flat_map(|own| own["properties"].as_array().unwrap().clone());
    (properties.collect(), start.elapsed().as_secs_f64())
}

/// A refinement that gives each event of `above` a further guard and action.
fn refinement(level: usize, above: &str) -> String {
    let stocks: String = (0..10).map(|index| format!("s{index} ")).collect();
    let turns: String = (1..=level).map(|own| format!(" turn{own}")).collect();
    let mut text = format!(
        "machine Level{level} refines {above}\nvariables {stocks}fuel{turns}\n\
         invariants @turn{level} turn{level} ∈ 0‥2\nevents\n\
         event INITIALISATION extends INITIALISATION then @turn{level} turn{level} ≔ 0 end\n\
         event burn extends burn end\n"
    );
    for event in 0..CHAIN_EVENTS - 1 {
        text += &format!(
            "event move{event} extends move{event} where @may{level} turn{level} ≠ {}\n\
             then @turn{level} turn{level} ≔ (turn{level} + 1) mod 3 end\n",
            (event + level) % 3
        );
    }
    text + "end\n"
}

fn generated() {
    let folder = tempfile::tempdir().unwrap();
    let time = |title: &str, name: &str, text: String| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let (properties, seconds) = check(&path);
        let statuses: Vec<_> = properties.iter().filter_map(|own| own["status"].as_str()).collect();
        println!("{title}: {} in {seconds:.2} s", statuses.join(", "));
    };
    let wrong =
        stocks::machine(299, true).replace("□◇(fuel = 0)\n    variant fuel", "□◇(s0 = 100)");
    time("300 events, a false property", "wide.eventb", wrong);
    let mut chain = stocks::machine(CHAIN_EVENTS - 1, false);
    for level in 1..=CHAIN_DEPTH {
        let above = if level == 1 { "Stocks".to_owned() } else { format!("Level{}", level - 1) };
        chain += &refinement(level, &above);
    }
    chain += &format!(
        "properties of Level{CHAIN_DEPTH}\n@free dlf(⊤)\n@again □◇(s0 ≥ 100)\n@fairly □◇(s0 ≥ 100) fair ∗\nend\n"
    );
    std::fs::remove_file(folder.path().join("wide.eventb")).unwrap();
    time("110 events, 8 refinements, three properties", "chain.eventb", chain);
}

fn programs(folder: &Path) {
    let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let files = files.map(|entry| entry.unwrap().into_path());
    let (mut counts, mut by_sets, mut total) = ([[0; 2]; 2], 0, 0.0);
    for path in files.filter(|path| path.extension().is_some_and(|own| own == "eventb")) {
        let is_false = std::fs::read_to_string(&path).unwrap().contains("expect: refuted");
        let (properties, seconds) = check(&path);
        let is_refuted = properties.iter().any(|own| own["status"] == "refuted");
        if is_refuted != is_false {
            println!("{}: {}", path.display(), if is_false { "missed" } else { "WRONGLY REFUTED" });
        }
        counts[usize::from(is_false)][usize::from(is_refuted)] += 1;
        by_sets += properties.iter().filter(|own| own["trace"]["forever"].is_object()).count();
        total += seconds;
    }
    for (kind, [others, refuted]) in ["true", "false"].into_iter().zip(counts) {
        println!("{refuted} of {} {kind} properties are refuted", others + refuted);
    }
    println!("{by_sets} by a recurrent set; {total:.0} s in all");
}

fn main() {
    match std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        Some(folder) => programs(Path::new(&folder)),
        None => generated(),
    }
}
