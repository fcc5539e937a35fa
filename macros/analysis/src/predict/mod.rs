//! The decision of each nonterminal: which production, for which lookahead.

mod continuations;
mod guards;
mod lookahead;
mod predicate_checks;
mod shadowed;
mod soft;

use std::collections::BTreeSet;
use std::rc::Rc;

use continuations::Continuations;
use foretoken_core::format::{MAX_LOOKAHEAD, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::Span;
pub(crate) use guards::Guard;
pub(crate) use lookahead::LookaheadFinder;
pub(crate) use predicate_checks::check_predicates;
use soft::Softener;

use crate::bnf::{Bnf, Lookahead, NonterminalId};
use crate::rewrite::Cycle;
use crate::sets::Sets;

#[derive(Default)]
pub(crate) struct Prediction {
    /// By nonterminal.
    pub(crate) decisions: Vec<Decision>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) shadowed: Vec<Shadowed>,
    /// The preferences that settled something.
    pub(crate) applied: Vec<Span>,
    /// The first decision at which the steps for looking ahead ran out.
    pub(crate) exhausted: Option<NonterminalId>,
}

/// Which production a nonterminal takes.
#[derive(Clone)]
pub struct Decision {
    /// What starts with a predicate, in the order written. It is asked before all the rest.
    pub(crate) guards: Vec<Guard>,
    /// By production: the lookaheads that settle on it at once.
    pub takes: Vec<TerminalSet>,
    /// The lookaheads that need more tokens.
    pub peeks: Vec<(TerminalId, Outcome)>,
    /// The nullable production. It is also taken for a token that fits nothing,
    /// which the next match then refuses.
    pub default: Option<usize>,
}

/// What the tokens so far decide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The production with this index.
    Take(usize),
    /// By the next token. The branches are in the order of their terminals, and may be shared.
    Peek(Rc<[(TerminalId, Outcome)]>),
}

/// Productions that the same lookaheads predict, with nothing to decide between them.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) nonterminal: NonterminalId,
    pub(crate) productions: Vec<usize>,
    pub(crate) terminals: Vec<TerminalId>,
}

/// A production that can never be completed, because of a preference.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shadowed {
    pub(crate) nonterminal: NonterminalId,
    pub(crate) production: usize,
    pub(crate) preference: Span,
    pub(crate) terminal: TerminalId,
}

impl Prediction {
    pub(crate) fn new(bnf: &Bnf, sets: &Sets, cycles: &[Cycle]) -> Self {
        let mut prediction = Self::default();
        let mut search = Continuations::new(bnf, sets, cycles);
        for id in bnf.ids() {
            prediction.decide(bnf, sets, &mut search, id);
            prediction.exhausted = prediction.exhausted.or(search.spend(0).is_none().then_some(id));
        }
        if !prediction.applied.is_empty() {
            prediction.shadowed.append(&mut shadowed::find(bnf, sets, &prediction.decisions));
        }
        // One preference is one cause, whatever it shadows.
        prediction.shadowed.sort_by_key(|shadowed| shadowed.preference);
        prediction.shadowed.dedup_by_key(|shadowed| shadowed.preference);
        prediction
    }

    /// Lets the soft words stand for names. That makes no conflict, so it can wait until there is
    /// none. An error is the decision at which the steps ran out.
    pub(crate) fn soften(&mut self, bnf: &Bnf, sets: &Sets) -> Result<(), NonterminalId> {
        let mut continuations = Continuations::new(bnf, sets, &[]);
        let Some(mut softener) = Softener::new(bnf, &mut continuations) else { return Ok(()) };
        for id in bnf.ids() {
            self.decisions[id] = softener.soften(id, &self.decisions[id]).ok_or(id)?;
        }
        Ok(())
    }

    /// The productions between which a conflict leaves a decision open for a lookahead.
    pub(crate) fn rivals(&self, id: NonterminalId, terminal: TerminalId) -> &[usize] {
        let later =
            &self.conflicts[self.conflicts.partition_point(|conflict| conflict.nonterminal < id)..];
        for conflict in later {
            if conflict.nonterminal != id {
                break;
            }
            if conflict.terminals.contains(&terminal) {
                return &conflict.productions;
            }
        }
        &[]
    }

