//! The changes that settle a conflict. Each is made in a copy of the grammar, and kept only if that reads the example as it is meant.

use std::rc::Rc;

use foretoken_core::format::{Id, ModeId, TerminalId};
use foretoken_model::{Pattern, Token};

use super::edit::{Change, TokenEdit};
use super::finding::{Finding, Kind, Standing};
use super::language::{Language, is_fixed_text};
use super::losses::{self, Loss};
use super::parser::Parser;
use super::places::Place;
use super::reading::Lexeme;
use super::shadows::Shadow;
use super::spelling::{Spacing, Speller};
use super::variant::Variant;
use crate::conflict;

/// Uses of symbols and DFA states, over all the copies of a grammar in one build.
const BUDGET: usize = 15_000;
/// The largest grammars still get this many copies.
const MIN_VARIANTS: usize = 4;
/// Predicates that are tried for one conflict.
const MAX_GUARDS: usize = 8;
/// Texts of the thief, of which a cure must leave it one.
const MAX_THIEF_TEXTS: usize = 12;

/// A change after which a conflict's example is read as it is meant.
#[derive(Clone, Debug)]
pub struct Cure {
    /// They are made together.
    pub edits: Vec<TokenEdit>,
    /// The texts that it costs.
    pub loss: Loss,
}

pub(super) struct CureFinder<'a> {
    speller: &'a Speller<'a>,
    places: &'a [Place],
    /// The grammar with a `#[contextual]` struct, which many conflicts ask for.
    contextual: Option<Option<Rc<Variant>>>,
    /// How many more copies of the grammar may be built.
    variants_left: usize,
}

impl<'a> CureFinder<'a> {
    pub(super) fn new(speller: &'a Speller<'a>, places: &'a [Place]) -> Self {
        let language = &speller.parser.language;
        let soft_words = language.terminals.soft_words.pairs().len();
        let size =
            language.checked.bnf.uses.len() * (1 + soft_words / 8) + language.dfa.matches.len();
        Self { speller, places, contextual: None, variants_left: (BUDGET / size).max(MIN_VARIANTS) }
    }

    /// The best of each sort of cure. The surest come first, and those that lose a text last.
    pub(super) fn cures(&mut self, finding: &Finding) -> Vec<Cure> {
        let sorts = candidates(&self.speller.parser.language, finding);
        let mut cures: Vec<_> =
            sorts.into_iter().filter_map(|sort| self.best(finding, sort)).collect();
        cures.sort_by_key(|cure| (cure.loss.is_known(), cure.loss != Loss::Nothing));
        cures
    }

    /// The first that works and loses no text, or else the first that works.
    fn best(&mut self, finding: &Finding, candidates: Vec<Vec<TokenEdit>>) -> Option<Cure> {
        let mut first = None;
        for edits in candidates {
            match self.check(finding, self.with_shadowed(edits)) {
                Some(cure) if cure.loss.is_known() => first = first.or(Some(cure)),
                Some(cure) => return Some(cure),
                None => {}
            }
        }
        first
    }

    /// A token that is preferred must leave the others some text, so those that start with it are preferred too.
    fn with_shadowed(&self, mut edits: Vec<TokenEdit>) -> Vec<TokenEdit> {
        let language = &self.speller.parser.language;
        let mut shadowed = Vec::new();
        for edit in &edits {
            if let TokenEdit::Token(token, Change::Prefer) = edit
                && let Some(terminal) = language.declared_as(token)
            {
                let mut shadows = Shadow::cast_by(self.speller, ModeId::new(token.mode), terminal);
                shadows.retain(|shadow| {
                    self.places.iter().any(|place| shadow.falls_on(self.speller, place))
                });
                shadowed.extend(shadows.iter().filter_map(|shadow| shadow.victim(language)));
            }
        }
        edits.extend(shadowed.iter().map(|party| TokenEdit::token(&party.token, Change::Prefer)));
        edits
    }

    fn check(&mut self, finding: &Finding, edits: Vec<TokenEdit>) -> Option<Cure> {
        let language = &self.speller.parser.language;
        let mut build = || {
            self.variants_left = self.variants_left.checked_sub(1)?;
            Variant::new(language.grammar, Some(language.dfa), &edits)
                .filter(|variant| variant.ties() == 0)
                .map(Rc::new)
        };
        let variant = match edits[..] {
            [TokenEdit::ContextualStruct] => self.contextual.get_or_insert_with(build).clone(),
            _ => build(),
        }?;
        let parser = variant.parser().filter(|parser| {
            reads_as_meant(language, parser, finding)
                && self.keeps_thief(parser, finding)
                && !self.shadows_another(parser, finding)
        })?;
        Some(Cure { loss: losses::of(self.speller, &parser, &edits, Some(finding)), edits })
    }

