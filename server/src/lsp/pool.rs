//! The threads that do slow work, and the order in which they do it.

use std::collections::VecDeque;
use std::sync::Arc;

use eventb_engine::{Engine, Task, TaskKey, Urgency};
use eventb_logic::Cancel;
use parking_lot::{Condvar, Mutex, MutexGuard};
use rustc_hash::FxHashSet;

/// Work in one lane never waits for work in a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lane {
    Proof,
    Glance,
    Exploration,
    Search,
}

impl Lane {
    pub(super) fn of(task: &Task) -> Lane {
        match task.urgency {
            Urgency::Axioms | Urgency::Proof | Urgency::Vacuity => Lane::Proof,
            Urgency::Glance => Lane::Glance,
            Urgency::Exploration => Lane::Exploration,
            Urgency::Search => Lane::Search,
        }
    }
}

pub(super) struct PlannedTask {
    pub(super) task: Task,
    /// The user waits for it, so it may start beside as many others as there are jobs.
    pub(super) is_express: bool,
}

pub(super) struct Pool(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
    is_background: bool,
    /// Called for the first result since they were last taken, and for the last proof. It is told
    /// whether proofs remain.
    on_result: Box<dyn Fn(bool) + Send + Sync>,
}

#[derive(Default)]
struct State {
    engine: Option<Arc<Engine>>,
    jobs: usize,
    /// No task starts while this is set.
    is_held: bool,
    /// By lane.
    waiting: [VecDeque<PlannedTask>; 4],
    running: Vec<Arc<Running>>,
    finished: FxHashSet<TaskKey>,
    /// The tasks that were stopped to make way. They wait behind the others, or a slow one would
    /// keep those from ever starting.
    interrupted: FxHashSet<TaskKey>,
    idle_threads: usize,
}

struct Running {
    task: Task,
    engine: Arc<Engine>,
    cancel: Cancel,
}

impl Pool {
    pub(super) fn new(on_result: impl Fn(bool) + Send + Sync + 'static) -> Pool {
        Pool::with(false, Box::new(on_result))
    }

    /// One whose threads never take a solver that another pool has started.
    pub(super) fn in_background(on_result: impl Fn(bool) + Send + Sync + 'static) -> Pool {
        Pool::with(true, Box::new(on_result))
    }

    fn with(is_background: bool, on_result: Box<dyn Fn(bool) + Send + Sync>) -> Pool {
        let (state, has_work) = Default::default();
        Pool(Arc::new(Shared { state, has_work, is_background, on_result }))
    }

    /// Makes these the tasks to do, each once and within a lane in this order. Others are cancelled.
    pub(super) fn plan(&self, engine: &Arc<Engine>, jobs: usize, mut tasks: Vec<PlannedTask>) {
        let mut wanted = FxHashSet::default();
        tasks.retain(|planned| wanted.insert(planned.task.key.clone()));
        let mut state = self.0.state.lock();
        if !state.engine.as_ref().is_some_and(|own| Arc::ptr_eq(own, engine)) {
            state.finished.clear();
        }
        (state.engine, state.jobs) = (Some(engine.clone()), jobs);
        if !state.interrupted.is_empty() {
            state.interrupted.retain(|key| wanted.contains(key));
            tasks.sort_by_key(|planned| state.interrupted.contains(&planned.task.key));
        }
        for running in state.running.iter().filter(|running| !running.cancel.is_cancelled()) {
            if !(Arc::ptr_eq(&running.engine, engine) && wanted.remove(&running.task.key)) {
                running.cancel.cancel();
            }
        }
        state.waiting.iter_mut().for_each(VecDeque::clear);
        for planned in tasks {
            if wanted.contains(&planned.task.key) && !state.finished.contains(&planned.task.key) {
                state.waiting[Lane::of(&planned.task) as usize].push_back(planned);
            }
        }
        self.0.rouse(&mut state);
    }

