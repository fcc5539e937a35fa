//! The search for a text that the lexer gives to one token, the *thief*, though it is meant for another, the *victim*.
//!
//! The DFA alone says which texts of a victim a thief could match or go on from. For each such
//! *opening*, and each place where the victim may stand, two scanners then read on side by side. One
//! has been made to take the victim, and the other is the real one. Every further text is covered by
//! a search over their pairs of states, which ends where they agree again or the first refuses.
//!
//! That is enough. If a text of the rules is misread, then after its last theft the first scanner reads it rightly.
//! Only the shortest text before that place is tried, though, and an earlier theft that is harmless can
//! hide the rest. So a last pass writes out the token after each opening, whether or not it can be read.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_core::format::{DfaState, Id, ModeChange, ModeId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Standing};
use super::language::{Language, is_fixed_text, is_word_character};
use super::parser::Parser;
use super::places::{self, Place};
use super::reading::Lexeme;
use super::scanner::{Frontier, Scanner};
use super::spelling::{Draft, Spacing, Speller};
use super::verdict::{self, Pair};
use crate::bnf::Symbol;

/// Steps for all victims together. Each gets an equal share of what is left.
const MAX_STEPS: usize = 600_000;
/// Steps for the last pass.
const MAX_HIDDEN_STEPS: usize = 30_000;
/// Pairs of states for one opening at one place.
const MAX_PAIRS: usize = 2000;
/// The same if rules nest, so that there may be no end to them.
const MAX_NESTED_PAIRS: usize = 150;

/// A text of a victim, with the thieves that may take it.
pub(super) struct Opening {
    mode: ModeId,
    victim: TerminalId,
    text: String,
    /// The DFA's state after it.
    state: DfaState,
    thieves: TerminalSet,
    /// The characters after it that are worth trying.
    letters: Vec<char>,
}

impl Opening {
    /// An opening for the tie of two tokens on one text.
    pub(super) fn of_tie(speller: &Speller<'_>, tie: &Tie, text: &str) -> Self {
        let language = &speller.parser.language;
        Self {
            mode: tie.mode,
            victim: tie.loser,
            text: text.to_string(),
            state: language.dfa.run(language.dfa.starts[tie.mode], text),
            thieves: TerminalSet::of(language.terminals.all.len(), [tie.winner]),
            letters: speller.letters.clone(),
        }
    }
}

/// Two tokens, of which one wins the texts that they share.
pub(super) struct Tie {
    pub(super) mode: ModeId,
    pub(super) winner: TerminalId,
    pub(super) loser: TerminalId,
}

/// All the openings of a grammar, and the tokens that they make worth looking at.
pub(super) struct Openings {
    /// By victim, shortest first.
    by_victim: BTreeMap<TerminalId, Vec<Opening>>,
    /// A place matters only if one of these may come next.
    pub(super) wanted: TerminalSet,
    /// The thieves, and the tokens with which they can go on.
    pub(super) telling: TerminalSet,
}

impl Openings {
    pub(super) fn new(speller: &Speller<'_>) -> Self {
        let language = &speller.parser.language;
        let mut openings = Self {
            by_victim: BTreeMap::new(),
            wanted: language.no_terminals(),
            telling: language.no_terminals(),
        };
        let followers = followers(language);
        let mut sign_classes: Vec<_> =
            speller.signs.iter().map(|&sign| language.dfa.alphabet.class_of(sign)).collect();
        sign_classes.dedup();
        for mode in language.modes() {
            for (state, text) in texts_by_last_character(speller, mode) {
                let mut victims: Vec<_> = language
                    .dfa
                    .all_matches(state)
                    .map(|id| language.dfa.patterns[id].terminal)
                    .collect();
                victims.dedup();
                // Most states of a large lexer are inside a word that only one token matches.
                let row = language.dfa.row(state);
                let is_within_word = speller.blanks[mode].is_some()
                    && language.dfa.starts.len() == 1
                    && text.ends_with(is_word_character);
                if is_within_word
                    && victims.len() < 2
                    && sign_classes.iter().all(|&class| row[class] == DfaState::DEAD)
                {
                    continue;
                }
                for (rank, &victim) in victims.iter().enumerate() {
                    let mut opening = Opening {
                        mode,
                        victim,
                        text: text.clone(),
                        state,
                        thieves: language.no_terminals(),
                        letters: Vec::new(),
                    };
                    openings.add_longer_thieves(speller, &mut opening, &followers[victim]);
                    for &thief in &victims[..rank] {
                        if Pair::new(language, mode, thief, victim)
                            .is_some_and(|pair| pair.minds_same_text(&text))
                        {
                            opening.thieves.insert(thief);
                            opening.letters.clone_from(&speller.letters);
                            opening.letters.retain(|&letter| {
                                !language.is_skip(victim)
                                    || !language.matches(language.step(state, letter), victim)
                            });
                        }
                    }
                    openings.add(language, opening);
                }
            }
        }
        openings
    }

