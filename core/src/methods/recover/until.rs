//! Recovery by `#[recover(value, until = ";")]`, which textbooks call *panic mode*.
//!
//! The input is skipped to one of the rule's tokens, and the rest of the rule is invented. Before
//! those tokens stands a [`TerminalId::BREAK`], which tells the second pass that the rule is broken.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::closing::{Closing, OpenRule};
use crate::format::{Shape, Structure, Tables, TerminalId, Until};
use crate::lexer::{Lexeme, Origin, Source};
use crate::machine::{Machine, NullSink, Reader, Sink};

/// The most tokens that are invented to end a rule which the error could start or continue.
const MAX_CLOSERS: usize = 64;
/// A bracket that the rule has opened counts as never closed so many tokens after a stop in it.
const MAX_TOKENS_IN_BRACKETS: usize = 20_000;
/// How many brackets a closer may close along with its own.
const MAX_UNCLOSED: usize = 16;

/// What comes after a broken piece.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resumed {
    /// The token at which skipping has stopped. If that is refused too, it is still the same error.
    AtStop,
    AfterStop,
}

/// A way to end a rule that has an `until`.
struct Way {
    rule: OpenRule,
    until: &'static Until,
    closers: Vec<TerminalId>,
}

/// Where a broken piece ends.
struct Piece {
    /// How many tokens come before the one at which skipping stops.
    length: usize,
    /// That token, if it belongs to the piece.
    last: Option<TerminalId>,
    /// Whether the brackets that the rule had opened are left open in the text.
    leaves_brackets: bool,
}

/// Skips the rest of the innermost rule that has an `until`. Returns `None` if there is none, and the
/// reader is then as it was.
pub(super) fn skip(
    reader: &mut Reader<'_>,
    structure: &'static Structure,
    log: &mut dyn Sink,
) -> Option<Resumed> {
    if structure.untils.is_empty() {
        return None;
    }
    let with_piece = |way: Way| (way.piece(reader), way);
    let mut closing = Closing::new(reader, structure);
    let limit = 1024 + MAX_CLOSERS * reader.machine.depth();
    // A rule that is complete, and has nothing to skip, is not what is broken.
    // Any number of those may be nested, and each `until` would find the same piece for them all.
    let mut tried = Vec::new();
    let shortest = core::iter::from_fn(|| Way::next(&mut closing, structure, limit))
        .filter(|way| {
            let until = way.rule.stand_in.until;
            let is_new = !tried.contains(&until);
            tried.extend(is_new.then_some(until));
            is_new || !way.closers.is_empty()
        })
        .map(with_piece)
        .find(|(piece, way)| !piece.is_empty() || !way.closers.is_empty());
    let mut others = other_ways(reader, structure);
    others.retain(|way| shortest.as_ref().is_none_or(|(_, shortest)| way.rank() < shortest.rank()));
    others.sort_by_key(Way::rank);
    let (piece, way) =
        others.into_iter().map(with_piece).find(|(piece, _)| !piece.is_empty()).or(shortest)?;
    Some(way.take(&piece, reader, log))
}

/// The shortest way to the end passes by a rule that is optional, as a statement in a list is, and by an
/// operand that could take one more operator. Each is found by a way that starts with another token.
fn other_ways(reader: &Reader<'_>, structure: &'static Structure) -> Vec<Way> {
    let mut ahead = reader.clone();
    if ahead.token(&mut NullSink).terminal == TerminalId::END {
        return Vec::new();
    }
    let accepted =
        reader.machine.tables.tokens().filter(|&terminal| ahead.machine.accepts(terminal));
    let way_by = |terminal| {
        let mut closing = Closing::new(reader, structure);
        closing.invent(terminal);
        Way::next(&mut closing, structure, MAX_CLOSERS)
    };
    accepted.filter_map(way_by).collect()
}

impl Piece {
    fn is_empty(&self) -> bool {
        self.length == 0 && self.last.is_none()
    }
}

impl Way {
    fn next(
        closing: &mut Closing<'_>,
        structure: &'static Structure,
        limit: usize,
    ) -> Option<Self> {
        loop {
            let rule = closing.next_rule(limit)?;
            if let Some(until) = rule.stand_in.until {
                let closers = closing.invented[..rule.closers].to_vec();
                return Some(Self { rule, until: &structure.untils[until], closers });
            }
        }
    }

