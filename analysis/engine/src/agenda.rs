//! Which premises of a property are tried, in what order, and when to stop.
//!
//! The course depends on the verdicts alone, never on how long they took or which came first. So
//! each report follows it again from the start, up to the first verdict that is not known yet.

use std::time::Duration;

use eventb_kernel::Verdict;
use eventb_logic::Hypotheses;
use eventb_prover::Budget;
use eventb_rules::{Derivation, Plan, Premise, Standing};

use crate::Settings;

/// A derivation with no more premises than this has them all tried, even if one is false.
const SMALL: usize = 100;
/// So few proofs do not wait for a search for a trace.
const FEW: usize = 8;
/// Under axioms and invariants of more symbols than this, a counterexample to one premise often takes
/// longer to find than a trace does.
const LIGHT: usize = 100;
/// What each premise may take before a search for a trace has its turn. Under light hypotheses it is
/// enough to tell which premises are false, which the user is shown beside the trace.
const HEAD_START: Budget = Budget { timeout: Duration::from_millis(500), counterexample: true };
const HEAVY_HEAD_START: Budget =
    Budget { timeout: Duration::from_millis(50), counterexample: false };
/// What a premise that gets an answer counts for. One that gets none counts for the timeout.
const DECIDED: Duration = Duration::from_millis(1);

/// Why some premises were left alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Untried {
    /// Another premise of the same derivation is not proved.
    Pointless,
    Refuted,
    OverBudget,
}

impl Untried {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Untried::Pointless => "it was not tried, as another premise is not proved",
            Untried::Refuted => "it was not tried, as a trace refutes the property",
            Untried::OverBudget => "it was not tried, as the property's budget ran out",
        }
    }
}

/// The work that one property has been charged for.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    budget: Duration,
    timeout: Duration,
    spent: Duration,
}

impl Meter {
    pub(crate) fn new(settings: &Settings) -> Meter {
        Meter { budget: settings.for_premises(), timeout: settings.timeout, spent: Duration::ZERO }
    }

    /// For the obligations that a derivation rests on. Once one of those is open, the others can
    /// seldom change the status, so each timeout counts for several.
    pub(crate) fn for_support(self) -> Meter {
        Meter { timeout: self.timeout.saturating_mul(6), ..self }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.spent >= self.budget
    }

    pub(crate) fn charge(&mut self, verdict: &Verdict) {
        self.spent += if *verdict == Verdict::Open { self.timeout } else { DECIDED };
    }
}

/// See [`Agenda::is_heavy`].
pub(crate) fn is_heavy(hypotheses: &Hypotheses) -> bool {
    let add = |sum: usize, size: usize| Some(sum + size).filter(|sum| *sum <= LIGHT);
    hypotheses.newest_first().map(|own| own.term.size()).try_fold(0, add).is_none()
}

/// The verdicts on the premises of one attempt, by index.
pub(crate) trait Verdicts {
    /// Calls for no work.
    fn known(&mut self, premise: usize) -> Verdict;
    /// Calls for the proof if it is not known.
    fn demand(&mut self, premise: usize) -> Verdict;
    /// The proofs that are called for from now on are moot once one of them stays open, or, with
    /// `ends_at_failure`, is false. The first that needs more than a `head_start` waits for a
    /// brief search, and they are moot if that finds a trace.
    fn begin_series(&mut self, ends_at_failure: bool, head_start: Option<Budget>);
    /// Whether a brief search finds a trace. If it has not run, it is called for only if `asks`.
    fn is_refuted(&mut self, asks: bool) -> Option<bool>;
}

pub(crate) struct Agenda<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) premises: &'a [&'a Premise],
    /// Whether to go on with premises that can no longer change the status.
    pub(crate) wants_details: bool,
    /// Whether a property that a brief search refutes is spared all its premises.
    pub(crate) is_heavy: bool,
    /// Whether to show verdicts that are at hand by chance, which may differ from run to run.
    pub(crate) shows_all: bool,
}

pub(crate) struct Course {
    pub(crate) derivation: Derivation,
    /// Whether a derivation may yet be found.
    pub(crate) is_pending: bool,
    /// Why the premises that are marked were left alone.
    pub(crate) untried: Option<(Untried, Vec<bool>)>,
}

