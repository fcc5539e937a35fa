//! The search for conflicts between tokens, against a parser that has no lexer and finds every reading.

use std::collections::BTreeSet;

use fastrand::Rng;
use foretoken_analysis::model::Grammar;
use foretoken_analysis::token_conflicts::{Loss, TokenConflict, apply};
use foretoken_analysis::{Analysis, analyze};
use regex::Regex;

use crate::{for_each_seed, load, model, seeds};

const REGEXES: [&str; 11] = [
    "[0-9]+",
    r"[0-9]+(\.[0-9]+)?",
    "-?[0-9]+",
    "[a-z]+",
    "[a-z][a-z0-9]*",
    r"[a-z]+(\.[a-z]+)*",
    "[0-9a-z-]+",
    "[^;]+",
    "[^=;]+",
    "'[^']*'",
    "[0-9]{2}-[0-9]",
];
const LITERALS: [&str; 10] = ["=", "==", "-", "--", ".", ";", ">", ">>", "0", "if"];
const CHARACTERS: &[u8] = b"aif01-.=;>' ";

#[derive(Clone)]
enum Part {
    /// An index into the format's tokens.
    Token(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Box<Part>),
    Repeated(Box<Part>),
    /// The whole format again. A token always comes before it.
    Itself,
}

struct Token {
    written: String,
    regex: Regex,
    texts: Vec<String>,
}

struct Format {
    tokens: Vec<Token>,
    start: Part,
    is_contextual: bool,
    skips_blanks: bool,
}

/// The tokens of a reading, each with its start and its end.
type Reading = Vec<(usize, usize, usize)>;

impl Token {
    fn random(random: &mut Rng, is_literal: bool) -> Self {
        if is_literal {
            let text = random.choice(LITERALS).unwrap();
            let regex = Regex::new(&format!("^{}$", regex::escape(text))).unwrap();
            return Self { written: format!("{text:?}"), regex, texts: vec![text.into()] };
        }
        let pattern = random.choice(REGEXES).unwrap();
        let regex = Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let mut texts: Vec<String> = ["10-1", "1.0", "a.a", "'a'", "'='"].map(String::from).into();
        for _ in 0..200 {
            texts.push(
                (0..random.usize(1..4))
                    .map(|_| char::from(*random.choice(CHARACTERS).unwrap()))
                    .collect(),
            );
        }
        // A keyword is no name, and a skip may have the blanks at a token's start.
        texts.retain(|text| regex.is_match(text) && text != "if" && !text.starts_with(' '));
        Self { written: format!("r\"{pattern}\""), regex, texts }
    }

    /// Whether it is a word or a number, so that a blank must part it from the next one.
    fn is_wordlike(&self) -> bool {
        self.texts.iter().any(|text| text.starts_with(char::is_alphanumeric))
    }
}

impl Format {
    fn random(random: &mut Rng) -> Self {
        let mut tokens: Vec<_> = (0..5).map(|index| Token::random(random, index >= 2)).collect();
        let mut seen = BTreeSet::new();
        tokens.retain(|token| seen.insert(token.written.clone()));
        let start = Self::part(random, tokens.len(), 2);
        Self { tokens, start, is_contextual: random.usize(..4) > 0, skips_blanks: random.bool() }
    }

    fn part(random: &mut Rng, tokens: usize, depth: usize) -> Part {
        let item = |random: &mut Rng| match random.usize(..if depth == 0 { 1 } else { 9 }) {
            ..4 => Part::Token(random.usize(..tokens)),
            4 | 5 => Part::Choice((0..2).map(|_| Self::part(random, tokens, depth - 1)).collect()),
            6 => Part::Optional(Self::part(random, tokens, depth - 1).into()),
            7 => Part::Repeated(Self::part(random, tokens, depth - 1).into()),
            _ => {
                let [open, close] = [(); 2].map(|()| Part::Token(random.usize(..tokens)));
                Part::Optional(Part::Sequence(vec![open, Part::Itself, close]).into())
            }
        };
        Part::Sequence((0..random.usize(1..3) + depth / 2).map(|_| item(random)).collect())
    }

    fn source(&self) -> String {
        let attribute = if self.is_contextual { "#[contextual]" } else { "" };
        let skip = if self.skips_blanks { "skip \" \";" } else { "" };
        format!("{attribute} struct G; {skip} pub start = {};", self.written(&self.start))
    }

    fn written(&self, part: &Part) -> String {
        let joined = |parts: &[Part], separator| {
            Vec::from_iter(parts.iter().map(|part| self.written(part))).join(separator)
        };
        match part {
            Part::Token(index) => self.tokens[*index].written.clone(),
            Part::Sequence(parts) => joined(parts, " "),
            Part::Choice(parts) => format!("({})", joined(parts, " | ")),
            Part::Optional(inner) => format!("({})?", self.written(inner)),
            Part::Repeated(inner) => format!("({})*", self.written(inner)),
            Part::Itself => "start".to_string(),
        }
    }

    fn derive(&self, part: &Part, random: &mut Rng, tokens: &mut Vec<usize>) {
        let most = if tokens.len() > 12 { 0 } else { 2 };
        match part {
            Part::Token(index) => tokens.push(*index),
            Part::Sequence(parts) => {
                parts.iter().for_each(|part| self.derive(part, random, tokens))
            }
            Part::Choice(parts) => self.derive(random.choice(parts).unwrap(), random, tokens),
            Part::Optional(inner) => {
                (0..random.usize(..=most.min(1))).for_each(|_| self.derive(inner, random, tokens))
            }
            Part::Repeated(inner) => {
                (0..random.usize(..=most)).for_each(|_| self.derive(inner, random, tokens))
            }
            Part::Itself => self.derive(&self.start, random, tokens),
        }
    }

