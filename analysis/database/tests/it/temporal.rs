//! Temporal formulas, fairness and citations, from text to typed properties.

use eventb_logic::{Claim, Property, Term};
use expect_test::{Expect, expect};

use crate::{database, models, problems};

const EVENTS: &str = "events
    event ask any p n where @g p ∈ BOOL ∧ n ∈ ℕ end
    event go-on any p where @g p ∈ BOOL end
    event `the end` any k where @g k ∈ ℕ end
    event e end";

/// Every temporal word is a name here.
const WORDS: &str = "constants next once enabled deadlock since unless always steps_to pointwise _
    axioms @a next ∈ ℤ → ℤ ∧ once ∈ ℤ ∧ enabled ∈ ℤ → ℤ ∧ deadlock ∈ ℤ ∧ since ∈ ℤ ∧ unless ∈ ℤ
    @b always ∈ ℤ → ℤ ∧ steps_to ∈ ℤ → ℤ ∧ pointwise ∈ ℤ → ℤ ∧ _ ∈ BOOL";

fn model(context: &str, events: &str, properties: &str) -> String {
    format!(
        "context C {context} end machine M sees C variables x invariants @i x ∈ ℕ {EVENTS} {events}
        event INITIALISATION then @a x ≔ 0 end properties {properties} end"
    )
}

/// With `«…»` round each operator that only a property has, to tell it from a name.
fn marked(term: &Term) -> String {
    let mut operators = Vec::new();
    term.walk(&mut |part| operators.extend(part.as_modal().map(|(own, _)| format!("{own:?}"))));
    operators.retain(|own| own != "Event");
    if operators.is_empty() {
        term.to_string()
    } else {
        format!("{term} «{}»", operators.join(" "))
    }
}

fn shown(property: &Property) -> String {
    let mut parts = Vec::new();
    if !property.parameters.is_empty() {
        let names: Vec<_> = property.parameters.iter().map(|own| own.name.as_str()).collect();
        parts.push(format!("for {} with {}", names.join(" "), property.constraint));
    }
    parts.push(match &property.claim {
        Claim::Temporal(formula) => marked(&formula.to_term()),
        judgement => judgement.to_string(),
    });
    let clauses = &property.clauses;
    parts.extend(property.fair.iter().map(|own| own.to_string()));
    parts.extend(clauses.using.iter().map(|own| format!("using {:?} {}", own.machine, own.label)));
    let terms = clauses.variant.iter().chain(&clauses.via).chain(&clauses.invariants);
    parts.extend(terms.map(marked));
    for helpful in &clauses.helpful {
        let when = helpful.when.as_ref().map(marked).unwrap_or_default();
        let family: Vec<_> = helpful.group.family.iter().map(|own| own.name.as_str()).collect();
        parts.push(format!("helpful {family:?} {} {when}", helpful.group.occurs()));
    }
    parts.join(" | ").trim_end().to_owned() + "\n"
}

fn check_text(text: &str, expected: Expect) {
    let db = database(text);
    let errors = db.paths().flat_map(|path| db.parse(path).unwrap().errors());
    let mut lines: String = errors.map(|own| format!("{}: {}\n", own.code, own.message)).collect();
    for model in models(&db) {
        let typed = model.properties.iter().filter_map(|own| own.checked.property.as_deref());
        lines.extend(typed.map(shown));
    }
    expected.assert_eq(&(lines + &problems(&db)));
}

fn check(context: &str, properties: &str, expected: Expect) {
    check_text(&model(context, "", properties), expected);
}

