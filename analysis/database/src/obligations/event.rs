//! The obligations of one event: WD and THM of its guards, WD and FIS of its actions, and INV.

use std::cell::OnceCell;
use std::sync::Arc;

use eventb_logic::{
    Assignment, Event, Guard, Hypotheses, Hypothesis, Op, Role, Substitution, Term, Var,
    well_definedness,
};

use super::{Goal, Obligations, Purpose, assumed};
use crate::db::Db;
use crate::event::{CheckedEvent, Witness, checked_event, same_assignment};
use crate::header::{CheckedHeader, checked_header};
use crate::units::EventUnit;

pub(super) struct Generator<'a> {
    pub(super) header: &'a CheckedHeader,
    pub(super) checked: &'a CheckedEvent,
    pub(super) event: &'a Event,
    /// What is known when the event fires.
    pub(super) guarded: Hypotheses,
    /// The parts of its before-after predicate, each with the after-values that it settles.
    outcomes: OnceCell<Vec<(Vec<Var>, Term)>>,
    pub(super) out: Obligations,
}

#[salsa::tracked]
pub(crate) fn event_obligations<'db>(db: &'db dyn Db, unit: EventUnit<'db>) -> Arc<Obligations> {
    db.count_regenerated_event();
    let (header, checked) = (checked_header(db, unit.machine(db)), checked_event(db, unit));
    if !checked.findings.is_whole() {
        return Arc::default();
    }
    let event = &*checked.event;
    let frame = &header.frame;
    let known = if event.is_initialisation() { &frame.statics.axioms } else { &frame.hypotheses };
    let mut generator = Generator {
        header,
        checked,
        event,
        guarded: known.clone(),
        outcomes: OnceCell::new(),
        out: Obligations::default(),
    };
    generator.guards();
    generator.witnesses();
    generator.invariants();
    generator.guard_strengthening();
    generator.actions();
    generator.simulation();
    generator.frame_preservation();
    generator.variants();
    // An event that only inherits its guards would repeat the abstract event's warning.
    if checked.guard_nodes.iter().any(Option::is_some) && event.conditions().next().is_some() {
        let conditions = event.guards.iter().filter(|guard| !guard.theorem).map(Guard::hypothesis);
        let enabled = assumed(db, unit.machine(db)).with_all(conditions);
        generator.out.vacuity = Some(Goal::contradiction(enabled));
    }
    Arc::new(generator.out)
}

impl<'a> Generator<'a> {
    pub(super) fn abstracts(&self) -> impl Iterator<Item = &'a Event> + use<'a> {
        self.checked.abstracts.iter().map(|checked| &*checked.event)
    }

    fn guards(&mut self) {
        let guards = &self.event.guards;
        for (index, guard) in guards.iter().enumerate() {
            let (label, earlier) = (&guard.fact.label, &guards[..index]);
            let node = self.checked.guard_nodes[index].unwrap_or(self.checked.node);
            let inherited = self.checked.guard_nodes[index].is_none();
            let settled_above = |as_theorem: bool| {
                inherited
                    || self.abstracts().any(|above| settles(above, guard, earlier, as_theorem))
            };
            let defined_above = guard.term.may_be_undefined() && settled_above(false);
            let proved_above = guard.theorem && settled_above(true);
            let name = &self.event.name;
            if defined_above {
                self.out.leans_on_abstraction = true;
            } else {
                let condition = well_definedness(&guard.term);
                self.out.add(
                    &[name, label, "WD"],
                    Purpose::Executable,
                    node,
                    &self.guarded,
                    condition,
                );
            }
            if guard.theorem && !proved_above {
                let purpose = Purpose::GuardTheorem(label.clone());
                self.out.add(
                    &[name, label, "THM"],
                    purpose,
                    node,
                    &self.guarded,
                    guard.term.clone(),
                );
            }
            self.guarded = self.guarded.with(guard.hypothesis());
        }
    }

