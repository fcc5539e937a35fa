//! The lexer against the `regex` crate: its table, and the code that the macro emits for it.

use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;
use foretoken::__private::{Loaded, lexemes};
use regex::Regex;

use crate::{load, model, run_program, seeds};

const CHARACTERS: [char; 8] = ['a', 'a', 'b', 'B', 'c', 'é', '€', '😀'];

fn pattern(random: &mut Rng, depth: usize) -> String {
    let mut inner = || pattern(random, depth.saturating_sub(1));
    let (a, b) = if depth == 0 { Default::default() } else { (inner(), inner()) };
    match random.u8(if depth == 0 { 0..8 } else { 5..20 }) {
        0..6 => CHARACTERS[random.usize(..CHARACTERS.len())].to_string(),
        6 | 7 => {
            ["[ab]", "[^a]", "[^ab€]", r"\p{Ll}", "(?i:b)", "[c-€]"][random.usize(..6)].to_string()
        }
        8..13 => a + &b,
        13 | 14 => format!("({a}|{b})"),
        15 | 16 => format!("({a})*{b}"),
        17 => format!("{a}({b})?"),
        18 => format!("({a})+"),
        _ => format!("({a}){{1,3}}"),
    }
}

/// A test of the next character, and the texts that pass it.
const TESTS: [(&str, &str); 4] = [
    ("(?!a)", "^([^a]|$)"),
    ("(?=[bé])", "^[bé]"),
    (r"(?!\pL)", r"^(\PL|$)"),
    ("(?![^€])", "^(€|$)"),
];

/// One token's pattern, as the `regex` crate reads it.
enum Judge {
    /// The whole text of a match, and what must follow it.
    Longest(Regex, Regex),
    Lazy(Regex),
}

impl Judge {
    /// A random pattern with its judge. It may add a fragment to the grammar.
    fn random(random: &mut Rng, index: usize, grammar: &mut String) -> (String, Self) {
        let plain = pattern(random, 3);
        let regex = |source: &str| Regex::new(source).unwrap();
        let whole = regex(&format!("^(?:{plain})$"));
        match random.u8(..6) {
            0 => {
                let repetition = random.choice(["*?", "+?", "??", "{1,3}?"]).unwrap();
                let lazy = format!("({plain}){repetition}{}", pattern(random, 2));
                (lazy.clone(), Self::Lazy(regex(&format!("^(?:{lazy})"))))
            }
            1 | 2 => {
                let (test, passes) = random.choice(TESTS).unwrap();
                write!(grammar, " fragment F{index} = r\"{plain}\";").unwrap();
                (format!("(?&F{index}){test}"), Self::Longest(whole, regex(passes)))
            }
            _ => (plain, Self::Longest(whole, regex(""))),
        }
    }

    fn length(&self, text: &str) -> Option<usize> {
        match self {
            Self::Lazy(regex) => regex.find(text).map(|found| found.end()),
            Self::Longest(whole, passes) => (1..=text.len()).rev().find(|&end| {
                text.split_at_checked(end)
                    .is_some_and(|(start, rest)| whole.is_match(start) && passes.is_match(rest))
            }),
        }
    }
}

/// The tokens up to the first text that is none. A later pattern has the higher priority.
fn longest_matches(judges: &[Judge], text: &str) -> Vec<(String, Range<usize>)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    loop {
        let matches = judges
            .iter()
            .zip(0..)
            .filter_map(|(judge, index)| Some((judge.length(&text[start..])?, index)));
        let Some((length, index)) = matches.max() else { return tokens };
        tokens.push((format!("T{index}"), start..start + length));
        start += length;
    }
}

/// A text with its tokens.
type Case = (String, Vec<(String, Range<usize>)>);

