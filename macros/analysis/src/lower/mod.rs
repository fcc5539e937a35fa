//! From the model to plain productions.
//!
//! Lowering goes on past errors in names, so that the macro can still emit the
//! actions whose types are known.

mod items;
mod nodes;
mod operators;
mod typing;

use std::collections::BTreeMap;

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::signatures::{Body, Function, SPAN, Signatures, TypeId, UNIT, Value};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Alternative, Code, Grammar, Name, RuleId, Sequence, Span, limits, shorten};

use crate::bnf::{
    Bnf, Lookahead, Meaning, Nonterminal, NonterminalId, Origin, Production, Reduction,
    ReductionId, Role, Step, Symbol, Use, UseId,
};
use crate::problem::RuleProblem;

pub(crate) fn lower(
    grammar: &Grammar,
    terminals: &Terminals,
    has_bad_names: bool,
) -> (Bnf, Signatures, Vec<RuleProblem>) {
    let mut lowerer = Lowerer {
        grammar,
        terminals,
        has_bad_names,
        problems: Vec::new(),
        bnf: Bnf {
            terminal_count: terminals.first_trivia.index(),
            soft_words: terminals.soft_words.clone(),
            contextual: terminals.contextual(grammar),
            binding_names: vec![String::new(); if grammar.has_views { 2 } else { 0 }],
            ..Bnf::default()
        },
        signatures: Signatures::default(),
        rules: crate::names::rules_by_name(grammar),
        alternative_names: grammar.alternative_names(),
        likenesses: BTreeMap::new(),
        known: BTreeMap::new(),
        depths: Vec::new(),
        written_types: BTreeMap::new(),
        scopes: Vec::new(),
        predicate: None,
        has_overflowed: false,
    };
    lowerer.type_terminals();
    for (index, rule) in grammar.indexed_rules() {
        if rule.parameters.is_empty()
            && let Some(id) = lowerer.instance(index, Vec::new(), rule.name.span)
            && rule.is_entry
        {
            lowerer.bnf.entries.push(id);
            lowerer.signatures.entries.push((index, lowerer.bnf.nonterminals[id].ty));
        }
    }
    lowerer.bnf.plain_rules = lowerer.bnf.nonterminals.len();
    let mut done = 0;
    while let Some(scope) = lowerer.scopes.get(done).cloned() {
        done += 1;
        lowerer.rule(&scope);
        if lowerer.bnf.nonterminals.len() > limits::NONTERMINALS
            && !std::mem::replace(&mut lowerer.has_overflowed, true)
        {
            let name = &grammar.rules[scope.rule].name;
            lowerer
                .problems
                .push(RuleProblem::TooManyRules { rule: name.text.to_string(), span: name.span });
        }
    }
    if lowerer.has_overflowed {
        // Their types can be exponentially large.
        lowerer.signatures.functions.clear();
        lowerer.signatures.incomplete.clear();
    }
    (lowerer.bnf, lowerer.signatures, lowerer.problems)
}

struct Lowerer<'a> {
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    /// If so, some items have no symbol.
    has_bad_names: bool,
    problems: Vec<RuleProblem>,
    bnf: Bnf,
    signatures: Signatures,
    rules: BTreeMap<&'a str, RuleId>,
    known: BTreeMap<Key, NonterminalId>,
    alternative_names: Vec<&'a Name>,
    likenesses: BTreeMap<Likeness, NonterminalId>,
    /// By nonterminal: how often the arguments in it have been wrapped.
    depths: Vec<usize>,
    /// The first code for each text of a type, and the rule's parameters in it.
    written_types: BTreeMap<(&'a str, Vec<String>), Code>,
    /// The rules and instances to lower, in the order in which they were first used.
    scopes: Vec<Scope>,
    /// The predicate whose item is being lowered.
    predicate: Option<NonterminalId>,
    has_overflowed: bool,
}

