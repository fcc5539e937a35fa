//! Choosing the two productions and the lookahead that show a cause best.

use foretoken_core::format::TerminalId;

use super::causes::Cause;
use super::examples::Examples;
use super::{Advice, Evidence, Kind, ambiguity};
use crate::bnf::NonterminalId;
use crate::checked::Checked;
use crate::predict::Conflict;

/// Pairs of productions that are looked at.
pub(super) const MAX_PAIRS: usize = 30;
/// Lookaheads of one conflict among which the one with the shortest example is sought.
const MAX_COMPARED: usize = 6;

/// Up to `most` pairs of the productions that fit.
pub(super) fn pairs(conflict: &Conflict, most: usize) -> Vec<[usize; 2]> {
    let rivals = &conflict.productions;
    let with_earlier = |later| (0..later).map(move |earlier| [rivals[earlier], rivals[later]]);
    (1..rivals.len()).flat_map(with_earlier).take(most).collect()
}

/// The kind of a conflict between two productions, on one lookahead.
fn kind_of(
    Checked { bnf, sets, .. }: &Checked,
    id: NonterminalId,
    pair: [usize; 2],
    terminal: TerminalId,
) -> Kind {
    let a = &bnf.production(id, pair[0]).symbols;
    let b = &bnf.production(id, pair[1]).symbols;
    if sets.all_nullable(a) && sets.all_nullable(b) {
        Kind::BothEmpty
    } else if sets.first_of(a).contains(terminal) && sets.first_of(b).contains(terminal) {
        Kind::FirstFirst
    } else {
        Kind::FirstFollow
    }
}

/// Of two pairs of productions, the one with the lesser rank shows a cause better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// For left recursion, the pair to show is the recursion against a way out.
    are_alike: bool,
    kind: Kind,
    length: u64,
}

fn rank(checked: &Checked, cause: &Cause<'_>, conflict: &Conflict, [a, b]: [usize; 2]) -> Rank {
    let id = conflict.nonterminal;
    let edges = cause.cycles.first().map_or(&[][..], |cycle| &cycle.edges);
    let is_recursive =
        |production| edges.iter().any(|edge| edge.head == id && edge.production == production);
    let length =
        |production| checked.sets.length_of(&checked.bnf.production(id, production).symbols);
    Rank {
        are_alike: is_recursive(a) == is_recursive(b),
        kind: kind_of(checked, id, [a, b], conflict.terminals[0]),
        length: length(a).saturating_add(length(b)),
    }
}

/// The evidence for a cause. Left recursion in a rule that nothing follows may have no conflict to show.
pub(super) fn explain(
    checked: &Checked,
    examples: &mut Examples<'_>,
    cause: &Cause<'_>,
    advice: &Advice,
    budget: Option<&mut usize>,
) -> Option<Evidence> {
    let with_pairs =
        |conflict| pairs(conflict, MAX_PAIRS).into_iter().map(move |pair| (conflict, pair));
    let candidates: Vec<_> = cause.conflicts.iter().copied().flat_map(with_pairs).collect();
    let (conflict, pair) = candidates
        .iter()
        .copied()
        .min_by_key(|&(conflict, pair)| rank(checked, cause, conflict, pair))?;
    let id = conflict.nonterminal;

    let mut terminals = conflict.terminals.clone();
    let mut affected = Vec::new();
    for other in &cause.conflicts {
        if affected.last() != Some(&other.nonterminal) {
            affected.push(other.nonterminal);
        }
        if other.nonterminal == id
            && other.productions.contains(&pair[0])
            && other.productions.contains(&pair[1])
        {
            for terminal in &other.terminals {
                if !conflict.terminals.contains(terminal) {
                    terminals.push(*terminal);
                }
            }
        }
    }
    let shortest = (0..conflict.terminals.len().min(MAX_COMPARED)).min_by_key(|&index| {
        let ([a, b], _) = examples.readings(id, pair, terminals[index]);
        a.derivation.leaves().len() + b.derivation.leaves().len()
    })?;
    let terminal = terminals.remove(shortest);
    terminals.insert(0, terminal);
    let (readings, follow) = examples.readings(id, pair, terminal);

    let mut ambiguity = None;
    if let Some(budget) = budget {
        ambiguity = ambiguity::search(examples, id, pair, budget);
        // The ambiguity must be between the pair that is shown. Left recursion is the exception: its
        // pair is an arbitrary way out, and the reader should still hear of `e "+" e`.
        let mut others_left = if cause.cycles.is_empty() { 0 } else { 2 };
        for &(other, other_pair) in &candidates {
            if ambiguity.is_none()
                && others_left > 0
                && (other.nonterminal != id || other_pair != pair)
            {
                ambiguity = ambiguity::search(examples, other.nonterminal, other_pair, budget);
                others_left -= 1;
            }
        }
    }
    let kind = if cause.cycles.is_empty() {
        kind_of(checked, id, pair, terminal)
    } else {
        Kind::LeftRecursion
    };
    Some(Evidence {
        kind,
        nonterminal: id,
        affected,
        rivals: conflict.productions.len(),
        terminals,
        readings,
        ambiguity,
        advice: advice.clone(),
        follow,
    })
}
