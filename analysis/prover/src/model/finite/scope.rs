//! The elements and numbers that a model may use, and the unknown values that are made of them.

use eventb_logic::{Enumeration, Name, Op, Term, Type, Value, Var};
use indexmap::{IndexMap, IndexSet};
use num_traits::ToPrimitive;

use super::circuit::Bit;
use super::ground::Grounder;
use super::values::{Row, Symbol};
use crate::model::shapes::stated_size;
use crate::terms::binary;

/// The most elements of a carrier set that are told apart, unless it lists them.
const MAX_ELEMENTS: usize = 32;
/// The most numbers that are taken from the constraints.
const MAX_LITERALS: usize = 8;
/// The most rows of a set whose subsets are all written out.
const MAX_BASE: usize = 5;

pub(super) struct Scope {
    pub(super) carriers: IndexMap<Name, Carrier>,
    /// The small ones first.
    pub(super) numbers: Vec<i64>,
    /// The members of a set whose type has too many values to give each a row.
    pub(super) rows: usize,
}

pub(super) struct Carrier {
    pub(super) elements: usize,
    /// The size that the constraints give it, where that is more than its `elements`.
    pub(super) padded: Option<u32>,
    is_listed: bool,
}

impl Scope {
    /// With more `room`, a carrier set gets more elements beside those that have names. One with
    /// many names is likely to need many others.
    pub(super) fn new(vars: &[Var], carriers: &[Name], constraints: &[Term], room: usize) -> Scope {
        let carrier = |set: &Name| {
            let ty = Type::Given(set.clone());
            let mut listings = constraints.iter().filter_map(Enumeration::of);
            let stated = stated_size(&ty, constraints);
            let listed = listings.find(|listed| listed.carrier() == Some(set));
            let elements = match listed {
                Some(listed) => listed.members().count().max(1),
                None => {
                    let named = vars.iter().filter(|var| var.ty == ty).count();
                    let least = if stated <= MAX_ELEMENTS { stated } else { 0 };
                    (named + room + named * room / 4).min(MAX_ELEMENTS).max(least)
                }
            };
            let padded = u32::try_from(stated).ok().filter(|_| stated > elements.max(MAX_ELEMENTS));
            (set.clone(), Carrier { elements, padded, is_listed: listed.is_some() })
        };
        let mut numbers: IndexSet<i64> = (0..=room as i64 + 1).chain([-1]).collect();
        let most = numbers.len() + MAX_LITERALS;
        for constraint in constraints.iter().rev() {
            constraint
                .walk(&mut |part| numbers.extend(part.as_int().and_then(ToPrimitive::to_i64)));
        }
        let mut numbers = Vec::from_iter(numbers.into_iter().take(most));
        numbers.sort_by_key(|number| (*number < 0, number.unsigned_abs()));
        let mut scope =
            Scope { carriers: carriers.iter().map(carrier).collect(), numbers, rows: room };
        // Too few elements for an injection make a pigeonhole problem, which a SAT solver is slow on.
        for (source, target) in constraints.iter().filter_map(injection) {
            let needed = (scope.breadth(source) / 2 + room).min(MAX_ELEMENTS);
            if let Type::Given(set) = target
                && let Some(carrier) = scope.carriers.get_mut(set).filter(|it| !it.is_listed)
            {
                carrier.elements = carrier.elements.max(needed);
            }
        }
        scope
    }

    /// About how many values a name of this type takes.
    pub(super) fn breadth(&self, ty: &Type) -> usize {
        match ty {
            Type::Bool => 2,
            Type::Int => self.numbers.len(),
            Type::Given(set) => self.carriers.get(set).map_or(1, |carrier| carrier.elements),
            Type::Pair(pair) => self.breadth(&pair.0).saturating_mul(self.breadth(&pair.1)),
            _ => usize::MAX,
        }
    }
}

/// The two types of a relation that a constraint makes total and one to one.
fn injection(constraint: &Term) -> Option<(&Type, &Type)> {
    let (Op::In, [relation, space]) = constraint.as_op()? else { return None };
    let (Op::Arrow(arrow), _) = space.as_op()? else { return None };
    relation.ty().as_relation().filter(|_| arrow.total && arrow.injective)
}

