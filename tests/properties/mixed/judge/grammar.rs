//! A grammar with every feature, in a form of the tests' own.

use serde::{Deserialize, Serialize};

/// The first rule is the entry.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grammar {
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    /// Whether there is a second mode. It skips `_` where the first skips a space.
    pub has_modes: bool,
    pub is_external: bool,
    pub is_small: bool,
    /// Whether it has typed views, and names for some alternatives.
    pub has_views: bool,
    /// Whether the struct is contextual. A token that is not is then reserved.
    pub is_contextual: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Token {
    /// A literal has none.
    pub name: Option<String>,
    /// Its literal text or its regex, in each mode.
    pub patterns: [String; 2],
    /// Some of its texts, in each mode.
    pub spellings: [Vec<String>; 2],
    pub is_contextual: bool,
    /// Whether it may stand for the last token that has a name.
    pub is_soft: bool,
    /// 1 if it enters the second mode, and -1 if it leaves a mode.
    pub nesting: i8,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Rule {
    pub alternatives: Vec<Alternative>,
    pub has_parameter: bool,
    /// A rule with no type has no actions.
    pub is_typed: bool,
    pub has_label: bool,
    pub has_stand_in: bool,
    /// The tokens of its `until`.
    pub until: Vec<usize>,
    /// Whether a `#[wrap]` adds the span to the value of each action.
    pub is_wrapped: bool,
    pub rewrite: bool,
    pub lookahead: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Alternative {
    pub items: Vec<Item>,
    pub operator: Option<Operator>,
    pub prefer: bool,
    /// Random bits, which say what is bound and what sort of action there is.
    pub style: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Item {
    Token(usize),
    /// A rule, with its argument if it has a parameter.
    Rule(usize, Option<Box<Item>>),
    Parameter,
    /// What the judge puts in place of a parameter.
    Argument(Box<Item>),
    Optional {
        item: Box<Item>,
        greedy: bool,
    },
    /// The separator is a token, with whether it may trail.
    List {
        item: Box<Item>,
        /// The least and the most.
        counts: (usize, Option<usize>),
        separator: Option<(usize, bool)>,
        greedy: bool,
    },
    /// A choice, whose value is its text, or its span if the tokens are `extern`.
    Choice(Vec<Alternative>),
    /// A group with the default value.
    Sequence(Vec<Item>),
    /// Whether it is `&`, and what it tests. The judge takes it to hold.
    Predicate(bool, Vec<Item>),
    /// `EOF`.
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    None,
    Plain,
    Fallible,
}

impl Token {
    pub fn name(&self) -> String {
        self.name.as_ref().unwrap_or(&self.patterns[0]).clone()
    }
}

impl Alternative {
    /// Whether its action prints the item at this index. The one past the last is `@span`.
    pub fn binds(&self, index: usize) -> bool {
        self.style >> (8 + index % 24) & 1 == 1
    }
}

impl Grammar {
    /// Whether a default value of several items leaves this one out.
    pub fn is_silent(&self, item: &Item) -> bool {
        match item {
            Item::Token(token) => self.tokens[*token].name.is_none(),
            Item::Rule(rule, _) => !self.rules[*rule].is_typed,
            Item::Predicate(..) | Item::End => true,
            _ => false,
        }
    }

    pub fn action(&self, rule: &Rule, alternative: &Alternative) -> Action {
        let mut others = alternative
            .items
            .iter()
            .filter(|item| !matches!(item, Item::Token(_)) || !self.is_silent(item));
        let passes_a_value_on = matches!((others.next(), others.next()), (Some(only @ Item::Rule(..)), None) if !self.is_silent(only));
        match alternative.style % 4 {
            _ if !rule.is_typed => Action::None,
            0 | 1 if passes_a_value_on => Action::None,
            0 | 2 => Action::Fallible,
            _ => Action::Plain,
        }
    }

    /// The name of an alternative's node. The entry keeps its own, so that the root is known.
    pub fn node_name(&self, rule: usize, alternative: usize) -> String {
        let style = self.rules[rule].alternatives[alternative].style;
        if self.has_views && rule > 0 && style >> 4 & 1 == 1 {
            format!("Named{}", style >> 5 & 3)
        } else {
            format!("r{rule}")
        }
    }

    /// The token that the soft words stand for.
    pub fn name_token(&self) -> Option<usize> {
        self.tokens.iter().rposition(|token| token.name.is_some())
    }

    pub fn has_until(&self) -> bool {
        self.rules.iter().any(|rule| !rule.until.is_empty())
    }

    pub fn has_predicates(&self) -> bool {
        let mut found = false;
        self.clone().visit_items(&mut |item| found |= matches!(item, Item::Predicate(..)));
        found
    }

    /// Whether the parser may refuse what the productions derive, for reasons that the judge does not follow.
    pub fn has_hidden_choices(&self) -> bool {
        self.has_predicates() || self.tokens.iter().any(|token| token.is_soft)
    }

    pub fn has_preferences(&self) -> bool {
        let mut copy = self.clone();
        let mut found = copy
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .any(|alternative| alternative.prefer);
        copy.visit_items(&mut |item| match item {
            Item::Optional { greedy, .. } | Item::List { greedy, .. } => found |= *greedy,
            // The chart takes it to match anywhere, and so may expect too much.
            Item::End => found = true,
            Item::Choice(alternatives) => {
                found |= alternatives.iter().any(|alternative| alternative.prefer)
            }
            _ => {}
        });
        found || self.has_hidden_choices()
    }

    pub fn visit_items(&mut self, visitor: &mut dyn FnMut(&mut Item)) {
        let alternatives = self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        alternatives
            .flat_map(|alternative| &mut alternative.items)
            .for_each(|item| item.visit(visitor));
    }
}

impl Item {
    /// Visits the items in this one, and then this one.
    pub fn visit(&mut self, visitor: &mut dyn FnMut(&mut Self)) {
        match self {
            Self::Rule(_, Some(item)) | Self::Optional { item, .. } | Self::List { item, .. } => {
                item.visit(visitor)
            }
            Self::Choice(alternatives) => {
                alternatives
                    .iter_mut()
                    .flat_map(|alternative| &mut alternative.items)
                    .for_each(|item| item.visit(visitor));
            }
            Self::Sequence(items) | Self::Predicate(_, items) => {
                items.iter_mut().for_each(|item| item.visit(visitor))
            }
            Self::Token(_)
            | Self::Rule(_, None)
            | Self::Parameter
            | Self::Argument(_)
            | Self::End => {}
        }
        visitor(self);
    }
}
