//! From the states that fit a log so far, to those that fit one more line.

use tlac_engine::{Action, Description, Entered, Fault, Model, Selection, Settings, Successors, Worker};
use tlac_value::{ConstantHost, Value};

use crate::log::{Failure, apply, resembles};
use crate::observation::Indirect;
use crate::{Call, Error, ErrorKind, Observation, Schema, States, argument_register};

/// How much a monitor may leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// How many steps that the log does not show may precede each line.
    pub unlogged_steps: usize,
    /// The most candidate states, past which the result is inconclusive.
    pub max_states: usize,
}

impl Limits {
    /// No unlogged steps, and a million states.
    pub const DEFAULT: Self = Self { unlogged_steps: 0, max_states: 1_000_000 };

    /// The error for having reached [`Self::max_states`].
    #[cold]
    pub fn exceeded(&self) -> Error {
        let message = format!(
            "inconclusive: the log leaves more than {} states possible. Log more arguments or variables, or raise \
             the limit",
            self.max_states
        );
        Error::new(ErrorKind::Inconclusive, message)
    }
}

/// A step that a state can take.
#[derive(Clone, Debug)]
pub struct Taken {
    /// Its action.
    pub action: Action,
    /// The state after it.
    pub state: Vec<u8>,
}

impl Taken {
    /// The steps from `parent` that a [describing](Successors::describing) buffer holds, within the constraints.
    pub fn all(out: &mut Successors, parent: &[u8]) -> Vec<Self> {
        let is_fruitful = |entered: &&Entered| entered.unchanged || !entered.states.is_empty();
        let fruitful: Vec<_> = out.entered().iter().filter(is_fruitful).cloned().collect();
        let mut steps = Vec::new();
        for entered in &fruitful {
            let changed = entered.states.clone().map(|index| out.get(index)).filter(|found| !found.transition.excluded);
            let states = changed.map(|found| found.state).chain(entered.unchanged.then_some(parent));
            steps.extend(states.map(|state| Self { action: entered.into(), state: state.to_vec() }));
        }
        steps
    }
}

/// Runs a monitor's model on one thread.
pub struct Stepper<'m> {
    /// The model.
    pub description: &'m Description,
    /// What its logs may say.
    pub schema: &'m Schema,
    /// Its evaluator.
    pub worker: Box<dyn Worker + 'm>,
    /// How much may be left open.
    pub limits: Limits,
    pub(crate) host: ConstantHost,
    /// Whether they keep the invariants or not.
    pub(crate) initial: States,
    /// For each variable that an update has reset, its different initial values.
    initial_values: Vec<Option<Vec<Value>>>,
    /// For each action its steps, and last all steps.
    selections: Vec<Vec<bool>>,
    /// Taken out while the stepper looks at what it holds.
    out: Option<Box<Successors>>,
}

impl<'m> Stepper<'m> {
    /// An error if the model cannot be monitored.
    pub fn new(model: &'m dyn Model, schema: &'m Schema, limits: Limits) -> Result<Self, Error> {
        if let Some(reason) = &schema.refusal {
            return Err(Error::new(ErrorKind::Inconclusive, format!("inconclusive: {reason}")));
        }
        let description = model.description();
        let actions = (0..schema.actions.len()).map(Some).chain([None]);
        Ok(Self {
            description,
            schema,
            worker: model.worker(),
            limits,
            host: ConstantHost { registers: description.registers.iter().cloned().collect(), ..Default::default() },
            initial: States::default(),
            initial_values: vec![None; schema.variables.len()],
            selections: actions.map(|action| schema.steps_of(action)).collect(),
            out: None,
        })
    }

    /// The states that fit an empty log.
    pub fn start(&mut self) -> Result<States, Error> {
        let mut out = Successors::new(self.description, Settings::BARE);
        let generated = self.worker.initial(&mut self.host, &mut out);
        generated.map_err(|fault| Error::evaluating("the initial predicate", &fault))?;
        let mut fitting = States::default();
        self.initial.clear();
        for found in out.iter() {
            if !self.initial.contains(found.state) {
                self.initial.push(found.state);
                if self.violated_invariant(found.state, u32::MAX)?.is_none() {
                    fitting.push(found.state);
                }
            }
        }
        match (fitting.is_empty(), self.initial.is_empty()) {
            (false, _) => Ok(fitting),
            (true, true) => Err(Error::new(ErrorKind::Rejected, "the spec has no initial state")),
            (true, false) => {
                let first = Observation { is_initial: true, ..Observation::new(self.schema.variables.len()) };
                Err(self.rejection(&fitting, &first, None))
            }
        }
    }

