//! Deciding by more than one token (strong LL(k)).
//!
//! The rival productions are run side by side, a token at a time, and only
//! while more than one is alive. So the work, and the rows in the table, grow
//! with the prefixes that rivals share, not with all strings of `k` tokens.

use std::collections::BTreeMap;

use foretoken_core::format::{MAX_LOOKAHEAD, TerminalId};

use super::continuations::{Continuation, Continuations, find};
use super::{Conflict, Outcome};
use crate::bnf::{Bnf, NonterminalId, Role};
use crate::rewrite::Cycle;
use crate::sets::Sets;

/// A production that is still alive, and what it can go on with.
type Rival = (usize, Continuation);

/// Picks the winner among productions that no token tells apart.
type Prefer<'a> = dyn FnMut(&[usize]) -> Option<usize> + 'a;

/// Decides between `rivals` after `first`, or gives those that stay alike.
pub(super) fn explore(
    (bnf, continuations): (&Bnf, &mut Continuations<'_>),
    (id, rivals): (NonterminalId, &[usize]),
    first: TerminalId,
    tokens: usize,
    prefer: &mut Prefer<'_>,
) -> Result<Outcome, Vec<usize>> {
    let mut alive = Vec::new();
    for &production in rivals {
        let start = continuations.start(&bnf.production(id, production).symbols, id, tokens);
        let moves = continuations.moves(start).ok_or(rivals)?;
        if let Some(&next) = find(&moves, first) {
            alive.push((production, next));
        }
    }
    let is_prefix = bnf.nonterminals[id].role == Role::Prefix;
    Search { continuations, prefer, is_prefix, known: BTreeMap::new() }.separate(alive)
}

/// Tells how many tokens would settle a conflict.
pub(crate) struct LookaheadFinder<'a>(&'a Bnf, Continuations<'a>);

impl<'a> LookaheadFinder<'a> {
    pub(crate) fn new(bnf: &'a Bnf, sets: &'a Sets, cycles: &[Cycle]) -> Self {
        Self(bnf, Continuations::new(bnf, sets, cycles))
    }

    pub(crate) fn fewest_tokens(&mut self, conflict: &Conflict) -> Option<usize> {
        let rivals = (conflict.nonterminal, &conflict.productions[..]);
        let mut tokens = 2;
        for &first in &conflict.terminals {
            while explore((self.0, &mut self.1), rivals, first, tokens, &mut |_| None).is_err() {
                if tokens == MAX_LOOKAHEAD {
                    return None;
                }
                tokens += 1;
            }
        }
        Some(tokens)
    }
}

struct Search<'s, 'a> {
    continuations: &'s mut Continuations<'a>,
    prefer: &'s mut Prefer<'s>,
    /// Whether a trial ends with this decision, so that the first rival to be complete will do.
    is_prefix: bool,
    known: BTreeMap<Vec<Rival>, Outcome>,
}

impl Search<'_, '_> {
    fn separate(&mut self, rivals: Vec<Rival>) -> Result<Outcome, Vec<usize>> {
        if let [(only, _)] = rivals[..] {
            return Ok(Outcome::Take(only));
        }
        if let Some(known) = self.known.get(&rivals) {
            return Ok(known.clone());
        }
        let alive: Vec<_> = rivals.iter().map(|rival| rival.0).collect();
        let mut lists = Vec::new();
        for &(production, continuation) in &rivals {
            let moves = self.continuations.moves(continuation).ok_or(&alive[..])?;
            self.continuations.spend(moves.len()).ok_or(&alive[..])?;
            if self.is_prefix && self.continuations.ends_trial(continuation) {
                return Ok(Outcome::Take(production));
            }
            lists.push(moves);
        }
        // The lists are sorted, so they are merged. Neighbouring tokens often lead to the same rivals.
        let mut lists = lists.iter().map(|list| &list[..]).collect::<Vec<_>>();
        let mut branches = Vec::<(TerminalId, Outcome)>::new();
        let mut next = Vec::new();
        let mut previous = Vec::new();
        while let Some(terminal) = take_least(&mut lists, &alive, &mut next) {
            let outcome = match (&next[..], branches.last()) {
                ([(only, _)], _) => Outcome::Take(*only),
                (_, Some((_, last))) if next == previous => last.clone(),
                _ => self.separate(next.clone())?,
            };
            branches.push((terminal, outcome));
            std::mem::swap(&mut next, &mut previous);
        }
        let outcome = if branches.is_empty() {
            Outcome::Take((self.prefer)(&alive).ok_or(alive)?)
        } else {
            Outcome::by_next_token(branches)
        };
        Ok(self.known.entry(rivals).or_insert(outcome).clone())
    }
}

/// Takes the least terminal off the lists of moves, and puts the rivals that it leads to into `next`.
/// These are plain loops, because macros run unoptimised.
fn take_least(
    lists: &mut [&[(TerminalId, Continuation)]],
    productions: &[usize],
    next: &mut Vec<Rival>,
) -> Option<TerminalId> {
    let mut least = None::<TerminalId>;
    let mut index = 0;
    while index < lists.len() {
        match (lists[index], least) {
            ([(first, _), ..], Some(known)) if first.0 >= known.0 => {}
            ([(first, _), ..], _) => least = Some(*first),
            ([], _) => {}
        }
        index += 1;
    }
    let least = least?;
    next.clear();
    index = 0;
    while index < lists.len() {
        if let [(first, after), rest @ ..] = lists[index]
            && first.0 == least.0
        {
            next.push((productions[index], *after));
            lists[index] = rest;
        }
        index += 1;
    }
    Some(least)
}
