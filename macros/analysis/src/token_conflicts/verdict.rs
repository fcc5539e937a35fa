//! Whether it is an error, a warning or nothing that the lexer reads a text in another way than it is meant.
//!
//! The manual's table of conflicts between tokens is this file, in words.

use foretoken_core::format::{ModeId, TerminalId};
use foretoken_model::Token;
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Party, Standing};
use super::language::{Language, is_fixed_text, is_word_character};
use super::parser::Parser;
use super::places::Place;
use super::reading::{Lexeme, Reading};
use crate::bnf::NonterminalId;

/// One token that could take the text of another.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    language: &'a Language<'a>,
    mode: ModeId,
    thief_id: TerminalId,
    victim_id: TerminalId,
    thief: &'a Token,
    victim: &'a Token,
}

impl<'a> Pair<'a> {
    /// Returns `None` if the author has settled all between the two, or they cannot be judged.
    pub(super) fn new(
        language: &'a Language<'a>,
        mode: ModeId,
        thief_id: TerminalId,
        victim_id: TerminalId,
    ) -> Option<Self> {
        let thief = language.token(mode, thief_id)?;
        let victim = language.token(mode, victim_id).or(language.terminals.token(victim_id))?;
        let is_exempt = |token: &Token| token.allow.stolen_text || token.scan.is_some();
        let is_settled = is_exempt(thief)
            || is_exempt(victim)
            || thief.is_preferred
            || (thief.is_skip && (victim.is_skip || victim.priority.is_some()));
        (!is_settled).then_some(Self { language, mode, thief_id, victim_id, thief, victim })
    }

    /// Whether anything is to be said when the thief wins this very text.
    pub(super) fn minds_same_text(&self, text: &str) -> bool {
        let Self { thief, victim, .. } = self;
        let has_own_test = || {
            let mut patterns = self.language.dfa.patterns.iter();
            thief.is_regex()
                && patterns
                    .any(|pattern| pattern.terminal == self.thief_id && pattern.test.is_some())
        };
        let is_meant = self.thief_id == self.victim_id
            || thief.is_skip
            || thief.reserved
            || thief.soft.is_some()
            || (victim.is_skip && is_fixed_text(thief))
            || (self.is_keyword_over_name(text) && !self.is_contextual_keyword());
        !is_meant && !has_own_test()
    }

    fn is_keyword_over_name(&self, text: &str) -> bool {
        is_fixed_text(self.thief)
            && text.contains(char::is_alphabetic)
            && !text.starts_with(|first: char| first.is_ascii_digit())
            && !self.language.matches_text(self.mode, &format!("{text} {text}"), self.victim_id)
    }

    /// Whether the thief was made contextual on its own, so that it may be a name elsewhere.
    fn is_contextual_keyword(&self) -> bool {
        let thief = self.thief;
        thief.contextual
            && !self.language.grammar.contextual
            && !thief.is_guest
            && !thief.is_regex()
    }

    /// Whether a `#[priority]` says that the thief is to win.
    pub(super) fn has_priority(&self) -> bool {
        self.thief.priority.unwrap_or(0) > self.victim.priority.unwrap_or(0)
    }

    /// An error for a regex, whose reach is easy to overlook, and a warning for fixed text.
    fn severity(&self) -> Severity {
        if is_fixed_text(self.thief) { Severity::Warning } else { Severity::Error }
    }
}

/// The first lexeme of an example that is not the one meant.
struct Theft<'a> {
    parser: &'a Parser<'a>,
    entry: NonterminalId,
    example: &'a Example,
    pair: Pair<'a>,
    standing: Standing,
    /// The lexeme that the thief is.
    taken: &'a Lexeme,
    /// The lexemes that are meant, as far as that one reaches.
    covered: &'a [Lexeme],
    /// The index in `covered` of the first that is no skip, or else 0.
    victim: usize,
}

