//! The parse table.
//!
//! A textbook's LL(1) table gives one production for each look-up. This one is
//! *fused*: a cell holds the whole chain of predictions from a state up to the
//! match of the lookahead, and whatever can be done after that without looking
//! further. So most tokens take one look-up.

use super::cell::{Cell, Next, Op};
use super::index::*;
use super::lexer_table::LexerTable;
use super::packed::{Packed, TerminalBits, chunk, word};
use super::terminal::{Terminal, TerminalData};
use super::{List, Text};

/// The most tokens that one decision looks at.
pub const MAX_LOOKAHEAD: usize = 4;

/// What every way of parsing needs.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    pub terminals: List<TerminalData>,
    /// From here on the terminals are skips, which the parser never sees.
    pub first_trivia: TerminalId,
    pub labels: List<Label>,
    /// See [`Op::Open`].
    pub closing_tags: List<ClosingTag>,
    /// The start state of each entry rule.
    pub entries: List<RowId>,
    pub trials: List<Trial>,
    pub rows: List<Row>,
    /// The rows' cells, end to end. Equal rows share theirs.
    pub slots: Packed<CellId>,
    /// The words of each [`Cell`].
    pub cells: Packed<u16>,
    /// The words of the cells' [`Op`]s, end to end.
    pub ops: Packed<u16>,
    /// The terminals that a predicate may test for where the sentence could end. They matter to a prefix.
    pub tested_at_end: TerminalBits,
    pub lexer: LexerTable,
}

impl Tables {
    /// The cell in a row for a terminal.
    #[inline]
    pub fn lookup(&self, row: RowId, terminal: TerminalId) -> CellId {
        self.cell_in(&self.rows[row], terminal)
    }

    #[inline(always)]
    pub fn cell_in(&self, row: &Row, terminal: TerminalId) -> CellId {
        let column = terminal.0.wrapping_sub(row.first.0);
        if column < row.len {
            CellId(word(&self.slots.0, row.start as usize + column as usize))
        } else {
            row.default
        }
    }

    #[inline(always)]
    pub fn cell(&self, id: CellId) -> Cell<'_> {
        Cell { id, words: chunk(&self.cells.0, id.index()) }
    }

    pub fn all_cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        let all = self.cells.0.as_chunks().0.iter().enumerate();
        all.map(|(index, words)| Cell { id: CellId::new(index), words })
    }

    #[inline(always)]
    pub fn ops_of(&self, cell: Cell<'_>) -> impl Iterator<Item = Op> {
        self.last_ops(cell, cell.op_count())
    }

    /// The last `count` ops of a cell.
    #[inline(always)]
    pub fn last_ops(&self, cell: Cell<'_>, count: u16) -> impl Iterator<Item = Op> {
        let end = cell.ops_end();
        self.ops.0.as_chunks().0[end - usize::from(count)..end].iter().map(Op::decode)
    }

    #[inline(always)]
    pub fn has_trials(&self) -> bool {
        !self.trials.is_empty()
    }

    /// Whether a predicate, such as `EOF`, may test for the end of the input.
    #[inline]
    pub fn tests_for_end(&self) -> bool {
        self.tested_at_end.contains(TerminalId::END)
    }

    /// Whether some decision depends on more than the next token and the stack.
    pub fn has_forks(&self) -> bool {
        let peeks = |cell: Cell<'_>| matches!(cell.next(), Next::Peek { .. });
        self.has_trials() || self.all_cells().any(peeks)
    }

    #[inline]
    pub fn is_trivia(&self, terminal: TerminalId) -> bool {
        terminal.0 >= self.first_trivia.0 && terminal.0 != TerminalId::INVALID.0
    }

    /// The terminals that the parser can see, without the end of input.
    pub fn tokens(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (1..self.first_trivia.0).map(TerminalId)
    }

    /// The terminals that the parser can see, in the order that messages list them.
    pub fn significant(&self) -> impl Iterator<Item = TerminalId> + use<> {
        let count = self.first_trivia.0;
        (0..count).map(move |index| TerminalId((index + 1) % count))
    }

    pub fn terminal(&'static self, terminal: TerminalId) -> Terminal {
        Terminal(&self.terminals[terminal])
    }
}

/// The item of a predicate, as a parser of its own. It accepts as soon as the item has matched.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub start: RowId,
    /// Whether the predicate is `!item`. Its failure then says nothing about an error.
    pub is_negative: bool,
}

/// The cells for `len` terminals from `first` on are `slots[start..]`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    pub start: u32,
    pub first: TerminalId,
    pub len: u16,
    /// The cell for every other terminal.
    pub default: CellId,
    /// Whether `default` can run before the next token is known.
    pub eager: bool,
    /// Whether it is the row after an entry rule, which only asks for the end of the input.
    pub is_last: bool,
    /// Whether a decision may peek with it. A token that it takes then need not fit the open rules.
    pub is_peek: bool,
}

/// A rule that waits for the one it called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, align(4))]
pub struct Frame {
    /// Where it goes on.
    pub state: RowId,
    /// The least power of an operator that the called rule may take.
    pub min_power: Power,
}

/// How tightly an operator binds. Each level has four values: a left-associative,
/// prefix or postfix operator has the first, a non-associative one the second, and
/// a right-associative one the last. The `min_power` of a right operand is the
/// third after a non-associative operator, and the last after any other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power(pub u16);

impl Power {
    /// Whether it is that of a `#[nonassoc]` operator.
    #[inline(always)]
    pub const fn is_nonassoc(self) -> bool {
        self.0 % 4 == 1
    }
}

impl Frame {
    /// Where an operator of this power binds, seen from the rule that this frame called.
    #[inline(always)]
    pub const fn binding(self, Power(power): Power) -> Binding {
        if power >= self.min_power.0 {
            Binding::Inside
        } else if Power(power).is_nonassoc() && self.min_power.0 == power + 1 {
            Binding::Chained
        } else {
            Binding::Outside
        }
    }
}

/// Where an operator binds, seen from the operand before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// The operand takes it, as `b` takes the `*` in `a + b * c`.
    Inside,
    /// The operand ends before it, as `b` does in `a * b + c`.
    Outside,
    /// Nowhere: it is `#[nonassoc]`, as the second `<` in `a < b < c`.
    Chained,
}

/// A rule's name in messages, and the terminals that it stands for.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: Text,
    pub first: TerminalBits,
}

/// What closes a pair of which one end, or both, is a rule of several tokens.
#[derive(Clone, Debug)]
pub struct ClosingTag {
    pub first: TerminalId,
    /// Its name in messages. It has none if it is one token.
    pub text: Text,
}
