//! Finding out whether a growing text holds all that decides a sentence.
//!
//! The scout reads as the parser would, but runs no action, and *stalls* at a lexeme that more text
//! could change. It keeps the machine as it is there, and the DFA's state within that lexeme. So
//! the text may come a byte at a time, and each is still read only twice.
//!
//! A trial or a `#[scan]` callback cannot be kept halfway, and has to start again. Once that
//! has cost too much, the scout waits for the text to grow by a quarter each time.

use alloc::vec::Vec;

use super::{ActionCounter, Machine, Reader};
use crate::format::{DfaState, Id, Scanner, Tables, TerminalId};
use crate::lexer::{Buffer, Content, Edge, Lexeme, Place, TextSource, reachable_terminals};

/// The bytes that may be read again before the scout gets patient: so many, and so many more for each byte.
const FREE_RETRIES: usize = 1 << 16;
const RETRIES_PER_BYTE: usize = 16;

/// By state of the DFA, once it is needed: the terminals that more text could make or unmake there.
#[derive(Default)]
pub(crate) struct Outlooks(Vec<Option<Vec<TerminalId>>>);

impl Outlooks {
    fn of(&mut self, tables: &Tables, state: DfaState) -> &[TerminalId] {
        let lexer = &tables.lexer;
        self.0.resize(lexer.state_count(), None);
        self.0[state].get_or_insert_with(|| {
            let mut is_open = reachable_terminals(tables, lexer.successors(state).collect());
            let tested =
                lexer.matches(state).map(|id| lexer.patterns[id]).filter(|own| own.test.is_some());
            tested.for_each(|own| is_open[own.terminal] = true);
            TerminalId::up_to(is_open.len()).filter(|&own| is_open[own]).collect()
        })
    }
}

/// What must happen before it is worth looking again.
#[derive(Clone, Copy)]
enum Stall {
    /// The DFA, which has come to this state and offset, can match no more terminals of this interest.
    Lexeme(DfaState, usize, Interest),
    /// The text has this length.
    Length(usize),
}

/// Which terminals are worth waiting for. Each includes those before it.
#[derive(Clone, Copy, PartialEq)]
enum Interest {
    /// Trivia, and the tokens that fit.
    Useful,
    /// Those that can take the text from a token that fits.
    Rival,
    /// All, since an error quotes the whole token.
    Any,
}

pub(crate) struct Scout {
    machine: Machine,
    /// Before the first lexeme that is not settled.
    pub(crate) place: Place,
    start: usize,
    pub(crate) has_token: bool,
    stall: Stall,
    retried: usize,
}

impl Scout {
    pub(crate) fn new(machine: Machine, start: usize) -> Self {
        Self {
            machine,
            place: Place::at(start),
            start,
            has_token: false,
            stall: Stall::Length(0),
            retried: 0,
        }
    }

    /// Whether no more text could change the sentence, or its error.
    pub(crate) fn is_certain(&mut self, text: Content<'_>, outlooks: &mut Outlooks) -> bool {
        if self.is_stalled(text, outlooks) {
            return false;
        }
        let tables = self.machine.tables;
        let machine =
            core::mem::replace(&mut self.machine, Machine::in_row(tables, tables.entries[0], 0));
        let mut reader = Reader { machine, source: TextSource::new(tables, text) };
        (reader.source.place, reader.source.is_unfinished) = (self.place.clone(), true);
        let stall = self.read(&mut reader, outlooks);
        self.machine = reader.machine;
        let Some(stall) = stall else { return true };
        self.stall = stall;
        self.may_end()
            && !tables.tokens().any(|own| self.machine.accepts(own))
            && self.machine.accepts(TerminalId::END)
    }

    /// Whether a sentence could end at the place, if its rule allows.
    fn may_end(&self) -> bool {
        self.has_token && !self.place.is_nested()
    }

    fn is_stalled(&mut self, text: Content<'_>, outlooks: &mut Outlooks) -> bool {
        match self.stall {
            Stall::Length(length) => text.len() < length,
            Stall::Lexeme(mut state, offset, interest) => {
                crate::steps::count(text.len() - offset);
                let tables = self.machine.tables;
                let mut states = text.characters(offset).map(|own| {
                    state = tables.lexer.step(state, own.0);
                    state
                });
                let is_alive = states.all(|own| own != DfaState::DEAD);
                self.stall = Stall::Lexeme(state, text.len(), interest);
                is_alive && has_prospects(&mut self.machine, outlooks.of(tables, state), interest)
            }
        }
    }

