//! Which production a function takes, where `#[lookahead]`, preferences or operators decide.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use foretoken_analysis::bnf::{NonterminalId, Role};
use foretoken_analysis::model::{Fixity, Operator};
use foretoken_analysis::predict::Outcome;
use foretoken_analysis::terminals::TerminalId;

use super::Writer;
use crate::cfg::ProductionId;

/// Each production, by its index in its rule, with the tokens after the lookahead that call for it.
type Sequences = BTreeMap<usize, Vec<Vec<TerminalId>>>;

fn add_sequences(outcome: &Outcome, so_far: &mut Vec<TerminalId>, all: &mut Sequences) {
    match outcome {
        Outcome::Take(index) => all.entry(*index).or_default().push(so_far.clone()),
        Outcome::Peek(branches) => {
            for (terminal, next) in branches.iter() {
                so_far.push(*terminal);
                add_sequences(next, so_far, all);
                so_far.pop();
            }
        }
    }
}

impl Writer<'_> {
    /// The arms of a nonterminal's `match`, as patterns and their productions.
    pub(super) fn choices(&self, id: NonterminalId) -> Result<Vec<(String, ProductionId)>> {
        let nonterminal = &self.cfg.nonterminals[id];
        let decision = &self.grammar.decisions[id];
        let mut guarded = Vec::new();
        let mut plain = BTreeMap::<ProductionId, Vec<String>>::new();
        for group in self.table.groups(id) {
            for &terminal in &group.terminals {
                let mut taken = decision.takes.iter().position(|takes| takes.contains(terminal));
                if let Some((_, outcome)) = decision.peeks.iter().find(|peek| peek.0 == terminal) {
                    ensure!(
                        nonterminal.role != Role::Operators,
                        "cannot export the choice that `{}` makes on `{}`: it looks ahead to decide an operator",
                        self.grammar.model().rules[nonterminal.rule].name.text,
                        self.cfg.terminals[terminal]
                    );
                    let mut all = Sequences::new();
                    add_sequences(outcome, &mut Vec::new(), &mut all);
                    // The last arm needs no guard, so the longest list goes there.
                    taken = all
                        .iter()
                        .max_by_key(|(_, sequences)| sequences.len())
                        .map(|(index, _)| *index);
                    for (&index, sequences) in
                        all.iter().filter(|(index, _)| Some(**index) != taken)
                    {
                        guarded.push((
                            format!("{} if {}", self.kind(terminal), self.guard(sequences)),
                            nonterminal.productions[index],
                        ));
                    }
                }
                let production =
                    taken.map_or(group.productions[0], |index| nonterminal.productions[index]);
                plain.entry(production).or_default().push(self.kind(terminal));
            }
        }
        guarded
            .extend(plain.into_iter().map(|(production, kinds)| (kinds.join(" | "), production)));
        Ok(guarded)
    }

    fn kind(&self, terminal: TerminalId) -> String {
        format!("{:?}", self.cfg.terminals[terminal])
    }

    /// The test that one of these sequences comes after the lookahead.
    fn guard(&self, sequences: &[Vec<TerminalId>]) -> String {
        let length = sequences.iter().map(Vec::len).max().unwrap_or(0);
        let pattern = |sequence: &Vec<TerminalId>| {
            let kind = |distance: usize| {
                sequence.get(distance).map_or("_".to_string(), |&terminal| self.kind(terminal))
            };
            format!("[{}]", (0..length).map(kind).collect::<Vec<_>>().join(", "))
        };
        let ahead: Vec<String> =
            (1..=length).map(|distance| format!("self.ahead({distance})")).collect();
        format!(
            "matches!([{}], {})",
            ahead.join(", "),
            sequences.iter().map(pattern).collect::<Vec<_>>().join(" | ")
        )
    }

    pub(super) fn operator(&self, production: ProductionId) -> Option<Operator> {
        let production = &self.cfg.productions[production];
        let rule = &self.grammar.model().rules[self.cfg.nonterminals[production.head].rule];
        let alternative =
            rule.alternatives.iter().find(|written| written.span == production.origin)?;
        alternative.operator.filter(|_| self.takes_min_power(production.head))
    }
}

/// An operator's binding power, and the least power of an operator in its right operand.
/// Within its own level, only a right-associative operator has that much.
pub fn powers(Operator { fixity, level, .. }: Operator) -> (u64, u64) {
    let base = 2 * (u64::from(level) + 1);
    (base + u64::from(fixity == Fixity::Right), base + 1)
}
