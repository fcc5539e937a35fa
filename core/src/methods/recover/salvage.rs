//! Building what value can be had from an edited input.
//!
//! Beside the value stacks runs a stack with an entry for each symbol. A
//! *broken* symbol has no value, and breaks what contains it up to the nearest
//! piece that can be left out, or the nearest `#[recover]`.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Breaks, MAX_ERRORS};
use crate::error::Error;
use crate::format::{ActionId, Recovery, ShapeId, Spelling, Structure, Tables};
use crate::lexer::{Lexeme, Origin};
use crate::machine::{Deferred, Sink};
use crate::step::Halt;
use crate::user_error::UserError;
use crate::values::Evaluator;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Health {
    Sound,
    /// Something in it was left out. An enclosing `#[recover]` still stands in.
    Damaged,
    Broken,
}

#[derive(Clone, Copy)]
struct Entry {
    health: Health,
    /// The action that drops its value.
    discard: Option<ActionId>,
    has_read_token: bool,
    has_invented_token: bool,
    /// How many items it has, if it is an unfinished list.
    items: u16,
    /// The text that it has read or skipped, if there is any.
    extent: Option<Extent>,
}

#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    end: usize,
}

impl Extent {
    fn of(lexeme: Lexeme) -> Option<Self> {
        (lexeme.start < lexeme.end).then_some(Self { start: lexeme.start, end: lexeme.end })
    }

