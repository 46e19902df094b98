//! `f(x, y)`, where `f` is a function and no operator of a theory.

use eventb_syntax::{Style, SyntaxKind as K, TextEdit, tree};

use super::Slip;

pub(super) fn join(slip: &mut Slip<'_>) -> Option<()> {
    let parse = slip.source.written.parse;
    let root = parse.syntax();
    let comma =
        tree::tokens_before(&root, slip.range.start()).find(|token| token.kind() == K::Comma)?;
    let sign = Style::of(parse).formula("↦");
    let edit = TextEdit { range: comma.text_range(), text: format!(" {sign}") };
    slip.offer(format!("Replace with `{sign}`"), slip.source, edit);
    Some(())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn a_comma_becomes_a_maplet() {
        check_fixes(
            "context C constants f axioms @a f ∈ ℕ × ℕ → ℕ @b f(1, $02) = 3 end",
            expect![[r#"
                * Replace with `↦`
                context C constants f axioms @a f ∈ ℕ × ℕ → ℕ @b f(1 ↦ 2) = 3 end"#]],
        );
    }
}
