//! Checking that each name is defined once, used rightly, and used at all.

use std::collections::BTreeMap;

use foretoken_core::text::nearest;
use foretoken_ir::terminals::Terminals;
use foretoken_model::{
    END_OF_INPUT, Grammar, Item, ItemKind, Name, Rule, RuleId, camel_case, graph, visit_items,
};

use crate::problem::NameProblem;

pub(crate) fn check(grammar: &Grammar, terminals: &Terminals, problems: &mut Vec<NameProblem>) {
    if problems.iter().any(|problem| matches!(problem, NameProblem::TooManyTokens { .. })) {
        // The tokens past the limit are gone, and would all seem undefined.
        return;
    }
    let mut checker = Checker {
        grammar,
        terminals,
        rules: rules_by_name(grammar),
        is_used: vec![false; terminals.all.len()],
        undefined: Vec::new(),
        problems,
    };
    checker.define_rules();
    checker.check_alternative_names();
    checker.check_modes();
    checker.check_distinct(
        &grammar.fragments.iter().map(|fragment| fragment.name.clone()).collect::<Vec<_>>(),
    );
    for rule in &grammar.rules {
        checker.check_rule(rule);
    }
    // After an error, something may look unused only because its use is broken.
    if !checker.problems.iter().any(NameProblem::is_error) {
        checker.warn_of_unused();
    }
}

/// By rule: whether one of the roots uses it, directly or not.
pub(crate) fn reachable_rules(grammar: &Grammar, is_root: &dyn Fn(RuleId) -> bool) -> Vec<bool> {
    let mut roots = Vec::new();
    let ids = rules_by_name(grammar);
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for (id, rule) in grammar.indexed_rules() {
        if is_root(id) {
            roots.push(id);
        }
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Name(name, _) = &item.kind
                && rule.parameters.iter().all(|parameter| parameter.text != name.text)
            {
                uses[id].extend(ids.get(name.text.as_str()).copied());
            }
        });
    }
    graph::reachable(&uses, roots)
}

/// The first rule with each name.
pub(crate) fn rules_by_name(grammar: &Grammar) -> BTreeMap<&str, RuleId> {
    let mut ids = BTreeMap::new();
    for (id, rule) in grammar.indexed_rules() {
        ids.entry(rule.name.text.as_str()).or_insert(id);
    }
    ids
}

struct Checker<'a> {
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    rules: BTreeMap<&'a str, RuleId>,
    /// By terminal.
    is_used: Vec<bool>,
    /// Each is reported at its first use only.
    undefined: Vec<String>,
    problems: &'a mut Vec<NameProblem>,
}

impl<'a> Checker<'a> {
    fn define_rules(&mut self) {
        for (index, rule) in self.grammar.indexed_rules() {
            let name = &rule.name;
            let first = *self.rules.entry(&name.text).or_insert(index);
            if first != index {
                self.problems.push(NameProblem::DuplicateRule {
                    name: name.clone(),
                    first: self.grammar.rules[first].name.span,
                });
            } else if let Some(token) =
                self.terminals.named(&name.text).and_then(|token| self.terminals.token(token))
            {
                self.problems.push(NameProblem::Duplicate {
                    name: name.text.to_string(),
                    span: name.span,
                    first: token.span,
                });
            }
            self.check_distinct(&rule.parameters);
            if rule.is_entry && !rule.parameters.is_empty() {
                self.problems.push(NameProblem::EntryWithParameters { name: name.clone() });
            }
        }
        if !self.grammar.rules.iter().any(|rule| rule.is_entry) {
            let first_rule = self
                .grammar
                .rules
                .iter()
                .find(|rule| rule.parameters.is_empty())
                .map(|rule| rule.name.clone());
            self.problems
                .push(NameProblem::NoEntry { grammar: self.grammar.name.clone(), first_rule });
        }
    }

    /// The kind of `call_args` is `CallArgs`, so no alternative can have that name.
    fn check_alternative_names(&mut self) {
        for name in self.grammar.alternative_names() {
            if let Some(rule) =
                self.grammar.rules.iter().find(|rule| camel_case(&rule.name.text) == name.text)
            {
                self.problems.push(NameProblem::Duplicate {
                    name: name.text.clone(),
                    span: name.span,
                    first: rule.name.span,
                });
            }
        }
    }

    fn check_distinct(&mut self, names: &[Name]) {
        for (index, name) in names.iter().enumerate() {
            if let Some(twin) = names[..index].iter().find(|twin| twin.text == name.text) {
                self.problems.push(NameProblem::Duplicate {
                    name: name.text.to_string(),
                    span: name.span,
                    first: twin.span,
                });
            }
        }
    }

