//! A grammar as it was written, with names not yet resolved.

#![allow(missing_docs, reason = "the fields mirror docs/grammar.md")]

use foretoken_core::format::Id;

foretoken_core::index_types! {
    /// A rule, by its place in [`Grammar::rules`].
    pub struct RuleId(u32);
}

/// A place in the source. Only the reader of the source knows what it means,
/// but an earlier place has a lesser value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub first: u32,
    pub last: u32,
}

impl Span {
    /// Whether another place lies within this one.
    pub fn holds(self, other: Self) -> bool {
        self.first <= other.first && other.last <= self.last
    }
}

/// A piece of Rust, by its index in the reader's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(pub usize);

#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub name: Name,
    pub ignore_case: bool,
    pub rewrite: bool,
    /// Whether every token that is not reserved is contextual.
    pub contextual: bool,
    pub lookahead: Option<usize>,
    /// The place of `#[indentation]`. Its tokens are among `tokens`, and have no pattern.
    pub indentation: Option<Span>,
    /// The place of `#[lines]`. Its `NEWLINE` is among `tokens` too.
    pub lines: Option<Span>,
    pub allow: Allow,
    /// Whether the tokens are `extern`.
    pub is_external: bool,
    /// Whether it reads bytes, and not text.
    pub is_bytes: bool,
    /// Whether it asks for the least code, at the cost of speed.
    pub is_small: bool,
    /// Whether it asks for typed views of its trees.
    pub has_views: bool,
    /// Whether it has a syntax error, or is a set of shared rules. Only its types can then be worked out.
    pub is_incomplete: bool,
    /// The modes besides `main`. Mode `n` is `modes[n - 1]`.
    pub modes: Vec<Name>,
    pub tokens: Vec<Token>,
    pub fragments: Vec<Fragment>,
    pub rules: Vec<Rule>,
}

/// The name and the label of each token that `#[indentation]` declares. `#[lines]` has the first.
pub const LAYOUT_TOKENS: [(&str, &str); 3] = [
    ("NEWLINE", "the end of the line"),
    ("INDENT", "an indented line"),
    ("DEDENT", "the end of the block"),
];

/// The name of the end of the input, unless the grammar has a rule or a token of that name.
pub const END_OF_INPUT: &str = "EOF";

/// The name under which a stand-in, or an action of a rule with `#[wrap]`, is given its span.
pub const SPAN_PARAMETER: &str = "__span";

/// A named part of a pattern.
#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: Name,
    pub pattern: Pattern,
}

/// The warnings that `#[allow]` has turned off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Allow {
    pub unused: bool,
    pub regex_like_literal: bool,
    pub stolen_text: bool,
}

impl Allow {
    /// The warnings that either has turned off.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            unused: self.unused || other.unused,
            regex_like_literal: self.regex_like_literal || other.regex_like_literal,
            stolen_text: self.stolen_text || other.stolen_text,
        }
    }

    /// The warnings that this has turned off, and the other has not.
    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self {
            unused: self.unused && !other.unused,
            regex_like_literal: self.regex_like_literal && !other.regex_like_literal,
            stolen_text: self.stolen_text && !other.stolen_text,
        }
    }
}

