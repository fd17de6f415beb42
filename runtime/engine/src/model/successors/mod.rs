//! The buffer that a model generates states into. Adding a state is the hottest path of a search.

mod observer;

use std::sync::mpsc::SyncSender;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use self::observer::Observer;
pub use self::observer::{Entered, Selection};
use crate::options::Fingerprints;

/// How many initial states are handed to the search at once.
const PORTION: usize = 16 << 10;

/// What a model's thread unwinds with when the search wants no more initial states.
pub(crate) struct Unwanted;

/// Collects generated states.
///
/// A model calls [`enter`](Self::enter) on reaching a named action, and then for each successor either
/// [`unchanged`](Self::unchanged), or [`push_word`](Self::push_word), or appends to [`buffer`](Self::buffer) and calls
/// one of the `finish` methods.
#[derive(Debug)]
pub struct Successors {
    settings: Settings,
    bytes: Vec<u8>,
    pub(crate) entries: Vec<Entry>,
    /// How many steps left their state unchanged, by step.
    pub(crate) unchanged: Vec<u64>,
    pub(crate) unchanged_total: u64,
    /// The step last entered, to which a fault belongs.
    pub(crate) step: u32,
    /// Under 128-bit and exact fingerprints, what each entry's `key` leaves out, and where each part ends.
    residues: Vec<u8>,
    residue_ends: Vec<usize>,
    state_labels: Vec<u64>,
    stutter_labels: Vec<u64>,
    step_labels: Vec<u64>,
    observer: Option<Box<Observer>>,
    /// The number of states at which they go to the outlet.
    limit: usize,
    outlet: Option<SyncSender<Self>>,
}

/// What the search wants of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether keys identify the states of an orbit of the model's symmetry group.
    pub symmetry: bool,
    /// Whether keys matter at all; without them a model may skip its view and symmetry, and use plain `finish`.
    pub keys: bool,
    /// How keys are compared.
    pub fingerprints: Fingerprints,
    /// Whether to evaluate the atoms of temporal formulas.
    pub labels: bool,
    /// Whether to evaluate state and action constraints.
    pub constraints: bool,
    /// Whether to evaluate action properties.
    pub action_properties: bool,
}

impl Settings {
    /// Only the states: no keys, labels, constraints or properties.
    pub const BARE: Self = Self {
        symmetry: false,
        keys: false,
        fingerprints: Fingerprints::Bits64,
        labels: false,
        constraints: false,
        action_properties: false,
    };

    /// Whether [`Successors::finish_hashed`] may be used.
    #[inline]
    pub fn accepts_hash(&self) -> bool {
        self.fingerprints == Fingerprints::Bits64
    }
}

/// What a model says of one generated state, beside its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    /// The named action that generated it.
    pub step: u32,
    /// Which groups of the invariants' conjuncts may have changed since the parent; with none, they still hold.
    pub recheck: u32,
    /// Whether a constraint rejects it.
    pub excluded: bool,
    /// The first action property that the transition violates.
    pub violated_property: Option<u32>,
}

impl Transition {
    /// The step of an initial state.
    pub const NO_STEP: u32 = u32::MAX;

    /// An initial state within the constraints.
    pub const INITIAL: Self = Self::by(Self::NO_STEP);

    /// A step within the constraints that violates no action property and may have changed anything.
    #[inline]
    pub const fn by(step: u32) -> Self {
        Self { step, recheck: u32::MAX, excluded: false, violated_property: None }
    }
}

/// A one-word successor that is within the constraints and violates no action property.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    /// The state.
    pub state: u64,
    /// As in [`Transition`].
    pub step: u32,
    /// As in [`Transition`].
    pub recheck: u32,
}

/// One generated state, with its [`Transition`] in less room.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Uniformly distributed, and for a word a bijection of it.
    pub key: u64,
    end: usize,
    pub step: u32,
    pub recheck: u32,
    /// The violated action property plus one.
    violated: u32,
    pub excluded: bool,
}

impl Entry {
    /// Whether it is within the constraints and violates no action property.
    #[inline(always)]
    pub fn is_ordinary(&self) -> bool {
        !self.excluded & (self.violated == 0)
    }

    #[inline]
    pub fn violated_property(&self) -> Option<u32> {
        self.violated.checked_sub(1)
    }
}

/// A generated state, read back.
#[derive(Clone, Copy, Debug)]
pub struct Generated<'a> {
    /// Its bytes.
    pub state: &'a [u8],
    /// The fingerprint of its key.
    pub fingerprint: u64,
    /// What the model said of it.
    pub transition: Transition,
}

/// What models call.
impl Successors {
    /// What the search wants.
    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Counts a step that left the state as it was.
    #[inline]
    pub fn unchanged(&mut self, step: u32) {
        self.unchanged_total += 1;
        if let Some(count) = self.unchanged.get_mut(step as usize) {
            *count += 1;
        }
        if let Some(entered) = self.last_entered() {
            entered.unchanged = true;
        }
    }

