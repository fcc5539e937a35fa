//! The steps of the textbook machine, recovered from a run of the fused one.

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::iter::successors;

use unicode_width::UnicodeWidthStr;

use super::{Grammar, Production, Symbol};
use crate::error::Error;
use crate::format::{CellId, Id, ProductionId, Terminal, TerminalId};
use crate::lexer::Lexeme;
use crate::machine::{Reader, Sink};
use crate::step::Halt;
use crate::text::Escaped;

/// Symbols and tokens that `Display` shows in one step.
const SHOWN: usize = 16;

/// A parse, step by step. `Display` prints the classic three columns.
///
/// ```
/// foretoken::grammar! {
///     struct Parens;
///     pub s = "(" s ")" | ();
/// }
///
/// assert_eq!(
///     Parens.s().trace("()").to_string(),
///     "\
/// stack    input  action
/// s $      ( ) $  s -> ( s )
/// ( s ) $  ( ) $  match (
/// s ) $    ) $    s -> ε
/// ) $      ) $    match )
/// $        $      accept
/// "
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// Symbols, each with the index of the one below it. Steps share them.
    symbols: Vec<(Symbol, Option<usize>)>,
    tokens: Vec<String>,
    /// The top of the stack, the next token, and the move.
    steps: Vec<(usize, usize, Move)>,
    error: Option<Error>,
}

/// One row of a [`Trace`].
///
/// ```
/// use foretoken::Move;
///
/// foretoken::grammar! {
///     struct Ab;
///     pub s = "a" "b";
/// }
///
/// let trace = Ab.s().trace("ab");
/// let step = trace.steps().nth(2).unwrap();
/// assert!(step.stack().map(|symbol| symbol.to_string()).eq(["b", "$"]));
/// assert!(step.input().eq(["b", "$"]));
/// assert!(matches!(step.action(), Move::Match(_)));
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Step<'trace> {
    trace: &'trace Trace,
    index: usize,
}

/// What the parser does in a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// It replaces the rule on top of the stack by this production's body.
    Predict(Production),
    /// It pops this terminal and consumes a token.
    Match(Terminal),
    /// The stack and the input have both ended.
    Accept,
    /// It stops with [`Trace::error`].
    Error,
}

/// The choices that the fused cells made, and how many tokens they matched.
struct Recorder {
    grammar: Grammar,
    decisions: VecDeque<ProductionId>,
    matched: usize,
}

impl Sink for Recorder {
    fn cell(&mut self, cell: CellId) {
        let data = self.grammar.data;
        let cell = cell.index();
        for index in data.decision_starts[cell]..data.decision_starts[cell + 1] {
            self.decisions.push_back(data.decisions.get(index as usize));
        }
    }

    fn shift(&mut self, _lexeme: Lexeme) {
        self.matched += 1;
    }
}

impl Trace {
    /// The steps, which end in [`Move::Accept`] or [`Move::Error`].
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> + DoubleEndedIterator {
        (0..self.steps.len()).map(|index| Step { trace: self, index })
    }

