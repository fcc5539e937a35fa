//! `parse_reader` against `parse_each`, on 1 GB of records.

use std::hint::black_box;
use std::io::{self, Read};
use std::process::ExitCode;
use std::time::Duration;

use foretoken::Error;
use harness::options::Options;
use harness::random::Random;
use harness::{Result, heap, message, timing};

/// The stream is a block of this size over and over, so that to make it costs only a copy, as a read does.
const BLOCK_BYTES: usize = 8_000_000;
const BLOCKS: usize = 125;

foretoken::grammar! {
    struct Records;
    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt])*""#;

    /// The bytes of a JSON value's strings and numbers. So cheap a value shows the stream's cost in full.
    pub weight: usize =
        | text:(NUMBER | STRING | "null" | "true" | "false") => { text.len() }
        | "[" all:weight* % "," "]"                          => { all.iter().sum() }
        | "{" all:(_:STRING ":" weight)* % "," "}"           => { all.iter().sum() };
}

fn main() -> ExitCode {
    harness::main(&[("records", race)])
}

fn race(_: &Options) -> Result<()> {
    let block = block();
    let text = block.repeat(BLOCKS);
    let whole = || total(Records.weight().parse_each(&text));
    let streamed = || {
        total(Records.weight().parse_reader(Repeated {
            block: block.as_bytes(),
            rest: &[],
            times: BLOCKS,
        }))
    };
    let mut read = Ok(0);
    let peak = heap::measure(|| read = streamed()).peak_bytes;
    if read? != whole()? {
        return Err("parse_reader and parse_each disagree".into());
    }
    let jobs: [&dyn Fn(); 2] = [&|| drop(black_box(whole())), &|| drop(black_box(streamed()))];
    let times = timing::interleaved_medians(&jobs, Duration::ZERO);
    let [each, reader] = [0, 1].map(|job| text.len() as f64 / 1e6 / times[job].as_secs_f64());
    println!("JSON records, {} MB", text.len() / 1_000_000);
    println!("  parse_each   {each:>6.0} MB/s");
    println!(
        "  parse_reader {reader:>6.0} MB/s  {:.2}×, with a peak heap of {} KiB",
        reader / each,
        peak >> 10
    );
    Ok(())
}

fn total(weights: impl Iterator<Item = std::result::Result<usize, Error>>) -> Result<usize> {
    weights.map(|weight| weight.map_err(message)).sum()
}

fn block() -> String {
    let mut random = Random::new(7);
    let mut block = String::new();
    while block.len() < BLOCK_BYTES {
        let city = random.pick(&["Oslo", "São Paulo", "Zürich", "New York", "Cape Town"]);
        let readings: Vec<String> = (0..random.below(8))
            .map(|_| format!("{}.{}", random.below(90), random.below(100)))
            .collect();
        let id = random.below(1 << 40);
        let is_open = random.one_in(2);
        block += &format!(
            r#"{{"id": {id}, "place": {{"city": "{city}", "open": {is_open}}}, "readings": [{}]}}"#,
            readings.join(", ")
        );
        block.push('\n');
    }
    block
}

struct Repeated<'a> {
    block: &'a [u8],
    rest: &'a [u8],
    times: usize,
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.times > 0 {
            (self.rest, self.times) = (self.block, self.times - 1);
        }
        self.rest.read(buffer)
    }
}
