//! Which obligations are generated, and their sequents.

use eventb_database::fixture;
use expect_test::{Expect, expect};

/// The obligations of the last component, each with its local hypotheses.
fn check(text: &str, expected: Expect) {
    let model = fixture::components(text).pop().unwrap();
    let mut lines = String::new();
    for obligation in model.obligations() {
        let sequent = obligation.goal.sequent();
        let local = sequent.hypotheses.to_vec().into_iter().filter(|known| known.role.is_local());
        let local: String = local.map(|known| format!(" {};", known.term)).collect();
        lines +=
            &format!("{}:{} ⊢ {}\n", obligation.name, local.trim_end_matches(';'), sequent.goal);
    }
    expected.assert_eq(&lines);
}

#[test]
fn well_definedness_reads_from_left_to_right() {
    check(
        "context C sets S constants f n s axioms
           @typing f ∈ S ⇸ ℤ ∧ n ∈ ℤ ∧ s ⊆ ℤ
           @and n ≠ 0 ∧ 1 ÷ n > 0 ∧ n mod 2 = 0
           @or n = 0 ∨ 2^n > 0
           @all ∀x·x ∈ dom(f) ⇒ f(x) > 0
           @shadow n ≠ 0 ⇒ (∀n·1 ÷ n > 0)
           @sets card(s) = min(s) ∧ inter({s}) = (⋂x·x ∈ s ∣ {1 ÷ x})
           theorem @trivial n ∈ ℤ
           theorem @real n ∈ ℕ
         end",
        expect![[r#"
            and/WD: ⊢ n ≠ 0 ⇒ (1 ÷ n > 0 ⇒ 0 ≤ n ∧ 0 < 2)
            or/WD: ⊢ n ≠ 0 ⇒ 0 ≤ 2 ∧ 0 ≤ n
            all/WD: ⊢ ∀x·x ∈ dom(f) ⇒ f ∈ S ⇸ ℤ
            shadow/WD: ⊢ n ≠ 0 ⇒ (∀n·n ≠ 0)
            sets/WD: ⊢ finite(s) ∧ s ≠ ∅ ∧ (∃b·∀x·x ∈ s ⇒ b ≤ x) ∧ (card(s) = min(s) ⇒ {s} ≠ ∅ ∧ (∀x·x ∈ s ⇒ x ≠ 0) ∧ (∃x·x ∈ s))
            real/THM: ⊢ n ∈ ℕ
        "#]],
    );
}

#[test]
fn invariants_are_owed_by_the_events_that_touch_them() {
    check(
        "machine M variables x y f invariants @x x ∈ ℕ @y y ∈ ℤ @f f ∈ ℕ → ℕ events
           event INITIALISATION then @a x :∈ ℕ @b f ≔ ℕ × {0} end
           event e any p where @g p ∈ ℕ theorem @t p ≥ 0 then @a f(p) ≔ x @b y :∣ y' > 1 ÷ x end
         end",
        expect![[r#"
            INITIALISATION/x/INV: x' ∈ ℕ ⊢ x' ∈ ℕ
            INITIALISATION/f/INV: f' = ℕ × {0} ⊢ f' ∈ ℕ → ℕ
            INITIALISATION/a/FIS: ⊢ ℕ ≠ ∅
            e/t/THM: p ∈ ℕ ⊢ p ≥ 0
            e/f/INV: p ∈ ℕ; p ≥ 0; f' = f <+ {p ↦ x} ⊢ f' ∈ ℕ → ℕ
            e/b/WD: p ∈ ℕ; p ≥ 0 ⊢ x ≠ 0
            e/b/FIS: p ∈ ℕ; p ≥ 0 ⊢ ∃y'·y' > 1 ÷ x
        "#]],
    );
}

#[test]
fn refinement_with_witnesses_and_dropped_variables() {
    check(
        "machine A variables d n k u invariants @i d ∈ ℕ ∧ n ∈ ℕ ∧ k ∈ ℕ ∧ u ∈ ℕ events
           event INITIALISATION then @a d, k, u ≔ 0, 0, 0 @b n :∈ ℕ end
           event e any p where @type p ∈ ℤ @g p > d @same k > 0 then @a d ≔ p @b n :∣ n' > n @c k ≔ k + 1 end
         end
         machine B refines A variables c k u invariants @glue c = d + n events
           event INITIALISATION with @n' n' = c' then @a c, k, u ≔ 0, 0, 0 end
           event e refines e where @own k > 0 with @p p > c @n' n' = c' − p then @a c ≔ c + 2 @u u ≔ u end
           event new then @a k ≔ 0 end
         end",
        expect![[r#"
            INITIALISATION/glue/INV: c' = 0; d' = 0; n' = c' ⊢ c' = d' + n'
            INITIALISATION/a/SIM: k' = 0; u' = 0 ⊢ k' = 0 ∧ u' = 0
            INITIALISATION/b/SIM: c' = 0; n' = c' ⊢ n' ∈ ℕ
            e/p/WFIS: k > 0 ⊢ ∃p·p > c
            e/glue/INV: k > 0; c' = c + 2; p > c; d' = p; n' = c' − p ⊢ c' = d' + n'
            e/g/GRD: k > 0; p > c ⊢ p > d
            e/b/SIM: k > 0; c' = c + 2; p > c; n' = c' − p ⊢ n' > n
            e/c/SIM: k > 0 ⊢ k = k + 1
            e/u/EQL: k > 0; u' = u ⊢ u' = u
            new/k/EQL: k' = 0 ⊢ k' = k
        "#]],
    );
}

#[test]
fn what_is_inherited_or_repeated_is_left_out() {
    check(
        "machine A variables x invariants @i x ∈ ℕ events
           event INITIALISATION then @a x :∈ ℕ end
           event e where @g x > 0 @h 1 ÷ x > 0 theorem @t x ≠ 0 then @a x :∈ {1 ÷ x} end
         end
         machine B refines A variables x events
           event INITIALISATION extends INITIALISATION end
           event same extends e end
           event relabelled refines e where @p x > 0 @q 1 ÷ x > 0 then @r x :∈ {1 ÷ x} end
           event reordered refines e where @q 1 ÷ x > 0 @p x > 0 then @r x :∈ {1 ÷ x} end
         end",
        expect![[r#"
            reordered/q/WD: ⊢ x ≠ 0
        "#]],
    );
}

#[test]
fn merged_events_owe_one_of_their_guards() {
    check(
        "machine A variables x invariants @i x ∈ ℤ events
           event INITIALISATION then @a x ≔ 0 end
           event low where @g x < 0 @both x ≠ 7 then @a x ≔ 0 end
           event high where @g x > 0 @both x ≠ 7 then @a x ≔ 0 end
         end
         machine B refines A variables x events
           event INITIALISATION then @a x ≔ 0 end
           event either refines low high where @g x ≠ 0 @both x ≠ 7 then @a x ≔ 0 end
           event one refines low high where @g x < 0 @both x ≠ 7 then @a x ≔ 0 end
         end",
        expect![[r#"
            either/MRG: x ≠ 0; x ≠ 7 ⊢ x < 0 ∨ x > 0
        "#]],
    );
}

#[test]
fn variants_are_lexicographic() {
    check(
        "machine M variables a s b invariants @i a ∈ ℤ ∧ s ⊆ ℤ ∧ b ⊆ BOOL
         variant @first 1 ÷ a @second s @third b
         events
           event INITIALISATION then @a a, s, b ≔ 1, ∅, ∅ end
           convergent event both then @a a, s ≔ a, ∅ end
           convergent event neither end
           anticipated event waits then @a a ≔ a end
           anticipated event idle end
         end",
        expect![[r#"
            first/VWD: ⊢ a ≠ 0
            second/FIN: ⊢ finite(s)
            INITIALISATION/i/INV: a' = 1; s' = ∅; b' = ∅ ⊢ a' ∈ ℤ ∧ s' ⊆ ℤ ∧ b' ⊆ BOOL
            both/i/INV: a' = a; s' = ∅ ⊢ a' ∈ ℤ ∧ s' ⊆ ℤ ∧ b ⊆ BOOL
            both/first/VAR: a' = a ⊢ 1 ÷ a' ≤ 1 ÷ a
            both/first/NAT: ⊢ 1 ÷ a ∈ ℕ
            both/second/VAR: a' = a; s' = ∅; 1 ÷ a' = 1 ÷ a ⊢ s' ⊂ s
            neither/third/VAR: ⊢ b ⊂ b
            waits/i/INV: a' = a ⊢ a' ∈ ℤ ∧ s ⊆ ℤ ∧ b ⊆ BOOL
            waits/first/VAR: a' = a ⊢ 1 ÷ a' ≤ 1 ÷ a
        "#]],
    );
}