/// Lexers that compile, each with its cases.
fn lexers() -> impl Iterator<Item = (String, Vec<Case>)> {
    (0..).filter_map(|seed| {
        let mut random = Rng::with_seed(seed);
        let mut grammar = "struct G;".to_string();
        let (mut patterns, mut judges): (Vec<_>, Vec<_>) = (0..random.usize(1..=3))
            .map(|index| Judge::random(&mut random, index, &mut grammar))
            .unzip();
        // With a last resort, texts lex to their end, and fall back on the way.
        if random.bool() {
            patterns.insert(0, ".".to_string());
            judges.insert(0, Judge::Lazy(Regex::new("^.").unwrap()));
        }
        patterns.iter().enumerate().for_each(|(index, pattern)| {
            write!(grammar, " #[priority({index})] token T{index} = r\"{pattern}\";").unwrap()
        });
        write!(
            grammar,
            " pub all: Vec<&str> = ({})*;",
            (0..patterns.len()).map(|index| format!("| T{index}")).collect::<String>()
        )
        .unwrap();
        load(&model(&grammar))?;

        let mut case = |_| {
            let runs = (0..random.usize(1..6)).map(|_| {
                CHARACTERS[random.usize(..CHARACTERS.len())]
                    .to_string()
                    .repeat([1, 1, 1, 2, 45][random.usize(..5)])
            });
            let text: String = runs.collect();
            let tokens = longest_matches(&judges, &text);
            (text, tokens)
        };
        Some((grammar, (0..16).map(&mut case).collect()))
    })
}

#[test]
fn the_table_takes_the_longest_match() {
    for (grammar, cases) in lexers().take(seeds(200).count()) {
        let Loaded { runtime, tables, .. } = load(&model(&grammar)).unwrap();
        for (text, wanted) in cases {
            let named = lexemes(runtime, &text).map_while(|(terminal, span)| {
                Some((tables.terminals.get(usize::from(terminal.0))?.name.to_string(), span))
            });
            assert_eq!(named.collect::<Vec<_>>(), wanted, "{text:?} in {grammar}");
        }
    }
}

/// Such classes have so many ranges that the table stores them in pages.
#[test]
fn every_character_is_in_its_unicode_class() {
    let classes = [r"\p{Lu}", r"[\p{L}--\p{Lu}]", r"\p{N}", r"[^\p{L}\p{N}]"];
    let tokens =
        classes.iter().enumerate().map(|(id, class)| format!("token T{id} = r\"{class}\";"));
    let grammar = format!("struct G; {} pub s = T0 | T1 | T2 | T3;", String::from_iter(tokens));
    let Loaded { runtime, tables, .. } = load(&model(&grammar)).unwrap();
    assert!(!tables.lexer.pages.0.is_empty());

    let text = String::from_iter('\0'..'\u{10800}');
    let mut wanted = vec![None; text.len()];
    for (id, class) in classes.iter().enumerate() {
        for run in Regex::new(&format!("{class}+")).unwrap().find_iter(&text) {
            wanted[run.range()].fill(Some(id));
        }
    }
    let mut found = lexemes(runtime, &text);
    for (offset, character) in text.char_indices() {
        let name = &tables.terminal(found.next().unwrap().0).to_string()[1..];
        assert_eq!(name.parse().ok(), wanted[offset], "{character:?}");
    }
}

#[test]
fn the_emitted_code_takes_the_longest_match() {
    let mut program = String::new();
    for (grammar, cases) in lexers().take(seeds(50).count()) {
        let texts = |(text, tokens): Case| {
            let is_whole = tokens.last().is_some_and(|last| last.1.end == text.len());
            let pieces: Vec<&str> = tokens.iter().map(|token| &text[token.1.clone()]).collect();
            format!(
                "({text:?}, {}),",
                if is_whole { format!("Some(vec!{pieces:?})") } else { "None".to_string() }
            )
        };
        let cases: String = cases.into_iter().map(texts).collect();
        let check = "assert_eq!(G.all().parse(text).ok(), wanted); assert!(wanted.is_none() || G.all().recover(text).0 == wanted);";
        writeln!(program, "{{ foretoken::grammar! {{ {grammar} }} for (text, wanted) in [{cases}] {{ {check} }} }}").unwrap();
    }
    run_program("random_lexers", "", &program);
}
