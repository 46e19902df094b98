//! conv by look-ahead: run ahead on a copy until the wait is over, then replay the states passed.

use std::time::Duration;

use eventb_logic::{
    Arrow, Assignment, Cancel, Op, Sequent, Substitution, Term, Type, Var, well_definedness,
};
use eventb_logic::{Hypothesis, Role};
use eventb_prover::{Budget, Prover, Verdict};

use crate::Original;
use crate::draft::{Draft, Predicate};
use crate::reduction::{Onset, Wait};
use crate::terms::{becomes, empty_like, equal, member, truth, tuple, typing, with_element};

/// For asking whether every state waits. Mostly one does not, which is quickly seen or not at all.
const CONTRADICTION_TIME: Duration = Duration::from_millis(500);

pub(crate) fn draft<'a>(
    original: &'a Original,
    wait: &'a Wait,
    prover: &Prover,
    cancel: &Cancel,
) -> Result<Draft<'a>, String> {
    let mut machine = LookAhead::new(original, wait);
    machine.axioms();
    let axioms =
        machine.draft.axioms.iter().map(|it| Hypothesis::new(Role::Guard, it.term.clone()));
    let sequent =
        Sequent::new(original.machine.frame.statics.axioms.with_all(axioms), Term::bottom());
    let budget = Budget { timeout: CONTRADICTION_TIME, counterexample: false };
    if let Verdict::Proved { .. } = prover.prove(&sequent, &budget, cancel) {
        let goal = machine.at_rest(true);
        return Err(format!(
            "the new machine must start where `{goal}`, and no state is like that"
        ));
    }
    machine.copied_invariants();
    machine.own_invariants();
    machine.copied_events();
    machine.own_events();
    Ok(machine.finish())
}

fn preface(original: &Original) -> String {
    let (machine, label) = (&original.machine.frame.name, &original.property.label);
    format!(
        "The look-ahead machine of {machine}, for its property {label}.\n\n\
         It runs the events of {machine} on a copy of the variables, and lists the states in which \
         the copy waits. Once the wait is over it replays the list, and what is left of the list is \
         the variant.\n\n\
         A proof here says nothing about {machine}, whose status never comes from this file. A run \
         that waits for good is never replayed, so the variant works even if {machine} lacks the \
         property. Only if every wait of {machine} ends are the states shown here its traces."
    )
}

struct LookAhead<'a> {
    draft: Draft<'a>,
    original: &'a Original,
    wait: &'a Wait,
    state: &'a [Var],
    start: Vec<Var>,
    copy: Vec<Var>,
    list: Var,
    length: Var,
    replayed: Var,
    shown: Var,
    unlisted: Var,
    /// For a wait that only the first state starts.
    first: Option<Var>,
}

