//! The well-definedness of hypotheses and goal, as lemmas.
//!
//! None of it is taken for granted. A try may assume a condition, but the proof counts only once
//! that condition is proved too, and it then rests on the hypotheses that this proof used. The
//! sequent of a condition is the one of its WD obligation, so its proof is often in the cache.

use eventb_logic::{Hypotheses, Hypothesis, Op, Role, Sequent, well_definedness};

use crate::names::Names;
use crate::subgoal::{Assumption, Inline, Subgoal};

/// A sequent's conditions, which are numbered on from its hypotheses.
pub(crate) struct Conditions<'a> {
    sequent: &'a Sequent,
    /// Each with the number of hypotheses that it may be proved from.
    all: Vec<(usize, Hypothesis)>,
}

impl<'a> Conditions<'a> {
    pub(crate) fn of(sequent: &'a Sequent) -> Conditions<'a> {
        let known = sequent.hypotheses.to_vec().into_iter().map(|known| (known.role, &known.term));
        let all = known.chain([(Role::Assumption, &sequent.goal)]).enumerate();
        let all = all.filter(|(_, (role, _))| !role.is_law());
        let all = all.map(|(at, (role, term))| (at, Hypothesis::new(role, well_definedness(term))));
        Conditions { sequent, all: all.filter(|(_, own)| !own.term.is(Op::Top)).collect() }
    }

    /// The conditions, with after-values written out as they are in the sequent's subgoals.
    pub(crate) fn assumptions(&self, names: &mut Names) -> Vec<Assumption> {
        if self.all.is_empty() {
            return Vec::new();
        }
        let Sequent { hypotheses, goal } = self.sequent;
        let all = hypotheses.with_all(self.all.iter().map(|(_, own)| own.clone()));
        let mut subgoal = Subgoal::new(&Sequent::new(all, goal.clone()), names);
        subgoal.inline(Inline::Actions);
        subgoal.assumptions.retain(|own| own.sources.last() >= Some(&hypotheses.len()));
        subgoal.assumptions
    }

    /// What is owed for assuming the source at `index`, unless that is a hypothesis. The hypotheses
    /// of what is owed are the first of the sequent's, so they have the same indices.
    pub(crate) fn owed(&self, index: usize) -> Option<Sequent> {
        let (count, condition) = &self.all[index.checked_sub(self.sequent.hypotheses.len())?];
        let earlier = self.sequent.hypotheses.to_vec().into_iter().take(*count).cloned();
        Some(Sequent::new(Hypotheses::default().with_all(earlier), condition.term.clone()))
    }
}
