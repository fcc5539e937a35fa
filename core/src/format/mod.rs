//! The tables: all that the macro tells the run-time about a grammar.
//!
//! The analysis builds them, with owned lists. The macro writes them out as
//! statics, in which each list is borrowed; the workbench and the tests run
//! them as they are. There are three, so that a program links only what it uses.
//!
//! | table | for |
//! |---|---|
//! | [`Tables`] | every way of parsing |
//! | [`Structure`] | trees, recovery and generation |
//! | [`GrammarData`] | `GRAMMAR` and traces |

#![allow(missing_docs, reason = "only the fields whose names do not tell have docs")]

mod callback;
mod cell;
mod defect;
mod grammar_data;
mod index;
mod keywords;
mod lexer_table;
mod packed;
mod parse_table;
mod stored;
mod structure;
mod terminal;
mod tree_op;

pub use callback::{Progress, Scanner};
pub use cell::{Cell, Next, Op};
#[cfg(feature = "runtime")]
pub(crate) use defect::at;
pub use defect::{impossible_step, out_of_range};
pub use grammar_data::{Extent, GrammarData, ProductionData, RuleData};
pub use index::*;
pub use keywords::{Keyword, KeywordTable};
pub use lexer_table::{
    Extension, Found, Layout, LexerCode, LexerTable, ModeChange, Pattern, RETRY, UNSETTLED, code_of,
};
pub use packed::{Packed, TerminalBits, Word, word};
pub use parse_table::{Binding, Frame, Label, MAX_LOOKAHEAD, Power, Row, Tables, Trial};
pub use stored::{Bytes, List, Text};
pub use structure::{Bound, Recovery, Sample, Shape, Structure};
#[cfg(feature = "runtime")]
pub(crate) use terminal::Name;
pub use terminal::{Spelling, Terminal, TerminalData};
pub use tree_op::TreeOp;

/// All three tables of a grammar.
#[cfg(feature = "owned")]
#[derive(Clone, Debug, Default)]
pub struct AllTables {
    pub tables: Tables,
    pub structure: Structure,
    pub grammar: GrammarData,
}
