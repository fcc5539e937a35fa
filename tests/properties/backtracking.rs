//! Grammars with predicates, against a parser that tries every way.

use std::cell::Cell;
use std::collections::BTreeSet;

use fastrand::Rng;

use crate::{for_each_seed, load, model, seeds};

const LETTERS: &[u8] = b"abcd";
const RULES: usize = 3;

#[derive(Clone)]
enum Item {
    Token(u8),
    Rule(usize),
    /// It may be left out, or also repeated.
    Loop(Vec<Item>, char),
    /// Whether it is `&`, and what it tests.
    Predicate(bool, Vec<Item>),
}

#[derive(Clone)]
struct Grammar(Vec<Vec<Vec<Item>>>);

fn token(random: &mut Rng) -> Item {
    Item::Token(*random.choice(LETTERS).unwrap())
}

/// A sequence that starts with a token, with perhaps a predicate before that.
fn sequence(random: &mut Rng, depth: usize) -> Vec<Item> {
    let mut items = vec![token(random)];
    for _ in 0..random.usize(..4) {
        items.push(match random.u8(..if depth == 0 { 6 } else { 10 }) {
            0..4 => token(random),
            4 | 5 => Item::Rule(random.usize(..RULES)),
            6..9 => Item::Loop(sequence(random, depth - 1), if random.bool() { '?' } else { '*' }),
            _ => Item::Predicate(random.bool(), sequence(random, depth - 1)),
        });
    }
    match random.u8(..6) {
        0 | 1 => {
            items.insert(0, Item::Predicate(true, items[..random.usize(1..=items.len())].to_vec()))
        }
        2 if depth > 0 => items.insert(
            0,
            Item::Predicate(random.bool(), [&items[..1], &sequence(random, depth - 1)].concat()),
        ),
        _ => {}
    }
    items
}

fn written(items: &[Item]) -> String {
    let item = |item: &Item| match item {
        Item::Token(letter) => format!("'{}' ", char::from(*letter)),
        Item::Rule(rule) => format!("r{rule} "),
        Item::Loop(items, count) => format!("({}){count} ", written(items)),
        Item::Predicate(is_positive, items) => {
            format!("{}({}) ", if *is_positive { '&' } else { '!' }, written(items))
        }
    };
    items.iter().map(item).collect()
}

impl Grammar {
    /// Adds alternatives for as long as it compiles.
    fn grow(random: &mut Rng) -> Self {
        let mut grammar = Self((0..RULES).map(|_| vec![vec![token(random)]]).collect());
        for _ in 0..25 {
            let mut grown = grammar.clone();
            let alternatives = &mut grown.0[random.usize(..RULES)];
            alternatives.insert(random.usize(..=alternatives.len()), sequence(random, 2));
            if foretoken_analysis::productions(&model(&grown.source()))
                .is_ok_and(|found| found.is_deterministic)
            {
                grammar = grown;
            }
        }
        grammar
    }

    fn source(&self) -> String {
        let rule = |(index, alternatives): (usize, &Vec<Vec<Item>>)| {
            format!(
                "r{index} = {};\n",
                Vec::from_iter(alternatives.iter().map(|alternative| written(alternative)))
                    .join("| ")
            )
        };
        format!(
            "#[allow(unused)] struct G; token 'a' | 'b' | 'c' | 'd';\npub {}",
            String::from_iter(self.0.iter().enumerate().map(rule))
        )
    }
}

struct Backtracker<'a> {
    grammar: &'a Grammar,
    text: &'a [u8],
    /// The furthest place that any way has come to: without trials, and with them.
    reached: [Cell<usize>; 2],
    /// Whether a loop must go on where the next token fits, as it must before a predicate that ends a trial.
    is_greedy: Cell<bool>,
}

