//! Cutting words into symbols: is `aB` one terminal, or `a` and then `B`?
//!
//! A grammar is compact if its heads are single letters and some word runs one
//! of them together with other letters. Otherwise words come apart only at
//! punctuation, as in `(expr)`. Where the evidence is mixed, a warning names
//! the guess and the flag for each reading.

use std::collections::BTreeSet;
use std::ops::Range;

use super::messages;
use super::operators::class_length;
use super::word::{FlatRule, Role, Word};
use crate::reader::messages::Warnings;
use crate::reader::options::{Notation, Options};
use crate::reader::signs::{angled_name, is_empty_sign, is_letter_name, is_mark, run_length};
use crate::reader::tree::Heads;

/// Terminals that books write out even in compact grammars, as in `F → (E) | id`.
#[rustfmt::skip]
const USUAL_WORDS: [&str; 24] = [
    "id", "ident", "num", "number", "int", "digit", "letter", "const", "if", "then", "else",
    "while", "do", "true", "false", "and", "or", "not", "begin", "end", "for", "print", "read", "write",
];
/// Terminals of several signs that programming languages have.
#[rustfmt::skip]
const USUAL_OPERATORS: [&str; 22] = [
    ":=", "==", "!=", "<=", ">=", "<>", "&&", "++", "--", "**", "<<", ">>", "+=", "-=", "*=", "/=",
    "=>", "::", "..", "...", "<-", "~=",
];
/// A longer head is still found between blanks.
const MAX_GLUED_HEAD: usize = 100;

/// `source` is the file as it was written, and `text` the same without any LaTeX.
pub fn separate(
    text: &str,
    rules: &mut [FlatRule],
    heads: &Heads,
    source: &str,
    options: &Options,
    warnings: &mut Warnings,
) {
    let mut whole = heads.clone();
    whole.extend(
        options.terminals.iter().chain(&options.empty).filter(|word| !word.is_empty()).cloned(),
    );
    let mut splitter = Splitter {
        whole,
        has_angled_heads: heads.iter().any(|head| angled_name(head).is_some()),
        has_classes: options.allows_operators(),
        is_latex: super::is_latex(source),
        style: Style::Punctuated,
    };
    let is_given = options.has(Notation::Spaced) || options.has(Notation::Compact);
    splitter.style = match options.has(Notation::Ebnf) {
        _ if options.has(Notation::Compact) => Style::Compact,
        // EBNF's brackets need no blanks around them, even in a spaced grammar.
        true if is_given => Style::Punctuated,
        false if is_given => return,
        _ => splitter.guess(text, rules, heads, options, warnings),
    };
    let cut = |rule: &FlatRule| rule.words.iter().map(|word| splitter.pieces(text, word)).collect();
    let pieces: Vec<Vec<Vec<Word>>> = rules.iter().map(cut).collect();
    if !is_given {
        splitter.report_doubts(pieces.iter().flatten(), options, warnings);
    }
    rules.iter_mut().zip(pieces).for_each(|(rule, parts)| rule.words = parts.concat());
}

