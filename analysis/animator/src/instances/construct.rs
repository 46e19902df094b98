//! Builds values constant by constant, for axioms that the evaluator cannot solve as a whole: those
//! about functions on the integers, or about all of infinitely many values.

use eventb_logic::{
    Deadline, Effort, Evaluator, Name, Op, Term, Undecided, Valuation, Value, Var, evaluate,
    solutions,
};
use eventb_prover::Witness;

use super::axioms::Axioms;
use super::choices::{Choice, Choices};
use super::templates::Description;
use crate::Arbiter;

/// The most partial instances that are looked at, so that a hopeless search ends early.
const MAX_ATTEMPTS: usize = 2000;
/// The most values that are proposed for some constants at once.
const PROPOSALS: usize = 8;

pub(super) struct Constructor<'a> {
    arbiter: &'a Arbiter<'a>,
    deadline: &'a Deadline,
    attempts: usize,
}

/// Whether some constant is a function on a set that is too large to write out.
pub(super) fn has_vast_function(group: &Axioms, known: &Valuation) -> bool {
    group.constants.iter().any(|constant| {
        let description = Description::of(constant, group);
        let domain = description.domain().and_then(|domain| evaluate(domain, known).ok());
        domain.is_some_and(|domain| domain.as_set().is_none())
    })
}

impl<'a> Constructor<'a> {
    pub(super) fn new(arbiter: &'a Arbiter<'a>, deadline: &'a Deadline) -> Constructor<'a> {
        Constructor { arbiter, deadline, attempts: 0 }
    }

    /// At most `wanted` values for the constants that have none yet. Each conjunct is confirmed.
    pub(super) fn solve(
        &mut self,
        axioms: &Axioms,
        known: &Valuation,
        wanted: usize,
    ) -> Vec<Choice> {
        self.attempts += 1;
        if self.attempts > MAX_ATTEMPTS || self.deadline.has_passed() {
            return Vec::new();
        }
        let is_open = |name: &Name| known.get(name).is_none() && known.size(name).is_none();
        let (closed, open): (Vec<_>, Vec<_>) =
            axioms.groups(is_open).into_iter().partition(|group| group.constants.is_empty());
        // A guess is mostly wrong in a way that the evaluator sees, and that is much cheaper.
        let (mut evaluator, mut doubtful) = (Evaluator::new(known), Vec::new());
        for conjunct in closed.iter().flat_map(|group| &group.conjuncts) {
            match evaluator.holds(&conjunct.term) {
                Ok(true) => {}
                Err(Undecided::Unknown) => doubtful.push(&conjunct.term),
                _ => return Vec::new(),
            }
        }
        if !doubtful.into_iter().all(|term| self.arbiter.confirms(&mut evaluator, term)) {
            return Vec::new();
        }
        let mut factors = Vec::new();
        for group in &open {
            let list = self.extend(group, known, wanted);
            if list.is_empty() {
                return list;
            }
            factors.push(Choices { list, complete: false });
        }
        Choices::product(&factors, wanted, wanted).list
    }

    /// Gives values to the next constants of a group, and goes on from each.
    fn extend(&mut self, group: &Axioms, known: &Valuation, wanted: usize) -> Vec<Choice> {
        let described = group.constants.iter().map(|var| (var, Description::of(var, group)));
        let (telling, plain): (Vec<_>, Vec<_>) = described.partition(|it| it.1.is_telling());
        let is_ready = |it: &&(&Var, Description)| {
            !group.constants.iter().any(|other| it.1.needs(&other.name))
        };
        let ready = telling.iter().filter(is_ready).min_by_key(|it| !it.1.is_definition());
        let (vars, description): (Vec<Var>, _) = match ready {
            Some((var, description)) => (vec![(*var).clone()], Some(description)),
            None if plain.is_empty() => (group.constants[..1].to_vec(), None),
            None => (plain.iter().map(|it| it.0.clone()).collect(), None),
        };
        let (mut found, mut tried) = (Vec::new(), Vec::new());
        let mut attempt = |this: &mut Self, values: Vec<Value>| {
            let (choice, mut more) = (Choice::of_values(&vars, values), known.clone());
            if !tried.contains(&choice) {
                choice.add_to(&mut more);
                let rests = this.solve(group, &more, wanted.div_ceil(2));
                found.extend(rests.iter().map(|rest| choice.joined(rest)));
                tried.push(choice);
            }
            found.len() >= wanted || this.deadline.has_passed()
        };
        let templates = description.map(|it| it.templates(&results(it, known), group));
        let is_done = templates.unwrap_or_default().iter().any(|template| {
            let value = self.arbiter.evaluate(&mut Evaluator::new(known), template);
            value.is_ok_and(|value| attempt(self, vec![value]))
        });
        if !is_done && !description.is_some_and(Description::is_definition) {
            self.proposals(&vars, group, known).into_iter().any(|values| attempt(self, values));
        }
        found.truncate(wanted);
        found
    }

    /// Values that satisfy the conjuncts about them alone, or at least those with no quantifier.
    fn proposals(&self, vars: &[Var], group: &Axioms, known: &Valuation) -> Vec<Vec<Value>> {
        let is_later = |name: &Name| {
            group.names().any(|own| own == name) && !vars.iter().any(|var| var.name == *name)
        };
        let own = group.only(|name| !is_later(name));
        let mut plain = own.terms();
        plain.retain(|term| {
            let mut has_binder = false;
            term.walk(&mut |part| has_binder |= part.as_binding().is_some());
            !has_binder
        });
        for terms in [own.terms_with_graphs(), plain.clone()] {
            let solved = solutions(vars, &terms, known, &effort());
            if solved.complete || !solved.found.is_empty() {
                return solved.found;
            }
        }
        match self.arbiter.solve(&mut Evaluator::new(known), vars, &Term::and(plain)) {
            Witness::Found(values) => vec![values],
            Witness::Absent | Witness::Unknown => Vec::new(),
        }
    }
}

fn effort() -> Effort {
    Effort { solutions: PROPOSALS, exhaustive: 256, fuel: 100_000, ..Effort::default() }
}

/// Some members of a function's range.
fn results(description: &Description, known: &Valuation) -> Vec<Term> {
    let Some((range, ty)) = description.range().and_then(|it| Some((it, it.ty().element()?)))
    else {
        return Vec::new();
    };
    let result = Var::new("@result", ty.clone());
    let inside = Term::binary(Op::In, result.term(), range.clone());
    let found = solutions(&[result], &[inside], known, &Effort { solutions: 3, ..effort() }).found;
    found.iter().filter_map(|values| known.to_term(&values[0], ty)).collect()
}
