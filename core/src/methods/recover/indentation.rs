//! What the indentation says of the structure.
//!
//! A missing `end` shows only at the end of the file, but the author's lines tell where it belongs:
//!
//! ```text
//! function f()     0
//!   if a then      1
//!     x()          2
//!   y()            2   odd: the line above it at this indentation had 1
//! end              1   odd
//! ```
//!
//! Each number is the least *distance* on that line: how many tokens it would take to end the text
//! there. Lines that are indented alike should have the same. Odd lines are where a repair is tried,
//! and of two repairs, the one that leaves fewer of them is better.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

use crate::text::is_line_end;

/// What an odd line adds to the cost of a repair.
const ODD: usize = 3;
/// The same for a line that breaks off, as many a sound one does.
const BROKEN_OFF: usize = 1;
const MAX_SUSPECTS: usize = 6;
/// The distance where nothing is open. The end of the input counts as a token.
const CLOSED: usize = 1;

#[derive(Clone, Copy, Default)]
struct Line {
    indent: usize,
    /// How many tokens come before it.
    position: usize,
    /// The distance at its start, and the least so far.
    first: usize,
    least: usize,
    is_edited: bool,
}

/// The lines of one block that are indented alike, with the distance of the first and of the last.
#[derive(Clone, Copy, Default)]
struct Level {
    indent: usize,
    first: usize,
    last: usize,
}

/// The distance on each side of a token.
pub(super) struct Distances {
    pub(super) before: usize,
    pub(super) after: usize,
}

#[derive(Clone)]
pub(super) struct Indentation {
    /// Copies share this and `suspects` until a line ends, which most of them do not live to see.
    levels: Rc<Vec<Level>>,
    /// The first may have begun earlier, so it is not judged.
    line: Option<Line>,
    last_end: Option<usize>,
    /// Whether no token of the text has come yet. Nothing is open then, however much the grammar asks for.
    is_at_start: bool,
    /// The odd lines, unless a later one has shown that all is well again.
    suspects: Rc<Vec<Line>>,
    pub(super) cost: usize,
}

impl Indentation {
    pub(super) fn new(is_at_start: bool) -> Self {
        Self {
            levels: Rc::new(Vec::from([Level::default()])),
            line: None,
            last_end: None,
            is_at_start,
            suspects: Rc::default(),
            cost: 0,
        }
    }

    /// Hears of a token.
    #[inline]
    pub(super) fn token(
        &mut self,
        text: &[u8],
        span: Range<usize>,
        position: usize,
        Distances { before, after }: Distances,
    ) {
        let before = if core::mem::take(&mut self.is_at_start) { CLOSED } else { before };
        let gap = self.last_end.replace(span.end).unwrap_or(span.start)..span.start;
        if let Some(indent) = indent_after(text, gap).filter(|_| !span.is_empty()) {
            if let Some(line) =
                self.line.filter(|line| indent <= line.indent && before > line.least)
            {
                // A closer, such as `}`, may well follow its opener.
                self.cost += if after <= line.least && !line.is_edited {
                    0
                } else if line.is_edited {
                    ODD
                } else {
                    BROKEN_OFF
                };
            }
            self.end_line();
            self.line =
                Some(Line { indent, position, first: before, least: before, is_edited: false });
        }
        if let Some(line) = &mut self.line {
            line.least = line.least.min(after);
        }
    }

    /// Hears of the distance after an invented token. It counts only on a line that closes something
    /// already, such as `})`. Any other closer belongs on a line of its own.
    pub(super) fn invented_token(&mut self, distance: usize) {
        let Some(line) = self.line.as_mut().filter(|line| line.least < line.first) else { return };
        let sibling = self
            .levels
            .iter()
            .rfind(|level| level.indent <= line.indent)
            .filter(|level| level.indent == line.indent);
        line.least = line.least.min(distance.max(sibling.map_or(0, |level| level.last)));
    }

    /// The indentation of the current line.
    pub(super) fn indent(&self) -> usize {
        self.line.map_or(0, |line| line.indent)
    }

    pub(super) fn note_edit(&mut self) {
        if let Some(line) = &mut self.line {
            line.is_edited = true;
        }
    }

    pub(super) fn end_line(&mut self) {
        let Some(line) = self.line.take() else { return };
        let levels = Rc::make_mut(&mut self.levels);
        let suspects = Rc::make_mut(&mut self.suspects);
        while levels.pop_if(|level| level.indent > line.indent).is_some() {}
        let Some(level) = levels.last_mut() else { return };
        let is_odd = if level.indent < line.indent {
            let is_opened = line.first > level.last;
            levels.push(Level { indent: line.indent, first: line.least, last: line.least });
            !is_opened
        } else {
            if line.least == level.first {
                suspects.retain(|suspect| suspect.indent < line.indent);
            }
            core::mem::replace(&mut level.last, line.least) != line.least
        };
        self.cost += if is_odd { ODD } else { 0 };
        let is_usual = levels
            .last()
            .is_some_and(|level| level.first == line.least && level.first < line.first);
        if is_odd && !is_usual {
            if suspects.len() == MAX_SUSPECTS {
                suspects.remove(0);
            }
            suspects.push(line);
        }
    }

    /// The position of the first token of each suspect line, and the one before that.
    pub(super) fn suspects(&self) -> impl Iterator<Item = usize> {
        self.suspects.iter().flat_map(|line| [line.position.saturating_sub(1), line.position])
    }
}

/// The indentation of the token after a gap, if that is the first that the parser sees on its line.
#[inline]
pub(super) fn indent_after(text: &[u8], gap: Range<usize>) -> Option<usize> {
    let before = text.get(..gap.end).filter(|_| !text.is_empty())?;
    let mut start = gap.end;
    while start > 0 && !is_line_end(before[start - 1]) {
        // Before the gap, anything but a blank is an earlier token on the line.
        if start <= gap.start && !matches!(before[start - 1], b' ' | b'\t') {
            return None;
        }
        start -= 1;
    }
    let widths = before[start..].iter().map_while(|byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(8),
        _ => None,
    });
    Some(widths.sum())
}
