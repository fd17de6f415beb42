//! TLA+ values whose shape is known only at run time, and the operators on them.
//!
//! [`Value`] has a total order, which within one kind is TLC's. The language's own comparisons, [`Value::equals`] and
//! [`Value::contains`], also report values that cannot be compared.

mod encoding;
mod error;
mod function;
mod host;
mod json;
mod natives;
mod op;
mod ops;
mod order;
mod print;
mod set;
mod symbolic;
mod symbols;
mod symmetry;
mod value;

pub use encoding::Compound;
pub use error::{Error, ErrorKind, Result};
pub use function::Function;
pub use host::{ConstantHost, Host, Random, Registers};
pub use natives::native;
pub use op::{Effect, Op};
pub use set::{MAX_SET_SIZE, Set};
pub use symbolic::{Elements, Form, Rule, Symbolic};
pub use symbols::{Symbol, Symbols, Text};
pub use symmetry::{Group, MAX_GROUP_SIZE, Permutation};
pub use value::Value;
