//! What the commands that prove have in common: their options, the engine and the progress bar.

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use eventb_engine::{Engine, Progress, Project, Settings};
use eventb_prover::{Config, Prover, default_cache_dir};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::recheck::SecondSolver;
use super::{note, start_threads};

const DAY_IN_MILLISECONDS: u64 = 86_400_000;
pub(super) const DAY_IN_SECONDS: u64 = 86_400;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Neither read nor write the proof cache
    #[arg(long)]
    no_cache: bool,
    /// The time for one obligation, in milliseconds
    #[arg(long, value_name = "MS", default_value_t = Settings::default().timeout.as_millis() as u64)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=DAY_IN_MILLISECONDS))]
    timeout: u64,
    /// The work for one property, in seconds of an idle core; searches get shares of it [default: 60]
    #[arg(long, value_name = "SECONDS")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=DAY_IN_SECONDS))]
    budget: Option<u64>,
    /// How many obligations to prove at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Never fetch the solver
    #[arg(long)]
    offline: bool,
}

/// A project, ready to be proved.
pub(super) struct Proving {
    pub(super) project: Project,
    /// The files that were asked for.
    pub(super) files: Vec<PathBuf>,
    pub(super) engine: Engine,
    pub(super) bar: Bar,
}

/// Drawn only on a terminal.
pub(super) struct Bar(ProgressBar);

impl Bar {
    /// Hides the bar while something is printed.
    pub(super) fn suspend(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }
}

impl Progress for Bar {
    fn more_tasks(&self, count: usize) {
        self.0.inc_length(count as u64);
    }

    fn task_done(&self) {
        self.0.inc(1);
    }

    fn tasks_put_off(&self, count: usize) {
        self.0.dec_length(count as u64);
    }
}

impl Options {
    pub(super) fn second_solver(&self) -> Result<SecondSolver, String> {
        SecondSolver::new(self.offline, Duration::from_millis(self.timeout))
    }

    pub(super) fn open(&self, paths: &[PathBuf]) -> Result<Proving, Box<dyn Error + Send + Sync>> {
        start_threads(self.jobs)?;
        let (project, files) = Project::open(paths)?;
        let style = ProgressStyle::with_template("proving {bar:40} {pos}/{len} {elapsed}")?;
        let bar = ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear);
        let above_bar = bar.clone();
        let prover = Prover::new(Config {
            offline: self.offline,
            cache: default_cache_dir().filter(|_| !self.no_cache),
            second_solver: true,
            notify: Some(Arc::new(move |news| above_bar.suspend(|| note(news)))),
            ..Config::default()
        });
        let settings = Settings {
            timeout: Duration::from_millis(self.timeout),
            budget: self.budget.map(Duration::from_secs),
        };
        Ok(Proving { project, files, engine: Engine::new(prover, settings), bar: Bar(bar) })
    }
}

impl Proving {
    /// Clears the bar, and says how to get a solver if one was needed and missing.
    pub(super) fn finish(&self) {
        self.bar.0.finish_and_clear();
        let prover = self.engine.prover();
        tracing::info!("solver calls: {}", prover.solver_calls());
        prover
            .solver_problem()
            .into_iter()
            .for_each(|problem| note(format_args!("warning: {problem}")));
    }
}
