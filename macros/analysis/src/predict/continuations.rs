//! What can come next at a decision, up to a few tokens ahead.
//!
//! A *rest* is a list of the symbols that are still to be read. It ends in "whatever
//! can follow this nonterminal", or is cut where the last token of interest must
//! have been read. In `list = "[" value* "]"`, two tokens from the start,
//! the rest is `"[" value* "]"`, and after `[` it is `value* "]"`.
//!
//! A *continuation* is a set of rests: all the places that some tokens may have led
//! to. So the continuations are the states of an automaton over tokens. It is built
//! only as far as it is asked about, and all the decisions of a grammar share it.

use std::collections::BTreeMap;
use std::rc::Rc;

use foretoken_core::format::{Id, MAX_LOOKAHEAD, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::limits;

use crate::bnf::{Bnf, NonterminalId, Role, Site, Symbol};
use crate::rewrite::{Cycle, Obstacle};
use crate::sets::Sets;

foretoken_core::index_types! {
    /// A list of symbols. Equal lists have one index.
    struct RestId(u32);
    /// A set of rests, and how many more tokens are of interest.
    pub(super) struct Continuation(u32);
}

/// The continuation after the last token of interest.
const SPENT: Continuation = Continuation(0);
const CUT: RestId = RestId(0);

#[derive(Clone, Copy)]
enum Head {
    Symbol(Symbol, RestId),
    After(NonterminalId),
    /// Nothing here is ever looked at.
    Cut,
}

struct Rest {
    head: Head,
    /// The rests that are one symbol and then this one.
    longer: Vec<(Symbol, RestId)>,
    /// The same rest cut after one token, after two, and so on.
    cuts: [Option<RestId>; MAX_LOOKAHEAD],
    /// The last expansion that came to it.
    visit: usize,
}

/// The continuation after each token that can come next, in the order of the tokens.
pub(super) type Moves = Rc<[(TerminalId, Continuation)]>;

/// Some rests, and the terminals that may come next in them.
type Part = (Vec<RestId>, TerminalSet);

struct State {
    rests: Vec<RestId>,
    tokens: usize,
    moves: Option<Moves>,
    /// Whether a trial has matched by now. It is known once `moves` is.
    ends_trial: bool,
}

pub(super) struct Continuations<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    /// Made when first needed.
    sites: Vec<Vec<Site>>,
    /// The nonterminals that derive just themselves. A rest in one grows without end.
    endless: Vec<NonterminalId>,
    /// After `CUT` comes the `After` of each nonterminal, in order.
    rests: Vec<Rest>,
    states: Vec<State>,
    /// By the bytes of a state, which compare fast in a macro that runs unoptimised.
    known: BTreeMap<Vec<u8>, Continuation>,
    visit: usize,
    steps: usize,
}

impl<'a> Continuations<'a> {
    pub(super) fn new(bnf: &'a Bnf, sets: &'a Sets, cycles: &[Cycle]) -> Self {
        let mut endless = Vec::new();
        for cycle in cycles {
            if let Some(Obstacle::DerivesItself | Obstacle::EmptyLoop(_)) = cycle.obstacle {
                endless.extend_from_slice(&cycle.members);
            }
        }
        Self {
            bnf,
            sets,
            sites: Vec::new(),
            endless,
            rests: Vec::new(),
            states: vec![State {
                rests: Vec::new(),
                tokens: 0,
                moves: Some(Rc::new([])),
                ends_trial: false,
            }],
            known: BTreeMap::new(),
            visit: 0,
            steps: 0,
        }
    }

