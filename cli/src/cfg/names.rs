//! Names for symbols, each one word that means one thing.

use std::collections::BTreeSet;

use foretoken_analysis::bnf::{Bnf, Role};
use foretoken_analysis::model::Grammar;
use foretoken_analysis::terminals::{Terminal, TerminalId, Terminals};
use foretoken_core::format::Id;

use super::Nonterminal;
use crate::page::printable;
use crate::reader::{HelperNames, can_stand_bare};

/// The analysis names a helper by its source, such as `("," value)*`. Here it is named after
/// its item or its rule and what it does, such as `value_list`, and the source is its meaning.
pub fn nonterminals(model: &Grammar, bnf: &Bnf) -> Vec<Nonterminal> {
    let tokens = model.tokens.iter().filter_map(|token| token.name.as_ref());
    let taken = model.rules.iter().map(|rule| &rule.name).chain(tokens);
    let mut helper_names = HelperNames::besides(taken.map(|name| name.text.clone()));
    let named = bnf.nonterminals.iter().zip(bnf.display_names()).map(|(nonterminal, name)| {
        let (suffix, lead) = match nonterminal.role {
            Role::Rule => ("", ""),
            Role::Group => ("group", ""),
            Role::Optional if nonterminal.name.ends_with('?') => ("opt", ""),
            Role::Optional => ("list", ""),
            Role::List => ("items", "one item or more of "),
            Role::More => ("more", "what follows an item of "),
            Role::Trailing => ("after_separator", "what follows a separator of "),
            Role::Operators => ("operators", "the operators after an operand of "),
            Role::Predicate => ("predicate", "nothing, but only where this holds: "),
            Role::Prefix => ("prefix", "as much as a predicate must see of "),
            Role::Rewritten => ("rest", "the rest of "),
        };
        let (name, meaning) = if nonterminal.role == Role::Rule {
            (name.replace(", ", ","), None)
        } else {
            let item = nonterminal.name.split(['?', '*', '+']).next().filter(|item| {
                !item.is_empty() && item.chars().all(|next| next.is_alphanumeric() || next == '_')
            });
            let name =
                helper_names.make(item.unwrap_or(&model.rules[nonterminal.rule].name.text), suffix);
            (name, Some(format!("{lead}{}", printable(&nonterminal.name))))
        };
        let name = printable(&name);
        Nonterminal {
            name,
            meaning,
            role: nonterminal.role,
            rule: nonterminal.rule,
            productions: Vec::new(),
        }
    });
    named.collect()
}

/// A literal goes without quotes unless it could be taken for something else.
pub fn terminals(terminals: &Terminals, nonterminals: &[Nonterminal]) -> Vec<String> {
    let visible = &terminals.all[..terminals.first_trivia.index()];
    let declared =
        visible.iter().filter(|terminal| terminal.is_named).map(|terminal| terminal.name.as_str());
    let taken: BTreeSet<&str> =
        declared.chain(nonterminals.iter().map(|nonterminal| &*nonterminal.name)).collect();
    let name = |(id, terminal): (TerminalId, &Terminal)| match &terminal.literal {
        _ if id == TerminalId::END => "$".to_string(),
        Some(text)
            if !terminal.is_named && can_stand_bare(text) && !taken.contains(text.as_str()) =>
        {
            printable(text)
        }
        _ => printable(&terminal.written),
    };
    TerminalId::enumerate(visible).map(name).collect()
}

/// `base` with the fewest primes that make it new, or with a number when they get hard to count.
pub fn fresh_name(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = base.trim_end_matches('\'');
    let (stem, closer) = match stem.strip_suffix('>').filter(|_| stem.starts_with('<')) {
        Some(inner) => (inner.trim_end_matches('\''), ">"),
        None => (stem, ""),
    };
    let mut candidates = (1..).map(|count| match count {
        1..=3 => format!("{stem}{}{closer}", "'".repeat(count)),
        _ => format!("{stem}{count}{closer}"),
    });
    candidates.find(|name| !is_taken(name)).unwrap_or_default()
}
