//! The flags that settle what a text leaves open.

use clap::{Args, ValueEnum};

const HELP_HEADING: &str = "Notation";

/// What settles a reading that the text leaves open.
#[derive(Args, Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// How the grammar is written, such as `ebnf` or `ebnf,compact` [default: told from the text]
    #[arg(long, value_enum, value_delimiter = ',', help_heading = HELP_HEADING)]
    pub notation: Vec<Notation>,
    /// Words that are one terminal each, in compact notation too
    #[arg(long, value_name = "WORD,…", value_delimiter = ',', help_heading = HELP_HEADING)]
    pub terminals: Vec<String>,
    /// A further sign for the empty text, such as `0`, `#` or `e`
    #[arg(long, value_name = "SIGN", help_heading = HELP_HEADING)]
    pub empty: Option<String>,
    /// What an unquoted `/` is [default: told from the rules]
    #[arg(long, value_enum, help_heading = HELP_HEADING)]
    pub slash: Option<Slash>,
    /// Where `#` and `//` start a comment [default: told from what follows]
    #[arg(long, value_enum, help_heading = HELP_HEADING)]
    pub comments: Option<Comments>,
}

/// A way to write a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Notation {
    /// Only blanks part symbols: `S -> a B D h`
    Spaced,
    /// Each character is a symbol, unless it belongs to a head: `S -> aBDh`
    Compact,
    /// Brackets, `?`, `*` and `+` are terminals: `S -> { S } S`
    Bnf,
    /// They are EBNF's operators, and terminals need no quotes: `sum -> term { + term }`
    Ebnf,
    /// Wirth's or ISO's EBNF, where signs are terminals only in quotes and `[x]` is an option
    #[value(alias = "wirth")]
    Iso,
    /// The W3C's EBNF, where signs are terminals only in quotes and `[x]` is a set of characters
    W3c,
    /// A file for yacc or Bison
    #[value(alias = "bison")]
    Yacc,
}

/// What `/` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Slash {
    /// It parts alternatives, as `|` does
    Bar,
    /// It is a terminal
    Terminal,
}

/// Where a comment may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Comments {
    /// After any blank
    Anywhere,
    /// Only at the start of a line; elsewhere they are terminals
    LineStart,
}

impl Options {
    /// Two of the given notations that exclude each other.
    pub fn contradiction(&self) -> Option<[String; 2]> {
        let agree = |a: Notation, b: Notation| {
            let is_pair =
                |a: Notation, b| a.is_spacing() && matches!(b, Notation::Bnf | Notation::Ebnf);
            a == b || is_pair(a, b) || is_pair(b, a)
        };
        let all = || self.notation.iter().copied();
        let mut pairs = all().flat_map(|a| all().map(move |b| [a, b]));
        pairs.find(|&[a, b]| !agree(a, b)).map(|pair| pair.map(Notation::name))
    }

    pub(super) fn has(&self, notation: Notation) -> bool {
        self.notation.contains(&notation)
    }

    /// Whether signs can be EBNF's operators. `spaced` or `compact` alone rules that out.
    pub(super) fn allows_operators(&self) -> bool {
        self.notation.is_empty() || self.has(Notation::Ebnf)
    }

    /// The flag that asks for `wanted`, and keeps what was given on the other question.
    pub(super) fn flag_for(&self, wanted: Notation) -> String {
        let kept = self.notation.iter().find(|given| given.is_spacing() != wanted.is_spacing());
        let kept = kept.map(|given| format!(",{}", given.name())).unwrap_or_default();
        format!("`--notation {}{kept}`", wanted.name())
    }
}

impl Notation {
    fn is_spacing(self) -> bool {
        matches!(self, Self::Spaced | Self::Compact)
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
