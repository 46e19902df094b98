//! `run`.

use std::fs::File;

use expect_test::expect;

use crate::support::{Folder, Run};

const QUEUE: &str = "\
context Jobs sets JOB constants most axioms @axm1 most ∈ 1‥9 @axm2 finite(JOB) ∧ card(JOB) = 2 end
machine Queue sees Jobs
variables waiting load
invariants
  @inv1 waiting ⊆ JOB
  @inv2 load ∈ ℕ ∧ load ≤ 1000
events
  event INITIALISATION then @act1 waiting, load ≔ ∅, 0 end
  event add any job where @grd1 job ∉ waiting @grd2 card(waiting) < most
    then @act1 waiting ≔ waiting ∪ {job} end
  event weigh where @grd1 waiting ≠ ∅ then @act1 load :∈ ℕ end
end
";

const STAIRS: &str = "\
machine Stairs variables x
invariants @inv1 x ∈ 0‥3
events
  event INITIALISATION then @act1 x ≔ 0 end
  event up any n where @grd1 n ∈ 1‥2 @grd2 x < 2 then @act1 x ≔ x + n end
properties
  @returns □◇(x = 0)
  @low □(x < 3)
end
";

fn run(folder: &Folder, options: &[&str], commands: &str) -> (Run, String) {
    folder.write("commands", commands);
    let mut command = folder.command(&[&["run", "."], options].concat());
    let run = Run::of(command.stdin(File::open(folder.path().join("commands")).unwrap()));
    let all = format!("{}{}exit {}\n", run.out, run.err, run.code);
    (run, all)
}

