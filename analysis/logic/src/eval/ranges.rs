//! Sets of integers that are finite unions of intervals, bounded or not.

use super::Int;
use crate::Op;

/// Equal sets have equal representations.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ranges {
    /// Whether it holds the integers below the first cut.
    starts_inside: bool,
    /// Strictly increasing: each is an integer whose membership differs from its predecessor's.
    cuts: Vec<Int>,
}

impl Ranges {
    pub(super) const ALL: Ranges = Ranges { starts_inside: true, cuts: Vec::new() };

    /// From cuts that never decrease; two that are equal cancel.
    fn from_cuts(starts_inside: bool, sorted: impl IntoIterator<Item = Int>) -> Ranges {
        let mut cuts = Vec::new();
        for cut in sorted {
            if cuts.pop_if(|last| *last == cut).is_none() {
                cuts.push(cut);
            }
        }
        Ranges { starts_inside, cuts }
    }

    pub(super) fn at_least(low: Int) -> Ranges {
        Ranges { starts_inside: false, cuts: vec![low] }
    }

    pub(super) fn interval(low: Int, high: &Int) -> Ranges {
        let cuts = if low <= *high { vec![low, high.plus(&Int::ONE)] } else { Vec::new() };
        Ranges { starts_inside: false, cuts }
    }

    pub(super) fn of_increasing<'a>(members: impl IntoIterator<Item = &'a Int>) -> Ranges {
        Ranges::from_cuts(false, members.into_iter().flat_map(|n| [n.clone(), n.plus(&Int::ONE)]))
    }

    /// The `x` for which `x op bound`, if `op` compares integers.
    pub(super) fn satisfying(op: Op, bound: Int) -> Option<Ranges> {
        Some(match op {
            Op::Ge => Ranges::at_least(bound),
            Op::Gt => Ranges::at_least(bound.plus(&Int::ONE)),
            Op::Lt => Ranges::at_least(bound).complement(),
            Op::Le => Ranges::at_least(bound.plus(&Int::ONE)).complement(),
            Op::Eq => Ranges::of_increasing([&bound]),
            Op::Ne => Ranges::of_increasing([&bound]).complement(),
            _ => return None,
        })
    }

    pub(super) fn complement(self) -> Ranges {
        Ranges { starts_inside: !self.starts_inside, cuts: self.cuts }
    }

    pub(super) fn contains(&self, n: &Int) -> bool {
        self.starts_inside ^ (self.cuts.partition_point(|cut| cut <= n) % 2 == 1)
    }

    /// As [`Value::weight`](super::Value::weight).
    pub(super) fn weight(&self) -> usize {
        self.cuts.iter().map(Int::weight).sum()
    }

    /// The steps that it takes to copy it, or to make another like it.
    pub(super) fn cost(&self) -> usize {
        self.cuts.iter().map(|cut| 1 + cut.extra_words()).sum()
    }

    /// The integers whose membership of the two sets satisfies `keep`.
    pub(super) fn combine(&self, other: &Ranges, keep: impl Fn(bool, bool) -> bool) -> Ranges {
        let mut cuts: Vec<Int> = self.cuts.iter().chain(&other.cuts).cloned().collect();
        cuts.sort();
        let starts_inside = keep(self.starts_inside, other.starts_inside);
        let mut inside = starts_inside;
        cuts.retain(|cut| {
            let now = keep(self.contains(cut), other.contains(cut));
            std::mem::replace(&mut inside, now) != now
        });
        // Its weight counts no spare room.
        cuts.shrink_to_fit();
        Ranges { starts_inside, cuts }
    }

    /// The `x` for which `factor ∗ x + offset` is a member. The factor is not zero.
    pub(super) fn preimage(&self, factor: &Int, offset: &Int) -> Ranges {
        if *factor < Int::ZERO {
            return self.preimage(&factor.negated(), offset).mirrored();
        }
        let cuts = self.cuts.iter().map(|cut| cut.minus(offset).ceiling_of(factor));
        Ranges::from_cuts(self.starts_inside, cuts)
    }

    fn mirrored(&self) -> Ranges {
        let cuts = self.cuts.iter().rev().map(|cut| Int::ONE.minus(cut)).collect();
        Ranges { starts_inside: self.starts_inside ^ (self.cuts.len() % 2 == 1), cuts }
    }

    /// The least and greatest member of each interval, from left to right; `None` for no bound.
    pub(super) fn intervals(&self) -> Vec<(Option<Int>, Option<Int>)> {
        let below = self.starts_inside.then_some(None);
        let ends: Vec<Option<&Int>> = below.into_iter().chain(self.cuts.iter().map(Some)).collect();
        let last = |ends: &[Option<&Int>]| Some(ends.get(1).copied()??.minus(&Int::ONE));
        ends.chunks(2).map(|ends| (ends[0].cloned(), last(ends))).collect()
    }

    /// `None` when it is infinite.
    pub(super) fn count(&self) -> Option<Int> {
        let (pairs, rest) = self.cuts.as_chunks::<2>();
        (!self.starts_inside && rest.is_empty())
            .then(|| pairs.iter().fold(Int::ZERO, |sum, [from, to]| sum.plus(&to.minus(from))))
    }

    /// The least member that is at least `from`.
    fn next_from(&self, from: Int) -> Option<Int> {
        if self.contains(&from) {
            return Some(from);
        }
        self.cuts.get(self.cuts.partition_point(|cut| *cut <= from)).cloned()
    }

    /// The members, those nearest to zero first.
    pub(super) fn outward(&self) -> impl Iterator<Item = Int> {
        let mirrored = self.mirrored();
        let (mut up, mut down) = (self.next_from(Int::ZERO), mirrored.next_from(Int::ONE));
        std::iter::from_fn(move || {
            if let Some(next) = up.take_if(|up| down.as_ref().is_none_or(|down| *up <= *down)) {
                up = self.next_from(next.plus(&Int::ONE));
                return Some(next);
            }
            let next = down.take()?;
            down = mirrored.next_from(next.plus(&Int::ONE));
            Some(next.negated())
        })
    }
}
