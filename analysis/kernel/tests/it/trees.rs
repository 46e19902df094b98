//! A choice of rules, or of proof steps, is checked and never believed.

use eventb_kernel::{Assumption, Choice, Derivation, Proof, Verdict};
use eventb_logic::{Role, Step};

use crate::toy::{Tree, fact, goal};

fn choice(inference: usize, subgoals: &[Choice]) -> Choice {
    Choice { inference, subgoals: subgoals.to_vec() }
}

#[test]
fn a_derivation_has_every_premise_and_assumption_of_the_inferences_chosen() {
    let lemma = Assumption::Lemma("p".into());
    let below = Tree(vec![(vec![1], vec![], vec![]), (vec![], vec![], vec![lemma.clone()])]);
    let claim = Tree(vec![(vec![0], vec![below], vec![])]);
    let check = |inference| {
        Derivation::check([&claim], &[choice(0, &[choice(inference, &[])])], [1, 0, 2, 0]).unwrap()
    };
    assert_eq!((check(0).premises(), check(0).assumptions()), (&[1, 3, 0][..], &[][..]));
    assert_eq!((check(1).premises(), check(1).assumptions()), (&[1, 3][..], &[lemma][..]));
}

#[test]
fn a_choice_with_a_gap_is_no_derivation() {
    let leaf = || Tree(vec![(vec![], vec![], vec![])]);
    let claim = Tree(vec![(vec![], vec![leaf(), leaf()], vec![])]);
    let (first, side) = (choice(0, &[]), leaf());
    let whole = choice(0, &[first.clone(), first.clone()]);
    let accepts = |choices: &[Choice]| Derivation::check([&claim, &side], choices, []).is_some();
    assert!(accepts(&[whole.clone(), first.clone()]));
    assert!(!accepts(std::slice::from_ref(&whole)), "a root is left out");
    assert!(!accepts(&[choice(0, &[choice(0, &[])]), first]), "a subgoal is left out");
    assert!(!accepts(&[whole, choice(1, &[])]), "there is no such inference");
}

#[test]
fn weakening_reports_the_hypotheses_of_the_whole_sequent() {
    let whole = goal("goal", &["C.a", "C.b", "C.c"].map(|path| fact(Role::Axiom, path)));
    let check = |keep: &[usize], verdict: Verdict| {
        let proof = Proof::Step(Step::Keep(keep.to_vec()), vec![Proof::Prover]);
        proof.check(&whole, &mut |leaf| {
            assert_eq!(leaf.sequent().to_string(), "  a\n  c\n⊢ goal");
            verdict.clone()
        })
    };
    assert_eq!(check(&[0, 2], Verdict::Proved(vec![1])), Verdict::Proved(vec![2]));
    assert_eq!(check(&[0, 2], Verdict::Failed), Verdict::Open);
    assert_eq!(check(&[0, 2], Verdict::Proved(vec![2])), Verdict::Open);
    assert_eq!(check(&[3], Verdict::Proved(vec![])), Verdict::Open);
}
