//! The declarations of the lexer: tokens, skips, fragments, modes and `extern tokens`.

use std::collections::BTreeSet;

use foretoken_model::{Allow, Fragment, ItemKind, LAYOUT_TOKENS, Name, Span, Token, visit_items};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::{Token, token};

use crate::attributes::Attributes;
use crate::foreign_syntax::starts_declaration;
use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_punct, peek_string, peek_word};
use crate::source::TokenSyntax;

impl Reader {
    pub(crate) fn token(
        &mut self,
        input: ParseStream<'_>,
        attributes: Vec<syn::Attribute>,
        mode: usize,
    ) -> Result<()> {
        let is_skip = peek_word(input, "skip");
        let mut attributes =
            self.interpret(attributes, if is_skip { Place::Skip } else { Place::Token });
        self.take(input, 1);
        let mut name = None;
        if !peek_string(input) {
            name = Some(self.name(input, "a name or a string")?.0);
            if peek_punct(input, ':') && !is_skip {
                return Err(Mistake::ActionOnToken.at(self.here(input)));
            }
            self.punct(input, '=')?;
        }
        let mut patterns = vec![self.pattern(input)?];
        while name.is_none() && !is_skip && peek_punct(input, '|') {
            self.take(input, 1);
            patterns.push(self.pattern(input)?);
        }
        if let Some(regex) = patterns.iter().find(|pattern| pattern.is_regex && patterns.len() > 1)
        {
            return Err(Mistake::ListOfPatterns.at(regex.span));
        }
        let span = name.as_ref().map_or(patterns[0].span, |name| name.span);
        if attributes.push.is_some() && attributes.pop {
            self.report(Mistake::PushAndPop.at(span));
        }
        if attributes.sample.is_some() && attributes.scan.is_none() {
            self.report(Mistake::SampleWithoutScan.at(span));
        }
        if attributes.resumable && attributes.scan.is_none() {
            self.report(Mistake::ResumableWithoutScan.at(span));
        }
        if attributes.reserved && attributes.contextual {
            self.report(Mistake::ReservedAndContextual.at(span));
        }
        if attributes.reserved && attributes.prefer.is_some() {
            self.report(Mistake::ReservedAndPreferred.at(span));
        }
        if attributes.reserved && attributes.soft.is_some() {
            self.report(Mistake::ReservedAndSoft.at(span));
        }
        if attributes.soft.is_some() && (patterns[0].is_regex || attributes.scan.is_some()) {
            self.report(Mistake::SoftPattern.at(span));
        }
        attributes.contextual |= self.source.grammar.contextual && !is_skip && !attributes.reserved;
        attributes.contextual |= attributes.prefer.is_some() && !is_skip;
        for pattern in patterns {
            let span = name.as_ref().map_or(pattern.span, |name| name.span);
            let token = Token {
                name: name.clone(),
                pattern: Some(pattern),
                span,
                is_skip,
                mode,
                ..Token::default()
            };
            self.add_token(token, &attributes, TokenSyntax::default());
        }
        if input.peek(Token![=>]) {
            let mistake = if is_skip { Mistake::ActionOnSkip } else { Mistake::ActionOnToken };
            return Err(mistake.at(self.take(input, 2)));
        }
        if !peek_punct(input, ';')
            && !input.is_empty()
            && !starts_declaration(input)
            && !peek_word(input, "skip")
            && !peek_word(input, "token")
        {
            return Err(Mistake::TokenIsOneString.at(self.here(input)));
        }
        self.semicolon(input);
        Ok(())
    }

    fn add_token(&mut self, token: Token, attributes: &Attributes, syntax: TokenSyntax) {
        self.source.grammar.tokens.push(Token {
            label: attributes.label.clone(),
            priority: attributes.priority,
            ignore_case: attributes.ignore_case,
            contextual: attributes.contextual,
            reserved: attributes.reserved,
            is_preferred: attributes.prefer.is_some(),
            soft: attributes.soft.clone(),
            scan: attributes.scan,
            resumable: attributes.resumable,
            sample: attributes.sample.clone(),
            push: attributes.push.clone(),
            pop: attributes.pop,
            allow: attributes.allow,
            ..token
        });
        let docs = attributes.docs.clone();
        self.source.tokens.push(TokenSyntax { docs, is_shared: self.is_in_set, ..syntax });
    }

