//! A parser that tries every way to split its input: the judge of trees and values.

use std::collections::HashMap;
use std::ops::Range;

use crate::random::{Grammar, Item, spaced};

#[derive(Clone)]
pub enum Parsed {
    Token(char),
    Rule {
        rule: usize,
        alternative: usize,
        tokens: Range<usize>,
        items: Vec<Parsed>,
    },
    Optional(Option<Box<Parsed>>),
    /// The items, and with `false` the separators.
    List(Vec<(Parsed, bool)>),
    Group(Range<usize>, Vec<Parsed>),
}

pub fn parse(grammar: &Grammar, tokens: &[char]) -> Option<Parsed> {
    General { grammar, tokens, known: HashMap::new(), open: Vec::new() }
        .item(&Item::Rule(0), 0..tokens.len())
}

struct General<'a> {
    grammar: &'a Grammar,
    tokens: &'a [char],
    known: HashMap<(usize, Range<usize>), Option<Parsed>>,
    open: Vec<(usize, Range<usize>)>,
}

impl General<'_> {
    fn item(&mut self, item: &Item, range: Range<usize>) -> Option<Parsed> {
        match item {
            Item::Token(token) => (self.tokens[range] == [*token]).then_some(Parsed::Token(*token)),
            Item::Rule(rule) => self.rule(*rule, range),
            Item::Optional(_) if range.is_empty() => Some(Parsed::Optional(None)),
            Item::Optional(item) => Some(Parsed::Optional(Some(Box::new(self.item(item, range)?)))),
            Item::Group(alternatives) => {
                Some(Parsed::Group(range.clone(), self.choice(alternatives, &range)?.1))
            }
            Item::List { may_be_empty: true, .. } if range.is_empty() => {
                Some(Parsed::List(Vec::new()))
            }
            Item::List { item, separator, .. } => {
                self.list(item, *separator, range).map(Parsed::List)
            }
        }
    }

    fn rule(&mut self, rule: usize, range: Range<usize>) -> Option<Parsed> {
        let key = (rule, range.clone());
        if self.known.contains_key(&key) || self.open.contains(&key) {
            return self.known.get(&key).cloned().flatten();
        }
        self.open.push(key.clone());
        let found = self.choice(&self.grammar.rules[rule], &range);
        self.open.pop();
        let parsed = found.map(|(alternative, items)| Parsed::Rule {
            rule,
            alternative,
            tokens: range.clone(),
            items,
        });
        // A failure may be due only to a rule that is open on the same tokens.
        if self.open.iter().all(|open| open.1 != range) {
            self.known.insert(key, parsed.clone());
        }
        parsed
    }

    fn choice(
        &mut self,
        alternatives: &[Vec<Item>],
        range: &Range<usize>,
    ) -> Option<(usize, Vec<Parsed>)> {
        alternatives
            .iter()
            .enumerate()
            .find_map(|(index, items)| Some((index, self.sequence(items, range.clone())?)))
    }

    fn sequence(&mut self, items: &[Item], range: Range<usize>) -> Option<Vec<Parsed>> {
        let Some((first, rest)) = items.split_first() else {
            return range.is_empty().then(Vec::new);
        };
        (range.start..=range.end).find_map(|cut| {
            Some(
                [vec![self.item(first, range.start..cut)?], self.sequence(rest, cut..range.end)?]
                    .concat(),
            )
        })
    }

    fn list(
        &mut self,
        item: &Item,
        separator: Option<(char, bool)>,
        range: Range<usize>,
    ) -> Option<Vec<(Parsed, bool)>> {
        (range.start..=range.end).find_map(|cut| {
            let mut parts = vec![(self.item(item, range.start..cut)?, true)];
            match separator {
                _ if cut == range.end => {}
                Some((token, trailing)) if self.tokens[cut] == token => {
                    parts.push((Parsed::Token(token), false));
                    if !trailing || cut + 1 < range.end {
                        parts.extend(self.list(item, separator, cut + 1..range.end)?);
                    }
                }
                None if cut > range.start => {
                    parts.extend(self.list(item, separator, cut..range.end)?)
                }
                _ => return None,
            }
            Some(parts)
        })
    }
}

impl Parsed {
    fn children(&self) -> Vec<&Self> {
        match self {
            Self::Token(_) => Vec::new(),
            Self::Rule { items, .. } | Self::Group(_, items) => items.iter().collect(),
            Self::Optional(item) => item.iter().map(AsRef::as_ref).collect(),
            Self::List(parts) => parts.iter().map(|part| &part.0).collect(),
        }
    }

    /// As `Tree` prints it, after a space.
    pub fn tree(&self) -> String {
        let inside: String = self.children().into_iter().map(Self::tree).collect();
        match self {
            Self::Token(token) => format!(" \"{token}\""),
            Self::Rule { rule, .. } => format!(" (r{rule}{inside})"),
            _ => inside,
        }
    }

    /// The alternatives, in the order that they are completed.
    pub fn order(&self) -> Vec<(usize, usize)> {
        let mut order: Vec<_> = self.children().into_iter().flat_map(Self::order).collect();
        if let Self::Rule { rule, alternative, .. } = self {
            order.push((*rule, *alternative));
        }
        order
    }

    /// The `Debug` of its value. `is_bound` says which items an action prints; the one past the last is `@span`.
    pub fn value(&self, tokens: &[char], is_bound: &dyn Fn(usize, usize, usize) -> bool) -> String {
        let value = |parsed: &Self| parsed.value(tokens, is_bound);
        match self {
            Self::Token(token) => format!("\"{token}\""),
            Self::Optional(None) => "None".to_string(),
            Self::Optional(Some(item)) => format!("Some({})", value(item)),
            Self::List(parts) => format!(
                "[{}]",
                parts
                    .iter()
                    .filter(|part| part.1)
                    .map(|part| value(&part.0))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Self::Group(range, _) => format!("{:?}", spaced(&tokens[range.clone()])),
            Self::Rule { rule, alternative, tokens: range, items } => {
                let end = (2 * range.end).saturating_sub(1);
                let parts =
                    items.iter().map(value).chain([format!("{}..{end}", end.min(2 * range.start))]);
                let bound =
                    parts.enumerate().filter(|(item, _)| is_bound(*rule, *alternative, *item));
                format!(
                    "(r{rule}{})",
                    bound.map(|(_, part)| format!(" {part}")).collect::<String>()
                )
            }
        }
    }
}
