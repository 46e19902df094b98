//! The judgements, and the rules that conclude one.

use eventb_logic::{Judgement, Op, Temporal, Term, well_definedness};

use crate::duty::{Kind, Tag};
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::{Rule, Statement};

impl Planner<'_> {
    pub(crate) fn init(&mut self, p: &Term, tag: &Tag) -> Goal {
        let way = Way::directly([self.duty(tag, Kind::Init(p.clone()))]);
        self.goal(Temporal::State(p.clone()), vec![way], tag)
    }

    pub(crate) fn implication(&mut self, p: &Term, q: &Term, tag: &Tag) -> Goal {
        let kind = match self.helper_in_hand {
            Some(index) => Kind::HelperImplies(index, p.clone(), q.clone()),
            None => Kind::Holds("IMP", p.clone(), q.clone()),
        };
        let way = Way::directly([self.duty(tag, kind)]);
        Goal::new(Statement::Implication(p.clone(), q.clone()), vec![way])
    }

    pub(crate) fn leadsto(&mut self, p: &Term, q: &Term, tag: &Tag) -> Goal {
        let way = Way::directly([self.duty(tag, Kind::LeadsTo(p.clone(), q.clone()))]);
        self.goal(Judgement::LeadsTo(p.clone(), q.clone()), vec![way], tag)
    }

    /// M̃ has no deadlock, so there it needs no obligation.
    pub(crate) fn dlf(&mut self, p: &Term, tag: &Tag) -> Goal {
        let duty = (!self.is_extended()).then(|| self.duty(tag, Kind::DeadlockFree(p.clone())));
        self.goal(Judgement::DeadlockFree(p.clone()), vec![Way::directly(duty)], tag)
    }

    pub(crate) fn convergent(&mut self, p: &Term, tag: &Tag) -> Goal {
        let ways = self.fair(p, tag).into_iter().chain([self.conv(p, tag)]).collect();
        self.goal(Judgement::Convergent(p.clone()), ways, tag)
    }

    pub(crate) fn divergent(&mut self, p: &Term, tag: &Tag) -> Goal {
        let way = self.div(p, tag);
        self.goal(Judgement::Divergent(p.clone()), vec![way], tag)
    }

    /// CONV: conv(P) from var_c(t, P) and dlf(P).
    fn conv(&mut self, p: &Term, tag: &Tag) -> Way {
        let defined = self.variant_defined(p, tag);
        let steps = self.duty(tag, Kind::VarC(self.variant.clone(), p.clone()));
        let way = Way::directly(defined.into_iter().chain([steps]));
        let var_c = Goal::new(Statement::VarC(self.variant.clone(), p.clone()), vec![way]);
        Way::by(Rule::Conv, [var_c, self.dlf(p, tag)])
    }

    /// DIV: div(P) from var_d(t, P).
    fn div(&mut self, p: &Term, tag: &Tag) -> Way {
        let defined = self.variant_defined(&Term::top(), tag);
        let steps = self.duty(tag, Kind::VarD(self.variant.clone(), p.clone()));
        let way = Way::directly(defined.into_iter().chain([steps]));
        Way::by(Rule::Div, [Goal::new(Statement::VarD(self.variant.clone(), p.clone()), vec![way])])
    }

    /// FAIR: conv(P) on weakly fair traces, with helpful events h and their conditions H, from
    /// P ⊢ ⋁ H; P, H ⊢ h is enabled; P, G, A, P′ ⊢ t′ ≤ t for every event; P, H, G, A, P′ ⊢ t′ < t for
    /// h; and P, H, G, A, P′ ⊢ H′ ∨ t′ < t for every event; where t is bounded whenever it must fall.
    fn fair(&mut self, p: &Term, tag: &Tag) -> Option<Way> {
        let helpers = self.helpers.clone();
        if helpers.is_empty() {
            return None;
        }
        let mut duties = Vec::from_iter(self.variant_defined(p, tag));
        let defined = Term::and(helpers.iter().flat_map(|h| &h.when).map(well_definedness));
        duties.extend(self.unless_trivial("FAIR/WD", p, defined, tag));
        let some_due = Term::or(helpers.iter().map(|helper| helper.condition().clone()));
        duties.push(self.duty(tag, Kind::Holds("FAIR/COVER", p.clone(), some_due)));
        for helper in &helpers {
            if let Some(when) = &helper.when {
                let due = Term::and([p.clone(), when.clone()]);
                let enabled = Kind::Holds("FAIR/ENABLED", due, helper.enabled.clone());
                duties.push(self.duty(&tag.then(&helper.tag), enabled));
            }
        }
        duties.push(self.duty(tag, Kind::VarF(self.variant.clone(), p.clone(), helpers)));
        let statement = Statement::VarF(self.variant.clone(), p.clone());
        Some(Way::by(Rule::Fair, [Goal::new(statement, vec![Way::directly(duties)])]))
    }

    /// The variant need only be defined in the states where it is compared.
    fn variant_defined(&mut self, within: &Term, tag: &Tag) -> Option<usize> {
        self.unless_trivial("VWD", within, self.variant.well_definedness(), tag)
    }

    fn unless_trivial(
        &mut self,
        suffix: &'static str,
        p: &Term,
        goal: Term,
        tag: &Tag,
    ) -> Option<usize> {
        (!goal.is(Op::Top)).then(|| self.duty(tag, Kind::Holds(suffix, p.clone(), goal)))
    }
}
