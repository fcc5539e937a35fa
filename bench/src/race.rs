//! One race: check that the contenders agree, time them, print the table.

use std::hint::black_box;
use std::time::Duration;

use crate::input::Input;
use crate::options::Options;
use crate::report::{self, Standing};
use crate::{Result, heap, timing};

pub const FORETOKEN: &str = "foretoken";

const BUDGET: Duration = Duration::from_secs(4);

pub struct Contender<'input, T> {
    pub name: &'static str,
    pub parse: fn(&'input str) -> Result<T>,
}

impl<'input, T> Contender<'input, T> {
    pub fn new(name: &'static str, parse: fn(&'input str) -> Result<T>) -> Self {
        Self { name, parse }
    }

    fn result_for(&self, input: &'input Input) -> Result<T> {
        (self.parse)(&input.text)
            .map_err(|error| format!("{} refuses {}: {error}", self.name, input.name))
    }

    /// The timed work. Dropping each result is part of it, as it is in a real program.
    fn pass(&self, inputs: &'input [Input]) {
        for input in inputs {
            drop(black_box((self.parse)(black_box(&input.text))));
        }
    }
}

pub fn run<'input, T: PartialEq>(
    title: &str,
    inputs: &'input [Input],
    mut contenders: Vec<Contender<'input, T>>,
    options: &Options,
) -> Result<()> {
    contenders.retain(|contender| options.wants_contender(contender.name));
    if contenders.is_empty() {
        return Ok(());
    }
    check_agreement(inputs, &contenders)?;

    let passes: Vec<_> = contenders.iter().map(|contender| || contender.pass(inputs)).collect();
    let medians = timing::interleaved_medians(&passes, BUDGET);
    let standings: Vec<_> = contenders
        .iter()
        .zip(medians)
        .map(|(contender, median)| Standing {
            name: contender.name,
            median,
            allocations: heap::measure(|| contender.pass(inputs)).allocations,
        })
        .collect();
    report::print(title, inputs, &standings);
    Ok(())
}

fn check_agreement<'input, T: PartialEq>(
    inputs: &'input [Input],
    contenders: &[Contender<'input, T>],
) -> Result<()> {
    let [first, others @ ..] = contenders else {
        return Ok(());
    };
    for input in inputs {
        let expected = first.result_for(input)?;
        for other in others {
            if other.result_for(input)? != expected {
                return Err(format!(
                    "{} and {} disagree on {}",
                    first.name, other.name, input.name
                ));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_different_result_stops_the_race() {
        let inputs = [Input { name: "sample".into(), text: "é".into() }];
        let contenders = [
            Contender::new("bytes", |text| Ok(text.len())),
            Contender::new("chars", |text| Ok(text.chars().count())),
        ];
        assert_eq!(
            check_agreement(&inputs, &contenders).unwrap_err(),
            "bytes and chars disagree on sample"
        );
    }
}
