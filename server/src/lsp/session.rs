//! The thread that owns the files. It takes events in order, and between them brings the reports
//! up to date.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use eventb_engine::Engine;
use eventb_prover::{Config, Prover, default_cache_dir, locate_solver};
use eventb_syntax::TextSize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{
    InitializeParams, MessageType, PublishDiagnosticsParams, TextDocumentPositionParams, Url,
    WorkspaceFolder,
};

use super::animator::Animators;
use super::background::Background;
use super::capabilities::Abilities;
use super::document::Document;
use super::editor::Editor;
use super::event::Event;
use super::handle::Handle;
use super::outbox::notification;
use super::schedule::{Gate, Schedule};
use super::settings::Settings;
use super::view::View;
use super::workspace::{Workspace, path_of};

/// How long proofs wait for the editor's settings, which may forbid fetching the solver.
const SETTINGS_TIME: Duration = Duration::from_secs(2);

pub(super) struct Session {
    pub(super) workspace: Workspace,
    pub(super) settings: Settings,
    pub(super) abilities: Abilities,
    pub(super) editor: Editor,
    pub(super) engine: Arc<Engine>,
    pub(super) schedule: Schedule,
    pub(super) background: Background,
    pub(super) animators: Animators,
    handle: Handle,
    /// Those of the engines that new settings have replaced.
    earlier_solver_calls: u64,
    /// What the user has been told is wrong.
    warnings_shown: Vec<String>,
}

pub(super) fn start(editor: Editor, handle: Handle, inbox: Receiver<Event>) -> io::Result<()> {
    super::spawn("session", move || {
        let session = Session {
            workspace: Workspace::default(),
            abilities: Abilities::default(),
            engine: Arc::new(Engine::new(Prover::new(Config::default()), Default::default())),
            settings: Settings::default(),
            editor,
            schedule: Schedule::new(handle.clone()),
            background: Background::new(handle.clone()),
            animators: Animators::default(),
            handle,
            earlier_solver_calls: 0,
            warnings_shown: Vec::new(),
        };
        session.run(&inbox);
    })
}

fn prover_config(settings: &Settings) -> Config {
    Config {
        solver: settings.solver(),
        offline: settings.offline,
        cache: default_cache_dir().filter(|_| settings.cache),
        second_solver: true,
        notify: None,
    }
}

fn new_engine(settings: &Settings, editor: &Editor) -> Arc<Engine> {
    let editor = editor.clone();
    let notify = Arc::new(move |news: &str| editor.show(MessageType::INFO, news.to_owned()));
    let prover = Prover::new(Config { notify: Some(notify), ..prover_config(settings) });
    let limits = eventb_engine::Settings { timeout: settings.timeout(), budget: settings.budget() };
    Arc::new(Engine::new(prover, limits))
}

