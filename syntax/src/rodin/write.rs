//! Text to the files of a Rodin project.

mod names;
mod theory;

use rowan::Direction;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use text_size::TextRange;

use self::names::{ProjectNames, Reserved, reserved_by};
use super::comments::{Comments, section_keyword};
use super::print::{cannot_export, to_rodin};
use super::theory_xml::with_theory_prefix;
use super::xml::{Element, escape};
use super::{
    CONFIGURATION, DEFAULT_CONFIGURATION, File, HINTS, INITIALISATION, PROPERTIES,
    is_safe_file_name,
};
use crate::encoding::lines;
use crate::items::{
    Component, ComponentKind, ComponentSpans, Convergence, Event, Labelled, NodeId, Spans, Word,
};
use crate::parser::keywords::Keyword;
use crate::{Parse, SyntaxError, SyntaxKind as K, SyntaxNode, name_text};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteError {
    /// Which of the texts it is in.
    pub text: usize,
    pub error: SyntaxError,
}

/// A component on its way to a file, or the properties of one.
struct Part {
    text: usize,
    name: SmolStr,
    name_range: TextRange,
    kind: ComponentKind,
    root: Element,
    properties: Vec<String>,
    hints: Vec<String>,
}

impl Part {
    /// Whether it is stored in the file of the component that it names.
    fn is_apart(&self) -> bool {
        matches!(self.kind, ComponentKind::Properties | ComponentKind::Hints)
    }
}

