//! Values that depend on the bits of a circuit.

use std::rc::Rc;

use eventb_logic::Value;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Bit, Circuit};

/// Values of the same shape have the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol(u32);

/// A value, and the condition under which it counts.
pub(super) type Row = (Symbol, Bit);
/// In order, each symbol once. Two symbols may yet have the same value.
pub(super) type Rows = Rc<[Row]>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    /// A number, a truth value or an element.
    Atom(Value),
    /// One of some atoms, or none if it is not defined.
    OneOf(Rows),
    Pair(Symbol, Symbol),
    Set(Rows),
}

/// What of a shape depends on no bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fixity {
    Nothing,
    /// The values of its rows, but not whether they count.
    Members,
    All,
}

pub(super) struct Values<'a> {
    pub(super) circuit: Circuit<'a>,
    shapes: IndexSet<Shape, FxBuildHasher>,
    fixity: Vec<Fixity>,
    equalities: FxHashMap<(Symbol, Symbol), Bit>,
    memberships: FxHashMap<(Symbol, Symbol), Bit>,
    /// How many rows have been looked at.
    pub(super) work: u64,
}

impl<'a> Values<'a> {
    pub(super) fn new(circuit: Circuit<'a>) -> Values<'a> {
        let (shapes, fixity, equalities, memberships) = Default::default();
        Values { circuit, shapes, fixity, equalities, memberships, work: 0 }
    }

    fn symbol(&mut self, shape: Shape) -> Symbol {
        let fixity = match &shape {
            Shape::Pair(left, right) if !self.is_fixed(*left) || !self.is_fixed(*right) => {
                Fixity::Nothing
            }
            Shape::Set(rows) if rows.iter().any(|row| !self.is_fixed(row.0)) => Fixity::Nothing,
            Shape::Set(rows) if rows.iter().any(|row| row.1 != Bit::TRUE) => Fixity::Members,
            Shape::OneOf(_) => Fixity::Members,
            _ => Fixity::All,
        };
        let (index, is_new) = self.shapes.insert_full(shape);
        self.fixity.extend(is_new.then_some(fixity));
        Symbol(index as u32)
    }

    fn shape(&self, symbol: Symbol) -> &Shape {
        &self.shapes[symbol.0 as usize]
    }

    fn is_fixed(&self, symbol: Symbol) -> bool {
        self.fixity[symbol.0 as usize] == Fixity::All
    }

    /// `None` for an infinite set or a value of a datatype.
    pub(super) fn constant(&mut self, value: &Value) -> Option<Symbol> {
        Some(match value {
            Value::Pair(pair) => {
                let (left, right) = (self.constant(&pair.0)?, self.constant(&pair.1)?);
                self.pair(left, right)
            }
            Value::Set(members) => {
                let rows = members.iter().map(|member| Some((self.constant(member)?, Bit::TRUE)));
                let rows = rows.collect::<Option<_>>()?;
                self.set(rows)
            }
            Value::Symbolic(_) | Value::Data(_) => return None,
            _ => self.atom(value.clone()),
        })
    }

    pub(super) fn atom(&mut self, value: Value) -> Symbol {
        self.symbol(Shape::Atom(value))
    }

    pub(super) fn pair(&mut self, left: Symbol, right: Symbol) -> Symbol {
        self.symbol(Shape::Pair(left, right))
    }

    pub(super) fn halves(&self, pair: Symbol) -> (Symbol, Symbol) {
        match *self.shape(pair) {
            Shape::Pair(left, right) => (left, right),
            _ => (pair, pair),
        }
    }

    pub(super) fn number(&self, atom: Symbol) -> Option<i64> {
        let Shape::Atom(value) = self.shape(atom) else { return None };
        value.as_int()?.to_i64()
    }

    /// The members of a set, or the atoms that a value may be.
    pub(super) fn rows(&mut self, symbol: Symbol) -> Rows {
        let rows = match self.shape(symbol) {
            Shape::OneOf(rows) | Shape::Set(rows) => rows.clone(),
            Shape::Atom(_) | Shape::Pair(..) => Rc::new([(symbol, Bit::TRUE)]),
        };
        self.work += rows.len() as u64;
        rows
    }

    /// Spells out the choices among atoms, and joins the rows of each symbol.
    fn merged(&mut self, rows: Vec<Row>) -> Rows {
        let mut plain = Vec::with_capacity(rows.len());
        for (symbol, bit) in rows.into_iter().filter(|row| row.1 != Bit::FALSE) {
            if matches!(self.shape(symbol), Shape::OneOf(_)) {
                let cases = self.rows(symbol);
                plain.extend(cases.iter().map(|case| (case.0, self.circuit.all([bit, case.1]))));
            } else {
                plain.push((symbol, bit));
            }
        }
        plain.sort_unstable();
        let joined = (plain.chunk_by(|a, b| a.0 == b.0))
            .map(|same| (same[0].0, self.circuit.any(same.iter().map(|row| row.1))));
        joined.filter(|row| row.1 != Bit::FALSE).collect()
    }

    pub(super) fn set(&mut self, rows: Vec<Row>) -> Symbol {
        let rows = self.merged(rows);
        self.symbol(Shape::Set(rows))
    }

    /// The value of the row that counts, where no two that count differ. `None` without rows.
    pub(super) fn select(&mut self, mut rows: Vec<Row>) -> Option<Symbol> {
        let last = rows.last()?.0;
        rows.retain(|row| self.circuit.settled(row.1) != Bit::FALSE);
        if rows.iter().all(|row| row.0 == rows[0].0) {
            return Some(rows.first().map_or(last, |row| row.0));
        }
        Some(match self.shape(last) {
            Shape::Atom(_) | Shape::OneOf(_) => {
                let cases = self.merged(rows);
                self.symbol(Shape::OneOf(cases))
            }
            Shape::Pair(..) => {
                let halves = rows.iter().map(|&(pair, bit)| (self.halves(pair), bit));
                let (left, right) = halves.map(|((a, b), bit)| ((a, bit), (b, bit))).unzip();
                let (left, right) = (self.select(left)?, self.select(right)?);
                self.pair(left, right)
            }
            Shape::Set(_) => self.union(&rows),
        })
    }

    pub(super) fn union(&mut self, sets: &[Row]) -> Symbol {
        let mut all = Vec::new();
        for &(set, bit) in sets {
            let rows = self.rows(set);
            all.extend(rows.iter().map(|row| (row.0, self.circuit.all([bit, row.1]))));
        }
        self.set(all)
    }

    pub(super) fn equal(&mut self, a: Symbol, b: Symbol) -> Bit {
        if a == b || (self.is_fixed(a) && self.is_fixed(b)) {
            return Bit::of(a == b);
        }
        match (self.shape(a), self.shape(b)) {
            (&Shape::Pair(a, b), &Shape::Pair(c, d)) => match self.equal(a, c) {
                Bit::FALSE => Bit::FALSE,
                first => {
                    let second = self.equal(b, d);
                    self.circuit.all([first, second])
                }
            },
            (Shape::OneOf(cases), Shape::Atom(_)) => condition(cases, b),
            (Shape::Atom(_), Shape::OneOf(cases)) => condition(cases, a),
            (shape, _) => {
                let key = (a.min(b), a.max(b));
                if let Some(&known) = self.equalities.get(&key) {
                    return known;
                }
                let bit = if matches!(shape, Shape::Set(_)) {
                    let ways = [self.includes(a, b), self.includes(b, a)];
                    self.circuit.all(ways)
                } else {
                    self.contains(a, b)
                };
                self.equalities.insert(key, bit);
                bit
            }
        }
    }

    fn includes(&mut self, whole: Symbol, part: Symbol) -> Bit {
        let missing = self.filtered(part, |this, member| !this.contains(whole, member));
        !self.is_any(&missing)
    }

    /// Whether some row of `set` counts and equals `member`.
    pub(super) fn contains(&mut self, set: Symbol, member: Symbol) -> Bit {
        if let Shape::Set(rows) | Shape::OneOf(rows) = self.shape(set)
            && self.fixity[set.0 as usize] >= Fixity::Members
            && self.is_fixed(member)
        {
            return condition(rows, member);
        } else if let Some(&known) = self.memberships.get(&(set, member)) {
            return known;
        }
        let equal = self.filtered(set, |this, own| this.equal(own, member));
        let bit = self.is_any(&equal);
        self.memberships.insert((set, member), bit);
        bit
    }

    pub(super) fn is_any(&mut self, rows: &[Row]) -> Bit {
        self.circuit.any(rows.iter().map(|row| row.1))
    }

    fn filtered(&mut self, set: Symbol, test: impl Fn(&mut Self, Symbol) -> Bit) -> Vec<Row> {
        let rows = self.rows(set);
        let kept = rows.iter().filter_map(|&(member, bit)| match test(self, member) {
            Bit::FALSE => None,
            passes => Some((member, self.circuit.all([bit, passes]))),
        });
        kept.collect()
    }

    /// Away from all its keys a table gives what its last row does, and so stands for a function
    /// on a set that is too large to list.
    pub(super) fn apply(&mut self, function: Symbol, argument: Symbol) -> Option<Symbol> {
        let (rows, mut results, mut at_keys) = (self.rows(function), Vec::new(), Vec::new());
        for &(pair, bit) in rows.iter() {
            let (key, result) = self.halves(pair);
            let is_key = self.equal(key, argument);
            if is_key != Bit::FALSE {
                at_keys.push(is_key);
                results.push((result, self.circuit.all([bit, is_key])));
            }
        }
        results.push((self.elsewhere(function)?, !self.circuit.any(at_keys)));
        self.select(results)
    }

    pub(super) fn elsewhere(&self, function: Symbol) -> Option<Symbol> {
        let Shape::Set(rows) = self.shape(function) else { return None };
        Some(self.halves(rows.last()?.0).1)
    }

    pub(super) fn count(&mut self, set: Symbol) -> Option<Symbol> {
        let (rows, mut at_least) = (self.rows(set), vec![Bit::TRUE]);
        self.work += (rows.len() * rows.len()) as u64;
        for (index, &(member, bit)) in rows.iter().enumerate() {
            let mut conditions = vec![bit];
            for earlier in &rows[..index] {
                let is_same = self.equal(earlier.0, member);
                conditions.push(!self.circuit.all([is_same, earlier.1]));
            }
            let is_new = self.circuit.all(conditions);
            at_least.push(Bit::FALSE);
            for size in (1..at_least.len()).rev() {
                let has_grown = self.circuit.all([at_least[size - 1], is_new]);
                at_least[size] = self.circuit.any([at_least[size], has_grown]);
            }
        }
        let sizes =
            Vec::from_iter((0..at_least.len()).map(|size| self.atom(Value::int(size as i64))));
        self.last_reached(&sizes, &at_least)
    }

    /// The last of `values` whose bit is true, where each bit implies those before it.
    pub(super) fn last_reached(&mut self, values: &[Symbol], reached: &[Bit]) -> Option<Symbol> {
        let rows = values.iter().zip(reached).enumerate().map(|(index, (&value, &bit))| {
            let goes_on = reached.get(index + 1).copied().unwrap_or(Bit::FALSE);
            (value, self.circuit.all([bit, !goes_on]))
        });
        let rows = rows.collect();
        self.select(rows)
    }

    /// Its value in the model that was last found.
    pub(super) fn read(&self, symbol: Symbol) -> Option<Value> {
        let counts = |row: &&Row| self.circuit.value(row.1);
        match self.shape(symbol) {
            Shape::Atom(value) => Some(value.clone()),
            Shape::OneOf(cases) => self.read(cases.iter().find(counts)?.0),
            Shape::Pair(left, right) => Some(Value::pair(self.read(*left)?, self.read(*right)?)),
            Shape::Set(rows) => {
                let members = rows.iter().filter(counts).map(|row| self.read(row.0));
                Value::set(members.collect::<Option<Vec<_>>>()?)
            }
        }
    }
}

fn condition(cases: &[Row], fixed: Symbol) -> Bit {
    cases.binary_search_by_key(&fixed, |case| case.0).map_or(Bit::FALSE, |index| cases[index].1)
}
