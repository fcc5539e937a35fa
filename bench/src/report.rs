//! The table that a race prints.

use std::time::Duration;

use crate::input::Input;
use crate::race::FORETOKEN;

pub struct Standing {
    pub name: &'static str,
    /// For one pass over all the inputs, as `allocations` is.
    pub median: Duration,
    pub allocations: usize,
}

pub fn print(title: &str, inputs: &[Input], standings: &[Standing]) {
    let bytes: usize = inputs.iter().map(|input| input.text.len()).sum();
    let ours = standings.iter().find(|standing| standing.name == FORETOKEN);
    let ratio_to = |peer: &Standing| {
        ours.map(|ours| format!("{:.2}x", peer.median.div_duration_f64(ours.median)))
    };

    match inputs.len() {
        1 => println!("{title}: {bytes} bytes"),
        count => println!("{title}: {count} inputs, {bytes} bytes"),
    }
    println!("  {:<12} {:>8} {:>12} {:>13}", "", "MB/s", "allocations", "foretoken is");
    for standing in standings {
        println!(
            "  {:<12} {:>8.1} {:>12} {:>13}",
            standing.name,
            bytes as f64 / 1e6 / standing.median.as_secs_f64(),
            standing.allocations,
            ratio_to(standing).as_deref().unwrap_or("-"),
        );
    }

    let peers = standings.iter().filter(|standing| standing.name != FORETOKEN);
    if let Some(fastest) = peers.min_by_key(|peer| peer.median)
        && let Some(ratio) = ratio_to(fastest)
    {
        println!("  foretoken is {ratio} the fastest peer, {}", fastest.name);
    }
    println!();
}
