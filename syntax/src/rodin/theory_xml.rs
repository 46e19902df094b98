//! The Theory plug-in's files, brought to one plain form and back.
//!
//! In the plain form the plug-in's elements and attributes have Event-B's own prefix, so they are
//! read and written as a context's are. Proof rules keep theirs, and so are carried along unread.

use super::xml::Element;
use super::{CONFIGURATION, CORE, OWN};

pub(super) const THEORY: &str = "org.eventb.theory.core.";
pub(super) const RULES: &str = "org.eventb.theory.core.proofRulesBlock";
const SOURCE_CONFIGURATION: &str = "org.eventb.theory.core.thy";
const PATH_CONFIGURATION: &str = "org.eventb.theory.core.tul";

/// The attributes that the plug-in defines. The others are Event-B's own.
const ATTRIBUTES: [&str; 12] = [
    "associative",
    "availableTheory",
    "availableTheoryProject",
    "commutative",
    "formula",
    "formulaType",
    "givenType",
    "importTheory",
    "importTheoryProject",
    "inductiveArgument",
    "notationType",
    "type",
];

/// The elements that only group others.
const GROUPS: [&str; 3] =
    ["importTheoryProject", "availableTheoryProject", "axiomaticDefinitionsBlock"];

/// A `.tuf`, `.dtf` or `.tul` in plain form, with the root `theoryRoot`. Any other root is left as it is.
pub(super) fn plain(mut root: Element) -> Element {
    match root.tag.strip_prefix(THEORY) {
        Some("theoryRoot" | "theoryLanguageRoot") => {}
        Some("deployedTheoryRoot") => {
            root.attributes.clear();
            as_source(&mut root);
        }
        _ => return root,
    }
    let is_usual = |value: &str| [SOURCE_CONFIGURATION, PATH_CONFIGURATION].contains(&value);
    root.attributes.retain(|(name, value)| name != CONFIGURATION || !is_usual(value));
    with_core_prefix(&mut root);
    root.tag = format!("{CORE}theoryRoot");
    for mut child in std::mem::take(&mut root.children) {
        if !child.kind().is_some_and(|kind| GROUPS.contains(&kind)) {
            root.children.push(child);
            continue;
        }
        // Internal names differ only within one parent.
        for member in child.children.iter_mut().filter(|member| member.kind().is_some()) {
            member.attributes.retain(|(name, _)| name != "name");
        }
        root.children.append(&mut child.children);
    }
    root.children.iter_mut().for_each(simplify);
    restore_variants(&mut root);
    root
}

pub(super) fn holds_rules(element: &Element) -> bool {
    element.tag == RULES && element.children.iter().any(|child| child.tag.ends_with("Rule"))
}

fn with_core_prefix(element: &mut Element) {
    let Some(kind) = element.tag.strip_prefix(THEORY).filter(|_| element.tag != RULES) else {
        return;
    };
    element.tag = format!("{CORE}{kind}");
    for (name, _) in &mut element.attributes {
        if let Some(own) = name.strip_prefix(THEORY) {
            *name = format!("{CORE}{own}");
        }
    }
    element.children.iter_mut().for_each(with_core_prefix);
}

fn simplify(element: &mut Element) {
    let kind = match element.kind() {
        Some("importTheory" | "availableTheory" | "useTheory") => {
            let reference =
                ["importTheory", "availableTheory", "scTarget"].map(|it| element.get(it));
            let target = reference.into_iter().flatten().next().map(qualified_name);
            element.set(&format!("{CORE}target"), &target.unwrap_or_default());
            "importTheory"
        }
        Some("axiomaticDefinitionAxiom") => "axiom",
        _ => return,
    };
    element.tag = format!("{CORE}{kind}");
}

/// `Project.Name` for `/Project/Name.dtf|…`.
fn qualified_name(reference: &str) -> String {
    let path = reference.split('|').next().unwrap_or_default();
    let (project, file) = path.rsplit_once('/').unwrap_or(("", path));
    let name = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    match project.trim_start_matches('/') {
        project if project.is_empty() || name.is_empty() => name.to_owned(),
        project => format!("{project}.{name}"),
    }
}

