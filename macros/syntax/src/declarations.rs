//! The struct or the `mod` of a block, and what kind each declaration is.

use std::mem::replace;

use foretoken_model::{Capture, ItemKind, Name, visit_items};
use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{DeriveInput, Lit, Token};

use crate::answers::Question;
use crate::conditions::concerns_foretoken;
use crate::known_attributes::Place;
use crate::mistake::{Foreign, Mistake};
use crate::reader::{Reader, Result, peek_word};
use crate::source::{SetHeader, Source};

impl Reader {
    pub(crate) fn grammar(&mut self, input: ParseStream<'_>) {
        if let Err(error) = self.item(input) {
            return self.report(error);
        }
        self.each(input, |reader, input| reader.declaration(input));
        self.source.prune_shared();
        self.excuse_dormant();
        self.find_missing_types();
        if self.source.grammar.is_external {
            self.declare_extern_literals();
            self.refuse_what_needs_text();
        } else if let Some(span) = self.source.grammar.layout() {
            self.declare_layout(span);
        }
    }

    pub(crate) fn set(&mut self, input: ParseStream<'_>) {
        // The grammars that use it say whether they read bytes, and whether they have views.
        (self.source.grammar.is_bytes, self.source.grammar.has_views) = (true, true);
        match self.set_header(input) {
            Ok(()) => self.each(input, |reader, input| reader.declaration(input)),
            Err(error) => self.report(error),
        }
    }

    fn set_header(&mut self, input: ParseStream<'_>) -> Result<()> {
        let (own, attributes) = self.attributes(input)?.into_iter().partition(concerns_foretoken);
        let visibility = self.parse(input)?;
        if !input.peek(Token![mod]) {
            return Err(Mistake::NoModule.at(self.here(input)));
        }
        self.interpret(own, Place::Set);
        self.take(input, 1);
        let ident = self.name(input, "a name")?.1;
        self.punct(input, ';')?;
        self.source.header = Some(SetHeader {
            attributes,
            visibility,
            ident,
            declarations: input.cursor().token_stream(),
        });
        Ok(())
    }

