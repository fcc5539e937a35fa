//! The tokens of `#[lines]` and `#[indentation]`.
//!
//! Under both, a line end after a token is a NEWLINE, and so is the end of the text after one.
//! They differ in what comes before a line's first token. `#[indentation]` follows Python:
//!
//! ```text
//! if a:⏎          if a : NEWLINE
//!     b⏎          INDENT b NEWLINE DEDENT
//! # note⏎
//! c               c NEWLINE
//! ```
//!
//! At the start of a line, the lexer first looks past all trivia for the next token,
//! and measures how deep that is indented. Each DEDENT then comes at once, so a block
//! does not take in the comments after it. An INDENT comes just before the token. Both
//! are empty, and so is the NEWLINE that the end of the text stands for.
//!
//! Under `#[lines]`, a blank line is one more NEWLINE, unless no token comes after it. So
//! there the lexer looks past all trivia only when it meets a blank line.

use core::cmp::Ordering;

use super::code::Exact;
use super::place::{Indent, Leading, Nesting, Phase, Width};
use super::scan::{contains, skip_while};
use super::{Accepts, LexError, Lexeme, Source};
use crate::format::{Layout, ModeId, RowId, TerminalId};
use crate::text::is_line_end;

const TAB_STOP: usize = 8;
const FORM_FEED: u8 = 0x0C;
/// Tabs, line ends, form feeds and spaces, as ranges of bytes.
const BLANKS: [(u8, u8); 3] = [(b'\t', b'\n'), (FORM_FEED, b'\r'), (b' ', b' ')];

/// The code of this module. It gives the next lexeme, unless that is up to the patterns.
#[derive(Clone, Copy)]
pub struct LayoutCode(pub(super) fn(&mut Source<'_>, &Layout, Accepts<'_>) -> Option<Lexeme>);

/// The one value of `LayoutCode`.
pub const LAYOUT: LayoutCode =
    LayoutCode(|source, layout, accepts| source.layout_lexeme(layout, accepts));

fn is_blank(byte: u8) -> bool {
    contains(&BLANKS, byte)
}

