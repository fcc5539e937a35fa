//! Transition diagrams: for each rule, an automaton whose edges are symbols.
//!
//! To simplify one, a call in tail position becomes a jump, and a rule that
//! only carries on another is drawn inside it. The subset construction then
//! removes the jumps, and states that behave alike are merged.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_analysis::bnf::{NonterminalId, Role, Symbol};

use crate::cfg::{Cfg, nonterminals_in};

/// A diagram that would outgrow this stays plain.
const MAX_STATES: usize = 1000;

/// State 0 is the start.
pub struct Diagram {
    pub rule: NonterminalId,
    /// By state: whether the rule may end there.
    pub is_final: Vec<bool>,
    /// An edge with no symbol reads nothing.
    pub edges: Vec<(usize, Option<Symbol>, usize)>,
}

pub fn plain(cfg: &Cfg) -> Vec<Diagram> {
    cfg.rules().map(|(id, _)| Diagram::draw(cfg, id, &|_, _| false)).collect()
}

pub fn simplified(cfg: &Cfg) -> Vec<Diagram> {
    let is_inlined = continuations(cfg);
    let mut pending: Vec<_> = cfg.rules().map(|(id, _)| id).filter(|&id| !is_inlined[id]).collect();
    let mut diagrams = BTreeMap::new();
    while let Some(id) = pending.pop() {
        diagrams.entry(id).or_insert_with(|| {
            let jumps = |callee, is_last| if callee == id { is_last } else { is_inlined[callee] };
            let diagram = Diagram::draw(cfg, id, &jumps).determinized().map(Diagram::minimized);
            let diagram = diagram.unwrap_or_else(|| Diagram::draw(cfg, id, &|_, _| false));
            let symbols: Vec<Symbol> = diagram.edges.iter().filter_map(|edge| edge.1).collect();
            pending.extend(nonterminals_in(&symbols));
            diagram
        });
    }
    diagrams.into_values().collect()
}

/// By nonterminal: whether it is a helper, or like `E'`, a loop or an option that ends one other rule.
fn continuations(cfg: &Cfg) -> Vec<bool> {
    let mut users = vec![BTreeSet::new(); cfg.nonterminals.len()];
    let mut is_nested = vec![false; users.len()];
    let mut is_inner = vec![false; users.len()];
    for production in &cfg.productions {
        for id in nonterminals_in(&production.body).filter(|&id| id != production.head) {
            users[id].insert(production.head);
        }
        for id in nonterminals_in(production.body.split_last().map_or(&[], |(_, inner)| inner)) {
            is_inner[id] = true;
            is_nested[id] |= id == production.head;
        }
    }
    let is_continuation = |id: NonterminalId| match cfg.nonterminals[id].role {
        Role::Rule => {
            users[id].len() == 1
                && !is_inner[id]
                && cfg.sets.nullable[id]
                && !cfg.entries.contains(&id)
        }
        _ => !is_nested[id],
    };
    cfg.ids().map(is_continuation).collect()
}

impl Diagram {
    /// A path for each production. `jumps` takes a nonterminal and whether the rule ends after it.
    fn draw(cfg: &Cfg, rule: NonterminalId, jumps: &dyn Fn(NonterminalId, bool) -> bool) -> Self {
        const FINAL: usize = usize::MAX;
        let mut edges = Vec::new();
        let mut count = 1;
        // The start state of each inlined nonterminal, by the state in which it ends.
        let mut starts = BTreeMap::from([((rule, FINAL), 0)]);
        let mut pending = vec![(rule, 0, FINAL)];
        let mut new_state = || {
            count += 1;
            count - 1
        };
        while let Some((id, start, end)) = pending.pop() {
            for body in cfg.bodies(id) {
                edges.extend(body.is_empty().then_some((start, None, end)));
                let mut from = start;
                for (position, &symbol) in body.iter().enumerate() {
                    let to = if position + 1 == body.len() { end } else { new_state() };
                    edges.push(match symbol {
                        Symbol::Nonterminal(callee)
                            if jumps(callee, to == FINAL) && edges.len() < MAX_STATES =>
                        {
                            let predecessor = starts.entry((callee, to)).or_insert_with(|| {
                                let predecessor = new_state();
                                pending.push((callee, predecessor, to));
                                predecessor
                            });
                            (from, None, *predecessor)
                        }
                        _ => (from, Some(symbol), to),
                    });
                    from = to;
                }
            }
        }
        edges.iter_mut().for_each(|edge| edge.2 = edge.2.min(count));
        Self { rule, is_final: (0..=count).map(|state| state == count).collect(), edges }
    }

