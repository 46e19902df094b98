//! What `run` prints, and the commands that it reads.

use std::fmt::Display;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use eventb_engine::animation::{
    Animation, Choice, Halt, Offer, Replayed, choose_constants, equations, verdict,
};
use eventb_engine::write_atomically;
use eventb_logic::Cancel;
use eventb_prover::Prover;
use rustc_hash::FxHashSet;

use super::saved_run;
use crate::cli::{Exit, Outcome, human, note, print};

const HELP: &str = "\
  NUMBER                  take that step of the latest list
  EVENT [PREDICATE]       take its step, or list its steps, such as `add n = 3` or `pick x' > 9`
  step EVENT [PREDICATE]  the same, for an event that is named like a command
  events                  list the steps, and why each other event is disabled
  state                   show every variable
  eval FORMULA            evaluate an expression or a predicate
  back [N], forward [N]   undo and redo steps
  random [N]              take steps at random
  history                 show the steps so far
  constants [PREDICATE]   show the constants, or start again with some that satisfy the predicate
  save FILE               write the steps so far
  load FILE [PROPERTY]    follow a saved run, or a trace in the JSON of `check`
  quit";

/// The choices that are listed for each event, and for one that is asked about.
const FEW: usize = 6;
const MANY: usize = 50;
const WIDTH: usize = 72;
const LONGEST_LINE: u64 = 1 << 20;

pub(super) struct Console<'a> {
    animation: Animation,
    prover: &'a Prover,
    seed: u64,
    /// The latest numbered list.
    listed: Vec<Choice>,
    /// The invariants that were said to be beyond the evaluator, which is said once.
    doubted: FxHashSet<eventb_logic::Fact>,
    is_unsettled: bool,
    output: io::Result<()>,
}

