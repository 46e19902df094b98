//! The first-order obligations of each duty.

use std::borrow::Cow;

use eventb_logic::{
    Action, Event, Fact, Guard, Hypotheses, Hypothesis, Machine, Name, Op, Role, Sequent,
    Substitution, Term, fresh_name,
};

use crate::duty::{Duty, Helper, Kind, Tag};
use crate::{Plan, Variant};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Premise {
    /// Unique within any one derivation; alternatives may share it.
    pub name: Name,
    pub event: Option<Name>,
    pub sequent: Sequent,
    /// The index of the duty that it serves.
    pub(crate) duty: usize,
}

/// That `event` is enabled, with its first parameter fixed to `argument` if there is one.
pub fn enabled(event: &Event, argument: Option<&Term>) -> Term {
    let (Some(argument), [first, rest @ ..]) = (argument, &event.parameters[..]) else {
        return event.enabled();
    };
    let open = Term::exists(rest, Term::and(event.conditions().cloned()));
    Substitution::from_iter([(first.name.clone(), argument.clone())]).apply(&open)
}

impl Plan {
    /// The premises that speak of a step of `event`, which may be the initialisation.
    pub fn event_premises(&self, event: &Event) -> Vec<Premise> {
        let event = self.apart(event);
        let step = Step { after: event.after(), event: &event };
        self.premises_of(Some(&event.name), |writer, kind| match kind {
            Kind::Init(p) if event.is_initialisation() => writer.init(&step, p),
            _ if event.is_initialisation() => {}
            Kind::LeadsTo(p, q) => writer.leadsto(&step, p, q),
            Kind::VarC(t, p) => writer.var_c(&step, t, p),
            Kind::VarD(t, p) => writer.var_d(&step, t, p),
            Kind::VarF(t, p, helpers) => writer.var_f(&step, t, p, helpers),
            _ => {}
        })
    }

    /// The premises that belong to no event of the machine: WD, VWD, IMP, DLF and those of `ext`.
    pub fn machine_premises(&self, machine: &Machine) -> Vec<Premise> {
        let some_enabled = || Term::or(machine.events.iter().map(|event| event.enabled()));
        let mut premises = self.premises_of(None, |writer, kind| match kind {
            Kind::ConstraintDefined(goal) => {
                writer.push("WD", self.frame.statics.axioms.clone(), goal.clone());
            }
            Kind::HelperDefined(index, goal) => {
                writer.push("WD", self.before_helper(*index), goal.clone());
            }
            Kind::HelperImplies(index, p, goal) => {
                let known = self.before_helper(*index).with_all(assumption(p.clone()));
                writer.push("IMP", known, goal.clone());
            }
            Kind::Holds(suffix, p, goal) => writer.push(suffix, writer.within(p), goal.clone()),
            Kind::DeadlockFree(p) => writer.push("DLF", writer.within(p), some_enabled()),
            _ => {}
        });
        if self.extended {
            premises.extend(self.event_premises(&ext(machine, some_enabled().negated())));
        }
        premises
    }

    fn before_helper(&self, index: usize) -> Hypotheses {
        self.given.with_all(self.helper_invariants.iter().take(index).cloned())
    }

    fn premises_of(
        &self,
        event: Option<&Name>,
        write: impl Fn(&mut Writer, &Kind),
    ) -> Vec<Premise> {
        let mut premises = Vec::new();
        for (index, duty) in self.duties.iter().enumerate() {
            let Some(Duty { tag, kind }) = duty else { continue };
            write(&mut Writer { plan: self, event, duty: index, tag, out: &mut premises }, kind);
        }
        premises
    }

    /// The event, with no parameter named like one of the property's.
    pub fn apart<'e>(&self, event: &'e Event) -> Cow<'e, Event> {
        let is_rigid = |name: &str| self.property.parameters.iter().any(|own| own.name == name);
        if !event.parameters.iter().any(|parameter| is_rigid(&parameter.name)) {
            return Cow::Borrowed(event);
        }
        let mut event = event.clone();
        let mut renaming = Substitution::default();
        for index in 0..event.parameters.len() {
            let old = event.parameters[index].name.clone();
            if is_rigid(&old) {
                event.parameters[index].name = fresh_name(&old, |name| {
                    is_rigid(name)
                        || self.frame.declares(name)
                        || event.parameters.iter().any(|other| other.name == name)
                });
                renaming.insert(old, event.parameters[index].term());
            }
        }
        event.guards.iter_mut().for_each(|guard| guard.term = renaming.apply(&guard.term));
        for Action { assignment, .. } in &mut event.actions {
            *assignment = assignment.map_terms(|term| renaming.apply(term));
        }
        Cow::Owned(event)
    }
}

