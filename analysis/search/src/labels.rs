//! The truth of a violation's atoms in each state of a graph, and on each step if some atom asks.

use eventb_animator::{Compiler, Edge, Memo, Watch, positions_read};
use eventb_logic::{Deadline, Interruption, work};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::atom::Atom;
use crate::formula::Violation;
use crate::reader::Reader;

/// The fewest states for which predicates are compiled.
const WORTH_COMPILING: usize = 500;

/// A label is the number of a list of truth values. In that of a state, the atoms about
/// a step have none.
#[derive(Default)]
pub(crate) struct Labels {
    atoms: Vec<Atom>,
    truths: IndexSet<Box<[Option<bool>]>, FxBuildHasher>,
    states: Vec<u32>,
    steps: Vec<u32>,
    /// Where the steps of each state end. It is empty if no atom is about a step.
    ends: Vec<u32>,
    /// The first atom that had no truth value at some position, and the state there.
    pub(crate) undecided: Option<(usize, u32)>,
}

impl Labels {
    /// Labels the graph, which may have grown since the last call. Labels are kept only for
    /// predicates on the state, since what is known of a state's steps may have changed.
    pub(crate) fn update(
        &mut self,
        violation: &Violation,
        reader: &mut Reader,
        deadline: &Deadline,
    ) -> Result<(), Interruption> {
        let (atoms, graph) = (&violation.atoms, reader.graph);
        let lasts = |atom: &Atom| matches!(atom, Atom::Predicate(_)) && !atom.is_about_a_step();
        if !self.atoms.iter().eq(atoms) || !atoms.iter().all(lasts) {
            *self = Labels { atoms: atoms.iter().cloned().collect(), ..Labels::default() };
        }
        let (of_steps, of_states): (Vec<usize>, Vec<usize>) =
            (0..atoms.len()).partition(|&index| atoms[index].is_about_a_step());
        let mut truths = vec![None; atoms.len()];
        let variables = &reader.system.machine.frame.variables;
        let memo = |atom: &Atom| match atom {
            Atom::Predicate(term) if lasts(atom) => {
                Some(Memo::new(positions_read(variables, &[term]), atoms.len()))
            }
            _ => None,
        };
        let mut memos: Vec<_> = atoms.iter().map(memo).collect();
        let is_large = graph.states().len() - self.states.len() >= WORTH_COMPILING;
        let mut compiler = Compiler::new(reader.instance, variables, 1);
        let compile = |atom: &Atom| match atom {
            Atom::Predicate(term) if is_large && lasts(atom) => compiler.predicate(term),
            _ => None,
        };
        let compiled: Vec<_> = atoms.iter().map(compile).collect();
        let mut watch = Watch::default();
        for state in self.states.len() as u32..graph.states().len() as u32 {
            work::spend(1);
            if watch.has_passed(deadline) {
                deadline.check()?;
            }
            // The edge is `None` for the state alone, and for `ext`.
            let mut read =
                |reader: &mut Reader, truths: &mut [Option<bool>], indices: &[usize], edge| {
                    for &index in indices {
                        let mut evaluate = |reads: &[usize]| {
                            let code = compiled[index].as_ref().filter(|_| !compiler.is_full(0));
                            let quickly = code.and_then(|code| {
                                for (&at, id) in reads.iter().map(|at| (at, graph.ids(state)[*at]))
                                {
                                    compiler.assign(at, id, || graph.value(id))?;
                                }
                                compiler.holds(code)
                            });
                            quickly.or_else(|| {
                                reader.enter(state);
                                truth(&atoms[index], reader, edge)
                            })
                        };
                        truths[index] = match &mut memos[index] {
                            Some(memo) => memo.get(graph.ids(state), evaluate),
                            None => evaluate(&[]),
                        };
                        if truths[index].is_none() {
                            self.undecided.get_or_insert((index, state));
                        }
                    }
                    let known = self.truths.get_index_of(&*truths);
                    known.unwrap_or_else(|| self.truths.insert_full((&*truths).into()).0) as u32
                };
            truths.fill(None);
            self.states.push(read(reader, &mut truths, &of_states, None));
            if !of_steps.is_empty() {
                for (edge, target) in reader.targets(state).enumerate() {
                    reader.look_ahead(target);
                    let edge = graph.edges(state).get(edge);
                    self.steps.push(read(reader, &mut truths, &of_steps, edge));
                }
                self.ends.push(self.steps.len() as u32);
            }
        }
        Ok(())
    }

    /// One for each atom.
    pub(crate) fn truths(&self, label: u32) -> &[Option<bool>] {
        &self.truths[label as usize]
    }

    pub(crate) fn state(&self, state: u32) -> u32 {
        self.states[state as usize]
    }

    pub(crate) fn tell_steps_apart(&self) -> bool {
        !self.ends.is_empty()
    }

    /// One for each step from a state, if steps are told apart.
    pub(crate) fn steps(&self, state: u32) -> &[u32] {
        let Some(&end) = self.ends.get(state as usize) else { return &[] };
        let start = state.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.steps[start as usize..end as usize]
    }
}

fn truth(atom: &Atom, reader: &mut Reader, edge: Option<&Edge>) -> Option<bool> {
    match atom {
        Atom::Predicate(term) => reader.evaluator.holds(term).ok(),
        Atom::Enabled(pattern) => {
            let call = reader.call(pattern)?;
            reader.enables(&call)
        }
        Atom::Taken(pattern) => match edge.filter(|edge| edge.event as usize == pattern.event) {
            Some(edge) => reader.call(pattern)?.matches(pattern.event, &edge.parameters),
            None => Some(false),
        },
    }
}
