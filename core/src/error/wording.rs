//! The words of every parse error.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{Display, Write};
use core::ops::Range;

use super::found::Found;
use super::labels::GAP;
use super::{Error, ErrorKind};
use crate::format::{Tables, Terminal, TerminalId};
use crate::lexer::{Content, LexError, Lexeme, MAX_MODE_DEPTH, Origin};
use crate::machine::{Machine, Verdict};
use crate::text::{Escaped, Named, Quoted};
use crate::user_error::UserError;

/// A message lists so many names at most. Of more, it shows two fewer than that.
const MAX_LISTED: usize = 8;

/// What can go wrong with a stream, whatever the grammar.
#[cfg(feature = "std")]
pub(crate) enum Trouble {
    Io(std::io::Error),
    NotUtf8(u8),
    TooLong(usize),
}

/// What could stand at a place.
struct Expectation {
    terminals: Vec<Terminal>,
    /// Such as "expected `(` or a number".
    phrase: String,
    is_shortened: bool,
    opener: Option<Lexeme>,
}

impl Expectation {
    /// What any of these machines expects, other than the terminal that they have all refused.
    fn at(machines: &mut [&mut Machine], refused: TerminalId) -> Self {
        let tables = machines[0].tables;
        let (mut terminals, mut names, mut opener) = (Vec::new(), Vec::new(), None);
        for terminal in tables.significant().filter(|&terminal| terminal != refused) {
            let mut verdicts = machines
                .iter_mut()
                .map(|machine| (machine.judge(terminal), machine.innermost_opener()));
            let Some((Verdict::Fits { label, closes }, innermost)) =
                verdicts.find(|own| own.0.fits())
            else {
                continue;
            };
            terminals.push(tables.terminal(terminal));
            let name = match label {
                Some(label) => tables.labels[label].text.to_string(),
                None => tables.terminal(terminal).to_string(),
            };
            // The likeliest are those that end something, and those that stand for many texts.
            let is_likely = closes
                || label.is_some()
                || matches!(tables.terminal(terminal).literal(), None | Some("," | ";"));
            if !names.iter().any(|own: &(String, bool)| own.0 == name) {
                names.push((name, is_likely));
            }
            opener = opener.or(innermost.filter(|opener| closes && opener.closer == terminal));
        }
        let is_shortened = names.len() > MAX_LISTED;
        let phrase = if names.is_empty() {
            "expected nothing".to_string()
        } else {
            format!("expected {}", listed(&shortened(names), "or"))
        };
        let was_read = |opener: &Lexeme| opener.origin == Origin::Read;
        Self {
            terminals,
            phrase,
            is_shortened,
            opener: opener.map(|opener| opener.lexeme).filter(was_read),
        }
    }

    #[inline(never)]
    fn found(
        self,
        tables: &'static Tables,
        kind: ErrorKind,
        span: Range<usize>,
        found: &dyn Display,
    ) -> Error {
        let mut error = Error::new(kind, span, format!("{}, found {found}", self.phrase));
        (error.0.expected, error.0.is_shortened) = (self.terminals, self.is_shortened);
        let note =
            |opener: Lexeme| format!("this {} is still open", tables.terminal(opener.terminal));
        error.0.opener = self.opener.map(|opener| (opener.span(), note(opener)));
        error
    }
}

impl Error {
    /// The machine does not accept `token`, which reads as `found`.
    pub(crate) fn unexpected(machine: &mut Machine, token: Lexeme, found: &dyn Display) -> Self {
        let (tables, expectation) =
            (machine.tables, Expectation::at(&mut [machine], token.terminal));
        if token.terminal == TerminalId::END {
            let mut error = expectation.found(
                tables,
                ErrorKind::UnexpectedEnd,
                token.span(),
                &tables.terminal(TerminalId::END),
            );
            error.0.incomplete = true;
            return error;
        }
        let (kind, message) = match machine.judge(token.terminal) {
            Verdict::Chains => (
                ErrorKind::ChainedOperator,
                format!("the operator {found} does not chain: group its operands"),
            ),
            // It would fit, but for a predicate.
            Verdict::Fits { .. } if expectation.terminals.is_empty() => {
                (ErrorKind::UnexpectedToken, format!("{found} is not allowed here"))
            }
            Verdict::Fits { .. } => (
                ErrorKind::UnexpectedToken,
                format!("{}, found {found}, which is not allowed here", expectation.phrase),
            ),
            _ => return expectation.found(tables, ErrorKind::UnexpectedToken, token.span(), found),
        };
        let mut error = Self::new(kind, token.span(), message);
        error.0.expected = expectation.terminals;
        error
    }