/// The event that is enabled exactly when no other is, and changes nothing.
fn ext(machine: &Machine, deadlock: Term) -> Event {
    let name = fresh_name("ext", |name| machine.event(name).is_some());
    let fact = Fact {
        component: machine.frame.name.clone(),
        owner: Some(name.clone()),
        label: "grd".into(),
    };
    Event { name, guards: vec![Guard { fact, term: deadlock, theorem: false }], ..Event::default() }
}

struct Step<'a> {
    event: &'a Event,
    after: Substitution,
}

fn assumption(term: Term) -> Option<Hypothesis> {
    (!term.is(Op::Top)).then(|| Hypothesis::new(Role::Assumption, term))
}

/// Writes the obligations of one duty, for one event or for none.
struct Writer<'a> {
    plan: &'a Plan,
    event: Option<&'a Name>,
    duty: usize,
    tag: &'a Tag,
    out: &'a mut Vec<Premise>,
}

impl Writer<'_> {
    fn push(&mut self, suffix: &str, hypotheses: Hypotheses, goal: Term) {
        self.push_tagged(&Tag::default(), suffix, hypotheses, goal);
    }

    fn push_tagged(&mut self, extra: &Tag, suffix: &str, hypotheses: Hypotheses, goal: Term) {
        let mut segments = vec![self.plan.property.label.as_str()];
        segments.extend(self.event.map(Name::as_str));
        segments.extend(self.tag.segments().chain(extra.segments()).chain([suffix]));
        self.out.push(Premise {
            name: segments.join("/").into(),
            event: self.event.cloned(),
            sequent: Sequent::new(hypotheses, goal),
            duty: self.duty,
        });
    }

    /// All that holds in reachable states, and `P`.
    fn within(&self, p: &Term) -> Hypotheses {
        self.plan.reachable.with_all(assumption(p.clone()))
    }

    /// `P, G`.
    fn guarded(&self, step: &Step, p: &Term) -> Hypotheses {
        self.within(p).with_all(step.event.guards.iter().map(Guard::hypothesis))
    }

    /// `P, G, A`.
    fn taken(&self, step: &Step, p: &Term) -> Hypotheses {
        self.guarded(step, p).with_all(step.event.before_after())
    }

    /// `P, G, A, P′`.
    fn staying(&self, step: &Step, p: &Term) -> Hypotheses {
        self.taken(step, p).with_all(assumption(step.after.apply(p)))
    }

    /// init(P): A ⊢ P′, under no invariant of any kind.
    fn init(&mut self, step: &Step, p: &Term) {
        let axioms = &self.plan.frame.statics.axioms;
        let known = axioms.with_all(assumption(self.plan.property.constraint.clone()));
        self.push("INIT", known.with_all(step.event.before_after()), step.after.apply(p));
    }

    /// leadsto(P, Q): P, G, A ⊢ Q′.
    fn leadsto(&mut self, step: &Step, p: &Term, q: &Term) {
        self.push("LEADSTO", self.taken(step, p), step.after.apply(q));
    }

    /// var_c(t, P): P, G ⊢ bounded(t); and P, G, A, P′ ⊢ t′ < t.
    fn var_c(&mut self, step: &Step, t: &Variant, p: &Term) {
        if let Some(bound) = t.bound() {
            self.push("VAR_C/BOUND", self.guarded(step, p), bound);
        }
        self.push("VAR_C/DEC", self.staying(step, p), t.decrease(&step.after));
    }

    /// var_d(t, P): ¬P, G ⊢ bounded(t); ¬P, G, A ⊢ t′ < t; and P, G, A ⊢ t′ ≤ t.
    fn var_d(&mut self, step: &Step, t: &Variant, p: &Term) {
        let outside = p.negated();
        if let Some(bound) = t.bound() {
            self.push("VAR_D/BOUND", self.guarded(step, &outside), bound);
        }
        self.push("VAR_D/DEC", self.taken(step, &outside), t.decrease(&step.after));
        self.push("VAR_D/KEEP", self.taken(step, p), t.keeps(&step.after));
    }

    /// P, G, A, P′ ⊢ t′ ≤ t; and with each H, t falls if this is its helpful event or ends H.
    fn var_f(&mut self, step: &Step, t: &Variant, p: &Term, helpers: &[Helper]) {
        let staying = self.staying(step, p);
        let falls = t.falls(&step.after);
        self.push("FAIR/KEEP", staying.clone(), t.keeps(&step.after));
        for helper in helpers {
            let due = staying.with_all(assumption(helper.condition().clone()));
            if helper.event.event == step.event.name {
                let fixed =
                    (step.event.parameters.first().zip(helper.event.terms().next().cloned()))
                        .and_then(|(first, value)| {
                            assumption(Term::binary(Op::Eq, first.term(), value))
                        });
                self.push_tagged(&helper.tag, "FAIR/DEC", due.with_all(fixed), falls.clone());
            }
            let stays = Term::or([step.after.apply(helper.condition()), falls.clone()]);
            self.push_tagged(&helper.tag, "FAIR/STAY", due, stays);
        }
    }
}
