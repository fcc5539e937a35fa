//! The rows of a small table, with their actions and their lexer inline, and the stacks in locals.

use proc_macro2::TokenStream;
use quote::quote;

use super::{RowEmitter, Rows};
use crate::emit::methods::Method;

impl RowEmitter<'_> {
    pub(super) fn small(&self) -> Rows {
        let (results_type, results) = self.emitter.results(&TokenStream::new());
        let parse = RowEmitter { accepted: Some(&results), ..*self }.body();
        let validate = RowEmitter { accepted: None, ..*self }.body();
        let input = self.emitter.input.as_ref().map(|_| quote!('input,));
        let stacks = self.emitter.stacks();
        let parameters = quote! {
            __text: __rt::Content<'input>,
            __prefix: __rt::Option<&mut __rt::Prefix<'_, 'input>>,
            __entry: __rt::usize,
            __max_depth: __rt::usize,
        };
        let check_prefix = self.has_prefix.then(|| {
            quote! {
                #[inline]
                fn check_prefix(__entry: __rt::EntryRule, __prefix: &mut __rt::Prefix<'_, '_>) -> __rt::bool {
                    __validate_rows::<true>(__prefix.text, __rt::Some(__prefix), __entry.index, __entry.max_depth).is_ok()
                }
            }
        });
        Rows {
            in_struct: Some(Method::new(
                quote!(fn __parse_rows<#input const __PREFIX: __rt::bool>(&mut self, #parameters) -> __rt::Result<#results_type, __rt::Failure>),
                &quote! {
                    #stacks
                    let mut __buffer = __rt::InlineBuffer::EMPTY;
                    let mut __marks = __rt::Stack::<__rt::usize>::new(&mut __buffer);
                    #parse
                },
            )),
            in_values: None,
            in_language: Some(quote! {
                #[inline]
                fn is_valid(__entry: __rt::EntryRule, __text: __rt::Content<'_>) -> __rt::bool {
                    __validate_rows::<false>(__text, __rt::None, __entry.index, __entry.max_depth).is_ok()
                }
                #check_prefix
            }),
            functions: quote! {
                #[inline]
                fn __validate_rows<'input, const __PREFIX: __rt::bool>(#parameters) -> __rt::Result<(), __rt::Failure> {
                    #validate
                }
            },
        }
    }

    /// The body of a function that reads a text, or with `__PREFIX` a prefix of it.
    fn body(&self) -> TokenStream {
        let locals = self.locals();
        let prefix = self.prefix();
        let rows = self.rows();
        quote! {
            let __prefix = if __PREFIX { __prefix } else { __rt::None };
            let __bytes = __text.bytes;
            let mut __place = __rt::Cursor::new(__RUNTIME, __text, #prefix);
            #locals
            #rows
        }
    }
}
