//! What is remembered, and what must not be.

use std::fs;
use std::path::Path;
use std::time::Duration;

use eventb_logic::Cancel;
use eventb_prover::{Budget, Config, Prover, Reason, Verdict};

use crate::{BUDGET, sequent};

/// The verdict of a new prover on this cache, and whether it needed a solver.
fn run(cache: &Path, text: &str, budget: &Budget) -> (Verdict, bool) {
    let prover = Prover::new(Config { cache: Some(cache.into()), ..Config::default() });
    (prover.prove(&sequent(text), budget, &Cancel::default()), prover.solver_calls() > 0)
}

fn proved(used: &[usize]) -> Verdict {
    Verdict::Proved { used: used.to_vec() }
}

#[test]
fn a_proof_stands_while_its_hypotheses_do() {
    let cache = tempfile::tempdir().unwrap();
    let run = |text| run(cache.path(), text, &BUDGET);
    assert_eq!(run("z > 0 ;; x > y ;; y > 0 ⊢ x > 1"), (proved(&[1, 2]), true));
    assert_eq!(run("y > 0 ;; x < 9 ;; x > y ⊢ x > 1"), (proved(&[0, 2]), false));
    assert!(matches!(run("z > 0 ;; x > y ;; y ≥ 0 ⊢ x > 1"), (Verdict::Failed(_), true)));
}

#[test]
fn a_proof_of_a_wide_disjunction_stands_while_the_disjuncts_that_it_needs_do() {
    let cache = tempfile::tempdir().unwrap();
    let run = |needed: &str, offset: usize| {
        let others: String = (0..20).map(|case| format!("y = {} ∨ ", case + offset)).collect();
        run(cache.path(), &format!("z > 0 ;; x > 0 ⊢ x = 1 ∨ {others}{needed}"), &BUDGET)
    };
    assert_eq!(run("x > 1", 0), (proved(&[1]), true));
    assert_eq!(run("x > 1", 100), (proved(&[1]), false));
    assert!(matches!(run("x > 2", 100), (Verdict::Failed(_), true)));
}

#[test]
fn a_counterexample_is_kept() {
    let cache = tempfile::tempdir().unwrap();
    let text = "sets S ;; f ∈ S → ℙ(ℤ × BOOL) ;; n < 0 ⊢ n ↦ TRUE ∉ f(e)";
    let (first, _) = run(cache.path(), text, &BUDGET);
    assert!(matches!(first, Verdict::Failed(_)));
    assert_eq!(run(cache.path(), text, &BUDGET), (first, false));
}

#[test]
fn giving_up_is_kept_for_that_budget_alone() {
    let cache = tempfile::tempdir().unwrap();
    let run = |budget| run(cache.path(), "x = 0 ⊢ 1 ÷ x = 5", budget);
    let (open, longer) =
        (Verdict::Open(Reason::GaveUp), Budget { timeout: Duration::from_secs(30), ..BUDGET });
    assert_eq!(
        [run(&BUDGET), run(&BUDGET), run(&longer)],
        [true, false, true].map(|asked| (open.clone(), asked))
    );
}

#[test]
fn a_proof_with_a_hypothesis_cut_off_is_not_believed() {
    let cache = tempfile::tempdir().unwrap();
    run(cache.path(), "x > y ;; y > 0 ⊢ x > 1", &BUDGET);
    for log in fs::read_dir(cache.path().join("verdicts")).unwrap() {
        let path = log.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        fs::write(path, text.rsplit_once(' ').unwrap().0).unwrap();
    }
    assert!(matches!(run(cache.path(), "x > y ⊢ x > 1", &BUDGET), (Verdict::Failed(_), true)));
}

#[test]
fn a_cache_that_cannot_be_written_does_no_harm() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(run(file.path(), "x > 1 ⊢ x > 0", &BUDGET), (proved(&[0]), true));
}
