//! `floorgen region`.

use floorgen_core::frontend::one_range;
use floorgen_core::region::{Boundary, Region, Shape, Vertex};
use floorgen_core::{Formula, InputRange, Result};
use serde_json::json;

use crate::arguments::{self, Picture};
use crate::solve::{smallest_json, smallest_text};
use crate::{Answer, Failure, Outcome, svg};

/// The most ranges in one command. The outline takes time quadratic in their number.
const MAX_RANGES: usize = 64;

pub fn region(arguments: &arguments::Region) -> Outcome {
    let formula: Formula = arguments.formula.parse()?;
    let mut depth = 0;
    let texts: Vec<&str> = arguments
        .ranges
        .split(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ',' && depth == 0
        })
        .collect();
    if texts.len() > MAX_RANGES {
        return Err(Failure::bad_input(format!(
            "the number of ranges is past the limit of {MAX_RANGES}; join some"
        )));
    }
    let ranges: Vec<InputRange> =
        texts.into_iter().map(|text| Ok(one_range(text)?.0)).collect::<Result<_>>()?;
    let region = Region::new(&formula, &ranges)?;
    let shape = region.shape();
    let answer = match (arguments.format, &shape) {
        (Picture::Text, _) => Answer::yes(text(&region, &shape)),
        (Picture::Json, _) => {
            let vertices = region.vertices();
            Answer::json(&json!({
                "shape": name(&shape),
                "vertices": vertices.iter().map(coordinates).collect::<Vec<_>>(),
                "vertices_included": vertices.iter().map(|vertex| vertex.included).collect::<Vec<_>>(),
                "smallest": smallest_json(region.smallest().as_ref()),
            }))
        }
        (Picture::Svg, Shape::Polygon(edges)) => {
            let title = format!("{} on {}", arguments.formula.trim(), arguments.ranges.trim());
            Answer::yes(svg::region::draw(&title, &formula, &ranges[0], &region, edges)?)
        }
        (Picture::Svg, Shape::Empty) => {
            return Err(Failure::no("the region is empty; there is nothing to draw".to_owned()));
        }
        (Picture::Svg, _) => {
            return Err(Failure::bad_input(format!(
                "the region is a {}, which has no picture; give it two inputs or more",
                name(&shape)
            )));
        }
    };
    Ok(answer.only_if(shape != Shape::Empty))
}

fn coordinates(vertex: &Vertex) -> [String; 2] {
    [vertex.xi.to_string(), vertex.zeta.to_string()]
}

fn name(shape: &Shape) -> &'static str {
    match shape {
        Shape::Empty => "empty",
        Shape::Point(_) => "point",
        Shape::Segment(_) => "segment",
        Shape::Line(_) => "line",
        Shape::Strip(_) => "strip",
        Shape::Polygon(_) => "polygon",
        _ => "plane",
    }
}

fn text(region: &Region, shape: &Shape) -> String {
    let state = |included| if included { "in" } else { "out" };
    let vertex = |vertex: &Vertex| {
        format!("vertex ({}, {}): {}", vertex.xi, vertex.zeta, state(vertex.included))
    };
    let line = |line: &Boundary| {
        format!(
            "line {} xi + {} zeta = {}: {}",
            line.xi_factor,
            line.zeta_factor,
            line.constant,
            state(line.included)
        )
    };
    let parts: Vec<String> = match shape {
        Shape::Polygon(edges) => edges
            .iter()
            .flat_map(|edge| {
                [vertex(&edge.from), format!("  edge to the next: {}", state(edge.included))]
            })
            .collect(),
        Shape::Strip(lines) => lines.iter().map(line).collect(),
        _ => region.vertices().iter().map(vertex).collect(),
    };
    let heading = format!("shape of the valid (xi, zeta): {}", name(shape));
    let least = format!("smallest shift: {}\n", smallest_text(region.smallest().as_ref()));
    [vec![heading], parts, vec![least]].concat().join("\n")
}
