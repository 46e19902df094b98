//! Reports for a person at a terminal.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use eventb_engine::{
    ComponentReport, Depth, Diagnostic, FileReport, ObligationStatus, PropertyReport,
    PropertyStatus, Reachability, Severity, explain, with_line_feeds,
};
use eventb_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{NO_COMPONENT, assumed};
use super::interim::Interim;

/// A longer line is not quoted. It may hold thousands of errors, and each would have to lay it out.
const LONGEST_QUOTED_LINE: u32 = 2000;
/// The summary counts further names without giving them.
const MOST_NAMES: usize = 8;

/// Whether standard output takes colour. `NO_COLOR` and `CLICOLOR_FORCE` have their say.
fn is_coloured() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != ColorChoice::Never
}

/// Whether a diagnostic is an error or a warning that belongs on standard output.
pub(super) fn is_shown(found: &Diagnostic) -> bool {
    found.severity != Severity::Info && found.code != NO_COMPONENT
}

/// The errors and warnings that have not been printed, a line for each property, and the totals.
pub(super) fn render(reports: &[FileReport], depth: Depth, interim: &Interim<'_>) -> String {
    let mut text = diagnostics_where(reports, |file, found| {
        is_shown(found) && !interim.has_printed(file, found)
    });
    if depth > Depth::Obligations {
        text += &invariants(reports);
        text += &properties(reports);
    }
    text + &totals(reports, depth)
}

/// The clauses that came closest, for each property that a search did not prove.
pub(super) fn best_candidates(reports: &[FileReport]) -> String {
    diagnostics(reports, |found| found.code == "best-candidate")
}

/// A line for each property that `fix` would prove.
pub(super) fn fixes(reports: &[FileReport]) -> String {
    let components = reports.iter().flat_map(|file| &file.components);
    let line = |own: &PropertyReport| {
        let line = format!("`fix` would prove `{}`: {}", own.label, own.fix.as_ref()?.fix.title);
        Some(sanitised(&line) + "\n\n")
    };
    components.flat_map(|component| &component.properties).filter_map(line).collect()
}

pub(super) fn diagnostics(reports: &[FileReport], wanted: impl Fn(&Diagnostic) -> bool) -> String {
    diagnostics_where(reports, |_, found| wanted(found))
}

pub(super) fn diagnostics_where(
    reports: &[FileReport],
    wanted: impl Fn(&FileReport, &Diagnostic) -> bool,
) -> String {
    let renderer = if is_coloured() { Renderer::styled() } else { Renderer::plain() };
    let mut text = String::new();
    for file in reports {
        let source = with_line_feeds(file.source.text());
        for diagnostic in file.diagnostics.iter().filter(|diagnostic| wanted(file, diagnostic)) {
            let _ = writeln!(text, "{}\n", renderer.render(&[group(file, &source, diagnostic)]));
        }
    }
    text
}

fn group<'a>(file: &'a FileReport, source: &'a str, diagnostic: &'a Diagnostic) -> Group<'a> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let place = file.source.place(diagnostic.range.start());
    let (title, rest) = diagnostic.message.split_once('\n').unwrap_or((&diagnostic.message, ""));
    let mut group = Group::with_title(level.primary_title(place.prefix(title)).id(diagnostic.code));
    let path = file.path.display().to_string();
    let is_quotable = |range: TextRange| {
        [range.start(), range.end()].into_iter().all(|offset| {
            let line = file.source.lines().line(file.source.line_and_column(offset, None).0);
            line.is_none_or(|line| line.len() <= LONGEST_QUOTED_LINE.into())
        })
    };
    if file.source.is_text() && is_quotable(diagnostic.range) {
        let related = diagnostic.related.iter();
        let related =
            related.filter(|related| related.path == file.path && is_quotable(related.range));
        let whole =
            related.clone().fold(diagnostic.range, |whole, related| whole.cover(related.range));
        let (line, start, excerpt) = lines_around(file, source, whole);
        let span =
            |range: TextRange| usize::from(range.start()) - start..usize::from(range.end()) - start;
        let snippet = Snippet::source(excerpt).line_start(line).path(path);
        let context = related.map(|related| {
            AnnotationKind::Context.span(span(related.range)).label(&related.message)
        });
        group = group.element(
            snippet
                .annotation(AnnotationKind::Primary.span(span(diagnostic.range)))
                .annotations(context),
        );
    } else {
        group = group.element(
            Origin::path(path).line(place.line as usize).char_column(place.column as usize),
        );
    }
    if !rest.is_empty() {
        group = group.element(Level::NOTE.message(sanitised(rest)));
    }
    group.elements(diagnostic.fix.iter().map(|fix| Level::HELP.message(sanitised(&fix.title))))
}

