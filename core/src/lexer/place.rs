//! Where the lexer stands in a text. It is cheap to copy, so a reader can come back to it.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

use super::{LexError, Lexeme};
use crate::format::{ModeChange, ModeId, TerminalId};

/// How many modes may be entered and not yet left.
pub(crate) const MAX_MODE_DEPTH: usize = 1024;

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) offset: usize,
    pub(crate) mode: ModeId,
    /// This serves only `#[lines]` and `#[indentation]`, and `brackets` only the latter.
    pub(super) phase: Phase,
    /// How many are open.
    pub(super) brackets: u32,
    /// Copies share it until one of them changes it.
    nesting: Option<Rc<Nesting>>,
}

/// Which part of a line comes next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Phase {
    #[default]
    Start,
    /// What stands before the first token, which [`Nesting::leading`] describes.
    Leading,
    Within,
    /// The last line and all blocks are closed.
    Ended,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Nesting {
    /// The modes to go back to, each with the span of the token that left it.
    modes: Vec<(ModeId, Range<usize>)>,
    /// Those that the end of the text has cut short, innermost first.
    unclosed: Vec<ModeId>,
    /// The indentation of each open block.
    pub(super) blocks: Vec<Width>,
    /// That of the last line that fitted no block. The lines below it need no error of their own.
    pub(super) tolerated: Option<Width>,
    pub(super) leading: Leading,
}

/// How deep a line is indented if a tab stop is every eight columns, and if a tab is one column.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Width {
    pub(super) wide: usize,
    pub(super) narrow: usize,
}

/// What is still to come before a line's first token.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Leading {
    pub(super) dedents: usize,
    /// Where that token starts.
    pub(super) end: usize,
    pub(super) last: Option<Indent>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    Deeper,
    Misaligned,
    MixedTabs,
}

impl Place {
    #[inline]
    pub(crate) fn at(offset: usize) -> Self {
        Self { offset, ..Self::default() }
    }

    /// A number that grows with each token. `last` is the one that ends here.
    #[inline]
    pub(crate) fn progress(&self, last: Lexeme) -> usize {
        2 * self.offset + usize::from(last.terminal == TerminalId::END || last.start == last.end)
    }

    /// The offset of a place with this [`Place::progress`].
    pub(crate) fn offset_of(progress: usize) -> usize {
        progress / 2
    }

    /// Whether the indentation of a line is yet to be measured here.
    pub(crate) fn starts_line(&self) -> bool {
        self.phase == Phase::Start
    }

    #[inline]
    pub(super) fn nesting(&mut self) -> &mut Nesting {
        Rc::make_mut(self.nesting.get_or_insert_default())
    }

    pub(super) fn leading(&self) -> Option<Leading> {
        Some(self.nesting.as_ref().filter(|_| self.phase == Phase::Leading)?.leading)
    }

    /// Whether a mode has been entered and not yet left.
    #[inline]
    pub(crate) fn is_nested(&self) -> bool {
        self.nesting.as_ref().is_some_and(|nesting| !nesting.modes.is_empty())
    }

    /// Enters or leaves a mode, for the token with this span.
    pub(crate) fn change_mode(
        &mut self,
        change: ModeChange,
        span: Range<usize>,
    ) -> Result<(), LexError> {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => {
                let left = self.mode;
                let modes = &mut self.nesting().modes;
                if modes.len() == MAX_MODE_DEPTH {
                    return Err(LexError::TooManyModes);
                }
                modes.push((left, span));
                self.mode = mode;
            }
            ModeChange::Pop => self.mode = self.nesting().modes.pop().ok_or(LexError::StrayPop)?.0,
        }
        Ok(())
    }

    /// Leaves every mode, and gives the span of the token that entered the innermost.
    pub(super) fn leave_modes(&mut self) -> Option<Range<usize>> {
        let (_, span) = self.nesting.as_ref()?.modes.last()?.clone();
        while let Some((outer, _)) = self.nesting().modes.pop() {
            let inner = core::mem::replace(&mut self.mode, outer);
            self.nesting().unclosed.push(inner);
        }
        Some(span)
    }

    /// The modes to go back to, outermost first, and then the current one.
    pub(crate) fn modes(&self) -> impl Iterator<Item = ModeId> {
        let outer = self.nesting.iter().flat_map(|nesting| &nesting.modes);
        outer.map(|(mode, _)| *mode).chain([self.mode])
    }

    /// Undoes each change of mode since an earlier place.
    pub(crate) fn restore_modes(&mut self, earlier: &Self) {
        if !self.modes().eq(earlier.modes()) {
            self.mode = earlier.mode;
            self.nesting().modes =
                earlier.nesting.iter().flat_map(|nesting| nesting.modes.clone()).collect();
        }
    }

    /// Whether the same modes, brackets and blocks are open at both.
    pub(crate) fn is_nested_like(&self, other: &Self) -> bool {
        let [blocks, other_blocks] =
            [self, other].map(|place| place.nesting.iter().flat_map(|nesting| &nesting.blocks));
        self.brackets == other.brackets && self.modes().eq(other.modes()) && blocks.eq(other_blocks)
    }

    /// The same place in a text that lacks the first so many bytes.
    pub(crate) fn moved_back(mut self, length: usize) -> Self {
        self.offset -= length;
        if self.nesting.is_some() {
            let leading = &mut self.nesting().leading;
            leading.end = leading.end.saturating_sub(length);
        }
        self
    }

    /// The modes that the end of the text has cut short, innermost first.
    pub(crate) fn unclosed_modes(&self) -> &[ModeId] {
        self.nesting.as_ref().map_or(&[], |nesting| &nesting.unclosed)
    }
}
