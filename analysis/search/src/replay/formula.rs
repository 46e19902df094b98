//! The truth of a temporal formula on one run, straight from the definitions.

use eventb_animator::Cause;
use eventb_logic::{
    Binder, EventUse, Op, Substitution, Temporal, Term, Type, Value, Var, evaluate, work,
};

use super::{Replay, Truth, and, not, or};

/// The most values of a type that are tried without a hint.
const MAX_VALUES: usize = 256;
/// The most truth values that are worked out for one formula.
const MAX_WORK: usize = 50_000_000;
/// About what it takes to list a type's values and to copy the scope.
const STEPS_PER_BINDING: u64 = 100;

/// The positions of a run, each named by the step that leads to its state.
struct Positions<'r, 'a> {
    replay: &'r mut Replay<'a>,
    /// Those from `first` up to `end`, and then the loop's again, some number of times.
    order: Vec<usize>,
    first: usize,
    end: usize,
    /// The index in `order` that follows its last. With no loop, nothing is known past the end.
    back: Option<usize>,
    /// Gives each bound name a new one, which hides no other.
    scope: Substitution,
    depth: usize,
    /// The bound names that stand for all values not yet tried, each with a predicate that says so.
    untried: Vec<(Var, Term)>,
    work: usize,
}

impl Replay<'_> {
    /// Its truth on the run that starts with the state after step `first`.
    pub(crate) fn truth_from(&mut self, first: usize, formula: &Temporal) -> Truth {
        self.truths_from(first, formula)[0]
    }

    /// Its truth at each position of that run.
    pub(crate) fn truths_from(&mut self, first: usize, formula: &Temporal) -> Vec<Truth> {
        let (length, loop_start) = (self.run.steps.len(), self.run.loop_start);
        let end = length - usize::from(loop_start.is_some());
        let body = loop_start.unwrap_or(end)..end;
        // A formula repeats with the loop once each past operator in it has seen one more round.
        let rounds = std::iter::repeat_n(body.clone(), past_depth(formula)).flatten();
        let order: Vec<usize> = (first..end).chain(rounds).collect();
        let back = loop_start.map(|_| order.len() - body.len());
        let (scope, untried) = (Substitution::default(), Vec::new());
        let mut positions =
            Positions { replay: self, order, first, end, back, scope, depth: 0, untried, work: 0 };
        positions.along(formula)
    }
}

fn past_depth(formula: &Temporal) -> usize {
    use Temporal::{Historically, Once, Previously, Since};
    let own = matches!(formula, Previously(_) | Once(_) | Historically(_) | Since(..));
    usize::from(own) + formula.operands().into_iter().map(past_depth).max().unwrap_or(0)
}

fn negated(truths: Vec<Truth>) -> Vec<Truth> {
    truths.into_iter().map(not).collect()
}

fn zip(a: Vec<Truth>, b: Vec<Truth>, op: fn(Truth, Truth) -> Truth) -> Vec<Truth> {
    a.into_iter().zip(b).map(|(a, b)| op(a, b)).collect()
}

fn since(meanwhile: &[Truth], start: &[Truth]) -> Vec<Truth> {
    let step = |held: &mut Truth, (meanwhile, start): (&Truth, &Truth)| {
        *held = or(*start, and(*meanwhile, *held));
        Some(*held)
    };
    meanwhile.iter().zip(start).scan(Some(false), step).collect()
}

impl Positions<'_, '_> {
    fn all(&self, truth: bool) -> Vec<Truth> {
        vec![Some(truth); self.order.len()]
    }

