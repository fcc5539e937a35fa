//! Short texts for tokens.

use foretoken_core::format::{ClassId, DfaState, ModeId, PatternId, TerminalId};
use foretoken_ir::TerminalSet;

use super::Language;

/// Pairs of states that the search for one token's texts may visit.
const MAX_PAIRS: usize = 200;

pub(super) struct Speller<'a> {
    pub(super) language: Language<'a>,
    /// By mode: each state with its shortest text, shortest first.
    pub(super) texts: Vec<Vec<(DfaState, String)>>,
    /// By state: the terminals that match in it or after more text, whether or not they win.
    pub(super) ahead: Vec<TerminalSet>,
    /// By mode, then terminal.
    samples: Vec<Vec<Option<String>>>,
    examples: Vec<(char, ClassId)>,
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(super) fn is_letter(text: &str) -> bool {
    text.strip_prefix(char::is_alphabetic) == Some("")
}

impl<'a> Speller<'a> {
    pub(super) fn new(language: Language<'a>) -> Self {
        let Language { dfa, terminals, .. } = language;
        let texts: Vec<_> = dfa.starts.iter().map(|&start| dfa.shortest_texts(&[start])).collect();
        let ahead = dfa.terminals_ahead(terminals);
        let mut samples = Vec::new();
        for texts in &texts {
            // A text that the token wins outright is best, and then one that is not blank.
            let (mut best, mut ranks) =
                (vec![None; terminals.all.len()], vec![usize::MAX; terminals.all.len()]);
            for (state, text) in texts {
                for (rank, id) in dfa.all_matches(*state).enumerate() {
                    let rank = 2 * usize::from(rank > 0)
                        + usize::from(text.trim().is_empty() && text != " ");
                    let terminal = dfa.patterns[id].terminal;
                    if rank < ranks[terminal] {
                        (best[terminal], ranks[terminal]) = (Some(text.clone()), rank);
                    }
                }
            }
            samples.push(best);
        }
        Self { language, texts, ahead, samples, examples: dfa.alphabet.examples() }
    }

    /// A text of a token, from any mode if `mode` has none.
    pub(super) fn sample(&self, mode: ModeId, terminal: TerminalId) -> Option<String> {
        let token = self.language.terminals.token(terminal)?;
        if token.scan.is_some() {
            return token.sample.clone();
        }
        let anywhere = || self.samples.iter().find_map(|samples| samples[terminal].clone());
        self.samples[mode][terminal].clone().or_else(anywhere)
    }

    /// A blank that the mode skips, if it has one.
    pub(super) fn blank(&self, mode: ModeId) -> Option<&'static str> {
        let Language { dfa, terminals, .. } = self.language;
        let is_skip = |id: PatternId| dfa.patterns[id].terminal >= terminals.first_trivia;
        let is_skipped =
            |blank: &&&str| dfa.all_matches(dfa.run(dfa.starts[mode], blank)).any(is_skip);
        [" ", "\t", "\n"].iter().find(is_skipped).copied()
    }

    /// Whether `text` is a word that grows into the thief only by further letters or digits.
    pub(super) fn goes_on_only_as_word(
        &self,
        state: DfaState,
        text: &str,
        thief: TerminalId,
    ) -> bool {
        let row = self.language.dfa.row(state);
        let is_harmless = |&(character, class): &(char, ClassId)| {
            row[class] == DfaState::DEAD
                || is_word_character(character)
                || !self.ahead[row[class]].contains(thief)
        };
        text.ends_with(is_word_character) && self.examples.iter().all(is_harmless)
    }

    /// The texts of `next` with which a run that stands in `state` can go on towards `thief`. Each comes
    /// with the state after it, or with none if the thief has matched on the way.
    pub(super) fn glued(
        &self,
        (state, thief): (DfaState, TerminalId),
        (mode, next): (ModeId, TerminalId),
        may_start_word: bool,
    ) -> Vec<(String, Option<DfaState>)> {
        let (dfa, mut found) = (self.language.dfa, Vec::new());
        let mut pairs = vec![(Some(state), dfa.starts[mode], String::new())];
        let mut done = 0;
        while done < pairs.len().min(MAX_PAIRS) {
            let (run, own, text) = pairs[done].clone();
            if self.language.matches(own, next) {
                if run.is_none() {
                    return vec![(text, None)];
                }
                found.push((text.clone(), run));
            }
            let (row, runs) = (dfa.row(own), run.map(|run| dfa.row(run)));
            for &(character, class) in &self.examples {
                let (own, run) = (row[class], runs.map(|runs| runs[class]));
                if own == DfaState::DEAD
                    || !self.ahead[own].contains(next)
                    || run.is_some_and(|run| !self.ahead[run].contains(thief))
                    || (done == 0 && !may_start_word && is_word_character(character))
                {
                    continue;
                }
                let run = run.filter(|&run| !self.language.matches(run, thief));
                if !pairs.iter().any(|known| known.0 == run && known.1 == own) {
                    pairs.push((run, own, format!("{text}{character}")));
                }
            }
            done += 1;
        }
        found
    }
}

impl Language<'_> {
    pub(super) fn matches(&self, state: DfaState, terminal: TerminalId) -> bool {
        self.dfa.all_matches(state).any(|id| self.dfa.patterns[id].terminal == terminal)
    }
}
