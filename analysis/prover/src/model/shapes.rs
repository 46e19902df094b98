//! Finite shapes for the free names, whose only unknowns are numbers, truth values and elements.

use std::sync::Arc;

use eventb_logic::{
    BigInt, Data, Deadline, Enumeration, Evaluator, Name, Op, Substitution, Term, Type, Valuation,
    Value, Var,
};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::encode::{Bounds, Row, possible_members};
use crate::names::{Names, UNKNOWN};
use crate::solver::Reply;
use crate::terms::{binary, boolean, equal, halves, maplet, or};

/// The most rows of a set that is not a total function.
const MAX_OPTIONAL_ROWS: usize = 32;
/// The most unknowns for one level of a value of a datatype.
const MAX_FIELDS: usize = 500;
/// The most elements that a carrier set gets because a constraint asks for them.
const MAX_STATED: usize = 65;

pub(super) struct Shapes<'a> {
    pub(super) bounds: Bounds,
    pub(super) unknowns: IndexSet<Term>,
    /// The shape of each name whose type is a pair or a datatype.
    pub(super) pairs: Substitution,
    /// How much deeper a value of a datatype may get.
    room: usize,
    names: Names,
    deadline: &'a Deadline,
}

impl<'a> Shapes<'a> {
    /// A set of which nothing else is known gets `size` rows.
    pub(super) fn new(
        vars: &[Var],
        carriers: &[Name],
        constraints: &[Term],
        size: usize,
        deadline: &'a Deadline,
    ) -> Self {
        let mut shapes = Shapes {
            bounds: Bounds { width: size + 2, size, ..Bounds::default() },
            unknowns: IndexSet::new(),
            pairs: Substitution::default(),
            room: size,
            names: Names::marked(UNKNOWN),
            deadline,
        };
        carriers.iter().for_each(|set| shapes.shape_carrier(set, constraints));
        let spaces = spaces(constraints);
        for var in vars {
            shapes.shape_name(var, &spaces, &mut Vec::new());
        }
        shapes
    }

    fn shape_carrier(&mut self, set: &Name, constraints: &[Term]) {
        let ty = Type::Given(set.clone());
        let listed = constraints.iter().filter_map(Enumeration::of).find(|listed| {
            listed.carrier() == Some(set)
                && listed.members().all(|member| member.as_var().is_some())
        });
        let members: Vec<Term> = match listed {
            Some(listed) => listed.members().cloned().collect(),
            None => {
                let count = (self.bounds.size + named_elements(&ty, constraints)).max(
                    Some(stated_size(&ty, constraints)).filter(|&n| n <= MAX_STATED).unwrap_or(0),
                );
                (0..count).map(|_| self.value(&ty, None)).collect()
            }
        };
        self.unknowns.extend(members.iter().cloned());
        self.bounds.carriers.insert(set.clone(), members);
    }

    /// Shapes first the sets that this one is declared within.
    fn shape_name(&mut self, var: &Var, spaces: &FxHashMap<Name, Term>, within: &mut Vec<Name>) {
        if self.bounds.sets.contains_key(&var.name) || within.contains(&var.name) {
            return;
        }
        match &var.ty {
            Type::Set(element) => {
                let space = spaces.get(&var.name);
                within.push(var.name.clone());
                for outer in space.iter().flat_map(|space| space.free_vars()) {
                    if outer.ty.element().is_some() {
                        self.shape_name(&outer, spaces, within);
                    }
                }
                within.pop();
                let rows = self.rows(element, space);
                self.bounds.sets.insert(var.name.clone(), rows);
            }
            Type::Pair(_) | Type::Data(_) => {
                let shape = self.value(&var.ty, None);
                self.pairs.insert(var.name.clone(), shape);
            }
            _ => drop(self.unknowns.insert(var.term())),
        }
    }

    /// A new value, which is meant to be in `space`.
    fn value(&mut self, ty: &Type, space: Option<&Term>) -> Term {
        if let Some((left, right)) = ty.as_pair() {
            let left = self.value(left, None);
            return maplet(&left, &self.value(right, None));
        } else if let Some(tree) =
            ty.as_data().filter(|it| it.weight() <= MAX_FIELDS).and_then(|it| self.tree(it))
        {
            return tree;
        }
        let var = self.names.var("v", ty);
        match ty.element() {
            Some(element) => {
                let rows = self.rows(element, space);
                self.bounds.sets.insert(var.name.clone(), rows);
            }
            None => drop(self.unknowns.insert(var.term())),
        }
        var.term()
    }

