//! The tables that races print.

use crate::contender::FORETOKEN;
use crate::input::{Input, total_bytes};

pub struct Standing {
    pub name: &'static str,
    pub is_ceiling: bool,
    /// In MB/s, over the median pass.
    pub speed: f64,
    /// For one pass over all the inputs.
    pub allocations: usize,
}

pub fn print_against_peers(title: &str, inputs: &[Input], standings: &[Standing]) {
    let ours = standings.iter().find(|standing| standing.name == FORETOKEN);
    print_heading(title, inputs, "foretoken is");
    for standing in standings {
        let ratio = ours.map_or("-".into(), |ours| format!("{:.2}x", ours.speed / standing.speed));
        print_row(standing, &ratio);
    }
    if let (Some(ours), Some(peer)) = (ours, fastest_peer(standings)) {
        println!("  foretoken is {:.2}x the fastest peer, {}", ours.speed / peer.speed, peer.name);
    }
    println!();
}

pub fn print_against_base(title: &str, inputs: &[Input], standings: &[Standing]) {
    let base = &standings[0];
    print_heading(title, inputs, &format!("speed (time) against {}", base.name));
    for standing in standings {
        let ratio = standing.speed / base.speed;
        print_row(standing, &format!("{ratio:.2}x ({:.2}x)", ratio.recip()));
    }
    println!();
}

fn fastest_peer(standings: &[Standing]) -> Option<&Standing> {
    standings
        .iter()
        .filter(|standing| standing.name != FORETOKEN && !standing.is_ceiling)
        .max_by(|one, other| one.speed.total_cmp(&other.speed))
}

fn print_heading(title: &str, inputs: &[Input], ratio: &str) {
    let bytes = total_bytes(inputs);
    match inputs.len() {
        1 => println!("{title}: {bytes} bytes"),
        count => println!("{title}: {count} inputs, {bytes} bytes"),
    }
    println!("  {:<20} {:>8} {:>12}  {ratio}", "", "MB/s", "allocations");
}

fn print_row(standing: &Standing, ratio: &str) {
    let Standing { name, is_ceiling, speed, allocations } = *standing;
    let note = if is_ceiling { " (the ceiling, not a peer)" } else { "" };
    println!("  {name:<20} {speed:>8.1} {allocations:>12}  {ratio}{note}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ceiling_is_not_the_fastest_peer() {
        let standings = [
            (FORETOKEN, false, 3.0),
            ("slow", false, 1.0),
            ("fast", false, 2.0),
            ("top", true, 4.0),
        ]
        .map(|(name, is_ceiling, speed)| Standing {
            name,
            is_ceiling,
            speed,
            allocations: 0,
        });
        assert_eq!(fastest_peer(&standings).unwrap().name, "fast");
    }
}
