//! Errors and warnings on names, types and structure.

use expect_test::{Expect, expect};

use crate::{database, models, problems};

fn check(fixture: &str, expected: Expect) {
    expected.assert_eq(&problems(&database(fixture)));
}

#[test]
fn type_errors_point_at_the_term() {
    check(
        "context C sets S constants n s b axioms
           @a n ∈ ℕ ∧ s ∈ S ∧ b ∈ BOOL
           @b n + s = 1
           @c {1, TRUE} ≠ ∅
           @d b
           @e n = (n > 0)
           @f ∅ = ∅
           @g ∀x·x ∈ x
           @h (∅ ⦂ ℙ(ℕ)) = ∅
           @i ∀x, x·x = 1
         end",
        expect![[r#"
            Error type-mismatch at «s»: expected ℤ, found S
            Error type-mismatch at «TRUE»: expected ℤ, found BOOL
            Error type-mismatch at «b»: expected a predicate, found a value of type BOOL; compare it with `= TRUE`
            Error type-mismatch at «n > 0»: expected an expression, found a predicate; `bool(…)` makes it a value
            Error unknown-type at «∅»: this formula leaves the type of `∅` open (ℙ(?)); say what it is a member of first, or write `∅ ⦂ TYPE`
            Error type-mismatch at «x»: expected ℙ(?), found ?
            Error not-a-type at «ℙ(ℕ)»: `ℙ(ℕ)` is not a type; use ℤ, BOOL, a carrier set, ℙ and ×
            Error duplicate-name at «x»: `x` is bound twice
        "#]],
    );
}

#[test]
fn each_predicate_must_type_its_names_by_itself() {
    check(
        "context C constants a b axioms @early a = b @late a ∈ ℕ ∧ b ∈ ℕ end",
        expect![[r#"
        Error unknown-type at «a»: this formula leaves the type of `a` open (?); say what it is a member of first, or write `a ⦂ TYPE`
    "#]],
    );
    check(
        "context C constants a b axioms @typed a ∈ ℕ end",
        expect![[r#"
        Error untyped-name at «b»: `b` has no type; give it one with an axiom such as `b ∈ ℕ`
    "#]],
    );
}

#[test]
fn types_that_double_are_refused() {
    let doubling: Vec<String> = (1..40).map(|n| format!("x{n} = x{0} ↦ x{0}", n - 1)).collect();
    let names: Vec<String> = (0..40).map(|n| format!("x{n}")).collect();
    let text =
        format!("context C axioms @a ∃{}·x0 = 1 ∧ {} end", names.join(","), doubling.join(" ∧ "));
    assert!(problems(&database(&text)).starts_with("Error limit"));
}

#[test]
fn no_name_may_look_like_a_generated_one() {
    check(
        "context C constants `!1.y` axioms @a `!1.y` = 1 end
         context D axioms @b ∀`?p0`·`?p0` > 0 end
         machine M properties @p ∀`@s`·`@s` ⊆ ℕ ⇒ □(1 ∈ `@s`) end",
        expect![[r#"
            Error reserved-name at «`!1.y`»: a name cannot begin with `!`, which marks generated names
            Error reserved-name at «`?p0`»: a name cannot begin with `?`, which marks generated names
            Error reserved-name at «`@s`»: a name cannot begin with `@`, which marks generated names
        "#]],
    );
}

#[test]
fn a_parameter_cannot_capture_a_name_in_an_earlier_condition() {
    check(
        "context C constants c axioms @a c = 1 end
         machine M sees C properties
           @captures ∀a·a = c ⇒ (∀c·c ∈ 0‥3 ⇒ □(a = c))
           @hides ∀a·a = 1 ⇒ (∀c·c ∈ 0‥a ⇒ □(a ≥ c))
         end",
        expect![[r#"
            Error duplicate-name at «c»: `c` is bound here, but an earlier condition already uses that name
        "#]],
    );
}

#[test]
fn names_must_be_declared_once() {
    check(
        "context C sets S constants S limit axioms @a limit ∈ ℕ @a limt > 0 end
         machine M sees C variables limit x invariants @i x ∈ ℕ events
           event INITIALISATION then @a x ≔ 0 end
           event e any x where @g x' > 0 end
           event e end
         end
         context C end",
        expect![[r#"
            Error duplicate-name at «S»: `S` is taken by the carrier set of `C`
            Error duplicate-label at «@a»: the label `a` is already in use
            Error undeclared-name at «limt»: `limt` is not declared; did you mean `limit`?
            Error duplicate-name at «x»: `x` is taken by the variable of `M`
            Error duplicate-name at «e»: `M` already has an event `e`
            Error duplicate-name at «C»: this file already defines `C`
        "#]],
    );
}

#[test]
fn only_variables_are_assigned_and_only_once() {
    check(
        "context C constants k axioms @a k ∈ ℕ end
         machine M sees C variables x y f invariants @i x ∈ ℕ ∧ y ∈ ℕ ∧ f ∈ ℕ → ℕ events
           event INITIALISATION where @g k > 0 then @a x ≔ y @b f(1) ≔ 1 end
           event e any p where @g p ∈ ℕ then @a k ≔ 1 @b p ≔ 1 @c x, x ≔ 1, 2 @d y :∣ y' > x' @e x(1) ≔ 1 end
         end",
        expect![[r#"
            Error illegal-initialisation at «@g k > 0»: the initialisation takes no parameters and no guards
            Error illegal-variable at «y»: the initialisation cannot read the variable `y`
            Error illegal-variable at «f»: the initialisation must give `f` a whole value, not change one point
            Error illegal-assignment at «k»: the constant `k` cannot be assigned: only this machine's variables can
            Error illegal-assignment at «p»: the parameter `p` cannot be assigned: only this machine's variables can
            Error illegal-assignment at «x»: `x` is assigned twice in this event
            Error misplaced-prime at «x'»: `x'` can stand only in a witness, in a `:∣` action that assigns it, or in a predicate of a temporal formula
            Error type-mismatch at «x»: `x` is not a function: it has type ℤ
        "#]],
    );
}

#[test]
fn forgotten_initial_values_are_warnings() {
    check(
        "machine M variables x y invariants @i x ∈ ℕ ∧ y ∈ ℕ events event INITIALISATION then @a x ≔ 0 end end
         machine N variables x invariants @i x ∈ ℕ end
         machine O variables x invariants @i x ∈ ℕ events event Initialization end end",
        expect![[r#"
            Warning uninitialised-variable at «INITIALISATION»: `y` is not initialised, so it starts with any value
            Warning missing-initialisation at «N»: there is no INITIALISATION, so the variables start with any values
            Warning missing-initialisation at «O»: there is no INITIALISATION, so the variables start with any values; `Initialization` is an ordinary event
        "#]],
    );
}

const ABSTRACT: &str = "machine A variables d k invariants @i d ∈ ℕ ∧ k ∈ ℕ events
    event INITIALISATION then @a d ≔ 0 @b k ≔ 0 end
    event e any p q where @g p ∈ ℕ ∧ q ∈ ℕ ∧ d > 0 then @a d :∈ ℕ end
    event other then @a k ≔ 1 end
  end\n";

fn check_refinement(events: &str, expected: Expect) {
    let concrete = "machine B refines A variables k events event INITIALISATION then @b k ≔ 0 end";
    check(&format!("{ABSTRACT}{concrete} event other extends other end {events} end"), expected);
}

#[test]
fn witnesses_are_asked_for() {
    check_refinement(
        "event e refines e with @p p = 1 @k k = 1 end",
        expect![[r#"
        Warning unneeded-witness at «@k»: this witness is ignored: `k` is neither a dropped parameter nor the after-value of a dropped variable that the abstract event chooses
        Warning missing-witness at «e»: there is no witness for `q`, so it may be any value
        Warning missing-witness at «e»: there is no witness for `d'`, so it may be any value
    "#]],
    );
}

#[test]
fn witnesses_may_not_define_one_another() {
    check_refinement(
        "event e refines e with @p p = q + 1 @q q = p + 1 @d' d' = 0 end",
        expect![[r#"
            Error cycle at «@p p = q + 1»: the witnesses for `p`, `q` depend on one another
        "#]],
    );
}

#[test]
fn dropped_variables_are_out_of_reach() {
    check_refinement(
        "event e extends e end event f where @g d > 0 theorem @t d ≥ 0 then @a d ≔ 1 end",
        expect![[r#"
            Error dropped-variable at «e»: the inherited `g` names `d`, which this machine does not keep; write `refines` instead of `extends`
            Error dropped-variable at «e»: the inherited `a` names `d`, which this machine does not keep; write `refines` instead of `extends`
            Error dropped-variable at «d»: `d` is a variable of `A` that this machine does not keep
            Error illegal-assignment at «d»: the abstract variable `d` cannot be assigned: only this machine's variables can
        "#]],
    );
    check(
        &format!(
            "{ABSTRACT} machine B refines A variables k end machine C refines B variables d invariants @i d > 0 end"
        ),
        expect![[r#"
            Warning missing-initialisation at «B»: there is no INITIALISATION, so the variables start with any values
            Warning unrefined-event at «A»: no event refines `e` (nor 1 more)
            Error duplicate-name at «d»: `d` is taken by the abstract variable of `A`
            Error dropped-variable at «d»: `d` is a variable of `A` that this machine does not keep
            Warning missing-initialisation at «C»: there is no INITIALISATION, so the variables start with any values
        "#]],
    );
}

#[test]
fn merged_events_need_equal_actions() {
    check_refinement(
        "event e refines e other end event f refines missing end",
        expect![[r#"
        Error illegal-merge at «e»: `e` and `other` cannot be merged: their actions differ
        Error unknown-event at «missing»: `A` has no event `missing`
    "#]],
    );
}

#[test]
fn convergence_needs_a_variant_and_a_willing_abstraction() {
    check_refinement(
        "convergent event e refines other then @a k ≔ 1 end convergent event new end",
        expect![[r#"
            Warning faulty-convergence at «e»: it refines an ordinary event, so it counts as ordinary
            Warning missing-variant at «new»: the machine has no variant, so this event counts as ordinary
            Warning unrefined-event at «A»: no event refines `e`
        "#]],
    );
}

#[test]
fn cycles_are_errors() {
    check(
        "context C extends D end context D extends C end machine M refines M end machine N sees C end",
        expect![[r#"
            Error cycle at «D»: `C` extends itself, through a cycle
            Error cycle at «C»: `D` extends itself, through a cycle
            Error cycle at «M»: `M` refines itself, through a cycle
        "#]],
    );
}

#[test]
fn names_resolve_in_the_file_then_the_folder_then_the_workspace() {
    let fixture = "
=== a/m.eventb
machine InFile sees C end context C end
machine InFolder sees D end
machine Unique sees E end
machine Ambiguous sees F end
machine Lost sees Dd variables x invariants @i x ∈ UNSEEN end
=== a/n.eventb
context C end context D end
=== b/n.eventb
context D end context E end context F end
=== c/n.eventb
context F end";
    let db = database(fixture);
    let seen: Vec<String> = (models(&db).iter())
        .flat_map(|model| {
            model
                .contexts
                .iter()
                .map(|seen| format!("{} {}", model.name, seen.path.display()))
                .collect::<Vec<_>>()
        })
        .collect();
    assert_eq!(seen, ["InFile a/m.eventb", "InFolder a/n.eventb", "Unique b/n.eventb"]);
    check(
        fixture,
        expect![[r#"
        Error ambiguous-component at «F»: `F` could be the one in b/n.eventb or in c/n.eventb
        Error unknown-component at «Dd»: there is no context named `Dd`; did you mean `D`?
        Warning missing-initialisation at «Lost»: there is no INITIALISATION, so the variables start with any values
    "#]],
    );
}

#[test]
fn a_name_that_another_file_defines_twice_is_an_error_where_it_is_used() {
    check(
        "
=== m.eventb
machine M sees C end
=== c.eventb
context C end context C end",
        expect![[r#"
            Error ambiguous-component at «C»: `C` is defined more than once in c.eventb
            Error duplicate-name at «C»: this file already defines `C`
        "#]],
    );
}

#[test]
fn text_keeps_to_text_beside_a_rodin_file_whatever_the_case_of_its_ending() {
    let fixture = "
=== m.eventb
machine M sees C end
=== C.BUC
context C end
=== c.eventb
context C end";
    let db = database(fixture);
    assert_eq!(models(&db)[0].contexts[0].path.to_str(), Some("c.eventb"));
}

#[test]
fn properties_and_clauses_are_checked() {
    check(
        "machine M variables x invariants @i x ∈ ℕ events
           event INITIALISATION then @a x ≔ 0 end
           event tick then @a x ≔ x + 1 end
         properties
           @a □(x ≥ 0)
           @a ∀p·p > x ⇒ □(x < p)
           @b □(∃y·◇(x = y))
           @c □◇(x = 0) variant TRUE
           @d □◇(x = 0) via x > 0 via x > 1
           @e □◇(x = 0) using later
           @later □◇(x = 0) fair tock
           @f □◇(x = 0) fair tick(1)
           @g □dlf(x = 0)
         end",
        expect![[r#"
            Error duplicate-label at «@a»: `M` already has a property `a`
            Error type-mismatch at «TRUE»: a variant is an integer or a set, and this has type BOOL
            Error duplicate-clause at «via x > 1»: a property takes one `via` clause
            Error unknown-property at «later»: no property `later` comes before this one
            Error unknown-event at «tock»: `M` has no event `tock` that can recur; did you mean `tick`?
            Error type-mismatch at «1»: `tick` has no parameter to fix
            Error misplaced-temporal at «dlf(x = 0)»: a judgement is a whole property, under no operator but an outermost ∀
        "#]],
    );
}

#[test]
fn a_broken_event_leaves_the_others_analysed() {
    let db = database(
        "machine M variables x invariants @i x ∈ ℕ events
           event INITIALISATION then @a x ≔ 0 end
           event broken any p where @g p ∈ ( then @a x ≔ p end
           event fine then @a x ≔ x + 1 end
         properties @p □(x ≥ 0) end",
    );
    let model = &models(&db)[0];
    let counts: Vec<usize> = model.events.iter().map(|event| event.obligations.all.len()).collect();
    assert_eq!(counts, [1, 0, 1]);
    assert_eq!(problems(&db), "");
    assert!(model.machine.is_none() && model.properties[0].attempt.is_none());
}
