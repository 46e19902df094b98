//! A development of three machines whose sequents are mere names, and a prover that is told which
//! of them fail.

use std::sync::Arc;

use eventb_kernel::{
    Assumption, Choice, Component, Conclusion, Consistency, Derivation, Evidence, Goal, Inference,
    Obligations, Purpose, Support, UnknownAssumption, Validity, Verdict,
};
use eventb_logic::{
    Convergence, Event, Fact, Frame, Guard, Hypotheses, Hypothesis, Name, Role, Sequent, Statics,
    Term, Type, Var,
};

fn var(name: &str) -> Var {
    Var { name: name.into(), ty: Type::Int }
}

pub(crate) fn atom(name: &str) -> Term {
    var(name).term()
}

/// `C.axm`, or `M2.step.thm` for a guard. Its term is its label.
pub(crate) fn fact(role: Role, path: &str) -> Hypothesis {
    let parts: Vec<Name> = path.split('.').map(Name::from).collect();
    let label = parts[parts.len() - 1].clone();
    let owner = (parts.len() == 3).then(|| parts[1].clone());
    let term = atom(&label);
    Hypothesis { term, role, fact: Some(Fact { component: parts[0].clone(), owner, label }) }
}

pub(crate) fn goal(name: &str, hypotheses: &[Hypothesis]) -> Goal {
    Goal::new(Sequent::new(Hypotheses::default().with_all(hypotheses.to_vec()), atom(name)))
}

pub(crate) struct Toy {
    frame: Frame,
    abstraction: Option<Box<Toy>>,
    contexts: Vec<Toy>,
    header: Obligations<()>,
    events: Vec<(Event, Obligations<()>, Vec<Name>)>,
}

impl Component for Toy {
    type Place = ();

    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn abstraction(&self) -> Option<&Toy> {
        self.abstraction.as_deref()
    }

    fn contexts_in_sight(&self) -> impl Iterator<Item = &Toy> {
        self.contexts.iter()
    }

    fn header_obligations(&self) -> &Obligations<()> {
        &self.header
    }

    fn event_count(&self) -> usize {
        self.events.len()
    }

    fn event_at(&self, index: usize) -> (&Event, &Obligations<()>) {
        (&self.events[index].0, &self.events[index].1)
    }

    fn abstract_events(&self, index: usize) -> impl Iterator<Item = &Name> {
        self.events[index].2.iter()
    }
}

/// Each is a name, whose last segment gives its purpose, and the hypotheses that its proof uses.
type Listed<'a> = &'a [(&'a str, &'a [Hypothesis])];

impl Toy {
    fn new(name: &str, facts: &[Hypothesis], header: Listed<'_>) -> Toy {
        let axioms = Hypotheses::default().with_all(axioms());
        let frame = Frame {
            name: name.into(),
            hypotheses: axioms.with_all(facts.to_vec()),
            statics: Arc::new(Statics { axioms, ..Statics::default() }),
            variables: Vec::new(),
            dropped: vec![var("glue")],
            variants: Vec::new(),
        };
        let header = obligations(name, header);
        Toy { frame, abstraction: None, contexts: Vec::new(), header, events: Vec::new() }
    }

    fn with(mut self, name: &str, status: Convergence, above: &[&str], own: Listed<'_>) -> Toy {
        let theorem = fact(Role::GuardTheorem, &format!("{}.{name}.thm", self.frame.name));
        let guard = Guard { fact: theorem.fact.unwrap(), term: theorem.term, theorem: true };
        let event = Event {
            name: name.into(),
            convergence: status,
            guards: vec![guard],
            ..Event::default()
        };
        let above = above.iter().map(|&name| name.into()).collect();
        self.events.push((event, obligations(&self.frame.name, own), above));
        self
    }

    fn refining(self, abstraction: Toy) -> Toy {
        Toy { abstraction: Some(Box::new(abstraction)), ..self }
    }

    pub(crate) fn obligations_of(&mut self, event: &str) -> &mut Obligations<()> {
        &mut self.events.iter_mut().find(|own| own.0.name == event).unwrap().1
    }
}

fn obligations(component: &str, listed: Listed<'_>) -> Obligations<()> {
    let mut all = Obligations::default();
    for (name, used) in listed {
        let path: Vec<&str> = name.split('/').collect();
        let purpose = match path[..] {
            [label, "WD" | "THM"] => Purpose::States(label.into()),
            [_, label, "INV"] => Purpose::Preserves(label.into()),
            [_, label, "THM"] => Purpose::GuardTheorem(label.into()),
            [.., "WD" | "FIS"] => Purpose::Executable,
            [.., "GRD" | "SIM" | "EQL" | "WFIS"] => Purpose::Refines,
            [.., "VAR" | "NAT" | "VWD" | "FIN"] => Purpose::Converges,
            _ => panic!("{name} is of no known kind"),
        };
        let Sequent { hypotheses, goal } =
            goal(&format!("{component}:{name}"), used).sequent().clone();
        all.add(&path, purpose, (), &hypotheses, goal);
    }
    all
}

