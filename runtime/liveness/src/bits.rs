//! Sets of small numbers: letters, or nodes.

/// A set of numbers below a fixed bound. The bits that pad the last word mean nothing.
#[derive(Clone, Debug)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub fn empty(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    pub fn full(bound: usize) -> Self {
        Self(vec![u64::MAX; bound.div_ceil(64)])
    }

    pub fn from_fn(bound: usize, member: impl Fn(u32) -> bool) -> Self {
        Self::of(bound, (0..bound as u32).filter(|&index| member(index)))
    }

    pub fn of(bound: usize, members: impl IntoIterator<Item = u32>) -> Self {
        let mut bits = Self::empty(bound);
        for member in members {
            bits.insert(member);
        }
        bits
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.0[index as usize / 64] >> (index % 64) & 1 != 0
    }

    /// Whether it was absent.
    #[inline]
    pub fn insert(&mut self, index: u32) -> bool {
        let (word, bit) = (&mut self.0[index as usize / 64], 1 << (index % 64));
        let absent = *word & bit == 0;
        *word |= bit;
        absent
    }

    #[inline]
    pub fn remove(&mut self, index: u32) {
        self.0[index as usize / 64] &= !(1 << (index % 64));
    }

    /// Combines the sets a word at a time.
    pub fn merge(mut self, other: &Self, operator: impl Fn(u64, u64) -> u64) -> Self {
        for (word, &other) in self.0.iter_mut().zip(&other.0) {
            *word = operator(*word, other);
        }
        self
    }

    pub fn complement(&self) -> Self {
        Self(self.0.iter().map(|word| !word).collect())
    }

    /// The members, ascending, of a set whose padding is clear.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().zip(0u32..).flat_map(|(&word, index)| ones(word).map(move |bit| index * 64 + bit))
    }
}

/// The positions of a word's set bits, ascending.
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

/// A set that numbers its members in ascending order.
pub(crate) struct Ranked {
    members: Bits,
    /// For each word, the number of its first member.
    firsts: Vec<u32>,
}

impl Ranked {
    /// Numbers the members from `first` on.
    pub fn new(members: Bits, first: u32) -> Self {
        let counts = members.0.iter().map(|word| word.count_ones());
        let firsts =
            counts.scan(first, |next, count| Some(std::mem::replace(next, next.wrapping_add(count)))).collect();
        Self { members, firsts }
    }

    #[inline]
    pub fn number(&self, member: u32) -> Option<u32> {
        let (index, bit) = (member as usize / 64, 1u64 << (member % 64));
        let word = *self.members.0.get(index)?;
        (word & bit != 0).then(|| self.firsts[index] + (word & (bit - 1)).count_ones())
    }
}
