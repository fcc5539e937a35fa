//! Asking what the machine would do, without changing it.
//!
//! A probe takes the machine's own steps on a view of its stack. In a grammar with
//! lookahead or trials it may come to a choice that it cannot make, and `forks` takes over.

use alloc::vec::Vec;

use super::facts::Fact;
use super::memo::Memo;
use super::step::{Run, Step, step};
use super::{Halt, Machine, glance};
use crate::format::{
    Cell, CellId, Extension, Frame, LabelId, MAX_LOOKAHEAD, Op, RowId, Tables, TerminalId, TrialId,
    Word, at, code_of,
};
use crate::lexer::Lexeme;

/// The most tokens that one probe adds to the pending ones.
const MAX_PROBED: usize = 3;
pub(super) const MAX_TOKENS: usize = MAX_LOOKAHEAD - 1 + MAX_PROBED;

/// How the machine would take some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fits {
        /// The outermost labelled rule that the last token would start.
        label: Option<LabelId>,
        /// Whether the last token would close the innermost pair.
        closes: bool,
    },
    /// The last token is an operator that does not chain.
    Chains,
    Refused,
    /// It depends on this trial at this slot.
    Undecided(u8, TrialId),
}

impl Verdict {
    pub(crate) fn fits(self) -> bool {
        matches!(self, Self::Fits { .. })
    }
}

/// What a probe has yet to find out. With the frames below and the facts, it fixes the verdict.
#[derive(Clone, Copy, Default)]
pub(super) struct Question {
    /// Those that are not yet consumed, sixteen bits each from the low end: first those asked about, then those assumed.
    terminals: u128,
    pub(super) len: u8,
    pub(super) asked: u8,
    /// The labelled rule that the last token has been seen to start.
    label: Option<LabelId>,
    /// Whether the last token, if it is a soft word, must be the keyword.
    is_literal: bool,
}

/// A question as the memo knows it, and a hash of the facts.
pub(super) type Key = (u128, u64);

impl Question {
    pub(super) fn push(&mut self, terminal: TerminalId) {
        self.terminals |= u128::from(terminal.0) << (16 * self.len);
        self.len += 1;
    }

    #[expect(clippy::cast_possible_truncation, reason = "the higher bits are later terminals")]
    fn terminal(self, distance: usize) -> TerminalId {
        TerminalId((self.terminals >> (16 * distance)) as u16)
    }

    fn shift(&mut self) {
        (self.terminals, self.len, self.asked) =
            (self.terminals >> 16, self.len - 1, self.asked - 1);
    }

    fn packed(self) -> u128 {
        const { assert!(16 * MAX_TOKENS + 32 <= 128) };
        let label = u32::from(self.label.map(|own| own.0).to_word());
        let counts = u32::from(self.len) << 8 | u32::from(self.asked) << 1;
        self.terminals << 32 | u128::from(label << 16 | counts | u32::from(self.is_literal))
    }
}

/// What a probe takes for granted beyond its tokens. One that never forks has `()`.
pub(super) trait Assumptions {
    /// A row looks at the terminal that was assumed in this place.
    fn read(&mut self, _place: usize, _row: RowId) {}
    /// The memo has given the verdict, which may have depended on any of those.
    fn read_all(&mut self) {}
    /// The lookahead is consumed.
    fn shift(&mut self) {}
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        Err(Halt::Refused)
    }
    /// A hash of what is known of the trials at the tokens that are left.
    fn digest(&self) -> u64 {
        0
    }
}

impl Assumptions for () {}

/// The machine's stack with frames popped and pushed.
#[derive(Clone)]
pub(super) struct Probe<'a, A> {
    pub(super) tables: &'static Tables,
    pub(super) state: RowId,
    pub(super) below: &'a [Frame],
    pub(super) above: Vec<Frame>,
    pub(super) question: Question,
    closes: bool,
    /// Whether the stack after the last token is of no interest, which saves allocating it.
    pub(super) is_for_verdict: bool,
    pub(super) assumptions: A,
}

/// The places on a probe's way at which the memo takes a note, each with the best verdict through it so far.
pub(super) type Passed = Vec<(usize, Key, Verdict)>;

