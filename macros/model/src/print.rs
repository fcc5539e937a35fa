//! The model in grammar syntax, without types, bindings or actions.

use std::fmt::{self, Display};

use crate::grammar::{
    Alternative, Bounds, Capture, Count, Item, ItemKind, Pattern, Polarity, Rule,
};

/// Items with spaces between them, or `()`.
pub struct Sequence<'a>(pub &'a [Item]);

fn join<T: Display>(
    f: &mut fmt::Formatter<'_>,
    parts: impl IntoIterator<Item = T>,
    separator: &str,
) -> fmt::Result {
    for (index, part) in parts.into_iter().enumerate() {
        write!(f, "{}{part}", if index == 0 { "" } else { separator })?;
    }
    Ok(())
}

impl Display for Sequence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { f.write_str("()") } else { join(f, self.0, " ") }
    }
}

impl Pattern {
    /// A literal of bytes, as it would stand between quotes.
    pub fn escaped_bytes(&self) -> String {
        let escape = |character: char| {
            if character.is_ascii_alphanumeric() {
                character.to_string()
            } else {
                format!("\\x{:02X}", u32::from(character))
            }
        };
        self.text.chars().map(escape).collect()
    }
}

impl Alternative {
    /// Its items, with the names of their bindings.
    pub fn with_fields(&self) -> String {
        let item = |item: &Item| {
            item.field.as_ref().map_or(String::new(), |name| format!("{name}:")) + &item.to_string()
        };
        self.items.iter().map(item).collect::<Vec<_>>().join(" ")
    }
}

impl Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            Some(most) if most == self.least => write!(f, "{{{most}}}"),
            Some(most) => write!(f, "{{{},{most}}}", self.least),
            None => write!(f, "{{{},}}", self.least),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_bytes {
            return write!(f, "b\"{}\"", self.escaped_bytes());
        } else if !self.is_regex {
            return write!(f, "{:?}", self.text);
        }
        let mut hashes = String::new();
        while self.text.contains(&format!("\"{hashes}")) {
            hashes.push('#');
        }
        write!(f, "r{hashes}\"{}\"{hashes}", self.text)
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |item: &Item| match item.kind {
            ItemKind::Repeat(_) | ItemKind::Predicate(..) => format!("({item})"),
            _ => item.to_string(),
        };
        if self.is_dropped {
            f.write_str("_:")?;
        }
        match &self.kind {
            ItemKind::Pattern(pattern) => pattern.fmt(f),
            ItemKind::Name(name, arguments) if arguments.is_empty() => f.write_str(&name.text),
            ItemKind::Name(name, arguments) => {
                write!(f, "{}<", name.text)?;
                join(f, arguments, ", ")?;
                f.write_str(">")
            }
            ItemKind::Empty => f.write_str("()"),
            ItemKind::Span => f.write_str("@span"),
            ItemKind::Predicate(Polarity::Positive, item) => write!(f, "&{item}"),
            ItemKind::Predicate(Polarity::Negative, item) => write!(f, "!{item}"),
            ItemKind::Above(item, level) => write!(f, "{item}@{level}"),
            ItemKind::Repeat(repeat) => {
                let greedy = if repeat.greedy.is_some() { "#[greedy] " } else { "" };
                let count = match repeat.count {
                    Count::Optional => '?',
                    Count::ZeroOrMore => '*',
                    Count::OneOrMore => '+',
                };
                let count = repeat.bounds.map_or(count.to_string(), |bounds| bounds.to_string());
                write!(f, "{greedy}{}{count}", operand(&repeat.item))?;
                let percent = if repeat.trailing { "%%" } else { "%" };
                repeat
                    .separator
                    .iter()
                    .try_for_each(|separator| write!(f, " {percent} {}", operand(separator)))
            }
            ItemKind::Group(capture, alternatives) => {
                f.write_str(match capture {
                    Capture::Value => "(",
                    Capture::Text => "@text(",
                    Capture::Spanned => "@spanned(",
                })?;
                join(f, alternatives, " | ")?;
                f.write_str(")")
            }
        }
    }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(operator) = self.operator {
            write!(f, "#[{}({})] ", operator.fixity.name(), operator.level)?;
        }
        if self.prefer.is_some() {
            f.write_str("#[prefer] ")?;
        }
        if self.is_flat {
            f.write_str("#[flat] ")?;
        }
        Sequence(&self.items).fmt(f)
    }
}

/// The alternate form, `{:#}`, puts each alternative on a line of its own.
impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_flat {
            f.write_str("#[flat] ")?;
        }
        f.write_str(&self.name.text)?;
        if !self.parameters.is_empty() {
            f.write_str("<")?;
            join(f, self.parameters.iter().map(|parameter| &parameter.text), ", ")?;
            f.write_str(">")?;
        }
        let (start, separator) =
            if f.alternate() { (" =\n    | ", "\n    | ") } else { (" = ", " | ") };
        f.write_str(start)?;
        join(f, &self.alternatives, separator)?;
        f.write_str(";")
    }
}

/// A piece of the source, cut to fit in a line.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => {
            format!("{} …", text[..cut].rsplit_once(' ').map_or(&text[..cut], |(start, _)| start))
        }
        None => text.to_string(),
    }
}

/// A rule's name as that of its kind.
pub fn camel_case(name: &str) -> String {
    let capitalized = |word: &str| match word.split_at_checked(1) {
        Some((first, rest)) => first.to_ascii_uppercase() + rest,
        None => word.to_string(),
    };
    name.split('_').map(capitalized).collect()
}
