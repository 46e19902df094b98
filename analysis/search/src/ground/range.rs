//! The values of a bound name that can matter.
//!
//! For `∃p·F` those are the values that make F true at some position of the graph, and for `∀p·F`
//! those that make it false. In `∀p·p ∈ S ⇒ ◇Q` they are in S, whether S is a constant or a variable.

use eventb_animator::Width;
use eventb_logic::{Constraints, Deadline, Effort, Substitution, Term, Value, Var};
use indexmap::IndexSet;

use crate::atom::{Atom, Pattern};
use crate::formula::{Id, Node, Violation};
use crate::reader::Reader;

const MAX_VALUES: usize = 256;
/// How many values are tried when they cannot be all.
const SAMPLE: usize = 8;
/// The most formulas that are looked at for one range, which share their parts.
const MAX_VISITS: usize = 10_000;

#[derive(Default)]
pub(super) struct Range {
    pub(super) values: IndexSet<Value>,
    /// Whether no other value can matter.
    pub(super) is_complete: bool,
}

impl Range {
    fn new(values: impl IntoIterator<Item = Value>, is_complete: bool) -> Range {
        let mut range = Range { values: IndexSet::new(), is_complete };
        range.extend(values);
        range
    }

    fn extend(&mut self, values: impl IntoIterator<Item = Value>) {
        for value in values {
            if value.is_canonical()
                && (self.values.len() < MAX_VALUES || self.values.contains(&value))
            {
                self.values.insert(value);
            } else {
                self.is_complete = false;
            }
        }
    }

    /// For what needs either of two things.
    fn or(mut self, other: Range) -> Range {
        self.is_complete &= other.is_complete;
        self.extend(other.values);
        self
    }

    /// For what needs both of two things, so that either range will do.
    fn and(self, other: impl FnOnce() -> Range) -> Range {
        if self.is_complete {
            return self;
        }
        let other = other();
        if other.is_complete { other } else { self.or(other) }
    }
}

pub(super) struct RangeFinder<'r, 'a> {
    source: &'r Violation,
    reader: &'r mut Reader<'a>,
    var: &'r Var,
    /// The values of the names that are bound further out.
    given: Substitution,
    deadline: &'r Deadline,
    /// Whether to use the states and steps, and not only the constants.
    reads_graph: bool,
    visits: usize,
}

impl<'r, 'a> RangeFinder<'r, 'a> {
    pub(super) fn new(
        source: &'r Violation,
        reader: &'r mut Reader<'a>,
        var: &'r Var,
        given: Substitution,
        deadline: &'r Deadline,
    ) -> Self {
        RangeFinder { source, reader, var, given, deadline, reads_graph: false, visits: 0 }
    }

    /// The values for which a formula may have a truth value somewhere.
    pub(super) fn range(mut self, body: Id, truth: bool) -> Range {
        let by_constants = self.support(body, truth);
        let mut range = by_constants.and(|| {
            let by_type = self.solve(&[]);
            if by_type.is_complete {
                return by_type;
            }
            self.reads_graph = true;
            self.support(body, truth).and(|| by_type)
        });
        if !range.is_complete {
            range.values.truncate(4 * SAMPLE);
        }
        range
    }

    fn support(&mut self, id: Id, truth: bool) -> Range {
        self.visits += 1;
        if self.visits > MAX_VISITS {
            return Range::default();
        }
        let source = self.source;
        match &source.nodes[id] {
            Node::Atom(atom, own) => match source.atoms[*atom].with(&self.given) {
                Atom::Predicate(_) => self.conjunction(id, truth),
                Atom::Enabled(pattern) | Atom::Taken(pattern) if *own == truth => {
                    self.on_edges(&pattern)
                }
                _ => Range::default(),
            },
            Node::And(_) if truth => self.conjunction(id, truth),
            Node::Or(_) if !truth => self.conjunction(id, truth),
            Node::And(parts) | Node::Or(parts) => (parts.iter())
                .fold(Range::new([], true), |all, part| all.or(self.support(*part, truth))),
            Node::Previous { at_start, .. } if *at_start == truth => Range::default(),
            // Each of these has a truth value only if this part has it at some position.
            Node::Next(part)
            | Node::Previous { inner: part, .. }
            | Node::Until(_, part)
            | Node::Release(_, part)
            | Node::Since(_, part)
            | Node::Trigger(_, part)
            | Node::Quantified { body: part, .. } => self.support(*part, truth),
            Node::Deadlock(_) => Range::default(),
        }
    }

