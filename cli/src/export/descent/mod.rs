//! A predictive recursive-descent parser in Rust: a function for each
//! nonterminal, and in it a `match` that is its row of the LL(1) table.
//!
//! Each function appends to its caller's nodes. A rule appends one node, and a
//! helper its children, so trees are those of the macro. A rule with operators
//! climbs precedences: `min_power` is the weakest binding that a call may take.

mod attributes;
mod scanner;

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use attributes::powers;
use foretoken_analysis::bnf::{NonterminalId, Role, Symbol};
use foretoken_analysis::model::{Fixity, Operator, RuleId};
use foretoken_analysis::terminals::TerminalId;

use super::identifiers;
use crate::advice;
use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{Cfg, Production, ProductionId};
use crate::ll::Table;

pub fn write(grammar: &AnalyzedGrammar) -> Result<String> {
    let Some(compiled) = &grammar.analysis().compiled else {
        grammar.source.emit(&advice::errors(grammar));
        bail!(
            "a predictive parser needs a grammar with no error\nhelp: try `foretoken rewrite` first"
        );
    };
    if grammar.model().tokens.iter().any(|token| token.soft.is_some()) {
        bail!(
            "cannot export a grammar with #[soft] words: the exported parser reads each token one way"
        );
    }
    if grammar.model().layout().is_some() {
        bail!(
            "cannot export a grammar with #[indentation] or #[lines]: the exported scanner knows no lines"
        );
    }
    if grammar.model().tokens.iter().any(|token| token.is_preferred) {
        bail!(
            "cannot export a grammar with #[prefer] on a token: the exported scanner takes the longest match"
        );
    }
    if grammar.model().is_bytes {
        bail!("cannot export a grammar with #[bytes]: the exported scanner reads text");
    }
    if grammar.has_predicates() {
        bail!(
            "cannot export a grammar with predicates or `@` levels: the exported parser runs no trials"
        );
    }
    grammar.note_code_not_run();
    let cfg = &grammar.table_cfg;
    let names = identifiers::snake_case(
        cfg.nonterminals.iter().map(|nonterminal| nonterminal.name.as_str()),
    );
    let is_tail = |&(id, _): &(NonterminalId, _)| cfg.nonterminals[id].role == Role::Operators;
    let climbers = cfg.rules().filter(is_tail).map(|(_, tail)| tail.rule).collect();
    let writer = Writer { grammar, cfg, table: Table::new(cfg), names, climbers };

    let is_used = cfg.reachable_from(&[cfg.start]);
    let used: Vec<NonterminalId> =
        cfg.rules().map(|(id, _)| id).filter(|&id| is_used[id]).collect();
    if grammar.rewrites() {
        grammar
            .source
            .note("the exported parser's trees are those of the grammar after #[rewrite]");
    }
    let functions = used.into_iter().map(|id| writer.function(id)).collect::<Result<Vec<_>>>()?;
    Ok(format!(
        "{}\n{}\nimpl<'a> Parser<'a> {{\n{}}}\n\n{}",
        include_str!("templates/parser.rs.in"),
        writer.entry_point(),
        functions.join("\n"),
        scanner::write(grammar, &compiled.dfa)?
    ))
}

struct Writer<'a> {
    grammar: &'a AnalyzedGrammar,
    cfg: &'a Cfg,
    table: Table,
    names: Vec<String>,
    /// The rules of the model that have operators.
    climbers: BTreeSet<RuleId>,
}

