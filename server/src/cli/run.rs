//! `run`.

mod console;

use std::error::Error;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_engine::animation::{Animation, MAX_BYTES, SavedRun, choose_constants};
use eventb_engine::{Depth, Severity};
use eventb_logic::{Cancel, Machine};

use self::console::Console;
use super::proving::{Options, Proving};
use super::{Exit, Outcome, check, human, names, note};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl run lift.eventb                          step by hand; `help` lists the commands
  eventb-ltl run models/ Lift --constants 'top = 4'
  eventb-ltl run lift.eventb --random 1000 --seed 7 --save run.json
  eventb-ltl check lift.eventb --format json > report.json
  eventb-ltl run lift.eventb --trace report.json --property arrives -i

Exit status: 1 when an invariant was broken, the trace could not be followed, or a command from a
pipe failed.";

/// Step a machine by hand, at random or along a trace, checking its invariants
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Run {
    /// A file, a folder or a Rodin archive
    path: PathBuf,
    /// Which machine [default: that of the trace, or the one that no other refines]
    machine: Option<String>,
    /// A predicate that the carrier sets and constants must satisfy
    #[arg(long, value_name = "PREDICATE", conflicts_with = "trace")]
    constants: Option<String>,
    /// Follow a saved run, or a trace in the JSON of `check`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Whose trace to follow, if the file has several
    #[arg(long, value_name = "LABEL", requires = "trace")]
    property: Option<String>,
    /// Take this many steps at random
    #[arg(long, value_name = "STEPS")]
    random: Option<usize>,
    /// The same seed gives the same random steps
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Read commands after --trace and --random too
    #[arg(long, short)]
    interactive: bool,
    /// Write the run to a file at the end
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

impl Run {
    pub(super) fn run(self) -> Outcome {
        let proving = self.options.open(std::slice::from_ref(&self.path))?;
        proving.finish();
        let (named, label) = (self.machine.as_deref(), self.property.as_deref());
        let saved = self.trace.as_ref().map(|path| saved_run(path, named, label)).transpose()?;
        let of_trace = saved.as_ref().and_then(|run| run.machine.as_deref());
        let Some(machine) = self.machine_in(&proving, of_trace)? else {
            return Ok(Exit::Unsettled);
        };
        let (prover, cancel) = (proving.engine.prover(), Cancel::default());
        let started = match &saved {
            Some(saved) => Animation::replay(machine, saved, prover, &cancel)
                .map(|(animation, replayed)| (animation, Some(replayed))),
            None => {
                let wish = self.constants.as_deref().unwrap_or_default();
                choose_constants(&machine, wish, prover, &cancel)
                    .map(|mut all| (Animation::new(machine, all.swap_remove(0)), None))
            }
        };
        let (animation, replayed) = match started {
            Ok(started) => started,
            Err(why) => {
                note(human::sanitised(&format!("cannot start: {why}")));
                proving.finish();
                return Ok(Exit::Unsettled);
            }
        };
        let mut console = Console::new(animation, prover, self.seed);
        console.introduce();
        replayed.iter().for_each(|replayed| console.tell_replay(replayed));
        saved.iter().for_each(|saved| console.tell_onward(saved.onward()));
        self.random.into_iter().for_each(|steps| console.wander(steps));
        if self.interactive || (self.trace.is_none() && self.random.is_none()) {
            console.converse()?;
        }
        self.save.iter().try_for_each(|path| console.save(path))?;
        console.finish()
    }

    /// `None` if it has errors, which have then been shown.
    fn machine_in(
        &self,
        proving: &Proving,
        of_trace: Option<&str>,
    ) -> Result<Option<Arc<Machine>>, Box<dyn Error + Send + Sync>> {
        let db = proving.project.database();
        let models = proving.files.iter().flat_map(|path| db.models(path));
        let mut models: Vec<_> = models.filter(|own| !own.kind.is_static()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        models.retain(|own| seen.insert((own.subject().path.clone(), own.subject().index)));
        let all = Vec::from_iter(models.iter().map(|own| format!("`{}`", own.name))).join(", ");
        let of_trace = of_trace.filter(|name| models.iter().any(|own| own.name == *name));
        let wanted = self.machine.as_deref().or(of_trace);
        let is_refined = |path: &Path, index: usize| {
            let mut above = models.iter().flat_map(|own| own.subject().ancestors());
            above.any(|own| own.path == path && own.index == index)
        };
        let fitting = models.iter().filter(|own| match wanted {
            Some(name) => own.name == name,
            None => !is_refined(&own.subject().path, own.subject().index),
        });
        let fitting: Vec<_> = fitting.collect();
        if fitting.iter().all(|own| own.machine.is_none()) {
            let reports = check::reports(proving, Depth::Obligations, &proving.bar, |_, _| true);
            let errors = human::diagnostics(&reports, |found| found.severity == Severity::Error);
            if !errors.trim_end().is_empty() {
                note(errors.trim_end());
                return Ok(None);
            }
        }
        let path = self.path.display();
        let message = match (&fitting[..], wanted) {
            ([only], _) => return Ok(only.machine.clone()),
            ([], Some(name)) if !all.is_empty() => {
                format!("{path} has no machine `{name}`, only {all}")
            }
            ([], _) => format!("{path} has no machine"),
            (_, Some(name)) => format!("{path} has several machines `{name}`; name one file"),
            (_, None) => format!("{path} has several machines; name one of {all}"),
        };
        Err(human::sanitised(&message).into())
    }
}

/// The run in a file, or the one trace there that is of this machine and property.
fn saved_run(path: &Path, machine: Option<&str>, label: Option<&str>) -> Result<SavedRun, String> {
    let amiss = |why: String| human::sanitised(&format!("cannot follow {}: {why}", path.display()));
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| amiss(error.to_string()))?;
    let mut runs = SavedRun::read(&bytes).map_err(amiss)?;
    runs.retain(|(own, run)| {
        let of = run.machine.as_deref().unwrap_or_default();
        label.zip(own.as_ref()).is_none_or(|(label, own)| names::means(label, of, own))
    });
    if runs.iter().any(|(_, run)| machine.is_some() && run.machine.as_deref() == machine) {
        runs.retain(|(_, run)| run.machine.as_deref() == machine);
    }
    let name = |(label, run): &(Option<String>, SavedRun)| {
        let (machine, label) = (run.machine.as_deref(), label.as_deref());
        format!("`{}:{}`", machine.unwrap_or_default(), label.unwrap_or_default())
    };
    match (runs.len(), label) {
        (1, _) => Ok(runs.swap_remove(0).1),
        (0, Some(label)) => Err(amiss(format!("it has no trace against `{label}`"))),
        (0, None) => Err(amiss("it has no trace".to_owned())),
        _ => {
            let all = Vec::from_iter(runs.iter().map(name)).join(", ");
            Err(amiss(format!("it has several traces; name the property of one: {all}")))
        }
    }
}
