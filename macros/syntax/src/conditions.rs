//! `#[cfg]`, which leaves declarations and alternatives out, and `#[cfg_attr]`, which does so for attributes.

use foretoken_model::{Alternative, ItemKind, visit_items};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

use crate::answers::Question;
use crate::known_attributes::KNOWN;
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
            is_enabled &= self.holds(list.tokens);
        }
        is_enabled
    }

    /// A condition that has no answer yet is asked, and holds until then.
    fn holds(&mut self, condition: TokenStream) -> bool {
        let question = Question::Cfg(condition);
        let key = question.key();
        let answer = self.answers.conditions.iter().find(|(asked, _)| *asked == key);
        answer.map(|&(_, holds)| holds).unwrap_or_else(|| {
            self.ask(question);
            true
        })
    }

    /// Reads attributes, and puts in place of each `#[cfg_attr]` those that it gives.
    pub(crate) fn attributes(&mut self, input: ParseStream<'_>) -> Result<Vec<Attribute>> {
        self.refuse_inner_attributes(input);
        let written = input.call(Attribute::parse_outer).map_err(|error| self.adopt(error))?;
        Ok(written.into_iter().flat_map(|attribute| self.configured(attribute)).collect())
    }

    /// Reports a `#![…]`, and passes over it.
    pub(crate) fn refuse_inner_attributes(&mut self, input: ParseStream<'_>) {
        if let Some(attribute) = input.call(Attribute::parse_inner).unwrap_or_default().first() {
            let span = self.attribute_span(attribute);
            self.report(Mistake::InnerAttribute.at(span));
        }
    }

    /// What a `#[cfg_attr]` gives. Any other attribute gives itself.
    pub(crate) fn configured(&mut self, attribute: Attribute) -> Vec<Attribute> {
        if !attribute.path().is_ident("cfg_attr") {
            return vec![attribute];
        }
        let Some((condition, given)) = split_cfg_attr(&attribute) else {
            let span = self.attribute_span(&attribute);
            self.report(Mistake::MalformedCfgAttr.at(span));
            return Vec::new();
        };
        if !self.holds(condition) {
            return Vec::new();
        }
        given.into_iter().flat_map(|attribute| self.configured(attribute)).collect()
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
                TokenTree::Punct(punct) if punct.as_char() == ';' => break,
                TokenTree::Group(group) if has_block && group.delimiter() == Delimiter::Brace => {
                    break;
                }
                _ => self.note_dormant(token.into()),
            }
        }
        Ok(None)
    }

    fn note_dormant(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                    self.note_dormant(group.stream())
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
        let grammar = &mut self.source.grammar;
        let dormant = &self.dormant;
        for rule in &mut grammar.rules {
            rule.allow.unused |= dormant.contains(&rule.name.text);
        }
        for token in grammar.tokens.iter_mut().filter(|_| !dormant.is_empty()) {
            token.allow.unused |= dormant.contains(&token.written());
        }
    }
}

/// Whether an attribute is one of Foretoken's, or a `#[cfg_attr]` that can give one.
pub(crate) fn concerns_foretoken(attribute: &Attribute) -> bool {
    match split_cfg_attr(attribute) {
        Some((_, given)) => given.iter().any(concerns_foretoken),
        None => KNOWN.iter().any(|known| attribute.path().is_ident(known.name)),
    }
}

/// The condition and the attributes of a `#[cfg_attr]`.
fn split_cfg_attr(attribute: &Attribute) -> Option<(TokenStream, Vec<Attribute>)> {
    let list = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let mut tokens = list.tokens.clone().into_iter();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ',');
    let condition: TokenStream = tokens.by_ref().take_while(|token| !is_comma(token)).collect();
    let given = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(tokens.collect()).ok()?;
    let given: Vec<_> =
        given.into_iter().map(|meta| Attribute { meta, ..attribute.clone() }).collect();
    (!condition.is_empty() && !given.is_empty()).then_some((condition, given))
}
