//! Small finite machines and their properties, with their text.

use std::fmt::{self, Display, Formatter};

use super::formula::{Fairness, Formula, NAMES, Number, X, listed};

/// Each keeps its variable within its range.
#[derive(Clone, Debug, PartialEq)]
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

/// With all that it inherits.
#[derive(Clone, Debug, Default)]
pub(super) struct Event {
    pub(super) name: String,
    /// `convergent`, `anticipated` or nothing.
    pub(super) status: &'static str,
    pub(super) refines: Vec<String>,
    /// The abstract event, if this one extends it.
    pub(super) extended: Option<Box<Event>>,
    /// Each ranges over `0‥1`.
    pub(super) parameters: Vec<usize>,
    pub(super) guards: Vec<Formula>,
    /// A name, primed or not, and its value.
    pub(super) witnesses: Vec<(Number, Number)>,
    pub(super) updates: Vec<(usize, Update)>,
}

#[derive(Clone, Debug)]
pub(super) enum Claim {
    Formula(Formula),
    LeadsTo(Formula, Formula),
    DeadlockFree(Formula),
    Convergent(Formula),
    Divergent(Formula),
}

#[derive(Clone, Debug)]
pub(super) struct Property {
    /// The `p` of an outermost `∀p·p ∈ 0‥1 ⇒`, which the clauses may name.
    pub(super) parameter: Option<usize>,
    pub(super) claim: Claim,
    pub(super) fair: Vec<Fairness>,
    /// Its lemmas, by the index of the machine and that of the property.
    pub(super) using: Vec<(usize, usize)>,
    /// They cannot change what is true.
    pub(super) clauses: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Machine {
    /// How many machines it refines.
    pub(super) level: usize,
    /// Whether it sees a constant in `0‥1`.
    pub(super) has_constant: bool,
    /// The greatest value of `x`. That of the other variables is 1.
    pub(super) top: i64,
    pub(super) variables: Vec<usize>,
    /// Those of the machine that it refines.
    pub(super) inherited: Vec<usize>,
    /// They need not be true.
    pub(super) invariants: Vec<Formula>,
    pub(super) variant: Option<Number>,
    pub(super) initialisation: Event,
    pub(super) events: Vec<Event>,
    pub(super) properties: Vec<Property>,
}

/// The text of machines of which each refines the one before.
pub(super) fn text(chain: &[Machine]) -> String {
    let context = "context C constants n axioms @n n ∈ 0‥1 end\n";
    format!("{}{}", if chain[0].has_constant { context } else { "" }, listed(chain, ""))
}

impl Display for Claim {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Claim::Formula(formula) => write!(f, "{formula}"),
            Claim::LeadsTo(from, to) => write!(f, "leadsto({from}, {to})"),
            Claim::DeadlockFree(predicate) => write!(f, "dlf({predicate})"),
            Claim::Convergent(predicate) => write!(f, "conv({predicate})"),
            Claim::Divergent(predicate) => write!(f, "div({predicate})"),
        }
    }
}

/// A keyword and its items, or nothing if there are none.
fn section(keyword: &str, items: impl IntoIterator<Item = impl ToString>) -> String {
    let items = listed(items, " ");
    if items.is_empty() { items } else { format!(" {keyword} {items}") }
}

impl Machine {
    pub(super) fn top_of(&self, name: usize) -> i64 {
        if name == X { self.top } else { 1 }
    }

    pub(super) fn event(&self, name: &str) -> Option<&Event> {
        self.events.iter().find(|event| event.name == name)
    }

    fn action(&self, (variable, update): &(usize, Update)) -> String {
        let (name, top) = (NAMES[*variable], self.top_of(*variable));
        let assignment = match update {
            Update::To(value) => format!("≔ {value}"),
            Update::Clamped(number) => format!("≔ max({{0, min({{{top}, {number}}})}})"),
            Update::Next => format!("≔ ({name} + 1) mod {}", top + 1),
            Update::Among(low, high) => format!(":∈ {low}‥{high}"),
            Update::Change => format!(":∣ {name}' ∈ 0‥{top} ∧ {name}' ≠ {name}"),
        };
        format!("@set_{name} {name} {assignment}")
    }

    fn write_event(&self, f: &mut Formatter<'_>, event: &Event) -> fmt::Result {
        let above = event.extended.as_deref().cloned().unwrap_or_default();
        let parameters = event.parameters[above.parameters.len()..].iter().map(|&own| NAMES[own]);
        let ranges = parameters.clone().map(|name| format!("@type_{name} {name} ∈ 0‥1"));
        let guards = event.guards.iter().enumerate().skip(above.guards.len());
        let witnesses = event.witnesses.iter();
        let sections = [
            section(if event.extended.is_some() { "extends" } else { "refines" }, &event.refines),
            section("any", parameters),
            section("where", ranges.chain(guards.map(|(at, guard)| format!("@g{at} {guard}")))),
            section("with", witnesses.map(|(name, value)| format!("@{name} {name} = {value}"))),
            section("then", event.updates[above.updates.len()..].iter().map(|it| self.action(it))),
        ];
        writeln!(f, "  {} event {}{} end", event.status, event.name, sections.concat())
    }

    fn write_property(&self, f: &mut Formatter<'_>, property: &Property) -> fmt::Result {
        if let Some(name) = property.parameter.map(|name| NAMES[name]) {
            write!(f, "∀{name}·{name} ∈ 0‥1 ⇒ ")?;
        }
        let lemmas = property.using.iter().map(|&(level, index)| match level == self.level {
            true => format!("using claim{index}"),
            false => format!("using M{level}.claim{index}"),
        });
        let clauses = property.fair.iter().map(Fairness::to_string).chain(lemmas);
        writeln!(f, "{}", property.claim)?;
        clauses.chain(property.clauses.clone()).try_for_each(|clause| writeln!(f, "    {clause}"))
    }
}

impl Display for Machine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let level = self.level;
        let refines = section("refines", level.checked_sub(1).map(|above| format!("M{above}")));
        writeln!(
            f,
            "machine M{level}{refines}{}",
            section("sees", self.has_constant.then_some("C"))
        )?;
        writeln!(f, "variables {}", listed(self.variables.iter().map(|&own| NAMES[own]), " "))?;
        if self.variables != self.inherited {
            writeln!(f, "invariants")?;
        }
        for &variable in self.variables.iter().filter(|own| !self.inherited.contains(own)) {
            let name = NAMES[variable];
            writeln!(f, "  @{name}{level} {name} ∈ 0‥{}", self.top_of(variable))?;
        }
        for (index, invariant) in self.invariants.iter().enumerate() {
            writeln!(f, "  @more{level}_{index} {invariant}")?;
        }
        self.variant.iter().try_for_each(|variant| writeln!(f, "variant {variant}"))?;
        writeln!(f, "events")?;
        for event in [&self.initialisation].into_iter().chain(&self.events) {
            self.write_event(f, event)?;
        }
        for (index, property) in self.properties.iter().enumerate() {
            write!(f, "{}  @claim{index} ", if index == 0 { "properties\n" } else { "" })?;
            self.write_property(f, property)?;
        }
        writeln!(f, "end")
    }
}
