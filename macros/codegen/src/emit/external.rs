//! Telling `extern` tokens apart, and taking their values.
//!
//! Each pattern is matched twice. The first match sees a borrowed token, and
//! finds its terminal. The second owns the token, and runs only if the value is needed.

use foretoken_core::format::TerminalId;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{TokenStreamExt, format_ident, quote, quote_spanned};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};

use super::bodies::as_generated;
use super::functions::receiver;
use super::methods::Method;
use super::{Emitter, number, quiet_clippy};
use crate::tokens::{flattened, generated_at, is_word, mark, regrouped, stream, trees};

pub(super) fn extractor_name(terminal: TerminalId) -> Ident {
    format_ident!("__token_{}", terminal.0)
}

impl Emitter<'_> {
    pub(super) fn external_tokens(&self) -> Option<TokenStream> {
        let token = self.source.token_type.map(|_| self.token_type())?;
        let mut declared: Vec<_> =
            self.terminals.declarations.iter().zip(&self.source.tokens).collect();
        declared.retain(|(_, syntax)| !syntax.pattern.is_empty());
        let arms = declared.iter().map(|((terminal, _), syntax)| {
            let pattern = borrowing_pattern(&syntax.pattern);
            let terminal = number(*terminal);
            let bindings = bindings(split_guard(&syntax.pattern).0);
            quote!(#pattern => { #(let _ = #bindings;)* #terminal })
        });

        let extractors = declared.iter().map(|((terminal, _), syntax)| {
            let name = extractor_name(*terminal);
            let input = &self.input;
            let block = self.source.code(syntax.value?);
            let receiver = receiver(block);
            let ty = self.ty(self.signatures.terminals[*terminal]);
            // The guard held in the first match, and may be all that uses a binding.
            let (pattern, guard) = split_guard(&syntax.pattern);
            let mut guarded = bindings(pattern.clone());
            guarded.retain(|name| {
                flattened(guard.clone()).iter().any(|token| is_word(Some(token), &name.to_string()))
            });
            let (own_values, texts) = self.soft_values(*terminal, &pattern, &receiver);
            let block = as_generated(block.clone());
            let parameter = quote!(__token: __rt::Option<#token>);
            Some(Method {
                declaration: quote!(fn #name #input(&mut self, #parameter) -> #ty),
                definition: quote! {
                    #[inline]
                    fn #name #input(&mut #receiver, #parameter) -> #ty {
                        #own_values
                        let __rt::Some(#pattern) = __token else { #texts ::core::unreachable!() };
                        #(let _ = #guarded;)*
                        #block
                    }
                },
            })
        });
        let extractors: Vec<_> = extractors.flatten().collect();
        let (declaration, extractors) =
            self.hidden_methods(&format_ident!("__Tokens"), &extractors);
        let quiet = quiet_clippy();
        let header = self.impl_with_input(&quote!(__rt::Classify<#token>));
        let unknown = number(TerminalId::INVALID);
        Some(quote! {
            #quiet
            #[doc(hidden)]
            #header {
                #[inline]
                fn terminal(__token: &#token) -> __rt::TerminalId {
                    __rt::TerminalId(match (::core::slice::from_ref(__token), __token) {
                        #(#arms)*
                        _ => #unknown,
                    })
                }
            }

            #declaration
            #extractors
        })
    }

    /// The statements that give the value of a soft word as this name: first for the words
    /// that have a block of their own, and then for those that the name's pattern may not match.
    fn soft_values(
        &self,
        name: TerminalId,
        pattern: &TokenStream,
        receiver: &Ident,
    ) -> (TokenStream, TokenStream) {
        let mut own_values = TokenStream::new();
        let mut texts = TokenStream::new();
        let token_type = self.token_type();
        for ((word, token), syntax) in self.terminals.declarations.iter().zip(&self.source.tokens) {
            let Some(soft) = token
                .soft
                .as_ref()
                .filter(|_| self.terminals.soft_words.name_of(*word) == Some(name))
            else {
                continue;
            };
            let id = number(*word);
            let text = &self.terminals.all[*word].name;
            let is_word = quote!(__token.as_ref().is_some_and(|__token| <Self as __rt::Classify<#token_type>>::terminal(__token).0 == #id));
            if syntax.value.is_some() {
                let extractor = extractor_name(*word);
                own_values.extend(quote!(if #is_word { return #receiver.#extractor(__token); }));
            } else if !covers(pattern, &syntax.pattern) {
                // A type that cannot be made from a text is then reported at the attribute.
                let place = generated_at(self.source.spans(soft.span).0);
                let value = quote_spanned!(place=> ::core::convert::From::from(#text));
                texts.extend(quote!(if #is_word { return #value; }));
            }
        }
        (own_values, texts)
    }
}

/// Whether a pattern like `Token::Word(text)` is seen to match all that another does.
fn covers(general: &TokenStream, special: &TokenStream) -> bool {
    let general = trees(split_guard(general).0);
    let special = trees(split_guard(special).0);
    let (Some((TokenTree::Group(fields), path)), Some((_, other_path))) =
        (general.split_last(), special.split_last())
    else {
        return false;
    };
    let words = |path: &[TokenTree]| path.iter().map(TokenTree::to_string).collect::<Vec<_>>();
    let matches_anything = |token: &TokenTree| match token {
        TokenTree::Ident(name) => {
            !name.to_string().starts_with(char::is_uppercase) && name != "true" && name != "false"
        }
        other => matches!(mark(Some(other)), Some(',' | '.')),
    };
    words(path) == words(other_path) && trees(fields.stream()).iter().all(matches_anything)
}

/// The names that a pattern binds. Code that mentions them keeps rustc from calling them unused.
fn bindings(pattern: TokenStream) -> Vec<Ident> {
    struct Finder(Vec<Ident>);

    impl VisitMut for Finder {
        fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
            // A name such as `None` is no binding, though it looks like one.
            let name = pattern.ident.to_string();
            if !name.starts_with(|first: char| first.is_uppercase() || first == '_') {
                self.0.push(pattern.ident.clone());
            }
            visit_mut::visit_pat_ident_mut(self, pattern);
        }
    }

    let mut finder = Finder(Vec::new());
    if let Ok(mut pattern) = syn::Pat::parse_multi_with_leading_vert.parse2(pattern) {
        finder.visit_pat_mut(&mut pattern);
    }
    finder.0
}

/// A pattern, and its guard with the `if`.
fn split_guard(tokens: &TokenStream) -> (TokenStream, TokenStream) {
    let tokens = trees(tokens.clone());
    let end = tokens.iter().position(|token| is_word(Some(token), "if")).unwrap_or(tokens.len());
    (stream(&tokens[..end]), stream(&tokens[end..]))
}

/// The pattern and guard for the first match, which is on `(&[token], &token)`.
///
/// Rust does not look through a reference for a constant or a string, but it
/// does for a slice, whose element any pattern can then match. Only a pattern
/// that starts with `&` needs the reference itself.
fn borrowing_pattern(tokens: &TokenStream) -> TokenStream {
    let (pattern, guard) = split_guard(tokens);
    let mut mutable = Vec::new();
    let pattern = without_binding_modes(pattern, &mut mutable);
    let guard = dereferenced(guard, &mutable);
    if mark(pattern.clone().into_iter().next().as_ref()) == Some('&') {
        quote!((_, #pattern) #guard)
    } else {
        quote!(([(#pattern)], _) #guard)
    }
}

/// Takes out `mut` and `ref`, which Rust refuses on a borrowed token, and lists the `mut` names.
fn without_binding_modes(pattern: TokenStream, mutable: &mut Vec<Ident>) -> TokenStream {
    let tokens = trees(pattern);
    let mut kept = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last();
        match (token, tokens.get(index + 1)) {
            (TokenTree::Group(group), _) => {
                kept.append(regrouped(group, without_binding_modes(group.stream(), mutable)));
            }
            _ if is_word(Some(token), "ref") => {}
            (_, Some(TokenTree::Ident(name)))
                if is_word(Some(token), "mut") && mark(previous) != Some('&') =>
            {
                if !is_word(previous, "ref") {
                    mutable.push(name.clone());
                }
            }
            _ => kept.append(token.clone()),
        }
    }
    kept
}

/// Puts `(*name)` for each of these names, since `mut` binds a value and not a reference.
fn dereferenced(guard: TokenStream, names: &[Ident]) -> TokenStream {
    let tokens = trees(guard);
    let is_field = |index: usize| match &tokens[..index] {
        [.., before, dot] => mark(Some(dot)) == Some('.') && mark(Some(before)) != Some('.'),
        _ => false,
    };
    let replace = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => regrouped(group, dereferenced(group.stream(), names)).into(),
        TokenTree::Ident(name) if names.contains(name) && !is_field(index) => quote!((*#name)),
        _ => token.clone().into(),
    };
    let tokens = tokens.iter().enumerate().map(replace);
    quote!(#(#tokens)*)
}
