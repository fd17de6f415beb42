//! Between typed values and dynamic ones.

use tlac_value::{Function, Value};

use crate::access::{are, is_function};
use crate::{Array, Atom, Bits, Context, Map, Scalar, Seq, Set, Universe, outside_shape};

/// A value whose shape is known only at run time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dynamic<'a>(pub &'a Value);

/// The type of an expression that has no value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Never;

impl Never {
    /// Stands in for a value of any type.
    #[inline]
    pub fn unreachable<T>(self) -> T {
        outside_shape()
    }
}

/// Gives its type to an expression that does not return.
#[inline]
pub fn never(value: Never) -> Never {
    value
}

impl Dynamic<'_> {
    /// Whether it is a model value that may be compared with anything.
    pub fn is_untyped_model_value(self) -> bool {
        matches!(self.0, Value::Model(name) if name.type_letter().is_none())
    }

    /// Whether it is a function on these keys.
    pub fn has_domain(self, keys: Dynamic) -> bool {
        self.0.is_function() && self.0.domain().is_ok_and(|domain| domain == *keys.0)
    }
}

/// A typed value that can be made dynamic.
pub trait Show {
    /// The same value.
    fn to_value(&self, cx: &Context) -> Value;

    /// The atom that it is, if its type is that of atoms.
    #[inline]
    fn as_atom(&self) -> Option<Atom>
    where
        Self: Sized,
    {
        None
    }
}

/// A typed value that can be made from a dynamic one.
pub trait Data<'a>: Copy + Ord {
    /// The same value, if the type can hold it.
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self>;

    /// Whether it is this value. Most types can tell without building anything.
    #[inline]
    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        Self::from_value(value, cx).as_ref() == Some(self)
    }
}

impl Context<'_> {
    /// These values, made dynamic.
    pub fn values(&self, values: &[&dyn Show]) -> Vec<Value> {
        values.iter().map(|value| value.to_value(self)).collect()
    }

    /// A record, or with no keys a tuple.
    pub fn structure(&self, keys: &[Atom], cells: &[&dyn Show]) -> Value {
        let cells = self.values(cells);
        if keys.is_empty() { Value::tuple(cells) } else { function(show_all(keys, self), cells) }
    }

    /// The fields of such a record or tuple.
    pub fn fields<'v>(&self, value: &'v Value, keys: &[Atom], count: usize) -> Option<std::slice::Iter<'v, Value>> {
        let function = value.as_function().ok().filter(|function| function.len() == count)?;
        let matches = match function.keys() {
            Some(actual) => {
                actual.len() == keys.len() && keys.iter().zip(actual.iter()).all(|(&key, it)| self.is_atom(key, it))
            }
            None => keys.is_empty(),
        };
        matches.then(|| function.values().iter())
    }
}

fn function(keys: Vec<Value>, cells: Vec<Value>) -> Value {
    Function::new(tlac_value::Set::from_sorted(keys), cells).into()
}

fn set(elements: Vec<Value>) -> Value {
    tlac_value::Set::from_sorted(elements).into()
}

/// Not generic, so that each list type costs rustc only a closure.
#[inline(never)]
fn tabulate(count: usize, item: &mut dyn FnMut(usize) -> Value) -> Vec<Value> {
    (0..count).map(item).collect()
}

fn show_all<T: Show>(items: &[T], cx: &Context) -> Vec<Value> {
    tabulate(items.len(), &mut |index| items[index].to_value(cx))
}

fn read_all<'a, T: Data<'a>>(values: &[Value], cx: &Context<'a>) -> Option<&'a [T]> {
    let mut items = cx.builder(values.len());
    for value in values {
        items.push(T::from_value(value, cx)?);
    }
    Some(items.finish())
}

/// A function's keys and values, kept in the arena.
#[inline(never)]
fn entries<'a>(value: &Value, cx: &Context<'a>) -> Option<(&'a [Value], &'a [Value])> {
    let function = cx.keep(value.clone()).0.as_function().ok()?;
    Some((cx.keep(function.domain()).0.as_set().ok()?, function.values()))
}

#[inline(never)]
fn elements(value: &Value) -> Option<&[Value]> {
    value.as_set().ok().map(|set| &set[..])
}

#[inline(never)]
fn items(value: &Value) -> Option<&[Value]> {
    value.as_sequence().ok()
}

macro_rules! plain {
    ($($type:ty: |$this:ident, $cx:pat_param| $show:expr, |$value:pat_param| $read:expr;)*) => {$(
        impl<'a> Show for $type {
            fn to_value(&self, $cx: &Context) -> Value {
                let $this = *self;
                $show
            }
        }

        impl<'a> Data<'a> for $type {
            fn from_value($value: &Value, $cx: &Context<'a>) -> Option<Self> {
                $read
            }
        }
    )*};
}

