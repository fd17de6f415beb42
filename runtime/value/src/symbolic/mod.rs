//! Sets and functions given by a description, which may be infinite or too large to build.

mod algebra;
mod elements;
mod membership;
mod size;

use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

pub use elements::Elements;

use crate::set::check_size;
use crate::{Function, Result, Set, Value};

/// A set or function that is known by its [`Form`].
#[derive(Clone)]
pub struct Symbolic(Arc<Node>);

struct Node {
    form: Form,
    table: OnceLock<Value>,
    was_walked: AtomicBool,
}

/// The description of a symbolic value. Every operand is a set.
pub enum Form {
    /// `low .. high`, not empty.
    Interval(i32, i32),
    /// `Nat`
    Naturals,
    /// `Int`
    Integers,
    /// `STRING`
    Strings,
    /// `Any`
    Anything,
    /// `SUBSET S`
    PowerSet(Value),
    /// `Seq(S)`
    Sequences(Value),
    /// `[S -> T]`
    Functions(Value, Value),
    /// `S \X T` or `[a : S, b : T]`: the functions that map each key of this one into its value.
    Product(Function),
    /// The union of any number of sets.
    Union(Vec<Value>),
    /// `S \cap T`
    Intersection(Value, Value),
    /// `S \ T`
    Difference(Value, Value),
    /// `{x \in S : P}`
    Filter(Value, Rule),
    /// `[x \in S |-> e]`, the only form that is no set.
    Function(Value, Rule),
}

/// The body of a filter or function that is evaluated on demand.
#[derive(Clone)]
pub struct Rule(Arc<Body>);

type Body = dyn Fn(&Value) -> Result<Value> + Send + Sync;

impl Rule {
    /// The body must give the same value whenever it gets the same argument.
    pub fn new(body: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static) -> Self {
        Self(Arc::new(body))
    }

    /// Evaluates the body.
    pub fn apply(&self, argument: &Value) -> Result<Value> {
        (self.0)(argument)
    }
}

impl From<Form> for Value {
    fn from(form: Form) -> Self {
        Value::Symbolic(Symbolic(Arc::new(Node { form, table: OnceLock::new(), was_walked: AtomicBool::new(false) })))
    }
}

impl Symbolic {
    /// Its description.
    #[inline]
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The [`Value::Set`] or [`Value::Function`] that this describes, built at the first request.
    pub(crate) fn table(&self) -> Result<&Value> {
        if let Some(table) = self.0.table.get() {
            return Ok(table);
        }
        let table = match self.form() {
            Form::Function(domain, rule) => {
                let keys = domain.as_set()?;
                Function::new(keys.clone(), keys.iter().map(|key| rule.apply(key)).collect::<Result<_>>()?).into()
            }
            Form::Union(parts) => algebra::union_of_tables(parts)?.into(),
            _ => {
                let walk = self.walk()?;
                check_size(self.size_by_formula().unwrap_or(0).try_into().unwrap_or(usize::MAX))?;
                let mut elements = Vec::new();
                for element in walk {
                    elements.push(element?);
                    check_size(elements.len())?;
                }
                Set::from_sorted(elements).into()
            }
        };
        Ok(self.0.table.get_or_init(|| table))
    }

    /// Orders two values that have no table, and says whether this settles if they are equal.
    pub(crate) fn order_by_description(&self, other: &Symbolic) -> (Ordering, bool) {
        let (left, right) = (self.form().description(), other.form().description());
        let order = left.cmp(&right);
        let is_atom = |form: &Form| matches!(form, Form::Naturals | Form::Integers | Form::Strings);
        let is_decisive = order.is_eq()
            || match (self.form(), other.form()) {
                (Form::Interval(..), Form::Interval(..)) => true,
                (Form::PowerSet(left), Form::PowerSet(right)) | (Form::Sequences(left), Form::Sequences(right)) => {
                    left.compare(right).is_ok()
                }
                (Form::Functions(..), Form::Functions(..)) | (Form::Product(_), Form::Product(_)) => {
                    left.1.iter().zip(&right.1).all(|(left, right)| left.compare(right).is_ok())
                }
                (left, right) => is_atom(left) && is_atom(right),
            };
        (order, is_decisive)
    }
}

impl Form {
    /// The kind of form, its operands, and the identity of its rule.
    fn description(&self) -> (u8, Vec<Value>, usize) {
        let identity = |rule: &Rule| Arc::as_ptr(&rule.0).addr();
        match self {
            Form::Interval(low, high) => (0, vec![Value::Int(*low), Value::Int(*high)], 0),
            Form::Naturals => (1, vec![], 0),
            Form::Integers => (2, vec![], 0),
            Form::Strings => (3, vec![], 0),
            Form::Anything => (4, vec![], 0),
            Form::PowerSet(base) => (5, vec![base.clone()], 0),
            Form::Sequences(base) => (6, vec![base.clone()], 0),
            Form::Functions(domain, range) => (7, vec![domain.clone(), range.clone()], 0),
            Form::Product(factors) => (8, vec![factors.clone().into()], 0),
            Form::Union(parts) => (9, parts.clone(), 0),
            Form::Intersection(left, right) => (10, vec![left.clone(), right.clone()], 0),
            Form::Difference(left, right) => (11, vec![left.clone(), right.clone()], 0),
            Form::Filter(base, rule) => (12, vec![base.clone()], identity(rule)),
            Form::Function(domain, rule) => (13, vec![domain.clone()], identity(rule)),
        }
    }
}