    /// Adds a state of a model with [`Packing::Word`](super::Packing::Word).
    #[inline(always)]
    pub fn push_word(&mut self, state: u64, transition: Transition) {
        self.push_word_keyed(state, state, transition);
    }

    /// Adds such a state with the word that identifies it: its view, or the least of its orbit.
    #[inline(always)]
    pub fn push_word_keyed(&mut self, state: u64, key: u64, transition: Transition) {
        self.bytes.extend_from_slice(&state.to_le_bytes());
        self.push_entry(scramble(key), transition);
    }

    /// Adds up to 64 such successors of `parent`, and counts those equal to it as [`unchanged`](Self::unchanged).
    #[inline(never)]
    pub fn push_words(&mut self, parent: u64, words: &[Word]) {
        assert!(words.len() <= u64::BITS as usize);
        let (mut changed, mut same) = (0u64, 0u64);
        for word in words.iter().rev() {
            changed = changed << 1 | u64::from(word.state != parent);
            same = same << 1 | u64::from(word.state == parent);
        }
        self.unchanged_total += u64::from(same.count_ones());
        if let Some(entered) = self.last_entered() {
            entered.unchanged |= same != 0;
        }
        while same != 0 {
            if let Some(count) = self.unchanged.get_mut(words[same.trailing_zeros() as usize].step as usize) {
                *count += 1;
            }
            same &= same - 1;
        }
        let (mut bytes, mut entries) = (std::mem::take(&mut self.bytes), std::mem::take(&mut self.entries));
        while changed != 0 {
            let Word { state, step, recheck } = words[changed.trailing_zeros() as usize];
            changed &= changed - 1;
            bytes.extend_from_slice(&state.to_le_bytes());
            entries.push(Entry { key: scramble(state), end: bytes.len(), step, recheck, violated: 0, excluded: false });
        }
        (self.bytes, self.entries) = (bytes, entries);
    }

    /// Where the bytes of the next state are appended. What it holds already must stay as it is.
    #[inline(always)]
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    /// The bytes appended since the last state was finished.
    #[inline]
    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start(self.entries.len())..]
    }

    /// Drops the pending bytes. After a fault the search does so itself.
    #[inline]
    pub fn discard(&mut self) {
        self.bytes.truncate(self.start(self.entries.len()));
    }

    /// Adds the pending bytes as a state that is its own key.
    pub fn finish(&mut self, transition: Transition) {
        let bytes = std::mem::take(&mut self.bytes);
        let key = self.fingerprint(&bytes[self.start(self.entries.len())..]);
        self.bytes = bytes;
        self.push_entry(key, transition);
    }

    /// Adds the pending bytes as a state identified by `key`: its view, or the least image of its orbit.
    pub fn finish_keyed(&mut self, key: &[u8], transition: Transition) {
        let key = self.fingerprint(key);
        self.push_entry(key, transition);
    }

    /// Adds the pending bytes as a state identified by a 64-bit hash. Only if [`Settings::accepts_hash`].
    #[inline]
    pub fn finish_hashed(&mut self, hash: u64, transition: Transition) {
        assert!(self.settings.accepts_hash(), "a 64-bit hash cannot stand for a wider key");
        self.push_entry(scramble(hash), transition);
    }

    /// The bits of the state atoms in the state being expanded: atom `i` is bit `i % 64` of word `i / 64`. They start
    /// clear, and are read only if [`Settings::labels`].
    #[inline]
    pub fn state_labels(&mut self) -> &mut [u64] {
        &mut self.state_labels
    }

    /// The bits of the action atoms on the step from the state being expanded to itself.
    #[inline]
    pub fn stutter_labels(&mut self) -> &mut [u64] {
        &mut self.stutter_labels
    }

    /// The bits of the action atoms on the step to the state last added. An excluded state needs none.
    #[inline]
    pub fn step_labels(&mut self) -> &mut [u64] {
        let width = self.stutter_labels.len();
        let end = self.entries.len() * width;
        if self.step_labels.len() < end {
            self.step_labels.resize(end, 0);
        }
        &mut self.step_labels[end - width..end]
    }

    #[inline(always)]
    fn push_entry(&mut self, key: u64, transition: Transition) {
        let Transition { step, recheck, excluded, violated_property } = transition;
        let violated = violated_property.map_or(0, |property| property + 1);
        self.entries.push(Entry { key, end: self.bytes.len(), step, recheck, violated, excluded });
        if self.entries.len() == self.limit {
            self.drain();
        }
    }

    #[cold]
    #[inline(never)]
    fn drain(&mut self) {
        let portion = Self {
            bytes: std::mem::take(&mut self.bytes),
            entries: std::mem::replace(&mut self.entries, Vec::with_capacity(PORTION)),
            residues: std::mem::take(&mut self.residues),
            residue_ends: std::mem::take(&mut self.residue_ends),
            ..Self::with_room(self.settings, 0, 0, 0)
        };
        if self.outlet.as_ref().is_none_or(|outlet| outlet.send(portion).is_err()) {
            std::panic::resume_unwind(Box::new(Unwanted));
        }
    }

    #[inline]
    fn fingerprint(&mut self, key: &[u8]) -> u64 {
        let fingerprint = match self.settings.fingerprints {
            Fingerprints::Bits64 => return xxh3_64(key),
            Fingerprints::Bits128 => {
                let wide = xxh3_128(key);
                self.residues.extend_from_slice(&((wide >> 64) as u64).to_le_bytes());
                wide as u64
            }
            Fingerprints::Exact => {
                self.residues.extend_from_slice(key);
                xxh3_64(key)
            }
        };
        self.residue_ends.push(self.residues.len());
        fingerprint
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.entries[previous].end)
    }
}

