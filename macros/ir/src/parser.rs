//! All that there is to write out for one grammar.

use foretoken_core::format::AllTables;
use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Code, RuleId};

use crate::lexer::DirectDfa;
use crate::signatures::Signatures;
use crate::terminal_set::TerminalSet;
use crate::terminals::Terminals;
use crate::values::{ValueOp, Values};
use crate::views::View;

/// A parser, or as much of one as its grammar's errors allow.
pub struct Parser {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The tokens, declared or not.
    pub terminals: Terminals,
    /// The types of the actions and entry rules.
    pub signatures: Signatures,
    /// The typed views, if the grammar asks for them.
    pub views: Vec<View>,
    /// The rest, if there is no error.
    pub parts: Option<Parts>,
}

/// What a working parser is made of.
#[derive(Default)]
pub struct Parts {
    /// The tables that the run-time reads.
    pub tables: AllTables,
    /// The value stacks and their actions.
    pub values: Values,
    /// What the cells do to those stacks.
    pub routines: Vec<Vec<ValueOp>>,
    /// The callback of each `#[scan]`, and whether it is `#[resumable]`.
    pub scanners: Vec<(Code, bool)>,
    /// The lexer, if it is to be code as well as a table.
    pub lexer: Option<DirectDfa>,
    /// By entry rule: whether a text is known for each token that it uses.
    pub can_generate: Vec<bool>,
    /// For the docs.
    pub sets: Vec<RuleSets>,
}

/// Nullable, FIRST and FOLLOW of a rule, or of one instance of a rule with parameters.
pub struct RuleSets {
    /// The rule, in the model.
    pub rule: RuleId,
    /// Its name, with any arguments.
    pub name: String,
    /// Whether it can match nothing.
    pub nullable: bool,
    /// The terminals that it can start with.
    pub first: TerminalSet,
    /// The terminals that can come after it.
    pub follow: TerminalSet,
}
