//! Events in formulas and fairness clauses, and citations of an abstraction's properties.

use expect_test::{Expect, expect};

use super::{Fixture, marked};

const PROJECT: &str = "\
//- m0.eventb
machine M0 variables next invariants @i next ∈ ℕ
events event INITIALISATION then @a next ≔ 0 end
properties @safe □(next' ≥ next) end
//- more.eventb
properties of M0 @live □◇(next = 0) end
//- m1.eventb
machine M1 refines M0 variables next
events event INITIALISATION extends INITIALISATION end
  event go-on any p where @g p ∈ ℕ end
properties @R.1 □⊤ end
//- p.eventb
properties of M1
  @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(p)])
    using M0.safe M0.live R.1
    strongly fair {go-on(∗)}
    helpful ∀p·go-on(p) when p > 0 ∧ once deadlock
    variant steps_to([go-on(_)])
end
";

/// With `around` in place of the first `plain`.
fn edited(plain: &str, around: &str) -> Fixture {
    assert!(PROJECT.contains(plain), "{plain}");
    Fixture::new(&PROJECT.replacen(plain, around, 1))
}

fn at(around: &str) -> Fixture {
    edited(&around.replace("$0", ""), around)
}

fn check_references(places: &[&str], expected: Expect) {
    let mut lines = String::new();
    for fixture in places.iter().map(|around| at(around)) {
        for found in crate::references(&fixture.db, &fixture.path, fixture.offset, true) {
            lines += &format!("{}\n", marked(fixture.text(&found.path), found.range));
        }
        lines += "\n";
    }
    expected.assert_eq(&lines);
}

#[test]
fn references_follow_events_and_families() {
    check_references(
        &["[go-$0on]", "when $0p", "(∃$0p"],
        expect![[r#"
        event «go-on» any p where @g p ∈ ℕ end
        @a □(enabled(«go-on»(next)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(p)])
        @a □(enabled(go-on(next)) ⇒ next [«go-on»]) ∧ (∃p·◇[go-on(p)])
        @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃p·◇[«go-on»(p)])
        strongly fair {«go-on»(∗)}
        helpful ∀p·«go-on»(p) when p > 0 ∧ once deadlock
        variant steps_to([«go-on»(_)])

        helpful ∀«p»·go-on(p) when p > 0 ∧ once deadlock
        helpful ∀p·go-on(«p») when p > 0 ∧ once deadlock
        helpful ∀p·go-on(p) when «p» > 0 ∧ once deadlock

        @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃«p»·◇[go-on(p)])
        @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(«p»)])

    "#]],
    );
}

