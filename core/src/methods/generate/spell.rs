//! Random text for a terminal, by a walk of the lexer's DFA.

use alloc::vec;
use alloc::vec::Vec;

use super::Random;
use crate::format::{
    ClassId, DfaState, Id, LexerTable, ModeId, PatternId, Sample, Structure, Tables, TerminalId,
};
use crate::lexer::{Buffer, InputType};

const UNREACHABLE: u16 = u16::MAX;
/// The most characters that are picked freely, before the rest ends the token.
const MAX_FREE_CHARACTERS: usize = 8;

pub(super) struct Speller {
    tables: &'static Tables,
    samples: &'static [Sample],
    /// Characters to pick from, with their classes.
    printable: Vec<(char, ClassId)>,
    unusual: Vec<(char, ClassId)>,
    predecessors: Vec<Vec<DfaState>>,
    /// By terminal, once it is needed: how far each state is from matching it.
    distances: Vec<Vec<u16>>,
}

impl Speller {
    pub(super) fn new(tables: &'static Tables, structure: &'static Structure) -> Self {
        let lexer = &tables.lexer;
        let ascii = ('\0'..='\x7f').map(|character| (character, lexer.class(character)));
        let (printable, mut unusual): (Vec<_>, Vec<_>) =
            ascii.partition(|(character, _)| matches!(character, ' '..='~'));
        let mut has_example = vec![false; lexer.class_count.into()];
        for &range in lexer.wide.iter() {
            let (first, class) = LexerTable::split_range(range);
            if !core::mem::replace(&mut has_example[class], true)
                && let Some(character) = char::from_u32(first)
            {
                unusual.push((character, class));
            }
        }
        let mut predecessors = vec![Vec::new(); lexer.state_count()];
        for state in DfaState::up_to(lexer.state_count()).skip(1) {
            for next in lexer.successors(state) {
                let known = &mut predecessors[next];
                if next != DfaState::DEAD && known.last() != Some(&state) {
                    known.push(state);
                }
            }
        }
        let distances = vec![Vec::new(); tables.terminals.len()];
        Self { tables, samples: &structure.samples, printable, unusual, predecessors, distances }
    }

    /// Appends some trivia, if the mode has any.
    pub(super) fn trivia(&mut self, mode: ModeId, random: &mut Random, text: &mut Buffer) {
        let tables = self.tables;
        let start = tables.lexer.starts[mode];
        let skips: Vec<TerminalId> = TerminalId::up_to(tables.terminals.len())
            .filter(|&skip| tables.is_trivia(skip) && self.distances_to(skip)[start] != UNREACHABLE)
            .collect();
        if let Some(skip) = random.pick(&skips) {
            self.token(mode, skip, random, text);
        }
    }

    /// Appends a text of `terminal`. Returns false if the mode has none.
    pub(super) fn token(
        &mut self,
        mode: ModeId,
        terminal: TerminalId,
        random: &mut Random,
        text: &mut Buffer,
    ) -> bool {
        let lexer = &self.tables.lexer;
        let samples = self.samples.iter().filter(|sample| sample.terminal == terminal);
        let samples: Vec<&str> = samples.map(|sample| &*sample.text).collect();
        let newline =
            lexer.layout.as_ref().filter(|layout| layout.newline == terminal).map(|_| "\n");
        if let Some(fixed) =
            random.pick(&samples).or(self.tables.terminal(terminal).literal()).or(newline)
        {
            text.append(fixed.content());
            return true;
        }
        self.distances_to(terminal);
        let distances = &self.distances[terminal];
        let mut state = lexer.starts[mode];
        let mut free = random.below(MAX_FREE_CHARACTERS);
        loop {
            let distance = distances[state];
            let bound = if free > 0 { UNREACHABLE } else { distance };
            let usable = |choices: &[(char, ClassId)]| -> Vec<(char, DfaState)> {
                let steps = choices
                    .iter()
                    .map(|&(character, class)| (character, lexer.step_class(state, class)));
                steps.filter(|&(_, next)| distances[next] < bound).collect()
            };
            let (likely, unlikely) = match random.below(32) {
                0 => (&self.unusual, &self.printable),
                _ => (&self.printable, &self.unusual),
            };
            let Some((character, next)) =
                random.pick(&usable(likely)).or_else(|| random.pick(&usable(unlikely)))
            else {
                return distance == 0;
            };
            text.push(character);
            state = next;
            free = free.saturating_sub(1);
        }
    }

    fn distances_to(&mut self, terminal: TerminalId) -> &[u16] {
        let lexer = &self.tables.lexer;
        let distances = &mut self.distances[terminal];
        if distances.is_empty() {
            distances.resize(self.predecessors.len(), UNREACHABLE);
            let is_meant = |pattern: PatternId| lexer.patterns[pattern].terminal == terminal;
            let mut frontier: Vec<DfaState> = DfaState::up_to(distances.len())
                .filter(|&state| lexer.matches(state).any(is_meant))
                .collect();
            let mut distance = 0;
            while !frontier.is_empty() {
                let mut next = Vec::new();
                for &state in &frontier {
                    if distances[state] == UNREACHABLE {
                        distances[state] = distance;
                        next.extend_from_slice(&self.predecessors[state]);
                    }
                }
                frontier = next;
                distance += 1;
            }
        }
        distances
    }
}
