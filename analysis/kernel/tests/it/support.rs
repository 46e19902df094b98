//! Each kind of support, when it alone is missing, turns `proved` into `conditional`.

use eventb_kernel::{
    Assumption, Consistency, Explored, PropertyStatus, Support, Validity, Verdict,
};
use eventb_logic::{Hypothesis, Name, Role};

use crate::toy::{Oracle, Toy, atom, development, fact, support};

fn status(support: &Support) -> PropertyStatus {
    PropertyStatus::of(support, &Consistency::Presumed, || Explored::Undecided)
}

/// Each of `needed` is missed when it alone is unproved, and awaited when it is pending. None of
/// `unneeded` matters.
#[track_caller]
fn check_in(
    machine: &Toy,
    (used, assumptions): (&[Hypothesis], &[Assumption]),
    needed: &[&'static str],
    unneeded: &[&'static str],
) {
    let with = |oracle| support(machine, used, assumptions, oracle).unwrap();
    for name in unneeded.iter().chain(&["nothing"]) {
        assert_eq!(status(&with(Oracle::lacking(name))), PropertyStatus::Proved, "{name}");
    }
    for name in needed {
        let found = with(Oracle::lacking(name));
        assert_eq!(status(&found), PropertyStatus::Conditional, "{name}");
        let missing: Vec<String> = found.missing.iter().map(ToString::to_string).collect();
        assert_eq!(missing, [name.trim_start_matches("M2:")]);
        let waiting = with(Oracle { verdict: Verdict::Pending, ..Oracle::lacking(name) });
        assert_eq!(status(&waiting), PropertyStatus::Pending, "{name}");
    }
}

#[track_caller]
fn using(role: Role, path: &str, needed: &[&'static str], unneeded: &[&'static str]) {
    check_in(&development(), (&[fact(role, path)], &[]), needed, unneeded);
}

#[track_caller]
fn assuming(assumption: Assumption, needed: &[&'static str], unneeded: &[&'static str]) {
    check_in(&development(), (&[], &[assumption]), needed, unneeded);
}

fn converging(machine: &str, convergent: &[&str], anticipated: &[&str]) -> Assumption {
    let names = |names: &[&str]| names.iter().copied().map(Name::from).collect();
    let (convergent, anticipated) = (names(convergent), names(anticipated));
    Assumption::Convergence { machine: machine.into(), convergent, anticipated }
}

fn lemma_of(machine: &str) -> Assumption {
    Assumption::AbstractLemma { machine: machine.into(), label: "p".into() }
}

#[test]
fn every_derivation_needs_its_own_events_to_be_executable() {
    let unneeded = ["M0:step/act/FIS", "M2:step/inv/INV", "M2:step/act/SIM", "M2:new/VAR"];
    check_in(&development(), (&[], &[]), &["M2:idle/act/FIS"], &unneeded);
}

#[test]
fn an_axiom_must_be_well_defined() {
    using(Role::Axiom, "C.axm", &["C:axm/WD"], &["C:partial/WD"]);
    using(Role::Axiom, "C.partial", &["C:partial/WD", "C:law/THM"], &["C:axm/WD"]);
}

#[test]
fn a_theorem_rests_on_its_proof_and_on_what_that_used() {
    using(Role::Theorem, "M2.corollary", &["M2:corollary/THM", "M2:step/aux/INV"], &[]);
}

#[test]
fn invariants_may_rest_on_one_another_and_on_witnesses() {
    let needed = ["M2:inv/WD", "M2:step/inv/INV", "M2:step/aux/INV", "M2:late/p/WFIS"];
    using(Role::Invariant, "M2.inv", &needed, &["M2:step/act/SIM"]);
}

#[test]
fn an_inherited_invariant_rests_on_every_refinement_below_it() {
    let needed = ["M0:step/old/INV", "M0:step/act/FIS", "M1:step/grd/GRD", "M2:step/act/SIM"];
    using(Role::Invariant, "M0.old", &needed, &["M1:step/glue/INV"]);
}

#[test]
fn a_theorem_among_the_guards_must_be_proved_here_or_above() {
    using(Role::GuardTheorem, "M2.step.thm", &["M2:step/thm/THM"], &["M1:step/thm/THM"]);
    let mut machine = development();
    machine.obligations_of("step").all.retain(|own| own.name != "step/thm/THM");
    let used = [fact(Role::GuardTheorem, "M2.step.thm")];
    check_in(&machine, (&used, &[]), &["M1:step/thm/THM"], &[]);
}

#[test]
fn an_obligation_that_rodin_omits_is_owed_by_what_replaces_it() {
    let mut machine = development();
    machine.obligations_of("step").leans_on_abstraction = true;
    check_in(&machine, (&[], &[]), &["M1:step/grd/WD", "M2:step/act/SIM"], &["M2:step/thm/THM"]);
    machine.obligations_of("step").theorems_replace_guards = true;
    check_in(&machine, (&[], &[]), &["M2:step/thm/THM"], &[]);
}

#[test]
fn a_lemma_must_be_proved() {
    assuming(Assumption::Lemma("p".into()), &["M2:p"], &["M0:p", "M2:step/act/SIM"]);
}

#[test]
fn a_lemma_of_an_abstraction_rests_on_every_refinement_up_to_it() {
    let near = ["M2:step/act/SIM", "M2:late/p/WFIS", "M2:new/v/EQL", "M1:step/grd/WD"];
    let far = ["M1:step/grd/GRD", "M1:step/glue/INV", "M0:step/act/FIS"];
    assuming(lemma_of("M1"), &[&near[..], &["M1:p"]].concat(), &far);
    let unneeded = ["M2:p", "M1:p", "M0:step/old/INV", "M2:new/VAR"];
    assuming(lemma_of("M0"), &[&near[..], &far, &["M0:p"]].concat(), &unneeded);
}

#[test]
fn a_new_event_converges_by_its_variant_and_leaves_the_abstraction_alone() {
    let needed = ["M2:new/VAR", "M2:new/NAT", "M2:FIN", "M2:new/v/EQL"];
    assuming(converging("M2", &["new"], &[]), &needed, &["M2:idle/VAR", "M1:VWD"]);
    assuming(converging("M2", &["new"], &["idle"]), &["M2:idle/VAR"], &[]);
}

#[test]
fn convergence_rests_on_the_abstract_events() {
    let inherited = ["M1:early/VAR", "M1:early/NAT", "M1:VWD", "M2:early/grd/GRD"];
    assuming(converging("M2", &["early"], &[]), &inherited, &["M1:late/VAR"]);
    assuming(converging("M2", &["late"], &[]), &["M2:late/VAR", "M1:late/VAR"], &["M1:early/VAR"]);
}

#[test]
fn convergence_in_an_abstraction_rests_on_the_refinement() {
    assuming(converging("M1", &["early"], &[]), &["M1:early/VAR", "M2:step/act/SIM"], &["M2:FIN"]);
}

#[test]
fn an_event_without_the_status_does_not_converge() {
    for (assumption, missing) in [
        (converging("M2", &["idle"], &[]), "idle/convergent"),
        (converging("M2", &["new"], &["step"]), "step/convergent"),
        (converging("M1", &["late"], &[]), "M1:late/convergent"),
    ] {
        let found = support(&development(), &[], &[assumption], Oracle::lacking("")).unwrap();
        assert_eq!(status(&found), PropertyStatus::Conditional);
        assert_eq!(found.missing[0].to_string(), missing);
    }
}

#[test]
fn an_assumption_of_an_unknown_kind_is_an_error() {
    let anonymous = |role| Hypothesis::new(role, atom("anonymous"));
    for known in [
        anonymous(Role::Axiom),
        anonymous(Role::Invariant),
        anonymous(Role::Theorem),
        anonymous(Role::GuardTheorem),
        anonymous(Role::Witness),
        fact(Role::Invariant, "Elsewhere.inv"),
        fact(Role::Theorem, "M2.unwritten"),
        fact(Role::GuardTheorem, "M2.step.unwritten"),
        fact(Role::GuardTheorem, "M2.nowhere.thm"),
    ] {
        let found = support(&development(), std::slice::from_ref(&known), &[], Oracle::lacking(""));
        assert!(found.is_err(), "{known:?}");
    }
    for assumption in [
        lemma_of("M2"),
        lemma_of("Elsewhere"),
        converging("Elsewhere", &[], &[]),
        converging("M1", &["new"], &[]),
    ] {
        let assumed = std::slice::from_ref(&assumption);
        assert!(support(&development(), &[], assumed, Oracle::lacking("")).is_err(), "{assumed:?}");
    }
}

#[test]
fn a_premise_must_be_proved_from_hypotheses_that_it_has() {
    for verdict in [Verdict::Open, Verdict::Failed, Verdict::Proved(vec![7])] {
        let oracle = Oracle { verdict, ..Oracle::lacking("M2:premise") };
        let found = support(&development(), &[], &[], oracle).unwrap();
        assert_eq!(status(&found), PropertyStatus::Open);
    }
}

#[test]
fn axioms_that_contradict_one_another_prove_nothing() {
    let oracle = Oracle { axioms: Consistency::Contradictory(Vec::new()), ..Oracle::lacking("") };
    let found = support(&development(), &[fact(Role::Axiom, "C.axm")], &[], oracle).unwrap();
    assert_eq!(found.validity, Validity::Vacuous(Vec::new()));
    assert_eq!(status(&found), PropertyStatus::Open);
}

#[test]
fn a_fact_is_doubtful_only_where_avoiding_it_could_help() {
    let doubtful = |lacking| {
        let used = [fact(Role::Invariant, "M2.inv")];
        support(&development(), &used, &[], Oracle::lacking(lacking)).unwrap().doubtful
    };
    assert_eq!(doubtful("M2:step/aux/INV"), Vec::from_iter(fact(Role::Invariant, "M2.aux").fact));
    assert_eq!(doubtful("M2:idle/act/FIS"), []);
}
