//! A predicate for two contextual tokens that tie, as a user's name and a host do in `(USER "@")? HOST`.

use foretoken_core::format::TerminalId;
use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::choices::Surroundings;
use super::edit::Edit;
use super::guards;
use super::trial::Trials;
use crate::checked::Checked;

const MAX_TRIALS: usize = 8;

/// A predicate before one of the two, with which the grammar has no conflict and `is_settled`.
pub(crate) fn guard_for_tie(
    grammar: &Grammar,
    terminals: &Terminals,
    checked: &Checked,
    pair: [TerminalId; 2],
    is_settled: &dyn Fn(&Checked) -> bool,
) -> Option<Edit> {
    let (mut trials, Checked { bnf, sets, .. }) =
        (Trials::new(grammar, terminals, checked), checked);
    let starts_with = |symbols, terminal| sets.can_start_with(symbols, terminal);
    let mut candidates = Vec::new();
    for (head, _, production) in bnf.productions() {
        let [own, other] =
            if starts_with(&production.symbols, pair[0]) { pair } else { [pair[1], pair[0]] };
        let is_choice = bnf.nonterminals[head].productions.len() > 1
            && starts_with(&production.symbols, own)
            && (sets.first[head].contains(other) || sets.follow[head].contains(other));
        if is_choice && candidates.len() < MAX_TRIALS {
            let choices = Surroundings::of(grammar, production.origin.span).choices;
            if let Some(choice) = choices.iter().find(|own| own.span == production.origin.span) {
                candidates.extend(guards::propose(grammar, choice, false, &[]).first().cloned());
            }
        }
    }
    for edit in candidates {
        if let Some(own) = trials.run(&[&edit])
            && own.is_deterministic()
            && is_settled(&own)
        {
            return Some(edit);
        }
    }
    None
}
