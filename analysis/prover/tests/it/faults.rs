//! Solvers that misbehave, played by shell scripts.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use eventb_logic::Cancel;
use eventb_prover::{Budget, Config, Prover, Reason, Verdict, locate_solver};
use tempfile::TempDir;

use crate::{BUDGET, sequent, verdict};

/// True, and beyond the simplifier.
const TRUE: &str = "x > 1 ⊢ x > 0";

struct Mock(TempDir);

impl Mock {
    fn script(body: &str) -> Mock {
        let mock = Mock(tempfile::tempdir().unwrap());
        let text = format!("#!/bin/sh\ncd \"$(dirname \"$0\")\"\n{body}\n");
        fs::write(mock.file("text"), text).unwrap();
        // A file that this process had open for writing may be held by a child of another test.
        assert!(
            Command::new("cp")
                .args([mock.file("text"), mock.file("z3")])
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(mock.file("z3"), fs::Permissions::from_mode(0o755)).unwrap();
        mock
    }

    /// Behaves until it is asked to decide something, and then runs `action`.
    fn on_check(action: &str) -> Mock {
        Mock::script(&format!(
            r#"while read -r line; do case "$line" in
                *get-info*) echo '(:version "mock")' ;;
                *check-sat*) {action} ;;
                *get-unsat-core*) echo '(a7)' ;;
                '(echo '*) echo "$line" | cut -d'"' -f2 ;;
            esac; done"#
        ))
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn prover(&self) -> Prover {
        Prover::new(Config { solver: Some(self.file("z3")), ..Config::default() })
    }

    fn reason(&self, timeout: Duration) -> Reason {
        match self.prover().prove(&sequent(TRUE), &Budget { timeout, ..BUDGET }, &Cancel::default())
        {
            Verdict::Open(reason) => reason,
            other => panic!("{other:?}"),
        }
    }

    /// The number that the script wrote to the file `pid`.
    fn pid(&self) -> String {
        let read = || fs::read_to_string(self.file("pid")).unwrap_or_default();
        wait_until(|| read().ends_with('\n'));
        read().trim().to_owned()
    }
}

/// Starts a child of its own, as a wrapper script would, and waits.
const HANG: &str = "sleep 600 & echo $! > pid; wait";

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let met = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(met);
}

fn has_ended(pid: &str) -> bool {
    match fs::read_to_string(format!("/proc/{pid}/stat")) {
        Ok(state) => state.contains(") Z "),
        Err(_) => !Command::new("/bin/sh")
            .args(["-c", &format!("kill -0 {pid}")])
            .stderr(Stdio::null())
            .status()
            .unwrap()
            .success(),
    }
}

#[test]
fn a_missing_solver_is_reported_and_not_replaced() {
    let prover = Prover::new(Config { solver: Some("/no/such/z3".into()), ..Config::default() });
    let prove = |text| prover.prove(&sequent(text), &BUDGET, &Cancel::default());
    assert_eq!(prove("x > 1 ⊢ 1 < x"), Verdict::Proved { used: vec![0] });
    assert_eq!(prover.solver_problem(), None);
    assert_eq!(prove(TRUE), Verdict::Open(Reason::NoSolver));
    assert_eq!(
        prover.solver_problem().unwrap(),
        "Z3 is named in the settings as /no/such/z3, which is not a file"
    );
    assert!(matches!(prove("x > 0 ⊢ x > 1"), Verdict::Failed(_)));
}

#[test]
fn a_program_that_is_no_solver_is_reported() {
    let mock = Mock::script("exit 3");
    let prover = mock.prover();
    prover.prove(&sequent(TRUE), &BUDGET, &Cancel::default());
    let ending = "(named in the settings) does not work as Z3: the solver crashed (exit status: 3)";
    assert!(prover.solver_problem().unwrap().ends_with(ending));
    let config = Config { solver: Some(mock.file("z3")), ..Config::default() };
    assert!(locate_solver(&config).unwrap_err().ends_with(ending));
}

#[test]
fn a_crash_leaves_the_obligation_open() {
    assert!(matches!(Mock::on_check("kill -s SEGV $$").reason(BUDGET.timeout), Reason::Crashed(_)));
}

