//! A name that is nearly a known one.

use eventb_syntax::TextEdit;

use super::Slip;
use crate::Kind;
use crate::resolve::kind_of;
use crate::spelling::respelled;

pub(super) fn replace(slip: &mut Slip<'_>) -> Option<()> {
    let (meant, mut occurrence) = (slip.problem.subject.as_ref()?, slip.occurrence()?);
    let kind = kind_of(slip.source, &occurrence).unwrap_or(Kind::Variable);
    // The name that was meant brings its own prime.
    occurrence.is_primed = false;
    let text = respelled(slip.source.written, &occurrence, kind, meant);
    slip.offer(
        format!("Replace with `{meant}`"),
        slip.source,
        TextEdit { range: slip.range, text },
    );
    Some(())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn a_name_keeps_its_prime() {
        check_fixes(
            "machine M variables count invariants @i count ∈ ℕ events event e then @a count :∣ $0cuont' > 0 end end",
            expect![[r#"
                * Replace with `count'`
                * Declare `cuont` as a variable of `M`
                machine M variables count invariants @i count ∈ ℕ events event e then @a count :∣ count' > 0 end end"#]],
        );
    }

    #[test]
    fn components_events_and_lemmas() {
        check_fixes(
            "context My-Sizes end machine M sees $0My-Sizs end",
            expect![[r#"
            * Replace with `My-Sizes`
            context My-Sizes end machine M sees My-Sizes end"#]],
        );
        check_fixes(
            "machine M events event tick end properties @p □◇(1 = 1) fair $0tock end",
            expect![[r#"
                * Replace with `tick`
                machine M events event tick end properties @p □◇(1 = 1) fair tick end"#]],
        );
        check_fixes(
            "machine M properties @safe □(1 = 1) @p □◇(1 = 1) using $0save end",
            expect![[r#"
                * Replace with `safe`
                machine M properties @safe □(1 = 1) @p □◇(1 = 1) using safe end"#]],
        );
    }

    #[test]
    fn a_witness_label() {
        check_fixes(
            "machine A events event e any item where @g item ∈ ℕ end end
machine B refines A events event e refines e with $0@iten item = 0 end end",
            expect![[r#"
                * Replace with `item`
                machine A events event e any item where @g item ∈ ℕ end end
                machine B refines A events event e refines e with @item item = 0 end end"#]],
        );
    }
}
