//! Steps at random.

use eventb_animator::{Call, Dice, Step, Stepper, TransitionSystem};
use eventb_logic::Cancel;

use super::{Animation, MAX_STEPS};

/// The choices of one event that are drawn from.
const CHOICES: usize = 256;

/// Why a random run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It took all the steps that were asked for.
    Done,
    /// The current state breaks an invariant.
    Broken,
    /// No step was found. The offers say whether that is a deadlock.
    Stuck,
    /// It has as many steps, or as large, as can be saved and read again.
    TooLong,
    Cancelled,
}

impl Animation {
    /// Takes up to `count` steps, besides the initialisation. Each event that has a step is as
    /// likely as any other. The same seed in the same state gives the same steps.
    pub fn wander(&mut self, count: usize, seed: u64, cancel: &Cancel) -> Halt {
        /// About 250 MB, if no step shared a value with another.
        const MAX_WEIGHT: usize = 1 << 25;
        let (menu, instance) = (self.menu.clone(), self.instance().clone());
        let system = TransitionSystem::new(&menu.0, None);
        let mut stepper = self.stepper(&system, &instance, CHOICES);
        let (mut dice, mut weight) = (Dice::seeded(seed), 0_usize);
        for _ in 0..count.saturating_add(usize::from(self.position == 0)) {
            if cancel.is_cancelled() {
                return Halt::Cancelled;
            } else if self.position >= MAX_STEPS || weight > MAX_WEIGHT {
                return Halt::TooLong;
            }
            let Some(step) = self.draw(&mut stepper, &mut dice) else { return Halt::Stuck };
            let before = self.state().unwrap_or_default();
            let new =
                step.state.iter().enumerate().filter(|(at, own)| before.get(*at) != Some(own));
            weight += 2 * step.state.len() + new.map(|(_, value)| value.weight()).sum::<usize>();
            stepper.enter(&step.state);
            self.push(step);
            if self.breaks_an_invariant() {
                return Halt::Broken;
            }
        }
        Halt::Done
    }

    fn draw(&self, stepper: &mut Stepper, dice: &mut Dice) -> Option<Step> {
        let mut events: Vec<usize> = self.open_events().collect();
        while !events.is_empty() {
            let call = Call::any(events.swap_remove(dice.below(events.len())));
            let mut choices = stepper.enabling(&call).values;
            while !choices.is_empty() {
                let values = choices.swap_remove(dice.below(choices.len()));
                if let Ok(step) = self.outcome(stepper, &call, call.event, values) {
                    return Some(step);
                }
            }
        }
        None
    }
}
