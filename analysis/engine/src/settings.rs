//! How much work each thing may take.
//!
//! Work is stated as the time that it takes on one idle core, but is counted in steps and verdicts.

use std::time::Duration;

const DEFAULT_BUDGET: Duration = Duration::from_secs(60);
/// By default, a property may have this many premises that use up the timeout.
const TIMEOUTS_PER_BUDGET: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// For one obligation.
    pub timeout: Duration,
    /// For the premises of one property, if the user has said. Each search gets a share besides.
    pub budget: Option<Duration>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { timeout: Duration::from_secs(5), budget: None }
    }
}

impl Settings {
    /// A longer timeout must not leave room for fewer premises, so the default grows with it.
    pub(crate) fn for_premises(&self) -> Duration {
        let timeouts = self.timeout.saturating_mul(TIMEOUTS_PER_BUDGET);
        self.budget.unwrap_or(DEFAULT_BUDGET.max(timeouts))
    }

    /// What a search gets that has this much under the default budget.
    pub(crate) fn scaled(&self, usual: Duration) -> Duration {
        usual.mul_f64(self.budget.map_or(1.0, |budget| budget.div_duration_f64(DEFAULT_BUDGET)))
    }

    /// For one search for a fix.
    pub fn search_time(&self) -> Duration {
        self.scaled(Duration::from_secs(8))
    }
}
