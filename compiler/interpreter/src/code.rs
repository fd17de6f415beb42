//! Prepared code: the IR with locals resolved to slots, and common patterns picked out.

use std::ops::BitOrAssign;
use std::sync::{Arc, OnceLock};

use tlac_source::Span;
use tlac_value::{Function, Op, Symbols, Value};

/// A position in a frame. Every binder of a routine has its own, so a lazy value can be computed at any later time.
pub(crate) type SlotIndex = usize;

/// The definitions and procedures prepared so far, under the indices that the IR gives them.
#[derive(Clone)]
pub(crate) struct Program {
    pub symbols: Arc<Symbols>,
    pub variables: Vec<String>,
    pub definitions: Vec<Option<Arc<Routine<Node>>>>,
    pub procedures: Vec<Option<Arc<Routine<Act>>>>,
}

/// Code that runs in a frame of its own, whose first slots are its parameters.
pub(crate) struct Routine<Body> {
    pub body: Body,
    pub slots: usize,
    pub uses: Uses,
}

/// What some code may depend on beside its locals, through calls too.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Uses {
    /// The union of [`variable_group`] over the variables read.
    pub variables: u32,
    pub next_state: bool,
    pub random: bool,
    pub run: bool,
    /// Not a dependence, but what makes a value worth remembering.
    pub loops: bool,
}

/// The bit that stands for a variable, which it may share with others. The highest bit stands for none.
pub(crate) fn variable_group(variable: usize) -> u32 {
    1 << (variable % 31)
}

impl Uses {
    pub fn is_constant(self) -> bool {
        !self.reads_state() && !self.has_effects()
    }

    /// What calling a definition that uses this does. As in TLC, a constant that is drawn at random is drawn once.
    pub fn when_called(self, has_parameters: bool) -> Self {
        Self { random: self.random && (has_parameters || self.run || self.reads_state()), ..self }
    }

    pub fn has_effects(self) -> bool {
        self.random || self.run
    }

    pub fn reads_state(self) -> bool {
        self.variables != 0 || self.next_state
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Self) {
        self.variables |= other.variables;
        self.next_state |= other.next_state;
        self.random |= other.random;
        self.run |= other.run;
        self.loops |= other.loops;
    }
}

pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
}

/// The forms of `tlac_ir::ExprKind`, and special cases of its operators.
#[repr(u8)]
pub(crate) enum Kind {
    Constant(Value),
    /// Depends on nothing, so it is evaluated once.
    Cached(Box<(OnceLock<Value>, Node)>),
    Variable(usize),
    Local(SlotIndex),
    Prime(Box<Node>),
    /// A prime over something that may ask the run for the current level.
    PrimeWithLevel(Box<Node>),
    Op(Op, Box<[Node]>),
    Not(Box<Node>),
    Equal(Box<[Node; 2]>),
    In(Box<[Node; 2]>),
    /// Element, low and high.
    InRange(Box<[Node; 3]>),
    /// `element \in {x \in S : P}`
    InFilter(Box<Node>, Arc<Binder<Node>>),
    Compare(Op, Box<[Node; 2]>),
    Arithmetic(Op, Box<[Node; 2]>),
    Apply(Box<[Node; 2]>),
    /// `[x \in S |-> e][key]`
    ApplyAtOnce(Arc<Binder<Node>>, Box<Node>),
    /// A record with the right fields, and each value with its position there.
    Record(Function, Box<[(usize, Node)]>),
    Call(usize, Box<[Node]>),
    /// A call that has no effect and reads at most the current state; the flag says whether it does.
    Remembered(usize, Box<[Node]>, bool),
    Let(SlotIndex, Box<[Node; 2]>),
    And(Box<[Node]>),
    Or(Box<[Node]>),
    If(Box<[Node; 3]>),
    ForAll(Box<Binder<Node>>),
    Exists(Box<Binder<Node>>),
    Choose(Box<Binder<Node>>),
    Filter(Arc<Binder<Node>>, Need),
    Function(Arc<Binder<Node>>, Need),
    /// The images of a body, and what is made of them.
    Map(Box<[(SlotIndex, Node)]>, Box<Node>, fn(Vec<Value>) -> tlac_value::Result<Value>),
    /// `UNION {S, T}`
    UnionOf(Box<[Node]>),
    Fails(Box<Node>),
    Except(Box<Except>),
    Select(Box<Binder<Node>>),
    /// The accumulator, its first value, and the step.
    Fold(SlotIndex, Box<Node>, Box<Binder<Node>>),
    Enabled(Box<[usize]>, Box<Act>),
    Solutions(Box<[usize]>, Box<Act>, Box<Node>),
    Fail(Box<str>, Box<[Node]>),
}

/// How much of a set or function its context is known to need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Unknown,
    Everything,
}

/// A body with one name bound to the elements of a domain.
pub(crate) struct Binder<Body> {
    pub slot: SlotIndex,
    pub domain: Node,
    pub body: Body,
    /// What it takes to run the body in another frame: the outer slots that it reads, and the frame's size.
    pub captured: Box<[SlotIndex]>,
    pub slots: usize,
    pub uses: Uses,
}

pub(crate) struct Except {
    pub function: Node,
    pub path: Box<[Node]>,
    pub old: SlotIndex,
    pub value: Node,
}

pub(crate) struct Act {
    pub kind: ActKind,
    pub span: Span,
}

/// The forms of `tlac_ir::ActionKind`.
#[repr(u8)]
pub(crate) enum ActKind {
    Test(Node),
    Assign(usize, Node),
    Pick(usize, Node),
    Unchanged(usize),
    All(Box<[Act]>),
    Any(Box<[Act]>),
    Exists(Box<Binder<Act>>),
    ForAll(Box<Binder<Act>>),
    If(Node, Box<[Act; 2]>),
    Let(SlotIndex, Node, Box<Act>),
    Call(usize, Box<[Node]>),
    Step(usize, Box<[Node]>, Box<Act>),
}