impl Grounder<'_> {
    /// All values of a type, if they are few enough. A carrier set has its first few elements.
    pub(super) fn universe(&mut self, ty: &Type) -> Option<Symbol> {
        if let Some(&known) = self.universes.get(ty) {
            return Some(known);
        }
        let scope = self.scope;
        let atoms: Vec<(Value, Bit)> = match ty {
            Type::Bool => [false, true].map(|truth| (Value::Bool(truth), Bit::TRUE)).into(),
            Type::Int => scope.numbers.iter().map(|&n| (Value::int(n), Bit::TRUE)).collect(),
            Type::Given(set) => {
                let Carrier { elements, padded, .. } = *scope.carriers.get(set)?;
                let exist = padded
                    .map_or_else(|| self.ladder(elements, true), |_| vec![Bit::TRUE; elements]);
                (0..).map(|index| Value::element(set.clone(), index)).zip(exist).collect()
            }
            Type::Pair(_) | Type::Set(_) => return self.value(&Term::universe(ty)),
            Type::Data(_) | Type::Pred => return None,
        };
        let rows = atoms.into_iter().map(|(atom, bit)| (self.values.atom(atom), bit)).collect();
        let set = self.values.set(rows);
        self.universes.insert(ty.clone(), set);
        Some(set)
    }

    /// So many bits, of which the first is true and each implies the one before it. The others are
    /// true at first if it `is_high`.
    fn ladder(&mut self, length: usize, is_high: bool) -> Vec<Bit> {
        let mut bits = vec![Bit::TRUE];
        for index in 1..length {
            let choice = self.values.circuit.input();
            bits.push(if is_high { !choice } else { choice });
            self.values.circuit.require(&[bits[index - 1], !bits[index]]);
        }
        bits
    }

    /// The value of a free name. Elements are interchangeable, so a name is an element that an
    /// earlier name is, or else the next.
    pub(super) fn unknown(&mut self, var: &Var) -> Option<Symbol> {
        if let Some(&known) = self.unknowns.get(var) {
            return Some(known);
        } else if matches!(var.ty, Type::Given(_)) {
            let earlier = self.unknowns.iter().filter(|(other, _)| other.ty == var.ty);
            let earlier = Vec::from_iter(earlier.map(|(_, &symbol)| (symbol, Bit::TRUE)));
            let symbol = self.any_atom(&var.ty, earlier.len() + 1)?;
            let taken = self.values.set(earlier);
            for two in self.values.rows(symbol).windows(2) {
                let follows = self.values.contains(taken, two[0].0);
                self.values.circuit.require(&[!two[1].1, follows]);
            }
            return Some(*self.unknowns.entry(var.clone()).or_insert(symbol));
        }
        // Once it is taken, a name that lies within itself has no space.
        let space = self.spaces.remove(&var.name);
        let symbol = self.unbound(|this| this.any_value(&var.ty, space.as_ref()))?;
        if let Some((Op::Arrow(arrow), [domain, _])) = space.as_ref().and_then(Term::as_op)
            && arrow.total
            && arrow.functional
            && domain.free_vars().iter().all(|it| self.unknowns.contains_key(it) && it != var)
            && !self.unknowns.contains_key(var)
        {
            self.domains.insert(var.clone(), domain.clone());
        }
        Some(*self.unknowns.entry(var.clone()).or_insert(symbol))
    }

    fn any_atom(&mut self, ty: &Type, most: usize) -> Option<Symbol> {
        let all = self.universe(ty)?;
        let rows = self.values.rows(all);
        let reached = self.ladder(rows.len().min(most), false);
        for (row, &bit) in rows.iter().zip(&reached) {
            self.values.circuit.require(&[!bit, row.1]);
        }
        self.values.last_reached(&Vec::from_iter(rows.iter().map(|row| row.0)), &reached)
    }

    /// A new unknown value. A set is meant to be in `space`.
    pub(super) fn any_value(&mut self, ty: &Type, space: Option<&Term>) -> Option<Symbol> {
        let element = match ty {
            Type::Set(element) => element,
            Type::Pair(pair) => {
                let (left, right) =
                    (self.any_value(&pair.0, None)?, self.any_value(&pair.1, None)?);
                return Some(self.values.pair(left, right));
            }
            _ => return self.any_atom(ty, usize::MAX),
        };
        let (candidates, is_total) = match (space.and_then(Term::as_op), element.as_pair()) {
            (Some((Op::Arrow(arrow), [from, to])), Some((_, target))) if arrow.functional => {
                let mut rows = self.candidates(from)?;
                for row in &mut rows {
                    let result = self.any_value(target, Some(to))?;
                    row.0 = self.values.pair(row.0, result);
                }
                (rows, arrow.total)
            }
            (Some((Op::Arrow(_), [from, to])), _) => {
                (self.candidates(&binary(Op::Product, from, to))?, false)
            }
            (Some((Op::Pow | Op::Pow1, [whole])), _) => (self.candidates(whole)?, false),
            _ => (self.candidates(&Term::universe(element))?, false),
        };
        let circuit = &mut self.values.circuit;
        let rows = candidates.into_iter().map(|(member, bit)| {
            if is_total {
                return (member, bit);
            }
            let is_chosen = circuit.input();
            circuit.require(&[!is_chosen, bit]);
            (member, is_chosen)
        });
        let rows = rows.collect();
        Some(self.values.set(rows))
    }

    /// The members of a set, or a few unknown ones if they are too many.
    fn candidates(&mut self, set: &Term) -> Option<Vec<Row>> {
        if let Some(rows) = self.listing(set) {
            return Some(rows.to_vec());
        }
        let (ty, count) = (set.ty().element()?, self.scope.rows);
        let row = |_| Some((self.any_value(ty, Some(set))?, self.values.circuit.input()));
        (0..count).map(row).collect()
    }

    pub(super) fn subsets(&mut self, whole: &Term) -> Option<Vec<Row>> {
        let rows = self.listing(whole).filter(|rows| rows.len() <= MAX_BASE)?;
        let subset = |choice: usize| {
            let chosen = (0..rows.len()).filter(|at| choice >> at & 1 == 1).map(|at| rows[at]);
            let members = chosen.clone().map(|row| (row.0, Bit::TRUE)).collect();
            (self.values.set(members), self.values.circuit.all(chosen.map(|row| row.1)))
        };
        Some((0..1 << rows.len()).map(subset).collect())
    }
}
