//! The values of bound names, and of the names that `∗` stands for, that can matter.

use eventb_logic::{
    Constraints, Effort, EventGroup, EventUse, Op, Substitution, Term, Type, Value, Var,
};

use crate::table::Table;
use crate::vocabulary::Distinct;

/// The most choices of values for one quantifier or family.
const MAX_CHOICES: usize = 64;

/// Each choice for `names` under which `body` may have this truth value at some position.
pub(super) fn values(
    names: &[Var],
    body: &Term,
    truth: bool,
    table: &Table,
) -> Option<Vec<Substitution>> {
    let mut conditions = Vec::new();
    necessary(body, truth, &mut conditions);
    let uses: Vec<EventUse> = conditions.iter().filter_map(EventUse::of).collect();
    conditions.retain(|condition| !condition.is_positional());
    let range = |name: &Var| {
        let mut naming = uses.iter().filter(|used| used.terms().any(|own| *own == name.term()));
        match naming.next() {
            Some(used) => arguments(name, used, table),
            None => solutions(name, names, &conditions, table),
        }
    };
    choices(names, range)
}

/// Each choice for a group's family under which it is ever enabled.
pub(super) fn family_values(group: &EventGroup, table: &Table) -> Option<Vec<Substitution>> {
    choices(&group.family, |name| {
        let each = group.members.iter().map(|member| arguments(name, member, table));
        let mut found: Distinct<Term> =
            each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
        // For a value that no step has, `{e, f(∗)}` is fairness to `e` alone.
        if group.members.iter().any(|member| member.terms().all(|own| *own != name.term())) {
            found.extend(unused_value(&name.ty, &found));
        }
        Some(found)
    })
}

fn unused_value(ty: &Type, used: &Distinct<Term>) -> Option<Term> {
    let candidates: Vec<Term> = match ty {
        Type::Int => (0..=used.len()).map(Term::int).collect(),
        Type::Bool => vec![Term::op(Op::False, []), Term::op(Op::True, [])],
        _ => Vec::new(),
    };
    candidates.into_iter().find(|value| !used.contains(value))
}

fn choices(
    names: &[Var],
    range: impl Fn(&Var) -> Option<Distinct<Term>>,
) -> Option<Vec<Substitution>> {
    let mut all = vec![Substitution::default()];
    for name in names {
        let values = range(name).filter(|values| all.len() * values.len() <= MAX_CHOICES)?;
        for choice in std::mem::take(&mut all) {
            all.extend(values.iter().map(|value| {
                let mut choice = choice.clone();
                choice.insert(name.name.clone(), value.clone());
                choice
            }));
        }
    }
    Some(all)
}

/// Collects what holds at a position whenever the term has this truth value there.
fn necessary(term: &Term, truth: bool, found: &mut Vec<Term>) {
    match (term.as_op(), truth) {
        (Some((Op::Not, [inner])), _) => necessary(inner, !truth, found),
        (Some((Op::And, parts)), true) | (Some((Op::Or, parts)), false) => {
            parts.iter().for_each(|part| necessary(part, truth, found));
        }
        (Some((Op::Implies, [a, b])), false) => {
            necessary(a, true, found);
            necessary(b, false, found);
        }
        _ => found.push(if truth { term.clone() } else { term.negated() }),
    }
}

/// The values that the event's steps have for the parameter whose argument is `name`.
fn arguments(name: &Var, used: &EventUse, table: &Table) -> Option<Distinct<Term>> {
    let Some(index) = used.arguments.iter().position(|own| *own == Some(name.term())) else {
        return Some(Distinct::default());
    };
    let (samples, whole) = (&table.samples, EventUse::whole(used.event.clone()));
    let steps = samples.steps.iter().filter(|step| samples.is_taken(&whole, step));
    let found = steps.map(|step| (samples.state(step.from).0, step.parameters[index].clone()));
    spelled(found.collect(), name, table)
}

/// The values of `name` with which the conditions hold in some state.
fn solutions(
    name: &Var,
    names: &[Var],
    conditions: &[Term],
    table: &Table,
) -> Option<Distinct<Term>> {
    let samples = &table.samples;
    let conditions: Vec<Term> = conditions.iter().map(|own| samples.unfolded(own)).collect();
    let is_linked = |var: &&Var| *var != name && conditions.iter().any(|c| c.mentions(&var.name));
    let unknowns: Vec<Var> =
        [name].into_iter().chain(names.iter().filter(is_linked)).cloned().collect();
    let constraints = Constraints::new(&unknowns, &conditions);
    let mut found = Distinct::default();
    for state in 0..samples.len() {
        samples.deadline().check().ok()?;
        let solved = samples.evaluator(state).solve(&constraints, &Effort::default());
        solved.complete.then_some(())?;
        let instance = samples.state(state).0;
        found.extend(solved.found.into_iter().map(|mut values| (instance, values.swap_remove(0))));
    }
    spelled(found, name, table)
}

fn spelled(
    mut values: Distinct<(usize, Value)>,
    name: &Var,
    table: &Table,
) -> Option<Distinct<Term>> {
    values.sort();
    values
        .iter()
        .map(|(instance, value)| table.namings[*instance].to_term(value, &name.ty))
        .collect()
}
