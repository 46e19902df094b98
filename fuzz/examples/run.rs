//! Saved runs and reports: reading ends, and what can be followed can be saved and followed again.

#![no_main]

use std::sync::{Arc, LazyLock};

use eventb_engine::animation::{Animation, SavedRun};
use eventb_logic::{Cancel, Machine};
use eventb_prover::{Config, Prover};

const MODEL: &str = "
context Jobs sets JOB constants first most axioms @first first ∈ JOB @most most ∈ 1‥3 end
machine Queue sees Jobs variables waiting age
invariants @waiting waiting ⊆ JOB @age age ∈ waiting → ℕ
events
  event INITIALISATION then @waiting waiting ≔ ∅ @age age ≔ ∅ end
  event add any job n where @job job ∉ waiting @n n ∈ ℕ @room card(waiting) < most
    then @waiting waiting ≔ waiting ∪ {job} @age age(job) ≔ n end
  event shuffle where @some waiting ≠ ∅ then @age age :∈ waiting → 0‥1 end
end";

static MACHINE: LazyLock<Arc<Machine>> =
    LazyLock::new(|| Arc::new(eventb_database::fixture::model(MODEL).machine));
static PROVER: LazyLock<Prover> =
    LazyLock::new(|| Prover::new(Config { offline: true, ..Config::default() }));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let replay = |saved: &SavedRun| {
        Animation::replay(MACHINE.clone(), saved, &PROVER, &Cancel::default()).expect("constants")
    };
    for (_, saved) in SavedRun::read(bytes).unwrap_or_default() {
        let followed = replay(&saved).0.save();
        let Ok(text) = followed.write() else { continue };
        assert_eq!(SavedRun::read(text.as_bytes()), Ok(vec![(None, followed.clone())]));
        assert_eq!(replay(&followed).0.save(), followed);
    }
});
