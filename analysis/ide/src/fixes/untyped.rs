//! A declared name that no predicate gives a type.

use eventb_logic::{Name, Type};
use eventb_syntax::items::{Assignment, ComponentKind};
use eventb_syntax::{TextEdit, Unit, spell_name};

use super::labels::labels_below;
use super::sections::Sections;
use super::{Elements, Slip, edits, fresh_label};
use crate::resolve::declarations;
use crate::source::Source;
use crate::{Kind, trial};

/// Each is tried out on the whole file, so there must be few.
const MAX_GUESSES: usize = 10;
const MAX_OFFERS: usize = 4;

pub(super) fn give_type(slip: &mut Slip<'_>) -> Option<()> {
    let source = slip.source;
    let declaration = declarations(source, &slip.occurrence()?).pop()?;
    let is_own =
        declaration.unit == slip.unit && declaration.source.model.name == source.model.name;
    if !is_own || !matches!(declaration.kind, Kind::Constant | Kind::Variable | Kind::Parameter) {
        return None;
    }
    let (name, typing) = (&declaration.name, Typing::new(slip)?);
    let types = match assigned_type(&typing, name) {
        Some(ty) => vec![ty],
        None => fitting(&typing, name, guesses(source)),
    };
    for formula in types.iter().flat_map(|ty| formulas(name, ty)).take(MAX_OFFERS) {
        let title =
            format!("Add the {} `{}`", typing.noun, typing.sections.style().formula(&formula));
        slip.offer(title, source, typing.edit(&formula)?);
    }
    Some(())
}

/// Where the predicate that gives the type goes.
struct Typing<'a> {
    source: &'a Source<'a>,
    sections: Sections<'a>,
    noun: &'static str,
    keyword: &'static str,
    label: Name,
    /// The element that needs the type, if any does.
    before: Option<eventb_syntax::TextRange>,
}

impl<'a> Typing<'a> {
    fn new(slip: &Slip<'a>) -> Option<Typing<'a>> {
        let (source, unit, header) = (slip.source, slip.unit, slip.source.written.header());
        let (noun, keyword, kind, elements) = match (source.written.event(unit), header.kind) {
            (Some(event), _) => ("guard", "where", Elements::Guards, &event.guards),
            (_, ComponentKind::Theory) => return None,
            (_, ComponentKind::Context) => {
                ("axiom", "axioms", Elements::Predicates, &header.predicates)
            }
            _ => ("invariant", "invariants", Elements::Predicates, &header.predicates),
        };
        let mut ranges = elements.iter().map(|it| source.written.spans_of(unit).of(it.id));
        let before = ranges.find(|range| range.contains_range(slip.range));
        let label = fresh_label(source, unit, kind, &labels_below(source, unit));
        Some(Typing { source, sections: Sections::of(source, unit)?, noun, keyword, label, before })
    }

    fn edit(&self, formula: &str) -> Option<TextEdit> {
        let element = self.sections.element(&self.label, formula);
        match self.before {
            Some(range) => Some(self.sections.layout.prepend(range, &element)),
            None => self.sections.add_elements(self.keyword, &[element]),
        }
    }

    fn tried(&self, formula: &str) -> Option<eventb_database::Database> {
        Some(trial::edited(self.source.db, &edits(self.source, self.edit(formula)?)))
    }
}

/// The type of the first values that events give a variable.
fn assigned_type(typing: &Typing<'_>, name: &Name) -> Option<Type> {
    let (written, model) = (typing.source.written, &typing.source.model);
    let assignments = written.items.events.iter().enumerate().flat_map(|(index, event)| {
        event.actions.iter().filter_map(move |action| {
            let (sign, value) = match &action.assignment {
                Assignment::Becomes(targets, values) => {
                    ("=", values.get(targets.iter().position(|word| word.text == *name)?)?)
                }
                Assignment::BecomesIn(target, set) if target.text == *name => ("∈", set),
                _ => return None,
            };
            let value = written.text(written.spans_of(Unit::Event(index)).of(value.id));
            Some(format!("{} {sign} ({value})", spell_name(name)))
        })
    });
    assignments.take(2).find_map(|formula| {
        let models = typing.tried(&formula)?.models(&model.path);
        models.get(model.index)?.header.symbols.get(name)?.ty.clone()
    })
}

fn guesses(source: &Source<'_>) -> Vec<Type> {
    let sets = source.model.header.frame.statics.sets.iter().cloned().map(Type::Given);
    let basic: Vec<Type> = [Type::Int, Type::Bool].into_iter().chain(sets).collect();
    basic.iter().cloned().chain(basic.iter().cloned().map(Type::set)).take(MAX_GUESSES).collect()
}

/// Those that leave the fewest errors.
fn fitting(typing: &Typing<'_>, name: &str, guesses: Vec<Type>) -> Vec<Type> {
    let scored = |ty: Type| {
        let after = typing.tried(formulas(name, &ty).first()?)?;
        Some((trial::errors(&after, &typing.source.model.path).len(), ty))
    };
    let all: Vec<(usize, Type)> = guesses.into_iter().filter_map(scored).collect();
    let least = all.iter().map(|(errors, _)| *errors).min();
    all.into_iter().filter(|(errors, _)| Some(*errors) == least).map(|(_, ty)| ty).collect()
}

fn formulas(name: &str, ty: &Type) -> Vec<String> {
    let name = spell_name(name);
    match (ty, ty.as_relation()) {
        (Type::Int, _) => vec![format!("{name} ∈ ℕ"), format!("{name} ∈ ℤ")],
        (_, Some((from, to))) => vec![format!("{name} ∈ {from} ↔ {to}")],
        (Type::Set(element), _) => vec![format!("{name} ⊆ {element}")],
        _ => vec![format!("{name} ∈ {ty}")],
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn from_what_is_assigned() {
        check_fixes(
            "
machine M
variables $0on
events
  event INITIALISATION then @a on := {1 |-> TRUE} end
end",
            expect![[r#"
                * Add the invariant `on : INT <-> BOOL`
                machine M
                variables on
                invariants
                  @inv1 on : INT <-> BOOL
                events
                  event INITIALISATION then @a on := {1 |-> TRUE} end
                end"#]],
        );
    }

    #[test]
    fn from_what_fits() {
        check_fixes(
            "
context C sets S end
machine M sees C
variables s
invariants @i s ⊆ S
events
  event e
    any $0p
    then @a s ≔ s ∪ {p}
  end
end",
            expect![[r#"
                * Add the guard `p ∈ S`
                context C sets S end
                machine M sees C
                variables s
                invariants @i s ⊆ S
                events
                  event e
                    any p
                    where @grd1 p ∈ S
                    then @a s ≔ s ∪ {p}
                  end
                end"#]],
        );
    }

    #[test]
    fn before_the_predicate_that_needs_it() {
        check_fixes(
            "
context C
constants a
axioms
  // Why.
  @axm1 $0a = a
end",
            expect![[r#"
                * Add the axiom `a ∈ ℕ`
                * Add the axiom `a ∈ ℤ`
                * Add the axiom `a ∈ BOOL`
                * Add the axiom `a ⊆ ℤ`
                context C
                constants a
                axioms
                  @axm2 a ∈ ℕ
                  // Why.
                  @axm1 a = a
                end"#]],
        );
    }
}