    /// Keeps tasks from starting, or lets them again. Those that run go on.
    pub(super) fn hold(&self, is_held: bool) {
        let mut state = self.0.state.lock();
        if std::mem::replace(&mut state.is_held, is_held) {
            self.0.rouse(&mut state);
        }
    }

    /// Holds the pool, and stops what runs, to be started again later.
    pub(super) fn make_way(&self) {
        let state = &mut *self.0.state.lock();
        state.is_held = true;
        for running in state.running.iter().filter(|running| !running.cancel.is_cancelled()) {
            running.cancel.cancel();
            state.interrupted.insert(running.task.key.clone());
            let again = PlannedTask { task: running.task.clone(), is_express: false };
            state.waiting[Lane::of(&running.task) as usize].push_back(again);
        }
    }

    /// The tasks whose results have come since the last call.
    pub(super) fn take_finished(&self) -> FxHashSet<TaskKey> {
        std::mem::take(&mut self.0.state.lock().finished)
    }
}

impl State {
    fn running_in(&self, counts: impl Fn(Lane) -> bool) -> usize {
        let live = self.running.iter().filter(|running| !running.cancel.is_cancelled());
        live.filter(|running| counts(Lane::of(&running.task))).count()
    }

    /// The first lane whose next task may start. Searches and explorations start only on a core
    /// that nothing more urgent needs, and each kind leaves one free.
    fn ready_lane(&self) -> Option<usize> {
        // A cancelled task may take a moment to notice, and edits may come faster.
        let has_room = !self.is_held && self.running.len() < 4 * (self.jobs + 1);
        let may_start = |planned: &PlannedTask| {
            let (lane, extra) = (Lane::of(&planned.task), usize::from(planned.is_express));
            let share = if lane == Lane::Proof { self.jobs } else { (self.jobs - 1).max(1) };
            self.running_in(|other| other == lane) < share + extra
                && (planned.is_express || self.running_in(|other| other <= lane) < self.jobs)
        };
        self.waiting.iter().position(|lane| has_room && lane.front().is_some_and(may_start))
    }

    fn start_next(&mut self) -> Option<Arc<Running>> {
        let task = self.waiting[self.ready_lane()?].pop_front()?.task;
        let running = Running { task, engine: self.engine.clone()?, cancel: Cancel::default() };
        self.running.push(Arc::new(running));
        self.running.last().cloned()
    }
}

impl Shared {
    /// Sees to it that a thread takes the next task, if one may start.
    fn rouse(self: &Arc<Self>, state: &mut State) {
        if state.ready_lane().is_none() {
            return;
        }
        if state.idle_threads > 0 {
            self.has_work.notify_one();
            return;
        }
        let shared = self.clone();
        match super::spawn("worker", move || shared.work()) {
            Ok(()) => state.idle_threads += 1,
            Err(error) => tracing::error!("cannot start a thread: {error}"),
        }
    }

    fn work(self: Arc<Self>) {
        if self.is_background {
            eventb_prover::keep_to_background_solvers();
        }
        let mut state = self.state.lock();
        loop {
            let Some(running) = state.start_next() else {
                self.has_work.wait(&mut state);
                continue;
            };
            state.idle_threads -= 1;
            self.rouse(&mut state);
            let Running { task, engine, cancel } = &*running;
            MutexGuard::unlocked(&mut state, || engine.run(task, cancel));
            state.idle_threads += 1;
            state.running.retain(|other| !Arc::ptr_eq(other, &running));
            if !cancel.is_cancelled() {
                self.finish(&mut state, task);
            }
        }
    }

    fn finish(&self, state: &mut State, task: &Task) {
        let is_first = state.finished.is_empty();
        state.finished.insert(task.key.clone());
        let proofs_left = state.waiting[Lane::Proof as usize].len()
            + state.running_in(|lane| lane == Lane::Proof);
        if is_first || proofs_left == 0 {
            (self.on_result)(proofs_left > 0);
        }
    }
}
