//! Each kind of obligation, with a model that proves and a twin in which that obligation fails.

use crate::support::Folder;

/// In the model, `«right|wrong»` is where the twins differ.
fn twins(name: &str, model: &str) {
    let (before, rest) = model.split_once('«').unwrap();
    let (choice, after) = rest.split_once('»').unwrap();
    let (right, wrong) = choice.split_once('|').unwrap();
    let correct = Folder::with(&[before, right, after].concat()).check(&["m.eventb"]);
    assert_eq!(correct.obligation(name)["status"], "proved");
    assert_eq!(correct.code, 0, "{}", correct.json);
    let faulty = Folder::with(&[before, wrong, after].concat()).check(&["m.eventb"]);
    // No finite value shows that a set is infinite.
    let verdicts: &[&str] = if name.ends_with("FIN") { &["failed", "open"] } else { &["failed"] };
    assert!(
        verdicts.iter().any(|&status| faulty.obligation(name)["status"] == status),
        "{}",
        faulty.json
    );
    assert_eq!(faulty.code, 1);
}

fn in_machine(name: &str, invariants: &str, events: &str) {
    let start = "event INITIALISATION then @a x ≔ 1 end";
    twins(
        name,
        &format!(
            "machine M variables x invariants @i x ∈ ℕ {invariants} events {start} {events} end"
        ),
    );
}

fn in_refinement(name: &str, events: &str) {
    let model = format!(
        "machine A variables d k invariants @i d ∈ ℕ ∧ k ∈ ℕ events
           event INITIALISATION then @a d ≔ 0 @b k ≔ 0 end
           event take any p where @g p ∈ 1‥9 then @a d ≔ d + p end
           event pick then @a d :∈ 5‥9 end
           event low where @g k < 3 then @a k ≔ 0 end
           event high where @g k > 6 then @a k ≔ 0 end
         end
         machine B refines A variables c k invariants @glue c = 2 ∗ d events
           event INITIALISATION then @a c ≔ 0 @b k ≔ 0 end
           {events}
         end"
    );
    twins(name, &model);
}

#[test]
fn axiom_wd() {
    twins("b/WD", "context C constants n axioms @a n ∈ «ℕ1|ℕ» @b 9 ÷ n ≥ 0 end");
}

#[test]
fn axiom_thm() {
    twins("t/THM", "context C constants n axioms @a n ∈ «ℕ1|ℕ» theorem @t n > 0 end");
}

#[test]
fn invariant_wd() {
    in_machine("j/WD", "@j 9 ÷ «(x + 1)|x» ≥ 0", "");
}

#[test]
fn a_theorem_cannot_use_what_follows_it() {
    in_machine("t/THM", "«@j x > 0 theorem @t x ≥ 1|theorem @t x ≥ 1 @j x > 0»", "");
}

#[test]
fn initialisation_inv() {
    in_machine("INITIALISATION/j/INV", "@j x < «2|1»", "");
}

#[test]
fn event_inv() {
    in_machine("e/i/INV", "", "event e where @g x «>|≥» 0 then @a x ≔ x − 1 end");
}

#[test]
fn guard_wd() {
    in_machine("e/h/WD", "", "event e where «@g x > 0 @h 9 ÷ x > 1|@h 9 ÷ x > 1 @g x > 0» end");
}

#[test]
fn guard_thm() {
    in_machine("e/t/THM", "", "event e where @g x > «1|0» theorem @t x ≥ 2 end");
}

#[test]
fn action_wd() {
    in_machine("e/a/WD", "", "event e where @g x «>|≥» 0 then @a x ≔ 9 mod x end");
}

#[test]
fn fis() {
    in_machine("e/a/FIS", "", "event e then @a x :∈ «0|1»‥x end");
    in_machine("e/a/FIS", "", "event e then @a x :∣ x' ≥ 0 ∧ x' «≤|<» x end");
}

#[test]
fn vwd() {
    in_machine("VWD", "variant 9 ÷ «(x + 1)|x»", "");
}

#[test]
fn fin() {
    in_machine("FIN", "variant «0‥x|ℕ ∖ {x}»", "");
}

#[test]
fn var() {
    in_machine("e/VAR", "variant x", "convergent event e where @g x > 0 then @a x ≔ x − «1|0» end");
    in_machine("e/VAR", "variant x", "anticipated event e then @a x ≔ x + «0|1» end");
    in_machine(
        "e/VAR",
        "variant 1‥x",
        "convergent event e where @g x > 0 then @a x ≔ x − «1|0» end",
    );
    in_machine(
        "e/b/VAR",
        "variant @a x ÷ 2 @b x mod 2",
        "convergent event e where @g x > 0 then @a x ≔ x − «1|0» end",
    );
}

#[test]
fn nat() {
    in_machine(
        "e/NAT",
        "variant 5 − x",
        "convergent event e where @g x < «6|7» then @a x ≔ x + 1 end",
    );
}

#[test]
fn gluing_inv() {
    in_refinement("e/glue/INV", "event e refines take with @p p = 1 then @a c ≔ c + «2|1» end");
}

#[test]
fn grd() {
    in_refinement("e/g/GRD", "event e refines low where @h k < «2|4» then @a k ≔ 0 end");
    in_refinement(
        "e/g/GRD",
        "event e refines take any q where @h q ∈ «1|0»‥4 with @p p = q then @a c ≔ c + 2 ∗ q end",
    );
}

#[test]
fn mrg() {
    in_refinement("e/MRG", "event e refines low high where @h k ∉ 3‥«6|5» then @a k ≔ 0 end");
}

#[test]
fn sim() {
    in_refinement("e/a/SIM", "event e refines low where @g k < 3 then @a k ≔ k − «k|0» end");
    in_refinement("e/a/SIM", "event e refines pick with @d' 2 ∗ d' = c' then @a c ≔ «10|8» end");
}

#[test]
fn eql() {
    in_refinement("e/k/EQL", "event e where @g k = 0 then @a k ≔ «0|1» end");
}

#[test]
fn wwd() {
    in_refinement(
        "e/p/WWD",
        "event e refines take where @g k «>|≥» 0 with @p p = k ÷ k then @a c ≔ c + 2 end",
    );
}

#[test]
fn wfis() {
    in_refinement(
        "e/p/WFIS",
        "event e refines take with @p p > 0 ∧ p < «2|1» then @a c ≔ c + 2 end",
    );
}
