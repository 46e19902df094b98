//! What the state graph gives the history machine: the reachable states, and a rank for each.

use eventb_animator::{Limits, Ranks, StateGraph, instances};
use eventb_logic::{Cancel, Enumeration, Term, Valuation, Value, Var, holds};
use eventb_prover::Prover;

use crate::Original;
use crate::reduction::Settle;
use crate::terms::tuple;

/// The most states, of all instances together, that a history machine lists.
const MAX_STATES: usize = 2000;

pub(crate) struct Table {
    /// The constants that differ between instances, then the variables.
    pub(crate) columns: Vec<Var>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    pub(crate) state: Term,
    /// Whether it is outside the predicate and has a successor.
    pub(crate) is_passing: bool,
    /// The most passing states on any path from it.
    pub(crate) rank: i64,
}

pub(crate) fn table(
    original: &Original,
    settle: &Settle,
    prover: &Prover,
    cancel: &Cancel,
) -> Result<Table, String> {
    let (machine, limits) = (&original.machine, Limits { states: MAX_STATES, ..Limits::default() });
    let all = instances(machine, Some(&original.property), prover, &limits, cancel);
    let (Some(first), true) = (all.found.first(), all.complete) else {
        return Err(match all.complete {
            true => "no values of the constants satisfy the axioms".to_owned(),
            false => {
                "the history machine lists every reachable state, but the axioms allow the sets \
                      and constants more values than can be listed; fix them in a context"
                    .to_owned()
            }
        });
    };
    let constants = machine.frame.statics.constants.iter().chain(&original.property.parameters);
    let is_fixed =
        |var: &&Var| all.found.iter().all(|other| other.get(&var.name) == first.get(&var.name));
    let (fixed, varying): (Vec<&Var>, Vec<&Var>) = constants.partition(is_fixed);
    let varying = varying.into_iter().filter(|var| is_read(original, var));
    let columns: Vec<Var> = varying.chain(&machine.frame.variables).cloned().collect();
    let names = element_names(original, &fixed, first);
    let mut rows = Vec::new();
    for instance in &all.found {
        let graph = StateGraph::explore(machine, instance, &limits, cancel);
        if !graph.is_complete() || rows.len() + graph.states().len() > MAX_STATES {
            return Err(format!(
                "the history machine lists every reachable state, but these could not be listed: \
                 there are more than {MAX_STATES}, or an event has endless choices or is ill defined"
            ));
        }
        let explored = Explored {
            original,
            settle,
            instance,
            graph: &graph,
            columns: &columns,
            names: &names,
        };
        rows.extend(explored.rows()?);
    }
    Ok(Table { columns, rows })
}

/// Whether an event or the claim mentions a constant.
fn is_read(original: &Original, constant: &Var) -> bool {
    let of_events = original.machine.all_events().flat_map(|event| event.terms());
    of_events.chain(original.property.claim.states()).any(|term| term.mentions(&constant.name))
}

/// The constants that may stand for their values: first those that an axiom lists as members of a
/// set, then those that are read. Any other has the value it has by chance.
fn element_names(original: &Original, fixed: &[&Var], instance: &Valuation) -> Valuation {
    let axioms = original.machine.frame.statics.axioms.newest_first();
    let enumerations = axioms.flat_map(|axiom| axiom.term.conjuncts()).filter_map(Enumeration::of);
    let listed =
        Vec::from_iter(enumerations.flat_map(Enumeration::members).filter_map(Term::as_var));
    let mut names = Valuation::default();
    let read = fixed.iter().filter(|var| is_read(original, var));
    for var in fixed.iter().filter(|var| listed.contains(var)).chain(read) {
        if let Some(value) = instance.get(&var.name) {
            names.insert(var.name.clone(), value.clone());
        }
    }
    names
}

/// The complete graph of one instance.
struct Explored<'a> {
    original: &'a Original,
    settle: &'a Settle,
    instance: &'a Valuation,
    graph: &'a StateGraph,
    columns: &'a [Var],
    names: &'a Valuation,
}

impl Explored<'_> {
    fn rows(&self) -> Result<Vec<Row>, String> {
        let states = 0..self.graph.states().len() as u32;
        let passing: Vec<bool> =
            states.clone().map(|state| self.is_passing(state)).collect::<Result<_, _>>()?;
        let rows = states.zip(self.ranks(&passing)?).zip(&passing);
        rows.map(|((state, rank), &is_passing)| {
            Ok(Row { state: self.term(state)?, is_passing, rank })
        })
        .collect()
    }

    fn valuation(&self, state: u32) -> Valuation {
        let mut valuation = self.instance.clone();
        for (var, value) in
            self.original.machine.frame.variables.iter().zip(self.graph.state(state))
        {
            valuation.insert(var.name.clone(), value.clone());
        }
        valuation
    }

    fn values(&self, state: u32) -> impl Iterator<Item = (&Var, Value)> {
        let valuation = self.valuation(state);
        self.columns.iter().filter_map(move |var| Some((var, valuation.get(&var.name)?.clone())))
    }

    fn show(&self, state: u32) -> String {
        let equations = self
            .values(state)
            .map(|(var, value)| format!("{} = {}", var.name, self.names.show(&value)));
        equations.collect::<Vec<_>>().join(", ")
    }

    fn term(&self, state: u32) -> Result<Term, String> {
        let terms = self.values(state).map(|(var, value)| self.names.to_term(&value, &var.ty));
        terms.collect::<Option<Vec<_>>>().map(tuple).ok_or_else(|| {
            let state = self.show(state);
            format!("the reachable state {state} cannot be written down: a value in it has no name")
        })
    }

    fn is_passing(&self, state: u32) -> Result<bool, String> {
        let within = &self.settle.within;
        let Ok(is_within) = holds(within, &self.valuation(state)) else {
            return Err(format!(
                "`{within}` cannot be evaluated in the reachable state {}",
                self.show(state)
            ));
        };
        let is_deadlock = self.graph.edges(state).is_empty();
        if !is_within && is_deadlock && self.settle.at_deadlocks {
            return Err(format!(
                "the machine can deadlock outside `{within}`, with {}",
                self.show(state)
            ));
        }
        Ok(!is_within && !is_deadlock)
    }

    fn ranks(&self, passing: &[bool]) -> Result<Vec<i64>, String> {
        let edges = (0..passing.len()).flat_map(|from| {
            let edges = self.graph.edges(from as u32).iter();
            edges.map(move |edge| (from, edge.target as usize, passing[from]))
        });
        let Ranks { rank, component } = Ranks::new(passing.len(), edges.clone());
        let recurring =
            edges.filter(|&(from, to, is_passing)| is_passing && component[from] == component[to]);
        match recurring.map(|(from, ..)| from).min_by_key(|&state| component[state]) {
            None => Ok(rank),
            Some(state) => Err(format!(
                "the machine need not stay in `{}` for good: it can come back to {} again and again",
                self.settle.within,
                self.show(state as u32)
            )),
        }
    }
}
