//! Gates over the variables of a SAT solver, shared and with constants folded.

use std::ops::Not;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use eventb_logic::Deadline;
use rustc_hash::FxHashMap;

/// A variable, doubled, and one more for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Bit(u32);

impl Bit {
    pub(super) const TRUE: Bit = Bit(0);
    pub(super) const FALSE: Bit = Bit(1);

    pub(super) fn of(truth: bool) -> Bit {
        Bit(u32::from(!truth))
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

struct Limits<'a> {
    deadline: &'a Deadline,
    conflicts_left: u64,
    is_late: bool,
}

impl Callbacks for Limits<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.is_late = self.deadline.has_passed();
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.is_late
    }
}

pub(super) struct Circuit<'a> {
    solver: Solver<Limits<'a>>,
    variables: Vec<batsat::Var>,
    gates: FxHashMap<Vec<Bit>, Bit>,
}

impl<'a> Circuit<'a> {
    /// All calls of the solver together may meet so many conflicts.
    pub(super) fn new(conflicts: u64, deadline: &'a Deadline) -> Circuit<'a> {
        let limits = Limits { deadline, conflicts_left: conflicts, is_late: false };
        let solver = Solver::new(SolverOpts::default(), limits);
        let mut circuit = Circuit { solver, variables: Vec::new(), gates: FxHashMap::default() };
        let truth = circuit.input();
        circuit.require(&[truth]);
        circuit
    }

    /// A free choice, which is false unless there is a reason, so that models are small.
    pub(super) fn input(&mut self) -> Bit {
        self.variable(true)
    }

    fn variable(&mut self, is_chosen: bool) -> Bit {
        self.variables.push(self.solver.new_var(lbool::FALSE, is_chosen));
        Bit(2 * (self.variables.len() as u32 - 1))
    }

    fn literal(&self, bit: Bit) -> Lit {
        Lit::new(self.variables[bit.0 as usize / 2], bit.0.is_multiple_of(2))
    }

    /// From now on one of them is true.
    pub(super) fn require(&mut self, clause: &[Bit]) {
        let mut clause = clause.iter().map(|&bit| self.literal(bit)).collect();
        self.solver.add_clause_reuse(&mut clause);
    }

    /// A constant, if what is required so far has settled it.
    pub(super) fn settled(&self, bit: Bit) -> Bit {
        match self.solver.value_lvl_0(self.literal(bit)) {
            value if value == lbool::UNDEF => bit,
            value => Bit::of(value == lbool::TRUE),
        }
    }

    pub(super) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut inputs = Vec::new();
        for bit in bits {
            match self.settled(bit) {
                Bit::TRUE => {}
                Bit::FALSE => return Bit::FALSE,
                open => inputs.push(open),
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Bit::TRUE,
            [only] => return only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => return Bit::FALSE,
            _ => {}
        }
        if let Some(&gate) = self.gates.get(&inputs) {
            return gate;
        }
        let gate = self.variable(false);
        inputs.iter().for_each(|&input| self.require(&[!gate, input]));
        self.require(&Vec::from_iter(inputs.iter().map(|&input| !input).chain([gate])));
        self.gates.insert(inputs, gate);
        gate
    }

    pub(super) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Not::not))
    }

    pub(super) fn same(&mut self, a: Bit, b: Bit) -> Bit {
        let ways = [self.any([!a, b]), self.any([a, !b])];
        self.all(ways)
    }

    /// Whether it found a model, which [`Circuit::value`] then reads.
    pub(super) fn solve(&mut self) -> bool {
        self.solver.solve_limited(&[]) == lbool::TRUE
    }

    pub(super) fn value(&self, bit: Bit) -> bool {
        self.solver.value_lit(self.literal(bit)) == lbool::TRUE
    }
}
