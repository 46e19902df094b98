//! The language server, driven as an editor would.

mod animator;
mod candidate;
mod capabilities;
mod client;
mod connection;
mod disk;
mod fairness;
mod features;
mod files;
mod goals;
mod hints;
mod lists;
mod long_counts;
mod positions;
mod project;
mod proofs;
mod protocol;
mod random_edits;
mod refine;
mod rodin_text;
mod settings;
mod story;
mod summaries;
mod typing;
#[cfg(unix)]
mod waiting;

use crate::support::COUNTDOWN;

/// The document that most tests open.
const M: &str = "m.eventb";

fn proved_countdown() -> String {
    COUNTDOWN.replace("(x = 0)\n", "(x = 0) variant x\n")
}

/// An action for `tick` that breaks the invariant at `x = 777` alone, which takes a solver to find.
const RARELY_NEGATIVE: &str = "x ∗ x − 1554 ∗ x + 603728";

/// A context, and a machine whose invariant and property hold only while `0 ≤ top`.
const LIMITS: &str = "context Limits\nconstants top\naxioms\n  @axm1 top ∈ ℕ\nend\n";
const TANK: &str = "\
machine Tank
sees Limits
variables level
invariants
  @inv1 level ∈ 0 ‥ top
events
  event INITIALISATION
    then
      @act1 level ≔ 0
  end
  event fill
    where
      @grd1 level < top
    then
      @act1 level ≔ level + 1
  end
properties
  @fills □◇(level = top)
    variant top − level
end
";
