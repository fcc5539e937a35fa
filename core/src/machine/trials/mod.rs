//! Running the trials of predicates, in linear time.
//!
//! A trial is a parse of its own, with no actions, that starts at some token and ends when
//! its item has matched or cannot. It may need further trials, so they are kept on a stack.
//!
//! In `((((…))))` with `expr = &(params "=>") … | …`, each `(` starts a trial that may read to
//! its `)`. That would be quadratic, or worse. So `notes` remembers how a rule went on from a
//! place, and a later trial that comes to the same rule there skips to its end.

mod answers;
mod attempt;
mod notes;
mod rivals;
pub(crate) mod short;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use attempt::{Attempt, Effort, Progress, Shared};
use notes::Notes;

use super::Machine;
use super::facts::{Fact, FailedTrial, Gate, Oracle, Places, Reading, TOO_DEEP, TrialCode, Wanted};
use crate::format::{Extension, Tables};
use crate::lexer::{Lexeme, Place, Source};

/// For the tables of a grammar that has trials.
pub const TRIALS: Extension = Some(&TrialCode {
    new_oracle: || Box::new(Trials::default()),
    begin_token: Machine::begin_token,
    lexeme: Machine::lexeme,
    admits_token: Machine::admits_token,
    answer: Machine::answer,
    decide: Machine::decide,
    is_candidate: Machine::is_candidate,
    trial_at: Machine::trial_at,
    replay: Machine::replay,
    failed_trials: rivals::failed_trials,
    follow_furthest: rivals::follow_furthest,
    shift: Machine::shift,
    belief: |beliefs| beliefs.belief(),
    digest: |beliefs| beliefs.digest(),
});

/// Failed trials that are kept for an error's message.
const MAX_FAILURES: usize = 12;
/// Attempts whose memory is kept for the next trial.
const SPARE_ATTEMPTS: usize = 8;

#[derive(Default)]
struct Trials {
    places: Places,
    /// They are facts about the input, so clones share them.
    notes: Rc<RefCell<Notes>>,
    failures: Vec<FailedTrial>,
    /// The `stop` of the failures that count as matches.
    followed: Option<usize>,
    /// The outermost first. Between two trials they are all spare.
    attempts: Vec<Attempt>,
    /// This and the rest serve only a stream.
    is_patient: bool,
    paused: Option<Run>,
    /// The answers of the trials that were resumed to their end, each with its start.
    settled: Vec<(Place, Fact)>,
}

/// One outermost trial, with the inner ones that it waits for.
struct Run {
    tables: &'static Tables,
    wanted: Wanted,
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only a stream resumes a trial"))]
    start: Place,
    /// How many attempts are running, and how many of those are of an `!item`.
    running: usize,
    negative: usize,
    effort: Effort,
}

impl Oracle for Trials {
    #[inline]
    fn boxed_clone(&self) -> Box<dyn Oracle> {
        let (notes, failures) = (Rc::clone(&self.notes), self.failures.clone());
        let (places, followed) = (self.places.clone(), self.followed);
        Box::new(Self { places, notes, failures, followed, ..Self::default() })
    }

    #[inline]
    fn places(&mut self) -> &mut Places {
        &mut self.places
    }

    #[inline]
    fn answer(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        source: Option<&mut Source<'_>>,
    ) -> Option<Fact> {
        let (start, source) = (self.places.at(wanted.slot)?.clone(), source?);
        let oldest = self.places.oldest()?;
        self.forget_failures_before(oldest);
        // A clone may yet come back to an earlier place.
        if let Some(notes) = Rc::get_mut(&mut self.notes) {
            notes.get_mut().forget_before(oldest);
        }
        self.settled.retain(|own| own.0.offset >= oldest);
        if let Some((_, fact)) =
            self.settled.iter().find(|own| own.0 == start && own.1.trial == wanted.trial)
        {
            return Some(Fact { slot: wanted.slot, ..*fact });
        }
        if self.paused.is_some() || (self.is_patient && source.is_starved) {
            return None;
        }
        let before = source.bookmark();
        let (tables, effort) = (machine.tables, Effort::default());
        let mut run = Run { tables, wanted, start: start.clone(), running: 0, negative: 0, effort };
        self.begin(&mut run, wanted, start, machine.max_depth);
        let gate: Gate<'_> = &mut pause_at_the_end;
        let fact = self.run(run, source, self.is_patient.then_some(gate));
        source.return_to(before);
        fact
    }

    #[inline]
    fn failures(&self) -> &[FailedTrial] {
        &self.failures
    }

