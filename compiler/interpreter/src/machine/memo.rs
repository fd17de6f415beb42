//! Recent values of definitions that depend only on small arguments and on one state.

use tlac_value::Value;

const FIRST_SIZE: usize = 16;
const LAST_SIZE: usize = 4096;

/// How many arguments fit in a [`Call`].
pub(crate) const MAX_ARGUMENTS: usize = 3;

/// A cache in which each call has one place, which a later call may take.
#[derive(Default)]
pub(crate) struct Memo {
    entries: Vec<Option<(Call, Value)>>,
    insertions: usize,
    states: u64,
}

/// Stands for one state; the default stands for none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct StateTag(u64);

/// A definition applied to its arguments in a state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Call {
    definition: usize,
    state: StateTag,
    arguments: u128,
}

impl Call {
    pub fn new(definition: usize, state: StateTag) -> Self {
        Self { definition, state, arguments: 0 }
    }

    /// `None` for an argument that does not fit in a word.
    #[inline]
    pub fn with(self, argument: &Value) -> Option<Self> {
        let (kind, payload) = match argument {
            Value::Model(name) => (0, name.rank()? as u32),
            Value::String(text) => (1, text.rank()? as u32),
            Value::Bool(truth) => (2, u32::from(*truth)),
            Value::Int(number) => (3, *number as u32),
            _ => return None,
        };
        Some(Self { arguments: self.arguments << 34 | u128::from(payload) << 2 | kind, ..self })
    }

    #[inline]
    fn place(self, size: usize) -> usize {
        let parts = [self.definition as u64, self.state.0, self.arguments as u64, (self.arguments >> 64) as u64];
        let hash =
            parts.iter().fold(0_u64, |hash, part| (hash.rotate_left(26) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        (hash >> 48) as usize & size.wrapping_sub(1)
    }
}

impl Memo {
    pub(super) fn new_state(&mut self) -> StateTag {
        self.states += 1;
        StateTag(self.states)
    }

    #[inline]
    pub(super) fn get(&self, call: Call) -> Option<&Value> {
        let (known, value) = self.entries.get(call.place(self.entries.len()))?.as_ref()?;
        (*known == call).then_some(value)
    }

    /// The table starts small, since most machines outside a search make few calls.
    pub(super) fn insert(&mut self, call: Call, value: Value) {
        self.insertions += 1;
        if self.entries.len() < LAST_SIZE && 2 * self.insertions > self.entries.len() {
            let grown = vec![None; (4 * self.entries.len()).max(FIRST_SIZE)];
            for (call, value) in std::mem::replace(&mut self.entries, grown).into_iter().flatten() {
                self.put(call, value);
            }
        }
        self.put(call, value);
    }

    fn put(&mut self, call: Call, value: Value) {
        let place = call.place(self.entries.len());
        self.entries[place] = Some((call, value));
    }
}
