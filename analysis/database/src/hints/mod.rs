//! Which hint applies to which obligation. A hint is typed against the sequent that it meets, and
//! only when that is asked for, so it has no part in generating obligations.

mod fit;
mod labels;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use eventb_logic::{Name, Sequent};
use eventb_syntax::hints::{self, Pattern};
use eventb_syntax::items::ComponentKind;
use rustc_hash::FxHashMap;

pub use self::fit::{Fitted, Leaf, Owed, Unfit};
pub use self::labels::{cited_hypothesis, hypothesis_text};
use crate::db::Db;
use crate::header::{CheckedHeader, checked_header};
use crate::links::links;
use crate::lists::blocks_of;
use crate::units::Component;

/// A premise has other sequents in the attempts with fewer lemmas.
const SEQUENTS_KEPT: usize = 4;

/// A hint's proof of one sequent, or why it does not fit.
pub type Fit = Result<Arc<Fitted>, Unfit>;

#[derive(Clone, Debug)]
pub struct HintModel {
    pub path: PathBuf,
    /// That of its block among the components of its file.
    pub block: usize,
    /// Among the hints of its block.
    pub index: usize,
    checked: Arc<CheckedHint>,
}

#[derive(Debug)]
struct CheckedHint {
    item: Arc<hints::Hint>,
    /// Of the component that it is for.
    header: Arc<CheckedHeader>,
    /// The latest for each obligation's name.
    fits: Mutex<FxHashMap<Name, Vec<(Sequent, Fit)>>>,
}

impl HintModel {
    pub fn item(&self) -> &hints::Hint {
        &self.checked.item
    }

    pub fn fit(&self, name: &Name, sequent: &Sequent) -> Fit {
        let CheckedHint { item, header, fits } = &*self.checked;
        let mut fits = fits.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = fits.entry(name.clone()).or_default();
        if let Some((_, fit)) = kept.iter().find(|own| own.0 == *sequent) {
            return fit.clone();
        }
        kept.truncate(SEQUENTS_KEPT - 1);
        kept.insert(0, (sequent.clone(), fit::fit(item, header, sequent).map(Arc::new)));
        kept[0].1.clone()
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
    let unit = |item: &Arc<hints::Hint>| {
        HintUnit::new(db, target, item.patterns[0].whole.text.clone(), item.clone())
    };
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

#[salsa::tracked(no_eq)]
pub(crate) fn hints_of<'db>(db: &'db dyn Db, target: Component<'db>) -> Arc<Hints> {
    let mut hints = Hints::default();
    for &block in hint_blocks(db, target) {
        for (index, &unit) in hint_units(db, block).iter().enumerate() {
            let (checked, position) = (checked_hint(db, unit).clone(), hints.all.len());
            if checked.item.broken {
                continue;
            }
            for pattern in &checked.item.patterns {
                match pattern.is_exact() {
                    true => _ = hints.exact.entry(pattern.whole.text.clone()).or_insert(position),
                    false => hints.patterns.push((pattern.clone(), position)),
                }
            }
            let (path, block) = (block.file(db).path(db).clone(), block.index(db));
            hints.all.push(HintModel { path, block, index, checked });
        }
    }
    hints.patterns.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.fixed_parts().count()));
    Arc::new(hints)
}
