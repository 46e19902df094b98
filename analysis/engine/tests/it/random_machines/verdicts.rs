//! Runs the product on a chain of machines, and holds what it says against the reference.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use eventb_engine::{
    ComponentReport, Depth, Engine, FileReport, ObligationStatus, Project, PropertyReport,
    PropertyStatus, Severity, Urgency,
};
use eventb_search::Exploration;

use super::model::{Machine, Property};
use super::traces;

/// How often each status, and each rule of a proof, was met.
pub(super) type Tally = BTreeMap<String, usize>;

pub(super) fn report(engine: &Engine, text: &str, depth: Depth) -> FileReport {
    let (mut project, path) = (Project::default(), PathBuf::from("random.eventb"));
    project.set_text(&path, text);
    // Vacuity only gives warnings.
    let mut files = engine
        .settle_some(&project, &[path], depth, &(), |_, task| task.urgency != Urgency::Vacuity);
    engine.sweep();
    files.remove(0)
}

/// A property, and what the product says of it.
pub(super) struct Verdict<'a> {
    chain: &'a [Machine],
    machine: &'a Machine,
    pub(super) property: &'a Property,
    pub(super) report: &'a PropertyReport,
    pub(super) is_true: bool,
    /// Whether Event-B's own obligations are proved, of this machine and of those that it refines.
    pub(super) is_model_proved: bool,
}

pub(super) fn verdicts<'a>(chain: &'a [Machine], file: &'a FileReport) -> Vec<Verdict<'a>> {
    let components: &[ComponentReport] = &file.components[usize::from(chain[0].has_constant)..];
    assert_eq!(components.len(), chain.len(), "{}", file.source.text());
    let (mut verdicts, mut is_model_proved) = (Vec::new(), true);
    for (machine, component) in chain.iter().zip(components) {
        assert_eq!(component.properties.len(), machine.properties.len(), "{}", file.source.text());
        is_model_proved &=
            component.obligations.iter().all(|it| it.status == ObligationStatus::Proved);
        for (property, report) in machine.properties.iter().zip(&component.properties) {
            let is_true = property.is_true(machine);
            verdicts.push(Verdict { chain, machine, property, report, is_true, is_model_proved });
        }
    }
    verdicts
}

/// The errors in the text, other than a rule or a helpful event that does not fit its claim.
pub(super) fn text_errors(file: &FileReport) -> Vec<String> {
    let errors =
        file.diagnostics.iter().filter(|it| it.severity == Severity::Error && !it.is_about_proof);
    let is_misfit =
        |message: &str| message.contains("does not fit") || message.contains("cannot be helpful");
    errors
        .filter(|it| !is_misfit(&it.message))
        .map(|it| format!("{}: {}", it.code, it.message))
        .collect()
}

impl Verdict<'_> {
    pub(super) fn name(&self) -> String {
        format!("M{}.{}", self.machine.level, self.report.label)
    }

    /// Whether the rules derive it from true lemmas in a correct model. It must then be true, even
    /// if those lemmas have no proof.
    pub(super) fn is_derived(&self) -> bool {
        let is_true = |&(level, index): &(usize, usize)| {
            self.chain[level].properties[index].is_true(&self.chain[level])
        };
        self.is_model_proved
            && self.report.derivation.as_ref().is_some_and(|it| it.is_complete())
            && self.property.using.iter().all(is_true)
    }

    /// What is wrong with it, if anything.
    pub(super) fn fault(&self) -> Option<String> {
        let Verdict { machine, property, report, is_true, .. } = *self;
        let is_right = match (report.status, report.exploration.as_deref()) {
            _ if !is_true && self.is_derived() => return Some("is false, and was derived".into()),
            (PropertyStatus::Proved | PropertyStatus::Checked, _) => is_true,
            // It rests on something unproved, and exploration has decided it.
            (PropertyStatus::Conditional, Some(Exploration::Checked { .. })) => is_true,
            (PropertyStatus::Refuted, Some(Exploration::Refuted(trace))) => {
                if !is_true && !traces::refutes(machine, property, trace) {
                    return Some(format!("has a wrong trace: {:?}", trace.steps()));
                }
                !is_true
            }
            (PropertyStatus::Error, _) => {
                let may_misfit = |it: &String| it.starts_with("by") || it.starts_with("helpful");
                property.clauses.iter().any(may_misfit) || !property.using.is_empty()
            }
            _ => false,
        };
        let (status, exploration) = (report.status.name(), &report.exploration);
        let stopped = match exploration.as_deref() {
            Some(Exploration::Unknown { stopped }) => format!(" ({stopped})"),
            _ => String::new(),
        };
        (!is_right).then(|| format!("is {status}{stopped}, and its truth is {is_true}"))
    }

    pub(super) fn count(&self, tally: &mut Tally) {
        let mut met = BTreeSet::from([self.report.status.name().to_owned()]);
        let proof = self.report.derivation.as_ref();
        if let Some(proof) = proof.filter(|_| self.report.status == PropertyStatus::Proved) {
            proof.root().walk(&mut |node| met.extend(node.rule.map(|rule| rule.name().to_owned())));
            if proof.lemmas().iter().any(|lemma| lemma.contains('.')) {
                met.insert("abstract lemma".to_owned());
            }
        }
        met.into_iter().for_each(|key| *tally.entry(key).or_default() += 1);
    }
}