    /// Makes `into` the states that fit an observation after any of `from`, keep the invariants and are `wanted`.
    /// It stops, and gives `false`, on finding that there are more than `limit`.
    #[inline]
    pub fn advance(
        &mut self,
        from: &States,
        observation: &Observation,
        into: &mut States,
        limit: usize,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<bool, Error> {
        into.clear();
        let mut gathered = Gathered { states: into, limit, wanted };
        if self.limits.unlogged_steps > 0 && !observation.is_initial {
            let reached = self.after_unlogged_steps(from)?;
            return self.gather(reached.iter(), observation, &mut gathered);
        }
        self.gather(from.iter(), observation, &mut gathered)
    }

    /// These states, and all that the unlogged steps can lead to.
    fn after_unlogged_steps(&mut self, from: &States) -> Result<States, Error> {
        let anything = Observation::new(self.schema.variables.len());
        let (mut reached, mut last) = (from.clone(), from.clone());
        for _ in 0..self.limits.unlogged_steps {
            let mut new = States::default();
            let limit = self.limits.max_states.saturating_sub(reached.len());
            let mut gathered = Gathered { states: &mut new, limit, wanted: |state: &[u8]| !reached.contains(state) };
            if !self.gather(last.iter(), &anything, &mut gathered)? {
                return Err(self.limits.exceeded());
            }
            if new.is_empty() {
                break;
            }
            new.iter().for_each(|state| reached.push(state));
            last = new;
        }
        Ok(reached)
    }

    #[inline]
    fn gather<'s>(
        &mut self,
        parents: impl Iterator<Item = &'s [u8]>,
        observation: &Observation,
        gathered: &mut Gathered<impl Fn(&[u8]) -> bool>,
    ) -> Result<bool, Error> {
        let mut out = self.out.take().unwrap_or_else(|| Box::new(Successors::new(self.description, Settings::BARE)));
        let mut complete = Ok(true);
        for parent in parents {
            complete = self.gather_after(parent, observation, &mut out, gathered);
            if !matches!(complete, Ok(true)) {
                break;
            }
        }
        self.out = Some(out);
        complete
    }

    #[inline]
    fn gather_after(
        &mut self,
        parent: &[u8],
        observation: &Observation,
        out: &mut Successors,
        gathered: &mut Gathered<impl Fn(&[u8]) -> bool>,
    ) -> Result<bool, Error> {
        let mut updated = Vec::new();
        if !observation.indirect.is_empty() {
            updated.clone_from(&observation.values);
            if self.apply_updates(parent, observation, &mut updated)?.is_some() {
                return Ok(true);
            }
        }
        let values = if updated.is_empty() { &observation.values } else { &updated };
        out.clear();
        let has_values = values.iter().any(Option::is_some);
        let wanted = &mut out.selection().get_or_insert_default().values;
        wanted.clear();
        // Only the interpreter gains by it, and only where a line leaves many steps to try.
        if has_values && observation.calls.iter().any(|call| self.is_vague(call)) {
            wanted.extend_from_slice(values);
        }
        if !observation.is_initial {
            observation.calls.iter().try_for_each(|call| self.expand(parent, call, out))?;
        }
        // Staying comes last, so that a search in depth tries progress first.
        let stays = observation.is_initial || observation.may_stutter || out.unchanged_count() > 0;
        for index in 0..out.len() + usize::from(stays) {
            let found = (index < out.len()).then(|| out.get(index));
            let (state, recheck) = found.map_or((parent, 0), |found| (found.state, found.transition.recheck));
            if (!has_values || self.worker.has_values(state, values))
                && (observation.indirect.is_empty() || self.first_unlike(state, observation).is_none())
                && !gathered.states.contains(state)
                && (gathered.wanted)(state)
                && (recheck == 0 || self.violated_invariant(state, recheck)?.is_none())
            {
                if gathered.states.len() == gathered.limit {
                    return Ok(false);
                }
                gathered.states.push(state);
            }
        }
        Ok(true)
    }

