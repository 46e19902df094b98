//! A machine from a list of bytes. Smaller bytes give a simpler machine, so failures shrink.

use super::model::{
    CONSTANT, Claim, Event, Fair, Formula, Machine, Number, PARAMETER, Predicate, Property, Update,
};

pub(super) fn machine(genes: &[u8]) -> Machine {
    let mut generator =
        Generator { genes: genes.iter(), has_constant: false, has_parameter: false, tops: [1, 1] };
    generator.machine()
}

struct Generator<'a> {
    genes: std::slice::Iter<'a, u8>,
    has_constant: bool,
    /// Whether `p` is in scope.
    has_parameter: bool,
    tops: [i64; 2],
}

fn always(formula: Formula) -> Formula {
    Formula::Always(formula.into())
}

fn eventually(formula: Formula) -> Formula {
    Formula::Eventually(formula.into())
}

fn whenever(trigger: Predicate, formula: Formula) -> Formula {
    always(Formula::Implies(Formula::State(trigger).into(), formula.into()))
}

fn is_temporal(formula: &Formula) -> bool {
    match formula {
        Formula::State(_) => false,
        Formula::Not(a) => is_temporal(a),
        Formula::And(a, b) | Formula::Or(a, b) | Formula::Implies(a, b) => {
            is_temporal(a) || is_temporal(b)
        }
        Formula::Always(_) | Formula::Eventually(_) | Formula::Until(..) => true,
    }
}

