//! The settings of the section `eventb`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tracing::level_filters::LevelFilter;

pub(super) const MAX_TIMEOUT: Duration = Duration::from_secs(86_400);
const MAX_JOBS: usize = 256;

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct Settings {
    solver_path: PathBuf,
    timeout: NonZeroU64,
    budget: u64,
    jobs: usize,
    pub(super) offline: bool,
    pub(super) cache: bool,
    log_level: LogLevel,
    pub(super) search_for_fixes: bool,
    pub(super) prove_project: bool,
    pub(super) inlay_hints: bool,
    pub(super) code_lenses: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LogLevel {
    Off,
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

impl Default for Settings {
    fn default() -> Settings {
        let timeout = eventb_engine::Settings::default().timeout.as_millis() as u64;
        Settings {
            solver_path: PathBuf::new(),
            timeout: timeout.try_into().unwrap_or(NonZeroU64::MIN),
            budget: 0,
            jobs: 0,
            offline: false,
            cache: true,
            log_level: LogLevel::Warn,
            search_for_fixes: true,
            prove_project: true,
            inlay_hints: true,
            code_lenses: true,
        }
    }
}

impl Settings {
    /// Takes over what `given` holds, and says what was wrong with the rest.
    pub(super) fn update(&mut self, given: &Value) -> Vec<String> {
        let section = given.get("eventb").unwrap_or(given).as_object();
        let mut complaints = Vec::new();
        for (key, value) in section.into_iter().flatten() {
            let Ok(Value::Object(mut all)) = serde_json::to_value(&*self) else { continue };
            match value {
                Value::Null => all.remove(key),
                _ => all.insert(key.clone(), value.clone()),
            };
            match serde_json::from_value(all.into()) {
                Ok(updated) => *self = updated,
                Err(error) => complaints.push(format!("eventb.{key} is ignored: {error}")),
            }
        }
        complaints
    }

    pub(super) fn solver(&self) -> Option<PathBuf> {
        Some(self.solver_path.clone()).filter(|path| !path.as_os_str().is_empty())
    }

    pub(super) fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout.get()).min(MAX_TIMEOUT)
    }

    /// Zero stands for the default, which depends on the timeout.
    pub(super) fn budget(&self) -> Option<Duration> {
        (self.budget > 0).then(|| Duration::from_secs(self.budget).min(MAX_TIMEOUT))
    }

    pub(super) fn jobs(&self) -> usize {
        let jobs =
            NonZeroUsize::new(self.jobs).or_else(|| std::thread::available_parallelism().ok());
        jobs.map_or(1, usize::from).min(MAX_JOBS)
    }

    pub(super) fn log_level(&self) -> LevelFilter {
        match self.log_level {
            LogLevel::Off => LevelFilter::OFF,
            LogLevel::Error => LevelFilter::ERROR,
            LogLevel::Warn => LevelFilter::WARN,
            LogLevel::Info => LevelFilter::INFO,
            LogLevel::Debug => LevelFilter::DEBUG,
            LogLevel::Trace => LevelFilter::TRACE,
        }
    }

    /// Whether an engine made for the one serves the other.
    pub(super) fn proves_like(&self, other: &Settings) -> bool {
        (&self.solver_path, self.timeout, self.budget, self.offline, self.cache)
            == (&other.solver_path, other.timeout, other.budget, other.offline, other.cache)
    }
}
