//! What each predicate has to test.
//!
//! `&item` holds if the text starts with a match of the item, so a trial may stop as
//! soon as the item could end. It therefore runs the item's *prefix*: a copy without the
//! optional parts at its end.
//!
//! ```text
//! call = NAME "(" list ")" "!"?;      prefix of call = NAME "(" list ")"
//! list = NAME+;                       prefix of list = NAME
//! ```
//!
//! Only what stands last is copied, so `list` within `call` is the rule itself. Where the prefix
//! is always one token, as that of `list` is, no trial is needed: the table can tell.

use std::collections::BTreeMap;

use foretoken_core::format::TerminalId;
use foretoken_ir::TerminalSet;
use foretoken_model::{Polarity, graph};

use crate::bnf::{Bnf, NonterminalId, Production, Role, Step, Symbol};
use crate::problem::{Futility, RuleProblem};
use crate::sets::{Sets, until_settled};

/// Marks the productions that start with a predicate, and finds the predicates of single tokens.
pub(crate) fn classify(bnf: &mut Bnf, problems: &mut Vec<RuleProblem>) {
    let predicates: Vec<_> =
        bnf.predicates().iter().map(|entry| (entry.0, entry.1.polarity, entry.1.root)).collect();
    if predicates.is_empty() {
        return;
    }
    mark_guards(bnf);
    let is_optional = optional(bnf);
    let tokens = single_tokens(bnf, &is_optional);
    let all = TerminalSet::full(bnf.terminal_count);
    for &(id, polarity, root) in &predicates {
        let mut matched = if is_optional[root] { Some(all.clone()) } else { tokens[root].clone() };
        if let Some(matched) = &mut matched {
            bnf.soft_words.widen(matched);
        }
        let nonterminal = &mut bnf.nonterminals[id];
        if polarity == Polarity::Negative && is_optional[root] {
            let predicate = nonterminal.name.clone();
            let why = Futility::ItemIsOptional;
            problems.push(RuleProblem::PredicateNeverHolds {
                predicate,
                why,
                span: nonterminal.span,
            });
        }
        let passes = matched.map(|matched| {
            if polarity == Polarity::Negative { all.without(&matched) } else { matched }
        });
        if let Some(predicate) = &mut nonterminal.predicate {
            predicate.passes = passes;
        }
    }
}

/// Gives a trial to each `&item` of one token whose text another token could win. The table
/// would see only that winner, but a trial lexes for itself, and so decides the token too.
pub(crate) fn try_contested(bnf: &mut Bnf) {
    let every_token = TerminalSet::full(bnf.terminal_count);
    for predicate in bnf.nonterminals.iter_mut().filter_map(|rule| rule.predicate.as_mut()) {
        if predicate.polarity == Polarity::Positive {
            predicate
                .passes
                .take_if(|passes| bnf.contested.meets(passes) && *passes != every_token);
        }
    }
}

fn mark_guards(bnf: &mut Bnf) {
    loop {
        let mut found = Vec::new();
        for (head, index, production) in bnf.productions() {
            if !production.is_guarded && bnf.starts_with_guard(&production.symbols) {
                found.push((head, index));
            }
        }
        if found.is_empty() {
            return;
        }
        for &(head, index) in &found {
            bnf.nonterminals[head].productions[index].is_guarded = true;
        }
    }
}

/// By nonterminal: whether it can be empty with no predicate to ask.
fn optional(bnf: &Bnf) -> Vec<bool> {
    let mut is_optional = vec![false; bnf.nonterminals.len()];
    until_settled(bnf, &mut |head, production| {
        let is_new = !is_optional[head]
            && bnf.nonterminals[head].predicate.is_none()
            && needed(production, &is_optional).is_empty();
        is_optional[head] |= is_new;
        is_new
    });
    is_optional
}

/// A production's symbols without the optional ones at its end.
fn needed<'a>(production: &'a Production, is_optional: &[bool]) -> &'a [Symbol] {
    let is_needed =
        |symbol: &Symbol| !matches!(*symbol, Symbol::Nonterminal(id) if is_optional[id]);
    &production.symbols[..production.symbols.iter().rposition(is_needed).map_or(0, |last| last + 1)]
}