    /// A choice among the constructors. The room for recursion is shared out among the fields.
    fn tree(&mut self, data: &Arc<Data>) -> Option<Term> {
        let (room, datatype) = (self.room, &data.datatype);
        let all_fields = datatype.constructors.iter().flat_map(|own| &own.fields);
        let branches = all_fields.filter(|field| field.ty.mentions(&datatype.name)).count();
        self.room = match branches {
            0 => room,
            1 => room.saturating_sub(1),
            _ => (room / branches.max(3)).min(room.saturating_sub(1)),
        };
        let mut choice = None;
        for index in data.constructors().filter(|&index| room > 0 || !datatype.recurs_in(index)) {
            let fields = data.fields(index).iter().map(|it| self.value(&it.ty, None)).collect();
            let built = data.construct(index, fields);
            choice = Some(match choice {
                Some(other) => Term::conditional(self.choice(), built, other),
                None => built,
            });
        }
        self.room = room;
        choice
    }

    fn choice(&mut self) -> Term {
        equal(&self.value(&Type::Bool, None), &boolean(true))
    }

    fn rows(&mut self, element: &Type, space: Option<&Term>) -> Vec<Row> {
        let values = match (space.and_then(Term::as_op), element.as_pair()) {
            (Some((Op::Arrow(arrow), [from, to])), Some((_, target))) if arrow.functional => {
                let limit = if arrow.total { usize::MAX } else { MAX_OPTIONAL_ROWS };
                let keys = self.members(from, limit);
                keys.iter().map(|key| maplet(key, &self.value(target, Some(to)))).collect()
            }
            (Some((Op::Arrow(arrow), [from, to])), _) => {
                let mut pairs = self.members(&binary(Op::Product, from, to), MAX_OPTIONAL_ROWS);
                if arrow.total || arrow.surjective {
                    pairs.extend((0..self.bounds.size).map(|_| self.value(element, None)));
                }
                pairs
            }
            (Some((Op::Pow | Op::Pow1, [whole])), _) => self.members(whole, MAX_OPTIONAL_ROWS),
            _ => self.members(&Term::universe(element), MAX_OPTIONAL_ROWS),
        };
        values.into_iter().map(|value| Row { present: self.choice(), value }).collect()
    }

    /// Values for as many members as `set` may have, if that is at most `limit`, or else for a few.
    fn members(&mut self, set: &Term, limit: usize) -> Vec<Term> {
        let ty = set.ty().element().unwrap_or(set.ty());
        match possible_members(set, &self.bounds, self.deadline).filter(|all| all.len() <= limit) {
            Some(all) => {
                let all: IndexSet<Term> = all.into_iter().collect();
                let reuse = |member: Term| {
                    if is_plain(&member) { member } else { self.value(ty, Some(set)) }
                };
                all.into_iter().map(reuse).collect()
            }
            None => (0..self.bounds.size).map(|_| self.value(ty, Some(set))).collect(),
        }
    }

    /// That every element is one of its carrier set's members.
    pub(super) fn closure(&self) -> impl Iterator<Item = Term> {
        self.unknowns.iter().filter_map(|unknown| {
            let Type::Given(set) = unknown.ty() else { return None };
            Some(or(self.bounds.carriers.get(set)?.iter().map(|member| equal(unknown, member))))
        })
    }

    /// The values of `vars`, from the solver's values of the unknowns.
    pub(super) fn read(&self, replies: &[Reply], vars: &[Var]) -> Option<Valuation> {
        let mut elements: FxHashMap<&Name, IndexSet<&str>> = FxHashMap::default();
        let mut scalars = Valuation::default();
        for (unknown, reply) in self.unknowns.iter().zip(replies) {
            let value = match unknown.ty() {
                Type::Given(set) => {
                    let index = elements.entry(set).or_default().insert_full(reply.as_atom()?).0;
                    Value::element(set.clone(), u32::try_from(index).ok()?)
                }
                Type::Int => Value::int(integer(reply)?),
                _ => Value::Bool(reply.as_atom()?.parse().ok()?),
            };
            scalars.insert(unknown.as_var()?.name.clone(), value);
        }
        let mut valuation = Valuation::default();
        for set in self.bounds.carriers.keys() {
            valuation.set_size(set.clone(), u32::try_from(elements.get(set)?.len()).ok()?);
        }
        let mut evaluator = Evaluator::new(&scalars);
        for var in vars {
            valuation.insert(
                var.name.clone(),
                self.evaluate(&self.pairs.apply(&var.term()), &mut evaluator)?,
            );
        }
        Some(valuation)
    }

