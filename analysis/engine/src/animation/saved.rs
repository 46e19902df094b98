//! A run as JSON: the `trace` of a property in a report, or the same object by itself.

use std::collections::BTreeMap;

use eventb_animator::SpelledStep;
use eventb_logic::Name;
use serde::{Deserialize, Serialize};

use super::Animation;

/// The most that is read.
pub const MAX_BYTES: usize = 64 << 20;
pub const MAX_STEPS: usize = 100_000;

/// Values are Event-B text, so it means something for an edited machine too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedRun {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine: Option<String>,
    #[serde(default)]
    pub(super) constants: Texts,
    pub(super) steps: Vec<SavedStep>,
    #[serde(default, rename = "loop")]
    pub(super) loop_start: Option<usize>,
    #[serde(default, skip_serializing)]
    pub(super) onward: Onward,
}

/// What a report says of the steps that were too many to list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
pub(super) struct Onward {
    text: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct SavedStep {
    pub(super) event: String,
    #[serde(default)]
    pub(super) parameters: Texts,
    #[serde(default)]
    pub(super) state: Texts,
}

pub(super) type Texts = BTreeMap<String, String>;

/// Which of the two forms a text has.
#[derive(Deserialize)]
struct Form {
    components: Option<Vec<Component>>,
}

#[derive(Deserialize)]
struct Component {
    name: String,
    properties: Vec<Property>,
}

#[derive(Deserialize)]
struct Property {
    label: String,
    trace: Option<SavedRun>,
}

impl SavedRun {
    /// The lines that tell how it goes on behind a long count, if it does.
    pub fn onward(&self) -> &[String] {
        &self.onward.text
    }

    /// The one run of a saved file, or each trace of a report with the label of its property.
    pub fn read(bytes: &[u8]) -> Result<Vec<(Option<String>, SavedRun)>, String> {
        if bytes.len() > MAX_BYTES {
            return Err(format!("it is larger than {} MB", MAX_BYTES >> 20));
        }
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let amiss = |error| format!("it is neither a saved run nor a report of `check`: {error}");
        let runs = match serde_json::from_slice::<Form>(bytes).map_err(amiss)?.components {
            None => vec![(None, serde_json::from_slice(bytes).map_err(amiss)?)],
            Some(components) => components.into_iter().flat_map(Component::traces).collect(),
        };
        match runs.iter().any(|(_, run)| run.steps.len() > MAX_STEPS) {
            true => Err(format!("it has a run of more than {MAX_STEPS} steps")),
            false => Ok(runs),
        }
    }

    /// The text of a file that [`SavedRun::read`] accepts.
    pub fn write(&self) -> Result<String, String> {
        let text = serde_json::to_string_pretty(self).map_err(|error| error.to_string())? + "\n";
        match text.len() > MAX_BYTES || self.steps.len() > MAX_STEPS {
            true => Err("the run is too large to be read again".to_owned()),
            false => Ok(text),
        }
    }
}

impl Component {
    fn traces(self) -> impl Iterator<Item = (Option<String>, SavedRun)> {
        self.properties.into_iter().filter_map(move |Property { label, trace }| {
            Some((Some(label), SavedRun { machine: Some(self.name.clone()), ..trace? }))
        })
    }
}

fn texts(values: Vec<(Name, String)>) -> Texts {
    values.into_iter().map(|(name, text)| (name.into(), text)).collect()
}

impl Animation {
    /// The steps that lead to the current state.
    pub fn save(&self) -> SavedRun {
        self.save_up_to(self.position)
    }

    /// With the steps that were undone.
    pub fn save_whole(&self) -> SavedRun {
        self.save_up_to(self.steps.len())
    }

    fn save_up_to(&self, end: usize) -> SavedRun {
        let speller = self.speller();
        let steps = self.steps[..end].iter().map(|step| {
            let SpelledStep { event, parameters, state } = speller.step(step);
            SavedStep { event: event.into(), parameters: texts(parameters), state: texts(state) }
        });
        SavedRun {
            machine: Some(self.machine.frame.name.to_string()),
            constants: texts(self.spelled_constants()),
            steps: steps.collect(),
            loop_start: self.loop_start.filter(|_| end == self.steps.len()),
            onward: Onward::default(),
        }
    }
}
