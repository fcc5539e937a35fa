//! From clashes in the table to errors that a newcomer can act on.
//!
//! Clashes are grouped by cause. Each cause gets an input for both readings, a
//! proof of ambiguity if a bounded search finds one, and fixes that were tried.

mod ambiguity;
mod causes;
mod derivation;
mod examples;
mod fixes;
mod health;
mod refactor;

pub use derivation::{Derivation, Leaf};
pub use fixes::{Fix, Remedy};

use crate::bnf::{NonterminalId, Site};
use crate::diagnostic::{Diagnostic, Narrator};
use crate::lexer::Dfa;
use crate::model::Grammar;
use crate::predict::Clash;
use crate::rewrite::Obstacle;
use crate::terminals::{TerminalId, Terminals};
use crate::{Checked, graph};
use causes::Cause;
use examples::Examples;

/// Conflicts past this many are not explained in one build.
const MAX_EXPLAINED: usize = 30;
/// Lookaheads of one conflict among which the one with the shortest example is sought.
const MAX_COMPARED: usize = 6;

/// The evidence for one conflict, in terms of [`crate::productions`].
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Its kind.
    pub kind: Kind,
    /// The nonterminal whose decision is open.
    pub nonterminal: NonterminalId,
    /// Every nonterminal with a clash that has the same cause.
    pub affected: Vec<NonterminalId>,
    /// How many productions fit the first lookahead. The readings show two.
    pub rivals: usize,
    /// The lookaheads that leave it open. The readings are for the first.
    pub terminals: Vec<TerminalId>,
    /// Two sentences that are alike up to and with the lookahead.
    pub readings: [Reading; 2],
    /// Two derivations of one sentence.
    pub ambiguity: Option<[Derivation; 2]>,
    /// Changes that remove the conflict, or `None` if there was no time to try any.
    pub fixes: Option<Vec<Fix>>,
    /// Where the lookahead comes to follow the nonterminal, and the nonterminals
    /// from the one there down to this one.
    pub(crate) follow: Option<(Site, Vec<NonterminalId>)>,
}

/// The textbook kinds of conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Both productions derive the empty text.
    BothEmpty,
    /// Both can start with the lookahead.
    FirstFirst,
    /// One can start with it, and the other can be empty before it.
    FirstFollow,
    /// The nonterminal can start with itself.
    LeftRecursion,
}

/// A sentence in which a decision takes one production.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The production.
    pub production: usize,
    /// The sentence.
    pub derivation: Derivation,
    /// How many of its leaves come before the decision.
    pub position: usize,
    /// The nonterminals through which the production starts with the lookahead.
    pub(crate) chain: Vec<NonterminalId>,
}

pub(crate) fn report(
    grammar: &Grammar,
    terminals: &Terminals,
    dfa: Option<&Dfa>,
    checked: &Checked,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let bnf = &checked.bnf;
    if !checked.sets.all_productive(bnf) {
        return health::report_unproductive(checked, diagnostics);
    }
    let narrator = Narrator {
        grammar,
        terminals,
        bnf,
        sets: &checked.sets,
        samples: dfa.map_or(&[], |dfa| &dfa.samples),
    };
    diagnostics
        .extend(checked.prediction.shadowed.iter().map(|shadowed| narrator.shadowed(shadowed)));
    if checked.is_sound() {
        health::warn_of_idle_preferences(grammar, checked, diagnostics);
        diagnostics.extend(health::check_empty_derivations(checked));
    }
    if checked.cycles.is_empty() && checked.prediction.clashes.is_empty() {
        return;
    }

    let mut examples = Examples::new(bnf, &checked.sets);
    let causes = causes::group(checked, &mut examples);
    let mut mender = fixes::Mender::new(grammar, checked);
    let mut budget = ambiguity::BUDGET;
    for cause in causes.iter().take(MAX_EXPLAINED) {
        let fixes = mender.mend(cause);
        diagnostics.push(match cause.cycle {
            Some(cycle) if matches!(cycle.obstacle, Some(Obstacle::EmptyLoop(_))) => {
                narrator.empty_loop(cycle, fixes)
            }
            _ => narrator
                .conflict(cause.cycle, explain(checked, &mut examples, cause, fixes, &mut budget)),
        });
    }
    if let Some(last) = diagnostics.last_mut().filter(|_| causes.len() > MAX_EXPLAINED) {
        last.notes.push(Narrator::more_conflicts(causes.len() - MAX_EXPLAINED));
    }
}

