//! A fixture is the text of one file, or several that each start with `//- PATH`. `$0` is the cursor.

mod camille_x;
mod completion;
mod hints;
mod hover;
mod indentation;
mod navigation;
mod outline;
mod rename;
mod robustness;
mod temporal;
mod theories;

use std::path::{Path, PathBuf};

use eventb_database::Database;
use eventb_syntax::{TextRange, TextSize};
use expect_test::Expect;

use crate::{FileEdit, QuickFix, trial};

pub(crate) struct Fixture {
    pub(crate) db: Database,
    /// The file with the cursor, or else the last one.
    pub(crate) path: PathBuf,
    pub(crate) offset: TextSize,
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Fixture {
        let text = text.trim_start_matches('\n');
        let text = if text.starts_with("//- ") {
            text.to_owned()
        } else {
            format!("//- m.eventb\n{text}")
        };
        let (mut db, mut cursor, mut last) = (Database::default(), None, PathBuf::new());
        for (path, text) in text.split("//- ").filter_map(|file| file.split_once('\n')) {
            last = PathBuf::from(path);
            db.set_file(&last, eventb_syntax::parse(&text.replace("$0", "")));
            cursor = cursor.or(text.find("$0").map(|at| (last.clone(), TextSize::new(at as u32))));
        }
        let (path, offset) = cursor.unwrap_or((last, 0.into()));
        Fixture { db, path, offset }
    }

    pub(crate) fn text(&self, path: &Path) -> &str {
        self.db.parse(path).unwrap().text()
    }

    pub(crate) fn whole(&self) -> TextRange {
        TextRange::up_to(TextSize::of(self.text(&self.path)))
    }

    /// The files that change, as they become.
    pub(crate) fn after(&self, files: &[FileEdit]) -> String {
        let show = |file: &FileEdit| {
            let text = eventb_syntax::apply_edits(self.text(&file.path), &file.edits);
            match self.db.paths().count() {
                1 => text,
                _ => format!("//- {}\n{text}", file.path.display()),
            }
        };
        files.iter().map(show).collect::<String>().replace('\r', "␍").replace('\t', "⇥")
    }

    /// The titles, then the result of the first fix, which must leave no error of syntax.
    pub(crate) fn show(&self, fixes: &[QuickFix]) -> String {
        for fix in fixes {
            let after = trial::edited(&self.db, &fix.edits);
            assert_eq!(after.parse(&fix.edits[0].path).unwrap().errors(), [], "{}", fix.title);
        }
        let titles: String = fixes.iter().map(|fix| format!("* {}\n", fix.title)).collect();
        titles + &fixes.first().map_or_else(String::new, |fix| self.after(&fix.edits))
    }
}

/// Also checks that each fix removes a problem of the kind that it answers.
pub(crate) fn check_fixes(before: &str, expected: Expect) {
    let fixture = Fixture::new(before);
    let fixes = crate::quick_fixes(&fixture.db, &fixture.path, TextRange::empty(fixture.offset));
    for fix in &fixes {
        let count = |db: &Database| {
            let models = db.models(&fixture.path);
            let problems = models.iter().flat_map(|model| model.problems()).map(|it| it.1.code);
            let errors = db.parse(&fixture.path).unwrap().errors().iter().map(|error| error.code);
            problems.chain(errors).filter(|code| *code == fix.code).count()
        };
        assert!(
            count(&trial::edited(&fixture.db, &fix.edits)) < count(&fixture.db),
            "{}",
            fix.title
        );
    }
    expected.assert_eq(&fixture.show(&fixes));
}

/// A context, three machines and a list of properties.
const PROJECT: &str = "\
//- c.eventb
context Sizes
sets ITEM // what is stored
constants
  // How many fit.
  // At least one.
  limit
axioms
  @axm1 limit ∈ ℕ1
end
//- m0.eventb
machine Store sees Sizes
variables
  count // items *in* <b>store</b>
  spare
invariants
  @inv1 count ∈ 0‥limit // never over
  @inv2 spare ∈ ℕ
events
  event INITIALISATION then @act1 count, spare ≔ 0, 0 end
  // Takes some in.
  event add
    any n m
    where @grd1 n ∈ 1‥limit − count ∧ m ∈ ℕ
    then
      @act1 count :∣ count' = count + n
      @act2 spare :∈ 0‥m
  end
properties
  @fills ∀k·k ∈ ℕ ⇒ □(count = k ⇒ ◇(count ≥ k))
    variant limit − k
end
//- m1.eventb
machine Shelf refines Store sees Sizes
variables count
invariants
  @inv1 ∀item·item ∈ ITEM ⇒ spare ≥ 0
events
  event INITIALISATION then @act1 count ≔ 0 end
  event put refines add
    any n
    where @grd1 n ∈ 1‥limit − count
    with
      @m m = n
      @spare' spare' = 0
    then @act1 count ≔ count + n
  end
end
//- m2.eventb
machine Rack refines Shelf sees Sizes
variables count
events
  event INITIALISATION extends INITIALISATION end
  event stack extends put where @grd2 n = 1 end
end
//- p.eventb
properties of Store
  @full □◇(count = limit)
    using fills
    fair add
    by LIVE
end
";

/// The project with the cursor in the first place that reads like `around`.
fn project(around: &str) -> String {
    let plain = around.replace("$0", "");
    assert!(PROJECT.contains(&plain), "{plain}");
    PROJECT.replacen(&plain, around, 1)
}

/// The line of a range, with the range in «».
fn marked(text: &str, range: TextRange) -> String {
    let before = eventb_syntax::tree::line_before(text, range.start()).trim_start();
    let after = text[range.end().into()..].lines().next().unwrap_or_default();
    format!("{before}«{}»{after}", &text[range])
}
