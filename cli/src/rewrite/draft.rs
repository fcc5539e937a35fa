//! Productions that can be edited, printed, and handed back to the analysis.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_analysis::model::graph;
use foretoken_analysis::model::{self, Grammar, Item, ItemKind, Name, Pattern, Span};
use foretoken_analysis::productions;
use foretoken_analysis::terminals::TerminalId;
use foretoken_core::format::Id;
use unicode_width::UnicodeWidthStr;

use crate::cfg::{Cfg, EMPTY, Numbering, fresh_name, nonterminals_in};

/// Substitution can make a grammar exponentially larger.
const MAX_WRITTEN_SYMBOLS: usize = 200_000;
/// A longer rule has a line for each alternative.
const LINE_WIDTH: usize = 80;
const MAX_ALIGNED_HEAD: usize = 16;

pub type Body = Vec<Symbol>;

#[derive(Clone)]
pub struct Draft {
    pub rules: Vec<Rule>,
    /// The start first, then the other entry rules.
    pub entries: Vec<NonterminalId>,
    /// The rules that nothing used to begin with. They stay, unlike those that fall out of use.
    unused: Vec<NonterminalId>,
    terminals: Vec<String>,
    names: BTreeSet<String>,
    written_symbols: usize,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub bodies: Vec<Body>,
    /// The rule of the original grammar that it is printed with.
    family: NonterminalId,
}

impl Draft {
    pub fn new(cfg: &Cfg) -> Self {
        let rule = |id: NonterminalId| Rule {
            name: cfg.nonterminals[id].name.clone(),
            bodies: cfg.bodies(id).map(<[Symbol]>::to_vec).collect(),
            family: id,
        };
        let rules: Vec<Rule> = cfg.ids().map(rule).collect();
        let mut entries = cfg.entries.clone();
        entries.sort_by_key(|&entry| entry != cfg.start);
        let is_used = cfg.reachable_from(&entries);
        Self {
            names: rules.iter().map(|rule| &rule.name).chain(&cfg.terminals).cloned().collect(),
            unused: cfg.ids().filter(|&id| !is_used[id]).collect(),
            terminals: cfg.terminals.clone(),
            written_symbols: 0,
            rules,
            entries,
        }
    }

    /// Adds a rule with no alternatives yet, named after `owner`.
    pub fn add_rule(&mut self, owner: NonterminalId) -> NonterminalId {
        let name = fresh_name(&self.rules[owner].name, |name| self.names.contains(name));
        self.names.insert(name.clone());
        self.rules.push(Rule { name, bodies: Vec::new(), family: self.rules[owner].family });
        NonterminalId::new(self.rules.len() - 1)
    }

    /// Makes a new body. All growth passes through here, so that it is bounded.
    pub fn join(&mut self, front: &[Symbol], back: &[Symbol]) -> Result<Body> {
        self.written_symbols += 1 + front.len() + back.len();
        ensure!(
            self.written_symbols <= MAX_WRITTEN_SYMBOLS,
            "the rewritten grammar grows past {MAX_WRITTEN_SYMBOLS} symbols"
        );
        Ok([front, back].concat())
    }

    /// Puts each alternative of a rule in its place, wherever `should_unfold` says so
    /// of a body of `head` and the nonterminal that it starts with.
    pub fn unfold(
        &mut self,
        head: NonterminalId,
        should_unfold: impl Fn(usize, NonterminalId) -> bool,
    ) -> Result<()> {
        let mut bodies = Vec::new();
        for (index, body) in self.rules[head].bodies.clone().into_iter().enumerate() {
            match body[..] {
                [Symbol::Nonterminal(first), ref rest @ ..] if should_unfold(index, first) => {
                    for front in self.rules[first].bodies.clone() {
                        bodies.push(self.join(&front, rest)?);
                    }
                }
                _ => bodies.push(body),
            }
        }
        self.set_bodies(head, bodies);
        Ok(())
    }

    /// An alternative that is there twice adds nothing to the language.
    pub fn set_bodies(&mut self, head: NonterminalId, mut bodies: Vec<Body>) {
        let mut seen = BTreeSet::new();
        bodies.retain(|body| seen.insert(body.clone()));
        self.rules[head].bodies = bodies;
    }

    /// The rules in use, with the start first and each new one after its owner.
    pub fn live_rules(&self) -> Vec<NonterminalId> {
        let references =
            |rule: &Rule| rule.bodies.iter().flat_map(|body| nonterminals_in(body)).collect();
        let edges: Vec<Vec<_>> = self.rules.iter().map(references).collect();
        let is_used = graph::reachable(&edges, [&self.entries[..], &self.unused].concat());
        let mut live: Vec<_> = NonterminalId::up_to(edges.len())
            .filter(|&id| is_used[id] && !self.rules[id].bodies.is_empty())
            .collect();
        let start = self.entries[0];
        live.sort_by_key(|&id| {
            (id != start, self.rules[id].family != self.rules[start].family, self.rules[id].family)
        });
        live
    }

