//! Reading one whole text as the run-time would, with its trials and its lines.
//!
//! The searches work on automata that leave those out. Nothing is reported until it has happened here.

use std::ops::Range;

use foretoken_core::format::{DfaState, ModeId, TerminalId};
use foretoken_model::Polarity;

use super::parser::{Answers, Parser, StateId, Unanswered};
use crate::bnf::NonterminalId;

/// Trials within one another.
const MAX_NESTING: usize = 8;
/// Steps for one text.
const MAX_STEPS: usize = 20_000;

/// A token or a skip in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    /// `INVALID` where nothing matches.
    pub(crate) terminal: TerminalId,
    pub(crate) span: Range<usize>,
    pub(crate) mode: ModeId,
}

/// How a text is cut into lexemes.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// If the text is refused, the last is the one at fault.
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) is_accepted: bool,
}

impl Parser<'_> {
    /// Reads a text. Where one of `given` starts, it is taken in place of the lexer's choice.
    ///
    /// Returns `None` if that takes too long, or the text has blank lines that are not followed here.
    pub(super) fn read(
        &self,
        entry: NonterminalId,
        text: &str,
        given: &[Lexeme],
    ) -> Option<Reading> {
        let language = &self.language;
        let reader = Reader {
            parser: self,
            text,
            has_predicates: language
                .checked
                .bnf
                .nonterminals
                .iter()
                .any(|rule| rule.predicate.is_some()),
            last_step: self.steps() + MAX_STEPS,
        };
        let mut cursor = Cursor {
            state: self.start(entry),
            offset: 0,
            answers: Answers::new(),
            nesting: 0,
            has_token_on_line: false,
            is_measured: false,
            blocks: Vec::new(),
            brackets: 0,
        };
        let mut lexemes = Vec::new();
        loop {
            let lexeme = reader.next(&mut cursor, given)?;
            let fits = reader.take(&mut cursor, &lexeme)?;
            if fits && lexeme.terminal == TerminalId::END {
                break;
            }
            lexemes.push(lexeme);
            if !fits {
                return Some(Reading { lexemes, is_accepted: false });
            }
        }
        // The automaton knows nothing of binding powers, nor of what lookahead settles by preference.
        let mut tokens: Vec<_> = lexemes.iter().map(|lexeme| lexeme.terminal).collect();
        tokens.retain(|&terminal| !language.is_skip(terminal));
        self.count_steps(4 * tokens.len());
        let is_accepted = self.mode(cursor.state) == ModeId::MAIN
            && language.checked.accepts(entry, &tokens) != Some(false);
        Some(Reading { lexemes, is_accepted })
    }
}

struct Reader<'a> {
    parser: &'a Parser<'a>,
    text: &'a str,
    has_predicates: bool,
    last_step: usize,
}

/// Where a reader stands.
#[derive(Clone)]
struct Cursor {
    state: StateId,
    offset: usize,
    /// They hold until the next token is taken.
    answers: Answers,
    /// How many trials it is inside of.
    nesting: usize,
    has_token_on_line: bool,
    /// Whether the line has had its INDENT or its DEDENTs.
    is_measured: bool,
    /// The indentation of each open block.
    blocks: Vec<usize>,
    brackets: u8,
}

