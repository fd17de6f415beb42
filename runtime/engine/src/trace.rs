//! Counterexamples, and how a list of packed states becomes one.

use tlac_value::{Set, Value};

use crate::host::{Surroundings, location_value};
use crate::{Description, Entered, Formula, Settings, Successors, Transition, Worker};

/// A behaviour of the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// From an initial state on.
    pub states: Vec<TraceState>,
    /// What follows the last of them.
    pub ending: TraceEnding,
}

/// What follows the last state of a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum TraceEnding {
    /// It does not matter.
    #[default]
    Finite,
    /// The same state, for ever.
    Stuttering,
    /// An earlier state, and so round and round.
    BackTo {
        /// Its index in [`Trace::states`].
        index: usize,
        /// The action that leads there.
        action: Option<Action>,
    },
}

/// One state of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceState {
    /// The action that led to it; `None` for the first.
    pub action: Option<Action>,
    /// The values of the variables. Only a state whose generation failed lacks any.
    pub values: Vec<Option<Value>>,
    /// Its bytes, unless its generation failed.
    pub packed: Option<Vec<u8>>,
    /// The fields of the model's alias, which are shown in place of the variables.
    pub alias: Option<Vec<(String, Value)>>,
}

impl TraceState {
    /// What reports show: the alias's fields, or else the variables.
    pub fn shown<'a>(&'a self, description: &'a Description) -> Vec<(&'a str, Option<&'a Value>)> {
        match &self.alias {
            Some(fields) => fields.iter().map(|(name, value)| (name.as_str(), Some(value))).collect(),
            None => {
                let names = description.variables.iter().map(|variable| variable.name.as_str());
                names.zip(self.values.iter().map(Option::as_ref)).collect()
            }
        }
    }

    /// What reports show, as a record.
    pub fn record(&self, description: &Description) -> Value {
        let fields = self.shown(description).into_iter().filter_map(|(name, value)| Some((name, value?.clone())));
        description.symbols.record(fields)
    }
}

/// A named action with its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// Its index in [`Description::steps`].
    pub step: usize,
    /// `None` for one that has no value.
    pub arguments: Vec<Option<Value>>,
}

impl Action {
    /// Such as `Send(p1,2)`.
    pub fn label(&self, description: &Description) -> String {
        let name = &description.steps[self.step].name;
        let shown = |argument: &Option<Value>| argument.as_ref().map_or_else(|| "?".to_owned(), Value::to_string);
        match self.arguments.iter().map(shown).collect::<Vec<_>>() {
            arguments if arguments.is_empty() => name.clone(),
            arguments => format!("{name}({})", arguments.join(",")),
        }
    }

    fn record(&self, description: &Description) -> Value {
        let (step, symbols) = (&description.steps[self.step], &description.symbols);
        let mut fields =
            vec![("name", symbols.string(&step.name)), ("location", location_value(&step.location, symbols))];
        if !self.arguments.is_empty() {
            let pairs = step.parameters.iter().zip(&self.arguments);
            let context = pairs.filter_map(|(name, argument)| Some((name.as_str(), argument.clone()?)));
            fields.push(("context", symbols.record(context)));
            fields
                .push(("parameters", Value::tuple(step.parameters.iter().map(|name| symbols.string(name)).collect())));
        }
        symbols.record(fields)
    }
}

impl From<&Entered> for Action {
    fn from(entered: &Entered) -> Self {
        Self { step: entered.step as usize, arguments: entered.arguments.clone() }
    }
}

impl Trace {
    /// The value of `TLCExt!CounterExample`.
    pub fn counterexample(&self, description: &Description) -> Value {
        let numbered =
            |(state, number): (&TraceState, i32)| Value::tuple(vec![number.into(), state.record(description)]);
        let states: Vec<Value> = self.states.iter().zip(1..).map(numbered).collect();
        let edge = |from: usize, action: &Option<Action>, to: usize| {
            Some(Value::tuple(vec![states[from].clone(), action.as_ref()?.record(description), states[to].clone()]))
        };
        let mut edges: Vec<_> = (1..states.len()).filter_map(|to| edge(to - 1, &self.states[to].action, to)).collect();
        if let TraceEnding::BackTo { index, action } = &self.ending {
            edges.extend(edge(states.len() - 1, action, *index));
        }
        description.symbols.record([("state", Value::Set(Set::new(states))), ("action", Value::Set(Set::new(edges)))])
    }
}

