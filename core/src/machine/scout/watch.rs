//! Deciding whether a lexeme is settled, for the parser and for its trials alike.

use super::stall::{Outlooks, Stall, has_scanned_all};
use crate::format::{DfaState, Tables, TerminalId};
use crate::lexer::{Content, Edge, Place, TextSource};
use crate::machine::Machine;

/// The bytes that may be read again before the watch gets patient: so many, and so many more for each byte.
const FREE_RETRIES: usize = 1 << 16;
const RETRIES_PER_BYTE: usize = 16;

/// Which terminals are worth waiting for. Each includes those before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interest {
    /// Trivia, and the tokens that fit.
    Useful,
    /// Those that can take the text from a token that fits.
    Rival,
    /// All, since an error quotes the whole token.
    Any,
}

pub(super) struct Watch {
    tables: &'static Tables,
    /// Where the sentence starts.
    start: usize,
    /// How far the trivia before a line's first token is settled, while that token is awaited.
    leading: Option<Place>,
    retried: usize,
}

impl Watch {
    pub(super) fn new(tables: &'static Tables, start: usize) -> Self {
        Self { tables, start, leading: None, retried: 0 }
    }

    /// The stall for a DFA that has come to the end of a text in this state.
    pub(super) fn in_lexeme(
        machine: &mut Machine,
        end: (DfaState, usize),
        widest: Interest,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let tables = machine.tables;
        let is_everywhere = |terminal: TerminalId| {
            tables.lexer.patterns.iter().any(|own| own.terminal == terminal && !own.contextual)
        };
        // The sentence may be over as soon as nothing useful can come.
        let useful =
            outlooks.stall(tables, end, |own| tables.is_trivia(own) || machine.accepts(own));
        useful.or_else(|| {
            outlooks.stall(tables, end, |own| {
                widest == Interest::Any || (widest == Interest::Rival && is_everywhere(own))
            })
        })
    }

    /// The stall for a lexeme from `before` on, if its indentation or its callback has met the end of the text.
    pub(super) fn past_patterns(
        &mut self,
        source: &TextSource<'_>,
        before: &Place,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let text = source.text();
        if source.is_starved {
            self.leading = before.starts_line().then(|| before.clone());
            return self
                .in_leading_trivia(text, outlooks)
                .or_else(|| Some(self.retry(text, before)));
        }
        match source.matcher.edge {
            Edge::Scanned(scan, start) if !has_scanned_all(scan, text.rest(start)) => {
                Some(self.retry(text, before))
            }
            _ => None,
        }
    }

    /// Reads on through the trivia before a line's first token. Returns `None` once that token has begun.
    pub(super) fn in_leading_trivia(
        &mut self,
        text: Content<'_>,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let (tables, mut source) = (self.tables, TextSource::new(self.tables, text));
        let layout = tables.lexer.layout.as_ref()?;
        source.place = self.leading.take()?;
        let (stall, place) = loop {
            let before = source.place.clone();
            if before.offset == text.len() {
                break (Stall::Length(text.len() + 1), before);
            }
            source.matcher.state_at_end = None;
            let trivia = source.leading_trivia(layout, &mut |_| true);
            if let Some(state) = source.matcher.state_at_end
                && let Some(stall) =
                    outlooks.stall(tables, (state, text.len()), |own| tables.is_trivia(own))
            {
                break (stall, before);
            }
            trivia.filter(|_| !matches!(source.matcher.edge, Edge::Scanned(..)))?;
        };
        self.leading = Some(place);
        Some(stall)
    }

    /// Waits for one more byte, to read again from `before`. Once that has cost too much, it waits for a quarter more.
    fn retry(&mut self, text: Content<'_>, before: &Place) -> Stall {
        let unsettled = text.len() - before.offset;
        self.retried += unsettled;
        let is_cheap = self.retried < FREE_RETRIES + RETRIES_PER_BYTE * (text.len() - self.start);
        Stall::Length(text.len() + 1 + if is_cheap { 0 } else { unsettled / 4 })
    }
}
