//! The judgements, and the rules that conclude one.

use eventb_logic::{Judgement, Op, Temporal, Term};

use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::schema::{Kind, Tag};
use crate::{Rule, Statement};

impl Planner<'_> {
    pub(crate) fn init(&mut self, p: &Term, tag: &Tag) -> Goal {
        let way = Way::directly([self.schema(tag, Kind::Init(p.clone()))]);
        self.goal(Temporal::of(p), vec![way], tag)
    }

    pub(crate) fn implication(&mut self, p: &Term, q: &Term, tag: &Tag) -> Goal {
        let kind = match self.helper_in_hand {
            Some(index) => Kind::HelperImplies(index, p.clone(), q.clone()),
            None => holds("IMP", p, q.clone()),
        };
        let way = Way::directly([self.schema(tag, kind)]);
        Goal::new(Statement::Implication(p.clone(), q.clone()), vec![way])
    }

    pub(crate) fn leadsto(&mut self, p: &Term, q: &Term, tag: &Tag) -> Goal {
        let way = Way::directly([self.schema(tag, Kind::LeadsTo(p.clone(), q.clone()))]);
        self.goal(Judgement::LeadsTo(p.clone(), q.clone()), vec![way], tag)
    }

    /// M̃ has no deadlock, so there it needs no obligation.
    pub(crate) fn dlf(&mut self, p: &Term, tag: &Tag) -> Goal {
        let schema = (!self.is_extended()).then(|| self.schema(tag, Kind::DeadlockFree(p.clone())));
        self.goal(Judgement::DeadlockFree(p.clone()), vec![Way::directly(schema)], tag)
    }

    pub(crate) fn convergent(&mut self, p: &Term, tag: &Tag) -> Goal {
        let mut ways = self.fair(p, tag);
        ways.insert(ways.len().min(1), self.conv(p, tag));
        self.goal(Judgement::Convergent(p.clone()), ways, tag)
    }

    pub(crate) fn divergent(&mut self, p: &Term, tag: &Tag) -> Goal {
        let way = self.div(p, tag);
        self.goal(Judgement::Divergent(p.clone()), vec![way], tag)
    }

    /// CONV: conv(P) from var_c(t, P) and dlf(P).
    fn conv(&mut self, p: &Term, tag: &Tag) -> Way {
        let defined = self.variant_defined(p, tag);
        let steps = self.schema(tag, Kind::VarC(self.variant.clone(), p.clone()));
        let way = Way::directly(defined.into_iter().chain([steps]));
        let var_c = Goal::new(Statement::VarC(self.variant.clone(), p.clone()), vec![way]);
        Way::by(Rule::Conv, [var_c, self.dlf(p, tag)])
    }

    /// DIV: div(P) from var_d(t, P).
    fn div(&mut self, p: &Term, tag: &Tag) -> Way {
        let defined = self.variant_defined(&Term::top(), tag);
        let steps = self.schema(tag, Kind::VarD(self.variant.clone(), p.clone()));
        let way = Way::directly(defined.into_iter().chain([steps]));
        Way::by(Rule::Div, [Goal::new(Statement::VarD(self.variant.clone(), p.clone()), vec![way])])
    }

    /// The variant need only be defined in the states where it is compared.
    pub(crate) fn variant_defined(&mut self, within: &Term, tag: &Tag) -> Option<usize> {
        let condition = self.definedness(self.variant.terms());
        self.unless_trivial("VWD", within, condition, tag)
    }

    pub(crate) fn unless_trivial(
        &mut self,
        suffix: &'static str,
        p: &Term,
        goal: Term,
        tag: &Tag,
    ) -> Option<usize> {
        (!goal.is(Op::Top)).then(|| self.schema(tag, holds(suffix, p, goal)))
    }
}

/// `P ⊢ goal` at every position: in one obligation, or one for each event if it speaks of the step.
pub(crate) fn holds(suffix: &'static str, p: &Term, goal: Term) -> Kind {
    match speaks_of_the_step(p) || speaks_of_the_step(&goal) {
        true => Kind::HoldsOfSteps(suffix, p.clone(), goal),
        false => Kind::Holds(suffix, p.clone(), goal),
    }
}

pub(crate) fn speaks_of_the_step(term: &Term) -> bool {
    use eventb_logic::Modal::{Next, Occurs};
    term.has_modal(&|modal| matches!(modal, Occurs | Next)) || term.has_primes()
}