    fn joined(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// The runs of skipped text that no symbol has yet. A run is part of what is invented in its place.
#[derive(Default)]
struct Skipped {
    /// Each with the end of the token before it.
    runs: VecDeque<(usize, Extent)>,
    /// The ends of the last token that was read, and of the last that was consumed.
    read: usize,
    consumed: usize,
}

impl Skipped {
    fn add(&mut self, extent: Extent) {
        match self.runs.back_mut() {
            Some((after, run)) if *after == self.read => *run = run.joined(extent),
            _ => self.runs.push_back((self.read, extent)),
        }
    }

    /// The run that comes right after the tokens consumed.
    fn take(&mut self) -> Option<Extent> {
        self.runs.front().filter(|(after, _)| *after <= self.consumed)?;
        self.runs.pop_front().map(|(_, run)| run)
    }
}

/// The sink that runs the actions over a repaired input.
pub(crate) struct Salvager<'a, 'input> {
    tables: &'static Tables,
    structure: &'static Structure,
    actions: Evaluator<'a, 'input>,
    /// While it catches up with a run that stopped at a fault: how many more
    /// fallible actions succeeded there, and the fault.
    done: Option<(usize, Box<UserError>)>,
    entries: Vec<Entry>,
    deferred: Deferred,
    breaks: Breaks,
    skipped: Skipped,
    tokens_read: usize,
    /// Each with the number of tokens that were read before it.
    errors: Vec<(usize, Error)>,
}

/// What came of the actions.
pub(crate) struct Salvaged {
    /// Whether they have left the entry rule's value on its stack.
    pub(crate) has_value: bool,
    /// Their errors and the input's, in order.
    pub(crate) errors: Vec<Error>,
}

impl<'a, 'input> Salvager<'a, 'input> {
    pub(crate) fn new(
        tables: &'static Tables,
        structure: &'static Structure,
        actions: Evaluator<'a, 'input>,
    ) -> Self {
        Self {
            tables,
            structure,
            actions,
            done: None,
            entries: Vec::new(),
            deferred: Deferred::default(),
            breaks: Breaks::default(),
            skipped: Skipped::default(),
            tokens_read: 0,
            errors: Vec::new(),
        }
    }

    /// Hears that the actions have already run, as far as a fault after so many fallible ones. None of them runs again.
    pub(crate) fn catch_up_with(&mut self, succeeded: usize, fault: Box<UserError>) {
        self.done = Some((succeeded, fault));
    }

    /// Merges the actions' errors with the input's. `halt` is how the parse has ended.
    pub(crate) fn finish(self, halt: Halt, in_input: Vec<(usize, Error)>) -> Salvaged {
        let has_value = halt == Halt::Accepted
            && self.entries.iter().all(|entry| entry.health != Health::Broken);
        let mut in_actions = self.errors.into_iter().peekable();
        let mut errors = Vec::new();
        for (place, error) in in_input {
            while let Some((_, earlier)) = in_actions.next_if(|&(read, _)| read <= place) {
                errors.push(earlier);
            }
            errors.push(error);
        }
        errors.extend(in_actions.map(|(_, error)| error));
        errors.truncate(MAX_ERRORS);
        Salvaged { has_value, errors }
    }

    /// Runs an action, unless the earlier run did.
    fn act(&mut self, action: ActionId) {
        if self.done.is_none() && self.actions.context.fault.is_none() {
            self.actions.run(action);
        }
    }

    /// Drops the values of the entries from `base` up.
    fn drop_values(&mut self, base: usize) {
        for index in (base..self.entries.len()).rev() {
            let entry = self.entries[index];
            if let Some(discard) = entry.discard.filter(|_| entry.health != Health::Broken) {
                self.act(discard);
            }
        }
    }

    /// Runs an action whose operands are there, and gives the health of its value.
    fn run(&mut self, action: Option<ActionId>, health: Health) -> Health {
        if let Some(action) = action {
            self.act(action);
        }
        let Some(fault) = self.actions.context.fault.take() else { return health };
        if self.errors.len() < MAX_ERRORS {
            self.errors.push((self.tokens_read, Error::of_action(*fault)));
        }
        Health::Broken
    }

    /// Runs the action of a `#[recover]`, which takes the span of the last token for its `@span`.
    fn stand_in(&mut self, action: Option<ActionId>, extent: Option<Extent>) -> Health {
        let last = self.actions.context.spans.token();
        let span = extent.map_or(last.end..last.end, |extent| extent.start..extent.end);
        self.actions.context.set_last(span.clone());
        let health = self.run(action, Health::Sound);
        // The spans of the rules around it reach at least as far as its own.
        if span.end <= last.end {
            self.actions.context.set_last(last);
        }
        health
    }

    /// Adds the entry after `base` to the list at `base`.
    fn extend_list(&mut self, base: usize, recovery: Recovery, action: Option<ActionId>) -> Health {
        match (self.entries[base].health, self.entries[base + 1].health, recovery) {
            (list, Health::Broken, _) => list.max(Health::Damaged),
            (Health::Broken, _, Recovery::Append(restart)) => self.run(restart, Health::Damaged),
            (Health::Broken, _, _) => self.run(action, Health::Broken),
            (list, item, _) => self.run(action, list.max(item)),
        }
    }
}

impl Sink for Salvager<'_, '_> {
    fn read(&mut self, lexeme: Lexeme) {
        self.tokens_read += usize::from(!self.tables.is_trivia(lexeme.terminal));
        self.breaks.read(lexeme);
        match (lexeme.origin, Extent::of(lexeme)) {
            _ if self.tables.is_trivia(lexeme.terminal) => {}
            (Origin::Skipped, Some(extent)) => self.skipped.add(extent),
            (Origin::Read, _) => self.skipped.read = lexeme.end,
            _ => {}
        }
    }

    fn shift(&mut self, lexeme: Lexeme) {
        self.actions.shift(lexeme);
        let invented = lexeme.origin == Origin::Invented;
        self.breaks.shift(lexeme);
        let skipped = self.skipped.take();
        if !invented {
            self.skipped.consumed = lexeme.end;
        }
        // What `until` has skipped is part of the broken rule, even if no token of that had to be invented.
        let skipped = skipped.filter(|_| invented || self.breaks.is_due());
        let extent = skipped.into_iter().chain(Extent::of(lexeme)).reduce(Extent::joined);
        let is_unknown =
            invented && self.tables.terminals[lexeme.terminal].spelling == Spelling::Pattern;
        let health = if is_unknown { Health::Broken } else { Health::Sound };
        self.entries.push(Entry {
            health,
            discard: None,
            // A keyword in place of a misspelt word is what the author meant.
            has_read_token: !invented || lexeme.start < lexeme.end,
            has_invented_token: invented,
            items: 0,
            extent,
        });
    }

    fn keep(&mut self, action: ActionId, discard: ActionId) {
        match self.entries.last_mut() {
            Some(token) if token.has_invented_token => token.health = Health::Broken,
            Some(token) => {
                token.discard = Some(discard);
                self.act(action);
            }
            None => {}
        }
    }

    fn discard(&mut self, _action: ActionId) {
        let top = self.entries.len() - 1;
        self.drop_values(top);
        self.entries[top].discard = None;
    }

    fn reduce(&mut self, shape: ShapeId, action: Option<ActionId>) {
        let shape = self.structure.shapes[shape];
        let base = self.entries.len() - usize::from(shape.arity);
        let operands = &self.entries[base..];
        let mut has_read_token = operands.iter().any(|entry| entry.has_read_token);
        let has_invented_token = operands.iter().any(|entry| entry.has_invented_token);
        let worst = operands.iter().map(|entry| entry.health).max().unwrap_or(Health::Sound);
        // An invented `null` is as made up as an invented number.
        let is_made_up =
            has_invented_token && !has_read_token && action.is_some() && shape.kind.is_some();
        let is_abandoned = self.breaks.take(&shape);
        let stands_in =
            is_abandoned || (shape.recovery.stand_in().is_some() && worst == Health::Damaged);
        let skipped = is_abandoned.then(|| self.skipped.take()).flatten();
        let extent =
            operands.iter().filter_map(|entry| entry.extent).chain(skipped).reduce(Extent::joined);
        let items = match (shape.recovery, operands) {
            (Recovery::Append(_), [list, item]) => {
                list.items.saturating_add((item.health != Health::Broken).into())
            }
            (Recovery::Separator | Recovery::AtLeast(_), [list, ..]) => list.items,
            _ => (worst != Health::Broken).into(),
        };

        let mut health = if matches!(shape.recovery, Recovery::Append(_) | Recovery::Separator) {
            self.extend_list(base, shape.recovery, action)
        } else if worst == Health::Broken || is_made_up || stands_in {
            self.drop_values(base);
            Health::Broken
        } else {
            self.run(action, worst)
        };
        match (health, shape.recovery) {
            // A stand-in is the author's own value, so it counts as read.
            (Health::Broken, Recovery::StandIn(stand_in)) => {
                health = self.stand_in(stand_in.action, extent);
                has_read_token = true;
            }
            (Health::Broken, Recovery::OrEmpty(value)) => health = self.run(value, Health::Damaged),
            // An action may count on the length that the grammar promises.
            (Health::Damaged, Recovery::AtLeast(least)) if items < least => {
                health = self.run(shape.discard, Health::Broken)
            }
            _ => {}
        }
        self.entries.truncate(base);
        self.entries.push(Entry {
            health,
            discard: shape.discard,
            has_read_token,
            has_invented_token,
            items,
            extent,
        });
    }

    fn try_reduce(&mut self, shape: ShapeId, action: ActionId, depth: usize) -> Result<(), Halt> {
        self.actions.context.depth.open = depth;
        match self.done.take() {
            Some((0, fault)) => self.actions.context.fault = Some(fault),
            done => self.done = done.map(|(succeeded, fault)| (succeeded - 1, fault)),
        }
        self.reduce(shape, Some(action));
        Ok(())
    }

    fn defer(&mut self, shape: ShapeId, depth: usize) {
        self.deferred.push(shape, depth);
    }

    fn leave(&mut self, depth: usize) {
        while let Some(shape) = self.deferred.pop_due(depth) {
            self.reduce(shape, None);
        }
    }

    fn mark(&mut self, start: usize) {
        self.actions.mark(start);
    }

    fn unmark(&mut self, count: u16) {
        self.actions.unmark(count);
    }
}
