//! What the rules share while they lay out the derivations of one property.

use eventb_logic::{Claim, Judgement, Property};

use crate::duty::{Duty, Helper, Kind, Tag};
use crate::goal::{Goal, Way};
use crate::lemma::Lemma;
use crate::{Rule, Statement, Variant};

pub(crate) struct Planner<'a> {
    pub(crate) property: &'a Property,
    pub(crate) variant: Variant,
    pub(crate) by: Option<Rule>,
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) helpers: Vec<Helper>,
    pub(crate) duties: Vec<Duty>,
    /// The index of the helper invariant whose proof is being laid out.
    pub(crate) helper_in_hand: Option<usize>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(property: &'a Property, by: Option<Rule>) -> Planner<'a> {
        let variant = Variant::new(&property.clauses.variant);
        Planner {
            property,
            variant,
            by,
            lemmas: vec![],
            helpers: vec![],
            duties: vec![],
            helper_in_hand: None,
        }
    }

    /// Whether the judgements speak of M̃ and not of M.
    pub(crate) fn is_extended(&self) -> bool {
        self.by == Some(Rule::Ext) && matches!(self.property.claim, Claim::Temporal(_))
    }

    pub(crate) fn claim(&mut self) -> Goal {
        let tag = &Tag::default();
        match &self.property.claim {
            Claim::Temporal(formula) if self.is_extended() => self.ext(formula, tag),
            Claim::Temporal(formula) => self.temporal(formula, tag),
            Claim::Judgement(Judgement::LeadsTo(p, q)) => self.leadsto(p, q, tag),
            Claim::Judgement(Judgement::DeadlockFree(p)) => self.dlf(p, tag),
            Claim::Judgement(Judgement::Convergent(p)) => self.convergent(p, tag),
            Claim::Judgement(Judgement::Divergent(p)) => self.divergent(p, tag),
        }
    }

    /// The index of a duty. Alternatives that have it in common share its obligations.
    pub(crate) fn duty(&mut self, tag: &Tag, kind: Kind) -> usize {
        let duty = Duty { tag: tag.clone(), kind };
        self.duties.iter().position(|known| *known == duty).unwrap_or_else(|| {
            self.duties.push(duty);
            self.duties.len() - 1
        })
    }

    /// A goal with these ways, after the lemmas that state it and before those that may imply it.
    pub(crate) fn goal(
        &mut self,
        statement: impl Into<Statement>,
        ways: Vec<Way>,
        tag: &Tag,
    ) -> Goal {
        let statement = statement.into();
        let Statement::Claim(claim) = &statement else { return Goal::new(statement, ways) };
        let (stated, implied) = self.lemma_ways(claim, tag);
        Goal::new(statement, stated.into_iter().chain(ways).chain(implied).collect())
    }
}