    /// The innermost rule comes first. Of those that could start at the error, the parser has entered none,
    /// so it is the one that the others are only a start of.
    fn rank(&self) -> impl Ord + use<> {
        let width = if self.rule.is_missing { self.until.first_count } else { 0 };
        (self.rule.level, Reverse(width), self.closers.len())
    }

    fn piece(&self, reader: &Reader<'_>) -> Piece {
        let tables = reader.machine.tables;
        let mut after = reader.machine.clone();
        _ = self.closers.iter().try_for_each(|&closer| after.assume(closer));
        // The closers that have no opener among the invented tokens are those of the rule's open brackets.
        let mut open = Vec::new();
        for bracket in self.closers.iter().rev().filter_map(|&closer| Bracket::of(tables, closer)) {
            match bracket {
                Bracket::Closer(kind) => open.push(kind),
                Bracket::Opener(_) => _ = open.pop(),
            }
        }
        let mut source = reader.source.clone();
        self.scan(source.clone(), &mut after, open).unwrap_or_else(|| {
            self.close_brackets(&mut source);
            let piece = self.scan(source, &mut after, Vec::new());
            Piece { leaves_brackets: true, ..piece.expect("only an open bracket makes it fail") }
        })
    }

    /// Under `#[indentation]`, no line ends while the lexer counts a bracket as open.
    fn close_brackets(&self, source: &mut Source<'_>) {
        self.closers.iter().for_each(|&closer| source.amend(Lexeme::invented(closer, 0)));
    }

    /// Returns `None` if the brackets that are `open` are never closed. `after` stands after the rule.
    fn scan(
        &self,
        mut source: Source<'_>,
        after: &mut Machine,
        mut open: Vec<Kind>,
    ) -> Option<Piece> {
        let tables = after.tables;
        let Until { stops, last, .. } = self.until;
        let layout = tables.lexer.layout.as_ref();
        let stops_at_lines = layout.is_some_and(|layout| stops.contains(layout.newline));
        // How many of the open brackets are from before the error, and where a stop was first seen in those.
        let mut inherited = open.len();
        let mut hidden_stop = None;
        let mut next = self.next_token(tables, &mut source, &mut NullSink);
        for length in 0.. {
            let terminal = next.terminal;
            next = self.next_token(tables, &mut source, &mut NullSink);
            let piece = |belongs: bool| {
                Some(Piece { length, last: belongs.then_some(terminal), leaves_brackets: false })
            };
            let is_stop = stops.contains(terminal);
            let is_too_far = hidden_stop.is_some_and(|stop| length > stop + MAX_TOKENS_IN_BRACKETS);
            if terminal == TerminalId::END || (inherited > 0 && is_too_far) {
                return piece(false).filter(|_| inherited == 0);
            }
            match Bracket::of(tables, terminal) {
                Some(Bracket::Closer(kind)) => {
                    match open.iter().rev().take(MAX_UNCLOSED).position(|&opener| opener == kind) {
                        Some(unclosed) => {
                            open.truncate(open.len() - 1 - unclosed);
                            inherited = inherited.min(open.len());
                            let ends_rule =
                                is_stop && last.contains(terminal) && after.accepts(next.terminal);
                            if open.is_empty()
                                && (ends_rule || (kind == Kind::Block && stops_at_lines))
                            {
                                return piece(true);
                            }
                        }
                        None if inherited > 0 => return None,
                        // It closes something around the rule. The end of a block cannot be skipped, since no text stands for it.
                        None if is_stop || kind == Kind::Block => {
                            return piece(last.contains(terminal) && !after.accepts(terminal));
                        }
                        None => {}
                    }
                }
                _ if is_stop && open.is_empty() => {
                    let belongs = last.contains(terminal);
                    let heads_block =
                        Bracket::of(tables, next.terminal) == Some(Bracket::Opener(Kind::Block));
                    if !(belongs && heads_block && !after.accepts(next.terminal)) {
                        return piece(belongs);
                    }
                }
                Some(Bracket::Opener(kind)) => open.push(kind),
                None if is_stop => _ = hidden_stop.get_or_insert(length),
                None => {}
            }
        }
        None
    }

