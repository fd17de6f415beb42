//! The `tla!` macro: a thin shell over the compiler. It is documented where the crate `tlac` exports it.

mod expand;
mod input;

use proc_macro::TokenStream;

/// What the compiler's recursive passes need. Only the part that they touch takes memory.
const STACK_BYTES: usize = 1 << 30;

#[allow(missing_docs, reason = "a comment here would be appended to that of the export")]
#[proc_macro]
pub fn tla(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as input::Input);
    // Not on another thread, where tokens cannot be made.
    stacker::grow(STACK_BYTES, || expand::expand(&input)).into()
}
