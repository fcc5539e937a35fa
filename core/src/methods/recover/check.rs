//! Trying a repair on the text itself.
//!
//! An edit mends the tokens, but the text is lexed anew: a word may land in a comment, run into its
//! neighbour, or indent a line. So a copy of the text around the edit is repaired and read. That must
//! come to the very state that the edited tokens do, since all that follows is then read alike.

use core::ops::Range;

use super::edit::DryRun;
use super::log::Log;
use crate::input::Trail;
use crate::lexer::{Buffer, Content, Lexeme};
use crate::machine::{Machine, NullSink, Reader};
use crate::step::Halt;

/// How many tokens are read on each side of the edit.
const MARGIN: usize = 32;
/// How many more bytes are copied, for the lexer and the predicates to look ahead into.
const SLACK: usize = 4096;

/// Logs the `count` tokens before an edit. Returns the reader from which its repair will be tried, and that at the edit.
pub(super) fn approach<'input>(
    trail: &Trail<DryRun<'input>>,
    count: usize,
    log: &mut Log,
) -> (Reader<'input>, Reader<'input>) {
    let mut left = count.min(MARGIN);
    let mut reader = log.take(trail, count - left);
    // A predicate at a pending token would have to read the old text.
    while left > 1 && reader.machine.has_pending() {
        reader.take(1, log);
        left -= 1;
    }
    let before = reader.clone();
    reader.take(left, log);
    (before, reader)
}

pub(super) struct Check<'input> {
    before: Reader<'input>,
    /// The parse of the edited tokens, some way on. It is `None` if that has accepted the text.
    goal: Option<Reader<'input>>,
}

impl<'input> Check<'input> {
    /// `after` has just made the edit. Returns `None` if not even the next token then fits.
    pub(super) fn new(before: Reader<'input>, after: &Reader<'input>) -> Option<Self> {
        let mut ahead = after.clone();
        let mut count = 0;
        for taken in 1..=MARGIN {
            let token = ahead.token(&mut NullSink);
            match ahead.offer(token, &mut NullSink) {
                // An offset tells a place apart only at the end of a token that has text.
                Ok(()) if token.span().is_empty() => {}
                Ok(()) => count = taken,
                Err(Halt::Accepted) => return Some(Self { before, goal: None }),
                Err(_) => break,
            }
        }
        let mut goal = after.clone();
        goal.take(count, &mut NullSink);
        (count > 0).then_some(Self { before, goal: Some(goal) })
    }

    /// Whether the text with this replacement is read as the edited tokens are.
    pub(super) fn mends(&self, span: Range<usize>, replacement: &str) -> bool {
        let Reader { machine, source } = &self.before;
        let text = source.text();
        let reach =
            self.goal.as_ref().map_or(text.len(), |goal| goal.source.place.offset).max(span.end);
        if span.start < source.place.offset {
            return false;
        }
        // At the offset 0, the lexer would look for a byte-order mark.
        let start = text.clamp(source.place.offset.saturating_sub(1));
        let mut copy = Buffer::new(text.is_text() && !machine.tables.lexer.is_bytes);
        copy.append(text.part(start..span.start));
        copy.append(Content::for_grammar(machine.tables, replacement));
        let reach_in_copy = copy.len() + reach - span.end;
        copy.append(text.part(span.end..text.clamp(reach + SLACK)));

        let mut reader =
            Reader { machine: machine.clone(), source: source.moved_to(copy.content()) };
        reader.source.place = source.place.clone().moved_back(start);
        // What its trials have noted is of the old text.
        reader.machine.runner = Machine::new(machine.runtime, machine.entry, 0).runner;
        let Some(goal) = &self.goal else {
            return reader.run(&mut NullSink).halt == Halt::Accepted;
        };
        let mut token = Lexeme::end(0);
        while token.end < reach_in_copy {
            token = reader.token(&mut NullSink);
            if let Err(halt) = reader.offer(token, &mut NullSink) {
                return halt == Halt::Accepted;
            }
        }
        reader.machine.is_like(&goal.machine)
            && reader.source.place.is_nested_like(&goal.source.place)
    }
}
