//! Searching for an input that an edit loses.
//!
//! The two readings of a [`Claim`] are run side by side on every row of tokens that the loser can
//! read, shortest sentence first. Rows that lead to the same state are one, so a long common start
//! costs no more than its length. Where the winners are stuck, the row is finished in the
//! shortest way, and the sentence is tried on the whole grammar. It may have another reading, which
//! parts from this one earlier. So the last steps go to the same rows after other starts.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::rc::Rc;

use foretoken_core::format::{Id, Power, TerminalId};

use super::claims::{Claim, Claims};
use super::forms::{Form, Lookahead};
use super::outline::{Outline, Sentence};
use crate::bnf::{NonterminalId, Role, Site, Symbol};
use crate::checked::Checked;
use crate::conflict::examples::Examples;
use crate::predict::Outcome;

/// To try a sentence on the whole grammar counts as so many steps.
const STEPS_FOR_SENTENCE: usize = 10;
/// Forms that one reading may have at a time.
const MAX_FORMS: usize = 12;
/// A longer winner leaves out what the loser may leave empty.
const MAX_PADDED_LENGTH: usize = 8;
/// How often left recursion is entered before one token.
const MAX_LEFT_RECURSION: usize = 3;

/// Where the readings stand after a row of tokens.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    within: NonterminalId,
    lookahead: Lookahead,
    losers: Vec<Form>,
    /// It is empty once the predicate's item has matched.
    trials: Vec<Form>,
    winners: Reading,
}

/// The forms that the parser may be in.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    forms: Vec<Form>,
    /// Whether one token did not tell what the parser does, so that it may be in none of them.
    is_doubtful: bool,
}

#[derive(Clone, Copy)]
enum Move {
    Start,
    Read(TerminalId),
    /// The nonterminal is done, and stands at this site.
    Ascend(Site),
}

/// A row of tokens, as a move after an earlier row.
struct Row {
    state: State,
    last: Move,
    previous: usize,
    /// Its tokens, and those that come before it in the sentence.
    length: u64,
}

/// Whether the parser has the edits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    After,
}

pub(super) struct Search<'s, 'a> {
    claims: &'s mut Claims<'a>,
    examples: &'s Examples<'a>,
    /// The decisions that the edits settle.
    changed: &'s [NonterminalId],
    rows: Vec<Row>,
    /// Each row by the length of its shortest sentence.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    advanced: BTreeMap<(Form, TerminalId, Side), Rc<Reading>>,
    steps: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(
        claims: &'s mut Claims<'a>,
        examples: &'s Examples<'a>,
        changed: &'s [NonterminalId],
    ) -> Self {
        Self {
            claims,
            examples,
            changed,
            rows: Vec::new(),
            queue: BinaryHeap::new(),
            advanced: BTreeMap::new(),
            steps: 0,
        }
    }

    /// The shortest sentence that `is_lost`, among those that may refute a claim.
    pub(super) fn run(
        mut self,
        all: Vec<Claim>,
        max_steps: usize,
        is_lost: &dyn Fn(&Sentence) -> bool,
    ) -> Option<Sentence> {
        for Claim { within, loser, lookahead, trial, winners } in all {
            let trials = self.unmatched(vec![trial]);
            // Which of several winners the parser takes is not followed.
            let winners = Reading { is_doubtful: winners.len() > 1, forms: winners };
            let state = State { within, lookahead, losers: vec![loser], trials, winners };
            self.push(Row { state, last: Move::Start, previous: 0, length: 0 });
        }
        let mut seen = BTreeSet::new();
        let mut tried = BTreeSet::new();
        let mut stuck = Vec::new();
        let steps_for_rows = max_steps - max_steps / 3;
        while let Some(Reverse((_, index))) =
            self.queue.pop().filter(|_| self.steps < steps_for_rows)
        {
            let state = self.rows[index].state.clone();
            if self.is_suspect(&state)
                && let Some(outline) = self.outline(index)
                && let Some(sentence) = outline.sentence(self.claims.checked)
                && tried.insert(sentence.clone())
            {
                self.steps += STEPS_FOR_SENTENCE;
                if is_lost(&sentence) {
                    return Some(sentence);
                }
                stuck.extend(state.winners.forms.is_empty().then_some(outline));
            }
            if !self.has_converged(&state) && seen.insert(state.clone()) {
                self.read_each_token(index, &state);
                self.ascend(index, &state);
            }
        }
        let count = max_steps.saturating_sub(self.steps) / STEPS_FOR_SENTENCE;
        let varied =
            stuck.iter().flat_map(|outline| outline.with_other_starts(self.claims.checked));
        let mut sentences: Vec<Sentence> =
            varied.filter(|sentence| tried.insert(sentence.clone())).take(2 * count).collect();
        sentences.sort_by_key(|sentence| sentence.tokens.len());
        sentences.into_iter().take(count).find(is_lost)
    }