/// What is to be said of an example, if anything.
pub(super) fn judge(
    parser: &Parser<'_>,
    entry: NonterminalId,
    example: &Example,
) -> Option<Finding> {
    let language = &parser.language;
    let parting = example.parting();
    let taken = example
        .read
        .lexemes
        .get(parting)
        .filter(|lexeme| lexeme.terminal != TerminalId::INVALID)?;
    let rest = &example.meant[parting..];
    let covered =
        &rest[..rest.iter().take_while(|lexeme| lexeme.span.start < taken.span.end).count()];
    if taken.span.end < covered.first()?.span.end {
        return None;
    }
    let victim = covered.iter().position(|lexeme| !language.is_skip(lexeme.terminal)).unwrap_or(0);
    // A token that takes the blanks before its own text has robbed only the skip.
    let victim = if covered[victim].terminal == taken.terminal { 0 } else { victim };
    let pair = Pair::new(language, taken.mode, taken.terminal, covered[victim].terminal)?;
    let is_last = parting + 1 == example.read.lexemes.len();
    let standing =
        if is_last && !example.read.is_accepted { Standing::Misplaced } else { Standing::Allowed };

    let theft = Theft { parser, entry, example, pair, standing, taken, covered, victim };
    let (kind, severity) = theft.verdict()?;
    Some(Finding {
        kind,
        severity,
        span: pair.thief.span,
        thief: Party { terminal: pair.thief_id, token: pair.thief.clone() },
        victim: Party { terminal: pair.victim_id, token: pair.victim.clone() },
        example: example.clone(),
        place: Place::after(parser, entry, &example.meant[..parting])?,
    })
}

