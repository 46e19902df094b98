//! The kernel on real obligations: what a lemma of an abstraction, and convergence, rest on.

use eventb_database::{ComponentModel, Goal, fixture};
use eventb_kernel::{
    Assumption, Choice, Conclusion, Consistency, Derivation, Evidence, Inference, Support,
    Validity, Verdict,
};
use eventb_logic::Name;

const DEVELOPMENT: &str = "
    machine M0 variables n invariants @n n ∈ ℕ variant n events
      event INITIALISATION then @a n :∈ ℕ end
      convergent event down where @g n > 0 then @a n ≔ n − 1 end
      anticipated event drop where @g n > 1 then @a n ≔ n − 2 end
    end
    machine M1 refines M0 variables c s invariants @glue c = n + 1 @s s ⊆ ℕ variant s events
      event INITIALISATION with @n' n' + 1 = c' then @a c, s :∣ c' > 0 ∧ s' = ∅ end
      convergent event down refines down where @g c > 1 then @a c ≔ c − 1 end
      convergent event drop refines drop where @g c > 2 ∧ 0 ∈ s then @a c, s ≔ c − 2, s ∖ {0} end
    end";

struct Assuming(Assumption);

impl Conclusion for Assuming {
    fn inference(&self, _: usize) -> Option<Inference<'_, Assuming>> {
        Some(Inference { groups: &[], subgoals: &[], assumptions: vec![self.0.clone()] })
    }
}

/// Nothing is proved, so all that is needed directly is missing.
struct Nothing;

impl Evidence<ComponentModel> for Nothing {
    fn verdict(&mut self, _: &Goal) -> Verdict {
        Verdict::Open
    }

    fn consistency(&mut self, _: &Goal) -> Consistency {
        Consistency::Presumed
    }

    fn lemma(&mut self, _: Option<&ComponentModel>, _: &Name) -> Validity {
        Validity::Incomplete
    }
}

fn needs(assumption: Assumption) -> String {
    let machine = fixture::components(DEVELOPMENT).pop().unwrap();
    let tree = Derivation::check([&Assuming(assumption)], &[Choice::default()], []).unwrap();
    let support = Support::of_derivation(&*machine, &tree, &[], &mut Nothing).unwrap();
    let mut names: Vec<String> = support.missing.iter().map(ToString::to_string).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn a_lemma_of_an_abstraction_needs_the_refinement_and_the_gluing_invariant() {
    assert_eq!(
        needs(Assumption::AbstractLemma { machine: "M0".into(), label: "p".into() }),
        "INITIALISATION/a/FIS INITIALISATION/a/SIM INITIALISATION/glue/INV INITIALISATION/n'/WFIS \
         M0:INITIALISATION/a/FIS M0:p down/g/GRD down/glue/INV drop/g/GRD drop/glue/INV"
    );
}

#[test]
fn convergence_needs_the_variant_of_each_level_that_an_event_owes() {
    let converging = |event: &str| {
        let (convergent, anticipated) = (vec![event.into()], Vec::new());
        needs(Assumption::Convergence { machine: "M1".into(), convergent, anticipated })
    };
    assert_eq!(converging("down"), "FIN INITIALISATION/a/FIS M0:down/NAT M0:down/VAR down/g/GRD");
    assert_eq!(converging("drop"), "FIN INITIALISATION/a/FIS M0:drop/VAR drop/VAR drop/g/GRD");
}
