//! A guard or action that may be ill defined, because no guard rules that out.

use std::path::Path;

use eventb_database::{Database, term_text};
use eventb_logic::{Binder, Op, Term, Valuation, holds};

use super::labels::labels_below;
use super::sections::Sections;
use super::{Elements, edits, fresh_label};
use crate::source::{Source, is_from_rodin};
use crate::{QuickFix, trial};

/// For an unproved obligation such as `event/label/WD`, of the file's component with this index.
pub fn missing_guard(
    db: &Database,
    path: &Path,
    component: usize,
    obligation: &str,
) -> Option<QuickFix> {
    if !obligation.ends_with("/WD") || is_from_rodin(path) {
        return None;
    }
    let source = Source::in_file(db, path).into_iter().nth(component)?;
    let mut events = source.model.events.iter().filter(|it| !it.checked.event.is_initialisation());
    let (unit, found) = events.find_map(|event| {
        Some((event.unit, event.obligations.all.iter().find(|it| it.name == obligation)?))
    })?;
    let sequent = found.goal.sequent();
    let facts = sequent.hypotheses.newest_first().flat_map(|fact| fact.term.conjuncts());
    let condition = Some(unobvious(&sequent.goal, &facts.collect::<Vec<_>>()));
    let formula = term_text(&condition.filter(|condition| !condition.is(Op::Top))?);

    let (sections, range) =
        (Sections::of(&source, unit)?, source.written.spans_of(unit).of(found.node));
    let label = fresh_label(&source, unit, Elements::Guards, &labels_below(&source, unit));
    let guard = sections.element(&label, &formula);
    let edit = match source.written.event(unit)?.guards.iter().any(|it| it.id == found.node) {
        true => sections.layout.prepend(range, &guard),
        false => sections.add_elements("where", &[guard])?,
    };
    let edits = edits(&source, edit);
    // The condition of a theorem may name what a guard cannot.
    trial::new_error(db, &trial::edited(db, &edits), path).is_none().then(|| QuickFix {
        title: format!("Add the guard `{}`", sections.style().formula(&formula)),
        code: "missing-guard",
        range,
        edits,
        is_preferred: false,
    })
}

/// The condition without the parts that the facts plainly give.
fn unobvious(condition: &Term, facts: &[&Term]) -> Term {
    match (condition.as_op(), condition.as_binding()) {
        (Some((Op::And, parts)), _) => Term::and(parts.iter().map(|part| unobvious(part, facts))),
        (Some((Op::Implies, [premise, conclusion])), _) => {
            let facts = [facts, &premise.conjuncts()].concat();
            Term::implies(premise.clone(), unobvious(conclusion, &facts))
        }
        (_, Some(binding)) if binding.binder == Binder::ForAll => {
            let is_hidden = |fact: &Term| binding.vars.iter().any(|var| fact.mentions(&var.name));
            let facts: Vec<&Term> = facts.iter().copied().filter(|fact| !is_hidden(fact)).collect();
            Term::forall(&binding.vars, unobvious(&binding.predicate, &facts))
        }
        _ if is_obvious(condition, facts) => Term::top(),
        _ => condition.clone(),
    }
}

fn is_obvious(condition: &Term, facts: &[&Term]) -> bool {
    if condition.is_trivial() || facts.iter().any(|fact| fact.alpha_eq(condition)) {
        return true;
    }
    match condition.as_op() {
        _ if condition.free_vars().is_empty() => {
            holds(condition, &Valuation::default()) == Ok(true)
        }
        Some((Op::In, [member, set])) => match set.as_op() {
            Some((Op::Arrow(_), _)) => sets_of(member, facts)
                .any(|(op, _)| matches!(op, Op::Arrow(arrow) if arrow.functional)),
            Some((Op::Dom, [function])) => sets_of(function, facts).any(|known| match known {
                (Op::Arrow(arrow), [domain, _]) if arrow.total => {
                    let within = Term::binary(Op::In, member.clone(), domain.clone());
                    is_obvious(&within, &[]) || facts.contains(&&within)
                }
                _ => false,
            }),
            _ => false,
        },
        Some((Op::Le, [zero, number])) if *zero == Term::int(0) => {
            sets_of(number, facts).any(|(op, _)| matches!(op, Op::Naturals | Op::Naturals1))
        }
        Some((Op::Lt, [zero, number]) | (Op::Ne, [number, zero])) if *zero == Term::int(0) => {
            sets_of(number, facts).any(|(op, _)| op == Op::Naturals1)
        }
        _ => false,
    }
}

/// The sets that the facts put a term in.
fn sets_of<'t>(term: &'t Term, facts: &'t [&Term]) -> impl Iterator<Item = (Op, &'t [Term])> {
    facts.iter().filter_map(move |fact| match fact.as_op()? {
        (Op::In, [member, set]) if member == term => set.as_op(),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::Fixture;

    fn check(before: &str, expected: expect_test::Expect) {
        let fixture = Fixture::new(before);
        let fix = super::missing_guard(&fixture.db, &fixture.path, 0, "e/x/WD");
        expected.assert_eq(&fixture.show(fix.as_slice()));
    }

    #[test]
    fn before_the_guard_that_needs_it() {
        check(
            "
machine M variables f invariants @i f ∈ ℕ ⇸ ℕ events
  event e any p
    where @grd1 p ∈ ℕ
          @x f(p) mod 2 = 0
  end
end",
            expect![[r#"
                * Add the guard `p ∈ dom(f) ∧ 0 ≤ f(p)`
                machine M variables f invariants @i f ∈ ℕ ⇸ ℕ events
                  event e any p
                    where @grd1 p ∈ ℕ
                          @grd2 p ∈ dom(f) ∧ 0 ≤ f(p)
                          @x f(p) mod 2 = 0
                  end
                end"#]],
        );
    }

    #[test]
    fn for_an_action_with_a_label_that_no_extension_has() {
        check(
            "
machine M variables a b invariants @i a : NAT & b : INT events
  event e
    then
      @x a := a mod b
  end
end
machine N refines M variables a b events event e extends e where @grd1 a > 0 end end",
            expect![[r#"
                * Add the guard `0 < b`
                machine M variables a b invariants @i a : NAT & b : INT events
                  event e
                    where
                      @grd2 0 < b
                    then
                      @x a := a mod b
                  end
                end
                machine N refines M variables a b events event e extends e where @grd1 a > 0 end end"#]],
        );
    }

    #[test]
    fn none_where_the_facts_are_enough() {
        check(
            "machine M variables f invariants @i f ∈ ℕ → ℕ events event e any p where @g p ∈ ℕ @x f(p) = 0 end end",
            expect![[""]],
        );
    }
}
