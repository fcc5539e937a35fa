//! Running the trials of predicates, in linear time.
//!
//! A trial is a parse of its own, with no actions, that starts at some token and ends when
//! its item has matched or cannot. It may need further trials, so they are kept on a stack.
//!
//! In `((((…))))` with `expr = &(params "=>") … | …`, each `(` starts a trial that may read to
//! its `)`. That would be quadratic, or worse. So `notes` remembers how a rule went on from a
//! place, and a later trial that comes to the same rule there skips to its end.

mod attempt;
mod notes;
pub(super) mod short;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use attempt::{Attempt, Progress, Shared};
use notes::Notes;

use super::Machine;
use super::facts::{Fact, FailedTrial, Oracle, TOO_DEEP, TrialCode, Wanted};
use crate::format::Extension;
use crate::lexer::{Ahead, Place};

/// For the tables of a grammar that has trials.
pub const TRIALS: Extension = Some(&TrialCode(|| Box::new(Trials::default())));

/// Failed trials that are kept for an error's message.
const MAX_FAILURES: usize = 12;
/// Attempts whose memory is kept for the next trial.
const SPARE_ATTEMPTS: usize = 8;

#[derive(Default)]
struct Trials {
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
        Box::new(Self { notes, failures, followed: self.followed, attempts: Vec::new() })
    }

    fn answer(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        ahead: Option<Ahead<'_, '_>>,
    ) -> Option<Fact> {
        let (start, mut ahead) = (machine.places.get(usize::from(wanted.slot))?.as_ref()?, ahead?);
        let oldest = machine.places.iter().flatten().next()?.offset;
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
        start: &Place,
        ahead: &mut Ahead<'_, '_>,
    ) -> Fact {
        let Self { notes, failures, followed, attempts } = self;
        let (tables, notes) = (machine.tables, &mut *notes.borrow_mut());
        let mut shared = Shared { tables, notes, ahead, work: 0, steps: 0 };
        // How many attempts are running, and how many of those are of an `!item`.
        let (mut running, mut negative) = (0, 0);
        let mut next = Some((wanted, start.clone(), machine.max_depth));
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
