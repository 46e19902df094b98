//! What is printed of a term reads back as that term.

use eventb_database::{annotated_term_text, fixture, term_text};
use eventb_logic::{Arrow, Binder, Binding, Op, Term, Type, Var};
use proptest::prelude::*;

/// The text as an axiom, where the constants of [`Maker::new`] are in sight.
fn read(text: &str) -> Term {
    let model = format!(
        "context C sets S `a set` constants n s `end` S0
         axioms @types n ∈ ℤ ∧ s ⊆ S ∧ `end` ∈ `a set` ∧ S0 ∈ S ↔ ℤ @read: {text} end"
    );
    fixture::components(&model)[0].header.predicates[1].term.clone()
}

#[test]
fn a_bound_name_hides_no_carrier_set() {
    let condition = eventb_logic::well_definedness(&read("∃S·S0∼(S) ∈ s"));
    let expected = "∀S1·S1 ∈ dom(S0∼) ∧ S0∼ ∈ ℤ ⇸ S";
    assert_eq!([condition.to_string(), term_text(&condition)], [expected; 2]);
}

#[test]
fn a_type_is_stated_only_where_inference_needs_it() {
    for (written, printed) in [
        ("finite(∅ ⦂ ℙ(S))", "finite((∅ ⦂ ℙ(S)))"),
        ("s = (∅ ⦂ ℙ(S))", "s = ∅"),
        ("∀a ⦂ BOOL, b ⦂ BOOL, c ⦂ ℤ·a = b ∧ c > 0", "∀a ⦂ BOOL, b, c·a = b ∧ c > 0"),
        ("∀`a b` ⦂ `a set`·⊤", "∀`a b` ⦂ `a set`·⊤"),
    ] {
        assert_eq!(term_text(&read(written)), printed);
    }
}

/// Makes a well-typed term from a list of choices.
struct Maker {
    choices: std::vec::IntoIter<u8>,
    /// The innermost last.
    names: Vec<Var>,
}

fn given(name: &str) -> Type {
    Type::Given(name.into())
}

impl Maker {
    fn new(choices: Vec<u8>) -> Maker {
        let names = vec![
            Var::new("n", Type::Int),
            Var::new("s", Type::set(given("S"))),
            Var::new("end", given("a set")),
            Var::new("S0", Type::relation(given("S"), Type::Int)),
        ];
        Maker { choices: choices.into_iter(), names }
    }

