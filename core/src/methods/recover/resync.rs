//! Getting past an error that no small edit mends.
//!
//! Closing the open rules by the shortest way passes a series of places. Input
//! is skipped until it goes on from one of them, and the tokens up to that
//! place are invented.

use alloc::vec::Vec;

use crate::format::{Id, Structure, TerminalId};
use crate::lexer::Lexeme;
use crate::machine::{Machine, NullSink, Reader, Sink};

/// How many of the places are offered to the input.
const MAX_PLACES: usize = 64;
/// How many of those are tried with one token.
const MAX_TRIES: usize = 4;
/// To ask the trials about a token, the stack is copied. Each skipped token pays for so many
/// frames of that, which keeps the time linear however deep the stack is.
const FRAMES_FOR_EACH_TOKEN: usize = 256;

/// How many closers may be invented with no rule getting any nearer to its end.
const MAX_IDLE_CLOSERS: usize = 1024;

/// Tells when closers lead nowhere. A preference or an operator's level can bar the shortest way, time after time.
pub(super) struct Headway {
    least_depth: usize,
    idle: usize,
}

impl Headway {
    pub(super) fn new(machine: &Machine) -> Self {
        Self { least_depth: machine.depth(), idle: 0 }
    }

    /// Whether it is worth inventing one more closer.
    pub(super) fn goes_on(&mut self, machine: &Machine) -> bool {
        self.idle = if machine.depth() < self.least_depth { 0 } else { self.idle + 1 };
        self.least_depth = self.least_depth.min(machine.depth());
        self.idle <= MAX_IDLE_CLOSERS
    }
}

/// The machine after some closers, and the closer that comes next.
struct Place {
    machine: Machine,
    closer: TerminalId,
}

/// Skips and invents tokens until parsing can go on. Returns false if the
/// input ends first, or if that would skip more than `limit` tokens.
pub(super) fn resume(
    reader: &mut Reader<'_>,
    structure: &Structure,
    limit: usize,
    log: &mut dyn Sink,
) -> bool {
    let tables = reader.machine.tables;
    let mut places = places(reader.machine.clone(), structure);
    // By terminal: the first few places that accept it.
    let takers: Vec<Vec<usize>> = TerminalId::up_to(tables.first_trivia.index())
        .map(|terminal| {
            let accepting =
                (0..places.len()).filter(|&place| places[place].machine.accepts(terminal));
            accepting.take(MAX_TRIES).collect()
        })
        .collect();
    let takers_of =
        |terminal: TerminalId| takers.get(terminal.index()).map_or(&[][..], Vec::as_slice);

    // Each token is lexed once, and waits here until two more are known.
    let mut lookahead = reader.source.clone();
    let mut next_token = || loop {
        let lexeme = lookahead.next(&mut |terminal| !takers_of(terminal).is_empty());
        if !tables.is_trivia(lexeme.terminal) {
            break lexeme;
        }
    };
    let mut ahead = [next_token(), next_token(), next_token()];
    let mut unpaid_frames = 0_usize;
    for _ in 0..=limit {
        if ahead[0].terminal == TerminalId::END {
            break;
        }
        let terminals = ahead.map(|lexeme| lexeme.terminal);
        // Text that is no token is an error of its own.
        let known = if terminals[2] == TerminalId::INVALID { &terminals[..2] } else { &terminals };
        let mut candidates = takers_of(terminals[0]).iter();
        unpaid_frames = unpaid_frames.saturating_sub(FRAMES_FOR_EACH_TOKEN);
        if unpaid_frames == 0
            && let Some(&place) =
                candidates.find(|&&place| places[place].machine.accepts_all(known))
        {
            if !tables.has_trials() || is_sound(reader.clone(), &places[..place]) {
                for place in &places[..place] {
                    let _ = reader.offer(Lexeme::invented(place.closer, ahead[0].start), log);
                }
                return true;
            }
            unpaid_frames = reader.machine.depth();
        }
        loop {
            let lexeme = reader.source.next(&mut |terminal| !takers_of(terminal).is_empty());
            if !tables.is_trivia(lexeme.terminal) {
                break log.read(lexeme.skipped());
            }
            log.read(lexeme);
        }
        ahead = [ahead[1], ahead[2], next_token()];
    }
    false
}

/// Whether the next token fits after some closers, by the true answers of the trials.
fn is_sound(mut reader: Reader<'_>, closed: &[Place]) -> bool {
    closed
        .iter()
        .all(|place| reader.offer(Lexeme::invented(place.closer, 0), &mut NullSink).is_ok())
        && reader.take(1, &mut NullSink).is_none()
}

fn places(mut machine: Machine, structure: &Structure) -> Vec<Place> {
    let mut places = Vec::new();
    while places.len() < MAX_PLACES {
        let closer = machine.closer(structure);
        places.push(Place { machine: machine.clone(), closer });
        if machine.assume(closer).is_err() {
            break;
        }
    }
    places
}

/// Skips the rest of the input and closes every open rule. Returns false if some stay open.
pub(super) fn finish(reader: &mut Reader<'_>, structure: &Structure, log: &mut dyn Sink) -> bool {
    let end = loop {
        match reader.token(log) {
            end if end.terminal == TerminalId::END => break end,
            token => log.read(token.skipped()),
        }
    };
    reader.machine.max_depth = usize::MAX;
    let mut headway = Headway::new(&reader.machine);
    // The shortest way may be too long.
    for _ in 0..1024 + 64 * reader.machine.depth() {
        let closer = reader.machine.closer(structure);
        if closer == TerminalId::END
            || !headway.goes_on(&reader.machine)
            || reader.offer(Lexeme::invented(closer, end.start), log).is_err()
        {
            break;
        }
    }
    log.read(end);
    reader.machine.closer(structure) == TerminalId::END
}
