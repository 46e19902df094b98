//! Random well-typed terms over every operator.

use std::sync::Arc;

use eventb_logic::{Arrow, Binder, Binding, Op, Operator, Term, Type, Var, well_definedness};

pub(crate) struct Generator {
    state: u64,
    scope: Vec<Var>,
    /// Those of the theories in use.
    pub(crate) operators: Vec<Arc<Operator>>,
}

pub(crate) fn given() -> Type {
    Type::Given("S".into())
}

pub(crate) const ARROWS: [Arrow; 11] = {
    let (relation, function, injection) = (Arrow::RELATION, Arrow::FUNCTION, Arrow::INJECTION);
    [
        relation,
        relation.total(),
        relation.surjective(),
        relation.total().surjective(),
        function,
        function.total(),
        function.surjective(),
        function.total().surjective(),
        injection,
        injection.total(),
        injection.total().surjective(),
    ]
};

const DATATYPES: [&str; 6] = ["List", "List", "List", "Box", "Colour", "Rose"];

impl Generator {
    pub(crate) fn new(seed: u64) -> Generator {
        Generator { state: seed, scope: Vec::new(), operators: Vec::new() }
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.state += 1 << 32;
        let hash = blake3::hash(&self.state.to_le_bytes());
        usize::from(u16::from_le_bytes([hash.as_bytes()[0], hash.as_bytes()[1]])) % limit
    }

    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(crate) fn declare(&mut self, var: Var) {
        self.scope.retain(|other| other.name != var.name);
        self.scope.push(var);
    }

    pub(crate) fn element_type(&mut self) -> Type {
        if !self.operators.is_empty() && self.below(3) == 0 {
            let (name, argument) = (self.pick(&DATATYPES), self.pick(&[Type::Int, given()]));
            return self.datatype(name, argument);
        }
        match self.below(12) {
            0 => Type::Bool,
            1 => Type::pair(Type::Int, given()),
            2 => Type::set(self.pick(&[Type::Int, given()])),
            3..=5 => given(),
            _ => Type::Int,
        }
    }

    pub(crate) fn datatype(&self, name: &str, argument: Type) -> Type {
        let set = self.operators.iter().find(|it| it.signature.name == name).unwrap();
        let types = set.parameters.iter().map(|name| (name.clone(), argument.clone()));
        set.signature.result.instantiate(&Vec::from_iter(types)).element().unwrap().clone()
    }

    /// `COND`, or a call of any operator that can give this type.
    fn call(&mut self, ty: &Type, depth: u32) -> Option<Term> {
        if *ty != Type::Pred && self.below(6) == 0 {
            return Some(self.op(Op::Cond, &[&Type::Pred, ty, ty], depth));
        }
        let fitting = self.operators.iter().filter_map(|operator| {
            let mut types = Vec::new();
            operator
                .signature
                .result
                .matches(ty, &|_| true, &mut types)
                .then(|| (operator.clone(), types))
        });
        let fitting: Vec<_> = fitting.collect();
        let (operator, mut types) = (!fitting.is_empty()).then(|| self.pick(&fitting))?;
        let open = operator.parameters.iter();
        types.extend(open.map(|name| (name.clone(), self.pick(&[Type::Int, Type::Int, given()]))));
        let args = operator.signature.arguments.iter().map(|var| {
            let ty = var.ty.instantiate(&types);
            if self.below(3) == 0 { self.constant_of_theory(&ty) } else { self.term(&ty, depth) }
        });
        Term::call(&operator, args.collect(), ty.clone())
    }

    /// As [`Generator::constant`], but often a sequence, as few relations are one by chance.
    pub(crate) fn constant_of_theory(&mut self, ty: &Type) -> Term {
        match ty.as_relation() {
            Some((Type::Int, target)) if self.below(4) > 0 => {
                let rows = (1..=1 + self.below(4))
                    .map(|place| Term::binary(Op::Maplet, Term::int(place), self.constant(target)));
                Term::op(Op::Listed, rows.collect::<Vec<_>>())
            }
            _ => self.constant(ty),
        }
    }

