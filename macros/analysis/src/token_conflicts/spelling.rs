//! Short texts for tokens and for sentences.

use std::collections::BTreeSet;

use foretoken_core::format::{DfaState, ModeId, TerminalId};

use super::language::{Language, is_word_character};
use super::parser::{Parser, StateId};
use super::reading::Lexeme;
use super::scanner::Scanner;
use crate::bnf::NonterminalId;

/// Texts that are tried for one token.
const MAX_SAMPLES: usize = 8;

/// One character for each kind that the lexers or the idea of a word tell apart, the most readable first.
pub(super) fn letters(languages: &[&Language<'_>]) -> Vec<char> {
    let mut seen = BTreeSet::new();
    let mut letters: Vec<char> =
        languages.iter().flat_map(|language| language.dfa.alphabet.characters()).collect();
    letters.retain(|&letter| {
        let classes: Vec<_> =
            languages.iter().map(|language| language.dfa.alphabet.class_of(letter)).collect();
        // Where the lexer reads line ends itself, a CR is the same as an LF.
        let is_line_end = letter == '\r' && languages[0].newline.is_some();
        !is_line_end && seen.insert((classes, is_word_character(letter)))
    });
    letters
}

/// Where a draft has blanks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    BetweenWords,
    Everywhere,
}

impl Spacing {
    pub(super) const ALL: [Self; 2] = [Self::BetweenWords, Self::Everywhere];
}

/// The start of a sentence, with the lexemes that it is meant to have.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) entry: NonterminalId,
    pub(super) text: String,
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) state: StateId,
    /// It has read the text, from the last lexeme that it did not read as it is meant.
    scanner: Scanner,
    spacing: Spacing,
    /// How many blocks of `#[indentation]` are open.
    blocks: usize,
}

impl Draft {
    /// The draft with more text, as a scanner has read it. Returns `None` if that ends inside a token.
    pub(super) fn continued(
        &self,
        parser: &Parser<'_>,
        more: &str,
        scanner: &Scanner,
    ) -> Option<Self> {
        let state = scanner.state_at_end(parser)?;
        Some(Self {
            text: self.text.clone() + more,
            state,
            scanner: scanner.clone(),
            ..self.clone()
        })
    }
}

