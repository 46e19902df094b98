//! How far the search has come with each instance, and what that comes to.

use super::Exploration;

/// What is known of one instance.
#[derive(Clone, Default)]
pub(super) struct Progress {
    pub(super) states: usize,
    pub(super) holds: bool,
    /// Why it is not known to hold.
    pub(super) obstacle: Option<String>,
    /// Whether no further pass can show that it holds.
    pub(super) is_hopeless: bool,
    /// Whether it has as many states as the limits allow.
    pub(super) is_at_limit: bool,
}

pub(super) fn checked(progress: &[Progress]) -> Option<Exploration> {
    let states = progress.iter().map(|own| own.states).sum();
    let all_hold = !progress.is_empty() && progress.iter().all(|own| own.holds);
    all_hold.then_some(Exploration::Checked { states, instances: progress.len() })
}

pub(super) fn summary(progress: &[Progress], has_all_instances: bool) -> String {
    let count =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let states = count(progress.iter().map(|own| own.states).sum(), "state");
    let instances = count(progress.iter().filter(|own| own.states > 0).count().max(1), "instance");
    let worst =
        progress.iter().filter(|own| own.obstacle.is_some()).min_by_key(|own| !own.is_hopeless);
    let why = match worst {
        Some(Progress { obstacle: Some(obstacle), is_hopeless, .. })
            if *is_hopeless || has_all_instances =>
        {
            obstacle
        }
        _ if has_all_instances => "the time ran out",
        _ => "the axioms allow more instances than could be tried",
    };
    // A lasting obstacle names a fault and its state, which says what to do.
    let advice = match (worst.is_some_and(|own| own.is_hopeless), progress.len()) {
        (true, _) => "",
        (false, 1) if has_all_instances => {
            "; if it is true, it takes a proof, which `fix` may find"
        }
        (false, _) => {
            "; if it is true, `fix` may find a proof, and if not, name the values that you suspect in a `search with` clause"
        }
    };
    format!("no trace was found in {states} of {instances}, but {why}{advice}")
}
