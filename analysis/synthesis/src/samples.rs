//! States and steps that candidates are tried on before the prover is asked.

mod steps;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use eventb_animator::StateGraph;
use eventb_logic::{
    Deadline, Evaluator, Event, Machine, Op, Temporal, Term, Type, Undecided, Valuation, Value,
    Var, work,
};
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use self::steps::junction;
use crate::linear::{Linear, small_literal};

const MAX_UNKNOWN: usize = 4;
/// A heavier value is kept only if the state is nearly as heavy. To list what each state lacks of a
/// large carrier set would take the whole search, and much memory.
const LIGHT: usize = 1000;

/// A set of states, by their indices.
pub(crate) type States = FixedBitSet;
/// A term's value in each state; `None` where it has none that we can tell.
pub(crate) type Column<T> = Rc<Vec<Option<T>>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Transition {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// An index into the machine's events.
    pub(crate) event: usize,
    /// The values of the event's parameters, or of as many of the first ones as are known.
    pub(crate) parameters: Vec<Value>,
}

/// States are only ever added, so each term is evaluated once in each.
pub(crate) struct Samples {
    deadline: Deadline,
    variables: Vec<Var>,
    events: Vec<Arc<Event>>,
    /// Values for the carrier sets, the constants and the property's parameters.
    instances: Vec<Valuation>,
    /// An instance's index, and a value for each variable.
    states: IndexSet<(usize, Vec<Value>), FxBuildHasher>,
    pub(crate) steps: IndexSet<Transition, FxBuildHasher>,
    pub(crate) initial: States,
    /// Those that are reachable, or that no candidate invariant can tell from reachable ones.
    pub(crate) admitted: States,
    values: RefCell<FxHashMap<Term, Column<Value>>>,
    integers: RefCell<FxHashMap<Term, Column<i64>>>,
    truths: RefCell<FxHashMap<Term, (usize, Rc<States>)>>,
}

