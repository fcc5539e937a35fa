//! Rules whose action ends in `text.parse()`, but that have no type.
//!
//! rustc reports any other value in a rule with no type, in our words. But `parse` takes its type from
//! the rule, so rustc would only say that `()` cannot be parsed.

use foretoken_model::{Alternative, Capture, Grammar, Item, ItemKind};
use proc_macro2::TokenTree;

use crate::mistake::Mistake;
use crate::reader::Reader;

/// What may follow the call, and leave its type open.
const ENDINGS: [&str; 4] = ["?", ".unwrap()", ".expect(", ".map_err("];

impl Reader {
    pub(crate) fn find_missing_types(&mut self) {
        for index in 0..self.source.grammar.rules.len() {
            let rule = &self.source.grammar.rules[index];
            // With `#[wrap]`, the value goes to a function, which gives it a type.
            if rule.ty.is_none()
                && rule.wrap.is_none()
                && rule.alternatives.iter().any(|choice| self.ends_in_parse(choice))
            {
                self.report(Mistake::ValueWithoutType(rule.name.text.clone()).at(rule.name.span));
                self.source.grammar.rules[index].ty = Some(self.broken_type());
            }
        }
    }

    fn ends_in_parse(&self, alternative: &Alternative) -> bool {
        let Some(action) = alternative.action else { return false };
        let Some(TokenTree::Group(block)) =
            self.source.code(action.code).clone().into_iter().next()
        else {
            return false;
        };
        let tokens: Vec<_> = block.stream().into_iter().map(|token| token.to_string()).collect();
        let tail = tokens
            .rsplit(|token| token == ";")
            .next()
            .unwrap_or_default()
            .concat()
            .replace(' ', "");
        let tail =
            tail.strip_prefix("Ok(").and_then(|inner| inner.strip_suffix(')')).unwrap_or(&tail);
        let Some((receiver, ending)) = tail.split_once(".parse()") else { return false };
        let is_receiver = |item: &Item| {
            item.binding.is_some_and(|binding| self.source.code(binding).to_string() == receiver)
        };
        // A binding of the same name in the block would hide the item.
        let is_only_mention = tokens.iter().filter(|token| *token == receiver).count() <= 1;
        (ending.is_empty() || ENDINGS.iter().any(|known| is_just(ending, known)))
            && is_only_mention
            && alternative
                .items
                .iter()
                .any(|item| is_receiver(item) && is_text(&self.source.grammar, item))
    }
}

/// Whether an ending is the known one, with no further call after it.
fn is_just(ending: &str, known: &str) -> bool {
    match ending.strip_prefix(known) {
        Some(arguments) if known.ends_with('(') => !arguments.contains(")."),
        rest => rest == Some(""),
    }
}

fn is_text(grammar: &Grammar, item: &Item) -> bool {
    match &item.kind {
        ItemKind::Pattern(_) | ItemKind::Group(Capture::Text, _) => !grammar.is_external,
        ItemKind::Name(name, _) => {
            grammar.tokens.iter().any(|token| token.value.is_none() && token.written() == name.text)
        }
        _ => false,
    }
}