/// The whole lines that hold `range`, with the number and the offset of the first.
fn lines_around<'a>(
    file: &FileReport,
    source: &'a str,
    range: TextRange,
) -> (usize, usize, &'a str) {
    let start = source[..range.start().into()].rfind('\n').map_or(0, |end| end + 1);
    let end = usize::from(range.end());
    let end = source[end..].find('\n').map_or(source.len(), |rest| end + rest + 1);
    (file.source.place(range.start()).line as usize, start, &source[start..end])
}

/// A label may hold any character, and must not be able to steer the terminal.
pub(super) fn sanitised(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

pub(super) fn shown(path: &Path) -> String {
    sanitised(&path.display().to_string())
}

fn styled(text: &str, colour: AnsiColor) -> String {
    let style = if is_coloured() {
        Style::new().fg_color(Some(colour.into())).bold()
    } else {
        Style::new()
    };
    format!("{style}{text}{style:#}")
}

pub(super) fn property_line(component: &str, property: &PropertyReport, place: &str) -> String {
    let colour = match property.status {
        PropertyStatus::Proved | PropertyStatus::Checked => AnsiColor::Green,
        PropertyStatus::Refuted | PropertyStatus::Error => AnsiColor::Red,
        _ => AnsiColor::Yellow,
    };
    let rule = property
        .derivation
        .as_ref()
        .filter(|derivation| derivation.is_complete())
        .and_then(|derivation| derivation.rule());
    let how = match (property.status, rule) {
        (PropertyStatus::Proved | PropertyStatus::Conditional, Some(rule)) => {
            format!(" (by {rule})")
        }
        (PropertyStatus::Checked, _) => " (on every trace)".to_owned(),
        _ => String::new(),
    };
    let status = styled(&format!("{:>11}", property.status.name()), colour);
    let grounds = property.rests_on.iter().filter(|grounds| !grounds.is_empty());
    let grounds: String = grounds.map(|grounds| format!("{:14}rests on {grounds}\n", "")).collect();
    let why = property.exploration_stopped().filter(|_| property.status == PropertyStatus::Open);
    let why = why.map(|why| format!("{:14}{why}\n", "")).unwrap_or_default();
    format!(
        "{status} {}",
        sanitised(&format!("{component}.{}{how}{place}\n{grounds}{why}", property.label))
    )
}

/// A line for each unproved invariant that no trace was found against. The others have a warning.
fn invariants(reports: &[FileReport]) -> String {
    let mut text = String::new();
    for component in reports.iter().flat_map(|file| &file.components) {
        let all = component.invariants.iter();
        for invariant in all.filter(|own| !matches!(own.reachability, Reachability::Violated(_))) {
            let _ = writeln!(text, "{}: {}", component.model.name, explain::invariant(invariant));
        }
    }
    if text.is_empty() { text } else { sanitised(&text) + "\n" }
}

/// Machines that share a name are told apart by their files.
fn properties(reports: &[FileReport]) -> String {
    let components = || reports.iter().flat_map(|file| &file.components);
    let mut homes = FxHashMap::<&str, FxHashSet<&Path>>::default();
    for model in components().map(|own| &own.model).filter(|own| !own.kind.is_static()) {
        homes.entry(&model.name).or_default().insert(&model.subject().path);
    }
    let mut text = String::new();
    for component in components() {
        let model = &component.model;
        let has_namesake = homes.get(model.name.as_str()).is_some_and(|paths| paths.len() > 1);
        let place =
            if has_namesake { format!(" in {}", shown(&model.path)) } else { String::new() };
        text.extend(component.properties.iter().map(|own| property_line(&model.name, own, &place)));
    }
    if text.is_empty() { text } else { text + "\n" }
}

/// What a run without `--strict` took on trust.
pub(super) fn assumptions(reports: &[FileReport], depth: Depth) -> String {
    if depth == Depth::Obligations {
        return String::new();
    }
    let mut text = String::new();
    let assumed = assumed(reports).into_iter().filter(|own| own.obligations().next().is_some());
    let assumed: Vec<String> = assumed.map(|model| model.name.to_string()).collect();
    if !assumed.is_empty() {
        let names = listed(&assumed);
        text += &format!(
            "assumed, not checked: the obligations of {names}; `--strict` proves them too\n"
        );
    }
    let mut unchecked = Vec::new();
    for model in reports.iter().flat_map(|file| &file.components).map(|own| &own.model) {
        for event in &model.events {
            let mut codes = event.checked.findings.problems.iter().map(|problem| problem.code);
            if codes.any(|code| matches!(code, "missing-variant" | "faulty-convergence")) {
                unchecked.push(format!("{}.{}", model.name, event.checked.event.name));
            }
        }
    }
    if !unchecked.is_empty() {
        text += &format!(
            "not checked: the convergence of {}; `--strict` fails on that\n",
            listed(&unchecked)
        );
    }
    sanitised(&text)
}

/// Why a run with `--strict` fails though all may be proved.
pub(super) fn strictness(warnings: usize) -> String {
    match warnings {
        0 => String::new(),
        _ => format!("`--strict` fails on {}\n", counted(warnings, "warning", "warnings")),
    }
}

fn listed(names: &[String]) -> String {
    match names.split_at_checked(MOST_NAMES) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// `3 things (2 proved, 1 open)`.
fn tally(statuses: &[&str], one: &str, several: &str, depth: Depth) -> String {
    let total = counted(statuses.len(), one, several);
    let names =
        ["proved", "checked", "conditional", "reviewed", "open", "failed", "refuted", "error"];
    let counts =
        names.map(|name| (name, statuses.iter().filter(|status| **status == name).count()));
    let parts: Vec<String> = counts
        .iter()
        .filter(|part| part.1 > 0)
        .map(|(name, count)| format!("{count} {name}"))
        .collect();
    if parts.is_empty() || depth == Depth::Obligations {
        total
    } else {
        format!("{total} ({})", parts.join(", "))
    }
}

fn totals(reports: &[FileReport], depth: Depth) -> String {
    let components = || reports.iter().flat_map(FileReport::without_hints);
    let properties = || reports.iter().flat_map(FileReport::properties);
    let explored = |property: &&PropertyReport| {
        matches!(property.status, PropertyStatus::Checked | PropertyStatus::Refuted)
    };
    let premises =
        properties().filter(|property| !explored(property)).flat_map(|property| &property.premises);
    // Hints that are checked without their component stand for the obligations that they serve.
    let is_alone = |block: &&ComponentReport| {
        block.model.hinted().is_some_and(|it| components().all(|own| !Arc::ptr_eq(&own.model, it)))
    };
    let blocks = reports.iter().flat_map(|file| &file.components).filter(is_alone);
    let obligations = components()
        .flat_map(|component| &component.obligations)
        .chain(blocks.flat_map(|block| &block.hinted))
        .chain(premises.map(|premise| &premise.1));
    let obligations: Vec<&str> = obligations
        .map(|own| if own.is_reviewed() { "reviewed" } else { ObligationStatus::name(own.status) })
        .collect();
    let statuses: Vec<&str> = properties().map(|property| property.status.name()).collect();
    let errors = reports
        .iter()
        .flat_map(|file| &file.diagnostics)
        .filter(|found| found.severity == Severity::Error);
    let mut text = format!(
        "{}, {}, {}, {}\n",
        counted(components().count(), "component", "components"),
        tally(&obligations, "obligation", "obligations", depth),
        tally(&statuses, "property", "properties", depth),
        counted(errors.count(), "error", "errors"),
    );
    if depth == Depth::Proofs && statuses.contains(&"open") {
        text += "`eventb-ltl fix` looks for the clauses that open properties need; `eventb-ltl explain` shows why they are open\n";
    }
    text
}