#[test]
fn a_machine_is_stepped_by_hand() {
    let commands = "weigh\nadd job = JOB2\nweigh load' = 5000\nback\neval JOB ∖ waiting\n\
        eval 1 ÷ load = 1\nadd\nstate\n9\nfly\nhistory\n";
    expect![[r#"
        Running Queue with JOB = {JOB1, JOB2}, most = 2.
          0. INITIALISATION: waiting = ∅, load = 0
          [1] add(job = JOB1): waiting = {JOB1}
          [2] add(job = JOB2): waiting = {JOB2}
           -  weigh: @grd1 waiting ≠ ∅ is false
        > weigh
        > add job = JOB2
          1. add(job = JOB2): waiting = {JOB2}
          [1] add(job = JOB1): waiting = {JOB1, JOB2}
          [2] weigh: nothing changes
          [3] weigh: load = 1
          [4] weigh: load = 2
          [5] weigh: load = 3
          [6] weigh: load = 4
          [7] weigh: load = 5
              … `weigh PREDICATE` picks among more
        > weigh load' = 5000
          2. weigh: load = 5000
        Invariant @inv2 of Queue is broken: load ≤ 1000 is false.
          [1] add(job = JOB1): waiting = {JOB1, JOB2}
          [2] weigh: load = 0
          [3] weigh: load = 1
          [4] weigh: load = 2
          [5] weigh: load = 3
          [6] weigh: load = 4
          [7] weigh: load = 5
              … `weigh PREDICATE` picks among more
        > back
          1. add(job = JOB2): waiting = {JOB2}
          [1] add(job = JOB1): waiting = {JOB1, JOB2}
          [2] weigh: nothing changes
          [3] weigh: load = 1
          [4] weigh: load = 2
          [5] weigh: load = 3
          [6] weigh: load = 4
          [7] weigh: load = 5
              … `weigh PREDICATE` picks among more
        > eval JOB ∖ waiting
        {JOB1}
        > eval 1 ÷ load = 1
        > add
          2. add(job = JOB1): waiting = {JOB1, JOB2}
          [1] weigh: nothing changes
          [2] weigh: load = 1
          [3] weigh: load = 2
          [4] weigh: load = 3
          [5] weigh: load = 4
          [6] weigh: load = 5
              … `weigh PREDICATE` picks among more
           -  add: @grd1 job ∉ waiting is false
        > state
          waiting = {JOB1, JOB2}
          load = 0
        > 9
        > fly
        > history
          0. INITIALISATION: waiting = ∅, load = 0
          1. add(job = JOB2): waiting = {JOB2}
          2. add(job = JOB1): waiting = {JOB1, JOB2}
        error: `weigh` cannot be taken: @grd1 waiting ≠ ∅ is false
        error: `1 ÷ load = 1` is not well defined
        error: the latest list has no step 9
        error: `fly` is no event and no command; try `help`
        exit 1
    "#]]
    .assert_eq(&run(&Folder::with(QUEUE), &["--constants", "most = 2"], commands).1);
}

#[test]
fn a_seed_fixes_a_random_run_and_it_can_be_followed_again() {
    let folder = Folder::with(QUEUE);
    let random = |seed| run(&folder, &["--random", "30", "--seed", seed, "--save", "r.json"], "").0;
    let (other, first, again) = (random("1"), random("2"), random("2"));
    assert!(first.out == again.out && first.out != other.out);
    let followed = run(&folder, &["--trace", "r.json"], "").0;
    assert_eq!((followed.out + "Saved r.json.\n", followed.code), (first.out, 0));
}

#[test]
fn a_random_run_stops_at_a_broken_invariant() {
    let folder = Folder::with(&STAIRS.replace("1‥2", "4‥4"));
    expect![[r#"
        Running Stairs.
          0. INITIALISATION: x = 0
          1. up(n = 4): x = 4
        Invariant @inv1 of Stairs is broken: x ∈ 0‥3 is false.
        exit 1
    "#]]
    .assert_eq(&run(&folder, &["--random", "9"], "").1);
}

#[test]
fn a_trace_of_check_is_followed_as_far_as_an_edited_machine_allows() {
    let folder = Folder::with(STAIRS);
    folder.write("report.json", folder.run(&["check", ".", "--format", "json"]).out);
    let follow = |model: &str, label| {
        let edited = Folder::with(model);
        edited.write("report.json", folder.read("report.json"));
        run(&edited, &["--trace", "report.json", "--property", label], "").1
    };
    let all = [
        run(&folder, &["--trace", "report.json"], "").1,
        follow(STAIRS, "returns"),
        follow(&STAIRS.replace("x < 2", "x < 3"), "returns"),
        follow(&STAIRS.replace("x + n", "x + 2 ∗ n"), "low"),
    ];
    expect![[r#"
        error: cannot follow report.json: it has several traces; name the property of one: `Stairs:returns`, `Stairs:low`
        exit 2
        Running Stairs.
          0. INITIALISATION: x = 0
          1. up(n = 1): x = 1
          2. up(n = 1): x = 2
        No event is enabled: this is a deadlock.
        exit 0
        Running Stairs.
          0. INITIALISATION: x = 0
          1. up(n = 1): x = 1
          2. up(n = 1): x = 2
        The saved run stops at step 3: there is no deadlock, as `up` is not disabled.
        exit 1
        Running Stairs.
          0. INITIALISATION: x = 0
          1. up(n = 1): x = 2
        After step 1, x = 2, where the saved run has x = 1.
        The saved run stops at step 2: `up` cannot be taken: @grd2 x < 2 is false.
        exit 1
    "#]].assert_eq(&all.concat());
}

#[test]
fn saved_constants_are_kept_where_the_axioms_allow() {
    let folder = Folder::with(QUEUE);
    run(&folder, &["--constants", "most = 7", "--save", "r.json"], "add job = JOB2\n");
    let follow = |model: String| {
        let edited = Folder::with(&model);
        edited.write("r.json", folder.read("r.json"));
        run(&edited, &["--trace", "r.json"], "").1
    };
    let more = follow(QUEUE.replace("most axioms", "most next axioms @axm0 next = most + 1"));
    expect![[r#"
        Running Queue with JOB = {JOB1, JOB2}, most = 7, next = 8.
          0. INITIALISATION: waiting = ∅, load = 0
          1. add(job = JOB2): waiting = {JOB2}
        exit 0
        Running Queue with JOB = {JOB1, JOB2}, most = 1.
        These are other constants, as the saved ones break the axiom @axm1.
          0. INITIALISATION: waiting = ∅, load = 0
          1. add(job = JOB2): waiting = {JOB2}
        exit 1
    "#]]
    .assert_eq(&(more + &follow(QUEUE.replace("1‥9", "1‥3"))));
}

#[test]
fn a_damaged_run_is_an_error_with_its_place() {
    let folder = Folder::with(STAIRS);
    let follow = |text: &str| {
        folder.write("r.json", text);
        run(&folder, &["--trace", "r.json"], "").1
    };
    let steps =
        r#"{"steps": [{"event": "INITIALISATION"}, {"event": "up", "parameters": {"n": "TRUE"}}]}"#;
    let long = format!(r#"{{"steps": [{}]}}"#, [r#"{"event": "up"}"#; 100_001].join(","));
    expect![[r#"
        error: cannot follow r.json: it is neither a saved run nor a report of `check`: invalid type: integer `1`, expected a string at line 1 column 22
        exit 2
        Running Stairs.
          0. INITIALISATION: x = 0
        The saved run stops at step 1: the value saved for `n` cannot be read: expected ℤ, found BOOL.
        exit 1
        error: cannot follow r.json: it has a run of more than 100000 steps
        exit 2
    "#]].assert_eq(&[r#"{"steps": [{"event": 1}]}"#, steps, &long].map(follow).concat());
}
