//! Places in the grammar, each with a short way to get there.
//!
//! A place holds every stack that its tokens can have led to, so it knows all that may
//! come next without looking ahead. It takes no note of preferences or predicates, and so may
//! accept too much, but never too little.

use std::collections::BTreeSet;

use foretoken_core::format::{Id, ModeChange, ModeId, TerminalId};
use foretoken_ir::TerminalSet;

use super::Language;
use crate::bnf::{NonterminalId, Production, Site, Symbol};
use crate::modes;

const MAX_PLACES: usize = 500;
const MAX_STACKS: usize = 12;
const MAX_TOKENS: usize = 40;
/// Symbols that may be expanded, to find the places and to try texts at them.
const MAX_STEPS: usize = 60_000;

/// The symbols that are still to be read, next last, each with where it stands in the productions.
type Stack = Vec<(Symbol, Option<Site>)>;

#[derive(Clone)]
pub(super) struct Place {
    pub(super) entry: NonterminalId,
    /// The tokens so far.
    pub(super) tokens: Vec<TerminalId>,
    /// What may come next. The set has room for skips.
    pub(super) next: TerminalSet,
    /// The lexer's stack, with the current mode last.
    modes: Vec<ModeId>,
    stacks: Vec<Stack>,
}

impl Place {
    pub(super) fn mode(&self) -> ModeId {
        self.modes[self.modes.len() - 1]
    }
}

pub(super) struct Places<'a> {
    language: Language<'a>,
    steps: usize,
}

impl<'a> Places<'a> {
    pub(super) fn new(language: Language<'a>) -> Self {
        Self { language, steps: 0 }
    }

    /// One place for each thing that can come next, the nearest first.
    pub(super) fn explore(&mut self) -> Vec<Place> {
        let mut places: Vec<_> =
            self.language.checked.bnf.entries.iter().map(|&entry| self.start(entry)).collect();
        let (mut known, mut done) = (BTreeSet::new(), 0);
        while done < places.len() && places.len() < MAX_PLACES && self.steps < MAX_STEPS / 2 {
            for terminal in places[done].next.members() {
                let Some(place) = self.after(&places[done], terminal) else { continue };
                let top = place.stacks[0].last().copied();
                if known.insert((top, place.mode(), place.next.clone())) {
                    places.push(place);
                }
            }
            done += 1;
        }
        places
    }

    pub(super) fn start(&self, entry: NonterminalId) -> Place {
        let stacks = vec![vec![(Symbol::Nonterminal(entry), None)]];
        Place {
            entry,
            tokens: Vec::new(),
            next: self.next(&stacks),
            modes: vec![ModeId::MAIN],
            stacks,
        }
    }

    /// Counts other work towards the same bound. Returns `None` once that is reached.
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps < MAX_STEPS).then_some(())
    }

    /// The place after one more token, unless that does not fit or leads too far.
    pub(super) fn after(&mut self, place: &Place, terminal: TerminalId) -> Option<Place> {
        let Language { grammar, terminals, checked, .. } = self.language;
        let name = terminals.soft_words.name_of(terminal).unwrap_or(terminal);
        let (mut pending, mut stacks) = (place.stacks.clone(), Vec::new());
        while let Some(mut stack) = pending.pop() {
            self.spend(1)?;
            match stack.pop().map(|top| top.0) {
                Some(Symbol::Terminal(own)) if own == terminal || own == name => stacks.push(stack),
                Some(Symbol::Nonterminal(id)) => {
                    for (production, Production { symbols: body, .. }) in
                        checked.bnf.nonterminals[id].productions.iter().enumerate()
                    {
                        let starts_with = |own| checked.sets.can_start_with(body, own);
                        if starts_with(terminal)
                            || starts_with(name)
                            || checked.sets.all_nullable(body)
                        {
                            let mut expanded = stack.clone();
                            for position in (0..body.len()).rev() {
                                expanded.push((
                                    body[position],
                                    Some(Site { head: id, production, position }),
                                ));
                            }
                            pending.push(expanded);
                        }
                    }
                }
                _ => {}
            }
        }
        let mut modes = place.modes.clone();
        let own = terminals
            .declarations
            .iter()
            .find(|own| own.0 == terminal && own.1.mode == place.mode().index());
        match own.map(|(_, token)| modes::change_of(grammar, token)) {
            Some(ModeChange::Push(mode)) => modes.push(mode),
            Some(ModeChange::Pop) => _ = modes.pop(),
            _ => {}
        }
        let is_near = (1..=MAX_STACKS).contains(&stacks.len()) && place.tokens.len() < MAX_TOKENS;
        let tokens = [&place.tokens[..], &[terminal]].concat();
        (is_near && !modes.is_empty()).then(|| Place {
            entry: place.entry,
            tokens,
            next: self.next(&stacks),
            modes,
            stacks,
        })
    }

    /// The fewest tokens that end the sentence.
    pub(super) fn ending(&self, place: &Place) -> Option<Vec<TerminalId>> {
        let checked = self.language.checked;
        let mut endings = Vec::new();
        for stack in &place.stacks {
            let mut symbols: Vec<_> = stack.iter().map(|own| own.0).collect();
            symbols.reverse();
            if let Some(tokens) =
                checked.sets.shortest_tokens(&checked.bnf, &symbols, 10 * MAX_TOKENS)
            {
                endings.push(tokens);
            }
        }
        endings.into_iter().min_by_key(Vec::len)
    }

    fn next(&self, stacks: &[Stack]) -> TerminalSet {
        let Language { terminals, checked, .. } = self.language;
        let mut next = checked.sets.empty();
        for stack in stacks {
            let first = stack.iter().rposition(|own| !checked.sets.is_nullable(own.0)).unwrap_or(0);
            for own in &stack[first..] {
                checked.sets.add_first(own.0, &mut next);
            }
        }
        let mut next = next.with_bound(terminals.all.len());
        terminals.soft_words.widen(&mut next);
        next
    }
}