impl Source<'_> {
    /// Whether the next lexeme is one that the patterns find.
    #[inline(always)]
    pub(crate) fn is_within_line(&self) -> bool {
        let next = self.text().bytes.get(self.place.offset);
        self.place.phase == Phase::Within && next.is_some_and(|&byte| !is_line_end(byte))
    }

    /// Whether nothing but trivia is left, so that the lexemes to come only close what is open.
    pub(crate) fn is_closing(&self) -> bool {
        self.place.leading().map_or(self.place.offset, |leading| leading.end) == self.text().len()
    }

    fn layout_lexeme(&mut self, layout: &Layout, accepts: Accepts<'_>) -> Option<Lexeme> {
        let leading = match (self.place.phase, layout.indent) {
            (Phase::Within | Phase::Ended, _) => None,
            (_, None) => self.blank_line_or_trivia(layout, accepts),
            (phase, Some(_)) => {
                if phase == Phase::Start {
                    self.start_line(layout, accepts);
                }
                self.before_line(layout)
            }
        };
        leading.or_else(|| self.line_end(layout))
    }

    /// Under `#[lines]`: the next lexeme of a line that has had no token yet, unless that is a token.
    fn blank_line_or_trivia(&mut self, layout: &Layout, accepts: Accepts<'_>) -> Option<Lexeme> {
        let length = line_end_length(&self.text().bytes[self.place.offset..]);
        if length > 0 && self.place.mode == ModeId::MAIN {
            let is_last = !self.has_token_ahead(layout, accepts) && !self.is_unfinished;
            return Some(self.advance(if is_last { layout.blank } else { layout.newline }, length));
        }
        if self.place.offset == self.text().len() {
            return None;
        }
        let start = self.place.clone();
        let trivia = self.leading_trivia(layout, accepts);
        if trivia.is_none() {
            self.place = start;
            self.place.phase = Phase::Within;
        }
        trivia
    }

    /// Whether anything but trivia is left. One search serves a whole run of blank lines.
    fn has_token_ahead(&mut self, layout: &Layout, accepts: Accepts<'_>) -> bool {
        let mut end = self.place.nesting().leading.end;
        if end <= self.place.offset {
            let start = self.place.clone();
            while let Some(trivia) = self.leading_trivia(layout, accepts) {
                end = trivia.end;
            }
            self.place = start;
            self.place.nesting().leading.end = end;
        }
        self.place.phase = Phase::Leading;
        self.is_starved |= end == self.text().len();
        end < self.text().len()
    }

    /// Counts the brackets of a lexeme that the patterns found, or cuts a skip at the end of its line.
    #[inline(always)]
    pub(crate) fn track(&mut self, layout: &Layout, mut lexeme: Lexeme) -> Lexeme {
        if lexeme.terminal < self.tables.first_trivia {
            let opened = layout.opened[lexeme.terminal].cast_signed();
            self.place.brackets = self.place.brackets.saturating_add_signed(opened.into());
        } else if self.counts_lines()
            && let Some((first, _)) = self.line_ends_in(lexeme)
        {
            lexeme.end = first;
            self.place.offset = first;
        }
        lexeme
    }

    #[inline]
    fn counts_lines(&self) -> bool {
        self.place.brackets == 0 && !self.place.is_nested()
    }

    /// The first and the last line end among the blanks that some trivia ends with. One
    /// inside a comment does not count, nor one that a skip like `"\\\n"` escapes.
    fn line_ends_in(&self, trivia: Lexeme) -> Option<(usize, usize)> {
        let bytes = &self.text().bytes[trivia.span()];
        let mut solid = bytes.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1);
        if bytes[..solid].trim_ascii_start() == b"\\" {
            solid += line_end_length(&bytes[solid..]);
        }
        let first = bytes[solid..].iter().position(|&byte| is_line_end(byte))?;
        let last = bytes.iter().rposition(|&byte| is_line_end(byte))?;
        self.tables
            .is_trivia(trivia.terminal)
            .then_some((trivia.start + solid + first, trivia.start + last))
    }

    /// Finds the line's first token, and plans what comes before it.
    fn start_line(&mut self, layout: &Layout, accepts: Accepts<'_>) {
        let start = self.place.clone();
        let mut line = self.place.offset;
        let mut end = line;
        while let Some(trivia) = self.leading_trivia(layout, accepts) {
            let ends = self.line_ends_in(trivia).filter(|_| !self.place.is_nested());
            line = ends.map_or(line, |(_, last)| last + 1);
            end = trivia.end;
        }
        self.place = start;
        self.is_starved |= end == self.text().len();
        let is_end = end == self.text().len() && !self.is_unfinished;
        let width = if is_end { Width::default() } else { measure(&self.text().bytes[line..end]) };
        let nesting = self.place.nesting();
        let (dedents, last) = nesting.indent(width);
        nesting.leading = Leading { dedents, end, last };
        self.place.phase = Phase::Leading;
    }

    /// Takes the next lexeme if it is trivia. If it is not, the place may be past it.
    pub(crate) fn leading_trivia(
        &mut self,
        layout: &Layout,
        mut accepts: Accepts<'_>,
    ) -> Option<Lexeme> {
        let &byte = self.text().bytes.get(self.place.offset)?;
        if self.place.mode == ModeId::MAIN {
            let blanks = match layout.indent {
                Some(_) => is_blank(byte).then(|| self.blanks(layout)),
                None => self.rest_of_blank_line(layout),
            };
            if blanks.is_some() || !self.tables.lexer.may_start_skip(byte) {
                return blanks;
            }
        }
        let lexeme = self.next_match::<Exact>(RowId(0), &mut accepts);
        if self.is_unfinished {
            self.is_starved |= match self.matcher.state_at_end {
                Some(state) => self.tables.lexer.is_open(state),
                None => lexeme.end == self.text().len(),
            };
        }
        if !self.tables.is_trivia(lexeme.terminal) {
            return None;
        }
        Some(if layout.indent.is_some() { lexeme } else { self.track(layout, lexeme) })
    }

    /// Under `#[lines]`: a line end, or the skipped blanks that fill the rest of a line. They are
    /// passed here, so that a token such as `r".+"` does not take a line that looks empty.
    fn rest_of_blank_line(&mut self, layout: &Layout) -> Option<Lexeme> {
        let rest = &self.text().bytes[self.place.offset..];
        let lexer = &self.tables.lexer;
        let is_skipped = |byte| matches!(byte, b' ' | b'\t') && lexer.may_start_skip(byte);
        // A skip of one blank would have each of them start this search again.
        let is_first_blank =
            !self.text().bytes[..self.place.offset].last().is_some_and(|&byte| is_skipped(byte));
        let length = match line_end_length(rest) {
            0 if is_first_blank => rest.iter().take_while(|&&byte| is_skipped(byte)).count(),
            0 => return None,
            length => return Some(self.advance(layout.blank, length)),
        };
        self.is_starved |= length == rest.len();
        let fills_line = rest.get(length).is_none_or(|&byte| is_line_end(byte));
        fills_line.then(|| self.advance(layout.blank, length))
    }

    fn blanks(&mut self, layout: &Layout) -> Lexeme {
        let (end, _) = skip_while(self.text().bytes, self.place.offset, &BLANKS, 0);
        self.advance(layout.blank, end - self.place.offset)
    }

    fn advance(&mut self, terminal: TerminalId, length: usize) -> Lexeme {
        crate::work::count(length);
        self.matcher.state_at_end = None;
        self.place.offset += length;
        Lexeme::new(terminal, self.place.offset - length..self.place.offset)
    }

    /// The next of the lexemes that `start_line` has planned.
    fn before_line(&mut self, layout: &Layout) -> Option<Lexeme> {
        let Leading { dedents, end, last } = self.place.leading()?;
        if dedents > 0 {
            self.place.nesting().leading.dedents -= 1;
            return Some(self.advance(layout.dedent?, 0));
        }
        // What beat the contextual tokens before is also the best without them.
        if self.place.offset < end
            && let Some(trivia) = self.leading_trivia(layout, &mut |_| false)
        {
            return Some(trivia);
        }
        self.place.phase = if end == self.text().len() { Phase::Ended } else { Phase::Within };
        self.error = match last? {
            Indent::Deeper => return Some(self.advance(layout.indent?, 0)),
            Indent::Misaligned => LexError::Misaligned,
            Indent::MixedTabs => LexError::MixedTabs,
        };
        Some(self.advance(TerminalId::INVALID, 0))
    }

    /// The lexeme for a line end in the mode `main`, if one is next.
    fn line_end(&mut self, layout: &Layout) -> Option<Lexeme> {
        let rest = &self.text().bytes[self.place.offset..];
        let length = line_end_length(rest);
        let is_end = rest.is_empty() && !self.is_unfinished;
        if self.place.phase != Phase::Within
            || self.place.mode != ModeId::MAIN
            || (length == 0 && !is_end)
        {
            return None;
        }
        if !self.counts_lines() {
            return (!is_end).then(|| self.blanks(layout));
        }
        self.place.phase = Phase::Start;
        self.is_starved |= rest == b"\r";
        Some(self.advance(layout.newline, length))
    }
}