impl Writer<'_> {
    fn entry_point(&self) -> String {
        let min_power = if self.takes_min_power(self.cfg.start) { ", 0" } else { "" };
        format!(
            "/// Parses a whole text.
pub fn parse(text: &str) -> Result<Node<'_>, Error> {{
    let mut parser = Parser {{ tokens: tokenize(text), position: 0, depth: 0 }};
    let mut nodes = Vec::new();
    parser.parse_{}(&mut nodes{min_power})?;
    parser.expect(\"$\", &mut nodes)?;
    Ok(nodes.swap_remove(0))
}}
",
            self.names[self.cfg.start]
        )
    }

    fn takes_min_power(&self, id: NonterminalId) -> bool {
        let nonterminal = &self.cfg.nonterminals[id];
        matches!(nonterminal.role, Role::Rule | Role::Operators)
            && self.climbers.contains(&nonterminal.rule)
    }

    fn function(&self, id: NonterminalId) -> Result<String> {
        let nonterminal = &self.cfg.nonterminals[id];
        let is_loop = nonterminal.role != Role::Rule
            && nonterminal.productions.iter().any(|&index| self.repeats(index));
        let mut arms = Vec::new();
        for (kinds, production) in self.choices(id)? {
            let guard =
                match self.operator(production).filter(|_| nonterminal.role == Role::Operators) {
                    Some(operator) => format!(" if min_power <= {}", powers(operator).0),
                    None if nonterminal.role == Role::Operators => continue,
                    None => String::new(),
                };
            let mut statements = self.statements(production);
            statements.extend((is_loop && !self.repeats(production)).then(|| "break;".to_string()));
            arms.push(format!("// {}", self.cfg.show(production)));
            arms.extend(block(&format!("{kinds}{guard} => "), statements));
        }
        let expected =
            self.cfg.columns().filter(|terminal| self.table.0[id].contains_key(terminal));
        let expected = expected.map(|terminal| {
            if terminal == TerminalId::END { "the end" } else { &self.cfg.terminals[terminal] }
        });
        arms.push(match nonterminal.role {
            Role::Operators if is_loop => "_ => break,".to_string(),
            Role::Operators => "_ => {}".to_string(),
            _ => format!(
                "_ => return self.expected({:?}),",
                expected.collect::<Vec<_>>().join(" or ")
            ),
        });

        let choice = block("match self.peek() ", arms);
        let mut body = vec!["let depth = self.depth;".to_string(), "self.enter()?;".to_string()];
        body.extend(if is_loop { block("loop ", choice) } else { choice });
        body.push("self.leave(depth)".to_string());
        let is_idle = nonterminal.role != Role::Rule && self.cfg.bodies(id).all(<[_]>::is_empty);
        let nodes = if is_idle { "_nodes" } else { "nodes" };
        let min_power = match self.takes_min_power(id) {
            true if is_idle => ", _min_power: u64",
            true => ", min_power: u64",
            false => "",
        };
        let signature = format!(
            "fn parse_{}(&mut self, {nodes}: &mut Vec<Node<'a>>{min_power}) -> Parsed ",
            self.names[id]
        );
        Ok(block(&signature, body).iter().map(|line| format!("    {line}\n")).collect())
    }

    /// Whether a production of a helper ends by going round again.
    fn repeats(&self, production: ProductionId) -> bool {
        let production = &self.cfg.productions[production];
        production.body.last().is_some_and(|&last| {
            last == Symbol::Nonterminal(production.head) || self.is_trailing(last)
        })
    }

    /// After a `%%` separator, a helper takes an item and calls the list again. Here it
    /// returns to the list's loop instead, so that a long list needs no stack.
    fn is_trailing(&self, symbol: Symbol) -> bool {
        // After a `#[rewrite]`, other rules may call that helper too.
        !self.grammar.rewrites()
            && matches!(symbol, Symbol::Nonterminal(id) if self.cfg.nonterminals[id].role == Role::Trailing)
    }

    fn helper_statements(&self, production: ProductionId) -> Vec<String> {
        let Production { head, body, .. } = &self.cfg.productions[production];
        let Some((&last, front)) = body.split_last() else { return Vec::new() };
        let read = |symbol| self.read(symbol, "nodes", "0");
        let mut statements: Vec<String> = front.iter().copied().map(read).collect();
        if self.is_trailing(last) {
            statements.extend(["let position = self.position;".to_string(), read(last)]);
            statements.extend(block("if self.position == position ", vec!["break;".to_string()]));
        } else if !self.repeats(production) && !self.is_trailing(Symbol::Nonterminal(*head)) {
            statements.push(read(last));
        }
        statements
    }

    fn statements(&self, production: ProductionId) -> Vec<String> {
        let head = self.cfg.productions[production].head;
        let operator = self.operator(production);
        let nonterminal = &self.cfg.nonterminals[head];
        let mut body = &self.cfg.productions[production].body[..];
        if !matches!(nonterminal.role, Role::Rule | Role::Operators) {
            return self.helper_statements(production);
        }
        let tail = if self.takes_min_power(head) { body.split_off_last() } else { None };
        let name = &self.grammar.model().rules[nonterminal.rule].name.text;
        if body.is_empty() {
            let node = format!("nodes.push(Node::Rule({name:?}, Vec::new()));");
            return [node]
                .into_iter()
                .chain(tail.map(|&tail| self.read(tail, "nodes", "min_power")))
                .collect();
        }
        let mut statements = match nonterminal.role {
            // The left operand moves down a level, so the tree deepens without a call.
            Role::Operators => vec![
                "self.enter()?;".to_string(),
                "let mut children = Vec::from_iter(nodes.pop());".to_string(),
            ],
            _ => vec!["let mut children = Vec::new();".to_string()],
        };
        for (position, &symbol) in body.iter().enumerate() {
            let operand = operator.filter(|operator| {
                operator.fixity.has_right_operand() && position + 1 == body.len()
            });
            let min_power = operand.map_or(0, |operator| powers(operator).1);
            statements.push(self.read(symbol, "&mut children", &min_power.to_string()));
        }
        statements.push(format!("nodes.push(Node::Rule({name:?}, children));"));
        if let Some(operator) = operator.filter(|operator| operator.fixity == Fixity::Nonassoc) {
            statements.extend(self.refuse_chain(head, operator));
        }
        let tail = tail.filter(|_| nonterminal.role == Role::Rule);
        statements.extend(tail.map(|&tail| self.read(tail, "nodes", "min_power")));
        statements
    }

    fn read(&self, symbol: Symbol, nodes: &str, min_power: &str) -> String {
        match symbol {
            Symbol::Terminal(_) => format!("self.expect({:?}, {nodes})?;", self.cfg.name(symbol)),
            Symbol::Nonterminal(id) if self.takes_min_power(id) => {
                format!("self.parse_{}({nodes}, {min_power})?;", self.names[id])
            }
            Symbol::Nonterminal(id) => format!("self.parse_{}({nodes})?;", self.names[id]),
        }
    }

    fn refuse_chain(&self, tail: NonterminalId, operator: Operator) -> Vec<String> {
        let is_peer = |&peer: &ProductionId| {
            self.operator(peer)
                .is_some_and(|peer| (peer.fixity, peer.level) == (operator.fixity, operator.level))
        };
        let cells =
            self.table.0[tail].iter().filter(|(_, productions)| productions.iter().any(is_peer));
        let kinds: Vec<String> =
            cells.map(|(&terminal, _)| format!("{:?}", self.cfg.terminals[terminal])).collect();
        let refusal = "return self.fail(\"these operators do not chain\".to_string());".to_string();
        block(&format!("if matches!(self.peek(), {}) ", kinds.join(" | ")), vec![refusal])
    }
}

/// `lead { lines }`, indented.
fn block(lead: &str, lines: Vec<String>) -> Vec<String> {
    if lines.is_empty() {
        return vec![format!("{lead}{{}}")];
    }
    let inner = lines.into_iter().map(|line| format!("    {line}"));
    [format!("{lead}{{")].into_iter().chain(inner).chain(["}".to_string()]).collect()
}
