//! What a macro cannot know by itself: whether a `#[cfg]` holds, and what a `use` names.
//!
//! The reader asks one [`Question`] at a time, and reads the block anew with each answer.
//! In a build, the answers travel as tokens from one call of a macro to the next.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// What must be known before a block can be read.
pub enum Question {
    /// Whether this predicate of a `#[cfg]` holds.
    Cfg(TokenStream),
    /// The `rules!` at this path.
    Use(TokenStream),
}

impl Question {
    /// Its text. The path of a set may have had `$crate` put in place of `crate`.
    pub fn key(&self) -> String {
        let (Self::Cfg(tokens) | Self::Use(tokens)) = self;
        let text = tokens.to_string();
        if matches!(self, Self::Use(_)) {
            text.replace(['$', ' ', '\n'], "")
        } else {
            text.split_whitespace().collect()
        }
    }
}

/// The declarations of a `rules!`.
#[derive(Clone)]
pub struct SharedSet {
    /// It is the same by whichever path the set is reached.
    pub id: String,
    /// Those to its own questions, as they were where it stands.
    pub answers: Answers,
    /// What comes after its `mod name;`.
    pub declarations: TokenStream,
}

/// The answers so far, each with the [key](Question::key) of its question.
#[derive(Clone, Default)]
pub struct Answers {
    /// For `#[cfg]`.
    pub conditions: Vec<(String, bool)>,
    /// For `use`.
    pub sets: Vec<(String, SharedSet)>,
}

/// Each is `"key" true`, `"key" false` or `"key" "id" { answers } { declarations }`.
impl ToTokens for Answers {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.conditions.iter().map(|(key, holds)| quote!(#key #holds)));
        tokens.extend(self.sets.iter().map(|(key, set)| quote!(#key #set)));
    }
}

impl ToTokens for SharedSet {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { id, answers, declarations } = self;
        tokens.extend(quote!(#id { #answers } { #declarations }));
    }
}

impl Answers {
    /// Reads them from their tokens, as far as those make sense.
    pub fn from_tokens(tokens: TokenStream) -> Self {
        let text = |token: &TokenTree| {
            syn::parse2::<syn::LitStr>(token.to_token_stream())
                .map(|literal| literal.value())
                .unwrap_or_default()
        };
        let tokens = Vec::from_iter(tokens);
        let mut answers = Self::default();
        let mut rest = &tokens[..];
        loop {
            rest = match rest {
                [key, TokenTree::Ident(holds), rest @ ..] => {
                    answers.conditions.push((text(key), holds == "true"));
                    rest
                }
                [key, id, TokenTree::Group(inner), TokenTree::Group(declarations), rest @ ..] => {
                    let set = SharedSet {
                        id: text(id),
                        answers: Self::from_tokens(inner.stream()),
                        declarations: declarations.stream(),
                    };
                    answers.sets.push((text(key), set));
                    rest
                }
                _ => return answers,
            };
        }
    }
}
