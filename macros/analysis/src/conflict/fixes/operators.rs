//! Guessing the attributes of operators that have none.

use foretoken_model::{Fixity, ItemKind, Operator, Rule, RuleId, Span};

use super::edit::Edit;
use super::refactor::is_named;

/// Of the operators among some alternatives, which are chosen by their places.
pub(super) fn highest_level(rule: &Rule, is_chosen: &dyn Fn(Span) -> bool) -> Option<u32> {
    let mut highest = None;
    for alternative in &rule.alternatives {
        if let Some(operator) = alternative.operator
            && is_chosen(alternative.span)
        {
            highest = highest.max(Some(operator.level));
        }
    }
    highest
}

/// Marks the alternatives that look like operators, at the usual levels where their symbols have one.
pub(super) fn mark(index: RuleId, rule: &Rule) -> Vec<Edit> {
    const USUAL: [&[&str]; 6] = [
        &["=", "?", "||", "or", "OR"],
        &["&&", "and", "AND"],
        &["==", "!=", "<", ">", "<=", ">="],
        &["+", "-"],
        &["*", "/", "%"],
        &["^", "**"],
    ];
    let name = rule.name.text.clone();
    let highest = highest_level(rule, &|_| true);
    let is_keyword = |symbol: &str| {
        symbol.starts_with(char::is_alphabetic) && !symbol.eq_ignore_ascii_case("not")
    };
    let mut marked = Vec::new();
    for alternative in &rule.alternatives {
        if alternative.operator.is_some() || alternative.items.len() < 2 {
            continue;
        }
        let symbol = alternative.items.iter().find_map(|item| match &item.kind {
            ItemKind::Pattern(pattern) => Some(pattern.text.as_str()),
            _ => None,
        });
        let usual = USUAL.iter().position(|level| level.contains(&symbol.unwrap_or_default()));
        let (fixity, rank) = match (
            is_named(alternative.items.first(), &name),
            is_named(alternative.items.last(), &name),
            usual,
        ) {
            (true, true, Some(5)) => (Fixity::Right, 7),
            (true, true, _) => (Fixity::Left, 1 + usual.unwrap_or(2)),
            (true, false, _) => (Fixity::Postfix, 8),
            // Such as `"if" c "then" e`, which should reach as far as it can.
            (false, true, _) if alternative.items.len() > 2 || symbol.is_some_and(is_keyword) => {
                (Fixity::Prefix, 0)
            }
            (false, true, _) => (Fixity::Prefix, 6),
            (false, false, _) => continue,
        };
        marked.push((alternative, fixity, rank));
    }
    // Left recursion with no right operand is no matter of precedence.
    if highest.is_none() && marked.iter().all(|(_, fixity, _)| *fixity == Fixity::Postfix) {
        return Vec::new();
    }
    let mut ranks: Vec<_> = marked.iter().map(|(_, _, rank)| *rank).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let mut edits = Vec::new();
    for &(alternative, fixity, rank) in &marked {
        let mut level = if rank == 0 { 0 } else { highest.unwrap_or(0) };
        for &other in &ranks {
            level = level.saturating_add(u32::from(0 < other && other <= rank));
        }
        edits.push(Edit::Operator(index, Operator { fixity, level, span: alternative.span }));
    }
    edits
}
