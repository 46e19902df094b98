//! Looks for a violation in the graph of one instance: a path, or a fair loop.

use eventb_animator::{Call, Run};
use eventb_logic::{Deadline, Evaluator, Fairness, Machine, Valuation, Value};

use crate::atom::{Atom, Pattern};
use crate::automaton::Automaton;
use crate::fairness::Ledger;
use crate::formula::{Violation, written};
use crate::ground::{Ground, ground};
use crate::labels::Labels;
use crate::loops::Loops;
use crate::product::{Extent, Product};
use crate::reader::Reader;

pub(crate) enum Finding {
    /// With the values that were tried for bound names.
    Violation(Run, Vec<Value>),
    Nothing,
    /// No violation was found, and none can be ruled out however large the graph grows.
    Doubt(Doubt),
    /// The search was cut short.
    Unfinished,
}

pub(crate) struct Doubt {
    /// A clause in lower case.
    pub(crate) what: String,
    pub(crate) state: Option<u32>,
}

pub(crate) struct ModelChecker<'a> {
    pub(crate) product: Product<'a>,
    values: Vec<Value>,
    doubt: Option<Doubt>,
}

impl<'a> ModelChecker<'a> {
    /// The product may have at most `size` nodes and edges. `None` if it could not even be begun.
    /// `labels` are new, or from an earlier stage of the same graph.
    pub(crate) fn new(
        violation: &Violation,
        reader: &mut Reader<'a>,
        labels: &mut Labels,
        size: usize,
        deadline: &Deadline,
    ) -> Option<ModelChecker<'a>> {
        let Ground { violation, values, uncovered } = ground(violation, reader, deadline)?;
        labels.update(&violation, reader, deadline).ok()?;
        let automaton = Automaton::new(&violation, labels);
        let undecided = labels.undecided.map(|(atom, state)| Doubt {
            what: format!("`{}` is undefined or beyond the evaluator", violation.atoms[atom]),
            state: Some(state),
        });
        let uncovered = uncovered.map(|var| Doubt {
            what: format!("only some values of `{}` could be tried", written(&var)),
            state: None,
        });
        let product = Product::new(reader.graph, automaton, labels, size, deadline);
        Some(ModelChecker {
            product,
            values: Vec::from_iter(values),
            doubt: undecided.or(uncovered),
        })
    }

    pub(crate) fn check(
        self,
        fair: &[Fairness],
        reader: &mut Reader,
        deadline: &Deadline,
    ) -> Finding {
        let ModelChecker { product, values, mut doubt } = self;
        if let Extent::Violated(end) = product.extent {
            return Finding::Violation(product.run(reader.instance, end, &[]), values);
        }
        // The part that was built is worth a look, even if the time ran out on it.
        let deadline = deadline.another(deadline.remaining().max(deadline.allowed() / 4));
        if deadline.cancel.is_cancelled() {
            return Finding::Unfinished;
        }
        let mut loops = Loops::new(&product);
        let Ok(ledger) = Ledger::new(fair, reader, loops.states(), &deadline) else {
            return Finding::Unfinished;
        };
        if ledger.is_undecided || !have_values(fair, reader) {
            let what = "the argument of a fair event has no value".to_owned();
            doubt.get_or_insert(Doubt { what, state: None });
        }
        match (loops.fair_component(&ledger, &deadline), doubt) {
            (Ok(Some(component)), _) => match loops.lasso(&component, &ledger) {
                Some((end, cycle)) => {
                    Finding::Violation(product.run(reader.instance, end, &cycle), values)
                }
                None => Finding::Unfinished,
            },
            (_, Some(doubt)) => Finding::Doubt(doubt),
            (Ok(None), None) if product.extent == Extent::Whole => Finding::Nothing,
            _ => Finding::Unfinished,
        }
    }
}

/// Whether each argument other than `∗` has a value in every state.
fn have_values(fair: &[Fairness], reader: &mut Reader) -> bool {
    fair.iter().all(|Fairness { group, .. }| {
        let mut terms = group.terms();
        terms.all(|term| {
            let states = if reader.is_rigid(term) { 1 } else { usize::MAX };
            term.as_var().is_some_and(|var| group.family.contains(var))
                || (0..reader.graph.states().len().min(states) as u32).all(|state| {
                    reader.enter(state);
                    reader.evaluator.evaluate(term).is_ok()
                })
        })
    })
}

/// The events with constant arguments that a violation or a fair loop may need a step of.
pub(crate) fn wanted_calls(
    violation: &Violation,
    fair: &[Fairness],
    machine: &Machine,
    instance: &Valuation,
) -> Vec<Call> {
    let members = fair.iter().flat_map(|fair| &fair.group.members);
    let patterns = (members.filter_map(|used| Pattern::new(machine, used.clone())))
        .chain(violation.atoms.iter().filter_map(Atom::pattern).cloned());
    let mut evaluator = Evaluator::new(instance);
    let calls = patterns.filter_map(|pattern| pattern.call(&mut evaluator));
    Vec::from_iter(calls.collect::<indexmap::IndexSet<Call>>())
}
