//! Diagnostics, in the ways that stable Rust allows.

use foretoken_model as model;
use foretoken_model::diagnostic::Diagnostic;
use foretoken_syntax::Source;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

pub(crate) fn diagnostics(source: &Source, diagnostics: &[Diagnostic]) -> TokenStream {
    let mut output = TokenStream::new();
    for diagnostic in diagnostics {
        if diagnostic.is_error() {
            output.extend(error(source, diagnostic.span, &diagnostic.message()));
            // One error has one place, so a second place takes a second error.
            if let Some((span, label)) = &diagnostic.related {
                output.extend(error(source, *span, &format!("… {label}")));
            }
        } else {
            output.extend(warning(source, diagnostic));
        }
    }
    output
}

/// rustc underlines a macro call from its first token to its last.
fn error(source: &Source, span: model::Span, message: &str) -> TokenStream {
    let (first, last) = source.spans(span);
    let path = quote_spanned!(first=> ::core::compile_error!);
    quote_spanned!(last=> #path { #message })
}

/// A macro has no way to warn but to use something deprecated.
fn warning(source: &Source, diagnostic: &Diagnostic) -> TokenStream {
    let name = Ident::new("grammar_warning", source.spans(diagnostic.span).0);
    let message = diagnostic.message();
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const grammar_warning: () = ();
            #name
        };
    }
}