    /// Whether the victim now wins the texts of a third token, which start with its own.
    fn shadows_another(&self, new: &Parser<'_>, Finding { place, victim, .. }: &Finding) -> bool {
        let mode = self.speller.parser.mode(place.state);
        let shadows = Shadow::cast_by(self.speller, mode, victim.terminal);
        shadows.iter().any(|shadow| {
            shadow.is_cast_in(new, self.speller, place)
                && !shadow.is_cast_in(self.speller.parser, self.speller, place)
        })
    }

    /// Whether the thief is still read at the place, if it may stand there. A cure must not just turn the conflict round.
    fn keeps_thief(&self, new: &Parser<'_>, finding: &Finding) -> bool {
        let Finding { place, thief, victim, .. } = finding;
        if finding.kind.standing() != Some(Standing::Allowed) || thief.terminal == victim.terminal {
            return true;
        }
        let old = self.speller.parser;
        let texts = self.speller.texts[old.mode(place.state)].iter();
        let mut texts = texts
            .filter(|(state, _)| old.language.matches(*state, thief.terminal))
            .take(MAX_THIEF_TEXTS);
        texts.any(|(_, text)| {
            Spacing::ALL.into_iter().any(|spacing| {
                let is_read = || {
                    let mut draft = self.speller.draft(place.entry, &place.tokens, spacing)?;
                    self.speller.add(&mut draft, thief.terminal, text)?;
                    let start = draft.lexemes.last()?.span.start;
                    self.speller.finish(&mut draft)?;
                    let reading = new.read(place.entry, &draft.text, &[])?;
                    let lexeme =
                        reading.lexemes.iter().find(|lexeme| lexeme.span.contains(&start))?;
                    Some(Some(lexeme.terminal) == new.language.declared_as(&thief.token))
                };
                is_read() == Some(true)
            })
        })
    }
}

/// Whether a changed grammar accepts the example, and has the victim where it is meant.
fn reads_as_meant(old: &Language<'_>, new: &Parser<'_>, finding: &Finding) -> bool {
    let example = &finding.example;
    let Some(reading) = new.read(finding.place.entry, &example.text, &[]) else { return false };
    let rest = &example.meant[example.parting()..];
    let Some(meant) = rest.iter().find(|lexeme| lexeme.terminal == finding.victim.terminal) else {
        return reading.is_accepted;
    };
    // A change can renumber the terminals, but a declaration keeps its place in the source.
    let is_victim = |lexeme: &Lexeme| {
        let token = new.language.terminals.token(lexeme.terminal);
        let is_thief = token.map(|token| token.span) == Some(finding.thief.token.span);
        if old.is_skip(meant.terminal) {
            return new.language.is_skip(lexeme.terminal) && lexeme.span.start == meant.span.start;
        }
        lexeme.span == meant.span
            && (!is_thief
                || finding.thief.terminal == finding.victim.terminal
                || token.is_some_and(|token| token.soft.is_some()))
    };
    reading.is_accepted && reading.lexemes.iter().any(is_victim)
}