    /// A text of the rules. Where blanks are skipped, two words have one between them, and other tokens may.
    fn text(&self, random: &mut Rng) -> String {
        let mut tokens = Vec::new();
        self.derive(&self.start, random, &mut tokens);
        let mut text = String::new();
        let mut follows_word = false;
        for token in tokens.into_iter().map(|index| &self.tokens[index]) {
            if self.skips_blanks
                && ((follows_word && token.is_wordlike()) || random.usize(..4) == 0)
            {
                text.push(' ');
            }
            text += random.choice(&token.texts).unwrap();
            follows_word = token.is_wordlike();
        }
        text
    }

    /// Every way to go on from some readings through a part.
    fn after(&self, part: &Part, text: &str, readings: BTreeSet<Reading>) -> BTreeSet<Reading> {
        match part {
            _ if readings.is_empty() => readings,
            Part::Token(index) => readings
                .iter()
                .flat_map(|reading| self.after_token(*index, text, reading))
                .collect(),
            Part::Sequence(parts) => {
                parts.iter().fold(readings, |readings, part| self.after(part, text, readings))
            }
            Part::Choice(parts) => {
                parts.iter().flat_map(|part| self.after(part, text, readings.clone())).collect()
            }
            Part::Optional(inner) => &self.after(inner, text, readings.clone()) | &readings,
            Part::Repeated(inner) => {
                let longer = &self.after(inner, text, readings.clone()) - &readings;
                &self.after(part, text, longer) | &readings
            }
            Part::Itself => self.after(&self.start, text, readings),
        }
    }

    fn after_token(&self, index: usize, text: &str, reading: &Reading) -> Vec<Reading> {
        let offset = reading.last().map_or(0, |&(_, _, end)| end);
        let starts = offset..=offset + self.blanks(&text[offset..]);
        let spans = starts.flat_map(|start| (start + 1..=text.len()).map(move |end| (start, end)));
        let matches = spans.filter(|&(start, end)| {
            text.get(start..end).is_some_and(|text| self.tokens[index].regex.is_match(text))
        });
        matches.map(|(start, end)| [&reading[..], &[(index, start, end)]].concat()).collect()
    }

    /// How many blanks at the start of a text may be skipped.
    fn blanks(&self, text: &str) -> usize {
        if self.skips_blanks { text.len() - text.trim_start_matches(' ').len() } else { 0 }
    }

    fn count_readings(&self, text: &str) -> usize {
        let readings = self.after(&self.start, text, BTreeSet::from([Vec::new()]));
        let rests =
            readings.iter().map(|reading| &text[reading.last().map_or(0, |&(_, _, end)| end)..]);
        rests.filter(|rest| self.blanks(rest) == rest.len()).count()
    }
}

/// Says whether the real parser of a grammar accepts a text, whatever conflicts its tokens have.
fn real_parser(grammar: &Grammar) -> impl Fn(&str) -> bool + use<> {
    let mut grammar = grammar.clone();
    grammar.allow.stolen_text = true;
    let parser = load(&grammar).expect("it has no other error");
    move |text| parser.entry(0).validate(text).is_ok()
}

fn check_conflict(format: &Format, grammar: &Grammar, conflict: &TokenConflict, texts: &[String]) {
    let context = format!("{}\n{conflict:?}", format.source());
    let accepts = real_parser(grammar);
    let example = &conflict.example;
    assert_eq!(accepts(example), !conflict.is_refused, "{context}");
    assert!(format.count_readings(example) > usize::from(!conflict.is_refused), "{context}");
    for cure in &conflict.cures {
        let cured = real_parser(&apply(grammar, &cure.edits));
        assert!(cured(example), "{context}");
        match &cure.loss {
            Loss::Text(text) => assert!(accepts(text) && !cured(text), "{context}"),
            Loss::Word(text) => assert!(accepts(text), "{context}"),
            Loss::Nothing => texts
                .iter()
                .for_each(|text| assert!(!accepts(text) || cured(text), "{text:?} {context}")),
            Loss::NoneFound => {}
        }
    }
}

#[test]
fn a_grammar_with_no_diagnostic_accepts_each_text_and_each_example_is_real() {
    let [mut silent, mut reported, mut cured] = [0; 3];
    // With these, a theft lies two levels deep, or behind one that is harmless.
    let rare = [2536, 3196, 9208, 10831, 14144, 14694, 22913, 25072];
    for_each_seed(seeds(1200).chain(rare), |seed| {
        let mut random = Rng::with_seed(seed);
        let format = Format::random(&mut random);
        let grammar = model(&format.source());
        if !foretoken_analysis::productions(&grammar)
            .is_ok_and(|productions| productions.is_deterministic)
        {
            return;
        }
        let Analysis { diagnostics, token_conflicts, .. } = analyze(&grammar);
        let texts: Vec<_> = (0..100).map(|_| format.text(&mut random)).collect();
        for conflict in &token_conflicts {
            check_conflict(&format, &grammar, conflict, &texts);
            reported += 1;
            cured += usize::from(!conflict.cures.is_empty());
        }
        if diagnostics.is_empty() {
            let accepts = real_parser(&grammar);
            let lost = texts.iter().filter(|text| !accepts(text)).min_by_key(|text| text.len());
            assert_eq!(lost, None, "{}", format.source());
            silent += 1;
        }
    });
    assert!(silent > 100 && reported > 100 && cured > 50, "{silent} {reported} {cured}");
}
