//! Puts candidate clauses to the ordinary rules and the prover.

use std::sync::Arc;
use std::time::Duration;

use eventb_logic::{
    Claim, Deadline, Frame, Machine, Name, Property, Sequent, Temporal, Term, Valuation,
};
use eventb_prover::{Budget, Counterexample, Prover, Reason, Verdict};
use eventb_rules::{Lemma, Node, Plan, Premise, Standing, Statement};
use rustc_hash::FxHashSet;

use crate::vocabulary::Distinct;

/// A premise that is not proved.
pub(crate) struct Failure {
    pub(crate) premise: Premise,
    /// The judgement that it belongs to.
    pub(crate) statement: Statement,
    /// The helper invariant that it is about.
    pub(crate) helper: Option<Term>,
    pub(crate) counterexample: Option<Valuation>,
    /// The names that the event's parameters have in it.
    pub(crate) parameters: Vec<Name>,
}

/// The same, as it is shown to the user.
pub(crate) struct Unproved {
    pub(crate) premise: Premise,
    pub(crate) statement: Statement,
    pub(crate) counterexample: Option<Counterexample>,
}

/// Whether its premises are about the variant.
pub(crate) fn is_ranking(statement: &Statement) -> bool {
    matches!(statement, Statement::VarC(..) | Statement::VarD(..) | Statement::VarF(..))
}

/// That a strongly fair event becomes enabled, if the premise says that it is so at once.
fn awaited<'s>(premise: &Premise, statement: &'s Statement) -> Option<&'s Temporal> {
    let Statement::Claim(Claim::Temporal(formula)) = statement else { return None };
    premise.name.ends_with("FAIR/ENABLED").then_some(formula)
}

pub(crate) struct Verifier<'a> {
    pub(crate) machine: &'a Machine,
    /// The machine's, without the invariants that may not be leant on.
    pub(crate) frame: Arc<Frame>,
    /// Those of the user's `using`.
    pub(crate) lemmas: &'a [Lemma],
    /// Those that the search has stated and proved, each after those that it cites.
    pub(crate) invented: Vec<Lemma>,
    pub(crate) prover: &'a Prover,
    /// The time for a premise that stays open, once the clauses are rehearsed and so likely right.
    pub(crate) second_try: Option<Duration>,
    /// The premises that failed before, and are likely to again.
    suspects: FxHashSet<Name>,
}

/// How hard to try one premise.
#[derive(Clone, Copy)]
pub(crate) struct ProofEffort<'a> {
    pub(crate) timeout: Duration,
    pub(crate) counterexample: bool,
    pub(crate) deadline: &'a Deadline,
}

