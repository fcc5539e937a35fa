//! One step of the table. The machine and the driver take it for real and a
//! probe on trial, so what the table means is written here alone.

use super::Halt;
use crate::format::{Binding, Cell, Frame, Next, RowId, Tables, TerminalId, TrialId};

/// The tokens and the stack that a step works on.
pub(super) trait Run {
    /// The terminal this far past the lookahead, if it can be had. It will be looked up in `row`.
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId>;
    /// Whether a trial matches from the lookahead on.
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt>;
    fn top(&self) -> Option<Frame>;
    fn pop(&mut self) -> Option<Frame>;
    /// Does what a cell says, once it is chosen.
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt>;
}

/// How a step ends.
pub(super) enum Step {
    /// A cell ran, and this state comes next.
    Goto(RowId),
    /// Nothing happened: the first token that is not known must be looked up in this row.
    NeedsToken(RowId),
    Halt(Halt),
}

/// Chooses the cell for a state, and runs it.
#[inline(always)]
pub(super) fn step(tables: &Tables, state: RowId, run: &mut impl Run) -> Step {
    crate::steps::count(1);
    let row = &tables.rows[state];
    let mut id = row.default;
    if !row.eager {
        let Some(terminal) = run.terminal(0, state) else { return Step::NeedsToken(state) };
        id = tables.cell_in(row, terminal);
    }
    let mut cell = tables.cell(id);
    // Most cells have no further choice. A test for that is easier to predict than a jump.
    while cell.chooses() {
        id = match cell.next() {
            Next::Peek { distance, row } => match run.terminal(distance.into(), row) {
                Some(terminal) => tables.lookup(row, terminal),
                None => return Step::NeedsToken(row),
            },
            Next::Guard { power, cell } => match run.top().map(|frame| frame.binding(power)) {
                None | Some(Binding::Inside) => cell,
                Some(Binding::Outside) => row.default,
                Some(Binding::Chained) => return Step::Halt(Halt::Chained),
            },
            Next::Trial { trial, matched, unmatched } if !tables.trials.is_empty() => {
                match run.trial(trial) {
                    Ok(matches) => {
                        if matches {
                            matched
                        } else {
                            unmatched
                        }
                    }
                    Err(halt) => return Step::Halt(halt),
                }
            }
            _ => return Step::Halt(Halt::Refused),
        };
        cell = tables.cell(id);
    }
    if let Err(halt) = run.perform(cell) {
        return Step::Halt(halt);
    }
    match cell.next() {
        Next::Goto(next) => Step::Goto(next),
        Next::Return => {
            run.pop().map_or(Step::Halt(Halt::Refused), |frame| Step::Goto(frame.state))
        }
        _ => Step::Halt(Halt::Accepted),
    }
}
