//! The state: its struct, its bytes, and what happens to each one that an action finds.

mod checks;
mod emit;
pub mod layout;
pub mod packing;

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;

use crate::{Generator, Module};

/// A bit for each of these variables; those past the 63rd share the last.
pub fn changed_mask(variables: impl IntoIterator<Item = usize>) -> u64 {
    variables.into_iter().fold(0, |mask, variable| mask | 1 << variable.min(63))
}

impl Generator<'_> {
    pub(crate) fn state_type(&mut self) -> TokenStream {
        let borrows = self.program.variables.iter().any(|shape| self.ty(shape).borrows());
        if borrows { quote!(State<'a>) } else { quote!(State) }
    }

    pub(crate) fn declare_state(&mut self) {
        for (shape, variable) in self.program.variables.iter().zip(&self.model.variables) {
            let ty = self.ty(shape);
            self.name_after(&ty, &variable.name);
        }
        let types = self.program.variables.iter().map(|shape| {
            let ty = self.ty(shape);
            self.rust(&ty)
        });
        let (types, state, fields) = (types.collect_vec(), self.state_type(), self.variables.clone());
        let item = quote! {
            /// The spec's variables.
            #[derive(Clone, Copy)]
            pub struct #state { #(pub #fields: #types,)* }

            pub fn to_values<'a>(cx: &Context<'a>, state: &#state) -> Vec<Value> {
                cx.values(&[#(&state.#fields),*])
            }

            pub fn export_state<'a>(cx: &Context<'a>, state: &#state, out: &mut Vec<u8>) {
                #(state.#fields.export(cx, out);)*
            }
            pub fn from_values<'a>(cx: &Context<'a>, values: &[Value]) -> Option<#state> {
                let mut values = values.iter();
                Some(State { #(#fields: Data::from_value(values.next()?, cx)?),* })
            }
        };
        self.add(Module::Root, item);
    }

    /// Comes last, when it is known which operators keep their value with the state.
    pub(crate) fn declare_frame(&mut self) {
        let (state, (kept, types)): (_, (Vec<_>, Vec<_>)) = (self.state_type(), self.kept.iter().cloned().unzip());
        let item = quote! {
            /// A state, and the values that operators have been found to have in it.
            pub struct Frame<'a> {
                pub state: #state,
                #(pub #kept: Cell<Option<#types>>,)*
                arena: PhantomData<&'a ()>,
            }

            impl<'a> Frame<'a> {
                #[inline(always)]
                pub fn new(state: #state) -> Self {
                    Self { state, #(#kept: Cell::new(None),)* arena: PhantomData }
                }
            }
        };
        self.add(Module::Root, item);
    }
}
