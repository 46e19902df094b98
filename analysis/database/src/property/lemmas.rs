//! The lemmas of a property as the rules take them, with how its machine refines theirs.

use std::sync::Arc;

use eventb_kernel::Assumption;
use eventb_logic::{Convergence, Name};
use eventb_rules::{Abstraction, Lemma, Refiner};

use super::citations::cited;
use super::premises::plan;
use super::{checked_property, earlier, subject};
use crate::db::Db;
use crate::event::{CheckedEvent, checked_event};
use crate::links::links;
use crate::model::whole_machine;
use crate::units::{Component, PropertyUnit, events};

/// `None` if one of them, or a machine that one must be carried through, has an error.
#[salsa::tracked]
pub(super) fn lemmas<'db>(db: &'db dyn Db, unit: PropertyUnit<'db>) -> Option<Vec<Lemma>> {
    let machine = subject(db, unit.component(db))?;
    let property = checked_property(db, unit).property.as_ref()?;
    let mut found: Vec<Lemma> = Vec::new();
    for citation in &property.clauses.using {
        if found.iter().any(|known| known.citation() == *citation) {
            continue;
        } else if citation.machine.is_some() {
            let (top, stated) = cited(db, unit, citation)?;
            let mut lemma = plan(db, stated).as_ref()?.as_lemma();
            lemma.abstraction = Some(abstraction(db, machine, top).clone()?);
            found.push(lemma);
        } else {
            let mut before = earlier(db, unit, machine).into_iter();
            let stated = before.find(|other| *other.label(db) == citation.label)?;
            found.push(plan(db, stated).as_ref()?.as_lemma());
        }
    }
    Some(found)
}

#[salsa::tracked]
fn abstraction<'db>(
    db: &'db dyn Db,
    machine: Component<'db>,
    top: Component<'db>,
) -> Option<Arc<Abstraction>> {
    let chain = std::iter::successors(Some(machine), |own| links(db, *own).machine);
    let mut below: Vec<Component> = chain.take_while(|own| *own != top).collect();
    below.reverse();
    let abstract_machine = whole_machine(db, top).clone()?;
    let mut refiners: Vec<Refiner> = (abstract_machine.events.iter())
        .map(|event| Refiner {
            event: event.name.clone(),
            kept_parameters: event.parameters.iter().map(|own| Some(own.name.clone())).collect(),
            abstracts: vec![event.name.clone()],
            may_stutter: false,
        })
        .collect();
    let mut convergence = NewEvents::default();
    for level in below {
        let all = events(db, level).all.iter().map(|&unit| &**checked_event(db, unit));
        let all: Vec<&CheckedEvent> = all.filter(|own| !own.event.is_initialisation()).collect();
        refiners = all.iter().map(|event| refiner(event, &refiners)).collect();
        convergence.descend(level.name(db), &all);
    }
    let convergence = convergence.finish();
    Some(Arc::new(Abstraction { machine: abstract_machine, refiners, convergence }))
}

/// What an event's steps are at the top, given the same of each event one level `above`.
fn refiner(checked: &CheckedEvent, above: &[Refiner]) -> Refiner {
    let is_refined = |own: &&Refiner| checked.abstracts.iter().any(|it| it.event.name == own.event);
    let refined: Vec<&Refiner> = above.iter().filter(is_refined).collect();
    let mut abstracts: Vec<Name> = refined.iter().flat_map(|own| own.abstracts.clone()).collect();
    abstracts.sort();
    abstracts.dedup();
    let kept = |name: &Name| {
        let name = Some(name.clone());
        name.clone().filter(|_| refined.iter().all(|own| own.kept_parameters.contains(&name)))
    };
    Refiner {
        event: checked.event.name.clone(),
        kept_parameters: checked.event.parameters.iter().map(|own| kept(&own.name)).collect(),
        abstracts,
        may_stutter: refined.is_empty() || refined.iter().any(|own| own.may_stutter),
    }
}

/// Shows level by level that a run cannot end in new events alone. At each level the convergent
/// ones are taken finitely often, which leaves the anticipated ones to the levels below.
#[derive(Default)]
struct NewEvents {
    assumptions: Vec<Assumption>,
    /// Those of the last level that such a run may still take for ever.
    remaining: Vec<Name>,
    has_ordinary: bool,
}

impl NewEvents {
    fn descend(&mut self, machine: &Name, events: &[&CheckedEvent]) {
        let (mut convergent, mut anticipated) = (Vec::new(), Vec::new());
        for CheckedEvent { event, abstracts, .. } in events {
            let remains = abstracts.iter().any(|above| self.remaining.contains(&above.event.name));
            match event.convergence {
                _ if !abstracts.is_empty() && !remains => {}
                Convergence::Convergent => convergent.push(event.name.clone()),
                Convergence::Anticipated => anticipated.push(event.name.clone()),
                Convergence::Ordinary => self.has_ordinary = true,
            }
        }
        self.remaining = anticipated.clone();
        if !convergent.is_empty() {
            let machine = machine.clone();
            self.assumptions.push(Assumption::Convergence { machine, convergent, anticipated });
        }
    }

    fn finish(self) -> Option<Vec<Assumption>> {
        (!self.has_ordinary && self.remaining.is_empty()).then_some(self.assumptions)
    }
}
