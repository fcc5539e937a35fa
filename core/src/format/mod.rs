//! The tables: all that the macro tells this crate about a grammar. They are plain data.
//!
//! The analysis builds them, with owned lists. The macro writes them out as constants, in which
//! each list is borrowed. The workbench and the tests run them as they are.
//!
//! | table | for |
//! |---|---|
//! | [`Tables`] | every way of parsing |
//! | [`Structure`] | trees, recovery and generation |
//! | [`GrammarData`] | `GRAMMAR` and traces |

#![allow(missing_docs, reason = "only the fields whose names do not tell have docs")]

mod cell;
mod grammar_data;
mod index;
mod keywords;
mod lexer_table;
mod packed;
mod parse_table;
mod structure;
mod terminal;
mod tree_op;

use alloc::borrow::Cow;

pub use cell::{Cell, Next, Op};
pub use grammar_data::{Extent, GrammarData, ProductionData, RuleData};
pub use index::*;
pub use keywords::{Keyword, KeywordTable};
pub use lexer_table::{
    Found, Layout, LexerTable, ModeChange, Pattern, RETRY, TerminalMask, UNSETTLED,
};
pub use packed::{Packed, TerminalBits, Word, word};
pub use parse_table::{
    Binding, ClosingTag, Frame, Label, MAX_LOOKAHEAD, Power, Row, Tables, Trial,
};
pub use structure::{Bound, Recovery, Sample, Shape, StandIn, Structure, Until};
pub(crate) use terminal::Name;
pub use terminal::{Spelling, Terminal, TerminalData};
pub use tree_op::TreeOp;

pub type List<T> = Cow<'static, [T]>;
pub type Bytes = List<u8>;
pub type Text = Cow<'static, str>;

/// All three tables of a grammar.
#[derive(Clone, Debug, Default)]
pub struct AllTables {
    pub tables: Tables,
    pub structure: Structure,
    pub grammar: GrammarData,
}

/// The code that reads a grammar's valid input, fastest first. The macro chooses by the size of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Engine {
    /// Each row of the table is a `match`, with its actions inline and its stacks in registers.
    SmallRows,
    /// Each row is a `match` that calls its actions.
    LargeRows,
    /// One loop looks each token up in the table. It is compiled with the grammar, and so has its lexer inline.
    Driver,
    /// The same loop, compiled once for all grammars. It runs one action at a time.
    Interpreter,
}
