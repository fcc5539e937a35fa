//! An edit to the input, and a parse on which edits are tried.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

use super::indentation::{Distances, Indentation};
use super::resync;
use super::spelling::spell;
use crate::format::{
    ActionId, Cell, ModeChange, Pattern, Recovery, Shape, ShapeId, Spelling, Structure, Tables,
    TerminalId,
};
use crate::input::{Run, Skimmed, Trail};
use crate::lexer::{Lexeme, Match, Origin, Place, Source};
use crate::machine::{Machine, NullSink, Reader, Sink};
use crate::step::Halt;

#[derive(Clone, PartialEq)]
pub(super) enum Removal {
    Tokens(usize),
    /// These bytes, however they would be lexed. A comment may hold half a string.
    Text(Range<usize>),
    /// What [`resync::resume`] skips, which is at most so many tokens. That also invents some.
    Resync(usize),
}

#[derive(Clone)]
pub(super) struct Edit {
    /// How many tokens come before it, since the last repair.
    pub(super) position: usize,
    pub(super) removal: Removal,
    /// One that stands for a misspelt word has the span of that word.
    pub(super) inserted: Vec<Lexeme>,
    /// Whether those start something, and so belong to the token after them.
    pub(super) is_opening: bool,
    /// What the removed text should have been, if it is nearly a token.
    pub(super) correction: Option<Rc<str>>,
}

impl Edit {
    pub(super) fn removing(position: usize, removal: Removal) -> Self {
        Self { position, removal, inserted: Vec::new(), is_opening: false, correction: None }
    }

    /// Makes it where the reader is. It has been tried there.
    pub(super) fn apply(
        &self,
        reader: &mut Reader<'_>,
        structure: &Structure,
        sink: &mut dyn Sink,
    ) {
        let before = reader.source.place.clone();
        match &self.removal {
            Removal::Text(_) => {
                let mut sink = Relexed { source: reader.source.clone(), sink };
                self.removal.apply(reader, structure, &mut sink)
            }
            _ => self.removal.apply(reader, structure, sink),
        };
        if matches!(self.removal, Removal::Tokens(_)) {
            undo_modes(&mut reader.source.place, &before);
        }
        for &token in &self.inserted {
            _ = insert(reader, structure, token, sink);
        }
    }
}

impl Removal {
    /// Returns whether it could be done.
    fn apply(&self, reader: &mut Reader<'_>, structure: &Structure, sink: &mut dyn Sink) -> bool {
        match self {
            Self::Tokens(count) => {
                for _ in 0..*count {
                    let token = reader.token(sink).skipped();
                    sink.read(token);
                    reader.source.amend(token);
                }
            }
            Self::Text(span) => reader.skip_text(span.clone(), sink),
            Self::Resync(limit) => return resync::resume(reader, structure, *limit, sink),
        }
        true
    }
}

/// A token that is removed neither enters a mode nor leaves one. The end of the text leaves them all for good.
pub(super) fn undo_modes(place: &mut Place, before: &Place) {
    if place.unclosed_modes().is_empty() {
        place.restore_modes(before);
    }
}

fn insert(
    reader: &mut Reader<'_>,
    structure: &Structure,
    token: Lexeme,
    sink: &mut dyn Sink,
) -> Result<(), Halt> {
    let tables = reader.machine.tables;
    let place = &mut reader.source.place;
    let changes_mode = |pattern: &Pattern| {
        pattern.terminal == token.terminal && pattern.mode_change != ModeChange::Stay
    };
    if tables.lexer.patterns.iter().any(changes_mode)
        && let Some((_, change)) = spell(tables, structure, place.mode, token.terminal)
    {
        _ = place.change_mode(change, token.span());
    }
    reader.source.amend(token);
    reader.offer(token, sink)
}

/// Passes on a text that is removed as the tokens in it, so that a tree has their kinds.
struct Relexed<'a, 'input> {
    source: Source<'input>,
    sink: &'a mut dyn Sink,
}

