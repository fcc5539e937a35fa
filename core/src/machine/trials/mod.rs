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
pub(super) mod short;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use attempt::{Attempt, Progress, Shared};
use notes::Notes;
pub(crate) use rivals::Rivals;

use super::Machine;
use super::facts::{Fact, FailedTrial, Oracle, Places, TOO_DEEP, TrialCode, Wanted};
use crate::format::Extension;
use crate::lexer::{Ahead, Place};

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
    failed_trials: |reader| rivals::failed_trials(reader),
    follow_furthest: |reader| rivals::follow_furthest(reader),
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
}

impl Oracle for Trials {
    fn boxed_clone(&self) -> Box<dyn Oracle> {
        let (notes, failures) = (Rc::clone(&self.notes), self.failures.clone());
        let (places, followed) = (self.places.clone(), self.followed);
        Box::new(Self { places, notes, failures, followed, attempts: Vec::new() })
    }

    fn places(&mut self) -> &mut Places {
        &mut self.places
    }

    fn answer(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        ahead: Option<Ahead<'_, '_>>,
    ) -> Option<Fact> {
        let (start, mut ahead) = (self.places.at(wanted.slot)?.clone(), ahead?);
        let oldest = self.places.oldest()?;
        self.failures.retain(|failure| failure.stop > 2 * oldest);
        // A clone may yet come back to an earlier place.
        if let Some(notes) = Rc::get_mut(&mut self.notes) {
            notes.get_mut().forget_before(oldest);
        }
        let before = match &ahead {
            Ahead::Text(source) => {
                Some((source.place.clone(), source.error, source.matcher.state_at_end))
            }
            Ahead::Tokens(_) => None,
        };
        let fact = self.run(machine, wanted, start, &mut ahead);
        if let (Ahead::Text(source), Some(before)) = (ahead, before) {
            (source.place, source.error, source.matcher.state_at_end) = before;
        }
        self.attempts.truncate(SPARE_ATTEMPTS);
        Some(fact)
    }

    fn failures(&self) -> &[FailedTrial] {
        &self.failures
    }

    fn follow(&mut self, stop: Option<usize>) {
        self.failures.clear();
        self.followed = stop;
    }
}

impl Trials {
    fn run(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        start: Place,
        ahead: &mut Ahead<'_, '_>,
    ) -> Fact {
        let Self { notes, failures, followed, attempts, .. } = self;
        let (tables, notes) = (machine.tables, &mut *notes.borrow_mut());
        let mut shared = Shared { tables, notes, ahead, work: 0, steps: 0 };
        // How many attempts are running, and how many of those are of an `!item`.
        let (mut running, mut negative) = (0, 0);
        let mut next = Some((wanted, start, machine.max_depth));
        loop {
            if let Some((wanted, start, room)) = next.take() {
                if attempts.len() == running {
                    attempts.push(Attempt::new(tables));
                }
                attempts[running].restart(wanted, start, room);
                running += 1;
                negative += usize::from(tables.trials[wanted.trial].is_negative);
            }
            let attempt = &mut attempts[running - 1];
            let matches = match attempt.advance(&mut shared) {
                Progress::Wants(inner, start, room) => {
                    next = Some((inner, start, room));
                    continue;
                }
                Progress::TooDeep => {
                    return Fact {
                        height: TOO_DEEP,
                        ..Fact::new(wanted.slot, wanted.trial, false)
                    };
                }
                Progress::Ended { matches } => matches,
            };
            let (mut fact, own, mut furthest) = attempt.finish(matches, &mut shared);
            if negative == 0 {
                own.iter().chain(&furthest).for_each(|failure| keep(failures, failure));
            }
            let is_negative = tables.trials[fact.trial].is_negative;
            furthest = notes::further(own, furthest).filter(|_| !is_negative);
            negative -= usize::from(is_negative);
            running -= 1;
            if running == 0 {
                fact.is_forced = !matches
                    && followed.is_some()
                    && furthest.map(|failure| failure.stop) == *followed;
                fact.matches |= fact.is_forced;
                return fact;
            }
            attempts[running - 1].learn(fact, furthest);
        }
    }
}

/// Adds a failure, in place of the one that got least far if there are too many.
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
