//! ProB's formulas as a `properties of`. Each keeps its original in a comment.

use rustc_hash::FxHashSet;

use super::{Entry, Refusal, Section, Translation, Variables, translate};
use crate::encoding::lines;
use crate::{parse_lazily, spell_label, spell_title};

/// The machine that formulas speak of.
pub struct Machine<'a> {
    pub name: &'a str,
    pub variables: Variables<'a>,
    /// Those of its own properties.
    pub labels: &'a [&'a str],
}

/// A formula that is left as a comment.
#[derive(Debug, PartialEq, Eq)]
pub struct Refused {
    pub label: String,
    pub reason: Refusal,
}

/// A name longer than this is no label.
const MAX_LABEL: usize = 200;

pub fn properties_text(section: &Section, machine: &Machine<'_>) -> (String, Vec<Refused>) {
    let mut taken: FxHashSet<String> = machine.labels.iter().map(|&label| label.into()).collect();
    let (mut blocks, mut refused) = (Vec::new(), Vec::new());
    for (index, entry) in section.entries.iter().enumerate() {
        let name = entry.name.as_deref().filter(|name| (1..MAX_LABEL).contains(&name.len()));
        let mut label = name.map_or(format!("ltl{}", index + 1), str::to_owned);
        while !taken.insert(label.clone()) {
            label += &format!("_{}", index + 1);
        }
        let mut block: String = entry.remarks.iter().map(|remark| comment(remark)).collect();
        match property(entry, &label, machine.variables) {
            Ok(property) => block += &(comment(&format!("ProB: {}", entry.code)) + &property),
            Err(reason) => {
                block +=
                    &comment(&format!("{label} is not translated: {reason}\nProB: {}", entry.code));
                refused.push(Refused { label, reason });
            }
        }
        blocks.push(block);
    }
    blocks.extend(section.remarks.iter().map(|remark| comment(remark)));
    (format!("properties of {}\n{}end\n", spell_title(machine.name), blocks.join("\n")), refused)
}

fn comment(text: &str) -> String {
    lines(text).map(|line| format!("  // {line}").trim_end().to_owned() + "\n").collect()
}

fn property(entry: &Entry, label: &str, variables: Variables<'_>) -> Result<String, Refusal> {
    entry.obstacle.clone().map_or(Ok(()), Err)?;
    let Translation { claim, fairness } = translate(&entry.code, variables)?;
    let clauses: String = fairness.iter().map(|clause| format!("    {clause}\n")).collect();
    let text = format!("  @{} {claim}\n{clauses}", spell_label(label));
    // What does not read back, such as a formula that nests too deeply, would break the whole list.
    let parse = parse_lazily(&format!("properties of M\n{text}end"));
    match parse.errors().iter().find(|error| !error.is_warning) {
        Some(error) => Err(format!("its translation cannot be read: {}", error.message)),
        None => Ok(text),
    }
}
