//! Items: strings, names, groups and repetitions.

use foretoken_model::{
    Alternative, Bounds, Capture, Count, Item, ItemKind, Polarity, Repeat, Span, limits,
};
use proc_macro2::{Delimiter, Ident};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{LitInt, Token, token};

use super::Within;
use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_punct, peek_string};

impl Reader {
    /// `greedy` is an attribute that was read with those of the alternative.
    pub(crate) fn bound_item(
        &mut self,
        input: ParseStream<'_>,
        within: Within,
        greedy: Option<Span>,
    ) -> Result<Item> {
        let mut greedy = greedy.or(self.greedy(input)?);
        if input.peek(token::Paren) && input.peek2(Token![:]) {
            return Err(Mistake::PatternBinding.at(self.take(input, 1)));
        }
        let mut binding = None;
        let mut field = None;
        let mut is_dropped = false;
        let is_mutable =
            input.peek(Token![mut]) && input.peek2(Ident::peek_any) && input.peek3(Token![:]);
        if is_mutable
            || (input.peek(Ident::peek_any) && input.peek2(Token![:]) && !input.peek2(Token![::]))
        {
            let mutable: Option<Token![mut]> = if is_mutable { self.parse(input)? } else { None };
            let (name, ident) = self.name(input, "a name")?;
            is_dropped = name.text == "_";
            let has_views = self.source.grammar.has_views;
            if !is_dropped
                && (within == Within::Argument || (within == Within::Group && !has_views))
            {
                return Err(Mistake::BindingInGroup(name.text).at(name.span));
            }
            if !is_dropped && syn::parse2::<Ident>(quote!(#ident)).is_err() {
                return Err(Mistake::KeywordBinding(name.text).at(name.span));
            }
            self.take(input, 1);
            field = Some(name.text).filter(|_| has_views && !is_dropped);
            binding = (!is_dropped).then(|| self.code(quote!(#mutable #ident)));
            greedy = greedy.or(self.greedy(input)?);
        }

        Ok(Item { binding, field, is_dropped, ..self.unbound_item(input, greedy)? })
    }

    fn unbound_item(&mut self, input: ParseStream<'_>, greedy: Option<Span>) -> Result<Item> {
        if let Some(polarity) = peek_polarity(input) {
            let start = self.take(input, 1);
            let greedy = greedy.or(self.greedy(input)?);
            let item = self.unbound_item(input, greedy)?;
            return Ok(Item::new(ItemKind::Predicate(polarity, Box::new(item)), self.since(start)));
        }
        let item = self.atom(input)?;
        match (self.repetition(input, item.clone(), greedy)?, greedy) {
            (Some(repeat), _) => {
                Ok(Item::new(ItemKind::Repeat(Box::new(repeat)), self.since(item.span)))
            }
            (None, Some(greedy)) => Err(Mistake::GreedyWithoutChoice.at(greedy)),
            (None, None) => Ok(item),
        }
    }

    fn greedy(&mut self, input: ParseStream<'_>) -> Result<Option<Span>> {
        let attributes = self.attributes(input)?;
        if let Some(attribute) = attributes.first()
            && Self::ends_items(input, Within::Rule)
        {
            return Err(Mistake::AttributeAtTheEnd.at(self.attribute_span(attribute)));
        }
        Ok(self.interpret(attributes, Place::Item).greedy)
    }

    fn repetition(
        &mut self,
        input: ParseStream<'_>,
        item: Item,
        greedy: Option<Span>,
    ) -> Result<Option<Repeat>> {
        let written = peek_bounds(input);
        let by_bounds =
            written.map(|counts| if counts.0 == 0 { Count::ZeroOrMore } else { Count::OneOrMore });
        let Some(count) = peek_count(input).or(by_bounds) else { return Ok(None) };
        let mark = self.take(input, 1);
        let bounds = written
            .map(|counts| checked_bounds(counts).map_err(|mistake| mistake.at(mark)))
            .transpose()?;
        let bounds = bounds.filter(|bounds| bounds.least > 1 || bounds.most.is_some());
        if let Some(second) = peek_count(input) {
            self.take(input, 1);
            return Err(Mistake::DoubleRepetition(count, second).at(self.since(mark)));
        }
        let mut repeat = Repeat { item, count, bounds, separator: None, trailing: false, greedy };
        if peek_punct(input, '%') && count != Count::Optional {
            self.take(input, 1);
            repeat.trailing = peek_punct(input, '%');
            self.take(input, repeat.trailing.into());
            repeat.separator = Some(self.atom(input)?);
            if peek_count(input).is_some() {
                return Err(Mistake::RepeatedSeparator.at(self.here(input)));
            }
        }
        Ok(Some(repeat))
    }

    fn atom(&mut self, input: ParseStream<'_>) -> Result<Item> {
        let start = self.here(input);
        let kind = if peek_string(input) {
            ItemKind::Pattern(self.pattern(input)?)
        } else if input.peek(token::Paren) {
            self.group(input, Capture::Value)?
        } else if input.peek(Ident::peek_any) {
            let (name, _) = self.name(input, "a name")?;
            let name = ItemKind::Name(name, self.arguments(input)?);
            self.level(input, Item::new(name, self.since(start)))?
        } else if peek_punct(input, '@') {
            self.take(input, 1);
            self.builtin(input)?
        } else {
            return Err(self
                .foreign_token(input)
                .unwrap_or_else(|| self.expected(input, "a string, a name or a group")));
        };
        Ok(Item::new(kind, self.since(start)))
    }

    /// A name, with the `@3` after it if there is one.
    fn level(&mut self, input: ParseStream<'_>, name: Item) -> Result<ItemKind> {
        if !peek_punct(input, '@') || !input.peek2(LitInt) {
            return Ok(name.kind);
        }
        self.take(input, 1);
        self.here(input);
        let level =
            self.parse::<LitInt>(input)?.base10_parse().map_err(|error| self.adopt(error))?;
        Ok(ItemKind::Above(Box::new(name), level))
    }

    fn builtin(&mut self, input: ParseStream<'_>) -> Result<ItemKind> {
        let (name, _) = self.name(input, "`text`, `spanned` or `span`")?;
        match name.text.as_str() {
            "span" => Ok(ItemKind::Span),
            "text" => self.group(input, Capture::Text),
            "spanned" => self.group(input, Capture::Spanned),
            _ => Err(Mistake::UnknownBuiltin(name.text).at(name.span)),
        }
    }

    fn group(&mut self, input: ParseStream<'_>, capture: Capture) -> Result<ItemKind> {
        let enter = || -> syn::Result<_> {
            let content;
            Ok((syn::parenthesized!(content in input), content))
        };
        let (parens, content) = enter().map_err(|_| self.expected(input, "`(`"))?;
        let open = self.span(parens.span.open());
        let kind = if content.is_empty() && capture == Capture::Value {
            ItemKind::Empty
        } else {
            ItemKind::Group(capture, self.nested(&content, Within::Group, open)?)
        };
        self.span(parens.span.close());
        Ok(kind)
    }

    fn arguments(&mut self, input: ParseStream<'_>) -> Result<Vec<Item>> {
        let mut arguments = Vec::new();
        if !peek_punct(input, '<') {
            return Ok(arguments);
        }
        let open = self.take(input, 1);
        loop {
            let start = self.here(input);
            let mut alternatives = self.nested(input, Within::Argument, open)?;
            arguments.push(match &mut alternatives[..] {
                [Alternative { items, prefer: None, .. }]
                    if items.len() == 1 && !items[0].is_dropped =>
                {
                    items.remove(0)
                }
                _ => Item::new(ItemKind::Group(Capture::Value, alternatives), self.since(start)),
            });
            if !peek_punct(input, '>') {
                self.punct(input, ',')?;
            }
            if peek_punct(input, '>') {
                self.take(input, 1);
                return Ok(arguments);
            }
        }
    }

    fn nested(
        &mut self,
        input: ParseStream<'_>,
        within: Within,
        open: Span,
    ) -> Result<Vec<Alternative>> {
        if self.nesting == limits::NESTING {
            return Err(Mistake::NestedTooDeep.at(open));
        }
        let mut alternatives = Vec::new();
        self.nesting += 1;
        let outcome = self.alternatives(input, within, &mut alternatives);
        self.nesting -= 1;
        outcome.map(|()| alternatives)
    }
}

fn peek_polarity(input: ParseStream<'_>) -> Option<Polarity> {
    match input.cursor().punct()?.0.as_char() {
        '&' => Some(Polarity::Positive),
        '!' => Some(Polarity::Negative),
        _ => None,
    }
}

fn peek_count(input: ParseStream<'_>) -> Option<Count> {
    match input.cursor().punct()?.0.as_char() {
        '?' => Some(Count::Optional),
        '*' => Some(Count::ZeroOrMore),
        '+' => Some(Count::OneOrMore),
        _ => None,
    }
}

/// The numbers of `{3}`, `{2,4}`, `{2,}` or `{,4}`, if one of those is next.
fn peek_bounds(input: ParseStream<'_>) -> Option<(u64, Option<u64>)> {
    let text = input.cursor().group(Delimiter::Brace)?.0.token_stream().to_string();
    let number = |text: &str| syn::parse_str::<LitInt>(text).ok()?.base10_parse::<u64>().ok();
    match text.split_once(',') {
        None => number(&text).map(|count| (count, Some(count))),
        Some((least, most)) if least.trim().is_empty() => Some((0, Some(number(most)?))),
        Some((least, most)) if most.trim().is_empty() => Some((number(least)?, None)),
        Some((least, most)) => Some((number(least)?, Some(number(most)?))),
    }
}

fn checked_bounds((least, most): (u64, Option<u64>)) -> std::result::Result<Bounds, Mistake> {
    let within_limit = |number| {
        u16::try_from(number)
            .ok()
            .filter(|&count| count <= limits::COUNT)
            .ok_or(Mistake::CountTooLarge)
    };
    match most {
        Some(0) => Err(Mistake::CountOfZero),
        Some(most) if most < least => Err(Mistake::CountsReversed),
        _ => Ok(Bounds { least: within_limit(least)?, most: most.map(within_limit).transpose()? }),
    }
}
