//! The readings that failed trials began. One of them may get further than the parser's own.

use alloc::vec::Vec;

use super::{FailedTrial, Machine, NullSink, Reader};
use crate::step::Halt;

/// How far a reading gets before its first error, as a [`Place::progress`](crate::lexer::Place::progress).
struct Reach {
    parser: usize,
    /// That of the failed trial which got furthest.
    trials: Option<usize>,
}

impl Reader<'_> {
    /// A reader at the start of each failed trial that may have got further than this one.
    pub(crate) fn failed_trials(&self) -> Vec<Self> {
        let Machine { runtime, tables, max_depth, ref runner, .. } = self.machine;
        let Some(runner) = runner else { return Vec::new() };
        let reader_for = |failure: &FailedTrial| {
            let start = tables.trials[failure.trial].start;
            let mut machine = Machine::in_row(runtime, start, max_depth);
            machine.runner.insert(runner.boxed_clone()).places().0.clear();
            let mut source = self.source.clone();
            source.place = failure.start.clone();
            Self { machine, source }
        };
        runner.failures().iter().map(reader_for).collect()
    }

    /// If the next error is in a trial, makes the parser take that trial's alternative, so that
    /// it comes to the error itself. Returns where that trial stops, if it will.
    pub(crate) fn follow_furthest(&mut self) -> Option<usize> {
        let Reach { parser, trials } = self.reach(None)?;
        let followed = trials.filter(|&furthest| {
            let leads_there = |then: Reach| parser < then.parser && then.parser <= furthest;
            furthest > parser && self.reach(Some(furthest)).is_some_and(leads_there)
        });
        if followed.is_some() {
            self.machine.follow(followed);
        }
        followed
    }

    /// How far it would get if a trial that fails at `followed` counted as a match.
    /// Returns `None` if it would meet no syntax error, or has no trials.
    fn reach(&self, followed: Option<usize>) -> Option<Reach> {
        self.machine.runner.as_ref()?;
        let mut reader = self.clone();
        reader.machine.follow(followed);
        let stop = reader.run(&mut NullSink);
        (stop.halt == Halt::Refused).then(|| Reach {
            parser: reader.source.place.progress(stop.token),
            trials: reader.machine.failures().iter().map(|failure| failure.stop).max(),
        })
    }
}
