//! Growing a random grammar that compiles.
//!
//! Few grammars that are drawn whole would. So one is built by small edits, and
//! an edit that makes a conflict stays only if some attribute settles it. That
//! also puts each attribute where it has work to do.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock};

use fastrand::Rng;

use super::judge::grammar::{Alternative, Fixity, Grammar, Item, Operator, Rule, Token};
use super::source::{rules, source};
use crate::model;

const MAX_RULES: usize = 6;
const LITERALS: [&str; 12] = ["(", ")", ",", "+", "-", "<", "<<", "[", "a", "ab", "not", "in"];
const COUNTS: [(usize, Option<usize>); 6] =
    [(2, Some(2)), (2, Some(3)), (2, None), (0, Some(2)), (1, Some(3)), (1, Some(1))];
/// A regex, and some of its texts.
type Pattern = (&'static str, &'static [&'static str]);
/// Each name, with its pattern in each mode. A special case comes before its general one.
#[rustfmt::skip]
const PATTERNS: [(&str, [Pattern; 2]); 5] = [
    ("TIMES", [(r"\*|×", &["*", "×"]), ("/", &["/"])]),
    ("AND", [("&|AND", &["&", "AND"]), ("&&?", &["&", "&&"])]),
    ("NUM", [(r"[0-9]+(\.[0-9]+)?(?![.,])", &["1", "2.5"]), ("[0-9]", &["7"])]),
    ("TAG", [(r"\[[^\]]*!\]", &["[!]", "[a [!]"]), (r"\[\[+?!", &["[[!"])]),
    ("WORD", [("[a-z]+", &["x", "not", "a", "abc"]), ("[a-zé]+", &["é", "in", "ab"])]),
];

/// The grammar for a seed. Growing is the slow part of each test, so they share the results.
pub fn grow(seed: u64) -> Grammar {
    static GROWN: Mutex<BTreeMap<u64, Arc<OnceLock<Grammar>>>> = Mutex::new(BTreeMap::new());
    let slot = Arc::clone(GROWN.lock().unwrap().entry(seed).or_default());
    slot.get_or_init(|| grow_anew(seed)).clone()
}

fn grow_anew(seed: u64) -> Grammar {
    let mut random = Rng::with_seed(seed);
    let lexer = seed % 5;
    let may_prefer = seed.is_multiple_of(3);
    let mut grammar = Grammar {
        tokens: tokens(&mut random, matches!(lexer, 2 | 3), lexer == 3 || seed % 10 == 1),
        rules: Vec::new(),
        has_modes: lexer == 3 || seed % 10 == 1,
        is_external: lexer == 4,
        is_contextual: matches!(lexer, 2 | 3) && seed.is_multiple_of(2),
        is_small: seed % 13 == 12,
        has_views: seed % 6 < 2,
    };
    if seed % 7 == 5 && grammar.name_token().is_some() {
        let words =
            grammar.tokens.iter_mut().filter(|token| token.name.is_none() && token.nesting == 0);
        for word in words.filter(|token| token.is_contextual || !grammar.is_contextual) {
            word.is_soft = random.bool();
        }
    }
    let mut grower =
        Grower { random, grammar, may_prefer, may_test: seed % 4 == 1 || seed % 11 == 2 };
    grower.add_rule(false);
    for _ in 0..grower.random.usize(10..45) {
        let before = grower.grammar.clone();
        let rule = grower.edit();
        if !compiles(&grower.grammar) && !grower.settle(rule) {
            grower.grammar = before;
        }
    }
    if matches!(seed % 13, 4 | 5 | 8) {
        (0..8).for_each(|_| grower.add_end());
    }
    for rule in 0..grower.grammar.rules.len() {
        let stops = if matches!(seed % 11, 3..6) { grower.random.usize(..3) } else { 0 };
        grower.grammar.rules[rule].until = (0..stops).map(|_| grower.token()).collect();
        grower.grammar.rules[rule].is_wrapped = grower.one_in(3);
    }
    grower.grammar
}

/// A grammar with no preference or predicate, and with the conflicts that a few more edits bring.
pub fn grow_conflicts(seed: u64) -> Grammar {
    let mut random = Rng::with_seed(seed);
    let tokens = tokens(&mut random, false, false);
    let grammar = Grammar { tokens, ..Grammar::default() };
    let mut grower = Grower { random, grammar, may_prefer: false, may_test: false };
    grower.add_rule(false);
    let mut careless_edits = grower.random.usize(1..5);
    for round in 0..30 {
        let before = grower.grammar.clone();
        grower.edit();
        if round >= 20 && careless_edits > 0 {
            careless_edits -= 1;
        } else if round >= 20 || !compiles(&grower.grammar) {
            grower.grammar = before;
        }
    }
    grower.grammar.rules.iter_mut().for_each(|rule| rule.is_typed = false);
    grower.grammar
}

pub fn compiles(grammar: &Grammar) -> bool {
    // Conflicts depend on neither actions nor patterns, which take long to read.
    let mut bare = Grammar { is_external: false, ..grammar.clone() };
    bare.rules.iter_mut().for_each(|rule| (rule.is_typed, rule.has_label) = (false, false));
    // What a predicate can do depends on which tokens are soft or contextual.
    let text = if bare.has_predicates() {
        source(&bare)
    } else {
        bare.tokens.iter_mut().for_each(|token| token.name = None);
        format!("struct G; {}", rules(&bare, "r"))
    };
    // To settle a conflict, the same attribute is often tried again.
    thread_local!(static KNOWN: RefCell<HashMap<String, bool>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        *known.entry(text).or_insert_with_key(|text| {
            foretoken_analysis::productions(&model(text)).is_ok_and(|found| found.is_deterministic)
        })
    })
}

fn tokens(random: &mut Rng, has_contexts: bool, has_modes: bool) -> Vec<Token> {
    let literal = |text: &str, nesting| Token {
        name: None,
        patterns: [text; 2].map(String::from),
        spellings: [text; 2].map(|text| vec![text.to_string()]),
        is_contextual: false,
        is_soft: false,
        nesting,
    };
    let mut tokens: Vec<Token> = LITERALS.iter().map(|text| literal(text, 0)).collect();
    tokens.extend(PATTERNS.map(|(name, modes)| Token {
        name: Some(name.to_string()),
        patterns: modes.map(|mode| mode.0.to_string()),
        spellings: modes.map(|mode| mode.1.iter().map(|text| text.to_string()).collect()),
        ..literal("", 0)
    }));
    let wanted = random.usize(5..12);
    while tokens.len() > wanted {
        tokens.remove(random.usize(..tokens.len()));
    }
    tokens.extend([literal("{", 1), literal("}", -1)].into_iter().filter(|_| has_modes));
    tokens.iter_mut().for_each(|token| token.is_contextual = has_contexts && random.bool());
    tokens
}

struct Grower {
    random: Rng,
    grammar: Grammar,
    may_prefer: bool,
    /// Whether it uses predicates.
    may_test: bool,
}

impl Grower {
    fn one_in(&mut self, odds: u8) -> bool {
        self.random.u8(..odds) == 0
    }

    fn token(&mut self) -> usize {
        // The tokens of the modes come last, and are added in pairs.
        self.random.usize(..self.grammar.tokens.len() - 2 * usize::from(self.grammar.has_modes))
    }

    fn alternative(&mut self, items: Vec<Item>) -> Alternative {
        Alternative { items, style: self.random.u32(..), ..Alternative::default() }
    }

    fn add_rule(&mut self, has_parameter: bool) -> usize {
        let first = if has_parameter { Item::Parameter } else { Item::Token(self.token()) };
        let rule = Rule {
            alternatives: vec![self.alternative(vec![first])],
            has_parameter,
            is_typed: !self.one_in(4),
            has_label: self.one_in(4),
            has_stand_in: self.one_in(4),
            ..Rule::default()
        };
        self.grammar.rules.push(rule);
        self.grammar.rules.len() - 1
    }

    fn itself(&self, rule: usize) -> Item {
        Item::Rule(rule, self.grammar.rules[rule].has_parameter.then(|| Box::new(Item::Parameter)))
    }

    /// `within` is the rule whose parameter may be used.
    fn item(&mut self, within: Option<usize>, depth: usize) -> Item {
        let count = self.grammar.rules.len();
        match self.random.u8(..if depth == 0 { 13 } else { 22 }) {
            0 if within.is_some_and(|rule| self.grammar.rules[rule].has_parameter) => {
                Item::Parameter
            }
            0..9 => Item::Token(self.token()),
            9..14 => {
                let is_new = count < MAX_RULES && self.one_in(2);
                let has_parameter = self.one_in(3);
                let rule =
                    if is_new { self.add_rule(has_parameter) } else { self.random.usize(..count) };
                let has_parameter = self.grammar.rules[rule].has_parameter;
                Item::Rule(
                    rule,
                    has_parameter.then(|| Box::new(self.item(None, depth.saturating_sub(1)))),
                )
            }
            14 | 15 => {
                Item::Optional { item: Box::new(self.item(within, depth - 1)), greedy: false }
            }
            16..19 => Item::List {
                item: Box::new(self.item(within, depth - 1)),
                counts: if self.one_in(4) {
                    COUNTS[self.random.usize(..COUNTS.len())]
                } else {
                    (self.random.usize(..2), None)
                },
                separator: self.random.bool().then(|| (self.token(), self.random.bool())),
                greedy: false,
            },
            19 => Item::Sequence(self.items(within, 1, depth - 1)),
            _ => {
                let first = self.items(within, 1, depth - 1);
                let shared = if self.one_in(3) { first[..1].to_vec() } else { Vec::new() };
                let second = [shared, self.items(within, 0, depth - 1)].concat();
                Item::Choice(
                    [first, second]
                        .map(|items| Alternative { items, ..Alternative::default() })
                        .to_vec(),
                )
            }
        }
    }

    fn items(&mut self, within: Option<usize>, least: usize, depth: usize) -> Vec<Item> {
        let mut items: Vec<Item> =
            (0..self.random.usize(least..3)).map(|_| self.item(within, depth)).collect();
        if self.may_test && !items.is_empty() && self.one_in(5) {
            let tested = self.items(within, 1, depth.saturating_sub(1));
            items
                .insert(self.random.usize(..=items.len()), Item::Predicate(self.one_in(3), tested));
        }
        if self.grammar.has_modes && self.one_in(3) {
            items.insert(0, Item::Token(self.grammar.tokens.len() - 2));
            items.push(Item::Token(self.grammar.tokens.len() - 1));
        }
        items
    }

    /// Makes one edit, and says to which rule.
    fn edit(&mut self) -> usize {
        let rule = self.random.usize(..self.grammar.rules.len());
        let index = self.random.usize(..self.grammar.rules[rule].alternatives.len());
        let old = self.grammar.rules[rule].alternatives[index].clone();
        let start = match self.random.u8(..12) {
            0..3 => {
                // An operator's operands must stay at its ends.
                let margin = usize::from(old.operator.is_some());
                let at = self.random.usize(margin..=old.items.len() - margin);
                let item = self.item(Some(rule), 2);
                self.grammar.rules[rule].alternatives[index].items.insert(at, item);
                return rule;
            }
            3..6 => return self.add_operator(rule, &old),
            6 | 7 => old.items[..self.random.usize(..=old.items.len())].to_vec(),
            8 => vec![self.itself(rule)],
            // The same items in another rule, which `#[rewrite]` may or may not bring together.
            9 => {
                let plain = self.grammar.rules.iter().filter(|rule| !rule.has_parameter);
                let all: Vec<_> = plain.flat_map(|rule| &rule.alternatives).collect();
                self.random.choice(all).unwrap().items.clone()
            }
            _ => Vec::new(),
        };
        let mut items = [start, self.items(Some(rule), 0, 2)].concat();
        items.extend(self.one_in(6).then(|| self.itself(rule)));
        let alternative = self.alternative(items);
        self.grammar.rules[rule].alternatives.push(alternative);
        rule
    }

    /// Lets the end of the input stand for some token of an alternative, if that makes no conflict.
    fn add_end(&mut self) {
        let before = self.grammar.clone();
        let rule = self.random.choice(&mut self.grammar.rules).unwrap();
        let items = &mut self.random.choice(&mut rule.alternatives).unwrap().items;
        if let Some(token @ Item::Token(_)) = self.random.choice(items) {
            let choices = [token.clone(), Item::End];
            let alternative = |item| Alternative { items: vec![item], ..Alternative::default() };
            *token = Item::Choice(choices.map(alternative).to_vec());
        }
        if !compiles(&self.grammar) {
            self.grammar = before;
        }
    }

    fn add_operator(&mut self, rule: usize, old: &Alternative) -> usize {
        use Fixity::{Left, Nonassoc, Postfix, Prefix, Right};
        let fixity =
            [Left, Left, Right, Nonassoc, Nonassoc, Prefix, Postfix][self.random.usize(..7)];
        // Operators that share a first token, as `not in` and `not like` do, need lookahead.
        let mut items = match old.items.get(1) {
            Some(sign) if old.operator.is_some() && self.one_in(2) => {
                vec![sign.clone(), self.item(Some(rule), 0)]
            }
            _ if self.one_in(3) => {
                [vec![Item::Token(self.token())], self.items(Some(rule), 1, 1)].concat()
            }
            _ => vec![Item::Token(self.token())],
        };
        items.splice(..0, (fixity != Prefix).then(|| self.itself(rule)));
        items.extend((fixity != Postfix).then(|| self.itself(rule)));
        let operator = Some(Operator { fixity, level: self.random.u8(1..4) });
        let alternative = Alternative { operator, ..self.alternative(items) };
        self.grammar.rules[rule].alternatives.push(alternative);
        rule
    }

    /// Tries a few attributes on a grammar with a conflict, and keeps the first that works.
    fn settle(&mut self, edited: usize) -> bool {
        let broken = self.grammar.clone();
        (0..6).any(|_| {
            self.grammar = broken.clone();
            for _ in 0..self.random.usize(1..3) {
                let index =
                    if self.one_in(4) { self.random.usize(..broken.rules.len()) } else { edited };
                let random = &mut self.random;
                let rule = &mut self.grammar.rules[index];
                if self.may_test && random.bool() {
                    let last = rule.alternatives.len() - 1;
                    let index = if random.bool() { last } else { random.usize(..=last) };
                    guard(&mut rule.alternatives[index], random);
                    continue;
                }
                match random.u8(..if self.may_prefer { 6 } else { 3 }) {
                    0 | 1 => {
                        rule.lookahead = rule.lookahead.max(Some([2, 2, 3, 4][random.usize(..4)]))
                    }
                    2 => rule.rewrite = true,
                    3 => random.choice(&mut rule.alternatives).unwrap().prefer = true,
                    _ => prefer_within(rule, random),
                }
            }
            compiles(&self.grammar)
        })
    }
}

fn prefer_within(rule: &mut Rule, random: &mut Rng) {
    for item in rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
        item.visit(&mut |item| match item {
            Item::Optional { greedy, .. } | Item::List { greedy, .. } => *greedy |= random.bool(),
            Item::Choice(alternatives) => alternatives[0].prefer |= random.bool(),
            _ => {}
        });
    }
}

/// Starts an alternative with a test for some of its own items.
fn guard(Alternative { items, operator, .. }: &mut Alternative, random: &mut Rng) {
    let start = usize::from(operator.is_some_and(|operator| operator.fixity != Fixity::Prefix));
    let tested = items[start..random.usize(start..=items.len())].to_vec();
    items.splice(start..start, (!tested.is_empty()).then_some(Item::Predicate(true, tested)));
}
