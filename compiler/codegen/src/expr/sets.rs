//! Sets.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use tlac_shapes::{Form, Node, Shape, Typed, values};
use tlac_value::Op;

use crate::Generator;
use crate::code::{Code, operand};
use crate::ty::Ty;

/// Adds an element to the set being collected.
pub type Push<'p> = &'p dyn Fn(&mut Generator, Code) -> TokenStream;

/// The order in which a set's elements are found.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Ascending,
    Any,
}

impl Generator<'_> {
    /// A set from the statements that find its elements.
    pub(crate) fn collected(
        &mut self,
        node: &Typed,
        ty: Ty,
        order: Order,
        find: impl FnOnce(&mut Self, Push) -> TokenStream,
    ) -> Code {
        let (name, item) = (self.names.local("set"), ty.element().cloned().unwrap_or(Ty::Never));
        let is_bits = matches!(ty, Ty::Bits(_));
        let may_be_huge = node.is_symbolic()
            || matches!(&node.form, Form::Image(walks, _) if walks.iter().any(|w| w.domain.is_symbolic()));
        let limit =
            (may_be_huge && !is_bits).then(|| self.site(node.span)).map(|site| quote!(cx.limit(#site, #name.count());));
        let statements = find(self, &|this, element| {
            let element = this.convert(element, &item);
            quote!(#name.push(#element); #limit)
        });
        let (path, rust) = (self.path(&ty), self.rust(&item));
        let tokens = match order {
            _ if is_bits => quote!({ let mut #name = #path::EMPTY; #statements #name }),
            Order::Ascending => quote!({ let mut #name = cx.builder::<#rust>(4); #statements Set(#name.finish()) }),
            Order::Any => quote!({ let mut #name = cx.builder::<#rust>(4); #statements Set::collect(#name) }),
        };
        let set = Code::new(tokens, ty);
        if order == Order::Any { self.comparable_elements(node, set) } else { set }
    }

    /// A set, after the check that its elements can be compared, where they might not be.
    fn comparable_elements(&mut self, node: &Typed, set: Code) -> Code {
        let element = node.shape.elements();
        if !node.checked || !element.may_clash(&element) {
            return set;
        }
        self.implement("Comparable", &set.ty);
        let site = self.site(node.span);
        self.reusing(set, |_, set| Code::new(quote!({ cx.check_elements(#site, #set.iter()); #set }), set.ty.clone()))
    }

    /// A symbolic set, built by walking it.
    pub(super) fn built(&mut self, node: &Node, wanted: Option<&Ty>) -> Code {
        let (ty, element) = (self.target(wanted, &node.shape), node.shape.elements());
        self.collected(node, ty, Order::Ascending, |this, push| {
            this.each_element(node, &element, "element", &mut |this, e| push(this, e))
        })
    }

    pub(super) fn listed_set(&mut self, node: &Typed, items: &[Node], wanted: Option<&Ty>) -> Code {
        let ty = self.target(wanted, &node.shape);
        let item = ty.element().cloned().unwrap_or(Ty::Never);
        let items = items.iter().map(|each| self.expr_as(each, &item)).collect_vec();
        let path = self.path(&ty);
        match (&ty, &items[..]) {
            (Ty::Bits(_), _) => self.comparable_elements(node, Code::new(quote!(#path::EMPTY #(.with(#items))*), ty)),
            (_, [only]) => Code::new(quote!(Set::single(cx, #only)), ty),
            _ => self
                .collected(node, ty, Order::Any, |this, push| items.into_iter().map(|item| push(this, item)).collect()),
        }
    }

    pub(super) fn union(&mut self, node: &Typed, a: &Node, b: &Node, wanted: Option<&Ty>) -> Code {
        let first = self.narrowed(a, wanted);
        let ty = if wanted.is_none() && first.ty.fits(&node.shape) {
            first.ty.clone()
        } else {
            self.target(wanted, &node.shape)
        };
        let (first, cx) = (self.convert(first, &ty), ty.borrows().then(|| quote!(cx,)));
        let tokens = match (b.operands(Op::Set), ty.element()) {
            (Some(items), Some(item)) if !b.checked => {
                let items = items.iter().map(|each| self.expr_as(each, item)).map(|each| quote!(.with(#cx #each)));
                quote!(#first #(#items)*)
            }
            _ => {
                let second = self.expr_as(b, &ty);
                quote!(#first.union(#cx #second))
            }
        };
        self.comparable_elements(node, Code::new(tokens, ty))
    }

    pub(super) fn union_all(&mut self, node: &Typed, sets: &Node, wanted: Option<&Ty>) -> Code {
        let ty = self.target(wanted, &node.shape);
        let (name, cx) = (self.names.local("all"), ty.borrows().then(|| quote!(cx,)));
        let add = |set: Code| quote!(#name = #name.union(#cx #set););
        let statements = match &sets.form {
            Form::Image(walks, set) => self.nested(walks, &mut |this| add(this.expr_as(set, &ty))),
            Form::Op(Op::Set, listed) => listed.iter().map(|set| add(self.expr_as(set, &ty))).collect(),
            _ => self.each_element(sets, &sets.shape.elements(), "set", &mut |this, set| add(this.convert(set, &ty))),
        };
        let (rust, empty) = (self.rust(&ty), self.constant(&values::set(Vec::new()), &ty));
        self.comparable_elements(node, Code::new(quote!({ let mut #name: #rust = #empty; #statements #name }), ty))
    }

    /// `a \cap b` or `a \ b`, in the type of `a`.
    pub(super) fn sifted(&mut self, op: Op, a: &Node, b: &Node, wanted: Option<&Ty>) -> Code {
        let first = self.narrowed(a, wanted);
        let (ty, item) = (first.ty.clone(), first.ty.element().cloned().unwrap_or(Ty::Never));
        let cx = ty.borrows().then(|| quote!(cx,));
        let listed = b.operands(Op::Set).filter(|_| op == Op::Difference && !b.checked);
        let tokens = match (&ty, listed) {
            (Ty::Bits(universe), Some(items)) => {
                let items = items.iter().map(|each| {
                    let each = self.expr(each, Some(&item));
                    self.position(each, universe)
                });
                quote!(#first #(.without(#items))*)
            }
            (_, Some(items)) if item.fits(&b.shape.elements()) => {
                let items = items.iter().map(|each| self.expr_as(each, &item));
                quote!(#first #(.without(cx, #items))*)
            }
            _ if ty.fits(&b.shape) => {
                let second = self.expr_as(b, &ty);
                if op == Op::Difference {
                    quote!(#first.difference(#cx #second))
                } else {
                    quote!(#first.intersection(#cx #second))
                }
            }
            _ => {
                let ((first_named, first), second) = (self.named("set", first), self.narrowed(b, None));
                let ((second_named, second), name) = (self.named("other", second), self.names.local("element"));
                let inside = self.contains(&second, Code::place(quote!(#name), item));
                let not = (op == Op::Difference).then(|| quote!(!));
                quote!({ #first_named #second_named #first.filter(#cx |#name| #not #inside) })
            }
        };
        Code::new(tokens, ty)
    }

    /// Whether a set holds an item of any type.
    fn contains(&mut self, set: &Code, item: Code) -> Code {
        Code::boolean(match &set.ty {
            _ if set.ty.element() == Some(&item.ty) => quote!(#set.contains(#item)),
            Ty::Bits(universe) => {
                let position = self.position(item, universe);
                quote!(#set.has(#position))
            }
            other => {
                let (item, name) =
                    (self.try_convert(item, other.element().unwrap_or(&Ty::Never)), self.names.local("item"));
                quote!(match #item { Some(#name) => #set.contains(#name), None => false })
            }
        })
    }

    pub(super) fn membership(&mut self, node: &Typed, item: &Node, set: &Node) -> Code {
        if let Some([function]) =
            set.operands(Op::Domain).filter(|_| !node.checked && !set.form_operands()[0].shape.is_never())
        {
            let code = self.narrowed(function, None);
            let key = self.key(&code.ty, item);
            return self.reusing(key, |this, key| {
                this.reusing(code, |this, code| {
                    this.cases(code.clone(), &function.shape, &Ty::Bool, |this, function| {
                        let position = this.key_position(&function, key.clone());
                        Code::boolean(quote!(#position.is_some()))
                    })
                })
            });
        }
        if let Some(elements) =
            set.constant().and_then(values::elements).filter(|all| !node.checked && Shape::can_index(all))
        {
            let universe = self.universe(&elements.into());
            let item = self.narrowed(item, Some(&universe.item));
            let position = self.position(item, &universe);
            return Code::boolean(quote!(#position.is_some()));
        }
        let set_code = self.narrowed(set, None);
        let element = set_code.ty.element().cloned().unwrap_or(Ty::Never);
        let item = if element.fits(&item.shape) { self.expr_as(item, &element) } else { self.narrowed(item, None) };
        self.reusing(item, |this, item| {
            this.reusing(set_code, |this, set| {
                let inside = this.contains(set, item.clone());
                if !node.checked {
                    return inside;
                }
                let site = this.site(node.span);
                let check = if item.ty == element {
                    this.implement("Comparable", &element);
                    quote!(cx.check_absent(#site, #item, #set.iter()))
                } else {
                    quote!(cx.apply(#site, Op::In, &[&#item, &#set]))
                };
                Code::boolean(quote!(#inside || { #check; false }))
            })
        })
    }

    pub(super) fn inclusion(&mut self, a: &Node, b: &Node) -> Code {
        let first = self.narrowed(a, None);
        let second = self.narrowed(b, Some(&first.ty));
        if first.ty == second.ty {
            return Code::boolean(quote!(#first.is_subset(#second)));
        }
        self.reusing(first, |this, first| {
            this.reusing(second, |this, second| {
                let name = this.names.local("element");
                let inside =
                    this.contains(second, Code::place(quote!(#name), first.ty.element().cloned().unwrap_or(Ty::Never)));
                Code::boolean(quote!(#first.iter().all(|#name| #inside)))
            })
        })
    }

    pub(super) fn measure(&mut self, node: &Typed, op: Op, set: &Node) -> Code {
        if let (Op::Max | Op::Min, Some(items @ [_, ..])) = (op, set.operands(Op::Set)) {
            let items = items.iter().map(|item| self.expr_as(item, &Ty::Int));
            let extreme = |a, b| {
                Code::new(if op == Op::Max { quote!(i32::max(#a, #b)) } else { quote!(i32::min(#a, #b)) }, Ty::Int)
            };
            return items.reduce(extreme).expect("the set lists an item");
        }
        if op == Op::SetToSequence {
            let (items, item) = self.slice(set, None);
            return Code::new(quote!(Seq(#items)), Ty::seq(item));
        }
        let code = self.narrowed(set, None);
        if op == Op::Cardinality {
            return Code::new(quote!(#code.len() as i32), Ty::Int);
        }
        self.reusing(code, |this, set| {
            let extreme = operand(if op == Op::Max { quote!(#set.last()) } else { quote!(#set.first()) });
            Code::new(this.defined(node, op, &extreme, &[set]), set.ty.element().cloned().unwrap_or(Ty::Never))
        })
    }

    /// The elements of a set as a slice, and their type, which is `item` if that is given.
    pub(super) fn slice(&mut self, set: &Node, item: Option<&Ty>) -> (Code, Ty) {
        let wanted = Ty::set(item.cloned().unwrap_or_else(|| self.ty(&set.shape.elements())));
        let code = self.walkable(set, Some(&wanted));
        let item = item.or(code.ty.element()).cloned().unwrap_or(Ty::Never);
        let code = self.convert(code, &Ty::set(item.clone()));
        (operand(quote!(#code.0)), item)
    }

    /// A set or sequence in a type that can be walked.
    pub(super) fn walkable(&mut self, set: &Node, wanted: Option<&Ty>) -> Code {
        match self.narrowed(set, wanted) {
            code if code.ty == Ty::Dynamic => {
                let site = self.site(set.span);
                Code::new(quote!(cx.elements(#site, #code)), Ty::set(Ty::Dynamic))
            }
            code if code.ty == Ty::Never => self.convert(code, &Ty::set(Ty::Never)),
            code => code,
        }
    }
}
