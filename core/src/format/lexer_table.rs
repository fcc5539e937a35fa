//! The lexer's DFA, which runs on classes of characters.

use super::index::*;
use super::packed::{Packed, word};
use super::{Bytes, List};

#[derive(Clone, Debug, Default)]
pub struct LexerTable {
    pub patterns: List<Pattern>,
    /// The start state of each mode.
    pub starts: List<DfaState>,
    /// The class of each ASCII character.
    pub ascii: Packed<ClassId>,
    /// For the other characters, sorted: a range's first character, shifted
    /// left by `CLASS_BITS`, and its class.
    pub wide: List<u32>,
    /// If `wide` is long: for each `PAGE` characters below U+10000, where their
    /// classes start in `paged`, in pages. Equal pages are stored once.
    pub pages: Packed<u16>,
    pub paged: Packed<ClassId>,
    pub class_count: u16,
    /// By state, then class. Each is one byte if every state fits in one, and else a word.
    pub transitions: Bytes,
    /// By state, if some token has `#[prefer]`: the state to go on in once such a token has
    /// matched there. From it, only preferred tokens and skips can match.
    pub narrowed: Packed<DfaState>,
    /// By state: where its two lists in `candidates` start.
    pub candidate_starts: List<u32>,
    /// The patterns that can win, best first, and those that match in vain. `None` ends each list.
    pub candidates: Packed<Option<PatternId>>,
    /// By state: the string-like pattern that it is inside of.
    pub inside: Packed<Option<PatternId>>,
    /// If some pattern is contextual: by state, the terminals that can match there or after more text.
    pub ahead: List<TerminalMask>,
    /// And by row of the parser, the terminals that it may accept.
    pub possible: List<TerminalMask>,
    /// By test, then class, and last for the end of the text: 1 if a match may stand before that.
    pub tests: Bytes,
    /// By ASCII character: 1 if a skip of the mode `main` can start with it.
    pub starts_skip: Bytes,
    /// The terminals whose patterns spell out U+FEFF. Only they can take a byte-order mark.
    pub naming_byte_order_mark: List<TerminalId>,
    /// Whether it reads bytes, each as the character with its number.
    pub is_bytes: bool,
    /// Whether any pattern is contextual.
    pub is_contextual: bool,
    /// Whether a token depends on its offset alone: not on the parser, a mode or indentation.
    pub is_stateless: bool,
    /// Whether the DFA can read on without bound, and then fall back to a shorter match.
    pub overshoots: bool,
    pub layout: Option<Layout>,
}

/// A set that holds all the terminals that were put in, and maybe others: they share 32 bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct TerminalMask(pub u32);

impl TerminalMask {
    pub const ALL: Self = Self(u32::MAX);

    #[inline]
    pub fn of(terminals: impl IntoIterator<Item = TerminalId>) -> Self {
        Self(terminals.into_iter().fold(0, |bits, terminal| bits | 1 << (terminal.0 % 32)))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// The tokens of `#[lines]` or `#[indentation]`.
#[derive(Clone, Debug)]
pub struct Layout {
    pub newline: TerminalId,
    /// `#[lines]` has neither of these two.
    pub indent: Option<TerminalId>,
    pub dedent: Option<TerminalId>,
    /// The trivia of indentation, and of line ends that do not count.
    pub blank: TerminalId,
    /// By terminal: how many brackets it opens, as an `i8`.
    pub opened: Bytes,
}

/// What the lexer's code gives: a number, and how far it read. The number is
/// that of a terminal, or that of a pattern plus [`UNSETTLED`], or [`RETRY`].
pub type Found = (u16, usize);
/// The pattern matches, but it has a callback, changes the mode, or counts only if the parser accepts it.
pub const UNSETTLED: u16 = 1 << 14;
/// The table must read this token from its start.
pub const RETRY: u16 = u16::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub terminal: TerminalId,
    /// Whether it is a candidate only where the parser accepts it.
    pub contextual: bool,
    /// Whether it wins over longer tokens.
    pub is_preferred: bool,
    pub mode_change: ModeChange,
    pub scanner: Option<ScannerId>,
    /// What must hold of the next character.
    pub test: Option<TestId>,
    /// If it is in a keyword table: the one other pattern that matches its text.
    pub carrier: Option<PatternId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    Stay,
    Push(ModeId),
    Pop,
}

impl LexerTable {
    pub const CLASS_BITS: u32 = 11;
    pub const PAGE: usize = 64;
    /// Up to so many states, a transition is one byte.
    pub const FEW_STATES: usize = 256;