/// A declaration of a token or a skip.
#[derive(Clone, Debug, Default)]
pub struct Token {
    pub name: Option<Name>,
    /// `None` for a named `extern` token, and for those of `#[lines]` and `#[indentation]`.
    pub pattern: Option<Pattern>,
    pub span: Span,
    pub is_skip: bool,
    pub mode: usize,
    pub label: Option<String>,
    pub priority: Option<i32>,
    pub ignore_case: bool,
    /// By its own attribute, or by the struct's.
    pub contextual: bool,
    pub reserved: bool,
    /// Whether `#[prefer]` lets it win over longer tokens. A token is then contextual too.
    pub is_preferred: bool,
    /// The token in whose place this literal may also stand.
    pub soft: Option<Name>,
    /// Whether it is undeclared, and in this mode only because the rules can meet it there.
    pub is_guest: bool,
    pub scan: Option<Code>,
    /// Whether its `scan` also takes a state.
    pub resumable: bool,
    pub sample: Option<String>,
    pub push: Option<Name>,
    pub pop: bool,
    pub allow: Allow,
    /// The type of an `extern` token's value.
    pub value: Option<Type>,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub text: String,
    pub is_regex: bool,
    /// Whether it is a literal of bytes beyond ASCII. Each is then the character with its number.
    pub is_bytes: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub code: Code,
    /// Its tokens, a space between each two. Types that read alike share a stack.
    /// It is empty if the type has an error.
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: Name,
    pub is_entry: bool,
    pub parameters: Vec<Name>,
    pub ty: Option<Type>,
    pub alternatives: Vec<Alternative>,
    pub label: Option<String>,
    pub rewrite: bool,
    /// Its own, or else the struct's.
    pub lookahead: Option<usize>,
    /// The value of `#[recover]`. Its `@span` has become [`SPAN_PARAMETER`].
    pub recover: Option<Code>,
    /// The tokens of its `until`.
    pub until: Vec<Item>,
    /// The function of `#[wrap]`.
    pub wrap: Option<Code>,
    /// Whether `#[flat]` says that its value grows no deeper along a chain.
    pub is_flat: bool,
    pub allow: Allow,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub items: Vec<Item>,
    /// The items, without attributes or action.
    pub span: Span,
    pub action: Option<Action>,
    pub operator: Option<Operator>,
    pub prefer: Option<Span>,
    /// Whether it has a `#[flat]` of its own. Its rule may have one too.
    pub is_flat: bool,
    /// Its own kind in trees.
    pub name: Option<Name>,
}

#[derive(Clone, Copy, Debug)]
pub struct Action {
    pub code: Code,
    pub is_fallible: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// The item, without its binding.
    pub span: Span,
    /// `name` or `mut name`.
    pub binding: Option<Code>,
    /// The name of the binding, if the grammar has typed views.
    pub field: Option<String>,
    /// Whether `_:` keeps it out of a default value.
    pub is_dropped: bool,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Pattern(Pattern),
    /// A token, rule or parameter, with any arguments.
    Name(Name, Vec<Item>),
    Empty,
    Repeat(Box<Repeat>),
    Group(Capture, Vec<Alternative>),
    Span,
    /// `&item` or `!item`.
    Predicate(Polarity, Box<Item>),
    /// `rule@level`: the rule with only the operators above a level.
    Above(Box<Item>, u32),
}

/// Whether a predicate holds where its item matches, or where it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Positive,
    Negative,
}

/// What a group gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capture {
    Value,
    Text,
    Spanned,
}

#[derive(Clone, Debug)]
pub struct Repeat {
    pub item: Item,
    pub count: Count,
    /// What narrows the count, as in `x{2,4}`.
    pub bounds: Option<Bounds>,
    pub separator: Option<Item>,
    /// Whether the separator came with `%%`.
    pub trailing: bool,
    pub greedy: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub least: u16,
    pub most: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

impl Grammar {
    /// The place of `#[indentation]` or `#[lines]`, under which the lexer reads line ends itself.
    pub fn layout(&self) -> Option<Span> {
        self.indentation.or(self.lines)
    }

    /// Whether a rule has `EOF`, and the grammar does not define that itself.
    pub fn uses_end_of_input(&self) -> bool {
        let is_end = |name: &Name| name.text == END_OF_INPUT;
        let mut is_used = false;
        for rule in self.rules.iter().filter(|rule| !rule.parameters.iter().any(is_end)) {
            visit_items(&rule.alternatives, &mut |item| {
                is_used |= matches!(&item.kind, ItemKind::Name(name, _) if is_end(name));
            });
        }
        let tokens = self.tokens.iter().filter_map(|token| token.name.as_ref());
        is_used && !self.rules.iter().map(|rule| &rule.name).chain(tokens).any(is_end)
    }

    /// Each rule with its index.
    pub fn indexed_rules(&self) -> impl DoubleEndedIterator<Item = (RuleId, &Rule)> + Clone {
        RuleId::enumerate(&self.rules)
    }

