//! The places between two tokens of a sentence, each with the tokens that lead there.
//!
//! A grammar in which no rule nests inside itself has finitely many states, and all are listed.
//! Any other has endlessly many. There, each position in each rule is listed once or twice for
//! each way in which the two tokens after that rule differ, and the nearest states besides.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use foretoken_core::format::{ModeChange, ModeId, TerminalId};
use foretoken_ir::TerminalSet;

use super::parser::{Parser, StateId};
use super::reading::Lexeme;
use crate::bnf::{NonterminalId, Symbol};
use crate::sets::Sets;

/// Steps for each of the two ways to list places.
const MAX_STEPS: usize = 100_000;
/// Steps for the nearest states, if there are endlessly many.
const MAX_NESTED_STEPS: usize = 2500;
/// Callers of a rule that are followed, of those that do not differ in the tokens of interest.
const MAX_ALIKE: usize = 2;
/// Symbols that may be expanded to find the shortest text of one.
const MAX_SYMBOLS: usize = 200;
/// Deeper brackets and modes are not told apart.
const MAX_DEPTH: u8 = 2;

#[derive(Clone)]
pub(super) struct Place {
    pub(super) entry: NonterminalId,
    /// The tokens so far.
    pub(super) tokens: Vec<TerminalId>,
    pub(super) state: StateId,
    /// How many brackets `#[indentation]` counts as open.
    pub(super) brackets: u8,
}

impl Place {
    /// The place after the first lexemes of a sentence.
    pub(super) fn after(
        parser: &Parser<'_>,
        entry: NonterminalId,
        lexemes: &[Lexeme],
    ) -> Option<Self> {
        let mut path = Path::new(entry);
        for lexeme in lexemes.iter().filter(|lexeme| !parser.language.is_skip(lexeme.terminal)) {
            path.push(parser, lexeme.terminal);
        }
        path.place(parser)
    }
}

/// The places at which one of `wanted` may come next, the nearest first. `telling` has the
/// further tokens by which two places must be told apart. A state comes once for each last token.
pub(super) fn list(parser: &Parser<'_>, wanted: &TerminalSet, telling: &TerminalSet) -> Vec<Place> {
    let mut places = Vec::new();
    let steps = if parser.language.has_nesting { MAX_NESTED_STEPS } else { MAX_STEPS };
    if add_every_state(parser, steps, &mut places).is_none() {
        places.extend(every_position(parser, wanted, telling));
    }
    places.retain(|place| parser.state(place.state).next.meets(wanted));
    places.sort_by_key(|place| place.tokens.len());
    let mut seen = BTreeSet::new();
    places.retain(|place| seen.insert((place.state, place.tokens.last().copied(), place.brackets)));
    places
}

/// Returns `None` if the steps run out first.
fn add_every_state(parser: &Parser<'_>, steps: usize, places: &mut Vec<Place>) -> Option<()> {
    let language = &parser.language;
    let last_step = parser.steps() + steps;
    let start =
        |&entry| Place { entry, tokens: Vec::new(), state: parser.start(entry), brackets: 0 };
    places.extend(language.checked.bnf.entries.iter().map(start));
    let mut expanded = BTreeSet::new();
    let mut done = 0;
    while let Some(place) = places.get(done).cloned() {
        done += 1;
        if !expanded.insert((place.state, place.brackets.min(MAX_DEPTH))) {
            continue;
        }
        for terminal in parser.state(place.state).first.members() {
            parser.count_steps(1 + place.tokens.len() / 8);
            if let Some(state) =
                parser.after(place.state, terminal).filter(|_| terminal != TerminalId::END)
            {
                let tokens = [&place.tokens[..], &[terminal]].concat();
                let brackets = language.brackets_after(place.brackets, terminal);
                places.push(Place { entry: place.entry, tokens, state, brackets });
            }
        }
        if parser.steps() > last_step {
            return None;
        }
    }
    Some(())
}

/// A point in a production, as the walk over the rules comes to it.
#[derive(Clone)]
struct Path {
    entry: NonterminalId,
    tokens: Vec<TerminalId>,
    modes: Vec<ModeId>,
    brackets: u8,
}