    /// Counts some work. Returns `None` once there has been too much.
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= limits::LOOKAHEAD_STEPS).then_some(())
    }

    /// What reads some symbols at the end of `within`, and then whatever follows that.
    pub(super) fn start(
        &mut self,
        symbols: &[Symbol],
        within: NonterminalId,
        tokens: usize,
    ) -> Continuation {
        if self.rests.is_empty() {
            self.sites = self.bnf.sites();
            self.add(Head::Cut);
            for id in self.bnf.ids() {
                _ = self.add(Head::After(id));
            }
        }
        let rest = self.prefixed(symbols, after(within), tokens);
        self.state(vec![rest], tokens)
    }

    /// Returns `None` if the steps run out, or a rule has no end.
    pub(super) fn moves(&mut self, from: Continuation) -> Option<Moves> {
        if self.states[from].moves.is_none() {
            let tokens = self.states[from].tokens;
            let mut moves = Vec::new();
            let mut next = self.expand(from)?;
            for terminal in TerminalId::up_to(next.len()) {
                let rests = std::mem::take(&mut next[terminal]);
                if !rests.is_empty() {
                    let left = if terminal == TerminalId::END { 0 } else { tokens - 1 };
                    moves.push((terminal, self.state(rests, left)));
                }
            }
            self.states[from].moves = Some(moves.into());
        }
        self.states[from].moves.clone()
    }

    pub(super) fn ends_trial(&self, state: Continuation) -> bool {
        self.states[state].ends_trial
    }

    /// By terminal: the rests after it.
    fn expand(&mut self, from: Continuation) -> Option<Vec<Vec<RestId>>> {
        let count = self.bnf.terminal_count;
        let mut next = vec![Vec::new(); count];
        self.spend(count / 4)?;
        // Rests, with the only terminals that the predicates before them let through.
        let mut parts = vec![(self.states[from].rests.clone(), TerminalSet::full(count))];
        let mut done = 0;
        while let Some((rests, passes)) = parts.get(done).cloned() {
            let (narrowed, ends_trial) =
                self.expand_part(rests, &passes, self.states[from].tokens, &mut next)?;
            self.states[from].ends_trial |= ends_trial && done == 0;
            for part in narrowed {
                self.spend(parts.len())?;
                if !parts.contains(&part) {
                    parts.push(part);
                }
            }
            done += 1;
        }
        Some(next)
    }

    /// Adds to `next`. Returns the parts that lie behind a further predicate, and whether a trial ends.
    fn expand_part(
        &mut self,
        mut queue: Vec<RestId>,
        passes: &TerminalSet,
        tokens: usize,
        next: &mut [Vec<RestId>],
    ) -> Option<(Vec<Part>, bool)> {
        let bnf = self.bnf;
        let mut narrowed = Vec::new();
        let mut ends_trial = false;
        let mut add = |terminal: TerminalId, rest| {
            if passes.contains(terminal) {
                next[terminal].push(rest);
            }
        };
        self.visit += 1;
        while let Some(rest) = queue.pop() {
            if std::mem::replace(&mut self.rests[rest].visit, self.visit) == self.visit {
                continue;
            }
            self.spend(1)?;
            match self.rests[rest].head {
                Head::Symbol(Symbol::Terminal(terminal), rest) => {
                    add(terminal, self.cut(rest, tokens - 1))
                }
                Head::Symbol(Symbol::Nonterminal(id), _) if self.endless.contains(&id) => {
                    return None;
                }
                Head::Symbol(Symbol::Nonterminal(id), rest) => {
                    match &bnf.nonterminals[id].predicate {
                        Some(predicate) => {
                            narrowed.push((
                                vec![rest],
                                passes.intersection(predicate.passes.as_ref().unwrap_or(passes)),
                            ));
                        }
                        None => {
                            for body in &bnf.nonterminals[id].productions {
                                queue.push(self.prefixed(&body.symbols, rest, tokens));
                            }
                        }
                    }
                }
                // Anything may follow a trial.
                Head::After(id) if bnf.nonterminals[id].role == Role::Prefix => {
                    for terminal in TerminalId::up_to(bnf.terminal_count) {
                        add(terminal, rest);
                    }
                    ends_trial = true;
                }
                Head::After(id) => {
                    if bnf.entries.contains(&id) {
                        add(TerminalId::END, CUT);
                    }
                    for site in self.sites[id].clone() {
                        queue.push(self.prefixed(bnf.around(site).1, after(site.head), tokens));
                    }
                }
                Head::Cut => {}
            }
        }
        Some((narrowed, ends_trial))
    }

    fn state(&mut self, mut rests: Vec<RestId>, tokens: usize) -> Continuation {
        if tokens == 0 {
            return SPENT;
        }
        rests.sort_unstable();
        rests.dedup();
        self.steps += rests.len();
        let mut key = tokens.to_le_bytes().to_vec();
        for rest in &rests {
            key.extend_from_slice(&rest.0.to_le_bytes());
        }
        *self.known.entry(key).or_insert_with(|| {
            self.states.push(State { rests, tokens, moves: None, ends_trial: false });
            Continuation::new(self.states.len() - 1)
        })
    }

    /// Some symbols and then a rest, cut after so many tokens.
    fn prefixed(&mut self, symbols: &[Symbol], rest: RestId, mut tokens: usize) -> RestId {
        let mut kept = 0;
        while kept < symbols.len() && tokens > 0 {
            tokens -= usize::from(!self.sets.is_nullable(symbols[kept]));
            kept += 1;
        }
        self.steps += 1 + kept;
        let mut rest = self.cut(rest, tokens);
        while kept > 0 {
            kept -= 1;
            rest = self.longer(symbols[kept], rest);
        }
        rest
    }

    /// What lies past the last token of interest would only keep equal rests apart.
    fn cut(&mut self, mut rest: RestId, mut tokens: usize) -> RestId {
        let mut passed = Vec::new();
        let mut shorter = loop {
            if tokens == 0 {
                break CUT;
            }
            match (self.rests[rest].cuts[tokens - 1], self.rests[rest].head) {
                (Some(known), _) => break known,
                (None, Head::Symbol(symbol, tail)) => {
                    passed.push((rest, tokens, symbol));
                    (rest, tokens) = (tail, tokens - usize::from(!self.sets.is_nullable(symbol)));
                }
                (None, _) => break rest,
            }
        };
        while let Some((rest, tokens, symbol)) = passed.pop() {
            shorter = self.longer(symbol, shorter);
            self.rests[rest].cuts[tokens - 1] = Some(shorter);
        }
        shorter
    }

    fn longer(&mut self, symbol: Symbol, rest: RestId) -> RestId {
        match self.rests[rest].longer.binary_search_by(|known| known.0.cmp(&symbol)) {
            Ok(index) => self.rests[rest].longer[index].1,
            Err(index) => {
                let longer = self.add(Head::Symbol(symbol, rest));
                self.rests[rest].longer.insert(index, (symbol, longer));
                longer
            }
        }
    }

    fn add(&mut self, head: Head) -> RestId {
        self.rests.push(Rest { head, longer: Vec::new(), cuts: [None; MAX_LOOKAHEAD], visit: 0 });
        RestId::new(self.rests.len() - 1)
    }
}

fn after(id: NonterminalId) -> RestId {
    RestId::new(1 + id.index())
}

/// What goes with a terminal, in a list that is sorted by terminal.
pub(super) fn find<T>(list: &[(TerminalId, T)], terminal: TerminalId) -> Option<&T> {
    list.binary_search_by(|entry| entry.0.0.cmp(&terminal.0)).ok().map(|index| &list[index].1)
}
