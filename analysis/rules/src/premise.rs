//! The first-order obligations of each schema.

use std::cell::LazyCell;

use eventb_logic::{Event, Guard, Hypotheses, Hypothesis, Machine, Name, Op, Role, Sequent, Term};

use crate::schema::{Due, Kind, Schema, Tag};
use crate::timers::closure;
use crate::transition::{Transition, ext};
use crate::{Plan, Variant};

/// Under `fair ∗` with more helpful events than this, each event has one STAY for all of them. A
/// list that is written out keeps one for each, whose names scripts may rely on.
const MANY_HELPERS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Premise {
    /// Unique within any one derivation; alternatives may share it.
    pub name: Name,
    pub event: Option<Name>,
    pub sequent: Sequent,
    /// The index of the schema that it is an instance of.
    pub(crate) schema: usize,
}

impl Plan {
    /// The premises that speak of a step of `event`, which may be the initialisation.
    pub fn event_premises(&self, event: &Event) -> Vec<Premise> {
        let event = self.apart(event);
        let step = self.transition(&event, false);
        self.premises_of(Some(&event.name), |writer, schema| match &schema.kind {
            Kind::Init(p) if event.is_initialisation() => writer.init(&step, p),
            _ if event.is_initialisation() => {}
            kind => writer.of_step(&step, kind),
        })
    }

    /// The premises that belong to no event of the machine: WD, VWD, IMP, DLF and those of `ext`.
    pub fn machine_premises(&self, machine: &Machine) -> Vec<Premise> {
        let some_enabled =
            LazyCell::new(|| Term::or(machine.events.iter().map(|own| own.enabled())));
        let ext = LazyCell::new(|| ext(machine, some_enabled.negated()));
        let assumed = &self.assumed;
        let before_helper =
            |index| assumed.given.with_all(assumed.helper_invariants.iter().take(index).cloned());
        let mut premises = self.premises_of(None, |writer, schema| match &schema.kind {
            Kind::ConstraintDefined(goal) => {
                writer.of_position("WD", self.frame.statics.axioms.clone(), goal);
            }
            Kind::ClaimDefined(goal) => {
                writer.of_position("WD", assumed.for_definedness.clone(), goal);
            }
            Kind::HelperDefined(index, goal) => {
                writer.of_position("WD", before_helper(*index), goal)
            }
            Kind::HelperImplies(index, p, goal) => {
                let known = before_helper(*index).with_all(assumption(p.clone()));
                writer.of_position("IMP", known, goal);
            }
            Kind::Holds(suffix, p, goal) => writer.of_position(suffix, writer.within(p), goal),
            Kind::DeadlockFree(p) if self.timers.is_empty() => {
                writer.of_position("DLF", writer.within(p), &some_enabled);
            }
            // Were no event enabled, the step would be `ext`, and the timers would say so.
            Kind::DeadlockFree(p) => {
                let step = self.transition(&ext, true);
                writer.push(&step, "DLF", writer.within(p), (*some_enabled).clone());
            }
            _ => {}
        });
        if self.schemas.iter().flatten().any(|schema| schema.with_ext) {
            let step = self.transition(&ext, true);
            let mut of_ext = self.premises_of(Some(&ext.name), |writer, schema| {
                if schema.with_ext {
                    writer.of_step(&step, &schema.kind);
                }
            });
            // These would change with every guard, and say nothing.
            of_ext.retain(|premise| self.is_extended() || !premise.sequent.goal.is(Op::Top));
            premises.extend(of_ext);
        }
        premises
    }

    fn is_extended(&self) -> bool {
        self.by == Some(crate::Rule::Ext)
    }

    fn premises_of(
        &self,
        event: Option<&Name>,
        write: impl Fn(&mut Writer, &Schema),
    ) -> Vec<Premise> {
        let mut out = Vec::new();
        for (index, schema) in self.schemas.iter().enumerate() {
            let Some(schema) = schema else { continue };
            let tag = schema.tag.clone();
            write(&mut Writer { plan: self, event, schema: index, tag, out: &mut out }, schema);
        }
        out
    }
}

fn assumption(term: Term) -> Option<Hypothesis> {
    (!term.is(Op::Top)).then(|| Hypothesis::new(Role::Assumption, term))
}

