//! Theories: their definitions, their uses, their obligations and how they are found.

use eventb_database::{ComponentModel, fixture, term_text};
use eventb_logic::Role;
use expect_test::{Expect, expect};

use crate::{database, models, problems};

const QUEUES: &str = "theory Queues types T sets Colour
    predicate short(q : Queue(T)) is length(q) < 3
    operator length(q : Queue(T)) cases q case join(x, rest) then 1 + length(rest) case none then 0
    datatype Queue(T) case none case join(last : T, front : Queue(T))
    operator second(q : Queue(T)) where length(q) ≥ 2 is last(front(q))
    operator plus(a : ℤ, b : ℤ) infix associative commutative is a + b
    operator times(a : ℤ, b : ℤ) infix is a ∗ b
    predicate below(a : ℤ, b : ℤ) infix is a < b
    operator triangle(n : ℕ) : ℤ variant n is COND(n = 0, 0, n + triangle(n − 1))
    operator shade(c : Colour) : ℤ
    theorems @natural ∀q·q ∈ Queue(T) ⇒ length(q) ≥ 0
    axioms @bright ∀c·1 ÷ shade(c) = 1
    end\n";

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&problems(&database(&format!("{QUEUES}{text}"))));
}

fn last(text: &str) -> std::sync::Arc<ComponentModel> {
    fixture::components(&format!("{QUEUES}{text}")).pop().unwrap()
}

fn goals(model: &ComponentModel) -> String {
    model.obligations().map(|own| format!("{}: {}\n", own.name, own.goal.sequent().goal)).collect()
}