    /// Its productions and sets, as the macro's analysis finds them. Nonterminals keep their numbers, and those out of use are empty.
    pub fn analyze(&self) -> Result<Cfg> {
        let model = self.model();
        let lowered = productions(&model)
            .map_err(|errors| anyhow!("in the rewritten grammar, {}", errors[0].title))?;
        Ok(Cfg::new(
            &model,
            self.entries[0].index(),
            &lowered.terminals,
            &lowered.bnf,
            Numbering::ByRule,
        ))
    }

    pub fn model(&self) -> Grammar {
        let span = Span::default();
        let name = |id: NonterminalId| Name { text: self.rules[id].name.clone(), span };
        let item = |symbol: &Symbol| match *symbol {
            Symbol::Nonterminal(id) => Item::new(ItemKind::Name(name(id), Vec::new()), span),
            Symbol::Terminal(id) => {
                let text = self.terminals[id].clone();
                Item::new(
                    ItemKind::Pattern(Pattern { text, is_regex: false, is_bytes: false, span }),
                    span,
                )
            }
        };
        let alternative = |body: &Body| model::Alternative {
            items: body.iter().map(item).collect(),
            ..Default::default()
        };
        let rule = |id| model::Rule {
            name: name(id),
            is_entry: self.entries.contains(&id),
            ..Default::default()
        };
        let mut rules: Vec<model::Rule> =
            NonterminalId::up_to(self.rules.len()).map(rule).collect();
        for id in self.live_rules() {
            rules[id].alternatives = self.rules[id].bodies.iter().map(alternative).collect();
        }
        Grammar { rules, ..Grammar::default() }
    }

    /// In textbook notation.
    pub fn lines(&self) -> Vec<String> {
        self.lines_of(self.live_rules())
    }

    /// What has become of one rule of `original`, with the rules that were split off it.
    /// There are no lines if it is unchanged.
    pub fn new_lines(&self, original: &Cfg, id: NonterminalId) -> Vec<String> {
        let is_unchanged = self.rules[id].bodies.iter().map(Vec::as_slice).eq(original.bodies(id));
        let mut family = self.live_rules();
        family.retain(|&member| self.rules[member].family == id && !is_unchanged);
        self.lines_of(family).iter().flat_map(|rule| rule.lines()).map(String::from).collect()
    }

    /// Puts quotes on the terminals that `is_literal` picks, so that none is read as notation.
    pub fn quote_terminals(&mut self, is_literal: impl Fn(TerminalId) -> bool) {
        for (id, name) in self.terminals.iter_mut().enumerate() {
            if is_literal(TerminalId::new(id)) && !name.starts_with('"') {
                *name = format!("{name:?}");
            }
        }
    }

    fn lines_of(&self, live: Vec<NonterminalId>) -> Vec<String> {
        let widths = live.iter().map(|&id| self.rules[id].name.width());
        let aligned = widths.filter(|&width| width <= MAX_ALIGNED_HEAD).max().unwrap_or(0);
        let rule = |id: NonterminalId| {
            let Rule { name, bodies, .. } = &self.rules[id];
            let head = format!("{name}{}", " ".repeat(aligned.saturating_sub(name.width())));
            let bodies: Vec<String> = bodies.iter().map(|body| self.show(body)).collect();
            let is_short = head.width() + bodies.join(" | ").width() < LINE_WIDTH;
            let bar =
                if is_short { " | ".into() } else { format!("\n{} | ", " ".repeat(head.width())) };
            format!("{head} → {}", bodies.join(&bar))
        };
        live.into_iter().map(rule).collect()
    }

    fn show(&self, body: &[Symbol]) -> String {
        let name = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(id) => self.terminals[id].as_str(),
            Symbol::Nonterminal(id) => self.rules[id].name.as_str(),
        };
        if body.is_empty() {
            EMPTY.into()
        } else {
            body.iter().map(name).collect::<Vec<_>>().join(" ")
        }
    }

    /// The names of the original rules that these belong to.
    pub fn list(&self, rules: &[NonterminalId]) -> String {
        let families: BTreeSet<_> = rules.iter().map(|&id| self.rules[id].family).collect();
        families.into_iter().map(|id| self.rules[id].name.as_str()).collect::<Vec<_>>().join(", ")
    }
}
