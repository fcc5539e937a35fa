//! Building what value can be had from an edited input.
//!
//! Beside the value stacks runs a stack with an entry for each symbol. A
//! *broken* symbol has no value, and breaks what contains it up to the nearest
//! list or `#[recover]`.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{MAX_ERRORS, Plan};
use crate::actions::{Actions, Evaluator};
use crate::lex::{Lexeme, Origin};
use crate::machine::{Deferred, Halt, Machine, Reader, Sink};
use crate::table::{NONE, Role, Structure, Tables};
use crate::terminal::Spelling;
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Health {
    Sound,
    /// A list in it lost an item. An enclosing `#[recover]` still stands in.
    Damaged,
    Broken,
}

#[derive(Clone, Copy)]
struct Entry {
    health: Health,
    /// The action that drops its value.
    discard: u16,
    has_read_token: bool,
    has_invented_token: bool,
}

struct Salvager<'a, 'b, 'input, Token> {
    tables: &'static Tables,
    structure: &'static Structure,
    evaluator: Evaluator<'a, 'b, 'input, Token>,
    entries: Vec<Entry>,
    deferred: Deferred,
    lexemes_read: usize,
    errors: Vec<(usize, Error)>,
}

/// Runs the actions over a plan. Returns whether they left a value, and the
/// plan's errors merged with theirs.
pub(crate) fn salvage<'input, Token>(
    mut machine: Machine,
    structure: &'static Structure,
    plan: &Plan,
    (text, tokens): (&'input str, VecDeque<Token>),
    actions: &mut Actions<'_, 'input, Token>,
) -> (bool, Vec<Error>) {
    let mut salvager = Salvager {
        tables: machine.tables,
        structure,
        evaluator: Evaluator::new(actions, text),
        entries: Vec::new(),
        deferred: Deferred::default(),
        lexemes_read: 0,
        errors: Vec::new(),
    };
    salvager.evaluator.tokens = tokens;
    machine.max_depth = usize::MAX;
    let halt = Reader { machine, source: &plan.lexemes[..] }.hurry(&mut salvager);
    let has_value = halt == Halt::Accepted
        && salvager.entries.iter().all(|entry| entry.health != Health::Broken);

    let mut errors = Vec::new();
    let mut failed_actions = salvager.errors.into_iter().peekable();
    for (place, error) in &plan.errors {
        while let Some((_, earlier)) = failed_actions.next_if(|(read, _)| read <= place) {
            errors.push(earlier);
        }
        errors.push(error.clone());
    }
    errors.extend(failed_actions.map(|(_, error)| error));
    errors.truncate(MAX_ERRORS);
    (has_value, errors)
}

impl<Token> Salvager<'_, '_, '_, Token> {
    /// Drops the values of the entries from `base` up.
    fn drop_values(&mut self, base: usize) {
        for entry in self.entries[base..].iter().rev() {
            if entry.health != Health::Broken {
                self.evaluator.run(entry.discard);
            }
        }
    }

    /// Runs an action whose operands are there, and gives the health of its value.
    fn run(&mut self, action: u16, health: Health) -> Health {
        self.evaluator.run(action);
        let Some(fault) = self.evaluator.fault.take() else { return health };
        if self.errors.len() < MAX_ERRORS {
            self.errors.push((self.lexemes_read, Error::fault(ErrorKind::Action, *fault)));
        }
        Health::Broken
    }

    /// Adds the entry after `base` to the list at `base`.
    fn extend_list(&mut self, base: usize, role: Role, action: u16) -> Health {
        match (self.entries[base].health, self.entries[base + 1].health, role) {
            (list, Health::Broken, _) => list.max(Health::Damaged),
            (Health::Broken, _, Role::Append(restart)) => self.run(restart, Health::Damaged),
            (Health::Broken, _, _) => self.run(action, Health::Broken),
            (list, item, _) => self.run(action, list.max(item)),
        }
    }
}

impl<Token> Sink for Salvager<'_, '_, '_, Token> {
    fn read(&mut self, _lexeme: Lexeme) {
        self.lexemes_read += 1;
    }

    fn shift(&mut self, lexeme: Lexeme) {
        self.evaluator.shift(lexeme);
        let invented = lexeme.origin == Origin::Invented;
        let is_unknown =
            invented && self.tables.terminal(lexeme.terminal).spelling == Spelling::Pattern;
        let health = if is_unknown { Health::Broken } else { Health::Sound };
        self.entries.push(Entry {
            health,
            discard: NONE,
            has_read_token: !invented,
            has_invented_token: invented,
        });
    }

    fn keep(&mut self, action: u16, discard: u16) {
        match self.entries.last_mut() {
            Some(token) if token.has_invented_token => token.health = Health::Broken,
            Some(token) => {
                token.discard = discard;
                self.evaluator.run(action);
            }
            None => {}
        }
    }

    fn discard(&mut self, _action: u16) {
        let top = self.entries.len() - 1;
        self.drop_values(top);
        self.entries[top].discard = NONE;
    }

    fn reduce(&mut self, shape: u16, action: u16) {
        let shape = self.structure.shapes[usize::from(shape)];
        let base = self.entries.len() - usize::from(shape.arity);
        let operands = &self.entries[base..];
        let mut has_read_token = operands.iter().any(|entry| entry.has_read_token);
        let has_invented_token = operands.iter().any(|entry| entry.has_invented_token);
        let worst = operands.iter().map(|entry| entry.health).max().unwrap_or(Health::Sound);
        // An invented `null` is as made up as an invented number.
        let is_made_up =
            has_invented_token && !has_read_token && action != NONE && shape.kind != NONE;
        let stands_in = matches!(shape.role, Role::StandIn(_)) && worst == Health::Damaged;

        let mut health = if matches!(shape.role, Role::Append(_) | Role::Separator) {
            self.extend_list(base, shape.role, action)
        } else if worst == Health::Broken || is_made_up || stands_in {
            self.drop_values(base);
            Health::Broken
        } else {
            self.run(action, worst)
        };
        match (health, shape.role) {
            // A stand-in is the author's own value, so it counts as read.
            (Health::Broken, Role::StandIn(value)) => {
                (health, has_read_token) = (self.run(value, Health::Sound), true)
            }
            (Health::Broken, Role::OrEmpty(value)) => health = self.run(value, Health::Damaged),
            _ => {}
        }
        self.entries.truncate(base);
        self.entries.push(Entry {
            health,
            discard: shape.discard,
            has_read_token,
            has_invented_token,
        });
    }

    fn defer(&mut self, shape: u16, depth: usize) {
        self.deferred.push(shape, depth);
    }

    fn leave(&mut self, depth: usize) {
        while let Some(shape) = self.deferred.pop_due(depth) {
            self.reduce(shape, NONE);
        }
    }

    fn mark(&mut self, start: usize) {
        self.evaluator.mark(start);
    }

    fn unmark(&mut self, count: u16) {
        self.evaluator.unmark(count);
    }
}
