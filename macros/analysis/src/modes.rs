//! In which modes the rules can meet each token.
//!
//! The productions are followed from the entry rules, with the top of the lexer's
//! stack of modes. For each nonterminal and each stack that it can start with, the
//! stacks that it can end with are gathered until no more come up. Only a few
//! modes of a stack are kept, so the answer may have too many modes, but never too few.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, ModeChange, ModeId, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, Token};

use crate::bnf::{Bnf, NonterminalId, Step, Symbol, UseId};

const KEPT_MODES: usize = 3;
/// After so many steps, every token is taken to be met in every mode.
const MAX_STEPS: usize = 300_000;

/// What a token does to the stack of modes.
pub(crate) fn change_of(grammar: &Grammar, token: &Token) -> ModeChange {
    match &token.push {
        Some(name) => {
            let position = grammar.modes.iter().position(|mode| mode.text == name.text);
            ModeChange::Push(position.map_or(ModeId::MAIN, |index| ModeId::new(index + 1)))
        }
        None if token.pop => ModeChange::Pop,
        None => ModeChange::Stay,
    }
}

/// By use of a terminal: the modes that the lexer can be in there.
pub(crate) struct ModesMet(Vec<Vec<ModeId>>);

impl ModesMet {
    fn new(grammar: &Grammar, terminals: &Terminals, bnf: &Bnf) -> Self {
        let mut changes = vec![Vec::new(); terminals.all.len()];
        let mut trivia = Vec::new();
        let mut pushers = vec![Vec::new(); grammar.modes.len() + 1];
        for (terminal, token) in &terminals.declarations {
            let change = (ModeId::new(token.mode), change_of(grammar, token));
            if let (below, ModeChange::Push(mode)) = change {
                add(&mut pushers[mode], below);
            }
            if change.1 != ModeChange::Stay {
                if token.is_skip { &mut trivia } else { &mut changes[*terminal] }.push(change);
            }
        }
        let met = vec![Vec::new(); bnf.uses.len()];
        let mut walker = Walker {
            bnf,
            changes,
            trivia,
            pushers,
            calls: Vec::new(),
            known: BTreeMap::new(),
            queue: Vec::new(),
            met,
            steps: 0,
        };
        for &entry in &bnf.entries {
            walker.call(entry, Stack { modes: vec![ModeId::MAIN], has_more: false });
        }
        while let Some(call) = walker.queue.pop() {
            walker.update(call);
            if walker.steps > MAX_STEPS {
                return Self(vec![
                    ModeId::up_to(grammar.modes.len() + 1).collect::<Vec<_>>();
                    bnf.uses.len()
                ]);
            }
        }
        Self(walker.met)
    }

    pub(crate) fn at(&self, usage: UseId) -> &[ModeId] {
        &self.0[usage]
    }

    /// Moves each undeclared string to the modes where it is met.
    ///
    /// Outside `main` it is contextual, so that it takes no text from that mode's own tokens
    /// where it cannot stand. Returns `None` if there is only one mode.
    pub(crate) fn place_undeclared(
        grammar: &Grammar,
        bnf: &Bnf,
        terminals: &mut Terminals,
    ) -> Option<Self> {
        if grammar.modes.is_empty() {
            return None;
        }
        let met = Self::new(grammar, terminals, bnf);
        let mut by_terminal = vec![Vec::new(); terminals.all.len()];
        for (usage, modes) in bnf.uses.iter().zip(&met.0) {
            if let Symbol::Terminal(terminal) = usage.symbol {
                for &mode in modes {
                    add(&mut by_terminal[terminal], mode);
                }
            }
        }
        for index in grammar.tokens.len()..terminals.declarations.len() {
            let (terminal, token) = terminals.declarations[index].clone();
            by_terminal[terminal].sort_unstable();
            by_terminal[terminal].dedup();
            for (position, &mode) in by_terminal[terminal].iter().enumerate() {
                let is_guest = mode != ModeId::MAIN && !token.contextual;
                let contextual = token.contextual || is_guest;
                let placed = Token { mode: mode.index(), is_guest, contextual, ..token.clone() };
                match position {
                    0 => terminals.declarations[index].1 = placed,
                    _ => terminals.declarations.push((terminal, placed)),
                }
            }
        }
        Some(met)
    }
}

/// The top of the lexer's stack, with the current mode last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Stack {
    modes: Vec<ModeId>,
    /// Whether there may be more modes below.
    has_more: bool,
}

