//! Typed values in the [encoding](Value::encode) of dynamic ones, which checkpoints hold, without building those.

use tlac_value::{Compound, Value};

use crate::{Array, Atom, Bits, Context, Dynamic, Map, Never, Scalar, Seq, Set, Show, Universe, sure};

/// A typed value that can be stored in a checkpoint.
pub trait Export {
    /// Appends bytes that [`Value::decode`] reads as this value.
    fn export(&self, cx: &Context, out: &mut Vec<u8>);
}

/// Whatever is part of a state is finite.
#[inline]
fn export_value(value: &Value, out: &mut Vec<u8>) {
    sure(value.encode(out).ok());
}

#[inline]
fn export_all<T: Export>(items: &[T], cx: &Context, out: &mut Vec<u8>) {
    for item in items {
        item.export(cx, out);
    }
}

impl Context<'_> {
    /// Begins a record with these fields, or with none a tuple; its `count` values must follow.
    #[inline(never)]
    pub fn begin_structure(&self, keys: &[Atom], count: usize, out: &mut Vec<u8>) {
        if keys.is_empty() { Compound::Sequence } else { Compound::Function }.begin(count, out);
        export_all(keys, self, out);
    }
}

macro_rules! by_value {
    ($($type:ty),*) => {$(
        impl Export for $type {
            fn export(&self, cx: &Context, out: &mut Vec<u8>) {
                export_value(&self.to_value(cx), out);
            }
        }
    )*};
}

by_value!(bool, i32, Scalar, Never, Dynamic<'_>);

impl Export for Atom {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        export_value(cx.atom(*self), out);
    }
}

impl<U: Universe<Item: Export>, const WORDS: usize> Export for Bits<U, WORDS> {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        Compound::Set.begin(self.len(), out);
        for item in self.iter() {
            item.export(cx, out);
        }
    }
}

impl<T: Export> Export for Set<'_, T> {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        Compound::Set.begin(self.0.len(), out);
        export_all(self.0, cx, out);
    }
}

impl<T: Export> Export for Seq<'_, T> {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        Compound::Sequence.begin(self.0.len(), out);
        export_all(self.0, cx, out);
    }
}

impl<K: Export, V: Export> Export for Map<'_, K, V> {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        Compound::Function.begin(self.keys.0.len(), out);
        export_all(self.keys.0, cx, out);
        export_all(self.values.0, cx, out);
    }
}

impl<D: Universe<Item: Export>, T: Export, const N: usize> Export for Array<D, T, N> {
    fn export(&self, cx: &Context, out: &mut Vec<u8>) {
        Map { keys: Set(D::ITEMS), values: Seq(&self.0) }.export(cx, out);
    }
}
