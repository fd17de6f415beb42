//! Where generated code puts the states that it finds.

use tlac_engine::{Settings, Successors, Transition, Word};
use tlac_value::{Group, Value};

use crate::fault::{Failure, attempt, raise};
use crate::orbit::Orbits;
use crate::stage::Stage;
use crate::{Context, Reader, Renaming, Show, Signatures, Site, Writer, sure};

/// What a worker keeps from state to state.
#[derive(Default)]
pub(crate) struct Scratch {
    /// Where each part of the parent without a fixed place starts, and where the last one ends.
    pub bounds: Vec<usize>,
    pub key: Vec<u8>,
    pub orbits: Option<Orbits>,
}

/// Takes the successors of one state.
pub struct Sink<'o> {
    pub(crate) successors: &'o mut Successors,
    pub(crate) scratch: &'o mut Scratch,
    pub(crate) group: Option<&'o Group>,
    /// Empty for initial states.
    pub(crate) parent: &'o [u8],
    pub(crate) stage: Stage<'o>,
    /// Whether the search wants to hear of each action.
    pub(crate) observed: bool,
    pub(crate) step: u32,
    /// An error in an action property, which waits until its successor has been added.
    pub(crate) deferred: Option<Box<Failure>>,
}

/// An argument of an action that may fail to evaluate, which only keeps it out of traces.
pub struct Attempt<F>(pub F);

/// An argument of an action.
pub trait Argument {
    fn value(&self, cx: &Context) -> Option<Value>;

    /// Whether it is the value that a monitor wants, or has none.
    fn fits(&self, wanted: &Value, cx: &Context) -> bool {
        self.value(cx).is_none_or(|value| value == *wanted)
    }
}

impl<T: Show> Argument for T {
    fn value(&self, cx: &Context) -> Option<Value> {
        Some(self.to_value(cx))
    }

    fn fits(&self, wanted: &Value, cx: &Context) -> bool {
        self.as_atom().map_or_else(|| self.to_value(cx) == *wanted, |atom| cx.is_atom(atom, wanted))
    }
}

impl<T: Show, F: Fn() -> T> Argument for Attempt<F> {
    fn value(&self, cx: &Context) -> Option<Value> {
        try_value(&|| self.0().to_value(cx))
    }
}

#[inline(never)]
fn try_value(value: &dyn Fn() -> Value) -> Option<Value> {
    attempt(value).ok()
}

/// Sets a label's bit if its atom holds.
#[inline(always)]
pub fn label(words: &mut [u64], index: usize, holds: bool) {
    words[index / 64] |= u64::from(holds) << (index % 64);
}

/// One label's bit, once `label_all` has set them.
pub fn labelled(words: &mut [u64], index: usize, label_all: &dyn Fn(&mut [u64])) -> Value {
    label_all(words);
    Value::Bool(words[index / 64] >> (index % 64) & 1 == 1)
}

