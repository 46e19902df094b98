//! One animation, as an editor drives it through edits. Errors and notes are clauses for the user.

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use eventb_engine::Engine;
use eventb_engine::animation::{
    Animation, Constants, Halt, Offer, Replayed, SavedRun, choose_constants,
};
use eventb_logic::{Cancel, Machine, Name};
use eventb_search::{Forever, Onward, Trace};
use serde::Deserialize;

/// The choices of each event, and of one that is asked about.
const CHOICES: usize = 6;
const NARROWED_CHOICES: usize = 100;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(super) enum Action {
    Constants {
        #[serde(default)]
        predicate: String,
        #[serde(default)]
        index: usize,
    },
    Take {
        revision: u64,
        event: String,
        choice: usize,
    },
    Narrow {
        event: String,
        #[serde(default)]
        predicate: String,
    },
    GoTo {
        position: usize,
    },
    Random {
        steps: usize,
        seed: Option<u64>,
    },
    Load {
        text: String,
        label: Option<String>,
    },
}

/// What one request has to work with.
pub(super) struct Model {
    pub(super) name: Name,
    /// As the text is now, or why there is none.
    pub(super) machine: Result<Arc<Machine>, String>,
    pub(super) engine: Arc<Engine>,
    pub(super) cancel: Cancel,
}

/// The trace that a run still begins with.
pub(super) struct Origin {
    pub(super) label: String,
    pub(super) length: usize,
    pub(super) forever: Option<Forever>,
    pub(super) onward: Option<Onward>,
}

/// The values of the constants that satisfy a predicate, and which of them is in use.
pub(super) struct Candidates {
    pub(super) predicate: String,
    pub(super) all: Vec<Constants>,
    pub(super) index: usize,
}

#[derive(Default)]
pub(super) struct Driver {
    /// The text's machine that all this is for.
    machine: Option<Arc<Machine>>,
    /// `None` while no constants have been found.
    pub(super) animation: Option<Animation>,
    pub(super) candidates: Option<Candidates>,
    pub(super) origin: Option<Origin>,
    /// The run as the user last made it, and the position in it. A half-typed edit may cut the run
    /// short, and the next must bring it back.
    intended: Option<(SavedRun, usize)>,
    pub(super) offers: Option<Vec<Offer>>,
    /// Goes up whenever the offers change, so that a choice is never taken for another.
    pub(super) revision: u64,
    /// What came of the last action or edit.
    pub(super) notes: Vec<String>,
}

const NO_CONSTANTS: &str = "the constants have no values yet";

impl Driver {
    pub(super) fn animation(&mut self) -> Result<&mut Animation, String> {
        self.animation.as_mut().ok_or_else(|| NO_CONSTANTS.to_owned())
    }

    pub(super) fn open(&mut self, label: &str, trace: &Trace, machine: Option<Arc<Machine>>) {
        let animation = Animation::of_trace(trace);
        let (length, forever) = (animation.length(), trace.forever().cloned());
        let onward = trace.onward().cloned();
        self.origin = Some(Origin { label: label.to_owned(), length, forever, onward });
        (self.machine, self.animation) = (machine, Some(animation));
    }

    /// Takes the run over to the present machine. While that has an error, the last one serves.
    pub(super) fn follow(&mut self, model: &Model) -> Result<(), String> {
        let Ok(machine) = &model.machine else { return Ok(()) };
        if self.machine.as_ref().is_some_and(|own| Arc::ptr_eq(own, machine) || own == machine) {
            self.machine = Some(machine.clone());
            return Ok(());
        }
        if let Some(animation) = self.animation.as_ref().filter(|_| self.intended.is_none()) {
            self.intended = Some((animation.save_whole(), animation.position()));
        }
        let followed = match self.intended.take() {
            Some((run, position)) => {
                let outcome = self.replay(&run, position, model);
                self.intended = Some((run, position));
                outcome
            }
            None => self.choose(String::new(), 0, model),
        };
        check(&model.cancel)?;
        if let Err(why) = followed {
            self.start_over(None);
            self.notes.push(why);
        }
        self.machine = Some(machine.clone());
        Ok(())
    }

    pub(super) fn act(&mut self, action: Action, model: &Model) -> Result<(), String> {
        match action {
            Action::Constants { predicate, index } => self.choose(predicate, index, model),
            Action::Take { revision, event, choice } => {
                let offers = self.offers.iter().flatten().filter(|_| revision == self.revision);
                let found = { offers }
                    .find(|own| own.event == event)
                    .and_then(|own| own.choices.get(choice));
                let found = found.ok_or("that step is no longer on offer")?.clone();
                self.advance(|animation| animation.take(&found))?
            }
            Action::Narrow { event, predicate } => {
                let offer = self.animation()?.offer(&event, &predicate, NARROWED_CHOICES)?;
                self.find_offers(&model.cancel);
                let old = self.offers.iter_mut().flatten().find(|own| own.event == event);
                old.into_iter().zip([offer]).for_each(|(old, offer)| *old = offer);
                self.revision += 1;
                Ok(())
            }
            Action::GoTo { position } => {
                self.animation()?.go_to(position);
                self.intended.iter_mut().for_each(|own| own.1 = position);
                self.offers = None;
                Ok(())
            }
            Action::Random { steps, seed } => {
                let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
                let seed = seed.unwrap_or(now.as_nanos() as u64);
                let halt =
                    self.advance(|animation| animation.wander(steps, seed, &model.cancel))?;
                self.notes.extend(halt_note(halt).map(str::to_owned));
                Ok(())
            }
            Action::Load { text, label } => self.load(&text, label, model),
        }
    }

