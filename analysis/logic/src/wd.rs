//! Rodin's well-definedness conditions, read from left to right.

use rustc_hash::FxHashMap;

use crate::{Arrow, Binder, Binding, Kind, Op, Term, Type, Var, fresh_name};

/// The condition under which `term` has a meaning: `⊤` when it always has one.
pub fn well_definedness(term: &Term) -> Term {
    let condition = condition(term);
    if condition.is(Op::Top) { condition } else { prune(&condition, &mut Known::default()) }
}

fn condition(term: &Term) -> Term {
    match term.kind() {
        _ if !term.may_be_undefined() => Term::top(),
        Kind::Int(_) | Kind::Var(_) => Term::top(),
        // The rules ask for these operands to be defined at every position.
        Kind::Op(Op::Modal(modal), _) if modal.reads_other_positions() => Term::top(),
        Kind::Op(Op::And, args) => in_turn(args, Term::clone),
        Kind::Op(Op::Or, args) => in_turn(args, Term::negated),
        Kind::Op(Op::Implies, args) => in_turn(args, Term::clone),
        Kind::Op(Op::Cond, args) => Term::and([
            condition(&args[0]),
            Term::implies(args[0].clone(), condition(&args[1])),
            Term::implies(args[0].negated(), condition(&args[2])),
        ]),
        Kind::Call(callee, args) => {
            Term::and(args.iter().map(condition).chain([callee.condition_at(args)]))
        }
        Kind::Op(op, args) => Term::and(
            args.iter()
                .filter(|arg| arg.may_be_undefined())
                .map(condition)
                .chain(own_conditions(*op, args)),
        ),
        Kind::Bind(binding) => under_binder(binding),
    }
}

/// Each operand need only be defined when those before it leave the result undecided.
fn in_turn(args: &[Term], undecided: fn(&Term) -> Term) -> Term {
    // A long chain is halved, which keeps the condition shallow and its size near linear.
    const LONG: usize = 16;
    let middle = match args {
        [] => return Term::top(),
        [only] => return condition(only),
        _ if args.len() > LONG => args.len() / 2,
        _ => 1,
    };
    let (first, rest) = args.split_at(middle);
    let (of_first, of_rest) = (in_turn(first, undecided), in_turn(rest, undecided));
    if of_rest.is(Op::Top) {
        return of_first;
    }
    let reached = first.iter().map(undecided);
    let later = match of_rest.as_op() {
        Some((Op::Implies, [premise, conclusion])) => {
            Term::implies(Term::and(reached.chain([premise.clone()])), conclusion.clone())
        }
        _ => Term::implies(Term::and(reached), of_rest),
    };
    Term::and([of_first, later])
}

fn under_binder(binding: &Binding) -> Term {
    let Binding { binder, vars, predicate, expression } = binding;
    let of_expression = expression.as_ref().map_or_else(Term::top, condition);
    let inner = Term::and([condition(predicate), Term::implies(predicate.clone(), of_expression)]);
    let inhabited = (*binder == Binder::Inter).then(|| Term::exists(vars, predicate.clone()));
    Term::and([Term::forall(vars, inner)].into_iter().chain(inhabited))
}

fn own_conditions(op: Op, args: &[Term]) -> Vec<Term> {
    let from_zero = |op: Op, term: &Term| Term::binary(op, Term::int(0), term.clone());
    let inhabited =
        |set: &Term| Term::binary(Op::Ne, set.clone(), Term::generic(Op::Empty, set.ty().clone()));
    match (op, args) {
        (Op::Div, [_, divisor]) => vec![Term::binary(Op::Ne, divisor.clone(), Term::int(0))],
        (Op::Mod, [a, b]) => vec![from_zero(Op::Le, a), from_zero(Op::Lt, b)],
        (Op::Exp, [a, b]) => vec![from_zero(Op::Le, a), from_zero(Op::Le, b)],
        (Op::Card, [set]) => vec![Term::unary(Op::Finite, set.clone())],
        (Op::BigInter, [set]) => vec![inhabited(set)],
        (Op::Min, [set]) => vec![inhabited(set), has_bound(set, Op::Le)],
        (Op::Max, [set]) => vec![inhabited(set), has_bound(set, Op::Ge)],
        (Op::Apply, [function, argument]) => applicable(function, argument),
        _ => Vec::new(),
    }
}

/// `∃b·∀x·x ∈ set ⇒ b order x`.
fn has_bound(set: &Term, order: Op) -> Term {
    let [bound, member] =
        ["b", "x"].map(|name| Var::new(fresh_name(name, |name| set.mentions(name)), Type::Int));
    let bounded = Term::implies(
        Term::binary(Op::In, member.term(), set.clone()),
        Term::binary(order, bound.term(), member.term()),
    );
    Term::exists(&[bound], Term::forall(&[member], bounded))
}

fn applicable(function: &Term, argument: &Term) -> Vec<Term> {
    if [Op::Succ, Op::Pred, Op::Id, Op::Prj1, Op::Prj2].iter().any(|&total| function.is(total)) {
        return Vec::new();
    }
    let Some((source, target)) = function.ty().as_relation() else { return vec![Term::bottom()] };
    let functions =
        Term::binary(Op::Arrow(Arrow::FUNCTION), Term::universe(source), Term::universe(target));
    vec![
        Term::binary(Op::In, argument.clone(), Term::unary(Op::Dom, function.clone())),
        Term::binary(Op::In, function.clone(), functions),
    ]
}

/// What a position in a condition may assume: the premises above it and the conjuncts before it.
#[derive(Default)]
struct Known {
    /// Each fact's index in `order`.
    facts: FxHashMap<Term, usize>,
    order: Vec<Term>,
    /// The bindings passed, each with the number of facts learnt before it.
    binders: Vec<(usize, Vec<Var>)>,
}

impl Known {
    fn learn(&mut self, fact: &Term) {
        self.facts.insert(fact.clone(), self.order.len());
        self.order.push(fact.clone());
    }

    fn holds(&self, fact: &Term) -> bool {
        self.facts.get(fact).is_some_and(|&index| {
            let since = self.binders.iter().filter(|(learnt, _)| *learnt > index);
            !since.flat_map(|(_, vars)| vars).any(|var| fact.mentions(&var.name))
        })
    }

    fn scoped<T>(&mut self, within: impl FnOnce(&mut Known) -> T) -> T {
        let (facts, binders) = (self.order.len(), self.binders.len());
        let result = within(self);
        for fact in self.order.drain(facts..) {
            self.facts.remove(&fact);
        }
        self.binders.truncate(binders);
        result
    }
}

/// Drops the conditions that are already known where they stand.
fn prune(condition: &Term, known: &mut Known) -> Term {
    match (condition.as_op(), condition.as_binding()) {
        (Some((Op::And, args)), _) => Term::and(args.iter().map(|arg| prune(arg, known))),
        (Some((Op::Implies, [premise, conclusion])), _) => known.scoped(|known| {
            for fact in premise.conjuncts() {
                if !known.holds(fact) {
                    known.learn(fact);
                }
            }
            Term::implies(premise.clone(), prune(conclusion, known))
        }),
        (_, Some(binding)) if binding.binder == Binder::ForAll => known.scoped(|known| {
            known.binders.push((known.order.len(), binding.vars.clone()));
            Term::forall(&binding.vars, prune(&binding.predicate, known))
        }),
        _ if known.holds(condition) => Term::top(),
        _ => {
            known.learn(condition);
            condition.clone()
        }
    }
}
