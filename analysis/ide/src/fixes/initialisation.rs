//! A variable that is given no first value, or a machine with no initialisation at all.

use eventb_database::term_text;
use eventb_logic::{Assignment, INITIALISATION, Name, Op, Term, Var};
use eventb_syntax::{Unit, spell_name};

use super::labels::labels_below;
use super::sections::Sections;
use super::{Elements, Slip, fresh_label};
use crate::source::Source;

pub(super) fn add_actions(slip: &mut Slip<'_>) -> Option<()> {
    let (source, unit, own) = (slip.source, slip.unit, slip.problem.subject.as_ref()?);
    let sections = Sections::of(source, unit)?;
    let problems = source.findings(unit)?.problems.iter();
    let all: Vec<&Name> =
        problems.filter(|it| it.code == slip.problem.code).flat_map(|it| &it.subject).collect();
    let mut choices = vec![(format!("Initialise `{own}`"), vec![own])];
    if all.len() > 1 {
        choices.insert(0, (format!("Initialise all {} variables", all.len()), all));
    }
    for (title, names) in choices {
        let actions = actions(source, unit, &sections, |var| names.contains(&&var.name));
        slip.offer(title, source, sections.add_elements("then", &actions)?);
    }
    Some(())
}

pub(super) fn add_event(slip: &mut Slip<'_>) -> Option<()> {
    let (source, sections) = (slip.source, Sections::of(slip.source, Unit::Header)?);
    let own = &source.model.header.frame.variables;
    let above =
        source.parent().filter(|parent| parent.written.event_named(INITIALISATION).is_some());
    let inherited = above.as_ref().map(|parent| &parent.model.header.frame.variables);
    let inherited = inherited.filter(|vars| vars.iter().all(|var| own.contains(var)));
    let mut heading = format!("{} {INITIALISATION}", sections.style().keyword("event"));
    if inherited.is_some() {
        heading += &format!(" {} {INITIALISATION}", sections.style().keyword("extends"));
    }
    let is_new = |var: &Var| inherited.is_none_or(|vars| !vars.contains(var));
    let edit = sections.add_event(&heading, &actions(source, Unit::Header, &sections, is_new))?;
    slip.offer(format!("Add an {INITIALISATION}"), source, edit);
    Some(())
}

fn actions(
    source: &Source<'_>,
    unit: Unit,
    sections: &Sections<'_>,
    is_wanted: impl Fn(&Var) -> bool,
) -> Vec<String> {
    let mut taken = labels_below(source, unit);
    let above = source.model.parent.as_ref().and_then(|parent| parent.event(INITIALISATION));
    let above = above.map_or(&[][..], |model| &model.checked.event.actions);
    if unit == Unit::Header {
        taken.extend(above.iter().map(|action| action.label.clone()));
    }
    let action = |var: &Var| {
        let label = fresh_label(source, unit, Elements::Actions, &taken);
        taken.push(label.clone());
        let as_above = above.iter().find_map(|action| abstract_value(&action.assignment, var));
        let value = as_above.unwrap_or_else(|| first_value(source, var));
        sections.element(&label, &format!("{} {value}", spell_name(&var.name)))
    };
    source.model.header.frame.variables.iter().filter(|var| is_wanted(var)).map(action).collect()
}

fn abstract_value(assignment: &Assignment, var: &Var) -> Option<String> {
    let index = assignment.assigned().iter().position(|assigned| assigned == var)?;
    match assignment {
        Assignment::Becomes(_, values) => Some(format!("≔ {}", term_text(values.get(index)?))),
        Assignment::In(_, set) => Some(format!(":∈ {}", term_text(set))),
        Assignment::Such(..) => None,
    }
}

/// The plainest member of the set that an invariant keeps the variable in, or else any member.
fn first_value(source: &Source<'_>, var: &Var) -> String {
    let frame = &source.model.header.frame;
    let is_fixed =
        |set: &Term| frame.variables.iter().chain(&frame.dropped).all(|it| !set.mentions(&it.name));
    let facts = frame.hypotheses.to_vec().into_iter().flat_map(|fact| fact.term.conjuncts());
    let mut stated = facts.filter_map(|fact| match fact.as_op()? {
        (Op::In, [member, set]) if member.as_var() == Some(var) && is_fixed(set) => {
            Some(set.clone())
        }
        _ => None,
    });
    let set = stated.next_back().unwrap_or_else(|| Term::universe(&var.ty));
    let value = match set.as_op() {
        Some((Op::Naturals | Op::Integers, _)) => "0".to_owned(),
        Some((Op::Naturals1, _)) => "1".to_owned(),
        Some((Op::Bools, _)) => "FALSE".to_owned(),
        Some((Op::Range | Op::Listed, [first, ..])) => term_text(first),
        Some((Op::Pow, _)) => "∅".to_owned(),
        Some((Op::Arrow(arrow), _)) if !arrow.total && !arrow.surjective => "∅".to_owned(),
        _ => return format!(":∈ {}", term_text(&set)),
    };
    format!("≔ {value}")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::tests::check_fixes;

    #[test]
    fn forgotten_variables() {
        check_fixes(
            "
context C sets S end
machine M sees C
variables a b c d e f
invariants
  @i a ∈ ℕ ∧ b ∈ 2‥5 ∧ c ∈ BOOL ∧ d ⊆ S ∧ e ∈ S → ℕ ∧ f ∈ S ⇸ ℕ
events
  event $0INITIALISATION
    then @act1 a ≔ 0 // none
  end
end",
            expect![[r#"
                * Initialise all 5 variables
                * Initialise `b`
                * Initialise `c`
                * Initialise `d`
                * Initialise `e`
                * Initialise `f`
                context C sets S end
                machine M sees C
                variables a b c d e f
                invariants
                  @i a ∈ ℕ ∧ b ∈ 2‥5 ∧ c ∈ BOOL ∧ d ⊆ S ∧ e ∈ S → ℕ ∧ f ∈ S ⇸ ℕ
                events
                  event INITIALISATION
                    then @act1 a ≔ 0 // none
                         @act2 b ≔ 2
                         @act3 c ≔ FALSE
                         @act4 d ≔ ∅
                         @act5 e :∈ S → ℕ
                         @act6 f ≔ ∅
                  end
                end"#]],
        );
    }

    #[test]
    fn the_whole_event() {
        check_fixes(
            "machine $0M\r\nvariables x\r\ninvariants\r\n\t@i: x : NAT1\r\nevents\r\n\t// Steps.\r\n\tevent e end\r\nend",
            expect![[r#"
                * Add an INITIALISATION
                machine M␍
                variables x␍
                invariants␍
                ⇥@i: x : NAT1␍
                events␍
                ⇥event INITIALISATION␍
                ⇥⇥then␍
                ⇥⇥⇥@act1: x := 1␍
                ⇥end␍
                ⇥// Steps.␍
                ⇥event e end␍
                end"#]],
        );
    }

    #[test]
    fn a_refinement_extends_it() {
        check_fixes(
            "
machine A variables x invariants @i x ∈ ℕ events event INITIALISATION then @act1 x ≔ 1 end end
machine $0B refines A
variables x y
invariants
  @j y ∈ BOOL
end",
            expect![[r#"
                * Add an INITIALISATION
                machine A variables x invariants @i x ∈ ℕ events event INITIALISATION then @act1 x ≔ 1 end end
                machine B refines A
                variables x y
                invariants
                  @j y ∈ BOOL
                events
                  event INITIALISATION extends INITIALISATION
                    then
                      @act2 y ≔ FALSE
                  end
                end"#]],
        );
    }
}
