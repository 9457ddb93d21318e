//! Draws a region.
//!
//! A region is a sliver, perhaps 10^-38 wide. It is sheared so that its two tips are level, and
//! then stretched over the picture, all in exact arithmetic. Only the pixels are rounded.

use floorgen_core::region::{Edge, Multiplier, Region, Vertex};
use floorgen_core::{BigInt, BigRational, Formula, InputRange, Real, Result, Rounding};

use super::{BLUE, Canvas, GREEN, GREY, LINE_HEIGHT, LINE_LENGTH, RED, WIDTH};
use crate::solve::smallest_text;

/// The room on each side of the polygon, for the labels of its tips.
const SIDE: i64 = 32;
const PLOT_HEIGHT: i64 = 170;
/// The most multipliers that are drawn, and the most addends of one that are drawn as dots.
const MAX_POINTS: u8 = 32;

/// The map from `(xi, zeta)` to pixels.
struct View {
    left: BigRational,
    width: BigRational,
    /// The slope of the line between the tips.
    shear: BigRational,
    top: BigRational,
    height: BigRational,
    top_pixel: i64,
}

impl View {
    /// `vertices` are those of a polygon, in rising order.
    fn of(vertices: &[Vertex], top_pixel: i64) -> Self {
        let left = &vertices[0];
        let right = &vertices[vertices.len() - 1];
        let width = &right.xi - &left.xi;
        let shear = (&right.zeta - &left.zeta) / &width;
        let mut levels: Vec<BigRational> =
            vertices.iter().map(|vertex| &vertex.zeta - &shear * &vertex.xi).collect();
        levels.sort();
        let top = levels[levels.len() - 1].clone();
        Self { left: left.xi.clone(), width, shear, height: &top - &levels[0], top, top_pixel }
    }

    fn pixel(&self, xi: &BigRational, zeta: &BigRational) -> (i64, i64) {
        let scale = |share: BigRational, length: i64| {
            i64::try_from((share * BigInt::from(length)).round().to_integer()).unwrap_or(0)
        };
        let across = scale((xi - &self.left) / &self.width, WIDTH - 2 * SIDE);
        (
            SIDE + across,
            self.top_pixel
                + scale((&self.top - zeta + &self.shear * xi) / &self.height, PLOT_HEIGHT),
        )
    }

    /// The pixel of a real point, from enclosures much finer than a pixel.
    fn pixel_of_reals(&self, xi: &Real, zeta: &Real) -> Result<(i64, i64)> {
        let bits =
            self.width.denom().bits() + self.height.denom().bits() + self.shear.numer().bits() + 16;
        let bits = u32::try_from(bits).unwrap_or(u32::MAX);
        Ok(self.pixel(&xi.enclosure(bits)?.0, &zeta.enclosure(bits)?.0))
    }
}

/// What `floor` adds to the formula's offset to round as the formula does.
fn rounding_shift(formula: &Formula, range: &InputRange) -> Result<(Real, &'static str)> {
    let is_negative = || {
        (Real::from(range.first()) * formula.slope() + formula.offset())
            .sign()
            .map(std::cmp::Ordering::is_lt)
    };
    Ok(match formula.rounding() {
        Rounding::Round => (BigRational::new(1.into(), 2.into()).into(), "(x, y + 1/2)"),
        Rounding::Ceil => (1.into(), "(x, y + 1)"),
        Rounding::Trunc if is_negative()? => (1.into(), "(x, y + 1)"),
        _ => (0.into(), "(x, y)"),
    })
}