    /// The predicates of a conjunction are solved together, as `0 ≤ p` and `p < 3` must be.
    fn conjunction(&mut self, id: Id, truth: bool) -> Range {
        let (mut predicates, mut others, mut pending) = (Vec::new(), Vec::new(), vec![id]);
        let mut seen = IndexSet::new();
        while let Some(id) = pending.pop() {
            match (&self.source.nodes[id], truth) {
                _ if !seen.insert(id) => {}
                (Node::And(parts), true) | (Node::Or(parts), false) => {
                    pending.extend(parts.iter().rev());
                }
                (Node::Atom(atom, own), _)
                    if let Atom::Predicate(term) = &self.source.atoms[*atom] =>
                {
                    let term = self.given.apply(term);
                    let term = if *own == truth { term } else { term.negated() };
                    predicates.extend(term.conjuncts().into_iter().cloned());
                }
                _ => others.push(id),
            }
        }
        if !self.reads_graph {
            predicates = self.only(&predicates, |term| self.reader.is_rigid(term));
        }
        let mut range = Range::default();
        if predicates.iter().any(|term| term.mentions(&self.var.name)) {
            range = self.solve(&predicates);
            // A name that is bound further in may have endless values, though this one has few.
            let count = predicates.len();
            predicates =
                self.only(&predicates, |it| self.unknowns(std::slice::from_ref(it)).len() == 1);
            if predicates.len() < count && !predicates.is_empty() {
                range = range.and(|| self.solve(&predicates));
            }
        }
        others.into_iter().fold(range, |range, id| range.and(|| self.support(id, truth)))
    }

    /// Predicates are read from left to right, so no value is ruled out by one that follows a
    /// predicate which is left out and may be undefined for it.
    fn only(&self, predicates: &[Term], keep: impl Fn(&Term) -> bool) -> Vec<Term> {
        let is_safe = |term: &Term| !term.may_be_undefined() || !term.mentions(&self.var.name);
        let readable = predicates.iter().take_while(|term| keep(term) || is_safe(term));
        readable.filter(|term| keep(term)).cloned().collect()
    }

    /// The name itself, then those in the predicates that are bound further in.
    fn unknowns(&self, predicates: &[Term]) -> Vec<Var> {
        let free = predicates.iter().flat_map(Term::free_vars);
        let inner = free.filter(|var| self.source.bound.contains(var));
        Vec::from_iter([self.var.clone()].into_iter().chain(inner).collect::<IndexSet<Var>>())
    }

    /// The values that satisfy predicates at some position.
    fn solve(&mut self, predicates: &[Term]) -> Range {
        let constraints = Constraints::new(&self.unknowns(predicates), predicates);
        let effort = Effort { exhaustive: MAX_VALUES, breadth: SAMPLE, ..Width::Full.effort() };
        let here = |reader: &mut Reader| {
            let solved = reader.evaluator.solve(&constraints, &effort);
            let values = solved.found.into_iter().filter_map(|values| values.into_iter().next());
            Range::new(values, solved.complete && !solved.undefined && !solved.looked_ahead)
        };
        let reader = &mut *self.reader;
        let reads_steps = predicates.iter().any(Term::has_primes);
        if predicates.iter().all(|term| reader.is_rigid(term)) {
            return here(reader);
        }
        let mut range = Range::new([], true);
        for state in 0..reader.graph.states().len() as u32 {
            if self.deadline.has_passed() || (!range.is_complete && range.values.len() >= SAMPLE) {
                return Range { is_complete: false, ..range };
            }
            reader.enter(state);
            if !reads_steps {
                range = range.or(here(reader));
                continue;
            }
            for target in reader.targets(state) {
                reader.look_ahead(target);
                range = range.or(here(reader));
            }
        }
        range
    }

    /// An event that is enabled or taken has an edge, in a graph that is complete.
    fn on_edges(&self, pattern: &Pattern) -> Range {
        match pattern.positions_of(&self.var.term()).first() {
            Some(&at) if self.reads_graph => {
                Range::new(self.reader.arguments(pattern.event, at).cloned(), true)
            }
            _ => Range::default(),
        }
    }
}