    pub(crate) fn set_type(&mut self) -> Type {
        let pair = || Type::pair(Type::Int, given());
        match self.below(21) {
            0..=7 => Type::set(self.element_type()),
            8 => Type::relation(pair(), pair()),
            9 => Type::set(Type::relation(Type::Int, self.pick(&[Type::Int, given()]))),
            10 => Type::relation(pair(), self.pick(&[Type::Int, given()])),
            _ => Type::relation(self.element_type(), self.element_type()),
        }
    }

    fn op(&mut self, op: Op, types: &[&Type], depth: u32) -> Term {
        let operands: Vec<Term> = types.iter().map(|ty| self.term(ty, depth)).collect();
        Term::op(op, operands)
    }

    /// An n-ary operator over two or three operands of one type.
    fn chain(&mut self, op: Op, ty: &Type, depth: u32) -> Term {
        let count = 2 + self.below(4) / 3;
        self.op(op, &vec![ty; count], depth)
    }

    fn one_of(&mut self, ops: &[Op], types: &[&Type], depth: u32) -> Term {
        let op = self.pick(ops);
        self.op(op, types, depth)
    }

    pub(crate) fn term(&mut self, ty: &Type, depth: u32) -> Term {
        if depth > 0
            && !self.operators.is_empty()
            && self.below(if *ty == Type::Pred { 4 } else { 2 }) == 0
            && let Some(call) = self.call(ty, depth - 1)
        {
            return call;
        } else if *ty == Type::Pred {
            return self.predicate(depth.saturating_sub(1), depth > 1);
        } else if depth == 0 || self.below(5) == 0 {
            return self.leaf(ty);
        } else if self.below(7) == 0 {
            return self.application(ty, depth - 1);
        }
        match ty {
            Type::Int => self.number(depth - 1),
            Type::Bool => self.op(Op::Bool, &[&Type::Pred], depth - 1),
            Type::Pair(pair) => self.op(Op::Maplet, &[&pair.0, &pair.1], depth - 1),
            Type::Set(element) => match element.as_pair() {
                Some((source, target)) if self.below(3) > 0 => {
                    self.relation(source, target, depth - 1)
                }
                _ => self.set(element, depth - 1),
            },
            Type::Given(_) | Type::Pred | Type::Data(_) => self.leaf(ty),
        }
    }

    fn leaf(&mut self, ty: &Type) -> Term {
        let names: Vec<Term> =
            self.scope.iter().filter(|var| var.ty == *ty).map(Var::term).collect();
        if !names.is_empty() && self.below(4) > 0 { self.pick(&names) } else { self.constant(ty) }
    }

    /// A term whose only free names are the elements `c` and `d`.
    pub(crate) fn constant(&mut self, ty: &Type) -> Term {
        match ty {
            Type::Int => Term::int(self.pick(&[-3, -1, 0, 0, 1, 1, 2, 2, 3])),
            Type::Bool | Type::Pred => Term::op(self.pick(&[Op::True, Op::False]), []),
            Type::Given(_) => Var::new(self.pick(&["c", "d"]), given()).term(),
            Type::Pair(pair) => {
                Term::binary(Op::Maplet, self.constant(&pair.0), self.constant(&pair.1))
            }
            Type::Data(data) => {
                // The first constructor is never recursive, and the likelier one keeps trees small.
                let is_leaf = data.datatype.name == "Rose" && self.below(2) == 0;
                let index = if is_leaf { 0 } else { self.below(data.constructors().len()) };
                let fields = data.fields(index).iter().map(|it| self.constant(&it.ty)).collect();
                data.construct(index, fields)
            }
            Type::Set(element) => match self.below(12) {
                0 | 1 => Term::generic(Op::Empty, ty.clone()),
                2 => Term::universe(element),
                3 if **element == Type::Int => {
                    Term::op(self.pick(&[Op::Naturals, Op::Naturals1]), [])
                }
                _ => {
                    let members: Vec<Term> =
                        (0..=self.below(3)).map(|_| self.constant(element)).collect();
                    Term::op(Op::Listed, members)
                }
            },
        }
    }

