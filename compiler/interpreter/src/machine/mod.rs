//! The machine that runs prepared code: its frames, its states and its limits.

mod act;
mod binders;
mod eval;
mod memo;
mod watch;

use std::sync::Arc;

use tlac_value::{Error, Host, Value};

pub(crate) use act::{Flow, Sink};
use memo::StateTag;
pub(crate) use memo::{MAX_ARGUMENTS, Memo};
use watch::Watch;

use crate::code::{Act, Kind, Node, Program, Routine};
use crate::failure::Result;

/// How much fuel is burnt between two checks of the memory.
const WATCH_PERIOD: u64 = 256;

/// Where a frame starts among the machine's slots.
type Frame = usize;

/// Lives for one request, such as the expansion of one state.
pub(crate) struct Machine<'p, 'h> {
    program: &'p Arc<Program>,
    pub host: &'h mut dyn Host,
    slots: Vec<Slot<'p>>,
    /// The arguments of the operators being applied.
    operands: Vec<Value>,
    /// One block of variables for each [`Block`], then one for each `ENABLED` under way.
    states: Vec<Option<Value>>,
    view: View,
    /// Where the block starts that actions assign.
    target: usize,
    /// The positions in `states` that were assigned, in order, so that a choice can be undone.
    trail: Vec<usize>,
    memo: Memo,
    /// What the memo knows [`Block::Current`] by, and [`Block::Next`] while it is settled.
    current_tag: StateTag,
    next_tag: Option<StateTag>,
    fuel: u64,
    stack_floor: usize,
    watch: Watch,
}

#[derive(Clone)]
enum Slot<'p> {
    Ready(Value),
    /// Evaluated at its first use, as it would have been where it was written.
    Lazy(&'p Node, u32, View),
    /// Shares the lazy value in another slot.
    Alias(usize),
    /// A captured value whose evaluation failed.
    Failed(Error),
}

impl Slot<'_> {
    const UNBOUND: Self = Slot::Ready(Value::Bool(false));

    /// Whether it is certain to own nothing.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        matches!(self, Slot::Ready(Value::Int(_) | Value::Model(_) | Value::Bool(_)) | Slot::Lazy(..) | Slot::Alias(_))
    }
}

/// Where the blocks start that unprimed and primed variables are read from.
#[derive(Clone, Copy)]
struct View {
    current: u32,
    next: u32,
}

/// The states that every machine has room for.
#[derive(Clone, Copy)]
pub(crate) enum Block {
    /// Never has a value.
    Blank,
    /// Does not change while code runs.
    Current,
    /// A successor, or the initial state being built.
    Next,
}

impl<'p, 'h> Machine<'p, 'h> {
    pub fn new(program: &'p Arc<Program>, host: &'h mut dyn Host, current: &[Value], next: &[Value]) -> Self {
        let width = program.variables.len();
        let mut states = Vec::with_capacity(4 * width);
        for (block, values) in [&[], current, next].into_iter().enumerate() {
            states.extend(values.iter().cloned().map(Some));
            states.resize((block + 1) * width, None);
        }
        // An eighth of the stack is left for deep expressions and values between two checks.
        let room = stacker::remaining_stack().unwrap_or(1 << 20).min(tlac_engine::STACK_BYTES);
        let mut memo = Memo::default();
        Self {
            program,
            host,
            slots: Vec::with_capacity(32),
            operands: Vec::new(),
            states,
            view: View { current: width as u32, next: 2 * width as u32 },
            target: 2 * width,
            trail: Vec::new(),
            current_tag: memo.new_state(),
            next_tag: None,
            memo,
            fuel: u64::MAX,
            watch: Watch::default(),
            stack_floor: stack_position().saturating_sub(room.saturating_sub((room / 8).max(256 << 10))),
        }
    }

    /// Like [`Self::new`], for states in which some variables have no value.
    pub fn on_partial(program: &'p Arc<Program>, host: &'h mut dyn Host, states: [&[Option<Value>]; 2]) -> Self {
        let mut machine = Self::new(program, host, &[], &[]);
        for (block, values) in [Block::Current, Block::Next].into_iter().zip(states) {
            let (start, count) = (machine.start(block) as usize, values.len().min(program.variables.len()));
            machine.states[start..start + count].clone_from_slice(&values[..count]);
        }
        machine
    }

    /// Runs code with what earlier machines have remembered.
    pub fn sharing<T>(mut self, memo: &mut Memo, run: impl FnOnce(&mut Self) -> T) -> T {
        self.memo = std::mem::take(memo);
        self.current_tag = self.memo.new_state();
        let outcome = run(&mut self);
        *memo = self.memo;
        outcome
    }

    /// Limits the number of calls and turns of loops.
    pub fn with_fuel(mut self, fuel: Option<u64>) -> Self {
        self.fuel = fuel.unwrap_or(u64::MAX);
        self
    }

