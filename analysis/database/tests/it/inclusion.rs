//! CamilleX's machine inclusion.

use eventb_database::fixture;
use expect_test::expect;

use crate::{database, problems};

const COUNTER: &str = "machine Counter variables n invariants @type n ∈ ℕ events
    event INITIALISATION then @set n ≔ 0 end
    event add any k where @some k ∈ ℕ then @set n :∣ n' = n + k end
    end\n";

fn sequents(text: &str) -> Vec<String> {
    let model = fixture::components(&format!("{COUNTER}{text}")).pop().unwrap();
    model.obligations().map(|own| format!("{}\n{}", own.name, own.goal.sequent())).collect()
}

#[test]
fn it_means_the_machine_written_out() {
    let included = sequents(
        "machine Pair
         includes Counter as a b
         invariants @same a_n = b_n
         events
           event INITIALISATION synchronises a.INITIALISATION synchronises b.INITIALISATION end
           event both synchronises a.add synchronises b.add where @alike a_k = b_k end
         end
         machine Top includes Pair as p events
           event INITIALISATION synchronises p.INITIALISATION end
           event step any extra synchronises p.both where @e extra = p_a_k end
         end",
    );
    let written = sequents(
        "machine Top variables p_a_n p_b_n
         invariants @p_a_type p_a_n ∈ ℕ @p_b_type p_b_n ∈ ℕ @p_same p_a_n = p_b_n events
           event INITIALISATION then @p_a_set p_a_n ≔ 0 @p_b_set p_b_n ≔ 0 end
           event step any p_a_k p_b_k extra
             where @p_a_some p_a_k ∈ ℕ @p_b_some p_b_k ∈ ℕ @p_alike p_a_k = p_b_k @e extra = p_a_k
             then @p_a_set p_a_n :∣ p_a_n' = p_a_n + p_a_k @p_b_set p_b_n :∣ p_b_n' = p_b_n + p_b_k end
         end",
    );
    assert_eq!((included.len(), &included), (8, &written));
}

#[test]
fn a_name_in_a_copy_keeps_its_meaning() {
    let text = "context C constants k q_q_x axioms @k k = 3 @q q_q_x = 3 end
        machine Low sees C variables x invariants @least ∀p_x·p_x ∈ ℕ ⇒ x ≤ p_x + q_q_x events
          event INITIALISATION then @set x ≔ 1 end
          event up then @set x ≔ k end
        end
        machine Captures sees C includes Low as p end
        machine Blind includes Low as b events event up any k synchronises b.up where @k k = 0 end end
        machine Next refines Low sees C variables x events
          event INITIALISATION extends INITIALISATION end
          event up extends up end
        end
        theory T operator p_x is 3 end
        machine Rich imports T sees C includes Low end
        machine Partial sees C includes Next variables y invariants @y y ∈ ℕ @x x ∈ ℤ events
          event INITIALISATION then @set x, y ≔ 0, 0 end
          event up synchronises up end
        end";
    expect![[r#"
        Error duplicate-name at «p»: what is copied uses the name `p_x`, which the prefix or a theory gives to something else here; rename one of them
        Error unknown-component at «b»: `Low` builds on `C`, so this machine must do so too
        Error duplicate-name at «Low»: what is copied uses the name `p_x`, which the prefix or a theory gives to something else here; rename one of them
        Error inherited-not-copied at «up»: `up` extends an abstract event, whose parameters, guards and actions are not copied; write them out, with `refines`
    "#]].assert_eq(&problems(&database(text)));
    let kept = sequents(
        "context C constants q_q_x axioms @q q_q_x = 3 end
         machine Low sees C variables x invariants @i x ≤ q_q_x events
           event INITIALISATION then @set x ≔ 1 end
         end
         machine Top sees C includes Low as q events
           event INITIALISATION synchronises q.INITIALISATION end
         end",
    );
    assert!(kept[0].ends_with("q_x' ≤ q_q_x"), "{kept:?}");
}

#[test]
fn a_listed_name_stays_bound_where_an_operator_has_it() {
    let with = |top: &str| {
        sequents(&format!(
            "theory T operator k is 3 end
             machine Low imports T variables s invariants @i s ⊆ ℕ events
               event INITIALISATION then @set s ≔ {{k·k ∈ 0‥5 ∣ k}} end
             end {top}"
        ))
    };
    let included = with(
        "machine Top imports T includes Low events
           event INITIALISATION synchronises INITIALISATION end
         end",
    );
    assert_eq!((included.len(), &included), (1, &with("")));
}

#[test]
fn problems_are_shown_on_the_word_that_copies() {
    let text = "machine Plain includes Counter variables n events
          event INITIALISATION synchronises INITIALISATION end
          event typo synchronises ad end
          event twice synchronises add then @again n ≔ 1 end
        end
        machine Lost includes Nothing events event e synchronises e end end
        machine Loop includes Loop end";
    expect![[r#"
        Error duplicate-name at «n»: `n` is taken by the variable of `Plain`
        Error unknown-event at «ad»: no included machine has an event `ad`; did you mean `add`?
        Error illegal-assignment at «n»: `n` is assigned twice in this event
        Error unknown-component at «Nothing»: there is no machine named `Nothing`
        Error cycle at «Loop»: `Loop` refines or includes itself, through a cycle
    "#]]
    .assert_eq(&problems(&database(&format!("{COUNTER}{text}"))));
}

#[test]
fn copies_that_multiply_are_refused() {
    let level = |n: usize| format!("machine M{} includes M{n} as a b c d e f g h i j end\n", n + 1);
    let levels: String = (0..12).map(level).collect();
    let found = problems(&database(&format!("machine M0 variables x y z end {levels}")));
    assert!(found.contains("Error limit"), "{}", &found[..200]);
}
