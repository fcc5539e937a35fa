//! The part of a message before "found".

use alloc::vec::Vec;

use super::wording::{separator, words};
use super::{Error, ErrorKind};
use crate::format::{Name, TerminalId, at};
use crate::lexer::{Lexeme, Origin};
use crate::machine::{Machine, Verdict};

/// A message lists so many names at most. Of more, it shows two fewer than that.
const MAX_LISTED: usize = 8;

impl Error {
    /// An error that says only what any of these machines expects, other than the token that they have all refused.
    #[inline(never)]
    pub(super) fn expecting(machines: &mut [&mut Machine], refused: Lexeme) -> Self {
        let mut error =
            Self::new(ErrorKind::UnexpectedToken, refused.span(), format_args!("expected "));
        let (tables, mut names, mut opener) = (at(machines, 0).tables, Vec::new(), None);
        for id in tables.significant() {
            let mut fit = None;
            for machine in machines.iter_mut().filter(|_| id != refused.terminal) {
                if let Verdict::Fits { label, closes } = machine.judge(id) {
                    fit = Some((label, closes, machine.innermost_opener()));
                    break;
                }
            }
            let Some((label, closes, innermost)) = fit else { continue };
            let terminal = tables.terminal(id);
            error.0.expected.push(terminal);
            let name = label.map_or(terminal.shown(), |own| Name::Plain(&tables.labels[own].text));
            // The likeliest are those that end something, and those that stand for many texts.
            let is_likely =
                closes || label.is_some() || matches!(terminal.literal(), None | Some("," | ";"));
            if !names.iter().any(|own: &(Name, bool)| own.0 == name) {
                names.push((name, is_likely));
            }
            opener = opener.or(innermost.filter(|opener| closes && opener.closer == id));
        }
        error.list(&names);
        if let Some(opener) = opener.map(|own| own.lexeme).filter(|own| own.origin == Origin::Read)
        {
            let terminal = tables.terminal(opener.terminal);
            error.set_opener(opener.span(), format_args!("this {terminal} is still open"));
        }
        error
    }

    /// Keeps the likely names of a long list, and fills it up with the first of the others.
    #[inline(never)]
    fn list(&mut self, names: &[(Name, bool)]) {
        self.0.is_shortened = names.len() > MAX_LISTED;
        let shown = if self.0.is_shortened { MAX_LISTED - 2 } else { names.len() };
        let mut room = shown.saturating_sub(names.iter().filter(|own| own.1).count());
        let (mut index, count) = (0, shown + usize::from(self.0.is_shortened));
        for (name, is_likely) in names {
            if index < shown && (*is_likely || room > 0) {
                self.say(format_args!("{}{name}", separator(index, count, " or ")));
                (index, room) = (index + 1, room - usize::from(!is_likely));
            }
        }
        if self.0.is_shortened {
            self.say(format_args!(" or one of {} others", names.len() - shown));
        } else if names.is_empty() {
            self.say(format_args!("nothing"));
        }
    }

    /// Adds what other readings expected at the same token. The first machine is the error's own.
    #[inline]
    pub(super) fn widen(&mut self, machines: &mut [&mut Machine], refused: TerminalId) {
        let refused = Lexeme::new(refused, self.span());
        let (own, all) =
            (Self::expecting(&mut machines[..1], refused), Self::expecting(machines, refused));
        if let Some(rest) = self.0.message.strip_prefix(own.message()) {
            self.0.message = words(format_args!("{}{rest}", all.message()));
        }
        self.0.expected = all.0.expected;
    }
}
