//! Random text for a terminal, by a walk of the lexer's DFA.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::Random;
use crate::lex::{DEAD, Lexer};
use crate::table::{Structure, Tables};

const UNREACHABLE: u16 = u16::MAX;
/// The most characters that are picked freely, before the rest ends the token.
const MAX_FREE_CHARACTERS: usize = 8;

pub(super) struct Speller {
    tables: &'static Tables,
    samples: &'static [(u16, &'static str)],
    /// Characters to pick from, with their classes.
    printable: Vec<(char, u16)>,
    unusual: Vec<(char, u16)>,
    predecessors: Vec<Vec<u16>>,
    /// By terminal, once it is needed: how far each state is from matching it.
    distances: Vec<Vec<u16>>,
}

impl Speller {
    pub(super) fn new(tables: &'static Tables, structure: &'static Structure) -> Self {
        let lexer = &tables.lexer;
        let ascii =
            ('\0'..='\x7f').map(|character| (character, lexer.ascii.get(character as usize)));
        let (printable, mut unusual): (Vec<_>, Vec<_>) =
            ascii.partition(|(character, _)| matches!(character, ' '..='~'));
        let mut has_example = vec![false; lexer.class_count.into()];
        for range in lexer.wide {
            let class = (range & ((1 << Lexer::CLASS_BITS) - 1)) as u16;
            if !core::mem::replace(&mut has_example[usize::from(class)], true) {
                unusual.extend(
                    char::from_u32(range >> Lexer::CLASS_BITS).map(|character| (character, class)),
                );
            }
        }
        let mut predecessors = vec![Vec::new(); lexer.accepts.len()];
        for state in 1..lexer.accepts.len() as u16 {
            for next in (0..lexer.class_count).map(|class| lexer.step_class(state, class)) {
                let known = &mut predecessors[usize::from(next)];
                if next != DEAD && known.last() != Some(&state) {
                    known.push(state);
                }
            }
        }
        let distances = vec![Vec::new(); tables.terminals.len()];
        Self { tables, samples: structure.samples, printable, unusual, predecessors, distances }
    }

    /// Appends some trivia, if the mode has any.
    pub(super) fn trivia(&mut self, mode: u16, random: &mut Random, text: &mut String) {
        let skips = self.tables.first_trivia..self.tables.terminals.len() as u16;
        let start = usize::from(self.tables.lexer.starts[usize::from(mode)]);
        let skips: Vec<u16> =
            skips.filter(|&skip| self.distances_to(skip)[start] != UNREACHABLE).collect();
        if let Some(skip) = random.pick(&skips) {
            self.token(mode, skip, random, text);
        }
    }

    /// Appends a text of `terminal`. Returns false if the mode has none.
    pub(super) fn token(
        &mut self,
        mode: u16,
        terminal: u16,
        random: &mut Random,
        text: &mut String,
    ) -> bool {
        let lexer = &self.tables.lexer;
        let samples =
            self.samples.iter().filter(|(pattern, _)| lexer.pattern(*pattern).terminal == terminal);
        let samples: Vec<&str> = samples.map(|(_, sample)| *sample).collect();
        if let Some(fixed) = random.pick(&samples).or(self.tables.terminal(terminal).literal()) {
            *text += fixed;
            return true;
        }
        self.distances_to(terminal);
        let distances = &self.distances[usize::from(terminal)];
        let mut state = lexer.starts[usize::from(mode)];
        let mut free = random.below(MAX_FREE_CHARACTERS);
        loop {
            let distance = distances[usize::from(state)];
            let bound = if free > 0 { UNREACHABLE } else { distance };
            let usable = |choices: &[(char, u16)]| -> Vec<(char, u16)> {
                let steps = choices
                    .iter()
                    .map(|&(character, class)| (character, lexer.step_class(state, class)));
                steps.filter(|&(_, next)| distances[usize::from(next)] < bound).collect()
            };
            let (mut likely, mut unlikely) = (&self.printable, &self.unusual);
            if random.below(32) == 0 {
                (likely, unlikely) = (unlikely, likely);
            }
            let Some((character, next)) =
                random.pick(&usable(likely)).or_else(|| random.pick(&usable(unlikely)))
            else {
                return distance == 0;
            };
            text.push(character);
            (state, free) = (next, free.saturating_sub(1));
        }
    }

    fn distances_to(&mut self, terminal: u16) -> &[u16] {
        let (lexer, distances) = (&self.tables.lexer, &mut self.distances[usize::from(terminal)]);
        if distances.is_empty() {
            distances.resize(self.predecessors.len(), UNREACHABLE);
            let is_meant = |pattern| lexer.pattern(pattern).terminal == terminal;
            let mut frontier: Vec<u16> = (0..distances.len() as u16)
                .filter(|&state| lexer.matches(state).any(is_meant))
                .collect();
            let mut distance = 0;
            while !frontier.is_empty() {
                let mut next = Vec::new();
                for state in frontier {
                    if distances[usize::from(state)] == UNREACHABLE {
                        distances[usize::from(state)] = distance;
                        next.extend(&self.predecessors[usize::from(state)]);
                    }
                }
                (frontier, distance) = (next, distance + 1);
            }
        }
        distances
    }
}
