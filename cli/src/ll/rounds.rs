//! Nullable, FIRST and FOLLOW the way they are taught: go over the productions
//! in order, again and again, until a round adds nothing.
//!
//! The analysis takes a shorter way to the same sets, which has no rounds to show.

use foretoken_analysis::TerminalSet;
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_analysis::terminals::TerminalId;

use crate::cfg::{Cfg, Production, ProductionId};

pub const MAX_ROUNDS: usize = 200;

/// What one production adds to one nonterminal's set.
pub struct Addition {
    pub nonterminal: NonterminalId,
    /// Empty in the rounds of nullable.
    pub terminals: TerminalSet,
    pub production: ProductionId,
}

/// The additions of each round. The last round has none, unless `MAX_ROUNDS` cut them short.
pub type Rounds = Vec<Vec<Addition>>;

pub fn nullable(cfg: &Cfg) -> Rounds {
    let mut nullable = vec![false; cfg.nonterminals.len()];
    until_fixed(cfg, |production, Production { head, body, .. }, round| {
        let is_nullable =
            |symbol: &Symbol| matches!(*symbol, Symbol::Nonterminal(id) if nullable[id]);
        if !nullable[*head] && body.iter().all(is_nullable) {
            nullable[*head] = true;
            round.push(Addition { nonterminal: *head, terminals: empty(cfg), production });
        }
    })
}

pub fn first(cfg: &Cfg) -> Rounds {
    let mut first = vec![empty(cfg); cfg.nonterminals.len()];
    until_fixed(cfg, |production, Production { head, body, .. }, round| {
        let mut terminals = empty(cfg);
        for &symbol in body {
            match symbol {
                Symbol::Terminal(terminal) => terminals.insert(terminal),
                Symbol::Nonterminal(id) => terminals.add_all(&first[id]),
            }
            if !cfg.sets.all_nullable(&[symbol]) {
                break;
            }
        }
        round.extend(add(&mut first, Addition { nonterminal: *head, terminals, production }));
    })
}

/// Before the first round, the end of input follows each entry rule.
pub fn follow(cfg: &Cfg) -> Rounds {
    let mut follow = vec![empty(cfg); cfg.nonterminals.len()];
    cfg.entries.iter().for_each(|&entry| follow[entry].insert(TerminalId::END));
    until_fixed(cfg, |production, Production { head, body, .. }, round| {
        for (position, symbol) in body.iter().enumerate() {
            let Symbol::Nonterminal(nonterminal) = *symbol else { continue };
            let rest = &body[position + 1..];
            let mut terminals = cfg.sets.first_of(rest);
            if cfg.sets.all_nullable(rest) {
                terminals.add_all(&follow[*head]);
            }
            round.extend(add(&mut follow, Addition { nonterminal, terminals, production }));
        }
    })
}

fn until_fixed(
    cfg: &Cfg,
    mut visit: impl FnMut(ProductionId, &Production, &mut Vec<Addition>),
) -> Rounds {
    let mut rounds = Rounds::new();
    while rounds.len() < MAX_ROUNDS && rounds.last().is_none_or(|round| !round.is_empty()) {
        let mut round = Vec::new();
        cfg.productions
            .iter()
            .enumerate()
            .for_each(|(id, production)| visit(id, production, &mut round));
        rounds.push(round);
    }
    rounds
}

/// Makes an addition, and returns the part of it that is new.
fn add(sets: &mut [TerminalSet], mut addition: Addition) -> Option<Addition> {
    let set = &mut sets[addition.nonterminal];
    addition.terminals.remove_all(set);
    set.add_all(&addition.terminals);
    (!addition.terminals.is_empty()).then_some(addition)
}

fn empty(cfg: &Cfg) -> TerminalSet {
    TerminalSet::new(cfg.terminals.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{analyzed, random_grammar};

    #[test]
    fn the_rounds_end_in_the_sets_of_the_analysis() {
        for seed in 0..300 {
            let text = random_grammar(seed);
            let cfg = analyzed(&text).table_cfg;
            let total = |rounds: Rounds| {
                let mut sets = vec![empty(&cfg); cfg.nonterminals.len()];
                for addition in rounds.iter().flatten() {
                    sets[addition.nonterminal].add_all(&addition.terminals);
                }
                sets
            };
            let mut follows = total(follow(&cfg));
            follows[cfg.start].insert(TerminalId::END);
            let mut nullables = vec![false; cfg.nonterminals.len()];
            nullable(&cfg).iter().flatten().for_each(|found| nullables[found.nonterminal] = true);
            assert_eq!(nullables, cfg.sets.nullable, "{text}");
            assert_eq!(total(first(&cfg)), cfg.sets.first, "{text}");
            assert_eq!(follows, cfg.sets.follow, "{text}");
        }
    }
}
