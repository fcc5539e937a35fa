//! The probe that runs until it has consumed the tokens that it asks about, or refused one.

use alloc::vec::Vec;

use super::memo::{Key, Memo, Note};
use super::{Configuration, Verdict};
use crate::format::{
    Cell, Frame, LabelId, MAX_LOOKAHEAD, Op, RowId, Tables, TerminalId, TrialId, Word,
};
use crate::lexer::Lexeme;
use crate::step::{Halt, Run, Step, step};

/// The most tokens that one probe adds to the pending ones.
const MAX_ASKED: usize = 3;
pub(super) const MAX_TOKENS: usize = MAX_LOOKAHEAD - 1 + MAX_ASKED;

/// What a probe has yet to find out. With the stack and the answers of trials, it fixes the verdict.
#[derive(Clone, Copy, Default)]
pub(super) struct Question {
    /// The terminals that are not yet consumed, sixteen bits each from the low end. Those that are
    /// asked about come first, and then those that a fork has assumed after them.
    terminals: u128,
    pub(super) len: u8,
    pub(super) asked: u8,
    /// The labelled rule that the last token asked about has been seen to start.
    label: Option<LabelId>,
    /// Whether that token, if it is a soft word, must be the keyword.
    is_as_itself: bool,
}

impl Question {
    /// Asks about the pending tokens, and then about these terminals.
    pub(super) fn new(pending: &[Lexeme], terminals: &[TerminalId]) -> Self {
        let room = MAX_ASKED.min(MAX_TOKENS - pending.len());
        let pending = pending.iter().map(|lexeme| lexeme.terminal);
        let mut question = Self::default();
        for terminal in pending.chain(terminals.iter().copied().take(room)) {
            question.push(terminal);
        }
        Self { asked: question.len, ..question }
    }

    pub(super) fn as_itself(self) -> Self {
        Self { is_as_itself: true, ..self }
    }

    pub(super) fn push(&mut self, terminal: TerminalId) {
        self.terminals |= u128::from(terminal.0) << (16 * self.len);
        self.len += 1;
    }

    #[expect(clippy::cast_possible_truncation, reason = "the higher bits are later terminals")]
    fn terminal(self, distance: usize) -> TerminalId {
        TerminalId((self.terminals >> (16 * distance)) as u16)
    }

    fn shift(&mut self) {
        self.terminals >>= 16;
        self.len -= 1;
        self.asked -= 1;
    }

    fn packed(self) -> u128 {
        const { assert!(16 * MAX_TOKENS + 32 <= 128) };
        let label = u32::from(self.label.map(|label| label.0).to_word());
        let counts = u32::from(self.len) << 8 | u32::from(self.asked) << 1;
        self.terminals << 32 | u128::from(label << 16 | counts | u32::from(self.is_as_itself))
    }
}

/// What a branch of a probe takes for granted. A probe that never forks has `()`.
pub(super) trait Assumptions {
    /// A row looks at the assumed terminal with this index.
    fn read(&mut self, _index: usize, _row: RowId) {}
    /// The memo has given the verdict, which may have depended on any assumed terminal.
    fn read_all(&mut self) {}
    /// The lookahead is consumed.
    fn shift(&mut self) {}
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        Err(Halt::Refused)
    }
    /// A hash of the answers of trials at the tokens that are left.
    fn digest(&self) -> u64 {
        0
    }
}

impl Assumptions for () {}

/// What a probe lacks to come to a verdict.
#[derive(Clone, Copy)]
pub(super) enum Lack {
    /// One more token, to look up in this row.
    Token(RowId),
    TrialAnswer,
}

/// A parse that shares the parser's stack without changing it.
#[derive(Clone)]
pub(super) struct Probe<'a, A> {
    pub(super) tables: &'static Tables,
    pub(super) state: RowId,
    /// The parser's frames that it has not popped.
    pub(super) below: &'a [Frame],
    /// The frames that it has pushed.
    pub(super) above: Vec<Frame>,
    pub(super) question: Question,
    closes: bool,
    /// Whether to push the frames that come after the last token. A verdict does not need them.
    pub(super) keeps_last_frames: bool,
    pub(super) assumptions: A,
}

impl Probe<'_, ()> {
    /// The verdict in a grammar where the next token and the stack decide everything.
    pub(super) fn verdict(mut self, memo: &mut Memo) -> Verdict {
        let mut notes = Vec::new();
        let verdict = self.run(memo, &mut notes).unwrap_or(Verdict::Refused);
        for note in notes {
            memo.insert(Note { verdict, ..note });
        }
        verdict
    }
}

impl<'a, A: Assumptions> Probe<'a, A> {
    pub(super) fn new(from: Configuration<'a>, question: Question, assumptions: A) -> Self {
        Self {
            tables: from.tables,
            state: from.state,
            below: from.frames,
            above: Vec::new(),
            question,
            closes: false,
            keeps_last_frames: false,
            assumptions,
        }
    }

    /// Steps until the tokens asked about are consumed. Where it passes a depth that the memo has
    /// no verdict for, it adds a note, in which the caller fills in the verdict.
    pub(super) fn run(&mut self, memo: &Memo, notes: &mut Vec<Note>) -> Result<Verdict, Lack> {
        while self.question.asked > 0 {
            let depth = self.below.len();
            self.state = match step(self.tables, self.state, self) {
                Step::Goto(state) => state,
                Step::NeedsToken(row) => return Err(Lack::Token(row)),
                Step::Halt(Halt::Undecided) => return Err(Lack::TrialAnswer),
                // The real step will report that a trial is too deep.
                Step::Halt(Halt::Accepted | Halt::TooDeep) => break,
                Step::Halt(Halt::Chained) => return Ok(Verdict::Chained),
                Step::Halt(_) => return Ok(Verdict::Refused),
            };
            if self.below.len() < depth && Memo::takes_notes_at(depth) && self.question.asked > 0 {
                let key =
                    Key { question: self.question.packed(), answers: self.assumptions.digest() };
                if let Some(verdict) = memo.get(depth, key) {
                    self.assumptions.read_all();
                    return Ok(verdict);
                }
                notes.push(Note { depth, key, verdict: Verdict::Refused });
            }
        }
        Ok(Verdict::Accepted { label: self.question.label, closes: self.closes })
    }
}

impl<A: Assumptions> Run for Probe<'_, A> {
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if distance >= self.question.len.into() {
            return None;
        }
        if let Some(index) = distance.checked_sub(self.question.asked.into()) {
            self.assumptions.read(index, row);
        }
        Some(self.question.terminal(distance))
    }

    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.assumptions.trial(trial)
    }

    fn top(&self) -> Option<Frame> {
        self.above.last().or(self.below.last()).copied()
    }

    fn pop(&mut self) -> Option<Frame> {
        self.above.pop().or_else(|| self.below.split_off_last().copied())
    }

    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        let question = &mut self.question;
        self.closes = false;
        for op in self.tables.ops_of(cell) {
            let is_at_last = question.asked == 1;
            match op {
                Op::Push(frame) if self.keeps_last_frames || question.asked > 0 => {
                    self.above.push(frame);
                }
                Op::ReadAs(name)
                    if question.is_as_itself && is_at_last && question.terminal(0) != name =>
                {
                    return Err(Halt::Refused);
                }
                Op::Shift => {
                    question.shift();
                    self.assumptions.shift();
                }
                Op::Enter(label) if is_at_last => {
                    let is_first = self.tables.labels[label].first.contains(question.terminal(0));
                    question.label = question.label.or(is_first.then_some(label));
                }
                Op::Close => self.closes = true,
                _ => {}
            }
        }
        Ok(())
    }
}
