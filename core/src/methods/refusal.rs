//! The first error of a text that an engine has refused.

use crate::error::{Error, diagnose};
use crate::input::{Run, Skimmed, Trail};
use crate::machine::{ActionCounter, Reader};
use crate::user_error::Failure;

/// Skims to a place shortly before the error, and has it diagnosed from there.
#[cold]
pub(super) fn first_error(start: Reader<'_>, failure: Failure) -> Error {
    match failure {
        Failure::Input => diagnose(Trail::new(start).into_last().run, failure),
        Failure::Action(succeeded, fault) => {
            let counted =
                Counted { reader: start, counter: ActionCounter { left: Some(succeeded) } };
            let Counted { reader, counter } = Trail::new(counted).into_last().run;
            diagnose(reader, Failure::Action(counter.left.unwrap_or(0), fault))
        }
    }
}

/// A reader that stops at the action which has failed.
#[derive(Clone)]
struct Counted<'input> {
    reader: Reader<'input>,
    counter: ActionCounter,
}

impl<'input> Run<'input> for Counted<'input> {
    fn reader(&mut self) -> &mut Reader<'input> {
        &mut self.reader
    }

    fn skim(&mut self, count: usize) -> Skimmed {
        self.reader.skim(count, &mut self.counter)
    }

    fn take_one(&mut self) -> bool {
        self.reader.take(1, &mut self.counter).is_none()
    }
}
