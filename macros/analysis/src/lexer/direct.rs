//! The DFA that the macro writes out as code.
//!
//! A contextual token counts only where the parser accepts it, and most rows
//! know that without looking at the stack. In `pair = KEY "=" VALUE`, the row
//! after `=` surely takes VALUE and never KEY. So that row gets a start state
//! from which KEY does not exist. Rows that agree on every contextual token have
//! one *context*, and contexts share the states in which they do not differ.
//!
//! Where a pattern's test of the next character fails, the code leaves the token to the table.
//! So it does where a `#[prefer]` token may or may not count, and a longer one could follow.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id, PatternId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_ir::lexer::{ComponentId, ContextId, DirectDfa, Outlook, State};
use foretoken_model::graph;

use super::{Dfa, minimize};

/// A larger DFA is left to the table, as its code would be slow to compile.
const MAX_STATES: usize = 800;
/// With more start states, or states before they are merged, all rows get one context and ask.
const MAX_STARTS: usize = 256;
const MAX_UNMERGED: usize = 3000;

/// The state in which the code gives up, and leaves the token to the table.
const GIVE_UP: DfaState = DfaState(1);
/// The pattern of the end of input, which matches no text. It stands for "some other pattern".
const ANOTHER: PatternId = PatternId(0);

/// The terminals that the parser can accept in a row.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Candidates {
    /// Whatever is on the stack.
    pub(crate) sure: TerminalSet,
    /// With some stack. It may hold more than that.
    pub(crate) possible: TerminalSet,
}

/// `rows` is empty unless a token is contextual, and has `None` for a row that
/// never lexes. Returns `None` if the code would be too large.
pub(crate) fn direct_dfa(
    full: &Dfa,
    rows: &[Option<Candidates>],
    terminal_count: usize,
) -> Option<DirectDfa> {
    let plain = full.without_keywords.as_deref().unwrap_or(full);
    if plain.matches.len() > MAX_STATES {
        return None;
    }
    if rows.is_empty() && plain.narrowed.is_empty() {
        let mut dfa = plain.clone();
        for matches in &mut dfa.matches {
            matches.truncate(1);
        }
        // Code has no use for states that differ only in what they beat.
        if std::mem::take(&mut dfa.beaten).iter().any(|beaten| !beaten.is_empty()) {
            minimize::minimize(&mut dfa);
        }
        return Some(finish(dfa, Vec::new(), 1));
    }
    let unknown = Candidates {
        sure: TerminalSet::new(terminal_count),
        possible: TerminalSet::full(terminal_count),
    };
    (!rows.is_empty())
        .then(|| for_rows(full, plain, rows, terminal_count))
        .flatten()
        .or_else(|| for_rows(full, plain, &[Some(unknown)], terminal_count))
}

fn for_rows(
    full: &Dfa,
    plain: &Dfa,
    rows: &[Option<Candidates>],
    terminal_count: usize,
) -> Option<DirectDfa> {
    let mut product = Product::new(plain, terminal_count);
    let mut relevant = TerminalSet::new(terminal_count);
    for &start in &plain.starts {
        relevant.add_all(&product.ahead[start]);
    }
    let mut known = BTreeMap::new();
    let mut distinct = Vec::new();
    let context = |row: &Option<Candidates>| {
        let Some(row) = row else { return ContextId(0) };
        *known.entry(with_carriers(full, row).within(&relevant)).or_insert_with_key(|context| {
            distinct.push(context.clone());
            ContextId::new(distinct.len() - 1)
        })
    };
    let contexts: Vec<_> = rows.iter().map(context).collect();
    if distinct.len() > 1 && plain.starts.len() * distinct.len() > MAX_STARTS {
        return None;
    }
    let mut dfa = Dfa {
        starts: Vec::new(),
        transitions: Vec::new(),
        matches: Vec::new(),
        beaten: Vec::new(),
        narrowed: Vec::new(),
        ..plain.clone()
    };
    for &start in &plain.starts {
        dfa.starts.extend(distinct.iter().map(|context| product.state(start, context, &[])));
    }
    while dfa.matches.len() < product.states.len() {
        product.expand(&mut dfa);
        if product.states.len() > MAX_UNMERGED {
            return None;
        }
    }
    minimize::minimize(&mut dfa);
    (dfa.matches.len() <= MAX_STATES).then(|| finish(dfa, contexts, distinct.len()))
}

/// Adds what the code must know of each state. The DFA's `starts` are by mode, then context.
fn finish(dfa: Dfa, contexts: Vec<ContextId>, context_count: usize) -> DirectDfa {
    let successors = dfa.successors();
    let components = graph::component_numbers(&successors);
    let mut states = Vec::new();
    for state in dfa.states() {
        states.push(State {
            next: dfa.row(state).to_vec(),
            matches: dfa.matches[state].clone(),
            component: ComponentId::new(components[state]),
            outlook: Outlook::default(),
        });
    }
    let mut firsts = Vec::new();
    for &start in &dfa.starts {
        firsts.extend_from_slice(&successors[start]);
    }
    firsts.sort_unstable();
    firsts.dedup();
    for (&first, outlook) in firsts.iter().zip(dfa.outlooks(&firsts)) {
        states[first].outlook = outlook;
    }
    let Dfa { patterns, keywords, tests, alphabet, starts, .. } = dfa;
    let wide_classes = alphabet.wide_classes();
    let ascii = alphabet.ascii;
    DirectDfa {
        patterns,
        keywords,
        tests,
        ascii,
        wide_classes,
        states,
        starts,
        contexts,
        context_count,
    }
}

/// What a row makes of the contextual patterns.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Context {
    candidates: Candidates,
    /// The carriers that may not count, while one of their keywords may. The parser must be asked.
    doubtful: TerminalSet,
}

