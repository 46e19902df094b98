//! What is known of one file of the project.

use blake3::Hash;
use eventb_engine::Task;
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::totals::FileTotals;
use crate::lsp::document::LastSent;
use crate::lsp::outbox::{Outbox, notification};

pub(super) struct File {
    pub(super) fingerprint: Hash,
    /// Whether it is the background's to prove: that is switched on, and the file is closed.
    pub(super) is_tended: bool,
    /// Whether it must be assessed again.
    pub(super) is_due: bool,
    pub(super) has_asked_since_sweep: bool,
    /// Always those of the present fingerprint.
    pub(super) totals: Option<FileTotals>,
    pub(super) tasks: Vec<Task>,
    /// Where it has diagnostics.
    published: Option<(Url, LastSent)>,
}

impl File {
    pub(super) fn new(fingerprint: Hash) -> File {
        File {
            fingerprint,
            is_tended: false,
            is_due: false,
            has_asked_since_sweep: false,
            totals: None,
            tasks: Vec::new(),
            published: None,
        }
    }

    /// No result so far counts any more.
    pub(super) fn outdate(&mut self) {
        (self.totals, self.tasks, self.is_due) = (None, Vec::new(), self.is_tended);
    }

    pub(super) fn set_tended(&mut self, is_tended: bool, outbox: &Outbox) {
        if std::mem::replace(&mut self.is_tended, is_tended) != is_tended {
            self.outdate();
            self.withdraw(outbox);
        }
    }

    pub(super) fn publish(&mut self, outbox: &Outbox, uri: Url, all: Vec<Diagnostic>) {
        if all.is_empty() || self.published.as_ref().is_some_and(|own| own.0 != uri) {
            self.withdraw(outbox);
        }
        if !all.is_empty() {
            let (_, sent) =
                self.published.get_or_insert_with(|| (uri.clone(), LastSent::default()));
            sent.send(outbox, message(uri, all));
        }
    }

    pub(super) fn withdraw(&mut self, outbox: &Outbox) {
        if let Some((uri, _)) = self.published.take() {
            outbox.send(message(uri, Vec::new()));
        }
    }
}

fn message(uri: Url, all: Vec<Diagnostic>) -> Vec<u8> {
    notification("textDocument/publishDiagnostics", PublishDiagnosticsParams::new(uri, all, None))
}
