//! What the caller decides.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Receives a line for the user, such as that Z3 is being fetched.
pub type Notify = Arc<dyn Fn(&str) + Send + Sync>;

#[derive(Clone, Default)]
pub struct Config {
    /// The Z3 to use. If it does not work, no other is tried.
    pub solver: Option<PathBuf>,
    /// Never fetch Z3.
    pub offline: bool,
    /// The folder, usually [`default_cache_dir`], under which verdicts are kept. With none they
    /// are kept in memory only.
    pub cache: Option<PathBuf>,
    /// Whether a cvc5 on PATH joins in.
    pub second_solver: bool,
    pub notify: Option<Notify>,
}

/// What may be spent on one obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For all tries together. Starting or fetching a solver does not count.
    pub timeout: Duration,
    /// Whether to look for a counterexample where there is no proof.
    pub counterexample: bool,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { timeout: Duration::from_secs(2), counterexample: true }
    }
}

/// Where Z3 is installed and verdicts are kept: `EVENTB_LTL_CACHE`, or our folder in the user's cache.
pub fn default_cache_dir() -> Option<PathBuf> {
    match std::env::var_os("EVENTB_LTL_CACHE").filter(|folder| !folder.is_empty()) {
        Some(folder) => std::path::absolute(folder).ok(),
        None => Some(dirs::cache_dir()?.join("eventb-ltl")),
    }
}