impl Generator<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.genes.next().map_or(0, |gene| usize::from(*gene) * count / 256)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick(&mut self, texts: &[&'static str]) -> &'static str {
        texts[self.below(texts.len())]
    }

    fn value(&mut self, variable: usize) -> i64 {
        self.below(self.tops[variable] as usize + 1) as i64
    }

    fn variable(&mut self) -> usize {
        usize::from(self.one_in(3))
    }

    fn operand(&mut self, variable: usize) -> Number {
        match self.below(8) {
            4 => Number::Name(1 - variable),
            5 if self.has_constant => Number::Name(CONSTANT),
            6 | 7 if self.has_parameter => Number::Name(PARAMETER),
            _ => Number::Literal(self.value(variable)),
        }
    }

    fn predicate(&mut self) -> Predicate {
        match self.below(10) {
            8 => Predicate::And(self.predicate().into(), self.predicate().into()),
            9 => Predicate::Or(self.predicate().into(), self.predicate().into()),
            _ => {
                let (variable, sign) =
                    (self.variable(), self.pick(&["=", "=", "≠", "<", "≤", ">", "≥"]));
                Predicate::Compare(Number::Name(variable), sign, self.operand(variable))
            }
        }
    }

    fn start(&mut self, variable: usize) -> Update {
        let (a, b) = (self.value(variable), self.value(variable));
        if self.one_in(3) { Update::Among(a.min(b), a.max(b)) } else { Update::To(a) }
    }

    fn event(&mut self) -> Event {
        self.has_parameter = self.one_in(3);
        let guards = (0..[1, 1, 1, 2, 0][self.below(5)]).map(|_| self.predicate()).collect();
        let mut event = Event { has_parameter: self.has_parameter, guards, updates: [None, None] };
        for variable in 0..2 {
            let (own, one) = (Number::Name(variable), Number::Literal(1));
            event.updates[variable] = match self
                .below(9 + 4 * variable)
                .saturating_sub(4 * variable)
            {
                0 => None,
                1 | 2 => Some(self.start(variable)),
                // A countdown, so that a blindly chosen variant has a chance.
                3 | 4 => {
                    event.guards.push(Predicate::Compare(own.clone(), ">", Number::Literal(0)));
                    Some(Update::Clamped(Number::Difference(own.into(), one.into())))
                }
                5 => Some(Update::Clamped(Number::Sum(own.into(), self.operand(variable).into()))),
                6 => Some(Update::Clamped(self.operand(variable))),
                7 => Some(Update::Next),
                _ => Some(Update::Change),
            };
        }
        event
    }

    fn state(&mut self) -> Formula {
        Formula::State(self.predicate())
    }

    /// A formula of the fragment that the paper's rules cover.
    fn in_fragment(&mut self, depth: usize) -> Formula {
        let inner =
            if depth > 0 && self.one_in(4) { self.in_fragment(depth - 1) } else { self.state() };
        match self.below(5) {
            0 => always(inner),
            1 => always(eventually(inner)),
            2 => eventually(always(inner)),
            _ => whenever(self.predicate(), eventually(inner)),
        }
    }

    fn any_formula(&mut self, depth: usize) -> Formula {
        let Some(less) = depth.checked_sub(1) else { return self.state() };
        let (shape, a) = (self.below(9), self.any_formula(less));
        let mut b = || Box::new(self.any_formula(less.min(1)));
        match shape {
            0 | 1 => always(a),
            2 | 3 => eventually(a),
            4 => Formula::Not(a.into()),
            5 => Formula::And(a.into(), b()),
            6 => Formula::Or(a.into(), b()),
            7 => Formula::Implies(a.into(), b()),
            _ => Formula::Until(a.into(), b()),
        }
    }

    fn claim(&mut self) -> Claim {
        Claim::Formula(match self.below(18) {
            0..8 => self.in_fragment(1),
            8 => eventually(self.state()),
            9 => Formula::Until(self.state().into(), self.state().into()),
            10 => {
                whenever(self.predicate(), Formula::Until(self.state().into(), self.state().into()))
            }
            11 => Formula::And(self.in_fragment(0).into(), self.in_fragment(0).into()),
            12 | 13 => self.any_formula(3),
            14 => return Claim::LeadsTo(self.predicate(), self.predicate()),
            15 => return Claim::DeadlockFree(self.predicate()),
            16 => return Claim::Convergent(self.predicate()),
            _ => return Claim::Divergent(self.predicate()),
        })
    }

    /// The rules that may fit a claim's shape, as any other is refused at once.
    fn rules(claim: &Claim) -> &'static [&'static str] {
        let is_state = |formula: &Formula| matches!(formula, Formula::State(_));
        match claim {
            Claim::Convergent(_) => &["CONV", "FAIR"],
            Claim::Divergent(_) => &["DIV"],
            Claim::Formula(Formula::Always(inner)) => match &**inner {
                Formula::State(_) => &["INV1", "INV2", "EXT"],
                Formula::Eventually(goal) if is_state(goal) => &["LIVE", "PROG", "RESP", "EXT"],
                Formula::Implies(_, response) => match &**response {
                    Formula::Eventually(goal) if is_state(goal) => {
                        &["PROG", "PROG", "PROG", "RESP", "BOX_OR", "BOX_DIA1", "TRANS", "EXT"]
                    }
                    Formula::Until(..) => &["UNTIL"],
                    _ => &[],
                },
                _ => &[],
            },
            Claim::Formula(Formula::Eventually(inner)) => match &**inner {
                Formula::State(_) => &["START"],
                Formula::Always(goal) if is_state(goal) => &["PERS", "STABLE", "EXT"],
                _ => &[],
            },
            _ => &[],
        }
    }

    fn clauses(&mut self, claim: &Claim, fair: &[Fair], earlier: usize) -> Vec<String> {
        const TERMS: [&str; 9] = ["x", "x", "y", "x + y", "3 − x", "1 − y", "−x", "0‥x", "x‥5"];
        let mut clauses = Vec::new();
        if !self.one_in(4) {
            let terms: Vec<_> =
                (0..1 + usize::from(self.one_in(3))).map(|_| self.pick(&TERMS)).collect();
            clauses.push(format!("variant {}", terms.join(", ")));
        }
        for word in ["via", "invariant"] {
            if self.one_in(5) {
                clauses.push(format!("{word} {}", self.predicate()));
            }
        }
        if self.one_in(2) && !Self::rules(claim).is_empty() {
            clauses.push(format!("by {}", self.pick(Self::rules(claim))));
        }
        for fair in fair {
            match self.below(3) {
                0 => {}
                1 => clauses.push(format!("helpful {fair}")),
                _ => clauses.push(format!("helpful {fair} when {}", self.predicate())),
            }
        }
        if earlier > 0 && self.one_in(3) {
            let labels: Vec<_> =
                (self.below(earlier)..earlier).map(|at| format!("claim{at}")).collect();
            clauses.push(format!("using {}", labels.join(" ")));
        }
        clauses
    }

    fn property(&mut self, events: &[Event], earlier: usize) -> Property {
        self.has_parameter = self.one_in(5);
        let (has_parameter, claim) = (self.has_parameter, self.claim());
        // Before a formula with no temporal operator, `∀p` is Event-B's own, and no clause can name `p`.
        self.has_parameter &= !matches!(&claim, Claim::Formula(formula) if !is_temporal(formula));
        let mut fair = Vec::new();
        let is_fair = self.one_in(3);
        for (index, event) in events.iter().enumerate() {
            if is_fair && !self.one_in(3) {
                let argument = match self.has_parameter {
                    true => Number::Name(PARAMETER),
                    false => Number::Literal(self.below(2) as i64),
                };
                fair.push(Fair {
                    event: index,
                    argument: (event.has_parameter && self.one_in(2)).then_some(argument),
                });
            }
        }
        let clauses = self.clauses(&claim, &fair, earlier);
        Property { has_parameter, claim, fair, clauses }
    }

    fn machine(&mut self) -> Machine {
        self.has_constant = self.one_in(6);
        self.tops = [1 + self.below(3) as i64, 1];
        let invariant = self.one_in(8).then(|| self.predicate());
        let initialisation = [self.start(0), self.start(1)];
        let events: Vec<Event> = (0..1 + self.below(3)).map(|_| self.event()).collect();
        let properties =
            (0..1 + self.below(3)).map(|earlier| self.property(&events, earlier)).collect();
        Machine {
            has_constant: self.has_constant,
            tops: self.tops,
            invariant,
            initialisation,
            events,
            properties,
        }
    }
}
