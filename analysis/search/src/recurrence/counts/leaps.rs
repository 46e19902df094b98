//! Takes a cycle again and again, in one leap where it moves the numbers evenly.

use std::rc::Rc;

use super::numbers::{mapped, split};
use super::world::{Move, State, World};

/// The rounds and leaps of one cycle that are taken before it is given up.
const MAX_TRIES: usize = 10;
/// A cycle that is still the same in this round is taken to go on for ever.
const FOR_EVER: i128 = 1 << 72;

/// What to do, from any state of some kind.
#[derive(Clone)]
pub(super) enum Plan {
    Like(Rc<Move>),
    /// A cycle for as long as it lasts, which should end in a state of this kind.
    Cycle(Rc<[Plan]>, usize),
}

/// What was done. Within loops, it is what was done in the first round of each.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) deed: Deed,
    pub(super) to: Rc<State>,
    /// For each loop around it, the innermost first, what a round adds to each of its [`Part::numbers`].
    pub(super) strides: Vec<Vec<i128>>,
    /// For a loop that took in the round in which it ended: the same with that round apart. A formula
    /// may need to tell that round from the others.
    pub(super) apart: Option<Rc<[Part]>>,
}

#[derive(Clone)]
pub(super) enum Deed {
    Step(Rc<Move>),
    Rounds(i128, Vec<Part>),
}

impl Part {
    pub(super) fn of(step: Rc<Move>) -> Part {
        Part { to: step.to.clone(), deed: Deed::Step(step), strides: Vec::new(), apart: None }
    }

    /// Those of the state at its end, and then those of the arguments or the number of rounds.
    pub(super) fn numbers(&self) -> Option<Vec<i128>> {
        let mut numbers = self.to.numbers.clone();
        match &self.deed {
            Deed::Step(step) => _ = split(step.arguments.iter(), &mut numbers)?,
            Deed::Rounds(times, _) => numbers.push(*times),
        }
        Some(numbers)
    }

    pub(super) fn inner(&self) -> &[Part] {
        match &self.deed {
            Deed::Step(_) => &[],
            Deed::Rounds(_, parts) => parts,
        }
    }

    /// Whether their deeds differ only in numbers, leaving aside the parts within.
    fn is_like(&self, other: &Part) -> bool {
        let shapes = |step: &Move| split(step.arguments.iter(), &mut Vec::new());
        self.strides == other.strides
            && match (&self.deed, &other.deed) {
                (Deed::Step(a), Deed::Step(b)) => {
                    a.event == b.event && a.meets == b.meets && shapes(a) == shapes(b)
                }
                (Deed::Rounds(_, a), Deed::Rounds(_, b)) => a.len() == b.len(),
                _ => false,
            }
    }
}

/// Each part, and after it those within it.
pub(super) fn flattened(parts: &[Part]) -> Vec<&Part> {
    parts.iter().flat_map(|part| [vec![part], flattened(part.inner())].concat()).collect()
}

/// For each part of one round, what the same part of another round adds to its numbers.
fn differences(first: &[Part], other: &[Part]) -> Option<Vec<Vec<i128>>> {
    let (first, other) = (flattened(first), flattened(other));
    (first.len() == other.len()).then_some(())?;
    let each =
        |(a, b): (&&Part, &Part)| a.is_like(b).then(|| difference(&a.numbers()?, &b.numbers()?))?;
    first.iter().zip(other).map(each).collect()
}

fn difference(from: &[i128], to: &[i128]) -> Option<Vec<i128>> {
    (from.len() == to.len()).then_some(())?;
    from.iter().zip(to).map(|(from, to)| to.checked_sub(*from)).collect()
}

/// How a cycle came to an end.
pub(super) enum End {
    /// A step led elsewhere.
    Left,
    /// Its next step could not be taken.
    Stuck,
    /// It does not: these parts are repeated for ever.
    Never(Vec<Part>),
}

/// A first round, with what each further one adds.
struct Pattern<'p> {
    cycle: &'p [Plan],
    first: &'p [Part],
    end: &'p State,
    strides: Vec<Vec<i128>>,
    /// That of the state at the end.
    stride: Vec<i128>,
}

