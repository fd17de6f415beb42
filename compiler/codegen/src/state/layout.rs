//! Where each variable lies in a packed state.
//!
//! Narrow variables share words; each other variable is a run of bytes of its own. A successor takes from its parent
//! whatever the step left alone. Variables that a view hides come last, so that the view is a prefix of the state.

use std::collections::BTreeSet;

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use tlac_shapes::{Cells, Form, Node, Shape, Table};

use super::changed_mask;
use super::packing::{extract, low_bits, shifted};
use crate::code::{Code, hex, number, operand};
use crate::ty::Ty;
use crate::{Generator, Module};

/// Narrow values that share 64 bits.
#[derive(Default)]
pub struct Word {
    pub fields: Vec<Field>,
}

/// A narrow variable or cell.
pub struct Field {
    pub index: usize,
    pub shift: u32,
    pub width: u32,
}

impl Word {
    fn width(&self) -> u32 {
        self.fields.iter().map(|field| field.width).sum()
    }

    pub fn bytes(&self) -> usize {
        self.width().div_ceil(8) as usize
    }
}

/// Puts each value, given by its index and width, into the first word with room for it.
pub fn words(values: impl Iterator<Item = (usize, u32)>) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for (index, width) in values {
        let place = words.iter().position(|word| word.width() + width <= 64).unwrap_or_else(|| {
            words.push(Word::default());
            words.len() - 1
        });
        let shift = words[place].width();
        words[place].fields.push(Field { index, shift, width });
    }
    words
}

pub enum Part {
    Words(Vec<Word>),
    Variable(usize),
}

pub struct Layout {
    pub parts: Vec<Part>,
    /// The variables that the view consists of, if it is nothing but variables; all of them without a view.
    pub visible: Option<BTreeSet<usize>>,
    /// How many parts hold those.
    visible_parts: usize,
    /// Whether a state is one word and its own key.
    pub is_word: bool,
}

impl Layout {
    pub fn hides_variables(&self) -> bool {
        self.visible_parts < self.parts.len()
    }
}

