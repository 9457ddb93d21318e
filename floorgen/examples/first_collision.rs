//! Finds when two bodies on crossing orbits first collide.
//!
//! Body `i` passes the crossing at the times `phase_i + j * period_i`. They collide when two
//! passages are less than a tolerance apart: a lattice point in a band.

use std::ops::Bound::Excluded;

use floorgen::lattice::{Hit, first_in_band};
use floorgen::{Real, Result};

struct Body {
    period: Real,
    /// The time of the first passage. It is less than the period.
    phase: Real,
}

/// Kepler's third law makes the second period irrational.
fn bodies() -> Result<[Body; 2]> {
    Ok([
        Body { period: "365.25".parse()?, phase: "100".parse()? },
        Body { period: "365.25 * 1.52^(3/2)".parse()?, phase: "250".parse()? },
    ])
}

/// The first body's passage as the column, and the second's as the row.
fn first_collision([first, second]: &[Body; 2], tolerance: &Real) -> Result<Option<Hit>> {
    let in_periods = |time: Real| time.checked_div(&second.period);
    let lead = &first.phase - &second.phase;
    let band = (Excluded(in_periods(&lead - tolerance)?), Excluded(in_periods(lead + tolerance)?));
    first_in_band(&in_periods(first.period.clone())?, band, 0)
}

fn main() -> Result<()> {
    let bodies = bodies()?;
    println!(
        "{:>15} {:>24} {:>24}",
        "tolerance, days", "orbits to the collision", "estimate q / (2 delta)"
    );
    for text in ["1", "1e-3", "1e-9", "1e-18"] {
        let tolerance: Real = text.parse()?;
        // The thesis measures q and delta in the same unit, which cancels.
        let estimate = bodies[1].period.checked_div(&(Real::from(2) * &tolerance))?.floor()?;
        let orbits = first_collision(&bodies, &tolerance)?
            .map_or("never".to_owned(), |hit| hit.column.to_string());
        println!("{text:>15} {orbits:>24} {estimate:>24}");
    }
    Ok(())
}

#[test]
fn a_simulation_finds_the_same_orbit() -> Result<()> {
    let (bodies, tolerance) = (bodies()?, Real::from(1));
    let passage = |body: &Body, count: u32| Real::from(count) * &body.period + &body.phase;
    let mut counts = [0, 0];
    loop {
        let gap = passage(&bodies[0], counts[0]) - passage(&bodies[1], counts[1]);
        if (&gap * &gap).compare(&tolerance)?.is_lt() {
            break;
        }
        counts[usize::from(gap.sign()?.is_gt())] += 1;
    }
    let hit = first_collision(&bodies, &tolerance)?.map(|hit| [hit.column, hit.row]);
    assert_eq!(hit, Some(counts.map(Into::into)));
    Ok(())
}
