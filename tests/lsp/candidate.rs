//! The offer of the clauses that came closest, as an editor gets it.

use super::M;
use super::proofs::settled;
use crate::best_candidate::OUT_OF_REACH;

#[test]
fn the_best_candidate_can_be_inserted_and_then_shows_where_it_fails() {
    let (_folder, mut client) = settled(OUT_OF_REACH);
    let action =
        client.action(M, "@e|nds", "Insert `variant left`, the best candidate, to go on from");
    assert_eq!(action["diagnostics"][0]["code"], "best-candidate");
    client.apply(&action["edit"]);
    assert_eq!(client.settle(M).of("ends"), "open");
    let said =
        |own: &serde_json::Value| own["message"].to_string().contains("left < left is false");
    assert!(client.diagnostics(M).iter().any(said));
}