impl World<'_> {
    /// Adds to `done` the rounds of a cycle, and the steps of the round in which it ends.
    pub(super) fn pursue(
        &mut self,
        cycle: &[Plan],
        from: &Rc<State>,
        done: &mut Vec<Part>,
    ) -> Option<End> {
        let (mut here, mut previous) = (from.clone(), None::<(Rc<State>, usize)>);
        for _ in 0..MAX_TRIES {
            self.deadline.check().ok()?;
            let mut round = Vec::new();
            if let Some(end) = self.follow(cycle, &here, &mut round)? {
                done.append(&mut round);
                return Some(end);
            }
            let pattern = previous.take().and_then(|(entry, start)| {
                let (first, stride) = (&done[start..], difference(&entry.numbers, &here.numbers)?);
                (difference(&here.numbers, &round.last()?.to.numbers)? == stride).then_some(())?;
                let strides = differences(first, &round)?;
                Some((start, Pattern { cycle, first, end: &here, strides, stride }))
            });
            if let Some((start, pattern)) = pattern {
                let times = self.last_round(&pattern, &round);
                let parts = with_strides(pattern.first, &mut pattern.strides.iter().cloned());
                if times == FOR_EVER {
                    done.truncate(start);
                    return Some(End::Never(parts));
                }
                let rounds = |times, to, apart| Part {
                    deed: Deed::Rounds(times, parts.clone()),
                    to,
                    strides: Vec::new(),
                    apart,
                };
                let leap = rounds(times, self.after_round(&pattern, times)?, None);
                let ending = self.try_round(&pattern, times + 1).filter(|(_, has_left)| *has_left);
                done.truncate(start);
                if let Some((last, _)) = ending {
                    // It reads better if the round that reaches a threshold is one of the loop's.
                    let to = last.last()?.to.clone();
                    done.push(rounds(times + 1, to, Some([vec![leap], last].concat().into())));
                    return Some(End::Left);
                }
                done.push(leap);
            } else {
                previous = Some((here.clone(), done.len()));
                done.append(&mut round);
            }
            here = done.last()?.to.clone();
        }
        None
    }

    /// One round. It gives an end if the round could not be completed.
    fn follow(
        &mut self,
        cycle: &[Plan],
        from: &Rc<State>,
        done: &mut Vec<Part>,
    ) -> Option<Option<End>> {
        for plan in cycle {
            let here = &done.last().map_or(from, |part| &part.to).clone();
            match plan {
                Plan::Like(model) => match self.imitate(model, here) {
                    Ok(step) => done.push(Part::of(Rc::new(step))),
                    Err(None) => return Some(Some(End::Stuck)),
                    Err(Some(step)) => {
                        done.push(Part::of(Rc::new(step)));
                        return Some(Some(End::Left));
                    }
                },
                Plan::Cycle(inner, kind) => match self.pursue(inner, here, done)? {
                    End::Never(_) => return None,
                    end if done.last().map_or(here, |part| &part.to).kind != *kind => {
                        return Some(Some(end));
                    }
                    _ => {}
                },
            }
        }
        Some(None)
    }

    fn after_round(&mut self, pattern: &Pattern, round: i128) -> Option<Rc<State>> {
        let mut strides = pattern.stride.iter();
        let mut moved = |number: i128| number.checked_add(strides.next()?.checked_mul(round - 1)?);
        let values = pattern.end.values.iter().zip(&self.thresholds.is_tracked);
        let values = values.map(|(value, is_tracked)| match is_tracked {
            true => mapped(value, &mut moved),
            false => Some(value.clone()),
        });
        let values = values.collect::<Option<_>>()?;
        self.state(values)
    }

    /// A round, if its steps and numbers are as the pattern says, given that those of
    /// all before it were. It also tells whether the last step has left the cycle.
    fn try_round(&mut self, pattern: &Pattern, round: i128) -> Option<(Vec<Part>, bool)> {
        let (entry, mut done) = (self.after_round(pattern, round - 1)?, Vec::new());
        (entry.kind == pattern.end.kind).then_some(())?;
        let has_left = self.follow(pattern.cycle, &entry, &mut done)?.is_some();
        let (all, to) = (differences(pattern.first, &done)?, &done.last()?.to);
        let is_scaled = |(all, one): (&i128, &i128)| one.checked_mul(round - 1) == Some(*all);
        let fits = self.have_one_shape(to, pattern.end)
            && all.iter().flatten().zip(pattern.strides.iter().flatten()).all(is_scaled);
        fits.then_some((done, has_left))
    }

    fn keeps_to(&mut self, pattern: &Pattern, round: i128) -> bool {
        matches!(self.try_round(pattern, round), Some((_, false)))
    }

    /// The last round that keeps to the pattern, given the second, which does.
    fn last_round(&mut self, pattern: &Pattern, second: &[Part]) -> i128 {
        if pattern.strides.iter().flatten().all(|stride| *stride == 0) {
            return FOR_EVER;
        }
        // A test such as `x ≠ 1000` fails in one round only, so no trial would come upon it.
        let pairs = flattened(pattern.first).into_iter().zip(flattened(second));
        let gaps = pairs.flat_map(|(first, second)| first.to.gaps.iter().zip(&second.to.gaps));
        let before_sign_changes = gaps.filter_map(|(&first, &second)| {
            let (room, stride) = match first < 0 {
                true => (-1 - first, second.checked_sub(first)?),
                false => (first, first.checked_sub(second)?),
            };
            (stride > 0).then(|| (room / stride).saturating_add(1))
        });
        let (mut good, mut bad) = (2, before_sign_changes.fold(FOR_EVER, i128::min).max(2));
        if bad == good || self.keeps_to(pattern, bad) {
            return bad;
        }
        while good + 1 < bad && !self.deadline.has_passed() {
            let middle = (good + (bad - good) / 2).min(good.saturating_mul(16));
            *if self.keeps_to(pattern, middle) { &mut good } else { &mut bad } = middle;
        }
        good
    }
}

/// The parts within one more loop, whose strides come in the order of [`flattened`].
fn with_strides(parts: &[Part], strides: &mut impl Iterator<Item = Vec<i128>>) -> Vec<Part> {
    let within = |part: &Part| {
        let own = part.strides.iter().cloned().chain(strides.next()).collect();
        let deed = match &part.deed {
            Deed::Step(_) => part.deed.clone(),
            Deed::Rounds(times, inner) => Deed::Rounds(*times, with_strides(inner, strides)),
        };
        Part { deed, to: part.to.clone(), strides: own, apart: None }
    };
    parts.iter().map(within).collect()
}
