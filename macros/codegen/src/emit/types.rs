//! The Rust types of values.

use foretoken_ir::signatures::{Type, TypeId};
use proc_macro2::{TokenStream, TokenTree};
use quote::{TokenStreamExt, quote};

use super::Emitter;
use crate::tokens::regrouped;

impl Emitter<'_> {
    pub(super) fn ty(&self, ty: TypeId) -> TokenStream {
        match &self.signatures.types[ty] {
            Type::Unit | Type::Unknown => quote!(()),
            Type::Text => {
                let input = self.input_type();
                quote!(&'input #input)
            }
            Type::Span => quote!(__rt::Range<__rt::usize>),
            Type::Height => quote!(__rt::usize),
            Type::Written(code, arguments) if arguments.is_empty() => {
                self.source.code(*code).clone()
            }
            Type::Written(code, arguments) => {
                self.substitute(self.source.code(*code).clone(), arguments)
            }
            Type::Option(inner) => {
                let inner = self.ty(*inner);
                quote!(__rt::Option<#inner>)
            }
            Type::List(item) => {
                let item = self.ty(*item);
                quote!(__rt::Vec<#item>)
            }
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.ty(part));
                quote!((#(#parts,)*))
            }
        }
    }

    /// Puts the arguments' types in place of a rule's parameters.
    fn substitute(&self, tokens: TokenStream, arguments: &[(String, TypeId)]) -> TokenStream {
        let mut output = TokenStream::new();
        for token in tokens {
            match &token {
                TokenTree::Ident(ident) => match arguments.iter().find(|(name, _)| ident == name) {
                    Some((_, ty)) => output.extend(self.ty(*ty)),
                    None => output.append(token),
                },
                TokenTree::Group(group) => {
                    output.append(regrouped(group, self.substitute(group.stream(), arguments)))
                }
                _ => output.append(token),
            }
        }
        output
    }

    pub(super) fn input_type(&self) -> TokenStream {
        if self.source.grammar.is_bytes { quote!([__rt::u8]) } else { quote!(__rt::str) }
    }

    /// What the lexer gives the actions beside the text.
    pub(super) fn token_type(&self) -> TokenStream {
        self.source.token_type.clone().unwrap_or_else(|| quote!(()))
    }
}
