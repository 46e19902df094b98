//! A second opinion on a proof, from cvc5.

use std::time::Duration;

use eventb_logic::{Cancel, Deadline, Hypotheses, Sequent};

use crate::Config;
use crate::decide::{Decision, Finding};
use crate::normal::NormalSequent;
use crate::portfolio::{Portfolio, Review};
use crate::solver::{Pool, Solver, obtain_cvc5};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opinion {
    /// cvc5 proves the goal from the hypotheses that the proof used.
    Confirmed,
    /// The simplifier leaves nothing for a solver to do.
    Evident,
    Undecided,
    /// cvc5 satisfies a script that Z3 refutes, or the used hypotheses have a counterexample.
    Disputed,
}

/// Calls block, and may come from many threads. Nothing is cached.
pub struct Rechecker {
    pool: Pool,
    pub cvc5: Solver,
}

impl Rechecker {
    /// Locates cvc5, or fetches it. An error says what the user can do.
    pub fn new(config: Config) -> Result<Rechecker, String> {
        let cvc5 = obtain_cvc5(&config)?;
        Ok(Rechecker { pool: Pool::with_cvc5(config, &cvc5), cvc5 })
    }

    /// `used` indexes the hypotheses, as in [`Verdict::Proved`](crate::Verdict::Proved).
    pub fn recheck(&self, sequent: &Sequent, used: &[usize], timeout: Duration) -> Opinion {
        let all = sequent.hypotheses.to_vec();
        let used = used.iter().filter_map(|&index| all.get(index).copied().cloned());
        let sequent = Sequent::new(Hypotheses::default().with_all(used), sequent.goal.clone());
        let deadline = Deadline::after(timeout, &Cancel::default());
        let mut portfolio = Portfolio::new(&self.pool, &deadline);
        portfolio.review = Some(Review::default());
        let mut decision = Decision::new(portfolio, None);
        let finding = decision.run(&sequent, &NormalSequent::new(&sequent), true);
        match (finding, decision.portfolio.review.unwrap_or_default()) {
            (Ok(Finding::Counterexample(_)), _) | (_, Review { disagrees: true, .. }) => {
                Opinion::Disputed
            }
            (Ok(Finding::Proof(_)), Review { has_refuted: true, .. }) => Opinion::Confirmed,
            (Ok(Finding::Proof(_)), _) => Opinion::Evident,
            (Err(_), _) => Opinion::Undecided,
        }
    }
}
