//! Declares structs, enums and universes when code first names them.

use itertools::Itertools;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tlac_shapes::{Keys, is_record, is_tuple, tuple_keys};
use tlac_value::Value;

use crate::code::{Code, number};
use crate::ty::{Ty, Universe};
use crate::{Generator, Module, names};

/// How many of its fields or elements a type is named after.
const NAMED_AFTER: usize = 3;

/// A value as part of a name.
fn word(value: &Value) -> String {
    match value {
        Value::String(text) => text.as_str().into(),
        Value::Model(name) => name.as_str().into(),
        Value::Int(number) if *number < 0 => format!("minus {}", number.unsigned_abs()),
        other => other.to_string(),
    }
}

pub fn field_names(keys: &Keys) -> Vec<Ident> {
    names::fields(keys.iter().map(word))
}

fn description(ty: &Ty) -> String {
    match ty {
        Ty::Struct(keys, _) if keys.is_empty() => "empty".into(),
        Ty::Struct(keys, _) if is_record(keys) => keys.iter().rev().take(NAMED_AFTER).map(word).join(" "),
        Ty::Struct(keys, _) | Ty::Array(Universe { items: keys, .. }, _) if is_tuple(keys) => {
            format!("tuple {}", keys.len())
        }
        Ty::Bits(_) | Ty::Set(_) => "set".into(),
        Ty::Seq(_) => "sequence".into(),
        Ty::Enum(_) => "either".into(),
        Ty::Bool => "boolean".into(),
        Ty::Int => "integer".into(),
        Ty::Atom => "atom".into(),
        _ => if ty.is_function() { "function" } else { "scalar" }.into(),
    }
}

pub fn variant_names(variants: &[Ty]) -> Vec<Ident> {
    names::variants(variants.iter().map(description))
}

