//! Texts for the tokens that recovery invents.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::{format, vec};

use crate::format::{
    DfaState, LexerTable, ModeChange, ModeId, Pattern, Structure, Tables, TerminalId,
};

/// The characters of a placeholder, likeliest first. Few keywords start with the first.
const PLACEHOLDER_CHARACTERS: &str = "x0X1_\"'";

/// A text for a terminal in a mode, and what that does to the mode.
pub(super) fn spell(
    tables: &'static Tables,
    structure: &Structure,
    mode: ModeId,
    terminal: TerminalId,
) -> Option<(String, ModeChange)> {
    let lexer = &tables.lexer;
    let sample = structure.samples.iter().find(|sample| sample.terminal == terminal);
    let fixed = tables.terminal(terminal).literal().or(sample.map(|sample| &*sample.text));
    let is_meant = |pattern: &Pattern| pattern.terminal == terminal;
    let start = lexer.starts.get(usize::from(mode.0)).copied();
    let Some(fixed) = fixed else { return shortest_text(lexer, start?, &is_meant) };
    let states = start.into_iter().flat_map(|start| {
        fixed.chars().scan(start, |state, character| {
            *state = lexer.step(*state, character);
            Some(*state)
        })
    });
    let pattern =
        states.flat_map(|state| lexer.matches(state)).map(|id| lexer.patterns[id]).find(is_meant);
    Some((fixed.into(), pattern.map_or(ModeChange::Stay, |pattern| pattern.mode_change)))
}

/// A short text from a state to one of some patterns, and what that does to the mode. It is ASCII if it can be.
pub(super) fn shortest_text(
    lexer: &LexerTable,
    start: DfaState,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<(String, ModeChange)> {
    let mut alphabet = String::from(PLACEHOLDER_CHARACTERS);
    alphabet.extend('!'..='~');
    alphabet += " \t\n";
    shortest_over(&alphabet, lexer, start, is_wanted).or_else(|| {
        // One character stands for all of its class.
        alphabet.extend('\0'..' ');
        let mut is_seen = vec![false; lexer.class_count.into()];
        for &range in lexer.wide.iter() {
            let (first, class) = LexerTable::split_range(range);
            if !core::mem::replace(&mut is_seen[class], true) {
                alphabet.extend(char::from_u32(first));
            }
        }
        let (text, change) = shortest_over(&alphabet, lexer, start, is_wanted)?;
        if !lexer.is_bytes {
            return Some((text, change));
        }
        // A replacement is a `str`, so it can hold only bytes that are UTF-8.
        let bytes =
            text.chars().map(|character| u8::try_from(character).ok()).collect::<Option<_>>()?;
        Some((String::from_utf8(bytes).ok()?, change))
    })
}

/// The shortest text that a wanted pattern wins, or else one that it matches.
fn shortest_over(
    alphabet: &str,
    lexer: &LexerTable,
    start: DfaState,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<(String, ModeChange)> {
    let mut is_seen = vec![false; lexer.state_count()];
    let mut queue = VecDeque::from([(start, String::new())]);
    let mut shared = None;
    while let Some((state, text)) = queue.pop_front() {
        let mut patterns = lexer.matches(state).map(|id| lexer.patterns[id]).enumerate();
        match patterns.find(|(_, pattern)| is_wanted(pattern)) {
            Some((0, pattern)) => return Some((text, pattern.mode_change)),
            Some((_, pattern)) => {
                shared = shared.or_else(|| Some((text.clone(), pattern.mode_change)))
            }
            None => {}
        }
        for character in alphabet.chars() {
            let next = lexer.step(state, character);
            if next != DfaState::DEAD && !core::mem::replace(&mut is_seen[next], true) {
                queue.push_back((next, format!("{text}{character}")));
            }
        }
    }
    shared
}
