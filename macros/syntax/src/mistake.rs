//! What can be wrong with a grammar's syntax, as data. `wording` has the words for each.

use foretoken_model::{Count, Span};
use proc_macro2::TokenTree;

use crate::known_attributes::{Known, Place};

pub(crate) struct SyntaxError {
    pub(crate) span: Span,
    pub(crate) mistake: Mistake,
}

/// A string is the name or the text at fault.
pub(crate) enum Mistake {
    /// What syn says of a type or an attribute.
    InRust(String),
    Foreign(Foreign),
    ForeignDefinition(String),
    Expected(String, Option<TokenTree>),
    NoStruct,
    NoModule,
    NotShareable,
    MalformedCfg,
    MalformedCfgAttr,
    AllLeftOut,
    BytesInText,
    CountOfZero,
    CountsReversed,
    CountTooLarge,
    MissingSemicolon,
    MissingArrow,
    ActionWithoutBraces,
    ActionInGroup,
    ActionInTheMiddle,
    ActionOnToken,
    ActionOnSkip,
    ValueWithoutType(String),
    UndeclaredLifetime(String),
    BindingInGroup(String),
    PatternBinding,
    BindingWithoutAction,
    KeywordBinding(String),
    NoMethodName(String),
    EmptyAlternative,
    DoubleRepetition(Count, Count),
    RepeatedSeparator,
    GreedyWithoutChoice,
    UnknownBuiltin(String),
    NotText(String),
    TokenIsOneString,
    ListOfPatterns,
    ReservedAndContextual,
    ReservedAndSoft,
    SoftPattern,
    PushAndPop,
    SampleWithoutScan,
    ResumableWithoutScan,
    TwoLexers,
    ExternRegex,
    LexerOfExtern(&'static str),
    LineEndOfLayout(&'static str),
    LinesAndIndentation,
    ReservedAndPreferred,
    HalfAValue,
    NoLiteralVariant,
    TextOfExtern,
    Repeated(String),
    /// Its name, and where it belongs.
    MisplacedAttribute(String, &'static str),
    AttributeBeforeBar,
    AttributeAtTheEnd,
    InnerAttribute,
    MalformedAttribute(&'static Known),
    UnknownAttribute(String, Place),
    NestedTooDeep,
    TokensTooDeep(usize),
}

impl Mistake {
    pub(crate) fn at(self, span: Span) -> SyntaxError {
        SyntaxError { span, mistake: self }
    }
}

/// Something that another tool's grammars have.
#[derive(Clone, Copy)]
pub(crate) enum Foreign {
    Directive,
    RuleKeyword,
    RustItem,
    Braces,
    Brackets,
    ThinArrow,
    Range,
    Joiner,
    OrderedChoice,
    Slice,
    Percent,
    Caret,
}
