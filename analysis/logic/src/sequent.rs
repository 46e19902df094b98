//! Sequents, whose hypotheses are a shared list: a thousand events pay once for their axioms.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use crate::{Kind, Name, Term, Type, Var};

/// Begins the name of a type parameter of a [law](Hypothesis::law).
pub const ANY_TYPE: char = '?';

/// A labelled predicate of the model, which a proof that uses it rests on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub component: Name,
    /// The event, for a guard or witness; the property, for a helper invariant or lemma.
    pub owner: Option<Name>,
    pub label: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Axiom,
    Invariant,
    /// A theorem among the axioms or invariants.
    Theorem,
    /// A property's helper invariant or lemma.
    Helper,
    Guard,
    GuardTheorem,
    Witness,
    /// A before-after predicate.
    Action,
    /// What the obligation itself supposes, such as the `P` of `leadsto(P, Q)`.
    Assumption,
    /// A theorem of a theory. See [`Hypothesis::law`].
    Law,
    /// The same for an axiom of a theory.
    Postulate,
}

impl Role {
    /// Whether it belongs to one event or obligation, and so is likely to matter to its goal.
    pub fn is_local(self) -> bool {
        !matches!(self, Role::Axiom | Role::Invariant | Role::Theorem) && !self.is_law()
    }

    /// Whether it is a theorem or an axiom of a theory. Those say nothing of a model's names, so
    /// values of these need not be checked against them.
    pub fn is_law(self) -> bool {
        matches!(self, Role::Law | Role::Postulate)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hypothesis {
    pub term: Term,
    pub role: Role,
    pub fact: Option<Fact>,
}

impl Hypothesis {
    /// One that rests on nothing in the model.
    pub fn new(role: Role, term: Term) -> Hypothesis {
        Hypothesis { term, role, fact: None }
    }

    /// A theorem of a theory, which holds at all types: its type parameter `T` becomes `?T`. Only
    /// one of the standard library has no fact.
    pub fn law(term: &Term, fact: Option<Fact>) -> Hypothesis {
        let marked = |name: Name| (name.clone(), Type::Given(format!("{ANY_TYPE}{name}").into()));
        let term = term.instantiate(&Vec::from_iter(term.carrier_sets().into_iter().map(marked)));
        Hypothesis { term, role: Role::Law, fact }
    }

    /// The same for an axiom.
    pub fn postulate(term: &Term, fact: Option<Fact>) -> Hypothesis {
        Hypothesis { role: Role::Postulate, ..Hypothesis::law(term, fact) }
    }
}

/// A collision-resistant hash of terms. Of labels and roles, only which hypotheses are laws enters it.
///
/// It covers all that a term's meaning depends on, the definitions of theories too, except for what
/// the sources of this program say of each operator.
/// A digest that outlives the process must be kept with a digest of those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    pub fn of(term: &Term) -> Digest {
        let mut bytes = Vec::with_capacity(256);
        write_term(term, &mut bytes);
        Digest(blake3::hash(&bytes).into())
    }

    pub(crate) fn of_list(head: &str, parts: impl IntoIterator<Item = Digest>) -> Digest {
        let mut bytes = vec![b'l'];
        write_bytes(head.as_bytes(), &mut bytes);
        bytes.extend(parts.into_iter().flat_map(|part| part.0));
        Digest(blake3::hash(&bytes).into())
    }

    pub(crate) fn of_declaration(name: &str, vars: &[Var]) -> Digest {
        Digest::of_list(name, vars.iter().map(|var| Digest::of(&var.term())))
    }

    /// The digest of this followed by `next`.
    pub fn then(self, next: Digest) -> Digest {
        Digest(blake3::hash([self.0, next.0].as_flattened()).into())
    }
}

/// Keeps the bytes that a value would be hashed by. For an operator these are its place in [`Op`] and
/// all of its fields, so two that are spelled alike never share a digest.
///
/// [`Op`]: crate::Op
struct Recorder<'a>(&'a mut Vec<u8>);

impl Hasher for Recorder<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

fn write_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend((bytes.len() as u32).to_le_bytes());
    out.extend(bytes);
}

fn write_type(ty: &Type, out: &mut Vec<u8>) {
    match ty {
        Type::Pred => out.push(b'p'),
        Type::Int => out.push(b'i'),
        Type::Bool => out.push(b'b'),
        Type::Given(name) => {
            out.push(b'g');
            write_bytes(name.as_bytes(), out);
        }
        Type::Set(element) => {
            out.push(b's');
            write_type(element, out);
        }
        Type::Pair(pair) => {
            out.push(b'x');
            write_type(&pair.0, out);
            write_type(&pair.1, out);
        }
        Type::Data(data) => {
            out.push(b'd');
            out.extend(data.datatype.digest.0);
            data.arguments.iter().for_each(|ty| write_type(ty, out));
        }
    }
}

