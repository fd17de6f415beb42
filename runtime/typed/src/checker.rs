//! Makes generated functions a model that the engine can search.

use std::cell::RefCell;
use std::sync::OnceLock;

use bumpalo::Bump;
use tlac_engine::{Description, Fault, Formula, Model, Packing, STACK_BYTES, Settings, Successors, Transition, Worker};
use tlac_value::{Error, Group, Host, Value};
use typed_arena::Arena;

use crate::context::{Names, NoHost, SharedHost, stack_position};
use crate::fault::{Failure, attempt};
use crate::orbit::Orbits;
use crate::sink::Scratch;
use crate::stage::{Room, Stage};
use crate::{Access, Context, Sink, sure};

/// The most that the values of one state's evaluation may take.
const ARENA_BYTES: usize = 4 << 30;

/// What is generated for one model.
pub struct Code {
    /// Its data.
    pub embedded: &'static Embedded,
    /// How its states are stored.
    pub packing: Packing,
    /// How many parts a packed state has.
    pub parts: usize,
    /// Adds the initial states.
    pub initial: fn(&Context, &mut Sink),
    /// Adds the successors of a state.
    pub expand: fn(&Context, &[u8], &mut Sink),
    /// The first invariant that a state violates, among the conjuncts that read these variables.
    pub violated_invariant: fn(&Context, &[u8], u32) -> Option<usize>,
    /// The value of a formula on a state and the next.
    pub evaluate: fn(&Context, Formula, &[u8], &[u8]) -> Value,
    /// The values of a state's variables.
    pub decode: fn(&Context, &[u8]) -> Vec<Value>,
    /// Appends their encodings.
    pub export: fn(&Context, &[u8], &mut Vec<u8>),
    /// Adds the state with these values, if there is one, without checking anything.
    pub add: fn(&Context, &[Value], &mut Sink),
    /// Present in the code of a monitor.
    pub access: Option<Access>,
}

/// The data of a model, which is read once.
pub struct Embedded {
    description: &'static str,
    atoms: &'static [u8],
    loaded: OnceLock<Loaded>,
}

struct Loaded {
    description: Description,
    names: Names,
    group: Option<Group>,
}

impl Embedded {
    /// From the description as JSON, and the encoded tuple of the atoms.
    pub const fn new(description: &'static str, atoms: &'static [u8]) -> Self {
        Self { description, atoms, loaded: OnceLock::new() }
    }

    fn load(&self) -> &Loaded {
        self.loaded.get_or_init(|| {
            let description = Description::from_json(self.description).expect("the compiler wrote the description");
            let symbols = description.symbols.clone();
            let atoms = Value::decode(&mut { self.atoms }, &symbols).expect("the compiler wrote the atoms");
            let atoms = atoms.as_sequence().expect("the atoms are a tuple").to_vec();
            let group = (!description.symmetry.is_empty())
                .then(|| Group::new(&description.symmetry).expect("the compiler checked the symmetry"));
            Loaded { description, names: Names { symbols, atoms }, group }
        })
    }
}

/// A compiled model.
pub struct Checker(pub Code);

impl Model for Checker {
    fn description(&self) -> &Description {
        &self.0.embedded.load().description
    }

    fn packing(&self) -> Packing {
        self.0.packing
    }

    fn worker(&self) -> Box<dyn Worker + '_> {
        let loaded = self.0.embedded.load();
        let orbits = loaded.group.as_ref().map(|group| Orbits::new(group, &loaded.names.atoms));
        let scratch = Scratch { bounds: vec![0; self.0.parts + 1], orbits, ..Scratch::default() };
        let arena = Bump::new();
        arena.set_allocation_limit(Some(ARENA_BYTES));
        // The margin is for the caller's frames, and for dynamic operators, which recurse on their values.
        let memory = Memory { loaded, arena, values: Arena::new(), stack_bytes: STACK_BYTES / 4 * 3 };
        Box::new(Compiled { code: &self.0, scratch, room: Room::default(), memory })
    }
}

struct Memory {
    loaded: &'static Loaded,
    arena: Bump,
    values: Arena<Value>,
    stack_bytes: usize,
}

