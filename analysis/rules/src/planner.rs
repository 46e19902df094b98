//! What the rules share while they lay out the derivations of one property.

use eventb_logic::{
    Claim, Fairness, Frame, Judgement, Name, Property, Substitution, Temporal, Term, Var,
    fresh_name,
};
use rustc_hash::FxHashMap;

use crate::goal::{Goal, Way};
use crate::helpful::Helper;
use crate::lemma::Instance;
use crate::schema::{Kind, Schema, Tag};
use crate::{Lemma, Rule, Statement, Variant};

const MAX_ALTERNATIVES: usize = 16;

pub(crate) struct Planner<'a> {
    pub(crate) frame: &'a Frame,
    pub(crate) property: &'a Property,
    pub(crate) variant: Variant,
    pub(crate) by: Option<Rule>,
    pub(crate) cited: &'a [Lemma],
    /// What the cited lemmas say, as far as the goal in hand may use them.
    pub(crate) lemmas: Vec<Instance<'a>>,
    pub(crate) helpers: Vec<Helper>,
    pub(crate) schemas: Vec<Schema>,
    /// The variables, and those of abstractions that were dropped.
    pub(crate) changing: Vec<Var>,
    /// The property's parameters, and each name that a rule has fixed to an arbitrary value.
    pub(crate) rigid: Vec<Var>,
    /// The index of the helper invariant whose proof is being laid out.
    pub(crate) helper_in_hand: Option<usize>,
    /// The premises that carry each abstract lemma down, by its name and its fairness.
    pub(crate) carried: FxHashMap<(Name, Vec<Fairness>), Vec<Goal>>,
    /// How many more alternatives may be laid out that have a temporal formula as their premise.
    /// Without a bound, they would multiply with each level of a nested formula.
    alternatives_left: usize,
    /// The normal forms whose proofs are being laid out.
    pub(crate) normalised: Vec<Temporal>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(frame: &'a Frame, property: &'a Property, by: Option<Rule>) -> Planner<'a> {
        Planner {
            frame,
            property,
            variant: Variant::new(&property.clauses.variant),
            by,
            cited: &[],
            lemmas: vec![],
            helpers: vec![],
            schemas: vec![],
            changing: [&frame.variables[..], &frame.dropped[..]].concat(),
            rigid: property.parameters.clone(),
            helper_in_hand: None,
            carried: FxHashMap::default(),
            alternatives_left: MAX_ALTERNATIVES,
            normalised: vec![],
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

    /// Whether there is room for one more such alternative, which it takes.
    pub(crate) fn admits_alternative(&mut self) -> bool {
        let admits = self.alternatives_left > 0;
        self.alternatives_left -= usize::from(admits);
        admits
    }

    /// The index of a schema. Alternatives that have it in common share its obligations.
    pub(crate) fn schema(&mut self, tag: &Tag, kind: Kind) -> usize {
        let with_ext = self.is_extended() || kind.concerns_ext();
        self.add(Schema { tag: tag.clone(), kind, with_ext })
    }

    pub(crate) fn add(&mut self, schema: Schema) -> usize {
        self.schemas.iter().position(|known| *known == schema).unwrap_or_else(|| {
            self.schemas.push(schema);
            self.schemas.len() - 1
        })
    }

    /// New names for `names`, which stand for any values that do not change, and the renaming.
    pub(crate) fn fix_arbitrary(&mut self, names: &[Var]) -> (Vec<Var>, Substitution) {
        let first = self.rigid.len();
        for var in names {
            let name = fresh_name(var.name.trim_end_matches('\''), |name| {
                self.frame.declares(name) || self.rigid.iter().any(|own| own.name == name)
            });
            self.rigid.push(Var::new(name, var.ty.clone()));
        }
        let fixed = self.rigid[first..].to_vec();
        let old = names.iter().map(|var| var.name.clone());
        let renaming = old.zip(fixed.iter().map(Var::term)).collect();
        (fixed, renaming)
    }

    /// The conjuncts of a condition that, once true, stay true.
    pub(crate) fn lasting(&self, condition: &Term) -> Term {
        let lasts = |part: &&Term| Temporal::of(part).lasts(&self.changing);
        Term::and(condition.conjuncts().into_iter().filter(lasts).cloned())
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