/// What makes two instances or helpers the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Instance(RuleId, Vec<Symbol>),
    /// A predicate that a fix adds has copies of items, with their places. `predicate` keeps those apart.
    Helper {
        rule: RuleId,
        place: Span,
        predicate: Option<NonterminalId>,
        text: String,
        arguments: Vec<Symbol>,
    },
}

/// What makes two instances or helpers alike, wherever they stand. Each argument is its likeness.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Instance(RuleId, Vec<Symbol>),
    /// The parameters are named, since in another rule the same word may be a rule or a token.
    Helper {
        text: String,
        parameters: Vec<(String, Symbol)>,
        /// For each item in it: its name in the typed views.
        fields: Vec<Option<String>>,
        lookahead: Option<usize>,
    },
}

/// A rule, with what its parameters stand for.
#[derive(Clone)]
struct Scope {
    rule: RuleId,
    head: NonterminalId,
    arguments: Vec<Symbol>,
}

/// The items of an alternative, lowered.
#[derive(Default)]
struct Items {
    steps: Vec<Step>,
    operands: Vec<UseId>,
    /// One for each item but a predicate.
    parts: Vec<Part>,
}

/// The value of an item.
struct Part {
    value: Value,
    ty: TypeId,
    binding: Option<Code>,
    /// Whether a default value of several items leaves it out.
    is_silent: bool,
}

