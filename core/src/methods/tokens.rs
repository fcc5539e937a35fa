//! The ways to read `extern` tokens, other than by compiled rows.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::recover::{Repaired, Salvaged, Salvager, repair_all};
use super::tree::FlatTree;
use super::{Completion, EntryRule, Grammar, Trace, TreeBuilder, completion};
use crate::error::{Error, ErrorKind};
use crate::format::{ActionId, Cell, Engine, Id, Structure, Tables, TerminalId};
use crate::input::tokens::{BareItem, Item, SharedWindow, TokenInput, Window};
use crate::lexer::{Content, Lexeme, Origin};
use crate::machine::{Compiled, NullSink, Sink};
use crate::step::Halt;
use crate::values::{Context, Evaluator, HoldsToken, Outcome, Routines, Values};

/// Gives the lexer's next item, without its token.
type NextItem<'a> = &'a mut dyn FnMut() -> BareItem;

/// The tokens that have been drawn from the lexer and not yet consumed. An error of the lexer is a `None`.
type Queue<Token> = RefCell<VecDeque<Option<Token>>>;

impl EntryRule {
    #[inline]
    pub(crate) fn validate_tokens<C: Compiled, Token>(
        self,
        mut next: impl FnMut() -> Item<Token>,
    ) -> Result<(), Error> {
        match C::ENGINE {
            Engine::Interpreter => self.interpret_tokens(&mut || next().bare(drop), &mut NullSink),
            _ => TokenInput::new(next, |_: &mut NullSink, _| {}).run(
                self.machine(),
                C::TABLES,
                &mut NullSink,
            ),
        }
    }

    /// Leaves the value of the tokens on the stacks.
    #[inline(never)]
    pub(crate) fn evaluate_tokens<'input, C: Compiled, Token>(
        self,
        mut next: impl FnMut() -> Item<Token>,
        values: &mut (impl Values<'input> + HoldsToken<Token>),
    ) -> Result<(), Error> {
        let context = Context::new(Content::default(), self.max_depth);
        let (outcome, fault) = if C::ENGINE == Engine::Interpreter {
            let queue = Queue::default();
            let next = &mut || next().bare(|token| queue.borrow_mut().push_back(token));
            let mut sink = Evaluator { values: &mut Queued { values, queue: &queue }, context };
            (self.interpret_tokens(next, &mut sink), sink.context.fault)
        } else {
            let mut sink =
                WithTokens { routines: Routines { values, context }, later: VecDeque::new() };
            let input = TokenInput::new(next, WithTokens::keep);
            (input.run(self.machine(), C::TABLES, &mut sink), sink.routines.context.fault)
        };
        fault.map_or(outcome, |fault| Err(Error::of_action(*fault)))
    }

    fn interpret_tokens<'a>(
        self,
        next: NextItem<'_>,
        sink: &mut (dyn Sink + 'a),
    ) -> Result<(), Error> {
        TokenInput::new(next, |_: &mut (dyn Sink + 'a), ()| {}).run(
            self.machine(),
            self.tables(),
            sink,
        )
    }

    /// Runs the actions over the tokens, and repairs those from the first error on.
    ///
    /// An action may tell the lexer something, as C's `typedef` does. So up to that error, tokens
    /// are drawn and actions run just as in `parse`.
    pub(crate) fn salvage_tokens<'input, Token>(
        self,
        structure: &'static Structure,
        mut next: impl FnMut() -> Item<Token>,
        values: &mut (impl Values<'input> + HoldsToken<Token>),
    ) -> Salvaged {
        let queue = Queue::default();
        let next = &mut || next().bare(|token| queue.borrow_mut().push_back(token));
        let values = &mut Queued { values, queue: &queue };
        let actions =
            Evaluator { values, context: Context::new(Content::default(), self.max_depth) };
        let mut salvager = Salvager::new(self.tables(), structure, actions);

        let mut window = Window::default();
        let mut counted = Counted { sink: &mut salvager, events: 0, skipped: 0 };
        let drawn = &mut || {
            let item = next();
            window.push(item.clone());
            item
        };
        let Err(error) = self.interpret_tokens(drawn, &mut counted) else {
            return salvager.finish(Halt::Accepted, Vec::new());
        };
        if error.kind() == ErrorKind::TooDeep {
            return salvager.finish(Halt::TooDeep, Vec::from([(usize::MAX, error)]));
        }

        let consumed = window.end() - queue.borrow().len();
        let repaired = self.repair_tokens(structure, window, next);
        let drawn = repaired.lexemes.iter().filter(|lexeme| lexeme.origin != Origin::Invented);
        let mut origins = drawn.skip(consumed).map(|lexeme| lexeme.origin);
        queue.borrow_mut().retain(|_| origins.next() == Some(Origin::Read));
        // The repaired tokens are read from their start, and the salvager has heard the first events before.
        let mut rest = Counted { skipped: counted.events, events: 0, ..counted };
        let halt = repaired.replay(self.reader(Content::default()), &mut rest).halt;
        salvager.finish(halt, repaired.errors)
    }

    /// `window` holds all the items that `next` has given so far.
    fn repair_tokens(
        self,
        structure: &'static Structure,
        mut window: Window,
        next: NextItem<'_>,
    ) -> Repaired {
        window.fill(&mut *next);
        let window = SharedWindow::new(window, next);
        repair_all(window.reader(self.machine()), structure, &mut |reader| {
            window
                .first_error(reader.clone())
                .unwrap_or_else(|| Error::inconsistent(self.runtime, 0))
        })
    }

    pub(crate) fn tree_of_tokens(
        self,
        structure: &'static Structure,
        text: &str,
        next: NextItem<'_>,
    ) -> FlatTree {
        let repaired = self.repair_tokens(structure, Window::default(), next);
        let repaired = tiled(repaired, text, self.tables().first_trivia);
        TreeBuilder::replay(self.reader(Content::default()), structure, repaired, text.len())
    }

    pub(crate) fn trace_of_tokens(self, grammar: Grammar, next: NextItem<'_>) -> Trace {
        let window = SharedWindow::new(Window::default(), next);
        let reader = window.reader(self.machine());
        let error = window.first_error(reader.clone());
        Trace::record(reader, grammar, error, &|token| {
            let terminal = grammar.tables.terminals.get(token.terminal.index());
            terminal.map_or("?", |terminal| &terminal.name).into()
        })
    }

    pub(crate) fn complete_tokens(
        self,
        structure: &'static Structure,
        next: NextItem<'_>,
    ) -> Completion {
        completion(SharedWindow::new(Window::default(), next).reader(self.machine()), structure)
    }
}

/// A grammar's values, which take each token from a queue as it is consumed.
struct Queued<'a, V, Token> {
    values: &'a mut V,
    queue: &'a Queue<Token>,
}

