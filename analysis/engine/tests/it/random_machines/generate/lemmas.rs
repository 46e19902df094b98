//! Claims that cite true lemmas, from which they follow or nearly follow.

use super::Generator;
use super::claims::Draft;
use super::refinements::glued;
use crate::random_machines::formula::{Argument, Call, Fairness, Formula, Number, Y};
use crate::random_machines::model::{Claim, Machine, Property};

impl Generator {
    /// Adds a true lemma, and gives its draft and its citation.
    fn add_lemma(&mut self, machine: &mut Machine, draft: Draft) -> (usize, usize) {
        machine.properties.push(self.with_fitting_clauses(draft));
        (machine.level, machine.properties.len() - 1)
    }

    /// Adds a claim that cites lemmas: one that is false, as often as not.
    fn add_citing(
        &mut self,
        machine: &mut Machine,
        using: &[(usize, usize)],
        make: impl FnMut(&mut Generator) -> Draft,
    ) {
        let tries = self.pick(&[1, 8]);
        let mut draft = self.seek(tries, make, |draft| !draft.property.is_true(machine));
        draft.property.using = using.to_vec();
        draft.rules = &[];
        machine.properties.push(if self.one_in(3) {
            self.with_clauses(draft)
        } else {
            draft.property
        });
    }

    pub(super) fn add_lemmas(&mut self, machine: &mut Machine) {
        self.turn_to(machine);
        if self.one_in(2) {
            return self.add_cases(machine);
        }
        let lemma = self.true_draft(Generator::draft);
        let using = [self.add_lemma(machine, lemma.clone())];
        for _ in 0..3 {
            self.add_citing(machine, &using, |own| own.consequence(&lemma));
        }
    }

    /// A claim that the lemma may seem to give.
    fn consequence(&mut self, lemma: &Draft) -> Draft {
        let formula = lemma.property.claim.formula();
        match self.below(8) {
            0 => lemma.clone().claiming(formula.under("□")),
            1 => lemma.clone().claiming(self.shared().triggers(formula)),
            2 | 3 => {
                let mut other = self.draft();
                other.property.fair = lemma.property.fair.clone();
                other
            }
            _ => self.near(lemma),
        }
    }

    /// Two progress lemmas, and claims that join them end to end or side by side.
    fn add_cases(&mut self, machine: &mut Machine) {
        let ends = |own: &mut Generator, a: &Formula, b: &Formula| {
            own.pick(&[a.clone(), a.clone(), b.clone(), a.clone().join("∨", b.clone())])
        };
        let fair = if self.one_in(2) { self.fairness() } else { Vec::new() };
        let leg = |own: &mut Generator, from: &Formula, to: Formula| {
            let mut draft = own.response(from.clone(), to.clone());
            draft.property.fair = fair.clone();
            if own.one_in(6) {
                draft.claiming(from.clone().join("⇒", to.under("◇")))
            } else {
                draft
            }
        };
        let both = |own: &mut Generator| {
            let (a, b, q) = (own.local(), own.local(), own.local());
            let (after_a, after_b) = (ends(own, &q, &b), ends(own, &q, &a));
            ([leg(own, &a, after_a), leg(own, &b, after_b)], a, b, q)
        };
        let (legs, a, b, q) =
            self.seek(30, both, |found| found.0.iter().all(|leg| leg.property.is_true(machine)));
        let using = legs.map(|leg| self.add_lemma(machine, leg));
        for _ in 0..2 {
            self.add_citing(machine, &using, |own| {
                let triggers = [
                    a.clone(),
                    a.clone().join("∨", b.clone()),
                    a.clone().join("∨", b.clone()),
                    own.local(),
                ];
                let (trigger, goal) =
                    (own.pick(&triggers), if own.one_in(4) { own.local() } else { q.clone() });
                let mut draft = leg(own, &trigger, goal);
                if own.one_in(6) {
                    draft.property.fair = own.weakened(&fair);
                }
                draft
            });
        }
        // Left alone, a simpler rule mostly gets there first.
        if let Some(last) = machine.properties.last_mut().filter(|own| own.clauses.is_empty()) {
            last.clauses.push("by CASES".to_owned());
        }
    }

