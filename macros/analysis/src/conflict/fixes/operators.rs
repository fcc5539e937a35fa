//! Guessing the attributes of operators that have none.

use foretoken_model::{Alternative, Fixity, ItemKind, Operator, Rule, RuleId, Span};

use super::edit::Edit;
use super::refactor::is_named;

/// How tightly an operator usually binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// Such as `"if" c "then" e`, which should reach as far as it can.
    Keyword,
    Assignment,
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Sign,
    Power,
    Suffix,
}

/// Of the operators among some alternatives, which are chosen by their places.
pub(super) fn highest_level(rule: &Rule, is_chosen: &dyn Fn(Span) -> bool) -> Option<u32> {
    let chosen = rule.alternatives.iter().filter(|alternative| is_chosen(alternative.span));
    chosen.filter_map(|alternative| Some(alternative.operator?.level)).max()
}

/// Marks the alternatives that look like operators, at the usual levels where their symbols have one.
pub(super) fn mark(index: RuleId, rule: &Rule) -> Vec<Edit> {
    let highest = highest_level(rule, &|_| true);
    let symbols: Vec<String> = rule.alternatives.iter().map(symbol).collect();
    let guess = |(alternative, symbol): (&Alternative, &String)| {
        if alternative.operator.is_some() || alternative.items.len() < 2 {
            return None;
        }
        let has_left = is_named(alternative.items.first(), &rule.name.text);
        let has_right = is_named(alternative.items.last(), &rule.name.text);
        let is_word = symbol.starts_with(char::is_alphabetic);
        let (fixity, rank) = match (has_left, has_right) {
            (true, true) => match infix_rank(symbol, &symbols) {
                rank @ (Rank::Assignment | Rank::Conditional | Rank::Power) => {
                    (Fixity::Right, rank)
                }
                rank => (Fixity::Left, rank),
            },
            // Such as `e "is" "null"`.
            (true, false) if is_word => (Fixity::Postfix, Rank::Comparison),
            (true, false) => (Fixity::Postfix, Rank::Suffix),
            (false, true) if symbol == "not" => (Fixity::Prefix, Rank::Not),
            (false, true) if is_word || alternative.items.len() > 2 => {
                (Fixity::Prefix, Rank::Keyword)
            }
            (false, true) => (Fixity::Prefix, Rank::Sign),
            (false, false) => return None,
        };
        Some((Operator { fixity, level: 0, span: alternative.span }, rank))
    };
    let guesses: Vec<_> = rule.alternatives.iter().zip(&symbols).filter_map(guess).collect();
    // Left recursion with no right operand is no matter of precedence.
    if highest.is_none() && guesses.iter().all(|(operator, _)| operator.fixity == Fixity::Postfix) {
        return Vec::new();
    }
    let mut ranks: Vec<Rank> = guesses.iter().map(|&(_, rank)| rank).collect();
    ranks.retain(|&rank| rank != Rank::Keyword);
    ranks.sort_unstable();
    ranks.dedup();
    let level_of = |rank: Rank| match ranks.binary_search(&rank) {
        Ok(looser) => highest.unwrap_or(0).saturating_add(1 + u32::try_from(looser).unwrap_or(0)),
        Err(_) => 0,
    };
    let edit =
        |(operator, rank)| Edit::Operator(index, Operator { level: level_of(rank), ..operator });
    guesses.into_iter().map(edit).collect()
}

/// The first literal of an alternative, in small letters. Of `("+" | "-")`, that is the `+`.
fn symbol(alternative: &Alternative) -> String {
    let mut first = None;
    for item in &alternative.items {
        item.visit(&mut |inner| {
            if let ItemKind::Pattern(pattern) = &inner.kind {
                first.get_or_insert_with(|| pattern.text.to_lowercase());
            }
        });
    }
    first.unwrap_or_default()
}

/// `symbols` are those of the whole rule, which tell SQL's family from C's.
fn infix_rank(symbol: &str, symbols: &[String]) -> Rank {
    let has = |wanted: &str| symbols.iter().any(|other| other == wanted);
    let has_words = has("and") || has("or");
    match symbol {
        "=" if (has_words || has("<>")) && !has("==") => Rank::Comparison,
        "||" if has("or") => Rank::Concatenation,
        "=" | ":=" | "+=" | "-=" | "*=" | "/=" => Rank::Assignment,
        "?" => Rank::Conditional,
        "||" | "or" => Rank::Or,
        "&&" | "and" => Rank::And,
        "+" | "-" => Rank::Sum,
        "*" | "/" | "%" | "div" | "mod" => Rank::Product,
        "^" | "**" => Rank::Power,
        _ => Rank::Comparison,
    }
}
