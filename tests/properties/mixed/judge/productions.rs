//! A grammar as plain productions. Operators become a rule for each context,
//! so that only the right grouping has a derivation.

use std::collections::HashMap;

use super::chart::{Bodies, Symbol};
use super::grammar::{Fixity, Grammar, Item, Operator};

#[derive(Default)]
pub struct Productions {
    pub bodies: Bodies,
    /// What each body stands for.
    pub parts: Vec<Vec<Part>>,
    /// The rules that stand for `EOF`.
    pub ends: Vec<usize>,
    instances: HashMap<(usize, Option<Item>), usize>,
}

#[derive(Clone)]
pub struct Part {
    pub kind: Kind,
    /// Whether a preference would have another body of the rule.
    pub is_disfavoured: bool,
}

#[derive(Clone)]
pub enum Kind {
    /// A rule, and the index of one of its alternatives.
    Alternative(usize, usize),
    /// The value of its one child.
    Same,
    Argument,
    Optional,
    /// A whole list. Its first child, if it has any, holds the items.
    List,
    /// Its last child is an item, and its first holds those before, if there are any.
    Items,
    Choice,
    /// With whether each child is left out of the value.
    Sequence(Vec<bool>),
}

/// The loosest operator that is still open at an operand's right end, and
/// whether it may chain. The next operator must not be one that it would take.
type Spine = Option<(u8, bool)>;

fn takes(level: u8, next: Operator) -> bool {
    next.level > level || (next.level == level && next.fixity == Fixity::Right)
}

fn lets_pass(spine: Spine, next: Operator) -> bool {
    let is_chain = spine == Some((next.level, false)) && next.fixity == Fixity::Nonassoc;
    !is_chain && spine.is_none_or(|(level, _)| !takes(level, next))
}

impl Productions {
    pub fn new(grammar: &Grammar) -> Self {
        let mut productions = Self::default();
        productions.instance(grammar, 0, None);
        productions.remove_barren_bodies();
        productions
    }

    fn add_rule(&mut self) -> usize {
        self.bodies.push(Vec::new());
        self.parts.push(Vec::new());
        self.bodies.len() - 1
    }

    fn add(&mut self, rule: usize, body: Vec<Symbol>, kind: Kind, is_disfavoured: bool) {
        self.bodies[rule].push(body);
        self.parts[rule].push(Part { kind, is_disfavoured });
    }

    fn instance(&mut self, grammar: &Grammar, index: usize, argument: Option<Item>) -> usize {
        if let Some(&known) = self.instances.get(&(index, argument.clone())) {
            return known;
        }
        let rule = self.add_rule();
        let alternatives = &grammar.rules[index].alternatives;
        self.instances.insert((index, argument.clone()), rule);
        let mut bodies = Vec::new();
        for alternative in alternatives {
            let mut items = Item::Sequence(alternative.items.clone());
            items.visit(&mut |item| match (&*item, &argument) {
                (Item::Parameter, Some(passed_on @ Item::Argument(_))) => *item = passed_on.clone(),
                (Item::Parameter, Some(argument)) => {
                    *item = Item::Argument(Box::new(argument.clone()))
                }
                _ => {}
            });
            let Item::Sequence(items) = items else { unreachable!() };
            bodies.push(self.symbols(grammar, &items));
        }

        // There is a rule for each level of the operator to the left, and each spine.
        let open = |operator: Operator| Some((operator.level, operator.fixity != Fixity::Nonassoc));
        let operators = alternatives.iter().filter_map(|alternative| alternative.operator);
        let mut spines: Vec<Spine> = operators.map(open).chain([None]).collect();
        spines.sort_unstable();
        spines.dedup();
        let mut operands = HashMap::new();
        for (&left, &spine) in
            spines.iter().flat_map(|left| spines.iter().map(move |spine| (left, spine)))
        {
            operands.entry((left.map(|left| left.0), spine)).or_insert_with(|| self.add_rule());
        }
        let mut contexts: Vec<_> = operands.clone().into_iter().collect();
        contexts.sort_unstable();
        let has_favourite = alternatives.iter().any(|alternative| alternative.prefer);
        for ((left, spine), id) in contexts {
            if left.is_none() {
                self.add(rule, vec![Symbol::Rule(id)], Kind::Same, false);
            }
            for (number, (alternative, body)) in alternatives.iter().zip(&bodies).enumerate() {
                let mut body = body.clone();
                let kind = Kind::Alternative(index, number);
                let is_disfavoured = has_favourite && !alternative.prefer;
                match alternative.operator {
                    // These have no left operand, so each is added once, under the empty spine.
                    None | Some(Operator { fixity: Fixity::Prefix, .. }) if spine.is_some() => {
                        continue;
                    }
                    None | Some(Operator { fixity: Fixity::Prefix, .. }) => {}
                    Some(next)
                        if left.is_none_or(|level| takes(level, next))
                            && lets_pass(spine, next) =>
                    {
                        body[0] = Symbol::Rule(id);
                    }
                    Some(_) => continue,
                }
                let Some(operator) =
                    alternative.operator.filter(|operator| operator.fixity != Fixity::Postfix)
                else {
                    self.add(operands[&(left, None)], body, kind, is_disfavoured);
                    continue;
                };
                for &inner in &spines {
                    *body.last_mut().unwrap() =
                        Symbol::Rule(operands[&(Some(operator.level), inner)]);
                    let loosest = inner.or(open(operator)).min(open(operator));
                    self.add(
                        operands[&(left, loosest)],
                        body.clone(),
                        kind.clone(),
                        is_disfavoured,
                    );
                }
            }
        }
        rule
    }

