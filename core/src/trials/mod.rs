//! Running the trials of predicates, in linear time.
//!
//! A trial is a parse of its own, with no actions. It starts at some token, and ends when the
//! predicate's item has matched or cannot. It may need further trials, so they are kept on a stack.
//!
//! In `((((…))))` with `expr = &(params "=>") … | …`, each `(` starts a trial that may read to
//! its `)`. That would be quadratic, or worse. So `notes` remembers how a rule went on from a
//! place, and a later trial that comes to the same rule there skips to its end.

mod notes;
mod run;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use notes::Notes;
use run::{Effort, Finished, Progress, Shared, TrialRun};

use crate::lexer::{Place, Source};
use crate::machine::{
    FailedTrial, Gate, GateQuestion, Machine, Places, Runtime, Settledness, TrialRunner, Trials,
    WantedFact,
};
use crate::probe::{Fact, TOO_DEEP};

/// The one value of `Trials`.
pub const TRIALS: Trials = Trials(|| Box::new(Runner::default()));

/// How many failed trials are kept for an error's message.
const MAX_FAILURES: usize = 12;
/// How many finished runs are kept, so that the next trial can reuse their memory.
const SPARE_RUNS: usize = 8;

#[derive(Default)]
struct Runner {
    places: Places,
    /// They are facts about the input, so clones share them.
    notes: Rc<RefCell<Notes>>,
    failures: Vec<FailedTrial>,
    /// The `stop` of the failures that count as matches.
    followed: Option<usize>,
    /// The stack of running trials, outermost first, and then the spare ones.
    runs: Vec<TrialRun>,

    /// This and the fields after it serve only a stream.
    may_pause: bool,
    paused: Option<Outermost>,
    /// The answers of the trials that were resumed to their end, each with its start.
    resumed: Vec<(Place, Fact)>,
}

/// A trial that the machine has asked for, and the state of the inner ones that it waits for.
struct Outermost {
    runtime: &'static Runtime,
    wanted: WantedFact,
    start: Place,
    /// How many trials are running, and how many of those are of an `!item`.
    running: usize,
    negative: usize,
    effort: Effort,
}

impl TrialRunner for Runner {
    fn boxed_clone(&self) -> Box<dyn TrialRunner> {
        Box::new(Self {
            places: self.places.clone(),
            notes: Rc::clone(&self.notes),
            failures: self.failures.clone(),
            followed: self.followed,
            ..Self::default()
        })
    }

    fn places(&mut self) -> &mut Places {
        &mut self.places
    }

    fn answer(
        &mut self,
        machine: &Machine,
        wanted: WantedFact,
        source: Option<&mut Source<'_>>,
    ) -> Option<Fact> {
        let source = source?;
        let start = self.places.at(wanted.slot)?.clone();
        let oldest = self.places.oldest()?;
        self.forget_failures_before(oldest);
        // While a clone shares the notes, it may yet come back to an earlier place.
        if let Some(notes) = Rc::get_mut(&mut self.notes) {
            notes.get_mut().forget_before(oldest);
        }
        self.resumed.retain(|(place, _)| place.offset >= oldest);
        let mut resumed = self.resumed.iter();
        if let Some((_, fact)) =
            resumed.find(|(place, fact)| *place == start && fact.trial == wanted.trial)
        {
            return Some(Fact { slot: wanted.slot, ..*fact });
        }
        if self.paused.is_some() || (self.may_pause && source.is_starved) {
            return None;
        }
        let bookmark = source.bookmark();
        let mut outermost = Outermost {
            runtime: machine.runtime,
            wanted,
            start: start.clone(),
            running: 0,
            negative: 0,
            effort: Effort::default(),
        };
        self.begin(&mut outermost, wanted, start, machine.max_depth);
        let gate: Gate<'_> = &mut pause_at_the_end;
        let fact = self.run(outermost, source, self.may_pause.then_some(gate));
        source.return_to(bookmark);
        fact
    }

    fn failures(&self) -> &[FailedTrial] {
        &self.failures
    }

    fn add_failure(&mut self, failure: &FailedTrial) {
        self.forget_failures_before(failure.start.offset);
        keep_failure(&mut self.failures, failure);
    }

    fn follow(&mut self, stop: Option<usize>) {
        self.failures.clear();
        self.followed = stop;
    }

    fn forget_notes(&mut self) {
        self.notes = Rc::default();
    }

