//! The elements of a theory in [plain form](crate::rodin::theory_xml), written as text.

use super::Translation;
use crate::items::{Formula, FormulaKind, Op};
use crate::rodin::OWN;
use crate::rodin::xml::Element;
use crate::{parse_formula, spell_primed};

const OPERATORS: &[&str] = &["newOperatorDefinition", "axiomaticOperatorDefinition"];
const IN_THEORY: &[&str] = &[
    "importTheory",
    "typeParameter",
    "axiomaticTypeDefinition",
    "datatypeDefinition",
    "newOperatorDefinition",
    "axiomaticOperatorDefinition",
    "axiom",
    "theorem",
];
const IN_OPERATOR: &[&str] = &[
    "operatorArgument",
    "operatorWDcondition",
    "directOperatorDefinition",
    "recursiveOperatorDefinition",
];

impl Translation {
    pub(super) fn theory(&mut self, root: &Element) {
        self.misplaced(root, IN_THEORY, 0);
        self.targets(root, "importTheory", "imports", Some(0));
        self.names(root, "typeParameter", "types", 0);
        self.names(root, "axiomaticTypeDefinition", "sets", 0);
        for datatype in root.all(&["datatypeDefinition"]) {
            let name = datatype.get("identifier").unwrap_or_default();
            self.origin(datatype, "datatype", name, |writer| writer.datatype(datatype, name));
        }
        for operator in root.all(OPERATORS) {
            let name = operator.get("label").unwrap_or_default();
            self.origin(operator, "operator", name, |writer| writer.operator(operator, name));
        }
        self.formulas(root, &["axiom"], "axioms", 0);
        self.formulas(root, &["theorem"], "theorems", 0);
    }

    /// Writes a formula within the current line.
    fn inline(&mut self, written: Option<&str>, what: &str) {
        match self.respelled(written.unwrap_or_default(), what, false) {
            Ok(formula) => self.push_formula(&formula),
            Err(message) => self.problem(&message),
        }
    }

    /// `(x : S, y : T)`, or nothing.
    fn arguments(&mut self, parent: &Element, kind: &str) {
        let mut count = 0;
        for argument in parent.all(&[kind]) {
            self.push(if count == 0 { "(" } else { ", " });
            count += 1;
            if kind == "typeArgument" {
                self.name(argument.get("givenType").unwrap_or_default());
            } else {
                self.name(argument.get("identifier").unwrap_or_default());
                self.push(" : ");
                self.inline(argument.get("expression").or(argument.get("type")), "type");
            }
        }
        self.push(if count == 0 { "" } else { ")" });
    }

    /// An argument has no line of its own for its comment.
    fn comments_of_arguments(&mut self, parent: &Element, kind: &str, indent: usize) {
        for argument in parent.all(&[kind]) {
            if let Some(comment) = argument.get("comment").filter(|it| !it.trim().is_empty()) {
                let name = argument.get("identifier").unwrap_or_default();
                self.comment_lines(indent, &format!("{name}: {comment}"));
            }
        }
    }

    fn datatype(&mut self, datatype: &Element, name: &str) {
        self.line(0, "");
        self.annotated(datatype, 0, |writer| {
            writer.push("datatype ");
            writer.name(name);
            writer.arguments(datatype, "typeArgument");
        });
        self.misplaced(datatype, &["typeArgument", "datatypeConstructor"], 2);
        for constructor in datatype.all(&["datatypeConstructor"]) {
            let name = constructor.get("identifier").unwrap_or_default();
            self.origin(constructor, "constructor", name, |writer| {
                writer.comments_of_arguments(constructor, "constructorArgument", 2);
                writer.annotated(constructor, 2, |writer| {
                    writer.push("case ");
                    writer.name(name);
                    writer.arguments(constructor, "constructorArgument");
                });
                writer.misplaced(constructor, &["constructorArgument"], 2);
            });
        }
    }

