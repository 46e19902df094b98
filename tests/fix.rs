//! `fix`: what it writes, and what it leaves as it was.

use crate::support::{COUNTDOWN, Folder};

const CLAIM: &str = "  @expires □◇(x = 0)\n";

/// Fixing `before` gives `after`, in which all is proved and nothing is left to fix.
#[track_caller]
fn check(before: &str, after: &str) {
    let folder = Folder::with(before);
    for _ in 0..2 {
        let run = folder.run(&["fix", "m.eventb"]);
        assert_eq!(folder.read("m.eventb"), after);
        assert_eq!(run.code, 0, "{}", run.out);
    }
}

#[track_caller]
fn check_property(before: &str, after: &str) {
    check(&COUNTDOWN.replace(CLAIM, before), &COUNTDOWN.replace(CLAIM, after));
}

#[test]
fn inserts_a_variant_below_the_comment() {
    check_property("  @p □◇(x = 0) // soon\n", "  @p □◇(x = 0) // soon\n    variant x\n");
}

#[test]
fn replaces_a_wrong_variant_in_place() {
    check_property("  @p □◇(x = 0) variant −x // why\n", "  @p □◇(x = 0) variant x // why\n");
    check_property(
        "  @p □◇(x = 0)\n    variant 0 − /* why */ x\n",
        "  @p □◇(x = 0)\n    variant x /* why */\n    \n",
    );
}

#[test]
fn leaves_a_working_variant() {
    check_property("  @p □◇(x = 0) variant 3∗x+7\n", "  @p □◇(x = 0) variant 3∗x+7\n");
}

#[test]
fn keeps_tabs_line_ends_and_ascii() {
    let before = "machine M\nvariables x\ninvariants\n\t@i x : 0..9\nevents\n\tevent INITIALISATION then @a x := 0 end\n\
        \tevent up where @g x < 9 then @a x := x + 1 end\nproperties\n\t@p <>(x = 9)\nend";
    let after = before.replace("9)\n", "9)\n\t\tvariant 9 - x\n");
    for newline in ["\r\n", "\r"] {
        check(&before.replace('\n', newline), &after.replace('\n', newline));
    }
}

#[test]
fn keeps_the_encoding() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = Folder::new();
    folder.write("m.eventb", utf16(COUNTDOWN));
    assert_eq!(folder.run(&["fix", "m.eventb"]).code, 0);
    assert_eq!(
        folder.bytes("m.eventb"),
        utf16(&COUNTDOWN.replace(CLAIM, &format!("{CLAIM}    variant x\n")))
    );
}

#[test]
fn diff_writes_nothing() {
    let folder = Folder::with(COUNTDOWN);
    let run = folder.run(&["fix", "m.eventb", "--diff"]);
    assert!(
        run.out.starts_with("--- m.eventb\n") && run.out.contains("\n+    variant x\n"),
        "{}",
        run.out
    );
    assert_eq!(folder.read("m.eventb"), COUNTDOWN);
}

#[test]
fn leaves_false_claims_and_broken_files() {
    for text in [COUNTDOWN.replace("□◇", "◇□"), COUNTDOWN.replace("x > 0", "x >")] {
        let folder = Folder::with(&text);
        assert_eq!(folder.run(&["fix", "m.eventb"]).code, 1);
        assert_eq!(folder.read("m.eventb"), text);
    }
}

#[test]
fn gives_convergent_events_a_variant() {
    let before = COUNTDOWN.replace("event tick", "convergent event tick").replace(CLAIM, "");
    let after = before.replace("events\n", "variant\n  x\nevents\n");
    check(&before, &after);
    check(&after.replace("variant\n  x", "variant\n  0"), &after);
}

#[test]
fn strengthens_an_invariant_that_is_true_but_not_inductive() {
    let folder = Folder::with(
        "machine M\nvariables a b\ninvariants\n  @types a ∈ ℕ ∧ b ∈ ℕ\n  @most b ≤ 50\nevents
           event INITIALISATION then @a a, b ≔ 50, 0 end
           event move where @g a > 0 then @a a, b ≔ a − 1, b + 1 end\nend",
    );
    assert_eq!(folder.run(&["fix", "m.eventb"]).code, 0);
    assert!(folder.read("m.eventb").contains("  @most b ≤ 50\n  @most_helper "));
}

#[test]
fn writes_into_a_properties_file_and_leaves_its_machine() {
    let machine = COUNTDOWN.replace(CLAIM, "");
    let folder = Folder::with(&machine);
    folder.write("p.eventb", format!("properties of Countdown\n{CLAIM}end"));
    assert_eq!(folder.run(&["fix", "."]).code, 0);
    assert_eq!(
        folder.read("p.eventb"),
        format!("properties of Countdown\n{CLAIM}    variant x\nend")
    );
    assert_eq!(folder.read("m.eventb"), machine);
}

#[test]
fn keeps_to_the_style_of_labels_and_keywords() {
    let folder = Folder::with(
        "MACHINE M\nVARIABLES a b\nINVARIANTS\n  @types: a ∈ ℕ ∧ b ∈ ℕ\n  @most: b ≤ 50\nEVENTS
           EVENT INITIALISATION THEN @a: a, b ≔ 50, 0 END
           CONVERGENT EVENT move WHERE @g: a > 0 THEN @a: a, b ≔ a − 1, b + 1 END\nEND",
    );
    assert_eq!(folder.run(&["fix", "m.eventb"]).code, 0);
    let fixed = folder.read("m.eventb");
    assert!(fixed.contains("\n  @most_helper: ") && fixed.contains("\nVARIANT\n"), "{fixed}");
}

#[test]
fn says_why_it_leaves_a_rodin_file() {
    let folder = Folder::with(COUNTDOWN);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "rodin"]).code, 0);
    let run = folder.run(&["fix", "rodin"]);
    assert!(run.err.contains("does not write into Rodin files"), "{}", run.err);
}
