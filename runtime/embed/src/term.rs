//! Between the public types and the runtime's values.

use std::collections::{BTreeMap, BTreeSet};

use tlac_value::{Function, Set, Symbols, Value as Raw};

/// A public type for some TLA+ values.
pub trait Term: Sized {
    /// The same value.
    fn to_raw(&self, symbols: &Symbols) -> Raw;

    /// The same value, if the type can hold it.
    fn from_raw(raw: &Raw) -> Option<Self>;
}

/// The string of a rank that the compiler has given out.
#[inline]
pub fn string_at(symbols: &Symbols, rank: usize) -> Raw {
    symbols.string_at(rank).expect("the compiler ranked this string")
}

/// Likewise for a model value.
#[inline]
pub fn model_value_at(symbols: &Symbols, rank: usize) -> Raw {
    symbols.model_value_at(rank).expect("the compiler ranked this model value")
}

/// Whether a value is this string.
pub fn is_string(raw: &Raw, text: &str) -> bool {
    matches!(raw, Raw::String(string) if string.as_str() == text)
}

/// Whether a value is the model value of this name.
pub fn is_model_value(raw: &Raw, name: &str) -> bool {
    matches!(raw, Raw::Model(symbol) if symbol.as_str() == name)
}

/// The function with these keys and values.
pub fn record(fields: Vec<(Raw, Raw)>) -> Raw {
    Function::from_pairs(fields).into()
}

/// The fields of a record that has exactly these, which are in the order of its keys.
pub fn fields<'r, const N: usize>(raw: &'r Raw, names: [&str; N]) -> Option<&'r [Raw; N]> {
    let Raw::Function(record) = raw else { return None };
    let is_named_so = record.keys()?.iter().zip(names).all(|(key, name)| is_string(key, name));
    record.values().try_into().ok().filter(|_| is_named_so)
}

impl Term for bool {
    #[inline]
    fn to_raw(&self, _: &Symbols) -> Raw {
        Raw::Bool(*self)
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        if let Raw::Bool(truth) = raw { Some(*truth) } else { None }
    }
}

impl Term for i32 {
    #[inline]
    fn to_raw(&self, _: &Symbols) -> Raw {
        Raw::Int(*self)
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        if let Raw::Int(number) = raw { Some(*number) } else { None }
    }
}

impl<T: Term + Ord> Term for BTreeSet<T> {
    fn to_raw(&self, symbols: &Symbols) -> Raw {
        Set::new(self.iter().map(|element| element.to_raw(symbols)).collect()).into()
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        let Raw::Set(set) = raw else { return None };
        set.iter().map(T::from_raw).collect()
    }
}

impl<T: Term> Term for Vec<T> {
    fn to_raw(&self, symbols: &Symbols) -> Raw {
        Raw::tuple(self.iter().map(|item| item.to_raw(symbols)).collect())
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        items(raw)?.iter().map(T::from_raw).collect()
    }
}

impl<K: Term + Ord, V: Term> Term for BTreeMap<K, V> {
    fn to_raw(&self, symbols: &Symbols) -> Raw {
        record(self.iter().map(|(key, value)| (key.to_raw(symbols), value.to_raw(symbols))).collect())
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        let Raw::Function(function) = raw else { return None };
        function.pairs().map(|(key, value)| Some((K::from_raw(&key)?, V::from_raw(value)?))).collect()
    }
}

fn items(raw: &Raw) -> Option<&[Raw]> {
    let Raw::Function(function) = raw else { return None };
    function.is_sequence().then(|| function.values())
}

/// Implements the trait for tuples of these items, and of fewer down to two.
macro_rules! tuples {
    ($last:ident: $Last:ident) => {};
    ($first:ident: $First:ident, $($item:ident: $Item:ident),+) => {
        impl<$First: Term, $($Item: Term),+> Term for ($First, $($Item),+) {
            fn to_raw(&self, symbols: &Symbols) -> Raw {
                let ($first, $($item),+) = self;
                Raw::tuple(vec![$first.to_raw(symbols), $($item.to_raw(symbols)),+])
            }

            fn from_raw(raw: &Raw) -> Option<Self> {
                let [$first, $($item),+] = items(raw)? else { return None };
                Some(($First::from_raw($first)?, $($Item::from_raw($item)?),+))
            }
        }

        tuples!($($item: $Item),+);
    };
}

tuples!(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H);