    /// Adds the thieves that can go on past the victim into one of its `followers`.
    fn add_longer_thieves(
        &mut self,
        speller: &Speller<'_>,
        opening: &mut Opening,
        followers: &TerminalSet,
    ) {
        let language = &speller.parser.language;
        let Opening { mode, victim, state, .. } = *opening;
        let has_blank = language.mode_change(mode, victim) == ModeChange::Stay
            && speller.blanks[mode].is_some();
        let is_word_end =
            opening.text.ends_with(is_word_character) || language.is_wordlike(mode, victim);
        let letters = if has_blank && is_word_end { &speller.signs } else { &speller.letters };
        for &letter in letters {
            let next = language.step(state, letter);
            if next == DfaState::DEAD || !language.can_end(state, victim, Some(letter)) {
                continue;
            }
            // A comment is meant to be as long as it can.
            if language.is_skip(victim) && language.matches(next, victim) {
                continue;
            }
            let mut starting = language.no_terminals();
            for &start in &language.dfa.starts {
                starting
                    .add_all(&language.ahead[language.step(start, letter)].intersection(followers));
            }
            if let (Some(newline), '\n') = (language.newline, letter) {
                starting.insert(newline);
            }
            // Between two words or numbers everyone writes a blank, whatever signs they hold.
            let is_word = |&terminal: &TerminalId| language.is_wordlike(mode, terminal);
            if has_blank
                && is_word_end
                && !letter.is_whitespace()
                && starting.members().iter().all(is_word)
            {
                continue;
            }
            let mut thieves = language.ahead[next].members();
            thieves.retain(|&thief| Pair::new(language, mode, thief, victim).is_some());
            // Nor does it surprise anyone that `a--b` starts a comment.
            if has_blank && !letter.is_whitespace() && !opening.text.trim().is_empty() {
                thieves.retain(|&thief| !language.is_skip(thief));
            }
            if !starting.is_empty() && !thieves.is_empty() {
                thieves.into_iter().for_each(|thief| opening.thieves.insert(thief));
                opening.letters.push(letter);
                self.telling.add_all(&starting);
            }
        }
    }

    fn add(&mut self, language: &Language<'_>, opening: Opening) {
        if opening.thieves.is_empty() {
            return;
        }
        self.telling.add_all(&opening.thieves);
        if !language.is_skip(opening.victim) {
            self.wanted.insert(opening.victim);
        } else if opening.thieves.meets(&language.everywhere) {
            self.wanted = TerminalSet::full(language.terminals.all.len());
        } else {
            self.wanted.add_all(&opening.thieves);
        }
        self.by_victim.entry(opening.victim).or_default().push(opening);
    }
}

/// Each DFA state with its shortest text that ends in a word character, and its shortest that does not.
fn texts_by_last_character(speller: &Speller<'_>, mode: ModeId) -> Vec<(DfaState, String)> {
    let dfa = speller.parser.language.dfa;
    let letters: Vec<_> = speller
        .letters
        .iter()
        .map(|&letter| {
            (letter, dfa.alphabet.class_of(letter), usize::from(is_word_character(letter)))
        })
        .collect();
    let mut is_seen = vec![[false; 2]; dfa.matches.len()];
    is_seen[DfaState::DEAD] = [true; 2];
    let mut texts = Vec::new();
    for (state, text) in &speller.texts[mode] {
        let row = dfa.row(*state);
        for &(letter, class, kind) in &letters {
            let next = row[class];
            if next != DfaState::DEAD && !std::mem::replace(&mut is_seen[next][kind], true) {
                texts.push((next, format!("{text}{letter}")));
            }
        }
    }
    texts
}

