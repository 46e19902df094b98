//! What is proved ahead of a report.

use std::collections::HashSet;
use std::path::PathBuf;

use eventb_engine::{Depth, Engine, Project, Settings, Task, TaskKey};
use eventb_prover::Prover;

const MODEL: &str = "machine M variables x invariants @i x ∈ ℕ events
    event INITIALISATION then @a x ≔ 9 end
    event one where @g x > 0 then @a x ≔ x − 1 end
    event two where @g x > 1 then @a x ≔ x − 2 end
    properties @p □◇(x = 0) variant x end";

/// The tasks that are anticipated after an edit to a settled file, and those that its report lists.
fn tasks_after(from: &str, to: &str) -> [HashSet<TaskKey>; 2] {
    let engine = Engine::new(Prover::new(Default::default()), Settings::default());
    let (mut project, paths) = (Project::default(), [PathBuf::from("m.eventb")]);
    project.set_text(&paths[0], MODEL);
    let before = engine.settle(&project, &paths, Depth::Proofs, &()).remove(0);
    assert!(before.is_settled() && MODEL.contains(from));
    project.set_text(&paths[0], &MODEL.replace(from, to));
    let keys = |tasks: Vec<Task>| tasks.into_iter().map(|task| task.key).collect();
    let listed = engine.assess(&project, &paths[0], Depth::Proofs).map(|report| report.tasks);
    [engine.anticipate(&project, &before), listed.unwrap_or_default()].map(keys)
}

#[test]
fn the_proofs_of_an_edited_event_are_anticipated_exactly() {
    let [anticipated, listed] = tasks_after("x > 1", "x > 2");
    // INV, BOUND, DEC, DLF, and whether the guard can hold.
    assert!(anticipated.len() == 5 && anticipated == listed);
}

#[test]
fn a_comment_calls_for_no_proof() {
    assert!(tasks_after("event two", "/* so */ event two").iter().all(HashSet::is_empty));
}

#[test]
fn a_property_depends_on_the_list_that_states_its_abstract_lemma() {
    let mut project = Project::default();
    project.set_text("m0.eventb".as_ref(), "machine M0 end");
    project.set_text("list.eventb".as_ref(), "properties of M0 @p □⊤ end");
    let mut dependencies = |clause: &str| {
        let text = format!("machine M1 refines M0 properties @q □⊤ {clause} end");
        project.set_text("m1.eventb".as_ref(), &text);
        project.dependencies("m1.eventb".as_ref())
    };
    assert_eq!(dependencies(""), ["m0.eventb"].map(std::path::PathBuf::from));
    assert_eq!(
        dependencies("using M0.p"),
        ["list.eventb", "m0.eventb"].map(std::path::PathBuf::from)
    );
}
