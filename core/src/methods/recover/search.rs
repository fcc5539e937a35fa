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
//! And no removal wins where a `#[recover]` value can stand for what is `missing`.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidates::{Candidate, Editor, Fault, Found};
use super::edit::{DryRun, Edit, FallibleActions, Removal};
use super::indentation::indent_after;
use super::missing;
use crate::format::TerminalId;
use crate::input::{Mark, Trail};
use crate::lexer::Lexeme;
use crate::machine::{NullSink, Reader};
use crate::step::Halt;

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
/// What one more error costs at the least.
const SECOND_ERROR: usize = 2;
/// It costs up to this much more if few signs have fitted before it, since words often fit by chance.
const SECOND_ERROR_SOON: usize = 24;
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
    is_known_slip: bool,
}

struct Search<'a, 'input> {
    fault: &'a Fault<'a>,
    /// The offsets before the error's token, and at the end of the first round.
    error: usize,
    checkpoint: usize,
    /// Those that an edit must leave as they are.
    actions: FallibleActions,
    ended: Vec<Outcome>,
    running: Vec<(Outcome, DryRun<'input>)>,
    /// The least cost of an edit that has left no error.
    bound: usize,
}

/// How much of what comes before an error an edit may change.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Past {
    Open,
    /// The first error must be the one that `parse` gives. So no edit may undo an action that could have failed before it.
    KeepsActions,
    /// The actions have run up to the error, as they have with `extern tokens`.
    Fixed,
}

pub(super) struct Choice {
    pub(super) edit: Edit,
    /// The position from which on the edit may change which actions run.
    pub(super) settled: usize,
}

/// The best edit for the error at the end of a trail.
pub(super) fn best(trail: &Trail<DryRun<'_>>, fault: &Fault<'_>, past: Past) -> Option<Choice> {
    let mut survey = DryRun::at(trail, fault.position);
    survey.indentation.end_line();
    let actions =
        if past == Past::KeepsActions { survey.notes.actions } else { FallibleActions::default() };
    let earliest = if past == Past::Fixed { fault.position } else { actions.last_long };
    let near = fault.position.saturating_sub(WINDOW);

    let mut positions: Vec<usize> =
        survey.indentation.suspects().chain(near..=fault.position).collect();
    positions.retain(|&position| position >= earliest);
    positions.sort_unstable();
    positions.dedup();
    let mut sites = sites(trail, &positions);
    // No edit far before the innermost open bracket changes what may stand within that.
    let opener = survey.reader.machine.innermost_opener().map_or(0, |opener| opener.lexeme.start);
    sites.retain(|site| site.notes.position >= near || site.peek().start >= opener);
    sites.retain(|site| {
        let distance = (fault.position - site.notes.position).min(WINDOW);
        distance * site.reader.machine.depth() <= WINDOW * SHALLOW
    });
    let error = survey.offset();
    for _ in 0..FIRST_ROUND {
        survey.reader.token(&mut NullSink);
    }
    let checkpoint = survey.offset();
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
        search.first_round(&far);
    }
    search.second_round();
    let winner = search.winner();
    let stand_in = match &winner {
        _ if fault.cursor.is_some() => None,
        Some(winner) if winner.edit.removal == Removal::Tokens(0) || winner.is_known_slip => None,
        _ => missing::stand_in(sites.last()?, winner.as_ref().map_or(0, |winner| winner.end)),
    };
    let edit = stand_in.or(winner.map(|winner| winner.edit))?;
    let settled = edit.position.max(actions.last);
    Some(Choice { edit, settled })
}

/// The runs of a trail at some positions, which are in order.
fn sites<'input>(trail: &Trail<DryRun<'input>>, positions: &[usize]) -> Vec<DryRun<'input>> {
    let mut sites: Vec<DryRun<'_>> = Vec::new();
    for &position in positions {
        let earlier = sites.last().filter(|site| site.notes.position + WINDOW >= position);
        let mut run = earlier.cloned().unwrap_or_else(|| trail.before(position).run);
        run.pass(position - run.notes.position);
        sites.push(run);
    }
    sites
}

/// Finds the cheapest edits at a place that each leave the machine in a state of their own.
fn distinct_edits<'input>(site: &DryRun<'input>, fault: &Fault<'_>, found: Found<'_, 'input>) {
    let mut unedited = site.clone();
    unedited.pass(WINDOW);
    let mut all = Vec::new();
    Editor::find(site, fault, &mut |candidate| {
        if !candidate.run.surely_refuses_next() || candidate.run.offset() >= unedited.offset() {
            let mut run = candidate.run.clone();
            if run.go_to(unedited.offset()) && !is_like(&run.reader, &unedited.reader) {
                all.push((candidate.clone(), run));
            }
        }
        usize::MAX
    });
    all.sort_by_key(|(candidate, run)| candidate.cost + run.indentation.cost);
    let mut kept: Vec<Reader<'_>> = Vec::new();
    for (candidate, DryRun { reader, .. }) in all {
        if kept.len() < FAR_EDITS && !kept.iter().any(|other| is_like(other, &reader)) {
            found(&candidate);
            kept.push(reader);
        }
    }
}

