//! Which hint applies to which obligation. A hint is typed against the sequent that it meets, and
//! only when that is asked for, so it has no part in generating obligations.

mod branch;
mod fit;
mod labels;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use eventb_logic::{Name, Sequent};
use eventb_syntax::hints::{self, Pattern};
use eventb_syntax::items::ComponentKind;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::fit::{Fitted, Leaf, Owed, Unfit};
pub use self::labels::{cited_hypothesis, hypothesis_text};
use crate::db::Db;
use crate::header::{CheckedHeader, checked_header};
use crate::links::{contexts_in_sight, links};
use crate::lists::blocks_of;
use crate::units::Component;

/// A premise has other sequents in the attempts with fewer lemmas.
const SEQUENTS_KEPT: usize = 4;

/// A hint's proof of one sequent, or why it does not fit.
pub type Fit = Result<Arc<Fitted>, Unfit>;

/// A hint or a lemma.
#[derive(Clone, Debug)]
pub struct HintModel {
    pub path: PathBuf,
    /// That of its block among the components of its file.
    pub block: usize,
    /// Among the hints of its block.
    pub index: usize,
    /// Those that it cites, directly or not, in their order. These list none themselves.
    pub lemmas: Vec<HintModel>,
    checked: Arc<CheckedHint>,
}

#[derive(Debug)]
struct CheckedHint {
    item: Arc<hints::Hint>,
    /// Of the component that it is for.
    header: Arc<CheckedHeader>,
    /// The latest for each obligation's name.
    fits: Mutex<FxHashMap<Name, Vec<Kept>>>,
}

#[derive(Debug)]
struct Kept {
    sequent: Sequent,
    lemmas: Vec<Arc<CheckedHint>>,
    fit: Fit,
}

impl HintModel {
    pub fn item(&self) -> &hints::Hint {
        &self.checked.item
    }

    pub fn fit(&self, name: &Name, sequent: &Sequent) -> Fit {
        let lemmas = || self.lemmas.iter().map(|lemma| &lemma.checked);
        let is_current = |own: &&Kept| {
            own.sequent == *sequent
                && own.lemmas.iter().map(Arc::as_ptr).eq(lemmas().map(Arc::as_ptr))
        };
        let mut fits = self.checked.fits.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = fits.entry(name.clone()).or_default();
        if let Some(known) = kept.iter().find(is_current) {
            return known.fit.clone();
        }
        let fit = fit::fit(self, sequent).map(Arc::new);
        kept.truncate(SEQUENTS_KEPT - 1);
        let (sequent, lemmas) = (sequent.clone(), lemmas().cloned().collect());
        kept.insert(0, Kept { sequent, lemmas, fit: fit.clone() });
        fit
    }

    /// Notes those of the lemmas in sight that it needs. A label means the last of them that has it.
    fn citing(self, in_sight: &[HintModel]) -> HintModel {
        let labels = |hint: &HintModel| -> Vec<Name> {
            hint.item().citations().iter().map(|cited| cited.whole.text.clone()).collect()
        };
        let (mut wanted, mut lemmas) = (FxHashSet::from_iter(labels(&self)), Vec::new());
        for lemma in in_sight.iter().rev() {
            if wanted.remove(&lemma.item().name().text) {
                wanted.extend(labels(lemma));
                lemmas.insert(0, lemma.clone());
            }
        }
        HintModel { lemmas, ..self }
    }
}

/// The hints of all blocks for one component, without those that have a syntax error.
#[derive(Debug, Default)]
pub struct Hints {
    all: Vec<HintModel>,
    /// The first of `all` that has each name in full.
    exact: FxHashMap<Name, usize>,
    /// Those with the most fixed parts come first.
    patterns: Vec<(Pattern, usize)>,
}

impl Hints {
    pub fn all(&self) -> &[HintModel] {
        &self.all
    }

    /// Whether a hint has this name in full, and so goes before any that is added.
    pub fn is_named(&self, name: &str) -> bool {
        self.exact.contains_key(name)
    }

    /// The one that applies to the obligation or premise of this name.
    pub fn find(&self, name: &str) -> Option<&HintModel> {
        let by_pattern = || self.patterns.iter().find(|own| own.0.matches(name)).map(|own| &own.1);
        self.exact.get(name).or_else(by_pattern).map(|&index| &self.all[index])
    }
}

#[salsa::tracked(debug)]
struct HintUnit<'db> {
    #[returns(copy)]
    target: Component<'db>,
    pattern: Name,
    #[tracked]
    item: Arc<hints::Hint>,
}

#[salsa::tracked]
fn hint_units<'db>(db: &'db dyn Db, block: Component<'db>) -> Vec<HintUnit<'db>> {
    let Some(target) = links(db, block).targets().next() else { return Vec::new() };
    let unit =
        |item: &Arc<hints::Hint>| HintUnit::new(db, target, item.name().text.clone(), item.clone());
    block.hint_items(db).iter().map(unit).collect()
}

#[salsa::tracked(no_eq)]
fn checked_hint<'db>(db: &'db dyn Db, unit: HintUnit<'db>) -> Arc<CheckedHint> {
    let header = checked_header(db, unit.target(db)).clone();
    Arc::new(CheckedHint { item: unit.item(db).clone(), header, fits: Mutex::default() })
}

/// By the paths of their files, and then as written.
#[salsa::tracked]
fn hint_blocks<'db>(db: &'db dyn Db, target: Component<'db>) -> Vec<Component<'db>> {
    let mut blocks = blocks_of(db, target, ComponentKind::Hints);
    blocks.sort_by_key(|block| block.file(db).path(db));
    blocks
}

/// Those that have no syntax error.
fn written_for<'db>(db: &'db dyn Db, target: Component<'db>) -> impl Iterator<Item = HintModel> {
    let all = hint_blocks(db, target).iter().flat_map(move |&block| {
        hint_units(db, block).iter().enumerate().map(move |(index, &unit)| HintModel {
            path: block.file(db).path(db).clone(),
            block: block.index(db),
            index,
            lemmas: Vec::new(),
            checked: checked_hint(db, unit).clone(),
        })
    });
    all.filter(|hint| !hint.item().broken)
}

#[salsa::tracked(no_eq)]
pub(crate) fn hints_of<'db>(db: &'db dyn Db, target: Component<'db>) -> Arc<Hints> {
    let mut hints = Hints::default();
    if hint_blocks(db, target).is_empty() {
        return Arc::new(hints);
    }
    let inherited = contexts_in_sight(db, target).iter().flat_map(|&own| written_for(db, own));
    let mut lemmas: Vec<HintModel> = inherited.filter(|own| own.item().is_lemma()).collect();
    for (position, hint) in written_for(db, target).enumerate() {
        for pattern in hint.item().patterns.iter().filter(|_| !hint.item().is_lemma()) {
            match pattern.is_exact() {
                true => _ = hints.exact.entry(pattern.whole.text.clone()).or_insert(position),
                false => hints.patterns.push((pattern.clone(), position)),
            }
        }
        hints.all.push(hint.clone().citing(&lemmas));
        lemmas.extend(hint.item().is_lemma().then_some(hint));
    }
    hints.patterns.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.fixed_parts().count()));
    Arc::new(hints)
}
