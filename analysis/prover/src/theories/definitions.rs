//! Writes the definitions of operators out, where their conditions hold.
//!
//! A call becomes `COND(condition, body, other)`, where `other` calls a new operator of which nothing
//! is known. So what is proved afterwards holds also where that operator is the old one.

use std::sync::Arc;

use eventb_logic::{Callee, Meaning, Native, Op, Operator, Term};
use rustc_hash::FxHashSet;

use super::{Laws, callees};
use crate::simplify::simplify;
use crate::subgoal::{Sources, Subgoal};
use crate::terms::mentions_any;

/// The most nodes that are written for one formula. The calls that are left stay as they are.
const MAX_WRITTEN: usize = 50_000;
/// The most bodies within one another.
const MAX_DEPTH: usize = 64;

/// Leaves the operators that laws speak of, so that those can be matched.
pub(crate) fn write_out(subgoal: &mut Subgoal) {
    let mut stated = subgoal.assumptions.iter().filter(|known| !known.role.is_law());
    if subgoal.goal.has_calls() || stated.any(|known| known.term.has_calls()) {
        let laws = subgoal.assumptions.iter().filter(|known| known.role.is_law());
        let called = laws.flat_map(|law| callees(&law.term));
        let kept: FxHashSet<Arc<Operator>> = called.map(|it| it.operator().clone()).collect();
        rewrite(subgoal, &|callee| kept.contains(callee.operator()));
    }
}

/// A subgoal that implies this one, with instances in place of the laws and no direct definition
/// left. `None` if there was none to write out.
pub(crate) fn written_out_in_full(given: &Subgoal) -> Option<Subgoal> {
    let mut subgoal = given.clone();
    let laws = Laws::take(&mut subgoal);
    let is_direct = |callee: &Callee| matches!(callee.operator().meaning, Meaning::Direct(_));
    let terms = subgoal.assumptions.iter().map(|known| &known.term).chain([&subgoal.goal]);
    terms.flat_map(callees).find(is_direct)?;
    let all = Vec::from_iter(0..subgoal.assumptions.len());
    laws.add_to(&mut subgoal, &all, false);
    rewrite(&mut subgoal, &|_| false);
    Some(subgoal)
}

/// With all definitions written out that the search for a model can use.
pub(crate) fn for_search(term: &Term) -> Term {
    let is_kept = |callee: &Callee| callee.operator().native == Some(Native::Closure);
    Writer::new(&is_kept, Vec::new()).formula(term, &mut Sources::new())
}

fn rewrite(subgoal: &mut Subgoal, is_kept: &dyn Fn(&Callee) -> bool) {
    let known = subgoal.assumptions.iter().map(|known| (known.term.clone(), known.sources.clone()));
    let mut writer = Writer::new(is_kept, known.collect());
    subgoal.goal = writer.formula(&subgoal.goal, &mut subgoal.consumed);
    for mut known in std::mem::take(&mut subgoal.assumptions) {
        if !known.role.is_law() {
            known.term = writer.formula(&known.term, &mut known.sources);
        }
        subgoal.assume_conjuncts(&known);
    }
}

struct Writer<'a> {
    is_kept: &'a dyn Fn(&Callee) -> bool,
    /// What holds wherever the term at hand matters.
    known: Vec<(Term, Sources)>,
    used: Sources,
    room: usize,
    depth: usize,
}

impl<'a> Writer<'a> {
    fn new(is_kept: &'a dyn Fn(&Callee) -> bool, known: Vec<(Term, Sources)>) -> Writer<'a> {
        Writer { is_kept, known, used: Sources::new(), room: 0, depth: 0 }
    }

    fn formula(&mut self, formula: &Term, sources: &mut Sources) -> Term {
        self.room = MAX_WRITTEN;
        let written = self.term(formula);
        sources.append(&mut self.used);
        if written == *formula { written } else { simplify(&written) }
    }

    fn term(&mut self, term: &Term) -> Term {
        if !term.has_calls() {
            return term.clone();
        } else if let Some(binding) = term.as_binding() {
            let mut inner = self.known.clone();
            inner.retain(|known| !mentions_any(&known.0, &binding.vars));
            let outer = std::mem::replace(&mut self.known, inner);
            let written = self.in_turn(term);
            self.known = outer;
            return written;
        } else if term.is(Op::And) || term.is(Op::Implies) {
            return self.in_turn(term);
        }
        // From the outside in, a condition is still spelled as the hypotheses spell it.
        self.call(term).unwrap_or_else(|| {
            let inner = term.map_children(|child| self.term(child));
            if inner == *term { inner } else { self.call(&inner).unwrap_or(inner) }
        })
    }

    /// Each child matters only where those before it hold.
    fn in_turn(&mut self, term: &Term) -> Term {
        let count = self.known.len();
        let written = term.map_children(|child| {
            let written = self.term(child);
            self.suppose(child);
            written
        });
        self.known.truncate(count);
        written
    }

    fn suppose(&mut self, term: &Term) {
        self.known.extend(term.conjuncts().into_iter().map(|it| (it.clone(), Sources::new())));
    }

    fn call(&mut self, call: &Term) -> Option<Term> {
        let (callee, args) = call.as_call().filter(|_| self.depth < MAX_DEPTH && self.room > 0)?;
        match callee.operator().meaning {
            Meaning::Direct(_) if (self.is_kept)(callee) => return None,
            Meaning::Measured(_) if args.iter().any(|arg| arg.as_int().is_none()) => return None,
            Meaning::Recursive { on, .. } if args[on].is(Op::Cond) => {
                return self.in_branches(callee, args, on);
            }
            _ => {}
        }
        let body = callee.unfold(args)?;
        self.room = self.room.checked_sub(body.size())?;
        let condition = simplify(&callee.condition_at(args));
        let mut open = condition.conjuncts();
        open.retain(|part| {
            let found = self.known.iter().rfind(|known| known.0.alpha_eq(part));
            found.inspect(|known| self.used.extend(&known.1)).is_none()
        });
        let condition = Term::and(open.into_iter().cloned());
        let count = self.known.len();
        self.depth += 1;
        let written_condition = self.term(&condition);
        let otherwise = match condition.is(Op::Top) {
            true => call.clone(),
            false => callee.opaque().call(args.iter().map(|arg| self.term(arg)).collect()),
        };
        self.suppose(&condition);
        let body = self.term(&simplify(&body));
        self.depth -= 1;
        self.known.truncate(count);
        Some(Term::conditional(written_condition, body, otherwise))
    }

    /// A call on `COND(P, a, b)` as one on `a` or on `b`.
    fn in_branches(&mut self, callee: &Callee, args: &[Term], on: usize) -> Option<Term> {
        let (_, [condition, then, otherwise]) = args[on].as_op()? else { return None };
        let [then, otherwise] = [then, otherwise].map(|branch| {
            callee.call([&args[..on], std::slice::from_ref(branch), &args[on + 1..]].concat())
        });
        self.room = self.room.checked_sub(then.size().saturating_add(otherwise.size()))?;
        Some(self.term(&Term::conditional(condition.clone(), then, otherwise)))
    }
}