impl Path {
    fn new(entry: NonterminalId) -> Self {
        Self { entry, tokens: Vec::new(), modes: vec![ModeId::MAIN], brackets: 0 }
    }

    fn push(&mut self, parser: &Parser<'_>, terminal: TerminalId) {
        match parser.language.mode_change(self.mode(), terminal) {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => self.modes.push(mode),
            ModeChange::Pop => _ = self.modes.pop(),
        }
        self.brackets = parser.language.brackets_after(self.brackets, terminal);
        self.tokens.push(terminal);
    }

    fn mode(&self) -> ModeId {
        self.modes.last().copied().unwrap_or(ModeId::MAIN)
    }

    fn place(&self, parser: &Parser<'_>) -> Option<Place> {
        parser.count_steps(self.tokens.len() / 4);
        let state = parser.after_all(parser.start(self.entry), &self.tokens)?;
        Some(Place {
            entry: self.entry,
            tokens: self.tokens.clone(),
            state,
            brackets: self.brackets,
        })
    }
}

/// The tokens of interest that can come next, and those that can come after the next symbol.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Sequel {
    next: TerminalSet,
    second: TerminalSet,
}

impl Sequel {
    fn preceded_by(&self, symbol: Symbol, sets: &Sets, of_interest: &TerminalSet) -> Self {
        let mut next = sets.first_of(&[symbol]).intersection(of_interest);
        // What comes second matters only after a token of interest.
        let mut second = if next.is_empty() { sets.empty() } else { self.next.clone() };
        if sets.is_nullable(symbol) {
            next.add_all(&self.next);
            second.add_all(&self.second);
        }
        Self { next, second }
    }
}

fn every_position(parser: &Parser<'_>, wanted: &TerminalSet, telling: &TerminalSet) -> Vec<Place> {
    let bnf = &parser.language.checked.bnf;
    let sets = &parser.language.checked.sets;
    let last_step = parser.steps() + MAX_STEPS;
    let mut of_interest = TerminalSet::full(bnf.terminal_count).intersection(telling);
    of_interest.add_all(&TerminalSet::full(bnf.terminal_count).intersection(wanted));

    let mut places = Vec::new();
    // Each is a nonterminal, the way to it, and what can come after it.
    let mut calls = VecDeque::new();
    for &entry in &bnf.entries {
        let path = Path::new(entry);
        places.extend(path.place(parser));
        calls.push_back((entry, path, Sequel { next: sets.empty(), second: sets.empty() }));
    }
    let mut counts = BTreeMap::new();
    let mut shortest = vec![None; bnf.nonterminals.len()];
    while let Some((id, start, after)) = calls.pop_front().filter(|_| parser.steps() <= last_step) {
        for production in &bnf.nonterminals[id].productions {
            let mut path = start.clone();
            let mut sequels = vec![after.clone()];
            for &symbol in production.symbols.iter().skip(1).rev() {
                sequels.push(sequels[sequels.len() - 1].preceded_by(symbol, sets, &of_interest));
            }
            for (&symbol, sequel) in production.symbols.iter().zip(sequels.into_iter().rev()) {
                parser.count_steps(1);
                match symbol {
                    Symbol::Terminal(terminal) => {
                        path.push(parser, terminal);
                        if sequel.next.meets(wanted) {
                            places.extend(path.place(parser));
                        }
                    }
                    Symbol::Nonterminal(inner) => {
                        let key =
                            (inner, path.mode(), path.brackets.min(MAX_DEPTH), sequel.clone());
                        let count = counts.entry(key).or_insert(0);
                        *count += 1;
                        if *count <= MAX_ALIKE {
                            calls.push_back((inner, path.clone(), sequel));
                        }
                        let tokens = shortest[inner].get_or_insert_with(|| {
                            sets.shortest_tokens(bnf, &[symbol], MAX_SYMBOLS)
                        });
                        let Some(tokens) = tokens else { break };
                        tokens.iter().for_each(|&terminal| path.push(parser, terminal));
                    }
                }
            }
        }
    }
    places
}