/// By terminal: all that can come right after it somewhere, skips included.
fn followers(language: &Language<'_>) -> Vec<TerminalSet> {
    let sets = &language.checked.sets;
    let count = language.terminals.all.len();
    let mut followers = vec![language.skips.clone(); count];
    for (head, _, production) in language.checked.bnf.productions() {
        for (position, symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Terminal(terminal) = *symbol {
                let next = sets.predict(head, &production.symbols[position + 1..]);
                followers[terminal].add_all(&next.with_bound(count));
            }
        }
    }
    followers[language.terminals.first_trivia.index()..].fill(TerminalSet::full(count));
    followers
}

/// The two scanners, after some text past the opening.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Readings {
    /// It has been made to take the victim.
    pub(super) meant: Scanner,
    pub(super) real: Scanner,
}

impl Readings {
    pub(super) fn new(
        parser: &Parser<'_>,
        place: &Place,
        victim: TerminalId,
        text: &str,
    ) -> Option<Self> {
        let meant = Scanner::new(parser.after(place.state, victim)?);
        let mut real = Scanner::new(place.state);
        text.chars().for_each(|character| _ = real.read(parser, character));
        Some(Self { meant, real })
    }
}

/// What stands right after the victim. The verdict depends on it, so texts that differ in it are kept apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Blank,
    Word,
    Sign,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    readings: Readings,
    /// The token that has the victim's text so far, if that is not just the victim.
    thief: Option<TerminalId>,
    joint: Option<Joint>,
}

/// Calls `visit` with examples in which one of `thieves` takes an opening at a place, shortest first.
/// `visit` takes a thief out of the set once it has seen enough of it.
pub(super) fn examples(
    speller: &Speller<'_>,
    place: &Place,
    opening: &Opening,
    mut thieves: TerminalSet,
    visit: &mut dyn FnMut(&Example, &mut TerminalSet),
) {
    let parser = speller.parser;
    let language = &parser.language;
    let Some(readings) = Readings::new(parser, place, opening.victim, &opening.text) else {
        return;
    };
    let mut drafts = None;
    let mut frontier =
        Frontier::new(if language.has_nesting { MAX_NESTED_PAIRS } else { MAX_PAIRS });
    frontier.push(Node { readings, thief: None, joint: None }, String::new);
    while let Some((node, text)) = frontier.pop() {
        let Readings { meant, real } = &node.readings;
        let has_taken = node.thief.is_some_and(|thief| thieves.contains(thief));
        let may_take = real.first_run().is_some_and(|state| language.ahead[state].meets(&thieves));
        if !has_taken && !may_take {
            continue;
        }
        // At the end of the opening, the victim's own match is no theft.
        let is_theft = |&terminal: &TerminalId| node.joint.is_some() || terminal != opening.victim;
        let thief = real.clone().settle(parser, None).filter(is_theft).or(node.thief);
        if thief.is_some_and(|thief| thieves.contains(thief))
            && meant.state_at_end(parser).is_some()
        {
            let drafts: &Vec<_> =
                drafts.get_or_insert_with(|| opening_drafts(speller, place, opening));
            let mut found = drafts.iter().filter_map(|draft| example(speller, draft, &text, meant));
            found.next().inspect(|example| visit(example, &mut thieves));
            // The text before the place may have been misread first, for want of blanks.
            if !thieves.is_empty() && text.chars().count() <= 2 {
                found.for_each(|example| visit(&example, &mut thieves));
            }
        }
        if meant.has_met(real) && real.first_run().is_none() {
            continue;
        }
        for &letter in if node.joint.is_none() { &opening.letters } else { &speller.letters } {
            let mut meant = meant.clone();
            meant.read(parser, letter);
            if !meant.is_alive(parser)
                || (node.joint.is_none()
                    && !language.can_end(opening.state, opening.victim, Some(letter)))
            {
                continue;
            }
            let mut real = real.clone();
            let thief = real.read(parser, letter).filter(is_theft).or(node.thief);
            let joint = node.joint.or(Some(match letter {
                _ if letter.is_whitespace() => Joint::Blank,
                _ if is_word_character(letter) => Joint::Word,
                _ => Joint::Sign,
            }));
            if thief.is_some() || real.first_run().is_some() {
                frontier.push(Node { readings: Readings { meant, real }, thief, joint }, || {
                    format!("{text}{letter}")
                });
            }
        }
    }
}