    fn decide(
        &mut self,
        bnf: &Bnf,
        sets: &Sets,
        search: &mut Continuations<'_>,
        id: NonterminalId,
    ) {
        let productions = &bnf.nonterminals[id].productions;
        let guards::Starts { guards, mut predicts, nullable } = guards::Starts::new(bnf, sets, id);
        if let Some((_, shielded)) = sets.shielded.iter().find(|entry| entry.0 == id) {
            for &stop in &nullable {
                predicts[stop].remove_all(shielded);
            }
        }
        let mut seen = sets.empty();
        let mut contested = sets.empty();
        for predict in &predicts {
            contested.add_all(&predict.intersection(&seen));
            seen.add_all(predict);
        }
        let is_preferred = |&&index: &&usize| productions[index].preference.is_some();
        // The default serves the tokens that fit nothing, and `EOF` lets none of those pass.
        let needs_end = |index: usize| {
            let passes = sets.passes_of(&productions[index].symbols);
            passes.len() == 1 && passes.contains(TerminalId::END) && bnf.terminal_count > 1
        };
        let ranked = nullable.iter().min_by_key(|index| (needs_end(**index), !is_preferred(index)));
        let default = ranked.copied();
        let mut decision = Decision { guards, takes: predicts.clone(), peeks: Vec::new(), default };
        for takes in &mut decision.takes {
            takes.remove_all(&contested);
        }

        let first_conflict = self.conflicts.len();
        let mut losses = Vec::new();
        for terminal in contested.members() {
            let mut rivals = Vec::new();
            for (index, predict) in predicts.iter().enumerate() {
                if predict.contains(terminal) {
                    rivals.push(index);
                }
            }
            let mut applied = Vec::new();
            let mut prefer = |rivals: &[usize]| {
                let mut preferred = Vec::new();
                for &index in rivals {
                    if let Some(preference) = productions[index].preference {
                        preferred.push((index, preference));
                    }
                }
                let [(winner, preference)] = preferred[..] else { return None };
                applied.push(preference);
                Some(winner)
            };
            let outcome = match bnf.nonterminals[id].lookahead {
                Lookahead::One => prefer(&rivals).map(Outcome::Take).ok_or(rivals.clone()),
                Lookahead::Asked(tokens) => {
                    lookahead::explore((bnf, search), (id, &rivals), terminal, tokens, &mut prefer)
                }
                Lookahead::ForRewrite => match prefer(&rivals) {
                    Some(winner) => Ok(Outcome::Take(winner)),
                    None => lookahead::explore(
                        (bnf, search),
                        (id, &rivals),
                        terminal,
                        MAX_LOOKAHEAD,
                        &mut prefer,
                    ),
                },
            };
            match outcome {
                Ok(Outcome::Take(winner)) => decision.takes[winner].insert(terminal),
                Ok(peek) => decision.peeks.push((terminal, peek)),
                Err(rivals) => self.add_conflict(first_conflict, id, rivals, terminal),
            }
            if let Some(&preference) = applied.first() {
                losses.push((rivals, preference, terminal));
            }
            self.applied.append(&mut applied);
        }

        let never_wins = |index: usize| {
            decision.takes[index].is_empty()
                && !productions[index].is_guarded
                && !decision.peeks.iter().any(|(_, peek)| peek.can_take(index))
        };
        for production in 0..productions.len() {
            if self.conflicts.len() == first_conflict
                && let Some(&(_, preference, terminal)) =
                    losses.iter().find(|(rivals, ..)| rivals.contains(&production))
                && never_wins(production)
            {
                self.shadowed.push(Shadowed { nonterminal: id, production, preference, terminal });
            }
        }
        self.decisions.push(decision);
    }

    fn add_conflict(
        &mut self,
        first: usize,
        nonterminal: NonterminalId,
        productions: Vec<usize>,
        terminal: TerminalId,
    ) {
        match self.conflicts[first..]
            .iter_mut()
            .find(|conflict| conflict.productions == productions)
        {
            Some(conflict) => conflict.terminals.push(terminal),
            None => self.conflicts.push(Conflict {
                nonterminal,
                productions,
                terminals: vec![terminal],
            }),
        }
    }
}

impl Decision {
    /// What a lookahead decides, unless it fits no production.
    pub(crate) fn outcome(&self, terminal: TerminalId) -> Option<Outcome> {
        let taken = self.takes.iter().position(|takes| takes.contains(terminal));
        taken.map(Outcome::Take).or_else(|| continuations::find(&self.peeks, terminal).cloned())
    }
}

impl Outcome {
    /// A peek, unless every branch takes the same production.
    fn by_next_token(branches: Vec<(TerminalId, Self)>) -> Self {
        match branches[0].1 {
            Self::Take(first)
                if branches
                    .iter()
                    .all(|branch| matches!(branch.1, Self::Take(branch) if branch == first)) =>
            {
                Self::Take(first)
            }
            _ => Self::Peek(branches.into()),
        }
    }

    pub(crate) fn can_take(&self, production: usize) -> bool {
        // Branches are shared, and to walk them as a tree would take far longer than to make them.
        let mut pending = vec![self];
        let mut seen = BTreeSet::new();
        while let Some(outcome) = pending.pop() {
            match outcome {
                Self::Take(taken) if *taken == production => return true,
                Self::Peek(branches) if seen.insert(branches.as_ptr().addr()) => {
                    for (_, next) in branches.iter() {
                        pending.push(next);
                    }
                }
                _ => {}
            }
        }
        false
    }
}
