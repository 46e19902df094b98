//! Evaluates the parts of one event, in states that are lists of ids. Once that has taken much work,
//! it compiles them, and leaves to the stepper only what the compiled code does not answer.

use std::sync::Arc;

use eventb_logic::{Type, Valuation, Value, Var, work};
use rustc_hash::FxHashMap;

use super::Width;
use super::follower::Reading;
use super::tables::{Pool, ValueId};
use crate::compiled::{Compiler, Expression, Plan, Predicate, Word};
use crate::stepper::Found;
use crate::system::{Prepared, Relation};
use crate::{Call, Gap, Stepper, TransitionSystem};

/// The steps of evaluation after which compiling pays.
const WARM_UP: u64 = 10_000;

/// Values for the parameters of an event.
#[derive(Default)]
pub(super) struct Arguments {
    pub(super) values: Arc<Vec<Value>>,
    pub(super) ids: Vec<ValueId>,
}

impl Arguments {
    fn new(values: Vec<Value>, pool: &Pool) -> Arc<Arguments> {
        let ids = values.iter().map(|value| pool.id(value)).collect();
        Arc::new(Arguments { values: Arc::new(values), ids })
    }
}

/// The arguments that enable an event.
pub(super) struct Enabling {
    pub(super) calls: Vec<Arc<Arguments>>,
    pub(super) gap: Option<Gap>,
}

/// What a part of an event is evaluated with.
#[derive(Clone, Copy)]
pub(super) struct Place<'p> {
    /// Those of a state, followed by those of the arguments.
    pub(super) ids: &'p [ValueId],
    pub(super) arguments: &'p [Value],
    pub(super) pool: &'p Pool,
}

pub(super) struct Loader<'a> {
    /// It is told a value only when it has to evaluate something that reads it.
    stepper: Stepper<'a>,
    instance: &'a Valuation,
    pub(super) variables: &'a [Var],
    prepared: &'a Prepared<'a>,
    reading: &'a Reading,
    width: Width,
    /// How many loaders share the memory.
    count: usize,
    loaded: Vec<Option<ValueId>>,
    /// The stepper's work since the event was last compiled.
    steps: u64,
    code: Option<Box<Code<'a>>>,
    /// About the memory that its arguments and outcomes have taken.
    pub(super) words: usize,
}

