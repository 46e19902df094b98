//! A context or a theory that should be in sight.

use eventb_database::standard_library;
use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::{Unit, Written, spell_title};

use super::sections::Sections;
use super::{Slip, edits};
use crate::occurrence::declared_in;
use crate::source::Source;
use crate::{Kind, trial};

/// One that the abstract machine sees.
pub(super) fn see_abstract_context(slip: &mut Slip<'_>) -> Option<()> {
    let context = slip.problem.subject.as_ref()?;
    let (title, edit) = link(slip.source, ComponentKind::Context, context)?;
    slip.offer(title, slip.source, edit);
    Some(())
}

/// One that declares a name which is unknown here.
pub(super) fn see_declaring_context(slip: &mut Slip<'_>) -> Option<()> {
    let (db, name) = (slip.source.db, slip.occurrence()?.name);
    let target = slip.source.machine().unwrap_or_else(|| slip.source.clone());
    let path = &target.model.path;
    let neighbours = db.paths().filter(|other| other.parent() == path.parent());
    let parses = neighbours.filter_map(|other| db.parse(other)).chain([standard_library()]);
    for other in parses.flat_map(Written::all) {
        let header = other.header();
        let is_theory = header.kind == ComponentKind::Theory;
        // A theory's type parameters are its own.
        let is_it =
            |(word, kind): (&Word, Kind)| word.text == name && (kind.is_of_theory() || !is_theory);
        if (is_theory
            || header.kind == ComponentKind::Context && target.model.kind != ComponentKind::Theory)
            && declared_in(header).any(is_it)
            && let Some((title, edit)) = link(&target, header.kind, &header.name.text)
        {
            // The link may close a cycle, or bring in a name that clashes.
            let after = trial::edited(db, &edits(&target, edit.clone()));
            let is_harm = |error: &(&str, String)| matches!(error.0, "cycle" | "duplicate-name");
            if !trial::errors(&after, path).iter().any(is_harm) {
                slip.offer(format!("{title}, which declares `{name}`"), &target, edit);
            }
        }
    }
    Some(())
}

fn link(
    from: &Source<'_>,
    kind: ComponentKind,
    context: &str,
) -> Option<(String, eventb_syntax::TextEdit)> {
    let (keyword, verb) = match (from.model.kind, kind) {
        (_, ComponentKind::Theory) => ("imports", "Import"),
        (ComponentKind::Context, _) => ("extends", "Extend"),
        _ => ("sees", "See"),
    };
    let edit = Sections::of(from, Unit::Header)?.add_name(keyword, &spell_title(context))?;
    Some((format!("{verb} `{context}`"), edit))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn that_of_the_abstract_machine() {
        check_fixes(
            "
context C end
machine A sees C end
machine B
  refines $0A
end",
            expect![[r#"
                * See `C`
                context C end
                machine A sees C end
                machine B
                  refines A
                  sees C
                end"#]],
        );
    }

    #[test]
    fn one_that_declares_the_name() {
        check_fixes(
            "
//- c.eventb
context Colours sets COLOUR end context Other end
//- m.eventb
machine M sees Other variables c invariants @i c ∈ $0COLOUR end",
            expect![[r#"
                * See `Colours`, which declares `COLOUR`
                * Declare `COLOUR` as a variable of `M`
                * Declare `COLOUR` as a constant of `Other`
                * Declare `COLOUR` as a carrier set of `Other`
                //- m.eventb
                machine M sees Other Colours variables c invariants @i c ∈ COLOUR end"#]],
        );
    }
}