impl Lowerer<'_> {
    /// The nonterminal for a rule with these arguments, unless there are too many.
    fn instance(
        &mut self,
        index: RuleId,
        arguments: Vec<Symbol>,
        place: Span,
    ) -> Option<NonterminalId> {
        let key = Key::Instance(index, arguments.clone());
        if let Some(&id) = self.known.get(&key) {
            return Some(id);
        }
        let rule = &self.grammar.rules[index];
        let depth = self.depth_of(&arguments);
        if self.has_overflowed
            || depth > limits::ARGUMENT_DEPTH
            || self.bnf.nonterminals.len() >= limits::NONTERMINALS
        {
            if !std::mem::replace(&mut self.has_overflowed, true) {
                let rule = rule.name.text.clone();
                let span = place;
                self.problems.push(if arguments.is_empty() {
                    RuleProblem::TooManyRules { rule, span }
                } else {
                    RuleProblem::EndlessExpansion { rule, span }
                });
            }
            return None;
        }

        let mut name = rule.name.text.clone();
        if !arguments.is_empty() {
            let names: Vec<_> =
                arguments.iter().map(|&argument| self.short_name(argument)).collect();
            name = format!("{name}<{}>", names.join(", "));
        }
        let ty =
            rule.ty.as_ref().map_or(UNIT, |ty| self.written_type(ty, &rule.parameters, &arguments));
        let id = self.add_nonterminal(index, name, Role::Rule, rule.name.span, depth);
        let alike: Vec<_> = arguments.iter().map(|&argument| self.bnf.likeness(argument)).collect();
        self.set_likeness(id, Likeness::Instance(index, alike));
        let nonterminal = &mut self.bnf.nonterminals[id];
        (nonterminal.ty, nonterminal.label) = (ty, rule.label.clone());
        if let Some(code) = rule.recover {
            nonterminal.stand_in = self.signatures.declare(Function {
                rule: index,
                parameters: vec![(None, SPAN)],
                result: ty,
                body: Body::StandIn(code),
            });
        }
        self.known.entry(key).or_insert(id);
        self.scopes.push(Scope { rule: index, head: id, arguments });
        Some(id)
    }

    fn set_likeness(&mut self, id: NonterminalId, likeness: Likeness) {
        self.bnf.nonterminals[id].likeness = *self.likenesses.entry(likeness).or_insert(id);
    }

    /// The depth of something that is made of these arguments.
    fn depth_of(&self, arguments: &[Symbol]) -> usize {
        let mut deepest = 0;
        for symbol in arguments {
            deepest = deepest.max(match *symbol {
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(id) => 1 + self.depths.get(id.index()).unwrap_or(&0),
            });
        }
        deepest
    }

    fn short_name(&self, symbol: Symbol) -> String {
        shorten(match symbol {
            Symbol::Terminal(terminal) => &self.terminals.all[terminal].written,
            Symbol::Nonterminal(id) => &self.bnf.nonterminals[id].name,
        })
    }

    fn add_nonterminal(
        &mut self,
        rule: RuleId,
        name: String,
        role: Role,
        span: Span,
        depth: usize,
    ) -> NonterminalId {
        let source = &self.grammar.rules[rule];
        self.depths.resize(self.bnf.nonterminals.len(), 0);
        self.depths.push(depth);
        let id = self.bnf.next_id();
        self.bnf.nonterminals.push(Nonterminal {
            name,
            role,
            rule,
            span,
            productions: Vec::new(),
            label: None,
            likeness: id,
            ty: UNIT,
            lookahead: source.lookahead.map_or(Lookahead::One, Lookahead::Asked),
            rewrite: source.rewrite || self.grammar.rewrite,
            outgrew_rewrite: false,
            stand_in: None,
            until: Vec::new(),
            predicate: None,
        });
        id
    }

    fn add_use(&mut self, symbol: Symbol, span: Span) -> UseId {
        self.bnf.uses.push(Use { symbol, span, is_dissolved: false });
        UseId::new(self.bnf.uses.len() - 1)
    }

    fn add_reduction(
        &mut self,
        head: NonterminalId,
        operands: Vec<UseId>,
        meaning: Meaning,
    ) -> ReductionId {
        self.bnf.reductions.push(Reduction {
            head,
            operands,
            meaning,
            kind: None,
            bindings: Vec::new(),
            is_flat: false,
        });
        ReductionId::new(self.bnf.reductions.len() - 1)
    }

    fn rule(&mut self, scope: &Scope) {
        let rule = &self.grammar.rules[scope.rule];
        for alternative in &rule.alternatives {
            let mut items = self.items(scope, &alternative.items);
            let value = self.rule_value(scope, alternative, std::mem::take(&mut items.parts));
            self.add_alternative(scope.head, alternative, items, value);
        }
        if rule.alternatives.iter().any(|alternative| alternative.operator.is_some()) {
            self.arrange_operators(scope);
        }
        for item in &rule.until {
            match self.symbol(scope, item) {
                Some(Symbol::Terminal(terminal)) => {
                    self.bnf.nonterminals[scope.head].until.push(terminal)
                }
                Some(symbol) if self.bnf.is_end(symbol) => {
                    self.bnf.nonterminals[scope.head].until.push(TerminalId::END)
                }
                Some(_) => self.problems.push(RuleProblem::UntilRule { span: item.span }),
                None => {}
            }
        }
    }

    fn add_alternative(
        &mut self,
        head: NonterminalId,
        alternative: &Alternative,
        mut items: Items,
        value: Value,
    ) {
        if alternative.items.len() > limits::ITEMS {
            self.problems
                .push(RuleProblem::TooManyItems { span: alternative.items[limits::ITEMS].span });
        }
        if self.bnf.nonterminals[head].productions.len() == limits::ALTERNATIVES {
            self.problems.push(RuleProblem::TooManyAlternatives { span: alternative.span });
        }
        let reduction = self.add_reduction(head, items.operands, Meaning::Value(value));
        let rule = &self.grammar.rules[self.bnf.nonterminals[head].rule];
        self.bnf.reductions[reduction].is_flat = alternative.is_flat || rule.is_flat;
        self.describe_node(reduction, alternative);
        items.steps.push(Step::Reduce(reduction));
        let origin = Origin {
            span: alternative.span,
            text: Sequence(&alternative.items).to_string().into(),
        };
        let production =
            Production { preference: alternative.prefer, ..Production::new(items.steps, origin) };
        self.bnf.nonterminals[head].productions.push(production);
    }
}
