//! One running solver, spoken to in SMT-LIB. After any error it must be dropped, which kills it.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use eventb_logic::Deadline;

use super::pipes::{Heard, Pipes};
use super::reply::Reply;
use super::tether::Tether;
use crate::Reason;

pub(super) const MEMORY_MB: u32 = 2048;
const MAX_REPLY: usize = 8 << 20;
/// How often a waiting caller looks at its deadline.
const POLL: Duration = Duration::from_millis(5);

pub(super) struct Process {
    child: Killed,
    _tether: Tether,
    pipes: Pipes,
    questions: u64,
}

/// On Linux a shell caps the memory first; elsewhere only the solver's own option does.
fn command(program: &Path) -> Command {
    if !cfg!(target_os = "linux") {
        return Command::new(program);
    }
    let script = format!("ulimit -c 0; ulimit -v {}; exec \"$0\" \"$@\"", 2 * MEMORY_MB * 1024);
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(script).arg(program);
    shell
}

impl Process {
    pub(super) fn start(program: &Path, arguments: &[String]) -> std::io::Result<Process> {
        let mut command = command(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (mut child, _tether) = Tether::spawn(&mut command)?;
        let ends = child.stdin.take().zip(child.stdout.take());
        let ends = ends.ok_or_else(|| std::io::ErrorKind::BrokenPipe.into());
        let child = Killed(child);
        let pipes = ends.and_then(|(stdin, stdout)| Pipes::new(stdin, stdout))?;
        Ok(Process { child, _tether, pipes, questions: 0 })
    }

    /// Sends commands that print exactly one reply between them, and reads it.
    pub(super) fn ask(&mut self, commands: &str, deadline: &Deadline) -> Result<Reply, Reason> {
        self.questions += 1;
        let marker = format!("done {}", self.questions);
        self.pipes.send(format!("{commands}\n(echo \"{marker}\")\n"));
        let mut text = String::new();
        loop {
            if let Err(reason) = deadline.check().map_err(Reason::from) {
                let is_babbling =
                    reason == Reason::Timeout && Reply::parse(&text).is_none() && !text.is_empty();
                return Err(if is_babbling { garbled(&text) } else { reason });
            }
            match self.pipes.listen(POLL) {
                Heard::Line(line) if line.trim().trim_matches('"') == marker => {
                    return Reply::parse(&text).ok_or_else(|| garbled(&text));
                }
                Heard::Line(line) if line.contains("out of memory") => {
                    return Err(Reason::OutOfMemory);
                }
                Heard::Line(line) if line.contains("(error") => return Err(garbled(&line)),
                Heard::Line(_) if text.len() > MAX_REPLY => return Err(garbled(&text)),
                Heard::Line(line) => text.push_str(&line),
                Heard::Nothing => {}
                Heard::End => return Err(self.ending(&text)),
            }
        }
    }

    fn ending(&mut self, printed: &str) -> Reason {
        if !printed.trim().is_empty() {
            return garbled(printed);
        }
        // Its output closes a moment before its status can be had.
        let status = (0..20).find_map(|_| {
            std::thread::sleep(POLL);
            self.child.0.try_wait().ok().flatten()
        });
        match status {
            // Z3's own status for a failed allocation.
            Some(status) if status.code() == Some(101) => Reason::OutOfMemory,
            Some(status) => Reason::Crashed(status.to_string()),
            None => Reason::Crashed("it closed its output".into()),
        }
    }

    pub(super) fn is_running(&mut self) -> bool {
        matches!(self.child.0.try_wait(), Ok(None))
    }
}

pub(super) fn garbled(text: &str) -> Reason {
    let printable = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    Reason::BadReply(printable.take(160).collect())
}

/// A child that ends when it is dropped.
struct Killed(Child);

impl Drop for Killed {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
