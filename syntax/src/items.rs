//! What a file says, without where it says it.
//!
//! Items hold no offsets, comments or spellings, so moving or recommenting an event leaves its item
//! equal. Positions live in the [`SourceMap`] beside them. A *unit* is a component's header, an event
//! or a property; each numbers its own nodes from zero.

mod theory;
mod walk;

use std::sync::Arc;

use smol_str::SmolStr;
use text_size::TextRange;

pub use self::theory::{Argument, Body, Case, Constructor, Datatype, Definitions, Operator};
pub use self::walk::Rewriter;
use crate::hints::Hint;

pub(crate) const INITIALISATION: &str = "INITIALISATION";

/// A node's index in the [`Spans`] of its unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// A name or label in Unicode normal form C, without `@`, quotes or a trailing colon.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub text: SmolStr,
    pub id: NodeId,
}

impl Word {
    /// The project and the component, if this can be CamilleX's `Project.Component`.
    pub fn qualified(&self) -> Option<(&str, &str)> {
        self.text.rsplit_once('.').filter(|(project, name)| !project.is_empty() && !name.is_empty())
    }
}

/// An expression, predicate or temporal formula. Parentheses leave no node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    pub id: NodeId,
    pub kind: FormulaKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FormulaKind {
    /// Stands for a whole formula that holds a syntax error, which the parser has reported.
    Missing,
    /// A primed name ends in an ASCII `'`.
    Name(SmolStr),
    /// Decimal digits.
    Int(SmolStr),
    /// An unparenthesised chain of one associative operator is one node; other operators have
    /// their fixed number of operands, but for `Apply`, which a theory's operator needs with several.
    Op(Op, Vec<Formula>),
    /// `E ⦂ T`.
    Typed(Box<Formula>, Box<Formula>),
    Bind(Box<Binding>),
    /// The operand of `Occurs` or `Enabled`.
    Event(Box<EventUse>),
}

impl Formula {
    /// The formulas directly within, a binder's types among them.
    pub fn children(&self) -> Vec<&Formula> {
        match &self.kind {
            FormulaKind::Missing | FormulaKind::Name(_) | FormulaKind::Int(_) => Vec::new(),
            FormulaKind::Op(_, operands) => operands.iter().collect(),
            FormulaKind::Typed(inner, ty) => vec![inner, ty],
            FormulaKind::Bind(binding) => {
                let types = binding.names.iter().flat_map(|bound| &bound.ty);
                types.chain([&binding.predicate]).chain(&binding.expression).collect()
            }
            FormulaKind::Event(used) => used.arguments.iter().collect(),
        }
    }

    pub fn as_name(&self) -> Option<&SmolStr> {
        match &self.kind {
            FormulaKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_predicate(&self) -> bool {
        match &self.kind {
            FormulaKind::Op(op, _) => crate::parser::precedence::gives_predicate(*op),
            FormulaKind::Bind(binding) => matches!(binding.binder, Binder::ForAll | Binder::Exists),
            _ => false,
        }
    }

    /// Whether it holds a temporal operator, an atom about events or a judgement, beyond doubt.
    pub fn is_temporal(&self) -> bool {
        match &self.kind {
            FormulaKind::Op(Op::Ambiguous, _) => false,
            FormulaKind::Op(op, _) if op.is_temporal() || op.is_judgement() => true,
            _ => self.children().into_iter().any(Formula::is_temporal),
        }
    }
}

/// Every binder in explicit form. `{E ∣ P}` lists the names of `E`; `λp·P ∣ E` lists those of the
/// pattern, and its expression is `p ↦ E`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub binder: Binder,
    pub names: Vec<Bound>,
    /// Whether the names were taken from the expression, as in `{E ∣ P}`.
    pub is_implicit: bool,
    pub predicate: Formula,
    /// Absent for `∀` and `∃`.
    pub expression: Option<Formula>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub name: Word,
    /// The `T` of `x ⦂ T`.
    pub ty: Option<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    ForAll,
    Exists,
    Set,
    Lambda,
    Union,
    Inter,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    // Predicates. `And` and `Or` are associative.
    Top, Bottom, Not, And, Or, Implies, Equiv,
    Eq, Ne, Lt, Le, Gt, Ge, In, NotIn, Subset, NotSubset, SubsetEq, NotSubsetEq, Finite, Partition,
    // Constants.
    True, False, Integers, Naturals, Naturals1, Bools, Empty, Id, Prj1, Prj2, Succ, Pred,
    // Arithmetic. `Add` and `Mul` are associative.
    Neg, Add, Sub, Mul, Div, Mod, Exp, Range, Card, Min, Max, Bool,
    // Sets. `Union` and `Inter` are associative; `Listed` is `{a, b}`, and `{}` is `Empty`.
    Listed, Union, Inter, Minus, Product, Pow, Pow1, BigUnion, BigInter, Maplet,
    // Relations. `Compose` (`;`), `Circ` (`∘`) and `Override` are associative.
    Dom, Ran, Inverse, Apply, Image, Compose, Circ, Override, Direct, Parallel,
    DomRestrict, DomSubtract, RanRestrict, RanSubtract,
    // Sets of relations: ↔ <<-> <->> <<->> ⇸ → ⤔ ↣ ⤀ ↠ ⤖.
    Relations, TotalRelations, SurjectiveRelations, TotalSurjectiveRelations,
    PartialFunctions, TotalFunctions, PartialInjections, TotalInjections,
    PartialSurjections, TotalSurjections, Bijections,
    // Only in a property. `Occurs` is `[e]`, and `Each` is an event's argument `∗`.
    Always, Eventually, Next, Until, Unless, Previously, Once, Historically, Since,
    Occurs, Enabled, Deadlock, Each, LeadsTo, DeadlockFree, Convergent, Divergent,
    // An argument of `steps_to` such as `enabled(e)`, read as an expression and as a predicate.
    // Only the declarations tell which it is.
    Ambiguous,
    // What `steps_to(F)` and an event's argument `_` are once names are resolved. The parser
    // gives an application and a name.
    StepsTo, Wildcard,
    // `a w b w c`: operands, and between them the names of infix operators.
    Words,
    // What an application or `Words` is once a name is found to be a theory's: that name, then its
    // arguments.
    Defined,
}

impl Op {
    pub fn is_temporal(self) -> bool {
        use Op::*;
        matches!(self, Always | Eventually | Next | Until | Unless | Occurs | Enabled | Deadlock)
            || matches!(self, Previously | Once | Historically | Since | StepsTo)
    }

