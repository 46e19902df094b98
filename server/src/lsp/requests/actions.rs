//! Code actions. A request for them waits for the searches that may yet find a fix.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eventb_database::Purpose;
use eventb_engine::{
    ActionKind, ComponentReport, Diagnostic, FileReport, ObligationReport, ObligationStatus,
    PropertyReport, PropertyStatus, Task, Urgency, property_actions,
};
use eventb_ide::{FileEdit, QuickFix};
use eventb_syntax::{Fix, TextRange};
use serde_json::json;
use tower_lsp::jsonrpc::Error;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command,
    TextDocumentIdentifier,
};

use super::focus::{Focus, Named, Reported};
use super::{TRY_HARDER, commands, retry};
use crate::lsp::diagnostics;
use crate::lsp::handle::Reply;
use crate::lsp::session::Session;
use crate::lsp::view::View;

/// For what comes before and after a search: a glance at the states, and the trial of its result.
const MARGIN: Duration = Duration::from_secs(2);
/// Each of these is tried on a copy of the file, and a selection may hold thousands.
const MOST_GUARDS: usize = 8;

/// A request that is not yet answered.
pub(in crate::lsp) struct Waiting {
    path: PathBuf,
    version: Option<i32>,
    range: TextRange,
    only: Option<Vec<CodeActionKind>>,
    /// Where the tasks are that it waits for.
    awaited: Vec<TextRange>,
    pub(in crate::lsp) deadline: Instant,
    reply: Reply<CodeActionResponse>,
}

impl Waiting {
    pub(in crate::lsp) fn wants(&self, path: &Path, task: &Task) -> bool {
        self.awaited.contains(&task.range)
            && self.path == path
            && (task.urgency != Urgency::Search || task.seeks_fix())
    }

    fn allows(&self, kind: &CodeActionKind) -> bool {
        let includes = |wanted: &CodeActionKind| {
            let rest = kind.as_str().strip_prefix(wanted.as_str());
            rest.is_some_and(|rest| {
                rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty()
            })
        };
        self.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(includes))
    }
}

impl Session {
    pub(in crate::lsp) fn code_actions(
        &mut self,
        params: CodeActionParams,
        reply: Reply<CodeActionResponse>,
    ) {
        let path = self.current(&params.text_document.uri);
        let Some(view) = self.view(&path) else { return drop(reply.send(Ok(Vec::new()))) };
        let (range, version) = (view.offsets(params.range), view.document.map(|own| own.version));
        let search_time = self.engine.settings().search_time();
        let deadline =
            Instant::now() + self.settings.timeout().min(search_time) + search_time + MARGIN;
        self.schedule.look_at(path.clone(), range.start());
        let (only, awaited) = (params.context.only, Vec::new());
        let waiting = Waiting { path, version, range, only, awaited, deadline, reply };
        // Now, so that it is answered for this text even if an edit is next in line.
        self.answer(waiting, Instant::now());
    }

    pub(in crate::lsp) fn answer_waiting(&mut self, now: Instant) {
        for waiting in std::mem::take(&mut self.schedule.waiting) {
            self.answer(waiting, now);
        }
    }

    /// Answers a request, or lets it wait on.
    fn answer(&mut self, mut waiting: Waiting, now: Instant) {
        let view = self.view(&waiting.path).filter(|view| {
            !waiting.reply.is_closed() && view.document.map(|own| own.version) == waiting.version
        });
        let may_wait = now < waiting.deadline && waiting.allows(&CodeActionKind::QUICKFIX);
        let report = view.as_ref().and_then(View::report).filter(|_| may_wait);
        let awaited = report.map_or(Vec::new(), |report| awaited(report, waiting.range));
        let answer = awaited.is_empty().then(|| {
            let view = view.ok_or_else(Error::content_modified)?;
            let mut actions = actions(&view, waiting.range);
            actions.retain(|action| action.kind.as_ref().is_some_and(|kind| waiting.allows(kind)));
            let offer = |action| commands::offer(&view, waiting.range, action);
            Ok(actions.into_iter().filter_map(offer).collect())
        });
        if awaited != waiting.awaited {
            self.schedule.replan();
        }
        waiting.awaited = awaited;
        match answer {
            Some(answer) => drop(waiting.reply.send(answer)),
            None => self.schedule.waiting.push(waiting),
        }
    }
}

