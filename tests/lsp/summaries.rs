//! An invariant, a variant or an event stands as the worst of its obligations.

use super::M;
use super::client::{Client, text};
use crate::support::{Folder, items};

const MODEL: &str = "\
machine A
variables x
invariants
  @inv1 x ∈ ℕ
  @inv2 10 ÷ (x + 1) > 0
variant @vrn 10 ÷ (x + 1)
events
  event INITIALISATION then @a x ≔ 0 end
  convergent event up then @a x ≔ x + 1 end
  event half when @g 1 ÷ x = 1 then @a x ≔ 0 end
end
machine B refines A
variables x
invariants
  @inv1 x < 5
  @inv2 x ≥ 0
events
  event INITIALISATION extends INITIALISATION end
  event up extends up end
end
";

fn summaries(client: &mut Client) -> Vec<String> {
    let status = client.settle(M);
    let show = |own: &serde_json::Value| {
        format!(
            "{} {}",
            client.text_in(M, &own["range"]).trim_start_matches('@'),
            text(&own["status"])
        )
    };
    items(&status.0["summaries"]).map(show).collect()
}

#[test]
fn what_an_event_breaks_is_not_proved_for_being_well_defined() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, MODEL);
    assert_eq!(client.settle(M).of("inv2/WD"), "proved");
    let of_a = [
        "inv1 proved",
        "inv2 failed",
        "vrn failed",
        "INITIALISATION proved",
        "up failed",
        "half failed",
    ];
    let of_b = ["inv1 failed", "inv2 proved", "INITIALISATION proved", "up failed"];
    assert_eq!(summaries(&mut client), [&of_a[..], &of_b].concat());
    assert!(client.hover(M, "@in|v2").contains("1 failed"));
}

#[test]
fn an_invariant_is_not_proved_while_an_error_hides_an_event() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, &MODEL.replace("x ≔ x + 1", "x ≔ x +"));
    assert_eq!(summaries(&mut client)[..2], ["inv1 error", "inv2 error"]);
    assert!(client.hover(M, "@in|v2").contains("errors leave others out"));
}
