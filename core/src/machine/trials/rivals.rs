//! The readings that failed trials began. One of them may get further than the parser's own.

use alloc::vec::Vec;

use crate::lexer::{Listed, TextSource, TokenSource};
use crate::machine::{ActionCounter, Halt, Machine, Reader};

/// A source whose readers can go back to a failed trial.
pub(crate) trait Rivals: Sized {
    /// A reader at the start of each trial that has failed and may have got further than this one.
    fn failed_trials(reader: &Reader<Self>) -> Vec<Reader<Self>>;

    /// If the next error is in a trial, makes the parser take that trial's alternative, so that
    /// it comes to the error itself. Returns whether it will.
    fn follow_furthest(reader: &mut Reader<Self>) -> bool;
}

impl Rivals for TextSource<'_> {
    #[inline]
    fn failed_trials(reader: &Reader<Self>) -> Vec<Reader<Self>> {
        reader.machine.trials.map(|code| (code.failed_trials)(reader)).unwrap_or_default()
    }

    #[inline]
    fn follow_furthest(reader: &mut Reader<Self>) -> bool {
        reader.machine.trials.is_some_and(|code| (code.follow_furthest)(reader))
    }
}

impl Rivals for Listed<'_> {
    #[inline]
    fn failed_trials(reader: &Reader<Self>) -> Vec<Reader<Self>> {
        failed_trials(reader)
    }

    #[inline]
    fn follow_furthest(reader: &mut Reader<Self>) -> bool {
        follow_furthest(reader)
    }
}

pub(super) fn failed_trials<'input, S: TokenSource<'input> + Clone>(
    reader: &Reader<S>,
) -> Vec<Reader<S>> {
    let Machine { tables, max_depth, oracle: Some(ref oracle), .. } = reader.machine else {
        return Vec::new();
    };
    let mut readers = Vec::new();
    for failure in oracle.failures() {
        let mut machine = Machine::in_row(tables, tables.trials[failure.trial].start, max_depth);
        machine.oracle.insert(oracle.boxed_clone()).places().0.clear();
        let mut source = reader.source.clone();
        source.seek(failure.start.clone());
        readers.push(Reader { machine, source });
    }
    readers
}

pub(super) fn follow_furthest<'input, S: TokenSource<'input> + Clone>(
    reader: &mut Reader<S>,
) -> bool {
    let scout = |reader: &Reader<S>, stop| {
        let mut scout = reader.machine.oracle.as_ref().map(|_| reader.clone())?;
        scout.follow(stop);
        let (_, Some((Halt::Refused, token))) =
            scout.take(usize::MAX, &mut ActionCounter::default())
        else {
            return None;
        };
        let furthest = scout.machine.oracle?.failures().iter().map(|failure| failure.stop).max();
        Some((scout.source.place().progress(token), furthest))
    };
    let Some((own, Some(furthest))) = scout(reader, None) else { return false };
    let leads_there = furthest > own
        && scout(reader, Some(furthest)).is_some_and(|(stop, _)| own < stop && stop <= furthest);
    reader.follow(leads_there.then_some(furthest));
    leads_there
}
