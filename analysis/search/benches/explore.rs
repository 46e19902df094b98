//! States a second on a machine of small integers: `cargo bench -p eventb-search`.

#![allow(clippy::print_stdout)]

use std::time::{Duration, Instant};

use eventb_animator::StateGraph;
use eventb_database::fixture;
use eventb_logic::{Cancel, Valuation};
use eventb_prover::{Config, Prover};
use eventb_search::{Exploration, Limits, explore};

const COUNTERS: &str = "
machine Counters variables x y z
invariants @x x ∈ 0‥69 @y y ∈ 0‥69 @z z ∈ 0‥69
events
  event INITIALISATION then @a x, y, z ≔ 0, 0, 0 end
  event raise_x where @g x < 69 then @a x ≔ x + 1 end
  event raise_y where @g y < 69 then @a y ≔ y + 1 end
  event raise_z where @g z < 69 then @a z ≔ z + 1 end
  event reset where @g x + y + z = 207 then @a x, y, z ≔ 0, 0, 0 end
properties
  @safety □(x + y + z ≤ 207)
  @response □(x = 1 ⇒ ◇(y = 69))
  @fair_response □(x = 1 ⇒ ◇(y = 69)) fair raise_y
end";

fn report(what: &str, states: usize, time: Duration) {
    let rate = states as f64 / time.as_secs_f64();
    println!("{what:<16} {states} states in {time:.2?}: {rate:.0} a second");
}

fn main() {
    let (model, cancel) = (fixture::model(COUNTERS), Cancel::default());
    let limits = Limits { time: Duration::from_secs(600), ..Limits::default() };
    let start = Instant::now();
    let graph = StateGraph::explore(&model.machine, &Valuation::default(), &limits, &cancel);
    report("graph alone", graph.states().len(), start.elapsed());
    let prover = Prover::new(Config::default());
    for property in &model.properties {
        let start = Instant::now();
        match explore(&model.machine, property, &prover, &limits, &cancel) {
            Exploration::Checked { states, .. } => report(&property.label, states, start.elapsed()),
            other => panic!("{} should be checked: {other:?}", property.label),
        }
    }
}
