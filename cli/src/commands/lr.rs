//! `foretoken lr`.

use std::collections::BTreeMap;

use anyhow::Result;
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;

use crate::analyzed::AnalyzedGrammar;
use crate::arguments::Lr;
use crate::cfg::Cfg;
use crate::lr::{self, Action, Automaton, Conflict, Item, Method, StateId};
use crate::page::{self, Cell, Page};

/// A larger closure is shown as the heads of its items.
const MAX_CLOSURE_SHOWN: usize = 20;

pub fn run(arguments: &Lr) -> Result<()> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    grammar.note_ignored_attributes();
    let cfg = &grammar.plain_cfg;
    let mut page = Page::new();
    let view = View { cfg, automaton: Automaton::new(cfg)?, method: arguments.table };
    super::list_productions(&mut page, cfg);
    page.heading("LR(0) item sets (+ marks what the closure adds)");
    (0..view.automaton.states.len()).for_each(|state| view.show_state(&mut page, state));
    page.heading(&format!("{} ACTION and GOTO", view.method.name()));
    match view.grid().filter(|rows| page::fits(rows)) {
        Some(rows) => page.table(&rows),
        None => (0..view.automaton.states.len()).for_each(|state| view.list_row(&mut page, state)),
    }
    let conflicts = view.automaton.conflicts(cfg, view.method);
    if !conflicts.is_empty() {
        page.heading("Conflicts, marked !");
        conflicts.iter().for_each(|conflict| view.show_conflict(&mut page, conflict));
    }
    page.heading("Class");
    for method in [Method::Lr0, Method::Slr1] {
        let summary = lr::summary(&view.automaton, cfg, method);
        page.line(format!("  {:7} {summary}", method.name()));
    }
    page.print()
}

struct View<'a> {
    cfg: &'a Cfg,
    automaton: Automaton,
    method: Method,
}

impl View<'_> {
    fn show_state(&self, page: &mut Page, id: StateId) {
        let state = &self.automaton.states[id];
        let (kernel, closure) = state.items.split_at(state.kernel_length);
        page.line(format!("  state {id}"));
        let mut show =
            |mark, item| page.wrapped(mark, self.automaton.show(self.cfg, item).split(' '));
        kernel.iter().for_each(|&item| show("     ", item));
        if closure.len() <= MAX_CLOSURE_SHOWN {
            closure.iter().for_each(|&item| show("    +", item));
        } else {
            let heads = closure.iter().filter_map(|item| item.production);
            let mut names: Vec<&str> = heads
                .map(|production| {
                    &*self.cfg.nonterminals[self.cfg.productions[production].head].name
                })
                .collect();
            names.dedup();
            page.wrapped("    + every production of", names);
        }
        if !state.transitions.is_empty() {
            page.wrapped("      on", self.edges(id, |_| true));
        }
    }

    /// Such as `E to 1,` and `id to 5`.
    fn edges(&self, state: StateId, is_wanted: fn(Symbol) -> bool) -> Vec<String> {
        let all = self.automaton.states[state].transitions.iter();
        let mut edges: Vec<_> = all.filter(|(symbol, _)| is_wanted(**symbol)).collect();
        edges.sort_by_key(|(_, target)| **target);
        let show = |(index, (symbol, target)): (usize, &(&Symbol, &StateId))| {
            let comma = if index + 1 < edges.len() { "," } else { "" };
            format!("{} to {target}{comma}", self.cfg.name(**symbol))
        };
        edges.iter().enumerate().map(show).collect()
    }

    fn cell(&self, state: StateId, terminal: TerminalId) -> Cell {
        let actions = self.automaton.actions(self.cfg, self.method, state, terminal);
        let text = actions.iter().map(Action::to_string).collect::<Vec<_>>().join("/");
        match actions.len() {
            0 => "·".into(),
            1 => text.into(),
            _ => Cell { text: format!("!{text}"), is_conflict: true },
        }
    }

    fn grid(&self) -> Option<Vec<Vec<Cell>>> {
        let cfg = self.cfg;
        if !page::may_fit(cfg.terminals.len() + cfg.nonterminals.len()) {
            return None;
        }
        let mut header = vec![Cell::from("state")];
        header.extend(cfg.columns().map(|terminal| Cell::from(&cfg.terminals[terminal])));
        header.push("│".into());
        header.extend(cfg.rules().map(|(_, rule)| Cell::from(&rule.name)));
        let rows = self.automaton.states.iter().enumerate().map(|(id, state)| {
            let mut row = vec![Cell::from(id.to_string())];
            row.extend(cfg.columns().map(|terminal| self.cell(id, terminal)));
            row.push("│".into());
            let targets =
                cfg.rules().map(|(id, _)| state.transitions.get(&Symbol::Nonterminal(id)));
            row.extend(
                targets.map(|target| target.map_or("·".into(), |next| next.to_string().into())),
            );
            row
        });
        Some([header].into_iter().chain(rows).collect())
    }

    /// One row of a table that is too wide for a grid.
    fn list_row(&self, page: &mut Page, state: StateId) {
        page.line(format!("  state {state}"));
        let mut others = BTreeMap::<_, (Cell, Vec<&str>)>::new();
        let mut shifts = Vec::new();
        for terminal in self.cfg.columns() {
            let name = self.cfg.terminals[terminal].as_str();
            match &self.automaton.actions(self.cfg, self.method, state, terminal)[..] {
                [] => {}
                [shift @ Action::Shift(_)] => shifts.push(format!("{shift} on {name} ")),
                actions => {
                    let entry = others.entry(actions.to_vec());
                    entry.or_insert_with(|| (self.cell(state, terminal), Vec::new())).1.push(name);
                }
            }
        }
        if !shifts.is_empty() {
            page.wrapped("   ", shifts);
        }
        for (cell, names) in others.into_values() {
            let actions = cell
                .text
                .split_inclusive('/')
                .map(|text| page.paint(&Cell { text: text.into(), ..cell }));
            let words =
                actions.chain(["on".to_string()]).chain(names.into_iter().map(String::from));
            page.wrapped("   ", words.collect::<Vec<_>>());
        }
        let gotos = self.edges(state, |symbol| matches!(symbol, Symbol::Nonterminal(_)));
        if !gotos.is_empty() {
            page.wrapped("    goto", gotos);
        }
    }

    fn show_conflict(&self, page: &mut Page, conflict: &Conflict) {
        let cfg = self.cfg;
        let automaton = &self.automaton;
        let lookaheads = conflict.terminals.iter().map(|&terminal| &cfg.terminals[terminal]);
        page.wrapped(&format!("  state {}: {} on", conflict.state, conflict.kind()), lookaheads);
        match automaton.prefix(conflict.state) {
            prefix if prefix.is_empty() => page.line("    at the start"),
            prefix => {
                page.wrapped("    after  ", prefix.into_iter().map(|symbol| cfg.name(symbol)))
            }
        }
        let part = |item: Item| match automaton.after_dot(cfg, item) {
            Some(Symbol::Terminal(next)) => conflict.terminals.contains(&next).then_some("shift "),
            Some(Symbol::Nonterminal(_)) => None,
            None => conflict.reductions.contains(&item.production?).then_some("reduce"),
        };
        for &item in &automaton.states[conflict.state].items {
            part(item)
                .iter()
                .for_each(|verb| page.line(format!("    {verb}  {}", automaton.show(cfg, item))));
        }
    }
}
