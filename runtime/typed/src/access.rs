//! Single variables of a packed state, which monitors compare with what a log says.

use tlac_value::Value;

use crate::{Context, Data};

/// What is generated for a monitor, beside the code of a checker.
pub struct Access {
    /// The value of a variable.
    pub value_of: fn(&Context, &[u8], usize) -> Value,
    /// Whether each variable has the value given for it, if any.
    pub has_values: fn(&Context, &[u8], &[Option<Value>]) -> bool,
}

impl<'a> Context<'a> {
    /// Whether a variable has the logged value, if there is one.
    #[inline]
    pub fn is_as_logged<T: Data<'a>>(&self, variable: &T, logged: &Option<Value>) -> bool {
        logged.as_ref().is_none_or(|logged| T::from_value(logged, self).as_ref() == Some(variable))
    }
}
