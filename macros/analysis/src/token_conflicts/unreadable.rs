//! The sentences that cannot be read though no other token takes their text: a token that its mode
//! lacks, two lone letters that must not touch, and lines that the lexer cuts in its own way.

use std::collections::BTreeSet;

use foretoken_core::format::{Id, ModeId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::diagnostic::Severity;
use foretoken_model::{Span, Token};

use super::finding::{Example, Finding, Kind, Obstacle, Party};
use super::language::Language;
use super::places::Place;
use super::reading::Reading;
use super::spelling::{Draft, Spacing, Speller};
use crate::bnf::{Symbol, UseId};
use crate::modes::ModesMet;

/// Places that are tried for one token.
const MAX_PLACES: usize = 100;

/// A token that may be unreadable in some way.
pub(super) struct Suspect {
    kind: Kind,
    terminal: TerminalId,
    span: Span,
}

/// The suspects, by the tokens alone. Adds the tokens that their places start with to `wanted`.
pub(super) fn suspects(
    speller: &Speller<'_>,
    modes: Option<&ModesMet>,
    wanted: &mut TerminalSet,
) -> Vec<Suspect> {
    let language = &speller.parser.language;
    let mut suspects = modes.map_or_else(Vec::new, |modes| absent(language, modes));
    let reads_text_lines = language.newline.is_none() && !language.grammar.is_bytes;
    for (terminal, token) in &language.terminals.declarations {
        let mode = ModeId::new(token.mode);
        let is_line_feed = || {
            language.matches_text(mode, "\n", *terminal)
                && !language.matches_text(mode, "a", *terminal)
                && !language.matches_text(mode, " ", *terminal)
        };
        let kind = match () {
            () if token.is_skip => continue,
            () if is_lone_letter(speller, token) => Kind::LoneLetter,
            () if reads_text_lines && is_line_feed() => Kind::CarriageReturn,
            () => continue,
        };
        suspects.push(Suspect { kind, terminal: *terminal, span: token.span });
    }
    suspects.retain(|suspect| {
        language.terminals.token(suspect.terminal).is_some_and(|token| !token.allow.stolen_text)
    });
    suspects.iter().for_each(|suspect| wanted.insert(suspect.terminal));
    [language.newline, language.indent, language.dedent]
        .into_iter()
        .flatten()
        .for_each(|terminal| wanted.insert(terminal));
    suspects
}

/// The uses of a token that the lexer meets only in modes which lack it.
fn absent(language: &Language<'_>, modes: &ModesMet) -> Vec<Suspect> {
    let uses = UseId::enumerate(&language.checked.bnf.uses);
    let suspects = uses.filter_map(|(id, usage)| {
        let Symbol::Terminal(terminal) = usage.symbol else { return None };
        let met = modes.at(id);
        let is_declared = met.iter().any(|&mode| language.token(mode, terminal).is_some());
        (!is_declared).then_some(Suspect {
            kind: Kind::Absent(*met.first()?),
            terminal,
            span: usage.span,
        })
    });
    suspects.collect()
}

fn is_letter(text: &str) -> bool {
    text.strip_prefix(char::is_alphabetic) == Some("")
}

/// Beside numbers, a lone letter is a unit or a command, and people write no blank after it.
fn is_lone_letter(speller: &Speller<'_>, token: &Token) -> bool {
    let language = &speller.parser.language;
    let is_number = |(terminal, other): &(TerminalId, Token)| {
        let sample =
            speller.sample(ModeId::new(token.mode), *terminal).filter(|_| other.is_regex());
        sample.is_some_and(|text| text.starts_with(|first: char| first.is_ascii_digit()))
    };
    language.grammar.contextual
        && token
            .pattern
            .as_ref()
            .is_some_and(|pattern| !pattern.is_regex && is_letter(&pattern.text))
        && language.terminals.declarations.iter().any(is_number)
}

pub(super) fn find(speller: &Speller<'_>, suspects: &[Suspect], places: &[Place]) -> Vec<Finding> {
    let parser = speller.parser;
    let mut findings: Vec<Finding> = Vec::new();
    for suspect in suspects {
        // One `#[lines]` cures every line end.
        if suspect.kind == Kind::CarriageReturn
            && findings.iter().any(|known| known.kind == suspect.kind)
        {
            continue;
        }
        let places = places
            .iter()
            .filter(|place| parser.state(place.state).first.contains(suspect.terminal));
        findings.extend(places.take(MAX_PLACES).find_map(|place| {
            let example = match suspect.kind {
                Kind::Absent(mode) => in_wrong_mode(speller, place, suspect.terminal)
                    .filter(|_| parser.mode(place.state) == mode),
                Kind::LoneLetter => touching_letters(speller, place, suspect.terminal),
                _ => with_crlf(speller, place, suspect.terminal),
            };
            finding(&parser.language, suspect, place, example?)
        }));
    }
    let mut obstacles = BTreeSet::new();
    for place in places {
        if let Some((obstacle, terminal)) =
            obstacle(speller, place).filter(|(obstacle, _)| !obstacles.contains(obstacle))
            && let Some(example) = through_layout(speller, place, obstacle, terminal)
        {
            obstacles.insert(obstacle);
            let span = span_after(&parser.language, place, terminal);
            let suspect = Suspect { kind: Kind::Layout(obstacle), terminal, span };
            findings.extend(finding(&parser.language, &suspect, place, example));
        }
    }
    findings
}

fn finding(
    language: &Language<'_>,
    suspect: &Suspect,
    place: &Place,
    example: Example,
) -> Option<Finding> {
    let Suspect { kind, terminal, span } = *suspect;
    let party = Party { terminal, token: language.terminals.token(terminal)?.clone() };
    Some(Finding {
        kind,
        severity: Severity::Warning,
        span,
        thief: party.clone(),
        victim: party,
        example,
        place: place.clone(),
    })
}

/// Ends a draft, and reads it. Returns `None` unless it is refused within or after its lexeme at `index`.
fn refused(speller: &Speller<'_>, mut draft: Draft, index: usize) -> Option<Example> {
    let parser = speller.parser;
    speller.finish(&mut draft)?;
    let read = parser.read(draft.entry, &draft.text, &[]).filter(|reading| !reading.is_accepted)?;
    let is_there = read.lexemes.last()?.span.start >= draft.lexemes.get(index)?.span.start;
    is_there.then_some(Example::new(draft.text, draft.lexemes, read))
}

fn in_wrong_mode(speller: &Speller<'_>, place: &Place, terminal: TerminalId) -> Option<Example> {
    let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
    speller.add_tokens(&mut draft, &[terminal])?;
    let index = draft.lexemes.len() - 1;
    refused(speller, draft, index)
}

fn touching_letters(speller: &Speller<'_>, place: &Place, terminal: TerminalId) -> Option<Example> {
    let parser = speller.parser;
    let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
    speller.add_tokens(&mut draft, &[terminal])?;
    let index = draft.lexemes.len() - 1;
    let (next, letter) =
        parser.state(draft.state).first.members().into_iter().find_map(|next| {
            Some((
                next,
                parser.language.terminals.all[next]
                    .literal
                    .as_deref()
                    .filter(|text| is_letter(text))?,
            ))
        })?;
    speller.append(&mut draft, next, letter)?;
    refused(speller, draft, index).filter(|example| {
        example.read.lexemes.last().is_some_and(|last| last.terminal == TerminalId::INVALID)
    })
}

/// A sentence with a line feed, if with CRLF it is refused or has a CR in another token.
fn with_crlf(speller: &Speller<'_>, place: &Place, line_feed: TerminalId) -> Option<Example> {
    let parser = speller.parser;
    let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
    speller.add(&mut draft, line_feed, "\n")?;
    let offset = draft.text.len() - 1;
    speller.finish(&mut draft)?;
    let meant =
        parser.read(place.entry, &draft.text, &[]).filter(|reading| reading.is_accepted)?.lexemes;
    draft.text.insert(offset, '\r');
    let read = parser.read(place.entry, &draft.text, &[])?;
    let has_stray_cr = read.lexemes.iter().any(|lexeme| {
        let token = lexeme
            .span
            .contains(&offset)
            .then(|| parser.language.token(lexeme.mode, lexeme.terminal));
        let text = &draft.text[lexeme.span.clone()];
        token.flatten().is_some_and(|token| !token.is_skip && token.is_regex())
            && !text.ends_with('\n')
            && (text != "\r" || parser.language.matches_text(lexeme.mode, "a", lexeme.terminal))
    });
    (!read.is_accepted || has_stray_cr).then_some(Example::new(draft.text, meant, read))
}

/// Why nothing that the rules allow at a place can come, and one token that is needed there.
fn obstacle(speller: &Speller<'_>, place: &Place) -> Option<(Obstacle, TerminalId)> {
    let parser = speller.parser;
    let language = &parser.language;
    let newline = language.newline.filter(|_| parser.mode(place.state) == ModeId::MAIN)?;
    let next = parser.state(place.state).first.members();
    let starts_line = place.tokens.last().is_none_or(|&last| language.is_layout(last));
    let after_newline =
        parser.after(place.state, newline).map(|state| parser.state(state).first.members());
    if !starts_line
        && next.contains(&TerminalId::END)
        && after_newline.as_ref().is_some_and(|after| {
            !after.contains(&TerminalId::END)
                && !after.iter().any(|&terminal| Some(terminal) == language.dedent)
        })
    {
        return Some((Obstacle::LastLine, newline));
    }
    let obstacle_for = |terminal: TerminalId| match () {
        () if !language.is_layout(terminal) => None,
        () if place.brackets > 0 => Some(Obstacle::Brackets),
        () if terminal != newline => (!starts_line).then_some(Obstacle::WithinLine),
        () if language.indent.is_some() => starts_line.then_some(Obstacle::BlankLine),
        () => (starts_line && after_newline.as_deref() == Some(&[TerminalId::END]))
            .then_some(Obstacle::BlankLine),
    };
    let obstacles: Option<Vec<_>> = next.iter().map(|&terminal| obstacle_for(terminal)).collect();
    Some((*obstacles?.first()?, next[0]))
}

/// The sentence that goes on from a place which has an obstacle.
fn through_layout(
    speller: &Speller<'_>,
    place: &Place,
    obstacle: Obstacle,
    needed: TerminalId,
) -> Option<Example> {
    let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
    if obstacle != Obstacle::LastLine {
        speller.add_tokens(&mut draft, &[needed])?;
        speller.finish(&mut draft)?;
    }
    // The reader does not follow blank lines, but the obstacle is a fact about the lexer.
    let read = speller.parser.read(place.entry, &draft.text, &[]);
    let read = read.unwrap_or(Reading { lexemes: Vec::new(), is_accepted: false });
    (!read.is_accepted).then_some(Example::new(draft.text, draft.lexemes, read))
}

/// Where the rules have a token after the last one of a place, or else where they first have it.
fn span_after(language: &Language<'_>, place: &Place, terminal: TerminalId) -> Span {
    let uses = &language.checked.bnf.uses;
    let spans_of = |terminal| {
        uses.iter()
            .filter(move |usage| usage.symbol == Symbol::Terminal(terminal))
            .map(|usage| usage.span)
    };
    let before: Vec<Span> =
        place.tokens.last().into_iter().flat_map(|&last| spans_of(last)).collect();
    let distance = |span: &Span| {
        before
            .iter()
            .filter_map(|last| span.first.checked_sub(last.last + 1))
            .min()
            .unwrap_or(u32::MAX)
    };
    spans_of(terminal).min_by_key(distance).unwrap_or_default()
}
