//! Carries a lemma of an abstraction down to a refinement.
//!
//! Dropping the steps of new events from a concrete trace gives a run of the abstraction. The lemma
//! holds of that run if it is a whole trace and is fair as the lemma assumes. It then holds of the
//! concrete trace too, provided that it does not count steps.

use std::sync::Arc;

use eventb_kernel::Assumption;
use eventb_logic::Judgement::Convergent;
use eventb_logic::{
    Claim, EventGroup, EventUse, Fairness, Machine, Modal, Name, Shape, Strength, Substitution,
    Temporal, Term, Trigger, Var,
};

use super::Instance;
use crate::Statement;
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::schema::Tag;
use crate::timers::match_terms;

/// An abstract machine, and how the events of a refinement stand to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abstraction {
    pub machine: Arc<Machine>,
    /// One for each event of the refinement, other than the initialisation.
    pub refiners: Vec<Refiner>,
    /// What shows, by Event-B's own obligations, that new events cannot follow one another for
    /// ever; `None` if one of them is not declared convergent.
    pub convergence: Option<Vec<Assumption>>,
}

/// A concrete event, by what its steps are in the abstraction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refiner {
    pub event: Name,
    /// Its parameters in order; `None` for one that is not the abstract parameter of that name.
    pub kept_parameters: Vec<Option<Name>>,
    /// The abstract events of which its steps may be steps.
    pub abstracts: Vec<Name>,
    /// Whether a step of it may leave the abstraction as it is. That of a new event always does.
    pub may_stutter: bool,
}

impl Abstraction {
    /// The concrete steps that are surely steps of `used`, and whether there can be no others.
    fn steps_of(&self, used: &EventUse) -> (Vec<EventUse>, bool) {
        let parameters = self.machine.event(&used.event).map_or(&[][..], |own| &own.parameters);
        let translate = |refiner: &Refiner| {
            (refiner.abstracts.len() == 1 && !refiner.may_stutter).then_some(())?;
            let mut arguments = vec![None; refiner.kept_parameters.len()];
            for (parameter, value) in parameters.iter().zip(&used.arguments) {
                if value.is_some() {
                    let mut kept = refiner.kept_parameters.iter();
                    let index = kept.position(|own| own.as_ref() == Some(&parameter.name))?;
                    arguments[index] = value.clone();
                }
            }
            Some(EventUse::new(refiner.event.clone(), arguments))
        };
        let related = self.refiners.iter().filter(|own| own.abstracts.contains(&used.event));
        let steps: Vec<Option<EventUse>> = related.map(translate).collect();
        (steps.iter().flatten().cloned().collect(), steps.iter().all(Option::is_some))
    }

    /// What a claim about the abstraction says of concrete traces, or why it says nothing.
    pub(super) fn carried(&self, claim: &Claim, variables: &[Var]) -> Result<Claim, String> {
        let formula = match claim {
            Claim::Temporal(formula) => formula.to_term(),
            Claim::Judgement(Convergent(p)) => {
                Temporal::of(&p.negated()).eventually().always().to_term()
            }
            Claim::Judgement(_) => {
                return Err("of the judgements, only conv holds on in a refinement".into());
            }
        };
        let is_variable = |name: &str| variables.iter().any(|var| var.name == name);
        let formula = formula.with_binders_apart(&is_variable).with_guards(&self.machine.events);
        let formula = formula.ok_or("it names an event that its machine lacks")?;
        let counts = |modal| matches!(modal, Modal::Next | Modal::Previously);
        if formula.has_modal(&counts) || formula.has_primes() {
            return Err("it counts steps, and a refinement puts steps in between".into());
        } else if !formula.has_modal(&|modal| modal == Modal::Occurs) {
            return Ok(Claim::Temporal(Temporal::of(&formula)));
        }
        // A new event's step is no abstract one. So a trigger that it meets must not need that.
        let normal = Temporal::of(&formula).normal_form(variables);
        match Shape::of(&normal) {
            Shape::Response { trigger, hold: None, goal }
                if trigger.recurs
                    && is_about_one_step(&Temporal::of(&trigger.condition()), Some(true))
                    && is_about_one_step(&Temporal::of(&goal), None) =>
            {
                Ok(Claim::Temporal(Temporal::of(&self.renamed(&normal.to_term())?)))
            }
            Shape::Response { trigger, hold: None, goal }
                if !trigger.condition().is_modal()
                    && is_about_one_step(&Temporal::of(&goal), None) =>
            {
                Ok(Claim::Temporal(Temporal::of(&self.renamed(&normal.to_term())?)))
            }
            _ => Err("it says which step is taken, and a refinement puts steps in between".into()),
        }
    }

    /// The formula with the refining events for each abstract one.
    fn renamed(&self, term: &Term) -> Result<Term, String> {
        if let Some(used) = EventUse::of(term) {
            return match self.steps_of(&used) {
                (steps, true) => Ok(Term::or(steps.iter().map(EventUse::occurs))),
                (_, false) => Err(format!(
                    "the steps of `{used}` cannot be told here, as an event merges it or drops its \
                     parameter"
                )),
            };
        }
        let mut refusal = None;
        let renamed = term.map_children(|child| match child.is_modal() {
            true => self.renamed(child).unwrap_or_else(|reason| {
                refusal = Some(reason);
                child.clone()
            }),
            false => child.clone(),
        });
        refusal.map_or(Ok(renamed), Err)
    }
}

