//! Leaving out the shared declarations that a grammar does not use.

use std::collections::BTreeMap;

use foretoken_model::{Grammar, ItemKind, Token};

use crate::source::Source;

impl Source {
    pub(crate) fn prune_shared(&mut self) {
        if self.rules.iter().all(|rule| !rule.is_shared)
            && self.tokens.iter().all(|token| !token.is_shared)
        {
            return;
        }
        let Kept { rules, tokens, modes, .. } = Kept::find(self);
        for (rule, syntax) in self.grammar.rules.iter_mut().zip(&self.rules) {
            rule.allow.unused |= syntax.is_shared;
        }
        for (token, syntax) in self.grammar.tokens.iter_mut().zip(&self.tokens) {
            token.allow.unused |= syntax.is_shared;
            token.mode = modes[..token.mode].iter().filter(|&&is_kept| is_kept).count();
        }
        retain(&mut self.grammar.rules, &rules);
        retain(&mut self.rules, &rules);
        retain(&mut self.grammar.tokens, &tokens);
        retain(&mut self.tokens, &tokens);
        retain(&mut self.grammar.modes, &modes[1..]);
    }
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}

struct Kept {
    rules: Vec<bool>,
    tokens: Vec<bool>,
    modes: Vec<bool>,
    /// The names and strings that what is kept mentions, in order.
    mentioned: Vec<String>,
}

impl Kept {
    fn find(source: &Source) -> Self {
        let Grammar { rules, tokens, modes, .. } = &source.grammar;
        let is_own_mode = |mode| {
            tokens
                .iter()
                .zip(&source.tokens)
                .any(|(token, syntax)| token.mode == mode && !syntax.is_shared)
        };
        let mut kept = Self {
            rules: vec![false; rules.len()],
            tokens: vec![false; tokens.len()],
            modes: (0..=modes.len()).map(|mode| mode == 0 || is_own_mode(mode)).collect(),
            mentioned: clashing_names(&source.grammar),
        };
        while kept.add_rules(source) | kept.add_tokens(source) {}
        kept
    }

    fn mention(&mut self, text: String) {
        if let Err(index) = self.mentioned.binary_search(&text) {
            self.mentioned.insert(index, text);
        }
    }

    fn is_mentioned(&self, text: &String) -> bool {
        self.mentioned.binary_search(text).is_ok()
    }

    /// Returns whether there were any.
    fn add_rules(&mut self, source: &Source) -> bool {
        let mut has_grown = false;
        for (index, (rule, syntax)) in source.grammar.rules.iter().zip(&source.rules).enumerate() {
            if !self.rules[index]
                && (!syntax.is_shared || rule.is_entry || self.is_mentioned(&rule.name.text))
            {
                (self.rules[index], has_grown) = (true, true);
                rule.visit_items(&mut |item| match &item.kind {
                    ItemKind::Name(name, _)
                        if rule.parameters.iter().all(|parameter| parameter.text != name.text) =>
                    {
                        self.mention(name.text.clone())
                    }
                    ItemKind::Pattern(pattern) => self.mention(pattern.to_string()),
                    _ => {}
                });
            }
        }
        has_grown
    }

    fn add_tokens(&mut self, source: &Source) -> bool {
        let (Grammar { tokens, modes, .. }, mut has_grown) = (&source.grammar, false);
        for (index, (token, syntax)) in tokens.iter().zip(&source.tokens).enumerate() {
            let is_wanted = || {
                let pattern = token.pattern.as_ref().map(ToString::to_string);
                self.is_mentioned(&token.written())
                    || pattern.is_some_and(|pattern| self.is_mentioned(&pattern))
            };
            // Several sets may each bring the same skip.
            let is_repeated = || {
                let is_same = |other: &Token| {
                    other.is_skip && (other.mode, other.written()) == (token.mode, token.written())
                };
                (0..tokens.len()).any(|other| {
                    is_same(&tokens[other]) && (other < index || !source.tokens[other].is_shared)
                })
            };
            let is_used = || {
                self.modes[token.mode] && if token.is_skip { !is_repeated() } else { is_wanted() }
            };
            if !self.tokens[index] && (!syntax.is_shared || is_used()) {
                (self.tokens[index], has_grown) = (true, true);
                token.soft.iter().for_each(|name| self.mention(name.text.clone()));
                for (mode, is_kept) in modes.iter().zip(&mut self.modes[1..]) {
                    *is_kept |= token.push.as_ref().is_some_and(|pushed| pushed.text == mode.text);
                }
            }
        }
        has_grown
    }
}

/// The names that are declared twice in the mode `main`, in order. Both stay, so that the error can show them.
fn clashing_names(grammar: &Grammar) -> Vec<String> {
    let mut counts = BTreeMap::new();
    let mut repeated = Vec::new();
    for token in &grammar.tokens {
        if let (Some(name), 0, false) = (&token.name, token.mode, token.is_skip) {
            *counts.entry(name.text.as_str()).or_insert(0) += 1;
        }
    }
    for rule in &grammar.rules {
        *counts.entry(rule.name.text.as_str()).or_insert(0) += 1;
    }
    for (name, &count) in counts.iter() {
        if count > 1 {
            repeated.push(name.to_string());
        }
    }
    repeated
}
