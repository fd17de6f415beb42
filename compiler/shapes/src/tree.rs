//! Expressions with shapes.

use std::rc::Rc;

use tlac_ir::VariableId;
use tlac_source::Span;
use tlac_value::{Op, Value};

use crate::{Keys, Kind, Plan, Shape};

/// A shared [`Typed`] expression.
pub type Node = Rc<Typed>;
/// A shared [`Binder`].
pub type Slot = Rc<Binder>;

/// An expression and what is known of it.
pub struct Typed {
    /// What it computes.
    pub form: Form,
    /// The values it may have here, which may be fewer than its operands' storage allows.
    pub shape: Shape,
    /// Where an error in it is reported.
    pub span: Span,
    /// Whether its own operation may fail, whatever its operands do.
    pub checked: bool,
    /// Whether evaluating it may fail or have an effect, so that it can be neither dropped nor hoisted.
    pub fallible: bool,
    /// Whether it prints, draws at random or depends on the run.
    pub effectful: bool,
    /// Whether it holds a loop or a call.
    pub costly: bool,
    /// Its number of nodes.
    pub size: usize,
    pub(crate) extent: Extent,
}

/// How a set is best left unbuilt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// An ordinary value.
    Explicit,
    /// A set such as `SUBSET S`, which generated code can walk or build.
    Symbolic,
    /// A set that may be infinite, and as a value can only be dynamic.
    Unbounded,
}

/// A name for a value.
pub struct Binder {
    /// Unique in the program.
    pub id: usize,
    /// From the spec.
    pub name: String,
    /// What it may hold.
    pub shape: Shape,
    /// The variable that it is the next value of.
    pub variable: Option<VariableId>,
    /// Whether reading it may evaluate something fallible.
    pub(crate) fallible: bool,
    pub(crate) effectful: bool,
}

/// A complete state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// The state before a step.
    Current,
    /// The state after it.
    Next,
}

/// An index into [`crate::Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

/// The forms of a [`Typed`] expression.
pub enum Form {
    /// An explicit value.
    Constant(Value),
    /// A bound name.
    Local(Slot),
    /// A variable of a complete state.
    Variable(Frame, VariableId),
    /// An operator whose operands are of the kinds it takes; only `Equal` and the element of `In` may be dynamic.
    Op(Op, Vec<Node>),
    /// An operator left to the dynamic values.
    Dynamic(Op, Vec<Node>),
    /// Whether the operand is of a kind.
    Is(Kind, Node),
    /// The operand, or an error if it is not of the kind.
    Expect(Kind, Node),
    /// The function from these keys to these values.
    Table(Keys, Vec<Node>),
    /// The set of functions that take each key to an element of its set.
    Tables(Keys, Vec<Node>),
    /// A function, one of its keys, and the new value there. If checked, it is left to the dynamic values.
    Replace([Node; 3]),
    /// The values of a function as a sequence, in the order of their keys.
    Values(Node),
    /// A symbolic set as an ordinary value.
    Build(Node),
    /// Whether evaluating the operand is an error.
    Fails(Node),
    /// A call.
    Call(Call),
    /// A name for a value.
    Let(Binding, Node),
    /// Stops at the first false operand.
    And(Vec<Node>),
    /// Stops at the first true operand.
    Or(Vec<Node>),
    /// Condition, then and else.
    If([Node; 3]),
    /// A loop over one domain.
    Loop(Loop, Walk, Node),
    /// `{e : x \in S, y \in T}`
    Image(Vec<Walk>, Node),
    /// The accumulator with its first value, the sequence, and the accumulator's next value.
    Fold(Binding, Walk, Node),
    /// Whether the plan reaches [`Plan::Succeed`].
    Enabled(Plan),
    /// The set of the values of every [`Plan::Collect`] reached.
    Solutions(Plan),
    /// An error, with the values to show.
    Fail(String, Vec<Node>),
    /// The error of a step that leaves variables open, with `<<next value>>` or `<<>>` for each variable.
    Incomplete(String, Vec<Node>),
}

