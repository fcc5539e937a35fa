//! The tree, the value, and the actions and drops that a derivation stands for.

use std::ops::{Range, RangeInclusive};

use super::chart::{Derivation, Symbol};
use super::grammar::{Action, Fixity, Item};
use super::productions::Kind;
use super::subject::Binding;
use super::{Judge, Lexeme};

#[derive(Default)]
pub struct Meaning {
    /// As `Tree` prints it.
    pub tree: String,
    /// As `Debug` prints it.
    pub value: String,
    /// The span of each item that is a token or a rule, and its binding in the tree.
    pub bindings: Vec<Binding>,
    /// In the order that they run.
    pub actions: Vec<Made>,
    /// Whether it goes against a preference somewhere.
    pub is_disfavoured: bool,
}

/// An action, and the value that it makes.
pub struct Made {
    pub text: String,
    /// The alternative's span, if the action can fail.
    pub fallible: Option<Range<usize>>,
    /// How many actions may have run when the value is dropped.
    pub dropped: RangeInclusive<usize>,
}

/// A value as `Debug` prints it, with the indices of the actions whose values it holds.
type Value = (String, Vec<usize>);

struct Evaluator<'a> {
    judge: &'a Judge<'a>,
    text: &'a str,
    tokens: &'a [Lexeme],
    meaning: Meaning,
    /// Whether a value may be kept for another alternative that turns out not to be taken.
    may_keep: bool,
}

impl Judge<'_> {
    pub fn meaning(&self, text: &str, tokens: &[Lexeme], derivation: &Derivation) -> Meaning {
        let may_keep = self.grammar.rules.iter().any(|rule| rule.rewrite);
        let mut evaluator =
            Evaluator { judge: self, text, tokens, meaning: Meaning::default(), may_keep };
        let (value, held) = evaluator.value(derivation);
        evaluator.drop_now(&held);
        Meaning {
            value,
            tree: evaluator.meaning.tree.trim_start().to_string(),
            ..evaluator.meaning
        }
    }
}

impl Evaluator<'_> {
    fn span(&self, tokens: &Range<usize>) -> Range<usize> {
        let end = tokens.end.checked_sub(1).map_or(0, |last| self.tokens[last].1.end);
        if tokens.is_empty() { end..end } else { self.tokens[tokens.start].1.start..end }
    }

    fn drop_now(&mut self, held: &[usize]) {
        let now = self.meaning.actions.len();
        held.iter().for_each(|&action| self.meaning.actions[action].dropped = now..=now);
    }

    /// An unused value goes as soon as it is made, or by now if it had to wait.
    fn discard(&mut self, held: &[usize], had_to_wait: bool) {
        let now = self.meaning.actions.len();
        for &action in held.iter().filter(|_| had_to_wait) {
            self.meaning.actions[action].dropped = action + 1..=now;
        }
    }

    fn value(&mut self, derivation: &Derivation) -> Value {
        let span = self.span(&derivation.tokens);
        let Symbol::Rule(rule) = derivation.symbol else {
            self.meaning.tree += &format!(" {:?}", &self.text[span.clone()]);
            return (format!("{:?}", &self.text[span]), Vec::new());
        };
        let part = &self.judge.productions.parts[rule][derivation.body];
        self.meaning.is_disfavoured |= part.is_disfavoured;
        if let Kind::Alternative(rule, index) = part.kind {
            self.meaning.tree += &format!(" ({}", self.judge.grammar.node_name(rule, index));
            self.note_bindings(rule, index, derivation);
        }
        let children: Vec<Value> =
            derivation.children.iter().map(|child| self.value(child)).collect();
        let held: Vec<usize> = children.iter().flat_map(|child| child.1.clone()).collect();
        let text = match (&part.kind, &children[..]) {
            (&Kind::Alternative(rule, index), _) => {
                self.meaning.tree += ")";
                return self.alternative(rule, index, children, span);
            }
            // One argument serves each use of its parameter, so is built if any needs it.
            (Kind::Argument, [(only, _)]) => {
                self.discard(&held, true);
                only.clone()
            }
            (Kind::Same | Kind::Items, [(only, _)]) => only.clone(),
            (Kind::Items, [(before, _), .., (last, _)]) => format!("{before}, {last}"),
            (Kind::List, _) => format!("[{}]", children.first().map_or("", |items| &items.0)),
            (Kind::Optional, [(only, _)]) => format!("Some({only})"),
            (Kind::Optional, _) => "None".to_string(),
            (Kind::Choice, _) => {
                self.discard(&held, self.may_keep);
                let is_external = self.judge.grammar.is_external;
                return (
                    if is_external {
                        format!("((), {span:?})")
                    } else {
                        format!("{:?}", &self.text[span])
                    },
                    Vec::new(),
                );
            }
            (Kind::Sequence(left_out), _) => {
                let kept = children.iter().zip(left_out).filter(|(_, is_left_out)| !**is_left_out);
                match &kept.map(|(child, _)| child.0.as_str()).collect::<Vec<_>>()[..] {
                    [only] => only.to_string(),
                    several => format!("({})", several.join(", ")),
                }
            }
            _ => unreachable!("no such body is made"),
        };
        (text, held)
    }

    fn note_bindings(&mut self, rule: usize, index: usize, derivation: &Derivation) {
        let grammar = self.judge.grammar;
        let rule = &self.judge.grammar.rules[rule];
        let alternative = &rule.alternatives[index];
        for (position, child) in derivation.children.iter().enumerate() {
            let is_one = matches!(alternative.items[position], Item::Token(_) | Item::Rule(..))
                && !child.tokens.is_empty();
            let is_bound = grammar.has_views
                && grammar.action(rule, alternative) != Action::None
                && alternative.binds(position);
            self.meaning.bindings.extend(
                is_one
                    .then(|| (self.span(&child.tokens), is_bound.then(|| format!("v{position}")))),
            );
        }
    }

    fn alternative(
        &mut self,
        index: usize,
        number: usize,
        mut children: Vec<Value>,
        span: Range<usize>,
    ) -> Value {
        let rule = &self.judge.grammar.rules[index];
        let alternative = &rule.alternatives[number];
        let mut text = format!("(r{index}.{number}");
        let mut bound = Vec::new();
        let action = self.judge.grammar.action(rule, alternative);
        if rule.is_typed && action == Action::None {
            return children.into_iter().find(|child| !child.1.is_empty()).unwrap();
        }
        children.push((format!("{span:?}"), Vec::new()));
        for (position, (printed, held)) in children.into_iter().enumerate() {
            if rule.is_typed && alternative.binds(position) {
                text += &format!(" {printed}");
                bound.extend(held);
            } else {
                // A left operand is made before its operator is known.
                let is_left_operand = position == 0
                    && alternative
                        .operator
                        .is_some_and(|operator| operator.fixity != Fixity::Prefix);
                self.discard(&held, self.may_keep || is_left_operand);
            }
        }
        if !rule.is_typed {
            return ("()".to_string(), Vec::new());
        }
        let text = text + ")";
        let index = self.meaning.actions.len();
        let value = if rule.is_wrapped { format!("{text}@{span:?}") } else { text.clone() };
        let fallible = (action == Action::Fallible).then_some(span);
        self.meaning.actions.push(Made { text, fallible, dropped: index + 1..=index + 1 });
        self.drop_now(&bound);
        (value, vec![index])
    }
}
