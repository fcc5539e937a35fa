//! From a reader's rules to the macro's model, in which a terminal is a literal.

use std::sync::LazyLock;

use foretoken_analysis::model::{
    self, Capture, Count, Grammar, Item, ItemKind, Name, Pattern, Repeat, Span, Token,
};

use super::charset;
use super::messages::span;
use super::tree::{Alternative, Kind, Rule, Term, Times, all_terms};

/// Unicode has no white space after this character.
const LAST_BLANK: char = '\u{3000}';
static BLANKS: LazyLock<Vec<char>> =
    LazyLock::new(|| ('\0'..=LAST_BLANK).filter(|character| character.is_whitespace()).collect());

/// The first rule is the entry.
pub fn lower(rules: &[Rule]) -> Grammar {
    let rule = |(index, rule): (usize, &Rule)| model::Rule {
        name: Name { text: rule.name.clone(), span: span(&rule.bytes) },
        is_entry: index == 0,
        alternatives: choice(&rule.alternatives),
        ..Default::default()
    };
    let mut grammar = Grammar {
        name: Name { text: "Grammar".to_string(), span: span(&rules[0].bytes) },
        rules: rules.iter().enumerate().map(rule).collect(),
        ..Grammar::default()
    };
    grammar.allow.regex_like_literal = true;
    // A grammar whose sets of characters hold blanks says for itself where those may stand.
    let holds_blank = |term: &Term| match &term.kind {
        Kind::Class(set) => BLANKS.iter().any(|&blank| charset::holds(set, blank)),
        _ => false,
    };
    if !all_terms(rules).any(holds_blank) {
        grammar.tokens.push(blanks(all_terms(rules).filter_map(Term::word)));
    }
    grammar
}

/// The skip for the blanks between these terminals.
pub fn blanks<'a>(mut terminals: impl Iterator<Item = &'a str>) -> Token {
    // A run of blanks would be a longer match than a terminal that is a blank.
    let is_blank_meant = terminals.any(|terminal| terminal.starts_with(char::is_whitespace));
    let text = if is_blank_meant { r"\s" } else { r"\s+" }.to_string();
    let pattern = Some(Pattern { text, is_regex: true, is_bytes: false, span: Span::default() });
    Token { pattern, is_skip: true, ..Token::default() }
}

fn choice(alternatives: &[Alternative]) -> Vec<model::Alternative> {
    let alternative = |written: &Alternative| model::Alternative {
        items: written.terms.iter().map(item).collect(),
        span: span(&written.bytes),
        ..Default::default()
    };
    alternatives.iter().map(alternative).collect()
}

fn item(term: &Term) -> Item {
    let span = span(&term.bytes);
    let pattern =
        |text, is_regex| ItemKind::Pattern(Pattern { text, is_regex, is_bytes: false, span });
    let (times, inner) = match &term.kind {
        Kind::Name(name) => {
            return Item::new(ItemKind::Name(Name { text: name.clone(), span }, Vec::new()), span);
        }
        Kind::Terminal(text) => return Item::new(pattern(text.clone(), false), span),
        Kind::Class(set) => return Item::new(pattern(charset::show(set), true), span),
        Kind::Group(times, inner) => (*times, inner),
        Kind::Except([kept, _]) => (Times::Once, kept),
    };
    let item = match inner[0].only().filter(|_| inner.len() == 1) {
        Some(only) => item(only),
        None => Item::new(ItemKind::Group(Capture::Value, choice(inner)), span),
    };
    let count = match times {
        Times::Once => return item,
        Times::Optional => Count::Optional,
        Times::ZeroOrMore => Count::ZeroOrMore,
        Times::OneOrMore => Count::OneOrMore,
    };
    let repeat =
        Repeat { item, count, bounds: None, separator: None, trailing: false, greedy: None };
    Item::new(ItemKind::Repeat(Box::new(repeat)), span)
}