/// By nonterminal: the tokens of its prefix, if that is always one token.
fn single_tokens(bnf: &Bnf, is_optional: &[bool]) -> Vec<Option<TerminalSet>> {
    let mut tokens: Vec<Option<TerminalSet>> = vec![None; bnf.nonterminals.len()];
    let mut needs = vec![Vec::new(); tokens.len()];
    for (head, _, production) in bnf.productions() {
        if let [Symbol::Nonterminal(inner)] = needed(production, is_optional) {
            needs[head].push(*inner);
        }
    }
    for &id in &graph::components(&needs).concat() {
        if bnf.is_end(Symbol::Nonterminal(id)) {
            tokens[id] = Some(TerminalSet::of(bnf.terminal_count, [TerminalId::END]));
            continue;
        }
        let add = |mut all: TerminalSet, production| {
            match *needed(production, is_optional) {
                [Symbol::Terminal(terminal)] => all.insert(terminal),
                [Symbol::Nonterminal(inner)] => all.add_all(tokens[inner].as_ref()?),
                _ => return None,
            }
            Some(all)
        };
        tokens[id] = bnf.nonterminals[id]
            .productions
            .iter()
            .try_fold(TerminalSet::new(bnf.terminal_count), add);
    }
    tokens
}

/// Reports each predicate that its own trial can start with.
pub(crate) fn check_recursion(bnf: &Bnf, sets: &Sets, problems: &mut Vec<RuleProblem>) {
    let predicates = bnf.predicates();
    if predicates.is_empty() {
        return;
    }
    let mut corners = sets.left_corners(bnf);
    for (id, predicate) in &predicates {
        corners[*id].push(predicate.root);
    }
    for cycle in graph::cyclic_components(&corners) {
        let with_role = |role| cycle.iter().find(|&&id| bnf.nonterminals[id].role == role);
        if let (Some(&predicate), Some(&rule)) = (with_role(Role::Predicate), with_role(Role::Rule))
        {
            let nonterminal = &bnf.nonterminals[predicate];
            let predicate = nonterminal.name.clone();
            let rule = bnf.nonterminals[rule].name.clone();
            problems.push(RuleProblem::LeftRecursivePredicate {
                predicate,
                rule,
                span: nonterminal.span,
            });
        }
    }
}

/// Gives each predicate the prefix of its item in place of the item.
pub(crate) fn make_prefixes(bnf: &mut Bnf) {
    let mut copier =
        Copier { is_optional: optional(bnf), copies: BTreeMap::new(), pending: Vec::new() };
    let predicates: Vec<_> = bnf.predicates().iter().map(|entry| (entry.0, entry.1.root)).collect();
    for &(id, root) in &predicates {
        let prefix = copier.prefix_of(bnf, root);
        if let Some(predicate) = &mut bnf.nonterminals[id].predicate {
            predicate.root = prefix;
        }
    }
    while let Some((original, copy)) = copier.pending.pop() {
        let mut productions = bnf.nonterminals[original].productions.clone();
        // An item that can be empty has matched before it begins.
        if copier.is_optional[original] {
            productions = vec![Production::new(Vec::new(), productions[0].origin.clone())];
        }
        bnf.nonterminals[copy].productions = productions
            .iter()
            .map(|production| copier.shorten(bnf, production))
            .collect::<Vec<_>>();
    }
    for &(_, root) in &predicates {
        bnf.nonterminals[root].productions.clear();
    }
}

struct Copier {
    is_optional: Vec<bool>,
    copies: BTreeMap<NonterminalId, NonterminalId>,
    /// Each nonterminal whose copy has no productions yet, with that copy.
    pending: Vec<(NonterminalId, NonterminalId)>,
}

impl Copier {
    fn prefix_of(&mut self, bnf: &mut Bnf, id: NonterminalId) -> NonterminalId {
        *self.copies.entry(id).or_insert_with(|| {
            self.pending.push((id, bnf.add_helper(id, Role::Prefix)));
            self.pending[self.pending.len() - 1].1
        })
    }

    fn shorten(&mut self, bnf: &mut Bnf, production: &Production) -> Production {
        let mut steps = Vec::new();
        let mut wanted = needed(production, &self.is_optional).len();
        for &step in &production.steps {
            if wanted == 0 || step.symbol().is_none() {
                continue;
            }
            wanted -= usize::from(step.visible_symbol().is_some());
            steps.push(match step.nonterminal() {
                Some(last) if wanted == 0 && bnf.nonterminals[last].predicate.is_none() => {
                    Step::Continue(self.prefix_of(bnf, last))
                }
                _ => step,
            });
        }
        production.with_steps(steps)
    }
}