impl Samples {
    pub(crate) fn new(machine: &Machine, deadline: &Deadline) -> Samples {
        Samples {
            deadline: deadline.clone(),
            variables: machine.frame.variables.clone(),
            events: machine.events.clone(),
            instances: Vec::new(),
            states: IndexSet::default(),
            steps: IndexSet::default(),
            initial: States::new(),
            admitted: States::new(),
            values: RefCell::default(),
            integers: RefCell::default(),
            truths: RefCell::default(),
        }
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn instances(&self) -> &[Valuation] {
        &self.instances
    }

    /// The index of an instance, and whether it is new.
    pub(crate) fn add_instance(&mut self, instance: Valuation) -> (usize, bool) {
        if let Some(index) = self.instances.iter().position(|known| *known == instance) {
            return (index, false);
        }
        self.instances.push(instance);
        (self.instances.len() - 1, true)
    }

    pub(crate) fn add_state(&mut self, instance: usize, values: Vec<Value>) -> usize {
        let (index, _) = self.states.insert_full((instance, values));
        self.initial.grow(self.states.len());
        self.admitted.grow(self.states.len());
        index
    }

    /// Admits the states of an instance's graph, and adds its steps.
    pub(crate) fn add_graph(&mut self, instance: usize, graph: &StateGraph) {
        let indices: Vec<usize> =
            graph.states().map(|state| self.add_state(instance, state.to_vec())).collect();
        self.initial.extend(graph.initial().map(|state| indices[state as usize]));
        self.admitted.extend(indices.iter().copied());
        for (state, &from) in indices.iter().enumerate() {
            self.steps.extend(graph.edges(state as u32).iter().map(|edge| Transition {
                from,
                to: indices[edge.target as usize],
                event: edge.event as usize,
                parameters: edge.parameters.to_vec(),
            }));
        }
    }

    /// Adds a state of other samples, with the steps that those have from it.
    pub(crate) fn import(&mut self, others: &Samples, state: usize) -> usize {
        let (instance, values) = others.state(state);
        let (instance, _) = self.add_instance(others.instances[instance].clone());
        let from = self.add_state(instance, values.to_vec());
        for step in others.steps.iter().filter(|step| step.from == state) {
            let to = self.add_state(instance, others.state(step.to).1.to_vec());
            self.steps.insert(Transition { from, to, ..step.clone() });
        }
        from
    }

    /// The index of a state's instance, and the values of its variables.
    pub(crate) fn state(&self, index: usize) -> (usize, &[Value]) {
        let (instance, values) = &self.states[index];
        (*instance, values)
    }

    pub(crate) fn all(&self) -> States {
        States::from_iter(0..self.len())
    }

    /// Evaluates in the states from `start` on. Gives up on a term that is beyond the evaluator,
    /// which may take long to find that out, and on all once the time is up.
    fn each<T>(
        &self,
        term: &Term,
        start: usize,
        read: impl Fn(&mut Evaluator) -> Result<T, Undecided>,
    ) -> Vec<Option<T>> {
        let named: Vec<(usize, &Var)> =
            self.variables.iter().enumerate().filter(|(_, var)| term.mentions(&var.name)).collect();
        let mut evaluators: Vec<Option<Evaluator>> = self.instances.iter().map(|_| None).collect();
        let mut unknown = 0;
        let in_state = |(instance, values): &(usize, Vec<Value>)| {
            if unknown >= MAX_UNKNOWN || self.deadline.has_passed() {
                return None;
            }
            let evaluator = evaluators[*instance]
                .get_or_insert_with(|| Evaluator::new(&self.instances[*instance]));
            named
                .iter()
                .for_each(|(index, var)| evaluator.assign(&var.name, values[*index].clone()));
            let result = read(evaluator);
            unknown += usize::from(matches!(result, Err(Undecided::Unknown)));
            result.ok()
        };
        self.states.iter().skip(start).map(in_state).collect()
    }

    /// The cached column of `term`, with `compute` giving the rows from some index on.
    fn column<T: Clone>(
        &self,
        cache: &RefCell<FxHashMap<Term, Column<T>>>,
        term: &Term,
        compute: impl FnOnce(usize) -> Vec<Option<T>>,
    ) -> Column<T> {
        if let Some(column) = cache.borrow().get(term).filter(|column| column.len() == self.len()) {
            return column.clone();
        }
        let mut column = cache.borrow_mut().remove(term).unwrap_or_default();
        let rows = compute(column.len());
        Rc::make_mut(&mut column).extend(rows);
        cache.borrow_mut().insert(term.clone(), column.clone());
        column
    }

    pub(crate) fn values(&self, term: &Term) -> Column<Value> {
        let light = |evaluator: &mut Evaluator| {
            let value = evaluator.evaluate(term)?;
            let named = self.variables.iter().filter(|var| term.mentions(&var.name));
            let parts = named.filter_map(|var| evaluator.evaluate(&var.term()).ok());
            let is_light = value.weight() <= LIGHT
                || value.weight() / 4 <= parts.map(|part| part.weight()).sum();
            if is_light { Ok(value) } else { Err(Undecided::Unknown) }
        };
        self.column(&self.values, term, |start| self.each(term, start, light))
    }

    pub(crate) fn integers(&self, term: &Term) -> Column<i64> {
        self.column(&self.integers, term, |start| {
            if let Some(value) = small_literal(term) {
                return vec![Some(value); self.len() - start];
            }
            let form = Linear::of(term);
            if form.parts().iter().all(|(part, _)| part != term) {
                return self.combine(&form, start);
            }
            let values = self.each(term, start, |evaluator| evaluator.evaluate(term));
            values.into_iter().map(|value| value?.as_int()?.to_i64()).collect()
        })
    }

    /// The value of `form` in the states from `start` on.
    pub(crate) fn combine(&self, form: &Linear, start: usize) -> Vec<Option<i64>> {
        let mut sums = vec![Some(form.constant); self.len() - start];
        for (term, factor) in form.parts() {
            work::spend(2 + sums.len() as u64 / 8);
            for (sum, value) in sums.iter_mut().zip(&self.integers(term)[start..]) {
                *sum =
                    sum.zip(*value).and_then(|(sum, v)| sum.checked_add(v.checked_mul(*factor)?));
            }
        }
        sums
    }

    /// The states where a predicate is defined and true, whichever step is taken.
    pub(crate) fn satisfying(&self, predicate: &Term) -> Rc<States> {
        work::spend(1);
        let known = self.truths.borrow().get(predicate).cloned();
        let (start, mut states) = known.unwrap_or_default();
        if start < self.len() {
            let set = Rc::make_mut(&mut states);
            set.grow(self.len());
            set.extend(
                (start..).zip(self.truths_from(predicate, start)).filter(|r| r.1).map(|r| r.0),
            );
            self.truths.borrow_mut().insert(predicate.clone(), (self.len(), states.clone()));
        }
        states
    }

    fn truths_from(&self, predicate: &Term, start: usize) -> Vec<bool> {
        if predicate.is_positional() {
            let formula = Temporal::of(predicate);
            return (start..self.len())
                .map(|s| self.truth(&formula, s, None) == Some(true))
                .collect();
        }
        let predicate = &self.unfolded(predicate);
        if let Some((op, [left, right])) = predicate.as_op()
            && *left.ty() == Type::Int
            && let Some(test) = comparison(op)
        {
            let (left, right) = (self.integers(left), self.integers(right));
            let pairs = left[start..].iter().zip(&right[start..]);
            return pairs.map(|(a, b)| a.zip(*b).is_some_and(|(a, b)| test(&a, &b))).collect();
        }
        let truths = self.each(predicate, start, |evaluator| evaluator.holds(predicate));
        truths.into_iter().map(|truth| truth == Some(true)).collect()
    }

    /// Those of `within` where a predicate is defined and true.
    pub(crate) fn filter(&self, within: &States, predicate: &Term) -> States {
        let mut states = within.clone();
        states.intersect_with(&self.satisfying(predicate));
        states
    }

    /// Whether a predicate is true throughout `within`. Stops early, and remembers nothing.
    pub(crate) fn holds_throughout(&self, predicate: &Term, within: &States) -> bool {
        within.ones().rev().all(|state| {
            !self.deadline.has_passed() && self.evaluator(state).holds(predicate) == Ok(true)
        })
    }

    /// `seeds`, and what they reach by the known steps that are `usable`.
    pub(crate) fn closure(
        &self,
        mut seeds: States,
        usable: impl Fn(&Transition) -> bool,
    ) -> States {
        seeds.grow(self.len());
        work::spend((self.len() + self.steps.len()) as u64);
        let mut successors = vec![Vec::new(); self.len()];
        self.steps
            .iter()
            .filter(|step| usable(step))
            .for_each(|step| successors[step.from].push(step.to));
        let mut pending: Vec<usize> = seeds.ones().collect();
        while let Some(state) = pending.pop() {
            pending.extend(successors[state].iter().filter(|&&next| !seeds.put(next)));
        }
        seeds
    }
}

fn comparison(op: Op) -> Option<fn(&i64, &i64) -> bool> {
    Some(match op {
        Op::Eq => i64::eq,
        Op::Ne => i64::ne,
        Op::Lt => i64::lt,
        Op::Le => i64::le,
        Op::Gt => i64::gt,
        Op::Ge => i64::ge,
        _ => return None,
    })
}
