//! Random claims, mostly in the shapes that the rules take.

use super::Generator;
use crate::random_machines::formula::{Argument, Call, Fairness, Formula, Number, P, Q, X, Y};
use crate::random_machines::model::{Claim, Machine, Property};

/// The reference takes time exponential in this.
const MAX_OPERATORS: usize = 6;

/// A property, and what its proof is likely to be about.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) property: Property,
    /// Where a wait begins; `None` for the first position.
    pub(super) trigger: Option<Formula>,
    /// What ends the wait.
    pub(super) goal: Formula,
    /// The rules that may fit, as any other is refused at once.
    pub(super) rules: &'static [&'static str],
}

impl Draft {
    /// With this claim, unless the reference or the dialect could not take it.
    pub(super) fn claiming(mut self, formula: Formula) -> Draft {
        let operators = formula.temporal_operators();
        // The clauses can name a parameter only before a temporal formula that does not hide it.
        let hides = matches!(formula, Formula::Quantified("∀", ..));
        if operators <= MAX_OPERATORS
            && (self.property.parameter.is_none() || (operators > 0 && !hides))
        {
            self.property.claim = Claim::Formula(formula);
        }
        self
    }
}

impl Generator {
    /// Begins some claims about a machine that share a parameter, or have none, and predicates.
    pub(super) fn turn_to(&mut self, machine: &Machine) {
        self.machine = machine.clone();
        self.bound = Vec::from_iter(self.one_in(5).then(|| self.pick(&[P, P, Q])));
        self.pool = (0..4).map(|_| self.local()).collect();
    }

    pub(super) fn shared(&mut self) -> Formula {
        if self.one_in(4) { self.local() } else { self.pick(&self.pool.clone()) }
    }

    /// `□(trigger ⇒ ◇goal)`, with fairness or without.
    pub(super) fn response(&mut self, trigger: Formula, goal: Formula) -> Draft {
        let property = Property {
            parameter: self.bound.first().copied(),
            claim: Claim::Formula(Formula::Truth(true).under("□")),
            fair: if self.one_in(2) { self.fairness() } else { Vec::new() },
            using: Vec::new(),
            clauses: Vec::new(),
        };
        let formula = trigger.clone().triggers(goal.clone().under("◇"));
        Draft { property, trigger: Some(trigger), goal, rules: &[] }.claiming(formula)
    }

    /// That the first event's countdown ends, which mostly turns on the kind of fairness to it.
    fn countdown(&mut self) -> Draft {
        let (event, done) =
            (self.machine.events[0].clone(), Formula::equals(X, Number::Literal(0)));
        let turn = Argument::Is(Number::Name(self.machine.variables[Y]));
        let argument = self.pick(&[Argument::Each, Argument::Each, turn]);
        let arguments = Vec::from_iter(event.parameters.first().map(|_| argument));
        let mut draft = self.response(Formula::Truth(true), done.clone());
        let group = vec![Call { event: event.name, arguments }];
        draft.property.fair.truncate(self.below(2));
        draft.property.fair.insert(0, Fairness { is_strong: self.one_in(3), group });
        draft.claiming(done.under("◇").under("□"))
    }