    fn along(&mut self, formula: &Temporal) -> Vec<Truth> {
        self.work += self.order.len();
        if self.work > MAX_WORK {
            return vec![None; self.order.len()];
        }
        match formula {
            Temporal::State(term) | Temporal::Step(term) => self.predicate(term),
            Temporal::Occurs(used) => self.at_each(|this, at| this.occurs(used, at)),
            Temporal::Enabled(used) => match self.replay.machine.event(&used.event) {
                Some(event) => self.predicate(&used.guards(event)),
                None => vec![None; self.order.len()],
            },
            // A step, once confirmed, shows whether its state is a deadlock.
            Temporal::Deadlock => {
                self.at_each(|this, at| match this.replay.run.steps.get(at + 1) {
                    Some(step) => Some(step.cause == Cause::Ext),
                    None => this.replay.is_deadlock(),
                })
            }
            Temporal::Not(inner) => negated(self.along(inner)),
            Temporal::And(parts) => self.junction(parts, true),
            Temporal::Or(parts) => self.junction(parts, false),
            Temporal::Implies(a, b) => zip(negated(self.along(a)), self.along(b), or),
            Temporal::Equivalent(a, b) => zip(self.along(a), self.along(b), |a, b| Some(a? == b?)),
            Temporal::ForAll(vars, body) => self.quantified(vars, body, true),
            Temporal::Exists(vars, body) => self.quantified(vars, body, false),
            Temporal::Next(inner) => {
                let truths = self.along(inner);
                [&truths[1..], &[self.back.and_then(|back| truths[back])]].concat()
            }
            Temporal::Eventually(inner) => {
                let inner = self.along(inner);
                self.until(&self.all(true), &inner, false)
            }
            Temporal::Always(inner) => {
                let inner = self.along(inner);
                self.until(&inner, &self.all(false), true)
            }
            Temporal::Until(a, b) | Temporal::Unless(a, b) => {
                let (a, b) = (self.along(a), self.along(b));
                self.until(&a, &b, matches!(formula, Temporal::Unless(..)))
            }
            Temporal::Previously(inner) => {
                [&[Some(false)], &self.along(inner)[..self.order.len() - 1]].concat()
            }
            Temporal::Once(inner) => since(&self.all(true), &self.along(inner)),
            Temporal::Historically(inner) => {
                negated(since(&self.all(true), &negated(self.along(inner))))
            }
            Temporal::Since(a, b) => since(&self.along(a), &self.along(b)),
        }
    }

    /// Backward, twice: the first pass finds the truth at the start of the loop, which follows its end.
    fn until(&self, meanwhile: &[Truth], goal: &[Truth], may_wait_for_ever: bool) -> Vec<Truth> {
        let mut truths = vec![None; goal.len()];
        let mut after_the_end = self.back.map(|_| may_wait_for_ever);
        for _ in 0..2 {
            let mut next = after_the_end;
            for at in (0..goal.len()).rev() {
                next = or(goal[at], and(meanwhile[at], next));
                truths[at] = next;
            }
            after_the_end = self.back.and_then(|back| truths[back]);
        }
        truths
    }

    fn junction(&mut self, parts: &[Temporal], all: bool) -> Vec<Truth> {
        let mut truths = self.all(all);
        if !self.untried.is_empty() {
            // Only together do `0 ≤ p` and `p < 3` rule out the values that were not tried.
            let states = parts.iter().filter_map(Temporal::as_state).cloned();
            truths = self.predicate(&if all { Term::and(states) } else { Term::or(states) });
        }
        let op = if all { and } else { or };
        parts.iter().fold(truths, |so_far, part| zip(so_far, self.along(part), op))
    }

    /// Tries some values one by one, and then all the others at once.
    fn quantified(&mut self, vars: &[Var], body: &Temporal, all: bool) -> Vec<Truth> {
        let Some((first, rest)) = vars.split_first() else { return self.along(body) };
        work::spend(STEPS_PER_BINDING);
        if work::done() > self.replay.gives_up_at {
            return vec![None; self.order.len()];
        }
        let (instance, op) = (&self.replay.run.instance, if all { and } else { or });
        let whole = Term::universe(&first.ty);
        let whole = evaluate(&whole, instance).ok();
        let listed = whole.as_ref().and_then(Value::as_set).filter(|set| set.len() <= MAX_VALUES);
        let fits = |hint: &&Value| hint.is_canonical() && instance.is_of_type(hint, &first.ty);
        let values = match listed {
            Some(set) => set.to_vec(),
            None => self.replay.hints.iter().filter(fits).cloned().collect(),
        };
        let var = Var::new(format!("@bound{}", self.depth), first.ty.clone());
        let outer = self.scope.clone();
        self.scope.insert(first.name.clone(), var.term());
        self.depth += 1;
        let mut truths = self.all(all);
        for value in &values {
            self.replay.for_property.assign(&var.name, value.clone());
            truths = zip(truths, self.quantified(rest, body, all), op);
        }
        if listed.is_none() {
            let others = self.for_untried(var, values, |this| this.quantified(rest, body, all));
            truths = zip(truths, others, op);
        }
        (self.scope, self.depth) = (outer, self.depth - 1);
        truths
    }

