//! Shortest sentences that pass through a given decision.
//!
//! Three searches for cheapest routes do it: from an entry down to a
//! nonterminal, the same with a given terminal right after it, and from a
//! nonterminal down to a given terminal at its start.

use std::collections::BTreeMap;

use foretoken_core::format::TerminalId;
use foretoken_model::graph;

use super::{Derivation, Leaf, Reading};
use crate::bnf::{Bnf, NonterminalId, Site, Symbol};
use crate::sets::Sets;

/// A nonterminal with no shorter derivation is named, not written out.
const LONGEST_WRITTEN: u64 = 12;
/// So is any, once this many nodes are made, as empty derivations can be huge too.
const MAX_NODES: usize = 4000;
/// Nonterminals that the searches for all terminals may visit, where they are not needed for a message.
const MAX_SEARCHED: usize = 200_000;
/// Added to routes from a rule that is no entry, so that they are the last resort.
const UNUSED_COST: u64 = 1 << 40;

/// It comes through a site, unless it starts at its own node.
type Route = graph::Route<NonterminalId, Option<Site>>;
type Routes = Vec<Option<Route>>;

pub(super) struct Examples<'a> {
    pub(super) bnf: &'a Bnf,
    pub(super) sets: &'a Sets,
    pub(super) sites: Vec<Vec<Site>>,
    contexts: Routes,
    /// By terminal: routes to it as a start, and contexts with it next.
    with_terminal: BTreeMap<TerminalId, (Routes, Routes)>,
}

fn site(route: Option<Route>) -> Option<Site> {
    route?.via
}

fn route(cost: u64, node: NonterminalId, site: Site) -> Route {
    Route { cost, node, via: Some(site) }
}

impl<'a> Examples<'a> {
    pub(super) fn new(bnf: &'a Bnf, sets: &'a Sets) -> Self {
        let mut examples = Self {
            bnf,
            sets,
            sites: bnf.sites(),
            contexts: Vec::new(),
            with_terminal: BTreeMap::new(),
        };
        // Among the unused rules, one that nothing uses is the better root.
        let cost = |id: NonterminalId| {
            if bnf.entries.contains(&id) {
                0
            } else {
                UNUSED_COST << usize::from(!examples.sites[id].is_empty())
            }
        };
        let is_used = graph::reachable(&bnf.references(), bnf.entries.clone());
        let roots = bnf.ids().filter(|&id| cost(id) == 0 || !is_used[id]);
        let roots = roots.map(|node| Route { cost: cost(node), node, via: None }).collect();
        examples.contexts = examples.descend(roots, &|_| true);
        examples
    }

    /// Extends routes from each nonterminal to those in it, where `allows` the symbols after them.
    fn descend(&self, roots: Vec<Route>, allows: &dyn Fn(&[Symbol]) -> bool) -> Routes {
        graph::cheapest(self.sites.len(), roots, &mut |settled, routes| {
            for (production, body) in
                self.bnf.nonterminals[settled.node].productions.iter().enumerate()
            {
                for (position, symbol) in body.symbols.iter().enumerate() {
                    let site = Site { head: settled.node, production, position };
                    if let Symbol::Nonterminal(id) = *symbol
                        && allows(self.bnf.around(site).1)
                    {
                        routes.push(route(
                            settled.cost.saturating_add(self.length_around(site)),
                            id,
                            site,
                        ));
                    }
                }
            }
        })
    }

    fn length_around(&self, site: Site) -> u64 {
        let (before, after) = self.bnf.around(site);
        self.sets.length_of(before).saturating_add(self.sets.length_of(after))
    }

    /// The routes to a terminal as a start, and the contexts with it next.
    fn routes(&self, terminal: TerminalId) -> &(Routes, Routes) {
        self.with_terminal.get(&terminal).expect("the terminal is prepared first")
    }

    /// Whether the searches for a terminal are done, or there is still time for them.
    pub(super) fn can_afford(&self, terminal: TerminalId) -> bool {
        self.with_terminal.len() * self.sites.len() < MAX_SEARCHED
            || self.with_terminal.contains_key(&terminal)
    }

