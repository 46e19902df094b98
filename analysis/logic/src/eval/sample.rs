//! Listing some or all members of a set, small ones first.

use super::Undecided::Unknown;
use super::ranges::Ranges;
use super::size::estimate;
use super::value::Shape;
use super::{Answer, Evaluator, FUEL, MAX_ELEMENTS, MAX_WEIGHT, Value};
use crate::{Arrow, Op};

pub(super) struct Sample {
    /// Each is certainly a member; one may come twice.
    pub(super) members: Vec<Value>,
    /// Whether there is certainly no other.
    pub(super) complete: bool,
}

impl Sample {
    pub(super) fn first(limit: usize, mut members: impl Iterator<Item = Value>) -> Sample {
        let first = members.by_ref().take(limit).collect();
        Sample { members: first, complete: members.next().is_none() }
    }

    pub(super) fn provided(self, complete: bool) -> Sample {
        Sample { complete: self.complete && complete, ..self }
    }

    /// Keeps no more members than one set may weigh. Gives the steps that they cost.
    fn lighten(&mut self) -> usize {
        let (mut weight, mut steps) = (0_usize, 0);
        for (at, member) in self.members.iter().enumerate() {
            weight = weight.saturating_add(member.weight());
            if weight > MAX_WEIGHT {
                self.members.truncate(at);
                self.complete = false;
                break;
            }
            steps += 1 + member.surcharge();
        }
        steps
    }
}

impl Evaluator<'_> {
    /// At most `limit` members, and fewer when they are heavy.
    pub(super) fn sample(&mut self, set: &Value, limit: usize) -> Answer<Sample> {
        let mut sample = match set.shape() {
            None => Sample::first(limit, set.as_set().ok_or(Unknown)?.iter().cloned()),
            Some(Shape::Ranges(ranges)) => self.sample_integers(ranges, limit)?,
            Some(Shape::Comprehension(closure)) => self.sample_closure(closure, limit)?,
            Some(Shape::Unary(op @ (Op::Pow | Op::Pow1), base)) => {
                self.sample_subsets(base, usize::from(*op == Op::Pow1), limit)?
            }
            Some(Shape::Unary(op, relation)) => {
                let mut sample = self.sample(relation, limit)?;
                for member in &mut sample.members {
                    let (x, y) = member.as_pair().ok_or(Unknown)?;
                    *member =
                        if *op == Op::Dom { x.clone() } else { Value::pair(y.clone(), x.clone()) };
                }
                sample
            }
            Some(Shape::Call(callee, sets)) => match callee.operator().native {
                Some(_) => self.sample_sequences(&sets[0], limit)?,
                None => self.sample_datatype(callee, sets, limit)?,
            },
            Some(Shape::Binary(op, a, b)) => self.sample_binary(set, *op, (a, b), limit)?,
        };
        self.spend(1 + sample.lighten())?;
        Ok(sample)
    }

    /// Each large integer is a new allocation, so they are paid for, and leave most of the fuel.
    fn sample_integers(&mut self, ranges: &Ranges, limit: usize) -> Answer<Sample> {
        const MAX_WORDS: usize = FUEL as usize / 8;
        let mut words = 0;
        let affordable = ranges.outward().take_while(|int| {
            words += int.extra_words();
            words <= MAX_WORDS
        });
        let sample = Sample::first(limit, affordable.map(Value::Int));
        self.spend(words)?;
        Ok(sample.provided(words <= MAX_WORDS))
    }

    fn sample_binary(
        &mut self,
        set: &Value,
        op: Op,
        (a, b): (&Value, &Value),
        limit: usize,
    ) -> Answer<Sample> {
        let wider = limit.saturating_mul(4).min(MAX_ELEMENTS).max(limit);
        let candidates = match op {
            Op::Product => {
                return Ok(diagonally(self.sample(a, limit)?, self.sample(b, limit)?, limit));
            }
            Op::Arrow(Arrow::RELATION) => {
                return self.sample_subsets(&Value::lazy(Op::Product, a, b)?, 0, limit);
            }
            Op::Arrow(arrow) if arrow.functional => {
                return self.sample_functions(arrow, a, b, limit);
            }
            Op::Arrow(_) => self.sample_subsets(&Value::lazy(Op::Product, a, b)?, 0, wider)?,
            Op::Union | Op::Override => {
                let (mut first, second) = (self.sample(b, limit)?, self.sample(a, limit)?);
                first.members.extend(second.members);
                first.provided(second.complete)
            }
            Op::Inter if estimate(b) < estimate(a) => self.sample(b, wider)?,
            Op::Inter | Op::Minus | Op::RanRestrict | Op::RanSubtract => self.sample(a, wider)?,
            Op::DomRestrict | Op::DomSubtract => self.sample(b, wider)?,
            _ => return Err(Unknown),
        };
        let mut complete = candidates.complete;
        let members = candidates.members.into_iter().filter(|candidate| {
            self.contains(set, candidate).inspect_err(|_| complete = false) == Ok(true)
        });
        Ok(Sample::first(limit, members).provided(complete))
    }

    /// By increasing size; but when they do not all fit, the last is the whole set.
    fn sample_subsets(&mut self, base: &Value, least: usize, limit: usize) -> Answer<Sample> {
        let from =
            self.sample(base, if estimate(base) <= 64 { 64 } else { limit.div_ceil(3).min(64) })?;
        let mut members = Vec::new();
        let mut chosen: Vec<usize> = (0..least).collect();
        while chosen.len() <= from.members.len() && members.len() < limit {
            members.push(self.set_of(chosen.iter().map(|&at| from.members[at].clone()).collect())?);
            next_combination(&mut chosen, from.members.len());
        }
        let complete = from.complete && chosen.len() > from.members.len();
        if let (false, [_, _, .., last]) = (complete, &mut members[..]) {
            *last = self.settle(base.clone());
        }
        Ok(Sample { members, complete })
    }

    fn sample_functions(
        &mut self,
        arrow: Arrow,
        source: &Value,
        target: &Value,
        limit: usize,
    ) -> Answer<Sample> {
        let sources = match self.distinct(source, arrow.total, 4) {
            Ok(sources) => sources,
            Err(_) => return self.sample_constant_functions(arrow, source, target, limit),
        };
        let wanted = if arrow.injective { sources.members.len() } else { 0 };
        let enough = if sources.members.len() > 1 { limit.isqrt() + 1 } else { limit };
        let targets = self.distinct(target, arrow.surjective, wanted + enough)?;
        let mut tables = Tables::new(arrow, sources.members.len(), targets.members.len());
        let mut members = Vec::new();
        while tables.advance(|| self.spend(1))? {
            if members.len() == limit {
                return Ok(Sample { members, complete: false });
            }
            let pairs = tables
                .pairs()
                .map(|(x, y)| Value::pair(sources.members[x].clone(), targets.members[y].clone()));
            members.push(self.set_of(pairs.collect())?);
        }
        let has_all_targets = targets.complete || sources.members.is_empty();
        Ok(Sample { members, complete: sources.complete && has_all_targets })
    }

    /// Members without repeats: all of them, or, unless `all` are needed, `few` of a large set.
    fn distinct(&mut self, set: &Value, all: bool, few: usize) -> Answer<Sample> {
        if all || estimate(set) <= few.max(256) as u64 {
            return Ok(Sample { members: self.listed(set)?.to_vec(), complete: true });
        }
        let sample = self.sample(set, few)?;
        let members = self.set_of(sample.members).and_then(|members| self.listed(&members))?;
        Ok(Sample { members: members.to_vec(), complete: sample.complete })
    }

    /// For a source that is too large to tabulate.
    fn sample_constant_functions(
        &mut self,
        arrow: Arrow,
        source: &Value,
        target: &Value,
        limit: usize,
    ) -> Answer<Sample> {
        let mut members = Vec::new();
        if !arrow.injective && !arrow.surjective {
            for result in self.sample(target, limit)?.members {
                members.push(Value::lazy(Op::Product, source, &self.set_of(vec![result])?)?);
            }
        }
        Ok(Sample { members, complete: false })
    }
}