/// The cures to try, by sort. Within a sort, the simplest is first.
fn candidates(language: &Language<'_>, finding: &Finding) -> Vec<Vec<Vec<TokenEdit>>> {
    let thief = &finding.thief.token;
    let victim = &finding.victim.token;
    let on = |token: &Token, change| vec![vec![TokenEdit::token(token, change)]];
    let narrower = || {
        narrower_patterns(finding)
            .into_iter()
            .flat_map(|pattern| on(thief, Change::Pattern(pattern)))
            .collect()
    };
    match finding.kind {
        Kind::Skipped => vec![narrower()],
        Kind::Trivia if thief.contextual => vec![on(victim, Change::Prefer), narrower()],
        Kind::Trivia => vec![on(thief, Change::Contextual), on(victim, Change::Prefer), narrower()],
        Kind::HiddenName => vec![on(thief, Change::Soft(victim.written()))],
        Kind::Shadowed => {
            vec![on(victim, Change::Prefer), guards(language, finding.victim.terminal, &[])]
        }
        Kind::SoftWord => vec![guards(language, finding.thief.terminal, &[])],
        Kind::Absent(mode) => vec![on(thief, Change::DeclareIn(mode))],
        Kind::LoneLetter => {
            let regex = thief.pattern.clone().map(|literal| Pattern { is_regex: true, ..literal });
            regex.into_iter().map(|regex| on(thief, Change::Pattern(regex))).collect()
        }
        Kind::CarriageReturn | Kind::Layout(_) => Vec::new(),
        _ if finding.thief.terminal == finding.victim.terminal => vec![narrower()],
        kind if kind.standing() == Some(Standing::Misplaced) && !thief.contextual => {
            let mut sorts = vec![on(thief, Change::Contextual)];
            if !language.grammar.contextual {
                // Regexes that overlap mark a small format, which is best made contextual as a whole.
                // One sign of a language is no reason to let all its keywords be names.
                let rank = usize::from(is_fixed_text(thief));
                sorts.insert(rank, vec![vec![TokenEdit::ContextualStruct]]);
            }
            sorts
        }
        _ => {
            // The thief may start at a blank before the victim, where the victim cannot win.
            let first = finding.example.meant.get(finding.example.parting());
            let skip = first
                .and_then(|lexeme| language.token(lexeme.mode, lexeme.terminal))
                .filter(|token| token.is_skip);
            let preferred = [victim].into_iter().chain(skip).filter(|token| !token.is_preferred);
            let preferences: Vec<_> =
                preferred.map(|token| TokenEdit::token(token, Change::Prefer)).collect();
            // A trial looks only for its own tokens if the others are contextual.
            let contextual = Vec::from_iter(
                (!thief.contextual).then(|| TokenEdit::token(thief, Change::Contextual)),
            );
            let [before_victim, before_thief] = [&finding.victim, &finding.thief]
                .map(|party| guards(language, party.terminal, &contextual));
            vec![vec![preferences], [before_victim, before_thief].concat(), narrower()]
        }
    }
}

/// A predicate before each choice that leads to a token, with some other edits.
fn guards(
    language: &Language<'_>,
    terminal: TerminalId,
    others: &[TokenEdit],
) -> Vec<Vec<TokenEdit>> {
    let guards = conflict::guards_before(language.grammar, language.checked, terminal).into_iter();
    guards.take(MAX_GUARDS).map(|guard| [others, &[TokenEdit::Guard(guard)]].concat()).collect()
}

/// The thief's pattern without a character at which it should have stopped.
fn narrower_patterns(finding: &Finding) -> Vec<Pattern> {
    let Some(pattern) = finding.thief.token.pattern.as_ref().filter(|pattern| pattern.is_regex)
    else {
        return Vec::new();
    };
    let example = &finding.example;
    let Some(meant) = example.meant.get(example.parting()) else { return Vec::new() };
    let text = &pattern.text;
    let mut texts = Vec::new();
    if finding.kind == Kind::Skipped {
        texts.extend([
            text.replace(r"\s", r"[ \t\r]"),
            text.replace(r"\s", r"[ \t]"),
            text.replace(r"\n", ""),
        ]);
    } else if let Some(class) = excluded_by(text) {
        let letter = |offset: usize| {
            example.text[offset..]
                .chars()
                .next()
                .filter(|letter| !letter.is_alphanumeric())
                .map(in_class)
        };
        if finding.kind == Kind::Trivia {
            let first = letter(meant.span.start)
                .map(|first| if first == " " { r" \t".to_string() } else { first });
            texts.extend(first.map(|first| format!("[^{class}{first}][^{class}]*")));
        } else if finding.thief.terminal == finding.victim.terminal {
            let later = example.meant.iter().filter(|lexeme| lexeme.span.start >= meant.span.end);
            let stop =
                later.filter_map(|lexeme| letter(lexeme.span.start)).find(|stop| stop != " ");
            texts.extend(stop.map(|stop| format!("[^{class}{stop}]+")));
        }
    }
    texts.retain(|changed| changed != text);
    texts.into_iter().map(|text| Pattern { text, ..pattern.clone() }).collect()
}

/// What a pattern for free text leaves out, as the inside of a class: `,` for `[^,]+`.
fn excluded_by(pattern: &str) -> Option<&str> {
    match pattern {
        ".+" => Some(r"\n"),
        r"\S+" => Some(r"\s"),
        _ => pattern
            .strip_prefix("[^")?
            .strip_suffix("]+")
            .filter(|class| !class.replace(r"\]", "").contains(']') && !class.ends_with('-')),
    }
}

/// A character as it is written inside a class.
fn in_class(character: char) -> String {
    match character {
        '\\' | '[' | ']' | '-' | '^' | '&' | '~' => format!(r"\{character}"),
        '"' | '\'' => character.to_string(),
        _ => character.escape_default().to_string(),
    }
}
