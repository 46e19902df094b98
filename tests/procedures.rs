//! The models in `cases/prover`, each of which needs one of the prover's procedures.

use crate::support::{Folder, repository};

/// The one model whose theorems are false.
const FALSE: &str = "plainly_false.eventb";

#[test]
fn what_is_true_is_proved_and_what_is_false_fails() {
    let mut count = 0;
    for entry in std::fs::read_dir(repository().join("tests/cases/prover")).unwrap() {
        let path = entry.unwrap().path();
        let folder = Folder::with(&std::fs::read_to_string(&path).unwrap());
        let report = folder.check(&["m.eventb", "--timeout", "20000"]);
        for found in report.all("obligations").chain(report.all("properties")) {
            let is_false = path.ends_with(FALSE) && found["name"] == "g/THM";
            let expected = if is_false { "failed" } else { "proved" };
            assert_eq!(found["status"], expected, "{}: {found}", path.display());
            count += 1;
        }
    }
    assert!(count > 40, "{count}");
}
