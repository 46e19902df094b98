//! How many searches one run of `fix` may make.

use std::path::{Path, PathBuf};
use std::time::Duration;

use eventb_engine::{FileReport, Task, TaskKey, Urgency};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

/// A search counts for all the work that it may take, unless it finds a fix.
pub(super) struct Allowance {
    searches_per_file: usize,
    accounts: Mutex<FxHashMap<PathBuf, Account>>,
}

#[derive(Default)]
struct Account {
    admitted: FxHashSet<TaskKey>,
    refunded: usize,
}

impl Allowance {
    pub(super) fn new(budget: Duration, for_one_search: Duration) -> Allowance {
        let searches_per_file = budget.div_duration_f64(for_one_search).ceil() as usize;
        Allowance { searches_per_file, accounts: Mutex::default() }
    }

    /// Whether a task may run. Searches wait for the file's quicker tasks, so that which of them
    /// are admitted does not depend on the order in which results come.
    pub(super) fn admits(&self, file: &FileReport, task: &Task) -> bool {
        if !task.seeks_fix() {
            return true;
        }
        let mut accounts = self.accounts.lock();
        let Account { admitted, refunded } = accounts.entry(file.path.clone()).or_default();
        let is_quick = |other: &Task| {
            matches!(other.urgency, Urgency::Axioms | Urgency::Proof | Urgency::Glance)
        };
        if admitted.len() < self.searches_per_file + *refunded && !file.tasks.iter().any(is_quick) {
            admitted.insert(task.key.clone());
        }
        admitted.contains(&task.key)
    }

    /// So many searches for this file have found a fix.
    pub(super) fn refund(&self, path: &Path, count: usize) {
        self.accounts.lock().entry(path.to_owned()).or_default().refunded += count;
    }
}
