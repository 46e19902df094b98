//! Names and types in one event, and how it stands to the events it refines.

mod abstraction;
mod actions;
mod witnesses;

use std::sync::Arc;

use eventb_logic::{Event, Fact, Guard, INITIALISATION};
use eventb_syntax::items::{self, NodeId};

pub(crate) use self::abstraction::same_assignment;
pub(crate) use self::witnesses::Witness;
use crate::db::Db;
use crate::declare::{Labels, declare, require_types};
use crate::header::{CheckedHeader, checked_header};
use crate::inclusion::full_event;
use crate::infer::{Expect, check};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind, typed};
use crate::units::EventUnit;

#[derive(Debug, PartialEq, Eq)]
pub struct CheckedEvent {
    /// With all that it inherits. Unless the findings are whole, parts are missing.
    pub event: Arc<Event>,
    /// The events that it refines.
    pub abstracts: Vec<Arc<CheckedEvent>>,
    pub findings: Findings,
    /// The node of the event's name.
    pub node: NodeId,
    /// Where each guard and action is written; `None` if it is inherited or implied.
    pub(crate) guard_nodes: Vec<Option<NodeId>>,
    pub(crate) action_nodes: Vec<Option<NodeId>>,
    /// How many of the actions are written here or in an abstract event, and not implied.
    pub(crate) written_actions: usize,
    /// Each after those that it names.
    pub(crate) witnesses: Vec<Witness>,
}

/// An event on its way to being checked.
struct Checker<'a> {
    item: &'a items::Event,
    header: &'a CheckedHeader,
    scope: Scope<'a>,
    labels: Labels,
    findings: Findings,
    event: Event,
    guard_nodes: Vec<Option<NodeId>>,
    action_nodes: Vec<Option<NodeId>>,
}

#[salsa::tracked]
pub(crate) fn checked_event<'db>(db: &'db dyn Db, unit: EventUnit<'db>) -> Arc<CheckedEvent> {
    let mut findings = Findings::default();
    let (item, header) =
        (full_event(db, unit, &mut findings), checked_header(db, unit.machine(db)));
    let mut checker = Checker {
        item,
        header,
        scope: header.scope(),
        labels: Labels::default(),
        findings,
        event: Event { name: item.name.text.clone(), ..Event::default() },
        guard_nodes: Vec::new(),
        action_nodes: Vec::new(),
    };
    checker.findings.fail_if(item.broken);
    checker.scope.incomplete |= item.broken;
    let abstracts = abstraction::resolve(db, unit, &mut checker.findings);
    checker.relate_to(&abstracts);
    checker.check_guards(&abstracts);
    checker.check_actions();
    let written_actions = checker.event.actions.len();
    checker.complete_initialisation();
    let witnesses = checker.check_witnesses(&abstracts);
    let Checker { findings, event, guard_nodes, action_nodes, .. } = checker;
    Arc::new(CheckedEvent {
        event: Arc::new(event),
        abstracts,
        findings,
        node: item.name.id,
        guard_nodes,
        action_nodes,
        written_actions,
        witnesses,
    })
}

impl Checker<'_> {
    fn is_initialisation(&self) -> bool {
        self.event.name == INITIALISATION
    }

    /// What an action or witness may read, given what it could in an ordinary event.
    fn reads(&self, ordinarily: Reads) -> Reads {
        if self.is_initialisation() { Reads::NoVariable("the initialisation") } else { ordinarily }
    }

    fn check_guards(&mut self, abstracts: &[Arc<CheckedEvent>]) {
        let item = self.item;
        let nodes = item.parameters.iter().map(|word| word.id);
        if let Some(node) = nodes.chain(item.guards.iter().map(|guard| guard.id)).next()
            && self.is_initialisation()
        {
            let message = "the initialisation takes no parameters and no guards".to_owned();
            self.findings.error(node, "illegal-initialisation", message);
        }
        for word in &item.parameters {
            // A parameter that an abstract event has too is the same one, so it keeps its type.
            let mut inherited = abstracts.iter().flat_map(|checked| &checked.event.parameters);
            let ty = inherited.find(|var| var.name == word.text).map(|var| var.ty.clone());
            declare(&mut self.scope, word, SymbolKind::Parameter, ty, &mut self.findings);
        }
        for guard in &item.guards {
            let label = self.labels.claim(guard.label.as_ref(), &mut self.findings);
            let reads = if guard.theorem { Reads::StateAndAbstractState } else { Reads::State };
            let term = check(
                &mut self.scope,
                reads,
                &guard.formula,
                Expect::Predicate,
                &mut self.findings,
            );
            if let (Some(label), Some(term)) = (label, term) {
                let component = self.header.frame.name.clone();
                let fact = Fact { component, owner: Some(self.event.name.clone()), label };
                self.event.guards.push(Guard { fact, term, theorem: guard.theorem });
                self.guard_nodes.push(Some(guard.id));
            }
        }
        require_types(&self.scope, &item.parameters, "a guard", &mut self.findings);
        self.event.parameters = typed(&self.scope.inner, SymbolKind::Parameter).collect();
    }
}