fn with_carriers(full: &Dfa, row: &Candidates) -> Context {
    let mut doubtful = row.sure.clone();
    doubtful.remove_all(&row.sure);
    for &(keyword, _) in &full.keywords {
        let keyword = full.patterns[keyword];
        if let Some(carrier) = keyword.carrier.map(|carrier| full.patterns[carrier].terminal)
            && (!keyword.contextual || row.possible.contains(keyword.terminal))
            && !row.sure.contains(carrier)
        {
            doubtful.insert(carrier);
        }
    }
    let mut candidates = row.clone();
    candidates.possible.add_all(&doubtful);
    Context { candidates, doubtful }
}

impl Context {
    fn within(&self, terminals: &TerminalSet) -> Self {
        let sure = self.candidates.sure.intersection(terminals);
        let possible = self.candidates.possible.intersection(terminals);
        Self {
            candidates: Candidates { sure, possible },
            doubtful: self.doubtful.intersection(terminals),
        }
    }
}

/// A state of the plain DFA, what matters of the context from there on, and up to
/// two patterns that matched on the way.
type Key = (DfaState, Context, Vec<PatternId>);

struct Product<'a> {
    plain: &'a Dfa,
    /// By state: the terminals of the contextual patterns that match in or after it.
    ahead: Vec<TerminalSet>,
    /// By state: whether another pattern does.
    has_plain_ahead: Vec<bool>,
    states: Vec<Option<Key>>,
    ids: BTreeMap<Key, DfaState>,
}

impl<'a> Product<'a> {
    fn new(plain: &'a Dfa, terminal_count: usize) -> Self {
        let mut ahead = vec![TerminalSet::new(terminal_count); plain.matches.len()];
        let mut with_plain = Vec::new();
        for state in plain.states() {
            for &id in &plain.matches[state] {
                let pattern = plain.patterns[id];
                if pattern.contextual {
                    ahead[state].insert(pattern.terminal);
                } else {
                    with_plain.push(state);
                }
            }
        }
        let successors = plain.successors();
        TerminalSet::close_over(&successors, &mut ahead);
        let has_plain_ahead = graph::reachable(&graph::reversed(&successors), with_plain);
        Self { plain, ahead, has_plain_ahead, states: vec![None, None], ids: BTreeMap::new() }
    }

    fn state(&mut self, state: DfaState, context: &Context, earlier: &[PatternId]) -> DfaState {
        let context = context.within(&self.ahead[state]);
        if !self.has_plain_ahead[state] && context.candidates.possible.is_empty() {
            return DfaState::DEAD;
        }
        // What matched earlier matters only to a pattern that may not count.
        let is_certain = context.candidates.sure == context.candidates.possible;
        let earlier = if is_certain { Vec::new() } else { earlier.to_vec() };
        *self.ids.entry((state, context, earlier)).or_insert_with_key(|key| {
            self.states.push(Some(key.clone()));
            DfaState::new(self.states.len() - 1)
        })
    }

    /// Adds the next state to the DFA.
    fn expand(&mut self, dfa: &mut Dfa) {
        let plain = self.plain;
        let Some((state, context, mut earlier)) = self.states[dfa.matches.len()].clone() else {
            dfa.transitions.extend_from_slice(plain.row(DfaState::DEAD));
            // This keeps `GIVE_UP` from being merged with the dead state.
            let gives_up = dfa.matches.len() == GIVE_UP.index() && !plain.narrowed.is_empty();
            dfa.beaten.push(if gives_up { vec![ANOTHER] } else { Vec::new() });
            return dfa.matches.push(Vec::new());
        };
        let terminal = |id: PatternId| -> Option<TerminalId> {
            plain.patterns[id].contextual.then_some(plain.patterns[id].terminal)
        };
        let is_in =
            |set: &TerminalSet, id| terminal(id).is_none_or(|terminal| set.contains(terminal));
        let mut matches = plain.matches[state].clone();
        matches.retain(|&id| is_in(&context.candidates.possible, id));
        let mut preferred = matches.clone();
        preferred.retain(|&id| plain.patterns[id].is_preferred);
        if let Some(&best) = matches.first() {
            // If its test fails, one of the others is the match so far.
            let others =
                if plain.patterns[best].test.is_some() { matches.clone() } else { Vec::new() };
            if is_in(&context.candidates.sure, best) {
                matches.truncate(1);
            } else {
                matches.extend(earlier.iter().copied().filter(|&id| id != best));
                if is_in(&context.doubtful, best) {
                    matches.push(best);
                }
                matches.truncate(2);
            }
            // Two stand for any number: whichever pattern matches later, one of them is another.
            earlier.extend_from_slice(&matches);
            earlier.extend_from_slice(&others);
            earlier.sort_unstable();
            earlier.dedup();
            earlier.truncate(2);
        }
        let mut targets = BTreeMap::new();
        for (class, &next) in plain.row(state).iter().enumerate() {
            let passes = |&&id: &&PatternId| {
                plain.patterns[id].test.is_none_or(|test| plain.tests[test][class])
            };
            let next = match preferred.iter().find(passes) {
                Some(&id) if next != DfaState::DEAD => {
                    if !is_in(&context.candidates.sure, id) {
                        matches = vec![matches[0], ANOTHER];
                        dfa.transitions.push(GIVE_UP);
                        continue;
                    }
                    plain.row(plain.narrowed[state])[class]
                }
                _ => next,
            };
            dfa.transitions.push(match next {
                DfaState::DEAD => DfaState::DEAD,
                _ => *targets.entry(next).or_insert_with(|| self.state(next, &context, &earlier)),
            });
        }
        dfa.matches.push(matches);
        dfa.beaten.push(Vec::new());
    }
}
