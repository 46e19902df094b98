//! The formulas of `.ltl` and `.prob2project` files.

use serde_json::Value;

use super::Refusal;
use super::formula::quantifier;
use super::tokens::{self, Token};
use crate::limits::MAX_PROB_FILE_SIZE;

/// The formulas of one machine.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// The machine's file, from the folder of the project. An `.ltl` file names none.
    pub location: Option<String>,
    pub entries: Vec<Entry>,
    /// What stands after the last formula, and the definitions of patterns.
    pub remarks: Vec<String>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub name: Option<String>,
    pub code: String,
    pub remarks: Vec<String>,
    /// Why it is no claim about every trace, whatever its code.
    pub obstacle: Option<Refusal>,
}

/// Reads a project or a list of formulas in JSON, or else formulas as text.
pub fn read_file(text: &str, is_project: bool) -> Result<Vec<Section>, String> {
    if text.len() > MAX_PROB_FILE_SIZE {
        return Err(format!("it is larger than {} MiB", MAX_PROB_FILE_SIZE >> 20));
    }
    match serde_json::from_str::<Value>(text) {
        Ok(project) if is_project => {
            let machines = project["machines"].as_array().ok_or("it has no list of `machines`")?;
            let located = |machine: &Value| {
                let location =
                    word(machine, &["location", "name"]).ok_or("a machine has no `location`")?;
                Ok(Section { location: Some(location), ..json_section(machine) })
            };
            machines.iter().map(located).collect()
        }
        Ok(list) if list["formulas"].is_array() => Ok(vec![json_section(&list)]),
        Err(cause) if is_project => Err(format!("it is not JSON: {cause}")),
        _ => Ok(vec![text_section(text)]),
    }
}

/// The first of some keys that holds text.
fn word(object: &Value, keys: &[&str]) -> Option<String> {
    let mut texts = keys.iter().filter_map(|key| object[key].as_str()).map(str::trim);
    texts.find(|text| !text.is_empty()).map(str::to_owned)
}

fn json_section(machine: &Value) -> Section {
    let list = |key: &str| machine[key].as_array().into_iter().flatten();
    let is_temporal =
        |task: &&Value| matches!(task["taskType"].as_str(), Some("LTL" | "CTL" | "PCTL"));
    let formulas = ["formulas", "ltlFormulas", "temporalFormulas"].into_iter().flat_map(list);
    let entries = formulas.chain(list("validationTasks").filter(is_temporal)).map(json_entry);
    let patterns =
        list("patterns").chain(list("ltlPatterns")).filter_map(|own| word(own, &["code"]));
    Section { location: None, entries: entries.collect(), remarks: patterns.collect() }
}

fn json_entry(task: &Value) -> Entry {
    let logic = word(task, &["taskType", "type"]).filter(|logic| logic != "LTL");
    let start = word(task, &["startState"]).filter(|start| start != "ALL_INITIAL_STATES");
    let mut remarks = Vec::from_iter(word(task, &["description"]));
    remarks.extend(word(task, &["startStateExpression"]).map(|start| format!("From: {start}")));
    remarks.extend((task["expectedResult"] == false).then(|| "It is expected to be false.".into()));
    Entry {
        name: word(task, &["id", "name"]),
        code: word(task, &["code", "formula"]).unwrap_or_default(),
        remarks,
        obstacle: (logic.map(|logic| format!("it is in {logic}, not LTL")))
            .or(start.map(|_| "ProB checks it from another state than the initial ones".into())),
    }
}

/// A formula that is being read, line by line.
#[derive(Default)]
struct Pending {
    entry: Entry,
    /// How many of its brackets are open.
    depth: i64,
}

impl Pending {
    /// Whether more must follow.
    fn is_open(&self) -> bool {
        let code = &self.entry.code;
        let ends = [
            ")",
            "]",
            "}",
            "true",
            "false",
            "deadlock",
            "sink",
            "current",
            "goal",
            "error",
            "det_output",
        ];
        !code.is_empty() && (self.depth > 0 || !ends.iter().any(|end| code.ends_with(end)))
    }

    fn add(&mut self, line: &str) {
        let count = |brackets: [char; 3]| line.matches(brackets).count() as i64;
        self.depth += count(['(', '[', '{']) - count([')', ']', '}']);
        let code = &mut self.entry.code;
        *code += if code.is_empty() { "" } else { "\n" };
        *code += line;
    }
}

/// Formulas follow a line `[name]`, or are set apart by `###`, or else each ends with its line
/// unless it plainly goes on. A line that begins with `#` is a comment.
fn text_section(text: &str) -> Section {
    let (mut section, mut pending) = (Section::default(), Pending::default());
    let mut finish = |pending: &mut Pending| {
        if !pending.entry.code.is_empty() || pending.entry.name.is_some() {
            section.entries.push(std::mem::take(pending).entry);
        }
    };
    let (mut comments, mut after_gap) = (Vec::new(), false);
    for line in crate::encoding::lines(text).map(str::trim) {
        let is_open = pending.is_open();
        let name = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let name = name.filter(|name| !name.contains(['[', ']']) && (after_gap || !is_open));
        let comment = line
            .strip_prefix("//")
            .or(line.strip_prefix('#').filter(|_| quantifier(line).is_none()));
        after_gap = line.is_empty() || after_gap && comment.is_some();
        match (comment.filter(|_| pending.depth <= 0 || !line.contains(".(")), name) {
            (Some(comment), _) if !line.starts_with("###") => {
                comments.push(comment.trim().to_owned())
            }
            (None, Some(name))
                if pending.entry.name.is_none() || !pending.entry.code.is_empty() =>
            {
                finish(&mut pending);
                pending.entry.name = Some(name.trim().to_owned());
            }
            _ => {
                for (index, part) in line.split("###").map(str::trim).enumerate() {
                    let goes_on = is_open
                        || pending.entry.name.is_some()
                        || matches!(tokens::first(part), Some((_, Token::Infix(_))));
                    let is_empty = pending.entry.code.is_empty();
                    if !is_empty && (index > 0 || !goes_on && !part.is_empty()) {
                        finish(&mut pending);
                    }
                    if part.starts_with('#') && quantifier(part).is_none() && index > 0 {
                        comments.push(part.trim_start_matches('#').to_owned());
                    } else if !part.is_empty() {
                        pending.entry.remarks.append(&mut comments);
                        pending.add(part);
                    }
                }
            }
        }
    }
    finish(&mut pending);
    comments.retain(|comment| !comment.is_empty());
    Section { remarks: comments, ..section }
}
