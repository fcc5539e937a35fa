//! Mending an error by inserting, deleting or replacing one token.
//!
//! A slip often shows a few tokens late. In `whle x do`, `whle` is a fine name,
//! so the error is at `x`, yet the best repair replaces the token before it. So
//! every edit is tried at the error, and at each token in a *window* before it.
//! The edit after which the parse gets furthest wins.
//!
//! Running each of them to the end of the input would be slow, so there are two rounds.
//!
//! 1. Each edit runs for a dozen tokens past the error. Most fail by then, and
//!    are ranked by how far they got. Of those that are still running, many have
//!    brought the machine to the very same state; they would do alike from there
//!    on, so only the first of them is kept.
//! 2. The few that remain run on until one fails no more. This tells `f(a, b` with
//!    a missing `)` from one with a stray `(`, which may differ only pages later.

use alloc::vec::Vec;

use crate::format::TerminalId;
use crate::lexer::{Lexeme, TokenSource};
use crate::machine::{ActionCounter, Halt, Reader, Sink};

/// Tokens past the error that a repair must carry the parse through.
const ENOUGH: usize = 3;
/// Tokens past the error at which rivals that have become alike are dropped.
const FIRST_ROUND: usize = 12;
/// How many go on to the second round, and how many more tokens that has.
const FINALISTS: usize = 12;
const SECOND_ROUND: usize = 20_000;

#[derive(Clone, Copy)]
pub(super) enum Edit {
    Insert(TerminalId),
    Delete,
    Replace(TerminalId),
}

#[derive(Clone, Copy)]
pub(super) struct Repair {
    /// Tokens from the start of the window to the edit.
    pub(super) position: usize,
    pub(super) edit: Edit,
}

impl Edit {
    pub(super) fn apply<'input, S: TokenSource<'input> + Clone>(
        self,
        reader: &mut Reader<S>,
        sink: &mut impl Sink,
    ) -> Result<(), Halt> {
        let next = match self {
            Self::Insert(_) => reader.clone().token(&mut ActionCounter::default()),
            Self::Delete | Self::Replace(_) => {
                let token = reader.token(sink);
                if token.terminal == TerminalId::END {
                    return Err(Halt::Refused);
                }
                sink.read(token.skipped());
                reader.source.amend(token.skipped());
                token
            }
        };
        match self {
            Self::Insert(terminal) | Self::Replace(terminal) => {
                let token = Lexeme::invented(terminal, next.start);
                reader.source.amend(token);
                reader.offer(token, sink)
            }
            Self::Delete => Ok(()),
        }
    }
}

/// The best repair of the error that is `window` tokens after `start`.
pub(super) fn best<'input, S: TokenSource<'input> + Clone>(
    start: &Reader<S>,
    window: usize,
    suggestion: Option<&str>,
) -> Option<Repair> {
    let mut places = Vec::from([start.clone()]);
    for position in 0..window {
        places.push(places[position].clone());
        places[position + 1].take(1, &mut ActionCounter::default());
    }

    // On a tie the earlier candidate wins: the suggested keyword, then the nearer, then the smaller edit.
    let mut candidates = Vec::new();
    for (position, place) in places.iter_mut().enumerate().rev() {
        for edit in edits(place) {
            let is_meant = |terminal| {
                suggestion.is_some()
                    && start.machine.tables.terminal(terminal).literal() == suggestion
            };
            let is_suggested = position + 1 >= window
                && matches!(edit, Edit::Replace(terminal) if is_meant(terminal));
            candidates
                .insert(if is_suggested { 0 } else { candidates.len() }, Repair { position, edit });
        }
    }
    let mut best = BestRepair(None);
    let mut finalists: Vec<(Repair, Reader<S>)> = Vec::new();
    for repair @ Repair { position, edit } in candidates {
        let mut trial = places[position].clone();
        if edit.apply(&mut trial, &mut ActionCounter::default()).is_err() {
            continue;
        }
        // Count from the error, so that all trials stop at the same token.
        let skipped = usize::from(!matches!(edit, Edit::Insert(_)));
        let to_error = window - position;
        let (taken, stop) =
            trial.take(to_error + FIRST_ROUND - skipped, &mut ActionCounter::default());
        let progress = (taken + skipped).saturating_sub(to_error);
        match stop {
            Some((Halt::Accepted, _)) if finalists.is_empty() => return Some(repair),
            Some((Halt::Accepted, _)) => best.consider(repair, usize::MAX),
            // Text that is no token is an error whatever came before it.
            Some((_, token))
                if progress >= ENOUGH
                    || (token.terminal == TerminalId::INVALID && progress > 1) =>
            {
                best.consider(repair, progress);
            }
            Some(_) => {}
            None if finalists.len() == FINALISTS => {}
            None if finalists.iter().any(|(_, rival)| rival.machine.is_like(&trial.machine)) => {}
            None => finalists.push((repair, trial)),
        }
    }

    let alone = finalists.len() == 1;
    for (repair, mut trial) in finalists {
        match trial.take(if alone { 0 } else { SECOND_ROUND }, &mut ActionCounter::default()) {
            (_, None | Some((Halt::Accepted, _))) => return Some(repair),
            (taken, _) => best.consider(repair, FIRST_ROUND + taken),
        }
    }
    best.0.map(|(repair, _)| repair)
}

/// The edits at a place whose new token fits there.
fn edits<'input, S: TokenSource<'input> + Clone>(place: &mut Reader<S>) -> Vec<Edit> {
    let machine = &mut place.machine;
    let fitting: Vec<TerminalId> =
        machine.tables.tokens().filter(|&terminal| machine.expects(terminal)).collect();
    let insertions = fitting.iter().map(|&terminal| Edit::Insert(terminal));
    insertions
        .chain([Edit::Delete])
        .chain(fitting.iter().map(|&terminal| Edit::Replace(terminal)))
        .collect()
}

/// The repair that has got furthest, and how far.
struct BestRepair(Option<(Repair, usize)>);

impl BestRepair {
    fn consider(&mut self, repair: Repair, progress: usize) {
        if self.0.is_none_or(|(_, furthest)| progress > furthest) {
            self.0 = Some((repair, progress));
        }
    }
}
