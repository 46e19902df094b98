//! Parts of instances, and how lists of them combine.

use eventb_logic::{Name, Valuation, Value, Var};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::random::Dice;

/// Sizes for some carrier sets and values for some constants.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub(super) sizes: Vec<(Name, u32)>,
    pub(super) values: Vec<(Name, Value)>,
}

impl Choice {
    pub(super) fn of_values(vars: &[Var], values: Vec<Value>) -> Choice {
        Choice {
            sizes: Vec::new(),
            values: vars.iter().map(|var| var.name.clone()).zip(values).collect(),
        }
    }

    pub(super) fn values_of(&self, names: &FxHashSet<Name>) -> Vec<Value> {
        let kept = self.values.iter().filter(|(name, _)| names.contains(name));
        kept.map(|(_, value)| value.clone()).collect()
    }

    pub(super) fn joined(&self, other: &Choice) -> Choice {
        Choice::of_all([self, other])
    }

    fn of_all<'a>(parts: impl IntoIterator<Item = &'a Choice>) -> Choice {
        parts.into_iter().fold(Choice::default(), |mut all, part| {
            all.sizes.extend_from_slice(&part.sizes);
            all.values.extend_from_slice(&part.values);
            all
        })
    }

    pub(super) fn add_to(&self, valuation: &mut Valuation) {
        self.sizes.iter().for_each(|(set, size)| valuation.set_size(set.clone(), *size));
        self.values.iter().for_each(|(name, value)| valuation.insert(name.clone(), value.clone()));
    }
}

/// Small ones first.
#[derive(Default)]
pub(super) struct Choices {
    pub(super) list: Vec<Choice>,
    pub(super) complete: bool,
}

impl Choices {
    /// One from each factor: every combination if they are complete and make at most `limit`,
    /// else a `sample` of them.
    pub(super) fn product(factors: &[Choices], limit: usize, sample: usize) -> Choices {
        let lengths: Vec<usize> = factors.iter().map(|factor| factor.list.len()).collect();
        let total = lengths.iter().fold(1, |total: usize, &length| total.saturating_mul(length));
        let complete = total <= limit && factors.iter().all(|factor| factor.complete);
        let sample = sample.min(limit);
        let mut picks = match complete || total <= sample {
            true => (0..total).map(|number| digits(number, &lengths)).collect(),
            false => spread(&lengths, sample),
        };
        picks.sort_by_key(|pick| pick.iter().sum::<usize>());
        let choose = |pick: &Vec<usize>| {
            Choice::of_all(factors.iter().zip(pick).map(|(factor, &at)| &factor.list[at]))
        };
        Choices { list: picks.iter().map(choose).collect(), complete }
    }

    /// The first of each list, then the second of each, and so on.
    pub(super) fn interleave(lists: Vec<Vec<Choice>>, complete: bool, limit: usize) -> Choices {
        let ranked = lists.into_iter().flat_map(|list| list.into_iter().enumerate());
        let mut ranked: Vec<(usize, Choice)> = ranked.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        let complete = complete && ranked.len() <= limit;
        Choices {
            list: ranked.into_iter().take(limit).map(|(_, choice)| choice).collect(),
            complete,
        }
    }
}

fn digits(mut number: usize, bases: &[usize]) -> Vec<usize> {
    let digit = |base: &usize| {
        let digit = number % base;
        number /= base;
        digit
    };
    bases.iter().map(digit).collect()
}

/// Positions in each list. Some grow all together, for with many constants the smallest
/// combinations are nearly all zeros and empty sets, and nothing happens in them.
fn spread(lengths: &[usize], count: usize) -> Vec<Vec<usize>> {
    let level = |level: usize| lengths.iter().map(|length| level.min(length - 1)).collect();
    let mut picks: IndexSet<Vec<usize>> =
        [0, 1, 2, 3, 5, 8, usize::MAX].map(level).into_iter().collect();
    let mut dice = Dice::default();
    for attempt in 0..count * 16 {
        picks.insert(
            lengths.iter().map(|length| dice.below((*length).min(2 + attempt / 8))).collect(),
        );
    }
    picks.into_iter().take(count).collect()
}
