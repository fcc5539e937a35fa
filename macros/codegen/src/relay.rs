//! Letting rustc answer what a macro cannot find out.
//!
//! For a `#[cfg]`, the macro expands to two calls of itself, of which rustc keeps one:
//!
//! ```text
//! #[cfg(unix)]      __resume! { grammar { … } "unix" true }
//! #[cfg(not(unix))] __resume! { grammar { … } "unix" false }
//! ```
//!
//! A `rules!` becomes a `macro_rules!` that holds its tokens, so rustc finds it by its path, and
//! the tokens keep their places. For a `use`, the macro calls that one, which calls it back.

use std::hash::{DefaultHasher, Hash, Hasher};

use foretoken_syntax::{Answers, Block, Question, SetHeader, SharedSet, Source};
use proc_macro2::{Punct, Spacing, TokenStream, TokenTree};
use quote::{TokenStreamExt, format_ident, quote};
use syn::Visibility;

use crate::emit::diagnostics;
use crate::tokens::{attributes_named, mark, regrouped, trees};

/// All that a later call needs to go on. One more answer can be put after it.
pub(crate) fn pack(block: Block, input: &TokenStream, answers: &Answers) -> TokenStream {
    let block = if block == Block::Rules { quote!(rules) } else { quote!(grammar) };
    quote!(#block { #input } #answers)
}

pub(crate) fn unpack(state: TokenStream) -> (Block, TokenStream, Answers) {
    let mut tokens = state.into_iter();
    let block = if tokens.next().is_some_and(|token| token.to_string() == "rules") {
        Block::Rules
    } else {
        Block::Grammar
    };
    let input = if let Some(TokenTree::Group(group)) = tokens.next() {
        group.stream()
    } else {
        TokenStream::new()
    };
    (block, input, Answers::from_tokens(tokens.collect()))
}

pub(crate) fn ask(question: &Question, source: &Source, state: TokenStream) -> TokenStream {
    let root = source.crate_path.clone().unwrap_or_else(|| quote!(::foretoken));
    let key = question.key();
    let attributes = source
        .item
        .as_ref()
        .map(|item| &item.attrs)
        .or(source.header.as_ref().map(|header| &header.attributes));
    let conditions = attributes.map(|all| attributes_named(all, "cfg"));
    match question {
        Question::Cfg(predicate) => quote! {
            #conditions #[cfg(all(#predicate))] #root::__resume! { #state #key true }
            #conditions #[cfg(not(all(#predicate)))] #root::__resume! { #state #key false }
        },
        Question::Use(path) => quote!(#conditions #path! { { #root::__resume } { #state #key } }),
    }
}

pub(crate) fn define_set(
    source: &Source,
    answers: Answers,
    for_editors: &TokenStream,
) -> TokenStream {
    let errors = diagnostics(source, &source.errors);
    let Some(SetHeader { attributes, visibility, ident, declarations }) = &source.header else {
        return errors;
    };
    // An exported macro lives at the crate's root, where two sets may have one name.
    let mut hasher = DefaultHasher::new();
    (ident.to_string(), declarations.to_string()).hash(&mut hasher);
    if proc_macro::is_available() {
        let place = ident.span().unwrap();
        (place.file(), place.line(), place.column()).hash(&mut hasher);
    }
    let name = format_ident!("__foretoken_rules_{:016x}", hasher.finish());
    let set = SharedSet { id: name.to_string(), answers, declarations: declarations.clone() };
    let set = anchored(quote!(#set));
    let conditions = attributes_named(attributes, "cfg");
    let export = matches!(visibility, Visibility::Public(_))
        .then(|| quote!(#[allow(non_local_definitions)] #[macro_export]));
    let summary = attributes
        .iter()
        .all(|attribute| !attribute.path().is_ident("doc"))
        .then(|| quote!(#[doc = " Rules that a grammar can `use`."]));
    quote! {
        #errors
        #conditions
        #for_editors
        #conditions
        #[doc(hidden)]
        #[allow(clippy::crate_in_macro_def)]
        #export
        macro_rules! #name {
            ({ $($resume:tt)* } { $($state:tt)* }) => { $($resume)*! { $($state)* #set } };
        }
        #(#attributes)*
        #summary
        #[doc(inline)]
        #[allow(clippy::single_component_path_imports)]
        #visibility use #name as #ident;
    }
}

/// Puts `$crate::` in place of `crate::`, so that such a path means the same in every crate.
fn anchored(tokens: TokenStream) -> TokenStream {
    let tokens = trees(tokens);
    let mut result = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Ident(name)
                if name == "crate" && mark(tokens.get(index + 1)) == Some(':') =>
            {
                result.append(Punct::new('$', Spacing::Alone));
                result.append(token.clone());
            }
            TokenTree::Group(group) => result.append(regrouped(group, anchored(group.stream()))),
            _ => result.append(token.clone()),
        }
    }
    result
}
