//! Loops over the elements of a set or the items of a sequence, in order. A symbolic set is never built for one.

use proc_macro2::TokenStream;
use quote::quote;
use tlac_shapes::{Form, Loop, Node, Shape, Walk, values};
use tlac_value::Op;

use super::Local;
use crate::Generator;
use crate::code::{Code, number};
use crate::ty::Ty;

/// Makes a loop's body from a place that holds the element. It is called once.
pub type Body<'b, 'g> = &'b mut dyn FnMut(&mut Generator<'g>, Code) -> TokenStream;

impl<'g> Generator<'g> {
    /// A loop that binds a walk's slot.
    pub(crate) fn walk(&mut self, walk: &Walk, body: Body<'_, 'g>) -> TokenStream {
        self.each_element(&walk.domain, &walk.relevant, &walk.slot.name, &mut |this, element| {
            this.locals.insert(walk.slot.id, Local { code: element.clone(), lazy: false });
            body(this, element)
        })
    }

    pub(super) fn nested(&mut self, walks: &[Walk], body: &mut dyn FnMut(&mut Self) -> TokenStream) -> TokenStream {
        match walks.split_first() {
            Some((first, rest)) => self.walk(first, &mut |this, _| this.nested(rest, body)),
            None => body(self),
        }
    }

    /// A loop that may skip the elements outside `relevant`.
    pub(super) fn each_element(
        &mut self,
        domain: &Node,
        relevant: &Shape,
        name: &str,
        body: Body<'_, 'g>,
    ) -> TokenStream {
        let element = domain.shape.elements();
        let has_operands = domain.form_operands().iter().all(|operand| !operand.shape.is_never());
        match (&domain.form, domain.form_operands()) {
            _ if !has_operands || (domain.is_symbolic() && element.is_never()) => {
                self.each_stored(&Code::new(quote!(Set::<Never>(&[])), Ty::set(Ty::Never)), None, name, body)
            }
            (Form::Op(Op::Range, _), [low, high]) => {
                let is_bounded = high.shape.integers.is_some_and(|range| range.high < i32::MAX);
                let (low, high) = (self.expr_as(low, &Ty::Int), self.expr_as(high, &Ty::Int));
                self.counting(
                    if is_bounded { quote!(#low..#high + 1i32) } else { quote!(#low..=#high as i32) },
                    name,
                    body,
                )
            }
            (Form::Op(Op::Domain, _), [function]) if domain.is_numbering() => {
                let sequence = self.narrowed(function, None);
                let ty = self.seq_ty([&sequence.ty], &function.shape.cells());
                let sequence = self.convert(sequence, &ty);
                self.counting(quote!(1..#sequence.len() as i32 + 1), name, body)
            }
            (Form::Op(Op::PowerSet, _), [base]) => self.each_subset(base, &element, name, body),
            (Form::Op(Op::FunctionSet, _), [keys, cells]) => self.each_function(keys, cells, &element, name, body),
            (Form::Tables(_, sets), _) => {
                let ty = self.ty(&element);
                self.each_table(sets, &mut Vec::new(), (&ty, name), body)
            }
            (Form::Build(set), _) => self.each_element(set, relevant, name, body),
            (Form::Let(binding, set), _) => {
                let (statement, rest) = (self.bind(binding), self.each_element(set, relevant, name, body));
                quote!(#statement #rest)
            }
            // Stopping early must not hide an error that a later element has, unless the set is lazy in TLC too.
            (Form::Loop(Loop::Filter, walk, keep), _) if !keep.fallible || domain.is_symbolic() => {
                self.walk(walk, &mut |this, element| {
                    let (keep, body) = (this.condition(keep), body(this, element));
                    quote!(if #keep { #body })
                })
            }
            (Form::Constant(set), _) if values::elements(set).is_some() => {
                let ty = Ty::set(self.ty(&element));
                let set = self.constant(set, &ty);
                self.each_stored(&set, None, name, body)
            }
            (Form::Values(function), _) if matches!(self.ty(&function.shape), Ty::Array(..)) => {
                let array = self.narrowed(function, None);
                let array = match array.ty {
                    Ty::Array(..) => array,
                    _ => {
                        let ty = self.ty(&function.shape);
                        self.convert(array, &ty)
                    }
                };
                self.each_stored(&array, None, name, body)
            }
            _ => {
                let code = self.walkable(domain, None);
                let code = match code.ty {
                    Ty::Bits(_) | Ty::Set(_) | Ty::Seq(_) => code,
                    _ => {
                        let ty = Ty::seq(self.ty(&domain.shape.cells()));
                        self.convert(code, &ty)
                    }
                };
                self.each_stored(&code, Some(relevant).filter(|relevant| **relevant != element), name, body)
            }
        }
    }

    fn counting(&mut self, range: TokenStream, name: &str, body: Body<'_, 'g>) -> TokenStream {
        let name = self.names.local(name);
        let body = body(self, Code::place(quote!(#name), Ty::Int));
        quote!(for #name in #range { #body })
    }

    fn each_stored(&mut self, set: &Code, relevant: Option<&Shape>, name: &str, body: Body<'_, 'g>) -> TokenStream {
        let (name, item) = (self.names.local(name), set.ty.element().unwrap_or(set.ty.cell(0)).clone());
        let body = body(self, Code::place(quote!(#name), item));
        match &set.ty {
            Ty::Bits(_) => {
                let set = self.only_relevant(set.clone(), relevant);
                quote!(for #name in #set.iter() { #body })
            }
            Ty::Array(..) => quote!(for &#name in &#set.0 { #body }),
            _ => quote!(for &#name in #set.0 { #body }),
        }
    }

    /// A bit set without the elements outside a shape, so that a scan for one kind of message sees only those.
    pub(super) fn only_relevant(&mut self, set: Code, relevant: Option<&Shape>) -> Code {
        let (Ty::Bits(universe), Some(relevant)) = (&set.ty, relevant) else { return set };
        let mask = self.mask(universe, |item| relevant.holds(item));
        Code::new(quote!(#set.intersection(#mask)), set.ty.clone())
    }

    fn each_table(
        &mut self,
        sets: &[Node],
        cells: &mut Vec<Code>,
        (ty, name): (&Ty, &str),
        body: Body<'_, 'g>,
    ) -> TokenStream {
        let Some(set) = sets.get(cells.len()) else {
            let table = self.assemble(ty, cells);
            let (statement, table) = self.named(name, table);
            let body = body(self, table);
            return quote!(#statement #body);
        };
        self.each_element(set, &set.shape.elements(), "cell", &mut |this, cell| {
            cells.push(this.convert(cell, ty.cell(cells.len())));
            this.each_table(sets, cells, (ty, name), body)
        })
    }

    fn each_subset(&mut self, base: &Node, subset: &Shape, name: &str, body: Body<'_, 'g>) -> TokenStream {
        let ty = self.ty(subset);
        let (slice, _) = self.slice(base, ty.element());
        let [items, subsets, chosen, index, name] =
            ["items", "subsets", "chosen", "index", name].map(|n| self.names.local(n));
        let (path, body) = (self.path(&ty), body(self, Code::place(quote!(#name), ty.clone())));
        let subset = match ty {
            Ty::Bits(_) => quote!(#chosen.iter().fold(#path::EMPTY, |#name, &#index| #name.with(#items[#index]))),
            _ => quote!(Set(pick(cx, #items, #chosen))),
        };
        quote! {
            let #items = #slice;
            let mut #subsets = Subsets::new(cx, #items.len());
            while let Some(#chosen) = #subsets.advance() {
                let #name = #subset;
                #body
            }
        }
    }

    fn each_function(
        &mut self,
        keys: &Node,
        cells: &Node,
        function: &Shape,
        name: &str,
        body: Body<'_, 'g>,
    ) -> TokenStream {
        let [domain, range, odometer, digits, index, name] =
            ["domain", "range", "odometer", "digits", "index", name].map(|n| self.names.local(n));
        let array = Some(self.ty(function)).filter(|ty| matches!(ty, Ty::Array(..)));
        let (range_slice, cell) = self.slice(cells, array.as_ref().map(|array| array.cell(0)));
        let (domain_named, length, ty, function) = if let Some(ty) = array {
            let (path, length) = (self.path(&ty), number(ty.keys().map_or(0, |keys| keys.len())));
            (None, quote!(#length), ty, quote!(#path::from_positions(|#index| #range[#digits[#index]])))
        } else {
            let (slice, key) = self.slice(keys, None);
            let (ty, function) = match keys.is_numbering() {
                true => (Ty::seq(cell), quote!(Seq(pick(cx, #range, #digits)))),
                false => (Ty::map(key, cell), quote!(Map::new(#domain, pick(cx, #range, #digits)))),
            };
            (Some(quote!(let #domain = #slice;)), quote!(#domain.len()), ty, function)
        };
        let (rust, body) = (self.rust(&ty), body(self, Code::place(quote!(#name), ty)));
        quote! {
            #domain_named
            let #range = #range_slice;
            let mut #odometer = Odometer::new(cx, #length, #range.len());
            while let Some(#digits) = #odometer.advance() {
                let #name: #rust = #function;
                #body
            }
        }
    }
}
