//! The lexer's DFA, in the form that is written as code.

use foretoken_core::format::{
    ClassId, DfaState, Id, Keyword, ModeChange, Pattern, PatternId, RowId, UNSETTLED,
};

foretoken_core::index_types! {
    /// A set of rows that agree on the contextual tokens.
    pub struct ContextId(u16);
    /// A set of states that can all reach each other.
    pub struct ComponentId(u16);
}

/// A lexer that is specialised to the parser's rows.
pub struct DirectDfa {
    /// The patterns that its states match.
    pub patterns: Vec<Pattern>,
    /// The keywords that a table finds. No state matches them.
    pub keywords: Vec<(PatternId, Keyword)>,
    /// By test, then class, and last for the end of the text: whether a match may stand before that.
    pub tests: Vec<Vec<bool>>,
    /// The class of each ASCII character.
    pub ascii: Vec<ClassId>,
    /// The classes that hold a character beyond ASCII.
    pub wide_classes: Vec<ClassId>,
    /// The dead one is first.
    pub states: Vec<State>,
    /// By mode, then context.
    pub starts: Vec<DfaState>,
    /// By row.
    pub contexts: Vec<ContextId>,
    /// How many contexts there are.
    pub context_count: usize,
}

/// A state of a [`DirectDfa`].
pub struct State {
    /// By class: the state after such a character.
    pub next: Vec<DfaState>,
    /// One pattern if that is the token. A second if the parser must be asked,
    /// since the first may not count and another would.
    pub matches: Vec<PatternId>,
    /// Two states share it if they lie on one loop.
    pub component: ComponentId,
    /// It is empty unless a token's first character leads here.
    pub outlook: Outlook,
}

/// What a run through a state can come to.
#[derive(Default)]
pub struct Outlook {
    /// The patterns that it can give, and whether each can then be of any length.
    pub patterns: Vec<(PatternId, bool)>,
    /// Whether the parser or a test may refuse one of those, so that another takes its place.
    pub may_give_another: bool,
    /// Whether that other one may be none of `patterns`, since it matches the same text as one of those.
    pub has_rivals: bool,
    /// Whether it can go on without bound, and then fall back to a shorter match.
    pub overshoots: bool,
}

impl DirectDfa {
    /// Where a row starts to lex in the mode with this number.
    pub fn start(&self, mode: usize, row: RowId) -> DfaState {
        let context = self.contexts.get(row.index()).map_or(0, |context| context.index());
        self.starts[mode * self.context_count + context]
    }
}

/// The number that the lexer's code gives for a pattern. `must_ask` says whether the parser has a say.
pub fn pattern_code(patterns: &[Pattern], id: PatternId, must_ask: bool) -> u16 {
    let Pattern { terminal, mode_change, scanner, .. } = patterns[id];
    if must_ask || scanner.is_some() || mode_change != ModeChange::Stay {
        UNSETTLED + id.0
    } else {
        terminal.0
    }
}
