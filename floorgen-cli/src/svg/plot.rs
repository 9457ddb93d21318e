//! Draws a function of one input, with the error of its code beneath it.
//!
//! The picture is made of samples, so it decides nothing. The bound that it prints is the proved one.

use floorgen_core::codegen::Solution;
use floorgen_core::frontend::machine::Program;
use floorgen_core::{BigInt, InputRange, Result};

use super::{BLUE, Canvas, GREEN, GREY, LINE_HEIGHT, MARGIN, RED, WIDTH};

/// The most inputs that are drawn: about one for each pixel across.
const MAX_SAMPLES: u32 = 360;

/// The places that a sample may have between its own step and the next.
const PLACES: u32 = 61;

/// With no more inputs than this, the dots are large.
const MAX_DOTS: usize = 64;

/// A number with more digits is written with an exponent.
const MAX_DIGITS: usize = 12;

const FORMULA_HEIGHT: i64 = 160;
const ERROR_HEIGHT: i64 = 64;

/// The room between a frame and what it holds.
const PADDING: i64 = 6;

/// One input, with each exact result and the error of each.
struct Sample {
    n: BigInt,
    values: Vec<BigInt>,
    errors: Vec<BigInt>,
}

/// A map from integers to pixels.
struct Axis<'a> {
    ends: [&'a BigInt; 2],
    pixels: [i64; 2],
}

impl Axis<'_> {
    fn pixel(&self, value: &BigInt) -> i64 {
        let ([first, last], [start, end]) = (self.ends, self.pixels);
        let along = ((value - first) * (end - start)).checked_div(&(last - first));
        start + along.and_then(|along| i64::try_from(along).ok()).unwrap_or((end - start) / 2)
    }
}

fn short(number: &BigInt) -> String {
    let digits = number.magnitude().to_string();
    if digits.len() <= MAX_DIGITS {
        return number.to_string();
    }
    let sign = if *number < BigInt::ZERO { "-" } else { "" };
    format!("≈{sign}{}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1)
}

fn samples(solution: &Solution, program: &Program) -> Result<Vec<Sample>> {
    let (first, width) =
        (solution.range().first(), solution.range().last() - solution.range().first());
    let steps = u32::try_from(&width).unwrap_or(MAX_SAMPLES).min(MAX_SAMPLES);
    let mut found = Vec::new();
    for step in 0..=steps {
        // Even steps could fall in time with a pattern, and draw `n % 10` as a flat line.
        let place = if step < steps { step * step % PLACES } else { 0 };
        let n = first + &width * (step * PLACES + place) / (steps.max(1) * PLACES);
        let values = solution.exact_results(std::slice::from_ref(&n))?;
        let results = program.run(&n).results;
        // The further results say that a value does not fit its type, so that the function gives `None`.
        if results[values.len()..].iter().all(|misfit| *misfit == BigInt::ZERO) {
            let errors = results.iter().zip(&values).map(|(got, exact)| got - exact).collect();
            found.push(Sample { n, values, errors });
        }
    }
    Ok(found)
}

fn dots(points: impl Iterator<Item = (i64, i64)>, size: u8, colour: &str) -> String {
    let path: Vec<_> = points.map(|(x, y)| format!("M{x},{y}h0")).collect();
    format!(
        r#"<path d="{}" stroke="{colour}" stroke-width="{size}" stroke-linecap="round"/>"#,
        path.concat()
    )
}

impl Canvas {
    /// Adds a frame between the labels of its ends, and gives the axis that runs up it.
    fn frame<'a>(&mut self, height: i64, ends: [&'a BigInt; 2]) -> Axis<'a> {
        let (top, width) = (self.bottom + PADDING, WIDTH - 2 * MARGIN);
        self.parts.push(format!(r##"<rect x="{MARGIN}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#bbb"/>"##));
        self.bottom = top + height;
        Axis { ends, pixels: [self.bottom - PADDING, top + PADDING] }
    }
}

/// The picture of `program`, which is the code of `solution` in some language. `allowed` is the tolerance.
///
/// # Errors
/// If a value of the formula is undecided.
pub fn plot(
    solution: &Solution,
    program: &Program,
    formula: &str,
    allowed: &InputRange,
) -> Result<String> {
    let (samples, range) = (samples(solution, program)?, solution.range());
    let name = solution.inputs().next().map_or("n", |(name, ..)| name);
    let across = Axis {
        ends: [range.first(), range.last()],
        pixels: [MARGIN + PADDING, WIDTH - MARGIN - PADDING],
    };
    let mut canvas = Canvas::default();
    canvas.title(formula);

    let values = samples.iter().flat_map(|sample| &sample.values);
    let ends = [values.clone().min(), values.max()].map(|end| end.unwrap_or(range.first()));
    let is_sampled = range.last() - range.first() > MAX_SAMPLES.into();
    let drawn = if is_sampled { "samples of the exact value" } else { "exact value" };
    canvas.line(BLUE, &format!("{drawn}, from {} to {}", short(ends[0]), short(ends[1])));
    let up = canvas.frame(FORMULA_HEIGHT, ends);
    let is_sparse = samples.len() <= MAX_DOTS;
    let results = samples.first().map_or(0, |sample| sample.values.len());
    for (place, colour) in (0..results).zip([BLUE, GREEN, GREY].into_iter().cycle()) {
        let points =
            samples.iter().map(|sample| (across.pixel(&sample.n), up.pixel(&sample.values[place])));
        // Lines between the samples would show values that a fast pattern such as `n % 10` does not have.
        canvas.parts.push(dots(points, if is_sparse { 6 } else { 2 }, colour));
    }
    canvas.line(GREY, &format!("{name} = {}", short(range.first())));
    canvas.text(
        (WIDTH - MARGIN, canvas.bottom),
        &format!(r#"text-anchor="end" fill="{GREY}""#),
        &short(range.last()),
    );

    canvas.bottom += LINE_HEIGHT / 2;
    let proved = solution.error_range();
    let is_exact = proved.first() == proved.last();
    canvas.line(
        RED,
        &if is_exact {
            "error: proved 0 at every input".to_owned()
        } else {
            format!("error: proved within {proved} at every input")
        },
    );
    let reach = allowed.last().max(&-allowed.first()).clone();
    let reach = [-&reach - 1u8, reach + 1u8];
    let up = canvas.frame(ERROR_HEIGHT, reach.each_ref());
    let [low, high] = [allowed.first(), allowed.last()].map(|end| up.pixel(end));
    canvas.parts.push(format!(
        r#"<rect x="{MARGIN}" y="{}" width="{}" height="{}" fill="{GREEN}" fill-opacity="0.18"/>"#,
        high - 3,
        WIDTH - 2 * MARGIN,
        low - high + 6
    ));
    let errors = samples.iter().flat_map(|sample| {
        sample.errors.iter().map(|error| (across.pixel(&sample.n), up.pixel(error)))
    });
    canvas.parts.push(dots(errors, if is_sparse { 4 } else { 2 }, RED));
    if allowed.first() != allowed.last() {
        canvas.line(GREEN, &format!("band: the allowed error, {allowed}"));
    }
    if is_sampled {
        canvas.line(GREY, &format!("{} of the inputs are drawn", MAX_SAMPLES + 1));
    }
    Ok(canvas.finish())
}
