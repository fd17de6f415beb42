//! Finding a value's index in a constant set by arithmetic and small tables.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use tlac_shapes::values;
use tlac_value::Value;

use crate::code::{Code, integer, number, operand};
use crate::ty::{Ty, Universe};
use crate::{Generator, Helper, Module};

/// The longest table of indices.
const LONGEST_TABLE: usize = 4096;

/// Codes, each with the index that it stands for.
type Indices = Vec<(i64, usize)>;

/// The first code, if codes and indices run side by side from there and from zero.
fn run_start(indices: &Indices) -> Option<i64> {
    let first = indices.first()?.0;
    indices.iter().zip(0..).all(|(&pair, step)| pair == (first + step as i64, step)).then_some(first)
}

/// The index for an `i32` code, as an `Option<usize>`.
fn index_of(code: &Code, mut indices: Indices) -> Option<TokenStream> {
    indices.sort_unstable();
    let (first, last) = (indices.first()?.0, indices.last()?.0);
    let (start, span) = (integer(first), (last - first + 1) as usize);
    if run_start(&indices).is_some() {
        let span = number(span);
        return Some(quote!(offset(#code, #start, #span)));
    }
    let mut table = (span <= LONGEST_TABLE).then(|| vec![usize::from(u16::MAX); span])?;
    indices.iter().for_each(|&(code, index)| table[(code - first) as usize] = index);
    let table = table.into_iter().map(number);
    Some(quote!(lookup(&[#(#table),*], i32::wrapping_sub(#code, #start) as u32 as usize)))
}

impl Generator<'_> {
    /// The index of a value of any type in a universe, as an `Option<usize>`.
    pub(crate) fn position(&mut self, code: Code, universe: &Universe) -> Code {
        if code.ty == *universe.item {
            let name = self.universe_name(universe);
            return operand(quote!(#name::position(#code)));
        }
        let name = self.helper(Helper::Position(code.ty.clone(), universe.clone()), "position", |this, name| {
            let (rust, item) = (this.rust(&code.ty), Code::place(quote!(item), code.ty.clone()));
            let body = this.position_in(&item, &universe.items).unwrap_or_else(|| {
                let (item, universe) = (this.try_convert(item, &universe.item), this.universe_name(universe));
                quote!(#universe::position(#item?))
            });
            (
                Module::Types,
                quote!(#[inline] pub fn #name<'a>(cx: &Context<'a>, item: #rust) -> Option<usize> { #body }),
            )
        });
        operand(quote!(#name(cx, #code)))
    }

    /// The index of a place among ascending values, in a function that returns an `Option`; `None` if that takes a
    /// search.
    pub(crate) fn position_in(&mut self, code: &Code, items: &[Value]) -> Option<TokenStream> {
        let items = items.iter().zip(0..).filter(|(item, _)| code.ty.holds(item)).collect_vec();
        self.indexed(code, &items)
    }

    fn indexed(&mut self, code: &Code, items: &[(&Value, usize)]) -> Option<TokenStream> {
        let by = |code_of: &dyn Fn(&Value) -> Option<i64>| items.iter().map(|(v, i)| Some((code_of(v)?, *i))).collect();
        let among = |ty: &Ty| items.iter().copied().filter(|(item, _)| ty.holds(item)).collect_vec();
        if items.is_empty() {
            return Some(quote!(None::<usize>));
        }
        let (raw, indices): (_, Option<Indices>) = match &code.ty {
            Ty::Int => (quote!(#code), by(&|item| item.as_int().ok().map(i64::from))),
            Ty::Bool => (quote!(#code as i32), by(&|item| item.as_bool().ok().map(i64::from))),
            Ty::Atom => (quote!(#code.0 as i32), by(&|item| Some(self.atom_id(item) as i64))),
            Ty::Scalar => {
                let kinds = [
                    (Ty::Atom, quote!(#code.to_atom())),
                    (Ty::Bool, quote!(#code.to_bool())),
                    (Ty::Int, quote!(#code.to_int())),
                ];
                let [atom, truth, int] =
                    kinds.map(|(ty, plain)| self.indexed(&Code::place(plain, ty.clone()), &among(&ty)));
                let (atom, truth, int) = (atom?, truth?, int?);
                return Some(quote!(if #code.is_int() { #int } else if #code.is_atom() { #atom } else { #truth }));
            }
            Ty::Enum(_) => {
                let mut complete = true;
                let tokens = self.match_variants(code, &quote!(None), |this, _, inner| {
                    let arm = this.indexed(&inner, &among(&inner.ty));
                    complete &= arm.is_some();
                    arm
                });
                return complete.then_some(tokens);
            }
            Ty::Bits(universe) if universe.words() == 1 => {
                let bit =
                    |element: &Value| universe.items.binary_search(element).map_or(0, |position| 1u64 << position);
                let word = |set: &Value| values::elements(set).unwrap_or_default().iter().map(bit).sum::<u64>();
                let all = items.iter().fold(0, |all, (set, _)| all | word(set));
                let shift = all.trailing_zeros() % 64;
                let (outside, by_shift) = (crate::code::hex(!all), number(shift as usize));
                let raw = quote!(if #code.0[0] & #outside == 0 { (#code.0[0] >> #by_shift) as i32 } else { -1 });
                (
                    raw,
                    by(&|set| i32::try_from(word(set) >> shift).ok().filter(|_| all >> shift < 1 << 31).map(i64::from)),
                )
            }
            Ty::Array(..) | Ty::Struct(..) => self.mixed_radix(code, items)?,
            _ => return None,
        };
        index_of(&operand(raw), indices?)
    }

    /// A table's code has a digit for each cell: that cell's index among the values that it has in some item.
    fn mixed_radix(&mut self, code: &Code, items: &[(&Value, usize)]) -> Option<(TokenStream, Option<Indices>)> {
        let cells = |item| values::entries(item).map(|(_, cells)| cells).unwrap_or_default();
        let (mut raw, mut codes, mut count) = (operand(quote!(0)), vec![0; items.len()], 1usize);
        for position in 0..code.ty.keys()?.len() {
            let digits = items.iter().map(|(item, _)| cells(item)[position].clone()).sorted().dedup().collect_vec();
            let (digit, base) = (operand(self.position_in(&code.cell(position), &digits)?), number(digits.len()));
            raw = operand(if position == 0 { quote!(#digit?) } else { quote!(#raw * #base + #digit?) });
            count = count.checked_mul(digits.len()).filter(|&count| count <= LONGEST_TABLE)?;
            for (code, (item, _)) in codes.iter_mut().zip(items) {
                *code = *code * digits.len() as i64 + digits.binary_search(&cells(item)[position]).ok()? as i64;
            }
        }
        Some((quote!(#raw as i32), Some(codes.into_iter().zip(items.iter().map(|(_, index)| *index)).collect())))
    }

    /// The element at `position`, where it can be computed.
    pub(crate) fn counted(&self, items: &[Value], ty: &Ty) -> Option<TokenStream> {
        let code = |item: &Value| match ty {
            Ty::Int => item.as_int().ok().map(i64::from),
            Ty::Atom => Some(self.atom_id(item) as i64),
            _ => None,
        };
        let first = integer(run_start(
            &items.iter().zip(0..).map(|(item, at)| Some((code(item)?, at))).collect::<Option<_>>()?,
        )?);
        Some(if *ty == Ty::Int { quote!(position as i32 + #first) } else { quote!(Atom(position as u16 + #first)) })
    }
}
