//! Random grammars, in a form of the tests' own.

use std::fmt::{self, Display};

use fastrand::Rng;

pub const LETTERS: &[u8] = b"abcdef";

#[derive(Clone, Debug)]
pub enum Item {
    Token(char),
    Rule(usize),
    Optional(Box<Item>),
    List { item: Box<Item>, may_be_empty: bool, separator: Option<(char, bool)> },
    Group(Vec<Vec<Item>>),
}

/// The first rule is the entry.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Vec<Vec<Vec<Item>>>,
    pub rewrite: bool,
    pub lookahead: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Only tokens and rules.
    Textbook,
    Plain,
    /// Full of left recursion and common prefixes.
    Rewrite,
    Lookahead,
}

impl Grammar {
    pub fn random(seed: u64, style: Style) -> Self {
        let mut maker = Maker { random: Rng::with_seed(seed), style, count: 0 };
        maker.count = maker.random.usize(1..=4);
        let rules = (0..maker.count).map(|_| maker.alternatives(2)).collect();
        let lookahead = if style == Style::Lookahead { maker.random.usize(2..=4) } else { 1 };
        Self { rules, rewrite: style == Style::Rewrite, lookahead }
    }

    /// A random sentence, unless it grows long.
    pub fn sentence(&self, random: &mut Rng) -> Option<Vec<char>> {
        let mut tokens = Vec::new();
        let mut pending = vec![Item::Rule(0)];
        for _ in 0..80 {
            let mut one_of = |alternatives: &[Vec<Item>]| {
                alternatives[random.usize(..alternatives.len())].clone()
            };
            let items = match pending.pop() {
                None => return Some(tokens).filter(|tokens: &Vec<char>| tokens.len() <= 10),
                Some(Item::Token(token)) => {
                    tokens.push(token);
                    continue;
                }
                Some(Item::Rule(rule)) => one_of(&self.rules[rule]),
                Some(Item::Group(alternatives)) => one_of(&alternatives),
                Some(Item::Optional(item)) => one_of(&[vec![], vec![*item]]),
                Some(Item::List { item, may_be_empty, separator }) => {
                    let count = random.usize(usize::from(!may_be_empty)..=3);
                    let mut items = Vec::new();
                    for index in 0..count {
                        items.push(*item.clone());
                        let separator = separator.filter(|&(_, trailing)| {
                            index + 1 < count || (trailing && random.bool())
                        });
                        items.extend(separator.map(|(token, _)| Item::Token(token)));
                    }
                    items
                }
            };
            pending.extend(items.into_iter().rev());
        }
        None
    }

    /// Sentences, and sentences with a few tokens changed.
    pub fn inputs(&self, seed: u64, count: usize) -> Vec<Vec<char>> {
        let mut random = Rng::with_seed(seed);
        let input = |index: usize| {
            let mut tokens = self.sentence(&mut random).unwrap_or_default();
            for _ in 0..index % 3 {
                let at = random.usize(..=tokens.len());
                let replaced = at..tokens.len().min(at + random.usize(..2));
                tokens.splice(replaced, random.bool().then(|| letter(&mut random)));
            }
            tokens
        };
        let mut inputs: Vec<_> = (0..count).map(input).collect();
        inputs.sort();
        inputs.dedup();
        inputs
    }

    /// All that comes before the rules. Every letter is a token, used or not.
    pub fn header(&self, fields: &str) -> String {
        let tokens: String =
            LETTERS.iter().map(|&letter| format!("token \"{}\"; ", char::from(letter))).collect();
        format!(
            "{} #[allow(unused)] struct G{fields} skip \" \"; {tokens}\n",
            if self.rewrite { "#[rewrite]" } else { "" }
        )
    }

    pub fn rule_start(&self, rule: usize) -> String {
        format!("#[lookahead({})] {} r{rule}", self.lookahead, if rule == 0 { "pub" } else { "" })
    }
}

pub fn spaced(tokens: &[char]) -> String {
    tokens.iter().map(char::to_string).collect::<Vec<_>>().join(" ")
}

fn letter(random: &mut Rng) -> char {
    LETTERS[random.usize(..LETTERS.len())].into()
}

struct Maker {
    random: Rng,
    style: Style,
    count: usize,
}

impl Maker {
    fn alternatives(&mut self, depth: usize) -> Vec<Vec<Item>> {
        let mut alternatives: Vec<Vec<Item>> = Vec::new();
        for _ in 0..self.random.usize(1..=3) {
            let mut items = Vec::new();
            if matches!(self.style, Style::Rewrite | Style::Lookahead) {
                match (self.random.u8(..4), alternatives.last()) {
                    (0 | 1, Some(last)) => {
                        items.extend_from_slice(&last[..self.random.usize(..=last.len())])
                    }
                    (2, Some(_)) if self.style == Style::Rewrite => {
                        items.push(Item::Rule(self.random.usize(..self.count)))
                    }
                    _ => {}
                }
            }
            let length = [0, 1, 1, 1, 2, 2, 2, 3][self.random.usize(..8)];
            items.extend((0..length).map(|_| self.item(depth)));
            alternatives.push(items);
        }
        alternatives
    }

    fn item(&mut self, depth: usize) -> Item {
        match self.random.u8(..if depth == 0 || self.style == Style::Textbook { 16 } else { 20 }) {
            0..11 => Item::Token(letter(&mut self.random)),
            11..16 => Item::Rule(self.random.usize(..self.count)),
            16 => Item::Optional(Box::new(self.item(depth - 1))),
            17 => Item::Group(self.alternatives(depth - 1)),
            _ => Item::List {
                item: Box::new(self.item(depth - 1)),
                may_be_empty: self.random.bool(),
                separator: self
                    .random
                    .bool()
                    .then(|| (letter(&mut self.random), self.random.bool())),
            },
        }
    }
}

fn written(alternatives: &[Vec<Item>]) -> String {
    let sequence = |items: &Vec<Item>| {
        if items.is_empty() {
            "()".to_string()
        } else {
            items.iter().map(Item::to_string).collect::<Vec<_>>().join(" ")
        }
    };
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |item: &Self| {
            if matches!(item, Self::Optional(_) | Self::List { .. }) {
                format!("({item})")
            } else {
                item.to_string()
            }
        };
        match self {
            Self::Token(token) => write!(f, "\"{token}\""),
            Self::Rule(rule) => write!(f, "r{rule}"),
            Self::Optional(item) => write!(f, "{}?", operand(item)),
            Self::Group(alternatives) => write!(f, "@text({})", written(alternatives)),
            Self::List { item, may_be_empty, separator } => {
                write!(f, "{}{}", operand(item), if *may_be_empty { "*" } else { "+" })?;
                separator.iter().try_for_each(|(token, trailing)| {
                    write!(f, " {} \"{token}\"", if *trailing { "%%" } else { "%" })
                })
            }
        }
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.header(";"))?;
        (0..self.rules.len()).try_for_each(|rule| {
            writeln!(f, "{} = {};", self.rule_start(rule), written(&self.rules[rule]))
        })
    }
}
