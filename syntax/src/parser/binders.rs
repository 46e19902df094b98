//! Quantifiers, comprehensions and λ, all brought to one explicit form.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::formulas::{Operands, Term};
use super::precedence::Level;
use super::temporal::Sort;
use super::{Mark, Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{Binder, Binding, Bound, Formula, FormulaKind, Op, Word};

/// A binder's parts, and the depth of the deepest.
struct Parts {
    names: Vec<Bound>,
    is_implicit: bool,
    predicate: Formula,
    expression: Option<Formula>,
    depth: u32,
}

impl Parser<'_> {
    pub(super) fn binder(&mut self, mark: Mark) -> Parsed<Term> {
        let binder = match self.nth(0) {
            K::ForAll => Binder::ForAll,
            K::Exists => Binder::Exists,
            K::Lambda => Binder::Lambda,
            K::QuantifiedUnion => Binder::Union,
            _ => Binder::Inter,
        };
        self.bump();
        let parts = match binder {
            Binder::ForAll | Binder::Exists => self.explicit(false)?,
            Binder::Lambda => self.lambda()?,
            _ if self.at_bound_names() => self.explicit(true)?,
            _ => {
                let expression = self.above(Level::Relation)?;
                self.implicit(expression)?
            }
        };
        self.bind(mark, K::Binder, binder, parts)
    }

    pub(super) fn braces(&mut self, mark: Mark) -> Parsed<Term> {
        let open = self.bump();
        if self.eat(K::RBrace) {
            return self.operation(mark, K::Braces, Op::Empty, Operands::default());
        }
        let parts = if self.at_bound_names() {
            self.explicit(true)?
        } else {
            let first = self.argument(Sort::Expression)?;
            if !self.at(K::Bar) {
                let mut members = Operands::of(first);
                while self.eat(K::Comma) {
                    members.push(self.argument(Sort::Expression)?);
                }
                self.close(open, K::RBrace, "}")?;
                return self.operation(mark, K::Braces, Op::Listed, members);
            }
            self.implicit(first)?
        };
        self.close(open, K::RBrace, "}")?;
        self.bind(mark, K::Braces, Binder::Set, parts)
    }

    fn bind(&mut self, mark: Mark, node: K, binder: Binder, parts: Parts) -> Parsed<Term> {
        let Parts { names, is_implicit, predicate, expression, depth } = parts;
        let binding = Binding { binder, names, is_implicit, predicate, expression };
        self.term(mark, node, FormulaKind::Bind(Box::new(binding)), depth)
    }

    /// Whether names, perhaps with types, and then a `·` come next.
    fn at_bound_names(&self) -> bool {
        let in_list = |kind| {
            matches!(kind, K::Ident | K::Comma | K::OfType | K::LParen | K::RParen)
                || matches!(kind, K::Pow | K::Product | K::Relations | K::Integers | K::Bools)
                || matches!(kind, K::Naturals | K::Naturals1)
        };
        self.at(K::Ident)
            && (1..).map(|ahead| self.nth(ahead)).find(|&k| !in_list(k)) == Some(K::Dot)
    }

    /// `x, y·`, and the depth of the deepest type.
    pub(super) fn bound_names(&mut self) -> Parsed<(Vec<Bound>, u32)> {
        let (mut names, mut depth) = (Vec::new(), 0);
        while names.is_empty() || self.eat(K::Comma) {
            let (bound, type_depth) = self.bound()?;
            names.push(bound);
            depth = type_depth.max(depth);
        }
        self.expect(K::Dot, "`·`")?;
        Ok((names, depth))
    }

    fn bound(&mut self) -> Parsed<(Bound, u32)> {
        if !self.at(K::Ident) || self.keyword_interrupts() {
            return Err(self.unfinished("a name to bind"));
        }
        let name = self.word(1);
        let ty = if self.eat(K::OfType) { Some(self.above(Level::Typed)?) } else { None };
        let depth = ty.as_ref().map_or(0, |ty| ty.depth);
        Ok((Bound { name, ty: ty.map(|ty| ty.formula) }, depth))
    }

    /// `x, y·P`, and perhaps `∣ E`.
    fn explicit(&mut self, with_expression: bool) -> Parsed<Parts> {
        let (names, depth) = self.bound_names()?;
        let predicate = self.expecting(Sort::Predicate, Self::group)?;
        let expression = if with_expression { Some(self.after_bar()?) } else { None };
        let depth =
            depth.max(predicate.depth).max(expression.as_ref().map_or(0, |term| term.depth));
        let expression = expression.map(|term| term.formula);
        Ok(Parts { names, is_implicit: false, predicate: predicate.formula, expression, depth })
    }

    fn after_bar(&mut self) -> Parsed<Term> {
        self.expect(K::Bar, "`∣` and an expression")?;
        self.above(Level::Relation)
    }

    /// `∣ P`, which binds every name that is free in the expression before it.
    fn implicit(&mut self, expression: Term) -> Parsed<Parts> {
        let mut free = FreeNames::default();
        free.visit(&expression.formula);
        if free.found.is_empty() {
            let range = self.nodes[expression.formula.id.0 as usize];
            return Err(self.error(range, "syntax-error", "this expression has no name to bind"));
        }
        self.expect(K::Bar, "`∣` and a predicate")?;
        let predicate = self.argument(Sort::Predicate)?;
        Ok(Parts {
            names: free.found.into_iter().map(|name| Bound { name, ty: None }).collect(),
            is_implicit: true,
            depth: predicate.depth.max(expression.depth),
            predicate: predicate.formula,
            expression: Some(expression.formula),
        })
    }

    fn lambda(&mut self) -> Parsed<Parts> {
        let start = self.token(0).range.start();
        let mut names = Vec::new();
        let pattern = self.above(Level::Relation)?;
        let depth = pattern.depth;
        let pattern = self.pattern(pattern.formula, &mut names)?;
        self.expect(K::Dot, "`·`")?;
        let predicate = self.argument(Sort::Predicate)?;
        let value = self.after_bar()?;
        let depth = predicate.depth.max(depth.max(value.depth) + 1);
        let kind = FormulaKind::Op(Op::Maplet, vec![pattern, value.formula]);
        let expression = Some(Formula { id: self.id(self.since(start)), kind });
        Ok(Parts { names, is_implicit: false, predicate: predicate.formula, expression, depth })
    }

    /// Moves the names and types of a λ's pattern to `names`.
    fn pattern(&mut self, formula: Formula, names: &mut Vec<Bound>) -> Parsed<Formula> {
        let (formula, ty) = match formula.kind {
            FormulaKind::Typed(inner, ty) => (*inner, Some(*ty)),
            _ => (formula, None),
        };
        let id = formula.id;
        let kind = match formula.kind {
            FormulaKind::Name(text) => {
                names.push(Bound { name: Word { text: text.clone(), id }, ty });
                FormulaKind::Name(text)
            }
            FormulaKind::Op(Op::Maplet, parts) if ty.is_none() => {
                let mut patterns = Vec::new();
                for part in parts {
                    patterns.push(stacker::maybe_grow(64 << 10, 1 << 20, || {
                        self.pattern(part, names)
                    })?);
                }
                FormulaKind::Op(Op::Maplet, patterns)
            }
            _ => {
                let message = "the pattern of a λ holds only names and `↦`";
                return Err(self.error(self.nodes[id.0 as usize], "syntax-error", message));
            }
        };
        Ok(Formula { id, kind })
    }
}

#[derive(Default)]
struct FreeNames<'f> {
    found: Vec<Word>,
    seen: FxHashSet<&'f SmolStr>,
    bound: Vec<&'f SmolStr>,
}

impl<'f> FreeNames<'f> {
    fn visit(&mut self, formula: &'f Formula) {
        match &formula.kind {
            FormulaKind::Name(name) if !self.bound.contains(&name) && self.seen.insert(name) => {
                self.found.push(Word { text: name.clone(), id: formula.id });
            }
            FormulaKind::Name(_) | FormulaKind::Int(_) | FormulaKind::Missing => {}
            FormulaKind::Op(_, operands) => operands.iter().for_each(|operand| self.visit(operand)),
            FormulaKind::Event(used) => used.arguments.iter().for_each(|own| self.visit(own)),
            FormulaKind::Typed(inner, _) => self.visit(inner),
            FormulaKind::Bind(binding) => {
                let outer = self.bound.len();
                self.bound.extend(binding.names.iter().map(|bound| &bound.name.text));
                self.visit(&binding.predicate);
                binding.expression.iter().for_each(|expression| self.visit(expression));
                self.bound.truncate(outer);
            }
        }
    }
}