    /// Adds what other readings expected at the same token. The first machine is the error's own.
    pub(super) fn widen(&mut self, machines: &mut [&mut Machine], refused: TerminalId) {
        let (own, all) =
            (Expectation::at(&mut machines[..1], refused), Expectation::at(machines, refused));
        if let Some(rest) = self.0.message.strip_prefix(&own.phrase) {
            self.0.message = all.phrase + rest;
        }
        self.0.expected = all.terminals;
    }

    /// The text of `lexeme` is no token.
    pub(super) fn invalid_text(
        machine: &mut Machine,
        text: Content<'_>,
        lexeme: Lexeme,
        why: LexError,
        found: &Found<'_>,
    ) -> Self {
        use ErrorKind::{InvalidToken, TooDeep, Unclosed, UnexpectedToken, UnknownCharacter};

        let (tables, expectation) =
            (machine.tables, Expectation::at(&mut [machine], TerminalId::INVALID));
        let character_at = |offset: usize| {
            let (character, end) = text.character(offset).unwrap_or(('\0', offset + 1));
            let is_plain = text.is_text() || character.is_ascii_graphic();
            (
                if is_plain {
                    Named(character).to_string()
                } else {
                    format!("`\\x{:02X}`", u32::from(character))
                },
                offset..end,
            )
        };
        let shown = text.shown(lexeme.span());
        let (quoted, (_, first)) = (Quoted(&shown), character_at(lexeme.start));
        let mut error = match why {
            LexError::Unknown if found.is_plain() => {
                let unit = if text.is_text() { "character" } else { "byte" };
                let found = format!("the unknown {unit} {}", character_at(lexeme.start).0);
                return expectation.found(tables, UnknownCharacter, first, &found);
            }
            LexError::Unknown => return expectation.found(tables, UnknownCharacter, first, found),
            LexError::Partial => {
                return expectation.found(tables, InvalidToken, lexeme.span(), found);
            }
            LexError::Misaligned | LexError::MixedTabs => {
                let message = match why {
                    LexError::Misaligned => "this line's indentation matches no open block",
                    _ => {
                        "this line mixes tabs and spaces, so its indentation depends on the width of a tab"
                    }
                };
                Self::new(ErrorKind::Indentation, first, message.to_string())
            }
            LexError::StrayPop => {
                let found = format!("{quoted}, which closes nothing");
                return expectation.found(tables, UnexpectedToken, lexeme.span(), &found);
            }
            LexError::Unclosed { terminal } => Self::new(
                Unclosed,
                lexeme.span(),
                format!("unclosed {}", noun(tables, terminal, quoted.0)),
            ),
            LexError::Malformed { terminal, offset } => {
                let ((character, span), name) =
                    (character_at(offset), noun(tables, terminal, quoted.0));
                let mut error = Self::new(
                    InvalidToken,
                    span,
                    format!("{character} cannot stand here in this {name}"),
                );
                error.0.opener = Some((first, format!("the {name} starts here")));
                error
            }
            LexError::Scan(message) => Self::new(Unclosed, lexeme.span(), message.to_string()),
            LexError::ScanLength { terminal, length } => {
                let name = tables.terminal(terminal).name();
                let message = format!(
                    "the scanner of {name} gave the length {length}, which is not where a character ends"
                );
                Self::new(InvalidToken, first, message)
            }
            LexError::TooManyModes => {
                return Self::new(
                    TooDeep,
                    lexeme.span(),
                    format!("nested more than {MAX_MODE_DEPTH} modes deep"),
                );
            }
            LexError::UnclosedMode { start, end } => Self::new(
                Unclosed,
                start..end,
                format!("unclosed {}", Quoted(&text.shown(start..end))),
            ),
        };
        error.0.incomplete = matches!(why, LexError::Scan(_) | LexError::UnclosedMode { .. });
        error.0.expected = expectation.terminals;
        error
    }

    pub(crate) fn too_deep(machine: &Machine, token: Lexeme) -> Self {
        let message = format!("nested too deeply: the depth limit is {} rules", machine.max_depth);
        Self::new(ErrorKind::TooDeep, token.span(), message)
    }

    /// An action or an `extern` lexer failed.
    pub(crate) fn fault(kind: ErrorKind, fault: UserError) -> Self {
        // The message may quote the input.
        let mut error = Self::new(kind, fault.span, Escaped(&fault.message).to_string());
        error.0.cause = fault.cause;
        error
    }

