//! Foretoken against itself: what ten times the input costs in time and in heap.

mod texts;
mod with_foretoken;

use std::hint::black_box;
use std::time::Duration;

use crate::options::Options;
use crate::race::FORETOKEN;
use crate::{Result, heap, input, timing};
use texts::Sizes;

const BUDGET: Duration = Duration::from_millis(1200);

/// A method of the JSON parser. Running it gives the number of errors that it found.
struct Call {
    name: &'static str,
    run: fn(&str) -> usize,
}

const ON_VALID: &[Call] = &[with_foretoken::PARSE, with_foretoken::VALIDATE, with_foretoken::TREE];

const ON_GARBAGE: &[Call] = &[with_foretoken::RECOVER, with_foretoken::TREE];

pub fn race(options: &Options) -> Result<()> {
    if !options.wants_contender(FORETOKEN) {
        return Ok(());
    }
    let document = input::json_document("twitter")?.text;

    println!("scaling: each figure for the input, then for ten times as much");
    println!(
        "  {:<17} {:>17} {:>7} {:>19} {:>15}",
        "", "ms", "growth", "peak heap bytes", "errors"
    );
    for (kind, text, calls) in [
        ("valid", &document, ON_VALID),
        ("damaged", &texts::damaged(&document), ON_GARBAGE),
        ("noise", &texts::noise(), ON_GARBAGE),
    ] {
        let sizes = Sizes::of(text);
        for call in calls {
            print_row(kind, call, &sizes);
        }
    }
    println!();
    Ok(())
}

fn print_row(kind: &str, call: &Call, sizes: &Sizes) {
    let passes = [&sizes.once, &sizes.tenfold].map(|text| {
        move || {
            black_box((call.run)(black_box(text)));
        }
    });
    let medians = timing::interleaved_medians(&passes, BUDGET);
    let peaks = passes.map(|pass| heap::measure(pass).peak_bytes);
    println!(
        "  {kind:<8} {:<8} {:>8.2} {:>8.2} {:>6.1}x {:>9} {:>9} {:>7} {:>7}",
        call.name,
        medians[0].as_secs_f64() * 1e3,
        medians[1].as_secs_f64() * 1e3,
        medians[1].div_duration_f64(medians[0]),
        peaks[0],
        peaks[1],
        // These show whether the call went on to the end, or merely gave up early.
        (call.run)(&sizes.once),
        (call.run)(&sizes.tenfold),
    );
}