impl Session {
    fn run(mut self, inbox: &Receiver<Event>) {
        loop {
            let minds_closed_files = self.settings.prove_project || self.background.is_watched;
            let alarms = [
                self.schedule.next_alarm(),
                self.background.next_alarm(),
                self.workspace.next_poll(minds_closed_files),
            ];
            let first = match alarms.into_iter().flatten().min() {
                Some(alarm) => inbox.recv_deadline(alarm),
                None => inbox.recv().map_err(Into::into),
            };
            let first = match first {
                Ok(event) => event,
                Err(RecvTimeoutError::Timeout) => Event::Alarm,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            // Edits that have piled up are assessed as one.
            for event in [first].into_iter().chain(inbox.try_iter().take(inbox.len())) {
                super::contain(|| self.handle_event(event));
            }
            super::contain(|| self.catch_up());
            super::contain(|| self.tend_background());
        }
    }

    fn handle_event(&mut self, event: Event) {
        match event {
            Event::Initialize(params, abilities) => self.initialize(*params, abilities),
            Event::Initialized => self.greet(),
            Event::Shutdown => {
                self.schedule.set_gate(Gate::Closed);
                self.stop_background();
            }
            Event::Opened(item) => {
                self.schedule.look_at(path_of(&item.uri), TextSize::new(0));
                self.workspace.open(item);
                self.hand_over_open_files();
            }
            Event::Edited(edit) => {
                self.background.make_way_for_edit();
                let path = path_of(&edit.text_document.uri);
                if let Some(offset) = self.workspace.edit(edit) {
                    self.schedule.look_at(path, offset);
                }
            }
            Event::Saved(uri) => self.saved(uri),
            Event::Closed(uri) => self.close(&uri),
            Event::FilesChanged(uris) => self.workspace.refresh_around(&uris),
            Event::FoldersChanged(change) => {
                let uris =
                    |all: Vec<WorkspaceFolder>| Vec::from_iter(all.into_iter().map(|own| own.uri));
                self.workspace.change_folders(&uris(change.added), &uris(change.removed));
            }
            Event::FileCreated(uri) => self.show_created(uri),
            Event::SettingsChanged(given) => self.settings_changed(&given),
            Event::SettingsFetched(given) => {
                self.schedule.set_gate(Gate::Open);
                self.configure(&given);
            }
            Event::Request(handler) => handler(self),
            Event::TasksFinished { proofs_remain } => self.schedule.plan_round(proofs_remain),
            Event::BackgroundTasksFinished => self.background.expect_results(),
            // Catching up, which follows every event, does all that these call for.
            Event::RequestCancelled | Event::Alarm => {}
        }
    }

    fn initialize(&mut self, params: InitializeParams, abilities: Abilities) {
        (self.abilities, self.workspace.encoding) = (abilities, abilities.encoding);
        self.workspace.rodin_text = abilities.rodin_text;
        self.configure(&params.initialization_options.unwrap_or_default());
        self.replace_engine();
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<Url> = folders.collect();
        if folders.is_empty() {
            folders.extend(params.root_uri);
        }
        self.workspace.change_folders(&folders, &[]);
    }

    fn greet(&mut self) {
        self.background.stand_aside();
        let (editor, can) = (&self.editor, self.abilities);
        editor.register(can.registers_settings, can.watches_files);
        editor.offer_refreshes(can.refreshes_lenses, can.refreshes_hints, can.refreshes_tokens);
        if can.progress {
            editor.show_progress();
        }
        if can.gives_settings {
            self.schedule.set_gate(Gate::HeldUntil(Instant::now() + SETTINGS_TIME));
            self.fetch_settings();
        }
    }

    fn fetch_settings(&self) {
        let handle = self.handle.clone();
        self.editor.fetch_settings(move |given| handle.send(Event::SettingsFetched(given)));
    }

    /// An editor that can be asked for settings may only say that they have changed.
    fn settings_changed(&mut self, given: &Value) {
        let is_empty = given.as_object().is_none_or(serde_json::Map::is_empty);
        match is_empty && self.abilities.gives_settings {
            true => self.fetch_settings(),
            false => self.configure(given),
        }
    }

    fn configure(&mut self, given: &Value) {
        let before = self.settings.clone();
        for complaint in self.settings.update(given) {
            self.warn_once(complaint);
        }
        if self.settings.log_level() != before.log_level() {
            crate::logging::set_level(self.settings.log_level());
        }
        if !self.settings.proves_like(&before) {
            self.replace_engine();
        }
        if self.settings != before {
            self.schedule.replan();
            self.editor.lenses.request();
            self.editor.hints.request();
        }
    }

    fn replace_engine(&mut self) {
        self.earlier_solver_calls += self.engine.prover().solver_calls();
        self.engine = new_engine(&self.settings, &self.editor);
        self.workspace.outdate_all();
        self.background.start_over(&self.settings);
    }

    pub(super) fn warn_once(&mut self, problem: String) {
        if !self.warnings_shown.contains(&problem) {
            self.editor.show(MessageType::WARNING, problem.clone());
            self.warnings_shown.push(problem);
        }
    }

    fn saved(&mut self, uri: Url) {
        self.workspace.refresh_around(&[uri]);
        // The solver that was missing may have been installed since.
        if self.engine.prover().solver_problem().is_some()
            && locate_solver(&prover_config(&self.settings)).is_ok()
        {
            self.replace_engine();
        }
    }

    fn close(&mut self, uri: &Url) {
        let Some(path) = self.workspace.document_path(uri) else { return };
        self.background.note_news(&self.editor.outbox);
        if let Some(document) = self.workspace.close(&path) {
            let none = PublishDiagnosticsParams::new(document.uri, Vec::new(), None);
            self.editor.outbox.send(notification("textDocument/publishDiagnostics", none));
        }
    }

    pub(super) fn stats(&mut self) -> Value {
        self.workspace.refresh_around(&[]);
        self.assess_changes();
        json!({
            "eventsRegenerated": self.workspace.project.database().events_regenerated(),
            "solverCalls": self.earlier_solver_calls + self.engine.prover().solver_calls(),
        })
    }

    /// The path of a request's document, once its report is that of its text and of the disk.
    pub(super) fn current(&mut self, uri: &Url) -> PathBuf {
        self.workspace.refresh_around(std::slice::from_ref(uri));
        self.assess_changes();
        self.workspace.project.known_as(&path_of(uri))
    }

    /// Answers a question about a position, which is then where the user is taken to look.
    pub(super) fn answer_at<T>(
        &mut self,
        place: &TextDocumentPositionParams,
        question: impl FnOnce(&View<'_>, TextSize) -> Option<T>,
    ) -> Option<T> {
        let path = self.current(&place.text_document.uri);
        let view = self.view(&path)?;
        let offset = view.offset(place.position);
        let answer = question(&view, offset);
        self.ask_for_details(&path, offset);
        self.schedule.look_at(path, offset);
        answer
    }

    pub(super) fn view<'a>(&'a self, path: &'a Path) -> Option<View<'a>> {
        let workspace = &self.workspace;
        let is_behind = |own: &Document| own.is_behind(&workspace.project, path);
        let is_shown = |view: &View<'_>| {
            workspace.is_shown_as_text(path) && !view.document.is_some_and(is_behind)
        };
        self.view_of_any(path).filter(is_shown)
    }

    /// Also of a file for which the editor shows another text than its source's.
    pub(super) fn view_of_any<'a>(&'a self, path: &'a Path) -> Option<View<'a>> {
        let workspace = &self.workspace;
        Some(View {
            workspace,
            settings: &self.settings,
            abilities: self.abilities,
            path,
            source: workspace.project.source(path)?,
            document: workspace.documents.get(path),
        })
    }
}