impl<'a> Loader<'a> {
    pub(super) fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        prepared: &'a Prepared<'a>,
        reading: &'a Reading,
        width: Width,
        count: usize,
    ) -> Loader<'a> {
        let stepper = Stepper::new(system, instance, width.effort()).recalling();
        let (variables, (loaded, steps, code, words)) =
            (&system.machine.frame.variables[..], Default::default());
        Loader {
            stepper,
            instance,
            variables,
            prepared,
            reading,
            width,
            count,
            loaded,
            steps,
            code,
            words,
        }
    }

    pub(super) fn holds(&mut self, gate: usize, reads: &[usize], at: Place) -> Option<bool> {
        let (reading, code) = (self.reading, self.code(reads, at));
        code.and_then(|code| code.compiler.holds(code.gates[gate].as_ref()?))
            .or_else(|| self.step(reads, at, |stepper| stepper.holds(&reading.gates[gate].0)))
    }

    pub(super) fn enabling(&mut self, call: &Call, at: Place) -> Enabling {
        let (reads, parameters) = (&self.reading.guard, &self.prepared.event.parameters);
        let code = self.code(reads, at).filter(|_| call.arguments.is_empty());
        if let Some((calls, words)) = code.and_then(|code| code.calls(parameters, at.pool)) {
            self.words += words;
            return Enabling { calls, gap: None };
        }
        let found = self.step(reads, at, |stepper| stepper.enabling(call));
        self.words += found.values.len() * words_of_call(parameters);
        let calls = found.values.into_iter().map(|values| Arguments::new(values, at.pool));
        Enabling { calls: calls.collect(), gap: found.gap }
    }

    pub(super) fn update(
        &mut self,
        index: usize,
        reads: &[usize],
        at: Place,
    ) -> Result<ValueId, Gap> {
        let (position, term) = self.prepared.updates[index];
        let compiled = self.code(reads, at).and_then(|code| {
            let word = code.compiler.evaluate(code.updates[index].as_ref()?)?;
            code.id(position, term.ty(), word, at.pool)
        });
        let evaluate = |stepper: &mut Stepper| stepper.update(term).map(|it| at.pool.id(&it));
        compiled.map_or_else(|| self.step(reads, at, evaluate), Ok)
    }

    pub(super) fn choose(&mut self, index: usize, reads: &[usize], at: Place) -> Found<ValueId> {
        let ((positions, choice), variables) = (&self.prepared.choices[index], self.variables);
        let compiled = self.code(reads, at).and_then(|code| {
            let (plan, mut words) = (code.choices[index].as_ref()?, Vec::new());
            code.compiler.solve(plan, Width::Full.effort().solutions, &mut words)?;
            let ids = |words: &[Word]| {
                let id =
                    |(&own, &word): (&usize, _)| code.id(own, &variables[own].ty, word, at.pool);
                positions.iter().zip(words).map(id).collect()
            };
            let values = words.chunks(positions.len()).map(ids).collect::<Option<_>>()?;
            Some(Found { values, gap: None })
        });
        let found = compiled.unwrap_or_else(|| {
            let found = self.step(reads, at, |stepper| stepper.choose(choice));
            let ids = |values: &Vec<Value>| values.iter().map(|value| at.pool.id(value)).collect();
            Found { values: found.values.iter().map(ids).collect(), gap: found.gap }
        });
        self.words += 5 * found.values.len();
        found
    }

    /// The compiled event, if there is one and it can hold the values that are read.
    #[inline]
    fn code(&mut self, reads: &[usize], at: Place) -> Option<&mut Code<'a>> {
        if self.code.as_ref().is_some_and(|code| code.is_full()) {
            (self.code, self.steps) = (None, 0);
        }
        // A narrower search has to leave values out, which the stepper alone does.
        if self.code.is_none() && self.steps >= WARM_UP && self.width == Width::Full {
            self.code = Some(Box::new(self.compile()));
        }
        let code = self.code.as_deref_mut()?;
        for &read in reads {
            let value = || match read.checked_sub(self.variables.len()) {
                Some(parameter) => &at.arguments[parameter],
                None => at.pool.value(at.ids[read]),
            };
            code.compiler.assign(read, at.ids[read], value)?;
        }
        Some(code)
    }

    #[cold]
    fn compile(&self) -> Code<'a> {
        let (Loader { prepared, reading, .. }, parameters) =
            (self, &self.prepared.event.parameters);
        let mut compiler =
            Compiler::new(self.instance, self.variables.iter().chain(parameters), self.count);
        let mut plan = |relation: &Relation| {
            compiler.plan(relation.definedness.vars(), relation.definedness.predicate())
        };
        let guard = (!parameters.is_empty()).then(|| plan(&prepared.guard)).flatten();
        let is_whole = |(positions, choice): &&(Vec<usize>, Relation)| {
            !positions.is_empty() && positions.len() == choice.definedness.vars().len()
        };
        let choices = prepared.choices.iter().map(|own| plan(&Some(own).filter(is_whole)?.1));
        let choices = choices.collect();
        Code {
            gates: reading.gates.iter().map(|(term, _)| compiler.predicate(term)).collect(),
            guard,
            updates: prepared.updates.iter().map(|(_, term)| compiler.expression(term)).collect(),
            choices,
            compiler,
            found: Vec::new(),
            arguments: FxHashMap::default(),
            ids: FxHashMap::default(),
        }
    }

    fn step<T>(&mut self, reads: &[usize], at: Place, run: impl FnOnce(&mut Stepper) -> T) -> T {
        let start = work::done();
        self.loaded.resize(self.variables.len(), None);
        work::spend(4 + reads.len() as u64);
        for &read in reads {
            if let Some(own) = read.checked_sub(self.variables.len()) {
                self.stepper
                    .assign(&self.prepared.event.parameters[own], at.arguments[own].clone());
            } else if self.loaded[read].replace(at.ids[read]) != Some(at.ids[read]) {
                self.stepper.assign(&self.variables[read], at.pool.value(at.ids[read]).clone());
            }
        }
        let result = run(&mut self.stepper);
        self.steps += work::steps_in(work::done() - start);
        result
    }
}

fn words_of_call(parameters: &[Var]) -> usize {
    16 + 3 * parameters.len()
}

/// The parts of an event that could be compiled, and what their results stand for.
struct Code<'a> {
    compiler: Compiler<'a>,
    gates: Vec<Option<Predicate>>,
    guard: Option<Plan>,
    updates: Vec<Option<Expression>>,
    choices: Vec<Option<Plan>>,
    found: Vec<Word>,
    arguments: FxHashMap<Box<[Word]>, Arc<Arguments>>,
    /// By the position of a variable, which decides the type.
    ids: FxHashMap<(usize, Word), ValueId>,
}

impl Code<'_> {
    fn is_full(&self) -> bool {
        self.compiler.is_full(self.arguments.len() + self.ids.len())
    }

    /// With about the memory that they take.
    fn calls(&mut self, parameters: &[Var], pool: &Pool) -> Option<(Vec<Arc<Arguments>>, usize)> {
        let Code { compiler, found, arguments, .. } = self;
        found.clear();
        compiler.solve(self.guard.as_ref()?, Width::Full.effort().solutions, found)?;
        let known = arguments.len();
        let call = |words: &[Word]| {
            if let Some(known) = arguments.get(words) {
                return Some(known.clone());
            }
            let values = words.iter().zip(parameters).map(|(it, var)| compiler.value(*it, &var.ty));
            let new = Arguments::new(values.collect::<Option<_>>()?, pool);
            arguments.insert(words.into(), new.clone());
            Some(new)
        };
        let calls: Vec<_> = found.chunks(parameters.len()).map(call).collect::<Option<_>>()?;
        work::spend(2 + calls.len() as u64 / 2);
        let words = calls.len() + (arguments.len() - known) * words_of_call(parameters);
        Some((calls, words))
    }

    #[inline]
    fn id(&mut self, position: usize, ty: &Type, word: Word, pool: &Pool) -> Option<ValueId> {
        if let Some(&id) = self.ids.get(&(position, word)) {
            return Some(id);
        }
        let id = pool.id(&self.compiler.value(word, ty)?);
        self.ids.insert((position, word), id);
        Some(id)
    }
}
