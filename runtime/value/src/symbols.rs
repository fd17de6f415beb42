//! Strings and model values, ranked by when TLC first sees their text.
//!
//! The entries of a table are never freed, which is what lets values copy them without counting references.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Value;

const UNRANKED: u32 = u32::MAX;

/// The strings and model values of one model, in TLC's order.
///
/// Texts that are not in the table sort after those that are, by content. Values of two tables may be mixed only if
/// one table is a prefix of the other, and no value was made for a text that only the longer one ranks.
#[derive(Debug, Default)]
pub struct Symbols {
    model_values: Table,
    strings: Table,
    unranked_model_values: Mutex<HashMap<&'static str, Symbol>>,
}

impl Symbols {
    /// Ranks each list in the order given; a repeated text keeps its first rank.
    pub fn new(
        model_values: impl IntoIterator<Item = impl AsRef<str>>,
        strings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self { model_values: Table::new(model_values), strings: Table::new(strings), ..Self::default() }
    }

    /// The string with this content.
    pub fn string(&self, text: &str) -> Value {
        Value::String(Text(match self.strings.by_text.get(text) {
            Some(&symbol) => Storage::Ranked(symbol),
            None => Storage::Made(Arc::new(text.into())),
        }))
    }

    /// The model value with this name.
    pub fn model_value(&self, name: &str) -> Value {
        if let Some(&symbol) = self.model_values.by_text.get(name) {
            return Value::Model(symbol);
        }
        let mut unranked = self.unranked_model_values.lock().unwrap_or_else(PoisonError::into_inner);
        let symbol = unranked.get(name).copied().unwrap_or_else(|| Symbol::new(UNRANKED, name));
        unranked.insert(symbol.as_str(), symbol);
        Value::Model(symbol)
    }

    /// Whether the table ranks a model value of this name.
    pub fn has_model_value(&self, name: &str) -> bool {
        self.model_values.by_text.contains_key(name)
    }

    /// The string of this rank.
    #[inline]
    pub fn string_at(&self, rank: usize) -> Option<Value> {
        self.strings.by_rank.get(rank).map(|&symbol| Value::String(Text(Storage::Ranked(symbol))))
    }

    /// The model value of this rank.
    #[inline]
    pub fn model_value_at(&self, rank: usize) -> Option<Value> {
        self.model_values.by_rank.get(rank).copied().map(Value::Model)
    }

    /// The ranked strings, ascending.
    pub fn strings(&self) -> impl ExactSizeIterator<Item = &'static str> {
        self.strings.by_rank.iter().map(|symbol| symbol.as_str())
    }

    /// The names of the ranked model values, ascending.
    pub fn model_values(&self) -> impl ExactSizeIterator<Item = &'static str> {
        self.model_values.by_rank.iter().map(|symbol| symbol.as_str())
    }

    /// The record with these fields; of two with the same name, the first counts.
    pub fn record<'a>(&self, fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        let pairs = fields.into_iter().map(|(name, value)| (self.string(name), value));
        Value::Function(crate::Function::from_pairs(pairs.collect()))
    }
}

#[derive(Debug, Default)]
struct Table {
    by_rank: Vec<Symbol>,
    by_text: HashMap<&'static str, Symbol>,
}

impl Table {
    fn new(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut table = Self::default();
        for text in texts {
            if !table.by_text.contains_key(text.as_ref()) {
                let symbol = Symbol::new(table.by_rank.len() as u32, text.as_ref());
                table.by_rank.push(symbol);
                table.by_text.insert(symbol.as_str(), symbol);
            }
        }
        table
    }
}

struct Entry {
    rank: u32,
    type_letter: Option<char>,
    text: Box<str>,
}

/// The name of a model value.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

impl Symbol {
    fn new(rank: u32, text: &str) -> Self {
        let mut letters = text.chars();
        let type_letter = letters.next().filter(|_| letters.next() == Some('_') && letters.next().is_some());
        Self(Box::leak(Box::new(Entry { rank, type_letter, text: text.into() })))
    }

    /// Its text.
    #[inline]
    pub fn as_str(self) -> &'static str {
        &self.0.text
    }

    /// Its position among [`Symbols::model_values`], unless it was made at run time.
    #[inline]
    pub fn rank(self) -> Option<usize> {
        (self.0.rank != UNRANKED).then_some(self.0.rank as usize)
    }

    /// The type of a typed model value: `t` for `t_1`.
    #[inline]
    pub fn type_letter(self) -> Option<char> {
        self.0.type_letter
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.0.rank.cmp(&other.0.rank) {
            Ordering::Equal if self.0.rank == UNRANKED => self.0.text.cmp(&other.0.text),
            order => order,
        }
    }
}

/// The content of a string.
#[derive(Clone)]
pub struct Text(Storage);

#[derive(Clone)]
enum Storage {
    Ranked(Symbol),
    Made(Arc<Box<str>>),
}

impl Text {
    /// Its characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Storage::Ranked(symbol) => symbol.as_str(),
            Storage::Made(text) => text,
        }
    }

    /// Its position among [`Symbols::strings`], unless it was made at run time.
    #[inline]
    pub fn rank(&self) -> Option<usize> {
        match &self.0 {
            Storage::Ranked(symbol) => Some(symbol.0.rank as usize),
            Storage::Made(_) => None,
        }
    }
}

impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Storage::Ranked(left), Storage::Ranked(right)) => left.0.rank.cmp(&right.0.rank),
            (Storage::Ranked(_), Storage::Made(_)) => Ordering::Less,
            (Storage::Made(_), Storage::Ranked(_)) => Ordering::Greater,
            (Storage::Made(left), Storage::Made(right)) => left.cmp(right),
        }
    }
}

macro_rules! traits_from_order_and_text {
    ($($name:ident),*) => {$(
        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $name {
            #[inline(always)]
            fn eq(&self, other: &Self) -> bool {
                let rank = self.rank();
                rank == other.rank() && (rank.is_some() || self.as_str() == other.as_str())
            }
        }

        impl Eq for $name {}

        impl Hash for $name {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                match self.rank() {
                    Some(rank) => hasher.write_u32(rank as u32),
                    None => self.as_str().hash(hasher),
                }
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.as_str().fmt(out)
            }
        }
    )*};
}

traits_from_order_and_text!(Symbol, Text);
