//! The Rust types of values.
//!
//! Each type that the user wrote gets an alias, and the rest of the code names that. A mistake in it is
//! then reported once, in a place where `'input` is the lifetime that rustc suggests.

use foretoken_ir::signatures::{Type, TypeId, UNIT, UNKNOWN};
use foretoken_model::Code;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, format_ident, quote};
use syn::{ConstParam, GenericParam, Generics, parse_quote};

use super::Emitter;
use crate::tokens::{flattened, is_word, mark, regrouped, trees};

/// The types that a rule's parameters stand for.
type Arguments<'a> = &'a [(String, TypeId)];

impl Emitter<'_> {
    pub(super) fn ty(&self, ty: TypeId) -> TokenStream {
        self.spell(ty, &|code, arguments| self.by_alias(code, arguments))
    }

    /// The same without aliases.
    pub(super) fn written_out(&self, ty: TypeId) -> TokenStream {
        self.spell(ty, &|code, arguments| {
            self.substitute(self.source.code(code).clone(), arguments)
        })
    }

    fn spell(
        &self,
        ty: TypeId,
        written: &dyn Fn(Code, Arguments<'_>) -> TokenStream,
    ) -> TokenStream {
        match &self.signatures.types[ty] {
            Type::Unit => quote!(()),
            // Only editors see it, and they say nothing of a value whose type they cannot find.
            Type::Unknown => quote!(__Unknown),
            Type::Text => {
                let input = self.input_type();
                quote!(&'input #input)
            }
            Type::Span => quote!(__rt::Range<__rt::usize>),
            Type::Height => quote!(__rt::usize),
            Type::Written(code, arguments) => written(*code, arguments),
            Type::Option(inner) => {
                let inner = self.spell(*inner, written);
                quote!(__rt::Option<#inner>)
            }
            Type::List(item) => {
                let item = self.spell(*item, written);
                quote!(__rt::Vec<#item>)
            }
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.spell(part, written));
                quote!((#(#parts,)*))
            }
        }
    }

    /// The type of an entry rule. After an error, that may be unknown.
    pub(super) fn entry_type(&self, entry: usize) -> TokenStream {
        let (_, ty) = self.signatures.entries[entry];
        self.ty(if ty == UNKNOWN { UNIT } else { ty })
    }

    /// An alias for each type in the grammar.
    pub(super) fn aliases(&self) -> TokenStream {
        let grammar = &self.source.grammar;
        let of_rules = grammar.rules.iter().filter_map(|rule| {
            let ty = rule.ty.as_ref()?;
            let names = rule.parameters.iter().map(|parameter| parameter.text.as_str());
            self.alias(ty.code, &names.filter(|name| ty.mentions(name)).collect::<Vec<_>>())
        });
        let of_tokens = grammar.tokens.iter().filter_map(|token| Some(token.value.as_ref()?.code));
        let others =
            of_tokens.chain(self.source.token_type).filter_map(|code| self.alias(code, &[]));
        of_rules.chain(others).collect()
    }

    fn alias(&self, code: Code, rule_parameters: &[&str]) -> Option<TokenStream> {
        let name = alias_name(code);
        let generics = self.alias_generics(code, rule_parameters)?;
        let ty = self.source.code(code);
        let rule_parameters = rule_parameters.iter().map(|name| format_ident!("{name}"));
        let parameters = &generics.params;
        Some(
            quote!(#[allow(clippy::type_complexity)] type #name<#parameters #(, #rule_parameters)*> = #ty;),
        )
    }

    fn by_alias(&self, code: Code, arguments: Arguments<'_>) -> TokenStream {
        let rule_parameters: Vec<_> = arguments.iter().map(|(name, _)| name.as_str()).collect();
        let Some(generics) = self.alias_generics(code, &rule_parameters) else {
            return self.substitute(self.source.code(code).clone(), arguments);
        };
        let name = alias_name(code);
        let of_struct = generics.params.iter().map(parameter_name);
        let of_rule = arguments.iter().map(|&(_, ty)| self.ty(ty));
        quote!(#name<#(#of_struct),* #(, #of_rule)*>)
    }

    /// `'input`, and the struct's parameters that a type mentions, without their bounds.
    ///
    /// `None` if the type needs the struct's `impl` around it, as `Self` and `T::Item` do, and as a macro may.
    fn alias_generics(&self, code: Code, rule_parameters: &[&str]) -> Option<Generics> {
        let tokens = flattened(self.source.code(code).clone());
        let is_macro_or_self =
            |token| mark(Some(token)) == Some('!') || is_word(Some(token), "Self");
        if tokens.is_empty() || tokens.iter().any(is_macro_or_self) {
            return None;
        }
        let is_in_a_path = |name: &str| {
            tokens.windows(2).any(|pair| match (mark(pair.first()), mark(pair.last())) {
                (_, Some(':' | '=')) => is_word(pair.first(), name),
                (Some(':'), _) => is_word(pair.last(), name),
                _ => false,
            })
        };
        if rule_parameters.iter().any(|name| is_in_a_path(name)) {
            return None;
        }
        let mut generics: Generics = parse_quote!(<'input>);
        for parameter in &self.item.generics.params {
            let name = parameter_name(parameter);
            let word = trees(name.clone()).pop()?.to_string();
            let is_lifetime = matches!(parameter, GenericParam::Lifetime(_));
            let is_mention = |(index, token)| {
                is_word(Some(token), &word)
                    && is_lifetime == (mark(tokens[..index].last()) == Some('\''))
            };
            if word == "input"
                || rule_parameters.contains(&word.as_str())
                || !tokens.iter().enumerate().any(is_mention)
            {
                continue;
            }
            generics.params.push(match parameter {
                _ if !is_lifetime && is_in_a_path(&word) => return None,
                GenericParam::Const(ConstParam { ty, .. }) => parse_quote!(const #name: #ty),
                _ => parse_quote!(#name),
            });
        }
        Some(generics)
    }

    /// Puts the arguments' types in place of a rule's parameters.
    fn substitute(&self, tokens: TokenStream, arguments: Arguments<'_>) -> TokenStream {
        let mut output = TokenStream::new();
        for token in tokens {
            match &token {
                TokenTree::Ident(ident) => match arguments.iter().find(|(name, _)| ident == name) {
                    Some((_, ty)) => output.extend(self.written_out(*ty)),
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
        self.source.token_type.map_or_else(|| quote!(()), |code| self.by_alias(code, &[]))
    }
}

fn alias_name(code: Code) -> Ident {
    format_ident!("__Type{}", code.0)
}

fn parameter_name(parameter: &GenericParam) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
        GenericParam::Type(parameter) => parameter.ident.to_token_stream(),
        GenericParam::Const(parameter) => parameter.ident.to_token_stream(),
    }
}
