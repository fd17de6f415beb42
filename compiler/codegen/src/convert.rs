//! The same value in another type.
//!
//! Any type converts to any other, for the values that both hold. Pairs that hardly occur go through a dynamic value.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use tlac_shapes::is_tuple;

use crate::code::{Code, number, operand};
use crate::ty::Ty;
use crate::{Generator, Helper, Module};

/// The longest array that is converted cell by cell without a loop.
const UNROLLED: usize = 8;

/// The variant of an enum that takes the values of another type, if one alone does.
fn receiving(variants: &[Ty], from: &Ty) -> Option<usize> {
    let is_open = |ty: &Ty| matches!(ty, Ty::Seq(_) | Ty::Map(..));
    let takers = variants.iter().positions(|to| match (from, from.keys(), to.keys()) {
        (_, Some(ours), Some(theirs)) => ours == theirs,
        (_, Some(ours), None) => matches!(to, Ty::Map(..)) || (matches!(to, Ty::Seq(_)) && is_tuple(ours)),
        (Ty::Seq(_), _, Some(theirs)) => is_tuple(theirs),
        _ if is_open(from) => to.is_function(),
        _ => (from.is_scalar() && to.is_scalar()) || (from.element().is_some() && to.element().is_some()),
    });
    takers.exactly_one().ok()
}

/// Whether two types other than enums have no value in common.
fn are_disjoint(from: &Ty, to: &Ty) -> bool {
    let unlike = from.is_scalar() != to.is_scalar() || from.is_function() != to.is_function();
    let scalars = from.is_scalar() && from != to && *from != Ty::Scalar && *to != Ty::Scalar;
    let not_numbered = |a: &Ty, b: &Ty| matches!(b, Ty::Seq(_)) && a.keys().is_some_and(|keys| !is_tuple(keys));
    let domains = from.keys().zip(to.keys()).is_some_and(|(a, b)| a != b);
    unlike || scalars || domains || not_numbered(from, to) || not_numbered(to, from) || *to == Ty::Never
}

