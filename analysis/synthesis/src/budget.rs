//! How long a search may go on.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For the whole search, on the [work](eventb_logic::work) clock.
    pub time: Duration,
    /// For one obligation. What is offered is proved within it, so make it that of `check`.
    pub timeout: Duration,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { time: Duration::from_secs(9), timeout: Duration::from_secs(2) }
    }
}
