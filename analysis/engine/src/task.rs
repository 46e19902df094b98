//! Slow work that a report asks for. A task holds all that it needs, and no part of the database.
//!
//! A kind of task is a type that implements [`Question`]. Nothing else lists the kinds.

use std::any::{Any, TypeId, type_name};
use std::hash::{BuildHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use eventb_logic::Cancel;
use eventb_prover::Budget;
use eventb_syntax::TextRange;
use rustc_hash::FxBuildHasher;

use crate::questions::{ModelCheck, Provability};
use crate::{Engine, ObligationReport, Settings};

/// What to do first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Urgency {
    /// Whether the axioms contradict one another, which every status waits for.
    Axioms,
    Proof,
    /// Whether a guard or a trigger can ever hold.
    Vacuity,
    /// A brief exploration, which decides small machines and spares them a search for a fix.
    Glance,
    Exploration,
    /// A search for a fix, or for advice.
    Search,
}

/// A kind of task. Equal questions have one answer, which is stored under the question.
pub(crate) trait Question: Clone + Eq + Hash + Send + Sync + 'static {
    /// What answering takes besides, which is too costly to make or compare at each look-up.
    type Input: Send + Sync + 'static;
    type Answer: Send + Sync + 'static;
    /// How many answers may stay once nothing asks for them, so that undoing an edit finds them.
    const SPARE: usize = 32;
    const SEEKS_FIX: bool = false;

    fn urgency(&self) -> Urgency;
    /// How many other questions its answer may settle too.
    fn coverage(&self, _input: &Self::Input) -> usize {
        0
    }
    fn answer(&self, input: &Self::Input, worker: Worker<'_>) -> Self::Answer;
    /// The answer that tells nothing, for when [`Question::answer`] panics.
    fn undecided(&self) -> Self::Answer;
    /// Like [`Question::answer`], but `None` if the series turns out to be moot.
    fn answer_in(
        &self,
        _: &Series,
        input: &Self::Input,
        worker: Worker<'_>,
    ) -> Option<Self::Answer> {
        Some(self.answer(input, worker))
    }
    /// Whether this answer makes the rest of a series moot.
    fn ends(_answer: &Self::Answer, _series: &Series) -> bool {
        false
    }
}

/// Tasks of which the later ones are of no use once an earlier one goes wrong.
#[derive(Default)]
pub(crate) struct Series {
    /// Whether a false premise ends it, as an open one always does.
    pub(crate) ends_at_failure: bool,
    pub(crate) rival: Option<Rival>,
    has_ended: AtomicBool,
}

/// A search for a trace that comes before any proof which is not quick, and ends a series by finding one.
pub(crate) struct Rival {
    pub(crate) glance: ModelCheck,
    /// What a quick proof may take.
    pub(crate) head_start: Budget,
}

impl Series {
    pub(crate) fn new(ends_at_failure: bool, rival: Option<Rival>) -> Arc<Series> {
        Arc::new(Series { ends_at_failure, rival, ..Series::default() })
    }
}

/// What a task runs with.
#[derive(Clone, Copy)]
pub(crate) struct Worker<'a> {
    pub(crate) engine: &'a Engine,
    /// The engine's, unless the task was given more time.
    pub(crate) settings: Settings,
    pub(crate) cancel: &'a Cancel,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(engine: &'a Engine, cancel: &'a Cancel) -> Worker<'a> {
        Worker { engine, settings: engine.settings, cancel }
    }

    pub(crate) fn knows<Q: Question>(self, question: &Q) -> bool {
        self.engine.answers.of::<Q>().get(question).is_some()
    }

    /// The stored answer, or else one that is worked out now.
    pub(crate) fn ask<Q: Question>(self, question: &Q, input: &Q::Input) -> Arc<Q::Answer> {
        let stored = self.engine.answers.of::<Q>().get(question);
        stored.map_or_else(|| self.store(question, question.answer(input, self)), |it| it.value)
    }

    /// Work that was cancelled may have stopped short, so its answer is not stored.
    fn store<Q: Question>(self, question: &Q, answer: Q::Answer) -> Arc<Q::Answer> {
        let value = Arc::new(answer);
        if !self.cancel.is_cancelled() {
            let answered = Answered { value: value.clone(), panic: None };
            self.engine.answers.of::<Q>().insert(question.clone(), answered);
        }
        value
    }
}

/// An answer as it is stored.
pub(crate) struct Answered<A> {
    pub(crate) value: Arc<A>,
    /// What its task panicked with, in which case the value is [`Question::undecided`].
    pub(crate) panic: Option<Arc<str>>,
}

