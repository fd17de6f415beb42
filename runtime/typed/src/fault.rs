//! Evaluation errors, which unwind.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use tlac_value::{Error, Value};

/// An expression that may fail, by its index among the description's sites.
#[derive(Clone, Copy, Debug)]
pub struct Site(pub u32);

/// What unwinds.
pub(crate) struct Failure {
    pub error: Error,
    pub site: Option<Site>,
    /// The state that ends the trace, which may be incomplete.
    pub successor: Option<Vec<Option<Value>>>,
    /// What was being evaluated, if not an action.
    pub context: Option<&'static str>,
}

impl Failure {
    pub fn new(error: Error, site: Option<Site>) -> Self {
        Self { error, site, successor: None, context: None }
    }

    /// Unwinds without the panic hook, so that nothing is printed.
    #[cold]
    pub fn raise(self) -> ! {
        resume_unwind(Box::new(self))
    }
}

#[cold]
pub(crate) fn raise(site: Site, error: Error) -> ! {
    Failure::new(error, Some(site)).raise()
}

/// Runs generated code and catches its errors.
#[inline]
pub(crate) fn attempt<T>(run: impl FnOnce() -> T) -> Result<T, Box<Failure>> {
    catch_unwind(AssertUnwindSafe(run)).map_err(recognise)
}

#[cold]
fn recognise(payload: Box<dyn Any + Send>) -> Box<Failure> {
    payload.downcast().unwrap_or_else(|_| Box::new(bug("generated code failed")))
}

fn bug(what: &str) -> Failure {
    let message = format!("{what}; this is a bug in tlac, and `--engine interpret` avoids it");
    Failure::new(Error::new(message), None)
}

/// Stops at a value that shape inference ruled out, rather than go on to a verdict that may be wrong.
#[cold]
#[inline(never)]
pub fn outside_shape() -> ! {
    bug("a value lies outside its inferred shape").raise()
}

/// The value that shape inference proved to be there.
#[inline(always)]
pub fn sure<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => outside_shape(),
    }
}

#[cold]
#[inline(never)]
pub(crate) fn arena_exhausted() -> ! {
    let message = "the sets and sequences built for one state are too large: the limit is 4 GiB";
    Failure::new(Error::limit(message), None).raise()
}
