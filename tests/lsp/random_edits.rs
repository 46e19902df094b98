//! Whatever was edited, asked and cancelled on the way, the results are those of a cold start.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::client::{Client, Status};
use super::{LIMITS, TANK};
use crate::support::Folder;

const GAUGE: &str = "\
machine Gauge refines Tank sees Limits // 😀
variables level room
invariants @glue room = top − level
events
  event INITIALISATION extends INITIALISATION then @act2 room ≔ top end
  event fill extends fill then @act2 room ≔ room − 1 end
end
";
const LIST: &str =
    "properties of Gauge\r\n  @full □◇(room = 0) variant room\r\n  @safe □(room ≥ 0)\r\nend";

/// Each is made, or else undone, wherever the text allows.
const SWAPS: &[(&str, &str)] = &[
    ("top ∈ 1 ‥ 3", "top ∈ −1 ‥ 3"),
    ("top ∈ 1 ‥ 3", "top ∈ 3 ‥ 1"),
    ("context Limits", "context Bounds"),
    ("level + 1", "level + 2"),
    ("level < top", "level < 0"),
    ("variant top − level", "variant level"),
    ("event fill\n", "event pour\n"),
    ("room − 1", "room − TRUE"),
    ("room ≔ top", "room ≔ 0"),
    ("room = 0", "room = 7"),
    ("variant room", "by RESP"),
    ("end", "/* 𝒰 */ end"),
];
const SCRAPS: &[&str] = &["", " ", "\n", "(", "@", "∧ ", "// 😀", "/*", " end ", "x", "1"];
const REQUESTS: &[&str] = &[
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/codeAction",
    "textDocument/references",
    "textDocument/prepareRename",
    "textDocument/selectionRange",
    "textDocument/semanticTokens/full",
    "textDocument/codeLens",
    "eventb/goal",
    "eventb/proofTree",
];

fn files() -> [(&'static str, String); 4] {
    let limits = LIMITS.replace('ℕ', "1 ‥ 3");
    [
        ("c.eventb", limits),
        ("m.eventb", TANK.into()),
        ("r.eventb", GAUGE.into()),
        ("p.eventb", LIST.into()),
    ]
}

#[derive(Clone, Debug)]
enum Step {
    Swap(Index),
    /// Writes over up to three characters, and may take that back.
    Scribble {
        place: Index,
        length: usize,
        scrap: Index,
        is_undone: bool,
    },
    Request {
        place: Index,
        method: Index,
        is_cancelled: bool,
    },
    /// Closes the document, perhaps saved, and opens what is on disk.
    Reopen {
        is_saved: bool,
    },
    Settle,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        5 => any::<Index>().prop_map(Step::Swap),
        3 => (any::<Index>(), 0..4_usize, any::<Index>(), prop::bool::weighted(0.9))
            .prop_map(|(place, length, scrap, is_undone)| Step::Scribble { place, length, scrap, is_undone }),
        5 => any::<(Index, Index, bool)>().prop_map(|(place, method, is_cancelled)| Step::Request { place, method, is_cancelled }),
        1 => any::<bool>().prop_map(|is_saved| Step::Reopen { is_saved }),
        1 => Just(Step::Settle),
    ]
}

/// The offsets at which an editor's cursor can be.
fn places(text: &str) -> Vec<usize> {
    let is_place = |&at: &usize| text.is_char_boundary(at) && !text[..at].ends_with('\r');
    (0..=text.len()).filter(is_place).collect()
}

/// Gives the id of the request that it made, if any.
fn take(client: &mut Client, folder: &Folder, name: &str, step: &Step) -> Option<i64> {
    let text = client.text(name).to_owned();
    match *step {
        Step::Swap(which) => {
            let both_ways = SWAPS.iter().flat_map(|&(a, b)| [(b, a), (a, b)]);
            let fitting: Vec<_> = both_ways.filter(|swap| text.contains(swap.0)).collect();
            let (old, new) = fitting.get(which.index(fitting.len().max(1)))?;
            client.replace(name, old, new);
        }
        Step::Scribble { place, length, scrap, is_undone } => {
            let (places, scrap) = (places(&text), *scrap.get(SCRAPS));
            let first = place.index(places.len());
            let (start, end) = (places[first], places[(first + length).min(places.len() - 1)]);
            client.splice(name, start..end, scrap);
            if is_undone {
                client.stats();
                client.splice(name, start..start + scrap.len(), &text[start..end]);
            }
        }
        Step::Request { place, method, is_cancelled } => {
            let params = client.at_offset(name, *place.get(&places(&text)));
            let id = client.connection.ask(REQUESTS[method.index(REQUESTS.len())], params);
            if is_cancelled {
                client.connection.notify("$/cancelRequest", json!({"id": id}));
            }
            return Some(id);
        }
        Step::Reopen { is_saved } => {
            if is_saved {
                folder.write(name, &text);
                client.watched(name, 2);
            }
            client.close(name);
            client.stats();
            client.open(name, &folder.read(name));
        }
        Step::Settle => drop(client.settle(name)),
    }
    None
}

/// All but timings, the values that the solver happened to choose, and what searches add later.
fn results(client: &mut Client, name: &str) -> Vec<String> {
    let status: Status = client.settle(name);
    let some = |own: &Value, fields: &[&str]| {
        json!(fields.iter().map(|field| &own[field]).collect::<Vec<_>>()).to_string()
    };
    let proofs = status.all("obligations").chain(status.all("properties"));
    let mut all: Vec<_> = proofs
        .map(|own| some(own, &["name", "label", "status", "range", "rule", "missing"]))
        .collect();
    for own in client.diagnostics(name).iter().filter(|own| own["code"] != "best-candidate") {
        assert!(own["code"] != "internal-error" && !own.to_string().contains("(stale)"), "{own}");
        all.push(some(own, &["code", "severity", "range", "relatedInformation"]));
    }
    all
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(6, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(8),
        max_shrink_iters: 40,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_results_are_those_of_a_cold_start(steps in prop::collection::vec((0..4_usize, step()), 10..50)) {
        let (folder, files) = (Folder::new(), files());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let mut warm = Client::new(&folder);
        files.iter().for_each(|(name, text)| warm.open(name, text));
        let requests: Vec<i64> = steps.iter().filter_map(|(file, step)| take(&mut warm, &folder, files[*file].0, step)).collect();
        for id in requests {
            let response = warm.response(id);
            prop_assert!(response["error"]["code"] != -32603, "{response}");
        }

        let mut cold = Client::with(&folder, json!({"initializationOptions": {"cache": false}}));
        files.iter().for_each(|(name, _)| cold.open(name, warm.text(name)));
        for (name, _) in &files {
            prop_assert_eq!(results(&mut warm, name), results(&mut cold, name), "{}", warm.text(name));
        }
    }
}
