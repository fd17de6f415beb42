//! A monitor that is told of steps by `tracing` events.

use std::fmt::{self, Debug};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Map, Value as Json};
use tlac_monitor::Error;
use tracing_core::field::{Field, Visit};
use tracing_core::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

use crate::{Monitor, Spec};

/// Gives a [`Monitor`] each `tracing` event of one target, as a line of a log.
///
/// The field `event` names the action. Fields named after its parameters are its arguments, and those named after
/// variables are their new values. Text that starts with `[` or `{` is read as JSON. Emit an event while holding the
/// lock that makes its step atomic, so that events arrive in the order of the steps.
///
/// Its clones are the same layer: keep one to ask for the [`verdict`](Self::verdict).
pub struct MonitorLayer<S: Spec> {
    target: &'static str,
    /// After the first error no event can be judged, so the error takes the monitor's place.
    monitor: Arc<Mutex<Result<Monitor<S>, Error>>>,
}

impl<S: Spec> MonitorLayer<S> {
    /// A layer for the events with exactly this target.
    pub fn new(target: &'static str, monitor: Monitor<S>) -> Self {
        Self { target, monitor: Arc::new(Mutex::new(Ok(monitor))) }
    }

    /// How many steps were accepted, or the first error, with the place in the source that emitted its event.
    pub fn verdict(&self) -> Result<u64, Error> {
        self.lock().as_ref().map(Monitor::steps).map_err(Error::clone)
    }

    fn lock(&self) -> MutexGuard<'_, Result<Monitor<S>, Error>> {
        self.monitor.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Spec> Clone for MonitorLayer<S> {
    fn clone(&self) -> Self {
        Self { target: self.target, monitor: Arc::clone(&self.monitor) }
    }
}

impl<S: Spec> Debug for MonitorLayer<S> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("MonitorLayer").field("target", &self.target).finish_non_exhaustive()
    }
}

impl<S: Spec, Inner: Subscriber> Layer<Inner> for MonitorLayer<S> {
    fn on_event(&self, event: &Event, _: Context<Inner>) {
        let source = event.metadata();
        if source.target() != self.target {
            return;
        }
        let mut fields = Fields::default();
        event.record(&mut fields);
        let line = fields.into_line(&S::compiled().schema);
        let mut state = self.lock();
        if let Ok(monitor) = &mut *state
            && let Err(error) = monitor.line(&line)
        {
            *state = Err(error.at(format_args!("{}:{}", source.file().unwrap_or("?"), source.line().unwrap_or(0))));
        }
    }
}

#[derive(Default)]
struct Fields(Map<String, Json>);

impl Fields {
    /// The line, with the fields that are parameters of its action gathered as `event_args`.
    fn into_line(mut self, schema: &tlac_monitor::Schema) -> String {
        let event = self.0.get("event").and_then(Json::as_str);
        let actions = schema.actions.iter().filter(|action| Some(&*action.name) == event);
        let names: Vec<_> = actions.flat_map(|action| &action.parameters).map(|(name, _)| name).collect();
        let arguments: Map<_, _> = names.into_iter().filter_map(|name| self.0.remove_entry(name)).collect();
        if !arguments.is_empty() {
            self.0.insert("event_args".to_owned(), arguments.into());
        }
        Json::Object(self.0).to_string()
    }

    fn set(&mut self, field: &Field, value: impl Into<Json>) {
        self.0.insert(field.name().to_owned(), value.into());
    }
}

impl Visit for Fields {
    fn record_bool(&mut self, field: &Field, value: bool) {
        self.set(field, value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.set(field, value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.set(field, value);
    }

    fn record_str(&mut self, field: &Field, text: &str) {
        let structure = text.starts_with(['[', '{']).then(|| serde_json::from_str(text).ok()).flatten();
        self.set(field, structure.unwrap_or_else(|| Json::from(text)));
    }

    /// `?value` and `%value`, which for numbers, strings and lists of them are JSON already.
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        let text = format!("{value:?}");
        self.set(field, serde_json::from_str(&text).ok().filter(|json: &Json| !json.is_null()).unwrap_or(text.into()));
    }
}