    /// Whether a call leaves its action or an argument open.
    fn is_vague(&self, call: &Call) -> bool {
        call.action
            .is_none_or(|action| call.arguments.iter().flatten().count() < self.schema.actions[action].parameters.len())
    }

    /// Adds the successors of a state by one action.
    #[inline]
    pub(crate) fn expand(&mut self, state: &[u8], call: &Call, out: &mut Successors) -> Result<(), Error> {
        let Selection { steps, arguments, .. } = out.selection().get_or_insert_default();
        steps.clone_from(&self.selections[call.action.unwrap_or(self.schema.actions.len())]);
        arguments.clone_from(&call.arguments);
        self.expand_selected(state, call, out).map_err(|fault| {
            let action = call.action.map(|action| format!("action {}", self.schema.actions[action].name));
            Error::evaluating(action.as_deref().unwrap_or("the next-state relation"), &fault)
        })
    }

    /// Runs the steps that `out` selects, with the call's numbers in their registers.
    #[inline]
    pub(crate) fn expand_selected(&mut self, state: &[u8], call: &Call, out: &mut Successors) -> Result<(), Fault> {
        let picks = call.action.map(|action| &self.schema.actions[action].picks).filter(|picks| !picks.is_empty());
        for &position in picks.into_iter().flatten() {
            if let Some(Some(number @ Value::Int(_))) = call.arguments.get(position) {
                self.host.registers.insert(argument_register(position), number.clone());
            }
        }
        let expanded = self.worker.expand(&mut self.host, state, out);
        picks.into_iter().flatten().for_each(|&position| _ = self.host.registers.remove(&argument_register(position)));
        self.host.printed.clear();
        expanded
    }

    #[inline]
    pub(crate) fn violated_invariant(&mut self, state: &[u8], recheck: u32) -> Result<Option<usize>, Error> {
        let violated = self.worker.violated_invariant(&mut self.host, state, recheck);
        violated.map_err(|fault| Error::evaluating("the invariants", &fault))
    }

    /// Enters the values that the observation's updates give after a state. If one of them does not apply to that
    /// state, it gives the variable and the reason.
    pub(crate) fn apply_updates(
        &mut self,
        parent: &[u8],
        observation: &Observation,
        values: &mut [Option<Value>],
    ) -> Result<Option<(usize, String)>, Error> {
        let Self { worker, initial, initial_values, description, .. } = self;
        for &(variable, ref indirect) in &observation.indirect {
            let Indirect::Updates(updates) = indirect else { continue };
            let old = worker.value_of(parent, variable);
            let known = &mut initial_values[variable];
            if known.is_none() && updates.iter().any(|update| update.resets()) {
                let all: tlac_value::Set = initial.iter().map(|state| worker.value_of(state, variable)).collect();
                *known = Some(all.to_vec());
            }
            match apply(updates, old, known.as_deref().unwrap_or_default()) {
                Ok(new) => values[variable] = Some(new),
                Err(Failure::DoesNotApply(error)) => return Ok(Some((variable, error.to_string()))),
                Err(Failure::NoInitialValue) => {
                    let name = &description.variables[variable].name;
                    return Err(Error::bad_input(format!(
                        "`{name}` is reset, but the spec does not give it exactly one initial value at that path; \
                         log the value with `Update`"
                    )));
                }
            }
        }
        Ok(None)
    }

    /// The first variable whose value does not resemble the JSON logged for it, and that JSON.
    pub(crate) fn first_unlike<'o>(&mut self, state: &[u8], observation: &'o Observation) -> Option<(usize, &'o str)> {
        observation.indirect.iter().find_map(|(variable, indirect)| match indirect {
            Indirect::Resembling(text) if !resembles(text, &self.worker.value_of(state, *variable)) => {
                Some((*variable, &**text))
            }
            _ => None,
        })
    }
}

/// Where fitting states go.
struct Gathered<'s, F> {
    states: &'s mut States,
    limit: usize,
    wanted: F,
}
