//! Cutting words into symbols: is `aB` one terminal, or `a` and then `B`?
//!
//! A grammar is compact if its heads are single letters and some word runs one
//! of them together with other letters. Otherwise words come apart only at
//! punctuation, as in `(expr)`. Where the evidence is mixed, a warning names
//! the guess and the flag for each reading.

use std::collections::BTreeSet;

use foretoken_analysis::diagnostic::Diagnostic;

use super::{EMPTY_SIGNS, Heads, Notation, Options, Rule, Word, angled_name, is_mark, messages};

/// Terminals that books write out even in compact grammars, as in `F → (E) | id`.
const USUAL_WORDS: [&str; 18] = [
    "id", "ident", "num", "number", "int", "digit", "letter", "const", "if", "then", "else",
    "while", "do", "true", "false", "and", "or", "not",
];
/// A longer head is still found between blanks.
const MAX_GLUED_HEAD: usize = 100;

pub fn separate(
    text: &str,
    rules: &mut [Rule],
    heads: &Heads,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut whole = heads.clone();
    whole.extend(options.terminals.iter().filter(|word| !word.is_empty()).cloned());
    let has_angled_heads = heads.iter().any(|head| angled_name(head).is_some());
    let mut splitter = Splitter { whole, has_angled_heads, style: Style::Punctuated };
    splitter.style = match options.notation {
        Some(Notation::Spaced) => return,
        Some(Notation::Compact) => Style::Compact,
        None => splitter.guess(text, rules, heads, warnings),
    };
    let mut warned = BTreeSet::new();
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let mut symbols = Vec::new();
        for word in &alternative.words {
            let pieces = splitter.pieces(text, word);
            let doubt = splitter.doubt(&pieces);
            warnings.extend(doubt.filter(|warning| warned.insert(warning.title.clone())));
            symbols.extend(pieces);
        }
        alternative.words = symbols;
    }
}

/// Whether a word that holds no head stays whole in a grammar that is not compact.
pub fn is_one_piece(word: &str) -> bool {
    let splitter =
        Splitter { whole: Heads::new(), has_angled_heads: false, style: Style::Punctuated };
    !word.is_empty() && splitter.piece_length(word, None) == word.len()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Punctuated,
    Compact,
    /// Compact, but for the `USUAL_WORDS`.
    CompactWithWords,
}

struct Splitter {
    /// The heads, and the terminals that the user has named.
    whole: BTreeSet<String>,
    has_angled_heads: bool,
    style: Style,
}

impl Splitter {
    fn guess(
        &self,
        text: &str,
        rules: &[Rule],
        heads: &Heads,
        warnings: &mut Vec<Diagnostic>,
    ) -> Style {
        if !heads.iter().all(|head| is_letter_name(head)) {
            return Style::Punctuated;
        }
        let alternatives = || rules.iter().flat_map(|rule| &rule.alternatives);
        let is_run = |piece: &Word| {
            !piece.is_quoted
                && piece.text.chars().filter(|next| next.is_alphanumeric()).count() > 1
                && !self.whole.contains(&piece.text)
                && !USUAL_WORDS.iter().chain(&EMPTY_SIGNS).any(|word| *word == piece.text)
        };
        let words = alternatives().flat_map(|alternative| &alternative.words);
        let runs: Vec<Word> =
            words.flat_map(|word| self.pieces(text, word)).filter(is_run).collect();
        let has_blanks = alternatives().any(|alternative| {
            alternative.words.windows(2).any(|pair| pair[0].bytes.end < pair[1].bytes.start)
        });

        let letters: BTreeSet<char> = heads.iter().filter_map(|head| head.chars().next()).collect();
        let holds_head = |run: &&Word| run.text.contains(|next| letters.contains(&next));
        // `INT` holds the head T by chance, which its other capitals give away.
        let is_glued = |run: &&Word| {
            holds_head(run)
                && run.text.chars().all(|next| !next.is_uppercase() || letters.contains(&next))
                && run.text.contains(char::is_uppercase)
        };
        let (style, doubtful) = match runs.iter().find(is_glued) {
            Some(run) => (Style::CompactWithWords, has_blanks.then_some(run)),
            None if has_blanks => (Style::Punctuated, None),
            None => match runs.iter().find(holds_head) {
                Some(run) => (Style::CompactWithWords, Some(run)),
                None => (Style::Punctuated, runs.first()),
            },
        };
        warnings.extend(doubtful.map(|run| match style {
            Style::Punctuated => messages::taken_as_spaced(run),
            _ => messages::taken_as_compact(run),
        }));
        style
    }