/// Whether a word that holds no head stays whole in a grammar that is not compact.
pub fn is_one_piece(word: &str) -> bool {
    !word.is_empty() && Splitter::default().piece_length(word, None) == word.len()
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Style {
    #[default]
    Punctuated,
    Compact,
    /// Compact, but for the `USUAL_WORDS`.
    CompactWithWords,
}

#[derive(Default)]
struct Splitter {
    /// The heads, and the terminals that the user has named.
    whole: BTreeSet<String>,
    has_angled_heads: bool,
    has_classes: bool,
    is_latex: bool,
    style: Style,
}

impl Splitter {
    fn guess(
        &self,
        text: &str,
        rules: &[FlatRule],
        heads: &Heads,
        options: &Options,
        warnings: &mut Warnings,
    ) -> Style {
        if !heads.iter().all(|head| is_letter_name(head)) {
            return Style::Punctuated;
        }
        let alternatives = || rules.iter().flat_map(FlatRule::alternatives);
        let is_run = |piece: &Word| {
            piece.role == Role::Bare
                && !piece.text.starts_with('\\')
                && class_length(&piece.text, heads).is_none()
                && piece.text.chars().filter(|next| next.is_alphanumeric()).count() > 1
                && !self.whole.contains(&piece.text)
                && !USUAL_WORDS.contains(&&*piece.text)
                && !is_empty_sign(&piece.text)
        };
        let words = alternatives().flatten();
        let runs: Vec<Word> =
            words.flat_map(|word| self.pieces(text, word)).filter(is_run).collect();
        let has_blanks = alternatives()
            .any(|alternative| alternative.windows(2).any(|pair| !pair[0].touches(&pair[1])));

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
            Style::Punctuated => messages::taken_as_spaced(run, options),
            _ => messages::taken_as_compact(run, options),
        }));
        style
    }

    /// Warns where a word may have been cut wrongly. Each item holds the pieces of one word.
    fn report_doubts<'a>(
        &self,
        words: impl Iterator<Item = &'a Vec<Word>> + Clone,
        options: &Options,
        warnings: &mut Warnings,
    ) {
        let pieces =
            words.clone().filter(|parts| parts.len() > 1 || self.style != Style::Punctuated);
        for piece in pieces
            .flatten()
            .filter(|piece| piece.role == Role::Bare && !self.whole.contains(&piece.text))
        {
            let is_signs =
                piece.text.chars().filter(|character| character.is_ascii_punctuation()).count() > 1
                    && !piece.text.contains(char::is_alphanumeric);
            if self.style == Style::CompactWithWords && USUAL_WORDS.contains(&&*piece.text) {
                warnings.push_once(messages::kept_whole(piece, options));
            } else if is_signs && !USUAL_OPERATORS.contains(&&*piece.text) {
                warnings.push_once(messages::signs_kept_together(piece));
            }
        }
        if self.style == Style::CompactWithWords {
            for (bytes, run) in split_runs(words) {
                warnings.push_once_at(messages::split_up(&bytes, &run, options));
            }
        }
    }

    fn pieces(&self, text: &str, word: &Word) -> Vec<Word> {
        match word.bare() {
            Some(bare) if !self.whole.contains(bare) && !is_empty_sign(bare) => {
                word.split(text, |rest, previous| self.piece_length(rest, previous))
            }
            _ => vec![word.clone()],
        }
    }

    fn piece_length(&self, rest: &str, previous: Option<char>) -> usize {
        let first = rest.chars().next().unwrap_or_default();
        let small_letters = run_length(rest, char::is_lowercase);
        let may_be_class = self.has_classes && (previous.is_none() || first == '[');
        let known = (may_be_class.then(|| class_length(rest, &self.whole)).flatten())
            .or_else(|| self.known_prefix(rest))
            .or_else(|| angled_name(rest).filter(|_| self.has_angled_heads));
        if let Some(length) = known {
            return length;
        }
        match self.style {
            _ if self.is_latex && first == '\\' => 1 + run_length(&rest[1..], char::is_alphabetic),
            Style::CompactWithWords if rest.starts_with("..") => {
                run_length(rest, |next| next == '.')
            }
            Style::Punctuated if is_name_part(first) => self.name_length(rest),
            Style::Punctuated if is_operator_part(first) => {
                let starts_name =
                    |at: usize| self.has_angled_heads && angled_name(&rest[at..]).is_some();
                let ends = |&(at, next): &(usize, char)| !is_operator_part(next) || starts_name(at);
                rest.char_indices().find(ends).map_or(rest.len(), |(length, _)| length)
            }
            Style::CompactWithWords
                if !previous.is_some_and(char::is_lowercase)
                    && USUAL_WORDS.contains(&&rest[..small_letters]) =>
            {
                small_letters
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

/// The runs of letters or signs in a compact grammar that could each be one terminal.
/// Letters are beyond doubt if they are of the kind that books use for terminals, as in `abc`,
/// or if they also stand alone.
fn split_runs<'a>(words: impl Iterator<Item = &'a Vec<Word>>) -> Vec<(Range<usize>, String)> {
    let letter = |word: &Word| word.bare()?.parse::<char>().ok().filter(|only| only.is_lowercase());
    let is_sign = |word: &Word| word.bare().is_some_and(|text| text.chars().all(is_operator_part));
    let are_alike =
        |a: &Word, b: &Word| letter(a).and(letter(b)).is_some() || is_sign(a) && is_sign(b);
    let runs: Vec<&[Word]> = words.flat_map(|pieces| pieces.chunk_by(are_alike)).collect();
    let lone = runs.iter().filter(|run| run.len() == 1).filter_map(|run| letter(&run[0]));
    let usual: BTreeSet<char> = lone.chain("abcdxyz".chars()).collect();
    let mut seen = BTreeSet::new();
    let doubtful = runs.iter().filter_map(|run| {
        let text: String = run.iter().map(|piece| &*piece.text).collect();
        let is_word = run.iter().filter_map(letter).any(|character| !usual.contains(&character));
        let is_doubtful = run.len() > 1 && (is_word || USUAL_OPERATORS.contains(&&*text));
        let bytes = run[0].bytes.start..run[run.len() - 1].bytes.end;
        (is_doubtful && seen.insert(text.clone())).then_some((bytes, text))
    });
    doubtful.collect()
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
