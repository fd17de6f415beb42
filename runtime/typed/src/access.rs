//! Single variables of a packed state, which monitors compare with what a log says.

use tlac_value::Value;

use crate::{Atom, Context, Data};

/// What is generated for a monitor, beside the code of a checker.
pub struct Access {
    /// The value of a variable.
    pub value_of: fn(&Context, &[u8], usize) -> Value,
    /// Whether each variable has the value given for it, if any.
    pub has_values: fn(&Context, &[u8], &[Option<Value>]) -> bool,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(crate) fn is_atom(&self, atom: Atom, value: &Value) -> bool {
        match (self.atom(atom), value) {
            (Value::String(ours), Value::String(theirs)) => ours == theirs,
            (Value::Model(ours), Value::Model(theirs)) => ours == theirs,
            _ => false,
        }
    }

    /// Whether a variable has the logged value, if there is one.
    #[inline]
    pub fn is_as_logged<T: Data<'a>>(&self, variable: &T, logged: &Option<Value>) -> bool {
        logged.as_ref().is_none_or(|logged| variable.is(logged, self))
    }
}

/// Whether these items are these values, in order.
#[inline]
pub(crate) fn are<'a, T: Data<'a>>(items: &[T], values: &[Value], cx: &Context<'a>) -> bool {
    items.len() == values.len() && items.iter().zip(values).all(|(item, value)| item.is(value, cx))
}

/// Whether a value is the function with these keys, ascending, and these cells.
#[inline]
pub(crate) fn is_function<'a>(
    keys: &[impl Data<'a>],
    cells: &[impl Data<'a>],
    value: &Value,
    cx: &Context<'a>,
) -> bool {
    let Ok(function) = value.as_function() else { return false };
    let counts_from_one = || keys.iter().zip(1..).all(|(key, index)| key.is(&Value::Int(index), cx));
    are(cells, function.values(), cx) && function.keys().map_or_else(counts_from_one, |actual| are(keys, actual, cx))
}
