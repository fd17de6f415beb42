//! The threads of a search, and the evaluator that each keeps.

#![allow(unsafe_code)]

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::thread::{self, ThreadId};

use super::recent::Recent;
use crate::host::Surroundings;
use crate::{Ending, Model, Outcome, STACK_BYTES, Settings, Successors, Worker};

/// Runs a search on a pool of its own, whose threads have the stack that evaluation needs.
pub fn on_threads(workers: usize, search: impl FnOnce() -> Outcome + Send) -> Outcome {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(workers).stack_size(STACK_BYTES);
    match builder.thread_name(|index| format!("tlac-worker-{index}")).build() {
        Ok(pool) => panic::catch_unwind(AssertUnwindSafe(|| pool.install(search)))
            .unwrap_or_else(|panic| Outcome::new(Ending::Crashed(message(&*panic)))),
        Err(error) => Outcome::new(Ending::Failed(format!("cannot start {workers} workers: {error}"))),
    }
}

fn message(panic: &dyn Any) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or("a thread panicked").to_owned()
}

/// What one thread evaluates with.
pub struct Hand<'m> {
    /// The model's evaluator.
    pub worker: Box<dyn Worker + 'm>,
    /// What it sees of the run.
    pub surroundings: Surroundings<'m>,
    /// Where it generates states.
    pub successors: Successors,
    pub(super) recent: Recent,
    /// Room for the indices of the successors that must be looked up.
    pub(super) doubtful: Vec<usize>,
}

/// A [`Hand`] for each thread of the current pool, made when that thread first needs it.
pub struct Crew<'m> {
    model: &'m dyn Model,
    surroundings: Surroundings<'m>,
    settings: Settings,
    places: Vec<OnceLock<Place<'m>>>,
}

#[repr(align(128))]
struct Place<'m> {
    owner: ThreadId,
    hand: ManuallyDrop<RefCell<Option<Hand<'m>>>>,
}

// SAFETY: `hand` is reached only through `Place::hand`, which admits only the thread that made it. It is dropped by
// that thread or not at all.
unsafe impl Send for Place<'_> {}
// SAFETY: as above.
unsafe impl Sync for Place<'_> {}

impl<'m> Place<'m> {
    fn hand(&self) -> &RefCell<Option<Hand<'m>>> {
        assert_eq!(self.owner, thread::current().id(), "a crew serves one pool");
        &self.hand
    }
}

impl<'m> Crew<'m> {
    /// Each hand starts with a copy of these surroundings.
    pub fn new(model: &'m dyn Model, surroundings: Surroundings<'m>, settings: Settings) -> Self {
        Self {
            model,
            surroundings,
            settings,
            places: (0..rayon::current_num_threads()).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Lends this thread's hand. `work` must not wait on the pool, where the thread could be given another task.
    pub fn with<T>(&self, work: impl FnOnce(&mut Hand<'m>) -> T) -> T {
        let index = rayon::current_thread_index().expect("a crew works inside its pool");
        let vacant = || Place { owner: thread::current().id(), hand: ManuallyDrop::new(RefCell::new(None)) };
        work(self.places[index].get_or_init(vacant).hand().borrow_mut().get_or_insert_with(|| Hand {
            worker: self.model.worker(),
            surroundings: self.surroundings.clone(),
            successors: Successors::new(self.model.description(), self.settings),
            recent: Recent::default(),
            doubtful: Vec::new(),
        }))
    }
}

impl Drop for Crew<'_> {
    fn drop(&mut self) {
        let dismiss = |index: usize| drop(self.places[index].get().map(|place| place.hand().take()));
        let own = rayon::current_thread_index();
        // A small search uses one thread, and need not wake the others.
        if self.places.iter().enumerate().any(|(index, place)| Some(index) != own && place.get().is_some()) {
            rayon::broadcast(|context| dismiss(context.index()));
        } else if let Some(own) = own {
            dismiss(own);
        }
    }
}
