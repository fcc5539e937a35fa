//! Bounds on a grammar and on the work done for it. They count steps, never
//! time, so that every machine gives the same answer. `docs/limits.md` states
//! them for users.

/// How deep groups, repetitions and rule arguments may nest in the source.
pub const NESTING: usize = 32;
/// Items in one alternative.
pub const ITEMS: usize = 1000;
/// Alternatives in one rule or group.
pub const ALTERNATIVES: usize = 2500;
/// Rules that a parser may have to enter to match nothing, as no token pays for them.
pub const EMPTY_DERIVATION: usize = 10_000;
/// Tokens and skips.
pub const TERMINALS: usize = 2000;
/// Rules, counting each instance of a rule with arguments, group and repetition.
pub const NONTERMINALS: usize = 10_000;
/// How often an argument may be wrapped and passed on to another rule.
pub const ARGUMENT_DEPTH: usize = 12;
/// Levels of operators in one rule.
pub const OPERATOR_LEVELS: usize = 1000;
/// States of the patterns' NFA, after counted repetitions are written out.
pub const NFA_STATES: usize = 50_000;
/// Sets of characters that the patterns tell apart.
pub const CHARACTER_CLASSES: usize = 1 << foretoken_core::format::LexerTable::CLASS_BITS;
/// States of the lexer's DFA.
pub const DFA_STATES: usize = 10_000;
/// Steps of the subset construction.
pub const DFA_STEPS: usize = 6_000_000;
/// Rows or cells of the fused table, and productions or actions behind it.
pub const TABLE_ENTRIES: usize = 65_000;
/// Times that `#[rewrite]` may expand a rule, group or repetition again, for one rule.
pub const REWRITE_EXPANSIONS: usize = 200;
/// Alternatives that `#[rewrite]` may hold at one decision, beyond those of the rules that it expands.
pub const REWRITE_ALTERNATIVES: usize = 500;
/// Rules in one cycle of left recursion that `#[rewrite]` removes.
pub const REWRITE_CYCLE: usize = 40;
/// Steps that `#[lookahead]` and `#[soft]` may take for a whole grammar.
pub const LOOKAHEAD_STEPS: usize = 10_000_000;
/// Bytes in a pattern with its fragments written out.
pub const PATTERN_BYTES: usize = 100_000;
/// Fragments within one another.
pub const FRAGMENT_DEPTH: usize = 16;
/// Different tests of the next character in one pattern.
pub const NEXT_TESTS: usize = 6;
/// The numbers in a counted repetition, such as `x{2,4}`. It is written out.
pub const COUNT: u16 = 256;