plain! {
    bool: |truth, _| Value::Bool(truth), |value| if let Value::Bool(truth) = value { Some(*truth) } else { None };
    i32: |number, _| Value::Int(number), |value| if let Value::Int(number) = value { Some(*number) } else { None };
    Never: |_never, _| outside_shape(), |_| None;
    Scalar: |scalar, cx| match () {
        () if scalar.is_int() => Value::Int(scalar.to_int()),
        () if scalar.is_bool() => Value::Bool(scalar.to_bool()),
        () => scalar.to_atom().to_value(cx),
    }, |value| match value {
        Value::Int(number) => Some(Scalar::int(*number)),
        Value::Bool(truth) => Some(Scalar::bool(*truth)),
        _ => Atom::from_value(value, cx).map(Scalar::atom),
    };
}

impl Show for Atom {
    fn to_value(&self, cx: &Context) -> Value {
        cx.atom(*self).clone()
    }

    #[inline]
    fn as_atom(&self) -> Option<Atom> {
        Some(*self)
    }
}

impl<'a> Data<'a> for Atom {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        cx.names.atoms.binary_search(value).ok().map(|id| Atom(id as u16))
    }

    #[inline]
    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        cx.is_atom(*self, value)
    }
}

impl Show for Dynamic<'_> {
    fn to_value(&self, _: &Context) -> Value {
        self.0.clone()
    }
}

impl<'a> Data<'a> for Dynamic<'a> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        Some(cx.keep(value.clone()))
    }
}

impl<U: Universe<Item: Show>, const WORDS: usize> Show for Bits<U, WORDS> {
    fn to_value(&self, cx: &Context) -> Value {
        let mut members = self.iter();
        set(tabulate(self.len(), &mut |_| crate::sure(members.next()).to_value(cx)))
    }
}

impl<'a, U: Universe<Item: Data<'a>>, const WORDS: usize> Data<'a> for Bits<U, WORDS> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        let mut set = Self::EMPTY;
        for element in elements(value)? {
            set.insert(U::position(Data::from_value(element, cx)?)?);
        }
        Some(set)
    }

    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        elements(value).is_some_and(|all| all.len() == self.len() && self.iter().zip(all).all(|(a, b)| a.is(b, cx)))
    }
}

impl<D: Universe<Item: Show>, T: Show, const N: usize> Show for Array<D, T, N> {
    fn to_value(&self, cx: &Context) -> Value {
        function(show_all(D::ITEMS, cx), show_all(&self.0, cx))
    }
}

impl<'a, D: Universe<Item: Data<'a>>, T: Data<'a> + 'a, const N: usize> Data<'a> for Array<D, T, N> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        let (keys, cells) = entries(value, cx)?;
        let cells = read_all(cells, cx)?.first_chunk()?;
        (read_all::<D::Item>(keys, cx)? == D::ITEMS).then_some(Self::new(*cells))
    }

    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        is_function(D::ITEMS, &self.0, value, cx)
    }
}

impl<T: Show> Show for Set<'_, T> {
    fn to_value(&self, cx: &Context) -> Value {
        set(show_all(self.0, cx))
    }
}

impl<'a, T: Data<'a>> Data<'a> for Set<'a, T> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        Some(Self(read_all(elements(value)?, cx)?))
    }

    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        elements(value).is_some_and(|all| are(self.0, all, cx))
    }
}

impl<T: Show> Show for Seq<'_, T> {
    fn to_value(&self, cx: &Context) -> Value {
        Value::tuple(show_all(self.0, cx))
    }
}

impl<'a, T: Data<'a>> Data<'a> for Seq<'a, T> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        Some(Self(read_all(items(value)?, cx)?))
    }

    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        items(value).is_some_and(|all| are(self.0, all, cx))
    }
}

impl<K: Show, V: Show> Show for Map<'_, K, V> {
    fn to_value(&self, cx: &Context) -> Value {
        function(show_all(self.keys.0, cx), show_all(self.values.0, cx))
    }
}

impl<'a, K: Data<'a>, V: Data<'a>> Data<'a> for Map<'a, K, V> {
    fn from_value(value: &Value, cx: &Context<'a>) -> Option<Self> {
        let (keys, cells) = entries(value, cx)?;
        Some(Self::new(read_all(keys, cx)?, read_all(cells, cx)?))
    }

    fn is(&self, value: &Value, cx: &Context<'a>) -> bool {
        is_function(self.keys.0, self.values.0, value, cx)
    }
}
