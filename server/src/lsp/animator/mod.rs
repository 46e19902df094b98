//! The requests that step a machine.
//!
//! Each animation has a thread, which takes its requests in order, so that a search for constants or
//! a long random run never holds up the session. The session only hands it the machine as it is now.

mod driver;
mod places;
mod state;

use std::collections::BTreeMap;
use std::path::PathBuf;

use crossbeam_channel::Sender;
use eventb_logic::{Cancel, Name};
use eventb_syntax::items::ComponentKind;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use self::driver::{Action, Driver, Model};
use self::places::Places;
use super::handle::{Handle, Reply};
use super::requests::{self, Named, refusal};
use super::session::Session;

/// An editor that never ends its animations loses the oldest.
const MOST_ANIMATIONS: usize = 8;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Start {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    component: Option<String>,
    /// The label of a property or an invariant.
    trace: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Animate {
    animation: u64,
    action: Option<Action>,
    #[serde(default)]
    formulas: Vec<String>,
}

#[derive(Deserialize)]
pub(super) struct Which {
    animation: u64,
}

#[derive(Deserialize)]
pub(super) struct Graph {
    animation: u64,
    #[serde(default)]
    formula: String,
}

#[derive(Default)]
pub(super) struct Animators {
    all: BTreeMap<u64, Animator>,
    started: u64,
}

struct Animator {
    /// The machine is looked up anew for each request.
    path: PathBuf,
    name: Name,
    jobs: Sender<Job>,
}

type Job = Box<dyn FnOnce(&mut Driver) + Send>;

/// Stops a job when its request is cancelled, which tower-lsp does by dropping it.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(super) async fn start(session: &Handle, params: Start) -> Result<Value> {
    session.ask(move |session| session.start_animation(params)).await
}

pub(super) async fn end(session: &Handle, Which { animation }: Which) -> Result<()> {
    session.ask(move |session| Ok(session.animators.all.remove(&animation))).await.map(drop)
}

pub(super) async fn animate(session: &Handle, params: Animate) -> Result<Value> {
    let work = move |driver: &mut Driver, model: &Model, places: &Places| {
        params.action.map_or(Ok(()), |action| driver.act(action, model))?;
        driver.find_offers(&model.cancel);
        Ok(state::describe(driver, model, places, &params.formulas))
    };
    on_its_thread(session, params.animation, work).await
}

pub(super) async fn save(session: &Handle, Which { animation }: Which) -> Result<Value> {
    let work = |driver: &mut Driver, _: &Model, _: &Places| {
        Ok(json!({"text": driver.animation()?.save().write()?}))
    };
    on_its_thread(session, animation, work).await
}

pub(super) async fn graph(session: &Handle, Graph { animation, formula }: Graph) -> Result<Value> {
    let work = move |driver: &mut Driver, model: &Model, _: &Places| {
        Ok(state::graph(&driver.animation()?.projection(&formula, &model.cancel)?))
    };
    on_its_thread(session, animation, work).await
}

/// Does some work once the animation has caught up with the text. An error is for the user.
async fn on_its_thread(
    session: &Handle,
    animation: u64,
    work: impl FnOnce(&mut Driver, &Model, &Places) -> std::result::Result<Value, String>
    + Send
    + 'static,
) -> Result<Value> {
    let awaited = CancelOnDrop(Cancel::default());
    let cancel = awaited.0.clone();
    let hand_over = move |session: &mut Session, reply: Reply<Value>| {
        let Some((jobs, model, places)) = session.prepare_job(animation, cancel) else {
            let unknown = format!("there is no animation {animation}; it may have been ended");
            return drop(reply.send(Err(Error::invalid_params(unknown))));
        };
        let job = move |driver: &mut Driver| {
            if !model.cancel.is_cancelled() {
                let answer = driver.follow(&model).and_then(|()| work(driver, &model, &places));
                drop(reply.send(answer.map_err(refusal)));
            }
        };
        // The thread lasts as long as its sender.
        let _ = jobs.send(Box::new(job));
    };
    session.wait_for(hand_over).await
}

impl Session {
    fn start_animation(&mut self, params: Start) -> Result<Value> {
        let path = self.current(&params.text_document.uri);
        let view = self.view(&path).ok_or_else(|| refusal("there is no such model".into()))?;
        let (models, mut driver) = (view.db().models(&path), Driver::default());
        let Start { text_document, position, component, trace } = params;
        let model = if let Some(name) = trace {
            let named = Named { text_document, component, name };
            let (model, trace) = requests::trace_of(&view, &named)
                .ok_or_else(|| refusal(format!("no trace against `{}` is known", named.name)))?;
            driver.open(&named.name, trace, model.machine.clone());
            model
        } else {
            let here = position.and_then(|at| view.component_at(view.offset(at)));
            let candidates = models.iter().filter(|own| {
                own.subject().kind == ComponentKind::Machine
                    && component.as_ref().is_none_or(|name| own.name == name)
            });
            let nearest = candidates.min_by_key(|own| Some(own.index) != here);
            nearest.ok_or_else(|| refusal("there is no machine here to animate".into()))?
        };
        let (path, name) = (model.subject().path.clone(), model.subject().name.clone());
        self.animators.add(path, name, driver)
    }

    fn prepare_job(
        &mut self,
        animation: u64,
        cancel: Cancel,
    ) -> Option<(Sender<Job>, Model, Places)> {
        let animator = self.animators.all.get(&animation)?;
        let (path, name, jobs) =
            (animator.path.clone(), animator.name.clone(), animator.jobs.clone());
        // The machine's file may be closed.
        self.workspace.refresh_around(&Vec::from_iter(self.workspace.uri(&path)));
        self.assess_changes();
        let view = self.view_of_any(&path);
        let models = view.as_ref().map(|view| view.db().models(&path)).unwrap_or_default();
        let found =
            models.iter().find(|own| own.kind == ComponentKind::Machine && own.name == name);
        let places = view.as_ref().zip(found).map(|(view, found)| Places::new(view, found));
        let machine = match found {
            None => Err(format!("the machine `{name}` is no longer there")),
            Some(found) => found
                .machine
                .clone()
                .ok_or_else(|| format!("`{name}`, or something that it builds on, has an error")),
        };
        let model = Model { name, machine, engine: self.engine.clone(), cancel };
        Some((jobs, model, places.unwrap_or_default()))
    }
}

impl Animators {
    fn add(&mut self, path: PathBuf, name: Name, mut driver: Driver) -> Result<Value> {
        let (jobs, inbox) = crossbeam_channel::unbounded::<Job>();
        let serve = move || {
            for job in inbox {
                super::contain(|| job(&mut driver));
            }
        };
        super::spawn("animator", serve)
            .map_err(|error| refusal(format!("cannot start a thread: {error}")))?;
        if self.all.len() == MOST_ANIMATIONS {
            self.all.pop_first();
        }
        self.started += 1;
        let answer = json!({"animation": self.started, "machine": name.as_str()});
        self.all.insert(self.started, Animator { path, name, jobs });
        Ok(answer)
    }
}