/// What a [`Form::Loop`] makes of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    /// Whether it holds for all.
    ForAll,
    /// Whether it holds for some.
    Exists,
    /// The first for which it holds.
    Choose,
    /// The set of those for which it holds.
    Filter,
    /// The sequence of those for which it holds.
    Select,
    /// The sequence of its values.
    Sequence,
    /// The function from a constant, indexable domain to its values.
    Array,
    /// The function from any other domain to its values.
    Map,
}

/// A name that takes each element of a set, or item of a sequence.
#[derive(Clone)]
pub struct Walk {
    /// The name.
    pub slot: Slot,
    /// The set or sequence.
    pub domain: Node,
    /// Elements outside this shape may be skipped: the body rejects them before it can fail.
    pub relevant: Shape,
}

/// A name and its value.
#[derive(Clone)]
pub struct Binding {
    /// The name.
    pub slot: Slot,
    /// The value.
    pub value: Node,
    /// Whether the value waits for its first use.
    pub lazy: bool,
}

/// A call of a [`crate::Function`].
pub struct Call {
    /// The callee.
    pub function: FunctionId,
    /// The states passed as its current and its next one.
    pub frames: [Option<Frame>; 2],
    /// One for each parameter.
    pub arguments: Vec<Node>,
}

impl Form {
    /// Visits the expressions directly inside, those of plans included.
    pub fn each_child<'n>(&'n self, visit: &mut dyn FnMut(&'n Node)) {
        match self {
            Self::Constant(_) | Self::Local(_) | Self::Variable(..) => {}
            Self::Is(_, node) | Self::Expect(_, node) | Self::Values(node) | Self::Build(node) | Self::Fails(node) => {
                visit(node)
            }
            Self::Op(_, nodes)
            | Self::Dynamic(_, nodes)
            | Self::Table(_, nodes)
            | Self::Tables(_, nodes)
            | Self::And(nodes)
            | Self::Or(nodes)
            | Self::Fail(_, nodes)
            | Self::Incomplete(_, nodes)
            | Self::Call(Call { arguments: nodes, .. }) => nodes.iter().for_each(visit),
            Self::Replace(nodes) | Self::If(nodes) => nodes.iter().for_each(visit),
            Self::Let(binding, body) => [&binding.value, body].into_iter().for_each(visit),
            Self::Loop(_, walk, body) => [&walk.domain, body].into_iter().for_each(visit),
            Self::Image(walks, body) => walks.iter().map(|walk| &walk.domain).chain([body]).for_each(visit),
            Self::Fold(first, walk, body) => [&first.value, &walk.domain, body].into_iter().for_each(visit),
            Self::Enabled(plan) | Self::Solutions(plan) => plan.each_node(visit),
        }
    }
}

impl Typed {
    /// An expression that is as fallible as its operands, and itself fails only if `checked`.
    pub(crate) fn new(form: Form, shape: Shape, span: Span, checked: bool) -> Self {
        let (mut fallible, mut effectful) = match &form {
            Form::Local(slot) => (slot.fallible, slot.effectful),
            _ => (checked, false),
        };
        let mut costly = matches!(
            form,
            Form::Loop(..) | Form::Image(..) | Form::Fold(..) | Form::Call(_) | Form::Dynamic(..) | Form::Enabled(_)
        ) || matches!(form, Form::Build(_) | Form::Solutions(_));
        let mut size = 1;
        form.each_child(&mut |child| {
            fallible |= child.fallible;
            effectful |= child.effectful;
            costly |= child.costly;
            size += child.size;
        });
        Self { form, shape, span, checked, fallible, effectful, costly, size, extent: Extent::Explicit }
    }

    pub(crate) fn with_effect(self, effectful: bool) -> Self {
        Self { effectful: self.effectful || effectful, fallible: self.fallible || effectful, ..self }
    }

    pub(crate) fn with_extent(self, extent: Extent) -> Self {
        Self { extent, ..self }
    }

