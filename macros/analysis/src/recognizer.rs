//! The parser's decisions, run on a short row of tokens. Messages use it to check what they claim.
//!
//! Where a conflict leaves a decision open, each of its productions is tried in turn. So a
//! grammar that does not compile yet can still tell its sentences. The ways that call one rule
//! at one place share that call, as in a GLL parser. So left recursion ends, and ambiguity costs no exponential time.

use std::collections::BTreeMap;

use foretoken_core::format::{Binding, Frame, Id, Power, RowId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::{Polarity, Span};

use crate::bnf::{NonterminalId, Production, Step, Symbol};
use crate::checked::Checked;
use crate::predict::{Guard, Outcome};

const MAX_STEPS: usize = 30_000;

/// Trials within one another.
const MAX_NESTING: usize = 40;

impl Checked {
    /// Whether the parser reads a text that is lexed as these tokens. Returns `None` if that
    /// takes too long, or depends on a trial that may read other contextual tokens.
    pub(crate) fn accepts(&self, entry: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        let nesting = if self.bnf.contextual.is_empty() { MAX_NESTING } else { 0 };
        Recognizer { checked: self, ignored: &[], steps: 0, known: BTreeMap::new(), nesting }.run(
            entry,
            tokens,
            Goal::All,
        )
    }

    /// Whether the rules derive these tokens, as if the preferences, predicates and
    /// levels at some places were not there. Returns `None` if that takes too long.
    pub(crate) fn derives(
        &self,
        entry: NonterminalId,
        tokens: &[TerminalId],
        ignored: &[Span],
    ) -> Option<bool> {
        Recognizer {
            checked: self,
            ignored,
            steps: 0,
            known: BTreeMap::new(),
            nesting: MAX_NESTING,
        }
        .run(entry, tokens, Goal::All)
    }
}

struct Recognizer<'a> {
    checked: &'a Checked,
    ignored: &'a [Span],
    steps: usize,
    /// Whether a trial matches, by its root and how many tokens are left.
    known: BTreeMap<(NonterminalId, usize), bool>,
    /// How many more trials may start within the one that runs.
    nesting: usize,
}

foretoken_core::index_types! {
    /// An index into the calls of one run.
    struct CallId(u32);
}

/// What is left of a production, and the call that it serves. The start serves none.
#[derive(Clone, Copy)]
struct Rest<'a> {
    steps: &'a [Step],
    min_power: Power,
    /// The least power of the right operand that it has read last.
    operand: Option<Power>,
    call: Option<CallId>,
}

/// The operators that a nonterminal may take.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Powers {
    min: Power,
    /// After a right operand with this least power, only the looser operators may come next.
    /// Where a conflict lets the operand end early, that keeps a `#[nonassoc]` chain refused.
    after_operand: Option<Power>,
}

impl Powers {
    fn from(min: Power) -> Self {
        Self { min, after_operand: None }
    }
}

/// A nonterminal that is read from some position on.
struct Call<'a> {
    id: NonterminalId,
    powers: Powers,
    /// Each goes on from each of the positions at which it can end.
    callers: Vec<Rest<'a>>,
    ends: Vec<usize>,
    /// The call that was made at the same position before this one.
    earlier: Option<CallId>,
}

/// How much of the tokens a run must read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    All,
    /// As in the trial of a predicate.
    Prefix,
}

/// Why a way cannot simply go on.
enum Stop {
    Calls(NonterminalId, Powers),
    Ends,
    Fails,
}

