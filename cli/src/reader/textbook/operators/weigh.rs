//! How much each pair of brackets and each postfix sign looks like an operator.

use std::collections::{BTreeMap, BTreeSet};

use super::is_sign;
use super::pairs::{Pair, closes, pairs};
use crate::reader::signs::is_empty_sign;
use crate::reader::textbook::word::{FlatRule, Role, Word};
use crate::reader::tree::Heads;

/// Signs that may be an operator. Its numbers are indices of rules and of their words.
pub struct Candidate {
    pub rule: usize,
    /// An opening bracket or a postfix sign.
    pub first: usize,
    /// The closing bracket, or that sign again.
    pub last: usize,
    /// The pair that is a group if this is an operator. For a postfix sign, it is the operand.
    pub brackets: Option<(usize, usize)>,
    pub family: Family,
    pub likelihood: Likelihood,
}

/// A file that uses one operator of a family is likely to use the others too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Wirth's `{ }` and `[ ]`.
    Brackets,
    /// `?`, `*` and `+`.
    Postfix,
    /// `( | )`.
    Choice,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likelihood {
    /// As an operator it would make a grammar that nobody writes.
    Unlikely,
    Either,
    Operator,
}

/// In written order.
pub fn candidates(rules: &[FlatRule], heads: &Heads) -> Vec<Candidate> {
    let words = || rules.iter().flat_map(|rule| &rule.words);
    let is_empty = |words: &[Word]| words.iter().all(|word| word.bare().is_some_and(is_empty_sign));
    let heads_where = |holds: &dyn Fn(&FlatRule) -> bool| -> BTreeSet<&str> {
        rules.iter().filter(|rule| holds(rule)).map(|rule| &*rule.head.text).collect()
    };
    let nullable = heads_where(&|rule| rule.alternatives().any(is_empty));
    let recursive =
        heads_where(&|rule| rule.words.iter().any(|word| word.is_bare(&rule.head.text)));
    let adjacent = rules.iter().flat_map(|rule| rule.words.windows(2));
    let file = File {
        heads,
        nullable_lists: &nullable & &recursive,
        quoted: words().filter(|word| word.role == Role::Quoted).map(|word| &*word.text).collect(),
        empty_pairs: adjacent
            .filter(|two| closes(&two[0], &two[1]))
            .map(|two| &*two[0].text)
            .collect(),
    };
    let mut candidates = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let lone = rule
            .alternatives()
            .filter(|alternative| alternative.len() == 1)
            .map(|alternative| &*alternative[0].text);
        let pairs = pairs(&rule.words);
        let weigher = Weigher { file: &file, rule, index, pairs: &pairs, lone: lone.collect() };
        candidates.extend(pairs.values().filter_map(|pair| weigher.pair(pair)));
        candidates.extend((1..rule.words.len()).filter_map(|sign| weigher.postfix(sign)));
    }
    candidates.sort_by_key(|candidate| (candidate.rule, candidate.first));

    candidates
}

struct File<'a> {
    heads: &'a Heads,
    /// The heads that have an empty alternative, and one that uses them again.
    nullable_lists: BTreeSet<&'a str>,
    quoted: BTreeSet<&'a str>,
    /// The brackets that somewhere hold nothing, which only terminals do.
    empty_pairs: BTreeSet<&'a str>,
}

struct Weigher<'a> {
    file: &'a File<'a>,
    rule: &'a FlatRule,
    index: usize,
    pairs: &'a BTreeMap<usize, Pair>,
    /// The symbols that are a whole alternative of the rule.
    lone: BTreeSet<&'a str>,
}

