//! The macro's fixes as edits to the text of a block. Each touches as few bytes as it can,
//! so comments and layout stay.

use std::collections::BTreeSet;
use std::ops::Range;

use foretoken_analysis::conflict::{Edit, GuardPlace};
use foretoken_analysis::model::{
    Alternative, Grammar, Item, ItemKind, Rule, RuleId, Span, visit_items,
};
use proc_macro2::{TokenStream, TokenTree};

use crate::source::GrammarSource;

/// New text for some bytes of a file whose lines end in LF.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Splice {
    start: usize,
    order: Order,
    end: usize,
    text: String,
    pub owner: Owner,
    /// The name, alternative or item that it is for.
    pub subject: Place,
}

impl Splice {
    pub fn start(&self) -> usize {
        self.start
    }
}

/// Some bytes of the file. Unlike a [`Span`], they are the same in every dialect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    start: usize,
    end: usize,
}

impl Place {
    fn of(source: &GrammarSource, span: Span) -> Self {
        let Range { start, end } = source.bytes(span);
        Self { start, end }
    }
}

/// A rule or the struct, by the place of its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Owner(Place);

impl Owner {
    pub fn of(source: &GrammarSource, rule: Option<RuleId>) -> Self {
        let model = &source.model;
        Self(Place::of(source, rule.map_or(&model.name, |rule| &model.rules[rule].name).span))
    }

    pub fn name(self, source: &GrammarSource) -> &str {
        &source.file.text[self.0.start..self.0.end]
    }
}

/// Each name, alternative and item of a grammar that a splice can be for.
pub fn places(source: &GrammarSource) -> BTreeSet<Place> {
    let mut spans = vec![source.model.name.span];
    for rule in &source.model.rules {
        spans.push(rule.name.span);
        spans.extend(alternatives(rule).iter().map(|alternative| alternative.span));
        visit_items(&rule.alternatives, &mut |item| spans.push(item.span));
    }
    spans.into_iter().map(|span| Place::of(source, span)).collect()
}

/// Those of a rule and of its groups.
fn alternatives(rule: &Rule) -> Vec<&Alternative> {
    let mut all: Vec<&Alternative> = rule.alternatives.iter().collect();
    visit_items(&rule.alternatives, &mut |item| {
        if let ItemKind::Group(_, inner) = &item.kind {
            all.extend(inner);
        }
    });
    all
}

/// The order of what is put in at one place: first what ends an item, and then what starts one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    Declaration,
    CloseGroup,
    PredicateAfter,
    Attribute,
    PredicateBefore,
    Greedy,
    OpenGroup,
}

/// `fixed` is the grammar with the edits. Those that are only made by hand are left out.
pub fn splices(source: &GrammarSource, edits: &[&Edit], fixed: &Grammar) -> Vec<Splice> {
    let Some(block) = &source.block else { return Vec::new() };
    let mut splices = Vec::new();
    if fixed.rewrite && !source.model.rewrite {
        let at = source.bytes(block.syntax.item_start).start;
        Patch::new(source, None, &mut splices).attribute(at, "#[rewrite]");
    }
    for ((id, old), syntax) in source.model.indexed_rules().zip(&block.syntax.rules) {
        let new = &fixed.rules[id];
        let mut patch = Patch::new(source, Some(id), &mut splices);
        let start = source.bytes(syntax.start).start;
        if new.rewrite && !old.rewrite {
            patch.attribute(start, "#[rewrite]");
        }
        if let Some(tokens) = new.lookahead.filter(|_| new.lookahead != old.lookahead) {
            match syntax.lookahead.and_then(|span| number_in(source, span)) {
                Some(number) => patch.replace(number, Order::Attribute, tokens.to_string()),
                None => patch.attribute(start, &format!("#[lookahead({tokens})]")),
            }
        }
        for edit in edits.iter().filter(|edit| edit.rule() == Some(id)) {
            patch.within_rule(edit, old, new);
        }
    }
    splices
}

/// The bytes of the number in an attribute, which may also hold comments.
fn number_in(source: &GrammarSource, attribute: Span) -> Option<Range<usize>> {
    let bytes = source.bytes(attribute);
    let mut tokens: TokenStream = source.file.text.get(bytes.clone())?.parse().ok()?;
    loop {
        let inner = tokens
            .into_iter()
            .find(|token| matches!(token, TokenTree::Group(_) | TokenTree::Literal(_)))?;
        if let TokenTree::Group(group) = inner {
            tokens = group.stream();
        } else {
            let number = inner.span().byte_range();
            return Some(bytes.start + number.start..bytes.start + number.end);
        }
    }
}

/// Collects the splices for one rule, or for the struct.
pub struct Patch<'a> {
    source: &'a GrammarSource,
    owner: Owner,
    subject: Place,
    splices: &'a mut Vec<Splice>,
}

impl<'a> Patch<'a> {
    pub fn new(
        source: &'a GrammarSource,
        rule: Option<RuleId>,
        splices: &'a mut Vec<Splice>,
    ) -> Self {
        let owner = Owner::of(source, rule);
        Self { source, owner, subject: owner.0, splices }
    }