fn touches(a: TextRange, b: TextRange) -> bool {
    a.intersect(b).is_some()
}

fn properties_at(
    reported: Reported<'_>,
    range: TextRange,
) -> impl Iterator<Item = &PropertyReport> {
    let all = reported.component.properties.iter().zip(&reported.written.spans.properties);
    all.filter(move |(_, spans)| touches(spans.range, range)).map(|(property, _)| property)
}

/// Those of the component's own that are shown in the range, or belong to the label that it starts in.
fn unproved_at<'a>(
    report: &'a FileReport,
    component: &'a ComponentReport,
    range: TextRange,
) -> Vec<&'a ObligationReport> {
    let element = Focus::at(report, range.start())
        .filter(|own| own.is_element && std::ptr::eq(own.component, component));
    let mut found = element.map_or(Vec::new(), |element| element.obligations);
    if found.is_empty() || !range.is_empty() {
        found.extend(component.obligations.iter().filter(|own| touches(own.range, range)));
    }
    found.retain(|own| own.status != ObligationStatus::Proved);
    found.sort_by_key(|own| &own.name);
    found.dedup_by_key(|own| &own.name);
    found
}

/// The places of the tasks that may still bring a fix for something in the range.
fn awaited(report: &FileReport, range: TextRange) -> Vec<TextRange> {
    let searches: Vec<TextRange> =
        report.tasks.iter().filter(|own| own.seeks_fix()).map(|own| own.range).collect();
    let mut places = Vec::new();
    for reported in Reported::all(report) {
        let is_undecided = |own: &&PropertyReport| {
            let is_derived =
                own.derivation.as_ref().is_some_and(|derivation| derivation.is_complete());
            let is_pending = own.status == PropertyStatus::Pending && !is_derived;
            own.fix.is_none() && (is_pending || searches.contains(&own.range))
        };
        places.extend(properties_at(reported, range).filter(is_undecided).map(|own| own.range));

        let component = reported.component;
        let is_fixed =
            component.fixes.iter().any(|own| own.ranges.iter().any(|&place| touches(place, range)));
        let unproved = unproved_at(report, component, range);
        let is_pending = |own: &&ObligationReport| own.status == ObligationStatus::Pending;
        places.extend(unproved.iter().copied().filter(is_pending).map(|own| own.range));
        // Only these are searched for, and only once every obligation of the machine has a verdict.
        let is_searched = |own: &&ObligationReport| {
            matches!(own.purpose, Some(Purpose::Preserves(_) | Purpose::Converges))
        };
        let wants_search = unproved.iter().any(is_searched)
            || report
                .diagnostics
                .iter()
                .any(|own| own.code == "missing-variant" && touches(own.range, range));
        if wants_search && !is_fixed {
            places.extend(component.obligations.iter().find(is_pending).map(|own| own.range));
            let is_of_model = |place: &&TextRange| {
                reported.written.spans.header.range.contains_range(**place)
                    && component.properties.iter().all(|own| own.range != **place)
            };
            places.extend(searches.iter().filter(is_of_model));
        }
    }
    places.dedup();
    places
}

pub(super) fn actions(view: &View<'_>, range: TextRange) -> Vec<CodeAction> {
    let mut actions = Actions { view, all: Vec::new() };
    eventb_ide::quick_fixes(view.db(), view.path, range)
        .into_iter()
        .for_each(|fix| actions.add_quick_fix(fix));
    let Some(report) = view.report() else { return actions.all };
    for reported in Reported::all(report) {
        let component = reported.component;
        properties_at(reported, range)
            .for_each(|property| actions.add_for_property(component, property));
        let unproved = unproved_at(report, component, range);
        let all = component.all_obligations().chain(&component.hinted);
        for obligation in all.filter(|own| touches(own.range, range)) {
            let shortcuts = super::hints::shortcuts(view, component, obligation);
            shortcuts.into_iter().for_each(|fix| actions.add_quick_fix(fix));
        }
        for found in &component.fixes {
            let is_here = |place: &TextRange| touches(*place, range);
            if found.ranges.iter().any(is_here) {
                let answers =
                    |own: &Diagnostic| found.ranges.contains(&own.range) && is_here(&own.range);
                actions.add(found.fix.clone(), CodeActionKind::QUICKFIX, true, answers);
            }
        }
        for obligation in
            unproved.iter().filter(|own| own.status != ObligationStatus::Pending).take(MOST_GUARDS)
        {
            let guard = eventb_ide::missing_guard(
                view.db(),
                view.path,
                component.model.index,
                &obligation.name,
            );
            guard
                .into_iter()
                .for_each(|fix| actions.add_quick_fix(QuickFix { range: obligation.range, ..fix }));
            if retry::may_gain(obligation) {
                actions.add_retry(component, &obligation.name);
            }
        }
    }
    actions.all.sort_by_key(|action| action.is_preferred != Some(true));
    actions.all
}

