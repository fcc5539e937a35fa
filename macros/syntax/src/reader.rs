//! The reader's state, and reading single tokens.

use foretoken_model::{Code, Name, Pattern, Span};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Lit, Token};

use crate::answers::Answers;
use crate::mistake::{Mistake, SyntaxError};
use crate::source::Source;

pub(crate) type Result<T> = std::result::Result<T, SyntaxError>;

#[derive(Default)]
pub(crate) struct Reader {
    pub(crate) source: Source,
    pub(crate) errors: Vec<SyntaxError>,
    /// How many groups and argument lists are open.
    pub(crate) nesting: usize,
    /// The answers for the text that is being read, be it the block or a set of shared rules.
    pub(crate) answers: Answers,
    /// The ids of the sets that have been read, and whether one is being read.
    pub(crate) sets: Vec<String>,
    pub(crate) is_in_set: bool,
    /// The names and strings in what `#[cfg]` has left out.
    pub(crate) dormant: Vec<String>,
    /// The path in `_ = Token::Fixed;`, among the `extern tokens`.
    pub(crate) literal_variant: Option<TokenStream>,
}

impl Reader {
    /// Numbers a token. Tokens are numbered as they are read, so in source order.
    pub(crate) fn span(&mut self, span: proc_macro2::Span) -> Span {
        self.source.spans.push(span);
        let index = self.last_index();
        Span { first: index, last: index }
    }

    fn last_index(&self) -> u32 {
        // rustc takes no file of over 4 GiB. Past that, a place would only be shown wrongly.
        u32::try_from(self.source.spans.len() - 1).unwrap_or(u32::MAX)
    }

    /// From the start of a place through the last token numbered.
    pub(crate) fn since(&self, start: Span) -> Span {
        Span { first: start.first, last: self.last_index() }
    }

    /// The next token's place, or at the end of the input the last one's.
    pub(crate) fn here(&mut self, input: ParseStream<'_>) -> Span {
        let span = self.source.spans.last().copied().filter(|_| input.is_empty());
        self.span(span.unwrap_or_else(|| input.span()))
    }

    /// Consumes some tokens, and gives their place.
    pub(crate) fn take(&mut self, input: ParseStream<'_>, count: usize) -> Span {
        let start = self.here(input);
        for token in (0..count).filter_map(|_| input.parse::<TokenTree>().ok()).skip(1) {
            self.span(token.span());
        }
        self.since(start)
    }

    pub(crate) fn code(&mut self, tokens: TokenStream) -> Code {
        self.source.code.push(tokens);
        Code(self.source.code.len() - 1)
    }

    pub(crate) fn adopt(&mut self, error: syn::Error) -> SyntaxError {
        Mistake::InRust(error.to_string()).at(self.span(error.span()))
    }

    pub(crate) fn parse<T: Parse>(&mut self, input: ParseStream<'_>) -> Result<T> {
        input.parse().map_err(|error| self.adopt(error))
    }

    pub(crate) fn report(&mut self, error: SyntaxError) {
        self.errors.push(error);
    }

    pub(crate) fn expected(&mut self, input: ParseStream<'_>, what: &str) -> SyntaxError {
        let found = input.cursor().token_tree().map(|(token, _)| token);
        Mistake::Expected(what.to_string(), found).at(self.here(input))
    }

    /// Consumes one character of punctuation.
    pub(crate) fn punct(&mut self, input: ParseStream<'_>, wanted: char) -> Result<Span> {
        if peek_punct(input, wanted) {
            Ok(self.take(input, 1))
        } else {
            Err(self.expected(input, &format!("`{wanted}`")))
        }
    }

    /// A missing `;` is reported, but reading goes on as if it were there.
    pub(crate) fn semicolon(&mut self, input: ParseStream<'_>) {
        if peek_punct(input, ';') {
            self.take(input, 1);
        } else {
            let last = self.source.spans.last().copied().unwrap_or_else(|| input.span());
            let span = self.span(last);
            self.report(Mistake::MissingSemicolon.at(span));
        }
    }

    /// Any identifier, keywords too.
    pub(crate) fn name(&mut self, input: ParseStream<'_>, what: &str) -> Result<(Name, Ident)> {
        let ident = input.call(Ident::parse_any).map_err(|_| self.expected(input, what))?;
        Ok((Name { text: ident.unraw().to_string(), span: self.span(ident.span()) }, ident))
    }

    pub(crate) fn pattern(&mut self, input: ParseStream<'_>) -> Result<Pattern> {
        let literal: Lit = input.parse().map_err(|_| self.expected(input, "a string"))?;
        let span = self.span(literal.span());
        let reads_bytes = self.source.grammar.is_bytes;
        let is_raw = literal.to_token_stream().to_string().trim_start_matches('b').starts_with('r');
        let bytes = match &literal {
            _ if !literal.suffix().is_empty() => {
                return Err(Mistake::NotText(literal.suffix().to_string()).at(span));
            }
            Lit::Str(string) => string.value().into_bytes(),
            Lit::Char(character) => character.value().to_string().into_bytes(),
            Lit::ByteStr(string) if reads_bytes => string.value(),
            Lit::Byte(byte) if reads_bytes => vec![byte.value()],
            Lit::ByteStr(_) | Lit::Byte(_) => return Err(Mistake::BytesInText.at(span)),
            _ => return Err(Mistake::NotText(String::new()).at(span)),
        };
        let is_bytes = reads_bytes && !is_raw && !bytes.is_ascii();
        let text = if is_bytes {
            bytes.into_iter().map(char::from).collect()
        } else {
            String::from_utf8_lossy(&bytes).into_owned()
        };
        Ok(Pattern { text, is_regex: is_raw, is_bytes, span })
    }

    /// A `{ … }`, which stays unparsed so that rustc and editors work inside it.
    pub(crate) fn block(&mut self, input: ParseStream<'_>) -> Option<Code> {
        let block = input.step(|cursor| {
            let (inside, span, rest) = cursor.group(Delimiter::Brace).ok_or_else(|| cursor.error(""))?;
            // The original group keeps the spans of both braces.
            let original = cursor.token_tree().map(|(token, _)| token).filter(|token| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace));
            let rebuilt = || {
                let mut group = Group::new(Delimiter::Brace, inside.token_stream());
                group.set_span(span.join());
                group.into()
            };
            Ok(((original.unwrap_or_else(rebuilt), span.close()), rest))
        });
        let (block, close) = block.ok()?;
        self.span(close);
        Some(self.code(block.into()))
    }

    /// Passes over the rest of a declaration that has an error.
    pub(crate) fn skip_declaration(input: ParseStream<'_>) {
        Self::skip_until(input, &[';']);
        let _ = input.parse::<Option<Token![;]>>();
    }

    /// Passes over tokens up to one of these signs, or to the end.
    pub(crate) fn skip_until(input: ParseStream<'_>, signs: &[char]) {
        while !signs.iter().any(|&sign| peek_punct(input, sign))
            && input.parse::<TokenTree>().is_ok()
        {}
    }
}

pub(crate) fn peek_punct(input: ParseStream<'_>, wanted: char) -> bool {
    input.cursor().punct().is_some_and(|(punct, _)| punct.as_char() == wanted)
}

pub(crate) fn peek_word(input: ParseStream<'_>, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word)
}

pub(crate) fn peek_string(input: ParseStream<'_>) -> bool {
    input.cursor().literal().is_some()
}