/// Appends the polygon with its vertices' labels, and their coordinates to the legend.
fn outline(view: &View, edges: &[Edge], canvas: &mut Canvas, legend: &mut Vec<(&str, String)>) {
    let corners: Vec<(i64, i64)> =
        edges.iter().map(|edge| view.pixel(&edge.from.xi, &edge.from.zeta)).collect();
    let points: Vec<String> = corners.iter().map(|(x, y)| format!("{x},{y}")).collect();
    canvas.parts.push(format!(
        r#"<polygon points="{}" fill="{BLUE}" fill-opacity="0.12"/>"#,
        points.join(" ")
    ));
    for (edge, (x1, y1)) in edges.iter().zip(&corners) {
        let (x2, y2) = view.pixel(&edge.to.xi, &edge.to.zeta);
        let dashes = if edge.included { "" } else { r#" stroke-dasharray="7 5""# };
        let ends = format!(r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}""#);
        canvas.parts.push(format!(r#"<line {ends} stroke="{BLUE}" stroke-width="2"{dashes}/>"#));
    }
    for (index, (Edge { from, .. }, &(x, y))) in edges.iter().zip(&corners).enumerate() {
        let label = ('A'..='Z').nth(index).map_or_else(|| index.to_string(), String::from);
        let fill = if from.included { BLUE } else { "white" };
        canvas.parts.push(format!(
            r#"<circle cx="{x}" cy="{y}" r="4" fill="{fill}" stroke="{BLUE}" stroke-width="2"/>"#
        ));
        let place = match x {
            SIDE => (x - 18, y + 5),
            _ if x == WIDTH - SIDE => (x + 18, y + 5),
            _ if y < view.top_pixel + PLOT_HEIGHT / 2 => (x, y - 12),
            _ => (x, y + 22),
        };
        canvas.text(
            place,
            &format!(r#"text-anchor="middle" font-weight="bold" fill="{BLUE}""#),
            &label,
        );
        let line = format!("{label}  xi = {}, zeta = {}", from.xi, from.zeta);
        if line.len() <= LINE_LENGTH {
            legend.push((BLUE, line));
        } else {
            legend.extend([
                (BLUE, format!("{label}  xi   = {}", from.xi)),
                (BLUE, format!("   zeta = {}", from.zeta)),
            ]);
        }
    }
}

/// A dot for each addend of a multiplier, or a bar where dots would run together.
fn dyadic_column(view: &View, column: &Multiplier) -> Vec<String> {
    let dyadic = |value: &BigInt| BigRational::new(value.clone(), BigInt::from(1) << column.shift);
    let pixel = |addend: &BigInt| view.pixel(&dyadic(&column.multiplier), &dyadic(addend));
    if &column.addend_max - &column.addend_min >= MAX_POINTS.into() {
        let (x, low) = pixel(&column.addend_min);
        let (_, high) = pixel(&column.addend_max);
        let style = format!(r#"stroke="{GREEN}" stroke-width="8" stroke-linecap="round""#);
        return vec![format!(r#"<path d="M{x},{low} V{high}" {style}/>"#)];
    }
    let addends = (0..MAX_POINTS)
        .map(|step| &column.addend_min + step)
        .filter(|addend| *addend <= column.addend_max);
    addends
        .map(|addend| pixel(&addend))
        .map(|(x, y)| format!(r#"<circle cx="{x}" cy="{y}" r="5" fill="{GREEN}"/>"#))
        .collect()
}

pub fn draw(
    title: &str,
    formula: &Formula,
    range: &InputRange,
    region: &Region,
    edges: &[Edge],
) -> Result<String> {
    let (mut canvas, mut legend) = (Canvas::default(), Vec::new());
    canvas.line("black", "All (xi, zeta) where floor(n * xi + zeta) is");
    canvas.title(title);
    let view = View::of(&region.vertices(), canvas.bottom + 2 * LINE_HEIGHT);
    outline(&view, edges, &mut canvas, &mut legend);

    if let Some(shift) = region.least_shift() {
        let columns: Vec<_> = region.multipliers(shift)?.take(MAX_POINTS.into()).collect();
        canvas.parts.extend(columns.iter().flat_map(|column| dyadic_column(&view, column)));
        legend.push((GREEN, format!("●  smallest shift {}", smallest_text(columns.first()))));
    }
    let (added, name) = rounding_shift(formula, range)?;
    let (x, y) = view.pixel_of_reals(formula.slope(), &(formula.offset() + added))?;
    canvas.parts.push(format!(
        r#"<path d="M{x},{y} m-6,-6 l12,12 m0,-12 l-12,12" stroke="{RED}" stroke-width="2.5"/>"#
    ));
    legend.push((RED, format!("×  the true {name}")));
    legend.push((
        GREY,
        "Solid edges are in, dashed are out. xi runs across; zeta runs up, sheared.".to_owned(),
    ));

    canvas.bottom = view.top_pixel + PLOT_HEIGHT + 2 * LINE_HEIGHT;
    for (colour, line) in legend {
        canvas.line(colour, &line);
    }
    Ok(canvas.finish())
}
