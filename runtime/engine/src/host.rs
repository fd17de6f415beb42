//! What a spec can see of the run that checks it: `TLCGet`, `TLCSet`, `Print`, randomness and the trace so far.

use std::io;
use std::time::Instant;

use tlac_value::{Error, Function, Host, Random, Registers, Set, Symbols, Value};

use crate::{Description, Location, Named, Options, Simulation, Statistics};

/// What one thread's evaluations share.
#[derive(Clone, Debug)]
pub struct Surroundings<'m> {
    /// The model.
    pub description: &'m Description,
    /// What `TLCSet` has stored.
    pub registers: Registers,
    /// What has been printed and not yet reported.
    pub printed: Vec<String>,
    /// Whether the spec has asked for the run to end.
    pub exit: bool,
    /// The counts that `TLCGet` shows.
    pub statistics: Statistics,
    /// The value of `CounterExample`, once the search has ended.
    pub counterexample: Option<Value>,
    /// Answers to `TLCGet` that take the place of those of a breadth-first search.
    pub answers: Vec<(&'static str, Value)>,
    deadlock: bool,
    seed: u64,
    allow_exec: bool,
    started: Instant,
}

/// Gives the values of the states up to the current one.
pub type Trail<'a> = &'a dyn Fn() -> io::Result<Vec<Vec<Value>>>;

/// The host of the evaluations in one state.
pub struct Visit<'a, 'm> {
    surroundings: &'a mut Surroundings<'m>,
    level: u64,
    ahead: bool,
    node: u64,
    random: Option<Random>,
    trail: Option<Trail<'a>>,
}

impl<'m> Surroundings<'m> {
    /// The surroundings at the start of a run.
    pub fn new(description: &'m Description, options: &Options) -> Self {
        Self {
            description,
            registers: description.registers.iter().cloned().collect(),
            printed: Vec::new(),
            exit: false,
            statistics: Statistics::default(),
            counterexample: None,
            answers: Vec::new(),
            deadlock: options.deadlock && description.check_deadlock,
            seed: options.seed,
            allow_exec: options.allow_exec,
            started: Instant::now(),
        }
    }

    /// The host for a state on a level. Its random numbers depend only on the seed and `node`, so a replay gets them
    /// again.
    #[inline]
    pub fn visit(&mut self, level: u64, node: u64) -> Visit<'_, 'm> {
        Visit { surroundings: self, level, ahead: false, node, random: None, trail: None }
    }

    /// Makes `TLCGet(key)` the record that it is now, with these fields added or replaced.
    pub(crate) fn extend_answer<const N: usize>(&mut self, key: &'static str, fields: [(&str, Value); N]) {
        let symbols = &self.description.symbols;
        let (old, new) = (self.visit(0, 0).query(key, symbols), symbols.record(fields));
        let records = [&new].into_iter().chain(&old).filter_map(|record| record.as_function().ok());
        let pairs = records.flat_map(|record| record.pairs().map(|(name, value)| (name, value.clone()))).collect();
        self.answer(key, Value::Function(Function::from_pairs(pairs)));
    }

    /// Makes `TLCGet("config")` describe a simulation.
    pub fn show_simulation(&mut self, simulation: Simulation) {
        let mode = self.description.symbols.string("simulate");
        let (depth, count) = (integer(simulation.depth), simulation.behaviours.map_or((-1).into(), integer));
        self.extend_answer("config", [("mode", mode), ("depth", depth), ("traces", count), ("aril", 0.into())]);
    }

    /// Makes `TLCGet("action")` this named action, or the initial predicate if there is none such.
    pub(crate) fn show_action(&mut self, step: u32) {
        let description = self.description;
        let step = description.steps.get(step as usize).map(|step| (&step.name, &step.location));
        if let Some((name, location)) = step.or(description.init.as_ref().map(|init| (&init.name, &init.location))) {
            self.answer("action", named(name, location, &description.symbols));
        }
    }

    fn answer(&mut self, key: &'static str, value: Value) {
        self.answers.retain(|(other, _)| *other != key);
        self.answers.push((key, value));
    }

    fn counter(&self, name: &str) -> Option<Value> {
        let Statistics { generated, distinct, initial, queued, depth, .. } = self.statistics;
        Some(integer(match name {
            "generated" => generated,
            "distinct" => distinct,
            "initial" => initial,
            "queue" => queued,
            "diameter" => depth,
            "duration" => self.started.elapsed().as_secs(),
            "worker" => 0,
            _ => return None,
        }))
    }

    fn configuration(&self, symbols: &Symbols) -> Value {
        symbols.record([
            ("mode", symbols.string("bfs")),
            ("deadlock", Value::Bool(self.deadlock)),
            // Whatever the number of threads, a spec sees the order of one.
            ("worker", integer(1)),
            ("seed", symbols.string(&self.seed.to_string())),
            ("fingerprint", symbols.string("0")),
            ("install", symbols.string("")),
        ])
    }