    fn allow_pauses(&mut self) {
        self.may_pause = true;
        self.paused = None;
    }

    fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    fn resume(&mut self, source: &mut Source<'_>, gate: Gate<'_>) {
        let Some(outermost) = self.paused.take() else { return };
        let start = outermost.start.clone();
        let fact = self.run(outermost, source, Some(gate));
        self.resumed.extend(fact.map(|fact| (start, fact)));
    }
}

/// Pauses wherever more text might change a lexeme. Whoever resumes the trial looks more closely.
fn pause_at_the_end(
    GateQuestion { source, lexeme, .. }: GateQuestion<'_, '_>,
) -> Option<Settledness> {
    let is_at_end = source.matcher.state_at_end.is_some() || lexeme.end == source.text().len();
    (!is_at_end && !source.is_starved).then_some(Settledness::Settled)
}

impl Runner {
    /// The parser has got as far as an offset, so a trial that failed before it is no longer the furthest.
    fn forget_failures_before(&mut self, offset: usize) {
        self.failures.retain(|failure| failure.stop > 2 * offset);
    }

    /// Puts a trial on the stack. `room` is how many rules it may have open.
    fn begin(&mut self, outermost: &mut Outermost, wanted: WantedFact, start: Place, room: usize) {
        if self.runs.len() == outermost.running {
            self.runs.push(TrialRun::new(outermost.runtime));
        }
        self.runs[outermost.running].restart(wanted, start, room);
        outermost.running += 1;
        let trial = outermost.runtime.tables().trials[wanted.trial];
        outermost.negative += usize::from(trial.is_negative);
    }

    /// Runs the stack of trials until the outermost has its answer, or one pauses.
    fn run(
        &mut self,
        mut outermost: Outermost,
        source: &mut Source<'_>,
        gate: Option<Gate<'_>>,
    ) -> Option<Fact> {
        let tables = outermost.runtime.tables();
        let notes = Rc::clone(&self.notes);
        let mut shared = Shared {
            tables,
            notes: &mut notes.borrow_mut(),
            source,
            gate: gate.map(|gate| gate as Gate<'_>),
            is_paused: false,
            effort: outermost.effort,
        };
        let fact = loop {
            let run = &mut self.runs[outermost.running - 1];
            let matches = match run.advance(&mut shared) {
                Progress::Wants { inner, start, room } => {
                    self.begin(&mut outermost, inner, start, room);
                    continue;
                }
                Progress::Paused => {
                    self.paused = Some(Outermost { effort: shared.effort, ..outermost });
                    return None;
                }
                Progress::TooDeep => {
                    let WantedFact { slot, trial, .. } = outermost.wanted;
                    break Fact { height: TOO_DEEP, ..Fact::new(slot, trial, false) };
                }
                Progress::Ended { matches } => matches,
            };
            let Finished { mut fact, failure, inner_failure } = run.finish(matches, &mut shared);
            // Within an `!item`, to fail is what the grammar asks for.
            if outermost.negative == 0 {
                for failure in failure.iter().chain(&inner_failure) {
                    keep_failure(&mut self.failures, failure);
                }
            }
            let is_negative = tables.trials[fact.trial].is_negative;
            let furthest = notes::further(failure, inner_failure).filter(|_| !is_negative);
            outermost.negative -= usize::from(is_negative);
            outermost.running -= 1;
            if outermost.running == 0 {
                fact.is_forced = !matches
                    && self.followed.is_some()
                    && furthest.map(|failure| failure.stop) == self.followed;
                fact.matches |= fact.is_forced;
                break fact;
            }
            self.runs[outermost.running - 1].learn(fact, furthest);
        };
        self.runs.truncate(SPARE_RUNS);
        Some(fact)
    }
}

/// Adds a failure. If there are too many, it takes the place of the one that got least far.
fn keep_failure(failures: &mut Vec<FailedTrial>, failure: &FailedTrial) {
    let is_same = |known: &FailedTrial| {
        known.trial == failure.trial && known.start.offset == failure.start.offset
    };
    if failures.iter().any(is_same) {
        return;
    }
    if failures.len() < MAX_FAILURES {
        failures.push(failure.clone());
    } else if let Some(least) = failures.iter_mut().min_by_key(|known| known.stop)
        && least.stop < failure.stop
    {
        *least = failure.clone();
    }
}
