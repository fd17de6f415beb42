//! The code of a monitor: that of a checker, and access to single variables.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use tlac_engine::Description;
use tlac_ir::Model;
use tlac_shapes::Program;
use tlac_source::{Diagnostic, Sources};

use crate::code::number;
use crate::{Module, generator, inline};

/// Like [`generate_inline`](crate::generate_inline), for a model that is specialised already. The monitor's
/// `tlac_engine::Model` is given by `monitored::model()`.
pub fn generate_monitored(
    model: &Model,
    program: &Program,
    sources: &Sources,
    description: Description,
) -> Result<TokenStream, Diagnostic> {
    let mut generator = generator(model, program, sources)?;
    let fields = &generator.variables;
    let positions = (0..fields.len()).map(number).collect_vec();
    let item = quote! {
        pub mod monitored {
            use super::*;

            /// The model, ready to be compared with a log.
            pub fn model() -> Checker {
                let access = Access {
                    value_of: |cx, state, variable| {
                        let state = load(cx, state).state;
                        match variable {
                            #(#positions => state.#fields.to_value(cx),)*
                            _ => outside_shape(),
                        }
                    },
                    has_values: |cx, state, values| {
                        let state = load(cx, state).state;
                        true #(&& cx.is_as_logged(&state.#fields, &values[#positions]))*
                    },
                };
                Checker(Code { access: Some(access), ..super::model().0 })
            }
        }
    };
    generator.add(Module::Root, item);
    Ok(inline(&generator.modules(description)?))
}