    fn actions(&mut self) {
        // Such a witness leans on the concrete outcome, so the abstract guard cannot supply one.
        let witness_needs_outcome = self.checked.witnesses.iter().any(|witness| {
            !witness.var.name.ends_with('\'')
                && witness.term.free_vars().iter().any(|var| var.name.ends_with('\''))
        });
        for (action, node) in self.event.actions.iter().zip(&self.checked.action_nodes) {
            let assignment = &action.assignment;
            let mut above = self.abstracts().take(1).flat_map(|above| &above.actions);
            let repeated = above.any(|other| same_assignment(&other.assignment, assignment));
            let chooses = !matches!(assignment, Assignment::Becomes(..));
            let is_partial = assignment.terms().iter().any(Term::may_be_undefined);
            self.out.leans_on_abstraction |= repeated && (is_partial || chooses);
            let goals = [
                ("WD", (!repeated).then(|| assignment.well_definedness())),
                ("FIS", assignment.feasibility().filter(|_| !repeated || witness_needs_outcome)),
            ];
            let node = node.unwrap_or(self.checked.node);
            for (kind, goal) in goals.into_iter().filter_map(|(kind, goal)| Some((kind, goal?))) {
                let path = [&self.event.name, &action.label, kind];
                self.out.add(&path, Purpose::Executable, node, &self.guarded, goal);
            }
        }
    }

    fn invariants(&mut self) {
        let abstractly: Vec<&Var> = self.abstracts().take(1).flat_map(Event::assigned).collect();
        let dropped =
            abstractly.iter().copied().filter(|var| self.header.frame.dropped.contains(var));
        let after = Substitution::priming(self.event.assigned().chain(dropped));
        for invariant in self.header.predicates.iter().filter(|statement| !statement.theorem) {
            let mut assigned = self.event.assigned().chain(abstractly.iter().copied());
            if self.event.is_initialisation()
                || assigned.any(|var| invariant.term.mentions(&var.name))
            {
                let purpose = Purpose::Preserves(invariant.label.clone());
                let path = [&self.event.name, &invariant.label, "INV"];
                self.add_step(&path, purpose, after.apply(&invariant.term));
            }
        }
    }

    /// Adds an obligation on the event's name whose goal may speak of after-values and of what
    /// witnesses stand for.
    pub(super) fn add_step(&mut self, path: &[&str], purpose: Purpose, goal: Term) {
        if !goal.is_trivial() {
            let known = self.step_hypotheses(&[&goal], &self.checked.witnesses);
            self.out.add(path, purpose, self.checked.node, &known, goal);
        }
    }

    /// The guards, then the actions and `witnesses` that `terms` depend on.
    pub(super) fn step_hypotheses(&self, terms: &[&Term], witnesses: &[Witness]) -> Hypotheses {
        let mut terms = terms.to_vec();
        let mut needed = Vec::new();
        for witness in witnesses.iter().rev() {
            if terms.iter().any(|term| term.mentions(&witness.var.name)) {
                terms.push(&witness.term);
                needed.push(Hypothesis::new(Role::Witness, witness.term.clone()));
            }
        }
        let is_named = |after: &Var| terms.iter().any(|term| term.mentions(&after.name));
        let outcomes = (self.outcomes.get_or_init(|| outcomes(self.event)).iter())
            .filter(|(settled, _)| settled.iter().any(is_named))
            .map(|(_, term)| Hypothesis::new(Role::Action, term.clone()));
        self.guarded.with_all(outcomes.chain(needed.into_iter().rev()))
    }
}

fn outcomes(event: &Event) -> Vec<(Vec<Var>, Term)> {
    let mut all = Vec::new();
    for action in &event.actions {
        let after = action.assignment.assigned().iter().map(Var::primed);
        match &action.assignment {
            Assignment::Becomes(_, values) => all.extend(after.zip(values).map(|(var, value)| {
                let equation = Term::binary(Op::Eq, var.term(), value.clone());
                (vec![var], equation)
            })),
            other => all.push((after.collect(), other.before_after())),
        }
    }
    all
}

/// Whether `above` has this guard, under no more guards than come `earlier` here.
fn settles(above: &Event, guard: &Guard, earlier: &[Guard], as_theorem: bool) -> bool {
    let same = |a: &Guard, b: &Guard| a.term.alpha_eq(&b.term);
    above.guards.iter().position(|other| same(other, guard)).is_some_and(|index| {
        (!as_theorem || above.guards[index].theorem)
            && above.guards[..index]
                .iter()
                .all(|before| earlier.iter().any(|own| same(own, before)))
    })
}