/// Whether it speaks of one position alone. With a `sign`, also whether each `[e]` in it has that.
fn is_about_one_step(formula: &Temporal, sign: Option<bool>) -> bool {
    use Temporal::*;
    let opposite = sign.map(|sign| !sign);
    match formula {
        State(_) => true,
        Occurs(_) => sign != Some(false),
        Not(inner) => is_about_one_step(inner, opposite),
        Implies(a, b) => is_about_one_step(a, opposite) && is_about_one_step(b, sign),
        And(_) | Or(_) | ForAll(..) | Exists(..) => {
            formula.operands().into_iter().all(|part| is_about_one_step(part, sign))
        }
        _ => false,
    }
}

impl<'a> Planner<'a> {
    /// What must hold for an abstraction's lemma to hold here; nothing for any other lemma.
    pub(super) fn carry(&mut self, instance: &Instance<'a>) -> Vec<Goal> {
        let Some(abstraction) = &instance.lemma.abstraction else { return Vec::new() };
        let key = (instance.lemma.name(), instance.fair.clone());
        if let Some(goals) = self.carried.get(&key) {
            return goals.clone();
        }
        // A lemma must not help to carry itself.
        let (cited, lemmas) = (std::mem::take(&mut self.cited), self.lemmas.clone());
        self.lemmas.retain(|other| other.lemma.abstraction.is_none());
        let tag = Tag::default().with(instance.lemma.name());
        let mut goals = vec![self.whole(abstraction, &tag)];
        for (n, fair) in (1..).zip(&instance.fair) {
            goals.push(self.as_fair(abstraction, fair, &tag.with(format!("fair{n}"))));
        }
        (self.cited, self.lemmas) = (cited, lemmas);
        self.carried.insert(key, goals.clone());
        goals
    }

    /// Again and again an old event is taken, or the abstraction is deadlocked: by the new events'
    /// convergence and dlf(the abstraction can move), or else by conv.
    fn whole(&mut self, abstraction: &Abstraction, tag: &Tag) -> Goal {
        let can_move = Term::or(abstraction.machine.events.iter().map(|event| event.enabled()));
        let mut ways = Vec::new();
        if let Some(assumptions) = abstraction.convergence.clone().filter(|_| !self.is_extended()) {
            ways.push(Way {
                assumptions,
                subgoals: vec![self.dlf(&can_move, tag)],
                ..Way::default()
            });
        }
        let old = abstraction.refiners.iter().filter(|refiner| !refiner.may_stutter);
        let is_old = Term::or(old.map(|own| EventUse::whole(own.event.clone()).occurs()));
        let stutters = self.convergent(&Term::and([can_move, is_old.negated()]), tag);
        ways.push(Way { subgoals: vec![stutters], ..Way::default() });
        Goal::new(Statement::Whole(abstraction.machine.frame.name.clone()), ways).aside()
    }

    /// The run is fair to X, with the abstract guards for enabled(X) and the refining events for [X].
    ///
    /// It is enough that the claim is fair to refining events that are enabled whenever X is. For
    /// weak fairness so is conv(enabled(X) ∧ ¬[X]). For strong fairness it is enough that after X
    /// is enabled, it is taken or a strongly fair refining event is enabled.
    fn as_fair(&mut self, abstraction: &Abstraction, asked: &Fairness, tag: &Tag) -> Goal {
        let statement = Statement::AsFair(abstraction.machine.frame.name.clone(), asked.clone());
        let (_, renaming) = self.fix_arbitrary(&asked.group.family);
        let group = asked.group.map_terms(|term| renaming.apply(term));
        let Some(enabled) = group.enabled().with_guards(&abstraction.machine.events) else {
            return Goal::new(statement, Vec::new());
        };
        let steps: Vec<EventUse> =
            group.members.iter().flat_map(|member| abstraction.steps_of(member).0).collect();
        let taken = Term::or(steps.iter().map(EventUse::occurs));
        let (mut weak, mut strong) = (Vec::new(), Vec::new());
        for declared in &self.property.fair {
            let list = if declared.strength == Strength::Weak { &mut weak } else { &mut strong };
            list.extend(self.among(&declared.group, &steps).map(|own| own.enabled()));
        }
        let strong = (!strong.is_empty()).then(|| Term::or(strong));
        weak.retain(|_| asked.strength == Strength::Weak);
        let mut premises: Vec<Goal> =
            strong.iter().chain(&weak).map(|own| self.implication(&enabled, own, tag)).collect();
        let relieved = Term::or([taken].into_iter().chain(strong));
        premises.push(match asked.strength {
            Strength::Weak => self.convergent(&Term::and([enabled, relieved.negated()]), tag),
            Strength::Strong => {
                let trigger = Trigger { recurs: true, condition: Some(enabled) };
                self.temporal(&trigger.promises(Temporal::of(&relieved).eventually()), tag)
            }
        });
        let way = |premise| Way { subgoals: vec![premise], ..Way::default() };
        Goal::new(statement, premises.into_iter().map(way).collect()).aside()
    }

    /// An instance of a group that the claim is fair to, all of whose members are among `steps`.
    fn among(&self, declared: &EventGroup, steps: &[EventUse]) -> Option<EventGroup> {
        let mut values = Vec::new();
        for member in &declared.members {
            values = steps.iter().find_map(|step| {
                // The member may fix more parameters than the step does.
                let arguments = member.arguments.iter().zip(&step.arguments);
                let shared = arguments.map(|(own, other)| other.as_ref().and(own.clone()));
                let pattern = EventUse::new(member.event.clone(), shared).occurs();
                let mut more = values.clone();
                match_terms(&declared.family, &pattern, &step.occurs(), &mut more).then_some(more)
            })?;
        }
        let is_fixed = values.len() == declared.family.len()
            && values.iter().all(|(_, value): &(Name, Term)| value.is_rigid(&self.changing));
        let choice = Substitution::from_iter(values);
        let members = declared.map_terms(|term| choice.apply(term)).members;
        is_fixed.then_some(EventGroup { family: Vec::new(), members })
    }
}
