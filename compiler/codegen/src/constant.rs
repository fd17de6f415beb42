//! Constants as Rust.

use itertools::Itertools;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use tlac_shapes::{Shape, values};
use tlac_value::Value;

use crate::code::{Code, hex, integer};
use crate::ty::{Ty, Universe};
use crate::{Generator, Module};

/// A constant with more nodes gets a name.
const MOST_INLINE: usize = 4;
/// One with more is embedded as bytes, which rustc takes far less time over.
const MOST_WRITTEN: usize = 1500;

/// A value's encoding as a byte string.
pub fn encoded(value: &Value) -> Literal {
    let mut bytes = Vec::new();
    value.encode(&mut bytes).expect("constants are explicit");
    Literal::byte_string(&bytes)
}

impl Generator<'_> {
    /// A constant in a type that can hold it.
    pub(crate) fn constant(&mut self, value: &Value, ty: &Ty) -> Code {
        let size = values::size(value);
        let is_short = size == 1 || (size <= MOST_INLINE && !ty.borrows()) || matches!(ty, Ty::Bits(_));
        if is_short && !ty.has_dynamic() {
            return Code::place(self.literal(value, ty), ty.clone());
        }
        if let Some(known) = self.constants.get(&(value.clone(), ty.clone())) {
            return known.clone();
        }
        let (name, rust) = (self.names.constant("constant"), self.rust_living(ty, &quote!('static)));
        let (item, tokens) = if size > MOST_WRITTEN || ty.has_dynamic() {
            let bytes = encoded(value);
            (quote!(pub static #name: Constant<#rust> = Constant::new(#bytes);), quote!(*#name.get(cx)))
        } else {
            let literal = self.literal(value, ty);
            (quote!(pub const #name: &#rust = &#literal;), quote!(*#name))
        };
        self.add(Module::Constants, item);
        let code = Code::place(tokens, ty.clone());
        self.constants.insert((value.clone(), ty.clone()), code.clone());
        code
    }

    /// The bit set of those elements of a universe that pass a test.
    pub(crate) fn mask(&mut self, universe: &Universe, holds: impl Fn(&Value) -> bool) -> TokenStream {
        let mut words = vec![0u64; universe.words()];
        universe.items.iter().positions(holds).for_each(|position| words[position / 64] |= 1 << (position % 64));
        let path = self.path(&Ty::Bits(universe.clone()));
        let literals = words.iter().copied().map(hex);
        if words.iter().all(|&word| word == 0) { quote!(#path::EMPTY) } else { quote!(#path::new([#(#literals),*])) }
    }

    /// A constant expression, for a type with nothing dynamic in it.
    pub(crate) fn literal(&mut self, value: &Value, ty: &Ty) -> TokenStream {
        let elements = values::elements(value).unwrap_or_default();
        let (keys, cells) = values::entries(value).unwrap_or_default();
        let mut list = |values: &[Value], ty: &Ty| {
            let items = values.iter().map(|value| self.literal(value, ty)).collect_vec();
            quote!(&[#(#items),*])
        };
        match (ty, value) {
            (Ty::Set(item), _) | (Ty::Seq(item), _) => {
                let items = list(if matches!(ty, Ty::Set(_)) { elements } else { cells }, item);
                let item = self.rust_living(item, &quote!('_));
                if matches!(ty, Ty::Set(_)) { quote!(Set::<#item>(#items)) } else { quote!(Seq::<#item>(#items)) }
            }
            (Ty::Map(key, cell), _) => {
                let (keys, cells, path) = (list(&keys, key), list(cells, cell), self.path(ty));
                quote!(#path::new(#keys, #cells))
            }
            (Ty::Bits(universe), _) => self.mask(universe, |item| elements.binary_search(item).is_ok()),
            (Ty::Array(_, cell), _) if cells.len() > 2 && cells.iter().all_equal() => {
                let (path, cell) = (self.path(ty), self.literal(&cells[0], cell));
                let length = crate::code::number(cells.len());
                quote!(#path::new([#cell; #length]))
            }
            (Ty::Array(..) | Ty::Struct(..), _) => {
                let cell =
                    |(position, cell)| Code::new(self.literal(cell, ty.cell(position)), ty.cell(position).clone());
                let cells = cells.iter().enumerate().map(cell).collect_vec();
                let whole = self.assemble(ty, &cells);
                quote!(#whole)
            }
            (Ty::Enum(variants), _) => {
                let index =
                    variants.iter().position(|variant| variant.holds(value)).expect("the type holds the constant");
                let (path, inner) = (self.variant(ty, index), self.literal(value, &variants[index]));
                quote!(#path(#inner))
            }
            (Ty::Scalar, _) => {
                let plain = self.ty(&Shape::of(value));
                let plain = Code::new(self.literal(value, &plain), plain);
                let wrapped = self.convert(plain, ty);
                quote!(#wrapped)
            }
            (_, Value::Bool(truth)) => quote!(#truth),
            (_, Value::Int(number)) => {
                let number = integer((*number).into());
                quote!(#number)
            }
            _ => {
                let name = self.atom(value);
                quote!(#name)
            }
        }
    }
}

impl Ty {
    /// Whether it can hold an explicit value.
    pub fn holds(&self, value: &Value) -> bool {
        let all = |ty: &Ty, values: &[Value]| values.iter().all(|value| ty.holds(value));
        match (self, value) {
            (Ty::Dynamic, _) | (Ty::Bool | Ty::Scalar, Value::Bool(_)) | (Ty::Int | Ty::Scalar, Value::Int(_)) => true,
            (Ty::Atom | Ty::Scalar, _) => values::is_atom(value),
            (Ty::Enum(variants), _) => variants.iter().any(|variant| variant.holds(value)),
            (Ty::Bits(universe), Value::Set(set)) => set.iter().all(|item| universe.items.binary_search(item).is_ok()),
            (Ty::Set(item), Value::Set(set)) => all(item, set),
            (Ty::Seq(item), Value::Function(function)) => function.is_sequence() && all(item, function.values()),
            (Ty::Map(key, cell), Value::Function(function)) => {
                function.pairs().all(|(k, v)| key.holds(&k) && cell.holds(v))
            }
            (_, Value::Function(function)) => self.keys().is_some_and(|keys| {
                keys.len() == function.len()
                    && function
                        .pairs()
                        .enumerate()
                        .all(|(at, (key, cell))| keys[at] == key && self.cell(at).holds(cell))
            }),
            _ => false,
        }
    }
}
