//! Lowered predicates, and the expressions within them, as SMT-LIB.

use eventb_logic::{Binder, Kind, Op, Term, Type};
use num_traits::{Signed, ToPrimitive, Zero};

use super::lemmas::Lemma;
use super::lower::{is_bound, is_opaque};
use super::symbols::{Hints, call, select, symbol};
use super::{Encoder, MAX_TEXT};
use crate::terms::{as_choice, element_type, leaf_types, sides};

const QUOTIENT: &str = "(declare-fun div@undefined (Int) Int)
(define-fun div@ ((a Int) (b Int)) Int (ite (= b 0) (div@undefined a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
";
const REMAINDER: &str = "(declare-fun mod@undefined (Int Int) Int)
(define-fun mod@ ((a Int) (b Int)) Int (ite (and (>= a 0) (> b 0)) (mod a b) (mod@undefined a b)))
";
/// Division by what is not a number, as two symbols of which only this is known, all of it where
/// both are defined. Unlike the solver's own operators, they can be matched.
const DIVISION_LAWS: &str = "(declare-fun quot@ (Int Int) Int)(declare-fun rem@ (Int Int) Int)
(assert (forall ((a Int) (b Int)) (! (=> (and (>= a 0) (> b 0)) (and
  (= a (+ (* b (quot@ a b)) (rem@ a b))) (<= 0 (rem@ a b)) (< (rem@ a b) b) (<= 0 (quot@ a b) a)
  (= (< a b) (= (quot@ a b) 0)) (= (< a b) (= (rem@ a b) a))
  (=> (and (> a 0) (> b 1)) (< (quot@ a b) a)))) :pattern ((quot@ a b)) :pattern ((rem@ a b)))))
(assert (forall ((a Int) (c Int) (b Int)) (! (=> (and (>= a 0) (> b 0) (= c (+ a 1))) (ite (= (rem@ c b) 0)
  (and (= (quot@ c b) (+ (quot@ a b) 1)) (= (rem@ a b) (- b 1)))
  (and (= (quot@ c b) (quot@ a b)) (= (rem@ c b) (+ (rem@ a b) 1))))) :pattern ((rem@ a b) (rem@ c b)))))
";
const POWER: &str = "(declare-fun exp@ (Int Int) Int)\n";
const POWER_LAWS: &str = "(assert (forall ((a Int) (b Int)) (! (=> (and (>= a 0) (>= b 0)) (and
  (=> (= b 0) (= (exp@ a b) 1)) (=> (= b 1) (= (exp@ a b) a)) (=> (= b 2) (= (exp@ a b) (* a a)))
  (=> (= b 3) (= (exp@ a b) (* a a a))) (=> (and (<= a 1) (> b 0)) (= (exp@ a b) a))
  (=> (> a 1) (> (exp@ a b) b)))) :pattern ((exp@ a b)))))
(assert (forall ((a Int) (b Int) (c Int)) (! (=> (and (>= a 0) (>= b 0)) (and
  (=> (= c (+ b 1)) (= (exp@ a c) (* a (exp@ a b))))
  (=> (and (> a 1) (< b c)) (< (exp@ a b) (exp@ a c))))) :pattern ((exp@ a b) (exp@ a c)))))
";
/// Each level of a deep expression holds the text of all below it.
const MAX_REMEMBERED: usize = 8 * MAX_TEXT;
/// Powers up to this are multiplied out.
const MAX_EXPONENT: usize = 16;
/// The longest text that is repeated to write out a power.
const MAX_BASE: usize = 4096;