    /// The truth values that all other values of a name agree on.
    fn for_untried(
        &mut self,
        var: Var,
        tried: Vec<Value>,
        body: impl FnOnce(&mut Self) -> Vec<Truth>,
    ) -> Vec<Truth> {
        let set = Var::new(format!("{}_tried", var.name), Type::set(var.ty.clone()));
        let Some(tried) = Value::set(tried) else { return vec![None; self.order.len()] };
        self.replay.for_property.assign(&set.name, tried);
        let is_other = Term::binary(Op::NotIn, var.term(), set.term());
        // If there were none, they would agree on anything.
        let exists = Term::exists(std::slice::from_ref(&var), is_other.clone());
        if var.ty != Type::Int && self.replay.for_property.holds(&exists) != Ok(true) {
            return vec![None; self.order.len()];
        }
        self.untried.push((var, is_other));
        let truths = body(self);
        self.untried.pop();
        truths
    }

    fn at_each(&mut self, mut truth: impl FnMut(&mut Self, usize) -> Truth) -> Vec<Truth> {
        let (first, end) = (self.first, self.end);
        let truths = Vec::from_iter((first..end).map(|at| {
            self.replay.enter(at);
            truth(self, at)
        }));
        self.order.iter().map(|at| truths[at - first]).collect()
    }

    fn predicate(&mut self, term: &Term) -> Vec<Truth> {
        let term = self.scope.apply(term);
        let (variables, run) = (&self.replay.machine.frame.variables, self.replay.run);
        let looks_ahead = term.has_primes();
        self.at_each(|this, at| {
            if looks_ahead {
                for (variable, value) in variables.iter().zip(&run.steps.get(at + 1)?.state) {
                    this.replay.for_property.assign(&variable.primed().name, value.clone());
                }
            }
            this.holds(&term)
        })
    }

    fn occurs(&mut self, used: &EventUse, at: usize) -> Truth {
        let (machine, run) = (self.replay.machine, self.replay.run);
        let Cause::Event(event, values) = &run.steps.get(at + 1)?.cause else { return Some(false) };
        let event = &machine.events[*event];
        if event.name != used.event {
            return Some(false);
        }
        let mut equations = Vec::new();
        for (index, argument) in used.arguments.iter().enumerate() {
            let Some(argument) = argument else { continue };
            let own = Var::new(format!("@parameter{index}"), argument.ty().clone());
            self.replay.for_property.assign(&own.name, values.get(index)?.clone());
            equations.push(Term::binary(Op::Eq, self.scope.apply(argument), own.term()));
        }
        self.holds(&Term::and(equations))
    }

    /// With a name that stands for many values, it is true or false only if it is so for all.
    fn holds(&mut self, term: &Term) -> Truth {
        let open = self.untried.iter().filter(|(var, _)| term.mentions(&var.name));
        let (vars, are_untried): (Vec<Var>, Vec<Term>) = open.cloned().unzip();
        if vars.is_empty() {
            return super::truth(self.replay.arbiter, &mut self.replay.for_property, term);
        }
        let mut is_never = |term: &Term| {
            // Under one quantifier, an event's parameters can bound one another.
            let (inner, body) = match term.as_binding().filter(|it| it.binder == Binder::Exists) {
                Some(binding) => (&binding.vars[..], &binding.predicate),
                None => (&[][..], term),
            };
            let body = Term::and(are_untried.iter().chain([body]).cloned());
            self.replay.for_property.holds(&Term::exists(&[&vars, inner].concat(), body))
                == Ok(false)
        };
        if is_never(term) { Some(false) } else { is_never(&term.negated()).then_some(true) }
    }
}
