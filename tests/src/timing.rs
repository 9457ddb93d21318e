//! Timing for the benchmarks. No test depends on a time.

use std::time::{Duration, Instant};

/// The least seconds that each task takes. The tasks take turns, so that a change in the
/// machine's speed reaches them all alike.
pub fn fastest(rounds: usize, tasks: &mut [impl FnMut()]) -> Vec<f64> {
    let time = |task: &mut dyn FnMut(), repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| task());
        start.elapsed()
    };
    let enough = |task: &mut dyn FnMut()| {
        (0..20)
            .map(|power| 1 << power)
            .find(|repeats| time(task, *repeats) > Duration::from_micros(40))
    };
    let repeats: Vec<u32> = tasks.iter_mut().map(|task| enough(task).unwrap_or(1)).collect();
    let mut best = vec![f64::INFINITY; tasks.len()];
    for _ in 0..rounds {
        for ((task, repeats), best) in tasks.iter_mut().zip(&repeats).zip(&mut best) {
            *best = best.min(time(task, *repeats).as_secs_f64() / f64::from(*repeats));
        }
    }
    best
}

pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}
