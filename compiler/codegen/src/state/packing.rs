//! Code that packs a value into as few bits as its shape allows, and unpacks it.
//!
//! A value of at most 64 bits is *narrow*, and packs to a word. Any other is written as bytes, with the narrow parts
//! of it sharing words.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use tlac_shapes::{Cells, Parts, Shape, Table};

use super::layout::{Word, words};
use crate::code::{Code, hex, integer, number, operand};
use crate::ty::Ty;
use crate::{Generator, Helper, Module};

/// Integers from a wider range take as many bytes as each needs.
const WIDEST_RANGE: u64 = 1 << 20;

/// The bits that tell this many codes apart.
fn bits(count: u64) -> u32 {
    count.next_power_of_two().ilog2()
}

pub fn low_bits(width: u32) -> u64 {
    u64::MAX.checked_shr(64 - width).unwrap_or(0)
}

/// `width` bits of a word, from `shift` on.
pub fn extract(word: &Code, shift: u32, width: u32) -> Code {
    let (by, mask) = (number(shift as usize), hex(low_bits(width)));
    operand(match (shift, width) {
        (_, 0) => quote!(0u64),
        (0, _) => quote!(#word & #mask),
        _ => quote!((#word >> #by) & #mask),
    })
}

pub fn shifted(code: Code, shift: u32) -> Code {
    let by = number(shift as usize);
    if shift == 0 { code } else { operand(quote!(#code << #by)) }
}

/// A shape's alternatives, in the order of its type's variants.
pub fn alternatives(shape: &Shape) -> Vec<Shape> {
    let scalars =
        Parts { atoms: shape.atoms.clone(), booleans: shape.booleans, integers: shape.integers, ..Parts::default() };
    let mut all = Vec::from_iter(shape.has_scalars().then(|| scalars.into()));
    all.extend(shape.set.clone().map(Shape::set_of));
    all.extend(shape.tables.iter().map(|table| Shape::table(table.keys.clone(), table.cells.clone())));
    all.extend(shape.sequence.clone().map(Shape::sequence_of));
    all.extend(shape.map.clone().map(|(key, value)| Shape::map_of(key, value)));
    all
}

/// How a scalar is numbered: its atoms, then its Booleans, then its integers.
struct Numbering {
    atoms: u64,
    /// The first atom's id, if atoms are numbered from it; otherwise by a table.
    first_atom: Option<usize>,
    booleans: u64,
    /// `None` for a range too wide.
    integers: Option<u64>,
}

impl Generator<'_> {
    fn numbering(&self, shape: &Shape) -> Numbering {
        let ids =
            shape.atoms.first().zip(shape.atoms.last()).map(|(first, last)| (self.atom_id(first), self.atom_id(last)));
        let dense = ids.filter(|(first, last)| last - first + 1 == shape.atoms.len());
        let booleans = if shape.booleans == [false; 2] { 0 } else { 2 };
        let integers = Some(shape.integers.map_or(0, |range| range.count())).filter(|&count| count <= WIDEST_RANGE);
        Numbering { atoms: shape.atoms.len() as u64, first_atom: dense.map(|(first, _)| first), booleans, integers }
    }

    /// The positions that a bit set's shape can use.
    fn used_bits(&mut self, shape: &Shape) -> std::ops::Range<u32> {
        let (Ty::Bits(universe), element) = (self.ty(shape), shape.elements()) else { return 0..0 };
        let used = universe.items.iter().positions(|item| element.holds(item)).minmax().into_option();
        used.map_or(0..0, |(first, last)| first as u32..last as u32 + 1)
    }

    /// The bits that every value of a shape takes, if that is fixed.
    pub(crate) fn width(&mut self, shape: &Shape) -> Option<u32> {
        match self.ty(shape) {
            _ if shape.count().is_some_and(|count| count <= 1) => Some(0),
            Ty::Bits(_) => Some(self.used_bits(shape).len() as u32),
            Ty::Array(..) | Ty::Struct(..) => shape.tables[0]
                .each_cell()
                .dedup_with_count()
                .map(|(count, cell)| Some(count as u32 * self.width(cell)?))
                .sum(),
            Ty::Enum(variants) => {
                let widths: Vec<_> =
                    alternatives(shape).iter().map(|variant| self.width(variant)).collect::<Option<_>>()?;
                Some(bits(variants.len() as u64) + widths.into_iter().max()?)
            }
            ty if ty.is_scalar() => {
                let numbering = self.numbering(shape);
                Some(bits(numbering.atoms + numbering.booleans + numbering.integers?))
            }
            _ => None,
        }
    }

    pub(crate) fn narrow_width(&mut self, shape: &Shape) -> Option<u32> {
        self.width(shape).filter(|&width| width <= 64)
    }

    /// The word for a place with a narrow shape.
    pub(crate) fn packed(&mut self, code: &Code, shape: &Shape) -> Code {
        operand(match &code.ty {
            _ if self.width(shape) == Some(0) => quote!(0u64),
            Ty::Bool => quote!(#code as u64),
            Ty::Int => {
                let (low, count) = shape.integers.map_or((0, 0), |range| (range.low, range.count()));
                let (low, count) = (integer(low.into()), number(count as usize));
                quote!(below(i32::wrapping_sub(#code, #low) as u32 as u64, #count))
            }
            Ty::Atom if let Some(first) = self.numbering(shape).first_atom => {
                let (first, count) = (number(first), number(shape.atoms.len()));
                quote!(below(#code.0.wrapping_sub(#first) as u64, #count))
            }
            Ty::Atom => {
                let universe = self.universe(&shape.atoms[..].into());
                let position = self.position(code.clone(), &universe);
                quote!(sure(#position) as u64)
            }
            Ty::Bits(_) => {
                let used = self.used_bits(shape);
                let (start, count) = (number(used.start as usize), hex(low_bits(used.len() as u32).wrapping_add(1)));
                match used.len() {
                    64 => quote!(#code.0[0]),
                    _ if used.start == 0 => quote!(below(#code.0[0], #count)),
                    _ => quote!(below(#code.0[0].rotate_right(#start), #count)),
                }
            }
            _ => {
                let name = self.helper(Helper::Pack(shape.clone()), "pack", |this, name| {
                    let (rust, body) =
                        (this.rust(&code.ty), this.packing(&Code::place(quote!(value), code.ty.clone()), shape));
                    (Module::Layout, quote!(#[inline] pub fn #name(value: #rust) -> u64 { #body }))
                });
                quote!(#name(#code))
            }
        })
    }

    fn packing(&mut self, value: &Code, shape: &Shape) -> TokenStream {
        match (&value.ty, shape.sole_table()) {
            (Ty::Enum(variants), _) => {
                let shapes = alternatives(shape);
                self.match_variants(value, &quote!(0), |this, index, inner| {
                    let (tag, payload) =
                        (number(index), shifted(this.packed(&inner, &shapes[index]), bits(variants.len() as u64)));
                    Some(quote!(#tag | #payload))
                })
            }
            (_, Some(Table { cells: Cells::Uniform(cell), keys })) => {
                let (length, width) = (number(keys.len()), number(self.width(cell).unwrap_or(0) as usize));
                let cell = self.packed(&Code::place(quote!(value.0[position]), value.ty.cell(0).clone()), cell);
                quote! {
                    let mut word = 0;
                    for position in 0..#length {
                        word |= #cell << (position * #width);
                    }
                    word
                }
            }
            (_, Some(table)) => {
                let word = self.cell_words(table).pop().unwrap_or_default();
                self.word_of(&word, value, table).into_token_stream()
            }
            _ => self.scalar_code(value, shape),
        }
    }

    /// The number of a scalar; for a range too wide, one number stands for all its integers.
    fn scalar_code(&mut self, value: &Code, shape: &Shape) -> TokenStream {
        let Numbering { atoms, booleans, integers, .. } = self.numbering(shape);
        let mut plain = |tokens, ty, shape: Parts| match Shape::from(shape) {
            shape if shape.is_never() => operand(quote!(Never.unreachable::<u64>())),
            shape => self.packed(&Code::place(tokens, ty), &shape),
        };
        let atom = plain(quote!(#value.to_atom()), Ty::Atom, Parts { atoms: shape.atoms.clone(), ..Parts::default() });
        let truth =
            plain(quote!(#value.to_bool()), Ty::Bool, Parts { booleans: [booleans > 0; 2], ..Parts::default() });
        let int = integers
            .map(|_| plain(quote!(#value.to_int()), Ty::Int, Parts { integers: shape.integers, ..Parts::default() }));
        let (first_boolean, first_integer) = (number(atoms as usize), number((atoms + booleans) as usize));
        let int = int.map(|int| quote!(+ #int));
        quote!(if #value.is_int() { #first_integer #int } else if #value.is_atom() { #atom } else { #first_boolean + #truth })
    }

    fn cell_words(&mut self, table: &Table) -> Vec<Word> {
        words(table.each_cell().enumerate().filter_map(|(position, cell)| Some((position, self.narrow_width(cell)?))))
    }

    fn word_of(&mut self, word: &Word, value: &Code, table: &Table) -> Code {
        let fields = word.fields.iter().filter(|field| field.width > 0);
        let fields =
            fields.map(|field| shifted(self.packed(&value.cell(field.index), table.cell(field.index)), field.shift));
        operand(quote!(0u64 #(| #fields)*))
    }

    /// The value with a narrow shape in a word that holds nothing else.
    pub(crate) fn unpacked(&mut self, word: Code, shape: &Shape) -> Code {
        let ty = self.ty(shape);
        let tokens = match &ty {
            Ty::Never => quote!(Never),
            _ if let Some(value) = shape.single() => self.literal(&value, &ty),
            Ty::Bool => quote!(#word != 0),
            Ty::Int => {
                let low = shape
                    .integers
                    .map(|range| range.low)
                    .filter(|&low| low != 0)
                    .map(|low| integer(low.into()))
                    .into_iter();
                quote!(#word as i32 #(+ #low)*)
            }
            Ty::Atom if let Some(first) = self.numbering(shape).first_atom.map(number) => {
                quote!(Atom(#word as u16 + #first))
            }
            Ty::Atom => {
                let universe = self.universe(&shape.atoms[..].into());
                let name = self.universe_name(&universe);
                quote!(#name::item(#word as usize))
            }
            Ty::Bits(_) => {
                let (path, word) = (self.path(&ty), shifted(word, self.used_bits(shape).start));
                quote!(#path::new([#word]))
            }
            _ => {
                let name = self.helper(Helper::Unpack(shape.clone()), "unpack", |this, name| {
                    let (rust, body) = (this.rust(&ty), this.unpacking(&operand(quote!(word)), shape));
                    (Module::Layout, quote!(#[inline] pub fn #name(word: u64) -> #rust { #body }))
                });
                quote!(#name(#word))
            }
        };
        Code::new(tokens, ty)
    }

    fn unpacking(&mut self, word: &Code, shape: &Shape) -> TokenStream {
        let ty = self.ty(shape);
        match (&ty, shape.sole_table()) {
            (Ty::Enum(variants), _) => {
                let tag_width = bits(variants.len() as u64);
                let (tag, by) = (extract(word, 0, tag_width), number(tag_width as usize));
                self.by_tag(&tag, shape, |this, variant| this.unpacked(operand(quote!(#word >> #by)), variant))
            }
            (_, Some(Table { cells: Cells::Uniform(cell), .. })) => {
                let width = self.width(cell).unwrap_or(0);
                let (path, step) = (self.path(&ty), number(width as usize));
                let cell = self.unpacked(extract(&operand(quote!(#word >> (position * #step))), 0, width), cell);
                quote!(#path::from_positions(|position| #cell))
            }
            (_, Some(table)) => {
                let fields = self.cell_words(table).pop().unwrap_or_default().fields;
                let cells = fields
                    .iter()
                    .map(|field| self.unpacked(extract(word, field.shift, field.width), table.cell(field.index)));
                let cells = cells.collect_vec();
                self.assemble(&ty, &cells).into_token_stream()
            }
            _ => self.scalar_of(word, shape),
        }
    }

    fn by_tag(&mut self, tag: &Code, shape: &Shape, mut payload: impl FnMut(&mut Self, &Shape) -> Code) -> TokenStream {
        let (ty, variants) = (self.ty(shape), alternatives(shape));
        let arms = variants.iter().enumerate().map(|(index, variant)| {
            let pattern = if index + 1 == variants.len() { quote!(_) } else { number(index).into_token_stream() };
            let (path, inner) = (self.variant(&ty, index), payload(self, variant));
            quote!(#pattern => #path(#inner),)
        });
        quote!(match #tag { #(#arms)* })
    }

    /// The scalar with a number; the integers of a range too wide follow in `input`.
    fn scalar_of(&mut self, word: &Code, shape: &Shape) -> TokenStream {
        let Numbering { atoms, booleans, integers, .. } = self.numbering(shape);
        let (first_boolean, first_integer) = (number(atoms as usize), number((atoms + booleans) as usize));
        let mut cases = Vec::new();
        if atoms > 0 {
            let atom = self.unpacked(word.clone(), &Shape::of_all(&shape.atoms));
            cases.push((quote!(#word < #first_boolean), quote!(Scalar::atom(#atom))));
        }
        if booleans > 0 {
            cases.push((quote!(#word < #first_integer), quote!(Scalar::bool(#word != #first_boolean))));
        }
        if shape.integers.is_some() {
            let range = Parts { integers: shape.integers, ..Parts::default() }.into();
            let int = integers.map_or(operand(quote!(input.signed())), |_| {
                self.unpacked(operand(quote!(#word - #first_integer)), &range)
            });
            cases.push((quote!(true), quote!(Scalar::int(#int))));
        }
        let last = cases.pop().map(|(_, value)| value);
        let (tests, values): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        quote!(#(if #tests { #values } else)* { #last })
    }

    /// Statements that append a place to `out`.
    pub(crate) fn written(&mut self, code: &Code, shape: &Shape) -> TokenStream {
        if let Some(width) = self.narrow_width(shape) {
            let (bytes, word) = (number(width.div_ceil(8) as usize), self.packed(code, shape));
            return quote!(out.word::<#bytes>(#word););
        }
        match &code.ty {
            Ty::Int if shape.integers.is_some_and(|range| range.low >= 0) => quote!(out.number(#code as u32);),
            Ty::Int => quote!(out.signed(#code);),
            Ty::Dynamic => {
                let site = self.site(shape.dynamic.unwrap_or_default());
                quote!(out.dynamic(#site, #code);)
            }
            _ => {
                let name = self.helper(Helper::Write(shape.clone()), "write", |this, name| {
                    let (rust, body) =
                        (this.rust(&code.ty), this.writing(&Code::place(quote!(*value), code.ty.clone()), shape));
                    (Module::Layout, quote!(pub fn #name<'a>(out: &mut Vec<u8>, value: &#rust) { #body }))
                });
                quote!(#name(out, &#code);)
            }
        }
    }

    fn each_written(&mut self, slice: TokenStream, shape: &Shape) -> TokenStream {
        let ty = self.ty(shape);
        let item = self.written(&Code::place(quote!(*item), ty), shape);
        quote!(for item in #slice { #item })
    }

    /// For an array of narrow cells: their width, how many share a word, and its bytes.
    fn chunking(&mut self, table: &Table) -> Option<(u32, usize, usize)> {
        let width = self.narrow_width(table.cell(0))?;
        let cells = table.keys.len().div_ceil(table.keys.len().div_ceil(64 / width as usize));
        Some((width, cells, (cells * width as usize).div_ceil(8)))
    }

    fn writing(&mut self, value: &Code, shape: &Shape) -> TokenStream {
        let length = quote!(out.number(value.len() as u32););
        match (&value.ty, shape.sole_table()) {
            (Ty::Enum(_), _) => {
                let shapes = alternatives(shape);
                self.match_variants(value, &quote!({}), |this, index, inner| {
                    let (tag, payload) = (number(index), this.written(&inner, &shapes[index]));
                    Some(quote!({ out.word::<1>(#tag); #payload }))
                })
            }
            (Ty::Bits(_), _) => quote!(for word in value.0 {
                out.word::<8>(word);
            }),
            (Ty::Set(_) | Ty::Seq(_), _) => {
                let items = self.each_written(quote!(value.0), &shape.elements().join(&shape.cells()));
                quote!(#length #items)
            }
            (Ty::Map(..), _) => {
                let keys = self.each_written(quote!(value.keys.0), &shape.keys());
                let cells = self.each_written(quote!(value.values.0), &shape.cells());
                quote!(#length #keys #cells)
            }
            (_, Some(table @ Table { cells: Cells::Uniform(cell), .. })) => {
                let Some((width, cells, bytes)) = self.chunking(table) else {
                    return self.each_written(quote!(&value.0), cell);
                };
                let [width, cells, bytes] = [width as usize, cells, bytes].map(number);
                let cell = self.packed(&Code::place(quote!(chunk[position]), value.ty.cell(0).clone()), cell);
                quote! {
                    for chunk in value.0.chunks(#cells) {
                        let mut word = 0;
                        for position in 0..chunk.len() {
                            word |= #cell << (position * #width);
                        }
                        out.word::<#bytes>(word);
                    }
                }
            }
            (_, Some(table)) => {
                let mut statements = TokenStream::new();
                for word in self.cell_words(table) {
                    let (bytes, word) = (number(word.bytes()), self.word_of(&word, value, table));
                    statements.extend(quote!(out.word::<#bytes>(#word);));
                }
                for (position, cell) in table.each_cell().enumerate() {
                    statements
                        .extend(self.narrow_width(cell).is_none().then(|| self.written(&value.cell(position), cell)));
                }
                statements
            }
            _ => {
                let code = self.scalar_code(value, shape);
                quote! {
                    let code: u64 = #code;
                    out.number(code as u32);
                    if value.is_int() {
                        out.signed(value.to_int());
                    }
                }
            }
        }
    }

    /// The next value in `input`.
    pub(crate) fn read(&mut self, shape: &Shape) -> Code {
        if let Some(width) = self.narrow_width(shape) {
            let bytes = number(width.div_ceil(8) as usize);
            return self.unpacked(operand(quote!(input.word::<#bytes>())), shape);
        }
        let ty = self.ty(shape);
        let tokens = match &ty {
            Ty::Int if shape.integers.is_some_and(|range| range.low >= 0) => quote!(input.number() as i32),
            Ty::Int => quote!(input.signed()),
            Ty::Dynamic => quote!(input.dynamic(cx)),
            _ => {
                let name = self.helper(Helper::Read(shape.clone()), "read", |this, name| {
                    let (rust, body) = (this.rust(&ty), this.reading(&ty, shape));
                    (Module::Layout, quote!(pub fn #name<'a>(cx: &Context<'a>, input: &mut Reader) -> #rust { #body }))
                });
                quote!(#name(cx, input))
            }
        };
        Code::new(tokens, ty)
    }

    fn reading(&mut self, ty: &Ty, shape: &Shape) -> TokenStream {
        let mut list = |shape: &Shape| {
            let item = self.read(shape);
            quote!(cx.list(length, || #item))
        };
        let length = quote!(let length = input.number() as usize;);
        match (ty, shape.sole_table()) {
            (Ty::Set(_) | Ty::Seq(_), _) => {
                let items = list(&shape.elements().join(&shape.cells()));
                if matches!(ty, Ty::Set(_)) { quote!(#length Set(#items)) } else { quote!(#length Seq(#items)) }
            }
            (Ty::Map(..), _) => {
                let (keys, cells) = (list(&shape.keys()), list(&shape.cells()));
                quote!(#length Map::new(#keys, #cells))
            }
            (Ty::Enum(_), _) => {
                self.by_tag(&operand(quote!(input.word::<1>())), shape, |this, variant| this.read(variant))
            }
            (Ty::Bits(_), _) => quote!(Bits::new(std::array::from_fn(|_| input.word::<8>()))),
            (_, Some(table @ Table { cells: Cells::Uniform(cell), .. })) => {
                let Some((width, cells, bytes)) = self.chunking(table) else {
                    let cell = self.read(cell);
                    return quote!(Array::from_positions(|_| #cell));
                };
                let [step, cells, bytes] = [width as usize, cells, bytes].map(number);
                let cell =
                    self.unpacked(extract(&operand(quote!(word >> (position % #cells * #step))), 0, width), cell);
                quote! {
                    let mut word = 0;
                    Array::from_positions(|position| {
                        if position % #cells == 0 {
                            word = input.word::<#bytes>();
                        }
                        #cell
                    })
                }
            }
            (_, Some(table)) => {
                let (mut statements, mut cells) = (TokenStream::new(), vec![None; table.keys.len()]);
                for word in self.cell_words(table) {
                    let (name, bytes) = (self.names.local("bits"), number(word.bytes()));
                    statements.extend(quote!(let #name = input.word::<#bytes>();));
                    for field in word.fields {
                        let bits = extract(&operand(quote!(#name)), field.shift, field.width);
                        cells[field.index] = Some(self.unpacked(bits, table.cell(field.index)));
                    }
                }
                let cells = cells
                    .into_iter()
                    .zip(table.each_cell())
                    .map(|(cell, shape)| cell.unwrap_or_else(|| self.read(shape)));
                let cells = cells.collect_vec();
                let whole = self.assemble(ty, &cells);
                quote!(#statements #whole)
            }
            _ => {
                let scalar = self.scalar_of(&operand(quote!(word)), shape);
                quote!(let word = input.number() as u64; #scalar)
            }
        }
    }
}
