//! Says of each invariant that is not proved whether it is false, or only not inductive.

use std::sync::Arc;

use eventb_database::{Purpose, term_text};
use eventb_kernel::Validity;
use eventb_logic::{Machine, Name, Role, Term};
use eventb_search::{Exploration, invariance};
use eventb_syntax::{TextRange, Unit};
use indexmap::IndexMap;

use super::{Assessor, Located};
use crate::derive::support_of_exploration;
use crate::questions::MachineKey;
use crate::reachability::{Induction, InvariantCheck};
use crate::{Depth, InvariantReport, ObligationReport, ObligationStatus, Reachability};

/// For how many invariants of a machine a stronger one is looked for.
const MAX_INDUCTIONS: usize = 2;

struct Suspect<'a> {
    label: &'a Name,
    term: &'a Term,
    range: TextRange,
    /// Whether one of its obligations has a counterexample.
    has_failed: bool,
}

impl Assessor<'_> {
    /// Empty until the obligations and the exploration are done.
    pub(super) fn invariants(
        &mut self,
        at: Located<'_>,
        obligations: &[ObligationReport],
    ) -> Vec<InvariantReport> {
        let Some(machine) = at.model.machine.as_ref().filter(|_| self.depth >= Depth::Proofs)
        else {
            return Vec::new();
        };
        let suspects = suspects(at, machine, obligations);
        let terms = suspects.iter().map(|own| own.term).filter(|term| is_concrete(machine, term));
        let invariants: Vec<Term> = terms.cloned().collect();
        let mut explored = Arc::default();
        if !invariants.is_empty() {
            self.here = at.written.name_range(Unit::Header);
            let question = InvariantCheck { machine: MachineKey(machine.clone()), invariants };
            let Some(answer) = self.ask(question, self.here, || ()) else { return Vec::new() };
            explored = answer;
        }
        let (mut explored, mut inductions) = (explored.iter(), 0);
        let mut reports = Vec::new();
        for suspect in &suspects {
            let found = is_concrete(machine, suspect.term).then(|| explored.next()).flatten();
            let reachability = match found {
                None => Some(Reachability::Unknown(
                    "it names a variable of an abstraction, which no run gives a value".to_owned(),
                )),
                Some(Exploration::Refuted(trace)) => Some(Reachability::Violated(trace.clone())),
                Some(Exploration::Checked { .. }) => self.exhausted(at, suspect),
                Some(Exploration::Unknown { stopped }) => {
                    let unknown = Reachability::Unknown(stopped.clone());
                    inductions += usize::from(suspect.has_failed);
                    match suspect.has_failed && inductions <= MAX_INDUCTIONS {
                        true => self.strengthened(machine, suspect, &suspects, unknown),
                        false => Some(unknown),
                    }
                }
            };
            let Suspect { label, range, .. } = *suspect;
            reports.extend(reachability.map(|reachability| InvariantReport {
                label: label.clone(),
                range,
                reachability,
            }));
        }
        reports.iter().for_each(|report| self.report_invariant(report));
        reports
    }

    /// An exploration counts only if the axioms are well defined, as it does for a property.
    fn exhausted(&mut self, at: Located<'_>, suspect: &Suspect<'_>) -> Option<Reachability> {
        let support = support_of_exploration(self, at.model, &invariance(suspect.term));
        Some(match support.map(|support| support.validity) {
            Ok(Validity::Pending) => return None,
            Ok(Validity::Valid) => Reachability::Holds("they were all explored".to_owned()),
            _ => Reachability::Unknown("the axioms are not shown to be well defined".to_owned()),
        })
    }

    fn strengthened(
        &mut self,
        machine: &Arc<Machine>,
        suspect: &Suspect<'_>,
        suspects: &[Suspect<'_>],
        otherwise: Reachability,
    ) -> Option<Reachability> {
        let frame = &machine.frame;
        let may_help = |term: &&Term| {
            let mut variables = frame.variables.iter();
            is_concrete(machine, term)
                && suspects.iter().all(|own| own.term != *term)
                && variables
                    .all(|var| suspect.term.mentions(&var.name) || !term.mentions(&var.name))
        };
        let others = frame.hypotheses.to_vec().into_iter().filter(|it| it.role == Role::Invariant);
        let question = Induction {
            machine: MachineKey(machine.clone()),
            invariant: suspect.term.clone(),
            beside: others.map(|known| &known.term).filter(may_help).cloned().collect(),
        };
        Some(match &*self.ask(question, suspect.range, || ())? {
            Some(more) => {
                let more = term_text(&Term::and(more.iter().cloned()));
                Reachability::Holds(format!("it is inductive together with {more}"))
            }
            None => otherwise,
        })
    }
}

fn is_concrete(machine: &Machine, term: &Term) -> bool {
    machine.frame.dropped.iter().all(|var| !term.mentions(&var.name))
}

/// The machine's own invariants that some event is not proved to keep; none while one is pending.
fn suspects<'a>(
    at: Located<'a>,
    machine: &'a Machine,
    obligations: &[ObligationReport],
) -> Vec<Suspect<'a>> {
    let mut unproved: IndexMap<&Name, bool> = IndexMap::new();
    for report in obligations.iter().filter(|own| own.status != ObligationStatus::Proved) {
        match (&report.purpose, report.status) {
            (Some(Purpose::Preserves(_)), ObligationStatus::Pending) => return Vec::new(),
            (Some(Purpose::Preserves(label)), status) => {
                *unproved.entry(label).or_default() |= status == ObligationStatus::Failed;
            }
            _ => {}
        }
    }
    let stated = at.model.header.predicates.iter();
    let suspects = stated.filter_map(|own| {
        let has_failed = *unproved.get(&own.label)?;
        let known = machine.frame.hypotheses.newest_first().find(|known| {
            let fact = known.fact.as_ref();
            fact.is_some_and(|fact| fact.label == own.label && fact.component == machine.frame.name)
        })?;
        let range = at.written.range(Unit::Header, own.node);
        Some(Suspect { label: &own.label, term: &known.term, range, has_failed })
    });
    suspects.collect()
}