impl<A> Clone for Answered<A> {
    fn clone(&self) -> Answered<A> {
        Answered { value: self.value.clone(), panic: self.panic.clone() }
    }
}

#[derive(Clone)]
pub struct Task {
    /// Equal for tasks that would give the same result.
    pub key: TaskKey,
    pub urgency: Urgency,
    /// How many other tasks it may spare. Among equally urgent ones, the greatest should come first.
    pub coverage: usize,
    /// The place that asks for it, in the file assessed.
    pub range: TextRange,
    pub(crate) is_for_property: bool,
    pub(crate) series: Option<Arc<Series>>,
    seeks_fix: bool,
    job: Arc<dyn Job>,
}

/// A question and its input, whatever their kind.
trait Job: Send + Sync {
    fn run(&self, worker: Worker<'_>, series: Option<&Series>);
    fn give_up(&self, engine: &Engine, panic: Arc<str>);
}

impl<Q: Question> Job for (Q, Q::Input) {
    fn run(&self, worker: Worker<'_>, series: Option<&Series>) {
        let ((question, input), start) = (self, Instant::now());
        let answer = match series {
            Some(series) => question.answer_in(series, input, worker),
            None => Some(question.answer(input, worker)),
        };
        let kind = type_name::<Q>().rsplit("::").next();
        tracing::debug!(kind, urgency = ?question.urgency(), time = ?start.elapsed(), "a task ended");
        let answer = answer.map(|answer| worker.store(question, answer));
        if let Some(series) = series.filter(|series| answer.is_none_or(|it| Q::ends(&it, series))) {
            series.has_ended.store(true, Ordering::Relaxed);
        }
    }

    fn give_up(&self, engine: &Engine, panic: Arc<str>) {
        let answered = Answered { value: Arc::new(self.0.undecided()), panic: Some(panic) };
        engine.answers.of::<Q>().insert(self.0.clone(), answered);
    }
}

impl Task {
    pub(crate) fn new<Q: Question>(question: Q, input: Q::Input, range: TextRange) -> Task {
        let (key, urgency) = (TaskKey::new(question.clone()), question.urgency());
        let coverage = question.coverage(&input);
        Task {
            key,
            urgency,
            coverage,
            range,
            is_for_property: false,
            series: None,
            seeks_fix: Q::SEEKS_FIX,
            job: Arc::new((question, input)),
        }
    }

    /// Tries an obligation again with more time. The result replaces the one before.
    pub fn try_harder(obligation: &ObligationReport, timeout: Duration) -> Task {
        let sequent = obligation.sequent.clone();
        let mut task = Task::new(Provability(sequent.digest()), sequent, obligation.range);
        task.key.timeout = Some(timeout);
        task
    }

    /// Whether it is a search for a fix.
    pub fn seeks_fix(&self) -> bool {
        self.seeks_fix
    }

    /// Whether a report is incomplete without it.
    pub fn decides_status(&self) -> bool {
        self.urgency != Urgency::Search
    }

    /// Whether the next report is unlikely to ask for it, given the tasks that have run since.
    pub(crate) fn is_moot(&self) -> bool {
        self.series.as_ref().is_some_and(|series| series.has_ended.load(Ordering::Relaxed))
    }

    /// A panic is stored as the answer, so that the task is not asked for again and reports tell.
    pub(crate) fn run(&self, mut worker: Worker<'_>) {
        worker.settings.timeout = self.key.timeout.unwrap_or(worker.settings.timeout);
        if let Err(panic) =
            catch_unwind(AssertUnwindSafe(|| self.job.run(worker, self.series.as_deref())))
        {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied());
            self.job.give_up(worker.engine, message.unwrap_or("it panicked").into());
        }
    }
}

#[derive(Clone)]
pub struct TaskKey {
    question: Arc<dyn Any + Send + Sync>,
    is_same: fn(&dyn Any, &dyn Any) -> bool,
    hash: u64,
    /// In place of the engine's.
    timeout: Option<Duration>,
}

impl TaskKey {
    pub(crate) fn new<Q: Question>(question: Q) -> TaskKey {
        TaskKey {
            hash: FxBuildHasher.hash_one((TypeId::of::<Q>(), &question)),
            question: Arc::new(question),
            is_same: |own, other| own.downcast_ref::<Q>() == other.downcast_ref::<Q>(),
            timeout: None,
        }
    }
}

impl PartialEq for TaskKey {
    fn eq(&self, other: &TaskKey) -> bool {
        (self.hash, self.timeout) == (other.hash, other.timeout)
            && (self.is_same)(&*self.question, &*other.question)
    }
}

impl Eq for TaskKey {}

impl Hash for TaskKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

#[cfg(test)]
mod tests;