/// Two derivations of one sentence, if a bounded search finds them.
pub fn find_ambiguity(productions: &crate::Productions) -> Option<[Derivation; 2]> {
    let (bnf, sets) = (&productions.bnf, &productions.sets);
    if !sets.all_productive(bnf) {
        return None;
    }
    let examples = Examples::new(bnf, sets);
    let is_used = graph::reachable(&bnf.references(), bnf.entries.clone());
    let clashes =
        crate::predict::Prediction::new(bnf, sets, &crate::rewrite::cycles(bnf, sets)).clashes;
    let mut pairs = clashes
        .iter()
        .filter(|clash| is_used[clash.nonterminal])
        .flat_map(pairs)
        .take(MAX_EXPLAINED);
    let mut budget = ambiguity::BUDGET;
    pairs.find_map(|(id, pair)| ambiguity::search(&examples, id, pair, &mut budget))
}

fn pairs(clash: &Clash) -> impl Iterator<Item = (NonterminalId, [usize; 2])> + Clone {
    let rivals = &clash.productions;
    (1..rivals.len()).flat_map(move |later| {
        (0..later).map(move |earlier| (clash.nonterminal, [rivals[earlier], rivals[later]]))
    })
}

/// The evidence for a cause. Left recursion in a rule that nothing follows may have no clash to show.
fn explain(
    Checked { bnf, sets, .. }: &Checked,
    examples: &mut Examples<'_>,
    cause: &Cause<'_>,
    mut fixes: Option<Vec<Fix>>,
    budget: &mut usize,
) -> Option<Conflict> {
    let is_recursive = |id, production| {
        cause.cycle.is_some_and(|cycle| {
            cycle.edges.iter().any(|edge| (edge.head, edge.production) == (id, production))
        })
    };
    let describe = |clash: &'_ Clash, (id, pair): (NonterminalId, [usize; 2])| {
        let symbols = pair.map(|production| &bnf.production(id, production).symbols);
        let kind = match symbols.map(|symbols| sets.first_of(symbols).contains(clash.terminals[0]))
        {
            _ if symbols.iter().all(|symbols| sets.all_nullable(symbols)) => Kind::BothEmpty,
            [true, true] => Kind::FirstFirst,
            _ => Kind::FirstFollow,
        };
        // For left recursion, the pair to show is the recursion against a way out.
        (is_recursive(id, pair[0]) == is_recursive(id, pair[1]), kind)
    };
    let candidates = cause
        .clashes
        .iter()
        .flat_map(|&clash| pairs(clash).take(MAX_EXPLAINED).map(move |pair| (clash, pair)));
    let (clash, (id, pair)) = candidates.clone().min_by_key(|&(clash, (id, pair))| {
        let length = |production| sets.length_of(&bnf.production(id, production).symbols);
        (describe(clash, (id, pair)), length(pair[0]).saturating_add(length(pair[1])))
    })?;

    let same_pair = cause.clashes.iter().filter(|other| {
        other.nonterminal == id
            && pair.iter().all(|production| other.productions.contains(production))
    });
    let mut terminals = clash.terminals.clone();
    terminals.extend(
        same_pair
            .flat_map(|other| &other.terminals)
            .filter(|terminal| !clash.terminals.contains(terminal)),
    );
    let mut length = |index: &usize| {
        let (readings, _) = examples.readings(id, pair, terminals[*index]);
        readings.iter().map(|reading| reading.derivation.leaves().len()).sum::<usize>()
    };
    let shortest = (0..clash.terminals.len().min(MAX_COMPARED)).min_by_key(&mut length)?;
    terminals[..=shortest].rotate_right(1);
    let (readings, follow) = examples.readings(id, pair, terminals[0]);
    let mut affected: Vec<NonterminalId> =
        cause.clashes.iter().map(|clash| clash.nonterminal).collect();
    affected.dedup();
    // If an attribute makes the parser deterministic and drops no reading, there were never two.
    let is_settled = fixes
        .iter()
        .flatten()
        .any(|fix| matches!(fix.remedy, Remedy::Lookahead(_) | Remedy::Rewrite));
    let mut searched = std::iter::once((id, pair))
        .chain(candidates.map(|(_, pair)| pair).filter(|other| *other != (id, pair)))
        .take(if is_settled { 0 } else { 3 });
    let ambiguity = searched.find_map(|(id, pair)| ambiguity::search(examples, id, pair, budget));
    let start =
        |production| sets.first_of(&bnf.production(id, production).symbols).contains(terminals[0]);
    let kind = match describe(clash, (id, pair)).1 {
        _ if cause.cycle.is_some() => Kind::LeftRecursion,
        Kind::BothEmpty => Kind::BothEmpty,
        _ if pair.into_iter().all(start) => Kind::FirstFirst,
        _ => Kind::FirstFollow,
    };
    if let Some(fixes) = fixes.as_mut().filter(|_| kind == Kind::FirstFirst && ambiguity.is_none())
    {
        // With one reading for each input, preferring one alternative only loses those of the other.
        fixes.retain(|fix| fix.remedy != Remedy::Preference);
    }
    Some(Conflict {
        kind,
        nonterminal: id,
        affected,
        rivals: clash.productions.len(),
        terminals,
        readings,
        ambiguity,
        fixes,
        follow,
    })
}