    pub fn replace(&mut self, Range { start, end }: Range<usize>, order: Order, text: String) {
        let Self { owner, subject, .. } = *self;
        self.splices.push(Splice { start, order, end, text, owner, subject });
    }

    pub fn insert(&mut self, at: usize, order: Order, text: String) {
        self.replace(at..at, order, text);
    }

    /// An attribute gets a line of its own if what it is for, which starts at `at`, has one.
    pub fn attribute(&mut self, at: usize, attribute: &str) {
        self.insert(at, Order::Attribute, format!("{attribute}{}", self.gap_before(at)));
    }

    /// What parts a thing from the one before it: a new line with its indentation if it starts a line, or else a blank.
    pub fn gap_before(&self, at: usize) -> String {
        let line = self.source.file.text[..at].rsplit('\n').next().unwrap_or_default();
        if line.trim().is_empty() { format!("\n{line}") } else { " ".to_string() }
    }

    fn within_rule(&mut self, edit: &Edit, old: &Rule, new: &Rule) -> Option<()> {
        let source = self.source;
        let span = edit.span()?;
        self.subject = Place::of(source, span);
        match edit {
            Edit::Operator(_, operator) => {
                let attribute = format!("#[{}({})] ", operator.fixity.name(), operator.level);
                self.insert(self.start_of_alternative(old, span)?, Order::Attribute, attribute);
            }
            Edit::Prefer(..) => self.insert(
                self.start_of_alternative(old, span)?,
                Order::Attribute,
                "#[prefer] ".into(),
            ),
            Edit::Greedy(..) => {
                let item = find_item(old, &|item| item.span == span)?;
                self.insert(self.start_with_binding(item), Order::Greedy, "#[greedy] ".into());
            }
            Edit::Guard(_, guard) => {
                let predicate = find_item(new, &|item| {
                    item.span == span && matches!(item.kind, ItemKind::Predicate(..))
                })?;
                match guard.place {
                    GuardPlace::Start => self.insert(
                        self.start_of_alternative(old, span)?,
                        Order::PredicateBefore,
                        format!("{predicate} "),
                    ),
                    GuardPlace::After(operand) => self.insert(
                        source.bytes(operand).end,
                        Order::PredicateAfter,
                        format!(" {predicate}"),
                    ),
                    GuardPlace::Around(operand) => {
                        self.insert(
                            source.bytes(operand).start,
                            Order::OpenGroup,
                            format!("({predicate} "),
                        );
                        self.insert(source.bytes(operand).end, Order::CloseGroup, ")".into());
                    }
                }
            }
            _ => {}
        }
        Some(())
    }

    /// A `#[greedy]` that stands among the alternative's attributes belongs to its first item.
    fn start_of_alternative(&self, rule: &Rule, span: Span) -> Option<usize> {
        let alternative = alternatives(rule).into_iter().find(|found| found.span == span)?;
        let greedy = match &alternative.items[0].kind {
            ItemKind::Repeat(repeat) => repeat.greedy,
            _ => None,
        };
        Some(self.source.bytes(greedy.map_or(span, |greedy| greedy.min(span))).start)
    }

    fn start_with_binding(&self, item: &Item) -> usize {
        let start = self.source.bytes(item.span).start;
        let before = self.source.file.text[..start]
            .strip_suffix(':')
            .filter(|_| item.binding.is_some() || item.is_dropped);
        let before = before
            .map(|text| text.trim_end_matches(|last: char| last.is_alphanumeric() || last == '_'));
        // The attribute may also follow the binding, which does for the rare shapes of one.
        before
            .filter(|text| {
                text.ends_with([' ', '(', '\t'])
                    && !text.ends_with("mut ")
                    && text.len() + 1 < start
            })
            .map_or(start, str::len)
    }
}

/// The first item that fits.
fn find_item<'a>(rule: &'a Rule, fits: &dyn Fn(&Item) -> bool) -> Option<&'a Item> {
    let mut found = None;
    visit_items(&rule.alternatives, &mut |item| found = found.or(fits(item).then_some(item)));
    found
}

/// Makes the splices in a text that may have other line ends. A new line ends as the one that it splits.
pub fn apply(text: &str, splices: BTreeSet<&Splice>) -> String {
    // Where each CRLF is once the earlier ones have become LF.
    let pairs: Vec<usize> =
        text.match_indices("\r\n").enumerate().map(|(before, (at, _))| at - before).collect();
    let offset = |at: usize| at + pairs.partition_point(|&pair| pair < at);
    let mut patched = String::new();
    let mut done = 0;
    for &Splice { start, end, text: ref new, .. } in splices {
        let start = offset(start).max(done);
        let line_end = text[start..].find('\n').map(|length| start + length).or(text.rfind('\n'));
        let is_crlf = line_end.is_some_and(|at| text[..at].ends_with('\r'));
        patched += &text[done..start];
        patched += &new.replace('\n', if is_crlf { "\r\n" } else { "\n" });
        done = offset(end).max(start);
    }
    patched + &text[done..]
}