    /// Why the input was refused, if it was.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub(crate) fn record(
        mut reader: Reader<'_>,
        grammar: Grammar,
        error: Option<Error>,
        spell: &dyn Fn(Lexeme) -> String,
    ) -> Self {
        let mut recorder = Recorder { grammar, decisions: VecDeque::new(), matched: 0 };
        let mut tokens = Vec::new();
        let mut halt = None::<Halt>;
        while tokens.last().is_none_or(|last: &Lexeme| last.terminal != TerminalId::END) {
            // After a halt the machine is spent, but the input is still shown.
            let token = match halt {
                None => reader.token(&mut recorder),
                Some(_) => reader.source.next(&mut |_| false),
            };
            if !reader.machine.tables.is_trivia(token.terminal) {
                tokens.push(token);
                halt = halt.or_else(|| reader.offer(token, &mut recorder).err());
            }
        }
        let end = grammar.tables.terminal(TerminalId::END);
        let start = grammar.rule_at(grammar.data.entries[reader.machine.entry]);
        let text_of = |&token: &Lexeme| {
            if token.terminal == TerminalId::END { "$".into() } else { spell(token) }
        };
        let mut trace = Self {
            symbols: Vec::from([(Symbol::Terminal(end), None), (Symbol::Rule(start), Some(0))]),
            tokens: tokens.iter().map(text_of).collect(),
            steps: Vec::new(),
            error,
        };
        trace.replay(recorder, &tokens);
        trace
    }

    fn replay(&mut self, mut recorder: Recorder, tokens: &[Lexeme]) {
        let grammar = recorder.grammar;
        let mut top = 1;
        let mut next = 0;
        loop {
            let (symbol, below) = self.symbols[top];
            let lookahead =
                Some(tokens[next].terminal).filter(|&terminal| terminal != TerminalId::INVALID);
            let action = match symbol {
                Symbol::Terminal(terminal) if terminal.is_end() && self.error.is_none() => {
                    Move::Accept
                }
                Symbol::Terminal(terminal) if next < recorder.matched => Move::Match(terminal),
                Symbol::Terminal(_) => Move::Error,
                Symbol::Rule(rule) => {
                    let has_choice = rule.productions().nth(1).is_some();
                    let decided = if has_choice { recorder.decisions.pop_front() } else { None };
                    // The LL(1) table has no column for a soft word as a name.
                    let is_passed = !has_choice && next < recorder.matched;
                    let by_table = || match is_passed {
                        true => rule.productions().next(),
                        false => rule.predict(grammar.tables.terminal(lookahead?)).next(),
                    };
                    decided
                        .map(|index| grammar.production_at(index))
                        .or_else(by_table)
                        .map_or(Move::Error, Move::Predict)
                }
            };
            self.steps.push((top, next, action));
            top = below.unwrap_or(top);
            match action {
                Move::Predict(production) => {
                    for symbol in production.body().rev() {
                        self.symbols.push((symbol, Some(top)));
                        top = self.symbols.len() - 1;
                    }
                }
                Move::Match(_) => next += 1,
                Move::Accept | Move::Error => return,
            }
        }
    }
}

impl<'trace> Step<'trace> {
    /// The stack before the move, from its top to the end of input.
    pub fn stack(&self) -> impl Iterator<Item = Symbol> + use<'trace> {
        let symbols = &self.trace.symbols;
        successors(Some(self.trace.steps[self.index].0), |&index| symbols[index].1)
            .map(|index| symbols[index].0)
    }

    /// The texts of the tokens that remain before the move, and then `$`.
    pub fn input(&self) -> impl Iterator<Item = &'trace str> + use<'trace> {
        self.trace.tokens[self.trace.steps[self.index].1..].iter().map(String::as_str)
    }

    /// The move.
    pub fn action(&self) -> Move {
        self.trace.steps[self.index].2
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} | {} | {}",
            spaced(self.stack()),
            spaced(self.input().map(Escaped)),
            self.action()
        )
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Predict(production) => production.fmt(f),
            Self::Match(terminal) => write!(f, "match {}", Symbol::Terminal(*terminal)),
            Self::Accept => f.write_str("accept"),
            Self::Error => f.write_str("error"),
        }
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<[String; 3]> =
            Vec::from([["stack".into(), "input".into(), "action".into()]]);
        for step in self.steps() {
            let action = match (step.action(), &self.error) {
                (Move::Error, Some(error)) => alloc::format!("error: {}", error.message()),
                (action, _) => action.to_string(),
            };
            rows.push([spaced(step.stack()), spaced(step.input().map(Escaped)), action]);
        }
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let stack_width = widest(0);
        let input_width = widest(1);
        let gap = |width: usize, cell: &str| " ".repeat(width + 2 - cell.width());
        for [stack, input, action] in &rows {
            writeln!(
                f,
                "{stack}{}{input}{}{action}",
                gap(stack_width, stack),
                gap(input_width, input)
            )?;
        }
        Ok(())
    }
}

fn spaced(items: impl Iterator<Item = impl fmt::Display>) -> String {
    let mut text = String::new();
    for (index, item) in items.enumerate() {
        if index == SHOWN {
            return text + " …";
        }
        // Writing to a `String` cannot fail.
        let _ = write!(text, "{}{item}", if index == 0 { "" } else { " " });
    }
    text
}