/// A nonterminal that starts with a certain stack.
struct Call {
    id: NonterminalId,
    start: Stack,
    ends: Vec<Stack>,
    /// The indices of the calls that must be followed again when this one has a new end.
    callers: Vec<usize>,
}

struct Walker<'a> {
    bnf: &'a Bnf,
    /// By terminal: each mode in which it changes the mode, and how.
    changes: Vec<Vec<(ModeId, ModeChange)>>,
    /// The same for all skips together.
    trivia: Vec<(ModeId, ModeChange)>,
    /// By mode: the modes that can lie right below it.
    pushers: Vec<Vec<ModeId>>,
    calls: Vec<Call>,
    known: BTreeMap<(NonterminalId, Stack), usize>,
    queue: Vec<usize>,
    met: Vec<Vec<ModeId>>,
    steps: usize,
}

impl Walker<'_> {
    fn call(&mut self, id: NonterminalId, start: Stack) -> usize {
        *self.known.entry((id, start)).or_insert_with_key(|(_, start)| {
            self.calls.push(Call {
                id,
                start: start.clone(),
                ends: Vec::new(),
                callers: Vec::new(),
            });
            self.queue.push(self.calls.len() - 1);
            self.calls.len() - 1
        })
    }

    fn update(&mut self, call: usize) {
        let known = self.calls[call].ends.len();
        for production in &self.bnf.nonterminals[self.calls[call].id].productions {
            let mut stacks = vec![self.calls[call].start.clone()];
            for &step in &production.steps {
                stacks = self.step(call, step, stacks);
            }
            for end in stacks {
                add(&mut self.calls[call].ends, end);
            }
        }
        if self.calls[call].ends.len() > known {
            for &caller in &self.calls[call].callers {
                add(&mut self.queue, caller);
            }
        }
    }

    fn step(&mut self, caller: usize, step: Step, stacks: Vec<Stack>) -> Vec<Stack> {
        self.steps += stacks.len().pow(2);
        let mut after = Vec::new();
        match (step, step.nonterminal()) {
            _ if self.steps > MAX_STEPS => {}
            (Step::Use(Symbol::Terminal(terminal), usage), _) => {
                for stack in self.after_trivia(stacks) {
                    add(&mut self.met[usage], stack.current());
                    self.shift(terminal, stack, &mut after);
                }
            }
            (_, Some(id)) => {
                for stack in stacks {
                    if let Some(predicate) = &self.bnf.nonterminals[id].predicate {
                        self.call(predicate.root, stack.clone());
                    }
                    let callee = self.call(id, stack);
                    add(&mut self.calls[callee].callers, caller);
                    for end in &self.calls[callee].ends {
                        add(&mut after, end.clone());
                    }
                }
            }
            (_, None) => return stacks,
        }
        after
    }

    fn shift(&self, terminal: TerminalId, stack: Stack, after: &mut Vec<Stack>) {
        let change = self.changes[terminal].iter().find(|in_mode| in_mode.0 == stack.current());
        self.change(stack, change.map_or(ModeChange::Stay, |in_mode| in_mode.1), after);
    }

    fn after_trivia(&mut self, mut stacks: Vec<Stack>) -> Vec<Stack> {
        let mut done = 0;
        while done < stacks.len() && self.steps <= MAX_STEPS {
            let stack = stacks[done].clone();
            for &(mode, change) in &self.trivia {
                if mode == stack.current() {
                    self.change(stack.clone(), change, &mut stacks);
                }
            }
            (done, self.steps) = (done + 1, self.steps + stacks.len());
        }
        stacks
    }

    /// Adds each stack that a change can make of `stack`.
    fn change(&self, mut stack: Stack, change: ModeChange, after: &mut Vec<Stack>) {
        let current = stack.current();
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) if stack.modes.len() < KEPT_MODES => stack.modes.push(mode),
            ModeChange::Push(mode) => {
                stack = Stack { modes: [&stack.modes[1..], &[mode]].concat(), has_more: true };
            }
            ModeChange::Pop if stack.modes.len() > 1 => _ = stack.modes.pop(),
            ModeChange::Pop => {
                if stack.has_more {
                    for &below in &self.pushers[current] {
                        add(after, Stack { modes: vec![below], has_more: true });
                    }
                }
                return;
            }
        }
        add(after, stack);
    }
}

impl Stack {
    fn current(&self) -> ModeId {
        self.modes[self.modes.len() - 1]
    }
}

fn add<T: PartialEq>(set: &mut Vec<T>, member: T) {
    if !set.contains(&member) {
        set.push(member);
    }
}