#[test]
fn every_operator_is_read() {
    check(
        "",
        "@a □(x' ≥ x) @b [][e] @c []<>[go-on(TRUE)] @d x = 0 ∧ [ask(_, x + 1)] @e x = 0 until [e]
        @f <>[`the end`(1)] @g enabled(ask(TRUE, _)) ⇔ ¬deadlock @h next ¬[e] @i next [e] @j ○x = 1
        @k x = 0 unless next next x = 1 @l □(previously x = 1) @m once (historically [e])
        @n [e] since enabled(e) @o always eventually [e] @p □(∃x·x ∈ ℕ ∧ ◇[ask(_, x)])
        @q ∀n·n ∈ ℕ ⇒ ◇[`the end`(n)] @r ∀n·n = x ⇒ □(x ≥ n) @s ∀n·x' = n ⇒ next (x = n)
        @t (deadlock) ∨ next (deadlock)",
        expect![[r#"
            □(x' ≥ x) «Always»
            □[e] «Always Occurs»
            □◇[go-on(TRUE)] «Always Eventually Occurs»
            x = 0 ∧ [ask(_, x + 1)] «Occurs Wildcard»
            x = 0 until [e] «Until Occurs»
            ◇[the end(1)] «Eventually Occurs»
            enabled(ask(TRUE)) ⇔ ¬deadlock «Enabled Deadlock»
            next ¬[e] «Next Occurs»
            next [e] «Next Occurs»
            next (x = 1) «Next»
            x = 0 unless next next (x = 1) «Unless Next Next»
            □previously (x = 1) «Always Previously»
            once historically [e] «Once Historically Occurs»
            [e] since enabled(e) «Since Occurs Enabled»
            □◇[e] «Always Eventually Occurs»
            □(∃x0·x0 ∈ ℕ ∧ ◇[ask(_, x0)]) «Always Eventually Occurs Wildcard»
            for n with n ∈ ℕ | ◇[the end(n)] «Eventually Occurs»
            for n with ⊤ | n = x ⇒ □(x ≥ n) «Always»
            for n with ⊤ | x' = n ⇒ next (x = n) «Next»
            deadlock ∨ next deadlock «Deadlock Next Deadlock»
        "#]],
    );
}

#[test]
fn a_word_is_a_name_wherever_it_can_be() {
    check(
        WORDS,
        "@a □(next(x) = 1) @b □ next (x = 1) @c □(once − 1 > 0) @d next[{1}] = {2} ∧ next [e]
        @e enabled(x) = 1 ∧ enabled(e) @f ((deadlock)) = 1 ∧ deadlock @g since = 1 since unless = 1
        @h (next (x) + 1) = 2 ∧ once once = 1 @i □(x ∈ {next(x), deadlock, enabled(x)})
        @j □◇(x = 0) variant next(x), deadlock, once − 1, pointwise(1) via always (x) = 1
        @k □◇(x = 0) variant steps_to(deadlock), steps_to(enabled(x)), steps_to(enabled(e)), steps_to(x = 1)
        @l ∀n·steps_to(deadlock) = n @m □◇[go-on(_)] fair go-on(_)
        @n □(x = 0) invariant bool(deadlock) = TRUE ∧ bool(deadlock = 1) = TRUE",
        expect![[r#"
            □(next(x) = 1) «Always»
            □next (x = 1) «Always Next»
            □(once − 1 > 0) «Always»
            next[{1}] = {2} ∧ next [e] «Next Occurs»
            enabled(x) = 1 ∧ enabled(e) «Enabled»
            deadlock = 1 ∧ deadlock «Deadlock»
            since = 1 since unless = 1 «Since»
            next(x) + 1 = 2 ∧ once (once = 1) «Once»
            □(x ∈ {next(x), deadlock, enabled(x)}) «Always»
            □◇(x = 0) «Always Eventually» | next(x) | deadlock | once − 1 | pointwise(1) | always(x) = 1
            □◇(x = 0) «Always Eventually» | steps_to(deadlock) | steps_to(enabled(x)) | steps_to(enabled(e)) «StepsTo Enabled» | steps_to(x = 1) «StepsTo»
            ∀n·steps_to(deadlock) = n
            □◇[go-on(_)] «Always Eventually Occurs» | fair go-on(_)
            □(x = 0) «Always» | bool(deadlock) = TRUE ∧ bool(deadlock = 1) = TRUE «Deadlock»
        "#]],
    );
}

#[test]
fn strongly_is_a_name_where_a_list_has_one() {
    let properties = "@a □◇(x = 0) fair e strongly fair ask @strongly □(x ≥ 0)
        @b □◇(x = 0) using a strongly fair e @c □◇(x = 0) using a strongly
        @d □◇(x = 0) strongly fair e";
    check_text(
        &model("", "event strongly end", properties),
        expect![[r#"
        □◇(x = 0) «Always Eventually» | fair e | fair strongly | fair ask
        □(x ≥ 0) «Always»
        □◇(x = 0) «Always Eventually» | fair e | using None a | using None strongly
        □◇(x = 0) «Always Eventually» | using None a | using None strongly
        □◇(x = 0) «Always Eventually» | strongly fair e
    "#]],
    );
}

#[test]
fn fairness_takes_lists_groups_and_stars() {
    check(
        "",
        "@a □◇[e] fair ask(∗, ∗), {ask(*, 1), go-on(*), e} {e} strongly fair ask(_, x) fair e
        @b □◇[e] fair ∗ @c □◇[e] using a STRONGLY FAIR * variant x @d □◇[e] fair e,
        strongly fair go-on
        @e ∀p·p ∈ BOOL ⇒ □◇[e] helpful ∀p, x·ask(p, x) when x > 0 helpful {ask(∗), go-on(p)}
        helpful e when [e] ∨ p = TRUE",
        expect![[r#"
            □◇[e] «Always Eventually Occurs» | fair ask(∗, ∗) | fair {ask(∗, 1), go-on(∗), e} | fair e | strongly fair ask(_, x) | fair e
            □◇[e] «Always Eventually Occurs» | fair ask | fair go-on | fair the end | fair e
            □◇[e] «Always Eventually Occurs» | strongly fair ask | strongly fair go-on | strongly fair the end | strongly fair e | using None a | x
            □◇[e] «Always Eventually Occurs» | fair e | strongly fair go-on
            for p with p ∈ BOOL | □◇[e] «Always Eventually Occurs» | helpful ["p0", "x0"] [ask(p0, x0)] x0 > 0 | helpful ["p0"] [ask(p0)] ∨ [go-on(p)]  | helpful [] [e] [e] ∨ p = TRUE «Occurs»
        "#]],
    );
}

#[test]
fn clauses_hold_temporal_formulas_anywhere() {
    check(
        "",
        "@a □◇[e] variant steps_to([e] ∧ x' > x), steps_to(deadlock), card({n·◇(x = n) ∣ n})
        via [e] until x' = 1 invariant x ↦ bool(always eventually [e]) ∈ {1 ↦ TRUE}
        @b □◇[e] variant pointwise(λp·p ∈ BOOL ∣ steps_to(enabled(ask(p)))), multiset({1 ↦ x})",
        expect![[r#"
            □◇[e] «Always Eventually Occurs» | steps_to([e] ∧ x' > x) «StepsTo Occurs» | steps_to(deadlock) «StepsTo Deadlock» | card({n·◇(x = n) ∣ n}) «Eventually» | [e] until x' = 1 «Until Occurs» | x ↦ bool(□◇[e]) ∈ {1 ↦ TRUE} «Always Eventually Occurs»
            □◇[e] «Always Eventually Occurs» | pointwise(λp·p ∈ BOOL ∣ steps_to(enabled(ask(p)))) «Family(Pointwise) StepsTo Enabled» | multiset({1 ↦ x}) «Family(Multiset)»
        "#]],
    );
}

#[test]
fn what_is_misplaced_is_an_error() {
    check(
        "",
        "@a bool(□(x = 1)) = TRUE @b □(steps_to([e]) > 0) @c dlf(enabled(e)) @d leadsto(x' = 1, ⊤)
        @e □[ask(∗)] @f □[asc] @g □[e(1)] @h □[ask(1)] @i □[ask(_, x')] @j □◇[e] variant x'
        @k □◇[e] variant 1 + pointwise({1 ↦ 1}) @l □◇[e] variant multiset(x)
        @m □◇[e] fair {ask(∗), `the end`(∗)} @n □(next(x) = x + 1) @o ∀n·□(n' = 1)
        @p □◇[e] helpful ∀q·e @q □◇[e] helpful ask(∗) when p = TRUE @r □[INITIALISATION]
        @s ∀n·n = x ⇒ dlf(⊤) @t □dlf(⊤)",
        expect![[r#"
            Error misplaced-temporal at «□(x = 1)»: in a claim, a temporal formula cannot stand within an expression
            Error misplaced-temporal at «steps_to([e])»: `steps_to` can stand only in a clause, such as `variant` or `invariant`
            Error misplaced-temporal at «enabled(e)»: this cannot stand here: a temporal formula belongs in a property, outside its judgements and the arguments of events
            Error misplaced-prime at «x'»: `x'` can stand only in a witness, in a `:∣` action that assigns it, or in a predicate of a temporal formula
            Error misplaced-temporal at «∗»: `∗` is an argument only after `fair` and `helpful`; here, `_` is any value
            Error unknown-event at «asc»: `M` has no event `asc` that can recur; did you mean `ask`?
            Error type-mismatch at «1»: `e` has no parameter to fix
            Error type-mismatch at «1»: expected BOOL, found ℤ
            Error misplaced-prime at «x'»: `x'` can stand only in a witness, in a `:∣` action that assigns it, or in a predicate of a temporal formula
            Error misplaced-prime at «x'»: `x'` can stand only in a witness, in a `:∣` action that assigns it, or in a predicate of a temporal formula
            Error undeclared-name at «pointwise»: `pointwise` is not declared; as an operator it is a whole term of a property's variant
            Error type-mismatch at «x»: `multiset` takes a function from each member to its measure, and this has type ℤ
            Error type-mismatch at «∗»: this `∗` has type ℤ, and the same `∗` of an earlier member has type BOOL
            Error undeclared-name at «next»: `next` is not declared; as an operator it takes a whole predicate, in parentheses if that begins with `(` or `−`
            Error misplaced-prime at «n'»: `n` is no variable here, so no step changes it
            Error unknown-type at «q»: this formula leaves the type of `q` open
            Error undeclared-name at «p»: `p` is not declared
            Error unknown-event at «INITIALISATION»: `M` has no event `INITIALISATION` that can recur
            Error illegal-variable at «x»: the condition of an outer ∀ cannot read the variable `x`
            Error misplaced-temporal at «dlf(⊤)»: a judgement is a whole property, under no operator but an outermost ∀
        "#]],
    );
}

#[test]
fn the_new_operators_warn_of_their_scope() {
    check(
        "",
        "@a next x = 1 ∧ x = 2 @b x = 1 ⇒ x = 2 unless x = 3 @c □[e] ⇒ ◇[e] @d once [e] ∧ x = 1",
        expect![[r#"
            temporal-scope: `next` binds like `¬`, so it covers only this part of the formula
            temporal-scope: `unless` binds loosest, so the whole implication is its left side
            temporal-scope: `□` binds like `¬`, so it covers only this part of the formula
            next (x = 1) ∧ x = 2 «Next»
            (x = 1 ⇒ x = 2) unless x = 3 «Unless»
            □[e] ⇒ ◇[e] «Always Occurs Eventually Occurs»
            once [e] ∧ x = 1 «Once Occurs»
        "#]],
    );
}

#[test]
fn a_citation_names_a_property_of_an_abstraction() {
    check_text(
        "machine M0 properties @p □⊤ @broken □y = 1 end machine M1 refines M0 end
        machine M2 refines M1 properties @M0.q □⊤ @a □⊤ using M0.p M0.q `M0`.`r s` M2.M0.q
        @b □⊤ using N0.p @c □⊤ using M0.pp @d □⊤ using p @e □⊤ using M0.far @f □⊤ using M0.broken end
=== beside.eventb
        properties of M0 @q □⊥ @`r s` □⊥ end
=== elsewhere/far.eventb
        properties of M0 @far □⊥ end",
        expect![[r#"
            □(⊤) «Always»
            □(⊤) «Always»
            □(⊤) «Always» | using Some("M0") p | using None M0.q | using Some("M0") r s | using None M0.q
            □(⊥) «Always»
            □(⊥) «Always»
            □(⊥) «Always»
            Error undeclared-name at «y»: `y` is not declared
            Error unknown-component at «N0»: `M2` refines no machine `N0`; did you mean `M0`?
            Error unknown-property at «pp»: `M0` has no property `pp`; did you mean `p`?
            Error unknown-property at «p»: no property `p` comes before this one; that of `M0` is `M0.p`
            Error unknown-property at «far»: `M0` has no property `far`
            Error unknown-property at «broken»: `broken` of `M0` has errors, so it cannot be used
        "#]],
    );
}

#[test]
fn a_label_that_two_lists_have_cannot_be_cited() {
    let db = database(
        "machine M0 end machine M1 refines M0 properties @a □⊥ using M0.p end
        properties of M0 @p □⊥ end
=== elsewhere/far.eventb
        properties of M0 @p □⊤ end",
    );
    assert!(models(&db)[1].properties[0].checked.property.is_none());
    assert!(problems(&db).contains("`p` could be the one in elsewhere/far.eventb or in m.eventb"));
}