fn standing(verdict: &Verdict) -> Standing {
    match verdict {
        Verdict::Proved(_) | Verdict::Reviewed => Standing::Proved,
        Verdict::Pending => Standing::Pending,
        Verdict::Failed | Verdict::Open => Standing::Unproved,
    }
}

impl Agenda<'_> {
    pub(crate) fn follow(&self, verdicts: &mut impl Verdicts, meter: &mut Meter) -> Course {
        let count = self.premises.len();
        let known: Vec<Standing> = (0..count).map(|at| standing(&verdicts.known(at))).collect();
        let at_hand = self.derive(&known);
        if at_hand.is_complete() {
            return Course { derivation: at_hand, is_pending: false, untried: None };
        }
        let waiting = |is_pending| Course { derivation: at_hand, is_pending, untried: None };
        let mut standings = vec![Standing::Pending; count];
        let mut derivation = self.derive(&standings);
        let is_small = derivation.premises().len() <= SMALL;
        let glance = if self.wants_details { Some(false) } else { verdicts.is_refuted(false) };
        let head_start = if self.is_heavy { HEAVY_HEAD_START } else { HEAD_START };
        let (mut setback, mut is_refuted) = (None, self.is_heavy && glance == Some(true));
        while !derivation.is_complete() && !meter.is_spent() {
            // Most of the budget is kept for the premises that may still give a derivation.
            let mut takes_all = is_small && meter.spent < meter.budget / 3;
            let mut list = if takes_all { derivation.wanted() } else { derivation.needed() };
            // After one premise has taken the whole timeout, the next is likely to as well.
            let few = if setback == Some(Verdict::Open) { 0 } else { FEW };
            if setback.is_some() && !is_refuted && list.len() > few {
                let asks = list.iter().filter(|&&at| known[at] == Standing::Pending).count() > few;
                match verdicts.is_refuted(asks) {
                    None if asks => return waiting(true),
                    found => is_refuted = found == Some(true),
                }
            }
            let decides = !is_refuted && !list.is_empty();
            if !decides {
                (list, takes_all) = (derivation.wanted(), true);
                if !self.wants_details || list.is_empty() {
                    break;
                }
            }
            let unknown = list.iter().position(|&at| known[at] == Standing::Pending);
            if let Some(unknown) = unknown.filter(|_| glance == Some(true)) {
                list.truncate(unknown);
                is_refuted = true;
                if list.is_empty() {
                    break;
                }
            }
            verdicts.begin_series(!takes_all, glance.is_none().then_some(head_start));
            let Some(last) = go_through(&list, takes_all, verdicts, &mut standings, meter) else {
                return waiting(decides);
            };
            if last == Verdict::Open || !is_small && last == Verdict::Failed {
                setback = Some(last);
            }
            derivation = self.derive(&standings);
        }
        let is_short = meter.is_spent() && (is_small || !derivation.needed().is_empty());
        let why = match is_refuted {
            true => Untried::Refuted,
            false if is_short || self.wants_details => Untried::OverBudget,
            false => Untried::Pointless,
        };
        let mut untried = vec![false; count];
        for (at, own) in standings.iter_mut().enumerate() {
            if *own == Standing::Pending {
                untried[at] = !self.shows_all || known[at] == Standing::Pending;
                *own = if untried[at] { Standing::Unproved } else { known[at] };
            }
        }
        Course {
            derivation: self.derive(&standings),
            is_pending: false,
            untried: Some((why, untried)),
        }
    }

    fn derive(&self, standings: &[Standing]) -> Derivation {
        self.plan.derive(self.premises, |at| standings[at])
    }
}

/// Takes premises in order, until one stays open, the budget is spent or, unless it `takes_all`,
/// one is false. Gives the last verdict, or `None` if it has to wait for some.
fn go_through(
    list: &[usize],
    takes_all: bool,
    verdicts: &mut impl Verdicts,
    standings: &mut [Standing],
    meter: &mut Meter,
) -> Option<Verdict> {
    let (mut last, mut waits) = (None, false);
    for &at in list {
        let verdict = verdicts.demand(at);
        standings[at] = standing(&verdict);
        waits |= verdict == Verdict::Pending;
        meter.charge(&verdict);
        let is_last = verdict == Verdict::Open || verdict == Verdict::Failed && !takes_all;
        last = Some(verdict);
        if is_last || meter.is_spent() {
            break;
        }
    }
    last.filter(|_| !waits)
}
