//! Pieces of Rust with their types.

use proc_macro2::{Delimiter, Group, Literal, TokenStream};
use quote::{ToTokens, quote};
use tlac_shapes::Shape;

use crate::Generator;
use crate::declare::{field_names, variant_names};
use crate::ty::Ty;

/// A Rust expression.
#[derive(Clone)]
pub struct Code {
    tokens: TokenStream,
    pub ty: Ty,
    /// Whether it is as cheap to repeat as to name.
    pub is_place: bool,
}

impl Code {
    pub fn new(tokens: TokenStream, ty: Ty) -> Self {
        Self { tokens, ty, is_place: false }
    }

    pub fn place(tokens: TokenStream, ty: Ty) -> Self {
        Self { tokens, ty, is_place: true }
    }

    pub fn boolean(tokens: TokenStream) -> Self {
        Self::new(tokens, Ty::Bool)
    }

    /// The value at a position of a struct or array.
    pub fn cell(&self, position: usize) -> Self {
        let tokens = match &self.ty {
            Ty::Struct(keys, _) => {
                let field = &field_names(keys)[position];
                quote!(#self.#field)
            }
            _ => {
                let position = number(position);
                quote!(#self.0[#position])
            }
        };
        Self { tokens, ty: self.ty.cell(position).clone(), is_place: self.is_place }
    }
}

impl ToTokens for Code {
    /// Parentheses keep it one operand; printing drops those that are not needed.
    fn to_tokens(&self, tokens: &mut TokenStream) {
        Group::new(Delimiter::Parenthesis, self.tokens.clone()).to_tokens(tokens);
    }
}

/// Makes an expression one operand.
pub fn operand(tokens: TokenStream) -> Code {
    Code::new(tokens, Ty::Never)
}

pub fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

pub fn integer(integer: i64) -> Code {
    let (sign, size) = ((integer < 0).then(|| quote!(-)), Literal::u64_unsuffixed(integer.unsigned_abs()));
    Code::place(quote!(#sign #size), Ty::Int)
}

pub fn hex(word: u64) -> Literal {
    format!("{word:#x}").parse().unwrap_or_else(|_| Literal::u64_unsuffixed(word))
}

impl Generator<'_> {
    /// Names a value unless it is a place: the statement that does so, and the name.
    pub(crate) fn named(&mut self, name: &str, code: Code) -> (TokenStream, Code) {
        if code.is_place {
            return (TokenStream::new(), code);
        }
        let name = self.names.local(name);
        (quote!(let #name = #code;), Code::place(quote!(#name), code.ty))
    }

    /// An expression that may repeat a value, which is evaluated once.
    pub(crate) fn reusing(&mut self, code: Code, body: impl FnOnce(&mut Self, &Code) -> Code) -> Code {
        let (statement, place) = self.named("operand", code);
        let body = body(self, &place);
        if statement.is_empty() { body } else { Code::new(quote!({ #statement #body }), body.ty) }
    }

    /// A struct or array from its values.
    pub(crate) fn assemble(&mut self, ty: &Ty, cells: &[Code]) -> Code {
        let tokens = match ty {
            Ty::Struct(keys, _) => {
                let (name, fields) = (self.type_name(ty, None), field_names(keys));
                quote!(#name { #(#fields: #cells),* })
            }
            _ => {
                let array = self.path(ty);
                quote!(#array::new([#(#cells),*]))
            }
        };
        Code::new(tokens, ty.clone())
    }

    /// A type, for calling its associated functions.
    pub(crate) fn path(&mut self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Array(universe, _) => {
                let universe = self.universe_name(universe);
                quote!(Array::<#universe, _, _>)
            }
            Ty::Bits(universe) => {
                let (name, words) = (self.universe_name(universe), number(universe.words()));
                quote!(Bits::<#name, #words>)
            }
            _ => {
                let rust = self.rust_living(ty, &quote!('_));
                quote!(<#rust>)
            }
        }
    }

    /// The path of an enum's variant.
    pub(crate) fn variant(&mut self, ty: &Ty, index: usize) -> TokenStream {
        let (name, variant) = (self.type_name(ty, None), variant_names(ty.alternatives()).swap_remove(index));
        quote!(#name::#variant)
    }

    /// A `match` on an enum; `arm` gives nothing for the variants that go to `otherwise`.
    pub(crate) fn match_variants(
        &mut self,
        code: &Code,
        otherwise: &TokenStream,
        mut arm: impl FnMut(&mut Self, usize, Code) -> Option<TokenStream>,
    ) -> TokenStream {
        let inner = self.names.local("inner");
        let mut arms = Vec::new();
        for (index, variant) in code.ty.alternatives().iter().enumerate() {
            if let Some(body) = arm(self, index, Code::place(quote!(#inner), variant.clone())) {
                let path = self.variant(&code.ty, index);
                arms.push(quote!(#path(#inner) => #body,));
            }
        }
        let rest = (arms.len() < code.ty.alternatives().len()).then(|| quote!(_ => #otherwise,));
        quote!(match #code { #(#arms)* #rest })
    }

    /// A case for each variant that a value of a shape may be, converted to one type.
    pub(crate) fn cases(
        &mut self,
        code: Code,
        shape: &Shape,
        ty: &Ty,
        mut case: impl FnMut(&mut Self, Code) -> Code,
    ) -> Code {
        let mut converted = |this: &mut Self, code| {
            let result = case(this, code);
            this.convert(result, ty)
        };
        if !matches!(code.ty, Ty::Enum(_)) {
            return converted(self, code);
        }
        let tokens = self.match_variants(&code, &quote!(outside_shape()), |this, _, inner| {
            inner.ty.overlaps(shape).then(|| converted(this, inner).into_token_stream())
        });
        Code::new(tokens, ty.clone())
    }
}