    /// The finished expression: a constant, if it can have only one value and cannot fail.
    pub(crate) fn node(self) -> Node {
        let foldable = !self.fallible && self.extent == Extent::Explicit && self.constant().is_none();
        match foldable.then(|| self.shape.single()).flatten() {
            Some(value) => Self::literal(value, self.span),
            None => Rc::new(self),
        }
    }

    pub(crate) fn literal(value: Value, span: Span) -> Node {
        let shape = Shape::of(&value);
        Rc::new(Self::new(Form::Constant(value), shape, span, false))
    }

    /// Its value, if it is a constant.
    pub fn constant(&self) -> Option<&Value> {
        match &self.form {
            Form::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether it is a set that is better walked than built.
    pub fn is_symbolic(&self) -> bool {
        self.extent != Extent::Explicit
    }

    /// Whether it is this Boolean constant.
    pub fn is(&self, truth: bool) -> bool {
        matches!(self.form, Form::Constant(Value::Bool(value)) if value == truth)
    }

    /// Its operands, if it applies an operator or is a set of tables.
    pub fn form_operands(&self) -> &[Node] {
        match &self.form {
            Form::Op(_, operands) | Form::Tables(_, operands) => operands,
            _ => &[],
        }
    }

    /// Its operands, if it applies this operator.
    pub fn operands(&self, op: Op) -> Option<&[Node]> {
        match &self.form {
            Form::Op(applied, operands) if *applied == op => Some(operands),
            _ => None,
        }
    }

    /// Whether it is a name or a constant, or part of one at such a key, and so is as cheap to repeat as to name.
    pub fn is_path(&self) -> bool {
        match &self.form {
            Form::Constant(_) | Form::Local(_) | Form::Variable(..) => true,
            Form::Op(Op::Apply, operands) => operands[0].shape.map.is_none() && operands.iter().all(|o| o.is_path()),
            Form::Expect(_, operand) => !operand.shape.is_dynamic() && operand.shape.map.is_none() && operand.is_path(),
            _ => false,
        }
    }

    /// Whether two paths are the same.
    pub fn is_same_path(&self, other: &Self) -> bool {
        match (&self.form, &other.form) {
            (Form::Expect(_, operand), _) => operand.is_same_path(other),
            (_, Form::Expect(_, operand)) => self.is_same_path(operand),
            (Form::Constant(a), Form::Constant(b)) => a == b,
            (Form::Local(a), Form::Local(b)) => a.id == b.id,
            (Form::Variable(a, x), Form::Variable(b, y)) => (a, x) == (b, y),
            (Form::Op(Op::Apply, a), Form::Op(Op::Apply, b)) => a[1].is_same_path(&b[1]) && a[0].is_same_path(&b[0]),
            _ => false,
        }
    }

    /// Whether it mentions a name.
    pub fn uses(&self, slot: &Slot) -> bool {
        let mut found = matches!(&self.form, Form::Local(used) if used.id == slot.id);
        self.form.each_child(&mut |child| found = found || child.uses(slot));
        found
    }

    /// Whether evaluating it always reads a name.
    pub(crate) fn needs(&self, slot: &Slot) -> bool {
        match &self.form {
            Form::Local(used) => used.id == slot.id,
            Form::And(nodes) | Form::Or(nodes) => nodes[0].needs(slot),
            Form::If([condition, then, otherwise]) => {
                condition.needs(slot) || (then.needs(slot) && otherwise.needs(slot))
            }
            Form::Let(binding, body) => (!binding.lazy && binding.value.needs(slot)) || body.needs(slot),
            Form::Loop(_, walk, _) | Form::Fold(_, walk, _) => walk.domain.needs(slot),
            Form::Image(walks, _) => walks[0].domain.needs(slot),
            Form::Call(_)
            | Form::Enabled(_)
            | Form::Solutions(_)
            | Form::Tables(..)
            | Form::Build(_)
            | Form::Fails(_) => false,
            form => {
                let mut found = false;
                form.each_child(&mut |child| found = found || child.needs(slot));
                found
            }
        }
    }
}