    /// Declares the tokens of `#[lines]` or `#[indentation]`, and a skip for the blanks that it passes over.
    pub(crate) fn declare_layout(&mut self, span: Span) {
        let grammar = &self.source.grammar;
        let in_main = grammar.tokens.iter().filter(|token| !token.is_skip && token.mode == 0);
        let mut patterns: Vec<_> = in_main.filter_map(|token| token.pattern.as_ref()).collect();
        for rule in grammar.rules.iter().filter(|_| grammar.modes.is_empty()) {
            visit_items(&rule.alternatives, &mut |item| {
                if let ItemKind::Pattern(pattern) = &item.kind {
                    patterns.push(pattern);
                }
            });
        }
        let is_line_end =
            |text: &str| [r"\n", r"\r", "\n", "\r"].iter().any(|end| text.starts_with(end));
        let line_end = patterns.iter().find(|pattern| {
            is_line_end(&pattern.text) && pattern.is_regex == pattern.text.starts_with('\\')
        });
        let (attribute, declared) = match grammar.indentation {
            Some(_) => ("indentation", &LAYOUT_TOKENS[..]),
            None => ("lines", &LAYOUT_TOKENS[..1]),
        };
        self.errors
            .extend(line_end.map(|pattern| Mistake::LineEndOfLayout(attribute).at(pattern.span)));

        let token = |&(name, label): &(&str, &str)| Token {
            name: Some(Name { text: name.to_string(), span }),
            label: Some(label.to_string()),
            allow: Allow { unused: true, ..Allow::default() },
            span,
            ..Token::default()
        };
        let mut tokens: Vec<_> = declared.iter().map(token).collect();
        tokens.push(Token { is_skip: true, span, ..Token::default() });
        for token in tokens {
            self.source.grammar.tokens.push(token);
            self.source.tokens.push(TokenSyntax::default());
        }
    }

    pub(crate) fn fragment(&mut self, input: ParseStream<'_>) -> Result<()> {
        let (name, _) = self.name(input, "the fragment's name")?;
        self.punct(input, '=')?;
        let pattern = self.pattern(input)?;
        self.source.grammar.fragments.push(Fragment { name, pattern });
        self.semicolon(input);
        Ok(())
    }

