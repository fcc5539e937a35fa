//! The parser as an automaton over tokens, built only as far as it is asked about.
//!
//! A state holds every stack that the tokens so far can have led to. There is more than one while
//! a decision waits for more lookahead, or for a predicate whose answer is not known. So a state
//! may accept too much, but never too little.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use foretoken_core::format::{Id, ModeChange, ModeId, TerminalId};
use foretoken_ir::TerminalSet;

use super::language::Language;
use crate::bnf::{NonterminalId, Role, Symbol};
use crate::predict::{Guard, Outcome};

/// Symbols that may be expanded to find the shortest end of a sentence.
const MAX_ENDING: usize = 400;

foretoken_core::index_types! {
    /// A list of the symbols that are still to be read. Equal lists have one index.
    struct StackId(u32);
    /// A set of stacks, with the lexer's stack of modes.
    pub(super) struct StateId(u32);
}

const EMPTY: StackId = StackId(0);

/// Whether each predicate holds at some offset of a text, as far as that has been asked.
pub(super) type Answers = BTreeMap<NonterminalId, bool>;

/// The predicate whose answer is needed first.
pub(super) struct Unanswered(pub(super) NonterminalId);

pub(super) struct State {
    stacks: Vec<StackId>,
    /// The current mode is last.
    modes: Vec<ModeId>,
    /// The terminals that its stacks start with.
    pub(super) first: TerminalSet,
    /// All that may come next: those, the soft words that stand for them, and the skips.
    pub(super) next: TerminalSet,
    /// All that the lexer looks for: those, and the tokens that are not contextual.
    pub(super) sought: TerminalSet,
    moves: RefCell<BTreeMap<TerminalId, Option<StateId>>>,
}

impl State {
    pub(super) fn mode(&self) -> ModeId {
        self.modes[self.modes.len() - 1]
    }
}

/// A token that a state is asked about.
#[derive(Clone, Copy)]
struct Lookahead<'a> {
    terminal: TerminalId,
    /// The token in whose place it may also stand.
    name: Option<TerminalId>,
    /// Without them, each predicate may hold or fail.
    answers: Option<&'a Answers>,
}

/// What tells two states apart: their stacks and their modes.
type StateKey = (Vec<StackId>, Vec<ModeId>);

