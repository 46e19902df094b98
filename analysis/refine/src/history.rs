//! div by history: each step from outside the predicate uses up the state that it leaves.

use eventb_logic::{Action, Arrow, Assignment, Cancel, Event, Op, Substitution, Term, Type, Var};
use eventb_prover::Prover;

use crate::Original;
use crate::draft::{Draft, DraftEvent, Predicate};
use crate::reduction::Settle;
use crate::table::{Table, table};
use crate::terms::{becomes, empty_like, equal, member, tuple, typing, with_element};

pub(crate) fn draft<'a>(
    original: &'a Original,
    settle: &Settle,
    prover: &Prover,
    cancel: &Cancel,
) -> Result<Draft<'a>, String> {
    let table = table(original, settle, prover, cancel)?;
    let mut draft = Draft::new(original, preface(original));
    let state = tuple(table.columns.iter().map(Var::term));
    let (states, ranks) =
        (Type::set(state.ty().clone()), Type::relation(state.ty().clone(), Type::Int));
    let mut machine = History {
        passing: draft.constant(
            "passing",
            states.clone(),
            "the reachable states that are unsettled and have a successor",
        ),
        rank: draft.constant(
            "rank",
            ranks,
            "for each reachable state, the most passing states on a path from it",
        ),
        left: draft.variable("left", states, "the passing states that were left"),
        variables: &original.machine.frame.variables,
        state,
        draft,
    };
    machine.axioms(&table);
    machine.invariants();
    machine.events(original, &settle.within);
    let mut draft = machine.draft;
    draft.variant = Some(Term::binary(Op::Minus, machine.passing.term(), machine.left.term()));
    Ok(draft)
}

fn preface(original: &Original) -> String {
    let (machine, label) = (&original.machine.frame.name, &original.property.label);
    format!(
        "The history machine of {machine}, for its property {label}.\n\n\
         Each event of {machine} is split in two, by whether the state has settled. A step from an \
         unsettled state records that state, and since none is reached twice, those not yet \
         recorded are the variant.\n\n\
         The tables come from the state graph of {machine} as it was when this file was made. The \
         status of {machine} never comes from this file."
    )
}

struct History<'a> {
    draft: Draft<'a>,
    variables: &'a [Var],
    /// The variables as one value.
    state: Term,
    passing: Var,
    rank: Var,
    left: Var,
}

impl History<'_> {
    fn axioms(&mut self, table: &Table) {
        let listed = |var: &Var, rows: Vec<Term>| {
            equal(
                var.term(),
                if rows.is_empty() { empty_like(var) } else { Term::op(Op::Listed, rows) },
            )
        };
        let passing = table.rows.iter().filter(|row| row.is_passing).map(|row| row.state.clone());
        let ranks = table.rows.iter().map(|row| tuple([row.state.clone(), Term::int(row.rank)]));
        let (states, integers) = (Term::universe(self.state.ty()), Term::op(Op::Integers, []));
        let functions = Term::binary(Op::Arrow(Arrow::FUNCTION), states, integers);
        self.draft.axioms.extend([
            Predicate::new("types", typing(&[self.passing.clone(), self.rank.clone()])),
            Predicate::new("passing", listed(&self.passing, passing.collect())),
            Predicate::new("rank", listed(&self.rank, ranks.collect())),
            Predicate::theorem("few", Term::unary(Op::Finite, self.passing.term())),
            Predicate::theorem("ranked_once", member(self.rank.term(), functions)),
        ]);
    }

    fn is_reachable(&self, state: Term) -> Term {
        member(state, Term::unary(Op::Dom, self.rank.term()))
    }

    /// That `other` is reachable, and that its rank stands in this order to the current state's.
    fn ranks(&self, other: Term, order: Op) -> Term {
        let rank = |state: &Term| Term::binary(Op::Apply, self.rank.term(), state.clone());
        Term::and([
            self.is_reachable(other.clone()),
            Term::binary(order, rank(&other), rank(&self.state)),
        ])
    }

    /// What an event does to the rank. As a theorem it is decided from the table alone, and the
    /// invariants then follow without the table.
    fn lemma(&self, event: &Event, order: Op, outcomes: &[Var]) -> Predicate {
        let (mut after, mut chosen, mut choices) =
            (Substitution::default(), Vec::new(), Vec::new());
        let outcome =
            |var: &Var| outcomes[self.variables.iter().take_while(|it| *it != var).count()].clone();
        for Action { assignment, .. } in &event.actions {
            let vars = assignment.assigned().iter();
            if let Assignment::Becomes(_, values) = assignment {
                vars.zip(values)
                    .for_each(|(var, value)| after.insert(var.name.clone(), value.clone()));
                continue;
            }
            let unprimed: Substitution =
                vars.clone().map(|var| (var.primed().name, outcome(var).term())).collect();
            vars.clone().for_each(|var| after.insert(var.name.clone(), outcome(var).term()));
            chosen.extend(vars.map(outcome));
            choices.push(unprimed.apply(&assignment.before_after()));
        }
        let claim = Term::implies(Term::and(choices), self.ranks(after.apply(&self.state), order));
        Predicate::theorem("rank", Term::forall(&chosen, claim))
    }

    fn invariants(&mut self) {
        let past = self.draft.fresh("past", self.state.ty().clone());
        let behind =
            Term::implies(member(past.term(), self.left.term()), self.ranks(past.term(), Op::Gt));
        let types = typing(&[self.variables, std::slice::from_ref(&self.left)].concat());
        let mut all = vec![
            Predicate::new("types", types),
            Predicate::new("reachable", self.is_reachable(self.state.clone())),
        ];
        all.extend(
            self.draft.original_invariants().filter(|it| !self.draft.names_dropped(&it.term)),
        );
        all.push(
            Predicate::new("no_return", Term::forall(&[past], behind))
                .noting("No step raises the rank, so no state that was left is reached again."),
        );
        self.draft.invariants = all;
    }

    fn events(&mut self, original: &Original, within: &Term) {
        let (machine, same) = (&original.machine, Substitution::default());
        let start = self.draft.copy(&machine.initialisation, &same);
        self.draft.events.push(start.then("history", becomes(&self.left, empty_like(&self.left))));
        let outcomes: Vec<Var> = (self.variables.iter())
            .map(|var| self.draft.fresh(&format!("{}_next", var.name), var.ty.clone()))
            .collect();
        for event in &machine.events {
            let mut settled = self.draft.copy(event, &same).when("settled", within.clone());
            let name = self.draft.step(&format!("{}_passing", event.name), "").name;
            let mut passing = DraftEvent { name, ..self.draft.copy(event, &same) }
                .when("unsettled", within.negated())
                .then("history", becomes(&self.left, with_element(&self.left, self.state.clone())));
            settled.guards.push(self.lemma(event, Op::Le, &outcomes));
            let is_listed = member(self.state.clone(), self.passing.term());
            passing.guards.push(Predicate::theorem("passing", is_listed));
            passing.guards.push(self.lemma(event, Op::Lt, &outcomes));
            self.draft.events.extend([settled, passing]);
        }
    }
}