impl<'input, Token, V: Values<'input> + HoldsToken<Token>> Values<'input> for Queued<'_, V, Token> {
    fn action(&mut self, action: ActionId, context: &mut Context<'input>) -> Outcome {
        self.values.action(action, context)
    }

    fn shift(&mut self) {
        *self.values.token() = self.queue.borrow_mut().pop_front().flatten();
    }
}

/// Runs routines, and keeps the lookahead's token where they can take it.
struct WithTokens<'a, 'input, Token, V> {
    routines: Routines<'a, 'input, V>,
    /// The tokens that a decision has peeked at.
    later: VecDeque<Token>,
}

impl<Token, V: HoldsToken<Token>> WithTokens<'_, '_, Token, V> {
    #[inline(always)]
    fn keep(&mut self, token: Token) {
        match self.routines.values.token() {
            Some(_) => self.later.push_back(token),
            lookahead => *lookahead = Some(token),
        }
    }
}

impl<'input, Token, V: Values<'input> + HoldsToken<Token>> Sink
    for WithTokens<'_, 'input, Token, V>
{
    #[inline(always)]
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        self.routines.perform(tables, cell, lookahead, depth)?;
        if cell.shifts() {
            *self.routines.values.token() = None;
            if !self.later.is_empty() {
                *self.routines.values.token() = self.later.pop_front();
            }
        }
        Ok(())
    }
}

/// Counts the cells that run and the rules that end, and keeps the first so many from a sink.
struct Counted<'a> {
    sink: &'a mut dyn Sink,
    events: usize,
    skipped: usize,
}

impl Counted<'_> {
    fn is_new(&mut self) -> bool {
        self.events += 1;
        self.events > self.skipped
    }
}

impl Sink for Counted<'_> {
    fn read(&mut self, lexeme: Lexeme) {
        self.sink.read(lexeme);
    }

    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        if self.is_new() { self.sink.perform(tables, cell, lookahead, depth) } else { Ok(()) }
    }

    fn leave(&mut self, depth: usize) {
        if self.is_new() {
            self.sink.leave(depth);
        }
    }
}

/// Makes the lexemes cover the text exactly once, whatever spans the lexer gave, and locates the errors in it.
fn tiled(repaired: Repaired, text: &str, trivia: TerminalId) -> Repaired {
    let boundary =
        |offset| (offset..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
    let mut lexemes = Vec::new();
    let mut offset = 0;
    for &lexeme in &repaired.lexemes {
        let start = match lexeme.terminal {
            TerminalId::END => text.len(),
            _ => boundary(lexeme.start.max(offset)),
        };
        if start > offset {
            lexemes.push(Lexeme::new(trivia, offset..start));
        }
        offset = boundary(lexeme.end.max(start));
        lexemes.push(Lexeme { start, end: offset, ..lexeme });
    }
    let errors = repaired.errors.into_iter().map(|(place, error)| (place, error.locate(text)));
    Repaired { lexemes, errors: errors.collect(), ..repaired }
}
