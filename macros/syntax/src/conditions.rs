//! `#[cfg]`, which leaves declarations and alternatives out.

use foretoken_model::{Alternative, ItemKind, visit_items};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Attribute, Meta};

use crate::answers::Question;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_word};

impl Reader {
    /// Takes each `#[cfg]` out of some attributes, and says whether all hold.
    pub(crate) fn is_enabled(&mut self, attributes: &mut Vec<Attribute>) -> bool {
        let mut is_enabled = true;
        for attribute in std::mem::take(attributes) {
            if !attribute.path().is_ident("cfg") {
                attributes.push(attribute);
                continue;
            }
            let Meta::List(list) = attribute.meta else {
                let span = self.span(attribute.bracket_token.span.join());
                self.report(Mistake::MalformedCfg.at(span));
                continue;
            };
            let question = Question::Cfg(list.tokens);
            let key = question.key();
            match self.answers.conditions.iter().find(|own| own.0 == key) {
                Some((_, holds)) => is_enabled &= holds,
                None => self.ask(question),
            }
        }
        is_enabled
    }

    pub(crate) fn ask(&mut self, question: Question) {
        self.source.question.get_or_insert(question);
    }

    /// The attributes of a declaration, unless they leave it out. Then it is passed over.
    pub(crate) fn enabled_attributes(
        &mut self,
        input: ParseStream<'_>,
    ) -> Result<Option<Vec<Attribute>>> {
        let mut attributes = self.attributes(input)?;
        if self.is_enabled(&mut attributes) {
            return Ok(Some(attributes));
        }
        let has_block =
            (peek_word(input, "mode") || peek_word(input, "extern")) && input.peek2(syn::Ident);
        while let Ok(token) = input.parse::<TokenTree>() {
            match &token {
                TokenTree::Punct(own) if own.as_char() == ';' => break,
                TokenTree::Group(own) if has_block && own.delimiter() == Delimiter::Brace => break,
                _ => self.note_dormant(token.into()),
            }
        }
        Ok(None)
    }

    fn note_dormant(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(own) if own.delimiter() != Delimiter::Brace => {
                    self.note_dormant(own.stream())
                }
                TokenTree::Ident(_) | TokenTree::Literal(_) => self.dormant.push(token.to_string()),
                _ => {}
            }
        }
    }

    pub(crate) fn leave_out(&mut self, alternative: Alternative) {
        visit_items(&[alternative], &mut |item| match &item.kind {
            ItemKind::Name(name, _) => self.dormant.push(name.text.clone()),
            ItemKind::Pattern(pattern) => self.dormant.push(pattern.to_string()),
            _ => {}
        });
    }

    /// What another configuration uses is not unused.
    pub(crate) fn excuse_dormant(&mut self) {
        let (grammar, dormant) = (&mut self.source.grammar, &self.dormant);
        for rule in &mut grammar.rules {
            rule.allow.unused |= dormant.contains(&rule.name.text);
        }
        for token in grammar.tokens.iter_mut().filter(|_| !dormant.is_empty()) {
            token.allow.unused |= dormant.contains(&token.written());
        }
    }
}
