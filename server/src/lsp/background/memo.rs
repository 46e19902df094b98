//! The totals of a project, kept on disk so that its view fills at once the next time.
//!
//! The proof cache cannot do that: what ran out of time, and every exploration, is tried anew. Totals
//! are filed under their file's fingerprint, so they are found only for the very same texts, program
//! and settings. A checksum covers the whole. They stand in until the file is proved again, and no
//! status is ever derived from them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;

use blake3::Hash;
use eventb_prover::default_cache_dir;

use super::totals::FileTotals;
use crate::lsp::settings::Settings;

/// A longer file is cut short when it is read, and then fails its checksum.
const MOST_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub(super) struct Memo {
    path: Option<PathBuf>,
    /// By fingerprint.
    totals: BTreeMap<String, FileTotals>,
}

/// Stands for this build of the program and for its settings. `None` if the build cannot be told.
pub(super) fn salt(settings: &Settings) -> Option<Hash> {
    let program = std::env::current_exe().ok()?;
    let metadata = fs::metadata(&program).ok()?;
    let settings = serde_json::to_string(settings).ok()?;
    let all = (env!("CARGO_PKG_VERSION"), program, metadata.len(), metadata.modified().ok()?);
    Some(blake3::hash(format!("{all:?}{settings}").as_bytes()))
}

/// Where the memo of a workspace is. There are 256 places, which bounds the room that they take.
pub(super) fn path_for(folders: &[PathBuf]) -> Option<PathBuf> {
    folders.first()?;
    let slot = blake3::hash(format!("{folders:?}").as_bytes()).as_bytes()[0];
    Some(default_cache_dir()?.join("projects").join(format!("{slot:02x}.json")))
}

fn encode(totals: &BTreeMap<String, FileTotals>) -> String {
    let body = serde_json::to_string(totals).unwrap_or_default();
    format!("{}\n{body}", blake3::hash(body.as_bytes()))
}

fn decode(text: &str) -> Option<BTreeMap<String, FileTotals>> {
    let (checksum, body) = text.split_once('\n')?;
    let is_whole = blake3::hash(body.as_bytes()).to_hex().as_str() == checksum;
    serde_json::from_str(is_whole.then_some(body)?).ok()
}

impl Memo {
    /// Turns to the memo at this path. One that cannot be read is an empty one.
    pub(super) fn open(&mut self, path: Option<PathBuf>) {
        if self.path == path {
            return;
        }
        let read = |path| {
            let mut text = String::new();
            File::open(path).ok()?.take(MOST_BYTES).read_to_string(&mut text).ok()?;
            decode(&text)
        };
        self.totals = path.as_ref().and_then(read).unwrap_or_default();
        self.path = path;
    }

    pub(super) fn get(&self, fingerprint: Hash) -> Option<&FileTotals> {
        self.totals.get(fingerprint.to_hex().as_str())
    }

    /// Makes these all that it holds.
    pub(super) fn save(&mut self, all: Vec<(Hash, FileTotals)>) {
        let Some(path) = &self.path else { return };
        let totals = all.into_iter().map(|(key, totals)| (key.to_string(), totals)).collect();
        if self.totals == totals {
            return;
        }
        self.totals = totals;
        let folder = path.parent().unwrap_or(path);
        let written =
            fs::create_dir_all(folder).and_then(|()| fs::write(path, encode(&self.totals)));
        if let Err(error) = written {
            tracing::debug!(path = %path.display(), %error, "the project's totals were not saved");
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{decode, encode};

    #[test]
    fn no_damage_is_believed() {
        let component = json!({"counts": {"open": 3}, "has_errors": false, "unproved": []});
        let totals = json!({"00": {"has_errors": false, "components": [component]}});
        let totals = serde_json::from_value(totals).unwrap();
        let text = encode(&totals);
        assert!(decode(&text) == Some(totals));
        for at in 0..text.len() {
            assert!(decode(&text[..at]).is_none());
            for bit in 0..7 {
                let mut bytes = text.clone().into_bytes();
                bytes[at] ^= 1 << bit;
                assert!(decode(&String::from_utf8(bytes).unwrap()).is_none());
            }
        }
    }
}
