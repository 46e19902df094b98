//! A task of each kind is made to panic, among others that do not.

use std::path::PathBuf;
use std::sync::Arc;

use eventb_prover::Prover;

use super::{Job, Task, Urgency, Worker};
use crate::{Depth, Engine, FileReport, ObligationStatus, Project, PropertyStatus, Settings};

const MODEL: &str = "context C constants n axioms @a n ∈ 1‥2 end
    machine M sees C variables x y invariants @x x ∈ 0‥n @y y ∈ ℤ events
      event INITIALISATION then @a x, y ≔ n, n end
      event down where @g x > 0 then @a x, y ≔ x − 1, y − 1 end
    properties @derived □(x ≥ 0) @explored □(x = 1 ⇒ y > 0) end";

struct Panicking(Arc<dyn Job>);

impl Job for Panicking {
    fn run(&self, _: Worker<'_>, _: Option<&super::Series>) {
        panic!("planted");
    }

    fn give_up(&self, engine: &Engine, panic: Arc<str>) {
        self.0.give_up(engine, panic);
    }
}

/// Settles the model as the command line does, but the first task of this urgency panics.
fn settled(mut victim: Option<Urgency>) -> FileReport {
    let engine = Engine::new(Prover::new(Default::default()), Settings::default());
    let (mut project, path) = (Project::default(), PathBuf::from("m.eventb"));
    project.set_text(&path, MODEL);
    loop {
        let mut report = engine.assess(&project, &path, Depth::Proofs).unwrap();
        if report.tasks.is_empty() {
            assert_eq!(victim, None, "no such task was asked for");
            return report;
        }
        if let Some(task) = report.tasks.iter().find(|task| Some(task.urgency) == victim).cloned() {
            victim = None;
            for same in report.tasks.iter_mut().filter(|other| other.key == task.key) {
                *same = Task { job: Arc::new(Panicking(task.job.clone())), ..same.clone() };
            }
        }
        report.tasks.iter().for_each(|task| engine.run(task, &Default::default()));
    }
}

fn statuses(report: &FileReport) -> Vec<PropertyStatus> {
    report.properties().map(|property| property.status).collect()
}

#[test]
fn a_panic_is_an_error_even_where_every_status_holds() {
    let holding = [PropertyStatus::Proved, PropertyStatus::Checked];
    let sound = settled(None);
    assert!(statuses(&sound) == holding && !sound.has_errors());
    for victim in [Urgency::Axioms, Urgency::Vacuity, Urgency::Glance] {
        let report = settled(Some(victim));
        assert_eq!(statuses(&report), holding, "{victim:?}");
        let told = report.diagnostics.iter().find(|found| found.code == "internal-error");
        assert!(report.has_errors() && told.unwrap().message.contains("planted"), "{victim:?}");
    }
}

#[test]
fn a_panic_in_a_proof_costs_that_obligation_alone() {
    let report = settled(Some(Urgency::Proof));
    let all = report.components.iter().flat_map(|component| &component.obligations);
    let (open, others): (Vec<_>, Vec<_>) =
        all.partition(|own| own.status == ObligationStatus::Open);
    assert!(open.len() == 1 && !others.is_empty() && report.has_errors());
    assert!(others.iter().all(|own| own.status == ObligationStatus::Proved));
}
