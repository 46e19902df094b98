//! The fingerprints by which GitHub knows an alert again after the lines above it have changed.
//!
//! They are computed as GitHub computes missing ones, so alerts that it has seen keep their identity.

use rustc_hash::FxHashMap;

const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;

/// For each line, the hash of the UTF-16 units from its start on, without spaces and tabs, and how
/// many lines so far have had that hash.
pub(super) fn of_lines(text: &str) -> Vec<String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let units: Vec<u16> = text.encode_utf16().chain([END_OF_FILE]).collect();
    let starts = (0..units.len()).filter(|&at| at == 0 || units[at - 1] == u16::from(b'\n'));
    let mut counts = FxHashMap::<u64, usize>::default();
    let fingerprint = |start: usize| {
        let window = (start..start + WINDOW).map(|at| units.get(at).map_or(0, |&unit| unit.into()));
        let hash = window.fold(0_u64, |hash, unit| hash.wrapping_mul(BASE).wrapping_add(unit));
        let count = counts.entry(hash).or_default();
        *count += 1;
        format!("{hash:x}:{count}")
    };
    starts.map(fingerprint).collect()
}

#[cfg(test)]
mod tests {
    use super::of_lines;

    #[test]
    fn spacing_and_earlier_lines_change_nothing() {
        assert_eq!(of_lines("a b\r\nc")[..], of_lines("new\n\tab\nc ")[1..]);
        assert_eq!(of_lines(""), ["c129715d7a2bc9a3:1"]);
    }

    #[test]
    fn equal_lines_are_counted() {
        let all = of_lines(&"same line\n".repeat(30));
        assert_eq!(all[1], all[0].replace(":1", ":2"));
    }
}
