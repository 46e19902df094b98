//! How a hint names a hypothesis.

use eventb_logic::{Fact, Hypotheses};
use eventb_syntax::hints::{STEP_PARTS, STEPS};
use eventb_syntax::items::Citation;
use eventb_syntax::{quote, spell_reference};

/// The index of the newest hypothesis with a label, which may follow its component's name and a dot.
pub fn cited_hypothesis(hypotheses: &Hypotheses, cited: &Citation) -> Option<usize> {
    let is_split = |fact: &Fact| {
        cited.splits.iter().any(|own| own.0.text == fact.component && own.1.text == fact.label)
    };
    newest(hypotheses, |fact| fact.label == cited.whole.text)
        .or_else(|| newest(hypotheses, is_split))
}

/// The shortest citation of the hypothesis at an index, if there is one.
pub fn hypothesis_text(hypotheses: &Hypotheses, index: usize) -> Option<String> {
    let own = hypotheses.to_vec().get(index)?.fact.clone()?;
    let is_word = |word: &&str| own.label.eq_ignore_ascii_case(word);
    let label = match STEPS.iter().map(|step| step.0).chain(STEP_PARTS).any(|word| is_word(&word)) {
        true => quote(&own.label),
        false => spell_reference(&own.label).into_owned(),
    };
    if newest(hypotheses, |fact| fact.label == own.label) == Some(index) {
        return Some(label);
    }
    let last =
        newest(hypotheses, |fact| fact.label == own.label && fact.component == own.component);
    (last == Some(index) && !own.component.is_empty())
        .then(|| format!("{}.{label}", spell_reference(&own.component)))
}

fn newest(hypotheses: &Hypotheses, is_it: impl Fn(&Fact) -> bool) -> Option<usize> {
    let back =
        hypotheses.newest_first().position(|known| known.fact.as_ref().is_some_and(&is_it))?;
    Some(hypotheses.len() - 1 - back)
}
