//! Describes each diagnostic code in the manual's own words, so that the two cannot drift apart.

use serde_json::{Value, json};

const PAGES: [(&str, &str); 2] = [
    ("docs/diagnostics.md", include_str!("../../../../docs/diagnostics.md")),
    ("docs/dialect.md", include_str!("../../../../docs/dialect.md")),
];

/// The page that has a row for this code, and the last cell of that row.
fn cause(code: &str) -> Option<(&'static str, &'static str)> {
    let quoted = format!("`{code}`");
    PAGES.into_iter().find_map(|(name, page)| {
        let rows = page.lines().filter_map(|line| line.strip_prefix("| ")?.strip_suffix(" |"));
        let mut rows = rows.filter_map(|row| row.split_once(" | "));
        let (_, rest) = rows.find(|(codes, _)| codes.contains(&quoted))?;
        Some((name, rest.rsplit(" | ").next()?))
    })
}

pub(super) fn rule(code: &str, level: &str) -> Value {
    let mut title = code.replace('-', " ");
    title[..1].make_ascii_uppercase();
    let (page, cause) = cause(code).unwrap_or((PAGES[0].0, "See the message."));
    let description = format!("{title}: {cause}");
    let help = format!("{description}\n\nSee `{code}` in {page} of eventb-ltl.");
    json!({
        "id": code,
        "shortDescription": super::message(&title),
        "fullDescription": super::message(&description),
        "help": super::message(&help),
        "defaultConfiguration": { "level": level },
    })
}
