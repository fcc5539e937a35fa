//! Searching for one sentence with two derivations.
//!
//! The two productions of a conflict are derived side by side, leftmost first,
//! cancelling what they agree on. When one side runs out, both are put in the
//! same parent, which gives each more to derive. If the sides ever become the
//! same, the grammar is ambiguous. In general that is undecidable, so the
//! search is bounded, and failing proves nothing.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::collections::BinaryHeap;

use foretoken_core::format::Power;

use super::Derivation;
use super::examples::{Examples, Writer};
use crate::bnf::{Bnf, NonterminalId, Site, Step, Symbol};

/// Moves that one search may try, and all the searches for one grammar.
const MAX_MOVES: usize = 8000;
pub(super) const BUDGET: usize = 60_000;
const MAX_PENDING_SYMBOLS: usize = 30;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// What each side has yet to derive.
    sides: [Vec<Symbol>; 2],
    /// The nonterminal that both are derivations of.
    within: NonterminalId,
}

#[derive(Clone, Copy)]
enum Move {
    Start,
    /// Both sides derive their equal first symbols alike.
    Cancel,
    Expand {
        side: usize,
        production: usize,
    },
    Ascend(Site),
}

struct State {
    pair: Pair,
    /// The tokens that are derived already.
    length: u64,
    moves: u64,
    last: Move,
    previous: usize,
}

pub(super) fn search(
    examples: &Examples<'_>,
    id: NonterminalId,
    productions: [usize; 2],
    budget: &mut usize,
) -> Option<[Derivation; 2]> {
    let least_left = budget.saturating_sub(MAX_MOVES);
    let sets = examples.sets;
    let side = |side: usize| examples.bnf.production(id, productions[side]).symbols.clone();
    let pair = Pair { sides: [side(0), side(1)], within: id };
    let mut states = vec![State { pair, length: 0, moves: 0, last: Move::Start, previous: 0 }];
    let mut queue = BinaryHeap::new();
    let mut seen = BTreeSet::new();
    queue.push(Reverse((0, 0)));
    while *budget > least_left
        && let Some(Reverse((_, index))) = queue.pop()
    {
        let State { ref pair, length, moves, .. } = states[index];
        if pair.sides[0] == pair.sides[1] {
            let side = |side| replay(examples, &states, index, side, id, productions[side]);
            let a = side(0);
            let b = side(1);
            if is_unconditional(examples.bnf, &a) && is_unconditional(examples.bnf, &b) {
                return Some([a, b]);
            }
            continue;
        }
        for (last, added, pair) in successors(examples, pair) {
            *budget = budget.saturating_sub(1);
            let [a, b] = &pair.sides;
            let can_agree = sets.all_nullable(a)
                || sets.all_nullable(b)
                || sets.first_of(a).meets(&sets.first_of(b));
            if can_agree && a.len().max(b.len()) <= MAX_PENDING_SYMBOLS && seen.insert(pair.clone())
            {
                let length = length.saturating_add(added);
                let least = length.saturating_add(sets.length_of(a).max(sets.length_of(b)));
                queue.push(Reverse((least.saturating_mul(8).saturating_add(moves), states.len())));
                states.push(State { pair, length, moves: moves + 1, last, previous: index });
            }
        }
    }
    None
}

/// Whether a derivation is sure to be a sentence. The search takes no heed of predicates,
/// of levels or of `#[nonassoc]`, so what they might refuse proves nothing.
fn is_unconditional(bnf: &Bnf, derivation: &Derivation) -> bool {
    let mut pending = vec![derivation];
    let mut nonassoc = 0;
    while let Some(next) = pending.pop() {
        let Derivation::Node(id, production, children) = next else { continue };
        let head = &bnf.nonterminals[*id];
        let body = bnf.production(*id, *production);
        nonassoc += usize::from(body.power.is_some_and(Power::is_nonassoc));
        // A right operand has a least power too, and it is the one before a `Resume`.
        let mut open_operands = 0;
        for step in &body.steps {
            open_operands += i32::from(matches!(step, Step::Operand(..)))
                - i32::from(matches!(step, Step::Resume(_)));
        }
        if nonassoc > 1
            || (bnf.has_levels && open_operands > 0)
            || head.predicate.is_some()
            || head.productions.iter().any(|other| other.is_guarded)
        {
            return false;
        }
        pending.extend(children);
    }
    true
}

/// Each move, with the tokens that it derives and the pair after it.
fn successors(examples: &Examples<'_>, pair: &Pair) -> Vec<(Move, u64, Pair)> {
    let bnf = examples.bnf;
    let [a, b] = &pair.sides;
    let mut successors = Vec::new();
    if a.first() == b.first() {
        successors.push((
            Move::Cancel,
            examples.sets.length_of(&a[..1]),
            Pair { sides: [a[1..].to_vec(), b[1..].to_vec()], within: pair.within },
        ));
    }
    for side in 0..2 {
        let Some((&Symbol::Nonterminal(id), rest)) = pair.sides[side].split_first() else {
            continue;
        };
        for (production, body) in bnf.nonterminals[id].productions.iter().enumerate() {
            let mut next = pair.clone();
            next.sides[side] = [&body.symbols, rest].concat();
            successors.push((Move::Expand { side, production }, 0, next));
        }
    }
    if a.is_empty() || b.is_empty() {
        for &site in &examples.sites[pair.within] {
            let (before, after) = bnf.around(site);
            let next =
                Pair { sides: [[a, after].concat(), [b, after].concat()], within: site.head };
            successors.push((Move::Ascend(site), examples.sets.length_of(before), next));
        }
    }
    successors
}

/// One side's derivation, from the moves that led to a state.
fn replay(
    examples: &Examples<'_>,
    states: &[State],
    mut index: usize,
    side: usize,
    mut id: NonterminalId,
    production: usize,
) -> Derivation {
    // Both lists are last first. `None` stands for the shortest derivation.
    let mut choices = Vec::new();
    let mut ascents = Vec::new();
    loop {
        match states[index].last {
            Move::Start => break,
            Move::Cancel => choices.push(None),
            Move::Expand { side: expanded, production } if expanded == side => {
                choices.push(Some(production))
            }
            Move::Expand { .. } => {}
            Move::Ascend(site) => ascents.push(site),
        }
        index = states[index].previous;
    }
    let bnf = examples.bnf;
    let mut writer = examples.writer();
    let mut derivation = Derivation::Node(
        id,
        production,
        derive(bnf, &mut writer, &bnf.production(id, production).symbols, &mut choices),
    );
    while let Some(site) = ascents.pop() {
        let after = derive(bnf, &mut writer, bnf.around(site).1, &mut choices);
        derivation = writer.wrap(derivation, site, after).0;
        id = site.head;
    }
    writer.in_context(derivation, id, None).0
}

fn derive(
    bnf: &Bnf,
    writer: &mut Writer<'_>,
    symbols: &[Symbol],
    choices: &mut Vec<Option<usize>>,
) -> Vec<Derivation> {
    let one = |&symbol: &Symbol| match (symbol, choices.pop().flatten()) {
        (Symbol::Nonterminal(id), Some(production)) => Derivation::Node(
            id,
            production,
            derive(bnf, writer, &bnf.production(id, production).symbols, choices),
        ),
        _ => writer.shortest(symbol),
    };
    symbols.iter().map(one).collect()
}