fn write_term(term: &Term, out: &mut Vec<u8>) {
    match term.kind() {
        Kind::Int(value) => {
            out.push(b'#');
            write_bytes(&value.to_signed_bytes_le(), out);
        }
        Kind::Var(var) => {
            out.push(b'v');
            write_bytes(var.name.as_bytes(), out);
            write_type(&var.ty, out);
        }
        Kind::Op(op, args) => {
            out.push(b'o');
            op.hash(&mut Recorder(out));
            out.extend((args.len() as u32).to_le_bytes());
            if args.is_empty() {
                write_type(term.ty(), out);
            }
        }
        Kind::Call(callee, _) => {
            out.push(b'c');
            out.extend(callee.operator().digest.0);
            callee.types().iter().for_each(|ty| write_type(ty, out));
        }
        Kind::Bind(binding) => {
            out.extend([b'q', binding.binder as u8]);
            out.extend((binding.vars.len() as u32).to_le_bytes());
            binding.vars.iter().for_each(|var| write_term(&var.term(), out));
        }
    }
    term.children().for_each(|child| write_term(child, out));
}

/// An immutable list: `with` and `clone` take constant time, and digests are computed once.
#[derive(Clone, Default)]
pub struct Hypotheses(Option<Arc<Link>>);

struct Link {
    before: Hypotheses,
    last: Hypothesis,
    len: usize,
    own_digest: OnceLock<Digest>,
    list_digest: OnceLock<Digest>,
}

impl Link {
    fn own_digest(&self) -> Digest {
        *self.own_digest.get_or_init(|| match Digest::of(&self.last.term) {
            // A law holds at all types, and the same term in another role at just one.
            term if self.last.role.is_law() => Digest::of_list("law", [term]),
            term => term,
        })
    }
}

impl Hypotheses {
    pub fn with(&self, last: Hypothesis) -> Hypotheses {
        Hypotheses(Some(Arc::new(Link {
            before: self.clone(),
            last,
            len: self.len() + 1,
            own_digest: OnceLock::new(),
            list_digest: OnceLock::new(),
        })))
    }

    pub fn with_all(&self, more: impl IntoIterator<Item = Hypothesis>) -> Hypotheses {
        more.into_iter().fold(self.clone(), |list, next| list.with(next))
    }

    pub fn split_last(&self) -> Option<(&Hypotheses, &Hypothesis)> {
        self.0.as_ref().map(|link| (&link.before, &link.last))
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref())
    }

    /// From the last to the first, without allocating.
    pub fn newest_first(&self) -> impl Iterator<Item = &Hypothesis> {
        self.links().map(|link| &link.last)
    }

    /// From the first to the last. A proof names hypotheses by their index here.
    pub fn to_vec(&self) -> Vec<&Hypothesis> {
        let mut all: Vec<_> = self.newest_first().collect();
        all.reverse();
        all
    }

    /// The digest of the hypothesis at an index. Only those that are asked for are computed.
    pub fn digests(&self) -> impl Fn(usize) -> Option<Digest> {
        let links: Vec<&Link> = self.links().collect();
        move |index| Some(links.iter().rev().nth(index)?.own_digest())
    }

    pub fn digest(&self) -> Digest {
        let known = |link: &Link| link.list_digest.get().copied();
        let unknown: Vec<&Link> = self.links().take_while(|link| known(link).is_none()).collect();
        let start = self.links().nth(unknown.len()).and_then(known).unwrap_or_default();
        unknown.into_iter().rev().fold(start, |before, link| {
            *link.list_digest.get_or_init(|| before.then(link.own_digest()))
        })
    }
}

impl PartialEq for Hypotheses {
    fn eq(&self, other: &Hypotheses) -> bool {
        self.len() == other.len()
            && (self.links().zip(other.links()))
                .take_while(|(a, b)| !std::ptr::eq(*a, *b))
                .all(|(a, b)| a.last == b.last)
    }
}

impl Eq for Hypotheses {}

impl Drop for Hypotheses {
    /// Unlinks in a loop, as a long list would overflow the stack.
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.before.0.take();
        }
    }
}

impl fmt::Debug for Hypotheses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.to_vec().iter().map(|hypothesis| &hypothesis.term)).finish()
    }
}

/// Valid when the goal holds for all values of the free names, and all carrier sets, that satisfy
/// the hypotheses.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub hypotheses: Hypotheses,
    pub goal: Term,
}

impl Sequent {
    pub fn new(hypotheses: Hypotheses, goal: Term) -> Sequent {
        Sequent { hypotheses, goal }
    }

    /// Whether a temporal operator or an event is left in it, so that it is not first-order.
    pub fn is_modal(&self) -> bool {
        self.goal.is_modal() || self.hypotheses.newest_first().any(|known| known.term.is_modal())
    }

    pub fn digest(&self) -> Digest {
        self.hypotheses.digest().then(Digest::of(&self.goal))
    }
}

impl PartialEq for Sequent {
    fn eq(&self, other: &Sequent) -> bool {
        self.goal == other.goal && self.hypotheses == other.hypotheses
    }
}

impl Eq for Sequent {}

impl fmt::Display for Sequent {
    /// One hypothesis a line, then `⊢ goal`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for hypothesis in self.hypotheses.to_vec() {
            writeln!(f, "  {}", hypothesis.term)?;
        }
        write!(f, "⊢ {}", self.goal)
    }
}
