//! The `extern` tokens that must be read more than once: by a trial, for an error, or by recovery.

use alloc::collections::VecDeque;
use core::cell::RefCell;

use super::BareItem;
use crate::error::{Error, Refusal, furthest};
use crate::format::TerminalId;
use crate::lexer::{Lexeme, Source, Tokens};
use crate::machine::{Machine, NullSink, Reader};
use crate::step::Halt;

/// The items from the oldest that is still needed to the last that anything has looked at.
#[derive(Default)]
pub(crate) struct Window {
    /// The index of the first.
    first: usize,
    items: VecDeque<BareItem>,
}

impl Window {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The index after the last.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.first + self.items.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, item: BareItem) {
        self.items.push_back(item);
    }

    /// The lexeme at an index. `next` gives the items that are not in the window yet.
    #[inline(always)]
    pub(super) fn at(&mut self, index: usize, mut next: impl FnMut() -> BareItem) -> Lexeme {
        while self.end() <= index {
            self.push(next());
        }
        self.items[index - self.first].lexeme
    }

    /// Takes all the items that are left, and the end of the input.
    pub(crate) fn fill(&mut self, mut next: impl FnMut() -> BareItem) {
        while self.items.back().is_none_or(|last| last.lexeme.terminal != TerminalId::END) {
            self.push(next());
        }
    }

    #[inline]
    pub(super) fn forget_before(&mut self, index: usize) {
        while self.first < index && self.items.pop_front().is_some() {
            self.first += 1;
        }
    }
}

/// A window with the lexer that fills it, which any number of readers can share.
pub(crate) struct SharedWindow<'a>(RefCell<(Window, &'a mut dyn FnMut() -> BareItem)>);

impl Tokens for SharedWindow<'_> {
    fn at(&self, index: usize) -> Lexeme {
        let (window, next) = &mut *self.0.borrow_mut();
        window.at(index, &mut **next)
    }
}

impl<'a> SharedWindow<'a> {
    #[inline]
    pub(crate) fn new(window: Window, next: &'a mut dyn FnMut() -> BareItem) -> Self {
        Self(RefCell::new((window, next)))
    }

    #[inline]
    pub(super) fn into_window(self) -> Window {
        self.0.into_inner().0
    }

    /// A reader at the index 0.
    pub(crate) fn reader(&self, machine: Machine) -> Reader<'_> {
        Reader { source: Source::listed(&machine.runtime.lexer, self), machine }
    }

    /// The first error after a reader's place, by the reading that gets furthest.
    pub(crate) fn first_error(&self, reader: Reader<'_>) -> Option<Error> {
        let refusal = self.refusal(reader);
        (refusal.halt != Halt::Accepted)
            .then(|| furthest(refusal, &mut |reader| self.refusal(reader)))
    }

    fn refusal<'input>(&self, mut reader: Reader<'input>) -> Refusal<'input> {
        loop {
            let position = reader.source.place.offset;
            let token = reader.lexeme();
            if let Err(halt) = reader.offer(token, &mut NullSink) {
                let (window, _) = &*self.0.borrow();
                let payload = window.items[position - window.first].payload.clone();
                let fault = payload.and_then(Result::err);
                let error = Error::at_extern_token(&mut reader.machine, halt, token, fault);
                return Refusal { error, halt, reader, token, position };
            }
        }
    }
}
