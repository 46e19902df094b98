//! `refine`.

use expect_test::expect;

use crate::support::{COUNTDOWN, Folder};

const SIZES: &str = "context Sizes constants top axioms @axm1 top = 3 end\n";
const DRAIN: &str = "\
machine Drain sees Sizes
variables level
invariants @inv1 level ∈ 0‥top
events
  event INITIALISATION then @act1 level ≔ top end
  event drip where @grd1 level > 0 then @act1 level :∈ 0‥level − 1 end
properties
  @empties □◇(level = 0)
  @stays ◇□(level = 0)
  @never ◇□(level = top)
end
";

fn drain() -> Folder {
    let folder = Folder::with(DRAIN);
    folder.write("sizes.eventb", SIZES);
    folder
}

#[test]
fn what_it_prints_is_proved_beside_the_original() {
    let folder = drain();
    for label in ["empties", "stays"] {
        let run = folder.run(&["refine", "m.eventb", label]);
        assert_eq!((run.code, run.err.as_str()), (0, ""));
        folder.write("new.eventb", run.out);
        let report = folder.check(&["new.eventb"]);
        assert_eq!(report.property(label)["status"], "proved", "{}", report.json);
        assert_eq!(report.code, 0, "{}", report.json);
    }
}

#[test]
fn the_original_takes_no_status_from_its_look_ahead_machine() {
    let folder = Folder::with(&COUNTDOWN.replace("x ≔ x − 1", "x :∈ ℕ"));
    folder.write("new.eventb", folder.run(&["refine", "m.eventb", "expires"]).out);
    let report = folder.check(&["m.eventb", "new.eventb"]);
    let statuses: Vec<_> = report.all("properties").map(|own| &own["status"]).collect();
    assert_eq!(statuses, ["refuted", "proved"]);
}

#[test]
fn says_why_it_prints_nothing() {
    let folder = drain();
    folder.write("other.eventb", DRAIN.replace("Drain", "Other").replace("≔ top", "≔ TRUE"));
    let runs = [["m.eventb", "never"], ["m.eventb", "fills"], [".", "stays"], [".", "Other:stays"]];
    let results = runs.map(|[path, label]| {
        let run = folder.run(&["refine", path, label]);
        assert_eq!(run.out, "");
        format!("{}: {}\n", run.code, run.err.lines().last().unwrap())
    });
    expect![[r#"
        1: cannot refine for `never`: the machine can deadlock outside `level = top`, with level = 0
        2: error: m.eventb has no property `fills`
        2: error: . has several properties `stays`; name one file, or write `Drain:stays`
        1: cannot refine for `Other:stays`: the property or its machine has an error
    "#]]
    .assert_eq(&results.concat());
}