    /// Where a nonterminal stands in the shortest sentence that has it, unless it is the root.
    pub(super) fn context(&self, id: NonterminalId) -> Option<Site> {
        site(self.contexts[id])
    }

    /// The tokens around a nonterminal in that sentence. Those of an unused rule count as very many.
    pub(super) fn context_length(&self, id: NonterminalId) -> Option<u64> {
        Some(self.contexts[id]?.cost)
    }

    fn prepare(&mut self, terminal: TerminalId) {
        if self.with_terminal.contains_key(&terminal) {
            return;
        }
        let mut direct = Vec::new();
        for (head, production, body) in self.bnf.productions() {
            let leading = self.sets.leading(&body.symbols);
            if leading.last() == Some(&Symbol::Terminal(terminal)) {
                direct.push(route(
                    self.sets.length_of(&body.symbols),
                    head,
                    Site { head, production, position: leading.len() - 1 },
                ));
            }
        }
        let starts = graph::cheapest(self.sites.len(), direct, &mut |settled, routes| {
            for &site in &self.sites[settled.node] {
                if self.sets.all_nullable(self.bnf.around(site).0) {
                    routes.push(route(
                        settled.cost.saturating_add(self.length_around(site)),
                        site.head,
                        site,
                    ));
                }
            }
        });

        let mut origins = Vec::new();
        if terminal == TerminalId::END {
            for &node in &self.bnf.entries {
                origins.push(Route { cost: 0, node, via: None });
            }
        }
        for id in self.bnf.ids() {
            if !self.sets.follow[id].contains(terminal) {
                continue;
            }
            for &site in &self.sites[id] {
                let (before, after) = self.bnf.around(site);
                if let (Some((cost, _)), Some(context)) =
                    (self.cheapest_start(&starts, after, terminal), self.contexts[site.head])
                {
                    origins.push(route(
                        cost.saturating_add(context.cost)
                            .saturating_add(self.sets.length_of(before)),
                        id,
                        site,
                    ));
                }
            }
        }
        let followed = self.descend(origins, &|after| {
            self.sets.all_nullable(after) && !self.sets.first_of(after).contains(terminal)
        });
        self.with_terminal.entry(terminal).or_insert((starts, followed));
    }

    /// The least length of a sequence that starts with `terminal`, and the symbol that gives it.
    fn cheapest_start(
        &self,
        starts: &Routes,
        symbols: &[Symbol],
        terminal: TerminalId,
    ) -> Option<(u64, usize)> {
        let mut best = None;
        for (position, symbol) in self.sets.leading(symbols).iter().enumerate() {
            let start_length = match *symbol {
                Symbol::Terminal(first) if first == terminal => 1,
                Symbol::Terminal(_) => continue,
                Symbol::Nonterminal(id) => {
                    let Some(route) = starts[id] else { continue };
                    route.cost
                }
            };
            let length = start_length.saturating_add(self.sets.length_of(&symbols[position + 1..]));
            if !matches!(best, Some((least, _)) if least <= length) {
                best = Some((length, position));
            }
        }
        best
    }

    /// The use that puts `terminal` in FOLLOW of `id`, and the nonterminals from it down to `id`.
    pub(super) fn follow_origin(
        &mut self,
        mut id: NonterminalId,
        terminal: TerminalId,
    ) -> Option<(Site, Vec<NonterminalId>)> {
        self.prepare(terminal);
        let mut chain = Vec::new();
        loop {
            let site = site(self.routes(terminal).1[id])?;
            chain.insert(0, id);
            if self.sets.first_of(self.bnf.around(site).1).contains(terminal) {
                return Some((site, chain));
            }
            id = site.head;
        }
    }

    /// A sentence for each production of the pair, both in one context.
    pub(super) fn readings(
        &mut self,
        id: NonterminalId,
        pair: [usize; 2],
        terminal: TerminalId,
    ) -> ([Reading; 2], Option<(Site, Vec<NonterminalId>)>) {
        self.prepare(terminal);
        let starts_with = |production| {
            self.sets.first_of(&self.bnf.production(id, production).symbols).contains(terminal)
        };
        let needs_follow = !(starts_with(pair[0]) && starts_with(pair[1]));
        let reading = |production| {
            let mut writer = self.writer();
            let children =
                writer.starting_with(&self.bnf.production(id, production).symbols, terminal);
            let chain = std::mem::take(&mut writer.chain);
            let (derivation, position) = writer.in_context(
                Derivation::Node(id, production, children),
                id,
                needs_follow.then_some(terminal),
            );
            Reading { production, derivation, position, chain }
        };
        let readings = [reading(pair[0]), reading(pair[1])];
        (readings, if needs_follow { self.follow_origin(id, terminal) } else { None })
    }

