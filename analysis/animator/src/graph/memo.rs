//! Remembers what a formula came to, by the values of the names that it reads.

use eventb_logic::{Term, Var, work};

use super::tables::{Rows, ValueId};

/// The positions of the names that some terms read.
pub fn positions_read<'a>(names: impl IntoIterator<Item = &'a Var>, terms: &[&Term]) -> Vec<usize> {
    let is_read = |var: &Var| terms.iter().any(|term| term.mentions(&var.name));
    names.into_iter().enumerate().filter(|(_, var)| is_read(var)).map(|(at, _)| at).collect()
}

pub struct Memo<T> {
    /// Positions in a list of ids.
    reads: Vec<usize>,
    key: Vec<ValueId>,
    keys: Rows,
    answers: Vec<T>,
    room: usize,
    hits: usize,
    is_useless: bool,
}

impl<T: Clone> Memo<T> {
    /// It is one of `count` that share the memory.
    pub fn new(reads: Vec<usize>, count: usize) -> Memo<T> {
        const IDS: usize = 1 << 23;
        let room = (IDS / count.max(1) / (reads.len() + 8)).max(256);
        let (keys, key, answers) = (Rows::new(reads.len()), Vec::new(), Vec::new());
        Memo { reads, key, keys, answers, room, hits: 0, is_useless: false }
    }

    /// `evaluate` is given the positions that are read, and its answer must depend on no others.
    #[inline]
    pub fn get(&mut self, ids: &[ValueId], evaluate: impl FnOnce(&[usize]) -> T) -> T {
        /// With this many answers it shows whether they are asked for again.
        const TRIAL: usize = 1 << 13;
        work::spend(1);
        if self.is_useless {
            return evaluate(&self.reads);
        }
        self.key.clear();
        self.key.extend(self.reads.iter().map(|&at| ids[at]));
        if let Some(number) = self.keys.find(&self.key) {
            self.hits += 1;
            return self.answers[number as usize].clone();
        }
        let answer = evaluate(&self.reads);
        if self.answers.len() >= TRIAL && self.hits < self.answers.len() / 16 {
            (self.keys, self.answers, self.is_useless) = (Rows::default(), Vec::new(), true);
        } else if self.answers.len() < self.room {
            work::spend(3);
            self.keys.insert(&self.key);
            self.answers.push(answer.clone());
        }
        answer
    }
}
