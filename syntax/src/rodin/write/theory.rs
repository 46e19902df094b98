//! A theory as the elements of a `.tuf`, and a project's imports as those of a `.tul`.

use indexmap::IndexMap;
use text_size::TextRange;

use super::{ProjectNames, Translator};
use crate::items::{Argument, Body, Datatype, Formula, Header, Operator, Spans, Word};
use crate::rodin::print::{cannot_export, to_rodin};
use crate::rodin::theory_xml::defining_axiom;
use crate::rodin::xml::Element;
use crate::rodin::{CORE, OWN};
use crate::{SyntaxKind as K, SyntaxNode};

/// One element of `group` for each project that `words` name, with one of `kind` for each theory.
pub(super) fn references<'w>(
    [group, kind]: [&str; 2],
    words: impl Iterator<Item = &'w Word>,
    names: &ProjectNames,
) -> Vec<Element> {
    let mut projects: IndexMap<&str, Vec<&str>> = IndexMap::new();
    for word in words {
        let target = names.target(word);
        let elsewhere = word.qualified().filter(|_| !names.components.contains(target));
        let (project, name) = elsewhere.unwrap_or((&names.project, target));
        let theories = projects.entry(project).or_default();
        theories.extend((!theories.contains(&name)).then_some(name));
    }
    let group = |(project, theories): (&str, Vec<&str>)| {
        let reference = |name| {
            let handle =
                format!("/{project}/{name}.dtf|org.eventb.theory.core.deployedTheoryRoot#{name}");
            Element::core(kind).with(kind, &handle)
        };
        let children = theories.into_iter().map(reference).collect();
        Element { children, ..Element::core(group).with(group, &format!("/{project}")) }
    };
    projects.into_iter().map(group).collect()
}

