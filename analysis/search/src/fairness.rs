//! Which fairness assumptions each state of a graph enables, and each step takes.
//!
//! A clause with `∗` is one assumption for each value. A value that no edge has is never enabled,
//! so its assumption always holds and needs no number.

use eventb_logic::{
    Deadline, EventUse, Fairness, Interruption, Op, Strength, Substitution, Term, Undecided, Value,
    Var,
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::atom::Pattern;
use crate::reader::Reader;

/// The number of a group of events, together with a value for each of its `∗`.
pub(crate) type Assumption = u32;

struct Group {
    /// An index into the list of clauses.
    clause: usize,
    is_strong: bool,
}

struct Member {
    group: usize,
    /// It has `_` for each `∗`.
    pattern: Pattern,
    /// For each name of the group's family, the parameter that it stands for.
    stars: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Ledger {
    groups: Vec<Group>,
    assumptions: IndexSet<(usize, Vec<Value>), FxBuildHasher>,
    /// For each clause, whether loops must respect it. At first all do.
    pub(crate) in_force: Vec<bool>,
    /// Whether some argument had no value, or could not be compared with a parameter.
    pub(crate) is_undecided: bool,
    /// For each state, its first and last list. It has one for each edge, one for `ext`, and one of
    /// what it enables.
    lists: Vec<Option<(u32, u32)>>,
    /// Where each list starts in `entries`, and so where the one before ends.
    starts: Vec<u32>,
    entries: Vec<Assumption>,
}

impl Ledger {
    /// It knows of the given states alone.
    pub(crate) fn new(
        clauses: &[Fairness],
        reader: &mut Reader,
        states: impl Iterator<Item = u32>,
        deadline: &Deadline,
    ) -> Result<Ledger, Interruption> {
        let in_force = vec![true; clauses.len()];
        let mut ledger = Ledger { in_force, starts: vec![0], ..Ledger::default() };
        let machine = reader.system.machine;
        let mut by_event: Vec<Vec<Member>> = machine.events.iter().map(|_| Vec::new()).collect();
        for (clause, Fairness { strength, group }) in clauses.iter().enumerate() {
            let members = group.members.iter().map(|used| Pattern::new(machine, used.clone()));
            let Some(members) = members.collect() else {
                ledger.is_undecided = true;
                continue;
            };
            for (family, members) in ledger.uniform(group.family.clone(), members, reader) {
                let group = ledger.groups.len();
                ledger.groups.push(Group { clause, is_strong: *strength == Strength::Strong });
                for pattern in members {
                    by_event[pattern.event].push(Member::new(group, pattern, &family));
                }
            }
        }
        if !clauses.is_empty() {
            ledger.lists = vec![None; reader.graph.states().len()];
            for state in states {
                if ledger.lists[state as usize].is_none() {
                    deadline.check()?;
                    ledger.record(state, &by_event, reader);
                }
            }
        }
        Ok(ledger)
    }

    /// Groups that together assume the same, and in which each member has each name of the family
    /// once. In `{ask(∗), tick}`, a step of `tick` serves every value, so the values are written out.
    fn uniform(
        &mut self,
        mut family: Vec<Var>,
        members: Vec<Pattern>,
        reader: &mut Reader,
    ) -> Vec<(Vec<Var>, Vec<Pattern>)> {
        let is_uneven =
            |var: &Var| members.iter().any(|it| it.positions_of(&var.term()).len() != 1);
        let Some(index) = family.iter().position(is_uneven) else { return vec![(family, members)] };
        let (var, mut values, mut groups) = (family.remove(index), IndexSet::new(), Vec::new());
        for member in &members {
            for at in member.positions_of(&var.term()) {
                values.extend(reader.arguments(member.event, at));
            }
        }
        for &value in &values {
            self.is_undecided |= !value.is_canonical();
            let named = reader.name(value.clone(), &var.ty).term();
            let given = Substitution::from_iter([(var.name.clone(), named)]);
            let members = members.iter().map(|member| member.with(&given)).collect();
            groups.extend(self.uniform(family.clone(), members, reader));
        }
        let size = Term::unary(Op::Card, Term::universe(&var.ty));
        match reader.evaluator.holds(&Term::binary(Op::Gt, size, Term::int(values.len()))) {
            // For any other value, only the members without this name are ever enabled.
            Ok(true) | Err(Undecided::Undefined) => {
                let mut members = members;
                members.retain(|member| member.positions_of(&var.term()).is_empty());
                groups.extend(self.uniform(family, members, reader));
            }
            Ok(false) => {}
            Err(Undecided::Unknown) => self.is_undecided = true,
        }
        groups
    }

    fn record(&mut self, state: u32, by_event: &[Vec<Member>], reader: &mut Reader) {
        let (graph, first) = (reader.graph, self.starts.len() as u32 - 1);
        let own_entries = self.entries.len();
        reader.enter(state);
        for edge in graph.edges(state) {
            for member in &by_event[edge.event as usize] {
                let call = reader.call(&member.pattern);
                match call.and_then(|call| call.matches(edge.event as usize, &edge.parameters)) {
                    Some(true) => {
                        self.add(member, member.stars.iter().map(|&at| &edge.parameters[at]));
                    }
                    Some(false) => {}
                    None => self.is_undecided = true,
                }
            }
            self.end_list();
        }
        self.end_list();
        let taken = self.entries.len();
        self.entries.extend_from_within(own_entries..);
        // Where the edges are only a sample, the guards say more. For `∗` the replay has the last word.
        let sampled = (0..by_event.len()).filter(|&event| !graph.is_exact(state, event));
        for member in sampled.flat_map(|event| &by_event[event]).filter(|it| it.stars.is_empty()) {
            if reader.call(&member.pattern).and_then(|call| reader.enables(&call)) != Some(false) {
                self.add(member, [].into_iter());
            }
        }
        let mut enabled = self.entries.split_off(taken);
        enabled.sort_unstable();
        enabled.dedup();
        self.entries.extend(enabled);
        self.end_list();
        self.lists[state as usize] = Some((first, self.starts.len() as u32 - 2));
    }

    fn add<'v>(&mut self, member: &Member, values: impl Iterator<Item = &'v Value>) {
        let values: Vec<Value> = values.cloned().collect();
        self.is_undecided |= !values.iter().all(Value::is_canonical);
        eventb_logic::work::spend(3);
        self.entries.push(self.assumptions.insert_full((member.group, values)).0 as Assumption);
    }

    fn end_list(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    fn list(&self, state: u32, pick: impl Fn(u32, u32) -> u32) -> &[Assumption] {
        let Some(&Some((first, last))) = self.lists.get(state as usize) else { return &[] };
        let list = pick(first, last) as usize;
        &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    /// Each is there once.
    pub(crate) fn enabled(&self, state: u32) -> &[Assumption] {
        self.list(state, |_, last| last)
    }

    /// By one of a state's edges; past the last is `ext`, which takes none.
    pub(crate) fn taken(&self, state: u32, edge: u32) -> &[Assumption] {
        self.list(state, |first, _| first + edge)
    }

    pub(crate) fn assumptions(&self) -> impl Iterator<Item = Assumption> + use<> {
        0..self.assumptions.len() as Assumption
    }

    fn group(&self, assumption: Assumption) -> &Group {
        &self.groups[self.assumptions[assumption as usize].0]
    }

    pub(crate) fn is_strong(&self, assumption: Assumption) -> bool {
        self.group(assumption).is_strong
    }

    pub(crate) fn is_in_force(&self, assumption: Assumption) -> bool {
        self.in_force[self.group(assumption).clause]
    }
}

impl Member {
    fn new(group: usize, starred: Pattern, family: &[Var]) -> Member {
        let stars: Vec<usize> =
            family.iter().flat_map(|var| starred.positions_of(&var.term())).collect();
        let EventUse { event: name, arguments } = starred.used;
        let arguments = arguments.into_iter().enumerate();
        let arguments = arguments.map(|(at, own)| if stars.contains(&at) { None } else { own });
        let used = EventUse::new(name, arguments);
        Member { group, pattern: Pattern { event: starred.event, used }, stars }
    }
}
