//! The axioms that are in the way when no instance is found.

use eventb_logic::{Deadline, Fact, Hypotheses, Hypothesis, Name, Op, Role, Sequent, Term, Type};
use eventb_prover::{Budget, Prover, Verdict};
use indexmap::IndexSet;

use super::axioms::{Axioms, Conjunct};
use super::{InstanceFinder, Instances};

#[derive(Clone, Debug, Default)]
pub struct Blame {
    /// Whether there is certainly no instance.
    pub is_certain: bool,
    /// Either they contradict one another, or no values were found for the last with the others.
    pub axioms: Vec<Fact>,
    /// Whether the property's constraint is among what is in the way.
    pub has_constraint: bool,
    /// The carrier sets that they speak of, and that may have to be infinite.
    pub unbounded: Vec<Name>,
}

impl InstanceFinder {
    /// For a search that found nothing.
    pub fn blame(&self, failed: &Instances, prover: &Prover, deadline: &Deadline) -> Blame {
        // With the definitions that the group reads, directly or not.
        let mut names: IndexSet<&Name> = failed.blocked.iter().collect();
        let all = &self.axioms.conjuncts;
        let mut next = 0;
        while let Some(&name) = names.get_index(next) {
            names.extend(all.iter().filter(|it| it.names.contains(name)).flat_map(|it| &it.names));
            next += 1;
        }
        let linked = self.axioms.only(|name| names.contains(name));
        let core = contradiction(&linked, prover, &deadline.share(0.3));
        let is_certain = failed.complete || core.is_some();
        let culprits = core.unwrap_or_else(|| self.first_unsolved(&linked, prover, deadline));
        let is_unbounded = |set: &&Name| !all.iter().any(|it| says_finite(&it.term, set));
        let named = linked.sets.iter().filter(is_unbounded);
        let last = culprits.last().map_or(&[][..], |last| &last.names);
        let axioms: IndexSet<Fact> = culprits.iter().filter_map(|it| it.fact.clone()).collect();
        Blame {
            is_certain,
            axioms: Vec::from_iter(axioms),
            has_constraint: culprits.iter().any(|it| it.fact.is_none()),
            unbounded: named.filter(|set| !is_certain && last.contains(set)).cloned().collect(),
        }
    }

    /// The first conjunct that leaves no values to be found, after the earlier ones that share a
    /// constant with it.
    fn first_unsolved(
        &self,
        axioms: &Axioms,
        prover: &Prover,
        deadline: &Deadline,
    ) -> Vec<Conjunct> {
        let (mut solved, mut unsolved) = (0, axioms.conjuncts.len());
        while unsolved - solved > 1 {
            let middle = (solved + unsolved) / 2;
            let conjuncts = axioms.conjuncts[..middle].to_vec();
            let start = Axioms { conjuncts, ..axioms.clone() };
            let start = start.only(|name| start.conjuncts.iter().any(|it| it.names.contains(name)));
            let any = InstanceFinder { axioms: start, relevant: Default::default(), limit: 1 };
            let rounds = (unsolved - solved).ilog2() + 1;
            match any.instances(prover, &deadline.share(1.0 / f64::from(rounds))).found.is_empty() {
                true => unsolved = middle,
                false => solved = middle,
            }
        }
        let Some(last) = axioms.conjuncts.get(solved) else { return Vec::new() };
        let constants = last.term.free_vars();
        let shares = |it: &&Conjunct| constants.iter().any(|var| it.names.contains(&var.name));
        axioms.conjuncts[..solved].iter().filter(shares).chain([last]).cloned().collect()
    }
}

fn contradiction(axioms: &Axioms, prover: &Prover, deadline: &Deadline) -> Option<Vec<Conjunct>> {
    let assumed = axioms.terms().into_iter().map(|term| Hypothesis::new(Role::Assumption, term));
    let sequent = Sequent::new(Hypotheses::default().with_all(assumed), Term::bottom());
    let timeout = deadline.remaining().min(Budget::default().timeout);
    match prover.prove(&sequent, &Budget { timeout, counterexample: false }, &deadline.cancel) {
        Verdict::Proved { used } => {
            Some(used.into_iter().map(|at| axioms.conjuncts[at].clone()).collect())
        }
        Verdict::Failed(_) | Verdict::Open(_) => None,
    }
}

/// Whether a conjunct plainly leaves a carrier set finite.
fn says_finite(term: &Term, set: &Name) -> bool {
    let whole = Term::universe(&Type::Given(set.clone()));
    let is_its_size = |side: &Term| *side == Term::unary(Op::Card, whole.clone());
    match term.as_op() {
        Some((Op::Finite, [own])) => *own == whole,
        Some((Op::Partition | Op::Eq, [own, parts @ ..])) if *own == whole => {
            parts.iter().all(|part| part.is(Op::Listed))
        }
        _ => term.children().any(is_its_size),
    }
}
