//! Choosing the edit that mends an error.
//!
//! A slip often shows late. In `whle x do`, `whle` is a fine name, so the error is at `x`. So edits
//! are tried at the error, at each token in a *window* before it, and at the lines whose indentation
//! is odd. The edit after which the parse gets furthest wins, and of several such the cheapest.
//!
//! Running each of them to the end of the input would be slow, so there are two rounds.
//!
//! 1. Each runs to a place some way past the error. Most fail by then. Of those that are still
//!    running, many have brought the machine to the very same state; they would do alike from there
//!    on, so only the cheapest of them is kept.
//! 2. The few that remain run on until one fails no more. This tells `f(a, b` with
//!    a missing `)` from one with a stray `(`, which may differ only pages later.
//!
//! An edit can also get far because it removes the next error along with all before it. That
//! wins only if it is cheaper than a second repair is likely to be.

use alloc::vec::Vec;

use super::candidates::{Candidate, Editor, Fault};
use super::edit::{Attempt, Edit, FallibleActions, Removal};
use super::indentation::indent_after;
use crate::format::TerminalId;
use crate::lexer::Lexeme;
use crate::machine::{Deaf, Halt, Reader};

/// How many tokens before an error an edit may change.
const WINDOW: usize = 12;
/// Each edit copies the machine's stack, so the window shrinks where that is deeper than this.
const SHALLOW: usize = 100;
/// Tokens past the error that an edit must carry the parse through.
const ENOUGH: usize = 3;
/// The tokens past the error that the first round has.
const FIRST_ROUND: usize = 32;
/// How many go on to the second round, and how many more tokens that has.
const FINALISTS: usize = 12;
const SECOND_ROUND: usize = 20_000;
/// How many edits at an odd line are run all the way to the error.
const FAR_EDITS: usize = 8;
/// What one more error costs. The second part is shared out over the signs that have fitted before it,
/// since words often fit by chance.
const SECOND_ERROR: (usize, usize) = (2, 24);
/// How many signs it is worth that an edit mends a slip of a known kind.
const KNOWN_SLIP: usize = 2;

/// An edit, and how the parse has gone after it.
#[derive(Clone)]
struct Outcome {
    edit: Edit,
    /// That of the edit itself, and that with the odd lines which it leaves.
    own_cost: usize,
    cost: usize,
    /// The offsets after the edit, and after the last token that fitted. That is the most if there was no error.
    end: usize,
    reach: usize,
    /// How many tokens have fitted from the error on, and how many of them were signs.
    progress: usize,
    signs: usize,
}