    fn predicate(&mut self, depth: u32, may_nest: bool) -> Term {
        use Op::*;
        let (element, set) = (self.element_type(), self.set_type());
        match self.below(if may_nest { 16 } else { 11 }) {
            0 => self.one_of(&[Eq, Ne], &[&element, &element], depth),
            1 | 2 => self.one_of(&[Lt, Le, Gt, Ge], &[&Type::Int, &Type::Int], depth),
            3 | 4 => self.one_of(&[In, NotIn], &[set.element().unwrap(), &set], depth),
            5 | 6 => self.one_of(
                &[Eq, Ne, Subset, NotSubset, SubsetEq, NotSubsetEq],
                &[&set, &set],
                depth,
            ),
            7 => self.op(Finite, &[&set], depth),
            8 => {
                let count = 1 + self.below(4);
                self.op(Partition, &vec![&set; count], depth)
            }
            9 => {
                let (other, arrow) = (self.element_type(), Arrow(self.pick(&ARROWS)));
                let space = self.op(arrow, &[&Type::set(element), &Type::set(other)], depth.min(1));
                Term::binary(In, self.term(space.ty().element().unwrap(), depth), space)
            }
            10 if self.below(4) == 0 => self.one_of(&[Top, Bottom], &[], depth),
            10 => {
                let set = self.term(&Type::set(Type::Int), depth);
                well_definedness(&Term::unary(self.pick(&[Min, Max]), set))
            }
            11 => self.op(Not, &[&Type::Pred], depth),
            12 => {
                let op = self.pick(&[And, Or]);
                self.chain(op, &Type::Pred, depth)
            }
            13 => self.one_of(&[Implies, Equiv], &[&Type::Pred, &Type::Pred], depth),
            _ => {
                let binder = self.pick(&[Binder::ForAll, Binder::Exists]);
                self.binding(binder, None, depth, |_, _| None)
            }
        }
    }

    /// Bound names are spelled like free ones, to provoke capture.
    fn binding(
        &mut self,
        binder: Binder,
        only: Option<&Type>,
        depth: u32,
        expression: impl FnOnce(&mut Self, &Var) -> Option<Term>,
    ) -> Term {
        let outer = self.scope.clone();
        let first = self.below(3);
        let names = ["x", "y", "A", "x"][first..].iter().take(if only.is_some() {
            1
        } else {
            1 + self.below(2)
        });
        let vars: Vec<Var> = names
            .map(|name| Var::new(*name, only.cloned().unwrap_or_else(|| self.element_type())))
            .collect();
        self.scope.retain(|free| vars.iter().all(|var| var.name != free.name));
        let mut ranges = Vec::new();
        for var in &vars {
            ranges.push(Term::binary(
                Op::In,
                var.term(),
                self.term(&Type::set(var.ty.clone()), depth.min(1)),
            ));
            self.declare(var.clone());
        }
        let (ranges, body) = (Term::and(ranges), self.term(&Type::Pred, depth));
        let predicate = match binder {
            Binder::ForAll => Term::binary(Op::Implies, ranges, body),
            _ if binder != Binder::Exists && self.below(2) == 0 => ranges,
            _ => Term::and([ranges, body]),
        };
        let expression = expression(self, &vars[0]);
        self.scope = outer;
        Term::bind(Binding { binder, vars, predicate, expression })
    }

    fn number(&mut self, depth: u32) -> Term {
        use Op::*;
        match self.below(8) {
            0 => self.op(Neg, &[&Type::Int], depth),
            1 => {
                let op = self.pick(&[Add, Mul]);
                self.chain(op, &Type::Int, depth)
            }
            2..=4 => self.one_of(&[Sub, Div, Div, Mod, Exp], &[&Type::Int, &Type::Int], depth),
            5 => self.one_of(&[Min, Max], &[&Type::set(Type::Int)], depth),
            _ => {
                let set = self.set_type();
                self.op(Card, &[&set], depth)
            }
        }
    }