/// One state of a path, with what is needed to expand it again as the search did.
#[derive(Clone, Debug)]
pub struct Hop {
    /// Its bytes.
    pub state: Vec<u8>,
    /// The named action that led to it, or [`Transition::NO_STEP`] for the first that can.
    pub step: u32,
    /// Its number, which seeds the randomness of its expansion.
    pub node: u64,
    /// What `TLCGet("level")` is in it.
    pub level: u64,
}

/// Turns paths into traces.
pub struct Tracer<'a, 'm> {
    worker: &'a mut dyn Worker,
    surroundings: Surroundings<'m>,
    successors: Successors,
}

impl<'a, 'm> Tracer<'a, 'm> {
    /// It works on a copy of the surroundings, so that what a replay prints or sets is forgotten.
    pub fn new(worker: &'a mut dyn Worker, surroundings: &Surroundings<'m>) -> Self {
        let successors = Successors::new(surroundings.description, Settings::BARE).describing();
        Self { worker, surroundings: surroundings.clone(), successors }
    }

    /// The finite trace through these states.
    pub fn trace(&mut self, path: &[Hop]) -> Trace {
        let values: Vec<_> = path.iter().map(|hop| self.worker.decode(&hop.state)).collect();
        let state = |(index, hop): (usize, &Hop)| TraceState {
            action: index.checked_sub(1).and_then(|previous| self.action(&path[previous], hop)),
            values: values[index].iter().cloned().map(Some).collect(),
            packed: Some(hop.state.clone()),
            alias: self.alias(hop, path.get(index + 1).unwrap_or(hop), &values[..=index]),
        };
        Trace { states: path.iter().enumerate().map(state).collect(), ending: TraceEnding::Finite }
    }

    /// The action that leads from one state to another.
    pub fn action(&mut self, from: &Hop, to: &Hop) -> Option<Action> {
        self.expand(from);
        let reaches: Vec<bool> = self.successors.iter().map(|generated| generated.state == to.state).collect();
        let known = (to.step != Transition::NO_STEP).then_some(to.step);
        let fits = |entered: &&Entered| {
            known.is_none_or(|step| step == entered.step)
                && (reaches[entered.states.clone()].contains(&true) || entered.unchanged && from.state == to.state)
        };
        // A model that depends on the run may not take the same step twice; its name is still known.
        let unnamed = || known.map(|step| Action { step: step as usize, arguments: Vec::new() });
        self.successors.entered().iter().find(fits).map(Action::from).or_else(unnamed)
    }

    /// The action in which expanding a state under these settings fails.
    pub fn failing_action(&mut self, from: &Hop, settings: Settings) -> Option<Action> {
        let mut successors = Successors::new(self.surroundings.description, settings).describing();
        let mut host = self.surroundings.visit(from.level, from.node);
        self.worker.expand(&mut host, &from.state, &mut successors).err()?;
        successors.entered().last().map(Action::from)
    }

    fn expand(&mut self, hop: &Hop) {
        self.successors.clear();
        // A fault is reported by whoever met it first; the successors before it are all that matter here.
        let _ = self.worker.expand(&mut self.surroundings.visit(hop.level, hop.node), &hop.state, &mut self.successors);
    }

    fn alias(&mut self, hop: &Hop, next: &Hop, so_far: &[Vec<Value>]) -> Option<Vec<(String, Value)>> {
        let description = self.surroundings.description;
        if !description.has_alias {
            return None;
        }
        let trail = || Ok(so_far.to_vec());
        let mut host = self.surroundings.visit(hop.level, hop.node).with_trail(&trail);
        match self.worker.evaluate(&mut host, Formula::Alias, &hop.state, &next.state) {
            Ok(alias) => {
                let alias = alias.normalised();
                let record = alias.as_function().ok().filter(|function| !function.is_empty())?;
                record.pairs().map(|(name, value)| Some((name.as_str().ok()?.to_owned(), value.clone()))).collect()
            }
            Err(fault) => {
                let names = description.variables.iter().map(|variable| variable.name.clone());
                let error = ("_ALIASEvalError".to_owned(), description.symbols.string(fault.error.message()));
                Some(names.zip(self.worker.decode(&hop.state)).chain([error]).collect())
            }
        }
    }
}
