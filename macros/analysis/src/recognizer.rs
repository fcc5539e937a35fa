//! The parser's decisions, run on a short row of tokens. Messages use it to check what they claim.

use foretoken_core::format::{Binding, Frame, Power, RowId, TerminalId};
use foretoken_model::Polarity;

use crate::bnf::{NonterminalId, Step, Symbol};
use crate::checked::Checked;
use crate::predict::{Guard, Outcome};

const MAX_STEPS: usize = 100_000;

/// Trials within one another.
const MAX_NESTING: usize = 40;

impl Checked {
    /// Whether the parser reads these tokens from an entry rule. Returns `None` if it
    /// comes to a decision that is not settled, or takes too long.
    pub(crate) fn accepts(&self, entry: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        Recognizer { checked: self, steps: 0, nesting: 0 }.run(entry, tokens)
    }
}

struct Recognizer<'a> {
    checked: &'a Checked,
    steps: usize,
    /// How many trials are running. A trial need not read to the end.
    nesting: usize,
}

impl Recognizer<'_> {
    fn holds(&mut self, predicate: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        let bnf = &self.checked.bnf;
        // A trial may read other contextual tokens than these.
        let predicate = bnf.nonterminals[predicate]
            .predicate
            .as_ref()
            .filter(|_| bnf.contextual.is_empty() && self.nesting < MAX_NESTING)?;
        self.nesting += 1;
        let matches = self.run(predicate.root, tokens)?;
        self.nesting -= 1;
        Some(matches == (predicate.polarity == Polarity::Positive))
    }

    /// The first production whose guard holds, if there is one.
    fn guarded(&mut self, guards: &[Guard], tokens: &[TerminalId]) -> Option<Option<Outcome>> {
        'guards: for guard in guards
            .iter()
            .filter(|own| own.first.contains(*tokens.first().unwrap_or(&TerminalId::END)))
        {
            for &predicate in &guard.predicates {
                if !self.holds(predicate, tokens)? {
                    continue 'guards;
                }
            }
            return Some(Some(Outcome::Take(guard.production)));
        }
        Some(None)
    }

    fn run(&mut self, start: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        let Checked { bnf, prediction, .. } = self.checked;
        let token = |position: usize| tokens.get(position).copied().unwrap_or(TerminalId::END);
        // Each step that is still to come, with the least power of an operator there.
        let (mut stack, mut position) = (vec![(Step::Continue(start), Power(0))], 0);
        while self.steps < MAX_STEPS {
            self.steps += 1;
            let Some((step, inherited)) = stack.pop() else {
                return Some(self.nesting > 0 || position == tokens.len());
            };
            let (id, min_power) = match step {
                Step::Reduce(_) => continue,
                Step::Use(Symbol::Terminal(wanted), _) => {
                    let next = token(position);
                    if next != wanted && bnf.soft_words.name_of(next) != Some(wanted) {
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
                (&prediction.decisions[id], &bnf.nonterminals[id].productions);
            let mut outcome = self
                .guarded(&decision.guards, &tokens[position..])?
                .or_else(|| decision.outcome(token(position)));
            if outcome.is_none() && prediction.is_open(id, token(position)) {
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
