//! The struct, and what kind each declaration is.

use foretoken_model::{Capture, ItemKind, Name, visit_items};
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{DeriveInput, Lit, Token};

use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_word};
use crate::source::Source;

impl Reader {
    pub(crate) fn grammar(&mut self, input: ParseStream<'_>) {
        if let Err(error) = self.item(input) {
            return self.report(error);
        }
        self.each(input, |reader, input| reader.declaration(input));
        if self.source.grammar.is_external {
            self.refuse_what_needs_text();
        } else if let Some(span) = self.source.grammar.indentation {
            self.declare_layout(span);
        }
    }

    fn refuse_what_needs_text(&mut self) {
        let (Source { grammar, tokens, .. }, errors) = (&self.source, &mut self.errors);
        let built_in =
            grammar.tokens.iter().zip(tokens).find(|(_, syntax)| syntax.pattern.is_empty());
        errors.extend(built_in.map(|(token, _)| Mistake::TwoLexers.at(token.span)));
        errors.extend(
            grammar.contextual.then(|| Mistake::LexerOfExtern("contextual").at(grammar.name.span)),
        );
        errors
            .extend(grammar.indentation.map(|span| Mistake::LexerOfExtern("indentation").at(span)));
        for rule in &grammar.rules {
            visit_items(&rule.alternatives, &mut |item| {
                if matches!(item.kind, ItemKind::Group(Capture::Text, _)) {
                    errors.push(Mistake::TextOfExtern.at(item.span));
                }
            });
        }
    }

    fn item(&mut self, input: ParseStream<'_>) -> Result<()> {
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
        let attributes = self.interpret(std::mem::take(&mut item.attrs), Place::Struct);
        let name =
            Name { text: item.ident.unraw().to_string(), span: self.span(item.ident.span()) };
        let grammar = &mut self.source.grammar;
        (grammar.name, grammar.ignore_case, grammar.rewrite, grammar.allow) =
            (name, attributes.ignore_case, attributes.rewrite, attributes.allow);
        (grammar.contextual, grammar.lookahead) =
            (attributes.contextual, attributes.lookahead.map(|own| own.0));
        grammar.indentation = attributes.indentation;
        item.attrs = attributes.passed_on;
        self.source.item = Some(item);
        Ok(())
    }

    fn declaration(&mut self, input: ParseStream<'_>) -> Result<()> {
        let attributes = self.attributes(input)?;
        // These words start a declaration only if a name or a string follows, so a rule may have them as its name.
        let is_keyword =
            |word| peek_word(input, word) && (input.peek2(Ident::peek_any) || input.peek2(Lit));
        if is_keyword("token") || is_keyword("skip") {
            return self.token(input, attributes, 0);
        }
        let read = match () {
            () if is_keyword("fragment") => Self::fragment,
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
        if self.source.error_type.replace(quote::ToTokens::into_token_stream(ty)).is_some() {
            self.report(Mistake::Repeated("`type Error`".to_string()).at(span));
        }
        self.punct(input, ';').map(drop)
    }
}