impl<'a> Console<'a> {
    pub(super) fn new(animation: Animation, prover: &'a Prover, seed: u64) -> Console<'a> {
        let (listed, doubted) = Default::default();
        Console { animation, prover, seed, listed, doubted, is_unsettled: false, output: Ok(()) }
    }

    pub(super) fn finish(self) -> Outcome {
        self.output?;
        Ok(Exit::success_if(!self.is_unsettled))
    }

    fn say(&mut self, line: impl Display) {
        if self.output.is_ok() {
            self.output = print(human::sanitised(&format!("{line}\n")));
        }
    }

    pub(super) fn introduce(&mut self) {
        let mut constants = self.animation.spelled_constants();
        constants.retain(|(name, value)| name != value);
        let name = self.animation.machine().frame.name.clone();
        match constants.is_empty() {
            true => self.say(format_args!("Running {name}.")),
            false => self.say(format_args!("Running {name} with {}.", equations(&constants))),
        }
        let unchecked =
            self.animation.invariants().filter(|(_, _, is_checked)| !is_checked).count();
        if unchecked > 0 {
            self.say(format_args!(
                "Invariants that name dropped variables are not checked: {unchecked}."
            ));
        }
    }

    fn tell_steps(&mut self, numbers: std::ops::Range<usize>) {
        for number in numbers {
            if self.animation.loop_start().is_some_and(|start| start + 1 == number) {
                self.say("Then, for ever:");
            }
            if let Some(step) = self.animation.change(number) {
                self.say(format_args!("  {number}. {}", step.line()));
            }
        }
    }

    fn tell_lapses(&mut self) {
        for lapse in self.animation.lapses() {
            let (fact, conjunct) = (&lapse.fact, &lapse.conjunct);
            let how = if lapse.is_certain() { "broken" } else { "not checked" };
            self.is_unsettled |= lapse.is_certain();
            if lapse.is_certain() || self.doubted.insert(fact.clone()) {
                self.say(format_args!(
                    "Invariant @{} of {} is {how}: {conjunct} {}.",
                    fact.label,
                    fact.component,
                    verdict(lapse.undecided)
                ));
            }
        }
    }

    pub(super) fn tell_onward(&mut self, lines: &[String]) {
        if !lines.is_empty() {
            self.say("The rest is too long to replay. The report says:");
            lines.iter().for_each(|line| self.say(line));
        }
    }

    pub(super) fn tell_replay(&mut self, replayed: &Replayed) {
        if let Some(why) = &replayed.new_constants {
            self.say(format_args!("These are other constants, as {why}."));
        }
        let (end, mut told) = (self.animation.length(), 0);
        if let Some(broken) = replayed.broken.filter(|broken| broken + 1 < end) {
            told = broken + 1;
            self.animation.go_to(told);
            self.tell_steps(0..told);
            self.tell_lapses();
            self.animation.go_to(end);
        }
        self.tell_steps(told..end);
        self.tell_lapses();
        if let Some((step, how)) = &replayed.differs {
            self.say(format_args!("After step {step}, {how}."));
        }
        match &replayed.stopped {
            Some((step, why)) => {
                self.say(format_args!("The saved run stops at step {step}: {why}."))
            }
            None if self.animation.is_deadlock(&Cancel::default()) => self.say(DEADLOCK),
            None => {}
        }
        self.is_unsettled |= !replayed.is_faithful();
    }

    pub(super) fn wander(&mut self, steps: usize) {
        let start = self.animation.position();
        let halt = self.animation.wander(steps, self.seed, &Cancel::default());
        self.seed = self.seed.wrapping_add(1);
        self.tell_steps(start..self.animation.position());
        self.tell_lapses();
        match halt {
            Halt::Stuck => self.list_events(true),
            Halt::TooLong => self.say("The run is as long as it may be."),
            Halt::Done | Halt::Broken | Halt::Cancelled => {}
        }
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<(), String> {
        let text = self.animation.save().write();
        text.and_then(|text| write_atomically(path, text.as_bytes()).map_err(|it| it.to_string()))
            .map_err(|why| format!("cannot write {}: {why}", human::shown(path)))?;
        self.say(format_args!("Saved {}.", path.display()));
        Ok(())
    }

    fn list(&mut self, offer: Offer) {
        let calls: Vec<String> = offer.choices.iter().map(|choice| choice.shown.call()).collect();
        for (choice, call) in offer.choices.into_iter().zip(&calls) {
            // What a step changes is left out where it is long and the call tells the step apart.
            let (line, is_alone) =
                (choice.shown.line(), calls.iter().filter(|own| *own == call).count() == 1);
            let text = if is_alone && line.chars().count() > WIDTH { call } else { &line };
            self.say(format_args!("  [{}] {text}", self.listed.len() + 1));
            self.listed.push(choice);
        }
        if offer.has_more {
            self.say(format_args!("      … `{} PREDICATE` picks among more", offer.event));
        }
        if let Some(refusal) = offer.refusal {
            self.say(format_args!("   -  {}: {refusal}", offer.event));
        }
    }

    fn list_events(&mut self, with_disabled: bool) {
        self.listed.clear();
        let offers = self.animation.offers(FEW, &Cancel::default());
        let (disabled, others): (Vec<_>, Vec<_>) = offers.into_iter().partition(Offer::is_disabled);
        let is_deadlock = others.is_empty();
        if is_deadlock {
            self.say(DEADLOCK);
        }
        others.into_iter().for_each(|offer| self.list(offer));
        if with_disabled || is_deadlock || disabled.len() <= FEW {
            disabled.into_iter().for_each(|offer| self.list(offer));
        } else {
            self.say(format_args!(
                "   -  {} events are disabled; `events` says why",
                disabled.len()
            ));
        }
    }

    /// Reads commands until the input ends.
    pub(super) fn converse(&mut self) -> io::Result<()> {
        let is_terminal = io::stdin().is_terminal();
        if is_terminal {
            self.say("Type the number of a step, or `help`.");
        }
        self.begin();
        while self.output.is_ok() {
            if is_terminal {
                print("> ")?;
            }
            let mut bytes = Vec::new();
            if io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
                break;
            } else if bytes.len() as u64 == LONGEST_LINE {
                return Err(io::Error::other("a command is longer than 1 MB"));
            }
            let line = String::from_utf8_lossy(&bytes);
            if !is_terminal {
                self.say(format_args!("> {}", line.trim()));
            }
            if matches!(line.trim(), "quit" | "exit") {
                break;
            } else if let Err(why) = self.obey(line.trim()) {
                note(human::sanitised(&format!("error: {why}")));
                self.is_unsettled |= !is_terminal;
            }
        }
        Ok(())
    }

    /// Takes the initialisation if there is nothing to choose.
    fn begin(&mut self) {
        let offers = self.animation.offers(2, &Cancel::default());
        match (self.animation.position(), &offers[..]) {
            (0, [Offer { choices, has_more: false, .. }]) if choices.len() == 1 => {
                _ = self.take(&choices[0]);
            }
            _ => self.list_events(false),
        }
    }

    fn take(&mut self, choice: &Choice) -> Result<(), String> {
        self.animation.take(choice)?;
        self.go_to(self.animation.position());
        Ok(())
    }

    fn go_to(&mut self, position: usize) {
        self.animation.go_to(position);
        match self.animation.position() {
            0 => self.say("Before the initialisation."),
            position => self.tell_steps(position - 1..position),
        }
        self.tell_lapses();
        self.list_events(false);
    }

    fn obey(&mut self, line: &str) -> Result<(), String> {
        let ((command, rest), cancel) = (first_word(line), Cancel::default());
        let position = self.animation.position();
        let count = || match rest {
            "" => Ok(1),
            _ => rest.parse::<usize>().map_err(|_| format!("`{rest}` is not a number of steps")),
        };
        match command {
            "" => {}
            "help" | "?" => self.say(HELP),
            "events" => self.list_events(true),
            "history" => self.tell_steps(0..position),
            "state" => {
                let step = position.checked_sub(1).and_then(|last| self.animation.step(last));
                for (name, value) in step.ok_or("the machine has not been initialised")?.state {
                    self.say(format_args!("  {name} = {value}"));
                }
            }
            "eval" => self.say(self.animation.evaluate(rest)?),
            "back" => self.go_to(position.saturating_sub(count()?)),
            "forward" if position == self.animation.length() => Err("no step has been undone")?,
            "forward" => self.go_to(position.saturating_add(count()?)),
            "random" => {
                self.wander(count()?);
                if !self.animation.is_deadlock(&cancel) {
                    self.list_events(false);
                }
            }
            "constants" if rest.is_empty() => self.introduce(),
            "constants" => {
                let machine = self.animation.machine().clone();
                let mut all = choose_constants(&machine, rest, self.prover, &cancel)?;
                self.animation = Animation::new(machine, all.swap_remove(0));
                self.introduce();
                self.begin();
            }
            "save" | "load" if rest.is_empty() => Err(format!("`{command}` needs a file"))?,
            "save" => self.save(Path::new(rest))?,
            "load" => self.load(rest)?,
            "step" => self.step(rest)?,
            _ => match line.parse::<usize>() {
                Ok(number) => {
                    let choice = self.listed.get(number.wrapping_sub(1)).cloned();
                    self.take(&choice.ok_or(format!("the latest list has no step {number}"))?)?;
                }
                Err(_) => self.step(line)?,
            },
        }
        Ok(())
    }

    fn load(&mut self, rest: &str) -> Result<(), String> {
        let (file, label) = match rest.rsplit_once(' ').filter(|_| !Path::new(rest).exists()) {
            Some((file, label)) => (file.trim_end(), Some(label)),
            None => (rest, None),
        };
        let machine = self.animation.machine().clone();
        let saved = saved_run(Path::new(file), Some(&machine.frame.name), label)?;
        let replayed;
        (self.animation, replayed) =
            Animation::replay(machine, &saved, self.prover, &Cancel::default())?;
        self.introduce();
        self.tell_replay(&replayed);
        self.list_events(false);
        Ok(())
    }

    fn step(&mut self, line: &str) -> Result<(), String> {
        // Rodin's names may hold spaces.
        let names = self.animation.machine().all_events().map(|event| event.name.as_str());
        let fitting = names.filter_map(|name| Some((name, line.strip_prefix(name)?)));
        let named = fitting.filter(|(_, rest)| rest.is_empty() || rest.starts_with([' ', '(']));
        let Some((event, predicate)) = named.max_by_key(|(name, _)| name.len()) else {
            return Err(format!("`{}` is no event and no command; try `help`", first_word(line).0));
        };
        let offer = self.animation.offer(event, predicate, MANY)?;
        match (&offer.choices[..], &offer.refusal) {
            ([], Some(refusal)) => Err(format!("`{event}` cannot be taken: {refusal}")),
            ([only], _) if !offer.has_more => self.take(only),
            _ => {
                self.listed.clear();
                self.list(offer);
                Ok(())
            }
        }
    }
}

const DEADLOCK: &str = "No event is enabled: this is a deadlock.";

fn first_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}