fn axioms() -> [Hypothesis; 3] {
    [fact(Role::Axiom, "C.axm"), fact(Role::Theorem, "C.law"), fact(Role::Axiom, "C.partial")]
}

/// `M2` refines `M1`, which refines `M0`. `step` runs through all three; `late` is anticipated in
/// `M1` and convergent in `M2`; `early` is convergent from `M1` on; `new` and `idle` are `M2`'s.
pub(crate) fn development() -> Toy {
    use Convergence::{Anticipated, Convergent, Ordinary};
    let law = [fact(Role::Theorem, "C.law")];
    let context = Toy::new("C", &[], &[("axm/WD", &[]), ("law/THM", &[]), ("partial/WD", &law)]);
    let m0 = Toy::new("M0", &[fact(Role::Invariant, "M0.old")], &[("old/WD", &[])]).with(
        "step",
        Ordinary,
        &[],
        &[("step/old/INV", &[]), ("step/act/FIS", &[])],
    );
    let m1 = Toy::new("M1", &[fact(Role::Invariant, "M1.glue")], &[("VWD", &[])])
        .with(
            "step",
            Ordinary,
            &["step"],
            &[
                ("step/grd/GRD", &[]),
                ("step/glue/INV", &[]),
                ("step/grd/WD", &[]),
                ("step/thm/THM", &[]),
            ],
        )
        .with("late", Anticipated, &[], &[("late/VAR", &[])])
        .with("early", Convergent, &[], &[("early/VAR", &[]), ("early/NAT", &[])]);
    let own = [
        fact(Role::Invariant, "M2.inv"),
        fact(Role::Invariant, "M2.aux"),
        fact(Role::Theorem, "M2.corollary"),
    ];
    let witness = [Hypothesis::new(Role::Witness, atom("witness"))];
    let m2 = Toy::new("M2", &own, &[("inv/WD", &[]), ("corollary/THM", &own[1..2]), ("FIN", &[])])
        .with(
            "step",
            Ordinary,
            &["step"],
            &[
                ("step/inv/INV", &own[..2]),
                ("step/aux/INV", &own[..1]),
                ("step/act/SIM", &[]),
                ("step/thm/THM", &[]),
            ],
        )
        .with(
            "late",
            Convergent,
            &["late"],
            &[("late/VAR", &[]), ("late/inv/INV", &witness), ("late/p/WFIS", &[])],
        )
        .with("early", Convergent, &["early"], &[("early/grd/GRD", &[])])
        .with("new", Convergent, &[], &[("new/VAR", &[]), ("new/NAT", &[]), ("new/v/EQL", &[])])
        .with("idle", Anticipated, &[], &[("idle/VAR", &[]), ("idle/act/FIS", &[])]);
    Toy { contexts: vec![context], ..m2.refining(m1.refining(m0)) }
}

/// Proves from all of its hypotheses every goal, and every lemma, but the one named `lacking`.
pub(crate) struct Oracle {
    pub(crate) lacking: &'static str,
    pub(crate) verdict: Verdict,
    pub(crate) axioms: Consistency,
}

impl Oracle {
    pub(crate) fn lacking(lacking: &'static str) -> Oracle {
        Oracle { lacking, verdict: Verdict::Open, axioms: Consistency::Presumed }
    }
}

impl Evidence<Toy> for Oracle {
    fn verdict(&mut self, goal: &Goal) -> Verdict {
        let Sequent { hypotheses, goal } = goal.sequent();
        if goal.as_var().map_or("condition", |var| &var.name) == self.lacking {
            return self.verdict.clone();
        }
        Verdict::Proved((0..hypotheses.len()).collect())
    }

    fn consistency(&mut self, _: &Goal) -> Consistency {
        self.axioms.clone()
    }

    fn lemma(&mut self, abstraction: Option<&Toy>, label: &Name) -> Validity {
        let machine = abstraction.map_or("M2", |machine| &machine.frame.name);
        match self.verdict {
            _ if format!("{machine}:{label}") != self.lacking => Validity::Valid,
            Verdict::Pending => Validity::Pending,
            _ => Validity::Conditional,
        }
    }
}

/// A conclusion with its inferences: their groups of premises, subgoals and assumptions.
pub(crate) struct Tree(pub(crate) Vec<(Vec<usize>, Vec<Tree>, Vec<Assumption>)>);

impl Conclusion for Tree {
    fn inference(&self, index: usize) -> Option<Inference<'_, Tree>> {
        let (groups, subgoals, assumptions) = self.0.get(index)?;
        Some(Inference { groups, subgoals, assumptions: assumptions.clone() })
    }
}

/// Of a derivation with one premise, `M2:premise`, whose proof uses these hypotheses.
pub(crate) fn support(
    machine: &Toy,
    used: &[Hypothesis],
    assumptions: &[Assumption],
    mut oracle: Oracle,
) -> Result<Support, UnknownAssumption> {
    let tree = Tree(vec![(vec![0], Vec::new(), assumptions.to_vec())]);
    let derivation = Derivation::check([&tree], &[Choice::default()], [0]).unwrap();
    Support::of_derivation(
        machine,
        &derivation,
        &[(&"premise".into(), &goal("M2:premise", used))],
        &mut oracle,
    )
}