/// How a probe treats a trial at the tokens that it asks about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// They are in no text yet, so any answer may come.
    Forks,
    /// The facts hold for them, and any other answer may come.
    ForksBeyondFacts,
    /// The facts hold for them, and any other answer must be found.
    Stops,
}

/// What [`LexerCode::probes`](crate::format::LexerCode::probes) points to.
pub(super) struct ProbeCode {
    pub(super) judge: fn(Configuration<'_>, Question, Doubt, &mut Memo) -> Verdict,
    /// Whether a few steps show that a terminal fits. That is several times as quick as to judge it.
    pub(super) surely_fits: fn(Configuration<'_>, TerminalId) -> bool,
}

/// All that decides how a parse goes on.
#[derive(Clone, Copy)]
pub(super) struct Configuration<'a> {
    pub(super) tables: &'static Tables,
    pub(super) state: RowId,
    pub(super) frames: &'a [Frame],
    pub(super) pending: &'a [Lexeme],
    pub(super) facts: &'a [Fact],
}

impl<'a> Configuration<'a> {
    #[inline(never)]
    pub(super) fn accepts(&self, terminal: TerminalId, memo: &mut Memo) -> bool {
        match self.by_own_cell(terminal) {
            Some(fits) => fits,
            None => {
                self.surely_fits(terminal)
                    || self.judge(&[terminal], false, Doubt::Forks, memo).fits()
            }
        }
    }

    /// Only a grammar whose probes can be long has the code to say so.
    #[inline]
    pub(super) fn surely_fits(self, terminal: TerminalId) -> bool {
        code_of(self.tables.lexer.code.probes)
            .is_some_and(|ProbeCode { surely_fits, .. }| surely_fits(self, terminal))
    }

    /// Whether a terminal fits, if its own cell says so.
    #[inline]
    pub(super) fn by_own_cell(self, terminal: TerminalId) -> Option<bool> {
        let [] = self.pending else { return None };
        match self.tables.lookup(self.state, terminal) {
            CellId::REFUSE => Some(false),
            cell if self.tables.cell(cell).shifts() => Some(true),
            _ => None,
        }
    }

    /// Asks about the pending tokens, and then these.
    pub(super) fn question(self, terminals: &[TerminalId]) -> Question {
        let mut question = Question::default();
        let room = MAX_PROBED.min(MAX_TOKENS - self.pending.len());
        let pending = self.pending.iter().map(|lexeme| lexeme.terminal);
        for terminal in pending.chain(terminals.iter().copied().take(room)) {
            question.push(terminal);
        }
        Question { asked: question.len, ..question }
    }

    pub(super) fn probe<A>(self, question: Question, assumptions: A) -> Probe<'a, A> {
        let Self { tables, state, frames: below, .. } = self;
        let above = Vec::new();
        Probe {
            tables,
            state,
            below,
            above,
            question,
            closes: false,
            is_for_verdict: true,
            assumptions,
        }
    }

    #[inline(never)]
    pub(super) fn judge(
        &self,
        terminals: &[TerminalId],
        is_literal: bool,
        doubt: Doubt,
        memo: &mut Memo,
    ) -> Verdict {
        let question = Question { is_literal, ..self.question(terminals) };
        match code_of(self.tables.lexer.code.probes) {
            Some(ProbeCode { judge, .. }) => judge(*self, question, doubt, memo),
            None => self.probe(question, ()).run(None).unwrap_or(Verdict::Refused),
        }
    }
}

/// For the tables of a grammar with [long returns](Tables::has_long_returns), and no forks.
pub const MEMO: Extension = Some(&ProbeCode { judge: judge_with_memo, surely_fits: glance_from });

#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn glance_from(from: Configuration<'_>, terminal: TerminalId) -> bool {
    glance(from.tables, (from.state, from.frames, from.pending), terminal)
}

#[cfg_attr(not(debug_assertions), inline)]
fn judge_with_memo(
    from: Configuration<'_>,
    question: Question,
    _: Doubt,
    memo: &mut Memo,
) -> Verdict {
    let mut passed = Passed::new();
    let verdict =
        from.probe(question, ()).run(Some((memo, &mut passed))).unwrap_or(Verdict::Refused);
    for &(depth, key, _) in &passed {
        memo.insert(depth, key, verdict);
    }
    verdict
}

