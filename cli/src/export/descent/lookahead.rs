//! Guards for the cells that one token does not settle.
//!
//! The macro keeps these decisions inside its fused table, so here the token
//! sequences that each rival can start with are listed anew, as strong LL(k) has them.

use std::collections::BTreeSet;

use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::{END, TerminalId};

use crate::cfg::{Cfg, ProductionId};

const MAX_STEPS: usize = 200_000;

/// Token sequences of one length, padded with the end of input.
pub type Sequences = BTreeSet<Vec<TerminalId>>;

/// The rivals in the order to try them, each with the sequences that call for it.
/// `None` if `depth` tokens do not tell them apart, or there is too much to list.
pub fn separate(
    cfg: &Cfg,
    (rivals, preferred): (&[ProductionId], Option<ProductionId>),
    first: TerminalId,
    depth: usize,
) -> Option<Vec<(ProductionId, Sequences)>> {
    let are_apart = |arms: &[(ProductionId, Sequences)]| {
        let mut seen = BTreeSet::new();
        arms.iter().flat_map(|arm| &arm.1).all(|sequence| seen.insert(sequence))
    };
    let mut arms = Vec::new();
    for length in 2..=depth {
        let arm = |&rival: &ProductionId| Some((rival, sequences(cfg, rival, first, length)?));
        arms = rivals.iter().map(arm).collect::<Option<_>>()?;
        // The last arm needs no guard, so the longest list goes there.
        arms.sort_by_key(|(_, sequences)| sequences.len());
        if are_apart(&arms) {
            return Some(arms);
        }
    }
    arms.sort_by_key(|(rival, _)| Some(*rival) != preferred);
    preferred.map(|_| arms)
}

/// What the input can start with where a production is taken, given its first token.
fn sequences(cfg: &Cfg, id: ProductionId, first: TerminalId, length: usize) -> Option<Sequences> {
    let production = &cfg.productions[id];
    // The tokens so far, the symbols to come, and the nonterminal whose followers come then.
    let mut pending = vec![(Vec::new(), production.body.clone(), production.head)];
    let (mut found, mut seen) = (Sequences::new(), BTreeSet::new());
    while let Some((mut tokens, mut rest, within)) = pending.pop() {
        // Symbols past the last token would only keep equal states apart.
        let mut solid = (0..rest.len()).filter(|&at| !cfg.sets.all_nullable(&rest[at..=at]));
        let last = solid.nth(length - tokens.len()).unwrap_or(rest.len());
        rest.truncate(last);
        if tokens.first().is_some_and(|&own| own != first)
            || !seen.insert((tokens.clone(), rest.clone(), within))
        {
            continue;
        }
        if seen.len() > MAX_STEPS || rest.len() > MAX_STEPS.isqrt() {
            return None;
        }
        match rest.split_first() {
            _ if tokens.len() == length => drop(found.insert(tokens)),
            Some((&Symbol::Terminal(next), rest)) => {
                tokens.push(next);
                pending.push((tokens, rest.to_vec(), within));
            }
            Some((&Symbol::Nonterminal(next), rest)) => pending.extend(
                cfg.bodies(next).map(|body| (tokens.clone(), [body, rest].concat(), within)),
            ),
            None => {
                if cfg.entries.contains(&within) {
                    pending.push((tokens.clone(), vec![Symbol::Terminal(END); length], within));
                }
                for user in &cfg.productions {
                    let sites = (0..user.body.len())
                        .filter(|&at| user.body[at] == Symbol::Nonterminal(within));
                    pending.extend(
                        sites.map(|at| (tokens.clone(), user.body[at + 1..].to_vec(), user.head)),
                    );
                }
            }
        }
    }
    Some(found)
}
