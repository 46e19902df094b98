//! The standard library, whose theorems every model may use without proof.

use crate::support::{Folder, repository};

#[test]
fn its_theorems_are_proved() {
    let library = repository().join("analysis/database/library");
    let report = Folder::new().check(&[library.to_str().unwrap(), "--timeout", "60000"]);
    assert_eq!((report.code, report.codes()), (0, vec![]), "{}", report.json);
    for theorem in ["concat", "near", "transitive"] {
        assert_eq!(report.obligation(&format!("{theorem}/S-THM"))["status"], "proved");
    }
}