impl Weigher<'_> {
    fn pair(&self, pair: &Pair) -> Option<Candidate> {
        let opener = &self.rule.words[pair.open];
        let inner = self.inside(pair);
        // `( | )` lists two terminals.
        let first = inner.first().filter(|word| !word.is_bar())?;
        let last = inner.last()?;
        let likelihood = if pair.has_bar && !last.is_bar()
            || self.file.quoted.contains(&*opener.text) && !opener.is_bare("(")
        {
            Likelihood::Operator
        } else if opener.is_bare("(") {
            pair.has_bar.then_some(Likelihood::Either)?
        } else {
            self.brackets(pair, first, last)?
        };
        Some(Candidate {
            rule: self.index,
            first: pair.open,
            last: pair.close,
            brackets: Some((pair.open, pair.close)),
            family: if opener.is_bare("(") { Family::Choice } else { Family::Brackets },
            likelihood,
        })
    }

    /// Braces or square brackets with no bar in them.
    fn brackets(&self, pair: &Pair, first: &Word, last: &Word) -> Option<Likelihood> {
        let words = &self.rule.words;
        let inner = self.inside(pair);
        let before = self.before(pair.open);
        let after = self.after(pair.close);
        let is_brace = words[pair.open].is_bare("{");
        // In `{ { stmt } }` and `{ stmt* }`, the outer pair can only be terminals.
        let inner_pair =
            self.pairs.get(&(pair.close - 1)).filter(|inner| inner.open == pair.open + 1);
        let is_inner_list = inner.len() == 2 && is_sign(last, "*?+") && first.touches(last);
        if inner_pair.is_some_and(|_| is_sign(first, "[{")) || is_inner_list {
            return None;
        }
        // `{ + term }`, `{ (a | b) c }` and `digit { digit }` are how EBNF writes lists.
        let starts_with_sign = self.is_punctuation(first) && !is_sign(first, "([{");
        let first_pair = self.pairs.range(pair.open..pair.close).next();
        let repeats = before.is_some_and(|word| word.text == last.text && !self.is_own_head(word));
        if starts_with_sign
            || first_pair.is_some_and(|(_, inner)| inner.has_bar)
            || repeats && (is_brace || inner.len() > 1)
        {
            return Some(Likelihood::Operator);
        }
        // As operators, `S -> { S } S` would be left-recursive, and `{ stmts }` would be ambiguous.
        let is_followed_by_head = after.is_some_and(|word| self.is_own_head(word));
        let nests = self.is_own_head(first) && (is_brace || inner.len() == 1 || after.is_none());
        let is_list = inner.len() == 1 && self.file.nullable_lists.contains(&*first.text);
        if before.is_none() && (nests || is_followed_by_head)
            || is_list
            || self.file.empty_pairs.contains(&*words[pair.open].text)
        {
            return Some(Likelihood::Unlikely);
        }
        // `[ else stmt ]` starts with a keyword.
        let is_keyword = first.text.len() > 1 && !self.file.heads.contains(&first.text);
        let is_tail = before.is_some() && inner.len() == 2 && !self.is_punctuation(last);
        Some(if !is_brace && is_keyword && is_tail {
            Likelihood::Operator
        } else {
            Likelihood::Either
        })
    }

    fn postfix(&self, sign: usize) -> Option<Candidate> {
        let words = &self.rule.words;
        let word = &words[sign];
        let previous = self.before(sign)?;
        let pair = self.pairs.get(&(sign - 1));
        let operand = pair.map_or(std::slice::from_ref(previous), |pair| self.inside(pair));
        if !is_sign(word, "?*+")
            || pair.is_none() && self.is_punctuation(previous)
            || operand.first()?.is_bar()
        {
            return None;
        }
        let next =
            self.after(sign).filter(|next| !self.is_punctuation(next) || is_sign(next, "([{"));
        let is_glued = previous.touches(word);
        let touches_next = next.map(|following| word.touches(following));
        let is_group = operand.len() > 1;
        let before_operand = self.before(pair.map_or(sign - 1, |pair| pair.open));
        // `E + T`, `E+T` and `int *p` have no postfix sign.
        let is_infix = touches_next.is_some_and(|touches| touches || !is_glued);
        let starts_with_terminal = !self.file.heads.contains(&operand[0].text);
        // In `a*b*`, the second star shows what the first is.
        let ends_in_star = words.get(sign + 2).is_some_and(|neighbour| neighbour.is_bare("*"))
            && self.after(sign + 2).is_none();
        let is_recursive = before_operand.is_none_or(|neighbour| self.is_own_head(neighbour));
        let precedes_head = next.is_some_and(|neighbour| self.is_own_head(neighbour));
        let likelihood = match operand {
            _ if is_infix && is_glued && pair.is_some_and(|brackets| brackets.has_bar) => {
                Likelihood::Operator
            }
            _ if is_infix && is_group && starts_with_terminal => Likelihood::Either,
            _ if is_infix && is_glued && ends_in_star => Likelihood::Either,
            _ if is_infix => return None,
            // Grammars of regular expressions have `R -> R*`, and `F -> P* | P`.
            [only] if self.is_own_head(only) && is_recursive => Likelihood::Unlikely,
            [only] if self.lone.contains(&*only.text) || precedes_head => Likelihood::Either,
            [only] if pair.is_none() && self.is_letter_terminal(only) => Likelihood::Either,
            _ if is_glued || is_group => Likelihood::Operator,
            _ => Likelihood::Either,
        };
        let brackets = pair.map(|pair| (pair.open, pair.close));
        Some(Candidate {
            rule: self.index,
            first: sign,
            last: sign,
            brackets,
            family: Family::Postfix,
            likelihood,
        })
    }

    fn inside(&self, pair: &Pair) -> &[Word] {
        &self.rule.words[pair.open + 1..pair.close]
    }

    /// The word before this one in its alternative.
    fn before(&self, index: usize) -> Option<&Word> {
        self.rule.words[..index].last().filter(|word| !word.is_bar())
    }

    fn after(&self, index: usize) -> Option<&Word> {
        self.rule.words.get(index + 1).filter(|word| !word.is_bar())
    }

    fn is_own_head(&self, word: &Word) -> bool {
        word.is_bare(&self.rule.head.text)
    }

    /// Grammars with such terminals often have `*` and `+` as terminals too.
    fn is_letter_terminal(&self, word: &Word) -> bool {
        word.bare().is_some_and(|text| text.chars().count() == 1 && !self.file.heads.contains(text))
    }

    fn is_punctuation(&self, word: &Word) -> bool {
        word.bare().is_some_and(|text| {
            !text.contains(char::is_alphanumeric) && !self.file.heads.contains(text)
        })
    }
}
