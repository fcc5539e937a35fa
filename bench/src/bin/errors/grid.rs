//! Every method on three grammars, with short and long texts, valid and broken.

use std::hint::black_box;
use std::ops::Range;
use std::time::Duration as Time;

use harness::contender::FORETOKEN;
use harness::input::json_document;
use harness::options::Options;
use harness::random::Random;
use harness::{Result, timing};

use crate::duration::{self, Duration};
use crate::json::Json;
use crate::lua::Lua;
use crate::slips;

const BUDGET: Time = Time::from_millis(800);
/// How many broken texts are made of a valid one.
const BROKEN: u64 = 8;

type Method = (&'static str, fn(&str));

/// The methods of an entry rule. `$input` turns a text into what the grammar reads.
macro_rules! methods {
    ($grammar:ident . $entry:ident, $input:expr) => {
        [
            ("parse", |text| drop(black_box($grammar.$entry().parse($input(text))))),
            ("parse_prefix", |text| drop(black_box($grammar.$entry().parse_prefix($input(text))))),
            ("feed", |text| {
                let mut grammar = $grammar;
                let mut feed = grammar.$entry().feed();
                feed.push(text.as_bytes());
                feed.finish();
                black_box(feed.next_sentence());
            }),
            ("validate", |text| drop(black_box($grammar.$entry().validate($input(text))))),
            ("recover", |text| drop(black_box($grammar.$entry().recover($input(text))))),
            ("tree", |text| drop(black_box($grammar.$entry().tree($input(text))))),
            ("complete", |text| drop(black_box($grammar.$entry().complete($input(text))))),
        ]
    };
}

/// A grammar, with a short and a long text of it.
struct Subject {
    name: &'static str,
    methods: [Method; 7],
    texts: [String; 2],
    tokens: fn(&str) -> Vec<Range<usize>>,
    is_valid: fn(&str) -> bool,
}

pub fn run(options: &Options) -> Result<()> {
    if options.wants_contender(FORETOKEN) {
        subjects()?.iter().for_each(print_grid);
    }
    Ok(())
}

fn subjects() -> Result<[Subject; 3]> {
    let mut random = Random::new(3);
    let durations = |count, random: &mut _| (0..count).map(|_| duration::valid(random)).collect();
    Ok([
        Subject {
            name: "durations",
            methods: methods!(Duration.seconds, std::convert::identity),
            texts: [durations(1, &mut random), durations(20_000, &mut random)],
            tokens: |text| {
                Duration.seconds().tree(text).tokens().map(|token| token.span()).collect()
            },
            is_valid: |text| Duration.seconds().validate(text).is_ok(),
        },
        Subject {
            name: "json",
            methods: methods!(Json.value, std::convert::identity),
            texts: [
                r#"{"id": 4711, "tags": ["new", "sale"], "price": 12.5, "stock": null}"#.into(),
                json_document("twitter")?.text,
            ],
            tokens: |text| {
                let tree = Json.value().tree(text);
                tree.tokens().filter(|token| !token.is_trivia()).map(|token| token.span()).collect()
            },
            is_valid: |text| Json.value().validate(text).is_ok(),
        },
        Subject {
            name: "lua",
            methods: methods!(Lua.chunk, str::as_bytes),
            texts: [
                "for i = 1, #rows do\n  print(rows[i].name .. ': ' .. i)\nend\n".into(),
                slips::long_lua()?,
            ],
            tokens: slips::lua_tokens,
            is_valid: slips::is_lua,
        },
    ])
}

fn print_grid(subject: &Subject) {
    let [short, long] = &subject.texts;
    let columns =
        [vec![short.clone()], broken(subject, short), vec![long.clone()], broken(subject, long)];
    println!("{}: µs for one text, of {} or {} bytes", subject.name, short.len(), long.len());
    println!("  {:<14}{:>10}{:>10}{:>10}{:>10}", "", "short", "broken", "long", "broken");
    for (name, method) in subject.methods {
        let jobs = columns.each_ref().map(|texts| {
            // A single call on a short text is quicker than the clock.
            let calls = texts.len().max(20_000 / texts[0].len());
            (calls, move || texts.iter().cycle().take(calls).for_each(|text| method(text)))
        });
        let times = timing::interleaved_medians(&jobs.each_ref().map(|(_, job)| job), BUDGET);
        print!("  {name:<14}");
        for ((calls, _), time) in jobs.iter().zip(times) {
            let microseconds = time.as_secs_f64() * 1e6 / *calls as f64;
            print!("{microseconds:>10.*}", if microseconds < 100.0 { 2 } else { 0 });
        }
        println!();
    }
    println!();
}

fn broken(subject: &Subject, text: &str) -> Vec<String> {
    let tokens = (subject.tokens)(text);
    let with_slip =
        |seed| slips::with_slips(text, &tokens, 1, &mut Random::new(seed), subject.is_valid);
    (0..BROKEN).map(with_slip).collect()
}
