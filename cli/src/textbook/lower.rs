//! From symbols to the macro's model: heads are rules, and the rest are literals.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{self, Grammar, Item, ItemKind, Name, Pattern, Span, Token};

use super::spacing::is_letter_name;
use super::{Alternative, EMPTY_SIGNS, Heads, Rule, Word, angled_name, messages, span};

pub fn lower(mut rules: Vec<Rule>, heads: &Heads, warnings: &mut Vec<Diagnostic>) -> Grammar {
    drop_terminators(&mut rules, warnings);
    drop_end_marker(&mut rules);
    let mut lowerer = Lowerer { heads, terminals: BTreeSet::new(), warnings };
    let mut grammar = Grammar::default();
    let mut indices = BTreeMap::new();
    for Rule { head, alternatives } in rules {
        let index = *indices.entry(head.text.clone()).or_insert(grammar.rules.len());
        if index == grammar.rules.len() {
            let name = Name { span: span(&head.bytes), text: head.text };
            grammar.rules.push(model::Rule { name, is_entry: index == 0, ..Default::default() });
        }
        let lowered = alternatives.into_iter().map(|alternative| lowerer.alternative(alternative));
        grammar.rules[index].alternatives.extend(lowered);
    }
    grammar.name = Name { text: "Grammar".to_string(), span: grammar.rules[0].name.span };
    grammar.allow.regex_like_literal = true;
    grammar.tokens.push(blanks(lowerer.terminals.iter().map(String::as_str)));
    grammar
}

/// The skip for the blanks between these terminals.
pub fn blanks<'a>(mut terminals: impl Iterator<Item = &'a str>) -> Token {
    // A run of blanks would be a longer match than a terminal that is a blank.
    let is_blank_meant = terminals.any(|terminal| terminal.starts_with(char::is_whitespace));
    let text = if is_blank_meant { r"\s" } else { r"\s+" }.to_string();
    let pattern = Some(Pattern { text, is_regex: true, span: Span::default() });
    Token { pattern, is_skip: true, ..Token::default() }
}

struct Lowerer<'a> {
    heads: &'a Heads,
    terminals: BTreeSet<String>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Lowerer<'_> {
    fn alternative(&mut self, Alternative { opener, words }: Alternative) -> model::Alternative {
        let bytes = match (words.first(), words.last()) {
            (Some(first), Some(last)) => first.bytes.start..last.bytes.end,
            _ => opener,
        };
        let is_alone = words.len() == 1;
        let items = words.into_iter().filter_map(|word| self.item(word, is_alone)).collect();
        model::Alternative { items, span: span(&bytes), ..Default::default() }
    }

    fn item(&mut self, word: Word, is_alone: bool) -> Option<Item> {
        let span = span(&word.bytes);
        if !word.is_quoted && self.heads.contains(&word.text) {
            return Some(Item::new(ItemKind::Name(Name { text: word.text, span }, vec![]), span));
        }
        let is_sign = EMPTY_SIGNS.iter().any(|sign| word.is_bare(sign));
        // Beside other symbols, these two belong to the lambda calculus and to set theory.
        if word.text.is_empty() || is_sign && (is_alone || !["λ", "∈"].contains(&&*word.text)) {
            return None;
        }
        if self.terminals.insert(word.text.clone()) && !word.is_quoted {
            if is_sign {
                self.warnings.push(messages::sign_among_symbols(&word));
            } else if is_letter_name(&word.text)
                || word.text.ends_with('\'')
                || angled_name(&word.text).is_some()
            {
                self.warnings.push(messages::no_rule_for(&word));
            }
        }
        Some(Item::new(ItemKind::Pattern(Pattern { text: word.text, is_regex: false, span }), span))
    }
}

/// Some books end every rule with `;` or `.`.
fn drop_terminators(rules: &mut [Rule], warnings: &mut Vec<Diagnostic>) {
    let last_word = |rule: &Rule| rule.alternatives.last()?.words.last().cloned();
    let all_end_in =
        |sign| rules.iter().all(|rule| last_word(rule).is_some_and(|word| word.is_bare(sign)));
    if rules.len() > 1 && (all_end_in(";") || all_end_in(".")) {
        warnings.extend(last_word(&rules[0]).as_ref().map(messages::terminator));
        for last in rules.iter_mut().filter_map(|rule| rule.alternatives.last_mut()) {
            last.words.pop();
        }
    }
}

/// In an augmented grammar, `S' → S $`, the `$` is the end of input, which is implied.
fn drop_end_marker(rules: &mut [Rule]) {
    let start = rules[0].head.text.clone();
    let is_augmented = rules.iter().all(|rule| {
        rule.alternatives.iter().all(|Alternative { words, .. }| {
            let inner = match words.split_last() {
                Some((last, inner)) if rule.head.text == start && last.is_bare("$") => inner,
                _ if rule.head.text == start => return false,
                _ => words,
            };
            !inner.iter().any(|word| word.is_bare("$") || word.is_bare(&start))
        })
    });
    for rule in rules.iter_mut().filter(|rule| is_augmented && rule.head.text == start) {
        rule.alternatives.iter_mut().for_each(|alternative| drop(alternative.words.pop()));
    }
}