#[test]
fn a_theory_has_obligations_under_rodins_names() {
    let theory = last("");
    expect![[r#"
        second/Op-WD: ∀q·length(q) ≥ 2 ⇒ (∃last, front0·q = join(last, front0)) ∧ (∃last, front0·front(q) = join(last, front0))
        plus/Op-ASSOC: ∀x, y, z·((x plus y) plus z) = (x plus (y plus z))
        plus/Op-COMMUT: ∀x, y·(x plus y) = (y plus x)
        triangle/Op-WD: ∀n·n ∈ ℕ ⇒ (n ≠ 0 ⇒ (0 ≤ n ∧ n − 1 < n ⇒ n − 1 ∈ ℕ) ∧ (¬(0 ≤ n ∧ n − 1 < n) ⇒ ⊥))
        bright/WD-AXM: ∀c·shade(c) ≠ 0
        natural/S-THM: ∀q·q ∈ Queue(T) ⇒ length(q) ≥ 0
    "#]].assert_eq(&goals(&theory));
    // No theorem may assume itself, and no operator a theorem.
    for obligation in theory.obligations() {
        let known = obligation.goal.sequent().hypotheses.to_vec();
        assert!(known.iter().all(|own| own.role == Role::Postulate), "{}", obligation.name);
    }
}

#[test]
fn uses_are_typed_and_read_back() {
    let axioms = [
        "q = join(1, none) ∧ short(q)",
        "b ∈ Queue(Queue(BOOL)) ∧ second(b) = none",
        "1 plus 2 plus 3 below 2 times 4",
        "{join(x, r) ∣ x ∈ ℕ ∧ r = q} ⊆ Queue(ℕ)",
        "length(none ⦂ Queue(Colour)) = COND(q = none, 1, last(q))",
        "∀length·length ∈ ℕ ⇒ length ≥ 0",
    ];
    let context = |axioms: &[String]| {
        let labelled: String =
            axioms.iter().enumerate().map(|(n, it)| format!("@a{n} {it}\n")).collect();
        last(&format!("context C imports Queues constants q b axioms {labelled} end"))
    };
    let model = context(&axioms.map(String::from));
    let texts: Vec<String> =
        model.header.predicates.iter().map(|own| term_text(&own.term)).collect();
    expect![[r#"
        q = join(1, none) ∧ short(q)
        b ∈ Queue(Queue(BOOL)) ∧ second(b) = none
        ((1 plus 2) plus 3) below (2 times 4)
        {x, r·x ∈ ℕ ∧ r = q ∣ join(x, r)} ⊆ Queue(ℕ)
        length((none ⦂ Queue(Colour))) = COND(q = none, 1, last(q))
        ∀length·length ∈ ℕ ⇒ length ≥ 0
        a1/WD: b ∈ Queue(Queue(BOOL)) ⇒ length(b) ≥ 2
        a4/WD: q ≠ none ⇒ (∃last, front·q = join(last, front))
    "#]]
    .assert_eq(&format!("{}\n{}", texts.join("\n"), goals(&model)));
    let again = context(&texts);
    assert!(again.header.frame.hypotheses == model.header.frame.hypotheses);
}

#[test]
fn misuses_name_their_cause() {
    check(
        "context C imports Queues constants f length axioms
           @f f ∈ ℤ → ℤ @a f(1, 2) = 3 @b join(1) = none @c short = 1 @d plus(1, 2) = 3
           @e 1 plus 2 times 3 = 9 @g 1 f 2 = 3 @h short(none) @i join(TRUE, join(1, none)) = none
           @j short(join(1, none)) = TRUE @k COND = 1
         end",
        expect![[r#"
            Error duplicate-name at «length»: `length` is taken by the definition of `Queues`
            Error wrong-operator at «2»: a function takes one argument: join several with `↦`
            Error type-mismatch at «join(1)»: `join` takes 2 arguments, not 1
            Error type-mismatch at «short»: `short` takes 1 argument in parentheses
            Error type-mismatch at «plus»: `plus` stands between its two arguments
            Error needs-parentheses at «times»: these infix operators do not chain: add parentheses
            Error syntax-error at «f»: expected an operator, found `f`
            Error unknown-type at «none»: this formula leaves the type of `none` open (Queue(?)); say what it is a member of first, or write `none ⦂ TYPE`
            Error type-mismatch at «join(1, none)»: expected Queue(BOOL), found Queue(ℤ)
            Error type-mismatch at «short(join(1, none))»: expected an expression, found a predicate; `bool(…)` makes it a value
            Error undeclared-name at «COND»: `COND` is not declared; the conditional is written `COND(P, a, b)`; did you mean `none`?
        "#]],
    );
}

#[test]
fn unsound_definitions_are_refused_and_their_uses_are_no_further_errors() {
    check(
        "theory Bad imports Queues types T
           operator up(n : ℤ) : ℤ is 1 + up(n)
           operator grow(q : Queue(T)) : ℤ cases q case none then 0 case join(x, r) then grow(join(x, r))
           predicate ping(n : ℤ) is ¬pong(n)
           predicate pong(n : ℤ) is {bool(ping(k)) ∣ k = n} = {TRUE}
           predicate liar(n : ℤ) where liar(n) is ⊤
           datatype Endless case more(tail : Endless)
           datatype Russell case base case collect(members : ℙ(Russell))
           datatype Nest(T) case flat case deep(inner : Nest(T × T))
           datatype Small case small(value : ℕ)
           predicate crowded is ∃a ⦂ T, b ⦂ T·a ≠ b
           operator unknown(n : ℤ)
           operator stray(n : ℤ) cases n case none then 0
           operator typo(q : Queue(T)) cases q case nome then 0
           operator odd(n : ℤ) infix is n
           operator fine(n : ℤ) is up(n) + small(1)
         end",
        expect![[r#"
            Error cycle at «ping»: `ping` and `pong` are defined by each other; a definition may only recur on itself
            Error invalid-definition at «odd»: `odd` cannot be defined: an infix operator has two arguments
            Error undeclared-name at «nome»: `nome` is no constructor of Queue(T); did you mean `none`?
            Error type-mismatch at «n»: `n` is no argument whose type is a datatype
            Error invalid-definition at «unknown»: `unknown` cannot be defined: state the type of its result, with `: TYPE` after its arguments
            Error invalid-definition at «crowded»: `crowded` cannot be defined: the type `T` is not among those of its arguments or result
            Error invalid-definition at «liar»: `liar` cannot be defined: it stands in its own condition or variant
            Error invalid-definition at «grow»: `grow` cannot be defined: the recursion may not end: `grow(join(x, r))` is not on a part of the argument
            Error invalid-definition at «up»: `up` cannot be defined: its recursion may not end; give it `cases` or a `variant`
            Error not-a-type at «ℕ»: `ℕ` is not a type; use ℤ, BOOL, a carrier set, ℙ and ×
            Error invalid-definition at «Nest»: `Nest` cannot be defined: it can hold values of its own only at its own type parameters
            Error invalid-definition at «Russell»: `Russell` cannot be defined: a datatype cannot hold a set of its own values
            Error invalid-definition at «Endless»: `Endless` cannot be defined: it needs a constructor that is not recursive
        "#]],
    );
}

#[test]
fn what_would_hang_or_be_misread_is_refused() {
    let nested = format!("{}n − 1{}", "f(".repeat(16), ")".repeat(16));
    check(
        &format!(
            "theory Deep operator f(n : ℕ) : ℤ variant n is COND(n = 0, 0, {nested}) end
             theory Three operator k is 3 end
             context C imports Three axioms theorem @t {{k ∣ k ∈ 0‥5}} = {{3}} end"
        ),
        expect![[r#"
            Error invalid-definition at «f»: `f` cannot be defined: its calls of itself are nested more than 4 deep
            Error type-mismatch at «k»: this expression has no name to bind, but only operators of theories; list the names, as in `{x·P ∣ x}`
        "#]],
    );
}

#[test]
fn a_model_that_imports_nothing_keeps_every_name() {
    check(
        "context C constants COND length sum seq axioms @a COND ∈ ℕ → ℕ ∧ {length, sum, seq} ⊆ ℕ @b COND(1) = 2 end
         context D imports Queues constants COND axioms @a COND = 1 end
         context E axioms @a COND(1 = 1, 1, 2) = 1 end",
        expect![[r#"
            Error undeclared-name at «COND»: `COND` is not declared; for the conditional, write `imports Conditional`
        "#]],
    );
}

#[test]
fn imports_are_inherited_and_may_fail() {
    check(
        "context Queues imports Queues end
         machine M sees Queues variables q invariants @q q ∈ Queue(ℕ)
           events event INITIALISATION then @a q ≔ none end
           properties @p □◇short(q) variant steps_to(short(q))
         end
         theory A imports B end theory B imports A end
         theory Rival operator length is 1 end
         context Both imports Queues Rival end
         context Lost imports Quues constants c axioms @a c = gone(1, 2) @b 1 gone 2 @c 1 = TRUE end",
        expect![[r#"
            Error cycle at «B»: `A` imports itself, through a cycle
            Error cycle at «A»: `B` imports itself, through a cycle
            Error duplicate-name at «Both»: `length` is declared by both `Queues` and `Rival`
            Error unknown-component at «Quues»: there is no theory named `Quues`; did you mean `Queues`?
            Error type-mismatch at «TRUE»: expected ℤ, found BOOL
        "#]],
    );
}

#[test]
fn a_lost_operator_is_not_taken_for_a_bound_name() {
    let db = database(
        "context C imports Lost axioms theorem @t 1 ↦ 2 ∈ {x ↦ top ∣ x > 0 ∧ top > 0} end",
    );
    assert_eq!(models(&db)[0].obligations().count(), 0);
}

#[test]
fn laws_come_first_and_carry_their_facts() {
    let machine = last("context C axioms @c 1 > 0 end machine M imports Queues sees C end");
    let known = machine.header.frame.hypotheses.to_vec();
    let shown = known.iter().map(|own| (own.role, own.fact.as_ref().unwrap().label.as_str()));
    let expected = [(Role::Postulate, "bright"), (Role::Law, "natural"), (Role::Axiom, "c")];
    assert_eq!(shown.collect::<Vec<_>>(), expected);
    let vacuity = machine.header_obligations.vacuity.as_ref().unwrap().sequent();
    assert!(vacuity.hypotheses.newest_first().all(|own| own.role != Role::Law));
}

#[test]
fn a_theory_of_the_users_wins_over_the_librarys() {
    let imported = |text: &str| {
        let db = database(&format!("context C imports Conditional end {text}"));
        assert_eq!(problems(&db), "");
        models(&db)[0].theories[0].is_in_library()
    };
    assert!(imported(""));
    assert!(!imported("=== other.eventb\ntheory Conditional end"));
}