impl Generator<'_> {
    /// A type as Rust, in a function that has the arena's lifetime `'a`.
    pub(crate) fn rust(&mut self, ty: &Ty) -> TokenStream {
        self.rust_living(ty, &quote!('a))
    }

    pub(crate) fn rust_living(&mut self, ty: &Ty, life: &TokenStream) -> TokenStream {
        let inner = ty.inner().into_iter().map(|inner| self.rust_living(inner, life));
        match ty {
            Ty::Never => quote!(Never),
            Ty::Bool => quote!(bool),
            Ty::Int => quote!(i32),
            Ty::Atom => quote!(Atom),
            Ty::Scalar => quote!(Scalar),
            Ty::Dynamic => quote!(Dynamic<#life>),
            Ty::Set(_) => quote!(Set<#life, #(#inner)*>),
            Ty::Seq(_) => quote!(Seq<#life, #(#inner)*>),
            Ty::Map(..) => quote!(Map<#life, #(#inner),*>),
            Ty::Bits(universe) => {
                let (name, words) = (self.universe_name(universe), number(universe.words()));
                quote!(Bits<#name, #words>)
            }
            Ty::Array(universe, cell) => {
                let (name, cell) = (self.universe_name(universe), self.rust_living(cell, life));
                let length = number(universe.items.len());
                quote!(Array<#name, #cell, #length>)
            }
            Ty::Struct(..) | Ty::Enum(_) => {
                let (name, life) = (self.type_name(ty, None), ty.borrows().then(|| quote!(<#life>)));
                quote!(#name #life)
            }
        }
    }

    /// Names the outermost generated type inside a variable's after the variable.
    pub(crate) fn name_after(&mut self, ty: &Ty, variable: &str) {
        match ty {
            Ty::Struct(..) | Ty::Enum(_) => drop(self.type_name(ty, Some(variable))),
            Ty::Array(_, cell) => self.name_after(cell, variable),
            _ => ty.inner().into_iter().for_each(|inner| self.name_after(inner, &format!("{variable} item"))),
        }
    }

    pub(crate) fn type_name(&mut self, ty: &Ty, hint: Option<&str>) -> Ident {
        if let Some(name) = self.type_names.get(ty) {
            return name.clone();
        }
        let name = self.names.type_name(hint.unwrap_or(&description(ty)));
        self.type_names.insert(ty.clone(), name.clone());
        let whole = self.rust(ty);
        let types = ty.inner().into_iter().map(|inner| self.rust(inner)).collect_vec();
        let item = match ty {
            Ty::Struct(keys, _) => {
                let fields = field_names(keys);
                let keys = keys.iter().filter(|_| is_record(keys)).map(|key| self.atom(key));
                quote! {
                    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
                    pub struct #whole { #(pub #fields: #types,)* }
                    structure!(Data for #whole { #(#fields),* } [#(#keys),*]);
                }
            }
            _ => {
                let variants = variant_names(ty.alternatives());
                let order = self.order_by_length(ty);
                let derived = order.is_none().then(|| quote!(PartialOrd, Ord));
                quote! {
                    #[derive(Clone, Copy, PartialEq, Eq, #derived)]
                    pub enum #whole { #(#variants(#types),)* }
                    alternatives!(Data for #whole { #(#variants),* });
                    #order
                }
            }
        };
        self.add(Module::Types, item);
        name
    }

    /// Sequences of different lengths lie between tables in TLC's order, which a derived order cannot say.
    fn order_by_length(&mut self, ty: &Ty) -> Option<TokenStream> {
        let variants = ty.alternatives();
        (matches!(variants.last(), Some(Ty::Seq(_))) && variants.iter().any(|variant| variant.keys().is_some()))
            .then_some(())?;
        let (whole, names) = (self.rust(ty), variant_names(variants));
        let ranks =
            variants.iter().enumerate().map(|(index, variant)| match (variant, variant.keys(), number(index)) {
                (Ty::Seq(_), _, index) => quote!((1 + inner.len(), 1, #index)),
                (_, Some(keys), index) => {
                    let (length, side) =
                        (number(1 + keys.len()), number(2 * usize::from(*keys > tuple_keys(keys.len()))));
                    quote!((#length, #side, #index))
                }
                (_, None, index) => quote!((0, 0, #index)),
            });
        Some(quote! {
            impl<'a> Ord for #whole {
                fn cmp(&self, other: &Self) -> Ordering {
                    let rank = |value: &Self| -> (usize, u8, u8) {
                        match value { #(Self::#names(inner) => #ranks,)* }
                    };
                    match (self, other) {
                        #((Self::#names(a), Self::#names(b)) => Ord::cmp(a, b),)*
                        _ => rank(self).cmp(&rank(other)),
                    }
                }
            }
            impl<'a> PartialOrd for #whole {
                fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                    Some(Ord::cmp(self, other))
                }
            }
        })
    }

    pub(crate) fn universe_name(&mut self, universe: &Universe) -> Ident {
        if let Some(name) = self.universe_names.get(universe) {
            return name.clone();
        }
        let Universe { items, item } = universe;
        let name = self.names.type_name(&match (&items[..], item.is_scalar()) {
            ([first, .., last], true) => format!("from {} to {}", word(first), word(last)),
            ([only], true) => format!("only {}", word(only)),
            _ => format!("all {}", description(item)),
        });
        self.universe_names.insert(universe.clone(), name.clone());
        let (rust, elements) = (self.rust(item), items.iter().map(|each| self.literal(each, item)).collect_vec());
        let position = self.isolated(|this| this.position_in(&Code::place(quote!(item), Ty::clone(item)), items));
        let position = position.map(|body| quote!(#[inline] fn position(item: #rust) -> Option<usize> { #body }));
        let counted =
            self.counted(items, item).map(|body| quote!(#[inline] fn item(position: usize) -> #rust { #body }));
        let numeric = (**item == Ty::Int).then(|| {
            quote!(
                const NUMERIC: bool = true;
            )
        });
        self.add(
            Module::Types,
            quote! {
                #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
                pub struct #name;
                impl Universe for #name {
                    type Item = #rust;
                    const ITEMS: &'static [#rust] = &[#(#elements),*];
                    #numeric
                    #position
                    #counted
                }
            },
        );
        name
    }

    /// The constant that names an atom.
    pub(crate) fn atom(&mut self, atom: &Value) -> Ident {
        let id = self.atom_id(atom);
        if let Some(name) = self.atom_names.get(&id) {
            return name.clone();
        }
        let (name, literal) = (self.names.constant(&word(atom)), number(id));
        self.add(Module::Constants, quote!(pub const #name: Atom = Atom(#literal);));
        self.atom_names.insert(id, name.clone());
        name
    }

    pub(crate) fn atom_id(&self, atom: &Value) -> usize {
        self.atoms.binary_search(atom).expect("every atom of the program is numbered")
    }

    /// Implements `Comparable` or `Symmetric` for the generated types in a type.
    pub(crate) fn implement(&mut self, name: &'static str, ty: &Ty) {
        if !self.implemented.insert((name, ty.clone())) {
            return;
        }
        ty.inner().into_iter().for_each(|inner| self.implement(name, inner));
        let (comparable, name) = (name == "Comparable", quote::format_ident!("{name}"));
        let item = match ty {
            Ty::Struct(keys, _) => {
                let (whole, fields, length) = (self.rust(ty), field_names(keys), number(keys.len()));
                let outline =
                    if is_record(keys) { quote!(Outline::Record(#length)) } else { quote!(Outline::Function(#length)) };
                let outline = comparable.then_some(outline);
                quote!(structure!(#name for #whole { #(#fields),* } #outline);)
            }
            Ty::Enum(variants) => {
                let (whole, names) = (self.rust(ty), variant_names(variants));
                let tags = (0..variants.len()).map(number).map(|tag| (!comparable).then(|| quote!(= #tag)));
                quote!(alternatives!(#name for #whole { #(#names #tags),* });)
            }
            _ => return,
        };
        self.add(Module::Types, item);
    }
}
