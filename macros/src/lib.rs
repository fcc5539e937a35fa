//! The `grammar!` macro. Depend on `foretoken`, which re-exports and documents it.
//!
//! The work is in plain libraries, since cargo can start on one of those before
//! its dependencies are fully built, which it cannot for a macro.

#![forbid(unsafe_code)]

/// Turns a grammar into a parser, or into errors that explain its conflicts.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    foretoken_codegen::expand(input.into(), foretoken_analysis::parser).into()
}

/// Declares tokens and rules that grammars can `use`.
#[proc_macro]
pub fn rules(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    foretoken_codegen::expand_rules(input.into(), foretoken_analysis::parser).into()
}

/// Goes on with one of the other two, once rustc has answered a question for it.
#[doc(hidden)]
#[proc_macro]
pub fn __resume(state: proc_macro::TokenStream) -> proc_macro::TokenStream {
    foretoken_codegen::resume(state.into(), foretoken_analysis::parser).into()
}

/// A module whose docs are a page of Foretoken's own manual.
#[doc(hidden)]
#[proc_macro]
pub fn __manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    foretoken_codegen::manual_page(name.into()).into()
}