impl Generator<'_> {
    pub(crate) fn layout(&mut self) -> Layout {
        let count = self.program.variables.len();
        let visible = match &self.program.view {
            Some(view) => self.listed_variables(view),
            None => Some((0..count).collect()),
        };
        let widths = self.program.variables.iter().map(|shape| self.narrow_width(shape)).collect_vec();
        let section = |variables: &[usize]| {
            let narrow = words(variables.iter().filter_map(|&variable| Some((variable, widths[variable]?))));
            let others = variables.iter().filter(|&&variable| widths[variable].is_none());
            [Part::Words(narrow)].into_iter().chain(others.map(|&variable| Part::Variable(variable))).collect_vec()
        };
        let is_shown = |variable: &usize| {
            widths[*variable] == Some(0) || visible.as_ref().is_none_or(|all| all.contains(variable))
        };
        let (shown, hidden): (Vec<_>, Vec<_>) = (0..count).partition(is_shown);
        let mut parts = section(&shown);
        let visible_parts = parts.len();
        if !hidden.is_empty() {
            parts.extend(section(&hidden));
        }
        let is_word = matches!(&parts[..], [Part::Words(words)] if words.len() <= 1)
            && visible.is_some()
            && self.model.symmetry.is_empty();
        Layout { parts, visible, visible_parts, is_word }
    }

    fn listed_variables(&self, view: &Node) -> Option<BTreeSet<usize>> {
        match &view.form {
            Form::Constant(_) => Some(BTreeSet::new()),
            Form::Variable(_, variable) => Some([variable.0].into()),
            Form::Table(_, cells) => {
                cells.iter().try_fold(BTreeSet::new(), |all, cell| Some(&all | &self.listed_variables(cell)?))
            }
            Form::Call(call) if call.arguments.is_empty() => {
                let function =
                    self.program.functions[call.function.0].as_ref().filter(|function| !function.recursive)?;
                self.listed_variables(&function.body)
            }
            _ => None,
        }
    }

    pub(crate) fn variable(&mut self, variable: usize) -> Code {
        let field = self.variables[variable].clone();
        Code::place(quote!(state.#field), self.ty(&self.program.variables[variable]))
    }

    /// Declares `pack`, which gives a state's word, or else appends its bytes and gives the length of its view.
    pub(crate) fn declare_pack(&mut self, layout: &Layout, is_inlined: bool) {
        let mut statements = TokenStream::new();
        for (index, part) in layout.parts.iter().enumerate() {
            let part_index = number(index);
            statements.extend(
                (index == layout.visible_parts).then(|| quote!(let visible = out.successors().pending().len();)),
            );
            match part {
                Part::Words(words) => {
                    let mut offset = 0;
                    for word in words {
                        let (bytes, at) = (number(word.bytes()), number(offset));
                        let fields = word.fields.iter().map(|field| self.repacked(field, is_inlined));
                        let parent = match layout.is_word {
                            true => quote!(out.parent()),
                            false => quote!(out.parent_word::<#bytes>(#part_index, #at)),
                        };
                        statements.extend(quote!(let mut word = #parent; #(#fields)*));
                        statements.extend((!layout.is_word).then(|| quote!(out.put::<#bytes>(word);)));
                        offset += word.bytes();
                    }
                }
                &Part::Variable(variable) => {
                    let (bit, code) = (hex(changed_mask([variable])), self.variable(variable));
                    let written = self.written(&code, &self.program.variables[variable]);
                    statements.extend(quote! {
                        if changed & #bit != 0 {
                            let out = out.bytes();
                            #written
                        } else {
                            out.keep(#part_index);
                        }
                    });
                }
            }
        }
        let (result, ty) = match &layout.parts[..] {
            [Part::Words(words)] if layout.is_word => {
                (if words.is_empty() { quote!(0) } else { quote!(word) }, quote!(u64))
            }
            _ => (if layout.hides_variables() { quote!(visible) } else { quote!(0) }, quote!(usize)),
        };
        let (state, inline) = (self.state_type(), is_inlined.then(|| quote!(#[inline(always)])));
        self.add(Module::Layout, quote!(#inline pub fn pack<'a>(state: &#state, changed: u64, cell: OneCell, out: &mut Sink) -> #ty { #statements #result }));
    }

    /// The shape and width of a variable's cells, if it is a narrow array in which one can be packed alone.
    pub(crate) fn packs_by_cell(&mut self, variable: usize) -> Option<(Shape, u32)> {
        let shape = self.program.variables.get(variable).filter(|_| variable < 63)?;
        let Some(Table { cells: Cells::Uniform(cell), .. }) = shape.sole_table() else { return None };
        self.narrow_width(shape).filter(|&width| width > 0 && matches!(self.ty(shape), Ty::Array(..)))?;
        Some((cell.clone(), self.width(cell)?))
    }

    fn repacked(&mut self, field: &Field, is_inlined: bool) -> TokenStream {
        if field.width == 0 {
            return TokenStream::new();
        }
        let (code, bit) = (self.variable(field.index), hex(changed_mask([field.index])));
        let others = hex(!(low_bits(field.width) << field.shift));
        let packed = shifted(self.packed(&code, &self.program.variables[field.index]), field.shift);
        let update = quote!(word = word & #others | #packed;);
        if let Some((cell, width)) = self.packs_by_cell(field.index) {
            let packed = self.packed(&Code::place(quote!(#code.0[cell.position]), code.ty.cell(0).clone()), &cell);
            let (start, step, mask) = (number(field.shift as usize), number(width as usize), hex(low_bits(width)));
            return quote! {
                if cell.variables & #bit != 0 {
                    let shift = #start + cell.position * #step;
                    word = word & !(#mask << shift) | #packed << shift;
                } else if changed & #bit != 0 {
                    #update
                }
            };
        }
        // A test costs more than packing one value again.
        let is_cheap = code.ty.is_scalar() || code.ty.element().is_some();
        if is_cheap && !is_inlined { update } else { quote!(if changed & #bit != 0 { #update }) }
    }

    /// Declares `unpack`, which notes where each part starts.
    pub(crate) fn declare_unpack(&mut self, layout: &Layout) {
        let (mut statements, mut values) = (TokenStream::new(), vec![None; self.variables.len()]);
        for (index, part) in layout.parts.iter().enumerate() {
            match part {
                Part::Words(words) => {
                    for word in words {
                        let (name, bytes) =
                            (self.names.local("bits"), number(if layout.is_word { 8 } else { word.bytes() }));
                        statements.extend(quote!(let #name = input.word::<#bytes>();));
                        for field in &word.fields {
                            let bits = extract(&operand(quote!(#name)), field.shift, field.width);
                            values[field.index] = Some(self.unpacked(bits, &self.program.variables[field.index]));
                        }
                    }
                }
                &Part::Variable(variable) => {
                    let read = self.read(&self.program.variables[variable]);
                    let (statement, value) = self.named(&self.model.variables[variable].name, read);
                    statements.extend(statement);
                    values[variable] = Some(value);
                }
            }
            let next = number(index + 1);
            statements.extend((layout.parts.len() > 1).then(|| quote!(bounds[#next] = bytes.len() - input.0.len();)));
        }
        let (state, fields) = (self.state_type(), self.variables.clone());
        let inline = layout.is_word.then(|| quote!(#[inline(always)]));
        self.add(
            Module::Layout,
            quote! {
                #inline
                pub fn unpack<'a>(cx: &Context<'a>, bytes: &[u8], bounds: &mut [usize]) -> #state {
                    let input = &mut Reader(bytes);
                    #statements
                    State { #(#fields: #values),* }
                }
            },
        );
    }
}
