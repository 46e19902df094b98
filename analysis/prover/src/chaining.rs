//! Instances of universal hypotheses whose premises are at hand, and then of those whose premises
//! these conclude. No match needs an argument, as any values give a true instance.

use eventb_logic::{Deadline, Op, Role, Substitution, Term};
use indexmap::IndexSet;

use crate::instantiate::discharged;
use crate::matching::{Fit, Rule, Values, fit, substitution};
use crate::simplify::simplify;
use crate::subgoal::{Assumption, Subgoal};
use crate::terms::{binary, is_in, not};

const ROUNDS: usize = 3;
/// The most instances that one round adds, and that one hypothesis has in a round.
const MAX_INSTANCES: usize = 6;
const MAX_MATCHES: usize = 4;
/// The most premises that are tried against the facts, for one hypothesis in a round.
const MAX_STEPS: usize = 400;
/// Fewer premises are met by chance.
const MIN_PREMISES: usize = 3;

pub(crate) fn chain_forward(subgoal: &mut Subgoal, deadline: &Deadline) {
    let premises = Vec::from_iter(subgoal.premises().cloned());
    let mut facts: IndexSet<Term> = subgoal.locals().flat_map(spellings).collect();
    let mut seen = IndexSet::new();
    for _ in (0..ROUNDS).take_while(|_| !deadline.has_passed()) {
        let (given, mut found) = (subgoal.clone(), Vec::new());
        let rules =
            Vec::from_iter(Rule::all(&given).filter(|it| it.premises.len() >= MIN_PREMISES));
        for rule in &rules {
            let mut search = Matches { rule, facts: &facts, steps: MAX_STEPS, found: Vec::new() };
            search.extend(&Values::new(), rule.premises.clone());
            let new = search.found.into_iter().filter(|values| {
                !facts.contains(&simplify(&values.apply(rule.conclusion)))
                    && !seen.contains(&rule.instance(values))
            });
            found.extend(new.take(MAX_MATCHES).map(|values| (rule, values)));
        }
        if found.is_empty() {
            return;
        }
        for (rule, values) in found.into_iter().take(MAX_INSTANCES) {
            seen.insert(rule.instance(&values));
            // The witnesses are new names, which may have any values where the premises are false.
            let premise = rule.premise(&values);
            let conclusion =
                subgoal.with_witnesses(simplify(&values.apply(rule.conclusion)), &premise);
            facts.extend(conclusion.conjuncts().into_iter().flat_map(spellings));
            let term = discharged(Term::implies(premise, conclusion), &premises);
            let sources = rule.sources.clone();
            subgoal.assume_conjuncts(&Assumption { term, role: Role::Assumption, sources });
        }
    }
}

/// A fact, and others that plainly follow from it.
fn spellings(fact: &Term) -> Vec<Term> {
    let mut all = vec![fact.clone()];
    match fact.as_op() {
        Some((Op::Not, [denied])) if let Some((Op::Eq, [a, b])) = denied.as_op() => {
            all.push(not(&binary(Op::Eq, b, a)));
        }
        Some((Op::In, [x, set])) if let Some((Op::Minus, [a, b])) = set.as_op() => {
            all.extend(
                [is_in(x, a), not(&is_in(x, b))].iter().flat_map(|it| spellings(&simplify(it))),
            );
        }
        _ => {}
    }
    all
}

struct Matches<'a> {
    rule: &'a Rule<'a>,
    facts: &'a IndexSet<Term>,
    steps: usize,
    found: Vec<Substitution>,
}

impl Matches<'_> {
    /// Adds each way to extend `values` so that the `premises` are facts.
    fn extend(&mut self, values: &Values, mut premises: Vec<&Term>) {
        let Some(steps) = self.steps.checked_sub(1) else { return };
        self.steps = steps;
        let vars = &self.rule.vars;
        let open = |premise: &Term| {
            vars.iter()
                .filter(|var| !values.contains_key(*var) && premise.mentions(&var.name))
                .count()
        };
        // Tests come first, and then the premise that says most.
        let rank =
            |it: &Term| (open(it) == 0, it.as_binding().is_none(), !it.is(Op::Not), it.size());
        let known = substitution(values);
        let Some(next) = (0..premises.len()).max_by_key(|&index| rank(premises[index])) else {
            return self.found.extend((values.len() == vars.len()).then_some(known));
        };
        let premise = premises.remove(next);
        if open(premise) == 0 {
            let wanted = simplify(&known.apply(premise));
            if wanted.is(Op::Top) || self.facts.iter().any(|fact| fact.alpha_eq(&wanted)) {
                self.extend(values, premises);
            }
            return;
        }
        for fact in self.facts {
            let mut more = values.clone();
            if fit(premise, fact, vars, &mut more, Fit::Exactly) {
                self.extend(&more, premises.clone());
            }
        }
    }
}