impl Reader<'_> {
    fn next(&self, cursor: &mut Cursor, given: &[Lexeme]) -> Option<Lexeme> {
        if self.parser.steps() > self.last_step {
            return None;
        }
        let language = &self.parser.language;
        let mode = self.parser.mode(cursor.state);
        let start = cursor.offset;
        let rest = &self.text[start..];
        let lexeme =
            |terminal, length| Some(Lexeme { terminal, span: start..start + length, mode });
        if let Some(newline) = language.newline.filter(|_| mode == ModeId::MAIN) {
            let line = rest.split('\n').next().unwrap_or_default();
            if !cursor.has_token_on_line && !rest.is_empty() {
                // Only `#[lines]` gives a blank line a token, and only before another token.
                let is_followed =
                    language.indent.is_none() && line.is_empty() && !rest.trim().is_empty();
                if line.trim().is_empty() && !is_followed {
                    return None;
                }
            }
            if let (Some(indent), Some(dedent), false) =
                (language.indent, language.dedent, cursor.is_measured)
            {
                let width = line.len() - line.trim_start_matches(' ').len();
                let block = cursor.blocks.last().copied().unwrap_or(0);
                if width < block {
                    cursor.blocks.pop();
                    return lexeme(dedent, 0)
                        .filter(|_| width == 0 || cursor.blocks.contains(&width));
                }
                cursor.is_measured = true;
                if line[width..].starts_with(char::is_whitespace) {
                    return None;
                } else if width > block {
                    cursor.blocks.push(width);
                    return lexeme(indent, width);
                } else if width > 0 {
                    return lexeme(language.terminals.first_trivia, width);
                }
            }
            if line.is_empty() && cursor.brackets > 0 && !rest.is_empty() {
                return lexeme(language.terminals.first_trivia, 1);
            } else if line.is_empty()
                && cursor.brackets == 0
                && (cursor.has_token_on_line || !rest.is_empty())
            {
                return lexeme(newline, rest.len().min(1));
            }
        }
        if rest.is_empty() {
            return lexeme(TerminalId::END, 0);
        }
        if let Some(given) = given.iter().find(|given| given.span.start == start) {
            let state = language.dfa.run(language.dfa.starts[mode], &self.text[given.span.clone()]);
            let next = self.text[given.span.end..].chars().next();
            // A comment is never meant to end before its pattern does.
            let goes_on = next
                .is_some_and(|next| language.matches(language.step(state, next), given.terminal));
            if goes_on && language.is_skip(given.terminal) {
                return None;
            }
            let is_scanned = language.token(mode, given.terminal)?.scan.is_some();
            return (is_scanned || language.can_end(state, given.terminal, next))
                .then(|| given.clone());
        }
        let (terminal, length) = self.longest_match(cursor, mode)?;
        // The run-time cuts such a skip at the line's end, and a line of only trivia is blank.
        let is_cut = language.newline.is_some()
            && mode == ModeId::MAIN
            && terminal != TerminalId::INVALID
            && language.is_skip(terminal)
            && (rest[..length].contains('\n')
                || (!cursor.has_token_on_line
                    && rest[length..].chars().next().is_none_or(|next| next == '\n')));
        lexeme(terminal, length).filter(|_| !is_cut)
    }

    fn longest_match(&self, cursor: &mut Cursor, mode: ModeId) -> Option<(TerminalId, usize)> {
        let language = &self.parser.language;
        let rest = &self.text[cursor.offset..];
        let mut state = language.dfa.starts[mode];
        let mut best = None;
        let mut is_known = true;
        for (offset, character) in rest.char_indices() {
            self.parser.count_steps(1);
            state = language.step(state, character);
            if state == DfaState::DEAD {
                break;
            }
            let end = offset + character.len_utf8();
            let mut accepts = |terminal| {
                let after = self.after(cursor, terminal);
                is_known &= after.is_some();
                after.flatten().is_some()
            };
            if let Some((pattern, next)) =
                language.winner(state, rest[end..].chars().next(), &mut accepts)
            {
                best = Some((pattern, end));
                state = next;
            }
        }
        if !is_known {
            return None;
        }
        let Some((pattern, end)) = best else { return Some((TerminalId::INVALID, 0)) };
        let terminal = language.dfa.patterns[pattern].terminal;
        // A callback cannot be run here, so only its token's sample has a known length.
        let token = language.token(mode, terminal)?;
        match token.scan {
            Some(_) => token
                .sample
                .as_ref()
                .filter(|sample| rest.starts_with(*sample))
                .map(|sample| (terminal, sample.len())),
            None => Some((terminal, end)),
        }
    }

    /// Hands a lexeme to the parser, and returns whether it fits.
    fn take(&self, cursor: &mut Cursor, lexeme: &Lexeme) -> Option<bool> {
        let language = &self.parser.language;
        if lexeme.terminal == TerminalId::INVALID {
            return Some(false);
        }
        let Some(state) = self.after(cursor, lexeme.terminal)? else { return Some(false) };
        cursor.state = state;
        cursor.offset = lexeme.span.end;
        if !language.is_skip(lexeme.terminal) {
            cursor.answers.clear();
            cursor.brackets = language.brackets_after(cursor.brackets, lexeme.terminal);
            cursor.has_token_on_line = !language.is_layout(lexeme.terminal);
            cursor.is_measured &= Some(lexeme.terminal) != language.newline;
        }
        Some(true)
    }

    /// The parser's state after a terminal, if it fits. It runs the trials that this depends on.
    fn after(&self, cursor: &mut Cursor, terminal: TerminalId) -> Option<Option<StateId>> {
        let possible = self.parser.after(cursor.state, terminal);
        // The end of a trial is asked about with `END`, which need not fit by its FIRST set.
        if !self.has_predicates || (possible.is_none() && cursor.nesting == 0) {
            return Some(possible);
        }
        loop {
            match self.parser.after_answered(cursor.state, terminal, &cursor.answers) {
                Ok(after) => return Some(after),
                Err(Unanswered(id)) => {
                    let predicate =
                        self.parser.language.checked.bnf.nonterminals[id].predicate.as_ref()?;
                    let matches = self.trial(cursor, predicate.root)?;
                    cursor
                        .answers
                        .insert(id, matches == (predicate.polarity == Polarity::Positive));
                }
            }
        }
    }

    /// Whether the text at a cursor starts with a match of `root`.
    fn trial(&self, outer: &Cursor, root: NonterminalId) -> Option<bool> {
        if outer.nesting == MAX_NESTING {
            return None;
        }
        let state = self.parser.trial(root, outer.state);
        let mut cursor = Cursor { state, nesting: outer.nesting + 1, ..outer.clone() };
        while self.after(&mut cursor, TerminalId::END)?.is_none() {
            let lexeme = self.next(&mut cursor, &[])?;
            if !self.take(&mut cursor, &lexeme)? {
                return Some(false);
            }
        }
        Some(true)
    }
}
