//! A chain of machines with their properties, from a seed.
//!
//! A blind proof nearly always fails on several premises at once, and so tests none of them. Hence
//! most claims have a shape that a rule takes, many are a true claim slightly changed, and their
//! clauses are often read off the machine's graph. Every fourth seed aims at single premises.

mod claims;
mod clauses;
mod formulas;
mod lemmas;
mod machines;
mod near_misses;
mod refinements;

use super::formula::Formula;
use super::model::Machine;

pub(super) fn chain(seed: u64) -> Vec<Machine> {
    let mut generator = Generator { random: fastrand::Rng::with_seed(seed), ..Default::default() };
    if seed % 4 == 3 {
        return generator.near_misses();
    }
    let moves = |machine: &Machine| machine.system().states.len() > 2;
    let mut chain = vec![generator.seek(3, Generator::first_machine, moves)];
    match generator.below(10) {
        0..4 => generator.add_claims(&mut chain[0]),
        4..6 => generator.add_lemmas(&mut chain[0]),
        _ => {
            for _ in 0..1 + usize::from(generator.one_in(4)) {
                chain.push(generator.refinement(&chain[chain.len() - 1]));
            }
            generator.add_carried_lemmas(&mut chain);
        }
    }
    chain
}

#[derive(Default)]
struct Generator {
    random: fastrand::Rng,
    /// The machine that formulas are to speak of.
    machine: Machine,
    /// The parameters and bound names in scope.
    bound: Vec<usize>,
    /// Predicates that the claims in hand share, so that one has a bearing on another.
    pool: Vec<Formula>,
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.random.usize(..count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// The first of some tries that is wanted, or else the last.
    fn seek<T>(
        &mut self,
        tries: usize,
        mut make: impl FnMut(&mut Generator) -> T,
        is_wanted: impl Fn(&T) -> bool,
    ) -> T {
        (1..tries).find_map(|_| Some(make(self)).filter(&is_wanted)).unwrap_or_else(|| make(self))
    }
}
