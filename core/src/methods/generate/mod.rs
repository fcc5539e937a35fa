//! Random sentences, by a walk of the machine itself.
//!
//! Each step picks a terminal that the machine accepts, so preferences,
//! operators and contexts hold by construction. Past a size, it picks the
//! closers that recovery uses.

mod promises;
mod spell;

use alloc::vec::Vec;
use core::fmt;

use promises::Promises;
use spell::Speller;

use crate::format::{ModeId, Structure, Terminal, TerminalId};
use crate::lexer::{Buffer, Content, Lexeme, Source};
use crate::machine::{Machine, NullSink, Reader};
use crate::probe::Fact;
use crate::step::Halt;

/// The most tokens that are picked freely, before the rest only closes rules.
const MAX_FREE_TOKENS: usize = 200;
const OUTERMOST_DEPTH: usize = 2;
const MAX_TOKENS: usize = 10_000;
const SENTENCE_ATTEMPTS: usize = 40;
const TOKEN_ATTEMPTS: usize = 12;

/// No sentence was found.
///
/// ```
/// foretoken::grammar! {
///     #[allow(stolen_text)]
///     struct Glued;
///     token NAME = r"[a-z]+";
///     pub two = NAME NAME;
/// }
///
/// assert_eq!(
///     Glued.two().try_generate(0).unwrap_err().to_string(),
///     "no text for NAME lexes back as that token where it must stand",
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GenerateError(Option<Terminal>);

impl fmt::Display for GenerateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(terminal) => {
                write!(f, "no text for {terminal} lexes back as that token where it must stand")
            }
            None => write!(f, "found no sentence within {MAX_TOKENS} tokens and the depth limit"),
        }
    }
}

impl core::error::Error for GenerateError {}

/// SplitMix64, so that a seed means the same on every platform.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        #[expect(clippy::cast_possible_truncation, reason = "it is less than `bound`")]
        let number = ((mixed ^ (mixed >> 31)) % bound as u64) as usize;
        number
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.below(choices.len())])
    }
}