#[test]
fn references_follow_both_parts_of_a_citation() {
    check_references(
        &["M0.li$0ve", "@sa$0fe", "M$00.safe", "live R$0.1"],
        expect![[r#"
        properties of M0 «@live» □◇(next = 0) end
        using M0.safe M0.«live» R.1

        properties «@safe» □(next' ≥ next) end
        using M0.«safe» M0.live R.1

        machine «M0» variables next invariants @i next ∈ ℕ
        machine M1 refines «M0» variables next
        properties of «M0» @live □◇(next = 0) end
        using «M0».safe M0.live R.1
        using M0.safe «M0».live R.1

        properties «@R.1» □⊤ end
        using M0.safe M0.live «R.1»

    "#]],
    );
}

#[test]
fn rename_reaches_formulas_clauses_and_citations() {
    let renames = [
        ("event go$0-on", "step"),
        ("machine M$00", "Top"),
        ("@li$0ve", "x-1"),
        ("variables ne$0xt", "n"),
    ];
    let after = renames.map(|(around, name)| {
        let fixture = at(around);
        let edits = crate::rename(&fixture.db, &fixture.path, fixture.offset, name).unwrap();
        fixture.after(&edits[edits.len() - 1..])
    });
    expect![[r#"
        //- p.eventb
        properties of M1
          @a □(enabled(step(next)) ⇒ next [step]) ∧ (∃p·◇[step(p)])
            using M0.safe M0.live R.1
            strongly fair {step(∗)}
            helpful ∀p·step(p) when p > 0 ∧ once deadlock
            variant steps_to([step(_)])
        end
        //- p.eventb
        properties of M1
          @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(p)])
            using Top.safe Top.live R.1
            strongly fair {go-on(∗)}
            helpful ∀p·go-on(p) when p > 0 ∧ once deadlock
            variant steps_to([go-on(_)])
        end
        //- p.eventb
        properties of M1
          @a □(enabled(go-on(next)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(p)])
            using M0.safe M0.x-1 R.1
            strongly fair {go-on(∗)}
            helpful ∀p·go-on(p) when p > 0 ∧ once deadlock
            variant steps_to([go-on(_)])
        end
        //- p.eventb
        properties of M1
          @a □(enabled(go-on(n)) ⇒ next [go-on]) ∧ (∃p·◇[go-on(p)])
            using M0.safe M0.live R.1
            strongly fair {go-on(∗)}
            helpful ∀p·go-on(p) when p > 0 ∧ once deadlock
            variant steps_to([go-on(_)])
        end
    "#]]
    .assert_eq(&after.concat());
}

#[test]
fn hover_explains_words_and_cited_properties() {
    let places = [
        "ena$0bled",
        "⇒ ne$0xt",
        "on$0ce",
        "dead$0lock",
        "steps$0_to",
        "stro$0ngly",
        "M$00.safe",
        "M0.li$0ve",
    ];
    let hovers = places.map(|around| {
        let fixture = at(around);
        let hover = crate::hover(&fixture.db, &fixture.path, fixture.offset).unwrap();
        format!(
            "{}: {}\n",
            &fixture.text(&fixture.path)[hover.range],
            hover.markdown.replace('\n', " ")
        )
    });
    expect![[r#"
        enabled: enabled(e(a)): the guards of e hold for some parameters that begin with a.
        next: **next**: `○` or `next`  next F: F holds at the following step.
        once: once F: F holds now or held at some earlier step.
        deadlock: No event is enabled.
        steps_to: steps\_to(F): the number of steps until F next holds, or −1 if it never does.
        strongly: Part of the claim: only traces count that take these events again and again, if they are enabled again and again.
        M0: machine M0
        live: property live of M0  ```eventb @live □◇(next = 0) ```
    "#]].assert_eq(&hovers.concat());
}

#[test]
fn a_word_is_coloured_by_what_it_is() {
    let fixture = Fixture::new(PROJECT);
    let tokens = crate::semantic_tokens(&fixture.db, &fixture.path).into_iter();
    let shown = tokens.map(|token| (&fixture.text(&fixture.path)[token.range], token.kind));
    let words = shown.filter(|(text, _)| text.starts_with(char::is_alphabetic));
    let words: Vec<String> = words.map(|(text, kind)| format!("{text}:{kind:?}")).collect();
    expect!["properties:Keyword of:Keyword M1:Machine enabled:Operator go-on:Event next:Variable next:Operator go-on:Event p:Bound go-on:Event p:Bound using:Keyword M0:Machine safe:Property M0:Machine live:Property R.1:Property strongly:Keyword fair:Keyword go-on:Event helpful:Keyword p:Bound go-on:Event p:Bound when:Keyword p:Bound once:Operator deadlock:Operator variant:Keyword steps_to:Operator go-on:Event end:Keyword"].assert_eq(&words.join(" "));
}

#[test]
fn completion_offers_events_citations_and_words() {
    let offered = |plain: &str, around: &str| {
        let fixture = edited(plain, around);
        let all = crate::completions(&fixture.db, &fixture.path, fixture.offset);
        all.into_iter().map(|own| own.label).collect::<Vec<_>>()
    };
    for (plain, around) in [
        ("next [go-on]", "next [g$0]"),
        ("◇[go-on(p)]", "◇[$0]"),
        ("enabled(go-on(next))", "enabled($0)"),
        ("{go-on(∗)}", "{$0}"),
        ("∀p·go-on(p)", "∀p·g$0"),
    ] {
        assert_eq!(offered(plain, around), ["go-on"], "{around}");
    }
    assert_eq!(offered("using M0.safe", "using M0.$0"), ["R.1", "M0.safe", "M0.live"]);
    let has =
        |all: Vec<String>, wanted: &[&str]| wanted.iter().all(|own| all.contains(&(*own).into()));
    assert!(has(offered("once deadlock", "$0"), &["p", "next'", "○ next", "enabled", "steps_to"]));
    assert!(has(offered("deadlock", "deadlock $0"), &["since", "until", "strongly fair"]));
}

#[test]
fn a_pasted_formula_about_a_step_is_primed_by_the_machine() {
    let text = "context C constants c axioms @a c ∈ ℕ end
machine M sees C variables x y invariants @i x ↦ y ∈ ℕ × ℕ event up end
properties @p $0WF(up) => G([up] => BA({y > x + c}) & unchanged({x})) end";
    super::check_fixes(
        text,
        expect![[r#"
        * Translate from ProB's syntax
        context C constants c axioms @a c ∈ ℕ end
        machine M sees C variables x y invariants @i x ↦ y ∈ ℕ × ℕ event up end
        properties @p □([up] ⇒ y' > x' + c ∧ x' = x) fair up end"#]],
    );
}

#[test]
fn search_values_are_renamed_and_completed() {
    let text = "context C constants size axioms @a size ∈ ℕ end machine M sees C properties\n";
    let fixture = Fixture::new(&format!("{text}@p □⊤ search with si$0ze = 3 end"));
    let edits = crate::rename(&fixture.db, &fixture.path, fixture.offset, "n").unwrap();
    assert!(fixture.after(&edits).contains("n ∈ ℕ"));
    assert!(fixture.after(&edits).contains("search with n = 3"));
    let fixture = Fixture::new(&format!("{text}@p □⊤ search with $0\nend"));
    let all = crate::completions(&fixture.db, &fixture.path, fixture.offset);
    assert!(all.iter().any(|item| item.label == "size"));
}