pub(super) struct Parser<'a> {
    pub(super) language: Language<'a>,
    /// By stack, but for the empty one: its top, and what lies below.
    stacks: RefCell<Vec<Option<(Symbol, StackId)>>>,
    /// By stack: the stacks that are one symbol higher.
    higher: RefCell<Vec<Vec<(Symbol, StackId)>>>,
    states: RefCell<Vec<Rc<State>>>,
    state_ids: RefCell<BTreeMap<StateKey, StateId>>,
    /// The productions that a decision may take after a token, where it needs more lookahead.
    peeked: RefCell<BTreeMap<(NonterminalId, TerminalId), Vec<usize>>>,
    steps: Cell<usize>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(language: Language<'a>) -> Self {
        Self {
            language,
            stacks: RefCell::new(vec![None]),
            higher: RefCell::new(vec![Vec::new()]),
            states: RefCell::default(),
            state_ids: RefCell::default(),
            peeked: RefCell::default(),
            steps: Cell::new(0),
        }
    }

    /// The work done so far, by which the searches bound themselves.
    pub(super) fn steps(&self) -> usize {
        self.steps.get()
    }

    pub(super) fn count_steps(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    pub(super) fn state(&self, id: StateId) -> Rc<State> {
        self.states.borrow()[id].clone()
    }

    pub(super) fn mode(&self, id: StateId) -> ModeId {
        self.states.borrow()[id].mode()
    }

    pub(super) fn start(&self, entry: NonterminalId) -> StateId {
        self.intern(vec![self.push(Symbol::Nonterminal(entry), EMPTY)], vec![ModeId::MAIN])
    }

    /// The state in which a trial of `root` starts, if the parser is in `state`.
    pub(super) fn trial(&self, root: NonterminalId, state: StateId) -> StateId {
        self.intern(
            vec![self.push(Symbol::Nonterminal(root), EMPTY)],
            self.state(state).modes.clone(),
        )
    }

    /// The state after a token or a skip, unless it is refused.
    pub(super) fn after(&self, id: StateId, terminal: TerminalId) -> Option<StateId> {
        let state = self.state(id);
        if !state.next.contains(terminal) {
            return None;
        }
        let known = state.moves.borrow().get(&terminal).copied();
        known.unwrap_or_else(|| {
            let name = self.language.terminals.soft_words.name_of(terminal);
            let after = self.advance(&state, Lookahead { terminal, name, answers: None }).ok()?;
            state.moves.borrow_mut().insert(terminal, after);
            after
        })
    }

    pub(super) fn after_all(&self, start: StateId, tokens: &[TerminalId]) -> Option<StateId> {
        tokens.iter().try_fold(start, |state, &terminal| self.after(state, terminal))
    }

    /// The state after a soft word that is read only as the keyword.
    pub(super) fn after_keyword(&self, id: StateId, terminal: TerminalId) -> Option<StateId> {
        self.advance(&self.state(id), Lookahead { terminal, name: None, answers: None }).ok()?
    }

    /// The state after a token in a text, where the predicates have these answers.
    pub(super) fn after_answered(
        &self,
        id: StateId,
        terminal: TerminalId,
        answers: &Answers,
    ) -> Result<Option<StateId>, Unanswered> {
        let name = self.language.terminals.soft_words.name_of(terminal);
        self.advance(&self.state(id), Lookahead { terminal, name, answers: Some(answers) })
    }

    /// The fewest tokens that end the sentence.
    pub(super) fn ending(&self, id: StateId) -> Option<Vec<TerminalId>> {
        let checked = self.language.checked;
        let state = self.state(id);
        let endings = state.stacks.iter().filter_map(|&stack| {
            let symbols: Vec<_> = self.symbols(stack).collect();
            checked.sets.shortest_tokens(&checked.bnf, &symbols, MAX_ENDING)
        });
        endings.min_by_key(Vec::len)
    }

    fn advance(&self, state: &State, next: Lookahead<'_>) -> Result<Option<StateId>, Unanswered> {
        let mut stacks = Vec::new();
        let mut pending = state.stacks.clone();
        if self.language.is_skip(next.terminal) {
            stacks.append(&mut pending);
        }
        while let Some(stack) = pending.pop() {
            self.count_steps(1);
            match self.top(stack) {
                None => stacks.extend((next.terminal == TerminalId::END).then_some(EMPTY)),
                Some((Symbol::Terminal(wanted), below)) => {
                    if wanted == next.terminal || Some(wanted) == next.name {
                        stacks.push(below);
                    }
                }
                Some((Symbol::Nonterminal(id), below)) => {
                    for production in self.choices(id, next)? {
                        let symbols = &self.language.checked.bnf.production(id, production).symbols;
                        pending
                            .push(symbols.iter().rfold(below, |below, &top| self.push(top, below)));
                    }
                }
            }
        }
        let mut modes = state.modes.clone();
        match self.language.mode_change(state.mode(), next.terminal) {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => modes.push(mode),
            ModeChange::Pop => _ = modes.pop(),
        }
        stacks.sort_unstable();
        stacks.dedup();
        Ok((!stacks.is_empty() && !modes.is_empty()).then(|| self.intern(stacks, modes)))
    }

    /// The productions that the parser may take.
    fn choices(&self, id: NonterminalId, next: Lookahead<'_>) -> Result<Vec<usize>, Unanswered> {
        let bnf = &self.language.checked.bnf;
        let decision = &self.language.checked.prediction.decisions[id];
        let mut choices = Vec::new();
        for guard in &decision.guards {
            let fits = guard.first.contains(next.terminal);
            // Once the trial of an `&item` has matched, no other alternative's token is looked for.
            let may_exclude =
                guard.has_positive_trial(bnf) && bnf.contextual.contains(next.terminal);
            if !fits && !may_exclude {
                continue;
            }
            match holds(guard, next.answers)? {
                Some(true) => return Ok(Vec::from_iter(fits.then_some(guard.production))),
                Some(false) => {}
                None => choices.extend(fits.then_some(guard.production)),
            }
        }
        match decision.outcome(next.terminal) {
            Some(Outcome::Take(production)) => choices.push(production),
            Some(peek) => {
                let all = 0..bnf.nonterminals[id].productions.len();
                let mut peeked = self.peeked.borrow_mut();
                let find = || all.filter(|&production| peek.can_take(production)).collect();
                choices.extend_from_slice(peeked.entry((id, next.terminal)).or_insert_with(find));
            }
            None => choices.extend(decision.default),
        }
        // An operand with a level may end before an operator.
        if bnf.has_levels && bnf.nonterminals[id].role == Role::Operators {
            choices.extend(decision.default.filter(|stop| !choices.contains(stop)));
        }
        Ok(choices)
    }

    fn top(&self, stack: StackId) -> Option<(Symbol, StackId)> {
        self.stacks.borrow()[stack]
    }

    /// From the top down.
    fn symbols(&self, stack: StackId) -> impl Iterator<Item = Symbol> {
        std::iter::successors(self.top(stack), |&(_, below)| self.top(below)).map(|(top, _)| top)
    }

    fn push(&self, top: Symbol, below: StackId) -> StackId {
        let mut higher = self.higher.borrow_mut();
        let index = higher[below].partition_point(|&(symbol, _)| symbol < top);
        match higher[below].get(index) {
            Some(&(symbol, stack)) if symbol == top => stack,
            _ => {
                let stack = StackId::new(higher.len());
                higher[below].insert(index, (top, stack));
                higher.push(Vec::new());
                self.stacks.borrow_mut().push(Some((top, below)));
                stack
            }
        }
    }

    fn intern(&self, stacks: Vec<StackId>, modes: Vec<ModeId>) -> StateId {
        *self.state_ids.borrow_mut().entry((stacks, modes)).or_insert_with_key(|(stacks, modes)| {
            let first = self.first(stacks);
            let mut next = first.clone();
            self.language.terminals.soft_words.widen(&mut next);
            next.add_all(&self.language.skips);
            let mut sought = next.clone();
            sought.add_all(&self.language.everywhere);
            let moves = RefCell::default();
            let state =
                State { stacks: stacks.clone(), modes: modes.clone(), first, next, sought, moves };
            let mut states = self.states.borrow_mut();
            states.push(Rc::new(state));
            StateId::new(states.len() - 1)
        })
    }

    fn first(&self, stacks: &[StackId]) -> TerminalSet {
        let sets = &self.language.checked.sets;
        let mut first = sets.empty();
        for &stack in stacks {
            let can_end = self.symbols(stack).all(|symbol| {
                self.count_steps(1);
                sets.add_first(symbol, &mut first);
                sets.is_nullable(symbol)
            });
            if can_end {
                first.insert(TerminalId::END);
            }
        }
        first.with_bound(self.language.terminals.all.len())
    }
}

/// Whether all of a guard's predicates hold, if there are answers to go by.
fn holds(guard: &Guard, answers: Option<&Answers>) -> Result<Option<bool>, Unanswered> {
    let Some(answers) = answers else { return Ok(None) };
    for predicate in &guard.predicates {
        if !*answers.get(predicate).ok_or(Unanswered(*predicate))? {
            return Ok(Some(false));
        }
    }
    Ok(Some(true))
}
