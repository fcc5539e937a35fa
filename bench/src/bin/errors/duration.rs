//! A duration such as `12d3h45m17s`: about the shortest text that a server refuses.

use harness::contender::{Contender, FORETOKEN};
use harness::input::Input;
use harness::random::Random;

foretoken::grammar! {
    #[contextual]
    pub struct Duration;
    token NUMBER = r"[0-9]+";

    pub seconds: u64 = parts:part+ => { parts.iter().sum() };
    part: u64 = count:NUMBER unit:unit =>? { count.parse::<u32>().map(|count| u64::from(count) * unit) };
    unit: u64 = "d" => { 86_400 } | "h" => { 3600 } | "m" => { 60 } | "s" => { 1 };
}

peg::parser! {
    grammar by_peg() for str {
        pub rule seconds() -> u64 = parts:part()+ { parts.iter().sum() }
        rule part() -> u64 = count:$(['0'..='9']+) unit:unit() {?
            count.parse::<u32>().map(|count| u64::from(count) * unit).or(Err("a smaller number"))
        }
        rule unit() -> u64 = "d" { 86_400 } / "h" { 3600 } / "m" { 60 } / "s" { 1 }
    }
}

/// Each builds its error, which lists what it expected. They must agree on the offset.
pub fn refusers<'input>() -> Vec<Contender<'input, usize>> {
    vec![
        Contender::with_view(
            FORETOKEN,
            |text| Duration.seconds().parse(text).err().ok_or_else(|| "it has no error".into()),
            |error| error.span().start,
        ),
        Contender::with_view(
            "peg",
            |text| by_peg::seconds(text).err().ok_or_else(|| "it has no error".into()),
            |error| error.location.offset,
        ),
    ]
}

pub fn texts(count: usize, generate: fn(&mut Random) -> String) -> Vec<Input> {
    let mut random = Random::new(7);
    (0..count).map(|_| Input::short(generate(&mut random))).collect()
}

pub fn valid(random: &mut Random) -> String {
    ["d", "h", "m", "s"].map(|unit| format!("{}{unit}", random.below(60))).concat()
}

/// Its last unit is unknown, or missing.
pub fn broken(random: &mut Random) -> String {
    let mut text = valid(random);
    text.pop();
    text + random.pick(&["x", "x", "y", ""])
}