    /// The variables of a state, auxiliary ones included.
    pub fn block(&self, block: Block) -> &[Option<Value>] {
        &self.states[self.start(block) as usize..][..self.program.variables.len()]
    }

    /// The value of an expression whose variables are those of `current`, and primed those of `next`.
    pub fn value(&mut self, routine: &'p Routine<Node>, arguments: &[Value], states: [Block; 2]) -> Result<Value> {
        self.within(routine.slots, arguments, states, |machine, frame| machine.eval(&routine.body, frame))
    }

    /// Like [`Self::value`], for a formula without parameters.
    pub fn holds(&mut self, routine: &'p Routine<Node>, states: [Block; 2]) -> Result<bool> {
        self.within(routine.slots, &[], states, |machine, frame| machine.test(&routine.body, frame))
    }

    /// Runs an action, which assigns [`Block::Next`]; as an initial predicate, it also reads from there.
    pub fn generate(
        &mut self,
        routine: &'p Routine<Act>,
        arguments: &[Value],
        is_initial: bool,
        sink: &mut dyn Sink<'p>,
    ) -> Result<()> {
        let states = if is_initial { [Block::Next, Block::Blank] } else { [Block::Current, Block::Next] };
        self.within(routine.slots, arguments, states, |machine, frame| {
            machine.solve(&routine.body, frame, sink).map(drop)
        })
    }

    /// Runs code during which [`Block::Next`] does not change.
    pub fn with_settled_next<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        self.next_tag = Some(self.memo.new_state());
        let outcome = run(self);
        self.next_tag = None;
        // What the search does with a state that it is given is no part of the evaluation.
        self.watch = Watch::default();
        outcome
    }

    fn start(&self, block: Block) -> u32 {
        block as u32 * self.program.variables.len() as u32
    }

    fn within<T>(
        &mut self,
        size: usize,
        arguments: &[Value],
        [current, next]: [Block; 2],
        run: impl FnOnce(&mut Self, Frame) -> T,
    ) -> T {
        let frame = self.slots.len();
        self.slots.extend(arguments.iter().cloned().map(Slot::Ready));
        self.slots.resize_with(frame + size, || Slot::UNBOUND);
        let outcome = self.viewing(View { current: self.start(current), next: self.start(next) }, |it| run(it, frame));
        self.slots.truncate(frame);
        outcome
    }

    #[inline]
    fn viewing<T>(&mut self, view: View, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.view, view);
        let outcome = run(self);
        self.view = outer;
        outcome
    }

    /// Runs a callee in a new frame, with lazy arguments.
    #[inline]
    fn calling<T>(
        &mut self,
        size: usize,
        arguments: &'p [Node],
        frame: Frame,
        run: impl FnOnce(&mut Self, Frame) -> Result<T>,
    ) -> Result<T> {
        self.descend()?;
        let inner = self.slots.len();
        for argument in arguments {
            self.slots.push(self.delay(argument, frame));
        }
        self.slots.resize_with(inner + size, || Slot::UNBOUND);
        let outcome = run(self, inner);
        self.slots.truncate(inner);
        outcome
    }

    #[inline]
    fn delay(&self, node: &'p Node, frame: Frame) -> Slot<'p> {
        match (self.peek(node, frame), &node.kind) {
            (Some(value), _) => Slot::Ready(value.clone()),
            (None, Kind::Local(slot)) => self.share(frame + slot),
            (None, _) => Slot::Lazy(node, frame as u32, self.view),
        }
    }

    fn share(&self, slot: usize) -> Slot<'p> {
        match &self.slots[slot] {
            Slot::Lazy(..) => Slot::Alias(slot),
            other => other.clone(),
        }
    }

    #[inline]
    fn bind(&mut self, slot: usize, value: Value) {
        // Most slots hold a scalar, and a call to drop one would cost more than the rest of a loop's turn.
        let old = std::mem::replace(&mut self.slots[slot], Slot::Ready(value));
        if old.is_plain() {
            std::mem::forget(old);
        }
    }

    fn force(&mut self, slot: usize) -> Result<Value> {
        let value = match &self.slots[slot] {
            Slot::Ready(value) => return Ok(value.clone()),
            Slot::Failed(error) => return Err(error.clone().into()),
            &Slot::Alias(other) => self.force(other)?,
            &Slot::Lazy(node, frame, view) => {
                self.descend()?;
                self.viewing(view, |machine| machine.eval(node, frame as usize))?
            }
        };
        self.bind(slot, value.clone());
        Ok(value)
    }

    /// To be called wherever the native stack can grow without bound.
    #[inline]
    fn descend(&mut self) -> Result<(), Error> {
        if stack_position() < self.stack_floor {
            return Err(Error::limit("the recursion is too deep; it may have no end"));
        }
        self.burn()
    }

    #[inline]
    fn burn(&mut self) -> Result<(), Error> {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| Error::limit("the evaluation takes too long"))?;
        if self.fuel.is_multiple_of(WATCH_PERIOD) { self.watch.check() } else { Ok(()) }
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}