    /// Reads the declarations of a `rules!` as if they stood here.
    fn include(&mut self, input: ParseStream<'_>) -> Result<()> {
        let start = self.here(input);
        let ahead = input.fork();
        let is_set = |path: &syn::Path| {
            let names: Vec<String> =
                path.segments.iter().map(|segment| segment.ident.to_string()).collect::<Vec<_>>();
            !["std", "core", "alloc"].contains(&&*names[0])
                && !names[names.len() - 1].starts_with(char::is_uppercase)
        };
        let Some(path) = ahead
            .call(syn::Path::parse_mod_style)
            .ok()
            .filter(|path| is_set(path) && ahead.peek(Token![;]))
        else {
            return Err(Mistake::Foreign(Foreign::RustItem).at(start));
        };
        input.advance_to(&ahead);
        let question = Question::Use(path.into_token_stream());
        let key = question.key();
        let Some((_, set)) = self.answers.sets.iter().find(|answer| answer.0 == key).cloned()
        else {
            self.ask(question);
            return Ok(());
        };
        if !self.sets.contains(&set.id) {
            self.sets.push(set.id);
            let outer =
                (replace(&mut self.answers, set.answers), replace(&mut self.is_in_set, true));
            let read = |input: ParseStream<'_>| {
                self.each(input, |reader, input| reader.declaration(input));
                Ok(())
            };
            // After an error of ours, syn also objects to the tokens that were passed over.
            let _ = read.parse2(set.declarations);
            (self.answers, self.is_in_set) = outer;
        }
        Ok(())
    }

    fn refuse_what_needs_text(&mut self) {
        let (Source { grammar, tokens, .. }, errors) = (&self.source, &mut self.errors);
        let built_in =
            grammar.tokens.iter().zip(tokens).find(|(_, syntax)| syntax.pattern.is_empty());
        errors.extend(built_in.map(|(token, _)| Mistake::TwoLexers.at(token.span)));
        errors.extend(
            grammar.contextual.then(|| Mistake::LexerOfExtern("contextual").at(grammar.name.span)),
        );
        errors.extend(
            grammar.is_bytes.then(|| Mistake::LexerOfExtern("bytes").at(grammar.name.span)),
        );
        errors
            .extend(grammar.indentation.map(|span| Mistake::LexerOfExtern("indentation").at(span)));
        errors.extend(grammar.lines.map(|span| Mistake::LexerOfExtern("lines").at(span)));
        for rule in &grammar.rules {
            visit_items(&rule.alternatives, &mut |item| {
                if matches!(item.kind, ItemKind::Group(Capture::Text, _)) {
                    errors.push(Mistake::TextOfExtern.at(item.span));
                }
            });
        }
    }

    fn item(&mut self, input: ParseStream<'_>) -> Result<()> {
        self.refuse_inner_attributes(input);
        let ahead = input.fork();
        let has_attributes = ahead.call(syn::Attribute::parse_outer).is_ok();
        let start = ahead.span();
        if !has_attributes
            || ahead.parse::<syn::Visibility>().is_err()
            || !ahead.peek(Token![struct])
        {
            return Err(Mistake::NoStruct.at(self.here(input)));
        }
        self.source.item_start = self.span(start);
        let mut item: DeriveInput = self.parse(input)?;
        // Each condition costs a step of macro expansion, so rustc's own `#[cfg_attr]`s are left to it.
        let configure = |attribute| match concerns_foretoken(&attribute) {
            true => self.configured(attribute),
            false => vec![attribute],
        };
        let attributes = std::mem::take(&mut item.attrs).into_iter().flat_map(configure).collect();
        let attributes = self.interpret(attributes, Place::Struct);
        let name =
            Name { text: item.ident.unraw().to_string(), span: self.span(item.ident.span()) };
        let grammar = &mut self.source.grammar;
        grammar.name = name;
        grammar.ignore_case = attributes.ignore_case;
        grammar.rewrite = attributes.rewrite;
        grammar.allow = attributes.allow;
        grammar.contextual = attributes.contextual;
        grammar.lookahead = attributes.lookahead.map(|(tokens, _)| tokens);
        grammar.indentation = attributes.indentation;
        grammar.lines = attributes.lines;
        grammar.is_bytes = attributes.bytes;
        if let (Some(_), Some(span)) = (attributes.indentation, attributes.lines) {
            self.report(Mistake::LinesAndIndentation.at(span));
        }
        item.attrs = attributes.passed_on;
        self.source.item = Some(item);
        Ok(())
    }

    fn declaration(&mut self, input: ParseStream<'_>) -> Result<()> {
        let Some(attributes) = self.enabled_attributes(input)? else { return Ok(()) };
        // These words start a declaration only if a name or a string follows, so a rule may have them as its name.
        let is_keyword =
            |word| peek_word(input, word) && (input.peek2(Ident::peek_any) || input.peek2(Lit));
        if is_keyword("token") || is_keyword("skip") {
            return self.token(input, attributes, 0);
        }
        let read = match () {
            () if is_keyword("fragment") => Self::fragment,
            () if is_keyword("use") || (peek_word(input, "use") && input.peek2(Token![::])) => {
                Self::include
            }
            () if (self.is_in_set || self.source.header.is_some())
                && (is_keyword("extern") || is_keyword("type")) =>
            {
                return Err(Mistake::NotShareable.at(self.take(input, 1)));
            }
            () if is_keyword("mode") => Self::mode,
            () if is_keyword("extern") => Self::extern_tokens,
            () if is_keyword("type") => Self::error_type,
            () => return self.rule(input, attributes),
        };
        self.interpret(attributes, Place::Other);
        self.take(input, 1);
        read(self, input)
    }

    fn error_type(&mut self, input: ParseStream<'_>) -> Result<()> {
        if !peek_word(input, "Error") {
            return Err(self.expected(input, "`Error`, the one type that a grammar can set"));
        }
        let span = self.take(input, 1);
        self.punct(input, '=')?;
        let ty: syn::Type = self.parse(input)?;
        if self.source.error_type.replace(ty.into_token_stream()).is_some() {
            self.report(Mistake::Repeated("`type Error`".to_string()).at(span));
        }
        self.punct(input, ';').map(drop)
    }
}