    fn check_modes(&mut self) {
        let modes = &self.grammar.modes;
        let tokens = &self.grammar.tokens;
        self.check_distinct(modes);
        let mut names: Vec<_> = modes.iter().map(|mode| mode.text.as_str()).collect();
        names.push("main");
        for token in tokens {
            if let Some(name) = &token.push
                && !names.contains(&name.text.as_str())
            {
                self.problems.push(NameProblem::UndefinedMode {
                    name: name.clone(),
                    near: nearest(&name.text, names.clone()).map(String::from),
                });
            }
        }
        if !self.problems.iter().any(NameProblem::is_error) {
            for mode in modes {
                if !tokens
                    .iter()
                    .any(|token| matches!(&token.push, Some(name) if name.text == mode.text))
                {
                    self.problems.push(NameProblem::ModeNeverEntered { name: mode.clone() });
                }
            }
        }
    }

    fn check_rule(&mut self, rule: &'a Rule) {
        let is_until = |item: &Item| rule.until.iter().any(|token| token.span == item.span);
        rule.visit_items(&mut |item| match &item.kind {
            ItemKind::Name(name, arguments) => self.check_name(rule, name, arguments),
            ItemKind::Pattern(pattern) => match self.terminals.spelt(pattern) {
                &[terminal] => self.is_used[terminal] = true,
                [] if is_until(item) => {
                    self.problems.push(NameProblem::UnknownUntil { pattern: pattern.clone() })
                }
                [] if self.is_first_report(pattern.to_string()) => {
                    self.problems.push(NameProblem::UnlistedExtern { pattern: pattern.clone() })
                }
                [a, b, ..] if self.is_first_report(pattern.to_string()) => {
                    self.problems.push(NameProblem::AmbiguousString {
                        pattern: pattern.clone(),
                        a: self.terminals.all[*a].written.clone(),
                        b: self.terminals.all[*b].written.clone(),
                    });
                }
                _ => {}
            },
            _ => {}
        });
    }

    fn check_name(&mut self, rule: &Rule, name: &Name, arguments: &[Item]) {
        let text = name.text.as_str();
        let parameters = if rule.parameters.iter().any(|parameter| parameter.text == text) {
            0
        } else if let Some(&index) = self.rules.get(text) {
            self.grammar.rules[index].parameters.len()
        } else if let Some(terminal) = self.terminals.named(text) {
            if terminal >= self.terminals.first_trivia {
                self.problems.push(NameProblem::SkipInRule { name: name.clone() });
            }
            self.is_used[terminal] = true;
            0
        } else if text == END_OF_INPUT {
            0
        } else {
            if self.grammar.fragments.iter().any(|fragment| fragment.name.text == text) {
                self.problems.push(NameProblem::FragmentInRule { name: name.clone() });
            } else if self.is_first_report(name.text.clone()) {
                let mut known: Vec<_> = self.rules.iter().map(|(&rule, _)| rule).collect();
                known.append(&mut self.terminals.names());
                for parameter in &rule.parameters {
                    known.push(&parameter.text);
                }
                let near = nearest(text, known);
                self.problems.push(NameProblem::Undefined {
                    name: name.clone(),
                    near: near.map(String::from),
                });
            }
            return;
        };
        if parameters != arguments.len() {
            self.problems.push(NameProblem::WrongArgumentCount {
                name: name.clone(),
                wanted: parameters,
                given: arguments.len(),
            });
        }
    }

    fn is_first_report(&mut self, what: String) -> bool {
        let is_first = !self.undefined.contains(&what);
        self.undefined.push(what);
        is_first
    }

    fn warn_of_unused(&mut self) {
        let grammar = self.grammar;
        if grammar.allow.unused {
            return;
        }
        for (terminal, token) in &self.terminals.declarations {
            // An `extern` token is listed to give it a name in errors, too.
            if !self.is_used[*terminal]
                && !token.is_skip
                && !token.allow.unused
                && !grammar.is_external
            {
                self.problems
                    .push(NameProblem::UnusedToken { name: token.written(), span: token.span });
            }
        }

        let is_reached = reachable_rules(grammar, &|id| {
            grammar.rules[id].is_entry || grammar.rules[id].allow.unused
        });
        for (id, rule) in grammar.indexed_rules() {
            if !is_reached[id] {
                self.problems.push(NameProblem::UnusedRule { name: rule.name.clone() });
            }
        }
    }
}