impl Sink for Relexed<'_, '_> {
    fn read(&mut self, lexeme: Lexeme) {
        if lexeme.origin != Origin::Skipped {
            return self.sink.read(lexeme);
        }
        let mut source = self.source.moved_to(self.source.text().part(0..lexeme.end));
        let mut start = lexeme.start;
        while start < lexeme.end {
            let Match { outcome, end } =
                source.matcher.token(source.place.mode, start, &mut |_| true);
            let (terminal, change) = outcome.unwrap_or((TerminalId::INVALID, ModeChange::Stay));
            _ = source.place.change_mode(change, start..end);
            self.sink.read(Lexeme::new(terminal, start..end).skipped());
            start = end;
        }
    }
}

/// A parse that runs no action, and notes what is needed to rank edits.
#[derive(Clone)]
pub(super) struct DryRun<'input> {
    pub(super) reader: Reader<'input>,
    pub(super) notes: Notes,
    pub(super) indentation: Indentation,
}

#[derive(Clone)]
pub(super) struct Notes {
    pub(super) structure: &'static Structure,
    /// How many tokens of the input have been offered.
    pub(super) position: usize,
    /// By frame, as far as it is known: the distance of it and all below.
    distances: Vec<usize>,
    /// The start of the last token consumed.
    last_token: usize,
    pub(super) actions: FallibleActions,
    pub(super) has_separator: bool,
    /// How many tokens were skipped or invented.
    pub(super) edited: usize,
}

/// The `=>?` actions that would have run.
#[derive(Clone, Copy, Default)]
pub(super) struct FallibleActions {
    /// The position at the last of them, and at the last that covers more than one token.
    pub(super) last: usize,
    pub(super) last_long: usize,
    /// A hash of which they are, and where.
    pub(super) hash: usize,
}

impl<'input> DryRun<'input> {
    pub(super) fn new(reader: Reader<'input>, structure: &'static Structure) -> Self {
        let notes = Notes {
            structure,
            position: 0,
            distances: Vec::new(),
            last_token: 0,
            actions: FallibleActions::default(),
            has_separator: false,
            edited: 0,
        };
        Self { indentation: Indentation::new(reader.source.place.offset == 0), reader, notes }
    }

    /// The run of a trail at a position, before which all tokens fit.
    pub(super) fn at(trail: &Trail<Self>, position: usize) -> Self {
        let mut run = trail.before(position).run;
        run.pass(position - run.notes.position);
        run
    }

    /// It grows with each lexeme.
    pub(super) fn offset(&self) -> usize {
        self.reader.source.place.offset
    }

    pub(super) fn peek(&self) -> Lexeme {
        self.reader.clone().token(&mut NullSink)
    }

    /// Whether the next token is refused, as far as that is quick to tell without a copy of the machine.
    pub(super) fn surely_refuses_next(&self) -> bool {
        let Reader { machine, source } = &self.reader;
        if machine.tables.lexer.is_contextual {
            return false;
        }
        let mut source = source.clone();
        loop {
            let next = source.next(&mut |_| true).terminal;
            if !machine.tables.is_trivia(next) {
                return machine.refuses(next);
            }
        }
    }

    /// The fewest tokens that would end the sentence.
    pub(super) fn distance(&mut self) -> usize {
        self.reader.machine.distance(self.notes.structure, &mut self.notes.distances)
    }

    /// Takes the next token, and returns it whether or not it fits.
    pub(super) fn step(&mut self) -> Result<Lexeme, (Halt, Lexeme)> {
        let token = self.reader.token(&mut NullSink);
        let before = self.distance();
        let position = self.notes.position;
        self.notes.position += 1;
        self.reader.offer(token, &mut self.notes).map_err(|halt| (halt, token))?;
        let distances = Distances { before, after: self.distance() };
        self.indentation.token(self.reader.source.text().bytes, token.span(), position, distances);
        Ok(token)
    }

    /// Takes the tokens up to an offset, and returns whether they fit.
    pub(super) fn go_to(&mut self, offset: usize) -> bool {
        while self.offset() < offset {
            if self.step().is_err() {
                return false;
            }
        }
        true
    }

    /// Offers so many tokens, whether or not they fit.
    pub(super) fn pass(&mut self, count: usize) {
        for _ in 0..count {
            _ = self.step();
        }
    }

    pub(super) fn remove(&mut self, removal: &Removal) -> bool {
        removal.apply(&mut self.reader, self.notes.structure, &mut self.notes)
    }

