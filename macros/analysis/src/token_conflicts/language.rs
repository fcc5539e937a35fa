//! A grammar with its lexer, and the questions about tokens that the search keeps asking.

use foretoken_core::format::{DfaState, Id, ModeChange, ModeId, PatternId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, LAYOUT_TOKENS, Token, graph};

use crate::bnf::{Bnf, Symbol};
use crate::checked::Checked;
use crate::lexer::Dfa;
use crate::modes;

/// What the earlier stages have made of a grammar that has no error.
#[derive(Clone, Copy)]
pub(crate) struct Stages<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) terminals: &'a Terminals,
    pub(crate) checked: &'a Checked,
    pub(crate) dfa: &'a Dfa,
}

/// The stages, with what is worked out from them once.
pub(super) struct Language<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) terminals: &'a Terminals,
    pub(super) checked: &'a Checked,
    pub(super) dfa: &'a Dfa,
    /// By DFA state: the terminals that match in it or after more text, whether or not they win.
    pub(super) ahead: Vec<TerminalSet>,
    /// The terminals that the lexer looks for wherever the parser is, skips included.
    pub(super) everywhere: TerminalSet,
    pub(super) skips: TerminalSet,
    /// The tokens of `#[lines]` and `#[indentation]`.
    pub(super) newline: Option<TerminalId>,
    pub(super) indent: Option<TerminalId>,
    pub(super) dedent: Option<TerminalId>,
    /// Whether a rule nests inside itself, so that the parser has endlessly many states.
    pub(super) has_nesting: bool,
    /// By terminal: how many brackets it opens, under `#[indentation]`.
    opened: Vec<i8>,
    /// By terminal: its declarations, one for each mode that it is in.
    declarations: Vec<Vec<&'a Token>>,
}

impl<'a> Language<'a> {
    pub(super) fn new(Stages { grammar, terminals, checked, dfa }: Stages<'a>) -> Self {
        let count = terminals.all.len();
        let mut declarations = vec![Vec::new(); count];
        for (terminal, token) in &terminals.declarations {
            declarations[*terminal].push(token);
        }
        let plain = dfa.patterns.iter().filter(|pattern| !pattern.contextual);
        let [newline, indent, dedent] = LAYOUT_TOKENS.map(|(name, _)| terminals.named(name));
        let opened = dfa.layout(grammar, terminals).map_or_else(Vec::new, |layout| {
            layout.opened.iter().map(|count| count.cast_signed()).collect()
        });
        Self {
            grammar,
            terminals,
            checked,
            dfa,
            ahead: dfa.terminals_ahead(terminals),
            everywhere: TerminalSet::of(count, plain.map(|pattern| pattern.terminal)),
            skips: TerminalSet::of(
                count,
                (terminals.first_trivia.index()..count).map(TerminalId::new),
            ),
            newline: grammar.layout().and(newline),
            indent: grammar.indentation.and(indent),
            dedent: grammar.indentation.and(dedent),
            has_nesting: has_nesting(&checked.bnf),
            opened,
            declarations,
        }
    }

    /// An empty set with room for every terminal, skips included.
    pub(super) fn no_terminals(&self) -> TerminalSet {
        TerminalSet::new(self.terminals.all.len())
    }

    pub(super) fn modes(&self) -> impl Iterator<Item = ModeId> + use<> {
        ModeId::up_to(self.dfa.starts.len())
    }