impl Encoder<'_> {
    /// Any predicate.
    pub(super) fn predicate(&mut self, term: &Term) -> String {
        let lowered = self.lowering.predicate(term);
        self.lowered(&lowered)
    }

    pub(super) fn lowered(&mut self, term: &Term) -> String {
        let (op, args) = match term.kind() {
            Kind::Op(op, args) => (*op, &args[..]),
            Kind::Bind(binding) => {
                let (keyword, hints) = match binding.binder {
                    Binder::ForAll => ("forall", self.hints(binding)),
                    _ => ("exists", Hints::default()),
                };
                let body = self.lowered(&binding.predicate);
                return self.symbols.quantified(keyword, &binding.vars, body, &hints);
            }
            Kind::Call(..) => return self.value(term),
            Kind::Int(_) | Kind::Var(_) => return self.unsupported(),
        };
        let mut connect =
            |name: &str| call(name, &args.iter().map(|arg| self.lowered(arg)).collect::<Vec<_>>());
        match (op, args) {
            (Op::Top, _) => "true".into(),
            (Op::Bottom, _) => "false".into(),
            (Op::Not, _) => connect("not"),
            (Op::And, _) => connect("and"),
            (Op::Or, _) => connect("or"),
            (Op::Equiv, _) => connect("="),
            (Op::Eq, _) => self.call_on("=", args),
            (Op::Lt, _) => self.call_on("<", args),
            (Op::Le, _) => self.call_on("<=", args),
            (Op::SubsetEq, _) => self.named(term, Lemma::Meaning).concat(),
            (Op::In, [_, space]) if matches!(space.as_op(), Some((Op::Arrow(_), _))) => {
                self.named(term, Lemma::Meaning).concat()
            }
            (Op::In, [element, set]) => self.membership(element, set),
            (Op::Finite, [set]) => self.measure("finite", set, &Type::Bool),
            (Op::Partition, [listed, ..]) => {
                self.call_on("distinct", &listed.children().cloned().collect::<Vec<_>>())
            }
            _ => self.unsupported(),
        }
    }

    fn unsupported(&mut self) -> String {
        self.lowering.abandon();
        String::new()
    }

    fn call_on(&mut self, function: &str, args: &[Term]) -> String {
        call(function, &self.all_leaves(args))
    }

    pub(super) fn all_leaves(&mut self, terms: &[Term]) -> Vec<String> {
        terms.iter().flat_map(|term| self.leaves(term)).collect()
    }

    fn membership(&mut self, element: &Term, set: &Term) -> String {
        let element = self.leaves(element);
        let name = match (set.as_var(), set.as_op()) {
            _ if is_opaque(set) => return select(&self.value(set), &element),
            (Some(var), _) => format!("{}@has", symbol(&var.name)),
            (_, Some((Op::Dom, [function]))) => match function.as_var() {
                Some(var) => format!("{}@dom", symbol(&var.name)),
                None => return self.unsupported(),
            },
            _ => return self.unsupported(),
        };
        self.symbols.functions(&name, &[element_type(set)], &Type::Bool);
        call(&name, &element)
    }

    /// An expression that is not a pair.
    pub(super) fn value(&mut self, term: &Term) -> String {
        self.leaves(term).concat()
    }

    /// An expression, with pairs flattened.
    pub(super) fn leaves(&mut self, term: &Term) -> Vec<String> {
        if let Some(known) = self.expressions.get(term) {
            self.written += known.iter().map(String::len).sum::<usize>();
            return if self.written > MAX_TEXT { vec![self.unsupported()] } else { known.clone() };
        }
        let leaves = match term.kind() {
            _ if !self.lowering.step() => return Vec::new(),
            Kind::Int(value) if value.is_negative() => return vec![format!("(- {})", value.abs())],
            Kind::Int(value) => return vec![value.to_string()],
            Kind::Var(var) if is_bound(&var.name) => return vec![symbol(&var.name)],
            Kind::Op(Op::Apply | Op::Cond, args) => self.application(term, &args[0], &args[1]),
            _ if term.ty().element().is_some() && !is_opaque(term) => {
                self.named(term, Lemma::Members)
            }
            Kind::Var(var) => self.symbols.functions(&symbol(&var.name), &[], &var.ty),
            Kind::Op(Op::Maplet, args) => self.all_leaves(args),
            Kind::Op(op, args) => vec![self.scalar(*op, args)],
            Kind::Call(callee, args) => self.called(term, callee, args),
            Kind::Bind(_) => vec![self.unsupported()],
        };
        self.remembered += leaves.iter().map(String::len).sum::<usize>();
        if self.remembered > MAX_REMEMBERED {
            return vec![self.unsupported()];
        }
        self.expressions.insert(term.clone(), leaves.clone());
        leaves
    }

    fn scalar(&mut self, op: Op, args: &[Term]) -> String {
        match (op, args) {
            (Op::True, _) => "true".into(),
            (Op::False, _) => "false".into(),
            (Op::Bool, [condition]) => self.predicate(condition),
            (Op::Add, _) => self.call_on("+", args),
            (Op::Neg | Op::Sub, _) => self.call_on("-", args),
            (Op::Mul, _) => self.call_on("*", args),
            (Op::Div | Op::Mod, [a, b]) if self.style.division_by_laws && b.as_int().is_none() => {
                if self.symbols.is_new("quot@") {
                    self.symbols.declarations.push_str(DIVISION_LAWS);
                }
                self.call_on(if op == Op::Div { "quot@" } else { "rem@" }, &[a.clone(), b.clone()])
            }
            (Op::Div, _) => self.defined_by(QUOTIENT, "div@", args),
            (Op::Mod, _) => self.defined_by(REMAINDER, "mod@", args),
            (Op::Exp, [base, exponent]) => self.power(base, exponent),
            (Op::Card, [set]) => {
                let is_bounded = self.lowering.bounds.is_some();
                match is_bounded.then(|| self.lowering.count(set, usize::MAX)).flatten() {
                    Some(sum) => self.value(&sum),
                    None => self.measure("card", set, &Type::Int),
                }
            }
            (Op::Min | Op::Max, [set]) => match self.lowering.extreme(op, set) {
                Some(choice) => self.value(&choice),
                None => {
                    self.require(Lemma::Extreme(op), set);
                    self.of_set(if op == Op::Min { "min" } else { "max" }, set, &Type::Int)
                }
            },
            _ => self.unsupported(),
        }
    }

    fn defined_by(&mut self, definition: &str, function: &str, args: &[Term]) -> String {
        if self.symbols.is_new(function) {
            self.symbols.declarations.push_str(definition);
        }
        self.call_on(function, args)
    }

    fn power(&mut self, base: &Term, exponent: &Term) -> String {
        let unknown = self.defined_by(POWER, "exp@", &[base.clone(), exponent.clone()]);
        if let Some(times) = exponent.as_int().and_then(ToPrimitive::to_usize)
            && times <= MAX_EXPONENT
            && let base = self.value(base)
            && base.len() <= MAX_BASE
        {
            let factors = [vec!["1".to_owned(); 2], vec![base.clone(); times]].concat();
            return format!("(ite (>= {base} 0) {} {unknown})", call("*", &factors));
        }
        if let Some(base) =
            base.as_int().filter(|base| self.lowering.bounds.is_some() && base.bits() < 64)
            && (base.is_positive() || base.is_zero())
        {
            let exponent = self.value(exponent);
            return (0..=MAX_EXPONENT as u32).fold(unknown, |rest, times| {
                format!("(ite (= {exponent} {times}) {} {rest})", base.pow(times))
            });
        }
        if self.symbols.is_new("laws of exp@") {
            self.lemmas.push_str(POWER_LAWS);
        }
        unknown
    }

    fn measure(&mut self, family: &str, set: &Term, result: &Type) -> String {
        if let Some((condition, then, otherwise)) = as_choice(set) {
            let condition = self.predicate(&condition);
            let [then, otherwise] = [then, otherwise].map(|set| self.measure(family, set, result));
            return format!("(ite {condition} {then} {otherwise})");
        } else if self.lowering.step()
            && let Some(reduced) = self.lowering.reduce(set)
        {
            return self.measure(family, &reduced, result);
        }
        self.require(Lemma::Size, set);
        self.of_set(family, set, result)
    }

    /// An uninterpreted function of a set.
    pub(super) fn of_set(&mut self, family: &str, set: &Term, result: &Type) -> String {
        let name = self.symbols.at_type(family, set.ty());
        self.symbols.functions(&name, &[set.ty()], result);
        call(&name, &self.leaves(set))
    }

    fn application(&mut self, term: &Term, function: &Term, argument: &Term) -> Vec<String> {
        if let Some((condition, then, otherwise)) = as_choice(term) {
            let condition = self.predicate(&condition);
            let branches = self.leaves(then).into_iter().zip(self.leaves(otherwise));
            return branches.map(|(a, b)| format!("(ite {condition} {a} {b})")).collect();
        } else if let Some(reduced) = self.lowering.reduce(term) {
            return self.leaves(&reduced);
        }
        let (source, target) = sides(function);
        let (names, arguments) = if function.is(Op::Prj1) || function.is(Op::Prj2) {
            let (leaves, wanted) = (self.leaves(argument), leaf_types(target).len());
            let skipped =
                if function.is(Op::Prj1) { 0 } else { leaves.len().saturating_sub(wanted) };
            return leaves.into_iter().skip(skipped).take(wanted).collect();
        } else if is_opaque(function) {
            self.require(Lemma::Choice, function);
            let name = self.symbols.at_type("apply", function.ty());
            let names = self.symbols.functions(&name, &[function.ty(), source], target);
            (names, [self.leaves(function), self.leaves(argument)].concat())
        } else if let Some(var) = function.as_var() {
            if !self.lowering.functions.contains(function) {
                self.require(Lemma::Choice, function);
            }
            let name = format!("{}@at", symbol(&var.name));
            (self.symbols.functions(&name, &[source], target), self.leaves(argument))
        } else {
            return self.named(term, Lemma::Image);
        };
        names.iter().map(|name| call(name, &arguments)).collect()
    }
}