    pub(super) fn writer(&self) -> Writer<'_> {
        Writer { examples: self, nodes: 0, chain: Vec::new() }
    }
}

/// Turns routes into one derivation.
pub(super) struct Writer<'a> {
    examples: &'a Examples<'a>,
    nodes: usize,
    chain: Vec<NonterminalId>,
}

impl Writer<'_> {
    pub(super) fn shortest(&mut self, symbol: Symbol) -> Derivation {
        let id = match symbol {
            Symbol::Terminal(terminal) => return Derivation::Leaf(Leaf::Token(terminal)),
            Symbol::Nonterminal(id) => id,
        };
        self.nodes += 1;
        match self.examples.sets.shortest[id]
            .filter(|shortest| shortest.length <= LONGEST_WRITTEN && self.nodes < MAX_NODES)
        {
            Some(shortest) => Derivation::Node(
                id,
                shortest.production,
                self.all_shortest(&self.examples.bnf.production(id, shortest.production).symbols),
            ),
            None => Derivation::Leaf(Leaf::Elided(id)),
        }
    }

    pub(super) fn all_shortest(&mut self, symbols: &[Symbol]) -> Vec<Derivation> {
        symbols.iter().map(|&symbol| self.shortest(symbol)).collect()
    }

    /// Derivations of the symbols that start with `terminal` if they can, else the shortest.
    fn starting_with(&mut self, symbols: &[Symbol], terminal: TerminalId) -> Vec<Derivation> {
        let examples = self.examples;
        let mut children = self.all_shortest(symbols);
        let starts = &examples.routes(terminal).0;
        let Some((_, position)) = examples.cheapest_start(starts, symbols, terminal) else {
            return children;
        };
        let mut path = Vec::new();
        let mut symbol = symbols[position];
        while let Symbol::Nonterminal(id) = symbol
            && let Some(site) = site(starts[id])
        {
            path.push(site);
            symbol = examples.bnf.production(id, site.production).symbols[site.position];
        }
        self.chain = path.iter().map(|site| site.head).collect();
        let mut inner = Derivation::Leaf(Leaf::Token(terminal));
        while let Some(site) = path.pop() {
            let after = self.all_shortest(examples.bnf.around(site).1);
            inner = self.wrap(inner, site, after).0;
        }
        children[position] = inner;
        children
    }

    /// The node that has `inner` at a site, and how many leaves it puts before it.
    pub(super) fn wrap(
        &mut self,
        inner: Derivation,
        site: Site,
        mut after: Vec<Derivation>,
    ) -> (Derivation, usize) {
        let mut children = self.all_shortest(self.examples.bnf.around(site).0);
        let before = children.iter().map(|child| child.leaves().len()).sum();
        children.push(inner);
        children.append(&mut after);
        (Derivation::Node(site.head, site.production, children), before)
    }

    /// A whole sentence around a derivation of `id`, with `next` after it, and where in it that starts.
    pub(super) fn in_context(
        &mut self,
        mut derivation: Derivation,
        mut id: NonterminalId,
        mut next: Option<TerminalId>,
    ) -> (Derivation, usize) {
        let examples = self.examples;
        let mut position = 0;
        while let Some(site) =
            site(next.map_or(&examples.contexts, |terminal| &examples.routes(terminal).1)[id])
        {
            let symbols = examples.bnf.around(site).1;
            let after = match next
                .take_if(|terminal| examples.sets.first_of(symbols).contains(*terminal))
            {
                Some(terminal) => self.starting_with(symbols, terminal),
                None => self.all_shortest(symbols),
            };
            let (outer, before) = self.wrap(derivation, site, after);
            derivation = outer;
            id = site.head;
            position += before;
        }
        (derivation, position)
    }
}
