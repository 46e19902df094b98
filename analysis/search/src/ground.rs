//! Writes out the quantifiers of a violation for one graph, as conjunctions and disjunctions.

mod range;

use eventb_logic::{Deadline, Substitution, Value, Var};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::range::RangeFinder;
use crate::formula::{Id, Node, Violation};
use crate::reader::Reader;

/// The most formulas that are written out.
const MAX_COPIES: usize = 50_000;

/// A violation with no quantifier. The reader has been given a name for each of the values.
#[derive(Default)]
pub(crate) struct Ground {
    pub(crate) violation: Violation,
    pub(crate) values: IndexSet<Value>,
    /// A bound name that has values which might matter and were left out.
    pub(crate) uncovered: Option<Var>,
}

/// Each bound name in scope, with the name of its value.
type Scope = Vec<(Var, Var)>;

struct Grounder<'r, 'a> {
    source: &'r Violation,
    reader: &'r mut Reader<'a>,
    deadline: &'r Deadline,
    ground: Ground,
    copies: FxHashMap<(Id, Scope), Id>,
}

/// `None` if it takes too long or is too large.
pub(crate) fn ground(
    source: &Violation,
    reader: &mut Reader,
    deadline: &Deadline,
) -> Option<Ground> {
    if source.bound.is_empty() {
        return Some(Ground { violation: source.clone(), ..Ground::default() });
    }
    let (ground, copies) = (Ground::default(), FxHashMap::default());
    let mut grounder = Grounder { source, reader, deadline, ground, copies };
    grounder.ground.violation.root = grounder.copy(source.root, &Scope::new())?;
    (!deadline.has_passed()).then_some(grounder.ground)
}

impl Grounder<'_, '_> {
    fn copy(&mut self, id: Id, scope: &Scope) -> Option<Id> {
        if let Some(&copy) = self.copies.get(&(id, scope.clone())) {
            return Some(copy);
        } else if self.copies.len() > MAX_COPIES {
            return None;
        }
        let given =
            || Substitution::from_iter(scope.iter().map(|(var, to)| (var.name.clone(), to.term())));
        let source = self.source;
        let mut one = |part: &Id| self.copy(*part, scope);
        let node = match &source.nodes[id] {
            Node::Atom(atom, truth) => {
                let atom = source.atoms[*atom].with(&given());
                Node::Atom(self.ground.violation.atoms.insert_full(atom).0, *truth)
            }
            Node::Deadlock(truth) => Node::Deadlock(*truth),
            Node::And(parts) => Node::And(parts.iter().map(one).collect::<Option<_>>()?),
            Node::Or(parts) => Node::Or(parts.iter().map(one).collect::<Option<_>>()?),
            Node::Next(inner) => Node::Next(one(inner)?),
            Node::Until(left, right) => Node::Until(one(left)?, one(right)?),
            Node::Release(left, right) => Node::Release(one(left)?, one(right)?),
            Node::Previous { inner, at_start } => {
                Node::Previous { inner: one(inner)?, at_start: *at_start }
            }
            Node::Since(left, right) => Node::Since(one(left)?, one(right)?),
            Node::Trigger(left, right) => Node::Trigger(one(left)?, one(right)?),
            Node::Quantified { is_universal, var, body } => {
                let (reader, deadline) = (&mut *self.reader, self.deadline);
                deadline.check().ok()?;
                let range = RangeFinder::new(source, reader, var, given(), deadline)
                    .range(*body, !is_universal);
                if !range.is_complete {
                    self.ground.uncovered.get_or_insert_with(|| var.clone());
                }
                let instance = |value: Value| {
                    self.ground.values.insert(value.clone());
                    let named = (var.clone(), self.reader.name(value, &var.ty));
                    self.copy(*body, &[&scope[..], &[named]].concat())
                };
                let parts = range.values.into_iter().map(instance).collect::<Option<_>>()?;
                if *is_universal { Node::And(parts) } else { Node::Or(parts) }
            }
        };
        let copy = self.ground.violation.add(node);
        self.copies.insert((id, scope.clone()), copy);
        Some(copy)
    }
}