impl Generator<'_> {
    /// Converts a value that the shapes prove the type to hold.
    pub(crate) fn convert(&mut self, code: Code, to: &Ty) -> Code {
        let tokens = match (&code.ty, to) {
            (Ty::Scalar, Ty::Int) => quote!(#code.to_int()),
            (Ty::Scalar, Ty::Atom) => quote!(#code.to_atom()),
            (Ty::Scalar, Ty::Bool) => quote!(#code.to_bool()),
            _ => match self.widen(&code, to) {
                Some(widened) => return widened,
                None => {
                    let converted = self.try_convert(code, to);
                    quote!(sure(#converted))
                }
            },
        };
        Code::new(tokens, to.clone())
    }

    /// The conversions that cannot fail and need no function.
    fn widen(&mut self, code: &Code, to: &Ty) -> Option<Code> {
        let tokens = match (&code.ty, to) {
            (from, _) if from == to => return Some(code.clone()),
            (Ty::Never, _) => {
                let rust = self.rust(to);
                quote!(#code.unreachable::<#rust>())
            }
            (_, Ty::Dynamic) => quote!(cx.dynamic(&#code)),
            (Ty::Int, Ty::Scalar) => quote!(Scalar::int(#code)),
            (Ty::Atom, Ty::Scalar) => quote!(Scalar::atom(#code)),
            (Ty::Bool, Ty::Scalar) => quote!(Scalar::bool(#code)),
            (Ty::Enum(_) | Ty::Dynamic, _) => return None,
            (from, Ty::Enum(variants)) => {
                let index = receiving(variants, from)?;
                let (inner, path) = (self.widen(code, &variants[index])?, self.variant(to, index));
                quote!(#path(#inner))
            }
            _ => return None,
        };
        Some(Code::new(tokens, to.clone()))
    }

    /// Converts a value if the type holds it: an `Option` of that type.
    pub(crate) fn try_convert(&mut self, code: Code, to: &Ty) -> Code {
        if let Some(widened) = self.widen(&code, to) {
            return operand(quote!(Some(#widened)));
        }
        let rust = self.rust(to);
        if code.ty == Ty::Dynamic {
            return operand(quote!(<#rust as Data<'a>>::from_value(#code.0, cx)));
        }
        let name = self.helper(Helper::Convert(code.ty.clone(), to.clone()), "convert", |this, name| {
            let from = this.rust(&code.ty);
            let body = this.conversion(Code::place(quote!(value), code.ty.clone()), to);
            (
                Module::Types,
                quote!(#[inline] pub fn #name<'a>(cx: &Context<'a>, value: #from) -> Option<#rust> { #body }),
            )
        });
        operand(quote!(#name(cx, #code)))
    }

    /// Converts a part, in a function that returns `None` if it does not fit.
    fn part(&mut self, code: Code, to: &Ty) -> Code {
        self.widen(&code, to).unwrap_or_else(|| {
            let converted = self.try_convert(code, to);
            Code::new(quote!(#converted?), to.clone())
        })
    }

    fn conversion(&mut self, value: Code, to: &Ty) -> TokenStream {
        let from = &value.ty.clone();
        let converted = match (from, to) {
            (Ty::Enum(_), _) => {
                return self.match_variants(&value, &quote!(None), |this, _, inner| {
                    let shared = to.alternatives().iter().any(|to| !are_disjoint(&inner.ty, to));
                    shared.then(|| this.try_convert(inner, to).into_token_stream())
                });
            }
            _ if to.alternatives().iter().all(|to| are_disjoint(from, to)) => return quote!(None),
            (_, Ty::Enum(variants)) => {
                let takers = variants.iter().positions(|variant| !are_disjoint(from, variant));
                let tries = takers.map(|index| {
                    let (path, inner) = (self.variant(to, index), self.try_convert(value.clone(), &variants[index]));
                    quote!(if let Some(inner) = #inner { return Some(#path(inner)); })
                });
                return quote!(#(#tries)* None);
            }
            (Ty::Scalar, Ty::Int) => return quote!(value.is_int().then_some(value.to_int())),
            (Ty::Scalar, Ty::Atom) => return quote!(value.is_atom().then_some(value.to_atom())),
            (Ty::Scalar, Ty::Bool) => return quote!(value.is_bool().then_some(value.to_bool())),
            (Ty::Bits(_) | Ty::Set(_), Ty::Bits(universe)) => {
                let (empty, item) =
                    (self.path(to), Code::place(quote!(item), from.element().cloned().unwrap_or(Ty::Never)));
                let position = self.position(item, universe);
                return quote! {
                    let mut set = #empty::EMPTY;
                    for item in value.iter() {
                        set.insert(#position?);
                    }
                    Some(set)
                };
            }
            (Ty::Bits(_) | Ty::Set(_), Ty::Set(item)) => {
                let items = self.each_converted(quote!(value.iter()), quote!(value.len()), from.element(), item);
                quote!(Set(#items))
            }
            (Ty::Seq(_), Ty::Seq(item)) => {
                let items = self.slice_converted(quote!(value.0), from.cell(0), item);
                quote!(Seq(#items))
            }
            (Ty::Seq(_), Ty::Map(key, cell)) => {
                let keys =
                    self.each_converted(quote!(1..value.len() as i32 + 1), quote!(value.len()), Some(&Ty::Int), key);
                let cells = self.slice_converted(quote!(value.0), from.cell(0), cell);
                quote!(Map::new(#keys, #cells))
            }
            (Ty::Map(from_key, from_cell), Ty::Map(key, cell)) => {
                let keys = self.slice_converted(quote!(value.keys.0), from_key, key);
                let cells = self.slice_converted(quote!(value.values.0), from_cell, cell);
                quote!(Map::new(#keys, #cells))
            }
            (Ty::Map(_, from_cell), Ty::Seq(cell)) => {
                let numbered = self.is_kind(&value, &tlac_shapes::Kind::Sequence);
                let cells = self.slice_converted(quote!(value.values.0), from_cell, cell);
                return quote!(if #numbered { Some(Seq(#cells)) } else { None });
            }
            (Ty::Seq(_) | Ty::Map(..), _) => return self.listed_as_table(&value, to),
            _ => self.table_converted(&value, to),
        };
        quote!(Some(#converted))
    }

    fn listed_as_table(&mut self, value: &Code, to: &Ty) -> TokenStream {
        let keys = to.keys().cloned().unwrap_or_default();
        let matches = self.is_kind(value, &tlac_shapes::Kind::Domain(keys));
        let cells = if matches!(value.ty, Ty::Seq(_)) { quote!(value) } else { quote!(value.values) };
        let table = self.cells_converted(&Code::place(cells, Ty::seq(value.ty.cell(0).clone())), to);
        quote!(if #matches { Some(#table) } else { None })
    }

    fn table_converted(&mut self, value: &Code, to: &Ty) -> TokenStream {
        let keys = value.ty.keys().cloned().unwrap_or_default();
        if to.keys().is_some() {
            return self.cells_converted(value, to);
        }
        let cells = match &value.ty {
            Ty::Array(_, cell) => self.slice_converted(quote!(&*cx.copy(&value.0)), cell, to.cell(0)),
            _ => {
                let cells = (0..keys.len()).map(|position| self.part(value.cell(position), to.cell(0))).collect_vec();
                if cells.is_empty() { quote!(&[]) } else { quote!(cx.copy(&[#(#cells),*])) }
            }
        };
        match to {
            Ty::Map(key, _) if keys.iter().all(|each| key.holds(each)) => {
                let keys = self.constant(&tlac_shapes::values::set(keys.to_vec()), &Ty::Set(key.clone()));
                quote!(Map::new(#keys.0, #cells))
            }
            Ty::Map(..) => quote!(None?),
            _ => quote!(Seq(#cells)),
        }
    }

    /// A struct or array from something with the same number of cells.
    fn cells_converted(&mut self, value: &Code, to: &Ty) -> TokenStream {
        let length = to.keys().map_or(0, |keys| keys.len());
        if length <= UNROLLED || [&value.ty, to].iter().any(|ty| matches!(ty, Ty::Struct(..))) {
            let cells = (0..length).map(|position| self.part(value.cell(position), to.cell(position))).collect_vec();
            return self.assemble(to, &cells).into_token_stream();
        }
        let (path, length) = (self.path(to), number(length));
        let first = self.part(value.cell(0), to.cell(0));
        let each = self.part(Code::place(quote!(#value.0[position]), value.ty.cell(0).clone()), to.cell(0));
        quote!({
            let mut cells = [#first; #length];
            for position in 1..#length {
                cells[position] = #each;
            }
            #path::new(cells)
        })
    }

    fn slice_converted(&mut self, slice: TokenStream, from: &Ty, to: &Ty) -> TokenStream {
        let slice = operand(slice);
        if from == to {
            quote!(#slice)
        } else {
            self.each_converted(quote!(#slice.iter().copied()), quote!(#slice.len()), Some(from), to)
        }
    }

    fn each_converted(&mut self, items: TokenStream, count: TokenStream, from: Option<&Ty>, to: &Ty) -> TokenStream {
        let item = self.part(Code::place(quote!(item), from.cloned().unwrap_or(Ty::Never)), to);
        quote!({
            let mut items = cx.builder(#count);
            for item in #items {
                items.push(#item);
            }
            items.finish()
        })
    }
}
