//! Prints results as they come, when a run is long.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eventb_engine::{Diagnostic, FileReport, Progress, PropertyStatus};
use eventb_syntax::TextRange;
use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::proving::Bar;
use super::{human, print};

/// A run that has fewer tasks and ends sooner prints all at once, in the order of the text.
const MANY_TASKS: usize = 500;
const LONG: Duration = Duration::from_secs(10);

pub(super) struct Interim<'a> {
    bar: &'a Bar,
    /// JSON and SARIF are one document, so nothing may come before them.
    is_wanted: bool,
    start: Instant,
    printed: Mutex<Printed>,
}

#[derive(Default)]
struct Printed {
    has_begun: bool,
    diagnostics: FxHashSet<(PathBuf, TextRange, String)>,
    properties: FxHashSet<(PathBuf, TextRange)>,
}

impl<'a> Interim<'a> {
    pub(super) fn new(bar: &'a Bar, is_wanted: bool) -> Interim<'a> {
        Interim { bar, is_wanted, start: Instant::now(), printed: Mutex::default() }
    }

    pub(super) fn has_printed(&self, file: &FileReport, found: &Diagnostic) -> bool {
        let printed = &self.printed.lock().diagnostics;
        !printed.is_empty() && printed.contains(&identity(file, found))
    }

    /// The diagnostics and statuses of a file that are new, and that no task can change any more.
    fn news(&self, file: &FileReport) -> String {
        let deciding = file.tasks.iter().filter(|task| task.decides_status());
        let busy: FxHashSet<TextRange> = deciding.map(|task| task.range).collect();
        let pending = file.properties().filter(|own| own.status == PropertyStatus::Pending);
        let busy: FxHashSet<_> = busy.into_iter().chain(pending.map(|own| own.range)).collect();
        let is_news = |file: &FileReport, found: &Diagnostic| {
            human::is_shown(found) && !busy.contains(&found.range) && !self.has_printed(file, found)
        };
        let mut text = human::diagnostics_where(std::slice::from_ref(file), is_news);
        let new: Vec<_> = file.diagnostics.iter().filter(|found| is_news(file, found)).collect();
        let mut printed = self.printed.lock();
        printed.diagnostics.extend(new.into_iter().map(|found| identity(file, found)));
        for component in &file.components {
            for property in component.properties.iter().filter(|own| !busy.contains(&own.range)) {
                if printed.properties.insert((file.path.clone(), property.range)) {
                    text += &human::property_line(&component.model.name, property, "");
                    text.push('\n');
                }
            }
        }
        text
    }
}

fn identity(file: &FileReport, found: &Diagnostic) -> (PathBuf, TextRange, String) {
    (file.path.clone(), found.range, found.message.clone())
}

impl Progress for Interim<'_> {
    fn more_tasks(&self, count: usize) {
        self.bar.more_tasks(count);
    }

    fn task_done(&self) {
        self.bar.task_done();
    }

    fn tasks_put_off(&self, count: usize) {
        self.bar.tasks_put_off(count);
    }

    fn interim(&self, reports: &[FileReport]) {
        let tasks: usize = reports.iter().map(|file| file.tasks.len()).sum();
        let is_long = {
            let has_begun = &mut self.printed.lock().has_begun;
            *has_begun |= tasks >= MANY_TASKS || self.start.elapsed() >= LONG;
            *has_begun
        };
        if self.is_wanted && is_long {
            let text: String = reports.iter().map(|file| self.news(file)).collect();
            // If this cannot be written, the final report cannot either, and that says so.
            self.bar.suspend(|| drop(print(text)));
        }
    }
}