pub(super) struct Speller<'a> {
    pub(super) parser: &'a Parser<'a>,
    pub(super) letters: Vec<char>,
    /// Those that are no word characters.
    pub(super) signs: Vec<char>,
    /// By mode: each DFA state with its shortest text, shortest first.
    pub(super) texts: Vec<Vec<(DfaState, String)>>,
    /// By mode, then terminal: a few indices into `texts`, the best first.
    samples: Vec<Vec<Vec<usize>>>,
    /// By mode.
    pub(super) blanks: Vec<Option<(char, TerminalId)>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(parser: &'a Parser<'a>) -> Self {
        let language = &parser.language;
        let dfa = language.dfa;
        let texts: Vec<_> = dfa.starts.iter().map(|&start| dfa.shortest_texts(&[start])).collect();
        let samples = texts.iter().map(|texts| best_samples(language, texts)).collect();
        let blanks = language.modes().map(|mode| language.blank(mode)).collect();
        let letters = letters(&[language]);
        let signs = letters.iter().copied().filter(|&letter| !is_word_character(letter)).collect();
        Self { parser, letters, signs, texts, samples, blanks }
    }

    /// A few texts of a token, from any mode if `mode` has none.
    pub(super) fn samples(&self, mode: ModeId, terminal: TerminalId) -> Vec<&str> {
        let language = &self.parser.language;
        if let Some(token) = language.terminals.token(terminal).filter(|token| token.scan.is_some())
        {
            return Vec::from_iter(token.sample.as_deref());
        }
        let mut modes = [mode].into_iter().chain(language.modes());
        let mode = modes.find(|&mode| !self.samples[mode][terminal].is_empty()).unwrap_or(mode);
        self.samples[mode][terminal]
            .iter()
            .map(|&index| self.texts[mode][index].1.as_str())
            .collect()
    }

    pub(super) fn sample(&self, mode: ModeId, terminal: TerminalId) -> Option<&str> {
        self.samples(mode, terminal).first().copied()
    }

    /// Writes some tokens from the start of a sentence.
    pub(super) fn draft(
        &self,
        entry: NonterminalId,
        tokens: &[TerminalId],
        spacing: Spacing,
    ) -> Option<Draft> {
        let state = self.parser.start(entry);
        let mut draft = Draft {
            entry,
            text: String::new(),
            lexemes: Vec::new(),
            state,
            scanner: Scanner::new(state),
            spacing,
            blocks: 0,
        };
        self.add_tokens(&mut draft, tokens)?;
        Some(draft)
    }

    /// Writes the fewest tokens that end the sentence.
    pub(super) fn finish(&self, draft: &mut Draft) -> Option<()> {
        self.add_tokens(draft, &self.parser.ending(draft.state)?)
    }

    pub(super) fn add_tokens(&self, draft: &mut Draft, tokens: &[TerminalId]) -> Option<()> {
        let language = &self.parser.language;
        for &terminal in tokens {
            if !language.is_layout(terminal) {
                self.add_best(draft, terminal)?;
                continue;
            }
            draft.state = self.parser.after(draft.state, terminal)?;
            draft.scanner = Scanner::new(draft.state);
            if Some(terminal) == language.newline {
                draft.text.push('\n');
            } else if Some(terminal) == language.indent {
                draft.blocks += 1;
            } else {
                draft.blocks = draft.blocks.checked_sub(1)?;
            }
        }
        Some(())
    }

    /// Writes a token, if possible with a text that the lexer reads as that token there.
    fn add_best(&self, draft: &mut Draft, terminal: TerminalId) -> Option<()> {
        let samples = self.samples(self.parser.mode(draft.state), terminal);
        let after = self.parser.after(draft.state, terminal)?;
        let is_read = |text: &&&str| {
            let mut scanner = draft.scanner.clone();
            let blank = self.blank_before(draft, text).map(|(blank, _)| blank);
            blank
                .into_iter()
                .chain(text.chars())
                .for_each(|character| _ = scanner.read(self.parser, character));
            scanner.state_at_end(self.parser) == Some(after)
        };
        let best = samples.iter().filter(|_| samples.len() > 1).find(is_read).or(samples.first())?;
        self.add(draft, terminal, best)
    }

    /// Writes one token or skip with this text, after any blank that it needs.
    pub(super) fn add(&self, draft: &mut Draft, terminal: TerminalId, text: &str) -> Option<()> {
        if self.parser.language.indent.is_some()
            && (draft.text.is_empty() || draft.text.ends_with('\n'))
        {
            draft.text += &"  ".repeat(draft.blocks);
        } else if let Some((blank, skip)) = self.blank_before(draft, text) {
            self.append(draft, skip, &blank.to_string())?;
        }
        self.append(draft, terminal, text)
    }

    fn blank_before(&self, draft: &Draft, text: &str) -> Option<(char, TerminalId)> {
        let is_wanted = match draft.spacing {
            Spacing::BetweenWords => {
                draft.text.ends_with(is_word_character) && text.starts_with(is_word_character)
            }
            Spacing::Everywhere => {
                draft.text.ends_with(|last: char| !last.is_whitespace())
                    && !text.starts_with(char::is_whitespace)
            }
        };
        self.blanks[self.parser.mode(draft.state)].filter(|_| is_wanted)
    }

    /// Writes one token or skip with nothing before it.
    pub(super) fn append(&self, draft: &mut Draft, terminal: TerminalId, text: &str) -> Option<()> {
        let span = draft.text.len()..draft.text.len() + text.len();
        draft.lexemes.push(Lexeme { terminal, span, mode: self.parser.mode(draft.state) });
        draft.text += text;
        draft.state = self.parser.after(draft.state, terminal)?;
        text.chars().for_each(|character| _ = draft.scanner.read(self.parser, character));
        if draft.scanner.state_at_end(self.parser) != Some(draft.state) {
            draft.scanner = Scanner::new(draft.state);
        }
        Some(())
    }
}

/// By terminal: the indices of its best texts. Those are the shortest that are not blank, and that no token wins everywhere.
fn best_samples(language: &Language<'_>, texts: &[(DfaState, String)]) -> Vec<Vec<usize>> {
    let dfa = language.dfa;
    let mut ranked = vec![Vec::new(); language.terminals.all.len()];
    for (index, (state, text)) in texts.iter().enumerate() {
        let mut is_beaten = false;
        for pattern in dfa.all_matches(*state).map(|pattern| &dfa.patterns[pattern]) {
            ranked[pattern.terminal].push((
                is_beaten,
                text.starts_with(char::is_whitespace),
                index,
            ));
            is_beaten |= !pattern.contextual;
        }
    }
    let best = |mut ranked: Vec<(bool, bool, usize)>| {
        ranked.sort_unstable();
        ranked.iter().take(MAX_SAMPLES).map(|&(_, _, index)| index).collect()
    };
    ranked.into_iter().map(best).collect()
}