/// Turns the children of an element of a deployed theory into those of its source. What the
/// plug-in generated from definitions is left out, and so is the checked form of other plug-ins.
fn as_source(parent: &mut Element) {
    parent.children.retain(|child| {
        child.tag.starts_with(THEORY)
            && child.get("generated") != Some("true")
            && child
                .attribute("name")
                .is_none_or(|name| name != "generatedBlock" || child.get("label").is_some())
    });
    for child in &mut parent.children {
        let Some(kind) = child.tag[THEORY.len()..].strip_prefix("sc") else { continue };
        let kind = match kind.split_at_checked(1) {
            _ if kind == "Metavariable" => "metaVariable".to_owned(),
            Some((first, rest)) => first.to_lowercase() + rest,
            None => continue,
        };
        child.tag = format!("{THEORY}{kind}");
        let unread = [format!("{CORE}source"), format!("{CORE}accurate")];
        child.attributes.retain(|(name, _)| !unread.contains(name));
        if child.get("label").is_none() {
            let name = child.attribute("name").unwrap_or_default().to_owned();
            child.set(&format!("{CORE}identifier"), &name);
        }
        as_source(child);
        if kind.ends_with("OperatorDefinition") {
            let condition = child.get("predicate").filter(|condition| *condition != "⊤");
            let tag = format!("{THEORY}operatorWDcondition");
            let element = Element { tag, position: child.position, ..Element::default() };
            child.children.extend(condition.map(|it| element.with("predicate", it)));
            let result = child.attribute(&format!("{THEORY}type")).map(str::to_owned);
            result.iter().for_each(|ty| child.set(&format!("{OWN}type"), ty));
        }
    }
}

/// Rodin has no recursion by a variant. Such an operator is exported as an axiomatic one with this
/// axiom, and keeps its variant and definition in attributes that Rodin ignores.
pub(super) fn defining_axiom(operator: &Element) -> Option<String> {
    let (name, body) = (operator.get("label")?, operator.attribute(&format!("{OWN}definition"))?);
    let (mut names, mut conditions) = (Vec::new(), Vec::new());
    for argument in operator.all(&["operatorArgument"]) {
        names.push(argument.get("identifier")?);
        conditions.push(format!(
            "{} ∈ ({})",
            argument.get("identifier")?,
            argument.get("expression")?
        ));
    }
    for condition in operator.all(&["operatorWDcondition"]) {
        conditions.push(format!("({})", condition.get("predicate")?));
    }
    let call = match (operator.get("notationType"), &names[..]) {
        (_, []) => return None,
        (Some("INFIX"), [left, right]) => format!("({left} {name} {right})"),
        _ => format!("{name}({})", names.join(", ")),
    };
    let sign = if operator.get("formulaType") == Some("true") { "=" } else { "⇔" };
    Some(format!("∀{}·{} ⇒ ({call} {sign} ({body}))", names.join(", "), conditions.join(" ∧ ")))
}

/// An operator whose axiom was changed in Rodin stays axiomatic.
fn restore_variants(root: &mut Element) {
    let mut restored = Vec::new();
    for (index, operator) in root.children.iter().enumerate() {
        let Some(axiom) = defining_axiom(operator) else { continue };
        let is_it =
            |own: &Element| own.kind() == Some("axiom") && own.get("predicate") == Some(&axiom);
        restored.extend(root.children.iter().position(is_it).map(|axiom| (index, axiom)));
    }
    for &(index, _) in &restored {
        let operator = &mut root.children[index];
        let body = operator.attribute(&format!("{OWN}definition")).unwrap_or_default();
        let mut definition = Element::core("directOperatorDefinition").with("formula", body);
        definition.position = operator.position;
        operator.children.push(definition);
        operator.tag = format!("{CORE}newOperatorDefinition");
    }
    let mut indices = 0..;
    root.children
        .retain(|_| indices.next().is_none_or(|at| restored.iter().all(|own| own.1 != at)));
}

/// The reverse of [`plain`], for an element whose children are already grouped.
pub(super) fn with_theory_prefix(element: &mut Element) {
    let Some(kind) = element.kind() else { return };
    let configuration = match kind {
        "theoryRoot" => Some(SOURCE_CONFIGURATION),
        "theoryLanguageRoot" => Some(PATH_CONFIGURATION),
        _ => None,
    };
    element.tag = format!("{THEORY}{kind}");
    if let Some(usual) = configuration.filter(|_| element.attribute(CONFIGURATION).is_none()) {
        element.set(CONFIGURATION, usual);
    }
    for (name, _) in &mut element.attributes {
        if let Some(own) = name.strip_prefix(CORE).filter(|own| ATTRIBUTES.contains(own)) {
            *name = format!("{THEORY}{own}");
        }
    }
    element.children.iter_mut().for_each(with_theory_prefix);
}
