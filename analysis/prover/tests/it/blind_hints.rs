//! Random proof trees on random sequents against brute-force evaluation: nothing false is proved.
//!
//! The steps are drawn with no regard for sense. Their names come from those that the sequent
//! already has, free or bound, so that a rule which captures a name, takes one for new or loses a
//! hypothesis that it relied on shows as a proof. Most sequents are small ones about numbers and
//! sets, in the shapes that the steps ask for.

use std::collections::BTreeSet;
use std::time::Duration;

use eventb_kernel::{Goal, Proof, Verdict};
use eventb_logic::{
    Binder, Binding, Cancel, Hypotheses, Hypothesis, Op, Role, Sequent, Step, Term, Type, Var,
    evaluate, holds,
};
use eventb_prover::{Budget, Config, Prover};

use crate::generate::Generator;
use crate::soundness::{Case, brute_force, cases, setting, world};

fn names() -> [Var; 4] {
    [("x", Type::Int), ("y", Type::Int), ("z", Type::Int), ("A", Type::set(Type::Int))]
        .map(|(name, ty)| Var::new(name, ty))
}

fn number(random: &mut Generator) -> Term {
    let name = random.pick(&names()[..3]).term();
    match random.below(6) {
        0 => Term::int(random.below(4)),
        1 => Term::binary(random.pick(&[Op::Add, Op::Sub]), name, Term::int(1)),
        _ => name,
    }
}

fn set(random: &mut Generator) -> Term {
    match random.below(3) {
        0 => Term::binary(Op::Range, number(random), number(random)),
        1 => Term::unary(Op::Listed, number(random)),
        _ => names()[3].term(),
    }
}

fn quantified(random: &mut Generator, binder: Binder, depth: u32) -> Term {
    let first = random.below(3);
    let vars = names()[first..3.min(first + 1 + random.below(2))].to_vec();
    let range = Term::binary(Op::Range, Term::int(0), Term::int(2));
    let ranges = Term::and(vars.iter().map(|var| Term::binary(Op::In, var.term(), range.clone())));
    let connective = if binder == Binder::ForAll { Op::Implies } else { Op::And };
    let predicate = Term::binary(connective, ranges, predicate(random, depth));
    Term::bind(Binding { binder, vars, predicate, expression: None })
}

fn predicate(random: &mut Generator, depth: u32) -> Term {
    use Op::*;
    match random.below(if depth == 0 { 5 } else { 11 }) {
        0..=2 => Term::binary(random.pick(&[Eq, Ne, Lt, Le]), number(random), number(random)),
        3 => Term::binary(In, number(random), set(random)),
        4 => Term::binary(random.pick(&[Eq, SubsetEq]), set(random), set(random)),
        5 | 6 => {
            let connective = random.pick(&[And, Implies, Implies, Equiv]);
            Term::binary(connective, predicate(random, depth - 1), predicate(random, depth - 1))
        }
        7 | 8 => quantified(random, Binder::ForAll, depth - 1),
        _ => quantified(random, Binder::Exists, depth - 1),
    }
}

/// Its hypotheses are true in one valuation, and its goal is mostly false there.
fn small_case(random: &mut Generator) -> Option<Case> {
    let (mut valuation, mut domains, mut facts) = (world(1), Vec::new(), Vec::new());
    for var in names() {
        let values: Vec<Term> = (0..3).map(|_| random.constant(&var.ty)).collect();
        valuation.insert(var.name.clone(), evaluate(&values[0], &valuation).ok()?);
        if random.below(2) == 0 {
            facts.push(Term::binary(Op::Eq, var.term(), values[0].clone()));
        }
        domains.push((var, values));
    }
    facts.extend((0..4).map(|_| predicate(random, 2)));
    facts.retain(|fact| holds(fact, &valuation) == Ok(true));
    let goal = predicate(random, 2);
    let is_wanted = holds(&goal, &valuation).ok()? == (random.below(3) == 0);
    let hypotheses = facts.into_iter().map(|fact| Hypothesis::new(Role::Axiom, fact));
    let sequent = Sequent::new(Hypotheses::default().with_all(hypotheses), goal);
    is_wanted.then_some(Case { sequent, valuation, domains })
}

struct Blind {
    random: Generator,
    is_small: bool,
}

impl Blind {
    fn term(&mut self, ty: &Type) -> Term {
        match ty {
            Type::Pred if self.is_small => predicate(&mut self.random, 1),
            Type::Int if self.is_small => number(&mut self.random),
            _ => self.random.term(ty, 2),
        }
    }

    fn new_names(&mut self, formula: &Term) -> Vec<Var> {
        let member = formula.children().next().and_then(|first| first.ty().element());
        let types = match formula.as_binding() {
            Some(binding) => binding.vars.iter().map(|var| var.ty.clone()).collect(),
            None => vec![member.cloned().unwrap_or(Type::Int)],
        };
        let name = |ty| Var::new(self.random.pick(&["x", "y", "z", "u", "v"]), ty);
        types.into_iter().map(name).collect()
    }

    fn values(&mut self, formula: &Term) -> Vec<Option<Term>> {
        let vars = formula.as_binding().map_or(&[][..], |binding| &binding.vars);
        vars.iter().map(|var| (self.random.below(4) > 0).then(|| self.term(&var.ty))).collect()
    }