impl Recognizer<'_> {
    fn run(&mut self, start: NonterminalId, tokens: &[TerminalId], goal: Goal) -> Option<bool> {
        let bnf = &self.checked.bnf;
        let start = [Step::Continue(start)];
        let mut calls = Vec::<Call<'_>>::new();
        let mut choices = Vec::new();
        let mut last_calls: Vec<Option<CallId>> = vec![None; tokens.len() + 1];
        let mut ways =
            vec![(Rest { steps: &start, min_power: Power(0), operand: None, call: None }, 0)];
        while let Some((mut rest, mut position)) = ways.pop() {
            self.steps += 1;
            if self.steps >= MAX_STEPS {
                return None;
            }
            let (id, powers) = match (self.advance(&mut rest, tokens, &mut position), rest.call) {
                (Stop::Calls(id, powers), _) => (id, powers),
                (Stop::Ends, None) if goal == Goal::Prefix || position == tokens.len() => {
                    return Some(true);
                }
                (Stop::Ends, Some(call)) if !calls[call].ends.contains(&position) => {
                    calls[call].ends.push(position);
                    for &caller in &calls[call].callers {
                        ways.push((caller, position));
                    }
                    continue;
                }
                _ => continue,
            };
            let mut known = last_calls[position];
            while let Some(call_id) = known
                && (calls[call_id].id != id || calls[call_id].powers != powers)
            {
                known = calls[call_id].earlier;
            }
            if let Some(known) = known {
                let Call { callers, ends, .. } = &mut calls[known];
                if !callers.iter().any(|caller| {
                    std::ptr::eq(caller.steps, rest.steps) && caller.call == rest.call
                }) {
                    callers.push(rest);
                    for &end in ends.iter() {
                        ways.push((rest, end));
                    }
                }
                continue;
            }
            let call = Some(CallId::new(calls.len()));
            let earlier = std::mem::replace(&mut last_calls[position], call);
            calls.push(Call { id, powers, callers: vec![rest], ends: Vec::new(), earlier });
            self.choose(id, &tokens[position..], powers, &mut choices)?;
            while let Some(production) = choices.pop() {
                let steps = &bnf.production(id, production).steps;
                ways.push((Rest { steps, min_power: powers.min, operand: None, call }, position));
            }
        }
        Some(false)
    }

    /// Takes the steps of a rest, up to and with its next nonterminal.
    fn advance(&self, rest: &mut Rest<'_>, tokens: &[TerminalId], position: &mut usize) -> Stop {
        let bnf = &self.checked.bnf;
        while let [step, later @ ..] = rest.steps {
            rest.steps = later;
            match *step {
                Step::Reduce(_) => {}
                Step::Use(Symbol::Terminal(wanted), _) => {
                    let next = first(&tokens[*position..]);
                    if next != wanted && bnf.soft_words.name_of(next) != Some(wanted) {
                        return Stop::Fails;
                    }
                    *position += 1;
                }
                Step::Use(Symbol::Nonterminal(id), _) => {
                    return Stop::Calls(id, Powers::from(Power(0)));
                }
                Step::Operand(id, usage, _) if self.ignored.contains(&bnf.uses[usage].span) => {
                    return Stop::Calls(id, Powers::from(Power(0)));
                }
                Step::Operand(id, _, min_power) => {
                    rest.operand = Some(min_power);
                    return Stop::Calls(id, Powers::from(min_power));
                }
                Step::Continue(id) => return Stop::Calls(id, Powers::from(rest.min_power)),
                Step::Resume(id) => {
                    return Stop::Calls(
                        id,
                        Powers { min: rest.min_power, after_operand: rest.operand },
                    );
                }
            }
        }
        Stop::Ends
    }

    /// Adds the productions that the parser may take.
    fn choose(
        &mut self,
        id: NonterminalId,
        tokens: &[TerminalId],
        powers: Powers,
        choices: &mut Vec<usize>,
    ) -> Option<()> {
        let Checked { bnf, sets, prediction, .. } = self.checked;
        let decision = &prediction.decisions[id];
        let productions = &bnf.nonterminals[id].productions;
        if self.is_ignored(id) {
            choices.extend(0..productions.len());
        } else {
            let mut outcome = match self.guarded(&decision.guards, tokens)? {
                None => decision.outcome(first(tokens)),
                guarded => guarded,
            };
            if outcome.is_none() {
                choices.extend_from_slice(prediction.rivals(id, first(tokens)));
                outcome = decision.default.filter(|_| choices.is_empty()).map(Outcome::Take);
            }
            let mut ahead = tokens;
            while let Some(Outcome::Peek(branches)) = &outcome {
                ahead = ahead.get(1..).unwrap_or_default();
                outcome = branches
                    .iter()
                    .find(|branch| branch.0 == first(ahead))
                    .map(|branch| branch.1.clone());
            }
            if let Some(Outcome::Take(taken)) = outcome {
                choices.push(taken);
            }
            // Without its level, an operand may end before an operator that it could take.
            let is_shielded = |entry: &(NonterminalId, TerminalSet)| {
                entry.0 == id && entry.1.contains(first(tokens))
            };
            if !self.ignored.is_empty() && sets.shielded.iter().any(is_shielded) {
                choices.extend(decision.default);
            }
        }
        let binding = |min_power, power| Frame { state: RowId(0), min_power }.binding(power);
        for choice in std::mem::take(choices) {
            let Production { power: Some(power), symbols, .. } = &productions[choice] else {
                choices.push(choice);
                continue;
            };
            let is_next = sets.can_start_with(symbols, first(tokens));
            let is_for_operand = |operand| is_next && binding(operand, *power) != Binding::Outside;
            match binding(powers.min, *power) {
                Binding::Inside if powers.after_operand.is_some_and(is_for_operand) => {}
                Binding::Inside => choices.push(choice),
                Binding::Chained if is_next => {}
                Binding::Chained | Binding::Outside => choices.push(decision.default?),
            }
        }
        choices.dedup();
        Some(())
    }

    fn is_ignored(&self, id: NonterminalId) -> bool {
        if self.ignored.is_empty() {
            return false;
        }
        let Checked { bnf, prediction, .. } = self.checked;
        let is_ignored =
            |&predicate: &NonterminalId| self.ignored.contains(&bnf.nonterminals[predicate].span);
        bnf.nonterminals[id]
            .productions
            .iter()
            .any(|production| matches!(production.preference, Some(span) if self.ignored.contains(&span)))
            || prediction.decisions[id]
                .guards
                .iter()
                .any(|guard| guard.predicates.iter().any(is_ignored))
    }

    /// The first production whose guard holds, if there is one.
    fn guarded(&mut self, guards: &[Guard], tokens: &[TerminalId]) -> Option<Option<Outcome>> {
        'guards: for guard in guards {
            if !guard.first.contains(first(tokens)) {
                continue;
            }
            for &predicate in &guard.predicates {
                if !self.holds(predicate, tokens)? {
                    continue 'guards;
                }
            }
            return Some(Some(Outcome::Take(guard.production)));
        }
        Some(None)
    }

    fn holds(&mut self, predicate: NonterminalId, tokens: &[TerminalId]) -> Option<bool> {
        let predicate = self.checked.bnf.nonterminals[predicate].predicate.as_ref()?;
        let key = (predicate.root, tokens.len());
        if !self.known.contains_key(&key) {
            self.nesting = self.nesting.checked_sub(1)?;
            let matches = self.run(predicate.root, tokens, Goal::Prefix)?;
            self.nesting += 1;
            self.known.insert(key, matches);
        }
        let matches = *self.known.get(&key)?;
        Some(matches == (predicate.polarity == Polarity::Positive))
    }
}

fn first(tokens: &[TerminalId]) -> TerminalId {
    if let [first, ..] = tokens { *first } else { TerminalId::END }
}
