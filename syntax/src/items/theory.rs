//! What a theory defines. Its nodes are numbered with those of its header.

use super::{Formula, NodeId, Word};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Definitions {
    pub type_parameters: Vec<Word>,
    pub datatypes: Vec<Datatype>,
    pub operators: Vec<Operator>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datatype {
    pub id: NodeId,
    pub name: Word,
    pub parameters: Vec<Word>,
    pub constructors: Vec<Constructor>,
    /// A syntax error lies within.
    pub broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub id: NodeId,
    pub name: Word,
    /// Each names a destructor.
    pub arguments: Vec<Argument>,
}

/// `x : S`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub name: Word,
    pub set: Formula,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub id: NodeId,
    pub name: Word,
    pub is_predicate: bool,
    pub arguments: Vec<Argument>,
    /// The type of its value, where that is stated.
    pub result: Option<Formula>,
    pub infix: bool,
    pub associative: bool,
    pub commutative: bool,
    /// Under which it is well defined.
    pub conditions: Vec<Formula>,
    /// What decreases at each call of itself.
    pub variant: Option<Formula>,
    pub body: Body,
    /// A syntax error lies within.
    pub broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// Only axioms say what it is.
    Axiomatic,
    Direct(Formula),
    /// By the constructor of the argument named.
    Cases(Word, Vec<Case>),
}

/// `case cons(x, rest) then F`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub id: NodeId,
    pub constructor: Word,
    pub names: Vec<Word>,
    pub formula: Formula,
}

impl Operator {
    /// Those of its signature, then of its conditions, variant and body.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let (direct, cases) = match &self.body {
            Body::Axiomatic => (None, &[][..]),
            Body::Direct(formula) => (Some(formula), &[][..]),
            Body::Cases(_, cases) => (None, &cases[..]),
        };
        let signature = self.arguments.iter().map(|argument| &argument.set).chain(&self.result);
        let body = direct.into_iter().chain(cases.iter().map(|case| &case.formula));
        signature.chain(&self.conditions).chain(&self.variant).chain(body)
    }
}

impl Datatype {
    /// Its own name, then those of its constructors and destructors.
    pub fn names(&self) -> impl Iterator<Item = &Word> {
        let constructors = self.constructors.iter().map(|constructor| &constructor.name);
        let destructors = self.fields().map(|field| &field.name);
        [&self.name].into_iter().chain(constructors).chain(destructors)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Argument> {
        self.constructors.iter().flat_map(|constructor| &constructor.arguments)
    }
}
