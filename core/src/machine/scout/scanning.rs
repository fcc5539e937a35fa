//! Following a `#[scan]` token whose end has not come yet.

use crate::format::{DfaState, LexerTable, Progress, Scanner};
use crate::lexer::{Buffer, Content};

pub(super) struct Scanning {
    scan: Scanner,
    progress: Progress,
    /// Where the token starts.
    start: usize,
    /// The DFA's state and offset, while another pattern could still win.
    dfa: Option<(DfaState, usize)>,
    /// The token's text, to which a next character can be added on trial.
    copy: Buffer,
}

impl Scanning {
    /// `state` is that of the DFA, if it has come to the end of the text.
    #[inline]
    pub(super) fn new(
        scan: Scanner,
        text: Content<'_>,
        start: usize,
        state: Option<DfaState>,
    ) -> Self {
        let (dfa, copy) = (state.map(|own| (own, text.len())), Buffer::new(text.is_text()));
        Self { scan, progress: Progress::default(), start, dfa, copy }
    }

    /// Whether each further call costs only what is new in the text.
    #[inline]
    pub(super) fn is_resumable(&self) -> bool {
        self.progress.is_kept()
    }

    /// Whether the same pattern still wins, and its callback has still not found the end.
    #[inline]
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
        match (self.scan)(token.bytes, token.text, Some(&mut self.progress)) {
            Ok(length) => length > token.len() || (length == token.len() && self.may_grow(token)),
            Err(_) => true,
        }
    }

    /// Whether some next character would change the token, of which the callback has taken all.
    #[inline]
    fn may_grow(&mut self, token: Content<'_>) -> bool {
        self.copy.append(token.rest(self.copy.len()));
        // A letter comes first, since it makes most tokens grow.
        ('a'..='\u{80}').chain('\0'..'a').any(|next| {
            self.copy.push(next);
            let Content { bytes, text } = self.copy.content();
            let length = (self.scan)(bytes, text, Some(&mut self.progress.clone()));
            self.copy.truncate(token.len());
            length != Ok(token.len())
        })
    }
}
