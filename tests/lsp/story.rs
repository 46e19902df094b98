//! From an open liveness property to a proved one, and what an edit then costs.

use expect_test::expect;
use serde_json::json;

use super::client::{Client, text};
use super::{M, proved_countdown};
use crate::support::{COUNTDOWN, Folder};

#[test]
fn an_open_property_is_explained_fixed_and_proved() {
    let capabilities = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let folder = Folder::new();
    let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
    client.open(M, COUNTDOWN);
    assert_eq!(client.settle(M).of("expires"), "open");

    let diagnostics = client.diagnostics(M);
    assert_eq!(client.marks(M), ["premise-failed @expires"]);
    assert!(text(&diagnostics[0]["message"]).contains("expires/tick/VAR_C/DEC"));
    let event = &diagnostics[0]["relatedInformation"][0]["location"];
    assert_eq!(client.text_in(M, &event["range"]), "tick");

    let hover = client.hover(M, "@ex|pires");
    assert!(
        hover.contains("var_c(0, x ≠ 0)") && hover.contains("✗ expires/tick/VAR_C/DEC"),
        "{hover}"
    );

    let fix = client.action(M, "@ex|pires", "variant");
    assert_eq!((&fix["kind"], &fix["isPreferred"]), (&json!("quickfix"), &json!(true)));
    client.apply(&fix["edit"]);
    assert!(client.text(M).ends_with("  @expires □◇(x = 0)\n    variant x\nend\n"));
    assert_eq!(client.settle(M).of("expires"), "proved");
    assert_eq!(client.marks(M), [""; 0]);
}

#[test]
fn hover_shows_the_rule_its_formula_and_the_counts() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, &proved_countdown());
    client.settle(M);
    expect![[r#"
        Property **expires** is **proved** by LIVE

        ```eventb
        LIVE: □◇P from conv(¬P)
        ✓ var_c(x, x ≠ 0)
          for each event: (x ≠ 0) ∧ G ∧ A ∧ (x ≠ 0)′ ⇒ x ∈ ℕ ∧ x′ < x
        ```

        It rests on inv1.

        Premises: 5 of 5 proved"#]]
    .assert_eq(&client.hover(M, "@ex|pires"));
    expect![[r#"
        event tick of Countdown

        ---

        **Obligations of event tick**: 3 of 3 proved"#]]
    .assert_eq(&client.hover(M, "event ti|ck"));
    expect![[r#"
        invariant inv1 of Countdown

        ---

        **Obligations of inv1**: 3 of 3 proved"#]]
    .assert_eq(&client.hover(M, "@in|v1"));
    assert!(client.hover(M, "vari|ant x").contains("var_c(x, x ≠ 0)"));
}

#[test]
fn breaking_one_event_redoes_that_event_alone() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, &proved_countdown());
    assert_eq!(client.settle(M).of("expires"), "proved");
    let (events, calls) = client.stats();
    assert_eq!(events, 3);

    client.replace(M, "  event tick", "  // a comment\n\n  event tick");
    assert_eq!(client.status(M).0["done"], true);
    assert_eq!(client.stats(), (events, calls));

    client.replace(M, "x − 1", "x − 2");
    let status = client.settle(M);
    assert_eq!((status.of("tick/inv1/INV"), status.of("reload/inv1/INV")), ("failed", "proved"));
    assert_ne!(status.of("expires"), "proved");
    assert_eq!(client.stats().0, events + 1);
    let hover = client.hover(M, "event ti|ck");
    assert!(hover.contains("x = 1"), "{hover}");
}