    fn step(&mut self, Sequent { hypotheses, goal }: &Sequent) -> Step {
        let all = hypotheses.to_vec();
        let index = self.random.below(all.len() + 1);
        let known = all.get(index).map_or(goal, |known| &known.term);
        let free: Vec<Var> = goal.free_vars().into_iter().chain(names()).collect();
        match self.random.below(25) {
            0 => Step::Keep((0..all.len()).filter(|_| self.random.below(3) > 0).collect()),
            1 => Step::Cut(self.term(&Type::Pred)),
            2 => Step::Case(self.term(&Type::Pred)),
            3..=5 => Step::Fix(self.new_names(goal)),
            6..=7 => Step::Assume,
            8..=9 => Step::Split,
            10..=11 => Step::Witness(self.values(goal)),
            12..=15 => Step::Obtain(index, self.new_names(known)),
            16..=18 => Step::Instantiate(index, self.values(known)),
            19..=21 => Step::Detach(index),
            22 => Step::Known((0..all.len()).filter(|_| self.random.below(3) > 0).collect()),
            _ => {
                let varying = (0..self.random.below(2)).map(|_| self.random.pick(&free)).collect();
                Step::Induct { on: self.random.pick(&free), varying }
            }
        }
    }

    /// Now and then a step that does not fit, or one with a proof too few.
    fn proof(&mut self, sequent: &Sequent, depth: usize) -> Proof {
        if depth == 0 {
            return Proof::Prover;
        }
        loop {
            let step = self.step(sequent);
            let Ok(inference) = step.apply(sequent) else {
                match self.random.below(200) {
                    0 => return Proof::Step(step, vec![Proof::Prover; self.random.below(3)]),
                    _ => continue,
                }
            };
            let below = |premise| {
                let depth = self.random.below(depth);
                self.proof(premise, depth)
            };
            let mut proofs: Vec<Proof> = inference.premises.iter().map(below).collect();
            if self.random.below(50) == 0 {
                proofs.pop();
            }
            return Proof::Step(step, proofs);
        }
    }
}

fn note_steps(proof: &Proof, seen: &mut BTreeSet<String>) {
    if let Proof::Step(step, proofs) = proof {
        seen.insert(format!("{step:?}").chars().take_while(|c| c.is_alphabetic()).collect());
        proofs.iter().for_each(|proof| note_steps(proof, seen));
    }
}

#[test]
fn no_blind_hint_proves_what_is_false() {
    let prover = Prover::new(Config::default());
    let budget = Budget { timeout: Duration::from_millis(200), counterexample: true };
    let (mut proved, mut seen) = (0, BTreeSet::new());
    let count = setting("PROPTEST_CASES", 400);
    for (seed, general) in cases(count) {
        let mut blind = Blind { random: Generator::new(!seed >> 1), is_small: seed % 5 > 0 };
        let small = std::iter::repeat_with(|| small_case(&mut blind.random)).flatten();
        let case = small.take(usize::from(seed % 5 > 0)).next().unwrap_or(general);
        case.domains.iter().for_each(|(var, _)| blind.random.declare(var.clone()));
        let proof = blind.proof(&case.sequent, 3);
        note_steps(&proof, &mut seen);
        // One leaf that is not proved settles it.
        let mut is_lost = false;
        let verdict = proof.check(&Goal::new(case.sequent.clone()), &mut |leaf| {
            match (!is_lost).then(|| prover.prove(leaf.sequent(), &budget, &Cancel::default())) {
                Some(eventb_prover::Verdict::Proved { used }) => return Verdict::Proved(used),
                _ => is_lost = true,
            }
            Verdict::Open
        });
        if let Verdict::Proved(used) = verdict {
            proved += 1;
            let found = brute_force(&case, &used);
            assert_eq!(found, None, "seed {seed}, from {used:?}:\n{}\n{proof:?}", case.sequent);
        }
    }
    println!("{proved} of {count} trees are proofs");
    assert_eq!(seen.len(), 12, "each step is part of some tree: {seen:?}");
    assert!(proved > 0, "a kernel that accepts no tree would pass for sound");
}

#[test]
fn steps_keep_names_apart_and_count_what_they_rely_on() {
    let whole = crate::sequent("n ∈ ℕ ;; k = 1 ;; ∀a,b·a < b + k ⊢ ∀x·x ≠ n");
    let [n, b] = ["n", "b"].map(|name| Var::new(name, Type::Int));
    let last = |step: Step| {
        let inference = step.apply(&whole).map_err(|misfit| misfit.to_string())?;
        let added = inference.premises.last().unwrap().hypotheses.split_last().unwrap().1;
        Ok::<_, String>(format!("{} by {:?}", added.term, inference.uses))
    };
    assert_eq!(last(Step::Fix(vec![n.clone()])).unwrap_err(), "the name `n` is taken");
    assert_eq!(last(Step::Instantiate(2, vec![Some(b.term())])).unwrap(), "∀b0·b < b0 + k by [2]");
    let induction = last(Step::Induct { on: n, varying: Vec::new() }).unwrap();
    assert_eq!(induction, "∀n0·n0 ≥ 0 ∧ n0 < n ∧ n0 ∈ ℕ ⇒ (∀x·x ≠ n0) by [0]");
    let other_type = Var::new("k", Type::Bool).term();
    assert!(last(Step::Cut(Term::binary(Op::Eq, other_type.clone(), other_type))).is_err());
}