    /// Of the contextual tokens, only those that matter here are candidates.
    fn next_token(
        &self,
        tables: &'static Tables,
        source: &mut Source<'_>,
        sink: &mut dyn Sink,
    ) -> Lexeme {
        let matters = &mut |terminal| {
            self.until.stops.contains(terminal) || Bracket::of(tables, terminal).is_some()
        };
        loop {
            let lexeme = source.next(matters);
            if !tables.is_trivia(lexeme.terminal) {
                return lexeme;
            }
            sink.read(lexeme);
        }
    }

    fn take(&self, piece: &Piece, reader: &mut Reader<'_>, log: &mut dyn Sink) -> Resumed {
        let tables = reader.machine.tables;
        let read = reader.machine.pending().last().map_or(0, |token| token.end);
        (0..self.rule.untils).for_each(|_| log.read(Lexeme::invented(TerminalId::BREAK, read)));
        if piece.leaves_brackets {
            self.close_brackets(&mut reader.source);
        }
        // If the piece ends with the very token that ends the rule, the parser reads that itself.
        let reads_last = piece.last.is_some() && piece.last.as_ref() == self.closers.last();
        let skips_last = piece.last.is_some() && !reads_last;
        let start = self.next_token(tables, &mut reader.source.clone(), &mut NullSink).start;
        for _ in 0..piece.length + usize::from(skips_last) {
            let token = self.next_token(tables, &mut reader.source, log);
            log.read(token.skipped());
        }
        for &closer in &self.closers[..self.closers.len() - usize::from(reads_last)] {
            _ = reader.offer(Lexeme::invented(closer, start), log);
        }
        if skips_last { Resumed::AfterStop } else { Resumed::AtStop }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Round,
    Square,
    Curly,
    /// `INDENT` and `DEDENT`.
    Block,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Opener(Kind),
    Closer(Kind),
}

impl Bracket {
    /// A literal such as `${` or `%}` counts as the bracket in it.
    fn of(tables: &'static Tables, terminal: TerminalId) -> Option<Self> {
        match &tables.lexer.layout {
            _ if terminal == TerminalId::INVALID => return None,
            Some(layout) if layout.indent == Some(terminal) => {
                return Some(Self::Opener(Kind::Block));
            }
            Some(layout) if layout.dedent == Some(terminal) => {
                return Some(Self::Closer(Kind::Block));
            }
            _ => {}
        }
        let literal = tables.terminal(terminal).literal()?;
        let pairs = [(Kind::Round, '(', ')'), (Kind::Square, '[', ']'), (Kind::Curly, '{', '}')];
        pairs.into_iter().find_map(|(kind, opener, closer)| {
            match (literal.contains(opener), literal.contains(closer)) {
                (true, false) => Some(Self::Opener(kind)),
                (false, true) => Some(Self::Closer(kind)),
                _ => None,
            }
        })
    }
}

/// For a sink of the second pass: follows the [`TerminalId::BREAK`]s, and tells which rules they break.
#[derive(Default)]
pub(crate) struct Breaks {
    count: usize,
    /// They hold once the tokens up to this offset are consumed. A decision may have peeked past those.
    due_at: usize,
    consumed: usize,
}

impl Breaks {
    pub(crate) fn read(&mut self, lexeme: Lexeme) {
        if lexeme.terminal == TerminalId::BREAK {
            self.count += 1;
            self.due_at = lexeme.start;
        }
    }

    pub(crate) fn shift(&mut self, token: Lexeme) {
        if token.origin == Origin::Read {
            self.consumed = self.consumed.max(token.end);
        }
    }

    #[inline(always)]
    pub(crate) fn are_pending(&self) -> bool {
        self.count > 0
    }

    /// Whether the next rule with an `until` to end is broken.
    pub(crate) fn is_due(&self) -> bool {
        self.count > 0 && self.consumed >= self.due_at
    }

    /// Hears of a reduction, and says whether it is of a broken rule.
    pub(crate) fn take(&mut self, shape: &Shape) -> bool {
        let is_broken = self.is_due() && shape.recovery.until().is_some();
        self.count -= usize::from(is_broken);
        is_broken
    }
}
