//! One race: check that the contenders agree, time them, print the table.

use std::time::Duration;

use crate::contender::{Contender, FORETOKEN};
use crate::input::{Input, total_bytes};
use crate::options::Options;
use crate::report::{self, Standing};
use crate::{Result, heap, timing};

const BUDGET: Duration = Duration::from_secs(4);

/// Races Foretoken against its peers.
pub fn run<'input, T: PartialEq>(
    title: &str,
    inputs: &'input [Input],
    mut contenders: Vec<Contender<'input, T>>,
    options: &Options,
) -> Result<()> {
    contenders.retain(|contender| options.wants_contender(contender.name));
    if !contenders.is_empty() {
        report::print_against_peers(title, inputs, &measure(inputs, &contenders)?);
    }
    Ok(())
}

/// Races Foretoken against itself. The first contender is the base of the ratios.
pub fn run_against_base<'input, T: PartialEq>(
    title: &str,
    inputs: &'input [Input],
    mut contenders: Vec<Contender<'input, T>>,
    options: &Options,
) -> Result<()> {
    let wants_all = options.wants_contender(FORETOKEN);
    contenders.retain(|contender| options.wants_contender(contender.name) || wants_all);
    if !contenders.is_empty() {
        report::print_against_base(title, inputs, &measure(inputs, &contenders)?);
    }
    Ok(())
}

fn measure<'input, T: PartialEq>(
    inputs: &'input [Input],
    contenders: &[Contender<'input, T>],
) -> Result<Vec<Standing>> {
    check_agreement(inputs, contenders)?;
    let passes: Vec<_> = contenders.iter().map(|contender| || contender.pass(inputs)).collect();
    let medians = timing::interleaved_medians(&passes, BUDGET);
    let standings = contenders.iter().zip(medians).map(|(contender, median)| Standing {
        name: contender.name,
        is_ceiling: contender.is_ceiling,
        speed: total_bytes(contender.inputs(inputs)) as f64 / 1e6 / median.as_secs_f64(),
        allocations: heap::measure(|| contender.pass(inputs)).allocations,
    });
    Ok(standings.collect())
}

fn check_agreement<'input, T: PartialEq>(
    inputs: &'input [Input],
    contenders: &[Contender<'input, T>],
) -> Result<()> {
    let [first, others @ ..] = contenders else {
        return Ok(());
    };
    for (index, Input { name, .. }) in inputs.iter().enumerate() {
        let result_of = |contender: &Contender<'input, T>| {
            contender
                .parse(&contender.inputs(inputs)[index].text)
                .map_err(|error| format!("{} refuses {name}: {error}", contender.name))
        };
        let expected = result_of(first)?;
        for other in others {
            if result_of(other)? != expected {
                return Err(format!("{} and {} disagree on {name}", first.name, other.name));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(text: &str) -> [Input; 1] {
        [Input { name: "sample".into(), text: text.into() }]
    }

    #[test]
    fn a_different_result_stops_the_race() {
        let inputs = sample("é");
        let contenders = [
            Contender::new("bytes", |text| Ok(text.len())),
            Contender::with_view("chars", |text| Ok(text.chars()), Iterator::count),
        ];
        assert_eq!(
            check_agreement(&inputs, &contenders).unwrap_err(),
            "bytes and chars disagree on sample"
        );
    }

    #[test]
    fn a_contender_is_checked_on_its_own_inputs() {
        let inputs = sample("ab");
        let as_long = sample("é");
        let longer = sample("éé");
        let length = |name| Contender::new(name, |text| Ok(text.len()));
        let check =
            |texts| check_agreement(&inputs, &[length("base"), length("own").reading(texts)]);
        assert!(check(&as_long).is_ok() && check(&longer).is_err());
    }
}