    pub(super) fn draft(&mut self) -> Draft {
        if self.one_in(6) {
            return self.countdown();
        }
        let (p, q, s) = (self.shared(), self.shared(), self.shared());
        let mut draft = self.response(p.clone(), q.clone());
        let (anywhere, never) = (Some(Formula::Truth(true)), Formula::Truth(false));
        let (after_p, goal) = (Some(p.clone()), q.clone());
        let (soon, lasts) = (q.clone().under("◇"), q.clone().under("□"));
        let formula;
        (formula, draft.trigger, draft.goal, draft.rules) = match self.below(40) {
            0..6 => (soon.under("□"), anywhere, goal, &["LIVE", "RESP", "PROG", "EXT"][..]),
            6..10 => (
                p.triggers(soon),
                after_p,
                goal,
                &["PROG", "RESP", "BOX_OR", "BOX_DIA1", "EXT"][..],
            ),
            10 | 11 => (lasts.under("◇"), anywhere, goal, &["PERS", "STABLE", "EXT"][..]),
            12 => (lasts, None, never, &["INV1", "EXT"][..]),
            13 | 14 => (p.triggers(self.step_atom()), None, never, &["STEP"][..]),
            15 => (p.triggers(q.under("next")), None, never, &["STEP"][..]),
            16 | 17 => (p.triggers(s.join("unless", q)), after_p, goal, &["UNLESS"][..]),
            18 => (p.triggers(lasts), after_p, never, &["UNLESS"][..]),
            19 => (p.triggers(s.join("until", q)), after_p, goal, &["UNTIL"][..]),
            20 => (
                self.pick(&[soon, s.clone().join("until", q.clone()), s.join("unless", q)]),
                None,
                goal,
                &[][..],
            ),
            21 | 22 => (p.join("⇒", soon), None, goal, &["START"][..]),
            23..26 => (p.triggers(lasts.under("◇")), after_p, goal, &["SETTLE"][..]),
            26..28 => {
                (p.triggers(s.triggers(soon)), after_p, self.pick(&[never, goal]), &["HENCE"][..])
            }
            28 => {
                let assumed = s.under(self.pick(&["□", "◇"]));
                let assumed =
                    self.pick(&[assumed.clone(), assumed.clone().under("◇"), assumed.under("□")]);
                let response = self.pick(&[soon.clone().under("□"), p.triggers(soon)]);
                (assumed.join("⇒", response), anywhere, goal, &[][..])
            }
            29 => (p.under("◇").join("∧", s).triggers(soon), anywhere, goal, &[][..]),
            30 => {
                let nested = (0..1 + self.below(3))
                    .fold(self.pick(&[lasts, p.triggers(soon)]), |inner, _| {
                        inner.under(self.pick(&["□", "◇"]))
                    });
                (nested, anywhere, goal, &[][..])
            }
            31 => (soon.under("□").join("∧", p.under("□")), anywhere, goal, &["AND"][..]),
            32 => {
                let each =
                    self.quantified(|inner| inner.local().triggers(inner.local().under("◇")));
                (self.pick(&[each.clone(), each.join("∧", p.under("□"))]), anywhere, goal, &[][..])
            }
            // The laws of the operators, and near misses of them.
            33..35 => {
                let formula = self.any_formula(1);
                let law = self.changed(&formula).join(self.pick(&["⇒", "⇒", "⇔"]), formula);
                (self.pick(&[law.clone(), law.under("□")]), None, never, &["TIMER"][..])
            }
            35..38 => {
                let depth = 2 + self.below(2);
                (self.any_formula(depth), anywhere, goal, &[][..])
            }
            _ => return self.judgement(draft),
        };
        draft.claiming(formula)
    }

    /// A `∀` that is not outermost, and so is no parameter.
    fn for_each_value(&mut self) -> Draft {
        let (name, goal) = (self.pick(&[P, Q]), self.shared());
        let trigger = Formula::equals(self.variable(), Number::Name(name));
        let each = Formula::Quantified("∀", name, trigger.triggers(goal.clone().under("◇")).into());
        let other = Formula::Compare(Number::Name(X), "≥", Number::Literal(0)).under("□");
        self.response(Formula::Truth(true), goal).claiming(each.join("∧", other))
    }

    fn judgement(&mut self, mut draft: Draft) -> Draft {
        let p = self.predicate();
        (draft.trigger, draft.goal) = (Some(Formula::Truth(true)), p.clone());
        draft.property.claim = match self.below(4) {
            0 => Claim::LeadsTo(self.predicate(), p),
            1 => Claim::DeadlockFree(p),
            2 => Claim::Convergent(p.under("¬")),
            _ => Claim::Divergent(p),
        };
        draft
    }

    /// A claim that is true, and if it can be, only thanks to its fairness.
    pub(super) fn true_draft(&mut self, mut make: impl FnMut(&mut Generator) -> Draft) -> Draft {
        let machine = self.machine.clone();
        let tries = self.pick(&[1, 4, 12]);
        let needs_fairness = |draft: &Draft| {
            !Property { fair: Vec::new(), ..draft.property.clone() }.is_true(&machine)
        };
        let is_true = |draft: &Draft| draft.property.is_true(&machine);
        self.seek(tries, |own| own.seek(12, &mut make, is_true), needs_fairness)
    }

    /// The draft with a small change to its formula or its fairness.
    pub(super) fn near(&mut self, draft: &Draft) -> Draft {
        let mut draft = draft.clone();
        if !draft.property.fair.is_empty() && !self.one_in(3) {
            draft.property.fair = self.weakened(&draft.property.fair);
            return draft;
        }
        draft.rules = &[];
        let formula = self.changed(&draft.property.claim.formula());
        draft.claiming(formula)
    }

    /// A true claim, a false one that is close to it, and any two others.
    pub(super) fn add_claims(&mut self, machine: &mut Machine) {
        self.turn_to(machine);
        let right = self.true_draft(Generator::draft);
        let wrong = self.seek(6, |own| own.near(&right), |it| !it.property.is_true(machine));
        for draft in [right, wrong, self.draft(), self.draft()] {
            machine.properties.push(self.with_clauses(draft));
        }
        // The clauses are then right for a slightly different machine.
        if self.one_in(4) {
            self.change_machine(machine);
        } else if self.one_in(3) {
            let draft = self.for_each_value();
            machine.properties.push(self.with_clauses(draft));
        }
    }
}