    #[inline]
    fn add_failure(&mut self, failure: &FailedTrial) {
        self.forget_failures_before(failure.start.offset);
        keep(&mut self.failures, failure);
    }

    #[inline]
    fn follow(&mut self, stop: Option<usize>) {
        self.failures.clear();
        self.followed = stop;
    }

    #[cfg(feature = "std")]
    #[inline]
    fn be_patient(&mut self) {
        (self.is_patient, self.paused) = (true, None);
    }

    #[cfg(feature = "std")]
    #[inline]
    fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    #[cfg(feature = "std")]
    #[inline]
    fn resume(&mut self, source: &mut Source<'_>, gate: Gate<'_>) {
        let Some(run) = self.paused.take() else { return };
        let start = run.start.clone();
        let fact = self.run(run, source, Some(gate));
        self.settled.extend(fact.map(|fact| (start, fact)));
    }
}

/// Pauses wherever more text might change a lexeme. Whoever resumes the trial looks more closely.
#[inline]
fn pause_at_the_end(
    _: &mut Machine,
    source: &Source<'_>,
    (_, lexeme): (&Place, Lexeme),
    _: usize,
) -> Option<Reading> {
    let is_at_end = source.matcher.state_at_end.is_some() || lexeme.end == source.text().len();
    (!is_at_end && !source.is_starved).then_some(Reading::Settled)
}

impl Trials {
    /// The parser has got as far as an offset, so what has failed before that is of no more interest.
    #[inline]
    fn forget_failures_before(&mut self, offset: usize) {
        self.failures.retain(|failure| failure.stop > 2 * offset);
    }

    #[inline]
    fn begin(&mut self, run: &mut Run, wanted: Wanted, start: Place, room: usize) {
        if self.attempts.len() == run.running {
            self.attempts.push(Attempt::new(run.tables));
        }
        self.attempts[run.running].restart(wanted, start, room);
        run.running += 1;
        run.negative += usize::from(run.tables.trials[wanted.trial].is_negative);
    }

    /// Gives the answer, unless the trial pauses.
    #[inline]
    fn run(
        &mut self,
        mut run: Run,
        source: &mut Source<'_>,
        gate: Option<Gate<'_>>,
    ) -> Option<Fact> {
        let (tables, notes) = (run.tables, Rc::clone(&self.notes));
        let (notes, gate) = (&mut *notes.borrow_mut(), gate.map(|own| own as Gate<'_>));
        let mut shared =
            Shared { tables, notes, source, gate, is_paused: false, effort: run.effort };
        let fact = loop {
            let attempt = &mut self.attempts[run.running - 1];
            let matches = match attempt.advance(&mut shared) {
                Progress::Wants(inner, start, room) => {
                    self.begin(&mut run, inner, start, room);
                    continue;
                }
                Progress::Paused => {
                    self.paused = Some(Run { effort: shared.effort, ..run });
                    return None;
                }
                Progress::TooDeep => {
                    break Fact {
                        height: TOO_DEEP,
                        ..Fact::new(run.wanted.slot, run.wanted.trial, false)
                    };
                }
                Progress::Ended { matches } => matches,
            };
            let (mut fact, own, mut furthest) = attempt.finish(matches, &mut shared);
            if run.negative == 0 {
                own.iter().chain(&furthest).for_each(|failure| keep(&mut self.failures, failure));
            }
            let is_negative = tables.trials[fact.trial].is_negative;
            furthest = notes::further(own, furthest).filter(|_| !is_negative);
            run.negative -= usize::from(is_negative);
            run.running -= 1;
            if run.running == 0 {
                fact.is_forced = !matches
                    && self.followed.is_some()
                    && furthest.map(|failure| failure.stop) == self.followed;
                fact.matches |= fact.is_forced;
                break fact;
            }
            self.attempts[run.running - 1].learn(fact, furthest);
        };
        self.attempts.truncate(SPARE_ATTEMPTS);
        Some(fact)
    }
}

/// Adds a failure, in place of the one that got least far if there are too many.
#[inline]
fn keep(failures: &mut Vec<FailedTrial>, failure: &FailedTrial) {
    if failures
        .iter()
        .any(|own| own.trial == failure.trial && own.start.offset == failure.start.offset)
    {
        return;
    }
    if failures.len() < MAX_FAILURES {
        failures.push(failure.clone());
    } else if let Some(least) =
        failures.iter_mut().min_by_key(|own| own.stop).filter(|least| least.stop < failure.stop)
    {
        *least = failure.clone();
    }
}
