//! Times jobs in turns, so that a machine whose speed drifts slows them all alike.

use std::time::{Duration, Instant};

use crate::random::Random;

/// A job repeats for this long in its turn. Its first pass inherits the caches and the free lists
/// of another job; the later ones outvote it.
const TURN: Duration = Duration::from_millis(30);

const MIN_ROUNDS: usize = 5;

/// The typical time of each job, after rounds of turns that last about `budget` in all.
///
/// Each is compared with the first job within a round. A machine that is slow for half of the run
/// could otherwise give one job a median from its slow half, and another one from its fast half.
pub fn interleaved_medians(jobs: &[impl Fn()], budget: Duration) -> Vec<Duration> {
    let mut rounds: Vec<Vec<f64>> = Vec::new();
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    let mut random = Random::new(1);
    let start = Instant::now();
    while rounds.len() < MIN_ROUNDS || start.elapsed() < budget {
        // No job may always follow the same other.
        random.shuffle(&mut order);
        let mut seconds = vec![0.0; jobs.len()];
        for &job in &order {
            seconds[job] = take_turn(&jobs[job]);
        }
        rounds.push(seconds);
    }
    typical_times(&rounds).into_iter().map(Duration::from_secs_f64).collect()
}

fn typical_times(rounds: &[Vec<f64>]) -> Vec<f64> {
    let first = median(rounds.iter().map(|round| round[0]).collect());
    let ratio = |job: usize| median(rounds.iter().map(|round| round[job] / round[0]).collect());
    (0..rounds[0].len()).map(|job| first * ratio(job)).collect()
}

/// The median seconds of a pass.
fn take_turn(job: impl Fn()) -> f64 {
    let turn = Instant::now();
    let mut passes = Vec::new();
    while turn.elapsed() < TURN {
        let pass = Instant::now();
        job();
        passes.push(pass.elapsed().as_secs_f64());
    }
    median(passes)
}

/// Of two in the middle, it takes the lesser, as a turn's first pass is its slowest.
fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[(samples.len() - 1) / 2]
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_change_of_speed_within_one_round_leaves_the_ratio() {
        let rounds = [[1.0, 1.5], [1.0, 1.5], [2.0, 1.5], [2.0, 3.0], [2.0, 3.0]].map(Vec::from);
        assert_eq!(super::typical_times(&rounds), [2.0, 3.0]);
    }
}