    pub(super) fn token(&self, mode: ModeId, terminal: TerminalId) -> Option<&'a Token> {
        self.declarations[terminal].iter().copied().find(|token| token.mode == mode.index())
    }

    /// The terminal of a token of the grammar that this one is a changed copy of.
    pub(super) fn declared_as(&self, original: &Token) -> Option<TerminalId> {
        let mut declarations = self.terminals.declarations.iter();
        declarations.find(|(_, token)| token.span == original.span).map(|&(terminal, _)| terminal)
    }

    pub(super) fn mode_change(&self, mode: ModeId, terminal: TerminalId) -> ModeChange {
        self.token(mode, terminal)
            .map_or(ModeChange::Stay, |token| modes::change_of(self.grammar, token))
    }

    pub(super) fn is_skip(&self, terminal: TerminalId) -> bool {
        terminal >= self.terminals.first_trivia
    }

    /// Whether it is NEWLINE, INDENT or DEDENT.
    pub(super) fn is_layout(&self, terminal: TerminalId) -> bool {
        [self.newline, self.indent, self.dedent].contains(&Some(terminal))
    }

    /// How many brackets are open after a token, as `#[indentation]` counts them.
    pub(super) fn brackets_after(&self, open: u8, terminal: TerminalId) -> u8 {
        open.saturating_add_signed(self.opened.get(terminal.index()).copied().unwrap_or(0))
    }

    pub(super) fn step(&self, state: DfaState, character: char) -> DfaState {
        self.dfa.row(state)[self.dfa.alphabet.class_of(character)]
    }

    /// Whether a terminal matches in a state, even if another wins there.
    pub(super) fn matches(&self, state: DfaState, terminal: TerminalId) -> bool {
        self.dfa.all_matches(state).any(|pattern| self.dfa.patterns[pattern].terminal == terminal)
    }

    pub(super) fn matches_text(&self, mode: ModeId, text: &str, terminal: TerminalId) -> bool {
        self.matches(self.dfa.run(self.dfa.starts[mode], text), terminal)
    }

    /// Whether a token is a regex that can start with a letter or a digit, as a name, a number or free text can.
    pub(super) fn is_wordlike(&self, mode: ModeId, terminal: TerminalId) -> bool {
        let can_start =
            |first| self.ahead[self.step(self.dfa.starts[mode], first)].contains(terminal);
        self.token(mode, terminal).is_some_and(Token::is_regex) && "aA1".chars().any(can_start)
    }

    /// Whether a pattern's test lets it stand before a character, or before the end of the text.
    pub(super) fn passes(&self, pattern: PatternId, next: Option<char>) -> bool {
        let alphabet = &self.dfa.alphabet;
        self.dfa.patterns[pattern].test.is_none_or(|test| {
            self.dfa.tests[test]
                [next.map_or(alphabet.count, |next| alphabet.class_of(next).index())]
        })
    }

    /// Whether a terminal matches in a state, with this character next.
    pub(super) fn can_end(
        &self,
        state: DfaState,
        terminal: TerminalId,
        next: Option<char>,
    ) -> bool {
        let mut patterns = self.dfa.all_matches(state);
        patterns.any(|id| self.dfa.patterns[id].terminal == terminal && self.passes(id, next))
    }

    /// The pattern that the lexer takes as its match so far, and the state in which it goes on.
    pub(super) fn winner(
        &self,
        state: DfaState,
        next: Option<char>,
        accepts: &mut dyn FnMut(TerminalId) -> bool,
    ) -> Option<(PatternId, DfaState)> {
        let &id = self.dfa.matches[state].iter().find(|&&id| {
            let pattern = &self.dfa.patterns[id];
            self.passes(id, next) && (!pattern.contextual || accepts(pattern.terminal))
        })?;
        Some((
            id,
            if self.dfa.patterns[id].is_preferred { self.dfa.narrowed[state] } else { state },
        ))
    }

    /// A blank that a mode skips, with its skip.
    pub(super) fn blank(&self, mode: ModeId) -> Option<(char, TerminalId)> {
        let blanks = if self.newline.is_some() { " \t" } else { " \t\n" };
        blanks.chars().find_map(|blank| {
            let patterns = self.dfa.all_matches(self.step(self.dfa.starts[mode], blank));
            let mut terminals = patterns.map(|pattern| self.dfa.patterns[pattern].terminal);
            Some((blank, terminals.find(|&terminal| self.is_skip(terminal))?))
        })
    }
}

/// Names may hold all sorts of marks beyond ASCII, so each of those counts.
pub(super) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || character == '_'
        || !(character.is_ascii() || character.is_whitespace())
}

/// Whether a token is a literal, or a regex that only lists a few, such as `r"true|false"`.
pub(super) fn is_fixed_text(token: &Token) -> bool {
    token.pattern.as_ref().is_none_or(|pattern| {
        !pattern.is_regex || !pattern.text.contains(['\\', '-', '+', '*', '{', '.', '^', '&'])
    })
}

/// Whether some rule can contain itself with more to come after it.
fn has_nesting(bnf: &Bnf) -> bool {
    let components = graph::component_numbers(&bnf.references());
    bnf.productions().into_iter().any(|(head, _, production)| {
        let mut inner = production.symbols.iter().rev().skip(1);
        inner.any(|symbol| matches!(*symbol, Symbol::Nonterminal(id) if components[id] == components[head]))
    })
}