/// Whether the goal names it, or a hypothesis that is not the model's own.
fn names(hypotheses: &Hypotheses, goal: &Term, name: &str) -> bool {
    let is_added = |known: &&Hypothesis| matches!(known.role, Role::Helper | Role::Assumption);
    goal.mentions(name)
        || hypotheses.newest_first().filter(is_added).any(|known| known.term.mentions(name))
}

/// Writes the obligations of one schema, for one event or for none.
struct Writer<'a> {
    plan: &'a Plan,
    event: Option<&'a Name>,
    schema: usize,
    tag: Tag,
    out: &'a mut Vec<Premise>,
}

impl Writer<'_> {
    fn write(&mut self, suffix: &str, hypotheses: Hypotheses, goal: Term) {
        let mut segments = vec![self.plan.property.label.as_str()];
        segments.extend(self.event.map(Name::as_str));
        segments.extend(self.tag.segments().chain([suffix]));
        self.out.push(Premise {
            name: segments.join("/").into(),
            event: self.event.cloned(),
            sequent: Sequent::new(hypotheses, goal),
            schema: self.schema,
        });
    }

    /// An obligation about one position, with the axioms of the timers that it names.
    fn of_position(&mut self, suffix: &str, known: Hypotheses, goal: &Term) {
        let timers = closure(&self.plan.timers, |name| names(&known, goal, name));
        let axioms = timers.iter().flat_map(|timer| &timer.everywhere).cloned();
        self.write(suffix, known.with_all(axioms.filter_map(assumption)), goal.clone());
    }

    /// An obligation about a step, with the axioms of its timers before, during and after it.
    fn push(&mut self, step: &Transition, suffix: &str, mut known: Hypotheses, goal: Term) {
        let frame = &self.plan.frame;
        let later = |own| step.later(own);
        if !self.plan.timers.is_empty() {
            let mut axioms = Vec::new();
            for timer in closure(&self.plan.timers, |name| names(&known, &goal, name)) {
                axioms.extend(timer.everywhere.iter().cloned());
                axioms.extend(timer.everywhere.iter().map(|axiom| step.after.apply(axiom)));
                axioms.extend(timer.of_steps.iter().map(|axiom| step.read(axiom)));
            }
            known = known.with_all(axioms.into_iter().filter_map(assumption));
        }
        if self.plan.speaks_of_steps {
            known = known.with_all(self.plan.assumed.everywhere.iter().map(later));
        }
        // Only the gluing invariants tell what becomes of a variable that was dropped.
        if self.plan.cites_abstraction
            && frame.dropped.iter().any(|var| names(&known, &goal, &var.primed().name))
        {
            let all = frame.hypotheses.to_vec();
            known = known
                .with_all(all.into_iter().filter(|own| own.role == Role::Invariant).map(later));
        }
        self.write(suffix, known, goal);
    }

    /// All that holds in reachable states, and `P`.
    fn within(&self, p: &Term) -> Hypotheses {
        self.plan.assumed.reachable.with_all(assumption(p.clone()))
    }

    /// `P, G`.
    fn guarded(&self, step: &Transition, p: &Term) -> Hypotheses {
        self.within(p).with_all(step.event.guards.iter().map(Guard::hypothesis))
    }

    /// `P, G, A`.
    fn taken(&self, step: &Transition, p: &Term) -> Hypotheses {
        self.guarded(step, p).with_all(step.event.before_after())
    }

    /// `P, G, A, Q′`.
    fn leading(&self, step: &Transition, p: &Term, q: &Term) -> Hypotheses {
        self.taken(step, p).with_all(assumption(step.after.apply(q)))
    }

    /// init(P): A ⊢ P′, under no invariant of any kind.
    fn init(&mut self, step: &Transition, p: &Term) {
        let Plan { frame, property, assumed, timers, .. } = self.plan;
        let known = (frame.statics.axioms.with_all(assumption(property.constraint.clone())))
            .with_all(step.event.before_after())
            .with_all(assumed.initially.iter().map(|own| step.later(own)));
        let goal = step.after.apply(p);
        let timers = closure(timers, |name| names(&known, &goal, name));
        let axioms = timers.iter().flat_map(|own| own.everywhere.iter().chain(&own.initially));
        let axioms = axioms.filter_map(|axiom| assumption(step.after.apply(axiom)));
        self.write("INIT", known.with_all(axioms), goal);
    }

    fn of_step(&mut self, step: &Transition, kind: &Kind) {
        match kind {
            // leadsto(P, Q): P, G, A ⊢ Q′.
            Kind::LeadsTo(p, q) => {
                self.push(step, "LEADSTO", self.taken(step, p), step.after.apply(q))
            }
            Kind::HoldsOfSteps(suffix, p, goal) => {
                self.push(step, suffix, self.taken(step, &step.read(p)), step.read(goal));
            }
            Kind::ClaimDefinedOnSteps(goal) => {
                let guards = step.event.guards.iter().map(Guard::hypothesis);
                let known = self.plan.assumed.for_definedness.with_all(guards);
                self.of_position("WD", known.with_all(step.event.before_after()), &step.read(goal));
            }
            Kind::VarC(t, p) => self.var_c(step, t, p),
            Kind::VarD(t, p) => self.var_d(step, t, p),
            Kind::VarF(t, p, helpers) => self.var_f(step, t, p, helpers),
            Kind::Falls(t, p, q) => {
                self.push(step, "FAIR/REST", self.leading(step, p, q), t.falls(&step.after));
            }
            Kind::ConstraintDefined(_)
            | Kind::ClaimDefined(_)
            | Kind::HelperDefined(..)
            | Kind::HelperImplies(..)
            | Kind::Holds(..)
            | Kind::Init(_)
            | Kind::DeadlockFree(_) => {}
        }
    }

    /// P, G, A, Q′ ⊢ bounded(t). Only Q′ and the timers speak of the state after, so where the
    /// step cannot change Q, it is P, G ⊢ bounded(t), which an edit to an action leaves proved.
    fn bound(&mut self, step: &Transition, suffix: &str, t: &Variant, p: &Term, q: &Term) {
        let Some(bound) = t.bound() else { return };
        match self.plan.timers.is_empty() && step.after.apply(q) == *q {
            true => self.write(suffix, self.guarded(step, p), bound),
            false => self.push(step, suffix, self.leading(step, p, q), bound),
        }
    }

    /// var_c(t, P): P, G, A, P′ ⊢ bounded(t) and t′ < t. Each step of a trace that stays in P has P′.
    fn var_c(&mut self, step: &Transition, t: &Variant, p: &Term) {
        self.bound(step, "VAR_C/BOUND", t, p, p);
        self.push(step, "VAR_C/DEC", self.leading(step, p, p), t.decrease(&step.after));
    }

    /// var_d(t, P): ¬P, G ⊢ bounded(t); ¬P, G, A ⊢ t′ < t; and P, G, A ⊢ t′ ≤ t.
    ///
    /// A trace may leave P again and again for one step, so no premise can suppose ¬P′.
    fn var_d(&mut self, step: &Transition, t: &Variant, p: &Term) {
        let outside = p.negated();
        self.bound(step, "VAR_D/BOUND", t, &outside, &Term::top());
        self.push(step, "VAR_D/DEC", self.taken(step, &outside), t.decrease(&step.after));
        self.push(step, "VAR_D/KEEP", self.taken(step, p), t.keeps(&step.after));
    }

    /// P, G, A, P′ ⊢ t′ ≤ t; and with each H, t falls if this is its helpful event or ends H.
    fn var_f(&mut self, step: &Transition, t: &Variant, p: &Term, helpers: &[Due]) {
        let (staying, falls) = (self.leading(step, p, p), t.falls(&step.after));
        self.push(step, "FAIR/KEEP", staying.clone(), t.keeps(&step.after));
        let outer = self.tag.clone();
        let are_many = self.plan.property.has_fair_star && helpers.len() > MANY_HELPERS;
        let mut all_stay = Vec::new();
        for Due { members, condition, tag } in helpers {
            let is_helpful = Term::or(members.iter().map(|used| used.matches(step.event)));
            if are_many {
                let later = step.after.apply(condition);
                if later != *condition {
                    all_stay.push(Term::implies(condition.clone(), later));
                }
                if is_helpful.is(Op::Bottom) {
                    continue;
                }
            }
            self.tag = outer.then(tag);
            let due = staying.with_all(assumption(condition.clone()));
            if !is_helpful.is(Op::Bottom) {
                self.push(step, "FAIR/DEC", due.with_all(assumption(is_helpful)), falls.clone());
            }
            if !are_many {
                let stays = Term::or([step.after.apply(condition), falls.clone()]);
                self.push(step, "FAIR/STAY", due, stays);
            }
        }
        if are_many {
            self.tag = outer;
            self.push(
                step,
                "FAIR/STAY",
                staying,
                Term::implies(falls.negated(), Term::and(all_stay)),
            );
        }
    }
}