impl Memory {
    #[inline]
    fn run<T>(&mut self, host: &dyn SharedHost, code: impl FnOnce(&Context) -> T) -> Result<T, Fault> {
        self.arena.reset();
        if self.values.len() > 0 {
            self.values = Arena::new();
        }
        let stack_limit = stack_position().saturating_sub(self.stack_bytes);
        let cx = Context { arena: &self.arena, values: &self.values, names: &self.loaded.names, host, stack_limit };
        attempt(|| code(&cx)).map_err(|failure| self.fault(*failure))
    }

    #[cold]
    fn fault(&self, failure: Failure) -> Fault {
        let sites = &self.loaded.description.sites;
        let fault = Fault::new(failure.error, sites[failure.site.map_or(0, |site| site.0 as usize)].clone());
        let fault = failure.context.into_iter().fold(fault, Fault::within);
        failure.successor.into_iter().fold(fault, Fault::with_successor)
    }
}

struct Compiled<'c> {
    code: &'c Code,
    scratch: Scratch,
    room: Room,
    memory: Memory,
}

impl Compiled<'_> {
    #[inline]
    fn generate(
        &mut self,
        host: &dyn SharedHost,
        parent: &[u8],
        successors: &mut Successors,
        code: impl FnOnce(&Context, &mut Sink),
    ) -> Result<(), Fault> {
        let (scratch, group) = (&mut self.scratch, self.memory.loaded.group.as_ref());
        let (stage, observed) = (Stage::new(&mut self.room, parent), successors.is_observed());
        let step = Transition::NO_STEP;
        let mut sink = Sink { successors, scratch, group, parent, stage, observed, step, deferred: None };
        let result = self.memory.run(host, |cx| code(cx, &mut sink));
        sink.stage.flush(sink.successors);
        result
    }
}

impl Worker for Compiled<'_> {
    fn initial(&mut self, host: &mut dyn Host, out: &mut Successors) -> Result<(), Fault> {
        self.generate(&RefCell::new(host), &[], out, self.code.initial)
    }

    fn expand(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        let expand = self.code.expand;
        self.generate(&RefCell::new(host), state, out, |cx, sink| expand(cx, state, sink))
    }

    fn identify(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        let Code { decode, add, .. } = *self.code;
        self.generate(&RefCell::new(host), &[], out, |cx, sink| add(cx, &decode(cx, state), sink))
    }

    fn violated_invariant(&mut self, host: &mut dyn Host, state: &[u8], recheck: u32) -> Result<Option<usize>, Fault> {
        self.memory.run(&RefCell::new(host), |cx| (self.code.violated_invariant)(cx, state, recheck))
    }

    fn evaluate(&mut self, host: &mut dyn Host, formula: Formula, state: &[u8], next: &[u8]) -> Result<Value, Fault> {
        self.memory.run(&RefCell::new(host), |cx| (self.code.evaluate)(cx, formula, state, next))
    }

    fn decode(&mut self, state: &[u8]) -> Vec<Value> {
        sure(self.memory.run(&NoHost, |cx| (self.code.decode)(cx, state)).ok())
    }

    fn value_of(&mut self, state: &[u8], variable: usize) -> Value {
        let Some(access) = &self.code.access else { return self.decode(state).swap_remove(variable) };
        sure(self.memory.run(&NoHost, |cx| (access.value_of)(cx, state, variable)).ok())
    }

    fn has_values(&mut self, state: &[u8], values: &[Option<Value>]) -> bool {
        let Some(access) = &self.code.access else { return tlac_engine::agree(&self.decode(state), values) };
        sure(self.memory.run(&NoHost, |cx| (access.has_values)(cx, state, values)).ok())
    }

    fn limit_stack(&mut self, bytes: usize) {
        self.memory.stack_bytes = bytes;
    }

    fn export(&mut self, state: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        self.memory.run(&NoHost, |cx| (self.code.export)(cx, state, out)).map_err(|fault| fault.into_details().error)
    }

    fn encode(&mut self, values: &[Value]) -> Option<Vec<u8>> {
        let (mut out, add) = (Successors::new(&self.memory.loaded.description, Settings::BARE), self.code.add);
        self.generate(&NoHost, &[], &mut out, |cx, sink| add(cx, values, sink)).ok()?;
        (!out.is_empty()).then(|| out.state(0).to_vec())
    }
}