    /// Lemmas of the abstractions, each with what it would say of the last machine.
    pub(super) fn add_carried_lemmas(&mut self, chain: &mut [Machine]) {
        let Some((last, above)) = chain.split_last_mut() else { return };
        for _ in 0..2 {
            let home = &mut above[self.below(above.len())];
            self.turn_to(home);
            let pair = |own: &mut Generator| {
                let lemma = own.true_draft(Generator::lemma_to_carry);
                (own.carried(&lemma, last), lemma)
            };
            let tries = self.pick(&[1, 6]);
            let (claim, lemma) = self.seek(tries, pair, |pair| !pair.0.property.is_true(last));
            let using = [self.add_lemma(home, lemma)];
            self.machine = last.clone();
            self.pool = vec![self.local()];
            let is_changed = self.one_in(6);
            self.add_citing(last, &using, |own| {
                if is_changed { own.near(&claim) } else { claim.clone() }
            });
        }
    }

    fn lemma_to_carry(&mut self) -> Draft {
        let (trigger, goal) = match self.below(6) {
            0 => (self.shared(), self.step_atom()),
            1 => (self.step_atom().under("¬"), self.shared()),
            2 => (Formula::Truth(true), self.predicate()),
            _ => return self.draft(),
        };
        self.response(trigger, goal)
    }

    /// The draft in the words of a refinement, as a hopeful user would write it.
    pub(super) fn carried(&mut self, lemma: &Draft, machine: &Machine) -> Draft {
        let (above, drops) = (self.machine.clone(), !machine.variables.contains(&Y));
        let glue = |leaf: &Number| glued(leaf).filter(|_| drops);
        let calls = |call: &Call| refining(&call.replaced(&glue), &above, machine);
        let translate = |formula: &Formula| with_calls(&formula.replaced(&glue), &above, machine);
        let mut fair = Vec::new();
        for Fairness { is_strong, group } in &lemma.property.fair {
            let group: Vec<Call> = group.iter().flat_map(calls).collect();
            let is_strong = *is_strong != self.one_in(5);
            match group.len() > 1 && self.one_in(3) {
                true => {
                    fair.extend(group.into_iter().map(|it| Fairness { is_strong, group: vec![it] }))
                }
                false => fair.push(Fairness { is_strong, group }),
            }
        }
        self.machine = machine.clone();
        match self.below(8) {
            0 => fair = self.weakened(&fair),
            1 => fair.extend(self.fairness()),
            _ => {}
        }
        self.machine = above.clone();
        let claim = Claim::Formula(translate(&lemma.property.claim.formula()));
        Draft {
            property: Property { claim, fair, ..lemma.property.clone() },
            trigger: lemma.trigger.as_ref().map(translate),
            goal: translate(&lemma.goal),
            rules: &[],
        }
    }
}

/// The events of `machine` that seem to stand for an abstract one, with the arguments that they keep.
fn refining(call: &Call, above: &Machine, machine: &Machine) -> Vec<Call> {
    let parameters = above.event(&call.event).map_or(&[][..], |event| &event.parameters);
    let argument = |name: &usize| {
        let given = parameters.iter().zip(&call.arguments).find(|own| own.0 == name);
        given.map_or(Argument::Any, |own| own.1.clone())
    };
    let events = machine.events.iter();
    let related =
        events.filter(|own| own.name.starts_with(&call.event) || own.refines.contains(&call.event));
    let calls = related.map(|event| {
        let mut arguments: Vec<Argument> = event.parameters.iter().map(argument).collect();
        while arguments.pop_if(|last| *last == Argument::Any).is_some() {}
        Call { event: event.name.clone(), arguments }
    });
    calls.collect()
}

fn with_calls(formula: &Formula, above: &Machine, machine: &Machine) -> Formula {
    let calls = |call| refining(call, above, machine).into_iter();
    match formula {
        Formula::Taken(call) => Formula::any(calls(call).map(Formula::Taken)),
        Formula::Enabled(call) => Formula::any(calls(call).map(Formula::Enabled)),
        _ => formula.map_operands(&mut |operand| with_calls(operand, above, machine)),
    }
}