impl Backtracker<'_> {
    /// Every place where some items can end. `depth` counts the trials that they are in.
    fn ends(&self, items: &[Item], start: usize, depth: usize) -> BTreeSet<usize> {
        let after = |starts: BTreeSet<usize>, item| {
            starts.into_iter().flat_map(|start| self.item(item, start, depth)).collect()
        };
        items.iter().fold(BTreeSet::from([start]), after)
    }

    fn item(&self, item: &Item, start: usize, depth: usize) -> BTreeSet<usize> {
        match item {
            Item::Token(letter) if self.text.get(start) == Some(letter) => {
                self.reached[depth.min(1)..]
                    .iter()
                    .for_each(|cell| cell.set(cell.get().max(start + 1)));
                BTreeSet::from([start + 1])
            }
            Item::Token(_) => BTreeSet::new(),
            Item::Predicate(is_positive, items) => BTreeSet::from_iter(
                (self.matches(items, start, depth + 1) == *is_positive).then_some(start),
            ),
            Item::Rule(rule) => self.choose(&self.grammar.0[*rule], start, depth),
            Item::Loop(items, count) => {
                let mut ends = self.choose(&[items.clone(), Vec::new()], start, depth);
                for end in ends.clone().into_iter().filter(|&end| end > start && *count == '*') {
                    ends.remove(&end);
                    ends.extend(self.item(item, end, depth));
                }
                ends
            }
        }
    }

    /// Whether a trial matches. It stops as soon as it has, so it never enters the loops at its end.
    fn matches(&self, items: &[Item], start: usize, depth: usize) -> bool {
        match items {
            [before @ .., Item::Loop(..)] => self.matches(before, start, depth),
            [before @ .., Item::Rule(rule)] => {
                self.ends(before, start, depth).into_iter().any(|at| {
                    self.open(&self.grammar.0[*rule], at, depth)
                        .iter()
                        .any(|alternative| self.matches(alternative, at, depth))
                })
            }
            [.., Item::Predicate(..)] => {
                let was_greedy = self.is_greedy.replace(true);
                let ends = self.ends(items, start, depth);
                self.is_greedy.set(was_greedy);
                !ends.is_empty()
            }
            _ => !self.ends(items, start, depth).is_empty(),
        }
    }

    fn choose(&self, alternatives: &[Vec<Item>], start: usize, depth: usize) -> BTreeSet<usize> {
        self.open(alternatives, start, depth)
            .into_iter()
            .flat_map(|alternative| self.ends(alternative, start, depth))
            .collect()
    }

    /// Those that may be taken. One that starts with a predicate is the only one if that holds and its first token is next.
    fn open<'g>(
        &self,
        alternatives: &'g [Vec<Item>],
        start: usize,
        depth: usize,
    ) -> Vec<&'g Vec<Item>> {
        let (guarded, plain): (Vec<_>, Vec<_>) = alternatives
            .iter()
            .partition(|alternative| matches!(alternative.first(), Some(Item::Predicate(..))));
        let taken = guarded
            .into_iter()
            .find(|alternative| !self.ends(&alternative[..2], start, depth).is_empty());
        let fits = |alternative: &&Vec<Item>| {
            !alternative.is_empty() && !self.ends(&alternative[..1], start, depth).is_empty()
        };
        let taken = taken.or_else(|| {
            plain.iter().copied().find(|alternative| self.is_greedy.get() && fits(alternative))
        });
        taken.map_or(plain, |taken| vec![taken])
    }
}

#[test]
fn predicates_decide_as_backtracking_would() {
    let mut verdicts = [0, 0];
    let mut with_trials = 0;
    let mut beyond = 0;
    for_each_seed(seeds(150), |seed| {
        let mut random = Rng::with_seed(seed);
        let grammar = Grammar::grow(&mut random);
        let parser = load(&model(&grammar.source())).unwrap();
        with_trials += usize::from(!parser.tables.trials.is_empty());
        for round in 0..60 {
            let mut text =
                parser.entry(0).generate(parser.structure, round).unwrap_or_default().into_bytes();
            text.truncate(if round % 4 == 3 { random.usize(..12) } else { 14 });
            for _ in 0..round % 3 {
                let at = random.usize(..=text.len());
                text.splice(
                    at..text.len().min(at + random.usize(..2)),
                    random.bool().then(|| *random.choice(LETTERS).unwrap()),
                );
            }
            let judge = Backtracker {
                grammar: &grammar,
                text: &text,
                reached: Default::default(),
                is_greedy: Cell::new(false),
            };
            let is_sentence = judge.item(&Item::Rule(0), 0, 0).contains(&text.len());
            let text = str::from_utf8(&text).unwrap();
            let error = parser.entry(0).validate(text).err();
            let context = format!("seed {seed}: {text:?}\n{}", grammar.source());
            assert_eq!(error.is_none(), is_sentence, "{context}");
            if let Some(error) = error {
                let [own, any] = judge.reached.map(Cell::into_inner);
                assert!((own..=any).contains(&error.span().start), "{error} {own} {any} {context}");
                beyond += usize::from(error.span().start > own);
            }
            verdicts[usize::from(is_sentence)] += 1;
        }
    });
    assert!(
        verdicts.iter().all(|&count| count > 1000) && with_trials > 100 && beyond > 100,
        "{verdicts:?} {with_trials} {beyond}"
    );
}
