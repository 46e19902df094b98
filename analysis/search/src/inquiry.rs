//! What the searches that ask the solver share.

use eventb_animator::{Arbiter, InstanceFinder, Run, TransitionSystem};
use eventb_logic::{Property, Value};
use eventb_prover::Prover;

use crate::formula::Violation;
use crate::{Limits, Trace};

pub(crate) struct Inquiry<'a> {
    pub(crate) system: &'a TransitionSystem<'a>,
    pub(crate) property: &'a Property,
    pub(crate) violation: &'a Violation,
    pub(crate) finder: &'a InstanceFinder,
    pub(crate) prover: &'a Prover,
    pub(crate) arbiter: &'a Arbiter<'a>,
    pub(crate) limits: &'a Limits,
}

impl Inquiry<'_> {
    /// As [`Trace::confirmed`].
    pub(crate) fn confirmed(&self, run: Run, hints: &[Value]) -> Option<Trace> {
        Trace::confirmed(self.system.machine, self.property, run, hints, self.arbiter)
    }
}
