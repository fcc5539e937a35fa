//! What recovery must know of each rule that has an `until`.

use foretoken_core::format::Until;
use foretoken_ir::TerminalSet;

use crate::bnf::{Bnf, Meaning, NonterminalId, Reduction, Role, Symbol};
use crate::sets::Sets;

pub(super) fn untils(bnf: &Bnf, sets: &Sets, rules: &[NonterminalId]) -> Vec<Until> {
    if rules.is_empty() {
        return Vec::new();
    }
    let last = last_terminals(bnf);
    let until = |&rule: &NonterminalId| {
        let stops = bnf.nonterminals[rule].until.iter().copied();
        Until {
            stops: TerminalSet::of(bnf.terminal_count, stops).to_bits(),
            first_count: u16::try_from(sets.first[rule].len()).unwrap_or(u16::MAX),
            last: last[rule].to_bits(),
        }
    };
    rules.iter().map(until).collect()
}

/// By nonterminal: the terminals that it can end with. A rewrite may have left a rule with no
/// productions, so this goes by the reductions, which are the grammar as written.
fn last_terminals(bnf: &Bnf) -> Vec<TerminalSet> {
    let reductions: Vec<_> = bnf.reductions.iter().filter(|step| can_end(bnf, step)).collect();
    let mut is_nullable = vec![false; bnf.nonterminals.len()];
    let mut last = vec![TerminalSet::new(bnf.terminal_count); bnf.nonterminals.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &Reduction { head, operands, .. } in reductions.iter().rev() {
            let mut found = last[*head].clone();
            let is_empty = operands.iter().rev().all(|&usage| match bnf.uses[usage].symbol {
                Symbol::Terminal(terminal) => {
                    found.insert(terminal);
                    false
                }
                Symbol::Nonterminal(inner) => {
                    found.add_all(&last[inner]);
                    is_nullable[inner]
                }
            });
            has_grown |= found != last[*head] || (is_empty && !is_nullable[*head]);
            is_nullable[*head] |= is_empty;
            last[*head] = found;
        }
    }
    last
}

/// Only a list with `%%` can end with its separator.
fn can_end(bnf: &Bnf, reduction: &Reduction) -> bool {
    let list = bnf.nonterminals[reduction.head].span;
    !matches!(reduction.meaning, Meaning::Separator)
        || bnf.nonterminals.iter().any(|other| other.role == Role::Trailing && other.span == list)
}