    fn below(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn ty(&mut self) -> Type {
        let simple = [Type::Int, given("S"), Type::Bool, given("a set")];
        let [a, b] = [(); 2].map(|()| self.one_of(&simple));
        self.one_of(&[a.clone(), a.clone(), Type::set(a.clone()), Type::pair(a, b)])
    }

    fn op(&mut self, ops: &[Op], operands: &[&Type], depth: u32) -> Term {
        let op = self.one_of(ops);
        let mut args: Vec<Term> = operands.iter().map(|ty| self.term(ty, depth)).collect();
        // `(a + b) + c` is printed as the one sum that it equals.
        if op == Op::Add && args[0].is(Op::Add) {
            args[0] = Term::unary(Op::Neg, args[0].clone());
        }
        Term::op(op, args)
    }

    fn bind(&mut self, binders: &[Binder], value: Option<&Type>, depth: u32) -> Term {
        let var = Var::new(self.one_of(&["S", "a set", "x", "n", "S1", "x'"]), self.ty());
        self.names.push(var.clone());
        let predicate = self.term(&Type::Pred, depth);
        let expression = value.map(|ty| self.term(ty, depth));
        self.names.pop();
        Term::bind(Binding { binder: self.one_of(binders), vars: vec![var], predicate, expression })
    }

    fn leaf(&mut self, ty: &Type) -> Term {
        let is_in_sight =
            |var: &&Var| self.names.iter().rfind(|it| it.name == var.name) == Some(var);
        let named = self.names.iter().filter(|var| var.ty == *ty).filter(is_in_sight);
        let mut options: Vec<Term> = named.map(Var::term).collect();
        options.extend(match ty {
            Type::Pred => vec![Term::top()],
            Type::Int => vec![Term::int(2)],
            Type::Set(member) => vec![Term::generic(Op::Empty, ty.clone()), Term::universe(member)],
            _ => {
                let function = Term::generic(Op::Empty, Type::relation(Type::Int, ty.clone()));
                vec![Term::binary(Op::Apply, function, Term::int(0))]
            }
        });
        let is_square = ty.as_relation().is_some_and(|(from, to)| from == to);
        options.extend(is_square.then(|| Term::generic(Op::Id, ty.clone())));
        self.one_of(&options)
    }

    fn term(&mut self, ty: &Type, depth: u32) -> Term {
        use Op::*;
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty) };
        let other = self.ty();
        let others = Type::set(other.clone());
        match (ty, self.below(7)) {
            (Type::Pred, 0) => self.op(&[Eq, Ne], &[&other, &other], depth),
            (Type::Pred, 1) => self.op(&[In, NotIn], &[&other, &others], depth),
            (Type::Pred, 2) => self.op(&[Finite, Partition], &[&others], depth),
            (Type::Pred, 3) => self.op(&[Not], &[ty], depth),
            (Type::Pred, 4) => self.op(&[And, Or, Implies, Equiv], &[ty, ty], depth),
            (Type::Pred, _) => self.bind(&[Binder::ForAll, Binder::Exists], None, depth),
            (_, 0) => self.leaf(ty),
            (_, 1) => {
                self.op(&[Apply], &[&Type::relation(other.clone(), ty.clone()), &other], depth)
            }
            (Type::Int, 2) => self.op(&[Card], &[&others], depth),
            (Type::Int, 3) => self.op(&[Neg], &[ty], depth),
            (Type::Int, _) => self.op(&[Add, Sub, Mul, Div, Mod, Exp], &[ty, ty], depth),
            (Type::Bool, _) => self.op(&[Bool], &[&Type::Pred], depth),
            (Type::Pair(pair), _) => self.op(&[Maplet], &[&pair.0, &pair.1], depth),
            (Type::Set(_), 2) => self.op(&[Union, Inter, Minus], &[ty, ty], depth),
            (Type::Set(member), 3) => self.bind(&[Binder::Set], Some(member), depth),
            (Type::Set(_), 4) => self.bind(&[Binder::Union, Binder::Inter], Some(ty), depth),
            (Type::Set(member), _) => self.set(member, &other, depth),
            (Type::Given(_) | Type::Data(_), _) => self.leaf(ty),
        }
    }

    fn set(&mut self, member: &Type, other: &Type, depth: u32) -> Term {
        let set = |ty: &Type| Type::set(ty.clone());
        let relation = |from: &Type, to: &Type| Type::relation(from.clone(), to.clone());
        match (member.as_pair(), member.as_relation(), self.below(4)) {
            (Some((a, b)), _, 0) => self.op(&[Op::Product], &[&set(a), &set(b)], depth),
            (Some((a, b)), _, 1) => self.op(&[Op::Inverse], &[&relation(b, a)], depth),
            (Some((a, _)), _, 2) => self.op(&[Op::DomSubtract], &[&set(a), &set(member)], depth),
            (Some((a, b)), ..) => {
                self.op(&[Op::Compose], &[&relation(a, other), &relation(other, b)], depth)
            }
            (_, Some((a, b)), _) => {
                self.op(&[Op::Arrow(Arrow::FUNCTION)], &[&set(a), &set(b)], depth)
            }
            (.., 0) => self.op(&[Op::Dom], &[&relation(member, other)], depth),
            (.., 1) => self.op(&[Op::Image], &[&relation(other, member), &set(other)], depth),
            _ => self.op(&[Op::Listed], &[member, member], depth),
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_predicate_reads_back_the_same(choices in prop::collection::vec(any::<u8>(), 150)) {
        let term = Maker::new(choices).term(&Type::Pred, 4);
        for text in [term_text(&term), annotated_term_text(&term)] {
            prop_assert!(read(&text).alpha_eq(&term), "{text}");
        }
    }
}