    /// The first character and the class of an entry of `wide`.
    #[inline]
    pub fn split_range(range: u32) -> (u32, ClassId) {
        (range >> Self::CLASS_BITS, ClassId((range % (1 << Self::CLASS_BITS)) as u16))
    }

    /// The class of a character beyond ASCII, by a list like `wide`.
    #[inline]
    pub fn search_class(wide: &[u32], code_point: u32) -> ClassId {
        let after = wide.partition_point(|range| range >> Self::CLASS_BITS <= code_point);
        Self::split_range(wide[after - 1]).1
    }

    #[inline]
    fn wide_class(&self, code_point: u32) -> ClassId {
        let page = code_point as usize / Self::PAGE;
        let within = code_point as usize % Self::PAGE;
        if page < self.pages.len() {
            self.paged.get(usize::from(self.pages.get(page)) * Self::PAGE + within)
        } else {
            Self::search_class(&self.wide, code_point)
        }
    }

    /// The class and the length of the character beyond ASCII at an offset.
    #[inline]
    pub fn wide_class_at(&self, bytes: &[u8], offset: usize) -> (ClassId, usize) {
        let bits = |index: usize, mask: u8| u32::from(bytes[offset + index] & mask);
        let more = |high: u32, index| high << 6 | bits(index, 0x3F);
        match bytes[offset] {
            byte if self.is_bytes => (self.wide_class(byte.into()), 1),
            ..0xE0 => (self.wide_class(more(bits(0, 0x1F), 1)), 2),
            0xE0..0xF0 => (self.wide_class(more(more(bits(0, 0x0F), 1), 2)), 3),
            0xF0.. => (self.wide_class(more(more(more(bits(0, 0x07), 1), 2), 3)), 4),
        }
    }

    /// Whether any pattern enters or leaves a mode.
    pub fn has_modes(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.mode_change != ModeChange::Stay)
    }

    #[inline]
    pub fn state_count(&self) -> usize {
        self.candidate_starts.len()
    }

    #[inline]
    pub fn class(&self, character: char) -> ClassId {
        if character <= '\x7f' {
            ClassId(word(&self.ascii.0, character as usize))
        } else {
            self.wide_class(character.into())
        }
    }

    pub fn step(&self, state: DfaState, character: char) -> DfaState {
        self.step_class(state, self.class(character))
    }

    /// Whether a test lets a match stand before a character, or before the end of the text.
    pub fn passes(&self, test: TestId, next: Option<char>) -> bool {
        let classes = usize::from(self.class_count);
        let class = next.map_or(classes, |next| self.class(next).index());
        self.tests[test.index() * (classes + 1) + class] != 0
    }

    /// Whether more text could change what matches in a state.
    pub fn is_open(&self, state: DfaState) -> bool {
        self.successors(state).any(|next| next != DfaState::DEAD)
            || self.matches(state).any(|id| self.patterns[id].test.is_some())
    }

    /// Whether a skip may start with a byte, in the mode `main`.
    #[inline]
    pub fn may_start_skip(&self, byte: u8) -> bool {
        self.starts_skip.get(usize::from(byte)) != Some(&0)
    }

    #[inline]
    pub fn step_class(&self, state: DfaState, class: ClassId) -> DfaState {
        let index = state.0 as usize * self.class_count as usize + class.0 as usize;
        DfaState(if self.state_count() <= Self::FEW_STATES {
            self.transitions[index].into()
        } else {
            word(&self.transitions, index)
        })
    }

    /// The state after each class, dead or not.
    pub fn successors(&self, state: DfaState) -> impl Iterator<Item = DfaState> {
        (0..self.class_count).map(move |class| self.step_class(state, ClassId(class)))
    }

    /// The patterns that match in a state, best first.
    #[inline]
    pub fn matches(&self, state: DfaState) -> impl Iterator<Item = PatternId> {
        (self.candidate_starts[state] as usize..).map_while(|index| self.candidates.get(index))
    }

    /// Whether a terminal matches in a state, even if another always wins there.
    pub fn has_match(&self, state: DfaState, terminal: TerminalId) -> bool {
        let mut lists =
            (self.candidate_starts[state] as usize..).map(|index| self.candidates.get(index));
        (0..2).any(|_| {
            lists.by_ref().map_while(|id| id).any(|id| self.patterns[id].terminal == terminal)
        })
    }
}