    fn outgoing(&self) -> Vec<Vec<(Option<Symbol>, usize)>> {
        let mut outgoing = vec![Vec::new(); self.is_final.len()];
        self.edges.iter().for_each(|&(from, symbol, to)| outgoing[from].push((symbol, to)));
        outgoing
    }

    fn determinized(self) -> Option<Self> {
        let outgoing = self.outgoing();
        let closure = |mut pending: Vec<usize>| {
            let mut states = BTreeSet::new();
            while let Some(state) = pending.pop() {
                if states.insert(state) {
                    pending.extend(
                        outgoing[state].iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1),
                    );
                }
            }
            states
        };
        let mut subsets = vec![closure(vec![0])];
        let mut edges = Vec::new();
        let mut from = 0;
        while from < subsets.len() {
            let mut targets = BTreeMap::<Symbol, Vec<usize>>::new();
            for &(symbol, to) in subsets[from].iter().flat_map(|&state| &outgoing[state]) {
                symbol.into_iter().for_each(|symbol| targets.entry(symbol).or_default().push(to));
            }
            for (symbol, states) in targets {
                let subset = closure(states);
                let to = subsets.iter().position(|known| *known == subset).unwrap_or(subsets.len());
                subsets.extend((to == subsets.len()).then_some(subset));
                edges.push((from, Some(symbol), to));
            }
            if subsets.len() > MAX_STATES {
                return None;
            }
            from += 1;
        }
        let is_final =
            subsets.iter().map(|subset| subset.iter().any(|&state| self.is_final[state])).collect();
        Some(Self { rule: self.rule, is_final, edges })
    }

    /// Moore's method: split classes of states until their edges agree.
    fn minimized(self) -> Self {
        let outgoing = self.outgoing();
        let mut classes = vec![0; outgoing.len()];
        let mut count = 0;
        loop {
            let mut numbers = BTreeMap::new();
            let refine = |state: usize| {
                let edges: Vec<_> =
                    outgoing[state].iter().map(|&(symbol, to)| (symbol, classes[to])).collect();
                let next = numbers.len();
                *numbers.entry((classes[state], self.is_final[state], edges)).or_insert(next)
            };
            classes = (0..outgoing.len()).map(refine).collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                break;
            }
        }
        let mut is_final = vec![false; count];
        classes.iter().zip(self.is_final).for_each(|(&class, accepts)| is_final[class] = accepts);
        let edges =
            self.edges.iter().map(|&(from, symbol, to)| (classes[from], symbol, classes[to]));
        Self {
            rule: self.rule,
            is_final,
            edges: edges.collect::<BTreeSet<_>>().into_iter().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use foretoken_core::format::Id;

    use super::*;
    use crate::testing::{analyzed, language, language_of, random_grammar};

    #[test]
    fn simplified_diagrams_keep_the_language() {
        for seed in 0..200 {
            let text = random_grammar(seed);
            let cfg = analyzed(&text).plain_cfg;
            // Each state is a nonterminal, numbered after the rules.
            let mut rules = vec![Vec::new(); cfg.nonterminals.len()];
            for Diagram { rule, is_final, edges } in simplified(&cfg) {
                let base = rules.len();
                rules[rule].push(vec![Symbol::Nonterminal(NonterminalId::new(base))]);
                rules.extend(is_final.iter().map(|&ends| Vec::from_iter(ends.then(Vec::new))));
                for (from, symbol, to) in edges {
                    rules[base + from].push(
                        symbol
                            .into_iter()
                            .chain([Symbol::Nonterminal(NonterminalId::new(base + to))])
                            .collect(),
                    );
                }
            }
            assert_eq!(language(&rules, cfg.start, &cfg.terminals), language_of(&cfg), "{text}");
        }
    }
}
