//! That an event refines its abstract events: WWD, WFIS, GRD, MRG, SIM and EQL.

use eventb_logic::{Assignment, Event, Guard, Op, Substitution, Term, well_definedness};

use super::Purpose;
use super::event::Generator;
use crate::event::{Witness, same_assignment};

impl<'a> Generator<'a> {
    pub(super) fn witnesses(&mut self) {
        let all = &self.checked.witnesses;
        for (index, witness) in all.iter().enumerate() {
            let Some(node) = witness.node else { continue };
            let known = self.step_hypotheses(&[&witness.term], &all[..index]);
            let mut add = |kind: &str, goal| {
                let path = [&self.event.name, &witness.var.name, kind];
                self.out.add(&path, Purpose::Refines, node, &known, goal);
            };
            add("WWD", well_definedness(&witness.term));
            if !is_definition(witness) && !witness.term.is_trivial() {
                add("WFIS", Term::exists(std::slice::from_ref(&witness.var), witness.term.clone()));
            }
        }
    }

    pub(super) fn guard_strengthening(&mut self) {
        let name = &self.event.name;
        let mut owed: Vec<Vec<&Guard>> = Vec::new();
        for above in self.abstracts() {
            owed.push(self.guards_owed_to(above));
        }
        match &owed[..] {
            [] => {}
            [guards] => guards.iter().for_each(|guard| {
                self.add_step(
                    &[name, &guard.fact.label, "GRD"],
                    Purpose::Refines,
                    guard.term.clone(),
                );
            }),
            merged if merged.iter().any(Vec::is_empty) => {}
            merged => {
                let conjoin =
                    |guards: &Vec<&Guard>| Term::and(guards.iter().map(|g| g.term.clone()));
                self.add_step(
                    &[name, "MRG"],
                    Purpose::Refines,
                    Term::or(merged.iter().map(conjoin)),
                );
            }
        }
    }

    /// The conditions of an abstract event that this one does not repeat.
    fn guards_owed_to(&mut self, above: &'a Event) -> Vec<&'a Guard> {
        let mut owed = Vec::new();
        for guard in above.guards.iter().filter(|guard| !guard.theorem && !guard.term.is_trivial())
        {
            let mut repeats = self.event.guards.iter().filter(|own| own.term.alpha_eq(&guard.term));
            match repeats.next() {
                Some(own) => self.out.theorems_replace_guards |= own.theorem,
                None => owed.push(guard),
            }
        }
        owed
    }

    pub(super) fn simulation(&mut self) {
        let (event, frame) = (self.event, &self.header.frame);
        for action in self.abstracts().take(1).flat_map(|above| &above.actions) {
            let above = &action.assignment;
            if event.actions.iter().any(|own| same_assignment(&own.assignment, above)) {
                continue;
            }
            let kept = above.assigned().iter().filter(|var| !frame.dropped.contains(var));
            let unchanged: Substitution = kept
                .filter(|var| !event.assigned().any(|own| own == *var))
                .map(|var| (var.primed().name, var.term()))
                .collect();
            let goal = match above {
                // What it gives dropped variables is a witness, not a goal.
                Assignment::Becomes(vars, values) => Term::and(
                    (vars.iter().zip(values).filter(|(var, _)| !frame.dropped.contains(var))).map(
                        |(var, value)| Term::binary(Op::Eq, var.primed().term(), value.clone()),
                    ),
                ),
                _ => above.before_after(),
            };
            self.add_step(
                &[&event.name, &action.label, "SIM"],
                Purpose::Refines,
                unchanged.apply(&goal),
            );
        }
    }

    pub(super) fn frame_preservation(&mut self) {
        let (event, header) = (self.event, self.header);
        for var in event.assigned().filter(|var| header.kept.contains(&var.name)) {
            if !self.abstracts().take(1).flat_map(Event::assigned).any(|above| above == var) {
                let goal = Term::binary(Op::Eq, var.primed().term(), var.term());
                self.add_step(&[&event.name, &var.name, "EQL"], Purpose::Refines, goal);
            }
        }
    }
}

/// Whether it reads `x = E` with no `x` in `E`.
fn is_definition(Witness { var, term, .. }: &Witness) -> bool {
    matches!(term.as_op(), Some((Op::Eq, [left, right]))
        if left.as_var() == Some(var) && !right.mentions(&var.name))
}
