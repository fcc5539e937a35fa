//! Letting each `#[soft]` word stand for a name.
//!
//! The decisions are first made as if the words were reserved. A row of tokens
//! then has several *readings*, since each soft word in it may be the keyword or a
//! name, and those decisions say which production each reading takes.
//!
//! ```text
//! field = "map" "<" NAME ">" NAME | NAME NAME;
//! ```
//!
//! `map` has two readings, which take different productions. So the next token is
//! looked at: `<` leaves only the keyword, and a name only the name. If both are still
//! alive after four tokens, the one wins that has a keyword where they first differ.

use std::collections::BTreeMap;
use std::rc::Rc;

use foretoken_core::format::{Id, MAX_LOOKAHEAD, TerminalId};

use super::continuations::{Continuation, Continuations, find};
use super::{Decision, Outcome};
use crate::bnf::{Bnf, NonterminalId};

/// One production under one reading of the tokens so far.
#[derive(Clone)]
struct Candidate {
    /// Of two readings, the one with the earlier keyword has the lower rank.
    rank: usize,
    production: usize,
    continuation: Continuation,
    /// What the decision without soft words makes of the reading.
    reserved: Outcome,
}

/// All that decides what becomes of a candidate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    rank: usize,
    production: usize,
    continuation: Continuation,
    /// The address of the branches that the reserved outcome has yet to choose from.
    branches: Option<usize>,
}

pub(super) struct Softener<'s, 'a> {
    bnf: &'a Bnf,
    continuations: &'s mut Continuations<'a>,
    pairs: Vec<(TerminalId, TerminalId)>,
    /// For the current decision.
    known: BTreeMap<Vec<Key>, Outcome>,
}

impl<'s, 'a> Softener<'s, 'a> {
    /// Returns `None` if the grammar has no soft word.
    pub(super) fn new(bnf: &'a Bnf, continuations: &'s mut Continuations<'a>) -> Option<Self> {
        let pairs = bnf.soft_words.pairs();
        (!pairs.is_empty()).then(|| Self { bnf, continuations, pairs, known: BTreeMap::new() })
    }

    /// Returns `None` if the steps run out.
    pub(super) fn soften(&mut self, id: NonterminalId, reserved: &Decision) -> Option<Decision> {
        let mut decision = Decision { peeks: Vec::new(), ..reserved.clone() };
        self.known = BTreeMap::new();
        let mut affected = Vec::new();
        for &(terminal, _) in &reserved.peeks {
            affected.push(terminal);
        }
        for &(word, _) in &self.pairs {
            affected.push(word);
        }
        affected.sort_unstable();
        affected.dedup();
        for terminal in affected {
            let mut readings = Vec::new();
            let mut add = |read_as| {
                if let Some(outcome) = reserved.outcome(read_as) {
                    readings.push((read_as, outcome));
                }
            };
            add(terminal);
            if let Some(name) = self.bnf.soft_words.name_of(terminal) {
                add(name);
            }
            let outcome = match readings[..] {
                [] => continue,
                [(_, Outcome::Take(own))] => Outcome::Take(own),
                [(_, Outcome::Take(own)), (_, Outcome::Take(other))] if own == other => {
                    Outcome::Take(own)
                }
                _ => {
                    let candidates = self.first_candidates(id, &readings)?;
                    self.settle(candidates)?
                }
            };
            for takes in &mut decision.takes {
                takes.remove(terminal);
            }
            match outcome {
                Outcome::Take(production) => decision.takes[production].insert(terminal),
                peek => decision.peeks.push((terminal, peek)),
            }
        }
        Some(decision)
    }

    fn first_candidates(
        &mut self,
        id: NonterminalId,
        readings: &[(TerminalId, Outcome)],
    ) -> Option<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for (rank, (read_as, reserved)) in readings.iter().enumerate() {
            for (production, body) in self.bnf.nonterminals[id].productions.iter().enumerate() {
                if reserved.can_take(production) {
                    let start = self.continuations.start(&body.symbols, id, MAX_LOOKAHEAD);
                    if let Some(&continuation) = find(&self.continuations.moves(start)?, *read_as) {
                        candidates.push(Candidate {
                            rank,
                            production,
                            continuation,
                            reserved: reserved.clone(),
                        });
                    }
                }
            }
        }
        Some(candidates)
    }

    /// The candidates are in the order of their ranks.
    fn settle(&mut self, candidates: Vec<Candidate>) -> Option<Outcome> {
        let best = candidates[0].production;
        if candidates.iter().all(|other| other.production == best) {
            return Some(Outcome::Take(best));
        }
        let (candidates, key) = distinct(candidates);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        // By terminal: the candidates after it, where it is read as itself.
        let mut next = vec![Vec::new(); self.bnf.terminal_count];
        for candidate in &candidates {
            let moves = self.continuations.moves(candidate.continuation)?;
            self.continuations.spend(moves.len() + next.len() / 4)?;
            for &(terminal, continuation) in moves.iter() {
                next[terminal].extend(candidate.after(terminal, continuation));
            }
        }
        let mut branches = Vec::new();
        let mut plain_words = Vec::new();
        for (terminal, continuations) in TerminalId::enumerate(&next) {
            let name = self.bnf.soft_words.name_of(terminal);
            if continuations.is_empty() {
                plain_words.extend(name.map(|name| (terminal, name)));
                continue;
            }
            let mut both = continuations.clone();
            for as_name in name.map_or(&[][..], |name| &next[name]) {
                both.push(Candidate { rank: as_name.rank + 1, ..as_name.clone() });
            }
            both.sort_by_key(|candidate| candidate.rank);
            branches.push((terminal, self.settle(both)?));
        }
        // A word that is no keyword here does what a name does.
        let named = branches.len();
        for &(word, name) in &plain_words {
            if let Some(outcome) = find(&branches[..named], name) {
                branches.push((word, outcome.clone()));
            }
        }
        branches.sort_by_key(|branch| branch.0);
        let outcome = if branches.is_empty() {
            Outcome::Take(best)
        } else {
            Outcome::by_next_token(branches)
        };
        Some(self.known.entry(key).or_insert(outcome).clone())
    }
}

impl Candidate {
    /// The same after one more token, unless that settles the reading on another production.
    fn after(&self, terminal: TerminalId, continuation: Continuation) -> Option<Self> {
        let reserved = match &self.reserved {
            Outcome::Peek(branches) => find(branches, terminal)?,
            take => take,
        };
        if matches!(*reserved, Outcome::Take(other) if other != self.production) {
            return None;
        }
        Some(Self { rank: 2 * self.rank, continuation, reserved: reserved.clone(), ..*self })
    }
}

/// Drops each candidate that only repeats a better one, and closes the gaps between the ranks.
fn distinct(candidates: Vec<Candidate>) -> (Vec<Candidate>, Vec<Key>) {
    let mut kept = Vec::<Candidate>::new();
    let mut keys = Vec::<Key>::new();
    let mut last = None;
    for candidate in candidates {
        let Candidate { rank, production, continuation, ref reserved } = candidate;
        let branches = match reserved {
            Outcome::Take(_) => None,
            Outcome::Peek(branches) => Some(Rc::as_ptr(branches).addr()),
        };
        let wanted = Key { rank, production, continuation, branches };
        if !keys.iter().any(|&key| Key { rank, ..key } == wanted) {
            let is_tied = last.replace(rank) == Some(rank);
            let rank = kept.last().map_or(0, |before| before.rank + usize::from(!is_tied));
            keys.push(Key { rank, ..wanted });
            kept.push(Candidate { rank, ..candidate });
        }
    }
    (kept, keys)
}