    /// Half are given a row for their argument, as few would be defined by chance.
    fn application(&mut self, ty: &Type, depth: u32) -> Term {
        let source = self.element_type();
        let mut function = self.term(&Type::relation(source.clone(), ty.clone()), depth);
        if self.below(2) == 0 {
            let row = Term::binary(Op::Maplet, self.leaf(&source), self.term(ty, depth));
            function = Term::binary(Op::Override, function, Term::unary(Op::Listed, row));
        }
        Term::binary(Op::Apply, function, self.term(&source, depth))
    }

    fn set(&mut self, element: &Type, depth: u32) -> Term {
        use Op::*;
        let (ty, other) = (Type::set(element.clone()), self.element_type());
        let into = Type::relation(other.clone(), element.clone());
        match (self.below(14), element) {
            (0 | 1, _) => {
                let op = self.pick(&[Union, Inter]);
                self.chain(op, &ty, depth)
            }
            (2, _) => self.op(Minus, &[&ty, &ty], depth),
            (3, _) => self.one_of(&[BigUnion, BigInter], &[&Type::set(ty)], depth),
            (4, _) => self.op(Dom, &[&Type::relation(element.clone(), other)], depth),
            (5, _) => self.op(Ran, &[&into], depth),
            (6, _) => self.op(Image, &[&into, &Type::set(other)], depth),
            (7, _) => {
                self.binding(Binder::Set, None, depth, |this, _| Some(this.term(element, depth)))
            }
            (8, _) => {
                let binder = self.pick(&[Binder::Union, Binder::Inter]);
                self.binding(binder, None, depth, |this, _| Some(this.term(&ty, depth)))
            }
            (9..=11, Type::Int) => self.op(Range, &[element, element], depth),
            (9..=11, Type::Set(inner)) => match inner.as_pair() {
                Some((from, to)) if self.below(3) > 0 => {
                    let arrow = Arrow(self.pick(&ARROWS));
                    self.op(arrow, &[&Type::set(from.clone()), &Type::set(to.clone())], depth)
                }
                _ => self.one_of(&[Pow, Pow1], &[element], depth),
            },
            _ => {
                let count = 1 + self.below(4);
                self.op(Listed, &vec![element; count], depth)
            }
        }
    }

    fn relation(&mut self, source: &Type, target: &Type, depth: u32) -> Term {
        use Op::*;
        let between = |from: &Type, to: &Type| Type::relation(from.clone(), to.clone());
        let (ty, via) = (between(source, target), self.element_type());
        let (from, to) = (Type::set(source.clone()), Type::set(target.clone()));
        let built_in = |op: Op| Term::generic(op, ty.clone());
        match (self.below(12), source.as_pair(), target.as_pair()) {
            (0, ..) => self.op(Product, &[&from, &to], depth),
            (1, ..) => self.op(Inverse, &[&between(target, source)], depth),
            (2, ..) => self.op(Compose, &[&between(source, &via), &between(&via, target)], depth),
            (3, ..) => self.op(
                Circ,
                &[&between(target, target), &between(&via, target), &between(source, &via)],
                depth,
            ),
            (4, ..) => self.one_of(&[DomRestrict, DomSubtract], &[&from, &ty], depth),
            (5, ..) => self.one_of(&[RanRestrict, RanSubtract], &[&ty, &to], depth),
            (6, ..) => self.binding(Binder::Set, Some(source), depth, |this, var| {
                Some(Term::binary(Maplet, var.term(), this.term(target, depth)))
            }),
            (7..=10, Some((a, b)), Some((c, d))) => {
                self.op(Parallel, &[&between(a, c), &between(b, d)], depth)
            }
            (7..=10, _, Some((c, d))) => {
                self.op(Direct, &[&between(source, c), &between(source, d)], depth)
            }
            (7..=10, Some((left, _)), _) if left == target => built_in(Prj1),
            (7..=10, Some((_, right)), _) if right == target => built_in(Prj2),
            (7, ..) if source == target => built_in(Id),
            (8, ..) if source == target && *source == Type::Int => {
                built_in(self.pick(&[Succ, Pred]))
            }
            _ => self.chain(Override, &ty, depth),
        }
    }
}
