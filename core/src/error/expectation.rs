//! The part of a message before "found".

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::wording::add_list;
use super::{Error, ErrorKind};
use crate::format::{ClosingTag, Name, TerminalId};
use crate::lexer::{Lexeme, Origin};
use crate::machine::Machine;
use crate::probe::Verdict;

/// A message lists so many names at most. Of more, it shows two fewer than that.
const MAX_LISTED: usize = 8;
/// Most messages, with what was found, have fewer bytes.
const USUAL_MESSAGE: usize = 112;

/// A name in a list of what is expected.
struct Expected {
    name: Name,
    /// Whether it ends something, or stands for many texts. A long list keeps those.
    is_likely: bool,
}

impl Error {
    /// An error that says only what any of these machines expects, other than the token that they have all refused.
    pub(super) fn expecting(machines: &mut [&mut Machine], refused: Lexeme) -> Self {
        let tables = machines[0].tables;
        let mut terminals = Vec::with_capacity(MAX_LISTED);
        let mut names: Vec<Expected> = Vec::with_capacity(MAX_LISTED);
        let mut opener = None;
        let mut tag = None;
        for id in tables.significant().filter(|&id| id != refused.terminal) {
            let accepted = machines.iter_mut().find_map(|machine| match machine.verdict(id) {
                Verdict::Accepted { label, closes } => {
                    tag = tag.take().or(machine.innermost_tag().filter(|(_, tag)| tag.first == id));
                    Some((label, closes, machine.innermost_opener()))
                }
                _ => None,
            });
            let Some((label, closes, innermost)) = accepted else { continue };
            let terminal = tables.terminal(id);
            terminals.push(terminal);
            let name =
                label.map_or(terminal.shown(), |label| Name::Plain(&tables.labels[label].text));
            let is_likely =
                closes || label.is_some() || matches!(terminal.literal(), None | Some("," | ";"));
            if !names.iter().any(|known| known.name == name) {
                names.push(Expected { name, is_likely });
            }
            opener = opener.or(innermost.filter(|opener| closes && opener.closer == id));
        }
        // Its first token may be that of every other tag, and so says nothing of what is missing.
        if let Some((_, ClosingTag { text: name, .. })) =
            tag.clone().filter(|_| refused.terminal == TerminalId::END)
            && !name.is_empty()
            && names.iter().all(|known| known.name != Name::Plain(name))
        {
            names.insert(0, Expected { name: Name::Plain(name), is_likely: true });
        }
        let message = expected_message(&names);
        let mut error = Self::new(ErrorKind::UnexpectedToken, refused.span(), message);
        error.0.expected = terminals;
        error.0.is_shortened = names.len() > MAX_LISTED;
        let opener =
            opener.map(|opener| opener.lexeme).filter(|lexeme| lexeme.origin == Origin::Read);
        error.0.opener = opener.map(|lexeme| {
            (lexeme.span(), format!("this {} is still open", tables.terminal(lexeme.terminal)))
        });
        if let Some((span, _)) = tag {
            error.0.opener = (!span.is_empty()).then(|| (span, "this is still open".into()));
        }
        error
    }

    /// Adds what other readings expected at the same token. The first machine is the error's own.
    pub(super) fn widen(&mut self, machines: &mut [&mut Machine], refused: TerminalId) {
        let refused = Lexeme::new(refused, self.span());
        let narrow = Self::expecting(&mut machines[..1], refused);
        let wide = Self::expecting(machines, refused);
        if let Some(rest) = self.0.message.strip_prefix(narrow.message()) {
            self.0.message = format!("{}{rest}", wide.message());
        }
        self.0.expected = wide.0.expected;
    }
}

/// The names in words. A long list keeps the likely ones, and is filled up with the first of the others.
fn expected_message(names: &[Expected]) -> String {
    let mut message = String::with_capacity(USUAL_MESSAGE);
    message.push_str(if names.is_empty() { "expected nothing" } else { "expected " });
    let count = if names.len() > MAX_LISTED { MAX_LISTED - 2 } else { names.len() };
    let mut room = count.saturating_sub(names.iter().filter(|name| name.is_likely).count());
    let kept = names.iter().filter(|name| {
        let is_kept = name.is_likely || room > 0;
        room -= usize::from(is_kept && !name.is_likely);
        is_kept
    });
    let others = names.len() - count;
    add_list(&mut message, kept.take(count).map(|kept| kept.name), count + others.min(1), "or");
    if others > 0 {
        message += &format!(" or one of {others} others");
    }
    message
}