/// Pairs, by the sum of their positions.
fn diagonally(left: Sample, right: Sample, limit: usize) -> Sample {
    let (xs, ys) = (&left.members, &right.members);
    if xs.is_empty() || ys.is_empty() {
        let complete = (xs.is_empty() && left.complete) || (ys.is_empty() && right.complete);
        return Sample { members: Vec::new(), complete };
    }
    let pairs = (0..xs.len() + ys.len() - 1).flat_map(|sum| {
        (sum.saturating_sub(ys.len() - 1)..=sum.min(xs.len() - 1))
            .map(move |at| Value::pair(xs[at].clone(), ys[sum - at].clone()))
    });
    Sample::first(limit, pairs).provided(left.complete && right.complete)
}

/// The next increasing list of positions below `count`; after the last of a length, the first
/// of the next length.
fn next_combination(chosen: &mut Vec<usize>, count: usize) {
    let length = chosen.len();
    match (0..length).rfind(|&at| chosen[at] + length - at < count) {
        Some(at) => {
            let start = chosen[at] + 1;
            chosen.truncate(at);
            chosen.extend(start..start + length - at);
        }
        None => *chosen = (0..=length).collect(),
    }
}

/// The functions of one kind between two ranges of positions, by backtracking.
struct Tables {
    arrow: Arrow,
    sources: usize,
    /// For each source so far: 0 for no target, else its target plus one.
    row: Vec<usize>,
    /// How often each entry occurs in the row.
    uses: Vec<usize>,
    unused_targets: usize,
    started: bool,
}

impl Tables {
    fn new(arrow: Arrow, sources: usize, targets: usize) -> Tables {
        let uses = vec![0; targets + 1];
        Tables { arrow, sources, row: Vec::new(), uses, unused_targets: targets, started: false }
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.row.iter().enumerate().filter_map(|(x, entry)| Some((x, entry.checked_sub(1)?)))
    }

    /// Moves to the next function, if there is one.
    fn advance(&mut self, mut spend: impl FnMut() -> Answer<()>) -> Answer<bool> {
        let first = usize::from(self.arrow.total);
        let mut next = if std::mem::replace(&mut self.started, true) { None } else { Some(first) };
        loop {
            spend()?;
            let left = self.sources - self.row.len();
            let is_hopeless = (self.arrow.surjective && self.unused_targets > left)
                || (self.arrow.injective && self.arrow.total && self.unused_targets < left);
            next = match next {
                Some(_) if is_hopeless => None,
                Some(_) if left == 0 => return Ok(true),
                Some(entry) if entry >= self.uses.len() => None,
                Some(entry) if entry > 0 && self.arrow.injective && self.uses[entry] > 0 => {
                    Some(entry + 1)
                }
                Some(entry) => {
                    self.unused_targets -= usize::from(entry > 0 && self.uses[entry] == 0);
                    self.uses[entry] += 1;
                    self.row.push(entry);
                    Some(first)
                }
                None => {
                    let Some(entry) = self.row.pop() else { return Ok(false) };
                    self.uses[entry] -= 1;
                    self.unused_targets += usize::from(entry > 0 && self.uses[entry] == 0);
                    Some(entry + 1)
                }
            };
        }
    }
}