/// The sentence up to and with the opening, in each spacing.
fn opening_drafts(speller: &Speller<'_>, place: &Place, opening: &Opening) -> Vec<Draft> {
    let spacings = if speller.blanks.iter().any(Option::is_some) {
        &Spacing::ALL[..]
    } else {
        &Spacing::ALL[..1]
    };
    let drafts = spacings.iter().filter_map(|&spacing| {
        let mut draft = speller.draft(place.entry, &place.tokens, spacing)?;
        speller.add(&mut draft, opening.victim, &opening.text)?;
        Some(draft)
    });
    drafts.collect()
}

/// Ends the sentence that has `more` after a draft, and reads it both ways.
fn example(speller: &Speller<'_>, start: &Draft, more: &str, meant: &Scanner) -> Option<Example> {
    let mut draft = start.continued(speller.parser, more, meant)?;
    speller.finish(&mut draft)?;
    let parser = speller.parser;
    let read_with =
        |given| parser.read(draft.entry, &draft.text, given).filter(|reading| reading.is_accepted);
    let meant = read_with(&start.lexemes)?.lexemes;
    let mut example =
        Example::new(draft.text.clone(), meant, parser.read(draft.entry, &draft.text, &[])?);
    // The lexer may go wrong before the opening. That is a theft of its own, unless it needs a second one.
    let parting = example.meant.get(example.parting())?.span.start;
    let is_victim =
        |lexeme: &Lexeme| lexeme.span.start >= parting && !parser.language.is_skip(lexeme.terminal);
    if let Some(victim) =
        start.lexemes.iter().position(is_victim).filter(|victim| victim + 1 < start.lexemes.len())
    {
        match read_with(&start.lexemes[..=victim]) {
            Some(reading) => example.meant = reading.lexemes,
            None => example.is_compound = true,
        }
    }
    Some(example)
}

/// The conflicts at some places: at most one for a thief and a victim, and one for a thief that is out of place.
pub(super) fn find(speller: &Speller<'_>, openings: &Openings, places: &[Place]) -> Vec<Finding> {
    let parser = speller.parser;
    let mut states = BTreeSet::new();
    let all_places = places;
    let places: Vec<_> = places.iter().filter(|place| states.insert(place.state)).collect();
    let mut found = Found::new(speller);
    let last_step = parser.steps() + MAX_STEPS;
    for (done, (&victim, own_openings)) in openings.by_victim.iter().enumerate() {
        let share = last_step.saturating_sub(parser.steps()) / (openings.by_victim.len() - done);
        let last_step = parser.steps() + share;
        let places = places.iter().filter(|place| parser.state(place.state).next.contains(victim));
        let searches = own_openings
            .iter()
            .flat_map(|opening| places.clone().map(move |place| (opening, place)));
        for (opening, place) in searches.take_while(|_| parser.steps() <= last_step) {
            parser.count_steps(1);
            if parser.mode(place.state) != opening.mode {
                continue;
            }
            let thieves = found.open_thieves(parser, place, opening);
            if thieves.is_empty() {
                continue;
            }
            examples(speller, place, opening, thieves, &mut |example, thieves| {
                if let Some(finding) = verdict::judge(parser, place.entry, example) {
                    found.add(finding);
                    *thieves = found.open_thieves(parser, place, opening);
                }
                if parser.steps() > last_step {
                    *thieves = parser.language.no_terminals();
                }
            });
        }
    }
    if found.findings.is_empty() {
        found.findings.extend(hidden_theft(speller, openings, all_places));
    }
    found.findings
}

/// A refused text in which the lexer goes wrong more than once.
fn hidden_theft(speller: &Speller<'_>, openings: &Openings, places: &[Place]) -> Option<Finding> {
    let parser = speller.parser;
    let last_step = parser.steps() + MAX_HIDDEN_STEPS;
    let searches = places.iter().flat_map(|place| {
        let victims = parser.state(place.state).first.members();
        let openings =
            victims.into_iter().filter_map(|victim| openings.by_victim.get(&victim)).flatten();
        openings
            .filter(|opening| opening.mode == parser.mode(place.state))
            .map(move |opening| (place, opening))
    });
    searches.take_while(|_| parser.steps() <= last_step).find_map(|(place, opening)| {
        let mut start = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
        speller.add(&mut start, opening.victim, &opening.text)?;
        let mode = parser.mode(start.state);
        let followers = parser.state(start.state).first.members().into_iter();
        let texts = followers
            .flat_map(|next| speller.samples(mode, next).into_iter().map(move |text| (next, text)));
        texts.filter(|(_, text)| text.starts_with(&opening.letters[..])).find_map(|(next, text)| {
            let mut draft = start.clone();
            speller.add(&mut draft, next, text)?;
            speller.finish(&mut draft)?;
            let read = parser
                .read(place.entry, &draft.text, &[])
                .filter(|reading| !reading.is_accepted)?;
            let meant = parser
                .read(place.entry, &draft.text, &draft.lexemes)
                .filter(|reading| reading.is_accepted)?;
            verdict::judge(parser, place.entry, &Example::new(draft.text, meant.lexemes, read))
        })
    })
}

