//! Simultaneous substitution that never captures a name.

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

use crate::term::name_bit;
use crate::{Binding, Kind, Name, Term, Var};

/// `base` if it is free, else `base0`, `base1`…; a prime stays at the end.
pub fn fresh_name(base: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let stem = base.trim_end_matches('\'');
    let primes = &base[stem.len()..];
    let mut candidate = Name::new(base);
    let mut number = 0;
    while is_taken(&candidate) {
        candidate = format_smolstr!("{stem}{number}{primes}");
        number += 1;
    }
    candidate
}

#[derive(Clone, Debug, Default)]
pub struct Substitution {
    terms: FxHashMap<Name, Term>,
    name_bits: u64,
}

impl Substitution {
    /// `x` becomes `x'` for each of `vars`.
    pub fn priming<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Substitution {
        vars.into_iter().map(|var| (var.name.clone(), var.primed().term())).collect()
    }

    /// Each of `vars` becomes the term at its place.
    pub fn of(vars: &[Var], terms: &[Term]) -> Substitution {
        vars.iter().map(|var| var.name.clone()).zip(terms.iter().cloned()).collect()
    }

    pub fn insert(&mut self, name: Name, term: Term) {
        self.name_bits |= name_bit(&name);
        self.terms.insert(name, term);
    }

    pub fn apply(&self, term: &Term) -> Term {
        if term.name_bits() & self.name_bits == 0 {
            return term.clone();
        }
        match term.kind() {
            Kind::Var(var) => self.terms.get(&var.name).unwrap_or(term).clone(),
            Kind::Bind(binding) if binding.vars.iter().any(|var| self.involves(&var.name)) => {
                self.apply_under(term, binding)
            }
            _ => term.map_children(|child| self.apply(child)),
        }
    }

    /// Whether a binder of this name could hide a replaced name, or capture one that arrives.
    fn involves(&self, name: &str) -> bool {
        self.terms.iter().any(|(replaced, term)| replaced == name || term.mentions(name))
    }

    fn apply_under(&self, term: &Term, binding: &Binding) -> Term {
        let mut inner: Substitution = (term.free_vars().into_iter())
            .filter_map(|var| Some((var.name.clone(), self.terms.get(&var.name)?.clone())))
            .collect();
        if inner.terms.is_empty() {
            return term.clone();
        }
        let arriving: Vec<Term> = inner.terms.values().cloned().collect();
        let arrives = |name: &str| arriving.iter().any(|term| term.mentions(name));
        let mut vars = binding.vars.clone();
        for index in 0..vars.len() {
            if arrives(&vars[index].name) {
                let name = fresh_name(&vars[index].name, |name| {
                    arrives(name) || term.mentions(name) || vars.iter().any(|var| var.name == name)
                });
                let old = std::mem::replace(&mut vars[index].name, name);
                inner.insert(old, vars[index].term());
            }
        }
        Term::bind(Binding {
            binder: binding.binder,
            vars,
            predicate: inner.apply(&binding.predicate),
            expression: binding.expression.as_ref().map(|expression| inner.apply(expression)),
        })
    }
}

impl FromIterator<(Name, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Name, Term)>>(pairs: I) -> Substitution {
        let mut substitution = Substitution::default();
        pairs.into_iter().for_each(|(name, term)| substitution.insert(name, term));
        substitution
    }
}
