//! Which fairness assumptions a claim grants, and the helpful events that follow from them.

use eventb_logic::{
    EventGroup, EventUse, Fairness, Helpful, Name, Strength, Substitution, Term, Var,
};

use crate::planner::Planner;
use crate::schema::Tag;
use crate::timers::match_terms;
use crate::{Clause, ClauseProblem};

/// A helpful group of events that the claim is fair to, for each value of its family.
#[derive(Clone, Debug)]
pub(crate) struct Helper {
    pub(crate) group: EventGroup,
    pub(crate) strength: Strength,
    /// `None` for "while it is enabled".
    pub(crate) when: Option<Term>,
    /// Names of the family that stand for a term whose value changes, as `owner` does in
    /// `helpful serve(owner)`. Fairness is to one value at a time, so the group is due only while
    /// the term keeps it.
    pub(crate) pinned: Vec<(Var, Term)>,
    /// Tells its obligations from those of the other helpful events.
    pub(crate) tag: Tag,
}

/// The values of `declared`'s family for which it is the group with these `members`.
pub(crate) fn instance_of(
    declared: &EventGroup,
    members: &[EventUse],
) -> Option<Vec<(Name, Term)>> {
    let mut values = Vec::new();
    let mut unmatched: Vec<&EventUse> = members.iter().collect();
    for pattern in &declared.members {
        let (index, found) = unmatched.iter().enumerate().find_map(|(index, member)| {
            let mut more = values.clone();
            let is_match =
                match_terms(&declared.family, &pattern.occurs(), &member.occurs(), &mut more);
            is_match.then_some((index, more))
        })?;
        unmatched.remove(index);
        values = found;
    }
    unmatched.is_empty().then_some(values)
}

impl Planner<'_> {
    /// Whether the claim assumes `asked`, for all values of the names that are free in it.
    pub(crate) fn grants(&self, asked: &Fairness) -> bool {
        self.property.fair.iter().filter(|own| own.strength >= asked.strength).any(|own| {
            instance_of(&own.group, &asked.group.members)
                .is_some_and(|values| values.iter().all(|(_, own)| own.is_rigid(&self.changing)))
        })
    }

    /// Takes the helpful events from the clauses, or else all that the claim is fair to.
    pub(crate) fn choose_helpers(&mut self) -> Vec<ClauseProblem> {
        let mut written = self.property.clauses.helpful.clone();
        if written.is_empty() {
            let fair = self.property.fair.iter();
            written.extend(fair.map(|own| Helpful { group: own.group.clone(), when: None }));
        }
        let mut problems = Vec::new();
        for (index, helpful) in written.iter().enumerate() {
            let tag = match written.len() {
                1 => Tag::default(),
                _ => Tag::default().with(format!("helpful{}", index + 1)),
            };
            match self.helper(helpful, tag) {
                Some(helper) => self.helpers.push(helper),
                None => {
                    let group = &helpful.group;
                    let message =
                        format!("`{group}` cannot be helpful, as the claim lacks `fair {group}`");
                    problems.push(ClauseProblem::error(Clause::Helpful(index), message));
                }
            }
        }
        problems
    }

    fn helper(&mut self, Helpful { group, when }: &Helpful, tag: Tag) -> Option<Helper> {
        let (mut family, renaming) = self.fix_arbitrary(&group.family);
        let members = group.map_terms(|term| renaming.apply(term)).members;
        let fits = self
            .property
            .fair
            .iter()
            .filter_map(|declared| Some((declared, instance_of(&declared.group, &members)?)));
        let (declared, mut values) =
            fits.max_by_key(|(own, values)| (own.strength, values.is_empty()))?;
        let mut pinned = Vec::new();
        for (name, value) in values.iter_mut().filter(|own| !own.1.is_positional()) {
            if !value.is_rigid(&self.changing) {
                let fixed = self.fix_arbitrary(&[Var::new(name.clone(), value.ty().clone())]).0;
                pinned.push((fixed[0].clone(), std::mem::replace(value, fixed[0].term())));
                family.extend(fixed);
            }
        }
        if !values.iter().all(|(_, value)| value.is_rigid(&self.changing)) {
            return None;
        }
        let choice = Substitution::from_iter(values);
        let members = declared.group.map_terms(|term| choice.apply(term)).members;
        let when = when.as_ref().map(|condition| renaming.apply(condition));
        let group = EventGroup { family, members };
        Some(Helper { group, strength: declared.strength, when, pinned, tag })
    }
}