struct Found {
    findings: Vec<Finding>,
    /// The tokens that can hold a blank.
    over_blanks: TerminalSet,
}

impl Found {
    fn new(speller: &Speller<'_>) -> Self {
        let language = &speller.parser.language;
        let mut over_blanks = language.no_terminals();
        for (blank, _) in speller.blanks.iter().flatten() {
            for state in language.dfa.states() {
                over_blanks.add_all(&language.ahead[language.step(state, *blank)]);
            }
        }
        Self { findings: Vec::new(), over_blanks }
    }

    /// The thieves of an opening that compete at a place, and of which something worse could yet be found.
    fn open_thieves(&self, parser: &Parser<'_>, place: &Place, opening: &Opening) -> TerminalSet {
        let state = parser.state(place.state);
        let mut thieves = opening.thieves.intersection(&state.sought);
        for Finding { kind, severity, thief, victim, example, .. } in &self.findings {
            let is_error = *severity == Severity::Error;
            let is_worst = is_error
                || is_fixed_text(&thief.token)
                || thief.token.is_skip
                || (matches!(kind, Kind::NeedsBlank(_))
                    && !self.over_blanks.contains(thief.terminal));
            let is_settled = match kind.standing() {
                Some(Standing::Misplaced) => {
                    !state.next.contains(thief.terminal) && (is_error || !example.is_compound)
                }
                _ => victim.terminal == opening.victim && !example.is_compound,
            };
            if is_worst && is_settled {
                thieves.remove(thief.terminal);
            }
        }
        thieves
    }

    fn add(&mut self, finding: Finding) {
        let is_misplaced = |finding: &Finding| finding.kind.standing() == Some(Standing::Misplaced);
        let is_same = |known: &&mut Finding| {
            known.thief.terminal == finding.thief.terminal
                && match (is_misplaced(known), is_misplaced(&finding)) {
                    (true, true) => true,
                    (false, false) => known.victim.terminal == finding.victim.terminal,
                    _ => false,
                }
        };
        let rank = |finding: &Finding| {
            (
                finding.severity != Severity::Error,
                finding.example.is_compound,
                finding.example.text.len(),
            )
        };
        match self.findings.iter_mut().find(is_same) {
            Some(known) if rank(&finding) < rank(known) => *known = finding,
            Some(_) => {}
            None => self.findings.push(finding),
        }
    }
}

/// A text of the rules that is refused because the winner of a tie takes it.
pub(super) fn lost_to(speller: &Speller<'_>, tie: &Tie) -> Option<String> {
    let parser = speller.parser;
    let language = &parser.language;
    let pair = TerminalSet::of(language.terminals.all.len(), [tie.winner, tie.loser]);
    let mut states = BTreeSet::new();
    let mut places = places::list(parser, &pair, &pair);
    places.retain(|place| parser.mode(place.state) == tie.mode && states.insert(place.state));
    let last_step = parser.steps() + MAX_STEPS / 10;
    let is_shared =
        |state: DfaState| language.matches(state, tie.winner) && language.matches(state, tie.loser);
    let mut lost = None;
    for (_, text) in speller.texts[tie.mode].iter().filter(|(state, _)| is_shared(*state)) {
        let opening = Opening::of_tie(speller, tie, text);
        for place in places.iter().take_while(|_| parser.steps() <= last_step) {
            examples(speller, place, &opening, opening.thieves.clone(), &mut |example, thieves| {
                let parting = example.parting();
                let is_lost =
                    example.meant.get(parting).zip(example.read.lexemes.get(parting)).is_some_and(
                        |(meant, read)| {
                            !example.read.is_accepted
                                && read.terminal == tie.winner
                                && meant.span == read.span
                        },
                    );
                if is_lost {
                    lost.get_or_insert_with(|| example.text.clone());
                }
                if is_lost || parser.steps() > last_step {
                    thieves.remove(tie.winner);
                }
            });
            if lost.is_some() {
                return lost;
            }
        }
    }
    None
}