impl<'a> LookAhead<'a> {
    fn new(original: &'a Original, wait: &'a Wait) -> LookAhead<'a> {
        let (mut draft, state) =
            (Draft::new(original, preface(original)), &original.machine.frame.variables);
        let start = (state.iter())
            .map(|var| draft.constant(&format!("{}_start", var.name), var.ty.clone(), ""))
            .collect();
        let copy = (state.iter())
            .map(|var| draft.variable(&format!("{}_ahead", var.name), var.ty.clone(), ""))
            .collect();
        let list = Type::relation(Type::Int, tuple(state.iter().map(Var::term)).ty().clone());
        LookAhead {
            list: draft.variable("list", list, "the states in which the copy has waited"),
            length: draft.variable("length", Type::Int, "of the list"),
            replayed: draft.variable("replayed", Type::Int, "how much of the list"),
            shown: draft.variable(
                "shown",
                Type::Bool,
                "the last step showed a state of the original",
            ),
            unlisted: draft.variable(
                "unlisted",
                Type::Bool,
                "the copy's state is neither listed nor shown",
            ),
            first: matches!(wait.onset, Onset::FirstState)
                .then(|| draft.variable("first", Type::Bool, "the first wait is not over")),
            draft,
            original,
            wait,
            state,
            start,
            copy,
        }
    }

    /// From the original's variables and their after-values to `others`.
    fn onto(&self, others: &[Var]) -> Substitution {
        let pairs = self.state.iter().zip(others);
        let both = pairs.flat_map(|(own, other)| {
            [(own.clone(), other.clone()), (own.primed(), other.primed())]
        });
        both.map(|(own, other)| (own.name, other.term())).collect()
    }

    fn trigger(&self) -> Term {
        match (&self.wait.onset, &self.first) {
            (Onset::State(trigger), _) => trigger.clone(),
            (_, Some(first)) => equal(first.term(), truth(true)),
            _ => Term::top(),
        }
    }

    /// That the state starts no wait.
    fn at_rest(&self, initially: bool) -> Term {
        let trigger = if initially && self.first.is_some() { Term::top() } else { self.trigger() };
        Term::implies(trigger, self.wait.goal.clone())
    }

    /// That the claim has a meaning in the state.
    fn defined(&self) -> Term {
        Term::and(self.original.property.claim.states().into_iter().map(well_definedness))
    }

    fn axioms(&mut self) {
        let rests = self.onto(&self.start).apply(&Term::and([self.defined(), self.at_rest(true)]));
        self.draft.axioms.extend([
            Predicate::new("start_types", typing(&self.start)),
            Predicate::new("start", rests).noting("Until the first replay, nothing is waited for."),
        ]);
    }

    fn copied_invariants(&mut self) {
        let types = typing(&[self.state, &self.copy].concat());
        let (gluing, mut plain): (Vec<_>, Vec<_>) =
            self.draft.original_invariants().partition(|it| self.draft.names_dropped(&it.term));
        let gluing = Term::and(
            gluing.into_iter().filter(|it| !it.theorem && !it.term.is_trivial()).map(|it| it.term),
        );
        if !gluing.is(Op::Top) {
            let hidden = Term::exists(&self.original.machine.frame.dropped, gluing);
            plain.push(Predicate::new("abstraction", hidden));
        }
        // The claim may need them to be well defined.
        if !self.defined().is(Op::Top) {
            let helpers = self.original.property.clauses.invariants.iter();
            plain.extend(helpers.map(|helper| Predicate::new("helper", helper.clone())));
        }
        let ahead = self.onto(&self.copy);
        self.draft.invariants.push(Predicate::new("types", types));
        self.draft
            .invariants
            .extend(plain.into_iter().map(|it| Predicate { term: ahead.apply(&it.term), ..it }));
    }

    fn own_invariants(&mut self) {
        let flags: Vec<Var> =
            [&self.shown, &self.unlisted].into_iter().chain(&self.first).cloned().collect();
        let up_to_length = |from| Term::binary(Op::Range, Term::int(from), self.length.term());
        let states = Term::universe(tuple(self.state.iter().map(Var::term)).ty());
        let lists = Term::binary(
            Op::Arrow(Arrow { total: true, ..Arrow::FUNCTION }),
            up_to_length(1),
            states,
        );
        let ends = Term::and([
            equal(self.unlisted.term(), truth(true)),
            self.onto(&self.copy).apply(&self.wait.goal),
        ]);
        let counters = [
            member(self.length.term(), Term::op(Op::Naturals, [])),
            member(self.replayed.term(), up_to_length(0)),
        ];
        let mut all = vec![
            Predicate::new("flags", typing(&flags)),
            Predicate::new("counters", Term::and(counters)),
            Predicate::new("list", member(self.list.term(), lists)),
        ];
        if !self.defined().is(Op::Top) {
            let place = self.draft.fresh("place", Type::Int);
            let entry =
                Term::binary(Op::Maplet, place.term(), tuple(self.state.iter().map(Var::term)));
            let listed = Term::implies(member(entry, self.list.term()), self.defined());
            all.push(Predicate::new("defined", self.defined()));
            all.push(Predicate::new(
                "listed_defined",
                Term::forall(&[&[place], self.state].concat(), listed),
            ));
        }
        all.extend([
            Predicate::new(
                "at_rest",
                Term::implies(equal(self.replayed.term(), Term::int(0)), self.at_rest(false)),
            )
            .noting("Nothing is waited for unless a replay is under way,"),
            Predicate::new("replay_ends", Term::implies(self.is_replaying(), ends))
                .noting("and a replay ends where the copy is, which is where the wait ends."),
        ]);
        self.draft.invariants.extend(all);
    }

    fn is_replaying(&self) -> Term {
        Term::binary(Op::Gt, self.replayed.term(), Term::int(0))
    }

    fn set_state(&self, from: &[Var]) -> Assignment {
        Assignment::Becomes(self.state.to_vec(), from.iter().map(Var::term).collect())
    }

    fn clear_list(&self) -> Assignment {
        let vars = vec![self.list.clone(), self.length.clone(), self.replayed.clone()];
        Assignment::Becomes(vars, vec![empty_like(&self.list), Term::int(0), Term::int(0)])
    }

    /// After a step of the copy, or once its state is shown.
    fn set_flags(&self, shown: bool) -> Assignment {
        let vars = vec![self.shown.clone(), self.unlisted.clone()];
        Assignment::Becomes(vars, vec![truth(shown), truth(!shown)])
    }

    fn copied_events(&mut self) {
        let (machine, ahead) = (&self.original.machine, self.onto(&self.copy));
        let mut start = (self.draft.copy(&machine.initialisation, &ahead))
            .then("start", self.set_state(&self.start))
            .then("list", self.clear_list())
            .then("flags", self.set_flags(false));
        start
            .actions
            .extend(self.first.iter().map(|first| ("first".into(), becomes(first, truth(true)))));
        self.draft.events.push(start);
        for event in &machine.events {
            let step = self
                .draft
                .copy(event, &ahead)
                .when("listed", equal(self.unlisted.term(), truth(false)));
            self.draft.events.push(step.then("flags", self.set_flags(false)));
        }
    }

    fn own_events(&mut self) {
        let ahead = self.onto(&self.copy);
        let next = |counter: &Var| Term::binary(Op::Add, counter.term(), Term::int(1));
        let goal = ahead.apply(&self.wait.goal);
        let waiting = match ahead.apply(&self.trigger()) {
            always if always.is(Op::Top) => always,
            trigger => Term::or([trigger, Term::binary(Op::Gt, self.length.term(), Term::int(0))]),
        };
        let (waits, rests) =
            (Term::and([waiting.clone(), goal.negated()]), Term::implies(waiting, goal));
        let step = |name, comment| {
            self.draft
                .step(name, comment)
                .when("unlisted", equal(self.unlisted.term(), truth(true)))
        };
        let entry = |place, state: Vec<Term>| Term::binary(Op::Maplet, place, tuple(state));
        let added = entry(next(&self.length), self.copy.iter().map(Var::term).collect());
        let taken =
            entry(next(&self.replayed), self.state.iter().map(|var| var.primed().term()).collect());
        let note = step("note", "The copy waits: list its state.")
            .when("waits", waits)
            .then("list", becomes(&self.list, with_element(&self.list, added)))
            .then("length", becomes(&self.length, next(&self.length)))
            .then("flag", becomes(&self.unlisted, truth(false)));
        let replay = step("replay", "The wait is over: show the next state of the list.")
            .when("rests", rests.clone())
            .when("more", Term::binary(Op::Lt, self.replayed.term(), self.length.term()))
            .then("show", Assignment::Such(self.state.to_vec(), member(taken, self.list.term())))
            .then("count", becomes(&self.replayed, next(&self.replayed)))
            .then("flag", becomes(&self.shown, truth(true)));
        let mut catch_up =
            step("catch_up", "Show the copy's state, and let the copy go on if it can.")
                .when("rests", rests)
                .when("done", equal(self.replayed.term(), self.length.term()))
                .then("show", self.set_state(&self.copy))
                .then("list", self.clear_list())
                .then("flags", self.set_flags(true));
        catch_up
            .actions
            .extend(self.first.iter().map(|first| ("first".into(), becomes(first, truth(false)))));
        self.draft.events.extend([note, replay, catch_up]);
    }

    fn finish(self) -> Draft<'a> {
        let via = (!matches!(self.wait.onset, Onset::EveryState)).then(|| self.is_replaying());
        let mut draft = self.draft;
        draft.via = via;
        draft.variant = Some(Term::binary(Op::Sub, self.length.term(), self.replayed.term()));
        draft
    }
}
