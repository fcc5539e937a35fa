//! Deciding by more than one token (strong LL(k)).
//!
//! The rival productions are run side by side, a token at a time, and only
//! while more than one is alive. So the work, and the rows in the table, grow
//! with the prefixes that rivals share, not with all strings of `k` tokens.

use foretoken_core::format::TerminalId;

use super::Outcome;
use super::continuations::{Continuation, Continuations, find};
use crate::bnf::{Bnf, NonterminalId, Role};
use crate::map::Map;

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
        alive.extend(find(&moves, first).map(|&next| (production, next)));
    }
    let is_prefix = bnf.nonterminals[id].role == Role::Prefix;
    Search { continuations, prefer, is_prefix, known: Map::default() }.separate(alive)
}

struct Search<'s, 'a> {
    continuations: &'s mut Continuations<'a>,
    prefer: &'s mut Prefer<'s>,
    /// Whether a trial ends with this decision, so that the first rival to be complete will do.
    is_prefix: bool,
    known: Map<Vec<Rival>, Outcome>,
}

impl Search<'_, '_> {
    fn separate(&mut self, rivals: Vec<Rival>) -> Result<Outcome, Vec<usize>> {
        if let [(only, _)] = rivals[..] {
            return Ok(Outcome::Take(only));
        }
        if let Some(known) = self.known.get(&rivals) {
            return Ok(known.clone());
        }
        let alive: Vec<usize> = rivals.iter().map(|rival| rival.0).collect();
        let mut next: Map<TerminalId, Vec<Rival>> = Map::default();
        for &(production, continuation) in &rivals {
            let moves = self.continuations.moves(continuation).ok_or(&alive[..])?;
            self.continuations.spend(moves.len()).ok_or(&alive[..])?;
            if self.is_prefix && self.continuations.ends_trial(continuation) {
                return Ok(Outcome::Take(production));
            }
            for &(terminal, after) in moves.iter() {
                next.get_or_insert(terminal, Vec::new()).push((production, after));
            }
        }
        let mut branches = Vec::new();
        for (terminal, rivals) in next.iter() {
            branches.push((*terminal, self.separate(rivals.clone())?));
        }
        let outcome = if branches.is_empty() {
            Outcome::Take((self.prefer)(&alive).ok_or(alive)?)
        } else {
            Outcome::by_next_token(branches)
        };
        Ok(self.known.get_or_insert(rivals, outcome).clone())
    }
}