impl Sink<'_> {
    /// What the search wants.
    #[inline]
    pub fn settings(&self) -> &Settings {
        self.successors.settings()
    }

    /// The search's own buffer.
    #[inline]
    pub fn successors(&mut self) -> &mut Successors {
        self.successors
    }

    /// Starts a named action; false if its arguments must be given to [`Sink::admits`] first.
    #[inline]
    pub fn begin(&mut self, step: u32) -> bool {
        self.step = step;
        !self.observed
    }

    /// Whether the action just begun is to run with these arguments.
    #[inline(never)]
    pub fn admits(&mut self, cx: &Context, arguments: &[&dyn Argument]) -> bool {
        !self.successors.skips(self.step) && self.admits_arguments(cx, arguments)
    }

    /// Apart, so that skipping an action saves no registers.
    #[inline(never)]
    fn admits_arguments(&mut self, cx: &Context, arguments: &[&dyn Argument]) -> bool {
        self.stage.flush(self.successors);
        if let Some(verdict) =
            self.successors.screen(self.step, arguments.len(), |at, wanted| arguments[at].fits(wanted, cx))
        {
            return verdict;
        }
        self.successors.enter(self.step, || arguments.iter().map(|argument| argument.value(cx)).collect())
    }

    /// A step by the current action that changed these variables, of which the invariants read `watched`.
    #[inline]
    pub fn transition(&self, changed: u64, watched: u32) -> Transition {
        Transition { recheck: (changed as u32 | (changed >> 32) as u32) & watched, ..Transition::by(self.step) }
    }

    /// Counts a step that changes nothing.
    #[inline]
    pub fn unchanged(&mut self) {
        self.successors.unchanged(self.step);
    }

    /// Where the parent's parts begin, for its unpacking to fill in.
    #[inline]
    pub fn bounds(&mut self) -> &mut [usize] {
        &mut self.scratch.bounds
    }

    /// The word of `N` bytes at an offset into one of the parent's parts, or zero if there is no parent.
    #[inline(always)]
    pub fn parent_word<const N: usize>(&self, part: usize, offset: usize) -> u64 {
        let start = offset + if part == 0 { 0 } else { self.scratch.bounds[part] };
        if self.parent.is_empty() { 0 } else { Reader(&self.parent[start..]).word::<N>() }
    }

    /// The parent of a one-word state, or zero if there is none.
    #[inline(always)]
    pub fn parent(&self) -> u64 {
        self.stage.parent
    }

    /// Adds a one-word successor that violates no action property, or counts it if it is its parent.
    #[inline(always)]
    pub fn stage(&mut self, state: u64, transition: Transition) {
        if transition.excluded && state != self.parent() {
            self.stage.flush(self.successors);
            return self.successors.push_word(state, transition);
        }
        self.stage.push(Word { state, step: transition.step, recheck: transition.recheck }, self.successors);
    }

    /// The bytes of the successor so far.
    #[inline]
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        self.successors.buffer()
    }

    /// Gives the successor a word.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, word: u64) {
        self.bytes().word::<N>(word);
    }

    /// Gives the successor one part of the parent as it is.
    #[inline]
    pub fn keep(&mut self, part: usize) {
        let bounds = &self.scratch.bounds;
        self.successors.buffer().extend_from_slice(&self.parent[bounds[part]..bounds[part + 1]]);
    }

    /// Counts the successor as no change if its bytes are the parent's, and says whether they are.
    #[inline]
    pub fn drop_if_unchanged(&mut self) -> bool {
        let same = self.successors.pending() == self.parent;
        if same {
            self.successors.discard();
            self.unchanged();
        }
        same
    }

    /// Whether a check passes without an error. If not, the search will repeat it and report what it finds.
    #[inline]
    pub fn passes(&self, check: impl FnOnce() -> bool) -> bool {
        attempt(check).unwrap_or(false)
    }

    /// The first violated action property; an error waits for [`Sink::raise_deferred`].
    #[inline]
    pub fn deferring(&mut self, violated: impl FnOnce() -> Option<u32>) -> Option<u32> {
        attempt(violated).unwrap_or_else(|failure| {
            self.deferred = Some(failure);
            None
        })
    }

    /// Raises the error that an action property had, if any, on the step to the state with these values.
    #[inline]
    pub fn raise_deferred(&mut self, values: impl FnOnce() -> Vec<Value>) {
        if let Some(failure) = self.deferred.take() {
            let successor = Some(values().into_iter().map(Some).collect());
            Failure { successor, context: Some("an action property"), ..*failure }.raise();
        }
    }

    /// Adds the successor, identified by its first bytes.
    #[inline]
    pub fn finish_by_prefix(&mut self, length: usize, transition: Transition) {
        self.scratch.key.clear();
        self.scratch.key.extend_from_slice(&self.successors.pending()[..length]);
        self.successors.finish_keyed(&self.scratch.key, transition);
    }

    /// Adds the successor, identified by what `write` writes.
    #[inline]
    pub fn finish_by(&mut self, write: impl FnOnce(&mut Vec<u8>), transition: Transition) {
        self.scratch.key.clear();
        write(&mut self.scratch.key);
        self.successors.finish_keyed(&self.scratch.key, transition);
    }

    /// Adds the successor, identified by the hash of its orbit.
    pub fn finish_by_orbit(
        &mut self,
        sign: &dyn Fn(&mut Signatures),
        hash: &dyn Fn(&Renaming) -> u64,
        transition: Transition,
    ) {
        let key = sure(self.scratch.orbits.as_mut()).key(sign, hash);
        self.successors.finish_hashed(mix_finally(key), transition);
    }

    /// Adds the successor, identified by a view of the least image of its variables.
    pub fn finish_by_least_image(
        &mut self,
        site: Site,
        values: &[Value],
        view: &dyn Fn(Vec<Value>) -> Value,
        transition: Transition,
    ) {
        let key = view(sure(self.group).least_image(values));
        self.finish_by(|bytes| key.encode(bytes).unwrap_or_else(|error| raise(site, error)), transition);
    }
}

/// The least of several hashes leans towards zero, which a bijection undoes.
fn mix_finally(hash: u64) -> u64 {
    (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