    fn symbols(&mut self, grammar: &Grammar, items: &[Item]) -> Vec<Symbol> {
        items.iter().map(|item| self.symbol(grammar, item)).collect()
    }

    fn symbol(&mut self, grammar: &Grammar, item: &Item) -> Symbol {
        let bodies = match item {
            Item::Token(token)
                if Some(*token) == grammar.name_token()
                    && grammar.tokens.iter().any(|token| token.is_soft) =>
            {
                let readings = (0..grammar.tokens.len())
                    .filter(|&reading| reading == *token || grammar.tokens[reading].is_soft);
                readings.map(|reading| (vec![Symbol::Token(reading)], Kind::Same, false)).collect()
            }
            Item::Predicate(..) => vec![(Vec::new(), Kind::Sequence(Vec::new()), false)],
            Item::End => {
                self.ends.push(self.bodies.len());
                vec![(Vec::new(), Kind::Sequence(Vec::new()), false)]
            }
            Item::Token(token) => return Symbol::Token(*token),
            Item::Rule(rule, argument) => {
                return Symbol::Rule(self.instance(grammar, *rule, argument.as_deref().cloned()));
            }
            Item::Parameter => unreachable!("an instance has its argument in place of this"),
            Item::Argument(item) => vec![(vec![self.symbol(grammar, item)], Kind::Argument, false)],
            Item::Optional { item, greedy } => {
                vec![
                    (vec![self.symbol(grammar, item)], Kind::Optional, false),
                    (vec![], Kind::Optional, *greedy),
                ]
            }
            Item::List { item, counts: (least, most), separator, greedy } => {
                let item = self.symbol(grammar, item);
                let between =
                    separator.map(|separator| self.symbol(grammar, &Item::Token(separator.0)));
                let one_more = |before: Option<usize>| {
                    [before.map(Symbol::Rule), before.and(between), Some(item)]
                        .into_iter()
                        .flatten()
                        .collect()
                };
                // There is a rule for each count. With no most, the last is also for those above it.
                let mut items = None;
                let mut bodies = vec![(*least == 0).then(Vec::new)];
                for count in 1..=most.unwrap_or(1.max(*least)) {
                    let list = self.add_rule();
                    self.add(list, one_more(items.replace(list)), Kind::Items, false);
                    let trailing =
                        between.filter(|_| separator.is_some_and(|separator| separator.1));
                    if count >= *least {
                        bodies.extend([
                            Some(vec![Symbol::Rule(list)]),
                            trailing.map(|last| vec![Symbol::Rule(list), last]),
                        ]);
                    }
                }
                if let (Some(last), None) = (items, most) {
                    self.add(last, one_more(items), Kind::Items, false);
                }
                bodies.into_iter().flatten().map(|body| (body, Kind::List, *greedy)).collect()
            }
            Item::Choice(alternatives) => {
                let has_favourite = alternatives.iter().any(|alternative| alternative.prefer);
                let all = alternatives.iter();
                all.map(|alternative| {
                    (
                        self.symbols(grammar, &alternative.items),
                        Kind::Choice,
                        has_favourite && !alternative.prefer,
                    )
                })
                .collect()
            }
            Item::Sequence(items) => {
                let is_predicate = |item: &Item| matches!(item, Item::Predicate(..) | Item::End);
                let is_long = items.iter().filter(|item| !is_predicate(item)).count() > 1;
                let is_left_out = |item| is_predicate(item) || (is_long && grammar.is_silent(item));
                vec![(
                    self.symbols(grammar, items),
                    Kind::Sequence(items.iter().map(is_left_out).collect()),
                    false,
                )]
            }
        };
        let rule = self.add_rule();
        bodies
            .into_iter()
            .for_each(|(body, kind, is_disfavoured)| self.add(rule, body, kind, is_disfavoured));
        Symbol::Rule(rule)
    }

    /// Not every spine can occur, and Earley's expectations are exact only without those.
    fn remove_barren_bodies(&mut self) {
        let derives = |fertile: &[bool], body: &[Symbol]| {
            body.iter().all(|symbol| !matches!(*symbol, Symbol::Rule(rule) if !fertile[rule]))
        };
        let mut fertile = vec![false; self.bodies.len()];
        loop {
            let grown: Vec<bool> = self
                .bodies
                .iter()
                .map(|bodies| bodies.iter().any(|body| derives(&fertile, body)))
                .collect();
            if std::mem::replace(&mut fertile, grown) == fertile {
                break;
            }
        }
        for (bodies, parts) in self.bodies.iter_mut().zip(&mut self.parts) {
            let all = std::mem::take(bodies).into_iter().zip(std::mem::take(parts));
            (*bodies, *parts) = all.filter(|(body, _)| derives(&fertile, body)).unzip();
        }
    }
}