/// The bytes of a sentence of the machine's entry rule.
pub(crate) fn generate(
    machine: &Machine,
    structure: &'static Structure,
    seed: u64,
) -> Result<Vec<u8>, GenerateError> {
    let speller = Speller::new(machine.tables, structure);
    let mut writer = Writer { structure, speller, random: Random(seed) };
    let mut failure = GenerateError(None);
    for attempt in 0..SENTENCE_ATTEMPTS {
        // A grammar that is hard to write for gets shorter tries, and at last its shortest sentence.
        let size = 1 + writer.random.below((MAX_FREE_TOKENS >> (attempt / 4)).max(2));
        let size = if attempt + 1 == SENTENCE_ATTEMPTS { 0 } else { size };
        // A trial may read the text as other contextual tokens than the parser, and then keeps no promise.
        match writer.sentence(machine, size, attempt % 4 < 3) {
            Ok(text) => return Ok(text.into_bytes()),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

struct Writer {
    structure: &'static Structure,
    speller: Speller,
    random: Random,
}

/// A sentence so far.
struct Draft {
    text: Buffer,
    /// The place before the last token, which the next one could run into.
    reader: Reader<'static>,
    last: Option<Lexeme>,
    /// The place after the last token.
    machine: Machine,
    mode: ModeId,
    /// The INDENT or DEDENTs since the last token, which the next one's indentation will stand for.
    unwritten: Vec<(TerminalId, Vec<Fact>)>,
    /// How many blocks of `#[indentation]` are open.
    blocks: usize,
}

impl Writer {
    fn sentence(
        &mut self,
        start: &Machine,
        size: usize,
        keeps_promises: bool,
    ) -> Result<Buffer, GenerateError> {
        let tables = start.tables;
        let mut promises = Promises::default();
        let mut machine = start.clone();
        // The text that its trials would read is not written yet.
        machine.runner = None;
        let reader = Reader {
            machine: machine.clone(),
            source: Source::new(&start.runtime.lexer, Content::default()),
        };
        let mut draft = Draft {
            text: Buffer::new(!tables.lexer.is_bytes),
            reader,
            last: None,
            machine,
            mode: ModeId::MAIN,
            unwritten: Vec::new(),
            blocks: 0,
        };
        // Without a pull to the end, one rule with many operators takes the whole size.
        let pull = self.random.below(70);
        let mut meant = Vec::new();
        // Predicates can bar the shortest way to the end, time after time.
        let has_trials = tables.has_trials();
        while meant.len() < if has_trials { 3 * size + MAX_FREE_TOKENS } else { MAX_TOKENS } {
            let closer = draft.machine.closer(self.structure);
            // Closing one of the outermost rules would end the sentence short.
            let is_outermost =
                closer == TerminalId::END || draft.machine.depth() <= OUTERMOST_DEPTH;
            let is_free = |&terminal: &TerminalId| {
                !(is_outermost && terminal == closer) && draft.machine.accepts_as_itself(terminal)
            };
            let free: Vec<TerminalId> = tables.tokens().filter(is_free).collect();
            let odds = match closer {
                TerminalId::END => 2,
                _ if is_outermost => 1 + pull / 4,
                _ => pull,
            };
            let closes = meant.len() >= size || self.random.below(100) < odds;
            let picked = if closes { closer } else { self.random.pick(&free).unwrap_or(closer) };
            let mut choices = Vec::from([picked, closer]);
            if has_trials {
                choices.push(closer);
                for _ in 0..TOKEN_ATTEMPTS {
                    choices.extend(self.random.pick(&free));
                }
            }
            let take = |&terminal| {
                let (facts, after) =
                    promises.after(&draft.machine, terminal, keeps_promises, &mut self.random)?;
                (terminal == TerminalId::END || self.append(&mut draft, terminal, &facts))
                    .then_some((terminal, after))
            };
            let terminal;
            (terminal, promises) = match choices.iter().find_map(take) {
                Some((TerminalId::END, _)) => return confirm(start, draft.text, &meant),
                Some(taken) => taken,
                None => return Err(GenerateError(Some(tables.terminal(closer)))),
            };
            meant.push(terminal);
        }
        Err(GenerateError(None))
    }

    /// Adds a text for `terminal`, if one lexes back and leaves the last token whole.
    fn append(&mut self, draft: &mut Draft, terminal: TerminalId, facts: &[Fact]) -> bool {
        let length = draft.text.len();
        let layout = draft.machine.tables.lexer.layout.as_ref();
        let starts_line = layout
            .is_some_and(|layout| draft.last.is_none_or(|last| last.terminal == layout.newline));
        if let Some(layout) = layout {
            if [layout.indent, layout.dedent].contains(&Some(terminal)) {
                let opens = Some(terminal) == layout.indent;
                return starts_line && draft.change_block(terminal, opens, facts);
            }
            if starts_line && terminal == layout.newline && layout.indent.is_none() {
                return draft.add_blank_line(terminal, facts);
            }
        }
        for attempt in 0..TOKEN_ATTEMPTS {
            draft.text.truncate(length);
            match attempt % 3 {
                _ if starts_line => (0..2 * draft.blocks).for_each(|_| draft.text.push(' ')),
                _ if draft.last.is_none()
                    || (attempt == 0
                        && layout.is_some_and(|layout| layout.newline == terminal)) => {}
                0 => draft.text.push(' '),
                1 => {}
                _ => self.speller.trivia(draft.mode, &mut self.random, &mut draft.text),
            }
            let start = draft.text.len();
            if self.speller.token(draft.mode, terminal, &mut self.random, &mut draft.text)
                && draft.take(Lexeme::new(terminal, start..draft.text.len()), facts)
            {
                return true;
            }
        }
        draft.text.truncate(length);
        false
    }
}

impl Draft {
    /// Takes an INDENT or a DEDENT, unless the line already has the other.
    fn change_block(&mut self, terminal: TerminalId, opens: bool, facts: &[Fact]) -> bool {
        let fits = if opens {
            self.unwritten.is_empty()
        } else {
            self.blocks > 0 && self.unwritten.iter().all(|&(earlier, _)| earlier == terminal)
        };
        if !fits || !self.defer(terminal, facts) {
            return false;
        }
        self.blocks = if opens { self.blocks + 1 } else { self.blocks - 1 };
        true
    }

    /// Takes the NEWLINE of a blank line, under `#[lines]`.
    fn add_blank_line(&mut self, newline: TerminalId, facts: &[Fact]) -> bool {
        let fits = self.defer(newline, facts);
        if fits {
            self.text.push('\n');
        }
        fits
    }

    /// Takes a token that the lexer gives only once another has been written after it.
    fn defer(&mut self, terminal: TerminalId, facts: &[Fact]) -> bool {
        let mut machine = self.machine.clone();
        machine.facts = facts.to_vec();
        if machine.assume(terminal).is_err() {
            return false;
        }
        self.unwritten.push((terminal, facts.to_vec()));
        self.machine = machine;
        true
    }

    /// Moves on if the text ends with the last token, trivia and `token`.
    fn take(&mut self, token: Lexeme, facts: &[Fact]) -> bool {
        let sink = &mut NullSink;
        let mut reader = Reader {
            machine: self.reader.machine.clone(),
            source: self.reader.source.moved_to(self.text.content()),
        };
        if let Some(last) = self.last
            && (reader.token(sink) != last || reader.offer(last, sink).is_err())
        {
            return false;
        }
        for (terminal, facts) in &self.unwritten {
            reader.machine.facts.clone_from(facts);
            let found = reader.token(sink);
            if found.terminal != *terminal || reader.offer(found, sink).is_err() {
                return false;
            }
        }
        reader.machine.facts = facts.to_vec();
        let before = Reader {
            machine: reader.machine.clone(),
            source: reader.source.moved_to(Content::default()),
        };
        if reader.token(sink) != token || reader.offer(token, sink).is_err() {
            return false;
        }
        self.reader = before;
        self.last = Some(token);
        self.mode = reader.source.place.mode;
        self.machine = reader.machine;
        self.unwritten.clear();
        true
    }
}

/// Later text can still change how an early token lexes, so all is read once more.
fn confirm(start: &Machine, text: Buffer, meant: &[TerminalId]) -> Result<Buffer, GenerateError> {
    let sink = &mut NullSink;
    // A clone would share what its trials have noted of an earlier text.
    let machine = Machine::new(start.runtime, start.entry, start.max_depth);
    let mut reader = Reader { machine, source: Source::new(&start.runtime.lexer, text.content()) };
    for &terminal in meant.iter().chain([&TerminalId::END]) {
        let token = reader.token(sink);
        if token.terminal != terminal
            || reader.offer(token, sink).is_err_and(|halt| halt != Halt::Accepted)
        {
            return Err(GenerateError(Some(start.tables.terminal(terminal))));
        }
    }
    Ok(text)
}
