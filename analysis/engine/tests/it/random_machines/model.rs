//! Small finite machines and properties, with their text.

use std::fmt::{self, Display, Formatter};

/// The variables come first. The last name is both the events' parameter and the properties'.
pub(super) const NAMES: [&str; 4] = ["x", "y", "n", "p"];
pub(super) const CONSTANT: usize = 2;
pub(super) const PARAMETER: usize = 3;

#[derive(Clone, Debug)]
pub(super) enum Number {
    Literal(i64),
    Name(usize),
    Sum(Box<Number>, Box<Number>),
    Difference(Box<Number>, Box<Number>),
}

#[derive(Clone, Debug)]
pub(super) enum Predicate {
    Compare(Number, &'static str, Number),
    And(Box<Predicate>, Box<Predicate>),
    Or(Box<Predicate>, Box<Predicate>),
}

/// Each keeps its variable within `0‥top`.
#[derive(Clone, Debug)]
pub(super) enum Update {
    To(i64),
    /// Held within the range, by `min` and `max`.
    Clamped(Number),
    /// One more, or zero after the top.
    Next,
    Among(i64, i64),
    /// Any other value.
    Change,
}

#[derive(Clone, Debug)]
pub(super) struct Event {
    /// The parameter ranges over `0‥1`.
    pub(super) has_parameter: bool,
    pub(super) guards: Vec<Predicate>,
    pub(super) updates: [Option<Update>; 2],
}

#[derive(Clone, Debug)]
pub(super) enum Formula {
    State(Predicate),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Always(Box<Formula>),
    Eventually(Box<Formula>),
    Until(Box<Formula>, Box<Formula>),
}

#[derive(Clone, Debug)]
pub(super) enum Claim {
    Formula(Formula),
    LeadsTo(Predicate, Predicate),
    DeadlockFree(Predicate),
    Convergent(Predicate),
    Divergent(Predicate),
}

#[derive(Clone, Debug)]
pub(super) struct Fair {
    pub(super) event: usize,
    pub(super) argument: Option<Number>,
}

#[derive(Clone, Debug)]
pub(super) struct Property {
    /// Whether it starts with `∀p·p ∈ 0‥1 ⇒`.
    pub(super) has_parameter: bool,
    pub(super) claim: Claim,
    pub(super) fair: Vec<Fair>,
    /// They cannot change what is true.
    pub(super) clauses: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Machine {
    /// Whether there is a constant, in `0‥1`.
    pub(super) has_constant: bool,
    pub(super) tops: [i64; 2],
    /// It need not be true.
    pub(super) invariant: Option<Predicate>,
    pub(super) initialisation: [Update; 2],
    pub(super) events: Vec<Event>,
    pub(super) properties: Vec<Property>,
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Number::Literal(value) => write!(f, "{value}"),
            Number::Name(name) => f.write_str(NAMES[*name]),
            Number::Sum(a, b) => write!(f, "({a} + {b})"),
            Number::Difference(a, b) => write!(f, "({a} − {b})"),
        }
    }
}

impl Display for Predicate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Predicate::Compare(a, sign, b) => write!(f, "({a} {sign} {b})"),
            Predicate::And(a, b) => write!(f, "({a} ∧ {b})"),
            Predicate::Or(a, b) => write!(f, "({a} ∨ {b})"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Formula::State(predicate) => write!(f, "{predicate}"),
            Formula::Not(a) => write!(f, "(¬{a})"),
            Formula::And(a, b) => write!(f, "({a} ∧ {b})"),
            Formula::Or(a, b) => write!(f, "({a} ∨ {b})"),
            Formula::Implies(a, b) => write!(f, "({a} ⇒ {b})"),
            Formula::Always(a) => write!(f, "(□{a})"),
            Formula::Eventually(a) => write!(f, "(◇{a})"),
            Formula::Until(a, b) => write!(f, "({a} until {b})"),
        }
    }
}

impl Display for Fair {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "e{}", self.event)?;
        self.argument.iter().try_for_each(|argument| write!(f, "({argument})"))
    }
}

impl Display for Property {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.has_parameter {
            f.write_str("∀p·p ∈ 0‥1 ⇒ ")?;
        }
        match &self.claim {
            Claim::Formula(formula) => writeln!(f, "{formula}"),
            Claim::LeadsTo(from, to) => writeln!(f, "leadsto({from}, {to})"),
            Claim::DeadlockFree(predicate) => writeln!(f, "dlf({predicate})"),
            Claim::Convergent(predicate) => writeln!(f, "conv({predicate})"),
            Claim::Divergent(predicate) => writeln!(f, "div({predicate})"),
        }?;
        if !self.fair.is_empty() {
            let fair: Vec<String> = self.fair.iter().map(Fair::to_string).collect();
            writeln!(f, "    fair {}", fair.join(", "))?;
        }
        self.clauses.iter().try_for_each(|clause| writeln!(f, "    {clause}"))
    }
}

impl Machine {
    fn action(&self, variable: usize, update: &Update) -> String {
        let (name, top) = (NAMES[variable], self.tops[variable]);
        let assignment = match update {
            Update::To(value) => format!("≔ {value}"),
            Update::Clamped(number) => format!("≔ max({{0, min({{{top}, {number}}})}})"),
            Update::Next => format!("≔ ({name} + 1) mod {}", top + 1),
            Update::Among(low, high) => format!(":∈ {low}‥{high}"),
            Update::Change => format!(":∣ {name}' ∈ 0‥{top} ∧ {name}' ≠ {name}"),
        };
        format!(" @{name} {name} {assignment}")
    }

    fn write_event(&self, f: &mut Formatter<'_>, event: &Event) -> fmt::Result {
        let mut guards: Vec<String> = event.guards.iter().map(Predicate::to_string).collect();
        if event.has_parameter {
            f.write_str(" any p")?;
            guards.insert(0, "p ∈ 0‥1".to_owned());
        }
        for (index, guard) in guards.iter().enumerate() {
            write!(f, "{} @g{index} {guard}", if index == 0 { " where" } else { "" })?;
        }
        let updates = event.updates.iter().enumerate();
        let actions: String =
            updates.filter_map(|(at, update)| Some(self.action(at, update.as_ref()?))).collect();
        writeln!(f, "{}{actions} end", if actions.is_empty() { "" } else { " then" })
    }
}

impl Display for Machine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.has_constant {
            true => writeln!(f, "context C constants n axioms @n n ∈ 0‥1 end\nmachine M sees C"),
            false => writeln!(f, "machine M"),
        }?;
        writeln!(
            f,
            "variables x y\ninvariants @x x ∈ 0‥{} @y y ∈ 0‥{}",
            self.tops[0], self.tops[1]
        )?;
        self.invariant.iter().try_for_each(|invariant| writeln!(f, "  @more {invariant}"))?;
        let [x, y] = &self.initialisation;
        writeln!(
            f,
            "events\n  event INITIALISATION then{}{} end",
            self.action(0, x),
            self.action(1, y)
        )?;
        for (index, event) in self.events.iter().enumerate() {
            write!(f, "  event e{index}")?;
            self.write_event(f, event)?;
        }
        writeln!(f, "properties")?;
        for (index, property) in self.properties.iter().enumerate() {
            write!(f, "  @claim{index} {property}")?;
        }
        writeln!(f, "end")
    }
}
