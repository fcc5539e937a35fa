//! What the stages find wrong with a grammar, as data. `wording` has the words for each.

use std::ops::Range;

use foretoken_model::{Fixity, Name, Operator, Pattern, Span, Token};

/// A name that is defined twice or not at all, or is used wrongly.
pub(crate) enum NameProblem {
    Undefined {
        name: Name,
        near: Option<String>,
    },
    /// A string in an `until` that is no token of the grammar.
    UnknownUntil {
        pattern: Pattern,
    },
    Duplicate {
        name: String,
        span: Span,
        first: Span,
    },
    DuplicateRule {
        name: Name,
        first: Span,
    },
    NoEntry {
        grammar: Name,
        first_rule: Option<Name>,
    },
    EntryWithParameters {
        name: Name,
    },
    WrongArgumentCount {
        name: Name,
        wanted: usize,
        given: usize,
    },
    SkipInRule {
        name: Name,
    },
    FragmentInRule {
        name: Name,
    },
    SoftWithoutName {
        name: Name,
        near: Option<String>,
    },
    UnlistedExtern {
        pattern: Pattern,
    },
    AmbiguousString {
        pattern: Pattern,
        a: String,
        b: String,
    },
    UndefinedMode {
        name: Name,
        near: Option<String>,
    },
    ModeNeverEntered {
        name: Name,
    },
    TooManyTokens {
        span: Span,
    },
    UnusedRule {
        name: Name,
    },
    UnusedToken {
        name: String,
        span: Span,
    },
}

impl NameProblem {
    pub(crate) fn is_error(&self) -> bool {
        !matches!(self, Self::UnusedRule { .. } | Self::UnusedToken { .. })
    }
}

/// What is wrong with a rule, other than a conflict.
#[derive(Clone)]
pub(crate) enum RuleProblem {
    EndlessExpansion { rule: String, span: Span },
    OperatorShape { rule: String, fixity: Fixity, span: Span },
    NoOperand { name: Name },
    MixedAssociativity { first: Operator, other: Operator },
    DerivesNothing { names: Vec<String>, span: Span },
    TooManyLevels { span: Span },
    TooManyAlternatives { span: Span },
    TooManyItems { span: Span },
    TooManyRules { rule: String, span: Span },
    EmptyDerivationTooLarge { rule: String, span: Span },
    TableTooLarge { name: Name },
    SoftWordsTooCostly { rule: String, span: Span },
    IdlePreference { span: Span },
    LevelWithoutOperators { name: String, span: Span },
    LevelOnOuterOperand { span: Span },
    UntilRule { span: Span },
    LeftRecursivePredicate { predicate: String, rule: String, span: Span },
    PredicateNeverHolds { predicate: String, why: Futility, span: Span },
    PredicateHides { predicate: String, hidden: String, span: Span, hidden_span: Span },
    IdlePredicate { predicate: String, span: Span, is_last: bool },
}

/// Why a predicate never holds.
#[derive(Clone, Copy)]
pub(crate) enum Futility {
    /// It is `EOF`, and a token must come after it.
    NeverAtEnd,
    /// It is `!item`, and the item can be empty.
    ItemIsOptional,
    /// It is `!item`, and the item matches whatever can come next.
    AlwaysMatches,
    /// It is `&item`, and the item matches nothing that can come next.
    NeverMatches,
}

/// What is wrong with a pattern, or with two of them together.
pub(crate) enum TokenProblem {
    BadRegex { pattern: Pattern, place: Range<usize>, reason: String },
    UnsupportedRegex { pattern: Pattern, place: Range<usize>, what: Unsupported },
    UndefinedFragment { pattern: Pattern, place: Range<usize>, near: Option<String> },
    RecursiveFragment { name: Name },
    PatternTooLarge { span: Span },
    EmptyToken { pattern: Pattern },
    ImpossibleToken { pattern: Pattern },
    TokensTie { a: Box<Token>, b: Box<Token>, text: String },
    TokenNeverWins { loser: Box<Token>, winner: Box<Token>, text: String },
    TokenSwallowed { token: Box<Token>, skip: Box<Token>, text: String },
    TooManyClasses { span: Span },
    LexerTooLarge { span: Span, bulk: Bulk },
    RegexLikeLiteral { pattern: Pattern },
}

impl TokenProblem {
    pub(crate) fn is_error(&self) -> bool {
        !matches!(self, Self::RegexLikeLiteral { .. })
    }

    /// The two tokens of a tie, in source order.
    pub(crate) fn tied_tokens(&self) -> Option<[&Token; 2]> {
        let Self::TokensTie { a, b, .. } = self else { return None };
        Some(if a.span < b.span { [a, b] } else { [b, a] })
    }

    pub(crate) fn is_tie(&self) -> bool {
        matches!(self, Self::TokensTie { .. } | Self::TokenNeverWins { .. })
    }
}

/// What makes a lexer too large.
#[derive(Clone, Copy)]
pub(crate) enum Bulk {
    CountedRepetition,
    Literals { count: usize, characters: usize },
    Other,
}

/// Regex syntax that has no meaning in a longest-match DFA.
#[derive(Clone, Copy)]
pub(crate) enum Unsupported {
    Anchor,
    LookBehind,
    TestBeforeEnd,
    TestOfText,
    UnclearBoundary,
    TooManyTests,
    UnicodeBoundaryInBytes,
    FragmentIsNoClass,
    FragmentInRange,
}
