//! `#[expect]` on a rule, for the lints that cover a warning of Foretoken's.
//!
//! rustc cannot tell whether such a warning was held back. So the grammar is analysed once more
//! without the attribute. If that gives a new warning in the rule, the expectation is fulfilled.
//! If not, it is passed on to rustc, which looks at the rule's actions and reports it if they do not fulfil it.

use foretoken_ir::Parser;
use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Allow, Grammar, Span};
use foretoken_syntax::Source;
use syn::{Meta, parse_quote};

/// Moves each expectation to its rule's lints, as an `#[allow]` if it is fulfilled.
pub(crate) fn settle(source: &mut Source, given: &[Diagnostic], analyze: fn(&Grammar) -> Parser) {
    let Source { grammar, rules, .. } = source;
    let mut kinds: Vec<Allow> = Vec::new();
    for (_, kind) in rules.iter().flat_map(|rule| &rule.expectations) {
        if !kinds.contains(kind) {
            kinds.push(*kind);
        }
    }
    for kind in kinds {
        let mut strict = grammar.clone();
        for (rule, syntax) in strict.rules.iter_mut().zip(rules.iter()) {
            if syntax.expectations.iter().any(|(_, expected)| *expected == kind) {
                rule.allow = rule.allow.without(kind);
            }
        }
        let mut held_back = analyze(&strict).diagnostics;
        held_back
            .retain(|new| given.iter().all(|old| (old.span, &old.title) != (new.span, &new.title)));
        for (rule, syntax) in grammar.rules.iter().zip(rules.iter_mut()) {
            let last =
                rule.alternatives.last().map_or(rule.name.span, |alternative| alternative.span);
            let whole = Span { first: syntax.start.first, last: last.last };
            let is_fulfilled = held_back.iter().any(|warning| whole.holds(warning.span));
            for (mut attribute, _) in
                syntax.expectations.extract_if(.., |(_, expected)| *expected == kind)
            {
                if let (true, Meta::List(list)) = (is_fulfilled, &mut attribute.meta) {
                    list.path = parse_quote!(allow);
                }
                syntax.lints.push(attribute);
            }
        }
    }
}
