//! A monitor inside the program that it watches.

use std::fmt;
use std::marker::PhantomData;

use tlac_monitor::{Error, Limits, Observation, Parser, States, Stepper};

use crate::spec::{STACK_BYTES, Spec, typed_state};

/// How much a [`Monitor`] may leave open.
#[derive(Clone, Copy, Debug)]
pub struct MonitorOptions(Limits);

impl Default for MonitorOptions {
    fn default() -> Self {
        Self(Limits::DEFAULT)
    }
}

impl MonitorOptions {
    /// Allows up to this many steps that the monitor is not told of before each one that it is. The default is 0.
    pub fn unlogged_steps(self, count: usize) -> Self {
        Self(Limits { unlogged_steps: count, ..self.0 })
    }

    /// Makes a step [inconclusive](crate::ErrorKind::Inconclusive) if it leaves more states possible. The default is a million.
    pub fn max_states(self, count: usize) -> Self {
        Self(Limits { max_states: count, ..self.0 })
    }
}

/// Follows a run of a program, and refuses the steps that the spec does not allow.
///
/// It keeps every state that fits what it has been told and satisfies the invariants. A step that gives an error
/// leaves those states as they were.
pub struct Monitor<S: Spec> {
    tracker: Tracker,
    /// A typed step.
    told: Observation,
    /// What reads lines, made at the first.
    reader: Option<Box<(Parser<'static>, Observation)>>,
    spec: PhantomData<fn() -> S>,
}

impl<S: Spec> Monitor<S> {
    /// A monitor for a run that has yet to take a step.
    pub fn new() -> Result<Self, Error> {
        Self::with_options(MonitorOptions::default())
    }

    /// The same, with these options.
    pub fn with_options(options: MonitorOptions) -> Result<Self, Error> {
        let compiled = S::compiled();
        let mut stepper = Stepper::new(&compiled.model, &compiled.schema, options.0)?;
        stepper.worker.limit_stack(STACK_BYTES);
        let tracker = Tracker { states: stepper.start()?, stepper, next: States::default(), steps: 0 };
        Ok(Self { tracker, told: Observation::new(compiled.schema.variables.len()), reader: None, spec: PhantomData })
    }

    /// The program has taken this action.
    #[inline]
    pub fn step(&mut self, action: &S::Action) -> Result<(), Error> {
        self.tell(Some(action));
        self.tracker.advance(&self.told)
    }

    /// The program has taken this action, and is now in this state.
    pub fn step_to(&mut self, action: &S::Action, state: &S::State) -> Result<(), Error> {
        let values = S::values(state, &self.tracker.stepper.description.symbols);
        self.told.values.iter_mut().zip(values).for_each(|(told, value)| *told = Some(value));
        self.advance_with_values(Some(action))
    }

    /// Some variables now have these values. Without an action, the program has taken any one, or none.
    pub fn observe(&mut self, action: Option<&S::Action>, state: &S::PartialState) -> Result<(), Error> {
        S::known_values(state, &self.tracker.stepper.description.symbols, &mut self.told.values);
        self.advance_with_values(action)
    }

    /// The program has logged this line of NDJSON, as `tlac validate` reads it. A blank one is skipped.
    pub fn line(&mut self, line: &str) -> Result<(), Error> {
        let line = line.trim_start_matches('\u{feff}').trim_ascii_end();
        if line.is_empty() {
            return Ok(());
        }
        let Stepper { description, schema, .. } = self.tracker.stepper;
        let (parser, observation) = &mut **self.reader.get_or_insert_with(|| {
            Box::new((Parser::new(description, schema), Observation::new(schema.variables.len())))
        });
        let read = parser.parse(line, observation).and_then(|()| observation.check_position(self.tracker.steps));
        read.map_err(|error| self.tracker.locate(error))?;
        self.tracker.advance(observation)
    }

    /// The states that the program may be in.
    pub fn states(&mut self) -> Vec<S::State> {
        let Tracker { stepper, states, .. } = &mut self.tracker;
        states.iter().map(|state| typed_state::<S>(&stepper.worker.decode(state))).collect()
    }

    /// How many steps it has accepted.
    pub fn steps(&self) -> u64 {
        self.tracker.steps
    }

    #[inline]
    fn tell(&mut self, action: Option<&S::Action>) {
        let (call, symbols) = (&mut self.told.calls[0], &self.tracker.stepper.description.symbols);
        call.arguments.clear();
        call.action = action.map(|action| S::call(action, symbols, &mut call.arguments));
        self.told.may_stutter = action.is_none();
    }

    fn advance_with_values(&mut self, action: Option<&S::Action>) -> Result<(), Error> {
        self.tell(action);
        let result = self.tracker.advance(&self.told);
        self.told.values.fill(None);
        result
    }
}

impl<S: Spec> fmt::Debug for Monitor<S> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Tracker { stepper, states, steps, .. } = &self.tracker;
        let mut fields = out.debug_struct("Monitor");
        fields.field("spec", &stepper.description.name).field("steps", steps).field("states", &states.len()).finish()
    }
}

/// The part of a monitor that is the same for every spec, and so is compiled once.
struct Tracker {
    stepper: Stepper<'static>,
    states: States,
    next: States,
    steps: u64,
}

impl Tracker {
    fn advance(&mut self, observation: &Observation) -> Result<(), Error> {
        let limits = self.stepper.limits;
        let error = match self.stepper.advance(&self.states, observation, &mut self.next, limits.max_states, |_| true) {
            Ok(true) if !self.next.is_empty() => {
                std::mem::swap(&mut self.states, &mut self.next);
                self.steps += 1;
                return Ok(());
            }
            Ok(true) => {
                let after = (self.steps > 0).then(|| format!("step {}", self.steps));
                self.stepper.rejection(&self.states, observation, after.as_deref())
            }
            Ok(false) => limits.exceeded(),
            Err(error) => error,
        };
        Err(self.locate(error))
    }

    #[cold]
    fn locate(&self, error: Error) -> Error {
        error.at(format_args!("step {}", self.steps + 1))
    }
}