struct Actions<'a> {
    view: &'a View<'a>,
    all: Vec<CodeAction>,
}

impl Actions<'_> {
    fn push(
        &mut self,
        action: CodeAction,
        edits: Vec<FileEdit>,
        answers: impl Fn(&Diagnostic) -> bool,
    ) {
        let Some(edit) = self.view.workspace_edit(edits) else { return };
        let all = self.view.report().into_iter().flat_map(|report| &report.diagnostics);
        let answered: Vec<_> = all
            .filter(|own| answers(own))
            .map(|own| diagnostics::convert(self.view, own))
            .collect();
        let diagnostics = Some(answered).filter(|answered| !answered.is_empty());
        self.all.push(CodeAction { edit: Some(edit), diagnostics, ..action });
    }

    fn add(
        &mut self,
        fix: Fix,
        kind: CodeActionKind,
        is_preferred: bool,
        answers: impl Fn(&Diagnostic) -> bool,
    ) {
        let edits = vec![FileEdit { path: self.view.path.to_owned(), edits: fix.edits }];
        self.push(titled(fix.title, kind, is_preferred), edits, answers);
    }

    fn add_quick_fix(&mut self, fix: QuickFix) {
        let answers = |own: &Diagnostic| {
            own.range == fix.range && (own.code == fix.code || own.is_about_proof)
        };
        self.push(
            titled(fix.title, CodeActionKind::QUICKFIX, fix.is_preferred),
            fix.edits,
            answers,
        );
    }

    fn add_for_property(&mut self, component: &ComponentReport, property: &PropertyReport) {
        let is_on_it = |own: &Diagnostic| own.is_about_proof && own.range == property.range;
        if let Some(found) = &property.fix {
            self.add(found.fix.clone(), CodeActionKind::QUICKFIX, true, is_on_it);
        }
        for action in property_actions(self.view.source, component, property) {
            let kind = match action.kind {
                ActionKind::ApplyRule => CodeActionKind::REFACTOR_REWRITE,
                ActionKind::ExtractPremise => CodeActionKind::REFACTOR_EXTRACT,
                ActionKind::AssumeFairness | ActionKind::InsertCandidate => {
                    CodeActionKind::QUICKFIX
                }
            };
            let answers = |own: &Diagnostic| {
                is_on_it(own)
                    && matches!(
                        (action.kind, own.code),
                        (ActionKind::AssumeFairness, "property-refuted")
                            | (ActionKind::InsertCandidate, "best-candidate")
                    )
            };
            self.add(action.fix, kind, false, answers);
        }
        self.all.extend(super::refine::action(self.view, component, property));
        if property.status != PropertyStatus::Refuted
            && property.premises.iter().any(|own| retry::may_gain(&own.1))
        {
            self.add_retry(component, &property.label);
        }
    }

    fn add_retry(&mut self, component: &ComponentReport, name: &str) {
        let Some(uri) = self.view.workspace.uri(self.view.path) else { return };
        let (text_document, component) =
            (TextDocumentIdentifier { uri }, Some(component.model.name.to_string()));
        let params = retry::Params {
            named: Named { text_document, component, name: name.into() },
            timeout: None,
        };
        let title = format!("Try `{name}` again with more time");
        let command = Command::new(title.clone(), TRY_HARDER.into(), Some(vec![json!(params)]));
        self.all.push(CodeAction {
            command: Some(command),
            ..titled(title, CodeActionKind::QUICKFIX, false)
        });
    }
}

fn titled(title: String, kind: CodeActionKind, is_preferred: bool) -> CodeAction {
    CodeAction {
        title,
        kind: Some(kind),
        is_preferred: is_preferred.then_some(true),
        ..Default::default()
    }
}
