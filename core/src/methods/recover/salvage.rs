//! Building what value can be had from an edited input.
//!
//! Beside the value stacks runs a stack with an entry for each symbol. A
//! *broken* symbol has no value, and breaks what contains it up to the nearest
//! piece that can be left out, or the nearest `#[recover]`.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{MAX_ERRORS, Repaired};
use crate::error::{Error, ErrorKind};
use crate::format::{ActionId, Recovery, ShapeId, Spelling, Structure, Tables};
use crate::lexer::{Lexeme, Origin};
use crate::machine::{Deferred, Evaluator, Halt, Machine, Sink};
use crate::user_error::UserError;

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
}

struct Salvager<'a, 'input> {
    tables: &'static Tables,
    structure: &'static Structure,
    actions: Evaluator<'a, 'input>,
    /// While it catches up with a run that stopped at a fault: how many more
    /// fallible actions succeeded there, and the fault.
    done: Option<(usize, Box<UserError>)>,
    entries: Vec<Entry>,
    deferred: Deferred,
    lexemes_read: usize,
    errors: Vec<(usize, Error)>,
}

/// Runs the actions over a repaired input. Returns whether they left a value, and the
/// input's errors merged with theirs.
///
/// If the actions have already run as far as a fault, `done` is that fault and
/// how many fallible actions came before it. None of them runs again.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn salvage(
    machine: Machine,
    structure: &'static Structure,
    repaired: &Repaired,
    actions: Evaluator<'_, '_>,
    done: Option<(usize, Box<UserError>)>,
) -> (bool, Vec<Error>) {
    let mut salvager = Salvager {
        tables: machine.tables,
        structure,
        actions,
        done,
        entries: Vec::new(),
        deferred: Deferred::default(),
        lexemes_read: 0,
        errors: Vec::new(),
    };

    let halt = repaired.reader(machine).run_unchecked(&mut salvager);
    let has_value = halt == Halt::Accepted
        && salvager.entries.iter().all(|entry| entry.health != Health::Broken);

    let (mut errors, mut merged) = (Vec::new(), 0);
    for (place, error) in &repaired.errors {
        while merged < salvager.errors.len() && salvager.errors[merged].0 <= *place {
            errors.push(salvager.errors[merged].1.clone());
            merged += 1;
        }
        errors.push(error.clone());
    }
    for (_, error) in &salvager.errors[merged..] {
        errors.push(error.clone());
    }
    errors.truncate(MAX_ERRORS);
    (has_value, errors)
}

impl Salvager<'_, '_> {
    /// Runs an action, unless the earlier run did.
    #[inline]
    fn act(&mut self, action: ActionId) {
        if self.done.is_none() && self.actions.context.fault.is_none() {
            self.actions.run(action);
        }
    }

    /// Drops the values of the entries from `base` up.
    #[inline]
    fn drop_values(&mut self, base: usize) {
        for index in (base..self.entries.len()).rev() {
            let entry = self.entries[index];
            if let Some(discard) = entry.discard.filter(|_| entry.health != Health::Broken) {
                self.act(discard);
            }
        }
    }

    /// Runs an action whose operands are there, and gives the health of its value.
    #[inline]
    fn run(&mut self, action: Option<ActionId>, health: Health) -> Health {
        if let Some(action) = action {
            self.act(action);
        }
        let Some(fault) = self.actions.context.fault.take() else { return health };
        if self.errors.len() < MAX_ERRORS {
            self.errors.push((self.lexemes_read, Error::fault(ErrorKind::Action, *fault)));
        }
        Health::Broken
    }

    /// Adds the entry after `base` to the list at `base`.
    #[inline]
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
    #[inline]
    fn read(&mut self, _lexeme: Lexeme) {
        self.lexemes_read += 1;
    }

    #[inline]
    fn shift(&mut self, lexeme: Lexeme) {
        self.actions.shift(lexeme);
        let invented = lexeme.origin == Origin::Invented;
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
        });
    }

    #[inline]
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

    #[inline]
    fn discard(&mut self, _action: ActionId) {
        let top = self.entries.len() - 1;
        self.drop_values(top);
        self.entries[top].discard = None;
    }

    #[inline]
    fn reduce(&mut self, shape: ShapeId, action: Option<ActionId>) {
        let shape = self.structure.shapes[shape];
        let base = self.entries.len() - usize::from(shape.arity);
        let operands = &self.entries[base..];
        let (mut has_read_token, mut has_invented_token, mut worst) = (false, false, Health::Sound);
        for entry in operands {
            has_read_token |= entry.has_read_token;
            has_invented_token |= entry.has_invented_token;
            worst = worst.max(entry.health);
        }
        // An invented `null` is as made up as an invented number.
        let is_made_up =
            has_invented_token && !has_read_token && action.is_some() && shape.kind.is_some();
        let stands_in = matches!(shape.recovery, Recovery::StandIn(_)) && worst == Health::Damaged;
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
            (Health::Broken, Recovery::StandIn(value)) => {
                (health, has_read_token) = (self.run(value, Health::Sound), true)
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
        });
    }

    #[inline]
    fn try_reduce(&mut self, shape: ShapeId, action: ActionId) -> Result<(), Halt> {
        match self.done.take() {
            Some((0, fault)) => self.actions.context.fault = Some(fault),
            done => self.done = done.map(|(succeeded, fault)| (succeeded - 1, fault)),
        }
        self.reduce(shape, Some(action));
        Ok(())
    }

    #[inline]
    fn defer(&mut self, shape: ShapeId, depth: usize) {
        self.deferred.push(shape, depth);
    }

    #[inline]
    fn leave(&mut self, depth: usize) {
        while let Some(shape) = self.deferred.pop_due(depth) {
            self.reduce(shape, None);
        }
    }

    #[inline]
    fn mark(&mut self, start: usize) {
        self.actions.mark(start);
    }

    #[inline]
    fn unmark(&mut self, count: u16) {
        self.actions.unmark(count);
    }
}
