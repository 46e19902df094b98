//! Long-lived solver processes, one for each caller at a time.

mod cvc5;
mod install;
mod locate;
mod pipes;
mod process;
mod reply;
mod session;
mod tether;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Once, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use eventb_logic::Deadline;
use parking_lot::Mutex;

pub(crate) use self::cvc5::obtain_cvc5;
pub use self::install::install_solver;
use self::install::{HOW_TO_INSTALL, Z3_VERSION};
use self::locate::{Location, find_cvc5, find_z3};
pub use self::locate::{Origin, Solver, Solvers, locate_solver};
pub(crate) use self::reply::Reply;
use self::session::Session;
pub(crate) use self::session::{Answer, Brand, Query};
use crate::{Config, Reason};

/// The time that a solver has to start, apart from any obligation's budget.
const START_TIME: Duration = Duration::from_secs(3);

pub(crate) struct Pool {
    config: Config,
    idle_z3: Idle,
    idle_cvc5: Idle,
    cvc5: OnceLock<Option<Location>>,
    has_cvc5_failed: AtomicBool,
    /// The Z3 that last started, which is tried first.
    working_z3: Mutex<Option<Location>>,
    fetching: Once,
    fetched: Arc<OnceLock<Result<Solver, String>>>,
    /// Why Z3 did not start, the last time that it was tried.
    problem: Mutex<Option<String>>,
    calls: AtomicU64,
}

thread_local!(static IS_IN_BACKGROUND: Cell<bool> = const { Cell::new(false) });

/// From now on this thread shares solvers only with others that have said the same. Work that is
/// often cancelled, or runs out of time, would use up those that more urgent work has started.
pub fn keep_to_background_solvers() {
    IS_IN_BACKGROUND.set(true);
}

/// Solvers that wait for a query, each with the thread that last used it; the background's apart.
#[derive(Default)]
struct Idle([Mutex<Vec<(ThreadId, Session)>>; 2]);

impl Idle {
    /// The caller's own if it is there. A thread and a solver that keep to one another settle on
    /// one core, while changing partners makes each wake the other on a busy one.
    fn take(&self) -> Option<Session> {
        let (mut all, caller) = (self.within_reach().lock(), thread::current().id());
        let own = all.iter().position(|(user, _)| *user == caller);
        own.or(all.len().checked_sub(1)).map(|index| all.remove(index).1)
    }

    fn put(&self, session: Session) {
        self.within_reach().lock().push((thread::current().id(), session));
    }

    fn within_reach(&self) -> &Mutex<Vec<(ThreadId, Session)>> {
        &self.0[usize::from(IS_IN_BACKGROUND.get())]
    }
}

impl Pool {
    pub(crate) fn new(config: Config) -> Pool {
        Pool {
            config,
            idle_z3: Idle::default(),
            idle_cvc5: Idle::default(),
            cvc5: OnceLock::new(),
            has_cvc5_failed: AtomicBool::new(false),
            working_z3: Mutex::default(),
            fetching: Once::new(),
            fetched: Arc::default(),
            problem: Mutex::default(),
            calls: AtomicU64::new(0),
        }
    }

    pub(crate) fn with_cvc5(config: Config, Solver { path, origin, .. }: &Solver) -> Pool {
        let location = Location { path: path.clone(), origin: *origin };
        Pool { cvc5: Some(location).into(), ..Pool::new(config) }
    }

    pub(crate) fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    pub(crate) fn problem(&self) -> Option<String> {
        self.problem.lock().clone()
    }

    pub(crate) fn has_cvc5(&self) -> bool {
        self.cvc5().is_some()
    }

    fn cvc5(&self) -> Option<&Location> {
        self.cvc5.get_or_init(|| find_cvc5(&self.config)).as_ref()
    }

    /// Text that changes when the solvers do. Starts none.
    pub(crate) fn identity(&self) -> String {
        let z3 = find_z3(&self.config).unwrap_or_default();
        let describe = |location: &Location| {
            let file = location.path.metadata().ok().map(|file| (file.len(), file.modified().ok()));
            format!("{:?} {file:?};", location.path)
        };
        z3.iter().chain(self.cvc5()).map(describe).collect()
    }

    pub(crate) fn solve(
        &self,
        brand: Brand,
        query: Query<'_>,
        deadline: &Deadline,
    ) -> Result<Answer, Reason> {
        deadline.check()?;
        let idle = if brand == Brand::Z3 { &self.idle_z3 } else { &self.idle_cvc5 };
        let mut session =
            match idle.take().and_then(|mut session| session.is_running().then_some(session)) {
                Some(session) => session,
                None => deadline.paused(|| self.start(brand, deadline))?,
            };
        self.calls.fetch_add(1, Ordering::Relaxed);
        let answer = session.solve(query, deadline);
        match &answer {
            Ok(_) => idle.put(session),
            Err(Reason::Timeout) => return Ok(Answer::Late),
            Err(reason) => tracing::debug!(solver = brand.program(), %reason, "dropping a solver"),
        }
        answer
    }

