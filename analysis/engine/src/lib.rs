//! Turns obligations and verdicts into statuses, reports and fixes.