    /// An `extern` lexer failed.
    pub(crate) fn lexer_fault(machine: &mut Machine, fault: UserError) -> Self {
        let mut error = Self::fault(ErrorKind::InvalidToken, fault);
        error.0.expected = Expectation::at(&mut [machine], TerminalId::INVALID).terminals;
        error
    }

    /// A stream has failed at an offset.
    #[cfg(feature = "std")]
    pub(crate) fn of_stream(trouble: Trouble, offset: usize) -> Self {
        match trouble {
            Trouble::Io(cause) => {
                let mut error = Self::new(
                    ErrorKind::Io,
                    offset..offset,
                    format!("cannot read the input: {cause}"),
                );
                error.0.cause = Some(crate::user_error::Cause::of_error(cause));
                error
            }
            Trouble::NotUtf8(byte) => Self::new(
                ErrorKind::Encoding,
                offset..offset + 1,
                format!("the byte {byte:#04X} starts no UTF-8 character here"),
            ),
            Trouble::TooLong(limit) => Self::new(
                ErrorKind::TooLong,
                offset..offset,
                format!("the sentence that starts here is longer than the limit of {limit} bytes"),
            ),
        }
    }

    /// One way of parsing refused an input, and a second found nothing wrong with it.
    pub(crate) fn inconsistent(tables: &'static Tables, end: usize) -> Self {
        let mut message =
            "internal error: two readings of this input disagree, which is a bug in Foretoken"
                .to_string();
        if tables.lexer.patterns.iter().any(|pattern| pattern.scanner.is_some()) {
            message += ", unless a `#[scan]` callback gave two answers for the same text";
        }
        Self::new(ErrorKind::Internal, end..end, message)
    }

    /// `misspelt` is given if the slip is not the word at the error.
    pub(super) fn suggest(&mut self, keyword: &'static str, misspelt: Option<&str>) {
        self.0.suggestion = Some(keyword);
        let misspelt = misspelt.map(|word| format!(" for {}", Quoted(word))).unwrap_or_default();
        let (question, message) = (format!("did you mean `{keyword}`{misspelt}?"), &self.0.message);
        // After a long list it would be overlooked.
        self.0.message = if self.0.is_shortened {
            format!("{question} {message}")
        } else {
            format!("{message}; {question}")
        };
    }

    /// The token before the error ends at an offset on an earlier line. That is where the author may have to type.
    pub(super) fn note_gap(&mut self, offset: usize, machine: &mut Machine, refused: TerminalId) {
        let tables = machine.tables;
        let mut bridges = tables
            .tokens()
            .filter(|&own| machine.expects(own) && machine.accepts_all(&[own, refused]));
        let words = match (bridges.next(), bridges.next()) {
            (Some(only), None) => format!("{} may be missing here", tables.terminal(only)),
            _ => GAP.to_string(),
        };
        self.0.gap = Some((offset..offset, words));
    }
}

/// Such as "a, b or c".
pub(super) fn listed(names: &[String], conjunction: &str) -> String {
    let mut list = String::new();
    for (index, name) in names.iter().enumerate() {
        // Writing to a `String` cannot fail.
        _ = match index {
            0 => write!(list, "{name}"),
            _ if index + 1 == names.len() => write!(list, " {conjunction} {name}"),
            _ => write!(list, ", {name}"),
        };
    }
    list
}

/// Keeps the likely names of a long list, and fills it up with the first of the others.
fn shortened(names: Vec<(String, bool)>) -> Vec<String> {
    let (count, shown) =
        (names.len(), if names.len() > MAX_LISTED { MAX_LISTED - 2 } else { MAX_LISTED });
    let mut room = shown.saturating_sub(names.iter().filter(|own| own.1).count());
    let mut kept = Vec::new();
    for (name, is_likely) in names {
        if kept.len() < shown && (is_likely || room > 0) {
            room -= usize::from(!is_likely);
            kept.push(name);
        }
    }
    kept.extend((count > shown).then(|| format!("one of {} others", count - shown)));
    kept
}

/// A terminal's name without its article, to follow "unclosed". One that has
/// only a regex for a name goes by the signs that its text opens with.
fn noun(tables: &'static Tables, terminal: TerminalId, text: &str) -> String {
    let terminal = tables.terminal(terminal);
    let name = terminal.to_string();
    if name == terminal.name() && name.contains(['[', '(', '*', '+', '{']) {
        let signs = text.bytes().take(3).take_while(u8::is_ascii_punctuation).count();
        return if signs == 0 { "token".to_string() } else { Quoted(&text[..signs]).to_string() };
    }
    name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(&name).to_string()
}
