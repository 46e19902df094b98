//! A name that is used but not declared.

use eventb_logic::INITIALISATION;
use eventb_syntax::Unit;
use eventb_syntax::items::ComponentKind;

use super::Slip;
use super::sections::Sections;
use crate::Kind;
use crate::occurrence::Role;
use crate::source::Source;
use crate::spelling::spell;

pub(super) fn declare(slip: &mut Slip<'_>) -> Option<()> {
    let (source, occurrence) = (slip.source, slip.occurrence()?);
    let (name, event) = (&occurrence.name, source.written.event(slip.unit));
    let initialises = event.is_some_and(|event| event.name.text == INITIALISATION);
    let is_state = occurrence.role == Role::Assigned || occurrence.is_primed;
    if event.is_some() && !initialises && !is_state {
        add(slip, source, slip.unit, Kind::Parameter, name);
    }
    if let Some(machine) = source.machine().filter(|_| is_state || !initialises) {
        add(slip, &machine, Unit::Header, Kind::Variable, name);
    }
    for context in nearest_contexts(source).iter().filter(|_| !is_state) {
        add(slip, context, Unit::Header, Kind::Constant, name);
        if name.starts_with(char::is_uppercase) {
            add(slip, context, Unit::Header, Kind::Set, name);
        }
    }
    Some(())
}

/// The context itself, or those that the machine names.
fn nearest_contexts<'a>(source: &Source<'a>) -> Vec<Source<'a>> {
    if source.model.kind == ComponentKind::Context {
        return vec![source.clone()];
    }
    let Some(machine) = source.machine() else { return Vec::new() };
    let sees = &machine.written.header().sees;
    let seen =
        machine.model.contexts.iter().filter(|it| sees.iter().any(|word| word.text == it.name));
    seen.filter_map(|context| source.other(context)).collect()
}

fn add(slip: &mut Slip<'_>, target: &Source<'_>, unit: Unit, kind: Kind, name: &str) -> Option<()> {
    let keyword = match kind {
        Kind::Parameter => "any",
        Kind::Variable => "variables",
        Kind::Set => "sets",
        _ => "constants",
    };
    let edit = Sections::of(target, unit)?.add_name(keyword, &spell(kind, name))?;
    let owner = target.written.event(unit).map_or(&target.model.name, |event| &event.name.text);
    slip.offer(format!("Declare `{name}` as a {} of `{owner}`", kind.noun()), target, edit);
    Some(())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn a_parameter_gets_its_section() {
        check_fixes(
            "
context C end
machine M sees C
events
  event e // first
    where
      @g $0amount ∈ ℕ
  end
end",
            expect![[r#"
                * Declare `amount` as a parameter of `e`
                * Declare `amount` as a variable of `M`
                * Declare `amount` as a constant of `C`
                context C end
                machine M sees C
                events
                  event e // first
                    any amount
                    where
                      @g amount ∈ ℕ
                  end
                end"#]],
        );
    }

    #[test]
    fn a_list_keeps_its_shape() {
        check_fixes(
            "machine M\r\nvariables\r\n\tx // old\r\ninvariants\r\n\t@i x ∈ ℕ ∧ $0speed ∈ ℕ\r\nend",
            expect![[r#"
                * Declare `speed` as a variable of `M`
                machine M␍
                variables␍
                ⇥x // old␍
                ⇥speed␍
                invariants␍
                ⇥@i x ∈ ℕ ∧ speed ∈ ℕ␍
                end"#]],
        );
        check_fixes(
            "context C constants a, b axioms @a a + b = $0total end",
            expect![[r#"
            * Declare `total` as a constant of `C`
            context C constants a, b, total axioms @a a + b = total end"#]],
        );
    }

    #[test]
    fn in_another_file() {
        check_fixes(
            "
//- c.eventb
CONTEXT C
AXIOMS
  @a 1 = 1
END
//- m.eventb
machine M sees C variables x invariants @i x ∈ ℕ
events event INITIALISATION then @a x ≔ $0start end end",
            expect![[r#"
                * Declare `start` as a constant of `C`
                //- c.eventb
                CONTEXT C
                CONSTANTS start
                AXIOMS
                  @a 1 = 1
                END
            "#]],
        );
    }

    #[test]
    fn not_in_a_rodin_file() {
        check_fixes(
            "
//- m.bum
machine M end
//- p.eventb
properties of M @p □($0speed = 0) end",
            expect![[""]],
        );
    }

    #[test]
    fn the_parser_mends_a_missing_label() {
        check_fixes(
            "context C axioms @axm1 1 = 1
  $02 = 2 end",
            expect![[r#"
                * Label it `@axm2`
                context C axioms @axm1 1 = 1
                  @axm2 2 = 2 end"#]],
        );
    }
}