    fn evaluate(&self, shape: &Term, scalars: &mut Evaluator<'_>) -> Option<Value> {
        if shape.is(Op::Maplet) {
            let (left, right) = halves(shape);
            return Some(Value::pair(
                self.evaluate(&left, scalars)?,
                self.evaluate(&right, scalars)?,
            ));
        } else if let Some((Op::Cond, [condition, then, otherwise])) = shape.as_op() {
            let taken = if scalars.holds(condition).ok()? { then } else { otherwise };
            return self.evaluate(taken, scalars);
        } else if let Some((data, index, fields)) = shape.as_constructed() {
            let fields = fields.iter().map(|field| self.evaluate(field, scalars));
            let name = &data.datatype.constructors[index].name;
            return Value::constructed(name, index, fields.collect::<Option<_>>()?);
        }
        let Some(rows) = shape.as_var().and_then(|var| self.bounds.sets.get(&var.name)) else {
            return scalars.evaluate(shape).ok();
        };
        let mut members = Vec::new();
        for row in rows {
            if scalars.holds(&row.present).ok()? {
                members.push(self.evaluate(&row.value, scalars)?);
            }
        }
        Value::set(members)
    }
}

pub(super) fn integer(reply: &Reply) -> Option<BigInt> {
    match reply.as_list() {
        Some([sign, digits]) if sign.as_atom() == Some("-") => Some(-integer(digits)?),
        _ => reply.as_atom()?.parse().ok(),
    }
}

/// Whether its value can be read off the unknowns.
fn is_plain(term: &Term) -> bool {
    match term.as_op() {
        Some((Op::Maplet | Op::True | Op::False, parts)) => parts.iter().all(is_plain),
        _ => {
            term.as_int().is_some()
                || term.as_constructed().is_some_and(|(_, _, fields)| fields.is_empty())
                || matches!(term.as_var(), Some(var) if !matches!(var.ty, Type::Pair(_) | Type::Set(_) | Type::Data(_)))
        }
    }
}

/// For each set, the most telling set of sets that the constraints put it in.
pub(super) fn spaces(constraints: &[Term]) -> FxHashMap<Name, Term> {
    let rank = |space: &Term| match space.as_op() {
        Some((Op::Arrow(arrow), _)) => 1 + u8::from(arrow.functional) * (1 + u8::from(arrow.total)),
        _ => 0,
    };
    let mut spaces: FxHashMap<Name, Term> = FxHashMap::default();
    for constraint in constraints {
        let within = |whole: &Term| Term::unary(Op::Pow, whole.clone());
        let (parts, space) = match constraint.as_op() {
            Some((Op::In, [part, space])) => (std::slice::from_ref(part), space.clone()),
            Some((Op::SubsetEq | Op::Subset, [part, whole])) => {
                (std::slice::from_ref(part), within(whole))
            }
            Some((Op::Partition, [whole, parts @ ..])) => (parts, within(whole)),
            _ => continue,
        };
        for var in parts.iter().filter_map(Term::as_var) {
            if spaces.get(&var.name).is_none_or(|known| rank(known) < rank(&space)) {
                spaces.insert(var.name.clone(), space.clone());
            }
        }
    }
    spaces
}

/// How many names of type `ty` the constraints may keep apart.
fn named_elements(ty: &Type, constraints: &[Term]) -> usize {
    let mut names = IndexSet::new();
    for constraint in constraints {
        let keeps_apart = match constraint.as_op() {
            Some((Op::Not, [inner])) => inner.is(Op::Eq),
            _ => constraint.is(Op::Partition),
        };
        if keeps_apart {
            names.extend(constraint.free_vars().into_iter().filter(|var| var.ty == *ty));
        }
    }
    names.len().saturating_sub(1)
}

/// The largest number that a constraint compares with the size of a set of `ty`.
pub(super) fn stated_size(ty: &Type, constraints: &[Term]) -> usize {
    let size = |constraint: &Term| match constraint.as_op()? {
        (Op::Eq, [card, n] | [n, card]) | (Op::Le | Op::Lt, [n, card]) if card.is(Op::Card) => {
            let is_of_type = card.children().all(|set| set.ty().element() == Some(ty));
            let n = usize::try_from(n.as_int()?).ok().filter(|_| is_of_type)?;
            n.checked_add(usize::from(constraint.is(Op::Lt)))
        }
        _ => None,
    };
    constraints.iter().filter_map(size).max().unwrap_or(0)
}
