//! A bounded multimap from keys to lines of text, in memory and perhaps on disk.
//!
//! The disk holds 256 logs. A record is one line that carries its own checksum and is appended in one
//! write, so another process, a kill or damage can lose records but never alter one.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use parking_lot::{Mutex, MutexGuard};

pub(super) type Key = [u8; 16];

const SHARDS: usize = 256;
/// When a shard outgrows this many bytes, its older half goes.
const SHARD_BYTES: usize = 128 << 10;
/// The bytes of a line beyond its text.
const OVERHEAD: usize = 67;

pub(super) struct Store {
    folder: Option<PathBuf>,
    /// Each is read at first need.
    shards: Box<[Mutex<Option<Shard>>]>,
}

#[derive(Default)]
struct Shard {
    records: VecDeque<(Key, Box<str>)>,
    bytes: usize,
}

impl Shard {
    fn push(&mut self, key: Key, text: &str) {
        self.bytes += text.len() + OVERHEAD;
        self.records.push_back((key, text.into()));
    }

    fn trim(&mut self, bytes: usize) {
        while self.bytes > bytes
            && let Some((_, text)) = self.records.pop_front()
        {
            self.bytes -= text.len() + OVERHEAD;
        }
    }

    fn read(path: &Path) -> Shard {
        let (mut shard, mut bytes) = (Shard::default(), Vec::new());
        // A log that cannot be read is an empty one.
        let _ = File::open(path)
            .and_then(|file| file.take(4 * SHARD_BYTES as u64).read_to_end(&mut bytes));
        for (key, text) in String::from_utf8_lossy(&bytes).lines().filter_map(parse) {
            shard.push(key, text);
        }
        shard
    }
}

pub(super) fn hex(key: &Key) -> String {
    format!("{:032x}", u128::from_be_bytes(*key))
}

pub(super) fn unhex(text: &str) -> Option<Key> {
    Some(u128::from_str_radix(text, 16).ok()?.to_be_bytes())
}

/// The first half of a hash.
pub(super) fn key(hash: &[u8; 32]) -> Key {
    std::array::from_fn(|index| hash[index])
}

fn checksum(content: &str) -> String {
    hex(&key(blake3::hash(content.as_bytes()).as_bytes()))
}

/// It begins with the line break, so that it is whole even after a record that was cut short.
fn line(key: &Key, text: &str) -> String {
    let content = format!("{} {text}", hex(key));
    format!("\n{} {content}", checksum(&content))
}

fn parse(line: &str) -> Option<(Key, &str)> {
    let (sum, content) = line.split_once(' ')?;
    let (key, text) = content.split_once(' ').filter(|_| sum == checksum(content))?;
    Some((unhex(key)?, text))
}

impl Store {
    pub(super) fn new(folder: Option<PathBuf>) -> Store {
        Store { folder, shards: (0..SHARDS).map(|_| Mutex::default()).collect() }
    }

    fn path(&self, key: &Key) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{:02x}.log", key[0])))
    }

    fn shard(&self, key: &Key) -> parking_lot::MappedMutexGuard<'_, Shard> {
        let read = || self.path(key).map(|path| Shard::read(&path)).unwrap_or_default();
        MutexGuard::map(self.shards[usize::from(key[0])].lock(), |shard| {
            shard.get_or_insert_with(read)
        })
    }

    /// The first answer that `accept` gives for a text under `key`, newest first.
    pub(super) fn find<T>(
        &self,
        key: &Key,
        mut accept: impl FnMut(&str) -> Option<T>,
    ) -> Option<T> {
        let shard = self.shard(key);
        shard
            .records
            .iter()
            .rev()
            .filter(|record| record.0 == *key)
            .find_map(|record| accept(&record.1))
    }

    pub(super) fn add(&self, key: Key, text: &str) {
        let mut shard = self.shard(&key);
        if text.len() > SHARD_BYTES / 4
            || shard.records.iter().any(|known| known.0 == key && *known.1 == *text)
        {
            return;
        }
        shard.push(key, text);
        shard.trim(SHARD_BYTES);
        if let Some(path) = self.path(&key)
            && let Err(error) = append(&path, &line(&key, text))
        {
            tracing::debug!(path = %path.display(), %error, "a verdict was not saved");
        }
    }
}

fn append(path: &Path, record: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let open = || File::options().append(true).create(true).open(path);
    let mut file = open().or_else(|_| fs::create_dir_all(folder).and_then(|()| open()))?;
    file.write_all(record.as_bytes())?;
    if file.metadata()?.len() <= SHARD_BYTES as u64 {
        return Ok(());
    }
    drop(file);
    let mut shard = Shard::read(path);
    shard.trim(SHARD_BYTES / 2);
    let newer: String = shard.records.iter().map(|(key, text)| line(key, text)).collect();
    // One spare name for each log, so that kills leave a bounded mess. Should two processes write it
    // at once, the checksums sort out the result.
    let spare = path.with_extension("new");
    fs::write(&spare, newer)?;
    fs::rename(spare, path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(number: u32) -> Key {
        u128::from(number).to_be_bytes()
    }

    fn text_of(store: &Store, number: u32) -> Option<String> {
        store.find(&numbered(number), |text| Some(text.to_owned()))
    }

    #[test]
    fn old_records_go_and_the_size_stays_bounded() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(Some(folder.path().into()));
        let text = "x".repeat(1000);
        (0..1000).for_each(|number| store.add(numbered(number), &text));
        assert!(store.shard(&numbered(0)).bytes <= SHARD_BYTES);
        assert!(fs::metadata(folder.path().join("00.log")).unwrap().len() <= SHARD_BYTES as u64);
        for store in [store, Store::new(Some(folder.path().into()))] {
            assert_eq!((text_of(&store, 0), text_of(&store, 999)), (None, Some(text.clone())));
        }
    }

    #[test]
    fn a_write_cut_short_at_any_byte_loses_only_its_own_record() {
        let folder = tempfile::tempdir().unwrap();
        let (whole, cut) = (line(&numbered(1), "first"), line(&numbered(2), "second"));
        for length in 0..cut.len() {
            fs::write(folder.path().join("00.log"), format!("{whole}{}", &cut[..length])).unwrap();
            Store::new(Some(folder.path().into())).add(numbered(3), "third");
            let store = Store::new(Some(folder.path().into()));
            let found = [1, 2, 3].map(|number| text_of(&store, number));
            assert_eq!(found, [Some("first".into()), None, Some("third".into())]);
        }
    }

    #[test]
    fn a_flipped_bit_never_alters_a_record() {
        let record = line(&numbered(1), "proof of something");
        for bit in 8..8 * record.len() {
            let mut bytes = record.clone().into_bytes();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(String::from_utf8_lossy(&bytes).lines().find_map(parse), None);
        }
    }

    #[test]
    fn writers_at_once_keep_each_others_records() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for writer in 0..4 {
                let store = Store::new(Some(folder.path().into()));
                scope.spawn(move || {
                    (200 * writer..200 * writer + 200)
                        .for_each(|n| store.add(numbered(n), &n.to_string()))
                });
            }
        });
        let store = Store::new(Some(folder.path().into()));
        assert!((0..800).all(|number| text_of(&store, number) == Some(number.to_string())));
    }
}
