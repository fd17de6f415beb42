//! Functions, records, sequences and bags.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use tlac_shapes::{Keys, Node, Shape, Typed, values};
use tlac_value::{Op, Value};

use crate::code::{Code, number, operand};
use crate::declare::field_names;
use crate::ty::Ty;
use crate::{Generator, Helper, Module};

impl Generator<'_> {
    pub(super) fn table(&mut self, node: &Typed, keys: &Keys, cells: &[Node], wanted: Option<&Ty>) -> Code {
        let ty = match self.target(wanted, &node.shape) {
            ty if matches!(ty, Ty::Seq(_)) || ty.keys() == Some(keys) => ty,
            _ => self.ty(&node.shape),
        };
        let cells =
            cells.iter().enumerate().map(|(position, cell)| self.expr_as(cell, ty.cell(position))).collect_vec();
        if matches!(ty, Ty::Seq(_)) {
            Code::new(quote!(Seq::of(cx, &[#(#cells),*])), ty)
        } else {
            self.assemble(&ty, &cells)
        }
    }

    /// Where a key stands in a place that is a function but no enum, as an `Option<usize>`.
    pub(super) fn key_position(&mut self, function: &Code, key: Code) -> Code {
        let key_ty = match &function.ty {
            Ty::Seq(_) => Ty::Int,
            Ty::Map(key, _) => Ty::clone(key),
            Ty::Array(universe, _) => return self.position(key, universe),
            other => {
                let universe = self.universe(&other.keys().cloned().unwrap_or_default());
                return self.position(key, &universe);
            }
        };
        if key.ty == key_ty {
            return operand(quote!(#function.position(#key)));
        }
        let (key, name) = (self.try_convert(key, &key_ty), self.names.local("key"));
        operand(quote!(match #key { Some(#name) => #function.position(#name), None => None }))
    }

    /// A key, in the type that a function's domain has where it fits.
    pub(super) fn key(&mut self, function: &Ty, key: &Node) -> Code {
        let ty = match function {
            Ty::Seq(_) => Some(&Ty::Int),
            Ty::Map(key, _) => Some(&**key),
            Ty::Array(universe, _) => Some(&*universe.item),
            _ => None,
        };
        match ty.filter(|ty| ty.fits(&key.shape)) {
            Some(ty) => self.expr_as(key, ty),
            None => self.narrowed(key, None),
        }
    }

    pub(super) fn apply(&mut self, node: &Typed, function: &Node, key: &Node) -> Code {
        let code = self.narrowed(function, None);
        let constant = key.constant().and_then(|key| code.ty.keys()?.binary_search(key).ok());
        if let Some(position) = constant {
            return code.cell(position);
        }
        let key_code = self.key(&code.ty, key);
        let is_direct = match &code.ty {
            Ty::Array(universe, _) => *universe.item == key_code.ty,
            Ty::Map(ty, _) => **ty == key_code.ty,
            _ => false,
        };
        if is_direct && !node.checked {
            let (tokens, ty) = (quote!(#code[#key_code]), code.ty.cell(0).clone());
            return if code.is_place && key_code.is_place && node.is_path() {
                Code::place(tokens, ty)
            } else {
                Code::new(tokens, ty)
            };
        }
        self.reusing(code, |this, code| {
            this.reusing(key_code, |this, key_code| match (&code.ty, key.constant()) {
                (Ty::Enum(_), Some(field)) => this.field(node, (code, &function.shape), (key_code, field)),
                (Ty::Enum(_), None) => {
                    let ty = this.ty(&node.shape);
                    this.cases(code.clone(), &function.shape, &ty, |this, inner| {
                        this.cell_at(node, &inner, (key_code, &key.shape))
                    })
                }
                _ => this.cell_at(node, code, (key_code, &key.shape)),
            })
        })
    }

    fn cell_at(&mut self, node: &Typed, function: &Code, (key, key_shape): (&Code, &Shape)) -> Code {
        let position = self.key_position(function, key.clone());
        let position = self.defined(node, Op::Apply, &position, &[function, key]);
        match &function.ty {
            Ty::Map(_, cell) => Code::new(quote!(#function.values.0[#position]), Ty::clone(cell)),
            Ty::Struct(keys, _) => {
                let ty = self.ty(&node.shape);
                let arms = keys.iter().positions(|key| key_shape.holds(key)).map(|at| {
                    let (cell, at) = (self.convert(function.cell(at), &ty), number(at));
                    quote!(#at => #cell,)
                });
                let arms = arms.collect_vec();
                let rust = self.rust(&ty);
                Code::new(quote!(match #position { #(#arms)* _ => Never.unreachable::<#rust>() }), ty)
            }
            other => Code::new(quote!(#function.0[#position]), other.cell(0).clone()),
        }
    }

    /// A field of an enum, by a function that all such accesses share.
    fn field(&mut self, node: &Typed, (record, shape): (&Code, &Shape), (key, field): (&Code, &Value)) -> Code {
        let cell = |variant: &Ty| match variant.keys() {
            Some(keys) => keys.binary_search(field).ok().map(|position| variant.cell(position).clone()),
            None => variant.is_function().then(|| variant.cell(0).clone()),
        };
        let live = record.ty.alternatives().iter().filter(|variant| variant.overlaps(shape));
        let ty = live.filter_map(cell).all_equal_value().ok().unwrap_or_else(|| self.ty(&node.shape));
        let is_total = record
            .ty
            .alternatives()
            .iter()
            .all(|variant| variant.keys().is_some() && cell(variant).as_ref() == Some(&ty));
        let helper = Helper::Field(record.ty.clone(), field.clone(), ty.clone());
        let name = self.helper(helper, &format!("{field} of"), |this, name| {
            let (whole, result) = (this.rust(&record.ty), this.rust(&ty));
            let body = this.match_variants(
                &Code::place(quote!(*value), record.ty.clone()),
                &quote!(None),
                |this, _, inner| {
                    let stored = cell(&inner.ty)?;
                    let found = match inner.ty.keys() {
                        Some(keys) => inner.cell(keys.binary_search(field).ok()?),
                        None => {
                            let key = this.constant(field, &key.ty);
                            let position = this.key_position(&inner, key);
                            let cells = matches!(inner.ty, Ty::Map(..)).then(|| quote!(.values));
                            Code::new(quote!(#inner #cells.0[#position?]), stored)
                        }
                    };
                    Some(if is_total { found } else { this.try_convert(found, &ty) }.into_token_stream())
                },
            );
            let result = if is_total { result } else { quote!(Option<#result>) };
            (Module::Types, quote!(#[inline] pub fn #name<'a>(cx: &Context<'a>, value: &#whole) -> #result { #body }))
        });
        let found = operand(quote!(#name(cx, &#record)));
        Code::new(if is_total { quote!(#found) } else { self.defined(node, Op::Apply, &found, &[record, key]) }, ty)
    }

    pub(super) fn replace(&mut self, node: &Typed, [function, key, value]: &[Node; 3], wanted: Option<&Ty>) -> Code {
        if node.checked {
            let (site, [function, key, value]) =
                (self.site(node.span), [function, key, value].map(|part| self.expr(part, None)));
            return Code::new(quote!(cx.except(#site, &#function, &#key, &#value)), Ty::Dynamic);
        }
        let code = self.narrowed(function, wanted);
        let ty = match code.ty.fits(&node.shape) {
            true => code.ty.clone(),
            false => self.target(wanted, &function.shape.join(&node.shape)),
        };
        let code = self.convert(code, &ty);
        let constant = |ty: &Ty| key.constant().and_then(|key| ty.keys()?.binary_search(key).ok());
        let key_code = self.key(&ty, key);
        let value = match (&ty, constant(&ty)) {
            (Ty::Enum(_) | Ty::Struct(..), None) => self.expr(value, None),
            (_, position) => self.expr_as(value, ty.cell(position.unwrap_or(0))),
        };
        let replaced = |this: &mut Self, function: Code, value: &Code| {
            let (ty, position) = (function.ty.clone(), constant(&function.ty));
            Code::new(this.replaced(function, (&key_code, position), value), ty)
        };
        match (&ty, constant(&ty)) {
            (Ty::Enum(_) | Ty::Struct(..), None) => self.reusing(value, |this, value| {
                this.cases(code, &node.shape, &ty, |this, function| replaced(this, function, value))
            }),
            _ => replaced(self, code, &value),
        }
    }

    fn replaced(&mut self, function: Code, (key, position): (&Code, Option<usize>), value: &Code) -> TokenStream {
        let ty = function.ty.clone();
        let with_field = |this: &mut Self, function: &Code, keys, position: usize| {
            let (name, field) = (this.type_name(&ty, None), field_names(keys).swap_remove(position));
            let value = this.convert(value.clone(), ty.cell(position));
            quote!(#name { #field: #value, ..#function })
        };
        if let (Ty::Struct(keys, _), Some(position)) = (&ty, position) {
            return with_field(self, &function, keys, position);
        }
        if let Ty::Array(universe, cell) = &ty
            && *universe.item == key.ty
        {
            let value = self.convert(value.clone(), cell);
            return quote!(#function.except(#key, #value));
        }
        let replaced = self.reusing(function, |this, function| {
            let position = this.key_position(function, key.clone());
            operand(if let Ty::Struct(keys, _) = &ty {
                let arms = (0..keys.len()).map(|at| (number(at), with_field(this, function, keys, at)));
                let (positions, arms): (Vec<_>, Vec<_>) = arms.unzip();
                quote!(match sure(#position) { #(#positions => #arms,)* _ => #function })
            } else {
                let (value, cx) = (this.convert(value.clone(), ty.cell(0)), ty.keys().is_none().then(|| quote!(cx,)));
                quote!(#function.replace(#cx sure(#position), #value))
            })
        });
        replaced.into_token_stream()
    }

    pub(super) fn domain(&mut self, node: &Typed, function: &Node, wanted: Option<&Ty>) -> Code {
        let code = self.narrowed(function, None);
        let ty = match &code.ty {
            Ty::Map(key, _) => Ty::Set(key.clone()),
            _ => self.target(wanted, &node.shape),
        };
        self.cases(code, &function.shape, &ty, |this, function| match (&function.ty, function.ty.keys()) {
            (Ty::Map(key, _), _) => Code::new(quote!(#function.keys), Ty::Set(key.clone())),
            (_, Some(keys)) => {
                let keys = values::set(keys.to_vec());
                let ty = if ty.holds(&keys) { ty.clone() } else { this.ty(&Shape::of(&keys)) };
                let keys = this.constant(&keys, &ty);
                if function.is_place { keys } else { Code::new(quote!({ let _ = #function; #keys }), ty) }
            }
            _ => Code::new(quote!(#function.indices(cx)), Ty::set(Ty::Int)),
        })
    }

    pub(super) fn values(&mut self, node: &Typed, function: &Node) -> Code {
        let code = self.narrowed(function, None);
        let ty = match &code.ty {
            Ty::Dynamic => {
                let site = self.site(node.span);
                return Code::new(quote!(cx.cells(#site, #code)), Ty::seq(Ty::Dynamic));
            }
            Ty::Enum(_) | Ty::Struct(..) => Ty::seq(self.ty(&function.shape.cells())),
            other => Ty::seq(other.cell(0).clone()),
        };
        self.cases(code, &function.shape, &ty, |this, function| match &function.ty {
            Ty::Map(_, cell) => Code::new(quote!(#function.values), Ty::Seq(cell.clone())),
            Ty::Array(_, cell) => Code::new(quote!(Seq::of(cx, &#function.0)), Ty::Seq(cell.clone())),
            Ty::Struct(keys, _) => this.reusing(function.clone(), |this, function| {
                let cells =
                    (0..keys.len()).map(|position| this.convert(function.cell(position), ty.cell(0))).collect_vec();
                let path = this.path(&ty);
                Code::new(quote!(#path::of(cx, &[#(#cells),*])), ty.clone())
            }),
            _ => function,
        })
    }

    /// The first of these types that is a map and holds these functions, or else one that does.
    pub(super) fn map_ty<'t>(
        &mut self,
        candidates: impl IntoIterator<Item = &'t Ty>,
        keys: &Shape,
        cells: &Shape,
    ) -> Ty {
        let mut variants = candidates.into_iter().flat_map(Ty::alternatives);
        let fitting = variants.find(|ty| matches!(ty, Ty::Map(key, cell) if key.fits(keys) && cell.fits(cells)));
        fitting.cloned().unwrap_or_else(|| Ty::map(self.ty(keys), self.ty(cells)))
    }

    /// Likewise for sequences.
    pub(super) fn seq_ty<'t>(&mut self, candidates: impl IntoIterator<Item = &'t Ty>, items: &Shape) -> Ty {
        let mut variants = candidates.into_iter().flat_map(Ty::alternatives);
        variants
            .find(|ty| matches!(ty, Ty::Seq(item) if item.fits(items)))
            .cloned()
            .unwrap_or_else(|| Ty::seq(self.ty(items)))
    }

    pub(super) fn map_operation(&mut self, node: &Typed, op: Op, a: &Node, b: &Node, wanted: Option<&Ty>) -> Code {
        if op == Op::Singleton {
            let ty = self.map_ty(wanted, &a.shape, &b.shape);
            let (key, value) = (self.expr_as(a, ty.inner()[0]), self.expr_as(b, ty.cell(0)));
            return Code::new(quote!(Map::single(cx, #key, #value)), ty);
        }
        let first = self.expr(a, wanted);
        let keys = a.shape.keys().join(&b.shape.keys());
        let mut ty = self.map_ty(wanted.into_iter().chain([&first.ty]), &keys, &a.shape.cells().join(&b.shape.cells()));
        if op != Op::Merge {
            ty = Ty::map(ty.inner()[0].clone(), Ty::Int);
        }
        let (a, b) = (self.convert(first, &ty), self.expr_as(b, &ty));
        let method = match op {
            Op::Merge => return Code::new(quote!(#a.merge(cx, #b)), ty),
            Op::BagAdd => quote!(bag_add),
            _ => quote!(bag_subtract),
        };
        self.reusing(a, |this, a| {
            this.reusing(b, |this, b| {
                Code::new(this.defined(node, op, &operand(quote!(#a.#method(cx, #b))), &[a, b]), ty)
            })
        })
    }

    pub(super) fn sequence_operation(&mut self, node: &Typed, op: Op, operands: &[Node], wanted: Option<&Ty>) -> Code {
        let (sequence, rest) = (&operands[0], &operands[1..]);
        let wanted = wanted.filter(|_| !matches!(op, Op::Len | Op::Head));
        let first = self.narrowed(sequence, wanted);
        if op == Op::Len {
            return self.cases(first, &sequence.shape, &Ty::Int, |_, sequence| {
                match sequence.ty.keys().map(|keys| number(keys.len())) {
                    Some(length) => Code::new(quote!({ let _ = #sequence; #length }), Ty::Int),
                    None => Code::new(quote!(#sequence.len() as i32), Ty::Int),
                }
            });
        }
        let grows = matches!(op, Op::Append | Op::Concat);
        let items = if grows { node.shape.cells() } else { sequence.shape.cells() };
        let ty = self.seq_ty(wanted.filter(|_| grows).into_iter().chain([&first.ty]), &items);
        let first = self.convert(first, &ty);
        if grows {
            let more = self.expr_as(&rest[0], if op == Op::Append { ty.cell(0) } else { &ty });
            return Code::new(
                if op == Op::Append { quote!(#first.append(cx, #more)) } else { quote!(#first.concat(cx, #more)) },
                ty,
            );
        }
        self.reusing(first, |this, sequence| {
            let ends = rest.iter().map(|end| {
                let end = this.expr_as(end, &Ty::Int);
                this.named("end", end)
            });
            let (statements, ends): (TokenStream, Vec<_>) = ends.unzip();
            let (result, ty) = match op {
                Op::Head => (quote!(#sequence.head()), ty.cell(0).clone()),
                Op::Tail => (quote!(#sequence.tail()), ty),
                _ => (quote!(#sequence.sub(#(#ends),*)), ty),
            };
            let result = this.defined(node, op, &operand(result), &[sequence].into_iter().chain(&ends).collect_vec());
            Code::new(if statements.is_empty() { result } else { quote!({ #statements #result }) }, ty)
        })
    }
}