    fn start(&self, brand: Brand, deadline: &Deadline) -> Result<Session, Reason> {
        if brand == Brand::Cvc5 {
            let location = self.cvc5().ok_or(Reason::NoSolver)?;
            return Session::start(brand, &location.path, &deadline.another(START_TIME));
        }
        let started = self.start_z3(deadline);
        match &started {
            Err((Reason::Cancelled, _)) => {}
            outcome => *self.problem.lock() = outcome.as_ref().err().map(|own| own.1.clone()),
        }
        started.map_err(|(reason, _)| reason)
    }

    /// Starts the first Z3 that works. An error comes with what to tell the user.
    fn start_z3(&self, deadline: &Deadline) -> Result<Session, (Reason, String)> {
        let mut places = find_z3(&self.config).map_err(|problem| (Reason::NoSolver, problem))?;
        let working = self.working_z3.lock().clone();
        places.sort_by_key(|place| Some(place) != working.as_ref());
        let (mut reason, mut complaints) = (Reason::NoSolver, Vec::new());
        for place in &places {
            match self.start_z3_at(place, deadline) {
                Ok(session) => {
                    complaints.iter().for_each(|own| tracing::warn!("{own}; using another"));
                    return Ok(session);
                }
                Err(error @ (Reason::Cancelled, _)) => return Err(error),
                Err((why, complaint)) => {
                    reason = why;
                    complaints.push(complaint);
                }
            }
        }
        let problem =
            if places.is_empty() { "Z3 was not found".into() } else { complaints.join("; ") };
        // A Z3 that the user named is never replaced, and ours would be fetched only to fail again.
        if places.iter().any(|place| place.origin != Origin::SearchPath) {
            return Err((reason, problem));
        } else if self.config.offline {
            return Err((reason, format!("{problem}. {HOW_TO_INSTALL}")));
        }
        match self.fetch(deadline).map_err(|reason| (reason, String::new()))? {
            Ok(Solver { path, origin, .. }) => {
                self.start_z3_at(&Location { path: path.clone(), origin: *origin }, deadline)
            }
            Err(error) => Err((reason, format!("{problem}, and we {error}. {HOW_TO_INSTALL}"))),
        }
    }

    fn start_z3_at(
        &self,
        place: &Location,
        deadline: &Deadline,
    ) -> Result<Session, (Reason, String)> {
        // A program that has once failed to start does not get extra time for every obligation.
        let time = match self.problem() {
            Some(_) => deadline.remaining().min(START_TIME),
            None => START_TIME,
        };
        let session = Session::start(Brand::Z3, &place.path, &deadline.another(time));
        let session = session.map_err(|reason| {
            let reason = if reason == Reason::Timeout { Reason::Unresponsive } else { reason };
            let complaint = place.complaint(&reason);
            (reason, complaint)
        })?;
        *self.working_z3.lock() = Some(place.clone());
        Ok(session)
    }

    /// Logs a fault of the second solver: the first as a warning, since it is likely to recur.
    pub(crate) fn log_cvc5_fault(&self, reason: &Reason) {
        match self.has_cvc5_failed.swap(true, Ordering::Relaxed) {
            false => tracing::warn!("cvc5 failed on an obligation, and Z3 goes on: {reason}"),
            true => tracing::debug!("cvc5 failed again: {reason}"),
        }
    }

    /// Fetches once, on a thread of its own, so that a cancelled caller does not undo the work.
    fn fetch(&self, deadline: &Deadline) -> Result<&Result<Solver, String>, Reason> {
        self.fetching.call_once(|| {
            if let Some(notify) = &self.config.notify {
                notify(&format!("fetching Z3 {Z3_VERSION} with pip; this happens only once"));
            }
            let fetched = Arc::clone(&self.fetched);
            if let Err(error) =
                thread::Builder::new().spawn(move || fetched.set(install_solver()).is_ok())
            {
                let _ = self.fetched.set(Err(format!("could not start to fetch it: {error}")));
            }
        });
        loop {
            match self.fetched.get() {
                Some(outcome) => return Ok(outcome),
                None if deadline.cancel.is_cancelled() => return Err(Reason::Cancelled),
                None => thread::sleep(Duration::from_millis(10)),
            }
        }
    }
}
