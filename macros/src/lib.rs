//! The `grammar!` macro. Depend on `foretoken`, which re-exports and documents it.

#![forbid(unsafe_code)]

mod emit;
mod expand;

/// Turns a grammar into a parser, or into errors that explain its conflicts.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}