#[test]
fn lack_of_memory_is_named() {
    for action in ["echo '(error \"out of memory\")'", "exit 101"] {
        assert_eq!(Mock::on_check(action).reason(BUDGET.timeout), Reason::OutOfMemory);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_solver_cannot_take_all_memory() {
    let mock = Mock::on_check(
        "exec dd if=/dev/null of=/dev/null bs=5G iflag=fullblock count=1 conv=sync,swab",
    );
    assert_eq!(mock.reason(BUDGET.timeout), Reason::Crashed("exit status: 1".into()));
}

#[test]
fn errors_and_nonsense_prove_nothing() {
    let actions = [
        "echo '(error \"unknown constant\")'; echo unsat",
        "echo unsat; echo '(error \"late\")'",
        "echo unsupported; echo unsat",
        "echo unsatisfiable",
        "echo '(unsat)'",
        "printf '\\377\\000((('; echo",
        "cat /dev/zero",
        // Its core names an assertion that the script does not have.
        "echo unsat",
    ];
    for action in actions {
        let reason = Mock::on_check(action).reason(BUDGET.timeout);
        assert!(matches!(reason, Reason::BadReply(_)), "{action}: {reason}");
    }
    assert!(matches!(Mock::script("yes unsat").reason(BUDGET.timeout), Reason::BadReply(_)));
}

#[test]
fn a_claimed_model_is_not_a_counterexample() {
    assert!(matches!(Mock::on_check("echo sat").reason(BUDGET.timeout), Reason::BadReply(_)));
}

#[test]
fn a_hanging_solver_is_killed_with_its_children() {
    let mock = Mock::on_check(HANG);
    assert_eq!(mock.reason(Duration::from_millis(600)), Reason::Timeout);
    let pid = mock.pid();
    wait_until(|| has_ended(&pid));
    assert_eq!(Mock::script(HANG).reason(Duration::from_millis(600)), Reason::Unresponsive);
}

#[test]
fn a_solver_that_stops_reading_a_long_script_does_not_block_us() {
    let greeting = r#"echo '(:version "mock")'; echo 'done 1'"#;
    let mock = Mock::script(&format!("{greeting}; {HANG}"));
    let sum: Vec<String> = (0..20_000).map(|index| format!("x ∗ {index}")).collect();
    let long = sequent(&format!("x > 0 ⊢ {} > 0", sum.join(" + ")));
    let budget = Budget { timeout: Duration::from_secs(2), counterexample: false };
    let verdict = mock.prover().prove(&long, &budget, &Cancel::default());
    assert_eq!(verdict, Verdict::Open(Reason::Timeout));
}

#[test]
fn cancelling_does_not_wait_for_the_solver() {
    let (mock, cancel) = (Mock::on_check(HANG), Cancel::default());
    let budget = Budget { timeout: Duration::MAX, ..BUDGET };
    std::thread::scope(|scope| {
        let proving = scope.spawn(|| mock.prover().prove(&sequent(TRUE), &budget, &cancel));
        let pid = mock.pid();
        cancel.cancel();
        assert_eq!(proving.join().unwrap(), Verdict::Open(Reason::Cancelled));
        wait_until(|| has_ended(&pid));
    });
}

#[test]
fn the_pool_recovers_and_a_fault_is_not_remembered() {
    assert!(matches!(verdict(TRUE), Verdict::Proved { .. }));
    let z3 = locate_solver(&Config::default()).unwrap().z3.path;
    let mock = Mock::script(&format!("[ -e mended ] || exit 1\nexec '{}' \"$@\"", z3.display()));
    let prover = mock.prover();
    let prove = || prover.prove(&sequent(TRUE), &BUDGET, &Cancel::default());
    assert!(matches!(prove(), Verdict::Open(Reason::Crashed(_))));
    fs::write(mock.file("mended"), "").unwrap();
    assert_eq!(prove(), Verdict::Proved { used: vec![0] });
    assert_eq!(prover.solver_problem(), None);
}

/// Runs itself again as the process to be killed.
#[test]
fn no_solver_outlives_a_killed_process() {
    if let Some(solver) = std::env::var_os("HANGING_SOLVER") {
        let prover =
            Prover::new(Config { solver: Some(Path::new(&solver).into()), ..Config::default() });
        prover.prove(
            &sequent(TRUE),
            &Budget { timeout: Duration::from_secs(600), ..BUDGET },
            &Cancel::default(),
        );
        return;
    }
    let mock = Mock::on_check(HANG);
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.arg("no_solver_outlives_a_killed_process").env("HANGING_SOLVER", mock.file("z3"));
    let mut parent = again.stdout(Stdio::null()).spawn().unwrap();
    let pid = mock.pid();
    assert!(!has_ended(&pid));
    parent.kill().unwrap();
    parent.wait().unwrap();
    wait_until(|| has_ended(&pid));
}
