//! The rows of a small table, with their actions and their lexer inline, and the stacks in locals.

use proc_macro2::TokenStream;
use quote::quote;

use super::{RowEmitter, Rows, can_read_prefix};

impl RowEmitter<'_> {
    pub(super) fn small(&self) -> Rows {
        let (results_type, results) = self.emitter.results(&TokenStream::new());
        let parser = RowEmitter {
            accepted: Some(&results),
            has_prefix: can_read_prefix(self.tables),
            ..*self
        };
        let (parse, validate) = (parser.body(), Self { accepted: None, ..*self }.body());
        let (input, stacks) =
            (self.emitter.input.as_ref().map(|_| quote!('input,)), self.emitter.stacks());
        let in_struct = quote! {
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn __parse_rows<#input const __PREFIX: __rt::bool>(&mut self, __text: __rt::Content<'input>, __prefix: __rt::Option<&mut __rt::Prefix<'_, 'input>>, __entry: __rt::usize, __max_depth: __rt::usize) -> __rt::Result<#results_type, __rt::Failure> {
                let mut __prefix = if __PREFIX { __prefix } else { __rt::None };
                #stacks
                let mut __buffer = __rt::InlineBuffer::EMPTY;
                let mut __marks = __rt::Stack::<__rt::usize>::new(&mut __buffer);
                #parse
            }
        };
        let in_language = quote! {
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn is_valid(__entry: __rt::TextEntry, __text: __rt::Content<'_>) -> __rt::bool {
                #[inline]
                fn __run(__text: __rt::Content<'_>, __entry: __rt::usize, __max_depth: __rt::usize) -> __rt::Result<(), __rt::Failure> {
                    #validate
                }
                __run(__text, __entry.entry, __entry.max_depth).is_ok()
            }
        };
        Rows { in_struct: Some(in_struct), in_language: Some(in_language), ..Rows::default() }
    }

    /// The body of a function that reads a text.
    fn body(&self) -> TokenStream {
        let (locals, prefix, rows) = (self.locals(), self.prefix(), self.rows());
        quote! {
            let mut __bytes = __text.bytes;
            let mut __place = __rt::Cursor::new(__TABLES, __text, #prefix);
            #locals
            #rows
        }
    }
}
