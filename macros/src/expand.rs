//! The stages of the macro, in order.

use foretoken_analysis::{Analysis, analyze};
use foretoken_syntax::Source;
use proc_macro2::TokenStream;

use crate::emit;

/// The struct, its methods and its actions are emitted after an error too, so
/// that one mistake gives one error and editors keep working in the actions.
pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let source = Source::read(input);
    let mut analysis = analyze(&source.grammar);
    if !source.errors.is_empty() {
        // What the analysis finds in half a grammar is mostly an echo.
        analysis = Analysis { diagnostics: source.errors.clone(), parser: None, ..analysis };
    }
    let mut output = emit::diagnostics(&source, &analysis.diagnostics);
    output.extend(emit::parser(&source, analysis));
    output
}