fn line_end_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// The indentation at the start of a line.
fn measure(line: &[u8]) -> Width {
    let mut width = Width::default();
    for &byte in line {
        width = match byte {
            b' ' => Width { wide: width.wide + 1, narrow: width.narrow + 1 },
            b'\t' => Width {
                wide: (width.wide + 1).next_multiple_of(TAB_STOP),
                narrow: width.narrow + 1,
            },
            FORM_FEED => Width::default(),
            // After a backslash in the first column, the indentation is that of the next line.
            b'\\' | b'\r' | b'\n' if width == Width::default() => width,
            _ => break,
        };
    }
    width
}

impl Nesting {
    /// Opens and closes blocks for a line. Returns how many it closes, and what else it starts with.
    fn indent(&mut self, width: Width) -> (usize, Option<Indent>) {
        let kept = self
            .blocks
            .iter()
            .rposition(|block| block.wide <= width.wide)
            .map_or(0, |last| last + 1);
        let closed = self.blocks.len() - kept;
        let outer = self.blocks[..kept].last().copied().unwrap_or_default();
        let fault = match (width.wide.cmp(&outer.wide), width.narrow.cmp(&outer.narrow)) {
            (Ordering::Equal, Ordering::Equal) => {
                self.blocks.truncate(kept);
                self.tolerated.take_if(|odd| odd.wide >= width.wide);
                return (closed, None);
            }
            (Ordering::Greater, Ordering::Greater) if closed == 0 => {
                self.blocks.push(width);
                return (0, Some(Indent::Deeper));
            }
            (Ordering::Greater, _) if closed > 0 => Indent::Misaligned,
            _ => Indent::MixedTabs,
        };
        // The line is taken to belong to the outermost block that it may have been meant for.
        let closed = closed.saturating_sub(usize::from(fault == Indent::Misaligned));
        self.blocks.truncate(self.blocks.len() - closed);
        (closed, (self.tolerated.replace(width) != Some(width)).then_some(fault))
    }
}
