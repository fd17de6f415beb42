//! Expressions that bind a name to each element of a set or item of a sequence.

use quote::quote;
use syn::Lifetime;
use tlac_shapes::{Binding, Loop, Node, Typed, Walk, values};

use super::sets::Order;
use crate::Generator;
use crate::code::Code;
use crate::ty::Ty;

impl Generator<'_> {
    pub(super) fn looping(&mut self, node: &Typed, kind: Loop, walk: &Walk, body: &Node, wanted: Option<&Ty>) -> Code {
        match kind {
            Loop::ForAll | Loop::Exists => {
                let (label, all) = (self.label(if kind == Loop::ForAll { "all" } else { "any" }), kind == Loop::ForAll);
                let statements = self.walk(walk, &mut |this, _| {
                    let holds = this.condition(body);
                    if all {
                        quote!(if !#holds { break #label false; })
                    } else {
                        quote!(if #holds { break #label true; })
                    }
                });
                Code::boolean(quote!(#label: { #statements #all }))
            }
            Loop::Choose => self.choice(node, walk, body),
            Loop::Filter => self.filter(node, walk, body, wanted),
            Loop::Select | Loop::Sequence => {
                let (items, mut item) = (self.names.local("items"), Ty::Never);
                let statements = self.walk(walk, &mut |this, element| {
                    if kind == Loop::Select {
                        let keep = this.condition(body);
                        item = element.ty.clone();
                        return quote!(if #keep { #items.push(#element); });
                    }
                    item = this.seq_ty(wanted, &body.shape).cell(0).clone();
                    let cell = this.expr_as(body, &item);
                    quote!(#items.push(#cell);)
                });
                let rust = self.rust(&item);
                Code::new(
                    quote!({ let mut #items = cx.builder::<#rust>(4); #statements Seq(#items.finish()) }),
                    Ty::seq(item),
                )
            }
            Loop::Array => self.array(walk, body, wanted),
            Loop::Map => {
                let ty = self.map_ty(wanted, &walk.slot.shape, &body.shape);
                let (slice, key) = self.slice(&walk.domain, Some(ty.inner()[0]));
                let [keys, cells] = ["keys", "cells"].map(|name| self.names.local(name));
                let (name, cell) = (self.declare(&walk.slot, key, false), self.expr_as(body, ty.cell(0)));
                let tokens = quote!({
                    let #keys = #slice;
                    let mut #cells = cx.builder(#keys.len());
                    for &#name in #keys {
                        #cells.push(#cell);
                    }
                    Map::new(#keys, #cells.finish())
                });
                Code::new(tokens, ty)
            }
        }
    }

    fn label(&mut self, name: &str) -> Lifetime {
        Lifetime::new(&format!("'{}", self.names.local(name)), proc_macro2::Span::call_site())
    }

    fn choice(&mut self, node: &Typed, walk: &Walk, body: &Node) -> Code {
        let (label, site, mut ty) = (self.label("chosen"), self.site(node.span), Ty::Never);
        let statements = self.walk(walk, &mut |this, element| {
            let holds = this.condition(body);
            ty = element.ty.clone();
            quote!(if #holds { break #label #element; })
        });
        let shown = (!walk.domain.is_symbolic() && walk.domain.is_path()).then(|| self.expr(&walk.domain, None));
        let shown = shown.map_or(quote!(None), |set| quote!(Some(&{ #set })));
        Code::new(quote!(#label: { #statements cx.nothing_to_choose(#site, #shown) }), ty)
    }

    fn filter(&mut self, node: &Typed, walk: &Walk, keep: &Node, wanted: Option<&Ty>) -> Code {
        if walk.domain.is_symbolic() {
            let ty = self.target(wanted, &node.shape);
            return self.collected(node, ty, Order::Ascending, |this, push| {
                this.walk(walk, &mut |this, element| {
                    let (keep, push) = (this.condition(keep), push(this, element));
                    quote!(if #keep { #push })
                })
            });
        }
        let set = self.walkable(&walk.domain, wanted);
        let set = self.only_relevant(set, Some(&walk.relevant).filter(|relevant| **relevant != walk.slot.shape));
        let name = self.declare(&walk.slot, set.ty.element().cloned().unwrap_or(Ty::Never), false);
        let (keep, cx) = (self.condition(keep), set.ty.borrows().then(|| quote!(cx,)));
        Code::new(quote!(#set.filter(#cx |#name| #keep)), set.ty)
    }

    fn array(&mut self, walk: &Walk, body: &Node, wanted: Option<&Ty>) -> Code {
        let universe = self.universe(&walk.domain.constant().and_then(values::elements).unwrap_or_default().into());
        let wanted = wanted
            .into_iter()
            .flat_map(Ty::alternatives)
            .find(|ty| matches!(ty, Ty::Array(keys, _) if *keys == universe));
        let cell = wanted
            .map(|ty| ty.cell(0).clone())
            .filter(|ty| ty.fits(&body.shape))
            .unwrap_or_else(|| self.ty(&body.shape));
        let (name, value) = (self.declare(&walk.slot, Ty::clone(&universe.item), false), self.expr_as(body, &cell));
        let ty = Ty::Array(universe, cell.into());
        let rust = self.rust(&ty);
        Code::new(quote!(<#rust>::tabulate(|#name| #value)), ty)
    }

    pub(super) fn image(&mut self, node: &Typed, walks: &[Walk], body: &Node, wanted: Option<&Ty>) -> Code {
        let ty = self.target(wanted, &node.shape);
        let item = ty.element().cloned();
        self.collected(node, ty, Order::Any, |this, push| {
            this.nested(walks, &mut |this| {
                let element = this.expr(body, item.as_ref());
                push(this, element)
            })
        })
    }

    pub(super) fn fold(&mut self, first: &Binding, walk: &Walk, body: &Node, wanted: Option<&Ty>) -> Code {
        let ty = self.target(wanted, &first.slot.shape);
        let (rust, initial) = (self.rust(&ty), self.expr_as(&first.value, &ty));
        let name = self.declare(&first.slot, ty.clone(), false);
        let statements = self.walk(walk, &mut |this, _| {
            let next = this.expr_as(body, &ty);
            quote!(#name = #next;)
        });
        Code::new(quote!({ let mut #name: #rust = #initial; #statements #name }), ty)
    }
}
