//! Checking that each name is defined once, used rightly, and used at all.

use std::collections::BTreeMap;

use foretoken_core::__private::nearest;

use crate::diagnostic::{self, Diagnostic};
use crate::graph;
use crate::model::{Grammar, Item, ItemKind, Name, Rule, visit_items};
use crate::terminals::{TerminalId, Terminals, written};

pub(crate) fn check(grammar: &Grammar, terminals: &Terminals, diagnostics: &mut Vec<Diagnostic>) {
    let mut checker =
        Checker { grammar, terminals, rules: BTreeMap::new(), undefined: Vec::new(), diagnostics };
    checker.define_rules();
    checker.check_modes();
    let uses: Vec<Uses> = grammar.rules.iter().map(|rule| checker.check_rule(rule)).collect();
    // After an error, something may look unused only because its use is broken.
    if !diagnostic::any_error(checker.diagnostics) {
        checker.warn_of_unused(uses);
    }
}

/// What one rule refers to.
#[derive(Default)]
struct Uses {
    rules: Vec<usize>,
    terminals: Vec<TerminalId>,
}

struct Checker<'a> {
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    rules: BTreeMap<&'a str, usize>,
    /// Each is reported at its first use only.
    undefined: Vec<String>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn define_rules(&mut self) {
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            let name = &rule.name;
            let first = *self.rules.entry(&name.text).or_insert(index);
            if first != index {
                self.diagnostics
                    .push(Diagnostic::duplicate_rule(name, self.grammar.rules[first].name.span));
            } else if let Some(token) =
                self.terminals.named(&name.text).and_then(|token| self.terminals.token(token))
            {
                self.diagnostics.push(Diagnostic::duplicate(&name.text, name.span, token.span));
            }
            self.check_distinct(&rule.parameters);
            if rule.is_entry && !rule.parameters.is_empty() {
                self.diagnostics.push(Diagnostic::entry_with_parameters(name));
            }
        }
        if !self.grammar.rules.iter().any(|rule| rule.is_entry) {
            self.diagnostics.push(Diagnostic::no_entry(self.grammar));
        }
    }

    fn check_distinct(&mut self, names: &[Name]) {
        for (index, name) in names.iter().enumerate() {
            if let Some(twin) = names[..index].iter().find(|twin| twin.text == name.text) {
                self.diagnostics.push(Diagnostic::duplicate(&name.text, name.span, twin.span));
            }
        }
    }

    fn check_modes(&mut self) {
        let (modes, tokens) = (&self.grammar.modes, &self.grammar.tokens);
        self.check_distinct(modes);
        let names = || modes.iter().map(|mode| mode.text.as_str()).chain(["main"]);
        let pushed = || tokens.iter().filter_map(|token| token.push.as_ref());
        for name in pushed().filter(|name| !names().any(|known| known == name.text)) {
            self.diagnostics
                .push(Diagnostic::undefined_mode(name, nearest(&name.text, &mut names())));
        }
        if !diagnostic::any_error(self.diagnostics) {
            for mode in modes.iter().filter(|mode| !pushed().any(|name| name.text == mode.text)) {
                self.diagnostics.push(Diagnostic::mode_never_entered(mode));
            }
        }
    }

    fn check_rule(&mut self, rule: &'a Rule) -> Uses {
        let mut uses = Uses::default();
        visit_items(&rule.alternatives, &mut |item| match &item.kind {
            ItemKind::Name(name, arguments) => self.check_name(rule, name, arguments, &mut uses),
            ItemKind::Pattern(pattern) => match self.terminals.spelt(pattern) {
                &[terminal] => uses.terminals.push(terminal),
                [] if self.is_first_report(pattern.to_string()) => {
                    self.diagnostics.push(Diagnostic::unlisted_extern(pattern))
                }
                [a, b, ..] if self.is_first_report(pattern.to_string()) => {
                    let [a, b] =
                        [a, b].map(|&terminal| self.terminals.all[terminal].written.as_str());
                    self.diagnostics.push(Diagnostic::ambiguous_string(pattern, a, b));
                }
                _ => {}
            },
            _ => {}
        });
        uses
    }

    fn check_name(&mut self, rule: &Rule, name: &Name, arguments: &[Item], uses: &mut Uses) {
        let text = name.text.as_str();
        let parameters = if rule.parameters.iter().any(|parameter| parameter.text == text) {
            0
        } else if let Some(&index) = self.rules.get(text) {
            uses.rules.push(index);
            self.grammar.rules[index].parameters.len()
        } else if let Some(terminal) = self.terminals.named(text) {
            if terminal >= self.terminals.first_trivia {
                self.diagnostics.push(Diagnostic::skip_in_rule(name));
            }
            uses.terminals.push(terminal);
            0
        } else {
            if self.is_first_report(name.text.clone()) {
                let parameters = rule.parameters.iter().map(|parameter| parameter.text.as_str());
                let near = nearest(
                    text,
                    &mut self.rules.keys().copied().chain(self.terminals.names()).chain(parameters),
                );
                self.diagnostics.push(Diagnostic::undefined(name, near));
            }
            return;
        };
        if parameters != arguments.len() {
            self.diagnostics.push(Diagnostic::wrong_argument_count(
                name,
                parameters,
                arguments.len(),
            ));
        }
    }

    fn is_first_report(&mut self, what: String) -> bool {
        let is_first = !self.undefined.contains(&what);
        self.undefined.push(what);
        is_first
    }

    fn warn_of_unused(&mut self, uses: Vec<Uses>) {
        let grammar = self.grammar;
        if grammar.allow.unused {
            return;
        }
        let mut is_used = vec![false; self.terminals.all.len()];
        uses.iter().flat_map(|uses| &uses.terminals).for_each(|&terminal| is_used[terminal] = true);
        for (terminal, token) in &self.terminals.declarations {
            // An `extern` token is listed to give it a name in errors, too.
            if !is_used[*terminal] && !token.is_skip && !token.allow.unused && !grammar.is_external
            {
                self.diagnostics.push(Diagnostic::unused_token(&written(token), token.span));
            }
        }

        let is_root = |rule: &Rule| rule.is_entry || rule.allow.unused;
        let roots =
            (0..grammar.rules.len()).filter(|&index| is_root(&grammar.rules[index])).collect();
        let edges: Vec<Vec<usize>> = uses.into_iter().map(|uses| uses.rules).collect();
        for (rule, is_reached) in grammar.rules.iter().zip(graph::reachable(&edges, roots)) {
            if !is_reached {
                self.diagnostics.push(Diagnostic::unused_rule(&rule.name));
            }
        }
    }
}