    fn operator(&mut self, operator: &Element, name: &str) {
        let is = |attribute, value| operator.get(attribute) == Some(value);
        let is_axiomatic = operator.kind() == Some("axiomaticOperatorDefinition");
        let is_expression = is("formulaType", "true");
        self.line(0, "");
        self.comments_of_arguments(operator, "operatorArgument", 0);
        self.annotated(operator, 0, |writer| {
            writer.push(if is_expression { "operator " } else { "predicate " });
            writer.name(name);
            writer.arguments(operator, "operatorArgument");
            let stated = operator.attribute(&format!("{OWN}type"));
            if is_expression && (is_axiomatic || stated.is_some()) {
                writer.push(" : ");
                writer.inline(if is_axiomatic { operator.get("type") } else { stated }, "type");
            }
            let traits = [
                (is("notationType", "INFIX"), " infix"),
                (is("associative", "true"), " associative"),
                (is("commutative", "true"), " commutative"),
            ];
            writer.text.extend(traits.into_iter().filter(|own| own.0).map(|own| own.1));
        });
        self.misplaced(operator, &IN_OPERATOR[..if is_axiomatic { 2 } else { 4 }], 2);
        for condition in operator.all(&["operatorWDcondition"]) {
            self.clause(condition, "condition", name, |writer| {
                writer.push("where ");
                writer.inline(condition.get("predicate"), "predicate");
            });
        }
        if !is_axiomatic {
            self.definition(operator, name);
        }
    }

    fn clause(&mut self, element: &Element, what: &str, of: &str, write: impl FnOnce(&mut Self)) {
        self.origin(element, what, &format!("of {of}"), |writer| {
            writer.annotated(element, 2, write)
        });
    }

    fn definition(&mut self, operator: &Element, name: &str) {
        let mut definitions = operator.all(&IN_OPERATOR[2..]);
        let (Some(definition), None) = (definitions.next(), definitions.next()) else {
            self.line(2, "is ");
            return self.problem("an operator needs one definition, direct or recursive");
        };
        if definition.kind() == Some("directOperatorDefinition") {
            if let Some(variant) = operator.attribute(&format!("{OWN}variant")) {
                self.line(2, "variant ");
                self.inline(Some(variant), "variant");
            }
            return self.clause(definition, "definition", name, |writer| {
                writer.push("is ");
                writer.inline(definition.get("formula"), "formula");
            });
        }
        self.clause(definition, "definition", name, |writer| {
            writer.push("cases ");
            writer.name(definition.get("inductiveArgument").unwrap_or_default());
        });
        self.misplaced(definition, &["recursiveDefinitionCase"], 2);
        for case in definition.all(&["recursiveDefinitionCase"]) {
            self.clause(case, "case", name, |writer| {
                writer.push("case ");
                writer.pattern(case.get("expression").unwrap_or_default());
                writer.push(" then ");
                writer.inline(case.get("formula"), "formula");
            });
        }
    }

    fn pattern(&mut self, written: &str) {
        let formula = self.respelled(written, "pattern", false).ok();
        let formula = formula.and_then(|text| Some(parse_formula(&text).ok()?.0));
        let Some(names) = formula.as_ref().and_then(pattern_names) else {
            return self.problem("a case is a constructor with a name for each of its arguments");
        };
        for (index, name) in names.iter().enumerate() {
            self.push(["", "(", ", "][index.min(2)]);
            match name.ends_with('\'') {
                true => self.push(&spell_primed(name)),
                false => self.name(name),
            }
        }
        self.push(if names.len() > 1 { ")" } else { "" });
    }
}

/// The constructor, then the names of its arguments. A deployed theory states types too.
fn pattern_names(pattern: &Formula) -> Option<Vec<&str>> {
    fn untyped(formula: &Formula) -> &Formula {
        if let FormulaKind::Typed(inner, _) = &formula.kind { inner } else { formula }
    }
    let parts = match &untyped(pattern).kind {
        FormulaKind::Op(Op::Apply, parts) => &parts[..],
        _ => std::slice::from_ref(pattern),
    };
    parts.iter().map(|part| Some(untyped(part).as_name()?.as_str())).collect()
}