/// The `.project` file and a file for each component of `texts`, with a theory path if a context or
/// a machine imports a theory.
pub fn write(project: &str, texts: &[&str]) -> Result<Vec<File>, Vec<WriteError>> {
    let (mut parts, mut errors) = (Vec::new(), Vec::new());
    let parses: Vec<Parse> = texts.iter().map(|text| crate::parse(text)).collect();
    let headers = || parses.iter().flat_map(Parse::components).map(|component| &component.header);
    let headers = || headers().map(|header| &**header);
    let names = ProjectNames::new(project, headers());
    let models = headers().filter(|header| header.kind != ComponentKind::Theory);
    let on_path: Vec<&Word> = models.flat_map(|header| &header.imports).collect();
    let reserved = reserved_by(&on_path, &headers().collect::<Vec<_>>(), &names);
    for (index, parse) in parses.iter().enumerate() {
        match translate(index, parse.clone(), &names, &reserved) {
            Ok(found) => parts.extend(found),
            Err(found) => {
                errors.extend(found.into_iter().map(|error| WriteError { text: index, error }))
            }
        }
    }
    if errors.is_empty() {
        errors = name_errors(&parts);
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let (apart, components): (Vec<_>, Vec<_>) = parts.into_iter().partition(Part::is_apart);
    let mut files = vec![project_file(project)];
    for mut part in components {
        let more = apart.iter().filter(|other| other.name == part.name);
        part.hints.extend(more.clone().flat_map(|other| other.hints.iter().cloned()));
        part.properties.extend(more.flat_map(|other| other.properties.iter().cloned()));
        files.push(component_file(part));
    }
    if !on_path.is_empty() {
        let kinds = ["availableTheoryProject", "availableTheory"];
        let children = theory::references(kinds, on_path.into_iter(), &names);
        let root = Element { children, ..Element::core("theoryLanguageRoot") };
        files.push(xml_file("TheoryPath.tul".into(), root));
    }
    Ok(files)
}

fn name_errors(parts: &[Part]) -> Vec<WriteError> {
    let machines = parts.iter().filter(|part| part.kind == ComponentKind::Machine);
    let machines: FxHashSet<_> = machines.map(|part| &part.name).collect();
    let mut taken = FxHashSet::default();
    let check = |part: &Part| {
        let name = &part.name;
        let message = match part.kind {
            ComponentKind::Properties if machines.contains(name) => return None,
            ComponentKind::Properties => {
                format!("machine `{name}` is not among the files to export")
            }
            ComponentKind::Hints if parts.iter().any(|it| it.name == *name && !it.is_apart()) => {
                return None;
            }
            ComponentKind::Hints => format!("`{name}` is not among the files to export"),
            _ if !is_safe_file_name(&format!("{name}.bum")) => {
                format!("`{name}` cannot be the name of a file")
            }
            _ if taken.insert(name.to_lowercase()) => return None,
            _ => format!(
                "another component is also called `{name}`, and each needs a file of its own"
            ),
        };
        Some(WriteError { text: part.text, error: cannot_export(part.name_range, message) })
    };
    parts.iter().filter_map(check).collect()
}

fn component_file(mut part: Part) -> File {
    if !part.hints.is_empty() {
        part.root.set(HINTS, &part.hints.join("\n"));
    }
    let (extension, version) = match part.kind {
        ComponentKind::Theory => return xml_file(format!("{}.tuf", part.name), part.root),
        ComponentKind::Context => ("buc", "3"),
        _ => ("bum", "5"),
    };
    if part.root.attribute(CONFIGURATION).is_none() {
        part.root.set(CONFIGURATION, DEFAULT_CONFIGURATION);
    }
    if !part.properties.is_empty() {
        part.root.set(PROPERTIES, &part.properties.join("\n"));
    }
    part.root.set("version", version);
    xml_file(format!("{}.{extension}", part.name), part.root)
}

fn xml_file(path: String, mut root: Element) -> File {
    name_children(&mut root);
    if super::is_theory_file(&path) {
        with_theory_prefix(&mut root);
    }
    let mut xml = DECLARATION.to_owned();
    root.print(&mut xml, "\n");
    File { path, bytes: xml.into_bytes() }
}

/// Rodin tells the children of an element apart by a name that no user sees.
fn name_children(parent: &mut Element) {
    let taken: FxHashSet<String> = parent
        .children
        .iter()
        .filter_map(|child| child.attribute("name"))
        .map(Into::into)
        .collect();
    let fresh = (1..).map(|number| format!("e{number}")).filter(|name| !taken.contains(name));
    for (child, name) in
        parent.children.iter_mut().filter(|child| child.kind().is_some()).zip(fresh)
    {
        child.attributes.insert(0, ("name".into(), name));
        name_children(child);
    }
}

fn project_file(name: &str) -> File {
    let xml = format!(
        "{DECLARATION}<projectDescription>
\t<name>{}</name>
\t<comment></comment>
\t<projects/>
\t<buildSpec>
\t\t<buildCommand>
\t\t\t<name>org.rodinp.core.rodinbuilder</name>
\t\t\t<arguments/>
\t\t</buildCommand>
\t</buildSpec>
\t<natures>
\t\t<nature>org.rodinp.core.rodinnature</nature>
\t</natures>
</projectDescription>
",
        escape(name)
    );
    File { path: ".project".into(), bytes: xml.into_bytes() }
}

fn translate(
    index: usize,
    parse: Parse,
    names: &ProjectNames,
    reserved: &Reserved,
) -> Result<Vec<Part>, Vec<SyntaxError>> {
    let parse = parse.faultless()?;
    let file = parse.syntax();
    let elements = file
        .descendants()
        .filter(|node| matches!(node.kind(), K::Labelled | K::Action | K::Implied));
    let mut translator = Translator {
        text: parse.text(),
        file: &file,
        project: names,
        reserved,
        comments: Comments::of(&file),
        elements: elements.map(|node| (node.text_range(), node)).collect(),
        errors: Vec::new(),
    };
    let components = parse.components().iter().zip(parse.source_map()).zip(file.children());
    let parts = components.map(|((component, spans), node)| Part {
        text: index,
        name: component.header.name.text.clone(),
        name_range: spans.header.of(component.header.name.id),
        kind: component.header.kind,
        root: translator.component(component, spans),
        properties: translator.properties(&node),
        hints: translator.hints(&node),
    });
    let parts = parts.collect();
    if translator.errors.is_empty() { Ok(parts) } else { Err(translator.errors) }
}

struct Translator<'t> {
    text: &'t str,
    file: &'t SyntaxNode,
    project: &'t ProjectNames,
    reserved: &'t Reserved,
    comments: Comments,
    elements: FxHashMap<TextRange, SyntaxNode>,
    errors: Vec<SyntaxError>,
}