/// What searches and monitors call.
impl Successors {
    /// An empty buffer for a model's states.
    pub fn new(description: &super::Description, settings: Settings) -> Self {
        Self::with_room(
            settings,
            description.steps.len(),
            description.state_atoms.len(),
            description.action_atoms.len(),
        )
    }

    fn with_room(settings: Settings, steps: usize, state_atoms: usize, action_atoms: usize) -> Self {
        let words = |atoms: usize| vec![0; atoms.div_ceil(64)];
        Self {
            settings,
            bytes: Vec::new(),
            entries: Vec::new(),
            unchanged: vec![0; steps],
            unchanged_total: 0,
            step: Transition::NO_STEP,
            residues: Vec::new(),
            residue_ends: Vec::new(),
            state_labels: words(state_atoms),
            stutter_labels: words(action_atoms),
            step_labels: Vec::new(),
            observer: None,
            limit: usize::MAX,
            outlet: None,
        }
    }

    /// Makes it send its states away whenever it holds many.
    pub(crate) fn draining_into(self, outlet: SyncSender<Self>) -> Self {
        Self { limit: PORTION, outlet: Some(outlet), ..self }
    }

    /// Closes that outlet.
    pub(crate) fn undrained(self) -> Self {
        Self { limit: usize::MAX, outlet: None, ..self }
    }

    /// Forgets all states, labels and entries into actions.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.entries.clear();
        self.unchanged_total = 0;
        self.step = Transition::NO_STEP;
        self.residues.clear();
        self.residue_ends.clear();
        self.step_labels.clear();
        self.clear_parent_labels();
        if let Some(entered) = self.observer.as_mut().and_then(|observer| observer.entered.as_mut()) {
            entered.clear();
        }
    }

    /// How many states it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it holds no state.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// How many steps left the state as it was.
    #[inline]
    pub fn unchanged_count(&self) -> u64 {
        self.unchanged_total
    }

    /// The bytes of one state.
    #[inline]
    pub fn state(&self, index: usize) -> &[u8] {
        &self.bytes[self.start(index)..self.entries[index].end]
    }

    /// One state.
    #[inline]
    pub fn get(&self, index: usize) -> Generated<'_> {
        let entry @ Entry { key, step, recheck, excluded, .. } = self.entries[index];
        let transition = Transition { step, recheck, excluded, violated_property: entry.violated_property() };
        Generated { state: self.state(index), fingerprint: key, transition }
    }

    /// The states, in the order of their generation.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Generated<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The labels of the state last expanded, and of its stuttering step.
    pub fn parent_labels(&self) -> (&[u64], &[u64]) {
        (&self.state_labels, &self.stutter_labels)
    }

    /// Clears those labels, before another state is expanded into the same buffer.
    pub fn clear_parent_labels(&mut self) {
        // Filling nothing at a dangling address is slow in some versions of `memset`.
        for labels in [&mut self.state_labels, &mut self.stutter_labels].into_iter().filter(|labels| !labels.is_empty())
        {
            labels.fill(0);
        }
    }

    /// The words that label the step to one state.
    pub fn labels(&self, index: usize) -> impl ExactSizeIterator<Item = u64> {
        let width = self.stutter_labels.len();
        (index * width..(index + 1) * width).map(|word| self.step_labels.get(word).copied().unwrap_or(0))
    }

    /// What tells apart two keys with one fingerprint: nothing, 64 more bits, or the whole key.
    #[inline]
    pub fn residue(&self, index: usize) -> &[u8] {
        let Some(&end) = self.residue_ends.get(index) else { return &[] };
        &self.residues[index.checked_sub(1).map_or(0, |previous| self.residue_ends[previous])..end]
    }
}

/// Spreads a word's entropy over all its bits. Every step is invertible, so distinct words stay distinct.
#[inline(always)]
fn scramble(word: u64) -> u64 {
    let word = (word ^ (word >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let word = (word ^ (word >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word ^ (word >> 32)
}
