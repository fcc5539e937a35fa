//! A type for each sort of index, so that one is never taken for another.

use alloc::vec::Vec;

/// An index with a type of its own.
pub trait Id: Copy + Ord {
    /// # Panics
    /// If it does not fit. Each count is checked against a limit before its indices are made.
    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    /// The first `count` indices.
    fn up_to(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }

    /// Each item with its index.
    fn enumerate<T>(items: &[T]) -> impl DoubleEndedIterator<Item = (Self, &T)> + Clone {
        items.iter().enumerate().map(|(index, item)| (Self::new(index), item))
    }
}

impl Id for usize {
    #[inline(always)]
    fn new(index: usize) -> Self {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

/// Declares types that implement [`Id`], and that index slices and vectors.
#[doc(hidden)]
#[macro_export]
macro_rules! index_types {
    ($($(#[$docs:meta])* $visibility:vis struct $name:ident($number:ty);)*) => {$(
        $(#[$docs])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub $number);

        impl $crate::format::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                match <$number>::try_from(index) {
                    Ok(number) => Self(number),
                    Err(_) => panic!("an index is past its limit"),
                }
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        $crate::index_types!(@index $name [T]);
        $crate::index_types!(@index $name Vec<T>);
    )*};
    (@index $name:ident $list:ty) => {
        impl<T> core::ops::Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> core::ops::IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

index_types! {
    /// A kind of token. The end of input comes first, then what the parser sees, then trivia.
    pub struct TerminalId(u16);
    /// A row of the parse table: a state of the parser, or one step of a decision that peeks.
    pub struct RowId(u16);
    /// A cell of the parse table: what to do in some state with some lookahead.
    pub struct CellId(u16);
    /// Something that generated code does to the value stacks.
    pub struct ActionId(u16);
    /// What a cell does to the value stacks, as one piece of generated code.
    pub struct RoutineId(u16);
    /// An alternative of the grammar as written, or one step of a list.
    pub struct ShapeId(u16);
    /// The `#[label]` of a rule.
    pub struct LabelId(u16);
    /// A kind of node in a tree. The terminals come first, then the rules, and then the names of alternatives.
    pub struct KindId(u16);
    /// The name of a binding, in a grammar with typed views. See [`Structure::binding_names`](super::Structure::binding_names).
    pub struct BindingId(u16);
    /// A rule of `GRAMMAR`, which also has those that stand for groups and lists.
    pub struct GrammarRuleId(u16);
    /// A production of `GRAMMAR`.
    pub struct ProductionId(u16);
    /// A state of the lexer's DFA.
    pub struct DfaState(u16);
    /// A declaration of a token or a skip. A terminal's first one has the terminal's number.
    pub struct PatternId(u16);
    /// A set of characters that no pattern tells apart.
    pub struct ClassId(u16);
    /// A mode of the lexer.
    pub struct ModeId(u16);
    /// A `#[scan]` callback.
    pub struct ScannerId(u16);
    /// A predicate that is run to find out whether it holds.
    pub struct TrialId(u16);
    /// A test of the character after a match.
    pub struct TestId(u16);
    /// A rule whose `#[recover]` has an `until`.
    pub struct UntilId(u16);
}

impl TerminalId {
    /// The terminal at the end of every input.
    pub const END: Self = Self(0);
    /// The terminal of text that is no token. No row takes it.
    pub const INVALID: Self = Self(u16::MAX);
    /// Trivia that only recovery makes. It says that the next rule with an `until` to end is broken.
    pub const BREAK: Self = Self(u16::MAX - 1);
}

impl CellId {
    /// The cell that refuses its lookahead.
    pub const REFUSE: Self = Self(0);
}

impl RoutineId {
    /// The cell leaves the values alone.
    pub const NONE: Self = Self(0);
}

impl KindId {
    /// The kind of error nodes, and of text that is no token. It takes the number
    /// of the end of input, which is in no tree.
    pub const ERROR: Self = Self(0);
}

impl BindingId {
    /// Nothing has bound it so far.
    pub const NONE: Self = Self(0);
    /// It is no part of the value of its group or list, as a separator is not.
    pub const SILENT: Self = Self(1);
}

impl DfaState {
    /// The state from which nothing matches.
    pub const DEAD: Self = Self(0);
}

impl ModeId {
    /// The mode of the grammar's top level.
    pub const MAIN: Self = Self(0);
}