    /// Reads declarations to the end, going on after each error.
    pub(crate) fn each(
        &mut self,
        input: ParseStream<'_>,
        mut read: impl FnMut(&mut Self, ParseStream<'_>) -> Result<()>,
    ) {
        while !input.is_empty() {
            if peek_punct(input, ';') {
                self.take(input, 1);
            } else if let Err(error) = read(self, input) {
                self.report(error);
                Self::skip_declaration(input);
            }
        }
    }

    fn braced(
        &mut self,
        input: ParseStream<'_>,
        read: impl FnMut(&mut Self, ParseStream<'_>) -> Result<()>,
    ) -> Result<()> {
        if !input.peek(token::Brace) {
            return Err(self.expected(input, "`{`"));
        }
        let enter = || -> syn::Result<_> {
            let content;
            syn::braced!(content in input);
            Ok(content)
        };
        let content = enter().map_err(|error| self.adopt(error))?;
        self.each(&content, read);
        Ok(())
    }

    pub(crate) fn mode(&mut self, input: ParseStream<'_>) -> Result<()> {
        let (name, _) = self.name(input, "the mode's name")?;
        let mut mode = 0;
        if name.text != "main" {
            self.source.grammar.modes.push(name);
            mode = self.source.grammar.modes.len();
        }
        self.braced(input, |reader, input| {
            let Some(attributes) = reader.enabled_attributes(input)? else { return Ok(()) };
            if !peek_word(input, "token") && !peek_word(input, "skip") {
                return Err(
                    reader.expected(input, "`token` or `skip`, as a mode holds nothing else")
                );
            }
            reader.token(input, attributes, mode)
        })
    }

    pub(crate) fn extern_tokens(&mut self, input: ParseStream<'_>) -> Result<()> {
        if !peek_word(input, "tokens") {
            return Err(self.expected(input, "`tokens`"));
        }
        let span = self.take(input, 1);
        let ty = self.ty(input)?;
        self.source.token_type = Some(ty.code);
        if std::mem::replace(&mut self.source.grammar.is_external, true) {
            self.report(Mistake::Repeated("`extern tokens`".to_string()).at(span));
        }
        self.braced(input, Self::extern_token)
    }

    /// Reads `_ = Token::Fixed;`.
    fn literal_variant(&mut self, input: ParseStream<'_>) -> Result<()> {
        let span = self.take(input, 1);
        self.punct(input, '=')?;
        self.here(input);
        let path = input.parse::<syn::ExprPath>().ok();
        let path = path.filter(|_| peek_punct(input, ';') || input.is_empty());
        let path = path.ok_or(Mistake::NoLiteralVariant.at(span))?;
        if self.literal_variant.replace(path.into_token_stream()).is_some() {
            self.report(Mistake::Repeated("`_`".to_string()).at(span));
        }
        self.semicolon(input);
        Ok(())
    }

    /// Gives a line of `extern tokens` to each string in the rules that has none, if there is a line for `_`.
    pub(crate) fn declare_extern_literals(&mut self) {
        let Some(variant) = self.literal_variant.take() else { return };
        let grammar = &self.source.grammar;
        let declared = grammar.tokens.iter().filter_map(|token| token.pattern.as_ref());
        let mut known: BTreeSet<&str> = declared.map(|pattern| pattern.text.as_str()).collect();
        let mut tokens = Vec::new();
        let mut lines = Vec::new();
        for rule in &grammar.rules {
            visit_items(&rule.alternatives, &mut |item| {
                let ItemKind::Pattern(pattern) = &item.kind else { return };
                if pattern.is_regex || !known.insert(&pattern.text) {
                    return;
                }
                let mut text = Literal::string(&pattern.text);
                text.set_span(self.source.spans(pattern.span).0);
                lines.push(TokenSyntax { pattern: quote!(#variant(#text)), ..Default::default() });
                let span = pattern.span;
                tokens.push(Token { pattern: Some(pattern.clone()), span, ..Token::default() });
            });
        }
        // The first line that matches wins, and `NAME = Token::Word(name)` would match each keyword.
        self.source.grammar.tokens.splice(..0, tokens);
        self.source.tokens.splice(..0, lines);
    }

    fn extern_token(&mut self, input: ParseStream<'_>) -> Result<()> {
        let Some(attributes) = self.enabled_attributes(input)? else { return Ok(()) };
        if input.peek(Token![_]) {
            self.interpret(attributes, Place::Other);
            return self.literal_variant(input);
        }
        let attributes = self.interpret(attributes, Place::ExternToken);
        let mut token = Token::default();
        if let Some(name) = attributes.soft.as_ref().filter(|_| !peek_string(input)) {
            self.report(Mistake::SoftPattern.at(name.span));
        }
        if peek_string(input) {
            let pattern = self.pattern(input)?;
            if pattern.is_regex {
                return Err(Mistake::ExternRegex.at(pattern.span));
            }
            (token.span, token.pattern) = (pattern.span, Some(pattern));
        } else {
            let (name, _) = self.name(input, "a name or a string")?;
            (token.span, token.name) = (name.span, Some(name));
        }
        if peek_punct(input, ':') {
            self.take(input, 1);
            token.value = Some(self.ty(input)?);
        }
        self.punct(input, '=')?;

        let mut pattern = TokenStream::new();
        while !input.is_empty() && !input.peek(Token![=>]) && !peek_punct(input, ';') {
            self.here(input);
            pattern.extend([self.parse::<TokenTree>(input)?]);
        }
        if pattern.is_empty() {
            return Err(self.expected(input, "a Rust pattern, such as `Token::Plus`"));
        }
        let value = if input.peek(Token![=>]) {
            Some(self.action(input)?).filter(|action| !action.is_fallible)
        } else {
            None
        };
        if value.is_some() != token.value.is_some() {
            return Err(Mistake::HalfAValue.at(token.span));
        }
        self.add_token(
            token,
            &attributes,
            TokenSyntax {
                pattern,
                value: value.map(|action| action.code),
                ..TokenSyntax::default()
            },
        );
        self.semicolon(input);
        Ok(())
    }
}
