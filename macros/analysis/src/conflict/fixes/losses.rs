//! Finding a sentence that some edits refuse, and which of them is to blame.

use foretoken_core::format::TerminalId;
use foretoken_model::Span;

use super::samples::Sentence;
use crate::checked::Checked;

/// So many shorter forms of a lost sentence are tried.
const MAX_SHRINKING: usize = 1000;

/// A grammar before and after some edits.
pub(super) struct Change<'a> {
    pub(super) before: &'a Checked,
    pub(super) after: &'a Checked,
}

impl Change<'_> {
    /// Whether the sentence is read after the edits, but for those at the `ignored` places.
    fn is_read(&self, sentence: &Sentence, ignored: &[Span]) -> Option<bool> {
        self.after.derives(sentence.root, &sentence.tokens, ignored)
    }

    /// Whether a sentence is lost, and not just by the edits at the `others` places.
    pub(super) fn is_lost_by(&self, sentence: &Sentence, own: &[Span], others: &[Span]) -> bool {
        let is_innocent = || {
            self.is_read(sentence, own) == Some(false)
                && self.is_read(sentence, others) == Some(true)
        };
        self.is_lost(sentence, &[]) && (others.is_empty() || !is_innocent())
    }

    /// Whether a sentence is lost even without the edits at the `ignored` places.
    pub(super) fn is_lost(&self, sentence: &Sentence, ignored: &[Span]) -> bool {
        self.is_read(sentence, ignored) == Some(false)
            && self
                .before
                .derives(sentence.root, &sentence.tokens, &[])
                .unwrap_or(sentence.is_certain)
    }

    /// Of some groups of edits, the first that a lost sentence is still refused with, when
    /// the later ones are left out. There is none if it is refused without any of them.
    pub(super) fn culprit(
        &self,
        sentence: &Sentence,
        groups: &[Vec<Span>],
        ignored: &[Span],
    ) -> Option<usize> {
        let is_refused = |kept: usize| {
            self.is_read(sentence, &[&groups[kept..].concat(), ignored].concat()) == Some(false)
        };
        let first =
            (0..groups.len()).find(|&group| !groups[group].is_empty() && is_refused(group + 1))?;
        (!is_refused(0)).then_some(first)
    }
}

/// Takes runs of tokens out of a sentence for as long as it stays lost.
pub(super) fn shrink(sentence: &Sentence, is_lost: &dyn Fn(&Sentence) -> bool) -> Vec<TerminalId> {
    let (mut shortest, mut tries) = (sentence.clone(), 0);
    let mut length = shortest.tokens.len();
    while length > 0 && tries < MAX_SHRINKING {
        let mut shorter = None;
        for start in 0..shortest.tokens.len() - length + 1 {
            let tokens = [&shortest.tokens[..start], &shortest.tokens[start + length..]].concat();
            let own = Sentence { root: shortest.root, tokens, is_certain: false };
            tries += 1;
            if is_lost(&own) {
                shorter = Some(own);
                break;
            }
        }
        match shorter {
            Some(shorter) => (length, shortest) = (shorter.tokens.len(), shorter),
            None => length -= 1,
        }
    }
    shortest.tokens
}