    /// A warning for a word whose pieces may not be what was meant.
    fn doubt(&self, pieces: &[Word]) -> Option<Diagnostic> {
        match (self.style, pieces) {
            (Style::CompactWithWords, _) => pieces
                .iter()
                .filter(|piece| !self.whole.contains(&piece.text))
                .find(|piece| USUAL_WORDS.iter().any(|word| piece.is_bare(word)))
                .map(messages::kept_whole),
            (Style::Punctuated, [.., _, last]) if ["*", "+", "?"].contains(&&*last.text) => {
                Some(messages::no_repetition(last))
            }
            _ => None,
        }
    }

    fn pieces(&self, text: &str, word: &Word) -> Vec<Word> {
        if word.is_quoted || self.whole.contains(&word.text) || EMPTY_SIGNS.contains(&&*word.text) {
            return vec![word.clone()];
        }
        let (mut pieces, mut rest, mut start) = (Vec::new(), word.text.as_str(), word.bytes.start);
        let mut previous = None;
        while !rest.is_empty() {
            let (piece, after) = rest.split_at(self.piece_length(rest, previous));
            // A prime in the source can be longer than the `'` that stands for it.
            let written = text[start..].chars().take(piece.chars().count());
            let end = start + written.map(char::len_utf8).sum::<usize>();
            pieces.push(Word { text: piece.to_string(), bytes: start..end, is_quoted: false });
            (rest, start, previous) = (after, end, piece.chars().next_back());
        }
        pieces
    }

    fn piece_length(&self, rest: &str, previous: Option<char>) -> usize {
        let run =
            |is_part: &dyn Fn(char) -> bool| rest.len() - rest.trim_start_matches(is_part).len();
        let first = rest.chars().next().unwrap_or_default();
        let known = self.known_prefix(rest);
        if let Some(length) = known.or(angled_name(rest).filter(|_| self.has_angled_heads)) {
            return length;
        }
        match self.style {
            Style::Punctuated if is_name_part(first) => self.name_length(rest),
            Style::Punctuated if is_operator_part(first) => {
                let starts_name =
                    |at: usize| self.has_angled_heads && angled_name(&rest[at..]).is_some();
                let ends = |&(at, next): &(usize, char)| !is_operator_part(next) || starts_name(at);
                rest.char_indices().find(ends).map_or(rest.len(), |(length, _)| length)
            }
            Style::CompactWithWords
                if !previous.is_some_and(char::is_lowercase)
                    && USUAL_WORDS.contains(&&rest[..run(&char::is_lowercase)]) =>
            {
                run(&char::is_lowercase)
            }
            _ => rest.len() - rest[first.len_utf8()..].trim_start_matches(is_suffix).len(),
        }
    }

    /// The longest head or named terminal at the start of `rest`.
    fn known_prefix(&self, rest: &str) -> Option<usize> {
        let ends = rest.char_indices().take(MAX_GLUED_HEAD).map(|(at, next)| at + next.len_utf8());
        let ends_there = |&end: &usize| match self.style {
            Style::Punctuated if rest[..end].ends_with(is_name_part) => {
                !rest[end..].starts_with(is_name_part)
            }
            _ => !rest[end..].starts_with(is_suffix),
        };
        ends.filter(|&end| self.whole.contains(&rest[..end])).filter(ends_there).last()
    }

    /// A hyphen joins `end-if`, but not `id-E`.
    fn name_length(&self, text: &str) -> usize {
        let mut rest = text.trim_start_matches(is_name_part);
        while let Some(next) = rest.strip_prefix('-')
            && next.starts_with(char::is_alphabetic)
            && self.known_prefix(next).is_none()
        {
            rest = next.trim_start_matches(is_name_part);
        }
        text.len() - rest.len()
    }
}

/// Such as `S`, `E'` or `A1`.
pub fn is_letter_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|next| next == '\'' || next.is_numeric())
}

fn is_suffix(character: char) -> bool {
    character == '\'' || is_mark(character)
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || is_mark(character) || matches!(character, '_' | '\'')
}

fn is_operator_part(character: char) -> bool {
    is_mark(character) || !is_name_part(character) && !"()[]{},;".contains(character)
}
