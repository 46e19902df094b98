//! Queries to one solver, in its own dialect.

use std::mem::{replace, take};
use std::path::Path;
use std::time::Duration;

use eventb_logic::Deadline;

use super::cvc5::interpreted;
use super::process::{MEMORY_MB, Process, garbled};
use super::reply::Reply;
use crate::Reason;
use crate::encode::is_quantified;

const PRELUDE: &str = "(set-option :produce-unsat-cores true)\n(set-option :produce-models true)\n";
const LIFT_WORK_LIMIT: &str = "(set-option :rlimit 0)";
const LIFT_BOTH_LIMITS: &str = "(set-option :rlimit 0)(set-option :timeout 4294967295)";
/// How long a solver may overrun its own time limit before it is killed.
const GRACE: Duration = Duration::from_millis(150);
/// Popped scopes leave a little behind, so Z3 is reset after this many.
const MAX_SCOPES: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Brand {
    Z3,
    Cvc5,
}

impl Brand {
    pub(crate) fn program(self) -> &'static str {
        match self {
            Brand::Z3 => "z3",
            Brand::Cvc5 => "cvc5",
        }
    }

    /// cvc5 refuses an array that is indexed by arrays, which is what a set of sets becomes.
    pub(crate) fn reads(self, script: &str) -> bool {
        self == Brand::Z3 || !script.contains("(Array (Array ")
    }

    fn arguments(self) -> Vec<String> {
        match self {
            Brand::Z3 => vec!["-smt2".into(), "-in".into(), format!("-memory:{MEMORY_MB}")],
            Brand::Cvc5 => ["--lang=smt2", "--incremental", "--enum-inst"].map(Into::into).into(),
        }
    }

    /// The solver's own units of work that a usual machine does in a millisecond.
    fn work_per_ms(self) -> u128 {
        match self {
            Brand::Z3 => 2_000,
            Brand::Cvc5 => 200,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) script: &'a str,
    /// The command that decides the script.
    pub(crate) check: &'a str,
    /// The work allowed, as the time it usually takes.
    pub(crate) effort: Duration,
    /// Terms whose values are wanted if the script is satisfiable.
    pub(crate) unknowns: &'a [String],
}

pub(crate) enum Answer {
    /// With the names of the assertions that were needed.
    Unsat(Vec<String>),
    /// With the values of the unknowns.
    Sat(Vec<Reply>),
    /// The solver gave up or used up its work, as it would on any machine.
    Unknown,
    /// It ran out of time first.
    Late,
}

pub(super) struct Session {
    process: Process,
    brand: Brand,
    pub(super) version: String,
    scopes: u32,
    /// Owed before the next command: Z3 applies its limits to `push` and others too, which then fail.
    lift_limits: &'static str,
}

impl Session {
    pub(super) fn start(
        brand: Brand,
        program: &Path,
        deadline: &Deadline,
    ) -> Result<Session, Reason> {
        let (program, arguments) =
            interpreted(program).unwrap_or_else(|| (program.to_owned(), brand.arguments()));
        let mut process = Process::start(&program, &arguments)
            .map_err(|error| Reason::Crashed(error.to_string()))?;
        let reply = process.ask(&format!("{PRELUDE}(get-info :version)"), deadline)?;
        let version = reply.value().and_then(Reply::as_atom).ok_or_else(|| unexpected(&reply))?;
        Ok(Session { version: version.to_owned(), process, brand, scopes: 0, lift_limits: "" })
    }

    pub(super) fn is_running(&mut self) -> bool {
        self.process.is_running()
    }

    pub(super) fn solve(
        &mut self,
        query: Query<'_>,
        deadline: &Deadline,
    ) -> Result<Answer, Reason> {
        // Some steps of a solver count no work, so time limits a query as well.
        let time = deadline
            .remaining()
            .min(query.effort.saturating_mul(4).max(Duration::from_millis(200)));
        // Z3's timer is a thread, which costs an easy query a sixth of its time. Without
        // quantifiers few queries run late, so those that do are killed instead.
        let has_timer = self.brand != Brand::Z3 || is_quantified(query.script);
        let commands = self.commands(query, has_timer.then_some(time));
        let (strict, deadline) =
            (deadline.another(time), deadline.another(time.saturating_add(GRACE)));
        let reply = self.process.ask(&commands, if has_timer { &deadline } else { &strict })?;
        let mut follow_up = |command: &str| {
            self.process.ask(&format!("{}{command}", take(&mut self.lift_limits)), &deadline)
        };
        match reply.as_atom() {
            Some("unsat") if !query.script.contains(":named") => Ok(Answer::Unsat(Vec::new())),
            Some("unsat") => {
                let name = |item: &Reply| Some(item.as_atom()?.to_owned());
                items(&follow_up("(get-unsat-core)")?, name).map(Answer::Unsat)
            }
            Some("sat") if query.unknowns.is_empty() => Ok(Answer::Sat(Vec::new())),
            Some("sat") => {
                let values = follow_up(&format!("(get-value ({}))", query.unknowns.join(" ")))?;
                items(&values, |item| item.value().cloned()).map(Answer::Sat)
            }
            Some("unknown") if deadline.remaining() <= GRACE => Ok(Answer::Late),
            Some("unknown") => Ok(Answer::Unknown),
            _ => Err(unexpected(&reply)),
        }
    }

    fn commands(&mut self, query: Query<'_>, time: Option<Duration>) -> String {
        let Query { script, check, effort, .. } = query;
        let option = |name: &str, amount: u128| {
            format!("(set-option :{name} {})", amount.clamp(1, i32::MAX as u128))
        };
        let (of_work, of_time) = match self.brand {
            Brand::Z3 => ("rlimit", "timeout"),
            Brand::Cvc5 => ("rlimit-per", "tlimit-per"),
        };
        let mut limits = option(of_work, effort.as_millis() * self.brand.work_per_ms());
        limits.extend(time.map(|time| option(of_time, time.as_millis() + 1)));
        if self.brand == Brand::Cvc5 {
            return format!("(reset){PRELUDE}{limits}(set-logic ALL)\n{script}(check-sat)");
        }
        // A reset costs five times what a scope does, but with quantifiers the answer would
        // otherwise depend on what this process was asked before.
        let clear = match self.scopes {
            0 => String::new(),
            1..MAX_SCOPES if !is_quantified(script) => "(pop)".into(),
            _ => {
                self.scopes = 0;
                format!("(reset){PRELUDE}")
            }
        };
        self.scopes += 1;
        let owed = if time.is_some() { LIFT_BOTH_LIMITS } else { LIFT_WORK_LIMIT };
        let lift = replace(&mut self.lift_limits, owed);
        format!("{lift}{clear}(push)\n{script}{limits}{check}")
    }
}

fn items<T>(list: &Reply, item: impl Fn(&Reply) -> Option<T>) -> Result<Vec<T>, Reason> {
    list.as_list().and_then(|all| all.iter().map(item).collect()).ok_or_else(|| unexpected(list))
}

fn unexpected(reply: &Reply) -> Reason {
    garbled(reply.as_atom().unwrap_or("a list of the wrong form"))
}