fn target(kind: &str, name: &str) -> Element {
    Element::core(kind).with("target", name)
}

impl Translator<'_> {
    fn component(&mut self, component: &Component, spans: &ComponentSpans) -> Element {
        let header = &component.header;
        let (file, parent, name, predicate) = match header.kind {
            ComponentKind::Theory => return self.theory(header, &spans.header),
            ComponentKind::Context => ("contextFile", "extendsContext", "constant", "axiom"),
            _ => ("machineFile", "refinesMachine", "variable", "invariant"),
        };
        self.errors.extend(header.includes.iter().map(|inclusion| {
            let message =
                "Rodin's files cannot hold `includes`; keep this machine as CamilleX text";
            cannot_export(spans.header.of(inclusion.machine.id), message)
        }));
        self.refuse_reserved(header.sets.iter().chain(&header.names), &spans.header);
        let mut root = self.comments.annotate(Element::core(file), spans.header.range);
        let children = &mut root.children;
        for (kind, links) in [(parent, &header.parents), ("seesContext", &header.sees)] {
            children.extend(links.iter().map(|link| target(kind, self.project.target(link))));
        }
        children.extend(self.names("carrierSet", &header.sets, &spans.header));
        children.extend(self.names(name, &header.names, &spans.header));
        children.extend(self.labelled(predicate, "predicate", &header.predicates, &spans.header));
        children.extend(self.labelled("variant", "expression", &header.variants, &spans.header));
        children.extend(
            component
                .events
                .iter()
                .zip(&spans.events)
                .map(|(event, spans)| self.event(event, spans)),
        );
        root
    }

    fn event(&mut self, event: &Event, spans: &Spans) -> Element {
        let convergence = match event.convergence {
            Convergence::Ordinary => "0",
            Convergence::Convergent => "1",
            Convergence::Anticipated => "2",
        };
        let element = Element::core("event")
            .with("convergence", convergence)
            .with("extended", &event.extended.to_string())
            .with("label", &event.name.text);
        let mut element = self.comments.annotate(element, spans.range);
        let children = &mut element.children;
        // In Rodin it goes without saying, and saying it draws a warning.
        let implied = event.name.text == INITIALISATION
            && matches!(&event.refines[..], [target] if target.text == INITIALISATION);
        let refined = event.refines.iter().filter(|_| !implied);
        children.extend(refined.map(|name| target("refinesEvent", &name.text)));
        self.refuse_reserved(event.parameters.iter(), spans);
        children.extend(self.names("parameter", &event.parameters, spans));
        children.extend(self.labelled("guard", "predicate", &event.guards, spans));
        children.extend(self.labelled("witness", "predicate", &event.witnesses, spans));
        for action in &event.actions {
            children.push(self.formula(
                "action",
                "assignment",
                action.label.as_ref(),
                action.id,
                spans,
            ));
        }
        element
    }

    fn names(&mut self, kind: &str, names: &[Word], spans: &Spans) -> Vec<Element> {
        let element = |name: &Word| {
            let element = self.name(kind, name, spans);
            self.comments.annotate(element, spans.of(name.id))
        };
        names.iter().map(element).collect()
    }

    fn name(&mut self, kind: &str, name: &Word, spans: &Spans) -> Element {
        self.errors.extend(self.project.words.check(&name.text, spans.of(name.id)).err());
        Element::core(kind).with("identifier", &name.text)
    }

    fn refuse_reserved<'w>(&mut self, names: impl Iterator<Item = &'w Word>, spans: &Spans) {
        for Word { text, id } in names {
            self.errors.extend(self.reserved.get(text).map(|theory| {
                let message = format!(
                    "in Rodin the theory `{theory}` is in sight of the whole project, and takes the name `{text}`"
                );
                cannot_export(spans.of(*id), message)
            }));
        }
    }

    fn labelled(
        &mut self,
        kind: &str,
        attribute: &str,
        list: &[Labelled],
        spans: &Spans,
    ) -> Vec<Element> {
        let element = |item: &Labelled| {
            let element = self.formula(kind, attribute, item.label.as_ref(), item.id, spans);
            if item.theorem { element.with("theorem", "true") } else { element }
        };
        list.iter().map(element).collect()
    }

    fn formula(
        &mut self,
        kind: &str,
        attribute: &str,
        label: Option<&Word>,
        id: NodeId,
        spans: &Spans,
    ) -> Element {
        let mut element = Element::core(kind);
        if let Some(label) = label {
            element = element.with("label", &label.text);
        }
        let Some(node) = self.elements.get(&spans.of(id)) else { return element };
        match to_rodin(node, &self.project.words) {
            Ok(formula) if node.kind() == K::Implied => {
                let formula =
                    if kind == "action" { formula.replacen('=', "≔", 1) } else { formula };
                let mut before = node.siblings(Direction::Prev);
                let name = before.find(|node| node.kind() == K::Name).map(|it| it.to_string());
                let name = name_text(&name.unwrap_or_default());
                element = element.with(attribute, &format!("{name} {formula}"));
            }
            Ok(formula) => element = element.with(attribute, &formula),
            Err(error) => self.errors.push(error),
        }
        self.comments.annotate(element, spans.of(id))
    }

    /// The text of each property of a component, with the comments round it.
    fn properties(&self, component: &SyntaxNode) -> Vec<String> {
        let holds_properties = |node: &SyntaxNode| {
            node.kind() == K::PropertiesOf || section_keyword(node) == Some(Keyword::Properties)
        };
        let mut texts = Vec::new();
        for list in component.children().chain([component.clone()]).filter(holds_properties) {
            let comments = self.comments.at(list.text_range()).iter();
            texts.extend(comments.map(|comment| self.indented(comment.text_range())));
            for property in list.children().filter(|node| node.kind() == K::Property) {
                texts.extend(
                    self.pieces(property.text_range())
                        .into_iter()
                        .map(|piece| self.indented(piece)),
                );
            }
        }
        texts
    }

    /// The text of each hint of a `hints of`, and of each comment between them.
    fn hints(&self, list: &SyntaxNode) -> Vec<String> {
        let hints = list.children().filter(|node| node.kind() == K::Hint);
        let mut pieces: Vec<TextRange> = hints.map(|hint| hint.text_range()).collect();
        let comments = self.comments.at(list.text_range()).iter();
        for comment in comments.filter(|_| list.kind() == K::HintsOf).map(|it| it.text_range()) {
            let is_beside = |piece: &&mut TextRange| {
                let between = self.text.get(piece.end().into()..comment.start().into());
                piece.contains_range(comment)
                    || between.is_some_and(|between| between.trim_matches([' ', '\t']).is_empty())
            };
            match pieces.iter_mut().find(is_beside) {
                Some(piece) => *piece = piece.cover(comment),
                None => pieces.push(comment),
            }
        }
        pieces.sort_by_key(|piece| piece.start());
        pieces.into_iter().map(|piece| self.indented(piece)).collect()
    }

    /// A property, with any comment that ends its line, and its other comments, in order.
    fn pieces(&self, mut property: TextRange) -> Vec<TextRange> {
        let mut pieces = Vec::new();
        for comment in self.comments.at(property).iter().map(|comment| comment.text_range()) {
            let between = self.text.get(property.end().into()..comment.start().into());
            if between.is_some_and(|between| between.trim_matches([' ', '\t']).is_empty()) {
                property = property.cover(comment);
            } else if !property.contains_range(comment) {
                pieces.push(comment);
            }
        }
        pieces.push(property);
        pieces.sort_by_key(|piece| piece.start());
        pieces
    }

    fn indented(&self, range: TextRange) -> String {
        let text = &self.text[range];
        // A string is a comment only before an element, where this may no longer stand.
        let start = if text.starts_with('"') { "  // " } else { "  " };
        let joint = if text.starts_with('"') { "\n  // " } else { "\n" };
        format!("{start}{}", lines(text).collect::<Vec<_>>().join(joint))
    }
}
