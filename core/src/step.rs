//! One step of the parse table.
//!
//! The machine, the driver, the probes and the trials all call [`step`], so the meaning of a cell
//! is written only here. Each brings its own tokens and stack, as a [`Run`].

use crate::format::{Binding, Cell, Frame, Next, RowId, Tables, TerminalId, TrialId};

/// Why a parse stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// As wide as a `RowId`, so that a `Step` is returned in two registers.
#[repr(u16)]
pub(crate) enum Halt {
    Accepted,
    Refused,
    /// A `#[nonassoc]` operator follows one of its own level.
    Chained,
    TooDeep,
    /// The step needs the answer of a trial. It can be taken again once that is known.
    Undecided,
    /// Whoever listens to the parse has stopped it, as a failed action does.
    Stopped,
}

/// The tokens and the stack that a step works on.
pub(crate) trait Run {
    /// The terminal this far past the lookahead, if it is known. It will be looked up in `row`.
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId>;
    /// Whether a trial matches from the lookahead on.
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt>;
    fn top(&self) -> Option<Frame>;
    fn pop(&mut self) -> Option<Frame>;
    /// Runs the ops of the cell that was chosen.
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt>;
}

/// How a step ends.
pub(crate) enum Step {
    /// A cell ran, and this state comes next.
    Goto(RowId),
    /// Nothing happened, because this row needs a token that is not known yet.
    NeedsToken(RowId),
    Halt(Halt),
}

/// Chooses the cell for a state, and runs it.
#[inline(always)]
pub(crate) fn step(tables: &Tables, state: RowId, run: &mut impl Run) -> Step {
    crate::work::count(1);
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
            // Where the tables are a constant, the test removes this arm from most parsers.
            Next::Trial { trial, matched, unmatched } if tables.has_trials() => {
                match run.trial(trial) {
                    Ok(true) => matched,
                    Ok(false) => unmatched,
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
