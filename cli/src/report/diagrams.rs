//! Railroad diagrams of the rules as they were written.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;
use foretoken_analysis::model::{
    Alternative, Count, Grammar, Item, ItemKind, Polarity, Repeat, Rule,
};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::text;
use crate::page::printable;

/// A longer alternative goes on in a further row.
const ITEMS_IN_A_ROW: usize = 8;

type Track = Box<dyn Node>;

pub fn write(model: &Grammar) -> Result<String> {
    let indices =
        model.rules.iter().enumerate().map(|(index, rule)| (&*rule.name.text, index)).collect();
    let mut html = String::from("<div class=\"diagrams\">");
    for (index, rule) in model.rules.iter().enumerate() {
        let track = TrackBuilder { indices: &indices, rule }.choice(&rule.alternatives);
        let diagram = Diagram::new(Sequence::new(vec![
            Box::new(SimpleStart) as Track,
            track,
            Box::new(SimpleEnd),
        ]));
        let mut name = printable(&rule.name.text);
        if !rule.parameters.is_empty() {
            let parameters: Vec<&str> =
                rule.parameters.iter().map(|parameter| parameter.text.as_str()).collect();
            write!(name, "<{}>", parameters.join(", "))?;
        }
        writeln!(
            html,
            "<figure id=\"rule-{index}\"><figcaption>{}</figcaption>\
             <div style=\"width:{}px\">{diagram}</div></figure>",
            text(&name),
            diagram.width()
        )?;
    }
    Ok(html + "</div>")
}

struct TrackBuilder<'a> {
    indices: &'a BTreeMap<&'a str, usize>,
    rule: &'a Rule,
}

impl TrackBuilder<'_> {
    fn choice(&self, alternatives: &[Alternative]) -> Track {
        match alternatives {
            [only] => self.alternative(only),
            _ => Box::new(Choice::new(
                alternatives.iter().map(|alternative| self.alternative(alternative)).collect(),
            )),
        }
    }

    fn alternative(&self, alternative: &Alternative) -> Track {
        let row =
            |items: &[Item]| Sequence::new(items.iter().map(|item| self.item(item)).collect());
        let track: Track = match &alternative.items[..] {
            [] => Box::new(Empty),
            items if items.len() <= ITEMS_IN_A_ROW => Box::new(row(items)),
            items => Box::new(Stack::new(items.chunks(ITEMS_IN_A_ROW).map(row).collect())),
        };
        let operator = alternative
            .operator
            .map(|operator| format!("{} {}", operator.fixity.name(), operator.level));
        match operator.or(alternative.prefer.map(|_| "prefer".to_string())) {
            Some(remark) => Box::new(Sequence::new(vec![track, Box::new(Comment::new(remark))])),
            None => track,
        }
    }

    fn item(&self, item: &Item) -> Track {
        match &item.kind {
            ItemKind::Predicate(polarity, inner) => {
                let label =
                    if *polarity == Polarity::Positive { "only if next" } else { "unless next" };
                Box::new(LabeledBox::new(self.item(inner), Comment::new(label.to_string())))
            }
            ItemKind::Above(inner, level) => Box::new(LabeledBox::new(
                self.item(inner),
                Comment::new(format!("above level {level}")),
            )),
            ItemKind::Pattern(pattern)
                if pattern.is_regex || pattern.text.contains(char::is_whitespace) =>
            {
                Box::new(Terminal::new(printable(&pattern.to_string())))
            }
            ItemKind::Pattern(pattern) => Box::new(Terminal::new(printable(&pattern.text))),
            ItemKind::Name(name, _) => {
                let label = printable(&item.to_string());
                match self.indices.get(&*name.text) {
                    _ if self
                        .rule
                        .parameters
                        .iter()
                        .any(|parameter| parameter.text == name.text) =>
                    {
                        Box::new(NonTerminal::new(label))
                    }
                    Some(index) => {
                        Box::new(Link::new(NonTerminal::new(label), format!("#rule-{index}")))
                    }
                    None => Box::new(Terminal::new(label)),
                }
            }
            ItemKind::Empty | ItemKind::Span => Box::new(Empty),
            ItemKind::Group(_, alternatives) => self.choice(alternatives),
            ItemKind::Repeat(repeat) if repeat.greedy.is_some() => {
                Box::new(LabeledBox::new(self.repeat(repeat), Comment::new("greedy".to_string())))
            }
            ItemKind::Repeat(repeat) => self.repeat(repeat),
        }
    }

    fn repeat(&self, repeat: &Repeat) -> Track {
        let separator = || {
            repeat
                .separator
                .as_ref()
                .map_or(Box::new(Empty) as Track, |separator| self.item(separator))
        };
        let mut track = self.item(&repeat.item);
        if repeat.count != Count::Optional {
            track = Box::new(railroad::Repeat::new(track, separator()));
        }
        if let Some(bounds) = repeat.bounds {
            track = Box::new(LabeledBox::new(track, Comment::new(bounds.to_string())));
        }
        if repeat.trailing {
            track = Box::new(Sequence::new(vec![track, Box::new(Optional::new(separator()))]));
        }
        if repeat.count == Count::OneOrMore { track } else { Box::new(Optional::new(track)) }
    }
}