    pub fn is_judgement(self) -> bool {
        matches!(self, Op::LeadsTo | Op::DeadlockFree | Op::Convergent | Op::Divergent)
    }
}

/// The function whose argument, in a property, may be a temporal formula.
pub const STEPS_TO: &str = "steps_to";

/// An axiom, invariant, guard, witness or variant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Labelled {
    /// The whole element.
    pub id: NodeId,
    /// The parser reports a missing label, except on a variant.
    pub label: Option<Word>,
    pub theorem: bool,
    pub formula: Formula,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub id: NodeId,
    pub label: Option<Word>,
    pub assignment: Assignment,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assignment {
    Missing,
    /// `x, y ≔ E, F`; both lists are equally long.
    Becomes(Vec<Word>, Vec<Formula>),
    /// `f(E) ≔ F`.
    BecomesAt(Word, Formula, Formula),
    /// `x :∈ S`.
    BecomesIn(Word, Formula),
    /// `x, y :∣ P`.
    BecomesSuch(Vec<Word>, Formula),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Convergence {
    #[default]
    Ordinary,
    Convergent,
    Anticipated,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub name: Word,
    pub convergence: Convergence,
    /// The events after `refines` or `extends`.
    pub refines: Vec<Word>,
    pub extended: bool,
    /// Events of included machines, each `e` or `p.e`.
    pub synchronises: Vec<Word>,
    pub parameters: Vec<Word>,
    pub guards: Vec<Labelled>,
    pub witnesses: Vec<Labelled>,
    pub actions: Vec<Action>,
    /// A syntax error lies within.
    pub broken: bool,
}

impl Event {
    /// An ordinary event with nothing in it.
    pub fn empty(name: Word) -> Event {
        Event {
            name,
            convergence: Convergence::Ordinary,
            refines: Vec::new(),
            extended: false,
            synchronises: Vec::new(),
            parameters: Vec::new(),
            guards: Vec::new(),
            witnesses: Vec::new(),
            actions: Vec::new(),
            broken: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub label: Word,
    pub formula: Formula,
    pub clauses: Vec<Clause>,
    /// A syntax error lies within, or right after it.
    pub broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// From the clause's keyword to its last token.
    pub id: NodeId,
    pub kind: ClauseKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClauseKind {
    Variant(Vec<Formula>),
    Via(Formula),
    Invariant(Formula),
    Using(Vec<Citation>),
    SearchWith(Formula),
    /// The rule's name as written, such as `PROG` or `□◇1`.
    By(Word),
    Fair(Strength, Vec<EventGroup>),
    Helpful {
        /// The names after `∀`.
        family: Vec<Bound>,
        group: EventGroup,
        when: Option<Formula>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Strength {
    Weak,
    Strong,
    /// The word `strongly` comes right after a list of labels or events. If one is called so, the
    /// word ends that list, and the fairness is weak.
    StrongUnlessNamed(Word),
}

/// `p`, or `M0.p`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Citation {
    /// All of it as one label, since a label may hold dots.
    pub whole: Word,
    /// Each way to read it as a machine and a label.
    pub splits: Vec<(Word, Word)>,
}

/// `e(a)`, `{e, f(a)}`, or `∗`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventGroup {
    pub id: NodeId,
    /// Empty for `∗`, which stands for each event by itself.
    pub members: Vec<EventUse>,
}

/// `e`, or `e(a, _, ∗)`, which fixes the event's leading parameters. `_` is read as a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventUse {
    pub event: Word,
    pub arguments: Vec<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ComponentKind {
    Context,
    Machine,
    /// `properties of NAME`; the header's name is the machine's.
    Properties,
    Theory,
    /// `hints of NAME`; the header's name is that of a component of any other kind.
    Hints,
}

impl ComponentKind {
    /// The word that begins it.
    pub fn keyword(self) -> &'static str {
        match self {
            ComponentKind::Context => "context",
            ComponentKind::Machine => "machine",
            ComponentKind::Properties => "properties",
            ComponentKind::Theory => "theory",
            ComponentKind::Hints => "hints",
        }
    }

    /// Whether it has axioms, and no state.
    pub fn is_static(self) -> bool {
        matches!(self, ComponentKind::Context | ComponentKind::Theory)
    }
}

/// `includes M as p q`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inclusion {
    pub machine: Word,
    /// One for each copy. Without any there is one copy, whose names stay as they are.
    pub prefixes: Vec<Word>,
}

/// All of a component but its events and properties.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Header {
    pub kind: ComponentKind,
    pub name: Word,
    /// What a context extends or a machine refines.
    pub parents: Vec<Word>,
    pub sees: Vec<Word>,
    pub imports: Vec<Word>,
    pub includes: Vec<Inclusion>,
    /// Carrier sets, or a theory's axiomatic types.
    pub sets: Vec<Word>,
    pub definitions: Definitions,
    /// Constants or variables.
    pub names: Vec<Word>,
    /// Axioms or invariants, and theorems, in order.
    pub predicates: Vec<Labelled>,
    pub variants: Vec<Labelled>,
    /// A syntax error lies outside the events and properties, or in stray text that may have been
    /// meant as part of this component.
    pub broken: bool,
}

impl Header {
    /// The components that it names, each with the kind that it must be; machines first.
    pub fn links(&self) -> impl Iterator<Item = (ComponentKind, &Word)> {
        let (machines, contexts) = match self.kind {
            ComponentKind::Context | ComponentKind::Theory => (&[][..], &self.parents[..]),
            ComponentKind::Machine => (&self.parents[..], &self.sees[..]),
            ComponentKind::Hints => (&[][..], &[][..]),
            ComponentKind::Properties => (std::slice::from_ref(&self.name), &[][..]),
        };
        let included = self.includes.iter().map(|inclusion| &inclusion.machine);
        let machines = machines.iter().chain(included).map(|word| (ComponentKind::Machine, word));
        let contexts = contexts.iter().map(|word| (ComponentKind::Context, word));
        machines
            .chain(contexts)
            .chain(self.imports.iter().map(|word| (ComponentKind::Theory, word)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Component {
    pub header: Arc<Header>,
    pub events: Vec<Arc<Event>>,
    pub properties: Vec<Arc<Property>>,
    pub hints: Vec<Arc<Hint>>,
}

/// Where the nodes of one unit are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spans {
    /// From the unit's first token to its last; for a header, the whole component.
    pub range: TextRange,
    /// Relative to the start of `range`, so that a unit that only moved can share them.
    pub(crate) nodes: Arc<[TextRange]>,
    /// Further nodes, by their place in the file: an initialisation has those of `var x = E`.
    pub(crate) outside: Vec<TextRange>,
}

impl Spans {
    /// Where a node is in the file.
    pub fn of(&self, id: NodeId) -> TextRange {
        let index = id.0 as usize;
        match self.nodes.get(index) {
            Some(node) => node + self.range.start(),
            None => self.outside.get(index - self.nodes.len()).copied().unwrap_or(self.range),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ComponentSpans {
    pub header: Spans,
    pub events: Vec<Spans>,
    pub properties: Vec<Spans>,
    pub hints: Vec<Spans>,
}

/// The positions of a file's components, index for index.
pub type SourceMap = Vec<ComponentSpans>;