impl Machine {
    #[inline]
    pub(super) fn configuration(&mut self) -> (Configuration<'_>, &mut Memo) {
        let (tables, state, pending) =
            (self.tables, self.state, at(&self.pending, ..self.pending_len));
        (
            Configuration { tables, state, frames: &self.frames, pending, facts: &self.facts },
            &mut self.memo,
        )
    }

    /// Whether some sentence has this terminal next.
    #[inline(never)]
    pub(crate) fn accepts(&mut self, terminal: TerminalId) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.accepts(terminal, memo)
    }

    /// `accepts` for compiled rows, which have their own frames. Those up to `least_depth` are as they last were.
    /// `tables` is the machine's own, as a constant.
    #[inline(always)]
    pub(crate) fn accepts_above(
        &mut self,
        tables: &'static Tables,
        state: RowId,
        frames: &[Frame],
        least_depth: usize,
        terminal: TerminalId,
    ) -> bool {
        self.memo.forget_above(least_depth);
        glance(tables, (state, frames, &[]), terminal)
            || Configuration { tables, state, frames, pending: &[], facts: &[] }
                .accepts(terminal, &mut self.memo)
    }

    /// Whether some sentence goes on with these terminals, of which three count.
    pub(crate) fn accepts_all(&mut self, terminals: &[TerminalId]) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.judge(terminals, false, Doubt::Forks, memo).fits()
    }

    /// How the machine would take a terminal as itself. A soft word that could only be a name is refused.
    pub(crate) fn judge(&mut self, terminal: TerminalId) -> Verdict {
        let (configuration, memo) = self.configuration();
        configuration.judge(&[terminal], true, Doubt::Forks, memo)
    }

    /// Whether a terminal may come next, and another after it.
    #[inline(never)]
    pub(crate) fn leads_to(&mut self, terminal: TerminalId, next: TerminalId) -> bool {
        self.expects(terminal) && self.accepts_all(&[terminal, next])
    }

    /// Whether a terminal belongs in a list of what may come next.
    #[inline(never)]
    pub(crate) fn expects(&mut self, terminal: TerminalId) -> bool {
        self.accepts(terminal) && self.judge(terminal).fits()
    }
}

impl<A: Assumptions> Probe<'_, A> {
    /// Steps until the tokens asked about are consumed. An error is the row in which it needs
    /// one more token. With none, it needs the answer of a trial.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(
        &mut self,
        mut memo: Option<(&Memo, &mut Passed)>,
    ) -> Result<Verdict, Option<RowId>> {
        while self.question.asked > 0 {
            let depth = self.below.len();
            self.state = match step(self.tables, self.state, self) {
                Step::Goto(state) => state,
                Step::NeedsToken(row) => return Err(Some(row)),
                Step::Halt(Halt::Undecided) => return Err(None),
                // It is for the step itself to say that a trial is too deep.
                Step::Halt(Halt::Accepted | Halt::TooDeep) => break,
                Step::Halt(Halt::Chained) => return Ok(Verdict::Chains),
                Step::Halt(_) => return Ok(Verdict::Refused),
            };
            if self.below.len() < depth
                && Memo::notes_depth(depth)
                && self.question.asked > 0
                && let Some((memo, passed)) = &mut memo
            {
                let key = (self.question.packed(), self.assumptions.digest());
                if let Some(verdict) = memo.get(depth, key) {
                    self.assumptions.read_all();
                    return Ok(verdict);
                }
                passed.push((depth, key, Verdict::Refused));
            }
        }
        Ok(Verdict::Fits { label: self.question.label, closes: self.closes })
    }
}

impl<A: Assumptions> Run for Probe<'_, A> {
    #[inline]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        let terminal =
            (distance < self.question.len.into()).then(|| self.question.terminal(distance))?;
        if let Some(place) = distance.checked_sub(self.question.asked.into()) {
            self.assumptions.read(place, row);
        }
        Some(terminal)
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
            match op {
                Op::Push(_) if self.is_for_verdict && question.asked == 0 => {}
                Op::Push(frame) => self.above.push(frame),
                Op::ReadAs(name)
                    if question.is_literal
                        && question.asked == 1
                        && question.terminal(0) != name =>
                {
                    return Err(Halt::Refused);
                }
                Op::Shift => {
                    question.shift();
                    self.assumptions.shift();
                }
                Op::Enter(label) if question.asked == 1 => {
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