    fn specification(&self, symbols: &Symbols) -> Value {
        let description = self.description;
        let set = |items: Vec<Value>| Value::Set(Set::new(items));
        let all = |items: &[Named]| set(items.iter().map(|item| named(&item.name, &item.location, symbols)).collect());
        let nowhere = |name: &String| named(name, &Location::default(), symbols);
        let temporal = &description.temporal;
        symbols.record([
            ("inits", all(description.init.as_slice())),
            ("actions", set(description.steps.iter().map(|step| named(&step.name, &step.location, symbols)).collect())),
            ("temporals", set(temporal.fairness.iter().map(|fairness| nowhere(&fairness.name)).collect())),
            ("invariants", all(&description.invariants)),
            ("impliedinits", all(&description.initial_properties)),
            ("impliedactions", all(&description.action_properties)),
            ("impliedtemporals", set(temporal.properties.iter().map(|property| nowhere(&property.name)).collect())),
            ("variables", all(&description.variables)),
            ("constraints", all(&description.constraints)),
            ("actionconstraints", all(&description.action_constraints)),
        ])
    }
}

impl<'a> Visit<'a, '_> {
    /// Gives `Trace` its value.
    #[inline]
    pub fn with_trail(self, trail: Trail<'a>) -> Self {
        Self { trail: Some(trail), ..self }
    }
}

impl Host for Visit<'_, '_> {
    fn print(&mut self, text: &str) {
        self.surroundings.printed.push(text.to_owned());
    }

    fn registers(&mut self) -> &mut Registers {
        &mut self.surroundings.registers
    }

    fn random(&mut self) -> &mut Random {
        let seed = Random::new(self.surroundings.seed).bits() ^ Random::new(!self.node).bits();
        self.random.get_or_insert(Random::new(seed))
    }

    fn look_ahead(&mut self, on: bool) {
        self.ahead = on;
    }

    fn query(&mut self, key: &str, symbols: &Symbols) -> Option<Value> {
        let surroundings = &*self.surroundings;
        if let Some((_, answer)) = surroundings.answers.iter().find(|(name, _)| *name == key) {
            return Some(answer.clone());
        }
        Some(match key {
            "level" => integer(self.level + u64::from(self.ahead)),
            "generated" | "distinct" | "queue" | "diameter" | "duration" => surroundings.counter(key)?,
            "stats" => {
                let names = ["generated", "distinct", "initial", "queue", "diameter", "duration", "worker"];
                symbols.record(names.into_iter().filter_map(|name| Some((name, surroundings.counter(name)?))))
            }
            "config" => surroundings.configuration(symbols),
            "spec" => surroundings.specification(symbols),
            "action" => named("UnnamedAction", &Location::default(), symbols),
            "revision" => {
                let texts = ["date", "tag", "calver"].map(|name| (name, symbols.string(env!("CARGO_PKG_VERSION"))));
                symbols.record([("count", integer(0)), ("timestamp", integer(0))].into_iter().chain(texts))
            }
            _ => return None,
        })
    }

    fn command(&mut self, key: &str, value: &Value) -> bool {
        self.surroundings.exit |= key == "exit" && *value == Value::Bool(true);
        // Nobody is there to end a pause, so the run goes straight on.
        matches!(key, "exit" | "pause")
    }

    fn may_execute(&self) -> bool {
        self.surroundings.allow_exec
    }

    fn trace(&mut self, symbols: &Symbols) -> tlac_value::Result<Value> {
        let trail = self.trail.ok_or_else(|| Error::new("Trace has no value here"))?;
        let states = trail().map_err(|error| Error::new(error.to_string()))?;
        let names = self.surroundings.description.variables.iter().map(|variable| variable.name.as_str());
        Ok(Value::tuple(states.into_iter().map(|values| symbols.record(names.clone().zip(values))).collect()))
    }

    fn counterexample(&mut self, _: &Symbols) -> tlac_value::Result<Value> {
        let value = self.surroundings.counterexample.clone();
        value.ok_or_else(|| Error::new("CounterExample has a value only in a POSTCONDITION"))
    }
}

/// A count as a 32-bit integer, which stays at its greatest value.
pub(crate) fn integer(count: u64) -> Value {
    Value::Int(count.try_into().unwrap_or(i32::MAX))
}

fn named(name: &str, location: &Location, symbols: &Symbols) -> Value {
    symbols.record([("name", symbols.string(name)), ("location", location_value(location, symbols))])
}

/// A location as the record that TLC gives a spec.
pub(crate) fn location_value(location: &Location, symbols: &Symbols) -> Value {
    symbols.record([
        ("beginLine", integer(location.start.line.into())),
        ("beginColumn", integer(location.start.column.into())),
        ("endLine", integer(location.end.line.into())),
        ("endColumn", integer(location.end.column.into())),
        ("module", symbols.string(&location.module)),
    ])
}
