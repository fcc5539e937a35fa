//! The readings that failed trials began. One of them may get further than the parser's own.

use alloc::vec::Vec;

use crate::machine::{ActionCounter, Halt, Machine, Reader};

#[inline]
pub(super) fn failed_trials<'input>(reader: &Reader<'input>) -> Vec<Reader<'input>> {
    let Machine { tables, max_depth, oracle: Some(ref oracle), .. } = reader.machine else {
        return Vec::new();
    };
    let mut readers = Vec::new();
    for failure in oracle.failures() {
        let mut machine = Machine::in_row(tables, tables.trials[failure.trial].start, max_depth);
        machine.oracle.insert(oracle.boxed_clone()).places().0.clear();
        let mut source = reader.source.clone();
        source.place = failure.start.clone();
        readers.push(Reader { machine, source });
    }
    readers
}

#[inline]
pub(super) fn follow_furthest(reader: &mut Reader<'_>) -> bool {
    let scout = |reader: &Reader<'_>, stop| {
        let mut scout = reader.machine.oracle.as_ref().map(|_| reader.clone())?;
        scout.machine.follow(stop);
        let (_, Some((Halt::Refused, token))) =
            scout.take(usize::MAX, &mut ActionCounter::default())
        else {
            return None;
        };
        let furthest = scout.machine.oracle?.failures().iter().map(|failure| failure.stop).max();
        Some((scout.source.place.progress(token), furthest))
    };
    let Some((own, Some(furthest))) = scout(reader, None) else { return false };
    let leads_there = furthest > own
        && scout(reader, Some(furthest)).is_some_and(|(stop, _)| own < stop && stop <= furthest);
    reader.machine.follow(leads_there.then_some(furthest));
    leads_there
}
