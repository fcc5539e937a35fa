//! Thompson's construction, built from each pattern's end to its start.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, PatternId};
use foretoken_model::{Token, limits};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use super::alphabet::Ranges;
use super::{next_test, regex};

foretoken_core::index_types! {
    /// An index into [`Nfa::sets`].
    pub(super) struct SetId(u32);
}

/// A way for a pattern to end that tests the next character. It is a pattern of its own in the DFA.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ending {
    pub(super) owner: PatternId,
    pub(super) set: SetId,
    /// Whether a character of the set must follow, or must not.
    pub(super) is_wanted: bool,
}

pub(super) enum State {
    /// One character of a set, and then a state.
    Step(SetId, usize),
    /// Any of these, the preferred one first.
    Fork(Vec<usize>),
    Match(PatternId),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub(super) states: Vec<State>,
    /// By state: the pattern that it is part of.
    pub(super) owners: Vec<PatternId>,
    /// By mode: the start of each pattern.
    pub(super) starts: Vec<Vec<usize>>,
    pub(super) sets: Vec<Ranges>,
    /// By pattern: whether it has a lazy repetition, and so takes the first match and not the longest.
    pub(super) is_lazy: Vec<bool>,
    /// They are numbered after the declared patterns.
    pub(super) endings: Vec<Ending>,
    /// The pattern that is being added.
    current: PatternId,
    set_ids: BTreeMap<Ranges, SetId>,
    /// By the address of a class, since a counted repetition visits it many times.
    class_ids: BTreeMap<usize, SetId>,
}

impl Nfa {
    /// An error is the pattern at which the states ran out.
    pub(super) fn new(
        regexes: &[(PatternId, &Token, Hir)],
        pattern_count: usize,
        mode_count: usize,
    ) -> Result<Self, PatternId> {
        let mut nfa = Self {
            starts: vec![Vec::new(); mode_count],
            is_lazy: vec![false; pattern_count],
            ..Self::default()
        };
        for (pattern, token, regex) in regexes {
            (nfa.current, nfa.is_lazy[*pattern]) = (*pattern, regex::is_lazy(regex));
            let start = nfa
                .add(State::Match(*pattern))
                .and_then(|end| nfa.compile(regex, end))
                .ok_or(*pattern)?;
            nfa.starts[token.mode].push(start);
            nfa.owners.resize(nfa.states.len(), *pattern);
        }
        Ok(nfa)
    }

    fn add(&mut self, state: State) -> Option<usize> {
        self.states.push(state);
        (self.states.len() <= limits::NFA_STATES).then_some(self.states.len() - 1)
    }

    fn set(&mut self, ranges: Ranges) -> SetId {
        *self.set_ids.entry(ranges).or_insert_with_key(|ranges| {
            self.sets.push(ranges.clone());
            SetId::new(self.sets.len() - 1)
        })
    }

    /// Gives each of these characters a class of its own.
    pub(super) fn single_out(&mut self, characters: &[char]) {
        for &character in characters {
            self.set(vec![(character.into(), character.into())]);
        }
    }

    pub(super) fn unicode_set(&mut self, class: &ClassUnicode) -> SetId {
        self.set(
            class
                .iter()
                .map(|range| (range.start().into(), range.end().into()))
                .collect::<Vec<_>>(),
        )
    }

    /// The state that matches the current pattern if the next character passes a test.
    fn ending(&mut self, class: &ClassUnicode, is_wanted: bool) -> Option<usize> {
        let ending = Ending { owner: self.current, set: self.unicode_set(class), is_wanted };
        let index = self.endings.iter().rposition(|&known| known == ending).unwrap_or_else(|| {
            self.endings.push(ending);
            self.endings.len() - 1
        });
        self.add(State::Match(PatternId::new(self.is_lazy.len() + index)))
    }

    /// The start of a regex that goes on to `next`.
    fn compile(&mut self, regex: &Hir, mut next: usize) -> Option<usize> {
        match regex.kind() {
            HirKind::Empty | HirKind::Look(_) => self.add(State::Fork(vec![next])),
            HirKind::Literal(literal) => {
                for character in String::from_utf8_lossy(&literal.0).chars().rev() {
                    let set = self.set(vec![(character.into(), character.into())]);
                    next = self.add(State::Step(set, next))?;
                }
                Some(next)
            }
            HirKind::Class(class) => {
                let set = self.class(class);
                self.add(State::Step(set, next))
            }
            HirKind::Capture(capture) => match next_test::as_test(regex) {
                Some((class, is_wanted)) => self.ending(&class, is_wanted),
                None => self.compile(&capture.sub, next),
            },
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next)?;
                }
                Some(next)
            }
            HirKind::Alternation(branches) => {
                let mut starts = Vec::new();
                for branch in branches {
                    starts.push(self.compile(branch, next)?);
                }
                self.add(State::Fork(starts))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
        }
    }

    fn class(&mut self, class: &Class) -> SetId {
        let address = std::ptr::from_ref(class).addr();
        if let Some(&set) = self.class_ids.get(&address) {
            return set;
        }
        let set = match class {
            Class::Unicode(class) => self.unicode_set(class),
            Class::Bytes(class) => self.set(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect::<Vec<_>>(),
            ),
        };
        self.class_ids.entry(address).or_insert(set);
        set
    }

    fn repetition(
        &mut self,
        Repetition { min, max, greedy, sub }: &Repetition,
        next: usize,
    ) -> Option<usize> {
        let mut start = next;
        let mut required = *min;
        let choice = |body| State::Fork(if *greedy { vec![body, next] } else { vec![next, body] });
        match max {
            Some(max) => {
                for _ in *min..*max {
                    let body = self.compile(sub, start)?;
                    start = self.add(choice(body))?;
                }
            }
            None => {
                let again = self.add(State::Fork(Vec::new()))?;
                let body = self.compile(sub, again)?;
                self.states[again] = choice(body);
                // `x*` is `(x+)?`, which gets the preferences right where `x` can be empty.
                (start, required) =
                    if required == 0 { (self.add(choice(body))?, 0) } else { (body, required - 1) };
            }
        }
        for _ in 0..required {
            start = self.compile(sub, start)?;
        }
        Some(start)
    }
}