impl ProofEffort<'_> {
    pub(crate) fn without_counterexample(self) -> Self {
        ProofEffort { counterexample: false, ..self }
    }
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(
        machine: &'a Machine,
        lemmas: &'a [Lemma],
        prover: &'a Prover,
    ) -> Verifier<'a> {
        let frame = machine.frame.clone();
        Verifier {
            machine,
            frame,
            lemmas,
            invented: Vec::new(),
            prover,
            second_try: None,
            suspects: Default::default(),
        }
    }

    pub(crate) fn prove(&self, sequent: &Sequent, effort: ProofEffort) -> Verdict {
        if effort.deadline.has_passed() {
            return Verdict::Open(Reason::Timeout);
        }
        let timeout = effort.timeout.min(effort.deadline.remaining());
        let budget = Budget { timeout, counterexample: effort.counterexample };
        self.prover.prove(sequent, &budget, &effort.deadline.cancel)
    }

    pub(crate) fn plan(&self, property: &Property) -> Plan {
        let cited =
            self.invented.iter().filter(|own| property.clauses.using.contains(&own.citation()));
        eventb_rules::plan(
            &self.frame,
            &Arc::new(property.clone()),
            &Vec::from_iter(self.lemmas.iter().chain(cited).cloned()),
            &self.machine.events,
        )
    }

    fn premises(&self, plan: &Plan) -> Vec<Premise> {
        let events = self.machine.all_events();
        let mut premises = plan.machine_premises(self.machine);
        premises.extend(events.flat_map(|event| plan.event_premises(event)));
        premises
    }

    /// Some premise of the property's most natural derivation that is not proved. The helper
    /// invariants come first, as it is no use building on one that does not last.
    pub(crate) fn first_failure(
        &mut self,
        property: &Property,
        effort: ProofEffort,
    ) -> Option<Failure> {
        let plan = self.plan(property);
        let premises = self.premises(&plan);
        self.failure_in(&plan, &premises, |_| Standing::Pending, false, property, effort)
    }

    /// The same for FAIR with REST in place of COVER, where a strongly fair event that is due need
    /// only become enabled. With `owes`, that it does is left to a lemma.
    pub(crate) fn first_lenient_failure(
        &mut self,
        property: &Property,
        owes: bool,
        effort: ProofEffort,
    ) -> Option<Failure> {
        let plan = self.plan(property);
        let premises = self.premises(&plan);
        let covers = premises.iter().filter(|premise| premise.name.ends_with("FAIR/COVER"));
        let mut avoided: FxHashSet<Name> = covers.map(|premise| premise.name.clone()).collect();
        loop {
            let standing = |index: usize| match avoided.contains(&premises[index].name) {
                true => Standing::Unproved,
                false => Standing::Proved,
            };
            let failure = self.failure_in(&plan, &premises, standing, owes, property, effort)?;
            let has_other_way = awaited(&failure.premise, &failure.statement).is_some();
            if !has_other_way || !avoided.insert(failure.premise.name.clone()) {
                return Some(failure);
            }
        }
    }

    /// Tries the derivation that the plan would pick if the premises stood so.
    fn failure_in(
        &mut self,
        plan: &Plan,
        premises: &[Premise],
        standing: impl Fn(usize) -> Standing,
        owes: bool,
        property: &Property,
        effort: ProofEffort,
    ) -> Option<Failure> {
        let derivation = plan.derive(&Vec::from_iter(premises), standing);
        let mut queue: Vec<(usize, &Node, Option<&Term>)> = Vec::new();
        let root = derivation.root();
        queue.extend(root.premises.iter().map(|&index| (index, root, None)));
        for child in &root.children {
            let helper = child.helper.and_then(|index| property.clauses.invariants.get(index));
            child.walk(&mut |node| {
                queue.extend(node.premises.iter().map(|&index| (index, node, helper)))
            });
        }
        queue.retain(|(index, node, _)| {
            !owes || awaited(&premises[*index], &node.statement).is_none()
        });
        queue.sort_by_key(|(index, node, helper)| {
            let is_wd = matches!(node.statement, Statement::WellDefined(..));
            (helper.is_none(), !is_wd, !self.suspects.contains(&premises[*index].name))
        });
        for (index, node, helper) in queue {
            let premise = &premises[index];
            let counterexample = match self.prove(&premise.sequent, effort) {
                Verdict::Proved { .. } => continue,
                Verdict::Failed(found) => Some(found.valuation),
                Verdict::Open(_)
                    if let Some(timeout) = self.second_try.filter(|_| effort.counterexample)
                        && let again = ProofEffort { timeout, counterexample: false, ..effort }
                        && self.is_valid(&premise.sequent, again) =>
                {
                    continue;
                }
                Verdict::Open(_) => None,
            };
            self.suspects.insert(premise.name.clone());
            let event = premise.event.as_ref().and_then(|name| self.machine.event(name));
            let parameters = event.iter().flat_map(|event| plan.apart(event).parameters.clone());
            let parameters = parameters.map(|var| var.name).collect();
            let (premise, statement) = (premise.clone(), node.statement.clone());
            return Some(Failure {
                premise,
                statement,
                helper: helper.cloned(),
                counterexample,
                parameters,
            });
        }
        None
    }

    /// What lemmas have to say of the strongly fair events that may be due while they are disabled.
    pub(crate) fn owed(&self, property: &Property, effort: ProofEffort) -> Distinct<Temporal> {
        let plan = self.plan(property);
        let premises = self.premises(&plan);
        let mut owed = Distinct::default();
        plan.derive(&Vec::from_iter(&premises), |_| Standing::Pending).root().walk(&mut |node| {
            for premise in node.premises.iter().map(|&index| &premises[index]) {
                let formula = awaited(premise, &node.statement);
                owed.extend(formula.filter(|_| !self.is_valid(&premise.sequent, effort)).cloned());
            }
        });
        owed
    }

    /// Whether the property is proved, by any of its derivations, as `check` would try them.
    pub(crate) fn proves(&self, property: &Property, effort: ProofEffort) -> bool {
        let plan = self.plan(property);
        let premises = self.premises(&plan);
        let is_valid = |index: usize| self.is_valid(&premises[index].sequent, effort);
        plan.is_derived(&Vec::from_iter(&premises), is_valid)
    }

    /// The unproved premises of the property's most natural derivation, as far as there is time to
    /// try them. Counterexamples are looked for until one is found.
    pub(crate) fn failures(&self, property: &Property, effort: ProofEffort) -> Vec<Unproved> {
        let plan = self.plan(property);
        let premises = self.premises(&plan);
        let mut own = Vec::new();
        plan.derive(&Vec::from_iter(&premises), |_| Standing::Pending).root().walk(&mut |node| {
            own.extend(
                node.premises.iter().map(|&i| (premises[i].clone(), node.statement.clone())),
            );
        });
        let (mut failed, mut effort) = (Vec::new(), effort);
        for (premise, statement) in own {
            let counterexample = match self.prove(&premise.sequent, effort) {
                Verdict::Proved { .. } => continue,
                Verdict::Failed(found) => Some(found),
                Verdict::Open(_) if effort.deadline.has_passed() => break,
                Verdict::Open(_) => None,
            };
            effort.counterexample &= counterexample.is_none();
            failed.push(Unproved { premise, statement, counterexample });
        }
        failed
    }

    pub(crate) fn is_valid(&self, sequent: &Sequent, effort: ProofEffort) -> bool {
        matches!(self.prove(sequent, effort), Verdict::Proved { .. })
    }
}
