//! The tree of an edited input, in which tokens were skipped and invented.

use alloc::collections::VecDeque;

use super::build::{Entry, NO_TOKEN, run_tree_ops};
use super::{Element, FlatTree, TreeBuilder};
use crate::format::{ActionId, Cell, KindId, ShapeId, Structure, Tables, TerminalId};
use crate::lexer::{Lexeme, Origin};
use crate::machine::{Machine, Reader, Sink, dispatch_ops};
use crate::methods::recover::{Breaks, Repaired};
use crate::step::Halt;

impl TreeBuilder {
    /// The tree of an edited input.
    pub(crate) fn replay(
        start: Reader<'_>,
        structure: &'static Structure,
        repaired: Repaired,
        text_len: usize,
    ) -> FlatTree {
        let Machine { tables, entry, .. } = start.machine;
        let builder = Self::new(tables, structure);
        let mut builder = Replayed { builder, waiting: VecDeque::new(), breaks: Breaks::default() };
        let replay = repaired.replay(start, &mut builder);
        if replay.halt != Halt::Accepted {
            // A preference has barred every way to end the sentence that recovery tried.
            // What is complete goes straight into the entry rule's node, with a gap for the rest.
            for &lexeme in replay.rest {
                builder.read(lexeme);
            }
            builder.builder.push(Element::node(KindId::ERROR, 0));
            builder.builder.push(Element::node(structure.entry_kinds[entry], 0));
        }
        let Replayed { mut builder, waiting, .. } = builder;
        builder.unseen.extend(waiting);
        builder.finish(text_len, repaired.errors.into_iter().map(|(_, error)| error).collect())
    }
}

/// The sink for an edited input. The spans of `extern` tokens may be empty, so it goes by their order.
struct Replayed {
    builder: TreeBuilder,
    /// The lexemes of the input that are read, and not yet placed.
    waiting: VecDeque<Lexeme>,
    breaks: Breaks,
}

impl Replayed {
    fn is_unseen(&self, lexeme: &Lexeme) -> bool {
        lexeme.origin == Origin::Skipped || self.builder.tables.is_trivia(lexeme.terminal)
    }

    /// Places what `until` has skipped, so that it lies in the node of the broken rule.
    fn place_skipped(&mut self) -> Option<Entry> {
        let is_skipped = |lexeme: &Lexeme| lexeme.origin == Origin::Skipped;
        let unseen = self.waiting.iter().take_while(|lexeme| self.is_unseen(lexeme)).count();
        let leading = self.waiting.range(..unseen).position(is_skipped)?;
        let count = 1 + self.waiting.range(..unseen).rposition(is_skipped)?;
        let first = self.builder.elements.len() + leading;
        self.builder.unseen.extend(self.waiting.drain(..count));
        self.builder.place_unseen(count);
        Some(Entry { first, leading })
    }
}

impl AsMut<TreeBuilder> for Replayed {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut TreeBuilder {
        &mut self.builder
    }
}

impl Sink for Replayed {
    #[inline(always)]
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        token: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        // The tree's own ops do not tell of every reduction, and one of those may end a broken rule.
        if self.breaks.are_pending() {
            return dispatch_ops(self, tables, cell, token, depth);
        }
        run_tree_ops(self, cell, token, depth)
    }

    #[inline(always)]
    fn read(&mut self, lexeme: Lexeme) {
        self.breaks.read(lexeme);
        let is_empty_error = lexeme.terminal == TerminalId::INVALID && lexeme.start == lexeme.end;
        if lexeme.origin != Origin::Invented
            && lexeme.terminal != TerminalId::END
            && !is_empty_error
        {
            self.waiting.push_back(lexeme);
        }
    }

    #[inline(always)]
    fn shift(&mut self, token: Lexeme) {
        self.breaks.shift(token);
        if token.origin == Origin::Invented {
            let skipped = self.breaks.is_due().then(|| self.place_skipped()).flatten();
            let builder = &mut self.builder;
            builder.entries.push(
                skipped.unwrap_or(Entry { first: builder.elements.len(), leading: NO_TOKEN }),
            );
            if skipped.is_none() {
                builder.push(Element::node(KindId::ERROR, 0));
            }
            return;
        }
        while let Some(lexeme) = self.waiting.pop_front().filter(|lexeme| self.is_unseen(lexeme)) {
            self.builder.unseen.push(lexeme);
        }
        self.builder.shift_after(self.builder.unseen.len(), token);
    }

    fn reduce(&mut self, id: ShapeId, action: Option<ActionId>) {
        let shape = &self.builder.structure.shapes[id];
        if self.breaks.take(shape) {
            let mut operands = self.builder.entries.iter().rev().take(shape.arity.into());
            if operands.any(|entry| entry.leading != NO_TOKEN) {
                self.place_skipped();
            }
        }
        self.builder.reduce(id, action);
    }

    fn defer(&mut self, shape: ShapeId, depth: usize) {
        self.builder.defer(shape, depth);
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize) {
        self.builder.leave(depth);
    }
}