    /// Whether the winners may be unable to finish the row in the way that the loser does.
    fn is_suspect(&self, state: &State) -> bool {
        let forms = &self.claims.forms;
        let can_end = |all: &[Form]| all.iter().any(|&form| forms.is_nullable(form));
        let Reading { forms: winners, is_doubtful } = &state.winners;
        let ends_here = can_end(&state.losers);
        let may_be_chosen = state.lookahead == Lookahead::ANY
            || ends_here && self.examples.context(state.within).is_none();
        let may_be_stuck = winners.is_empty() || ends_here && !can_end(winners);
        state.trials.is_empty() && may_be_chosen && (*is_doubtful || may_be_stuck)
    }

    /// Whether the winners are sure to read all that the loser does from here on.
    fn has_converged(&self, State { losers, winners, .. }: &State) -> bool {
        let is_kept = |form: &Form| winners.forms.contains(form);
        !winners.is_doubtful && (is_kept(&Form::ANYTHING) || losers.iter().all(is_kept))
    }

    fn push(&mut self, row: Row) {
        let left = row.state.losers.iter().map(|&form| self.claims.forms.fewest_tokens(form)).min();
        let around = self.examples.context_length(row.state.within);
        if let Some((left, around)) = left.zip(around) {
            let length = row.length.saturating_add(left).saturating_add(around);
            self.queue.push(Reverse((length, self.rows.len())));
            self.rows.push(row);
        }
    }

    fn read_each_token(&mut self, previous: usize, state: &State) {
        let mut tokens = self.claims.checked.sets.empty();
        for &loser in &state.losers {
            tokens.add_all(&self.claims.forms.first(loser));
        }
        for token in tokens.members() {
            let Some(lookahead) = self.claims.lookaheads.after(state.lookahead, token) else {
                continue;
            };
            let trials = self.advance_all(&state.trials, token, Side::After).forms;
            if trials.is_empty() && !state.trials.is_empty() {
                continue;
            }
            self.steps += 1;
            let mut winners = self.advance_all(&state.winners.forms, token, Side::After);
            winners.is_doubtful |= state.winners.is_doubtful || winners.forms.is_empty();
            let state = State {
                within: state.within,
                lookahead,
                losers: self.advance_all(&state.losers, token, Side::Before).forms,
                trials: self.unmatched(trials),
                winners,
            };
            let length = self.rows[previous].length + 1;
            self.push(Row { state, last: Move::Read(token), previous, length });
        }
    }

    /// The forms of a trial, or none if one of them has matched.
    fn unmatched(&self, trials: Vec<Form>) -> Vec<Form> {
        let has_matched = trials.iter().any(|&trial| self.claims.forms.is_nullable(trial));
        if has_matched { Vec::new() } else { trials }
    }

    fn ascend(&mut self, previous: usize, state: &State) {
        if !state.losers.iter().any(|&loser| self.claims.forms.is_nullable(loser)) {
            return;
        }
        let Checked { bnf, sets, .. } = self.claims.checked;
        for &site in &self.examples.sites[state.within] {
            self.steps += 1;
            let rest = self.claims.rest_after(site);
            let forms = &mut self.claims.forms;
            let append = |&winner: &Form| {
                let is_padding =
                    forms.is_nullable(rest) && forms.length(winner) >= MAX_PADDED_LENGTH;
                if is_padding { winner } else { forms.append(winner, rest) }
            };
            let winners = Reading {
                forms: state.winners.forms.iter().map(append).collect(),
                ..state.winners
            };
            let state = State { within: site.head, losers: vec![rest], winners, ..state.clone() };
            let length =
                self.rows[previous].length.saturating_add(sets.length_of(bnf.around(site).0));
            self.push(Row { state, last: Move::Ascend(site), previous, length });
        }
    }

    fn advance_all(&mut self, forms: &[Form], token: TerminalId, side: Side) -> Reading {
        let mut all = Reading::default();
        for &form in forms {
            let key = (form, token, side);
            let reading = self.advanced.get(&key).cloned().unwrap_or_else(|| {
                let reading = Rc::new(self.advance(form, token, side));
                self.advanced.insert(key, reading.clone());
                reading
            });
            all.forms.extend(&reading.forms);
            all.is_doubtful |= reading.is_doubtful;
        }
        all.forms.sort_unstable_by_key(|&form| (self.claims.forms.length(form), form));
        all.forms.dedup();
        all.forms.truncate(MAX_FORMS);
        all
    }

