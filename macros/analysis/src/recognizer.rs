//! The parser's decisions, run on a short row of tokens. Messages use it to check what they claim.

use foretoken_core::format::{Binding, Frame, Power, RowId, TerminalId};

use crate::bnf::{NonterminalId, Step, Symbol};
use crate::checked::Checked;
use crate::predict::Outcome;

const MAX_STEPS: usize = 100_000;

impl Checked {
    /// Whether the parser reads these tokens from an entry rule. Returns `None` if it
    /// comes to a decision that is not settled, or takes too long.
    pub(crate) fn accepts(&self, entry: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        let token = |position: usize| tokens.get(position).copied().unwrap_or(TerminalId::END);
        // Each step that is still to come, with the least power of an operator there.
        let (mut stack, mut position) = (vec![(Step::Continue(entry), Power(0))], 0);
        for _ in 0..MAX_STEPS {
            let Some((step, inherited)) = stack.pop() else {
                return Some(position == tokens.len());
            };
            let (id, min_power) = match step {
                Step::Reduce(_) => continue,
                Step::Use(Symbol::Terminal(wanted), _) => {
                    let next = token(position);
                    if next != wanted && self.bnf.soft_words.name_of(next) != Some(wanted) {
                        return Some(false);
                    }
                    position += 1;
                    continue;
                }
                Step::Use(Symbol::Nonterminal(id), _) => (id, Power(0)),
                Step::Operand(id, _, min_power) => (id, min_power),
                Step::Continue(id) | Step::Resume(id) => (id, inherited),
            };
            let (decision, productions) =
                (&self.prediction.decisions[id], &self.bnf.nonterminals[id].productions);
            let mut outcome = decision.outcome(token(position));
            if outcome.is_none() && self.prediction.is_open(id, token(position)) {
                return None;
            }
            outcome = outcome.or(decision.default.map(Outcome::Take));
            let mut ahead = position;
            while let Some(Outcome::Peek(branches)) = &outcome {
                ahead += 1;
                outcome =
                    branches.iter().find(|own| own.0 == token(ahead)).map(|own| own.1.clone());
            }
            let Some(Outcome::Take(mut taken)) = outcome else { return Some(false) };
            match productions[taken]
                .power
                .map(|power| Frame { state: RowId(0), min_power }.binding(power))
            {
                None | Some(Binding::Inside) => {}
                Some(Binding::Outside) => taken = decision.default?,
                Some(Binding::Chained) => return Some(false),
            }
            stack.extend(productions[taken].steps.iter().rev().map(|&step| (step, min_power)));
        }
        None
    }
}
