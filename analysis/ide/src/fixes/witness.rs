//! An abstract parameter or after-value that the event says nothing about.

use eventb_database::{CheckedEvent, term_text};
use eventb_logic::{Assignment, Op, Term, Var};

use super::Slip;
use super::sections::Sections;
use crate::source::Source;

const MAX_GUESSES: usize = 3;

/// What needs a witness. Unlike the diagnostics, this holds up while the event is broken.
pub(crate) fn witnessed(source: &Source<'_>, checked: &CheckedEvent) -> Vec<Var> {
    let parameters = checked.abstracts.iter().flat_map(|above| &above.event.parameters);
    let mut wanted: Vec<Var> =
        parameters.filter(|var| !checked.event.parameters.contains(var)).cloned().collect();
    for action in checked.abstracts.iter().take(1).flat_map(|above| &above.event.actions) {
        if !matches!(action.assignment, Assignment::Becomes(..)) {
            let dropped = &source.model.header.frame.dropped;
            let assigned = action.assignment.assigned().iter();
            wanted.extend(assigned.filter(|var| dropped.contains(var)).map(Var::primed));
        }
    }
    wanted.sort();
    wanted.dedup();
    wanted
}

pub(super) fn add(slip: &mut Slip<'_>) -> Option<()> {
    let (source, name) = (slip.source, slip.problem.subject.as_ref()?);
    let (checked, sections) = (source.checked_event(slip.unit)?, Sections::of(source, slip.unit)?);
    let wanted = witnessed(source, checked).into_iter().find(|var| var.name == *name)?;
    let equations = newcomers(source, checked).into_iter().filter(|var| var.ty == wanted.ty);
    let equations = equations.map(|var| Term::binary(Op::Eq, wanted.term(), var.term()));
    let any = Term::binary(Op::In, wanted.term(), Term::universe(&wanted.ty));
    for predicate in equations.take(MAX_GUESSES).chain([any]) {
        let formula = term_text(&predicate);
        let edit = sections.add_elements("with", &[sections.element(name, &formula)])?;
        slip.offer(
            format!("Add the witness `{}`", sections.style().formula(&formula)),
            source,
            edit,
        );
    }
    Some(())
}

/// The parameters and after-values that the abstract event has not: they may stand for what it had.
fn newcomers(source: &Source<'_>, checked: &CheckedEvent) -> Vec<Var> {
    let is_abstract = |var: &Var| {
        checked.abstracts.iter().any(|above| above.event.parameters.contains(var))
            || source.model.parent.iter().any(|parent| parent.header.frame.variables.contains(var))
    };
    let parameters = checked.event.parameters.iter().filter(|var| !is_abstract(var)).cloned();
    let assigned = checked.event.assigned().filter(|var| !is_abstract(var)).map(Var::primed);
    parameters.chain(assigned).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn a_parameter() {
        check_fixes(
            "
machine A events event e any p where @g p ∈ ℕ end end
machine B refines A
variables y
invariants @i y ∈ BOOL
events
  event $0e refines e
    any q
    where
      @g q ∈ ℕ
    then
      @a y ≔ TRUE
  end
end",
            expect![[r#"
                * Add the witness `p = q`
                * Add the witness `p ∈ ℤ`
                machine A events event e any p where @g p ∈ ℕ end end
                machine B refines A
                variables y
                invariants @i y ∈ BOOL
                events
                  event e refines e
                    any q
                    where
                      @g q ∈ ℕ
                    with
                      @p p = q
                    then
                      @a y ≔ TRUE
                  end
                end"#]],
        );
    }

    #[test]
    fn an_after_value() {
        check_fixes(
            "
machine A variables x invariants @i x ∈ ℕ events event e then @a x :∈ ℕ end end
machine B refines A variables y invariants @j y = x
events event $0e refines e then @a y ≔ 1 end end",
            expect![[r#"
                * Add the witness `x' = y'`
                * Add the witness `x' ∈ ℤ`
                machine A variables x invariants @i x ∈ ℕ events event e then @a x :∈ ℕ end end
                machine B refines A variables y invariants @j y = x
                events event e refines e with @x' x' = y' then @a y ≔ 1 end end"#]],
        );
    }
}
