//! Within a theory's definitions, and the operators that theories define.

use eventb_database::CONDITIONAL;
use eventb_logic::{Meaning, Signature, Type};
use eventb_syntax::{SyntaxKind as K, name_text};

use super::List;
use crate::cursor::ends_operand;
use crate::resolve::symbol_kind;
use crate::spelling::spell;
use crate::{Kind, keywords};

/// Such as `(l : List(T)) : ℤ`.
fn signature_text(signature: &Signature) -> String {
    let arguments = signature.arguments.iter().map(|var| match var.name.starts_with('?') {
        true => var.ty.to_string(),
        false => format!("{} : {}", var.name, var.ty),
    });
    let arguments = arguments.collect::<Vec<_>>().join(", ");
    match (&signature.result, arguments.is_empty()) {
        (result, true) => result.to_string(),
        (Type::Pred, false) => format!("({arguments})"),
        (result, false) => format!("({arguments}) : {result}"),
    }
}

impl List<'_> {
    /// Those that stand between their arguments, or the others.
    pub(super) fn defined_operators(&mut self, infix: bool) {
        self.operators_that(|signature, _| signature.is_infix == infix);
        let header = self.source.as_ref().map(|source| &source.model.header);
        if !infix
            && header.is_some_and(|own| own.has_theories && !own.symbols.contains_key(CONDITIONAL))
        {
            self.add(Kind::Operator, CONDITIONAL, keywords::CONDITIONAL_MEANING);
        }
    }

    fn operators_that(&mut self, fits: impl Fn(&Signature, &Meaning) -> bool) {
        let Some(source) = self.source.clone().filter(|own| own.model.header.has_theories) else {
            return;
        };
        for (name, symbol) in source.model.header.symbols.iter().rev() {
            let kind = symbol_kind(symbol);
            match &symbol.operator {
                Some(own) if fits(&own.signature, &own.meaning) => {
                    self.add(
                        kind,
                        spell(kind, name),
                        self.style.formula(&signature_text(&own.signature)),
                    );
                }
                // The definition that is being typed has an error, and may call itself.
                None if kind == Kind::Defined && !ends_operand(self.cursor.previous_kind()) => {
                    self.add(kind, spell(kind, name), kind.noun());
                }
                _ => {}
            }
        }
    }

    /// `part` is the keyword of the definition or of its clause.
    pub(super) fn definition(&mut self, part: &str) {
        let tokens = self.cursor.formula_so_far();
        let previous = self.cursor.previous_kind();
        let is_signature = matches!(part, "datatype" | "operator" | "predicate");
        let in_datatype = (self.cursor.previous.iter().flat_map(|token| token.parent_ancestors()))
            .any(|node| keywords::opener(&node) == Some("datatype"));
        let has_body = tokens.iter().skip(1).any(|token| token.kind() == K::Keyword);
        if ends_operand(previous) || is_signature && previous == K::Keyword {
            self.keywords(match part {
                _ if in_datatype => &["case"],
                "operator" | "predicate" => {
                    &["infix", "associative", "commutative", "where", "variant", "is", "cases"]
                }
                "where" | "variant" => &["where", "variant", "is", "cases"],
                "case" if !has_body => &["then"],
                "cases" | "case" => &["case"],
                _ => &[],
            });
        }
        if is_signature || in_datatype {
            let is_type = tokens.iter().any(|token| matches!(token.kind(), K::Colon | K::In));
            match ends_operand(previous) || previous == K::Keyword {
                true => self.structure(),
                false if is_type && previous != K::Comma => self.formula(),
                false => {}
            }
        } else if part == "case" && !has_body {
            if previous == K::Keyword {
                self.operators_that(|_, meaning| matches!(meaning, Meaning::Constructor(_)));
                self.all.retain(|own| own.kind == Kind::Constructor);
            }
        } else {
            if !ends_operand(previous) {
                self.arguments();
            }
            if part != "cases" {
                self.formula();
            }
        }
    }

    /// Those of the operator at the cursor, and the names of its case.
    fn arguments(&mut self) {
        let (Some(source), Some(previous)) = (self.source.clone(), &self.cursor.previous) else {
            return;
        };
        let holds =
            |node| source.written.spans.header.of(node).contains_range(previous.text_range());
        let operators = &source.written.header().definitions.operators;
        let Some(operator) = operators.iter().find(|own| holds(own.id)) else { return };
        let mut names: Vec<_> =
            operator.arguments.iter().map(|own| own.name.text.clone()).collect();
        let case = self.cursor.formula_so_far().into_iter().skip(2);
        let pattern =
            case.take_while(|token| token.kind() != K::Keyword).filter(|it| it.kind() == K::Ident);
        if self.cursor.section == Some("case") {
            names.extend(pattern.map(|token| name_text(token.text())));
        }
        for name in names.iter().rev() {
            self.add(Kind::Bound, spell(Kind::Bound, name), "argument");
        }
    }
}