/// Whether a token is unlikely to fit by chance, as `;` is, or a keyword that starts a line.
fn is_sign(reader: &Reader<'_>, token: Lexeme) -> bool {
    let text = reader.source.text().bytes;
    let starts_line = || indent_after(text, token.start..token.start).is_some();
    let literal = reader.machine.tables.terminal(token.terminal).literal();
    // With `extern tokens` there is no text to tell a word by.
    text.is_empty()
        || literal.is_some_and(|literal| !literal.starts_with(char::is_alphabetic) || starts_line())
}

fn is_like(a: &Reader<'_>, b: &Reader<'_>) -> bool {
    a.source.place == b.source.place && a.machine.is_like(&b.machine)
}

impl<'input> Search<'_, 'input> {
    /// Returns the bound.
    fn first_round(&mut self, candidate: &Candidate<'input>) -> usize {
        // Most edits fail at the next token. At a cursor, that is far enough.
        if candidate.cost + candidate.run.indentation.cost < self.bound
            && (self.fault.cursor.is_some() || !candidate.run.surely_refuses_next())
        {
            self.run(candidate.clone());
        }
        self.bound
    }

    fn run(&mut self, candidate: Candidate<'input>) {
        let is_known_slip = candidate.is_known_slip();
        let signs = if is_known_slip { KNOWN_SLIP } else { 0 };
        let Candidate { edit, cost, mut run } = candidate;
        let end = run.offset();
        let mut must_match = edit.position < self.actions.last;
        let mut outcome = Outcome {
            edit,
            own_cost: cost,
            cost,
            end,
            reach: end,
            progress: usize::from(end > self.error),
            signs,
            is_known_slip,
        };
        if let Some(near) = self.approach(&run) {
            run = near;
            outcome.reach = run.offset();
        }
        let stop = loop {
            if outcome.reach >= self.error
                && core::mem::take(&mut must_match)
                && run.notes.actions.hash != self.actions.hash
            {
                return;
            }
            if outcome.reach >= self.checkpoint && outcome.progress >= FIRST_ROUND / 4 {
                break None;
            }
            let token = match run.step() {
                Ok(token) => token,
                Err(stop) => break Some(stop),
            };
            if outcome.reach >= self.error {
                outcome.progress += 1;
                outcome.signs += usize::from(is_sign(&run.reader, token));
            }
            outcome.reach = run.offset();
        };
        // The line of a cursor is unfinished by nature.
        if self.fault.cursor.is_none() {
            run.indentation.end_line();
        }
        outcome.cost += run.indentation.cost;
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
            None => {
                match self.running.iter_mut().find(|rival| is_like(&rival.1.reader, &run.reader)) {
                    Some(rival) if outcome.cost < rival.0.cost => rival.0 = outcome,
                    Some(_) => {}
                    None => self.running.push((outcome, run)),
                }
            }
        }
    }

    /// If a run is far from the error, a copy of it that is near to that, or to an earlier error.
    fn approach(&self, run: &DryRun<'input>) -> Option<DryRun<'input>> {
        let tokens = self.fault.position.saturating_sub(run.notes.position);
        let near =
            (tokens > FIRST_ROUND).then(|| Trail::up_to(run.clone(), tokens).into_last().run);
        // An edit that removes text has passed tokens without counting them.
        near.filter(|near| near.offset() < self.error)
    }

    fn is_at_cursor(&self, token: Lexeme) -> bool {
        self.fault.cursor.is_some() && self.fault.is_last(token)
    }

    fn second_round(&mut self) {
        let mut finalists = core::mem::take(&mut self.running);
        finalists.sort_by_key(|(outcome, _)| outcome.cost);
        if let [(only, _)] = &finalists[..]
            && self.ended.iter().all(|ended| ended.reach < only.reach)
        {
            // It gets furthest, wherever it may fail.
            return self.ended.push(only.clone());
        }
        for (mut outcome, DryRun { reader, .. }) in finalists.into_iter().take(FINALISTS) {
            let Mark { position, run: mut reader } = Trail::up_to(reader, SECOND_ROUND).into_last();
            let stop = (position..SECOND_ROUND).find_map(|_| {
                outcome.reach = reader.source.place.offset;
                reader.take(1, &mut NullSink)
            });
            if stop.is_none_or(|stop| stop.halt == Halt::Accepted || self.is_at_cursor(stop.token))
            {
                return self.ended.push(Outcome { reach: usize::MAX, ..outcome });
            }
            self.ended.push(outcome);
        }
    }

    fn winner(mut self) -> Option<Outcome> {
        // Of those that get equally far, only the cheapest counts.
        self.ended.sort_by_key(|outcome| (Reverse(outcome.reach), outcome.cost));
        self.ended.dedup_by_key(|outcome| outcome.reach);
        self.ended.into_iter().reduce(|best, shorter| {
            let is_large = !matches!(best.edit.removal, Removal::Tokens(0..3));
            let may_hide_error =
                shorter.reach <= best.end || (is_large && shorter.progress < FIRST_ROUND);
            let with_next_error =
                shorter.own_cost + SECOND_ERROR + SECOND_ERROR_SOON / (1 + 2 * shorter.signs);
            if may_hide_error && with_next_error < best.own_cost { shorter } else { best }
        })
    }
}
