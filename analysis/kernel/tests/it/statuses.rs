//! How verdicts, derivations and explorations combine.

use eventb_kernel::{
    Assumption, Consistency, Explored, ObligationStatus, PropertyStatus, Support, Validity, Verdict,
};
use eventb_logic::{Claim, Op, Property, Temporal, Term};

use crate::toy::{Oracle, atom, development, support};

#[test]
fn an_obligation_waits_for_the_axioms_and_fails_only_with_all_its_hypotheses() {
    let (proved, of) = (Verdict::Proved(Vec::new()), ObligationStatus::of);
    assert_eq!(of(&proved, &Consistency::Presumed, true), ObligationStatus::Proved);
    assert_eq!(of(&proved, &Consistency::Pending, true), ObligationStatus::Pending);
    assert_eq!(of(&proved, &Consistency::Contradictory(vec![]), true), ObligationStatus::Open);
    assert_eq!(of(&Verdict::Failed, &Consistency::Presumed, true), ObligationStatus::Failed);
    assert_eq!(of(&Verdict::Failed, &Consistency::Presumed, false), ObligationStatus::Open);
}

#[test]
fn checked_needs_every_axiom_and_the_constraint_to_be_well_defined() {
    let quotient = Term::binary(Op::Div, atom("n"), atom("j"));
    let property = Property {
        label: "p".into(),
        parameters: Vec::new(),
        constraint: Term::binary(Op::Lt, atom("j"), quotient),
        claim: Claim::Temporal(Temporal::State(Term::top())),
        fair: Vec::new(),
        has_fair_star: false,
        clauses: Default::default(),
    };
    for (lacking, status, missing) in [
        ("M2:step/inv/INV", PropertyStatus::Checked, &[][..]),
        ("C:axm/WD", PropertyStatus::Open, &["C:axm/WD"]),
        ("C:law/THM", PropertyStatus::Open, &["C:law/THM"]),
        ("condition", PropertyStatus::Open, &["p/constraint/WD"]),
    ] {
        let mut oracle = Oracle::lacking(lacking);
        let found = Support::of_exploration(&development(), &property, &mut oracle).unwrap();
        assert_eq!(Vec::from_iter(found.missing.iter().map(ToString::to_string)), missing);
        let explored = || Explored::Exhausted(found.validity);
        assert_eq!(
            PropertyStatus::of(&Support::default(), &Consistency::Presumed, explored),
            status
        );
    }
}

#[test]
fn exploration_settles_a_derivation_that_cites_an_unproved_lemma() {
    let status = |assumptions: &[Assumption], lacking, explored| {
        let found = support(&development(), &[], assumptions, Oracle::lacking(lacking)).unwrap();
        PropertyStatus::of(&found, &Consistency::Presumed, || explored)
    };
    let (lemma, holds) = ([Assumption::Lemma("p".into())], Explored::Exhausted(Validity::Valid));
    assert_eq!(status(&lemma, "M2:p", holds.clone()), PropertyStatus::Checked);
    assert_eq!(status(&lemma, "M2:p", Explored::Violated), PropertyStatus::Refuted);
    assert_eq!(status(&[], "M2:idle/act/FIS", holds), PropertyStatus::Conditional);
}
