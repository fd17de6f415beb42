//! Testing what kind of value something is.

use itertools::Itertools;
use quote::{ToTokens, quote};
use tlac_shapes::{Kind, Node, Typed, is_tuple, values};

use crate::Generator;
use crate::code::{Code, number};
use crate::ty::Ty;

impl Generator<'_> {
    pub(super) fn expect(&mut self, node: &Typed, kind: &Kind, operand: &Node) -> Code {
        let wanted = match kind {
            Kind::Boolean => "a Boolean",
            Kind::Integer => "an integer",
            Kind::String => "a string",
            Kind::ModelValue => "a model value",
            Kind::Set => "a set",
            Kind::Function | Kind::Domain(_) => "a function",
            Kind::Sequence => "a sequence",
        };
        let (code, site) = (self.expr(operand, None), self.site(node.span));
        self.reusing(code, |this, code| {
            let matches = this.is_kind(code, kind);
            Code::new(quote!(if #matches { #code } else { cx.expected(#site, #wanted, &{ #code }) }), code.ty.clone())
        })
    }

    /// Whether a place is of a kind.
    pub(crate) fn is_kind(&mut self, code: &Code, kind: &Kind) -> Code {
        let known = |truth: bool| quote!(#truth);
        Code::boolean(match (&code.ty, kind) {
            (Ty::Dynamic, _) => return self.is_dynamic_kind(code, kind),
            (Ty::Enum(_), _) => self.match_variants(code, &known(false), |this, _, inner| {
                Some(this.is_kind(&inner, kind).into_token_stream()).filter(|arm| arm.to_string() != "(false)")
            }),
            (Ty::Scalar, Kind::Boolean) => quote!(#code.is_bool()),
            (Ty::Scalar, Kind::Integer) => quote!(#code.is_int()),
            (Ty::Scalar, Kind::String | Kind::ModelValue) => {
                let matches = self.is_kind(&Code::place(quote!(#code.to_atom()), Ty::Atom), kind);
                quote!(#code.is_atom() && #matches)
            }
            (Ty::Atom, Kind::String | Kind::ModelValue) => {
                let ids = self.atoms.iter().positions(|atom| kind.has_atom(atom)).map(|id| (id, id));
                let runs = ids.coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
                let runs =
                    runs.map(|(first, last)| (number(first), number(last))).map(|(first, last)| quote!(#first..=#last));
                let runs = runs.collect_vec();
                if runs.is_empty() { known(false) } else { quote!(match #code.0 { #(#runs)|* => true, _ => false }) }
            }
            (Ty::Bool, Kind::Boolean) | (Ty::Int, Kind::Integer) | (Ty::Bits(_) | Ty::Set(_), Kind::Set) => known(true),
            (Ty::Seq(_) | Ty::Map(..), Kind::Function) | (Ty::Seq(_), Kind::Sequence) => known(true),
            (Ty::Seq(_), Kind::Domain(keys)) if is_tuple(keys) => {
                let length = number(keys.len());
                quote!(#code.len() == #length)
            }
            (Ty::Map(key, _), Kind::Sequence) => {
                let (key_name, index) = (self.names.local("key"), self.names.local("index"));
                let key = self.try_convert(Code::place(quote!(#key_name), Ty::clone(key)), &Ty::Int);
                quote!(#code.keys.iter().zip(1..).all(|(#key_name, #index)| #key == Some(#index)))
            }
            (Ty::Map(key, _), Kind::Domain(keys)) if keys.iter().all(|each| key.holds(each)) => {
                let keys = self.constant(&values::set(keys.to_vec()), &Ty::Set(key.clone()));
                quote!(#code.keys == #keys)
            }
            (ty, _) => known(ty.keys().is_some_and(|keys| kind.has_domain(keys))),
        })
    }

    fn is_dynamic_kind(&mut self, code: &Code, kind: &Kind) -> Code {
        Code::boolean(match kind {
            Kind::Boolean => quote!(#code.0.as_bool().is_ok()),
            Kind::Integer => quote!(#code.0.as_int().is_ok()),
            Kind::String => quote!(#code.0.as_str().is_ok()),
            Kind::ModelValue => quote!(#code.is_untyped_model_value()),
            Kind::Set => quote!(#code.0.is_set()),
            Kind::Function => quote!(#code.0.is_function()),
            Kind::Sequence => quote!(#code.0.as_sequence().is_ok()),
            Kind::Domain(keys) => {
                let keys = self.constant(&values::set(keys.to_vec()), &Ty::Dynamic);
                quote!(#code.has_domain(#keys))
            }
        })
    }
}