    /// Returns whether the token fits.
    pub(super) fn insert(&mut self, token: Lexeme) -> bool {
        self.notes.has_separator = false;
        let fits = insert(&mut self.reader, self.notes.structure, token, &mut self.notes).is_ok();
        let distance = self.distance();
        self.indentation.invented_token(distance);
        fits
    }

    /// The next terminal on a short way to the end. Where any value will do, it is the first pattern, which is most often a name.
    pub(super) fn closer(&mut self) -> Option<TerminalId> {
        let tables = self.reader.machine.tables;
        let closer = self.reader.machine.closer(self.notes.structure);
        let is_pattern =
            |terminal: TerminalId| tables.terminals[terminal].spelling == Spelling::Pattern;
        let distance_after = |terminal| {
            let mut run = self.clone();
            run.insert(Lexeme::invented(terminal, 0)).then(|| run.distance())
        };
        if is_pattern(closer)
            && let Some(first) = tables.tokens().find(|&terminal| is_pattern(terminal))
            && (first == closer || distance_after(first) == distance_after(closer))
        {
            return Some(first);
        }
        (closer != TerminalId::END).then_some(closer)
    }
}

impl<'input> Run<'input> for DryRun<'input> {
    fn reader(&mut self) -> &mut Reader<'input> {
        &mut self.reader
    }

    fn skim(&mut self, count: usize) -> Skimmed {
        let distance = self.distance();
        let Self { reader, notes, indentation } = self;
        let text = reader.source.text().bytes;
        let tables = reader.machine.tables;
        reader.skim(count, &mut Survey { tables, text, notes, indentation, distance })
    }

    fn take_one(&mut self) -> bool {
        self.step().is_ok()
    }
}

/// Does in a skim what [`DryRun::step`] does for each token.
struct Survey<'a> {
    tables: &'static Tables,
    text: &'a [u8],
    notes: &'a mut Notes,
    indentation: &'a mut Indentation,
    /// The distance before the token that was read last.
    distance: usize,
}

impl Sink for Survey<'_> {
    #[inline(always)]
    fn read(&mut self, lexeme: Lexeme) {
        self.notes.position += usize::from(!self.tables.is_trivia(lexeme.terminal));
    }

    #[inline(always)]
    fn settle(&mut self, machine: &Machine, token: Lexeme) {
        let after = machine.distance(self.notes.structure, &mut self.notes.distances);
        let distances = Distances { before: core::mem::replace(&mut self.distance, after), after };
        self.indentation.token(self.text, token.span(), self.notes.position - 1, distances);
    }

    #[inline(always)]
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        if cell.tries() {
            return self.notes.perform(tables, cell, lookahead, depth);
        }
        if cell.shifts() {
            self.notes.shift(lookahead);
        }
        Ok(())
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize) {
        self.notes.leave(depth);
    }
}

impl Sink for Notes {
    fn read(&mut self, lexeme: Lexeme) {
        self.edited += usize::from(lexeme.origin != Origin::Read);
    }

    fn shift(&mut self, token: Lexeme) {
        self.last_token = token.start;
    }

    fn reduce(&mut self, shape: ShapeId, _action: Option<ActionId>) {
        self.has_separator |= self.structure.shapes[shape].recovery == Recovery::Separator;
    }

    fn try_reduce(&mut self, shape: ShapeId, action: ActionId, _depth: usize) -> Result<(), Halt> {
        let Shape { is_fallible, is_one_token, .. } = self.structure.shapes[shape];
        if !is_fallible {
            self.reduce(shape, Some(action));
            return Ok(());
        }
        let token = is_one_token.then_some(self.last_token);
        let actions = &mut self.actions;
        actions.last = self.position;
        actions.last_long = if token.is_some() { actions.last_long } else { self.position };
        for part in [usize::from(shape.0), token.unwrap_or(usize::MAX)] {
            actions.hash =
                (actions.hash.rotate_left(5) ^ part).wrapping_mul(0x9E37_79B9).wrapping_add(1);
        }
        Ok(())
    }

    fn leave(&mut self, depth: usize) {
        self.distances.truncate(depth.saturating_sub(1));
    }
}
