//! Declares a public struct or enum, with its conversions.

use itertools::Itertools;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use tlac_codegen::{fields, variants};
use tlac_monitor::key_text;
use tlac_value::Value;

use super::doc;
use super::types::{Alternative, Record, tokens};

/// A struct for a lone record, and otherwise an enum. `place` is where it first occurs.
pub fn declaration(name: &Ident, alternatives: &[Alternative], place: &str) -> TokenStream {
    let is_copy = alternatives.iter().all(|alternative| matches!(alternative, Alternative::Atom(_)));
    let (doc, copy) = (doc(format!("Values of `{place}`.")), is_copy.then(|| quote!(Copy,)));
    let (item, cases, extras) = match alternatives {
        [Alternative::Record(record)] => {
            let members = members(record, &quote!(pub));
            (quote!(struct #name { #members }), vec![record_case(quote!(Self), record)], None)
        }
        _ => {
            let names = variants(alternatives.iter().map(variant_name));
            let declared = alternatives.iter().zip(&names).map(|(alternative, name)| variant(alternative, name));
            let cases = alternatives.iter().zip(&names).map(|(alternative, name)| case(alternative, name)).collect();
            (quote!(enum #name { #(#declared,)* }), cases, is_copy.then(|| names_and_texts(name, alternatives, &names)))
        }
    };
    let (writes, reads): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    quote! {
        #doc
        #[derive(Clone, #copy Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub #item

        #extras

        impl rt::Term for #name {
            #[inline]
            fn to_raw(&self, symbols: &rt::Symbols) -> rt::Raw {
                match self { #(#writes,)* }
            }

            fn from_raw(raw: &rt::Raw) -> Option<Self> {
                #(#reads)*
                None
            }
        }
    }
}

/// `ALL` and `Display`, for an enum of strings and model values.
fn names_and_texts(name: &Ident, alternatives: &[Alternative], variants: &[Ident]) -> TokenStream {
    let (texts, count) = (alternatives.iter().map(variant_name), Literal::usize_unsuffixed(variants.len()));
    quote! {
        impl #name {
            /// Every value, in order.
            pub const ALL: [Self; #count] = [#(Self::#variants),*];
        }

        /// Its text in the spec, as a log spells it.
        impl rt::fmt::Display for #name {
            fn fmt(&self, out: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result {
                out.pad(match self { #(Self::#variants => #texts,)* })
            }
        }
    }
}

fn variant_name(alternative: &Alternative) -> String {
    match alternative {
        Alternative::Atom(atom) => key_text(atom).into_owned(),
        Alternative::Record(Record { tag: Some((_, tag)), .. }) => key_text(tag).into_owned(),
        Alternative::Record(record) => record.fields.iter().map(|(key, _)| key_text(key)).join(" "),
        Alternative::Plain(name, _) => (*name).to_owned(),
    }
}

fn variant(alternative: &Alternative, name: &Ident) -> TokenStream {
    let (text, contents) = match alternative {
        Alternative::Atom(atom) => (format!("`{atom}`"), quote!()),
        Alternative::Record(record) => {
            let members = members(record, &quote!());
            let tag = record.tag.as_ref().map(|(key, tag)| format!(" whose `{}` is `{tag}`", key_text(key)));
            (
                format!("A record{}.", tag.unwrap_or_default()),
                if members.is_empty() { members } else { quote!({ #members }) },
            )
        }
        Alternative::Plain(_, ty) => {
            let ty = tokens(ty);
            ("A value of this type.".to_owned(), quote!((#ty)))
        }
    };
    let doc = doc(text);
    quote!(#doc #name #contents)
}

fn field_names(record: &Record) -> Vec<Ident> {
    fields(record.fields.iter().map(|(key, _)| key_text(key)))
}

fn members(record: &Record, visibility: &TokenStream) -> TokenStream {
    let docs = record.fields.iter().map(|(key, _)| doc(format!("The field `{}`.", key_text(key))));
    let (names, types) = (field_names(record), record.fields.iter().map(|(_, ty)| tokens(ty)));
    quote!(#(#docs #visibility #names: #types,)*)
}

/// An arm of `to_raw`, and a statement of `from_raw` that returns if the value is this alternative.
fn case(alternative: &Alternative, name: &Ident) -> (TokenStream, TokenStream) {
    match alternative {
        Alternative::Atom(atom) => {
            let (raw, text) = (raw_atom(atom), key_text(atom));
            let test = if matches!(atom, Value::Model(_)) { quote!(is_model_value) } else { quote!(is_string) };
            (quote!(Self::#name => #raw), quote!(if rt::#test(raw, #text) { return Some(Self::#name); }))
        }
        Alternative::Record(record) => record_case(quote!(Self::#name), record),
        Alternative::Plain(..) => (
            quote!(Self::#name(inner) => rt::Term::to_raw(inner, symbols)),
            quote!(if let Some(inner) = rt::Term::from_raw(raw) { return Some(Self::#name(inner)); }),
        ),
    }
}

fn record_case(path: TokenStream, record: &Record) -> (TokenStream, TokenStream) {
    let (names, locals) =
        (field_names(record), (0..record.fields.len()).map(|at| format_ident!("f{at}")).collect_vec());
    let fields = record.fields.iter().zip(&locals);
    let fields = fields.map(|((key, _), local)| (key, quote!(#local), quote!(rt::Term::to_raw(#local, symbols))));
    let tag = record.tag.iter().map(|(key, tag)| (key, quote!(_), raw_atom(tag)));
    let (keys, patterns, values): (Vec<_>, Vec<_>, Vec<_>) =
        fields.chain(tag).sorted_by_key(|field| field.0).multiunzip();
    let (raw_keys, texts) = (keys.iter().map(|key| raw_atom(key)), keys.iter().map(|key| key_text(key)));
    let write = quote!(#path { #(#names: #locals),* } => rt::record(vec![#((#raw_keys, #values)),*]));
    let read = quote! {
        if let Some([#(#patterns),*]) = rt::fields(raw, [#(#texts),*]) {
            return Some(#path { #(#names: rt::Term::from_raw(#locals)?),* });
        }
    };
    (write, read)
}

/// An expression for a string or model value, which needs no lookup if the model ranks it.
fn raw_atom(atom: &Value) -> TokenStream {
    let (rank, text) = match atom {
        Value::Model(name) => (name.rank(), name.as_str()),
        Value::String(text) => (text.rank(), text.as_str()),
        _ => unreachable!("an atom is a string or a model value"),
    };
    match (atom, rank.map(Literal::usize_unsuffixed)) {
        (Value::Model(_), Some(rank)) => quote!(rt::model_value_at(symbols, #rank)),
        (Value::Model(_), None) => quote!(symbols.model_value(#text)),
        (_, Some(rank)) => quote!(rt::string_at(symbols, #rank)),
        (_, None) => quote!(symbols.string(#text)),
    }
}