    /// What the parser has left of a form after one token.
    fn advance(&mut self, form: Form, token: TerminalId, side: Side) -> Reading {
        let checked = self.claims.checked;
        let mut reading = Reading::default();
        let mut pending = vec![form];
        let mut seen = BTreeSet::new();
        let mut recursions = Vec::new();
        while let Some(form) = pending.pop() {
            let Some((front, rest)) = self.claims.forms.split(form) else {
                reading.forms.extend((form == Form::ANYTHING).then_some(form));
                continue;
            };
            match front.symbol {
                Symbol::Terminal(wanted) => {
                    if wanted == token || checked.bnf.soft_words.name_of(token) == Some(wanted) {
                        reading.forms.push(rest);
                    }
                }
                Symbol::Nonterminal(id) if seen.insert(form) => {
                    if checked.cycles.iter().any(|cycle| cycle.members.contains(&id)) {
                        recursions.push(id);
                        let count = recursions.iter().filter(|&&other| other == id).count();
                        if count > MAX_LEFT_RECURSION {
                            continue;
                        }
                    }
                    let Choice { productions, is_doubtful } = self.choice(id, token, side);
                    reading.is_doubtful |= is_doubtful;
                    for production in productions {
                        pending.push(self.claims.forms.production(id, production, rest));
                    }
                }
                Symbol::Nonterminal(_) => {}
            }
        }
        reading
    }

    /// The productions that the parser may take with a token next.
    fn choice(&self, id: NonterminalId, token: TerminalId, side: Side) -> Choice {
        let Checked { bnf, sets, prediction, .. } = self.claims.checked;
        let nonterminal = &bnf.nonterminals[id];
        let decision = &prediction.decisions[id];
        let depends_on_operators = nonterminal.role == Role::Operators
            && (bnf.has_levels
                || nonterminal
                    .productions
                    .iter()
                    .any(|production| production.power.is_some_and(Power::is_nonassoc)));
        let outcome = decision.outcome(token);
        let is_doubtful = depends_on_operators
            || decision.guards.iter().any(|guard| guard.first.contains(token))
            || nonterminal.role == Role::Predicate
            || matches!(outcome, Some(Outcome::Peek(_))) && self.claims.is_restricted(id);
        let is_open = is_doubtful || side == Side::Before && self.changed.contains(&id);
        let productions = match outcome {
            Some(Outcome::Take(production)) if !is_open => vec![production],
            _ => {
                let fits = |&index: &usize| {
                    let symbols = &nonterminal.productions[index].symbols;
                    sets.can_start_with(symbols, token) || sets.all_nullable(symbols)
                };
                (0..nonterminal.productions.len()).filter(fits).collect()
            }
        };
        Choice { productions, is_doubtful }
    }

    /// The symbols of the shortest sentence in which the loser reads a row.
    fn outline(&self, mut index: usize) -> Option<Outline> {
        let bnf = &self.claims.checked.bnf;
        let forms = &self.claims.forms;
        let State { within, losers, .. } = &self.rows[index].state;
        let loser = losers.iter().copied().min_by_key(|&form| forms.fewest_tokens(form))?;
        let mut read = Vec::new();
        // Outermost first.
        let mut sites = Vec::new();
        loop {
            match self.rows[index].last {
                Move::Start => break,
                Move::Read(token) => read.push(Symbol::Terminal(token)),
                Move::Ascend(site) => sites.push(site),
            }
            index = self.rows[index].previous;
        }
        let before = sites.iter().flat_map(|&site| bnf.around(site).0).copied().collect();
        let rest = read.into_iter().rev().chain(forms.parts(loser).map(|part| part.symbol));
        let mut outline = Outline { root: *within, before, rest: rest.collect() };
        while let Some(site) = self.examples.context(outline.root) {
            let (before, after) = bnf.around(site);
            outline.before.splice(..0, before.iter().copied());
            outline.rest.extend(after);
            outline.root = site.head;
        }
        // Only the rules without parameters have the same numbers in an edited grammar.
        (outline.root.index() < bnf.plain_rules).then_some(outline)
    }
}

struct Choice {
    productions: Vec<usize>,
    /// Whether more than the next token decides among them.
    is_doubtful: bool,
}