struct Search<'a, 'input> {
    fault: &'a Fault<'a>,
    /// The offsets before the error's token, and at the end of the first round.
    error: usize,
    checkpoint: usize,
    /// Those that an edit must leave as they are.
    actions: FallibleActions,
    ended: Vec<Outcome>,
    running: Vec<(Outcome, Attempt<'input>)>,
    /// The least cost of an edit that has left no error.
    bound: usize,
}

/// The best edit, and the position from which on it may change which actions run.
///
/// The first error must be the one that `parse` gives. So for that one, `keeps_actions` rules
/// out the edits that would undo an action which could have failed before it.
#[inline]
pub(super) fn best(
    start: Attempt<'_>,
    fault: &Fault<'_>,
    keeps_actions: bool,
) -> Option<(Edit, usize)> {
    let mut survey = start.clone();
    survey.pass(fault.position);
    survey.indentation.end_line();
    let actions = if keeps_actions { survey.notes.actions } else { FallibleActions::default() };
    let near = fault.position.saturating_sub(WINDOW);

    let (mut sites, mut own) = (Vec::new(), start);
    for position in 0..=fault.position {
        let is_affordable = (fault.position - position).min(WINDOW) * own.reader.machine.depth()
            <= WINDOW * SHALLOW;
        if position >= actions.last_long
            && is_affordable
            && (position >= near || survey.indentation.is_suspect(position))
        {
            sites.push(own.clone());
        }
        _ = own.step();
    }
    let (error, mut scout) = (survey.offset(), survey.reader);
    for _ in 0..FIRST_ROUND {
        scout.token(&mut Deaf);
    }
    let checkpoint = scout.source.place.offset;
    let mut search = Search {
        fault,
        error,
        checkpoint,
        actions,
        ended: Vec::new(),
        running: Vec::new(),
        bound: usize::MAX,
    };
    for site in sites.iter().rev() {
        if site.notes.position >= near {
            Editor::find(site, fault, &mut |candidate| search.first_round(candidate));
        } else {
            distinct_edits(site, fault, &mut |candidate| search.first_round(candidate));
        }
    }
    // Looking to the end of the input for each error would be slow, so that is the last resort.
    if search.ended.is_empty()
        && search.running.is_empty()
        && fault.cursor.is_none()
        && let Some(site) = sites.last()
        && let Some(far) = Candidate::resync(site, usize::MAX)
    {
        search.first_round(far);
    }
    search.second_round();
    let edit = search.winner()?;
    let settled = edit.position.max(actions.last);
    Some((edit, settled))
}

/// Finds the cheapest edits at a place that each leave the machine in a state of their own.
#[inline]
fn distinct_edits<'input>(
    site: &Attempt<'input>,
    fault: &Fault<'_>,
    found: &mut dyn FnMut(Candidate<'input>),
) {
    let mut unedited = site.clone();
    unedited.pass(WINDOW);
    let mut all = Vec::new();
    Editor::find(site, fault, &mut |candidate| {
        let mut own = candidate.attempt.clone();
        while own.offset() < unedited.offset() {
            if own.step().is_err() {
                return;
            }
        }
        if !is_like(&own.reader, &unedited.reader) {
            all.push((candidate.cost + own.indentation.cost, candidate, own.reader));
        }
    });
    let mut kept: Vec<&Reader<'_>> = Vec::new();
    for &index in &ranking(all.len(), &|index| (all[index].0, 0)) {
        let (_, candidate, reader) = &all[index];
        if kept.len() < FAR_EDITS && !kept.iter().any(|other| is_like(other, reader)) {
            found(candidate.clone());
            kept.push(reader);
        }
    }
}

/// The numbers below `count`, by their keys. Those with equal keys stay in order.
/// The lists are short, and each use of `std`'s sort would add much code.
#[inline]
fn ranking(count: usize, key: &dyn Fn(usize) -> (usize, usize)) -> Vec<usize> {
    let mut ranked = Vec::new();
    for index in 0..count {
        ranked.insert(ranked.partition_point(|&other| key(other) <= key(index)), index);
    }
    ranked
}

/// Whether a token is unlikely to fit by chance, as `;` is, or a keyword that starts a line.
#[inline]
fn is_sign(reader: &Reader<'_>, token: Lexeme) -> bool {
    let text = reader.source.text().bytes;
    let starts_line = || indent_after(text, token.start..token.start).is_some();
    let literal = reader.machine.tables.terminal(token.terminal).literal();
    // With `extern tokens` there is no text to tell a word by.
    text.is_empty()
        || literal.is_some_and(|own| !own.starts_with(char::is_alphabetic) || starts_line())
}

#[inline]
fn is_like(a: &Reader<'_>, b: &Reader<'_>) -> bool {
    a.source.place == b.source.place && a.machine.is_like(&b.machine)
}

impl<'input> Search<'_, 'input> {
    #[inline]
    fn first_round(&mut self, candidate: Candidate<'input>) {
        let signs = if candidate.is_known_slip() { KNOWN_SLIP } else { 0 };
        let Candidate { edit, cost, mut attempt } = candidate;
        if cost + attempt.indentation.cost >= self.bound {
            return;
        }
        let (end, mut must_match) = (attempt.offset(), edit.position < self.actions.last);
        let mut outcome = Outcome {
            edit,
            own_cost: cost,
            cost,
            end,
            reach: end,
            progress: usize::from(end > self.error),
            signs,
        };
        let stop = loop {
            if outcome.reach >= self.error
                && core::mem::take(&mut must_match)
                && attempt.notes.actions.hash != self.actions.hash
            {
                return;
            }
            if outcome.reach >= self.checkpoint && outcome.progress >= FIRST_ROUND / 4 {
                break None;
            }
            let token = match attempt.step() {
                Ok(token) => token,
                Err(stop) => break Some(stop),
            };
            if outcome.reach >= self.error {
                outcome.progress += 1;
                outcome.signs += usize::from(is_sign(&attempt.reader, token));
            }
            outcome.reach = attempt.offset();
        };
        // The line of a cursor is unfinished by nature.
        if self.fault.cursor.is_none() {
            attempt.indentation.end_line();
        }
        outcome.cost += attempt.indentation.cost;
        match stop {
            Some(_) if must_match => {}
            Some((halt, token)) if halt == Halt::Accepted || self.is_at_cursor(token) => {
                self.bound = self.bound.min(outcome.cost);
                self.ended.push(Outcome { reach: usize::MAX, ..outcome });
            }
            // Text that is no token is an error whatever came before it.
            Some((_, token))
                if outcome.progress >= ENOUGH
                    || (token.terminal == TerminalId::INVALID && outcome.progress > 1) =>
            {
                self.ended.push(outcome)
            }
            Some(_) => {}
            None => match self
                .running
                .iter_mut()
                .find(|rival| is_like(&rival.1.reader, &attempt.reader))
            {
                Some(rival) if outcome.cost < rival.0.cost => rival.0 = outcome,
                Some(_) => {}
                None => self.running.push((outcome, attempt)),
            },
        }
    }

    #[inline]
    fn is_at_cursor(&self, token: Lexeme) -> bool {
        self.fault.cursor.is_some() && self.fault.is_last(token)
    }

    #[inline]
    fn second_round(&mut self) {
        let mut running = core::mem::take(&mut self.running);
        let mut finalists = ranking(running.len(), &|index| (running[index].0.cost, 0));
        finalists.truncate(FINALISTS);
        for &index in &finalists {
            let (outcome, Attempt { reader, .. }) = &mut running[index];
            let mut stop = None;
            for _ in 0..SECOND_ROUND {
                outcome.reach = reader.source.place.offset;
                stop = reader.take(1, &mut Deaf).1;
                if stop.is_some() {
                    break;
                }
            }
            if stop.is_none_or(|(halt, token)| halt == Halt::Accepted || self.is_at_cursor(token)) {
                return self.ended.push(Outcome { reach: usize::MAX, ..outcome.clone() });
            }
            self.ended.push(outcome.clone());
        }
    }

    #[inline]
    fn winner(&self) -> Option<Edit> {
        let ended = &self.ended;
        let ranked =
            ranking(ended.len(), &|index| (usize::MAX - ended[index].reach, ended[index].cost));
        let mut best = &ended[*ranked.first()?];
        for rank in 1..ranked.len() {
            let own = &ended[ranked[rank]];
            // Of those that get equally far, only the cheapest counts.
            if own.reach == ended[ranked[rank - 1]].reach {
                continue;
            }
            let is_large = !matches!(best.edit.removal, Removal::Tokens(0..3));
            let may_hide_error = own.reach <= best.end || (is_large && own.progress < FIRST_ROUND);
            let with_next_error =
                own.own_cost + SECOND_ERROR.0 + SECOND_ERROR.1 / (1 + 2 * own.signs);
            if may_hide_error && with_next_error < best.own_cost {
                best = own;
            }
        }
        Some(best.edit.clone())
    }
}
