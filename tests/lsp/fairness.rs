//! The offer of fairness, as an editor gets it.

use super::M;
use super::proofs::settled;

#[test]
fn one_action_assumes_all_the_fairness_that_is_needed() {
    let (_folder, mut client) = settled(
        "machine Lock
variables waiting owner
invariants @types waiting ⊆ 1‥2 ∧ owner ∈ 0‥2
events
  event INITIALISATION then @a waiting, owner ≔ ∅, 0 end
  event idle end
  event ask any p where @g p ∈ 1‥2 ∧ p ≠ owner then @a waiting ≔ waiting ∪ {p} end
  event enter any p where @g p ∈ waiting ∧ owner = 0 then @a waiting, owner ≔ waiting ∖ {p}, p end
  event leave where @g owner ≠ 0 then @a owner ≔ 0 end
properties
  @served □(1 ∈ waiting ⇒ ◇(owner = 1))
end",
    );
    assert_eq!(client.settle(M).of("served"), "refuted");
    let title = "Assume `fair leave` and `strongly fair enter(∗)` (changes the claim)";
    let action = client.action(M, "@s|erved", title);
    client.apply(&action["edit"]);
    assert_eq!(client.settle(M).of("served"), "checked");
}
