//! Small formats with overlapping tokens, against a parser that has no lexer.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex::Regex;

use crate::{load, model, seeds};

/// Each pattern with some of its texts. Those that start with a backslash are literals.
#[rustfmt::skip]
const TOKENS: [(&str, &[&str]); 10] = [
    ("[0-9]+", &["1", "20"]), (r"[0-9]+(\.[0-9]+)?", &["3", "4.5"]), ("-?[0-9]+", &["6", "-7"]),
    ("[a-z]+", &["k", "ey"]), ("[0-9a-z-]+", &["8", "r-c"]), ("[^;]+", &["v=1", "9", "w"]),
    (r"\=", &["="]), (r"\-", &["-"]), (r"\.", &["."]), (r"\;", &[";"]),
];

/// A row of pieces. Each is some tokens, and may be optional or repeated.
struct Format(Vec<(Vec<usize>, &'static str)>);

impl Format {
    fn random(random: &mut Rng) -> Self {
        let piece = |index| {
            let sign = random.usize(6..10);
            let word = random.usize(..6);
            if index == 0 {
                (vec![word], "")
            } else {
                (vec![sign, word], ["", "", "?", "*"][random.usize(..4)])
            }
        };
        Self((0..4).map(piece).collect())
    }

    fn source(&self) -> String {
        let token = |&index: &usize| match TOKENS[index].0.strip_prefix('\\') {
            Some(literal) => format!("{literal:?} "),
            None => format!("r\"{}\" ", TOKENS[index].0),
        };
        let piece = |(tokens, count): &(Vec<usize>, &str)| {
            format!("({}){count} ", String::from_iter(tokens.iter().map(token)))
        };
        format!(
            "#[contextual] #[allow(stolen_text)] struct G; pub start = {};",
            String::from_iter(self.0.iter().map(piece))
        )
    }

    fn text(&self, random: &mut Rng) -> String {
        let mut text = String::new();
        for (tokens, count) in &self.0 {
            let times = random.usize(usize::from(count.is_empty())..2 + usize::from(*count == "*"));
            text.extend(
                tokens
                    .repeat(times)
                    .into_iter()
                    .map(|index| *random.choice(TOKENS[index].1).unwrap()),
            );
        }
        text
    }

    /// Whether there is a way to cut the text in which each token takes all that it can.
    fn matches(&self, regexes: &[Regex], text: &str) -> bool {
        let after = |starts: BTreeSet<usize>, &token: &usize| {
            let ends = |start: usize| {
                let all = (start + 1..=text.len())
                    .rev()
                    .filter(move |&end| regexes[token].is_match(&text[start..end]));
                all.take(1)
            };
            starts.into_iter().flat_map(ends).collect::<BTreeSet<_>>()
        };
        let mut places = BTreeSet::from([0]);
        for (tokens, count) in &self.0 {
            let mut newest = std::mem::take(&mut places);
            places.extend(newest.iter().filter(|_| !count.is_empty()));
            for _ in 0..if *count == "*" { text.len() } else { 1 } {
                newest = tokens.iter().fold(newest, after);
                places.extend(&newest);
            }
        }
        places.contains(&text.len())
    }
}

fn regexes() -> Vec<Regex> {
    TOKENS.iter().map(|token| Regex::new(&format!("^(?:{})$", token.0)).unwrap()).collect()
}

#[test]
fn under_a_contextual_struct_each_token_takes_what_it_would_alone() {
    let regexes = regexes();
    let mut verdicts = [0, 0];
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        let format = Format::random(&mut random);
        let source = format.source();
        let Some(parser) = load(&model(&source)) else { continue };
        for round in 0..20 {
            let mut text = format.text(&mut random);
            text.insert_str(random.usize(..=text.len()), ["", "", "-", "1", ".", "a"][round % 6]);
            let is_read = parser.entry(0).validate(&text).is_ok();
            assert_eq!(is_read, format.matches(&regexes, &text), "{source} {text:?}");
            verdicts[usize::from(is_read)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}