    /// Takes the lexemes that are settled. Returns `None` if the sentence ends among them.
    fn read(
        &mut self,
        reader: &mut Reader<TextSource<'_>>,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let tables = reader.machine.tables;
        while !(tables.rows[reader.machine.state].is_last
            && self.may_end()
            && reader.machine.accepts(TerminalId::END))
        {
            let facts = reader.machine.facts.clone();
            (reader.source.matcher.edge, reader.source.is_starved) = (Edge::Clear, false);
            let lexeme = reader.lexeme();
            let (state, is_trivia) =
                (reader.source.matcher.state_at_end, tables.is_trivia(lexeme.terminal));
            let fits = is_trivia || reader.admits(lexeme);
            if let Some(stall) = self.stall_at(reader, lexeme, (state, fits), outlooks) {
                if reader.source.is_starved
                    && let Some((code, oracle)) =
                        reader.machine.trials.zip(reader.machine.oracle.as_mut())
                {
                    let places = core::mem::take(oracle.places());
                    *oracle = (code.new_oracle)();
                    *oracle.places() = places;
                }
                (reader.machine.facts, reader.machine.is_in_trivia) = (facts, false);
                return Some(stall);
            }
            if !is_trivia && reader.offer(lexeme, &mut ActionCounter::default()).is_err() {
                break;
            }
            (self.place, self.has_token) =
                (reader.source.place.clone(), self.has_token || !is_trivia);
        }
        None
    }

    /// `state` is that of the DFA, if it has come to the end of the text.
    fn stall_at(
        &mut self,
        Reader { machine, source }: &mut Reader<TextSource<'_>>,
        lexeme: Lexeme,
        (state, fits): (Option<DfaState>, bool),
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let (text, tables) = (source.text(), machine.tables);
        if lexeme.start == text.len() {
            return Some(self.retry(text));
        }
        let is_error = !(fits || (self.may_end() && machine.accepts(TerminalId::END)));
        let is_scan_cut = matches!(source.matcher.edge, Edge::Scanned(scan, start) if !has_scanned_all(scan, text.rest(start)));
        if source.is_starved || is_scan_cut {
            return Some(self.retry(text));
        }
        let widest = if is_error {
            Interest::Any
        } else if fits {
            Interest::Rival
        } else {
            Interest::Useful
        };
        if let Some(state) =
            state.filter(|&own| has_prospects(machine, outlooks.of(tables, own), widest))
        {
            let is_useful = has_prospects(machine, outlooks.of(tables, state), Interest::Useful);
            return Some(Stall::Lexeme(
                state,
                text.len(),
                if is_useful { Interest::Useful } else { widest },
            ));
        }
        // A message shows the whole word, be it here or where a trial has failed.
        let failures = machine.oracle.iter().flat_map(|oracle| oracle.failures());
        let mut words = failures.map(|own| Place::offset_of(own.stop)).chain([lexeme.start]);
        (is_error && words.any(|start| start + text.word_at(start).len() == text.len()))
            .then(|| self.retry(text))
    }

    fn retry(&mut self, text: Content<'_>) -> Stall {
        let unsettled = text.len() - self.place.offset;
        self.retried += unsettled;
        let is_cheap = self.retried < FREE_RETRIES + RETRIES_PER_BYTE * (text.len() - self.start);
        Stall::Length(text.len() + 1 + if is_cheap { 0 } else { unsettled / 4 })
    }
}

fn has_prospects(machine: &mut Machine, terminals: &[TerminalId], interest: Interest) -> bool {
    let tables = machine.tables;
    let is_everywhere = |terminal| {
        tables.lexer.patterns.iter().any(|own| own.terminal == terminal && !own.contextual)
    };
    terminals.iter().any(|&own| {
        interest == Interest::Any
            || tables.is_trivia(own)
            || machine.accepts(own)
            || (interest == Interest::Rival && is_everywhere(own))
    })
}

/// Whether a callback takes all of a text and then stops, whichever character comes next.
fn has_scanned_all(scan: Scanner, text: Content<'_>) -> bool {
    if scan(text.bytes, text.text) != Ok(text.len()) {
        return false;
    }
    let mut longer = if text.is_text() {
        Buffer::Text(text.text.into())
    } else {
        Buffer::Bytes(text.bytes.into())
    };
    ('a'..='\u{80}').chain('\0'..'a').all(|next| {
        longer.truncate(text.len());
        longer.push(next);
        scan(longer.content().bytes, longer.content().text) == Ok(text.len())
    })
}
