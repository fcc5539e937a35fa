//! Which literals the lexer's code leaves out of its DFA, and finds by a table.
//!
//! That works for a literal whose text exactly one other pattern matches too:
//! its *carrier*, which is usually the pattern of names. Wherever the keyword is
//! the longest match, so is the carrier.

use foretoken_core::format::{DfaState, Id, Keyword, ModeChange, PatternId};
use foretoken_ir::lexer::pattern_code;
use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::Dfa;

/// Fewer keywords than this are told apart faster by their letters.
const FEWEST: usize = 8;

/// Sets `keywords` and their carriers. `all_matches` is `matches` before any tie was settled.
pub(super) fn find(
    dfa: &mut Dfa,
    all_matches: &[Vec<PatternId>],
    grammar: &Grammar,
    terminals: &Terminals,
) {
    // By pattern: the one that it beats wherever it matches.
    let mut carriers = vec![None; dfa.patterns.len()];
    let mut is_seen = vec![false; dfa.patterns.len()];
    for (state, all) in DfaState::enumerate(all_matches) {
        for &pattern in all {
            let here = match all[..] {
                [a, b] if dfa.matches[state].first() == Some(&pattern) => {
                    Some(if a == pattern { b } else { a })
                }
                _ => None,
            };
            let is_first = !std::mem::replace(&mut is_seen[pattern], true);
            carriers[pattern] = if is_first || carriers[pattern] == here { here } else { None };
        }
    }
    let keyword = |id: PatternId| {
        let token = dfa.token(terminals, id)?;
        let carrier = carriers[id]?;
        let literal = token.pattern.as_ref().filter(|pattern| !pattern.is_regex)?;
        let own = dfa.patterns[id];
        let other = dfa.patterns[carrier];
        let is_plain = own.scanner.or(other.scanner).is_none()
            && other.mode_change == ModeChange::Stay
            && other.test.is_none()
            && !own.is_preferred
            && !other.is_preferred;
        let is_seen = own.terminal.max(other.terminal) < terminals.first_trivia;
        let ignores_case = token.ignore_case || grammar.ignore_case;
        let keyword = Keyword::new(
            &literal.text,
            ignores_case,
            pattern_code(&dfa.patterns, id, !dfa.always_counts(id)),
        )?;
        (is_plain && is_seen).then_some((id, carrier, keyword))
    };
    let mut found = Vec::new();
    let mut counts = vec![0_usize; dfa.patterns.len()];
    for id in PatternId::up_to(carriers.len()) {
        if let Some(word) = keyword(id) {
            counts[word.1] += 1;
            found.push(word);
        }
    }
    for (id, carrier, keyword) in found {
        if counts[carrier] >= FEWEST {
            dfa.patterns[id].carrier = Some(carrier);
            dfa.keywords.push((id, keyword));
        }
    }
}