impl Translator<'_> {
    pub(super) fn theory(&mut self, header: &Header, spans: &Spans) -> Element {
        let definitions = &header.definitions;
        let mut root = self.comments.annotate(Element::core("theoryRoot"), spans.range);
        // Rodin reads the rules after what they speak of.
        let mut carried = std::mem::take(&mut root.children);
        let children = &mut root.children;
        let imports = header.imports.iter();
        children.extend(references(["importTheoryProject", "importTheory"], imports, self.project));
        let mut parameters = definitions.type_parameters.clone();
        for word in definitions.datatypes.iter().flat_map(|datatype| &datatype.parameters) {
            parameters
                .extend(parameters.iter().all(|own| own.text != word.text).then(|| word.clone()));
        }
        children.extend(self.names("typeParameter", &parameters, spans));
        children.extend(definitions.datatypes.iter().map(|own| self.datatype(own, spans)));

        let mut block = Element::core("axiomaticDefinitionsBlock").with("label", "xdb1");
        block.children = self.names("axiomaticTypeDefinition", &header.sets, spans);
        for operator in &definitions.operators {
            let element = self.operator(operator, spans);
            if element.kind() == Some("newOperatorDefinition") {
                children.push(element);
                continue;
            }
            let axiom = defining_axiom(&element).map(|axiom| {
                let label = format!("{}.definition", operator.name.text);
                Element::core("axiomaticDefinitionAxiom")
                    .with("label", &label)
                    .with("predicate", &axiom)
            });
            block.children.extend([element].into_iter().chain(axiom));
        }
        let mut theorems = Vec::new();
        let statements =
            self.labelled("axiomaticDefinitionAxiom", "predicate", &header.predicates, spans);
        for (mut element, item) in statements.into_iter().zip(&header.predicates) {
            if item.theorem {
                element.tag = format!("{CORE}theorem");
                element.attributes.retain(|(name, _)| *name != element.tag);
                theorems.push(element);
            } else {
                block.children.push(element);
            }
        }
        children.extend((!block.children.is_empty()).then_some(block));
        children.append(&mut theorems);
        children.append(&mut carried);
        root
    }

    fn node_at(&self, range: TextRange) -> Option<SyntaxNode> {
        let element = self.file.covering_element(range);
        element.as_node().cloned().or_else(|| element.parent())
    }

    fn text_of(&mut self, formula: &Formula, spans: &Spans) -> String {
        let text =
            self.node_at(spans.of(formula.id)).map(|node| to_rodin(&node, &self.project.words));
        text.and_then(|text| text.map_err(|error| self.errors.push(error)).ok()).unwrap_or_default()
    }

    /// An element with the comments of the clause that holds `range`.
    fn clause(&self, kind: &str, range: TextRange) -> Element {
        let clause =
            self.node_at(range).and_then(|it| it.ancestors().find(|it| it.kind() == K::Clause));
        self.comments.annotate(Element::core(kind), clause.map_or(range, |it| it.text_range()))
    }

    fn arguments(
        &mut self,
        kind: &str,
        attribute: &str,
        all: &[Argument],
        spans: &Spans,
    ) -> Vec<Element> {
        let argument = |argument: &Argument| {
            let set = self.text_of(&argument.set, spans);
            self.name(kind, &argument.name, spans).with(attribute, &set)
        };
        all.iter().map(argument).collect()
    }

    fn datatype(&mut self, datatype: &Datatype, spans: &Spans) -> Element {
        let element = self.name("datatypeDefinition", &datatype.name, spans);
        let mut element = self.comments.annotate(element, spans.of(datatype.id));
        let parameter = |word: &Word| Element::core("typeArgument").with("givenType", &word.text);
        element.children.extend(datatype.parameters.iter().map(parameter));
        for constructor in &datatype.constructors {
            let mut own = self.name("datatypeConstructor", &constructor.name, spans);
            own.children =
                self.arguments("constructorArgument", "type", &constructor.arguments, spans);
            element.children.push(self.comments.annotate(own, spans.of(constructor.id)));
        }
        element
    }

    fn operator(&mut self, operator: &Operator, spans: &Spans) -> Element {
        let is_axiomatic = operator.body == Body::Axiomatic || operator.variant.is_some();
        let kind =
            if is_axiomatic { "axiomaticOperatorDefinition" } else { "newOperatorDefinition" };
        let name_range = spans.of(operator.name.id);
        self.errors.extend(self.project.words.check(&operator.name.text, name_range).err());
        let element = Element::core(kind)
            .with("label", &operator.name.text)
            .with("associative", &operator.associative.to_string())
            .with("commutative", &operator.commutative.to_string())
            .with("formulaType", &(!operator.is_predicate).to_string())
            .with("notationType", if operator.infix { "INFIX" } else { "PREFIX" });
        let mut element = self.comments.annotate(element, spans.of(operator.id));
        match operator.result.as_ref().map(|result| self.text_of(result, spans)) {
            Some(result) => {
                element.set(&format!("{OWN}type"), &result);
                element = if is_axiomatic { element.with("type", &result) } else { element };
            }
            None if is_axiomatic && !operator.is_predicate => {
                let message = "Rodin needs the type of this operator's result: add `: TYPE`";
                self.errors.push(cannot_export(name_range, message));
            }
            None => {}
        }
        element.children.extend(self.arguments(
            "operatorArgument",
            "expression",
            &operator.arguments,
            spans,
        ));
        for condition in &operator.conditions {
            let own = self.clause("operatorWDcondition", spans.of(condition.id));
            element.children.push(own.with("predicate", &self.text_of(condition, spans)));
        }
        match (&operator.body, &operator.variant) {
            (Body::Axiomatic, _) => {}
            (Body::Direct(body), Some(variant)) => {
                element.set(&format!("{OWN}variant"), &self.text_of(variant, spans));
                element.set(&format!("{OWN}definition"), &self.text_of(body, spans));
            }
            (Body::Direct(body), None) => {
                let own = self.clause("directOperatorDefinition", spans.of(body.id));
                element.children.push(own.with("formula", &self.text_of(body, spans)));
            }
            (Body::Cases(on, cases), _) => {
                let own = self.clause("recursiveOperatorDefinition", spans.of(on.id));
                let mut own = own.with("inductiveArgument", &on.text);
                for case in cases {
                    let names: Vec<&str> =
                        case.names.iter().map(|word| word.text.as_str()).collect();
                    let pattern = match &names[..] {
                        [] => case.constructor.text.to_string(),
                        _ => format!("{}({})", case.constructor.text, names.join(", ")),
                    };
                    let written = self.clause("recursiveDefinitionCase", spans.of(case.id));
                    let formula = self.text_of(&case.formula, spans);
                    own.children
                        .push(written.with("expression", &pattern).with("formula", &formula));
                }
                element.children.push(own);
            }
        }
        element
    }
}
