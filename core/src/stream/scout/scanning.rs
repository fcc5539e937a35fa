//! Following a `#[scan]` token whose end has not come yet.

use alloc::boxed::Box;

use crate::format::{DfaState, LexerTable};
use crate::lexer::{Buffer, Content, Progress, Scan};

pub(super) struct Scanning {
    scanner: &'static dyn Scan,
    /// Only a `#[resumable]` callback has one.
    progress: Option<Box<dyn Progress>>,
    /// Where the token starts.
    start: usize,
    /// The DFA's state and offset, while another pattern could still win.
    dfa: Option<(DfaState, usize)>,
    /// The token's text, to which a next character can be added on trial.
    copy: Buffer,
}

impl Scanning {
    /// `state` is that of the DFA, if it has come to the end of the text.
    pub(super) fn new(
        scanner: &'static dyn Scan,
        text: Content<'_>,
        start: usize,
        state: Option<DfaState>,
    ) -> Self {
        let dfa = state.map(|state| (state, text.len()));
        Self {
            scanner,
            progress: scanner.resumable(),
            start,
            dfa,
            copy: Buffer::new(text.is_text()),
        }
    }

    /// Whether each further call costs only what is new in the text.
    pub(super) fn is_resumable(&self) -> bool {
        self.progress.is_some()
    }

    /// Whether the same pattern still wins, and its callback has still not found the end.
    pub(super) fn goes_on(&mut self, lexer: &LexerTable, text: Content<'_>) -> bool {
        if let Some((mut state, offset)) = self.dfa.take() {
            for (character, _) in text.characters(offset) {
                let next = lexer.step(state, character);
                if !lexer.matches(next).eq(lexer.matches(state)) {
                    return false;
                }
                state = next;
            }
            self.dfa = (state != DfaState::DEAD).then_some((state, text.len()));
        }
        let token = text.rest(self.start);
        let scanned = match &mut self.progress {
            Some(progress) => progress.scan(token),
            None => self.scanner.scan(token),
        };
        match scanned {
            Ok(length) => length > token.len() || (length == token.len() && self.may_grow(token)),
            Err(_) => true,
        }
    }

    /// Whether some next character would change the token, of which the callback has taken all.
    fn may_grow(&mut self, token: Content<'_>) -> bool {
        self.copy.append(token.rest(self.copy.len()));
        // A letter comes first, since it makes most tokens grow.
        ('a'..='\u{80}').chain('\0'..'a').any(|next| {
            self.copy.push(next);
            let length = match &self.progress {
                Some(progress) => progress.boxed_clone().scan(self.copy.content()),
                None => self.scanner.scan(self.copy.content()),
            };
            self.copy.truncate(token.len());
            length != Ok(token.len())
        })
    }
}