impl Theft<'_> {
    fn verdict(&self) -> Option<(Kind, Severity)> {
        let pair = &self.pair;
        if (pair.has_priority() && self.standing == Standing::Allowed) || self.splits_crlf() {
            None
        } else if pair.thief.is_skip {
            self.by_skip()
        } else if pair.victim.is_skip {
            self.of_trivia()
        } else if self.taken.span == self.covered[0].span {
            self.of_same_text()
        } else {
            self.by_longer_match()
        }
    }

    /// Whether the thief takes just the CR of a line end. That has a warning of its own.
    fn splits_crlf(&self) -> bool {
        let is_crlf = |last: &Lexeme| {
            last.span.start + 1 == self.taken.span.end && self.text(last).starts_with("\r\n")
        };
        let [_, between @ .., last] = self.covered else { return false };
        !self.pair.language.grammar.is_bytes
            && is_crlf(last)
            && between.iter().all(|lexeme| self.pair.language.is_skip(lexeme.terminal))
    }

    fn is_refused(&self) -> bool {
        !self.example.read.is_accepted
    }

    fn text(&self, lexeme: &Lexeme) -> &str {
        &self.example.text[lexeme.span.clone()]
    }

    /// That `a--b` starts a comment surprises nobody. A line end that is skipped does.
    fn by_skip(&self) -> Option<(Kind, Severity)> {
        let is_blank = self.text(&self.covered[self.victim]).trim().is_empty();
        let is_longer = self.taken.span != self.covered[0].span;
        (is_longer && (is_blank || (self.is_refused() && !self.blank_prevents_it())))
            .then_some((Kind::Skipped, Severity::Warning))
    }

    /// Free text that takes blanks or a comment has a value that its author may not expect.
    fn of_trivia(&self) -> Option<(Kind, Severity)> {
        let Pair { language, mode, thief, thief_id, .. } = self.pair;
        let is_free_text = language.is_wordlike(mode, thief_id)
            && language.matches_text(mode, &format!("{}a", self.text(self.taken)), thief_id);
        let is_longer = self.taken.span != self.covered[0].span;
        let minds = (self.is_refused() && is_longer) || (is_free_text && !is_fixed_text(thief));
        minds.then_some((Kind::Trivia, Severity::Warning))
    }

    fn of_same_text(&self) -> Option<(Kind, Severity)> {
        let text = self.text(self.taken);
        if !self.is_refused() || !self.pair.minds_same_text(text) {
            return None;
        }
        Some(if self.pair.is_keyword_over_name(text) {
            (Kind::HiddenName, Severity::Warning)
        } else if self.pair.has_priority() {
            (Kind::SameText(self.standing), Severity::Warning)
        } else {
            (Kind::SameText(self.standing), self.pair.severity())
        })
    }

    fn by_longer_match(&self) -> Option<(Kind, Severity)> {
        if self.runs_to_its_end() {
            return None;
        } else if self.blank_prevents_it() {
            return (self.is_refused() && !self.joins_two_words())
                .then_some((Kind::NeedsBlank(self.standing), Severity::Warning));
        }
        let minds = self.is_refused() || !(is_fixed_text(self.pair.thief) || self.is_longer_word());
        minds.then_some((Kind::Longer(self.standing), self.pair.severity()))
    }

    /// Whether the victim and the next token are both words or numbers, between which everyone writes a blank.
    fn joins_two_words(&self) -> bool {
        let [victim, next, ..] = &self.covered[self.victim..] else { return false };
        (self.text(victim).ends_with(is_word_character) || self.is_wordlike(victim))
            && (self.text(next).starts_with(is_word_character) || self.is_wordlike(next))
    }

    fn is_wordlike(&self, lexeme: &Lexeme) -> bool {
        self.pair.language.is_wordlike(lexeme.mode, lexeme.terminal)
    }

    /// Whether a token goes on only as far as it plainly should: a gap over further blanks,
    /// though free text could start with those, or a doc comment to a line end that is skipped.
    fn runs_to_its_end(&self) -> bool {
        let Pair { language, thief_id, victim_id, .. } = self.pair;
        let [victim, next, ..] = self.covered else { return false };
        let excess = &self.example.text[victim.span.end..self.taken.span.end];
        let is_gap = excess.trim().is_empty() && self.is_wordlike(next);
        let is_comment = || {
            let mut after_line_end =
                language.dfa.all_matches(language.step(language.dfa.starts[next.mode], '\n'));
            after_line_end.any(|pattern| language.is_skip(language.dfa.patterns[pattern].terminal))
                && !language.matches_text(
                    victim.mode,
                    &format!("{}\n", self.text(victim)),
                    thief_id,
                )
        };
        thief_id == victim_id
            && !self.is_wordlike(victim)
            && (is_gap || (!self.blank_prevents_it() && is_comment()))
    }

    /// Whether the thief is only the victim with more of the same, or the rest of a word that has begun.
    fn is_longer_word(&self) -> bool {
        let language = &self.parser.language;
        let Pair { thief_id, victim_id, victim, .. } = self.pair;
        let is_same =
            |lexeme: &Lexeme| lexeme.terminal == thief_id || language.is_skip(lexeme.terminal);
        if thief_id == victim_id && self.covered.iter().all(is_same) {
            return true;
        }
        let first = self.text(&self.covered[0]);
        self.text(self.taken).chars().all(is_word_character)
            && (victim.is_regex() || first.starts_with(char::is_alphabetic))
    }

    /// Whether the victim is read as it is meant once it has a blank after it, or a token of just that text serves as well.
    fn blank_prevents_it(&self) -> bool {
        let victim = &self.covered[self.victim];
        let Some(next) = self.covered.get(self.victim + 1) else { return false };
        let Some((blank, _)) = self.parser.language.blank(next.mode) else { return false };
        let mut text = self.example.text.clone();
        text.insert(victim.span.end, blank);
        let reading = self.parser.read(self.entry, &text, &[]);
        reading.is_some_and(|Reading { lexemes, is_accepted }| {
            lexemes.contains(victim)
                || (is_accepted && lexemes.iter().any(|lexeme| lexeme.span == victim.span))
        })
    }
}
