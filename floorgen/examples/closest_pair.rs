//! Keeps the closest pair of points that move on polynomial paths, with exact event times.
//!
//! For each other pair, one event is scheduled: the next time at which it is as close as the
//! closest. Nothing can change between events.

use floorgen::algebraic::{Algebraic, EventQueue, Polynomial};
use floorgen::{BigRational, Real, Result};

/// The coefficients of `x(t)` and `y(t)`, the constant first.
const PATHS: [[[i32; 3]; 2]; 5] = [
    [[0, 3, 0], [0, 0, 0]],
    [[2, -1, 0], [1, 2, 0]],
    [[12, -2, 0], [-9, 0, 1]],
    [[30, -9, 1], [20, -4, 0]],
    [[-20, 0, 1], [3, 1, 0]],
];

/// Two points, and the square of their distance.
type Pair = ([usize; 2], Polynomial);

fn pairs() -> Vec<Pair> {
    let squared_distance = |a: usize, b: usize| {
        let [dx, dy] =
            [0, 1].map(|axis| &Polynomial::new(PATHS[a][axis]) - &Polynomial::new(PATHS[b][axis]));
        &(&dx * &dx) + &(&dy * &dy)
    };
    (0..PATHS.len()).flat_map(|b| (0..b).map(move |a| ([a, b], squared_distance(a, b)))).collect()
}

fn value_at(polynomial: &Polynomial, time: &Real) -> Real {
    polynomial.coefficients().iter().rev().fold(0.into(), |value, c| value * time + Real::from(c))
}

/// The first derivative that is not zero at `time` gives the sign just after it.
fn is_negative_just_after(polynomial: &Polynomial, time: &Real) -> Result<bool> {
    let sign = value_at(polynomial, time).sign()?;
    if sign.is_eq() && !polynomial.coefficients().is_empty() {
        return is_negative_just_after(&polynomial.derivative(), time);
    }
    Ok(sign.is_lt())
}

/// Each time at which the closest pair changes, and the new pair.
fn history(pairs: &[Pair]) -> Result<Vec<(Algebraic, [usize; 2])>> {
    let mut queue = EventQueue::new(BigRational::from_integer(0.into()));
    let (mut changes, mut closest) = (Vec::<(Algebraic, [usize; 2])>::new(), &pairs[0]);
    loop {
        let now = Real::from(queue.now().clone());
        for pair in pairs {
            if is_negative_just_after(&(&pair.1 - &closest.1), &now)? {
                closest = pair;
            }
        }
        if changes.last().is_none_or(|(_, last)| *last != closest.0) {
            changes.push((queue.now().clone(), closest.0));
        }
        let events: Vec<_> =
            pairs.iter().filter_map(|pair| queue.schedule(&(&pair.1 - &closest.1), ())).collect();
        if queue.pop().is_none() {
            return Ok(changes);
        }
        for event in events {
            queue.deschedule(event);
        }
    }
}

fn main() -> Result<()> {
    for (time, [a, b]) in history(&pairs())? {
        let millis = (Real::from(time) * Real::from(1000)).floor()?;
        println!("from t = {}.{:03}: points {a} and {b}", &millis / 1000, &millis % 1000);
    }
    Ok(())
}

#[test]
fn the_history_agrees_with_measuring_every_pair() -> Result<()> {
    let (pairs, mut times) = (pairs(), 0..200);
    let history = history(&pairs)?;
    assert!(history.len() > 3);
    assert!(times.all(|step| {
        let time = BigRational::new((10 * step + 1).into(), 101.into());
        let nearest = pairs.iter().min_by_key(|(_, distance)| {
            value_at(distance, &time.clone().into()).as_fraction().cloned()
        });
        let kept = history.iter().rfind(|(start, _)| *start < time.clone().into());
        kept.map(|(_, pair)| pair) == nearest.map(|(pair, _)| pair)
    }));
    Ok(())
}