    pub(super) fn find_offers(&mut self, cancel: &Cancel) {
        if let Some(animation) = self.animation.as_ref().filter(|_| self.offers.is_none()) {
            self.offers =
                Some(animation.offers(CHOICES, cancel)).filter(|_| !cancel.is_cancelled());
            self.revision += 1;
        }
    }

    fn start_over(&mut self, animation: Option<Animation>) {
        (self.animation, self.offers, self.candidates) = (animation, None, None);
        self.notes.clear();
    }

    /// Takes steps from the current state.
    fn advance<T>(&mut self, steps: impl FnOnce(&mut Animation) -> T) -> Result<T, String> {
        let end = self.origin.as_ref().map_or(0, |origin| origin.length);
        let animation = self.animation()?;
        let rest_of_trace =
            |own: &Animation, from| Vec::from_iter((from..end).map(|at| own.step(at)));
        let from = animation.position();
        let before = rest_of_trace(animation, from);
        let outcome = steps(animation);
        if rest_of_trace(animation, from) != before {
            self.origin = None;
        }
        (self.intended, self.offers) = (None, None);
        self.notes.clear();
        Ok(outcome)
    }

    fn choose(&mut self, predicate: String, index: usize, model: &Model) -> Result<(), String> {
        let machine = model.machine.clone()?;
        let all = match self.candidates.take_if(|own| own.predicate == predicate) {
            Some(known) => known.all,
            None => {
                let found =
                    choose_constants(&machine, &predicate, model.engine.prover(), &model.cancel);
                check(&model.cancel).and(found)?
            }
        };
        let index = index % all.len();
        self.start_over(Some(Animation::new(machine, all[index].clone())));
        (self.intended, self.origin) = (None, None);
        self.candidates = Some(Candidates { predicate, all, index });
        Ok(())
    }

    fn load(&mut self, text: &str, label: Option<String>, model: &Model) -> Result<(), String> {
        let mut runs = SavedRun::read(text.as_bytes())?;
        runs.retain(|(own, _)| label.is_none() || *own == label);
        // A run of an abstraction may well be one of this machine too.
        let is_of_other = |run: &SavedRun| run.machine.as_deref() != Some(model.name.as_str());
        let chosen = runs.into_iter().min_by_key(|(_, run)| is_of_other(run));
        let (label, run) = chosen.ok_or("it has no such trace")?;
        self.replay(&run, usize::MAX, model)?;
        self.notes
            .extend(label.map(|label| format!("this is the report's trace against `{label}`")));
        (self.intended, self.origin) = (Some((run, usize::MAX)), None);
        Ok(())
    }

    fn replay(&mut self, run: &SavedRun, position: usize, model: &Model) -> Result<(), String> {
        let found =
            Animation::replay(model.machine.clone()?, run, model.engine.prover(), &model.cancel);
        let (mut animation, replayed) = check(&model.cancel).and(found)?;
        animation.go_to(position);
        self.start_over(Some(animation));
        self.origin.take_if(|_| !replayed.is_faithful());
        // Only the old machine was shown to be able to go on like that.
        self.origin.iter_mut().for_each(|origin| (origin.forever, origin.onward) = (None, None));
        self.notes = replay_notes(replayed);
        Ok(())
    }
}

fn check(cancel: &Cancel) -> Result<(), String> {
    if cancel.is_cancelled() { Err("it was cancelled".to_owned()) } else { Ok(()) }
}

fn halt_note(halt: Halt) -> Option<&'static str> {
    match halt {
        Halt::Done => None,
        Halt::Broken => Some("the random run stopped where an invariant is broken"),
        Halt::Stuck => Some("the random run stopped where no step was found"),
        Halt::TooLong => Some("the run is as long as can be saved"),
        Halt::Cancelled => Some("the random run was stopped"),
    }
}

fn replay_notes(Replayed { new_constants, differs, stopped, broken }: Replayed) -> Vec<String> {
    let notes = [
        new_constants.map(|why| format!("the constants have new values: {why}")),
        differs.map(|(step, how)| format!("step {step} now gives {how}")),
        stopped.map(|(step, why)| format!("the run now ends before step {step}: {why}")),
        broken.map(|step| format!("an invariant is broken after step {step}")),
    ];
    notes.into_iter().flatten().collect()
}