    /// Each `#[name]`, at its first use.
    pub fn alternative_names(&self) -> Vec<&Name> {
        let mut names: Vec<&Name> = Vec::new();
        for rule in &self.rules {
            for alternative in &rule.alternatives {
                if let Some(name) = &alternative.name
                    && names.iter().all(|known| known.text != name.text)
                {
                    names.push(name);
                }
            }
        }
        names
    }
}

impl Alternative {
    /// The place of its `#[name]` in [`Grammar::alternative_names`].
    pub fn place_among(&self, names: &[&Name]) -> Option<usize> {
        let name = self.name.as_ref()?;
        names.iter().position(|known| known.text == name.text)
    }
}

impl Rule {
    /// Visits every item of its alternatives, and the tokens of its `until`.
    pub fn visit_items<'a>(&'a self, visitor: &mut dyn FnMut(&'a Item)) {
        visit_items(&self.alternatives, visitor);
        self.until.iter().for_each(visitor);
    }

    /// Whether it only wraps its arguments, so that a typed view looks through it.
    pub fn is_wrapper(&self) -> bool {
        let mut is_wrapper = !self.parameters.is_empty()
            && self.alternatives.iter().all(|alternative| alternative.name.is_none());
        visit_items(&self.alternatives, &mut |item| is_wrapper &= item.field.is_none());
        is_wrapper
    }
}

impl Type {
    /// Whether a name stands in it.
    pub fn mentions(&self, name: &str) -> bool {
        self.text.split(' ').any(|word| word == name)
    }
}

impl Token {
    pub fn is_regex(&self) -> bool {
        self.pattern.as_ref().is_some_and(|pattern| pattern.is_regex)
    }

    /// How a rule would write it.
    pub fn written(&self) -> String {
        let name = self.name.as_ref().map(|name| name.text.clone());
        name.or_else(|| self.pattern.as_ref().map(Pattern::to_string)).unwrap_or_default()
    }
}

impl Fixity {
    pub const ALL: [Self; 5] =
        [Self::Left, Self::Right, Self::Nonassoc, Self::Prefix, Self::Postfix];

    /// The name of its attribute.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Nonassoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }

    pub fn has_left_operand(self) -> bool {
        self != Self::Prefix
    }

    pub fn has_right_operand(self) -> bool {
        self != Self::Postfix
    }
}

impl Item {
    pub fn new(kind: ItemKind, span: Span) -> Self {
        Self { kind, span, binding: None, field: None, is_dropped: false }
    }

    /// Visits this item and every item in it.
    pub fn visit<'a>(&'a self, visitor: &mut dyn FnMut(&'a Item)) {
        visitor(self);
        match &self.kind {
            ItemKind::Name(_, arguments) => {
                arguments.iter().for_each(|argument| argument.visit(visitor))
            }
            ItemKind::Repeat(repeat) => {
                repeat.item.visit(visitor);
                repeat.separator.iter().for_each(|separator| separator.visit(visitor));
            }
            ItemKind::Group(_, alternatives) => visit_items(alternatives, visitor),
            ItemKind::Predicate(_, item) | ItemKind::Above(item, _) => item.visit(visitor),
            ItemKind::Pattern(_) | ItemKind::Empty | ItemKind::Span => {}
        }
    }

    fn visit_mut(&mut self, visitor: &mut dyn FnMut(&mut Item)) {
        visitor(self);
        match &mut self.kind {
            ItemKind::Name(_, arguments) => {
                arguments.iter_mut().for_each(|argument| argument.visit_mut(visitor))
            }
            ItemKind::Repeat(repeat) => {
                repeat.item.visit_mut(visitor);
                repeat.separator.iter_mut().for_each(|separator| separator.visit_mut(visitor));
            }
            ItemKind::Group(_, alternatives) => visit_items_mut(alternatives, visitor),
            ItemKind::Predicate(_, item) | ItemKind::Above(item, _) => item.visit_mut(visitor),
            ItemKind::Pattern(_) | ItemKind::Empty | ItemKind::Span => {}
        }
    }
}

/// Visits every item in some alternatives, at any depth.
pub fn visit_items<'a>(alternatives: &'a [Alternative], visitor: &mut dyn FnMut(&'a Item)) {
    for alternative in alternatives {
        alternative.items.iter().for_each(|item| item.visit(visitor));
    }
}

/// Visits every item in some alternatives, at any depth, to change it.
pub fn visit_items_mut(alternatives: &mut [Alternative], visitor: &mut dyn FnMut(&mut Item)) {
    for item in alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
        item.visit_mut(visitor);
    }
}
