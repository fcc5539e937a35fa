//! Getting close to the next error quickly.
//!
//! A run is [skimmed](super::skim) until the driver halts, and copies of it are left along the way.
//! The last copy is then skimmed again, to a few tokens before the halt. Only from there on does a
//! reader have to probe each token.

use alloc::vec::Vec;

use super::Skimmed;
use crate::format::MAX_LOOKAHEAD;
use crate::lexer::Place;
use crate::machine::{NullSink, Reader};
use crate::probe::bounded;

/// How many tokens before a place are left to the reader. A message or a repair may be about an
/// earlier token than the error's.
const MARGIN: usize = 16;
/// The tokens from one copy to the next: so many, a share of all before them, and one for each
/// frame that is copied. So there are few copies, and their time is linear.
const LEAST_STRIDE: usize = 256;
const SHARE: usize = 32;
/// To skim fewer bytes than this would only add a pass.
const LEAST_TEXT: usize = 128;

/// A reader, with whatever listens to it.
pub(crate) trait Run<'input>: Clone {
    fn reader(&mut self) -> &mut Reader<'input>;

    /// As [`Reader::skim`].
    fn skim(&mut self, count: usize) -> Skimmed;

    /// Takes one token, and returns whether it fits.
    fn take_one(&mut self) -> bool;
}

impl<'input> Run<'input> for Reader<'input> {
    fn reader(&mut self) -> &mut Self {
        self
    }

    fn skim(&mut self, count: usize) -> Skimmed {
        Reader::skim(self, count, &mut NullSink)
    }

    fn take_one(&mut self) -> bool {
        self.take(1, &mut NullSink).is_none()
    }
}

/// A run, and how many tokens it has taken since the start of its trail.
#[derive(Clone)]
pub(crate) struct Mark<R> {
    pub(crate) position: usize,
    pub(crate) run: R,
}

impl<'input, R: Run<'input>> Mark<R> {
    /// A copy at the first place from here on where no token is pending, unless an error comes before.
    fn settled(&self) -> Option<Self> {
        let mut mark = self.clone();
        while mark.run.reader().machine.has_pending() {
            mark.run.take_one().then_some(())?;
            mark.position += 1;
        }
        Some(mark)
    }

    /// A copy at a later position, or a few tokens before it. All up to there must fit.
    fn moved_to(&self, position: usize) -> Self {
        let count = position.saturating_sub(self.position + MAX_LOOKAHEAD);
        if count > 0 {
            let mut run = self.run.clone();
            let skimmed = run.skim(count);
            if skimmed.halt.is_none() && self.position + skimmed.tokens <= position {
                return Self { position: self.position + skimmed.tokens, run };
            }
        }
        self.clone()
    }
}

/// Copies of a run at places before its next error.
pub(crate) struct Trail<R> {
    start: Mark<R>,
    /// In order. None of them has a token pending.
    marks: Vec<Mark<R>>,
}

impl<'input, R: Run<'input>> Trail<R> {
    /// Follows a run to its first error, or to the end of its input.
    pub(crate) fn new(start: R) -> Self {
        Self::up_to(start, usize::MAX)
    }

    /// The same, for no more than `limit` tokens.
    pub(crate) fn up_to(mut run: R, limit: usize) -> Self {
        let reader = run.reader();
        let is_worthwhile = reader.source.text().len() >= reader.source.place.offset + LEAST_TEXT
            && limit > 2 * MARGIN
            && reader.can_skim()
            && crate::work::may_skim();
        let start = Mark { position: 0, run };
        let first = is_worthwhile.then(|| start.settled()).flatten();
        Self { marks: first.map_or_else(Vec::new, |first| scout(first, limit)), start }
    }

    pub(crate) fn start(&self) -> &R {
        &self.start.run
    }

    /// The copy that is closest to the error.
    pub(crate) fn last(&self) -> &Mark<R> {
        self.marks.last().unwrap_or(&self.start)
    }

    pub(crate) fn into_last(mut self) -> Mark<R> {
        self.marks.pop().unwrap_or(self.start)
    }

    /// A copy at a position, or as shortly before it as skimming gets.
    pub(crate) fn before(&self, position: usize) -> Mark<R> {
        let position = position.min(self.last().position);
        let mark = self.marks.iter().rfind(|mark| mark.position <= position);
        mark.map_or_else(|| self.start.clone(), |mark| mark.moved_to(position))
    }

    /// Makes each copy take the way to the error that [`Reader::follow_furthest`] finds.
    pub(crate) fn follow_furthest(&mut self) {
        let last = self.marks.last_mut().unwrap_or(&mut self.start);
        if let Some(stop) = last.run.reader().follow_furthest() {
            for mark in self.marks.iter_mut().chain([&mut self.start]) {
                mark.run.reader().machine.follow(Some(stop));
            }
        }
    }
}

/// Skims until the driver halts, and gives the copies that are early enough for a reader to go on from.
fn scout<'input, R: Run<'input>>(mut scout: Mark<R>, limit: usize) -> Vec<Mark<R>> {
    let mut marks = Vec::new();
    let mut edge = usize::MAX;
    let end = loop {
        marks.push(scout.clone());
        let stride = LEAST_STRIDE + scout.position / SHARE + scout.run.reader().machine.depth();
        let skimmed = scout.run.skim(stride.min(limit.saturating_sub(scout.position)));
        if let Some(tokens) = skimmed.before_edge {
            edge = edge.min(scout.position + tokens);
        }
        scout.position += skimmed.tokens;
        if skimmed.halt.is_some() || scout.position >= limit {
            break skimmed.end;
        }
    };

    // The reader must see a token that runs to the end of the text, which may be an unclosed string.
    // It must also run each trial that has failed past the parser. A bounded one leaves no record.
    let machine = &scout.run.reader().machine;
    let margin = MARGIN + if machine.tables.has_trials() { bounded::MAX_STEPS } else { 0 };
    let ahead = machine.failures().iter().filter(|failure| Place::offset_of(failure.stop) >= end);
    let offset = ahead.map(|failure| failure.start.offset).min().unwrap_or(usize::MAX);
    let position = scout.position.min(edge).min(limit).saturating_sub(margin);
    let is_early = |mark: &mut Mark<R>| {
        mark.position <= position && mark.run.reader().source.place.offset <= offset
    };
    marks.retain_mut(is_early);
    let mut closer = marks.last().map(|mark| mark.moved_to(position));
    marks.extend(closer.take_if(is_early));
    marks
}
